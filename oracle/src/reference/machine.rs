//! The reference machine's control loop.

use std::cell::Cell;

use evaldiff_runtime::builtins::CATALOG;
use evaldiff_runtime::control::{Destination, SavedFrames};
use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{Failure, Fault, ITEM_WORK, Id, Limits, Problem, Run, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, Form, Kind, Notation, Program, Span};
use rustc_hash::FxHashSet;

use super::lookup::Denotation;
use super::scopes::{LocationContent, Scopes, Variable};
use super::{BeliefReach, Continuation, FreeMentionListener, OnMention, State, StateView};
use crate::choices::{
    Choice, ChoiceSet, Choices, ClosureIdentity, CompileCheck, ConsultedChoices, EarlyAssignment,
    FunctionEquality, Integers, LetrecCheck, Mutation,
};

#[derive(Clone, Copy)]
pub(super) enum Control<'p> {
    Evaluate(&'p Expr, Id),
    Deliver(Value),
}

/// Without `BELIEFS` it has none of the code for students' beliefs or other languages' rules, which makes a usual hunt faster.
pub(super) struct Machine<'w, 'p, T, const BELIEFS: bool> {
    pub state: State<'p>,
    pub rules: ConsultedChoices,
    pub reach: BeliefReach,
    pub program: &'p Program,
    pub tracer: T,
    /// The bits of the names that `on_mention` hears of, or that are in `keeping_built_ins`.
    pub watched_names: u64,
    /// The top-level definitions whose names have had their places from the start.
    pub hoisted: FxHashSet<*const Binding>,
    /// The mentions that mean a built-in, though the global frame has their name.
    pub keeping_built_ins: FxHashSet<*const Expr>,
    pub on_mention: Option<OnMention<'w, 'p>>,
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

impl<'w, 'p, T: Tracer, const BELIEFS: bool> Machine<'w, 'p, T, BELIEFS> {
    #[inline(always)]
    pub fn new(
        program: &'p Program,
        choices: Choices,
        limits: Limits,
        tracer: T,
        listener: Option<FreeMentionListener<'w, 'p>>,
    ) -> Self {
        let choices = if BELIEFS { choices.in_effect() } else { choices };
        let mut runtime = Runtime::new(program, limits, tracer.tracing(), &CATALOG);
        runtime.closures_have_identity = choices.closure_identity() != ClosureIdentity::None;
        runtime.ml.wraps = choices.integers() == Integers::Wrapping;
        runtime.ml.refuses_functions = choices.function_equality() == FunctionEquality::Raises;
        let state = State {
            runtime,
            scopes: Scopes::new(),
            stack: Vec::with_capacity(16),
            values: Vec::with_capacity(32),
            unevaluated: Vec::new(),
            top: Id::FIRST,
            saved: SavedFrames::default(),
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
            watched_names: listener.as_ref().map_or(0, |it| it.names),
            on_mention: listener.map(|it| it.on_mention),
        }
    }

    pub fn run(&mut self) -> (Run, ChoiceSet) {
        let mut forms = self.program.forms.iter();
        let begun = self.begin_module();
        let stopped = begun.and_then(|()| forms.try_for_each(|form| self.top_level(form))).err();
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
        // The machine of a usual hunt has no code for these, and so cannot note where they would act.
        for &choice in Choice::OF_LANGUAGES {
            self.rules.consult(choice);
        }
        (self.state.runtime.finish(stopped.map(|stopped| stopped.0)), self.rules.consulted.get())
    }

    /// The checks of a top-level form, or a phrase of ML, before any of it runs.
    #[inline(always)]
    fn check_phrase(&mut self, phrase: &'p Expr, env: Id) -> Step<()> {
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
        self.tracer.expand(&StateView(&self.state, self.state.top));
        self.check_phrase(form.expr(), self.state.top)?;
        let start = match form {
            Form::Define(binding) => self.begin_top_level_define(binding),
            Form::Expr(expr) => {
                self.emit_event(expr.span, self.state.top, Event::Start);
                Some((self.state.top, None))
            }
        };
        if let Some((env, frame)) = start {
            self.state.saved.destination = Destination { form: self.state.runtime.form, frame };
            let value = self.value_of(form.expr(), env)?;
            // A continuation may have made this the value of an earlier form.
            match &self.program.forms[self.state.saved.destination.form] {
                Form::Define(binding) => self.end_top_level_define(binding, value)?,
                Form::Expr(expr) => {
                    self.emit_event(expr.span, self.state.top, Event::Result(value));
                    placed(expr, self.state.top, self.state.runtime.record(value))?;
                }
            }
        }
        self.state.runtime.form += 1;
        Ok(())
    }

    pub fn value_of(&mut self, expr: &'p Expr, env: Id) -> Step<Value> {
        let mut next = Control::Evaluate(expr, env);
        loop {
            match self.proceed(&next, expr, env) {
                Ok(value) => return Ok(value),
                Err(stop) => next = self.catch(stop)?,
            }
        }
    }

    fn proceed(&mut self, first: &Control<'p>, expr: &'p Expr, env: Id) -> Step<Value> {
        let mut next = *first;
        loop {
            if T::ACTIVE {
                self.emit_control(&next);
            }
            next = match next {
                Control::Evaluate(expr, env) => self.evaluate(expr, env)?,
                Control::Deliver(value) => {
                    let depth = self.state.stack.len();
                    if Runtime::is_collection_depth(depth) || self.state.saved.includes(depth) {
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

    fn emit_control(&mut self, next: &Control<'p>) {
        let depth = self.state.stack.len();
        match *next {
            Control::Evaluate(expr, env) => {
                self.emit_internal(env, InternalEvent::Evaluate(expr, depth))
            }
            Control::Deliver(value) => {
                self.emit_internal(self.state.top, InternalEvent::Return(depth));
                self.emit_internal(self.state.top, InternalEvent::Deliver(value));
            }
        }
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
            Kind::If(parts) => Ok(self.then(Continuation::Test(expr, parts), &parts[0], env)),
            Kind::Begin(exprs) => {
                if let Some(phrase) = expr.as_phrases() {
                    self.check_phrase(phrase, env)?;
                }
                Ok(self.begin(exprs, env))
            }
            Kind::Call(parts) if self.goes_from_the_right(parts, env) => {
                self.part_from_right(expr, 0, env)
            }
            Kind::Call(_) | Kind::Let(_) => self.parts(expr, 0, env),
            Kind::Letrec(kind, block) => self.letrec(expr, *kind, block, env),
            Kind::Set(binding) if self.allows_mutation() => {
                Ok(self.then(Continuation::Set(expr, binding), &binding.init, env))
            }
            Kind::Set(_) => stop(expr.span, env, Problem::Mutation("set!")),
        }
    }

    #[inline(always)]
    fn deliver(&mut self, receiver: Continuation<'p>, env: Id, value: Value) -> Step<Control<'p>> {
        match receiver {
            Continuation::Part(expr, done) => {
                self.state.values.push(value);
                self.parts(expr, done as usize + 1, env)
            }
            Continuation::PartFromRight(call, done) => {
                self.state.values.push(value);
                self.part_from_right(call, done as usize + 1, env)
            }
            Continuation::Test(expr, parts) if self.has_other_operators() => {
                Ok(self.branch_in_other_language(expr, parts, value, env))
            }
            Continuation::Test(expr, parts) => {
                self.emit_event(expr.span, env, Event::Branch(value));
                Ok(Control::Evaluate(&parts[if value.is_true() { 1 } else { 2 }], env))
            }
            Continuation::Begin(rest) => Ok(self.begin(rest, env)),
            Continuation::Body(mut progress, how) => {
                let later = match progress.forms[0].definition().zip(how) {
                    Some((binding, how)) => self.define(binding, how, env, value)?,
                    None => env,
                };
                progress.advance();
                Ok(self.next_form(progress, later))
            }
            Continuation::LeadingDefinition(forms, done) => {
                let value = match &forms[done as usize] {
                    Form::Define(it) if self.believes() => {
                        self.believed_definition(it, value, env)?
                    }
                    _ => value,
                };
                self.state.values.push(value);
                Ok(self.leading_definition(forms, done as usize + 1, env))
            }
            Continuation::LetrecInit(progress) => {
                self.state.values.push(value);
                Ok(self.letrec_init_returned(progress, env))
            }
            Continuation::Set(expr, target) => {
                if self.believes() {
                    self.prepare_assignment(expr, target, value, env);
                }
                let Some(found) = self.find(expr, target.name, env) else {
                    return self.assign_unbound(target, value, env);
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
                let value =
                    if self.has_other_operators() { self.as_seen_by(call, value) } else { value };
                let reply = placed(call, env, task.resume(&mut self.state.runtime, value))?;
                self.follow_reply(reply, call, env)
            }
        }
    }

    /// Evaluates `first`, with `later` to receive its value.
    #[inline]
    pub fn then(&mut self, later: Continuation<'p>, first: &'p Expr, env: Id) -> Control<'p> {
        self.state.stack.push((later, env));
        Control::Evaluate(first, env)
    }

    fn begin(&mut self, exprs: &'p [Expr], env: Id) -> Control<'p> {
        match exprs {
            [last] => Control::Evaluate(last, env),
            _ => self.then(Continuation::Begin(&exprs[1..]), &exprs[0], env),
        }
    }

    #[inline(always)]
    pub fn believes(&self) -> bool {
        BELIEFS && self.rules.choices.has_a_belief()
    }

    pub fn allows_mutation(&self) -> bool {
        self.rules.mutation() == Mutation::Yes
    }

    /// Counts a step that goes on in `next_env`, and collects garbage if that is due.
    #[inline(always)]
    pub fn step(&mut self, expr: &Expr, env: Id, next_env: Id) -> Step<()> {
        let state = &mut self.state;
        placed(expr, env, state.runtime.step(state.stack.len() + state.values.len()))?;
        let stacks = state.stack_bytes();
        if state.runtime.collection_is_due(&state.scopes.arena, stacks) {
            let roots = state.roots(next_env);
            placed(expr, env, state.runtime.collect(&mut state.scopes.arena, stacks, roots))?;
        }
        Ok(())
    }

    #[inline]
    pub fn emit_event(&mut self, span: Span, env: Id, event: Event<'_>) {
        self.tracer.emit_event(span, event, &StateView(&self.state, env));
    }

    #[inline]
    pub fn emit_internal(&mut self, env: Id, detail: InternalEvent<'_>) {
        self.tracer.emit_internal(detail, &StateView(&self.state, env));
    }
}
