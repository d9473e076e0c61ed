//! The reference machine's rules for recursive bindings and definitions.

use evaldiff_runtime::trace::Event;
use evaldiff_runtime::{Id, Problem, Value};
use evaldiff_syntax::{Binding, Block, Expr, Form, LetrecKind};

use super::MachineTracer;
use super::machine::{Control, Machine, Step, stop};
use super::scopes::{Level, Location, LocationContent, Variable};
use super::state::{Continuation, StateView};
use crate::choices::{
    Definitions, EarlyUse, InnerDefine, LetrecAssign, LetrecBlocks, LetrecInits, LetrecOrder,
    TopDefine,
};

/// What one definition does, at either level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DefinitionRule {
    /// Evaluate, then bind in a new scope.
    NewScope(Level),
    /// Fill this position of the scope, which is already open.
    Fill(u32),
    /// Evaluate, then add or replace the name in the current scope.
    InPlace,
}

/// How one `letrec` runs its right sides.
#[derive(Clone, Copy)]
pub(super) struct LetrecSchedule {
    assign: LetrecAssign,
    order: LetrecOrder,
}

/// Where a body has got to.
#[derive(Clone, Copy)]
pub(super) struct BodyProgress<'p> {
    pub forms: &'p [Form],
    /// How many definitions have run, and how many the body has.
    pub defined: u32,
    definitions: u32,
}

impl<'p, T: MachineTracer> Machine<'_, 'p, T> {
    fn early_use(&self) -> EarlyUse {
        self.rules.early_use()
    }

    /// Makes a scope in which the names exist and are not yet filled.
    fn open(
        &mut self,
        env: Id,
        level: Level,
        bindings: impl Iterator<Item = &'p Binding> + Clone,
    ) -> Id {
        let scope = self.unfilled(env, level, self.early_use(), bindings.clone());
        self.announce(scope, bindings);
        scope
    }

    fn unfilled(
        &mut self,
        env: Id,
        level: Level,
        early_use: EarlyUse,
        bindings: impl Iterator<Item = &'p Binding> + Clone,
    ) -> Id {
        let scope = self.state.scopes.push(env, level, bindings.clone().count());
        for Binding { name, init, .. } in bindings {
            let content = match early_use {
                EarlyUse::Error | EarlyUse::Unroll => LocationContent::Unfilled,
                EarlyUse::Placeholder => LocationContent::Value(Value::Undefined),
                EarlyUse::Lazy => LocationContent::ByNeed(init, scope),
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

    pub(super) fn announce(
        &mut self,
        scope: Id,
        mut bindings: impl Iterator<Item = &'p Binding> + Clone,
    ) {
        self.tracer.declare(bindings.clone(), &StateView(&self.state, scope));
        if let Some(first) = bindings.next() {
            self.emit_event(first.span, scope, Event::Open);
        }
    }

    /// The environment of code that runs when the first `filled` names of `scope` are filled.
    fn seen_from(&mut self, scope: Id, filled: usize) -> Id {
        let is_partial = filled < self.state.scopes.arena[scope].variables.len();
        if is_partial && self.early_use() == EarlyUse::Unroll && !self.has_one_environment() {
            self.state.scopes.push_stage(scope, filled)
        } else {
            scope
        }
    }

    fn fill(&mut self, scope: Id, position: usize, binding: &'p Binding, value: Value) {
        if self.believes() {
            self.show_procedure_to_itself(binding, value);
            if self.is_flat(binding.name) {
                self.write(scope, binding.name, LocationContent::Value(value));
                return self.emit_event(binding.span, scope, Event::Define(binding.name));
            }
        }
        let variable = self.state.scopes.at(Location { scope, position: position as u32 });
        variable.content = LocationContent::Value(match variable.content {
            LocationContent::Unpatched(block) => self.state.runtime.patch(block, value),
            _ => value,
        });
        variable.is_recursive_lambda = binding.init.as_lambda().is_some();
        variable.awaits_its_value = false;
        self.emit_event(binding.span, scope, Event::Define(binding.name));
    }

    pub(super) fn letrec(
        &mut self,
        expr: &'p Expr,
        kind: LetrecKind,
        block: &'p Block,
        env: Id,
    ) -> Step<Control<'p>> {
        let (mut order, mut blocks) = (LetrecOrder::Written, LetrecBlocks::Later);
        // Making a closure runs no code, so among lambdas alone none of these rules can show.
        if let Some(other) = block.bindings.iter().find(|it| it.init.as_lambda().is_none()) {
            if self.rules.letrec_inits() == LetrecInits::Lambdas {
                return stop(expr.span, env, Problem::NonLambdaInit(other.name));
            }
            order = self.rules.letrec_order();
            blocks = self.rules.letrec_blocks();
        }
        if self.believes() && block.bindings.iter().any(|it| self.is_flat(it.name)) {
            for binding in &block.bindings {
                self.state.scopes.put(Id::FIRST, binding.name, LocationContent::Unfilled);
            }
            self.announce(env, block.bindings.iter());
            let schedule =
                LetrecSchedule { assign: LetrecAssign::InOrder, order: LetrecOrder::Written };
            return Ok(self.letrec_init(block, schedule, 0, env));
        }
        let scope = if (order, blocks) == (LetrecOrder::Written, LetrecBlocks::Later) {
            self.open(env, Level::Local, block.bindings.iter())
        } else {
            self.open_as_planned(block, order, blocks, env)
        };
        if blocks == LetrecBlocks::Later && self.early_use() == EarlyUse::Lazy {
            for binding in &block.bindings {
                self.emit_event(binding.init.span, scope, Event::Delay(binding.name));
            }
            return Ok(self.body(&block.body, scope));
        }
        let has_a_choice = kind == LetrecKind::Plain && block.bindings.len() > 1;
        let assign = if has_a_choice { self.rules.letrec_assign() } else { LetrecAssign::InOrder };
        Ok(self.letrec_init(block, LetrecSchedule { assign, order }, 0, scope))
    }

    /// Like `open`, with the names in the order in which their right sides run, and perhaps with blocks.
    #[cold]
    fn open_as_planned(
        &mut self,
        block: &'p Block,
        order: LetrecOrder,
        blocks: LetrecBlocks,
        env: Id,
    ) -> Id {
        let positions: Vec<usize> =
            (0..block.bindings.len()).map(|nth| self.nth_to_run(block, order, nth)).collect();
        // A name that gets no block holds a placeholder, which a checked program can only drop.
        let early_use =
            if blocks == LetrecBlocks::Patched { EarlyUse::Placeholder } else { self.early_use() };
        let bindings = positions.iter().map(|&position| &block.bindings[position]);
        let scope = self.unfilled(env, Level::Local, early_use, bindings);
        let plan = self.state.runtime.plan(&block.bindings);
        for (nth, &position) in positions.iter().enumerate() {
            if let (LetrecBlocks::Patched, Some(allocation)) = (blocks, plan.allocations[position])
            {
                let content =
                    LocationContent::Unpatched(self.state.runtime.allocate(allocation, scope));
                self.state.scopes.arena[scope].variables[nth].content = content;
            }
        }
        self.announce(scope, block.bindings.iter());
        scope
    }

    /// The position of the binding whose right side has this turn.
    #[inline]
    fn nth_to_run(&mut self, block: &'p Block, order: LetrecOrder, nth: usize) -> usize {
        match order {
            LetrecOrder::Written => nth,
            LetrecOrder::BlocksLast => self.state.runtime.plan(&block.bindings).order[nth],
        }
    }

    fn letrec_init(
        &mut self,
        block: &'p Block,
        schedule: LetrecSchedule,
        done: usize,
        scope: Id,
    ) -> Control<'p> {
        if done == block.bindings.len() {
            return self.body(&block.body, scope);
        }
        let binding = &block.bindings[self.nth_to_run(block, schedule.order, done)];
        self.state.stack.push((Continuation::LetrecInit(block, schedule, done as u32), scope));
        let filled = if schedule.assign == LetrecAssign::InOrder { done } else { 0 };
        Control::Evaluate(&binding.init, self.seen_from(scope, filled))
    }

    pub(super) fn letrec_init_returned(
        &mut self,
        block: &'p Block,
        schedule: LetrecSchedule,
        done: usize,
        scope: Id,
        value: Value,
    ) -> Control<'p> {
        self.state.values.push(value);
        if schedule.assign == LetrecAssign::InOrder || done + 1 == block.bindings.len() {
            let first = if schedule.assign == LetrecAssign::InOrder { done } else { 0 };
            let base = self.state.values.len() - (done + 1 - first);
            for nth in first..=done {
                let binding = &block.bindings[self.nth_to_run(block, schedule.order, nth)];
                self.fill(scope, nth, binding, self.state.values[base + nth - first]);
            }
            self.state.values.truncate(base);
        }
        self.letrec_init(block, schedule, done + 1, scope)
    }

    #[inline(always)]
    pub(super) fn body(&mut self, forms: &'p [Form], env: Id) -> Control<'p> {
        match forms {
            [Form::Expr(only)] => Control::Evaluate(only, env),
            _ => self.body_of_several(forms, env),
        }
    }

    fn body_of_several(&mut self, forms: &'p [Form], env: Id) -> Control<'p> {
        let definitions = forms.iter().filter_map(Form::definition);
        let progress =
            BodyProgress { forms, defined: 0, definitions: definitions.clone().count() as u32 };
        if !self.is_hoisted(progress) {
            return self.next_form(progress, env);
        }
        let scope = self.open(env, Level::Local, definitions);
        let choices = self.rules.choices;
        // A right side that is not evaluated now has no value to hold back.
        let fills_together = choices.inner_define() == InnerDefine::Letrec
            && self.early_use() != EarlyUse::Lazy
            && matches!(choices.definitions(), Definitions::Value | Definitions::Copy);
        if fills_together {
            self.leading_definition(forms, 0, scope)
        } else {
            self.next_form(progress, scope)
        }
    }

    /// Goes on with the definitions that begin a body, and at the first expression, fills all their names.
    pub(super) fn leading_definition(
        &mut self,
        forms: &'p [Form],
        done: usize,
        scope: Id,
    ) -> Control<'p> {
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
        self.next_form(
            BodyProgress { forms: &forms[done..], defined: done as u32, definitions },
            scope,
        )
    }

    /// Whether definitions are still to come, and have their places already.
    fn is_hoisted(&self, progress: BodyProgress<'p>) -> bool {
        progress.defined < progress.definitions && self.rules.inner_define().hoists()
    }

    fn next_form(&mut self, mut progress: BodyProgress<'p>, mut env: Id) -> Control<'p> {
        while let Form::Define(binding) = &progress.forms[0] {
            let (how, mut scope) = match self.rules.inner_define() {
                InnerDefine::Hoisted | InnerDefine::Letrec => {
                    (DefinitionRule::Fill(progress.defined), env)
                }
                InnerDefine::Frame => (DefinitionRule::InPlace, env),
                InnerDefine::Rec => self.recursively(binding, env, Level::Local),
                InnerDefine::LambdaRec if binding.init.as_lambda().is_some() => {
                    self.recursively(binding, env, Level::Local)
                }
                InnerDefine::LambdaRec | InnerDefine::Plain => {
                    (DefinitionRule::NewScope(Level::Local), env)
                }
            };
            if let Some(later) = self.define_unevaluated(binding, how, scope) {
                scope = later;
            } else if let Some(inner) = self.right_side_env(binding, how, scope) {
                self.state.stack.push((Continuation::Body(progress, Some(how)), scope));
                return Control::Evaluate(&binding.init, inner);
            }
            (progress, env) = (
                BodyProgress {
                    forms: &progress.forms[1..],
                    defined: progress.defined + 1,
                    ..progress
                },
                scope,
            );
        }
        if progress.forms.len() > 1 {
            self.state.stack.push((Continuation::Body(progress, None), env));
        }
        let inner = if self.is_hoisted(progress) {
            self.seen_from(env, progress.defined as usize)
        } else {
            env
        };
        Control::Evaluate(progress.forms[0].expr(), inner)
    }

    pub(super) fn form_returned(
        &mut self,
        progress: BodyProgress<'p>,
        how: Option<DefinitionRule>,
        env: Id,
        value: Value,
    ) -> Control<'p> {
        let definition = progress.forms[0].definition().zip(how);
        let later = definition.map_or(env, |(binding, how)| self.define(binding, how, env, value));
        self.next_form(
            BodyProgress {
                forms: &progress.forms[1..],
                defined: progress.defined + u32::from(how.is_some()),
                ..progress
            },
            later,
        )
    }

    pub(super) fn top_level_define(&mut self, binding: &'p Binding) -> Step<()> {
        let env = self.state.top;
        let (how, scope) = match self.rules.top_define() {
            TopDefine::Global | TopDefine::Hoisted => (DefinitionRule::InPlace, env),
            TopDefine::Rec => self.recursively(binding, env, Level::Top),
            TopDefine::LambdaRec if binding.init.as_lambda().is_some() => {
                self.recursively(binding, env, Level::Top)
            }
            TopDefine::LambdaRec | TopDefine::Plain => (DefinitionRule::NewScope(Level::Top), env),
        };
        self.state.top = scope;
        if let Some(later) = self.define_unevaluated(binding, how, scope) {
            self.state.top = later;
        } else if !(how == DefinitionRule::InPlace && self.delays_global(binding))
            && let Some(inner) = self.right_side_env(binding, how, scope)
        {
            let mut value = self.value_of(&binding.init, inner)?;
            if self.believes() {
                value = self.believed_definition(binding, value, scope)?;
            }
            self.state.top = self.define(binding, how, scope, value);
        }
        self.redefine_built_in(binding.name);
        Ok(())
    }

    /// A one-binding `letrec` around the later forms.
    fn recursively(&mut self, binding: &'p Binding, env: Id, level: Level) -> (DefinitionRule, Id) {
        (DefinitionRule::Fill(0), self.open(env, level, std::iter::once(binding)))
    }

    /// Where a definition's right side runs now, or `None` if it waits until the name is read.
    fn right_side_env(&mut self, binding: &Binding, how: DefinitionRule, scope: Id) -> Option<Id> {
        match how {
            DefinitionRule::Fill(_) if self.early_use() == EarlyUse::Lazy => {
                self.emit_event(binding.init.span, scope, Event::Delay(binding.name));
                None
            }
            DefinitionRule::Fill(position) => Some(self.seen_from(scope, position as usize)),
            DefinitionRule::NewScope(_) | DefinitionRule::InPlace => Some(scope),
        }
    }

    /// Gives the name its value, and returns the environment of the later forms.
    fn define(&mut self, binding: &'p Binding, how: DefinitionRule, scope: Id, value: Value) -> Id {
        let later = match how {
            DefinitionRule::Fill(position) => {
                self.fill(scope, position as usize, binding, value);
                return scope;
            }
            DefinitionRule::NewScope(level) => self.state.scopes.push(scope, level, 1),
            DefinitionRule::InPlace => scope,
        };
        if self.believes() {
            self.show_procedure_to_itself(binding, value);
            self.write(later, binding.name, LocationContent::Value(value));
        } else {
            self.state.scopes.add_or_replace(later, binding.name, value);
        }
        self.emit_event(binding.span, later, Event::Define(binding.name));
        later
    }
}
