//! Telling the causes apart when `top-define` decides: which name resolves differently, and why.

use evaldiff_models::Limits;
use evaldiff_syntax::{Expr, Program, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::choices::{Choices, Scoping, TopDefine};
use crate::{Cause, reference};

/// A program's top-level names.
pub(crate) struct TopLevel<'p> {
    program: &'p Program,
    /// The numbers of the forms that define each name, in order.
    definitions: FxHashMap<Symbol, SmallVec<[usize; 2]>>,
    /// For each mention of such a name, the number of the form that holds it.
    mentions: FxHashMap<*const Expr, usize>,
}

impl<'p> TopLevel<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut definitions: FxHashMap<Symbol, SmallVec<[usize; 2]>> = FxHashMap::default();
        for (number, form) in program.forms.iter().enumerate() {
            if let Some(binding) = form.definition() {
                definitions.entry(binding.name).or_default().push(number);
            }
        }
        let mut mentions = FxHashMap::default();
        for (number, form) in program.forms.iter().enumerate() {
            let top_level_names = form
                .expr()
                .nodes()
                .filter(|node| node.mention().is_some_and(|name| definitions.contains_key(&name)));
            mentions.extend(top_level_names.map(|node| (std::ptr::from_ref(node), number)));
        }
        TopLevel { program, definitions, mentions }
    }

    /// Runs the program under `choices`, up to the first name that `other` would resolve otherwise,
    /// and gives the cause that this name stands for.
    pub fn first_difference(
        &self,
        choices: Choices,
        other: TopDefine,
        limits: Limits,
    ) -> Option<Cause> {
        let mut difference = None;
        reference::watch_top_level(self.program, choices, limits, &mut |mention, running| {
            let (Some(name), Some(&form)) =
                (mention.mention(), self.mentions.get(&std::ptr::from_ref(mention)))
            else {
                return false;
            };
            let seen_from = if choices.scope() == Scoping::Dynamic { running } else { form };
            let resolved = [choices.top_define(), other]
                .map(|setting| self.resolve(setting, name, seen_from, running));
            if resolved[0] != resolved[1] {
                difference = Some(self.classify(name, form, resolved));
            }
            difference.is_some()
        });
        difference
    }

    /// The definition that `name` means in form number `form`, while form number `running` runs.
    fn resolve(
        &self,
        setting: TopDefine,
        name: Symbol,
        form: usize,
        running: usize,
    ) -> Option<usize> {
        let visible = match setting {
            TopDefine::Global => running,
            TopDefine::Plain => form,
            TopDefine::Rec => form + 1,
            TopDefine::LambdaRec => {
                form + usize::from(self.program.forms[form].expr().as_lambda().is_some())
            }
        };
        let definitions = &self.definitions[&name];
        definitions[..definitions.partition_point(|&number| number < visible)].last().copied()
    }

    fn classify(&self, name: Symbol, form: usize, resolved: [Option<usize>; 2]) -> Cause {
        let own_name = self.program.forms[form].definition().map(|binding| binding.name);
        let definitions = &self.definitions[&name];
        let (before, after) = (
            definitions.iter().any(|&number| number < form),
            definitions.iter().any(|&number| number > form),
        );
        match (before, after) {
            _ if own_name == Some(name) => Cause::SelfReference,
            (true, true) => Cause::Redefinition,
            (false, true)
                if own_name
                    .is_some_and(|own| self.leads_to(own, resolved.into_iter().flatten())) =>
            {
                Cause::MutualRecursion
            }
            (false, true) => Cause::ForwardDefinition,
            (_, false) => Cause::TopLevelBinding,
        }
    }

    /// Whether the free top-level names of right sides lead from the forms in `start` to `goal`.
    pub fn leads_to(&self, goal: Symbol, start: impl Iterator<Item = usize>) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(start), FxHashSet::default());
        while let Some(number) = pending.pop() {
            for name in self.program.forms[number]
                .expr()
                .free_names()
                .into_iter()
                .filter(|&name| seen.insert(name))
            {
                if name == goal {
                    return true;
                }
                pending.extend(self.definitions.get(&name).into_iter().flatten());
            }
        }
        false
    }
}
