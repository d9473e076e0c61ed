//! The reference machine's control loop, with the rules for variables.

use std::cell::Cell;

use evaldiff_models::builtins::Task;
use evaldiff_models::runtime::{ITEM_WORK, Id, Roots, Runtime, Value};
use evaldiff_models::trace::{Detail, Event, FrameView, Scene, Tracer};
use evaldiff_models::{Failure, Fault, Limits, Problem, Resource, Run};
use evaldiff_syntax::{Block, Expr, Form, Kind, Notation, Program, Span, Symbol};

use super::binding::{Defining, Progress, Schedule};
use super::scopes::{Content, Found, Level, Location, Scopes, Variable};
use super::{Rules, TopLevelWatch};
use crate::choices::{
    Check, Choice, ChoiceSet, Choices, FunctionEquality, Identity, Integers, Mutation,
};

pub(super) enum Next<'p> {
    Evaluate(&'p Expr, Id),
    Deliver(Value),
}

/// What a variable stands for.
pub(super) enum Meaning<'p> {
    Value(Value),
    /// An expression to evaluate in an environment.
    Computed(Location, &'p Expr, Id),
}

pub(super) enum Continuation<'p> {
    Test(&'p Expr),
    Begin(&'p [Expr]),
    Body(Progress<'p>, Option<Defining>),
    LetrecInit(&'p Block, Schedule, u32),
    Set(&'p Expr),
    /// A call or a `let`, and how many of its parts are done.
    Part(&'p Expr, u32),
    /// A call whose parts go from the right, and how many of them are done.
    LaterPart(&'p Expr, u32),
    /// The read of a name that stands for an expression.
    Computed(&'p Expr, Location),
    Builtin(&'p Expr, Box<Task>),
}

pub(super) struct State<'p> {
    pub runtime: Runtime<'p>,
    pub scopes: Scopes<'p>,
    pub stack: Vec<(Continuation<'p>, Id)>,
    /// The parts of unfinished calls and `let`s. An operand that is not passed by value has
    /// `Void` here, and its real content in `unevaluated` beside its position.
    pub values: Vec<Value>,
    pub unevaluated: Vec<(usize, Content<'p>)>,
    pub top: Id,
}

pub(super) struct Machine<'w, 'p, T> {
    pub state: State<'p>,
    pub rules: Rules,
    program: &'p Program,
    pub tracer: T,
    watch: Option<TopLevelWatch<'w, 'p>>,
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

impl<'w, 'p, T: Tracer> Machine<'w, 'p, T> {
    pub fn new(
        program: &'p Program,
        choices: Choices,
        limits: Limits,
        tracer: T,
        watch: Option<TopLevelWatch<'w, 'p>>,
    ) -> Self {
        let mut runtime = Runtime::new(program, limits, tracer.tracing());
        runtime.closures_have_identity = choices.closure_identity() != Identity::None;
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
        };
        Machine {
            state,
            rules: Rules { choices, consulted: Cell::default() },
            program,
            tracer,
            watch,
        }
    }

    pub fn run(mut self) -> (Run, ChoiceSet) {
        let stopped = self.program.forms.iter().try_for_each(|form| self.top_level(form)).err();
        if let Some((failure, env)) = stopped.as_deref() {
            self.emit_event(failure.span, *env, Event::Stop(&failure.problem));
        }
        // Which object a closure is shows only when two are compared.
        if self.state.runtime.compared_closures {
            self.rules.on(Choice::ClosureIdentity);
        }
        if self.state.runtime.ml.overflows > 0 {
            self.rules.on(Choice::Integers);
        }
        if self.state.runtime.ml.function_comparisons > 0 {
            self.rules.on(Choice::FunctionEquality);
        }
        // Nearly every run makes a call, and to note these at each would cost more than it saves.
        self.rules.on(Choice::Arguments);
        self.rules.on(Choice::OperandOrder);
        (self.state.runtime.finish(stopped.map(|stopped| stopped.0)), self.rules.consulted.get())
    }

    /// The checks of a top-level form, or a phrase of ML, before any of it runs.
    #[inline(always)]
    fn admit(&mut self, phrase: &'p Expr, env: Id) -> Step<()> {
        let runtime = &mut self.state.runtime;
        let checks = self.rules.choices.letrec_check() == Check::Modes;
        let mut verdict = if checks { runtime.check_recursion(phrase) } else { Ok(()) };
        // A run whose checks all pass is also the run without them.
        if !checks || verdict.is_err() {
            self.rules.on(Choice::LetrecCheck);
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
        let mut next = Next::Evaluate(expr, env);
        loop {
            match self.until_a_fault(next, expr, env) {
                Ok(value) => return Ok(value),
                Err(stop) => next = self.catch(stop)?,
            }
        }
    }

    fn until_a_fault(&mut self, mut next: Next<'p>, expr: &'p Expr, env: Id) -> Step<Value> {
        loop {
            if T::ACTIVE {
                self.emit_next(&next);
            }
            next = match next {
                Next::Evaluate(expr, env) => self.evaluate(expr, env)?,
                Next::Deliver(value) => {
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

    fn emit_next(&mut self, next: &Next<'p>) {
        let depth = self.state.stack.len();
        let (detail, env) = match *next {
            Next::Evaluate(expr, env) => (Detail::Evaluate(expr, depth), env),
            Next::Deliver(_) => (Detail::Return(depth), self.state.top),
        };
        self.tracer.emit_detail(detail, &SceneAt(&self.state, env));
    }

    #[inline(always)]
    fn evaluate(&mut self, expr: &'p Expr, env: Id) -> Step<Next<'p>> {
        let work = ITEM_WORK + std::mem::take(&mut self.state.scopes.searched);
        placed(expr, env, self.state.runtime.spend(work))?;
        match &expr.kind {
            Kind::Literal(datum) => Ok(Next::Deliver(self.state.runtime.literal(datum))),
            Kind::Var(name) => match self.look_up(expr, *name, env)? {
                Meaning::Value(value) => Ok(Next::Deliver(value)),
                Meaning::Computed(location, init, init_env) => {
                    self.compute(expr, env, location, init, init_env)
                }
            },
            Kind::Lambda(lambda) => {
                Ok(Next::Deliver(self.state.runtime.heap.new_closure(expr, lambda, env)))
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
    fn deliver(&mut self, continuation: Continuation<'p>, env: Id, value: Value) -> Step<Next<'p>> {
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
                Ok(Next::Evaluate(&parts[if value.is_true() { 1 } else { 2 }], env))
            }
            Continuation::Begin(rest) => Ok(self.begin(rest, env)),
            Continuation::Body(progress, how) => Ok(self.form_returned(progress, how, env, value)),
            Continuation::LetrecInit(block, schedule, done) => {
                Ok(self.letrec_init_returned(block, schedule, done as usize, env, value))
            }
            Continuation::Set(expr) => {
                let Kind::Set(target) = &expr.kind else { unreachable!("only a `set!` assigns") };
                let Some(found) = self.find(expr, target.name, env)? else {
                    return stop(target.span, env, Problem::Unbound(target.name));
                };
                let variable = self.state.scopes.at(found.location);
                *variable = Variable::new(variable.name, Content::Value(value));
                self.emit_event(target.span, env, Event::Assign(target.name, value));
                Ok(Next::Deliver(Value::Void))
            }
            Continuation::Computed(read, location) => {
                let variable = self.state.scopes.at(location);
                variable.is_being_computed = false;
                if let Content::ByNeed(..) = variable.content {
                    variable.content = Content::Value(value);
                }
                if let Some(name) = read.as_var() {
                    self.emit_event(read.span, env, Event::Unrolled(name, value));
                }
                Ok(Next::Deliver(value))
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
    ) -> Next<'p> {
        self.state.stack.push((continuation, env));
        Next::Evaluate(first, env)
    }

    fn begin(&mut self, exprs: &'p [Expr], env: Id) -> Next<'p> {
        if exprs.len() == 1 {
            Next::Evaluate(&exprs[0], env)
        } else {
            self.then(Continuation::Begin(&exprs[1..]), &exprs[0], env)
        }
    }

    pub(super) fn allows_mutation(&self) -> bool {
        self.rules.on(Choice::Mutation).mutation() == Mutation::Yes
    }

    #[inline(always)]
    pub(super) fn find(
        &mut self,
        mention: &'p Expr,
        name: Symbol,
        env: Id,
    ) -> Step<Option<Found<'p>>> {
        let is_builtin = self.state.runtime.builtins.unshadowed(name).is_some();
        let found = if is_builtin { None } else { self.state.scopes.find(env, name) };
        if let Some(watch) = &mut self.watch
            && found.as_ref().is_none_or(|found| found.level == Level::Top)
            && watch(mention, self.state.runtime.form)
        {
            return stop(
                mention.span,
                env,
                Problem::Limit(Resource::Steps, self.state.runtime.steps()),
            );
        }
        Ok(found)
    }

    #[inline(always)]
    pub(super) fn look_up(&mut self, expr: &'p Expr, name: Symbol, env: Id) -> Step<Meaning<'p>> {
        let Some(Found { location, unrolling, .. }) = self.find(expr, name, env)? else {
            let Some(builtin) = self.state.runtime.builtins.lookup(name) else {
                return stop(expr.span, env, Problem::Unbound(name));
            };
            if T::ACTIVE && self.state.runtime.builtins.unshadowed(name).is_none() {
                self.emit_event(expr.span, env, Event::Read(name, builtin));
            }
            return Ok(Meaning::Value(builtin));
        };
        let variable = self.state.scopes.at(location);
        match (unrolling, variable.content) {
            (Some((init, init_env)), _)
            | (None, Content::ByName(init, init_env) | Content::ByNeed(init, init_env)) => {
                Ok(Meaning::Computed(location, init, init_env))
            }
            (None, Content::Unfilled | Content::Alias(_)) => {
                stop(expr.span, env, Problem::Uninitialized(name))
            }
            (None, Content::Value(mut value) | Content::Unpatched(mut value)) => {
                if let Value::Closure(handle) = value
                    && variable.is_recursive_lambda
                    && self.rules.choices.closure_identity() == Identity::Rebuilt
                {
                    let closure = self.state.runtime.heap.closure(handle);
                    value = self.state.runtime.heap.new_closure(
                        closure.source,
                        closure.lambda,
                        closure.record,
                    );
                }
                self.emit_event(expr.span, env, Event::Read(name, value));
                Ok(Meaning::Value(value))
            }
        }
    }

    /// Begins to evaluate the expression that the variable at `read` stands for.
    pub(super) fn compute(
        &mut self,
        read: &'p Expr,
        env: Id,
        location: Location,
        init: &'p Expr,
        init_env: Id,
    ) -> Step<Next<'p>> {
        let variable = self.state.scopes.at(location);
        let name = read.as_var().unwrap_or(variable.name);
        if std::mem::replace(&mut variable.is_being_computed, true) {
            return stop(read.span, env, Problem::Loops(name));
        }
        self.state.stack.push((Continuation::Computed(read, location), env));
        self.step(read, env, init_env)?;
        self.emit_event(read.span, env, Event::Unroll(name));
        Ok(Next::Evaluate(init, init_env))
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
        self.tracer.emit_event(span, event, &SceneAt(&self.state, env));
    }
}

impl State<'_> {
    #[inline]
    fn stack_bytes(&self) -> usize {
        size_of_val(self.stack.as_slice())
            + size_of_val(self.values.as_slice())
            + size_of_val(self.unevaluated.as_slice())
    }

    /// Collects garbage, if that is due, while `value` is being delivered.
    #[cold]
    fn collect_around(&mut self, value: Value) -> Result<(), Fault> {
        let stacks = self.stack_bytes();
        if !self.runtime.collection_is_due(&self.scopes.arena, stacks) {
            return Ok(());
        }
        let mut roots = self.roots(self.top);
        roots.values([&value]);
        self.runtime.collect(&mut self.scopes.arena, stacks, roots)
    }

    fn roots(&self, env: Id) -> Roots {
        let mut roots = Roots::default();
        roots.values(&self.values);
        for (_, content) in self.unevaluated.iter() {
            content.trace(&mut roots);
        }
        for (continuation, scope) in &self.stack {
            roots.record(*scope);
            if let Continuation::Builtin(_, task) = continuation {
                task.trace(&mut roots);
            }
        }
        for scope in [env, self.top] {
            roots.record(scope);
        }
        roots
    }
}

pub(super) struct SceneAt<'a, 'p>(pub &'a State<'p>, pub Id);

impl Scene for SceneAt<'_, '_> {
    fn runtime(&self) -> &Runtime<'_> {
        &self.0.runtime
    }

    fn current(&self) -> Option<Id> {
        Some(self.1)
    }

    fn frame(&self, id: Id) -> FrameView<'_> {
        self.0.scopes.view(id)
    }

    fn holder(&self, name: Symbol) -> Option<Id> {
        self.0.scopes.declared(self.1, name).map(|location| location.scope)
    }

    fn shared_with(&self, name: Symbol) -> Option<(Id, Symbol)> {
        let scopes = &self.0.scopes;
        let Content::Alias(shared) = scopes.variable(scopes.declared(self.1, name)?).content else {
            return None;
        };
        Some((shared.scope, scopes.variable(shared).name))
    }

    fn top(&self) -> Id {
        self.0.top
    }

    fn pending(&self) -> usize {
        self.0.stack.len()
    }

    fn roots(&self) -> Roots {
        self.0.roots(self.1)
    }

    fn tasks(&self) -> Vec<&Task> {
        let tasks = self.0.stack.iter().filter_map(|(waiting, _)| match waiting {
            Continuation::Builtin(_, task) => Some(&**task),
            _ => None,
        });
        tasks.collect()
    }

    fn live_frames(&self, also: &[Value]) -> Vec<bool> {
        let mut roots = self.roots();
        roots.values(also);
        self.0.runtime.reachable(&self.0.scopes.arena, roots)
    }
}
