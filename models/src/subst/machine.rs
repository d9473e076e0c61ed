//! Evaluation by rewriting.
//!
//! The whole term is kept in two pieces: the part in focus, and `context`, the stack of terms
//! around it, each with a hole. So the machine never searches from the root for the next redex.

use evaldiff_syntax::{Form, Kind, Program, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::substitute::Replacements;
use super::term::{Activation, Shape, Term, Terms};
use crate::builtins::{Reply, Task};
use crate::runtime::{Arena, Handle, ITEM_WORK, Id, Roots, Runtime, Value};
use crate::trace::{Detail, Event, Tracer};
use crate::{Failure, Fault, Limits, Problem, Run};

#[derive(Clone, Copy)]
pub(super) enum Focus {
    Term(Id),
    Value(Value),
}

/// A term with a hole.
pub(super) enum Hole {
    /// The hole is part `next` of an `If`, `Begin`, `Call` or `Let`. The values of a call's or a
    /// `let`'s earlier parts are on `operands`.
    Part { term: Id, next: u32 },
    /// The hole is part `next` of a recursive block, which has evaluated `done` inits.
    Init { activation: Activation, next: u32, done: u32 },
    /// The hole is an init that is being unrolled for this `Unrolling` term.
    Unrolled(Id),
    /// The hole is a call that the built-in of this call term asked for.
    Builtin(Id, Box<Task>),
}

pub(super) struct State<'p> {
    pub terms: Terms<'p>,
    pub context: Vec<Hole>,
    pub operands: Vec<Value>,
    /// Each top-level name's value, and how many names came before it.
    pub table: FxHashMap<Symbol, (Value, usize)>,
    /// The name that the current top-level form defines.
    pub defining: Option<Symbol>,
    pub being_unrolled: FxHashSet<(Handle, u32)>,
}

/// What is rewritten at an event.
#[derive(Clone, Copy)]
pub(super) enum Redex {
    Focus(Focus),
    /// This term, whose first parts have become the top `usize` operands.
    Ready(Id, usize),
}

pub(super) struct Machine<'p, T> {
    pub state: State<'p>,
    tracer: T,
}

pub(super) type Step<T> = Result<T, Box<(Failure, Redex)>>;

pub(super) fn run<T: Tracer>(program: &Program, limits: Limits, tracer: T) -> Run {
    let mut runtime = Runtime::new(program, limits, tracer.tracing());
    runtime.closures_have_identity = false;
    let terms = Terms { runtime, arena: Arena::with_capacity(384), touched: 0 };
    let (table, being_unrolled) = Default::default();
    let state = State {
        terms,
        context: Vec::with_capacity(16),
        operands: Vec::with_capacity(32),
        table,
        defining: None,
        being_unrolled,
    };
    let mut machine = Machine { state, tracer };
    let stopped = machine.program(program).err();
    if let Some((failure, redex)) = stopped.as_deref() {
        machine.tell(failure.span, *redex, Event::Stop(&failure.problem));
    }
    machine.state.terms.runtime.finish(stopped.map(|stopped| stopped.0))
}

impl<'p, T: Tracer> Machine<'p, T> {
    fn program(&mut self, program: &'p Program) -> Step<()> {
        for form in &program.forms {
            self.top_level(form)?;
            self.state.terms.runtime.form += 1;
        }
        Ok(())
    }

    fn top_level(&mut self, form: &'p Form) -> Step<()> {
        self.state.defining = form.definition().map(|binding| binding.name);
        let mut focus = Focus::Term(self.state.terms.translate(form.expr()));
        if form.definition().is_none() {
            self.tell(form.expr().span, Redex::Focus(focus), Event::Start);
        }
        let value = loop {
            if T::ACTIVE {
                self.tell_of_focus(focus);
            }

            focus = match focus {
                Focus::Term(id) => self.reduce(id)?,
                Focus::Value(value) => {
                    if Runtime::is_landing(self.state.context.len()) {
                        let collected = self.state.collect_around(value);
                        collected.map_err(|fault| stopped(*fault, form.expr().span, focus))?;
                    }
                    match self.state.context.pop() {
                        Some(hole) => self.plug(hole, value)?,
                        None => break value,
                    }
                }
            };
        };
        let redex = Redex::Focus(focus);
        let Form::Define(binding) = form else {
            self.tell(form.expr().span, redex, Event::Result(value));
            let recorded = self.state.terms.runtime.record(value);
            return recorded.map_err(|fault| stopped(*fault, form.expr().span, focus));
        };
        let order = self.state.table.len();
        self.state.table.entry(binding.name).or_insert((value, order)).0 = value;
        self.state.terms.runtime.builtins.retire(binding.name);
        self.tell(binding.span, redex, Event::Define(binding.name));
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, id: Id) -> Step<Focus> {
        if let Some(value) = self.leaf(id)? {
            return Ok(Focus::Value(value));
        }
        match self.state.terms.arena[id].shape {
            Shape::Unrolling(unrolling) => self.unroll(id, unrolling),
            Shape::Letrec | Shape::Definitions => self.open(id),
            Shape::Set => self.at(id, 0, Err(Problem::Mutation("set!").into())),
            _ => self.advance(id, 0),
        }
    }

    /// The value of a term that has no parts to evaluate, or `None` for any other.
    #[inline(always)]
    fn leaf(&mut self, id: Id) -> Step<Option<Value>> {
        let Terms { runtime, arena, .. } = &mut self.state.terms;
        let (shape, origin) = (arena[id].shape, arena[id].origin);
        let value = match (shape, &origin.kind) {
            (Shape::Value(value), _) => value,
            (Shape::Lambda, Kind::Lambda(lambda)) => {
                return Ok(Some(runtime.heap.new_closure(origin, lambda, id)));
            }
            // Every local name has been replaced by now, so this one is a top-level name.
            (Shape::Var(name), _) => {
                if let Some(builtin) = runtime.builtins.unshadowed(name) {
                    return Ok(Some(builtin));
                }
                let defined = self.state.table.get(&name).map(|&(value, _)| value);
                match defined.or_else(|| runtime.builtins.lookup(name)) {
                    Some(value) => value,
                    None => return self.at(id, 0, Err(Problem::Unbound(name).into())),
                }
            }
            _ => return Ok(None),
        };
        if T::ACTIVE
            && let Some(name) = origin.as_var()
        {
            self.tell(origin.span, Redex::Focus(Focus::Term(id)), Event::Read(name, value));
        }
        Ok(Some(value))
    }

    /// Goes on with an `If`, `Begin`, `Call` or `Let` from its part `next`.
    #[inline(always)]
    fn advance(&mut self, id: Id, mut next: usize) -> Step<Focus> {
        let term = &self.state.terms.arena[id];
        let (shape, length) = (term.shape, term.parts.len());
        match shape {
            Shape::Call => {
                while next < length
                    && !T::ACTIVE
                    && let Some(value) = self.leaf(self.state.terms.arena[id].parts[next])?
                {
                    self.state.operands.push(value);
                    next += 1;
                }
                if next == length {
                    return self.call(id, length);
                }
            }
            Shape::Let if next + 1 == length => {
                self.tell(term.origin.span, Redex::Ready(id, next), Event::Bind);
                return self.bind(id, id, next);
            }
            Shape::Begin if next + 1 == length => return Ok(Focus::Term(term.parts[next])),
            _ => {}
        }
        self.state.terms.touched += 1;
        self.state.context.push(Hole::Part { term: id, next: next as u32 });
        Ok(Focus::Term(self.state.terms.arena[id].parts[next]))
    }

    #[inline(always)]
    fn plug(&mut self, hole: Hole, value: Value) -> Step<Focus> {
        match hole {
            Hole::Part { term: id, next } => {
                let term = &self.state.terms.arena[id];
                match term.shape {
                    Shape::If => {
                        let (span, branch) =
                            (term.origin.span, term.parts[if value.is_true() { 1 } else { 2 }]);
                        if T::ACTIVE {
                            self.state.operands.push(value);
                            self.tell(span, Redex::Ready(id, 1), Event::Branch(value));
                            self.state.operands.pop();
                        }
                        return Ok(Focus::Term(branch));
                    }
                    Shape::Begin => {}
                    _ => self.state.operands.push(value),
                }
                self.advance(id, next as usize + 1)
            }
            Hole::Init { activation, next, done } => {
                self.init_returned(activation, next, done, value)
            }
            Hole::Unrolled(id) => {
                let Term { shape, origin, .. } = self.state.terms.arena[id];
                if let (Shape::Unrolling(unrolling), Some(name)) = (shape, origin.as_var()) {
                    self.state
                        .being_unrolled
                        .remove(&(unrolling.activation.values, unrolling.name));
                    self.tell(
                        origin.span,
                        Redex::Focus(Focus::Value(value)),
                        Event::Unrolled(name, value),
                    );
                }
                Ok(Focus::Value(value))
            }
            Hole::Builtin(call, task) => {
                let reply = task.resume(&mut self.state.terms.runtime, value);
                let reply = self.at(call, 0, reply)?;
                self.obey(call, reply)
            }
        }
    }

    /// Makes the call whose `count` parts are the top operands.
    #[inline(always)]
    fn call(&mut self, id: Id, count: usize) -> Step<Focus> {
        let State { terms, operands, .. } = &mut self.state;
        let first = operands.len() - count;
        terms.touched += 1 + count as u64 / 4;
        match operands[first] {
            Value::Closure(handle) => self.enter(id, handle, count),
            Value::Builtin(builtin) if builtin.mutates() => {
                self.at(id, count, Err(builtin.refusal()))
            }
            Value::Builtin(builtin) if !builtin.calls_back() => {
                let result = builtin.apply(&mut terms.runtime, &operands[first + 1..]);
                let value = self.at(id, count, result)?;
                if T::ACTIVE {
                    self.tell_of_call(id, count, |arguments| {
                        Event::Builtin(builtin, arguments, value)
                    });
                }
                self.state.operands.truncate(first);
                Ok(Focus::Value(value))
            }
            Value::Builtin(_) => {
                let parts = operands.split_off(first);
                self.obey(id, Reply::Call { parts, then: None })
            }
            other => {
                let fault = terms.runtime.not_a_procedure(other);
                self.at(id, count, Err(fault))
            }
        }
    }

    /// Makes the calls that a built-in asks for, until one enters a procedure or gives a value.
    fn obey(&mut self, id: Id, mut reply: Reply) -> Step<Focus> {
        loop {
            let (parts, then) = match reply {
                Reply::Done(value) => return Ok(Focus::Value(value)),
                Reply::Call { parts, then } => (parts, then),
            };
            self.state.context.extend(then.map(|task| Hole::Builtin(id, task)));
            let runtime = &mut self.state.terms.runtime;
            match parts[0] {
                Value::Builtin(builtin) if builtin.calls_back() => {
                    let started = runtime
                        .check_depth(self.state.context.len())
                        .and_then(|()| builtin.start(runtime, &parts[1..]));
                    reply = self.at(id, 0, started)?;
                    if let Reply::Done(value) = reply
                        && T::ACTIVE
                    {
                        self.state.operands.extend(&parts);
                        self.tell_of_call(id, parts.len(), |arguments| {
                            Event::Builtin(builtin, arguments, value)
                        });
                        self.state.operands.truncate(self.state.operands.len() - parts.len());
                    }
                }
                _ => {
                    self.state.operands.extend(&parts);
                    return self.call(id, parts.len());
                }
            }
        }
    }

    #[inline(always)]
    fn enter(&mut self, call: Id, handle: Handle, count: usize) -> Step<Focus> {
        let State { terms, operands, context, .. } = &mut self.state;
        let (closure, first) = (terms.runtime.heap.closure(handle), operands.len() - count);
        let allowed = terms
            .runtime
            .check_arity(closure.lambda, count - 1)
            .and_then(|()| terms.runtime.step(context.len() + operands.len()));
        self.at(call, count, allowed)?;
        self.state.terms.runtime.gather_rest(closure.lambda, &mut self.state.operands, first + 1);
        let params = closure.lambda.params.len();
        if T::ACTIVE {
            self.tell_of_call(call, params + 1, |arguments| {
                Event::Call(Value::Closure(handle), arguments)
            });
        }
        self.state.operands.remove(first);
        self.bind(call, closure.record, params)
    }

    /// Beta reduction: the body of a `Lambda` or `Let`, with the top operands in place of its names.
    #[inline(always)]
    fn bind(&mut self, redex: Id, binder: Id, count: usize) -> Step<Focus> {
        let State { terms, operands, .. } = &mut self.state;
        let term = &terms.arena[binder];
        let mut replacements = Replacements::new();
        for (&name, value) in term.names().iter().zip(operands.drain(operands.len() - count..)) {
            replacements.push((name, Shape::Value(value)));
        }
        let body = terms.substitute(term.parts[term.parts.len() - 1], &replacements);
        self.settle(redex, body)
    }

    /// Pays for the rewriting of `redex` into `result`, and collects garbage if that is due.
    #[inline(always)]
    pub(super) fn settle(&mut self, redex: Id, result: Id) -> Step<Focus> {
        let stacks = self.state.stack_bytes();
        let terms = &mut self.state.terms;
        let span = terms.arena[redex].origin.span;
        let mut paid = terms.runtime.spend(std::mem::take(&mut terms.touched) * 3 * ITEM_WORK / 2);
        if paid.is_ok() && terms.runtime.collection_is_due(&terms.arena, stacks) {
            let mut roots = self.state.roots();
            roots.record(result);
            paid = self.state.terms.runtime.collect(&mut self.state.terms.arena, stacks, roots);
        }
        let focus = Focus::Term(result);
        paid.map(|()| focus).map_err(|fault| stopped(*fault, span, focus))
    }

    /// Places a fault at the term `id`, whose first `ready` parts are on `operands`.
    #[inline(always)]
    pub(super) fn at<V>(&self, id: Id, ready: usize, result: Result<V, Fault>) -> Step<V> {
        result.map_err(|problem| {
            Box::new((
                Failure { problem: *problem, span: self.state.terms.arena[id].origin.span },
                Redex::Ready(id, ready),
            ))
        })
    }

    #[inline(always)]
    pub(super) fn tell(&mut self, span: Span, redex: Redex, event: Event<'_>) {
        self.tracer.tell(span, event, &super::show::Moment(&self.state, redex));
    }

    fn tell_of_focus(&mut self, focus: Focus) {
        let depth = self.state.context.len();
        let detail = match focus {
            Focus::Value(_) => Detail::Return(depth),
            Focus::Term(id) if self.state.terms.arena[id].is_body() => return,
            Focus::Term(id) => Detail::Evaluate(self.state.terms.arena[id].origin, depth),
        };
        self.tracer.notify(detail, &super::show::Moment(&self.state, Redex::Focus(focus)));
    }

    fn tell_of_call(
        &mut self,
        id: Id,
        count: usize,
        event: impl for<'a> FnOnce(&'a [Value]) -> Event<'a>,
    ) {
        let arguments = self.state.operands[self.state.operands.len() + 1 - count..].to_vec();
        self.tell(
            self.state.terms.arena[id].origin.span,
            Redex::Ready(id, count),
            event(&arguments),
        );
    }
}

impl State<'_> {
    #[inline(always)]
    fn stack_bytes(&self) -> usize {
        size_of_val(self.context.as_slice()) + size_of_val(self.operands.as_slice())
    }

    /// Collects garbage, if that is due, while `value` is about to fill the innermost hole.
    #[cold]
    fn collect_around(&mut self, value: Value) -> Result<(), Fault> {
        let stacks = self.stack_bytes();
        if !self.terms.runtime.collection_is_due(&self.terms.arena, stacks) {
            return Ok(());
        }
        let mut roots = self.roots();
        roots.values([&value]);
        self.terms.runtime.collect(&mut self.terms.arena, stacks, roots)
    }

    fn roots(&self) -> Roots {
        let mut roots = Roots::default();
        roots.values(self.operands.iter().chain(self.table.values().map(|(value, _)| value)));
        for hole in &self.context {
            match hole {
                Hole::Part { term, .. } | Hole::Unrolled(term) => roots.record(*term),
                Hole::Init { activation, .. } => activation.trace(&mut roots),
                Hole::Builtin(call, task) => {
                    roots.record(*call);
                    task.trace(&mut roots);
                }
            }
        }
        roots
    }
}

fn stopped(problem: Problem, span: Span, focus: Focus) -> Box<(Failure, Redex)> {
    Box::new((Failure { problem, span }, Redex::Focus(focus)))
}
