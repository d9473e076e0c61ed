//! The reference machine's rules for reading a variable.

use evaldiff_runtime::trace::{Event, Tracer};
use evaldiff_runtime::{Closure, Id, Problem, Value};
use evaldiff_syntax::{Expr, Symbol};

use super::LocationContent::{self, Alias, ByName, ByNeed, Unfilled, Unpatched};
use super::{Continuation, Control, FoundVariable, Location, Machine, ScopeKind, Step, stop};
use crate::choices::ClosureIdentity;

/// What a variable stands for.
pub(super) enum Denotation<'p> {
    Value(Value),
    /// An expression to evaluate in an environment.
    Computed(Location, &'p Expr, Id),
}

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    #[inline(always)]
    pub fn find(&mut self, mention: &'p Expr, name: Symbol, env: Id) -> Option<FoundVariable<'p>> {
        let is_builtin = self.state.runtime.builtins.unshadowed(name).is_some();
        let found = if is_builtin { None } else { self.state.scopes.find(env, name) };

        if name.bit() & self.watched_names != 0
            && found.as_ref().is_none_or(|found| found.level == ScopeKind::Top)
        {
            self.notify_listener(mention);
            if self.keeping_built_ins.contains(&std::ptr::from_ref(mention)) {
                return None;
            }
        }
        found
    }

    #[inline(never)]
    fn notify_listener(&mut self, mention: &'p Expr) {
        let runtime = &mut self.state.runtime;
        if self.on_mention.as_mut().is_some_and(|notify| notify(mention, runtime.form).is_break()) {
            runtime.give_up();
        }
    }

    #[inline(always)]
    pub fn look_up(&mut self, expr: &'p Expr, name: Symbol, env: Id) -> Step<Denotation<'p>> {
        let Some(found) = self.find(expr, name, env) else {
            let Some(builtin) = self.state.runtime.builtins.lookup(name) else {
                return stop(expr.span, env, Problem::Unbound(name));
            };
            if self.believes() {
                self.check_procedure_use(expr, builtin, env)?;
            }
            if T::ACTIVE && self.state.runtime.builtins.unshadowed(name).is_none() {
                self.state.kept_built_in = Some(name);
                self.emit_event(expr.span, env, Event::Read(name, builtin));
                self.state.kept_built_in = None;
            }
            return Ok(Denotation::Value(builtin));
        };
        let FoundVariable { location, content, is_recursive_lambda, unrolling, .. } = found;
        let mut value = match (unrolling, content) {
            (Some((init, init_env)), _)
            | (None, ByName(init, init_env) | ByNeed(init, init_env)) => {
                return Ok(Denotation::Computed(location, init, init_env));
            }
            (None, Unfilled | Alias(_)) => {
                return stop(expr.span, env, Problem::Uninitialized(name));
            }
            (None, LocationContent::Value(value) | Unpatched(value)) => value,
        };
        if self.believes() {
            self.check_procedure_use(expr, value, env)?;
        }
        // A copy of a block that is not yet patched would stay empty for ever.
        if let LocationContent::Value(Value::Closure(handle)) = content
            && is_recursive_lambda
            && self.rules.choices.closure_identity() == ClosureIdentity::Rebuilt
        {
            let Closure { source, lambda, record } = self.state.runtime.heap.closure(handle);
            value = self.state.runtime.heap.new_closure(source, lambda, record);
        }
        self.emit_event(expr.span, env, Event::Read(name, value));
        Ok(Denotation::Value(value))
    }

    /// Begins to evaluate the expression that the variable at `read` stands for.
    pub fn compute(
        &mut self,
        read: &'p Expr,
        env: Id,
        location: Location,
        init: &'p Expr,
        init_env: Id,
    ) -> Step<Control<'p>> {
        let variable = self.state.scopes.at(location);
        let name = read.as_var().unwrap_or(variable.name);
        if std::mem::replace(&mut variable.is_being_computed, true) {
            return stop(read.span, env, Problem::Loops(name));
        }
        self.state.stack.push((Continuation::Computed(read, location), env));
        self.step(read, env, init_env)?;
        self.emit_event(read.span, env, Event::Unroll(name));
        Ok(Control::Evaluate(init, init_env))
    }
}
