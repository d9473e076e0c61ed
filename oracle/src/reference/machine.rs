//! The reference machine's control loop.

use std::cell::Cell;

use evaldiff_runtime::builtins::CATALOG;
use evaldiff_runtime::trace::{Event, InternalEvent};
use evaldiff_runtime::{Failure, Fault, ITEM_WORK, Id, Limits, Problem, Run, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, Form, Kind, Notation, Program, Span};
use rustc_hash::FxHashSet;

use super::lookup::Denotation;
use super::scopes::{LocationContent, Scopes, Variable};
use super::state::{Continuation, State, StateView};
use super::{BeliefReach, Listener, MachineTracer, TopLevelWatch};
use crate::choices::{
    Choice, ChoiceSet, Choices, ClosureIdentity, CompileCheck, ConsultedChoices, EarlyAssignment,
    FunctionEquality, Integers, LetrecCheck, Mutation,
};

#[derive(Clone, Copy)]
pub(super) enum Control<'p> {
    Evaluate(&'p Expr, Id),
    Deliver(Value),
}

pub(super) struct Machine<'w, 'p, T> {
    pub state: State<'p>,
    pub rules: ConsultedChoices,

    pub reach: BeliefReach,
    pub program: &'p Program,
    pub tracer: T,
    /// The bits of the names that `watch` hears of, or that are in `keeping_built_ins`.
    pub noticed: u64,
    /// The top-level definitions whose names have had their places from the start.
    pub hoisted: FxHashSet<*const Binding>,
    /// The mentions that mean a built-in, though the global frame has their name.
    pub keeping_built_ins: FxHashSet<*const Expr>,
    pub watch: Option<Listener<'w, 'p>>,
}

pub(super) type Step<T> = Result<T, Box<(Failure, Id)>>;

#[cold]
pub(super) fn stop<T>(span: Span, env: Id, problem: Problem) -> Step<T> {
    Err(Box::new((Failure { problem, span }, env)))
}

#[inline]
pub(super) fn placed<T>(expr: &Expr, env: Id, result: Result<T, Fault>) -> Step<T> {
    result.or_else(|fault| stop(expr.span, env, *fault))
}

impl<'w, 'p, T: MachineTracer> Machine<'w, 'p, T> {
    #[inline(always)]
    pub fn new(
        program: &'p Program,
        choices: Choices,
        limits: Limits,
        tracer: T,
        watch: Option<TopLevelWatch<'w, 'p>>,
    ) -> Self {
        let choices = if T::MAY_BELIEVE { choices.in_effect() } else { choices };
        let mut runtime = Runtime::new(program, limits, tracer.tracing(), &CATALOG);
        runtime.closures_have_identity = choices.closure_identity() != ClosureIdentity::None;
        runtime.ml.wraps = choices.integers() == Integers::Wrapping;
        runtime.ml.refuses_functions = choices.function_equality() == FunctionEquality::Raises;
        let (stack, values) = (Vec::with_capacity(16), Vec::with_capacity(32));
        let state = State {
            runtime,
            scopes: Scopes::new(),
            stack,
            values,
            unevaluated: Vec::new(),
            top: Id::FIRST,
            beliefs: None,
            kept_built_in: None,
        };
        Machine {
            state,
            rules: ConsultedChoices { choices, consulted: Cell::new(ChoiceSet::OF_STUDENTS) },

            reach: BeliefReach::Everywhere,
            program,
            tracer,
            hoisted: FxHashSet::default(),
            keeping_built_ins: FxHashSet::default(),
            noticed: watch.as_ref().map_or(0, |watch| watch.names),
            watch: watch.map(|watch| watch.listener),
        }
    }

    pub fn run(&mut self) -> (Run, ChoiceSet) {
        let forms = &self.program.forms;
        let stopped = self
            .begin_module()
            .and_then(|()| forms.iter().try_for_each(|form| self.top_level(form)))
            .err();
        if let Some((failure, env)) = stopped.as_deref() {
            self.emit_event(failure.span, *env, Event::Stop(&failure.problem));
        }
        // Which object a closure is shows only when two of one lambda are compared.
        if self.state.runtime.twins.is_some() {
            self.rules.consult(Choice::ClosureIdentity);
        }
        if self.state.runtime.ml.overflows > 0 {
            self.rules.consult(Choice::Integers);
        }
        if self.state.runtime.ml.function_comparisons > 0 {
            self.rules.consult(Choice::FunctionEquality);
        }
        // Nearly every run makes a call, and to note these at each would cost more than it saves.
        self.rules.consult(Choice::Arguments);
        self.rules.consult(Choice::OperandOrder);
        self.rules.consult(Choice::CompileCheck);
        (self.state.runtime.finish(stopped.map(|stopped| stopped.0)), self.rules.consulted.get())
    }

    /// The checks of a top-level form, or a phrase of ML, before any of it runs.
    #[inline(always)]
    fn admit(&mut self, phrase: &'p Expr, env: Id) -> Step<()> {
        let runtime = &mut self.state.runtime;
        if runtime.notation() == Notation::Ml
            && self.rules.choices.compile_check() == CompileCheck::Ocaml
        {
            runtime.check_names(phrase).map_err(|failure| Box::new((failure, env)))?;
        }
        let checks = self.rules.choices.letrec_check() == LetrecCheck::Modes;
        let mut verdict = if checks { runtime.check_recursion(phrase) } else { Ok(()) };
        // A run whose checks all pass is also the run without them.
        if !checks || verdict.is_err() {
            self.rules.consult(Choice::LetrecCheck);
        }
        if verdict.is_ok() && runtime.notation() == Notation::Ml {
            verdict = runtime.check_literals(phrase);
        }
        verdict.map_err(|failure| Box::new((failure, env)))
    }

    fn top_level(&mut self, form: &'p Form) -> Step<()> {
        self.admit(form.expr(), self.state.top)?;
        match form {
            Form::Define(binding) => self.top_level_define(binding)?,
            Form::Expr(expr) => {
                let env = self.state.top;
                self.emit_event(expr.span, env, Event::Start);
                let value = self.value_of(expr, env)?;
                self.emit_event(expr.span, env, Event::Result(value));
                placed(expr, env, self.state.runtime.record(value))?;
            }
        }
        self.state.runtime.form += 1;
        Ok(())
    }

    pub fn value_of(&mut self, expr: &'p Expr, env: Id) -> Step<Value> {
        let mut next = Control::Evaluate(expr, env);
        loop {
            match self.until_a_fault(&next, expr, env) {
                Ok(value) => return Ok(value),
                Err(stop) => next = self.catch(stop)?,
            }
        }
    }

    fn until_a_fault(&mut self, first: &Control<'p>, expr: &'p Expr, env: Id) -> Step<Value> {
        let mut next = *first;
        loop {
            if T::ACTIVE {
                self.emit_next(&next);
            }
            next = match next {
                Control::Evaluate(expr, env) => self.evaluate(expr, env)?,
                Control::Deliver(value) => {
                    if Runtime::is_landing(self.state.stack.len()) {
                        placed(expr, env, self.state.collect_around(value))?;
                    }
                    match self.state.stack.pop() {
                        Some((continuation, env)) => self.deliver(continuation, env, value)?,
                        None => return Ok(value),
                    }
                }
            };
        }
    }

    fn emit_next(&mut self, next: &Control<'p>) {
        let depth = self.state.stack.len();
        let (detail, env) = match *next {
            Control::Evaluate(expr, env) => (InternalEvent::Evaluate(expr, depth), env),
            Control::Deliver(_) => (InternalEvent::Return(depth), self.state.top),
        };
        self.tracer.emit_detail(detail, &StateView(&self.state, env));
    }

    #[inline(always)]
    fn evaluate(&mut self, expr: &'p Expr, env: Id) -> Step<Control<'p>> {
        let work = ITEM_WORK + std::mem::take(&mut self.state.scopes.searched);
        placed(expr, env, self.state.runtime.spend(work))?;
        match &expr.kind {
            Kind::Literal(datum) => Ok(Control::Deliver(self.state.runtime.literal(datum))),
            Kind::Var(name) => match self.look_up(expr, *name, env)? {
                Denotation::Value(value) => Ok(Control::Deliver(value)),
                Denotation::Computed(location, init, init_env) => {
                    self.compute(expr, env, location, init, init_env)
                }
            },
            Kind::Lambda(lambda) if self.believes() => {
                self.believed_closure(expr, lambda, env).map(Control::Deliver)
            }
            Kind::Lambda(lambda) => {
                Ok(Control::Deliver(self.state.runtime.heap.new_closure(expr, lambda, env)))
            }
            Kind::If(parts) => Ok(self.then(Continuation::Test(expr), &parts[0], env)),
            Kind::Begin(exprs) => {
                if let Some(phrase) = expr.as_phrases() {
                    self.admit(phrase, env)?;
                }
                Ok(self.begin(exprs, env))
            }
            Kind::Call(parts) if self.goes_from_the_right(parts, env) => {
                self.later_part(expr, 0, env)
            }
            Kind::Call(_) | Kind::Let(_) => self.parts(expr, 0, env),
            Kind::Letrec(kind, block) => self.letrec(expr, *kind, block, env),
            Kind::Set(binding) if self.allows_mutation() => {
                Ok(self.then(Continuation::Set(expr), &binding.init, env))
            }
            Kind::Set(_) => stop(expr.span, env, Problem::Mutation("set!")),
        }
    }

    #[inline(always)]
    fn deliver(
        &mut self,
        continuation: Continuation<'p>,
        env: Id,
        value: Value,
    ) -> Step<Control<'p>> {
        match continuation {
            Continuation::Part(expr, done) => {
                self.state.values.push(value);
                self.parts(expr, done as usize + 1, env)
            }
            Continuation::LaterPart(call, done) => {
                self.state.values.push(value);
                self.later_part(call, done as usize + 1, env)
            }
            Continuation::Test(expr) => {
                self.emit_event(expr.span, env, Event::Branch(value));
                let Kind::If(parts) = &expr.kind else { unreachable!("only an `if` has a test") };
                Ok(Control::Evaluate(&parts[if value.is_true() { 1 } else { 2 }], env))
            }
            Continuation::Begin(rest) => Ok(self.begin(rest, env)),
            Continuation::Body(progress, how) => {
                let value = match progress.forms[0].definition() {
                    Some(binding) if self.believes() => {
                        self.believed_definition(binding, value, env)?
                    }
                    _ => value,
                };
                Ok(self.form_returned(progress, how, env, value))
            }
            Continuation::LeadingDefinition(forms, done) => {
                let value = match forms[done as usize].definition() {
                    Some(binding) if self.believes() => {
                        self.believed_definition(binding, value, env)?
                    }
                    _ => value,
                };
                self.state.values.push(value);
                Ok(self.leading_definition(forms, done as usize + 1, env))
            }
            Continuation::LetrecInit(block, schedule, done) => {
                Ok(self.letrec_init_returned(block, schedule, done as usize, env, value))
            }
            Continuation::Set(expr) => {
                let Kind::Set(target) = &expr.kind else { unreachable!("only a `set!` assigns") };
                if self.believes() {
                    self.prepare_assignment(expr, target, value, env);
                }
                let Some(found) = self.find(expr, target.name, env) else {
                    return stop(target.span, env, Problem::Unbound(target.name));
                };
                let variable = self.state.scopes.at(found.location);
                if variable.awaits_its_value
                    && self.rules.early_assignment() == EarlyAssignment::Error
                {
                    return stop(target.span, env, Problem::EarlyAssignment(target.name));
                }
                *variable = Variable::new(variable.name, LocationContent::Value(value));
                if self.believes() {
                    self.state.spread_to_elements(found.location, value);
                }
                self.emit_event(target.span, env, Event::Assign(target.name, value));
                Ok(Control::Deliver(Value::Void))
            }
            Continuation::Computed(read, location) => {
                let variable = self.state.scopes.at(location);
                variable.is_being_computed = false;
                if let LocationContent::ByNeed(..) = variable.content {
                    variable.content = LocationContent::Value(value);
                }
                if let Some(name) = read.as_var() {
                    self.emit_event(read.span, env, Event::Unrolled(name, value));
                }
                Ok(Control::Deliver(value))
            }
            Continuation::Builtin(call, task) => {
                let reply = placed(call, env, task.resume(&mut self.state.runtime, value))?;
                self.go_on(reply, call, env)
            }
        }
    }

    #[inline]
    pub(super) fn then(
        &mut self,
        continuation: Continuation<'p>,
        first: &'p Expr,
        env: Id,
    ) -> Control<'p> {
        self.state.stack.push((continuation, env));
        Control::Evaluate(first, env)
    }

    fn begin(&mut self, exprs: &'p [Expr], env: Id) -> Control<'p> {
        if exprs.len() == 1 {
            Control::Evaluate(&exprs[0], env)
        } else {
            self.then(Continuation::Begin(&exprs[1..]), &exprs[0], env)
        }
    }

    #[inline(always)]
    pub(super) fn believes(&self) -> bool {
        T::MAY_BELIEVE && self.rules.choices.has_a_belief()
    }

    pub(super) fn allows_mutation(&self) -> bool {
        self.rules.mutation() == Mutation::Yes
    }

    /// Counts a step that goes on in `next_env`, and collects garbage if that is due.
    #[inline(always)]
    pub(super) fn step(&mut self, expr: &Expr, env: Id, next_env: Id) -> Step<()> {
        placed(
            expr,
            env,
            self.state.runtime.step(self.state.stack.len() + self.state.values.len()),
        )?;
        let stacks = self.state.stack_bytes();
        if self.state.runtime.collection_is_due(&self.state.scopes.arena, stacks) {
            let roots = self.state.roots(next_env);
            placed(
                expr,
                env,
                self.state.runtime.collect(&mut self.state.scopes.arena, stacks, roots),
            )?;
        }
        Ok(())
    }

    #[inline]
    pub fn emit_event(&mut self, span: Span, env: Id, event: Event<'_>) {
        self.tracer.emit_event(span, event, &StateView(&self.state, env));
    }
}
