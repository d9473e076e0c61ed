//! Telling the causes apart when `top-define` decides: which name resolves differently, and why.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use evaldiff_runtime::Limits;
use evaldiff_syntax::{Expr, Program, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::Cause;
use crate::choices::{Choices, Scoping, TopDefine};
use crate::reference::{self, FreeMentionListener};

/// A program's top-level names.
pub struct TopLevelNames<'p> {
    program: &'p Program,
    /// The numbers of the forms that define each name, in order.
    definitions: FxHashMap<Symbol, SmallVec<[usize; 2]>>,
    /// For each mention of such a name, the number of the form that holds it. A hunt seldom asks.
    forms: OnceCell<FxHashMap<*const Expr, usize>>,
}

/// A mention, in form number `form`, for which two settings find different definitions.
#[derive(Clone, Copy)]
struct DisputedMention {
    name: Symbol,
    form: usize,
    resolved: [Option<usize>; 2],
}

impl<'p> TopLevelNames<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut definitions: FxHashMap<Symbol, SmallVec<[usize; 2]>> =
            FxHashMap::with_capacity_and_hasher(program.forms.len(), Default::default());
        for (number, form) in program.forms.iter().enumerate() {
            if let Some(binding) = form.definition() {
                definitions.entry(binding.name).or_default().push(number);
            }
        }
        TopLevelNames { program, definitions, forms: OnceCell::new() }
    }

    fn form_of(&self, mention: &Expr) -> Option<usize> {
        let is_top_level =
            |node: &&Expr| node.mention().is_some_and(|name| self.definitions.contains_key(&name));
        let forms = self.forms.get_or_init(|| {
            let mut forms = FxHashMap::default();
            for (number, form) in self.program.forms.iter().enumerate() {
                let mentions = form.expr().nodes().filter(is_top_level);
                forms.extend(mentions.map(|node| (std::ptr::from_ref(node), number)));
            }
            forms
        });
        forms.get(&std::ptr::from_ref(mention)).copied()
    }

    /// Runs the program under `choices`, up to the first name that `other` would resolve otherwise,
    /// and gives the cause that this name stands for.
    pub fn first_difference(
        &self,
        choices: Choices,
        other: TopDefine,
        limits: Limits,
    ) -> Option<Cause> {
        let in_effect = choices.in_effect();
        let dispute = |mention: &Expr, running: usize| {
            let (name, form) = (mention.mention()?, self.form_of(mention)?);
            let seen_from = if in_effect.scope() == Scoping::Dynamic { running } else { form };
            let resolve = |rule| self.resolve(rule, name, seen_from, running);
            let resolved = [in_effect.top_define(), other].map(resolve);
            (resolved[0] != resolved[1]).then_some(DisputedMention { name, form, resolved })
        };
        let mut first = None;
        let on_mention = &mut |mention: &Expr, running: usize| {
            first = first.or_else(|| dispute(mention, running));
            if first.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let names = self.definitions.keys().fold(0, |bits, name| bits | name.bit());
        let listener = FreeMentionListener { names, on_mention };
        reference::run_with_listener(self.program, choices, limits, Some(listener));
        first.map(|disputed| self.classify(disputed))
    }

    /// The definition that `name` means in form number `form`, while form number `running` runs.
    fn resolve(&self, rule: TopDefine, name: Symbol, form: usize, running: usize) -> Option<usize> {
        let is_lambda = || self.program.forms[form].expr().as_lambda().is_some();
        let visible = match rule {
            TopDefine::Global | TopDefine::Hoisted => running,
            TopDefine::Plain => form,
            TopDefine::Rec => form + 1,
            TopDefine::LambdaRec => form + usize::from(is_lambda()),
        };
        let definitions = &self.definitions[&name];
        let latest = definitions[..definitions.partition_point(|&number| number < visible)].last();
        latest.or(definitions.first().filter(|_| rule == TopDefine::Hoisted)).copied()
    }

    fn classify(&self, DisputedMention { name, form, resolved }: DisputedMention) -> Cause {
        let own_name = self.program.forms[form].definition().map(|binding| binding.name);
        let definitions = &self.definitions[&name];
        let is_defined_before = definitions.iter().any(|&number| number < form);
        let is_defined_after = definitions.iter().any(|&number| number > form);
        let leads_back = |own| self.leads_to(own, resolved.into_iter().flatten());
        match (is_defined_before, is_defined_after) {
            _ if own_name == Some(name) => Cause::SelfReference,
            (true, true) => Cause::Redefinition,
            (false, true) if own_name.is_some_and(leads_back) => Cause::MutualRecursion,
            (false, true) => Cause::ForwardDefinition,
            (_, false) => Cause::TopLevelBinding,
        }
    }

    /// Whether the free top-level names of right-hand sides lead from the forms in `start` to `goal`.
    pub fn leads_to(&self, goal: Symbol, start: impl Iterator<Item = usize>) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(start), FxHashSet::default());
        while let Some(number) = pending.pop() {
            let names = self.program.forms[number].expr().free_names();
            for name in names.into_iter().filter(|&name| seen.insert(name)) {
                if name == goal {
                    return true;
                }
                pending.extend(self.definitions.get(&name).into_iter().flatten());
            }
        }
        false
    }
}
