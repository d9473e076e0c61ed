//! Evaluation by rewriting.
//!
//! The whole term is kept in two pieces: the part in focus, and `context`, the stack of terms
//! around it, each with a hole. So the machine never searches from the root for the next redex.

use evaldiff_runtime::builtins::CATALOG;
use evaldiff_runtime::control::ControlStack;
use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{
    Failure, Fault, Handle, ITEM_WORK, Id, Limits, Problem, Reply, Run, Runtime, Value,
};
use evaldiff_syntax::{Form, Kind, Program, Span};

use super::state::{ContextFrame, State};
use super::substitute::Replacements;
use super::term::{TermKind, TermStore};
use super::view::StateView;

#[derive(Clone, Copy)]
pub(super) enum Focus {
    Term(Id),
    Value(Value),
}

/// What is rewritten at an event.
#[derive(Clone, Copy)]
pub(super) enum Redex {
    Focus(Focus),
    /// This term, whose first parts have become the top `usize` operands.
    Ready(Id, usize),
    /// The same, for a call that has more parts to come.
    Begun(Id, usize),
    /// The value of a top-level definition, which has just entered the table.
    Defined(Value),
}

pub(super) struct Machine<'p, T, const NORMAL_ORDER: bool> {
    pub state: State<'p>,
    tracer: T,
}

pub(super) type Step<T> = Result<T, Box<(Failure, Redex)>>;

pub(super) fn run<T: Tracer, const NORMAL_ORDER: bool>(
    program: &Program,
    limits: Limits,
    tracer: T,
) -> Run {
    let mut runtime = Runtime::new(program, limits, tracer.tracing(), &CATALOG);
    runtime.closures_have_identity = false;
    let mut machine = Machine::<T, NORMAL_ORDER> { state: State::new(runtime), tracer };
    let stopped = program.forms.iter().try_for_each(|form| machine.top_level(form)).err();
    if let Some((failure, redex)) = stopped.as_deref() {
        machine.emit_event(failure.span, *redex, Event::Stop(&failure.problem));
    }
    machine.state.terms.runtime.finish(stopped.map(|stopped| stopped.0))
}

impl<'p, T: Tracer, const NORMAL_ORDER: bool> Machine<'p, T, NORMAL_ORDER> {
    fn top_level(&mut self, form: &'p Form) -> Step<()> {
        self.state.saved.destination.form = self.state.terms.runtime.form;
        let span = form.expr().span;
        let mut focus = Focus::Term(self.state.terms.translate(form.expr()));
        self.tracer.expand(&StateView(&self.state, Redex::Focus(focus)));
        if form.definition().is_none() {
            self.emit_event(span, Redex::Focus(focus), Event::Start);
        }
        let value = loop {
            match self.proceed(focus, span) {
                Ok(value) => break value,
                Err(stopped) => focus = self.recover(stopped)?,
            }
        };
        // A continuation may have put an earlier form in the place of this one.
        let (form, focus) = (self.state.form(), Focus::Value(value));
        let span = form.expr().span;
        if let Form::Define(binding) = form {
            if T::ACTIVE {
                self.state.note_name(binding.name, value);
            }
            let order = self.state.table.len();
            self.state.table.entry(binding.name).or_insert((value, order)).0 = value;
            self.state.terms.runtime.builtins.retire(binding.name);
            self.emit_event(binding.span, Redex::Defined(value), Event::Define(binding.name));
        } else {
            self.emit_event(span, Redex::Focus(focus), Event::Result(value));
            at_focus(span, focus, self.state.terms.runtime.record(value))?;
        }
        self.state.terms.runtime.form += 1;
        Ok(())
    }

    /// Goes on rewriting the form at `span`, up to its value or a fault.
    fn proceed(&mut self, mut focus: Focus, span: Span) -> Step<Value> {
        loop {
            if T::ACTIVE {
                self.emit_focus(focus);
            }
            focus = match focus {
                Focus::Term(id) => self.reduce(id)?,
                Focus::Value(value) => {
                    let depth = self.state.context.len();
                    if Runtime::is_collection_depth(depth) || self.state.saved.includes(depth) {
                        at_focus(span, focus, self.state.collect_around(value))?;
                    }
                    match self.state.context.pop() {
                        Some(hole) => self.plug(hole, value)?,
                        None => return Ok(value),
                    }
                }
            };
        }
    }

    #[inline(always)]
    fn reduce(&mut self, id: Id) -> Step<Focus> {
        if let Some(value) = self.leaf(id)? {
            return Ok(Focus::Value(value));
        }
        match self.state.terms.arena[id].kind {
            TermKind::Unrolling(unrolling) => self.unroll(id, unrolling),
            TermKind::Copy(operand) if NORMAL_ORDER => self.force(id, operand),
            TermKind::Letrec | TermKind::Definitions => self.open(id),
            TermKind::Phrases => self.next_phrase(id),
            TermKind::Set => self.at(id, 0, Err(Problem::Mutation("set!").into())),
            _ => self.advance(id, 0),
        }
    }

    /// The value of a term that has no parts to evaluate, or `None` for any other.
    #[inline(always)]
    fn leaf(&mut self, id: Id) -> Step<Option<Value>> {
        let TermStore { runtime, arena, .. } = &mut self.state.terms;
        let (kind, source) = (arena[id].kind, arena[id].source);
        let value = match (kind, &source.kind) {
            (TermKind::Value(value), _) => value,
            (TermKind::Lambda, Kind::Lambda(lambda)) => {
                return Ok(Some(runtime.heap.new_closure(source, lambda, id)));
            }
            // Every local name has been replaced by now, so this one is a top-level name.
            (TermKind::Var(name), _) => {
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
            && let Some(name) = source.as_var()
        {
            self.emit_event(source.span, Redex::Focus(Focus::Term(id)), Event::Read(name, value));
        }
        Ok(Some(value))
    }

    /// Goes on with an `If`, `Begin`, `Call` or `Let` from its part `next`.
    #[inline(always)]
    fn advance(&mut self, id: Id, mut next: usize) -> Step<Focus> {
        if NORMAL_ORDER {
            next = self.pass_unevaluated(id, next);
        }
        let term = &self.state.terms.arena[id];
        let (kind, length) = (term.kind, term.parts.len());
        match kind {
            TermKind::Call => {
                while next < length
                    && !T::ACTIVE
                    && !NORMAL_ORDER
                    && let Some(value) = self.leaf(self.state.terms.arena[id].parts[next])?
                {
                    self.state.operands.push(value);
                    next += 1;
                }
                if next == length {
                    return self.call(id, length);
                }
            }
            TermKind::Let if next + 1 == length => {
                self.emit_event(term.source.span, Redex::Ready(id, next), Event::Bind);
                return self.bind(id, id, next, self.state.operands.len() - next);
            }
            TermKind::Begin if next + 1 == length => return Ok(Focus::Term(term.parts[next])),
            _ => {}
        }
        self.state.terms.visited += 1;
        self.state.context.push(ContextFrame::Part { term: id, next: next as u32 });
        Ok(Focus::Term(self.state.terms.arena[id].parts[next]))
    }

    #[inline(always)]
    fn plug(&mut self, hole: ContextFrame, value: Value) -> Step<Focus> {
        match hole {
            ContextFrame::Part { term: id, next } => {
                let term = &self.state.terms.arena[id];
                match term.kind {
                    TermKind::If => {
                        let span = term.source.span;
                        let branch = term.parts[if value.is_true() { 1 } else { 2 }];
                        if T::ACTIVE {
                            self.state.operands.push(value);
                            self.emit_event(span, Redex::Ready(id, 1), Event::Branch(value));
                            self.state.operands.pop();
                        }
                        return Ok(Focus::Term(branch));
                    }
                    TermKind::Begin => {}
                    _ => self.state.operands.push(value),
                }
                self.advance(id, next as usize + 1)
            }
            ContextFrame::Init { activation, next, done } => {
                self.init_returned(activation, next, done, value)
            }
            ContextFrame::Unrolled(id) => {
                let source = self.state.terms.arena[id].source;
                self.state.end_unrolling(id);
                if let Some(name) = source.as_var() {
                    let redex = Redex::Focus(Focus::Value(value));
                    self.emit_event(source.span, redex, Event::Unrolled(name, value));
                }
                Ok(Focus::Value(value))
            }
            ContextFrame::Builtin(call, task) => {
                let reply = task.resume(&mut self.state.terms.runtime, value);
                let reply = self.at(call, 0, reply)?;
                self.serve_builtin(call, reply)
            }
        }
    }

    /// Makes the call whose `count` parts are the top operands.
    #[inline(always)]
    fn call(&mut self, id: Id, count: usize) -> Step<Focus> {
        let State { terms, operands, .. } = &mut self.state;
        let first = operands.len() - count;
        terms.visited += 1 + count as u64 / 4;
        match operands[first] {
            Value::Closure(handle) => self.enter(id, handle, count),
            Value::Builtin(builtin) if builtin.mutates() => {
                self.at(id, count, Err(builtin.refusal()))
            }
            Value::Builtin(builtin) if !builtin.calls_back() => {
                let result = builtin.apply(&mut terms.runtime, &operands[first + 1..]);
                let value = self.at(id, count, result)?;
                if T::ACTIVE {
                    self.emit_call(id, count, |args| Event::Builtin(builtin, args, value));
                }
                self.state.operands.truncate(first);
                Ok(Focus::Value(value))
            }
            Value::Builtin(_) => {
                let parts = operands.split_off(first);
                self.serve_builtin(id, Reply::tail_call(parts))
            }
            _ => {
                let reply = terms.runtime.call_partial(&operands[first..]);
                let reply = self.at(id, count, reply)?;
                self.state.operands.truncate(first);
                self.serve_builtin(id, reply)
            }
        }
    }

    /// Makes the calls that a built-in asks for, until one enters a procedure or gives a value.
    pub fn serve_builtin(&mut self, mut id: Id, mut reply: Reply) -> Step<Focus> {
        loop {
            let (parts, then) = match reply {
                Reply::Done(value) => return Ok(Focus::Value(value)),
                Reply::Call { parts, then } => (parts, then),
                Reply::Transfer(transfer) => {
                    let next = self.transfer(*transfer, &mut id);
                    reply = self.at(id, 0, next)?;
                    continue;
                }
            };
            let held = self.state.operands.len();
            self.state.context.extend(then.map(|task| ContextFrame::Builtin(id, task.begun(held))));
            let builtin = match parts[0] {
                Value::Builtin(builtin) if builtin.calls_back() => builtin,
                _ => {
                    self.state.operands.extend(&parts);
                    return self.call(id, parts.len());
                }
            };
            let State { terms: TermStore { runtime, .. }, context, .. } = &mut self.state;
            let allowed = runtime.check_depth(context.len());
            let started = allowed.and_then(|()| builtin.start(runtime, &parts[1..]));
            reply = self.at(id, 0, started)?;
            if T::ACTIVE
                && let Reply::Done(value) = reply
            {
                self.state.operands.extend(&parts);
                self.emit_call(id, parts.len(), |args| Event::Builtin(builtin, args, value));
                self.state.operands.truncate(held);
            }
        }
    }

    #[inline(always)]
    fn enter(&mut self, call: Id, handle: Handle, count: usize) -> Step<Focus> {
        let State { terms: TermStore { runtime, .. }, operands, context, .. } = &mut self.state;
        let (closure, first) = (runtime.heap.closure(handle), operands.len() - count);
        let arity = runtime.check_arity(closure.lambda, count - 1);
        let allowed = arity.and_then(|()| runtime.step(context.len() + operands.len()));
        self.at(call, count, allowed)?;
        self.state.terms.runtime.gather_rest(closure.lambda, &mut self.state.operands, first + 1);
        let params = closure.lambda.params.len();
        if T::ACTIVE {
            let is_by_value = self.state.unevaluated.last().is_none_or(|&(at, _)| at < first);
            self.emit_call(call, params + 1, |arguments| {
                Event::Call(Value::Closure(handle), if is_by_value { arguments } else { &[] })
            });
        }
        self.bind(call, closure.record, params, first)
    }

    /// Beta reduction: the body of a `Lambda` or `Let`, with the top `count` operands in place of
    /// its names. The operands from `first` on are used up.
    #[inline(always)]
    fn bind(&mut self, redex: Id, binder: Id, count: usize, first: usize) -> Step<Focus> {
        let State { terms, operands, unevaluated, .. } = &mut self.state;
        let (term, base) = (&terms.arena[binder], operands.len() - count);
        let mut replacements = Replacements::new();
        for (&name, &value) in term.names().iter().zip(&operands[base..]) {
            replacements.push((name, TermKind::Value(value)));
        }
        operands.truncate(first);
        while NORMAL_ORDER && let Some((at, operand)) = unevaluated.pop_if(|(at, _)| *at >= base) {
            replacements[at - base].1 = TermKind::Copy(operand);
        }
        let body = terms.substitute(term.parts[term.parts.len() - 1], &replacements);
        self.finish_step(redex, body)
    }

    /// Pays for the rewriting of `redex` into `result`, and collects garbage if that is due.
    #[inline(always)]
    pub fn finish_step(&mut self, redex: Id, result: Id) -> Step<Focus> {
        let stacks = self.state.stack_bytes();
        let terms = &mut self.state.terms;
        let span = terms.arena[redex].source.span;
        let mut paid = terms.runtime.spend(std::mem::take(&mut terms.visited) * 3 * ITEM_WORK / 2);
        if paid.is_ok() && terms.runtime.collection_is_due(&terms.arena, stacks) {
            let mut roots = self.state.roots();
            roots.record(result);
            paid = self.state.terms.runtime.collect(&mut self.state.terms.arena, stacks, roots);
        }
        let focus = Focus::Term(result);
        at_focus(span, focus, paid).map(|()| focus)
    }

    /// Places a fault at the term `id`, whose first `ready` parts are on `operands`.
    #[inline(always)]
    pub fn at<V>(&self, id: Id, ready: usize, result: Result<V, Fault>) -> Step<V> {
        result.map_err(|problem| {
            let span = self.state.terms.arena[id].source.span;
            Box::new((Failure { problem: *problem, span }, Redex::Ready(id, ready)))
        })
    }

    #[inline(always)]
    pub fn emit_event(&mut self, span: Span, redex: Redex, event: Event<'_>) {
        self.tracer.emit_event(span, event, &StateView(&self.state, redex));
    }

    pub fn emit_internal(&mut self, detail: InternalEvent<'_>) {
        let nothing = Redex::Focus(Focus::Value(Value::Void));
        self.tracer.emit_internal(detail, &StateView(&self.state, nothing));
    }

    fn emit_focus(&mut self, focus: Focus) {
        let depth = self.state.context.len();
        let detail = match focus {
            Focus::Value(_) => InternalEvent::Return(depth),
            Focus::Term(id) if self.state.terms.arena[id].is_body() => return,
            Focus::Term(id) => InternalEvent::Evaluate(self.state.terms.arena[id].source, depth),
        };
        self.tracer.emit_internal(detail, &StateView(&self.state, Redex::Focus(focus)));
    }

    /// The event is about the call `id`, whose `count` parts are the top operands.
    fn emit_call(&mut self, id: Id, count: usize, event: impl FnOnce(&[Value]) -> Event<'_>) {
        let State { terms, operands, .. } = &self.state;
        let event = event(&operands[operands.len() + 1 - count..]);
        let view = StateView(&self.state, Redex::Ready(id, count));
        self.tracer.emit_event(terms.arena[id].source.span, event, &view);
    }
}

/// Places a fault at `span`, with `focus` as its redex.
#[inline(always)]
fn at_focus(span: Span, focus: Focus, result: Result<(), Fault>) -> Step<()> {
    result.map_err(|fault| Box::new((Failure { problem: *fault, span }, Redex::Focus(focus))))
}
