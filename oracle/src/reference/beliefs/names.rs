//! Beliefs about definitions, `let` and `set!`.

use evaldiff_runtime::trace::{BeliefAct, Event, Tracer, ValueReceiver};
use evaldiff_runtime::{Id, Problem, Value};
use evaldiff_syntax::{Binding, Expr, Kind, Symbol};

use crate::choices::{BindingRule, Definitions};
use crate::reference::LocationContent::{self, Alias, ByNeed};
use crate::reference::binding::DefinitionRule;
use crate::reference::{FoundVariable, Location, Machine, ScopeKind, Step, stop};

/// An expansion's own names are no part of what a student sees, so no belief is about them.
fn is_written(name: Symbol) -> bool {
    name.unreserved().is_none()
}

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    #[inline(always)]
    pub fn has_one_environment(&self) -> bool {
        BELIEFS && self.rules.choices.binding() == BindingRule::Flat
    }

    #[inline(always)]
    pub fn delays(&self) -> bool {
        BELIEFS && self.rules.choices.definitions() == Definitions::Delay
    }

    /// Whether a binding of this name goes into the global frame, wherever it stands.
    pub fn is_flat(&self, name: Symbol) -> bool {
        self.has_one_environment() && is_written(name)
    }

    /// Adds the name to the scope, or replaces it there.
    pub fn write(&mut self, scope: Id, name: Symbol, content: LocationContent<'p>) {
        let scope = if self.is_flat(name) { Id::FIRST } else { scope };
        let location = self.state.scopes.put(scope, name, content);
        if let LocationContent::Value(value) = content {
            self.state.spread_to_elements(location, value);
        }
    }

    /// Binds the names to the top of `values`, in the global frame.
    pub fn bind_globally(&mut self, names: Vec<Symbol>) {
        let base = self.state.values.len() - names.len();
        let values = self.state.values[base..].iter().copied();
        let mut contents: Vec<_> = values.map(LocationContent::Value).collect();
        while let Some((position, content)) = self.state.unevaluated.pop_if(|it| it.0 >= base) {
            contents[position - base] = content;
        }
        for (name, content) in names.into_iter().zip(contents) {
            self.write(Id::FIRST, name, content);
        }
    }

    /// Makes a definition without evaluating its right-hand side, if a belief says so, and gives the later forms' environment.
    pub fn define_unevaluated(
        &mut self,
        binding: &'p Binding,
        how: DefinitionRule,
        scope: Id,
    ) -> Option<Id> {
        if self.shadows_under(BindingRule::Outer, binding, scope)
            && self.reach.covers(&binding.init)
        {
            self.emit_act(binding.init.span, scope, BeliefAct::Ignore(binding.name));
            return Some(scope);
        }
        // The definition is refused once its right-hand side has run.
        if self.shadows_under(BindingRule::Unique, binding, scope) {
            return None;
        }
        let content = self.in_place_of_a_value(binding, scope)?;
        let later = match how {
            DefinitionRule::NewScope(level) => self.state.scopes.push(scope, level, 1),
            DefinitionRule::Fill(_) | DefinitionRule::InPlace => scope,
        };
        self.write(later, binding.name, content);
        self.emit_event(binding.span, later, Event::Define(binding.name));
        Some(later)
    }

    /// Whether the model has this belief, and a variable of the definition's name has a value here.
    fn shadows_under(&mut self, belief: BindingRule, binding: &Binding, env: Id) -> bool {
        self.rules.choices.binding() == belief
            && is_written(binding.name)
            && self.state.scopes.find(env, binding.name).is_some_and(|it| it.is_filled())
    }

    /// What a definition binds, given the value of its right-hand side.
    pub fn believed_definition(&mut self, binding: &Binding, value: Value, env: Id) -> Step<Value> {
        if self.shadows_under(BindingRule::Unique, binding, env) {
            return stop(binding.span, env, Problem::Shadows(binding.name));
        }
        self.believed_value(binding, value, env)
    }

    /// What a belief binds the name to without evaluating its right-hand side, if anything.
    pub fn in_place_of_a_value(
        &mut self,
        binding: &'p Binding,
        env: Id,
    ) -> Option<LocationContent<'p>> {
        let Binding { name, init, .. } = binding;
        if !is_written(*name) || !self.reach.covers(init) {
            return None;
        }
        match self.rules.choices.definitions() {
            Definitions::Delay if is_worth_delaying(init) => {
                self.emit_event(init.span, env, Event::Delay(*name));
                Some(ByNeed(init, env))
            }
            Definitions::Alias => {
                let (other, location, value) = self.peek_variable(init, env)?;
                self.emit_event(init.span, env, Event::Read(other, value));
                let receiver = ValueReceiver::Defined(*name);
                self.emit_act(init.span, env, BeliefAct::Alias(other, receiver));
                Some(Alias(location))
            }
            _ => None,
        }
    }

    /// If the expression is a variable that holds a value: its name, its location and that value.
    pub fn peek_variable(&mut self, expr: &'p Expr, env: Id) -> Option<(Symbol, Location, Value)> {
        let name = expr.as_var().filter(|&name| is_written(name))?;
        let found = self.find(expr, name, env).filter(FoundVariable::is_filled)?;
        let LocationContent::Value(value) = found.content else { return None };
        self.check_procedure_use(expr, value, env).ok()?;
        Some((name, found.location, value))
    }

    /// Whether the belief that delays definitions also delays this operand of a closure.
    pub fn believes_delayed(&self, operand: &Expr) -> bool {
        self.delays() && is_worth_delaying(operand) && self.reach.covers(operand)
    }

    fn believed_value(&mut self, binding: &Binding, value: Value, env: Id) -> Step<Value> {
        if self.rules.choices.definitions() == Definitions::Copy && is_written(binding.name) {
            return self.copy(&binding.init, value, ValueReceiver::Defined(binding.name), env);
        }
        Ok(value)
    }

    /// Copies the values of a `let`, which are the top of `values`, if that is the belief.
    pub fn copy_inits(&mut self, bindings: &'p [Binding], env: Id) -> Step<()> {
        let base = self.state.values.len() - bindings.len();
        for (position, binding) in (base..).zip(bindings) {
            self.state.values[position] =
                self.believed_value(binding, self.state.values[position], env)?;
        }
        Ok(())
    }

    /// Comes before a `set!` looks for its variable, and may first make one.
    pub fn prepare_assignment(&mut self, set: &'p Expr, target: &Binding, value: Value, env: Id) {
        let (name, frame) = (target.name, self.state.scopes.written_scope(env));
        let found = self.find(set, name, env);
        let is_built_in = found.is_none() && self.state.runtime.builtins.lookup(name).is_some();
        if self.rules.choices.binding() == BindingRule::Assigning
            && self.state.scopes.position(frame, name).is_none()
            && !is_built_in
        {
            self.state.scopes.put(frame, name, LocationContent::Value(value));
            self.emit_act(target.span, env, BeliefAct::Add(name));
        } else if found.is_some_and(|it| it.level == ScopeKind::Copies) {
            self.emit_act(set.span, env, BeliefAct::ChangeCopy(name));
        }
    }
}

/// To delay a literal or a lambda would change nothing.
fn is_worth_delaying(expr: &Expr) -> bool {
    !matches!(expr.kind, Kind::Literal(_) | Kind::Lambda(_))
}
