//! The reference machine's rules for recursive bindings and definitions.

use evaldiff_runtime::control::Destination;
use evaldiff_runtime::trace::{Event, Tracer};
use evaldiff_runtime::{Id, Problem, Value};
use evaldiff_syntax::{Binding, Expr, Form, LetBlock, LetrecKind};

use super::LocationContent::{self, ByNeed, Unfilled, Unpatched};
use super::{Continuation, Control, Machine, ScopeKind, StateView, Step, Variable, stop};
use crate::choices::{
    Definitions, EarlyUse, InnerDefine, LetrecAssign, LetrecBlocks, LetrecInits, LetrecOrder,
    ParameterDefine, TopDefine,
};

/// What one definition does, at either level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DefinitionRule {
    /// Evaluate, then bind in a new scope.
    NewScope(ScopeKind),
    /// Fill this position of the scope, which is already open.
    Fill(u32),
    /// Evaluate, then add or replace the name in the current scope.
    InPlace,
}

/// Where a `letrec` has got to, and how it runs its right-hand sides.
#[derive(Clone, Copy)]
pub(super) struct LetrecProgress<'p> {
    pub block: &'p LetBlock,
    assign: LetrecAssign,
    order: LetrecOrder,
    /// How many right-hand sides have run.
    done: u32,
    /// The position of the one that is running.
    pub running: u32,
}

impl LetrecProgress<'_> {
    /// How many right-hand sides have filled their names, and how many others have left values that wait to.
    pub fn filled_and_waiting(self) -> (usize, usize) {
        let done = self.done as usize;
        if self.assign == LetrecAssign::InOrder { (done, 0) } else { (0, done) }
    }
}

/// Where a body has got to.
#[derive(Clone, Copy)]
pub(super) struct BodyProgress<'p> {
    pub forms: &'p [Form],
    /// How many definitions have run, and how many the body has.
    pub defined: u32,
    definitions: u32,
}

impl BodyProgress<'_> {
    /// Moves past the first form.
    pub fn advance(&mut self) {
        self.defined += u32::from(self.forms[0].definition().is_some());
        self.forms = &self.forms[1..];
    }
}

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    /// Makes a scope in which the names exist and are not yet filled.
    fn open(
        &mut self,
        env: Id,
        level: ScopeKind,
        bindings: impl Iterator<Item = &'p Binding> + Clone,
    ) -> Id {
        let scope = self.push_unfilled(env, level, self.rules.early_use(), bindings.clone());
        self.announce(scope, bindings);
        scope
    }

    fn push_unfilled(
        &mut self,
        env: Id,
        level: ScopeKind,
        early_use: EarlyUse,
        bindings: impl Iterator<Item = &'p Binding> + Clone,
    ) -> Id {
        let scope = self.state.scopes.push(env, level, bindings.clone().count());
        for Binding { name, init, .. } in bindings {
            let content = match early_use {
                EarlyUse::Error | EarlyUse::Unroll => Unfilled,
                EarlyUse::Placeholder => LocationContent::Value(Value::Undefined),
                EarlyUse::Lazy => ByNeed(init, scope),
            };
            let unrolls_to = (early_use == EarlyUse::Unroll).then_some(init);
            let variable = Variable {
                unrolls_to,
                is_recursive_lambda: init.as_lambda().is_some(),
                awaits_its_value: early_use != EarlyUse::Lazy,
                ..Variable::new(*name, content)
            };
            self.state.scopes.ever_bound |= name.bit();
            self.state.scopes.arena[scope].variables.push(variable);
        }
        scope
    }

    pub fn announce(&mut self, scope: Id, mut bindings: impl Iterator<Item = &'p Binding> + Clone) {
        self.tracer.declare(bindings.clone(), &StateView(&self.state, scope));
        if let Some(first) = bindings.next() {
            self.emit_event(first.span, scope, Event::Open);
        }
    }

    /// The environment of code that runs when the first `filled` names of `scope` are filled.
    ///
    /// Unrolling imitates substitution. Within a right-hand side, a name that is unfilled when that code
    /// starts stands for its own right-hand side for good, even in a closure that is called much later.
    fn seen_from(&mut self, scope: Id, filled: usize) -> Id {
        let is_partial = filled < self.state.scopes.arena[scope].variables.len();
        if is_partial && self.rules.early_use() == EarlyUse::Unroll && !self.has_one_environment() {
            self.state.scopes.push_stage(scope, filled)
        } else {
            scope
        }
    }

    fn fill(&mut self, scope: Id, position: usize, binding: &'p Binding, value: Value) {
        if self.believes() {
            self.bind_own_name(binding, value);
            if self.is_flat(binding.name) {
                self.write(scope, binding.name, LocationContent::Value(value));
                return self.emit_event(binding.span, scope, Event::Define(binding.name));
            }
        }
        let variable =
            self.state.scopes.at(self.state.scopes.past_gaps(scope, position, binding.name));
        variable.content = LocationContent::Value(match variable.content {
            Unpatched(block) => self.state.runtime.patch(block, value),
            _ => value,
        });
        variable.is_recursive_lambda = binding.is_lambda();
        variable.awaits_its_value = false;
        self.emit_event(binding.span, scope, Event::Define(binding.name));
    }

    pub fn letrec(
        &mut self,
        expr: &'p Expr,
        kind: LetrecKind,
        block: &'p LetBlock,
        env: Id,
    ) -> Step<Control<'p>> {
        let (mut order, mut blocks) = (LetrecOrder::Written, LetrecBlocks::Later);
        // Making a closure runs no code, so among lambdas alone none of these rules can show.
        if let Some(other) = block.bindings.iter().find(|it| !it.is_lambda()) {
            if self.rules.letrec_inits() == LetrecInits::Lambdas {
                return stop(expr.span, env, Problem::NonLambdaInit(other.name));
            }
            order = self.rules.letrec_order();
            blocks = self.rules.letrec_blocks();
        }
        if self.believes() && block.bindings.iter().any(|it| self.is_flat(it.name)) {
            for binding in &block.bindings {
                self.state.scopes.put(Id::FIRST, binding.name, Unfilled);
            }
            self.announce(env, block.bindings.iter());
            let (assign, order) = (LetrecAssign::InOrder, LetrecOrder::Written);
            return Ok(
                self.letrec_init(LetrecProgress { block, assign, order, done: 0, running: 0 }, env)
            );
        }
        let scope = if (order, blocks) == (LetrecOrder::Written, LetrecBlocks::Later) {
            self.open(env, ScopeKind::Local, block.bindings.iter())
        } else {
            self.open_as_planned(block, order, blocks, env)
        };
        if blocks == LetrecBlocks::Later && self.rules.early_use() == EarlyUse::Lazy {
            for binding in &block.bindings {
                self.emit_event(binding.init.span, scope, Event::Delay(binding.name));
            }
            return Ok(self.body(&block.body, scope));
        }
        let has_a_choice = kind == LetrecKind::Plain && block.bindings.len() > 1;
        let assign = if has_a_choice { self.rules.letrec_assign() } else { LetrecAssign::InOrder };
        Ok(self.letrec_init(LetrecProgress { block, assign, order, done: 0, running: 0 }, scope))
    }

    /// Like `open`, with the names in the order in which their right-hand sides run, and perhaps with blocks.
    #[cold]
    fn open_as_planned(
        &mut self,
        block: &'p LetBlock,
        order: LetrecOrder,
        blocks: LetrecBlocks,
        env: Id,
    ) -> Id {
        let positions: Vec<usize> =
            (0..block.bindings.len()).map(|nth| self.nth_to_run(block, order, nth)).collect();
        let is_patched = blocks == LetrecBlocks::Patched;
        // A name that gets no block holds a placeholder, which a checked program can only drop.
        let early_use = if is_patched { EarlyUse::Placeholder } else { self.rules.early_use() };
        let bindings = positions.iter().map(|&position| &block.bindings[position]);
        let scope = self.push_unfilled(env, ScopeKind::Local, early_use, bindings);
        let plan = self.state.runtime.plan(&block.bindings);
        for (nth, &position) in positions.iter().enumerate() {
            if is_patched && let Some(allocation) = plan.allocations[position] {
                let empty = self.state.runtime.allocate(allocation, scope);
                self.state.scopes.arena[scope].variables[nth].content = Unpatched(empty);
            }
        }
        self.announce(scope, block.bindings.iter());
        scope
    }

    /// The position of the binding whose right-hand side is the `nth` to run.
    #[inline]
    fn nth_to_run(&mut self, block: &'p LetBlock, order: LetrecOrder, nth: usize) -> usize {
        match order {
            LetrecOrder::Written => nth,
            LetrecOrder::BlocksLast => self.state.runtime.plan(&block.bindings).order[nth],
        }
    }

    fn letrec_init(&mut self, progress: LetrecProgress<'p>, scope: Id) -> Control<'p> {
        let (block, done) = (progress.block, progress.done as usize);
        if done == block.bindings.len() {
            return self.body(&block.body, scope);
        }
        let running = self.nth_to_run(block, progress.order, done);
        self.state.stack.push((
            Continuation::LetrecInit(LetrecProgress { running: running as u32, ..progress }),
            scope,
        ));
        Control::Evaluate(
            &block.bindings[running].init,
            self.seen_from(scope, progress.filled_and_waiting().0),
        )
    }

    /// Goes on with a `letrec`, whose latest right-hand side has left its value on `values`.
    pub fn letrec_init_returned(&mut self, progress: LetrecProgress<'p>, scope: Id) -> Control<'p> {
        let (block, done) = (progress.block, progress.done as usize);
        if progress.assign == LetrecAssign::InOrder || done + 1 == block.bindings.len() {
            let first = if progress.assign == LetrecAssign::InOrder { done } else { 0 };
            let base = self.state.values.len() - (done + 1 - first);
            for nth in first..=done {
                let binding = &block.bindings[self.nth_to_run(block, progress.order, nth)];
                self.fill(scope, nth, binding, self.state.values[base + nth - first]);
            }
            self.state.values.truncate(base);
        }
        self.letrec_init(LetrecProgress { done: progress.done + 1, ..progress }, scope)
    }

    #[inline(always)]
    pub fn body(&mut self, forms: &'p [Form], env: Id) -> Control<'p> {
        match forms {
            [Form::Expr(only)] => Control::Evaluate(only, env),
            _ => self.body_of_several(forms, env, false),
        }
    }

    /// The body of a procedure or a `let`, whose variables are those of `env`.
    #[inline(always)]
    pub fn body_under_parameters(&mut self, forms: &'p [Form], env: Id) -> Control<'p> {
        match forms {
            [Form::Expr(only)] => Control::Evaluate(only, env),
            _ => self.body_of_several(forms, env, true),
        }
    }

    fn body_of_several(&mut self, forms: &'p [Form], env: Id, has_parameters: bool) -> Control<'p> {
        let definitions = forms.iter().filter_map(Form::definition);
        let progress =
            BodyProgress { forms, defined: 0, definitions: definitions.clone().count() as u32 };
        if !self.is_hoisted(progress) {
            return self.next_form(progress, env);
        }
        let choices = self.rules.choices;
        let scope =
            self.push_unfilled(env, ScopeKind::Local, self.rules.early_use(), definitions.clone());
        if BELIEFS && has_parameters && choices.parameter_define() == ParameterDefine::Assigns {
            self.start_from_parameters(scope, env);
        }
        self.announce(scope, definitions);
        // A right-hand side that is not evaluated now has no value to hold back.
        let fills_together = choices.inner_define() == InnerDefine::Letrec
            && self.rules.early_use() != EarlyUse::Lazy
            && matches!(choices.definitions(), Definitions::Value | Definitions::Copy);
        if fills_together {
            self.leading_definition(forms, 0, scope)
        } else {
            self.next_form(progress, scope)
        }
    }

    /// Goes on with the definitions that begin a body, and at the first expression, fills all their names.
    pub fn leading_definition(&mut self, forms: &'p [Form], done: usize, scope: Id) -> Control<'p> {
        if let Form::Define(binding) = &forms[done] {
            self.state.stack.push((Continuation::LeadingDefinition(forms, done as u32), scope));
            return Control::Evaluate(&binding.init, self.seen_from(scope, 0));
        }
        let base = self.state.values.len() - done;
        for (position, binding) in forms[..done].iter().filter_map(Form::definition).enumerate() {
            self.fill(scope, position, binding, self.state.values[base + position]);
        }
        self.state.values.truncate(base);
        let definitions = forms.iter().filter_map(Form::definition).count() as u32;
        let progress = BodyProgress { forms: &forms[done..], defined: done as u32, definitions };
        self.next_form(progress, scope)
    }

    /// Whether definitions are still to come, and have their places already.
    pub fn is_hoisted(&self, progress: BodyProgress<'p>) -> bool {
        progress.defined < progress.definitions && self.rules.inner_define().hoists()
    }

    pub fn next_form(&mut self, mut progress: BodyProgress<'p>, mut env: Id) -> Control<'p> {
        use InnerDefine::{Frame, Hoisted, LambdaRec, Letrec, Plain, Rec};
        while let Form::Define(binding) = &progress.forms[0] {
            let (how, mut scope) = match self.rules.inner_define() {
                Hoisted | Letrec => (DefinitionRule::Fill(progress.defined), env),
                Frame => (DefinitionRule::InPlace, env),
                Rec => self.recursively(binding, env, ScopeKind::Local),
                LambdaRec if binding.is_lambda() => {
                    self.recursively(binding, env, ScopeKind::Local)
                }
                LambdaRec | Plain => (DefinitionRule::NewScope(ScopeKind::Local), env),
            };
            if self.believes()
                && let Some(later) = self.define_unevaluated(binding, how, scope)
            {
                scope = later;
            } else if let Some(inner) = self.init_env(binding, how, scope) {
                self.state.stack.push((Continuation::Body(progress, Some(how)), scope));
                return Control::Evaluate(&binding.init, inner);
            }
            progress.advance();
            env = scope;
        }
        if progress.forms.len() > 1 {
            self.state.stack.push((Continuation::Body(progress, None), env));
        }
        if self.is_hoisted(progress) {
            env = self.seen_from(env, progress.defined as usize);
        }
        Control::Evaluate(progress.forms[0].expr(), env)
    }

    /// Gives the environment in which the right-hand side runs, if it runs now, and the frame that awaits its value, if one does.
    pub fn begin_top_level_define(&mut self, binding: &'p Binding) -> Option<(Id, Option<Id>)> {
        use TopDefine::{Global, Hoisted, LambdaRec, Plain, Rec};
        let env = self.state.top;
        let (how, scope) = match self.rules.top_define() {
            Global | Hoisted => (DefinitionRule::InPlace, env),
            Rec => self.recursively(binding, env, ScopeKind::Top),
            LambdaRec if binding.is_lambda() => self.recursively(binding, env, ScopeKind::Top),
            LambdaRec | Plain => (DefinitionRule::NewScope(ScopeKind::Top), env),
        };
        self.state.top = scope;
        if self.believes()
            && let Some(later) = self.define_unevaluated(binding, how, scope)
        {
            self.state.top = later;
        } else if !(how == DefinitionRule::InPlace && self.delays_global(binding))
            && let Some(inner) = self.init_env(binding, how, scope)
        {
            return Some((inner, matches!(how, DefinitionRule::Fill(_)).then_some(scope)));
        }
        self.redefine_built_in(binding.name);
        None
    }

    pub fn end_top_level_define(&mut self, binding: &'p Binding, value: Value) -> Step<()> {
        let (Destination { form, frame }, top) = (self.state.saved.destination, self.state.top);
        if form != self.state.runtime.form {
            self.check_redefinition(binding)?;
        }
        match frame {
            Some(own) => _ = self.define(binding, DefinitionRule::Fill(0), own, value)?,
            None => {
                let is_in_place = self.rules.top_define().has_one_frame();
                let how = if is_in_place {
                    DefinitionRule::InPlace
                } else {
                    DefinitionRule::NewScope(ScopeKind::Top)
                };
                self.state.top = self.define(binding, how, top, value)?;
            }
        }
        self.redefine_built_in(binding.name);
        Ok(())
    }

    /// A one-binding `letrec` around the later forms.
    fn recursively(
        &mut self,
        binding: &'p Binding,
        env: Id,
        level: ScopeKind,
    ) -> (DefinitionRule, Id) {
        (DefinitionRule::Fill(0), self.open(env, level, std::iter::once(binding)))
    }

    /// Where a definition's right-hand side runs now, or `None` if it waits until the name is read.
    fn init_env(&mut self, binding: &Binding, how: DefinitionRule, scope: Id) -> Option<Id> {
        match how {
            DefinitionRule::Fill(_) if self.rules.early_use() == EarlyUse::Lazy => {
                self.emit_event(binding.init.span, scope, Event::Delay(binding.name));
                None
            }
            DefinitionRule::Fill(position) => Some(self.seen_from(scope, position as usize)),
            DefinitionRule::NewScope(_) | DefinitionRule::InPlace => Some(scope),
        }
    }

    /// Gives the name its value, and returns the environment of the later forms.
    pub fn define(
        &mut self,
        binding: &'p Binding,
        how: DefinitionRule,
        scope: Id,
        mut value: Value,
    ) -> Step<Id> {
        if self.believes() {
            value = self.believed_definition(binding, value, scope)?;
        }
        let later = match how {
            DefinitionRule::Fill(position) => {
                self.fill(scope, position as usize, binding, value);
                return Ok(scope);
            }
            DefinitionRule::NewScope(level) => self.state.scopes.push(scope, level, 1),
            DefinitionRule::InPlace => scope,
        };
        if self.believes() {
            self.bind_own_name(binding, value);
        }
        self.write(later, binding.name, LocationContent::Value(value));
        self.emit_event(binding.span, later, Event::Define(binding.name));
        Ok(later)
    }
}
