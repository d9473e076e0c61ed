//! Beliefs about definitions, `let` and `set!`.

use evaldiff_runtime::trace::{BeliefAct, Event, ValueReceiver};
use evaldiff_runtime::{Id, Problem, Value};
use evaldiff_syntax::{Binding, Expr, Kind, Symbol};

use crate::choices::{Arguments, BindingRule, Definitions};
use crate::reference::MachineTracer;
use crate::reference::binding::DefinitionRule;
use crate::reference::machine::{Machine, Step, stop};
use crate::reference::scopes::{FoundVariable, Level, Location, LocationContent};

/// An expansion's own names are no part of what a student sees, so no belief is about them.
fn is_written(name: Symbol) -> bool {
    name.unreserved().is_none()
}

impl<'p, T: MachineTracer> Machine<'_, 'p, T> {
    #[inline(always)]
    pub(in crate::reference) fn has_one_environment(&self) -> bool {
        T::MAY_BELIEVE && self.rules.choices.binding() == BindingRule::Flat
    }

    #[inline(always)]
    pub(in crate::reference) fn delays(&self) -> bool {
        T::MAY_BELIEVE && self.rules.choices.definitions() == Definitions::Delay
    }

    /// Whether a binding of this name goes into the global frame, wherever it stands.
    pub(in crate::reference) fn is_flat(&self, name: Symbol) -> bool {
        self.has_one_environment() && is_written(name)
    }

    /// Adds the name to the scope, or replaces it there.
    pub(in crate::reference) fn write(
        &mut self,
        scope: Id,
        name: Symbol,
        content: LocationContent<'p>,
    ) {
        let scope = if self.is_flat(name) { Id::FIRST } else { scope };
        let location = self.state.scopes.put(scope, name, content);
        if let LocationContent::Value(value) = content {
            self.state.spread_to_elements(location, value);
        }
    }

    /// Binds the names to the top of `values`, in the global frame.
    pub(in crate::reference) fn bind_globally(&mut self, names: Vec<Symbol>) {
        let base = self.state.values.len() - names.len();
        let mut contents: Vec<LocationContent<'p>> =
            self.state.values[base..].iter().map(|&value| LocationContent::Value(value)).collect();
        while let Some((position, content)) = self.state.unevaluated.pop_if(|it| it.0 >= base) {
            contents[position - base] = content;
        }
        for (name, content) in names.into_iter().zip(contents) {
            self.write(Id::FIRST, name, content);
        }
    }

    /// Makes a definition without evaluating its right side, if a belief says so, and gives the later forms' environment.
    #[inline(always)]
    pub(in crate::reference) fn define_unevaluated(
        &mut self,
        binding: &'p Binding,
        how: DefinitionRule,
        scope: Id,
    ) -> Option<Id> {
        if self.believes() { self.define_as_believed(binding, how, scope) } else { None }
    }

    fn define_as_believed(
        &mut self,
        binding: &'p Binding,
        how: DefinitionRule,
        scope: Id,
    ) -> Option<Id> {
        if self.shadows_under(BindingRule::Outer, binding, scope)
            && self.reach.covers(&binding.init)
        {
            self.emit_event(binding.init.span, scope, Event::Act(BeliefAct::Ignore(binding.name)));
            return Some(scope);
        }
        // The definition is refused once its right side has run.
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

    /// What a definition binds, given the value of its right side.
    pub(in crate::reference) fn believed_definition(
        &mut self,
        binding: &'p Binding,
        value: Value,
        env: Id,
    ) -> Step<Value> {
        if self.shadows_under(BindingRule::Unique, binding, env) {
            return stop(binding.span, env, Problem::Shadows(binding.name));
        }
        self.believed_value(binding, value, env)
    }

    fn in_place_of_a_value(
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
                Some(LocationContent::ByNeed(init, env))
            }
            Definitions::Alias => {
                let (other, location, value) = self.variable_with_a_value(init, env)?;
                self.emit_event(init.span, env, Event::Read(other, value));
                self.emit_event(
                    init.span,
                    env,
                    Event::Act(BeliefAct::Alias(other, ValueReceiver::Defined(*name))),
                );
                Some(LocationContent::Alias(location))
            }
            _ => None,
        }
    }

    /// If the expression is a variable that holds a value: its name, its location and that value.
    pub(super) fn variable_with_a_value(
        &mut self,
        expr: &'p Expr,
        env: Id,
    ) -> Option<(Symbol, Location, Value)> {
        let name = expr.as_var().filter(|&name| is_written(name))?;
        match self.find(expr, name, env).filter(FoundVariable::is_filled)? {
            FoundVariable { location, content: LocationContent::Value(value), .. }
                if self.admit_procedure(expr, value, env).is_ok() =>
            {
                Some((name, location, value))
            }
            _ => None,
        }
    }

    /// What an init of a `let`, or an operand of a closure, is bound as, if not as its value.
    pub(in crate::reference) fn believed_part(
        &mut self,
        whole: &'p Expr,
        position: usize,
        part: &'p Expr,
        env: Id,
    ) -> Option<LocationContent<'p>> {
        if let Kind::Let(block) = &whole.kind {
            return self.in_place_of_a_value(&block.bindings[position], env);
        }
        let is_shared =
            self.rules.choices.arguments() == Arguments::Reference && part.as_var().is_some();
        if !self.delays() || is_shared || !is_worth_delaying(part) || !self.reach.covers(part) {
            return None;
        }
        let content = LocationContent::ByNeed(part, env);
        if T::ACTIVE {
            self.emit_passing(whole, position, part, content, env);
        }
        Some(content)
    }

    fn believed_value(&mut self, binding: &'p Binding, value: Value, env: Id) -> Step<Value> {
        if self.rules.choices.definitions() == Definitions::Copy && is_written(binding.name) {
            return self.copy(&binding.init, value, ValueReceiver::Defined(binding.name), env);
        }
        Ok(value)
    }

    /// Copies the values of a `let`, which are the top of `values`, if that is the belief.
    pub(in crate::reference) fn copy_inits(
        &mut self,
        bindings: &'p [Binding],
        env: Id,
    ) -> Step<()> {
        let base = self.state.values.len() - bindings.len();
        for (position, binding) in (base..).zip(bindings) {
            self.state.values[position] =
                self.believed_value(binding, self.state.values[position], env)?;
        }
        Ok(())
    }

    /// Comes before a `set!` looks for its variable, and may first make one.
    pub(in crate::reference) fn prepare_assignment(
        &mut self,
        set: &'p Expr,
        target: &'p Binding,
        value: Value,
        env: Id,
    ) {
        let (name, frame) = (target.name, self.state.scopes.written_scope(env));
        let found = self.find(set, name, env);
        let is_built_in = found.is_none() && self.state.runtime.builtins.lookup(name).is_some();
        if self.rules.choices.binding() == BindingRule::Assigning
            && self.state.scopes.position(frame, name).is_none()
            && !is_built_in
        {
            self.state.scopes.add_or_replace(frame, name, value);
            self.emit_event(target.span, env, Event::Act(BeliefAct::Add(name)));
        } else if found.is_some_and(|it| it.level == Level::Copies) {
            self.emit_event(set.span, env, Event::Act(BeliefAct::ChangeCopy(name)));
        }
    }
}

/// To delay a literal or a lambda would change nothing.
fn is_worth_delaying(expr: &Expr) -> bool {
    !matches!(expr.kind, Kind::Literal(_) | Kind::Lambda(_))
}
