//! The control loop of the environment models.
//!
//! The machine either evaluates an expression in an environment or returns a value. What remains
//! to be done with that value is on `pending`, and operands that wait for their siblings are on
//! `operands`. An expression in tail position leaves nothing on either, so loops run in constant
//! space, and no program can overflow the host's stack.

mod binding;
mod call;
mod control;
mod state;

use evaldiff_runtime::builtins::CATALOG;
use evaldiff_runtime::control::{Destination, SavedFrames};
use evaldiff_runtime::trace::{Event, InternalEvent, Observer, Tracer, Untraced};
use evaldiff_runtime::{Failure, Fault, ITEM_WORK, Limits, Problem, Run, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, Form, Kind, Program, Span, Symbol};
use state::{Continuation, State, StateView};

use super::{DefinitionPlan, Env, Frame, FrameStore, LetrecPlan};

/// Runs a program with `F` for its frames.
pub fn evaluate<'p, F: Frame<'p>>(
    program: &'p Program,
    limits: Limits,
    observer: Option<&mut dyn Observer>,
) -> Run {
    match observer {
        Some(observer) => Machine::<F, _>::run(program, limits, observer),
        None => Machine::<F, _>::run(program, limits, Untraced),
    }
}

enum Control<'p> {
    Eval(&'p Expr, Env),
    Return(Value),
}

struct Machine<'p, F, T> {
    state: State<'p, F>,
    tracer: T,
}

/// A fault with the place and the environment where it happened.
struct PlacedFault(Failure, Env);

type Step<T> = Result<T, Box<PlacedFault>>;

/// The span is borrowed, so that only a step that fails has to read it.
#[inline(always)]
fn at<T>(span: &Span, env: Env, result: Result<T, Fault>) -> Step<T> {
    result.map_err(|fault| place_fault(span, env, fault))
}

#[cold]
#[inline(never)]
#[expect(
    clippy::boxed_local,
    reason = "to unbox it in the caller would put that code in the hot path"
)]
fn place_fault(span: &Span, env: Env, fault: Fault) -> Box<PlacedFault> {
    Box::new(PlacedFault(Failure { problem: *fault, span: *span }, env))
}

impl Control<'_> {
    /// Takes apart what a function has returned in memory. Were it passed on whole, the compiler
    /// would keep the control in memory at every other step too.
    #[inline(always)]
    fn in_registers(self) -> Self {
        match self {
            Control::Eval(expr, env) => Control::Eval(expr, env),
            Control::Return(value) => Control::Return(value),
        }
    }
}

impl<'p, F: Frame<'p>, T: Tracer> Machine<'p, F, T> {
    fn run(program: &'p Program, limits: Limits, tracer: T) -> Run {
        let store = FrameStore::<F>::new(Runtime::new(program, limits, tracer.tracing(), &CATALOG));
        let (pending, operands) = (Vec::with_capacity(16), Vec::with_capacity(32));
        let state =
            State { store, pending, operands, top: Env::FIRST, saved: SavedFrames::default() };
        let mut machine = Machine { state, tracer };
        let stopped = program.forms.iter().try_for_each(|form| machine.top_level(form)).err();
        if let Some(PlacedFault(failure, env)) = stopped.as_deref() {
            machine.emit_event(failure.span, *env, Event::Stop(&failure.problem));
        }
        machine.state.store.runtime.finish(stopped.map(|stopped| stopped.0))
    }

    #[inline(always)]
    fn check_phrase(&mut self, phrase: &Expr, env: Env) -> Step<()> {
        let checked = F::check_phrase(&mut self.state.store.runtime, phrase);
        checked.map_err(|failure| Box::new(PlacedFault(failure, env)))
    }

    fn top_level(&mut self, form: &'p Form) -> Step<()> {
        let (env, number) = (self.state.top, self.state.store.runtime.form);
        self.tracer.expand(&StateView(&self.state, env));
        self.check_phrase(form.expr(), env)?;
        let plan = match form {
            Form::Expr(expr) => {
                self.emit_event(expr.span, env, Event::Start);
                DefinitionPlan::Evaluate(env)
            }
            Form::Define(binding) => self.begin_define(binding, env),
        };
        let finished = match plan {
            DefinitionPlan::Complete(later) => {
                self.state.top = later;
                form
            }
            DefinitionPlan::Evaluate(inner) => {
                self.state.top = inner;
                self.state.saved.destination =
                    Destination { form: number, frame: (inner != env).then_some(inner) };
                let value = self.value_of(form.expr(), inner)?;
                self.finish_form(value)?
            }
        };
        if let Form::Define(binding) = finished {
            self.state.store.runtime.builtins.retire(binding.name);
        }
        self.state.store.runtime.form += 1;
        Ok(())
    }

    /// Gives the value to its top-level form, which a continuation may have made an earlier one than was begun.
    #[inline(always)]
    fn finish_form(&mut self, value: Value) -> Step<&'p Form> {
        let (Destination { form, frame }, top) = (self.state.saved.destination, self.state.top);
        let form = &self.state.store.runtime.program().forms[form];
        match (form, frame) {
            (Form::Expr(expr), _) => {
                self.emit_event(expr.span, top, Event::Result(value));
                at(&expr.span, top, self.state.store.runtime.record(value))?;
            }
            (Form::Define(binding), Some(own)) => _ = self.end_define(binding, own, value)?,
            (Form::Define(binding), None) => {
                self.state.top = self.end_define(binding, top, value)?
            }
        }
        Ok(form)
    }

    fn value_of(&mut self, expr: &'p Expr, env: Env) -> Step<Value> {
        let mut control = Control::Eval(expr, env);
        loop {
            match self.proceed(control, expr, env) {
                Ok(value) => return Ok(value),
                Err(stopped) => control = self.recover(stopped)?,
            }
        }
    }

    /// Goes on with the evaluation of `expr`, up to its value or a fault.
    fn proceed(&mut self, start: Control<'p>, expr: &'p Expr, env: Env) -> Step<Value> {
        let mut control = start.in_registers();
        loop {
            if T::ACTIVE {
                self.emit_control(&control);
            }
            control = match control {
                Control::Eval(expr, env) => self.eval(expr, env)?,
                Control::Return(value) => {
                    let depth = self.state.pending.len();
                    if Runtime::is_collection_depth(depth) || self.state.saved.includes(depth) {
                        at(&expr.span, env, self.state.collect_around(value))?;
                    }
                    match self.state.pending.pop() {
                        Some((pending, env)) => self.resume(pending, env, value)?,
                        None => return Ok(value),
                    }
                }
            };
        }
    }

    fn emit_control(&mut self, control: &Control<'p>) {
        let depth = self.state.pending.len();
        let (detail, env) = match *control {
            Control::Eval(expr, env) => (InternalEvent::Evaluate(expr, depth), env),
            Control::Return(_) => (InternalEvent::Return(depth), self.state.top),
        };
        self.tracer.emit_internal(detail, &StateView(&self.state, env));
    }

    #[inline(always)]
    fn eval(&mut self, expr: &'p Expr, env: Env) -> Step<Control<'p>> {
        match &expr.kind {
            Kind::Call(_) if F::RIGHT_TO_LEFT => Ok(self.backward(expr, 0, env)?.in_registers()),
            Kind::Call(parts) => {
                let rest = self.past_named_operator(parts, env)?;
                self.operands(expr, rest, env)
            }
            Kind::If(parts) => match self.immediate(&parts[0], env)? {
                Some(test) => self.branch(expr, parts, test, env),
                None => Ok(self.wait(Continuation::Branch(expr, parts), &parts[0], env)),
            },
            &Kind::Var(name) => Ok(Control::Return(self.variable(expr, name, env)?)),
            _ => match self.literal_or_closure(expr, env) {
                Some(value) => Ok(Control::Return(value)),
                None => Ok(self.eval_slow(expr, env)?.in_registers()),
            },
        }
    }

    /// The slow path. Inlined, the code of these forms would slow every other step.
    #[inline(never)]
    fn eval_slow(&mut self, expr: &'p Expr, env: Env) -> Step<Control<'p>> {
        match &expr.kind {
            Kind::Begin(_) if let Some(phrase) = expr.as_phrases() => {
                self.check_phrase(phrase, env).map(|()| Control::Eval(phrase, env))
            }
            Kind::Begin(exprs) => Ok(self.sequence(exprs, env)),
            Kind::Let(block) => self.let_inits(expr, block, 0, env),
            Kind::Letrec(kind, block) => {
                let store = &mut self.state.store;
                let extended = F::extend_env_recursively(store, env, *kind, &block.bindings);
                let (inner, plan) = at(&expr.span, env, extended)?;
                self.declare(&block.bindings, inner);
                self.emit_event(expr.span, inner, Event::Open);
                self.spend_work(&expr.span, env, block.bindings.len())?;
                Ok(self.letrec_init(block, plan, 0, inner))
            }
            Kind::Set(binding) if F::MUTATION => {
                Ok(self.wait(Continuation::Assign(binding), &binding.init, env))
            }
            Kind::Set(_) => at(&expr.span, env, Err(Problem::Mutation("set!").into())),
            _ => unreachable!("`eval` takes the other forms itself"),
        }
    }

    /// The value of a leaf, or of a built-in's call on two leaves, such as `(- n 1)`. These are most
    /// of what programs do, and they need nothing pending.
    #[inline(always)]
    fn immediate(&mut self, expr: &'p Expr, env: Env) -> Step<Option<Value>> {
        let Kind::Call(parts) = &expr.kind else { return self.leaf(expr, env) };
        let is_atom = |part: &Expr| matches!(part.kind, Kind::Var(_) | Kind::Literal(_));
        if let [operator, left, right] = parts.as_slice()
            && !T::ACTIVE
            && let Kind::Var(name) = operator.kind
            && is_atom(left)
            && is_atom(right)
            && let Some(Value::Builtin(builtin)) = match self.variable(operator, name, env) {
                // From the right, an operand would fail before the operator does.
                found if F::RIGHT_TO_LEFT => found.ok(),
                found => Some(found?),
            }
            && !builtin.calls_back()
            && !builtin.mutates()
        {
            let (left, right) = if F::RIGHT_TO_LEFT {
                let right = self.operand(right, env)?;
                (self.operand(left, env)?, right)
            } else {
                (self.operand(left, env)?, self.operand(right, env)?)
            };
            let result = builtin.apply_to_two(&mut self.state.store.runtime, left, right);
            return at(&expr.span, env, result).map(Some);
        }
        Ok(None)
    }

    /// The value of an expression that has no parts to evaluate, or `None` for any other.
    #[inline(always)]
    fn leaf(&mut self, expr: &'p Expr, env: Env) -> Step<Option<Value>> {
        match &expr.kind {
            Kind::Var(_) | Kind::Literal(_) => self.atom(expr, env).map(Some),
            _ => Ok(self.literal_or_closure(expr, env)),
        }
    }

    /// Not inlined, so that its callers match on few enough kinds to compile to comparisons, not a jump table.
    #[inline(never)]
    fn literal_or_closure(&mut self, expr: &'p Expr, env: Env) -> Option<Value> {
        let runtime = &mut self.state.store.runtime;
        match &expr.kind {
            Kind::Literal(datum) => Some(runtime.literal(datum)),
            Kind::Lambda(lambda) => Some(runtime.heap.new_closure(expr, lambda, env)),
            _ => None,
        }
    }

    /// Like `atom`, without `variable`'s shortcut for built-ins, which an operand seldom is.
    #[inline(always)]
    fn operand(&mut self, atom: &'p Expr, env: Env) -> Step<Value> {
        match atom.kind {
            Kind::Var(name) => self.look_up(atom, name, env),
            _ => self.atom(atom, env),
        }
    }

    #[inline(always)]
    fn atom(&mut self, expr: &'p Expr, env: Env) -> Step<Value> {
        match &expr.kind {
            Kind::Var(name) => self.variable(expr, *name, env),
            Kind::Literal(datum) => Ok(self.state.store.runtime.literal(datum)),
            _ => unreachable!("an atom is a variable or a literal"),
        }
    }

    #[inline(always)]
    fn variable(&mut self, expr: &Expr, name: Symbol, env: Env) -> Step<Value> {
        if let Some(builtin) = self.state.store.runtime.builtins.unshadowed(name) {
            return Ok(builtin);
        }
        self.look_up(expr, name, env)
    }

    #[inline(always)]
    fn look_up(&mut self, expr: &Expr, name: Symbol, env: Env) -> Step<Value> {
        let found = at(&expr.span, env, F::apply_env(&mut self.state.store, env, name))?;
        at(&expr.span, env, self.state.store.runtime.check_work())?;
        let value = match found {
            Some(value) => value,
            None => at(&expr.span, env, self.state.store.runtime.builtins.value_of(name))?,
        };
        self.emit_event(expr.span, env, Event::Read(name, value));
        Ok(value)
    }

    #[inline(always)]
    fn resume(&mut self, pending: Continuation<'p>, env: Env, value: Value) -> Step<Control<'p>> {
        match pending {
            Continuation::Operand(call, rest) => {
                self.state.operands.push(value);
                self.operands(call, rest, env)
            }
            Continuation::Branch(expr, parts) => self.branch(expr, parts, value, env),
            other => Ok(self.resume_slow(other, env, value)?.in_registers()),
        }
    }

    #[inline(always)]
    fn branch(
        &mut self,
        expr: &Expr,
        [_, consequent, alternative]: &'p [Expr; 3],
        value: Value,
        env: Env,
    ) -> Step<Control<'p>> {
        self.emit_event(expr.span, env, Event::Branch(value));
        self.spend_work(&expr.span, env, 1)?;
        Ok(Control::Eval(if value.is_true() { consequent } else { alternative }, env))
    }

    #[inline(never)]
    fn resume_slow(
        &mut self,
        pending: Continuation<'p>,
        env: Env,
        value: Value,
    ) -> Step<Control<'p>> {
        match pending {
            Continuation::Sequence(rest) => {
                self.spend_work(&rest[0].span, env, 1).map(|()| self.sequence(rest, env))
            }
            Continuation::Body(forms) => {
                self.spend_work(&forms[0].expr().span, env, 1)?;
                let env = match &forms[0] {
                    Form::Define(binding) => self.end_define(binding, env, value)?,
                    Form::Expr(_) => env,
                };
                Ok(self.forms(&forms[1..], env))
            }
            Continuation::LetInit(expr, block, done) => {
                self.state.operands.push(value);
                self.let_inits(expr, block, done + 1, env)
            }
            Continuation::LetrecInit(block, _, plan @ LetrecPlan::FillTogether, done) => {
                let operands = &mut self.state.operands;
                operands.push(value);
                if done + 1 == block.bindings.len() {
                    let values = operands.split_off(operands.len() - block.bindings.len());
                    for (binding, value) in block.bindings.iter().zip(values) {
                        self.fill(binding, env, value)?;
                    }
                }
                Ok(self.letrec_init(block, plan, done + 1, env))
            }
            Continuation::LetrecInit(block, binding, plan, done) => {
                self.fill(binding, env, value)?;
                Ok(self.letrec_init(block, plan, done + 1, env))
            }
            Continuation::Backward(call, done) => {
                self.state.operands.push(value);
                self.backward(call, done + 1, env)
            }
            Continuation::Assign(binding) => {
                if !F::assign(&mut self.state.store, env, binding.name, value) {
                    return at(&binding.span, env, Err(Problem::Unbound(binding.name).into()));
                }
                self.emit_event(binding.span, env, Event::Assign(binding.name, value));
                self.spend_work(&binding.span, env, 1).map(|()| Control::Return(Value::Void))
            }
            Continuation::Builtin(call, task) => {
                let reply = at(&call.span, env, task.resume(&mut self.state.store.runtime, value))?;
                self.serve_builtin(call, reply, env)
            }
            Continuation::Operand(..) | Continuation::Branch(..) => {
                unreachable!("`resume` takes these itself")
            }
        }
    }

    /// Evaluates `expr`, with `pending` to receive its value.
    #[inline(always)]
    fn wait(&mut self, pending: Continuation<'p>, expr: &'p Expr, env: Env) -> Control<'p> {
        self.state.pending.push((pending, env));
        Control::Eval(expr, env)
    }

    #[inline(always)]
    fn sequence(&mut self, exprs: &'p [Expr], env: Env) -> Control<'p> {
        match exprs {
            [last] => Control::Eval(last, env),
            _ => self.wait(Continuation::Sequence(&exprs[1..]), &exprs[0], env),
        }
    }

    /// Counts the work of `items` nodes.
    #[inline(always)]
    fn spend_work(&mut self, span: &Span, env: Env, items: usize) -> Step<()> {
        at(span, env, self.state.store.runtime.spend(items as u64 * ITEM_WORK))
    }

    #[inline(always)]
    fn emit_event(&mut self, span: Span, env: Env, event: Event<'_>) {
        self.tracer.emit_event(span, event, &StateView(&self.state, env));
    }

    #[inline(always)]
    fn declare(&mut self, bindings: impl IntoIterator<Item = &'p Binding>, env: Env) {
        self.tracer.declare(bindings, &StateView(&self.state, env));
    }
}
