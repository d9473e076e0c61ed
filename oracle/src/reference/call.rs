//! The reference machine's rules for calls and `let`: how operands are passed, and where frames go.

use std::ops::ControlFlow;

use evaldiff_runtime::control::ControlStack;
use evaldiff_runtime::letrec_analysis::leading_parts;
use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{Builtin, Handle, ITEM_WORK, Id, PausedBuiltin, Reply, Value};
use evaldiff_syntax::{Expr, Kind, Symbol};

use super::LocationContent::{self, Alias, ByName, ByNeed, Unpatched};
use super::lookup::Denotation;
use super::{Continuation, Control, Machine, ScopeKind, State, StateView, Step, Variable, placed};
use crate::choices::{ArgumentCount, Arguments, Mutation, OperandOrder, Scoping};

/// A part of a call, or an init of a `let`.
#[inline(always)]
fn part_of(expr: &Expr, position: usize) -> Option<&Expr> {
    match &expr.kind {
        Kind::Call(parts) => parts.get(position),
        Kind::Let(block) => Some(&block.bindings.get(position)?.init),
        _ => None,
    }
}

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    /// Goes on with the parts of a call or the inits of a `let`, of which `done` are on `values`.
    #[inline(always)]
    pub fn parts(&mut self, expr: &'p Expr, mut done: usize, env: Id) -> Step<Control<'p>> {
        let is_by_value = self.rules.choices.arguments() == Arguments::Value && !self.believes();
        while let Some(part) = part_of(expr, done) {
            let value = match &part.kind {
                _ if !is_by_value && self.pass_unevaluated(expr, done, part, env) => Value::Void,
                Kind::Literal(datum) => self.state.runtime.literal(datum),
                &Kind::Var(name) => match self.look_up(part, name, env)? {
                    Denotation::Value(value) => value,
                    Denotation::Computed(location, init, init_env) => {
                        self.state.stack.push((Continuation::Part(expr, done as u32), env));
                        return self.compute(part, env, location, init, init_env);
                    }
                },
                _ => return Ok(self.then(Continuation::Part(expr, done as u32), part, env)),
            };
            self.state.values.push(value);
            self.state.scopes.searched += ITEM_WORK;
            done += 1;
        }
        let Kind::Let(block) = &expr.kind else { return self.apply(expr, done, env) };
        if self.believes() {
            self.copy_inits(&block.bindings, env)?;
        }
        let scope = self.bind(env, block.bindings.iter().map(|binding| binding.name));
        self.state.values.truncate(self.state.values.len() - done);
        self.tracer.declare(&block.bindings, &StateView(&self.state, scope));
        self.emit_event(expr.span, scope, Event::Bind);
        Ok(self.body_under_parameters(&block.body, scope))
    }

    /// Passes the `nth` part as something other than its value, if the rules say so.
    #[inline(never)]
    fn pass_unevaluated(&mut self, expr: &'p Expr, nth: usize, part: &'p Expr, env: Id) -> bool {
        if !self.is_bound_to_a_name(expr, nth) {
            return false;
        }
        if self.believes()
            && let Kind::Let(block) = &expr.kind
            && let Some(content) = self.in_place_of_a_value(&block.bindings[nth], env)
        {
            self.state.unevaluated.push((self.state.values.len(), content));
            return true;
        }
        let is_call = matches!(expr.kind, Kind::Call(_));
        let content = match (self.rules.choices.arguments(), part.as_var()) {
            (Arguments::Reference, Some(name)) if is_call => match self.find(part, name, env) {
                Some(found) if found.unrolling.is_none() => Alias(found.location),
                _ => return false,
            },
            _ if is_call && self.believes_delayed(part) => ByNeed(part, env),
            (Arguments::Name, _) => ByName(part, env),
            (Arguments::Need, _) => ByNeed(part, env),
            _ => return false,
        };
        if T::ACTIVE
            && let Some(event) = self.passing_event(expr, nth, content)
        {
            self.emit_event(part.span, env, event);
        }
        self.state.unevaluated.push((self.state.values.len(), content));
        true
    }

    /// Unless operands are passed by value, the operator must come first, to say what becomes of them.
    /// So then only the call of a built-in, by its name, goes from the right.
    #[inline(always)]
    pub fn goes_from_the_right(&self, parts: &[Expr], env: Id) -> bool {
        let is_built_in = |name: Symbol| {
            self.state.scopes.declared(env, name).is_none()
                && self.state.runtime.builtins.lookup(name).is_some()
        };
        self.rules.choices.operand_order() == OperandOrder::RightToLeft
            && (self.rules.choices.arguments() == Arguments::Value && !self.delays()
                || parts[0].as_var().is_some_and(is_built_in))
    }

    /// Goes on with a call in OCaml's order, when `done` of its parts are on `values`.
    pub fn part_from_right(&mut self, call: &'p Expr, done: usize, env: Id) -> Step<Control<'p>> {
        let Kind::Call(parts) = &call.kind else { unreachable!("only a call has operands") };
        let (first, others) = parts.split_at(leading_parts(parts));
        if let Some(part) = first.iter().chain(others.iter().rev()).nth(done) {
            return Ok(self.then(Continuation::PartFromRight(call, done as u32), part, env));
        }
        let start = self.state.values.len() - others.len();
        self.state.values[start..].reverse();
        self.apply(call, done, env)
    }

    /// The event for passing the `nth` part as `passed`, which is not its value.
    fn passing_event(&self, expr: &Expr, nth: usize, passed: LocationContent) -> Option<Event<'p>> {
        let State { runtime, scopes, values, .. } = &self.state;
        match (passed, &expr.kind) {
            (Alias(location), _) => {
                let value = match scopes.variable(location).content {
                    LocationContent::Value(value) | Unpatched(value) => Some(value),
                    _ => None,
                };
                Some(Event::Share(part_of(expr, nth)?.as_var()?, value))
            }
            (_, Kind::Let(block)) => Some(Event::Delay(block.bindings[nth].name)),
            _ => {
                let lambda = runtime.source_of(values[values.len() - nth])?.as_lambda()?;
                Some(Event::Delay(*lambda.params.get(nth - 1)?))
            }
        }
    }

    /// Whether a name will be bound to this part alone. What goes into a rest list is a value in every model.
    fn is_bound_to_a_name(&self, expr: &Expr, position: usize) -> bool {
        let State { runtime, values, .. } = &self.state;
        match (&expr.kind, values.get(values.len() - position)) {
            (Kind::Let(_), _) => true,
            (_, Some(&Value::Closure(operator))) => {
                let lambda = runtime.heap.closure(operator).lambda;
                !lambda.variadic || position <= lambda.required()
            }
            _ => false,
        }
    }

    /// A scope that binds the names to the top of `values`.
    #[inline(always)]
    fn bind(&mut self, parent: Id, names: impl ExactSizeIterator<Item = Symbol> + Clone) -> Id {
        if self.has_one_environment() && names.clone().all(|name| self.is_flat(name)) {
            self.bind_globally(names.collect());
            return parent;
        }
        let State { scopes, values, unevaluated, .. } = &mut self.state;
        let base = values.len() - names.len();
        let scope = scopes.push(parent, ScopeKind::Local, names.len());
        let variables = &mut scopes.arena[scope].variables;
        for (name, &value) in names.zip(&values[base..]) {
            scopes.ever_bound |= name.bit();
            variables.push(Variable::new(name, LocationContent::Value(value)));
        }
        while let Some((position, content)) = unevaluated.pop_if(|(at, _)| *at >= base) {
            variables[position - base].content = content;
        }
        scope
    }

    /// Makes the call whose `count` parts are the top of `values`.
    #[inline(always)]
    pub fn apply(&mut self, call: &'p Expr, count: usize, env: Id) -> Step<Control<'p>> {
        match self.apply_once(call, count, env)? {
            ControlFlow::Break(next) => Ok(next),
            ControlFlow::Continue(reply) => self.follow_reply(*reply, call, env),
        }
    }

    /// Either what the machine does next, or what a built-in has replied.
    #[inline(always)]
    fn apply_once(
        &mut self,
        call: &'p Expr,
        count: usize,
        env: Id,
    ) -> Step<ControlFlow<Control<'p>, Box<Reply>>> {
        let base = self.state.values.len() - count;
        if T::ACTIVE {
            let parts = &self.state.values[base..];
            self.tracer.emit_internal(InternalEvent::Apply(parts), &StateView(&self.state, env));
        }
        if self.has_other_operators()
            && let Some(value) = self.operate_in_other_language(call, base, env)?
        {
            return Ok(ControlFlow::Break(Control::Deliver(value)));
        }
        match self.state.values[base] {
            Value::Closure(handle) => self.enter(call, handle, base, env).map(ControlFlow::Break),
            Value::Builtin(builtin) if !builtin.calls_back() => self
                .apply_builtin(call, builtin, base, env)
                .map(|value| ControlFlow::Break(Control::Deliver(value))),
            _ => self.start_builtin(call, base, env).map(ControlFlow::Continue),
        }
    }

    #[inline(always)]
    fn apply_builtin(
        &mut self,
        call: &'p Expr,
        builtin: &'static Builtin,
        base: usize,
        env: Id,
    ) -> Step<Value> {
        if builtin.mutates() && !self.allows_mutation() {
            return placed(call, env, Err(builtin.refusal()));
        }
        if self.believes() {
            self.prepare_elements(call, builtin, base, env)?;
        }
        let arguments = &self.state.values[base + 1..];
        if T::ACTIVE && builtin.mutates() {
            self.tracer
                .emit_internal(InternalEvent::Mutate(arguments), &StateView(&self.state, env));
        }
        let result = placed(call, env, builtin.apply(&mut self.state.runtime, arguments))?;
        if T::ACTIVE {
            let event = Event::Builtin(builtin, arguments, result);
            self.tracer.emit_event(call.span, event, &StateView(&self.state, env));
        }
        if self.believes() {
            self.link_elements(call, builtin, base, result, env);
        }
        self.state.values.truncate(base);
        Ok(result)
    }

    /// Applies what may need the machine: a built-in that calls back or has its first arguments, or a continuation.
    #[inline(never)]
    fn start_builtin(&mut self, call: &'p Expr, base: usize, env: Id) -> Step<Box<Reply>> {
        let State { runtime, values, stack, .. } = &mut self.state;
        let reply = match values[base] {
            Value::Builtin(builtin) => {
                if builtin.mutates() && self.rules.mutation() == Mutation::No {
                    return placed(call, env, Err(builtin.refusal()));
                }
                placed(call, env, runtime.check_depth(stack.len()))?;
                let reply = placed(call, env, builtin.start(runtime, &values[base + 1..]))?;
                if let Reply::Done(result) = reply {
                    let event = Event::Builtin(builtin, &self.state.values[base + 1..], result);
                    self.tracer.emit_event(call.span, event, &StateView(&self.state, env));
                }
                reply
            }
            _ => placed(call, env, runtime.call_partial(&values[base..]))?,
        };
        self.state.values.truncate(base);
        Ok(Box::new(reply))
    }

    /// Does what a built-in has replied, until that enters a closure or gives a value.
    #[inline(never)]
    pub fn follow_reply(&mut self, mut reply: Reply, call: &'p Expr, env: Id) -> Step<Control<'p>> {
        let mut site = (call, env);
        loop {
            reply = match reply {
                Reply::Done(value) => return Ok(Control::Deliver(value)),
                Reply::Call { parts, then } => {
                    let count = self.push_call(site.0, parts, then, site.1);
                    match self.apply_once(site.0, count, site.1)? {
                        ControlFlow::Break(next) => return Ok(next),
                        ControlFlow::Continue(reply) => *reply,
                    }
                }
                Reply::Transfer(transfer) => {
                    let next = self.transfer(*transfer, &mut site);
                    placed(site.0, site.1, next)?
                }
            };
        }
    }

    /// Prepares the call that a built-in has asked for, and gives its number of parts.
    fn push_call(
        &mut self,
        call: &'p Expr,
        parts: Vec<Value>,
        then: Option<Box<PausedBuiltin>>,
        env: Id,
    ) -> usize {
        if let Some(task) = then {
            let task = task.begun(self.state.values.len());
            self.state.stack.push((Continuation::Builtin(call, task), env));
        }
        self.state.values.extend(&parts);
        parts.len()
    }

    #[inline(always)]
    fn enter(&mut self, call: &'p Expr, handle: Handle, base: usize, env: Id) -> Step<Control<'p>> {
        let closure = self.state.runtime.heap.closure(handle);
        if BELIEFS && self.rules.choices.argument_count() == ArgumentCount::Loose {
            self.fit_arguments(closure.lambda, base + 1);
        }
        let given = self.state.values.len() - base - 1;
        placed(call, env, self.state.runtime.check_arity(closure.lambda, given))?;
        self.step(call, env, env)?;
        if self.believes() {
            self.copy_arguments(call, closure, base, env)?;
        }
        self.state.runtime.gather_rest(closure.lambda, &mut self.state.values, base + 1);
        let parent = match self.rules.scope() {
            Scoping::Lexical => closure.record,
            Scoping::Dynamic => self.state.scopes.summarise(env),
        };
        let is_by_value = self.state.unevaluated.last().is_none_or(|&(at, _)| at < base);
        let scope = if is_by_value && self.repeats_with_shared_variables(call, closure.lambda, env)
        {
            self.assign_loop_variables(closure.lambda, base + 1, env)
        } else {
            self.bind(parent, closure.lambda.params.iter().copied())
        };
        if self.believes() {
            self.isolate(closure.source, scope);
        }
        if T::ACTIVE {
            let arguments = if is_by_value { &self.state.values[base + 1..] } else { &[] };
            let event = Event::Call(Value::Closure(handle), arguments);
            self.tracer.emit_event(call.span, event, &StateView(&self.state, scope));
        }
        self.state.values.truncate(base);
        Ok(self.body_under_parameters(&closure.lambda.body, scope))
    }
}
