//! Beliefs about what a procedure sees, what it is passed, and where it may go.

use std::rc::Rc;

use evaldiff_runtime::trace::{BeliefAct, InternalEvent, Tracer, ValueReceiver};
use evaldiff_runtime::{Closure, ITEM_WORK, Id, Problem, Value};
use evaldiff_syntax::{Binding, Expr, Form, Keyword, Kind, Lambda, Origin, Program, Symbol};
use rustc_hash::FxHashSet;

use crate::choices::{Calls, Procedures};
use crate::reference::LocationContent::{self, ByName};
use crate::reference::{Machine, ScopeKind, Step, stop};

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    pub fn believed_closure(&mut self, expr: &'p Expr, lambda: &'p Lambda, env: Id) -> Step<Value> {
        let copied = self.names_seen_under(Procedures::Snapshot, expr);
        let home = copied.map_or(env, |names| self.copy_variables(expr, &names, env));
        let closure = self.state.runtime.heap.new_closure(expr, lambda, home);
        self.check_procedure_use(expr, closure, env).map(|()| closure)
    }

    fn copy_variables(&mut self, lambda: &'p Expr, names: &[Symbol], env: Id) -> Id {
        let copies = self.state.scopes.push(env, ScopeKind::Copies, names.len());
        self.state.scopes.detach(copies);
        for &name in names {
            if let Some(found) = self.state.scopes.find(env, name) {
                let unrolled = found.unrolling.map(|(init, env)| ByName(init, env));
                self.state.scopes.put(copies, name, unrolled.unwrap_or(found.content));
            }
        }
        self.state.runtime.count_work(ITEM_WORK * (names.len() as u64).pow(2));
        self.emit_internal(env, InternalEvent::Copies(copies));
        if !self.state.scopes.arena[copies].variables.is_empty() {
            self.emit_act(lambda.span, env, BeliefAct::Capture(copies));
        }
        copies
    }

    /// A procedure that has copied its variables still knows its own name, or nobody could believe in recursion.
    pub fn bind_own_name(&mut self, binding: &'p Binding, value: Value) {
        if let (Kind::Lambda(_), Value::Closure(handle)) = (&binding.init.kind, value)
            && let Some(names) = self.names_seen_under(Procedures::Snapshot, &binding.init)
            && names.contains(&binding.name)
        {
            let copies = self.state.runtime.heap.closure(handle).record;
            self.state.scopes.put(copies, binding.name, LocationContent::Value(value));
            self.emit_internal(copies, InternalEvent::NamesItself(binding));
        }
    }

    /// Cuts a call's new frame off from the frames around the procedure, if that is the belief.
    pub fn isolate(&mut self, lambda: &'p Expr, frame: Id) {
        if self.names_seen_under(Procedures::Isolated, lambda).is_some() {
            self.state.scopes.detach(frame);
        }
    }

    /// The lambda's free names, if the model has this belief and the text shows the lambda as a procedure.
    fn names_seen_under(&mut self, belief: Procedures, lambda: &'p Expr) -> Option<Rc<[Symbol]>> {
        if self.rules.choices.procedures() != belief || lambda.origin == Origin::DelayedPart {
            return None;
        }
        if let Some(known) = self.state.beliefs_mut().free_names.get(&std::ptr::from_ref(lambda)) {
            return known.clone();
        }
        let mut names = lambda.free_names();
        // A `do` loop calls itself by a name that an expansion made up.
        let builtins = &self.state.runtime.builtins;
        let is_loop =
            names.iter().any(|&it| it.unreserved().is_some() && builtins.lookup(it).is_none());
        // Code that comes before an inner definition may then mean an outer variable of that name.
        if !self.rules.inner_define().hoists() {
            let bodies = lambda.nodes().flat_map(Expr::body);
            names.extend(bodies.filter_map(Form::definition).map(|it| it.name));
        }
        self.state.runtime.count_work(ITEM_WORK * lambda.nodes().count() as u64);
        let mut seen = FxHashSet::default();
        names.retain(|&name| seen.insert(name));
        let names = (!is_loop).then(|| Rc::from(names));
        self.state.beliefs_mut().free_names.insert(lambda, names.clone());
        names
    }

    /// Copies the arguments, which are on `values` after the operator at `base`, if that is the belief.
    pub fn copy_arguments(
        &mut self,
        call: &'p Expr,
        closure: Closure<'p>,
        base: usize,
        env: Id,
    ) -> Step<()> {
        if self.rules.choices.calls() != Calls::Copy || closure.source.origin == Origin::DelayedPart
        {
            return Ok(());
        }
        let count = self.state.values.len() - base;
        let params = &closure.lambda.params;
        let receivers = params.iter().chain(params.last().into_iter().cycle());
        for (position, &name) in (1..count).zip(receivers) {
            let source = super::part_or_call(call, position, count);
            let value = self.state.values[base + position];
            self.state.values[base + position] =
                self.copy(source, value, ValueReceiver::Parameter(name), env)?;
        }
        Ok(())
    }

    /// Stops the run if `expr` gives a procedure where a value is wanted, and procedures are no values.
    pub fn check_procedure_use(&mut self, expr: &'p Expr, value: Value, env: Id) -> Step<()> {
        if !value.is_procedure() || self.rules.choices.procedures() != Procedures::CallOnly {
            return Ok(());
        }
        let program = self.state.runtime.program();
        let callable =
            self.state.beliefs_mut().callable.get_or_insert_with(|| callable_in(program));
        if callable.contains(&std::ptr::from_ref(expr)) {
            return Ok(());
        }
        stop(expr.span, env, Problem::ProcedureAsValue)
    }
}

/// The operators, the lambdas that a binding names, and those that the text does not show.
fn callable_in(program: &Program) -> FxHashSet<*const Expr> {
    let mut bindings: Vec<&Binding> = program.definitions().collect();
    let mut callable: Vec<&Expr> = Vec::new();
    for node in program.nodes() {
        bindings.extend(node.body().iter().filter_map(Form::definition));
        match &node.kind {
            Kind::Let(block) | Kind::Letrec(_, block) => bindings.extend(&block.bindings),
            Kind::Call(parts) if node.is_from(Keyword::Delay) => callable.extend(parts),
            Kind::Call(parts) => callable.push(&parts[0]),
            Kind::Lambda(_) if node.origin == Origin::DelayedPart => callable.push(node),
            _ => {}
        }
    }
    callable.extend(bindings.iter().filter(|it| it.is_lambda()).map(|it| &it.init));
    callable.into_iter().map(std::ptr::from_ref).collect()
}
