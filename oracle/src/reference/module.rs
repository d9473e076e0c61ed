//! The reference machine's rules for a file as a whole: what is checked before it runs, a top level that is
//! one `letrec*`, and what becomes of a built-in whose name the top level defines.

use evaldiff_runtime::trace::{Event, Tracer};
use evaldiff_runtime::{Id, Problem, Value};
use evaldiff_syntax::{Binding, CompileError, Expr, Form, Symbol};
use rustc_hash::FxHashSet;

use super::LocationContent::{self, ByName, ByNeed, Unfilled};
use super::{Machine, Step, stop};
use crate::choices::{BuiltIns, CompileCheck, EarlyUse, TopDefine};

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    /// All that happens before the first form.
    pub fn begin_module(&mut self) -> Step<()> {
        let refusal = match self.rules.choices.compile_check() {
            CompileCheck::None | CompileCheck::Ocaml => None,
            CompileCheck::R5rs | CompileCheck::Racket => self.refusal_of_racket(),
            CompileCheck::JavaScript => self.program.redeclaration(),
        };
        if let Some(CompileError { objection, place }) = refusal {
            return stop(place, Id::FIRST, Problem::NotCompiled(objection));
        }
        if self.program.definitions().next().is_some()
            && self.rules.top_define() == TopDefine::Hoisted
        {
            self.hoist();
        }
        Ok(())
    }

    #[cold]
    fn refusal_of_racket(&self) -> Option<CompileError> {
        let builtins = &self.state.runtime.builtins;
        let needs_both_arms = self.rules.choices.compile_check() == CompileCheck::Racket;
        let error = self.program.compile_error(|name| builtins.lookup(name).is_some());
        error.or_else(|| needs_both_arms.then(|| self.program.one_armed_if())?)
    }

    /// Gives each top-level name its place in the global frame. A second definition will assign to it.
    #[cold]
    fn hoist(&mut self) {
        let mut seen = FxHashSet::default();
        let firsts: Vec<&'p Binding> =
            self.program.definitions().filter(|it| seen.insert(it.name)).collect();
        let early_use = self.rules.early_use();
        for Binding { name, init, .. } in &firsts {
            let content = match early_use {
                EarlyUse::Error => Unfilled,
                EarlyUse::Placeholder => LocationContent::Value(Value::Undefined),
                EarlyUse::Unroll => ByName(init, Id::FIRST),
                EarlyUse::Lazy => ByNeed(init, Id::FIRST),
            };
            let location = self.state.scopes.put(Id::FIRST, *name, content);
            self.state.scopes.at(location).awaits_its_value = early_use != EarlyUse::Lazy;
        }
        self.hoisted.extend(firsts.iter().copied().map(std::ptr::from_ref));
        self.announce(Id::FIRST, firsts.into_iter());
    }

    /// Makes a definition in the global frame without evaluating its right-hand side, if the rules say so.
    pub fn delays_global(&mut self, binding: &'p Binding) -> bool {
        let is_hoisted = self.rules.choices.top_define() == TopDefine::Hoisted;
        let delays = (is_hoisted || self.program.language.dialect().is_lazy())
            && self.rules.early_use() == EarlyUse::Lazy;
        if !delays {
            return false;
        }
        // Earlier code may have needed the value already.
        if !self.hoisted.contains(&std::ptr::from_ref(binding)) {
            self.state.scopes.put(Id::FIRST, binding.name, ByNeed(&binding.init, Id::FIRST));
        }
        self.emit_event(binding.span, Id::FIRST, Event::Define(binding.name));
        self.emit_event(binding.init.span, Id::FIRST, Event::Delay(binding.name));
        true
    }

    /// A top-level definition of `name` has run.
    #[inline]
    pub fn redefine_built_in(&mut self, name: Symbol) {
        if self.state.runtime.builtins.lookup(name).is_none() {
            return;
        }
        match self.rules.built_ins() {
            BuiltIns::Replaced => self.state.runtime.builtins.retire(name),
            BuiltIns::Kept => self.keep_for_earlier_forms(name),
        }
    }

    /// Frames of their own already hide a definition from earlier forms. The global frame does not.
    #[cold]
    fn keep_for_earlier_forms(&mut self, name: Symbol) {
        if self.rules.choices.top_define() != TopDefine::Global {
            return;
        }
        let defines_it = |form: &Form| form.definition().is_some_and(|it| it.name == name);
        for form in self.program.forms.iter().take_while(|form| !defines_it(form)) {
            self.state.runtime.count_work(form.expr().size() as u64);
            form.expr().for_each_free_mention(|mention| {
                if mention.as_var() == Some(name) {
                    self.keeping_built_ins.insert(std::ptr::from_ref::<Expr>(mention));
                }
            });
        }
        self.watched_names |= name.bit();
    }
}
