//! Where a rule of JavaScript or Python makes the reference machine do something else. A program is taken to mean
//! what its translation does. The rules for variables and calls are here, and those for values are in `operators`.

mod operators;
mod values;

use evaldiff_runtime::trace::{Event, Tracer};
use evaldiff_runtime::{Id, Problem, Value};
use evaldiff_syntax::{Binding, Expr, Keyword, Lambda, Origin};
use operators::{Operation, usual};

use super::{Control, LocationContent, Machine, StateView, Step, Variable, placed, stop};
use crate::choices::{EarlyAssignment, LoopVariables, Operators};

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    #[inline(always)]
    pub fn has_other_operators(&self) -> bool {
        BELIEFS && self.rules.choices.operators() != Operators::Scheme
    }

    fn counts_as_true(&self, value: Value) -> bool {
        values::counts_as_true(self.rules.choices.operators(), &self.state.runtime.heap, value)
    }

    pub fn branch_in_other_language(
        &mut self,
        expr: &'p Expr,
        parts: &'p [Expr; 3],
        test: Value,
        env: Id,
    ) -> Control<'p> {
        let is_true = self.counts_as_true(test);
        let seen = if is_true { test } else { Value::False };
        self.emit_event(expr.span, env, Event::Branch(seen));
        match is_true {
            true => Control::Evaluate(&parts[1], env),
            // There `0 && x` is `0`, and not `false`.
            false if expr.is_from(Keyword::And) && test != Value::False => Control::Deliver(test),
            false => Control::Evaluate(&parts[2], env),
        }
    }

    /// What a built-in makes of a procedure's result. `filter` takes it as a test.
    pub fn as_seen_by(&self, call: &Expr, result: Value) -> Value {
        let is_filter = call.as_named_call().is_some_and(|(name, _)| name.as_str() == "filter");
        if is_filter { self.counts_as_true(result).into() } else { result }
    }

    /// Applies the built-in at `base` as the language's operator, or gives `None` if that does what Scheme's does.
    pub fn operate_in_other_language(
        &mut self,
        call: &'p Expr,
        base: usize,
        env: Id,
    ) -> Step<Option<Value>> {
        let Value::Builtin(builtin) = self.state.values[base] else { return Ok(None) };
        let operator = call.as_named_call().map(|(name, _)| name);
        let is_called_by_name = operator.is_some_and(|name| {
            self.state.runtime.builtins.lookup(name) == Some(Value::Builtin(builtin))
                && self.state.scopes.declared(env, name).is_none()
        });
        let (language, operands) = (self.rules.choices.operators(), &self.state.values[base + 1..]);
        let mut operation =
            Operation { language, runtime: &mut self.state.runtime, builtin, operands };
        if is_called_by_name && let Some(position) = call.compared_with_empty_list(builtin.name()) {
            (operation.builtin, operation.operands) =
                (usual("null?"), &operands[position..=position]);
        }
        let Some(result) = placed(call, env, operation.result(is_called_by_name))? else {
            return Ok(None);
        };
        let event = Event::Builtin(builtin, &self.state.values[base + 1..], result);
        self.tracer.emit_event(call.span, event, &StateView(&self.state, env));
        self.state.values.truncate(base);
        Ok(Some(result))
    }

    /// Leaves as many arguments from `first` on as the procedure takes.
    pub fn fit_arguments(&mut self, lambda: &Lambda, first: usize) {
        let wanted = first + lambda.required();
        if !lambda.variadic || self.state.values.len() < wanted {
            self.state.values.resize(wanted, Value::Undefined);
            while self.state.unevaluated.pop_if(|(position, _)| *position >= wanted).is_some() {}
        }
    }

    /// Gives each of a body's new variables the argument of the parameter that it hides. Only the body
    /// could reach that parameter, so this is as good as making the two one variable.
    pub fn start_from_parameters(&mut self, body: Id, parameters: Id) {
        let scopes = &mut self.state.scopes;
        for position in 0..scopes.arena[body].variables.len() {
            let Variable { name, awaits_its_value, .. } = scopes.arena[body].variables[position];
            if awaits_its_value && let Some(hidden) = scopes.position(parameters, name) {
                let content = scopes.arena[parameters].variables[hidden].content;
                scopes.arena[body].variables[position] = Variable::new(name, content);
            }
        }
    }

    /// Whether this call begins another round of a `do` loop, in the frame `env` of the round before.
    #[inline(always)]
    pub fn repeats_with_shared_variables(&self, call: &Expr, lambda: &Lambda, env: Id) -> bool {
        BELIEFS
            && self.rules.choices.loop_variables() == LoopVariables::Shared
            && call.origin == Origin::NextRound
            && self.state.scopes.arena[env].variables.iter().map(|it| &it.name).eq(&lambda.params)
    }

    pub fn assign_loop_variables(&mut self, lambda: &Lambda, first: usize, frame: Id) -> Id {
        for (&name, &value) in lambda.params.iter().zip(&self.state.values[first..]) {
            self.state.scopes.put(frame, name, LocationContent::Value(value));
        }
        frame
    }

    /// A `set!` has found no variable.
    #[cold]
    pub fn assign_unbound(
        &mut self,
        target: &'p Binding,
        value: Value,
        env: Id,
    ) -> Step<Control<'p>> {
        if self.rules.early_assignment() != EarlyAssignment::Defines {
            return stop(target.span, env, Problem::Unbound(target.name));
        }
        self.state.scopes.put(Id::FIRST, target.name, LocationContent::Value(value));
        self.state.runtime.builtins.retire(target.name);
        self.emit_event(target.span, env, Event::Assign(target.name, value));
        Ok(Control::Deliver(Value::Void))
    }
}
