//! The reference machine's control loop, with the rules for variables and calls.

use std::cell::Cell;

use evaldiff_models::builtins::{Reply, Task};
use evaldiff_models::runtime::{Handle, ITEM_WORK, Id, Roots, Runtime, Value};
use evaldiff_models::trace::{Event, FrameView, Scene, Tracer};
use evaldiff_models::{Failure, Fault, Limits, Problem, Resource, Run};
use evaldiff_syntax::{Block, Expr, Form, Kind, Program, Span, Symbol};

use super::binding::{Defining, Progress};
use super::scopes::{Content, Found, Level, Location, Scopes, Variable};
use super::{Rules, TopLevelWatch};
use crate::choices::{Arguments, Assign, Choice, ChoiceSet, Choices, Identity, Mutation, Scoping};

pub(super) enum Next<'p> {
    Evaluate(&'p Expr, Id),
    Deliver(Value),
}

/// What a variable stands for.
enum Meaning<'p> {
    Value(Value),
    /// An expression to evaluate in an environment.
    Computed(Location, &'p Expr, Id),
}

pub(super) enum Continuation<'p> {
    Test(&'p Expr),
    Begin(&'p [Expr]),
    Body(Progress<'p>, Option<Defining>),
    LetrecInit(&'p Block, Assign, u32),
    Set(&'p Expr),
    /// A call or a `let`, and how many of its parts are done.
    Part(&'p Expr, u32),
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
    unevaluated: Vec<(usize, Content<'p>)>,
    pub top: Id,
}

pub(super) struct Machine<'w, 'p, T> {
    pub state: State<'p>,
    pub rules: Rules,
    program: &'p Program,
    form: usize,
    tracer: T,
    watch: Option<TopLevelWatch<'w, 'p>>,
}

pub(super) type Step<T> = Result<T, Box<(Failure, Id)>>;

#[cold]
pub(super) fn stop<T>(span: Span, env: Id, problem: Problem) -> Step<T> {
    Err(Box::new((Failure { problem, span }, env)))
}

#[inline]
fn placed<T>(expr: &Expr, env: Id, result: Result<T, Fault>) -> Step<T> {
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
        let mut runtime = Runtime::new(program, limits, T::ACTIVE);
        runtime.closures_have_identity = choices.closure_identity() != Identity::None;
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
            form: 0,
            tracer,
            watch,
        }
    }

    pub fn run(mut self) -> (Run, ChoiceSet) {
        let stopped = self.program.forms.iter().try_for_each(|form| self.top_level(form)).err();
        if let Some((failure, env)) = stopped.as_deref() {
            self.tell(failure.span, *env, Event::Stop(&failure.problem));
        }
        // Which object a closure is shows only when two are compared.
        if self.state.runtime.compared_closures {
            self.rules.on(Choice::ClosureIdentity);
        }
        (self.state.runtime.finish(stopped.map(|stopped| stopped.0)), self.rules.consulted.get())
    }

    fn top_level(&mut self, form: &'p Form) -> Step<()> {
        match form {
            Form::Define(binding) => self.top_level_define(binding)?,
            Form::Expr(expr) => {
                let env = self.state.top;
                self.tell(expr.span, env, Event::Start);
                let value = self.value_of(expr, env)?;
                self.tell(expr.span, env, Event::Result(value));
                placed(expr, env, self.state.runtime.record(value))?;
            }
        }
        self.form += 1;
        Ok(())
    }

    pub fn value_of(&mut self, expr: &'p Expr, env: Id) -> Step<Value> {
        let mut next = Next::Evaluate(expr, env);
        loop {
            next = match next {
                Next::Evaluate(expr, env) => self.evaluate(expr, env)?,
                Next::Deliver(value) => match self.state.stack.pop() {
                    Some((continuation, env)) => self.deliver(continuation, env, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    #[inline]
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
            Kind::Begin(exprs) => Ok(self.begin(exprs, env)),
            Kind::Call(_) | Kind::Let(_) => self.parts(expr, 0, env),
            Kind::Letrec(kind, block) => self.letrec(expr, *kind, block, env),
            Kind::Set(binding) if self.allows_mutation() => {
                Ok(self.then(Continuation::Set(expr), &binding.init, env))
            }
            Kind::Set(_) => stop(expr.span, env, Problem::Mutation("set!")),
        }
    }

    #[inline]
    fn deliver(&mut self, continuation: Continuation<'p>, env: Id, value: Value) -> Step<Next<'p>> {
        match continuation {
            Continuation::Part(expr, done) => {
                self.state.values.push(value);
                self.parts(expr, done as usize + 1, env)
            }
            Continuation::Test(expr) => {
                self.tell(expr.span, env, Event::Branch(value));
                let Kind::If(parts) = &expr.kind else { unreachable!("only an `if` has a test") };
                Ok(Next::Evaluate(&parts[if value.is_true() { 1 } else { 2 }], env))
            }
            Continuation::Begin(rest) => Ok(self.begin(rest, env)),
            Continuation::Body(progress, how) => Ok(self.form_returned(progress, how, env, value)),
            Continuation::LetrecInit(block, assign, done) => {
                Ok(self.letrec_init_returned(block, assign, done as usize, env, value))
            }
            Continuation::Set(expr) => {
                let Kind::Set(target) = &expr.kind else { unreachable!("only a `set!` assigns") };
                let Some(found) = self.find(expr, target.name, env)? else {
                    return stop(target.span, env, Problem::Unbound(target.name));
                };
                let variable = self.state.scopes.at(found.location);
                *variable = Variable::new(variable.name, Content::Value(value));
                self.tell(target.span, env, Event::Assign(target.name, value));
                Ok(Next::Deliver(Value::Void))
            }
            Continuation::Computed(read, location) => {
                let variable = self.state.scopes.at(location);
                variable.is_being_computed = false;
                if let Content::ByNeed(..) = variable.content {
                    variable.content = Content::Value(value);
                }
                read.as_var()
                    .into_iter()
                    .for_each(|name| self.tell(read.span, env, Event::Unrolled(name, value)));
                Ok(Next::Deliver(value))
            }
            Continuation::Builtin(call, task) => {
                let reply = placed(call, env, task.resume(&mut self.state.runtime, value))?;
                self.follow(reply, call, env).map_or_else(|count| self.apply(call, count, env), Ok)
            }
        }
    }

    #[inline]
    fn then(&mut self, continuation: Continuation<'p>, first: &'p Expr, env: Id) -> Next<'p> {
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

    fn allows_mutation(&self) -> bool {
        self.rules.on(Choice::Mutation).mutation() == Mutation::Yes
    }

    #[inline(always)]
    fn find(&mut self, mention: &'p Expr, name: Symbol, env: Id) -> Step<Option<Found<'p>>> {
        let is_builtin = self.state.runtime.builtins.unshadowed(name).is_some();
        let found = if is_builtin { None } else { self.state.scopes.find(env, name) };
        if let Some(watch) = &mut self.watch
            && found.as_ref().is_none_or(|found| found.level == Level::Top)
            && watch(mention, self.form)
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
    fn look_up(&mut self, expr: &'p Expr, name: Symbol, env: Id) -> Step<Meaning<'p>> {
        let Some(Found { location, unrolling, .. }) = self.find(expr, name, env)? else {
            return self.state.runtime.builtins.lookup(name).map_or_else(
                || stop(expr.span, env, Problem::Unbound(name)),
                |builtin| Ok(Meaning::Value(builtin)),
            );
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
            (None, Content::Value(mut value)) => {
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
                self.tell(expr.span, env, Event::Read(name, value));
                Ok(Meaning::Value(value))
            }
        }
    }

    /// Begins to evaluate the expression that the variable at `read` stands for.
    fn compute(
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
        self.tell(read.span, env, Event::Unroll(name));
        Ok(Next::Evaluate(init, init_env))
    }

    /// Goes on with the parts of a call or the inits of a `let`, of which `done` are on `values`.
    #[inline]
    fn parts(&mut self, expr: &'p Expr, mut done: usize, env: Id) -> Step<Next<'p>> {
        while let Some((part, is_bound_to_a_name)) = self.part(expr, done) {
            let passing = if is_bound_to_a_name {
                self.rules.on(Choice::Arguments).arguments()
            } else {
                Arguments::Value
            };
            let content = match (passing, part.as_var()) {
                (Arguments::Name, _) => Some(Content::ByName(part, env)),
                (Arguments::Need, _) => Some(Content::ByNeed(part, env)),
                (Arguments::Reference, Some(name)) => self
                    .find(part, name, env)?
                    .filter(|found| found.unrolling.is_none())
                    .map(|found| Content::Alias(found.location)),
                _ => None,
            };
            let value = match (content, &part.kind) {
                (Some(content), _) => {
                    self.state.unevaluated.push((self.state.values.len(), content));
                    Value::Void
                }
                (None, Kind::Literal(datum)) => self.state.runtime.literal(datum),
                (None, &Kind::Var(name)) => match self.look_up(part, name, env)? {
                    Meaning::Value(value) => value,
                    Meaning::Computed(location, init, init_env) => {
                        self.state.stack.push((Continuation::Part(expr, done as u32), env));
                        return self.compute(part, env, location, init, init_env);
                    }
                },
                (None, _) => {
                    return Ok(self.then(Continuation::Part(expr, done as u32), part, env));
                }
            };
            self.state.values.push(value);
            self.state.scopes.searched += ITEM_WORK;
            done += 1;
        }
        let Kind::Let(block) = &expr.kind else { return self.apply(expr, done, env) };
        let scope = self.bind(env, block.bindings.iter().map(|binding| binding.name));
        self.state.values.truncate(self.state.values.len() - done);
        self.tell(expr.span, scope, Event::Bind);
        Ok(self.body(&block.body, scope))
    }

    /// A part of a call or `let`, and whether a name will be bound to it alone.
    #[inline]
    fn part(&self, expr: &'p Expr, position: usize) -> Option<(&'p Expr, bool)> {
        match &expr.kind {
            Kind::Let(block) => Some((&block.bindings.get(position)?.init, true)),
            Kind::Call(parts) => {
                let part = parts.get(position)?;
                let Some(&Value::Closure(operator)) =
                    self.state.values.get(self.state.values.len() - position)
                else {
                    return Some((part, false));
                };
                // The operands that go into a rest list are values, whatever the model.
                let lambda = self.state.runtime.heap.closure(operator).lambda;
                Some((part, !lambda.variadic || position <= lambda.required()))
            }
            _ => None,
        }
    }

    /// A scope that binds the names to the top of `values`.
    #[inline]
    fn bind(&mut self, parent: Id, names: impl ExactSizeIterator<Item = Symbol>) -> Id {
        let State { scopes, values, unevaluated, .. } = &mut self.state;
        let (base, scope) =
            (values.len() - names.len(), scopes.push(parent, Level::Local, names.len()));
        let variables = &mut scopes.arena[scope].variables;
        names
            .zip(&values[base..])
            .for_each(|(name, &value)| variables.push(Variable::new(name, Content::Value(value))));
        while let Some((position, content)) = unevaluated.pop_if(|(position, _)| *position >= base)
        {
            variables[position - base].content = content;
        }
        scope
    }

    /// Makes the call whose `count` parts are the top of `values`.
    fn apply(&mut self, call: &'p Expr, mut count: usize, env: Id) -> Step<Next<'p>> {
        loop {
            let base = self.state.values.len() - count;
            let builtin = match self.state.values[base] {
                Value::Builtin(builtin) => builtin,
                Value::Closure(handle) => return self.enter(call, handle, base, env),
                other => return placed(call, env, Err(self.state.runtime.not_a_procedure(other))),
            };
            if builtin.mutates() && !self.allows_mutation() {
                return placed(call, env, Err(builtin.refusal()));
            }
            if !builtin.calls_back() {
                let arguments = &self.state.values[base + 1..];
                let result = placed(call, env, builtin.apply(&mut self.state.runtime, arguments))?;
                if T::ACTIVE {
                    self.tracer.tell(
                        call.span,
                        Event::Builtin(builtin.name(), arguments, result),
                        &Moment(&self.state, env),
                    );
                }
                self.state.values.truncate(base);
                return Ok(Next::Deliver(result));
            }
            placed(call, env, self.state.runtime.check_depth(self.state.stack.len()))?;
            let reply = placed(
                call,
                env,
                builtin.start(&mut self.state.runtime, &self.state.values[base + 1..]),
            )?;
            self.state.values.truncate(base);
            match self.follow(reply, call, env) {
                Ok(next) => return Ok(next),
                Err(parts) => count = parts,
            }
        }
    }

    /// A built-in's result, or else the number of parts of the call that it has asked for.
    #[inline]
    fn follow(&mut self, reply: Reply, call: &'p Expr, env: Id) -> Result<Next<'p>, usize> {
        match reply {
            Reply::Done(value) => Ok(Next::Deliver(value)),
            Reply::Call { parts, then } => {
                self.state.stack.extend(then.map(|task| (Continuation::Builtin(call, task), env)));
                self.state.values.extend(&parts);
                Err(parts.len())
            }
        }
    }

    fn enter(&mut self, call: &'p Expr, handle: Handle, base: usize, env: Id) -> Step<Next<'p>> {
        let closure = self.state.runtime.heap.closure(handle);
        placed(
            call,
            env,
            self.state.runtime.check_arity(closure.lambda, self.state.values.len() - base - 1),
        )?;
        self.step(call, env, env)?;
        self.state.runtime.gather_rest(closure.lambda, &mut self.state.values, base + 1);
        let parent = match self.rules.on(Choice::Scope).scope() {
            Scoping::Lexical => closure.record,
            Scoping::Dynamic => self.state.scopes.summarise(env),
        };
        let is_by_value =
            self.state.unevaluated.last().is_none_or(|&(position, _)| position < base);
        let scope = self.bind(parent, closure.lambda.params.iter().copied());
        if T::ACTIVE {
            let arguments = if is_by_value { &self.state.values[base + 1..] } else { &[] };
            self.tracer.tell(
                call.span,
                Event::Call(Value::Closure(handle), arguments),
                &Moment(&self.state, scope),
            );
        }
        self.state.values.truncate(base);
        Ok(self.body(&closure.lambda.body, scope))
    }

    /// Counts a step that goes on in `next_env`, and collects garbage if that is due.
    #[inline]
    fn step(&mut self, expr: &Expr, env: Id, next_env: Id) -> Step<()> {
        placed(
            expr,
            env,
            self.state.runtime.step(self.state.stack.len() + self.state.values.len()),
        )?;
        if self.state.runtime.collection_is_due(&self.state.scopes.arena) {
            let roots = self.state.roots(next_env);
            placed(expr, env, self.state.runtime.collect(&mut self.state.scopes.arena, roots))?;
        }
        Ok(())
    }

    #[inline]
    pub fn tell(&mut self, span: Span, env: Id, event: Event<'_>) {
        self.tracer.tell(span, event, &Moment(&self.state, env));
    }
}

impl State<'_> {
    fn roots(&self, env: Id) -> Roots {
        let mut roots = Roots::default();
        roots.values(&self.values);
        self.unevaluated.iter().for_each(|(_, content)| content.trace(&mut roots));
        for (continuation, scope) in &self.stack {
            roots.record(*scope);
            if let Continuation::Builtin(_, task) = continuation {
                task.trace(&mut roots);
            }
        }
        [env, self.top].into_iter().for_each(|scope| roots.record(scope));
        roots
    }
}

struct Moment<'a, 'p>(&'a State<'p>, Id);

impl Scene for Moment<'_, '_> {
    fn runtime(&self) -> &Runtime<'_> {
        &self.0.runtime
    }

    fn current(&self) -> Option<Id> {
        Some(self.1)
    }

    fn frame(&self, id: Id) -> FrameView<'_> {
        self.0.scopes.view(id)
    }

    fn live_frames(&self) -> Vec<bool> {
        self.0.runtime.reachable(&self.0.scopes.arena, self.0.roots(self.1))
    }
}
