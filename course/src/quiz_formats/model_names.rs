//! What a quiz calls its models. A name such as `scheme+binding=unique` means nothing to a student.

use evaldiff_explain::wording::Passage;
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, prose};
use itertools::Itertools;

pub(super) struct ModelNames {
    /// The quiz's models that have no name of their own.
    variants: Vec<Model>,
}

/// The named model from which this one is composed, if it is composed.
fn base_of(model: Model) -> Option<String> {
    model.to_string().split_once('+').map(|(base, _)| base.to_owned())
}

impl ModelNames {
    pub fn among(models: impl IntoIterator<Item = Model>) -> ModelNames {
        let variants = models.into_iter().filter(|&it| base_of(it).is_some()).unique().collect();
        ModelNames { variants }
    }

    pub fn has_variant(&self, models: &[Model]) -> bool {
        models.iter().any(|it| self.variants.contains(it))
    }

    pub fn of(&self, model: Model) -> String {
        let Some(base) = base_of(model) else { return model.to_string() };
        let siblings = self.variants.iter().filter(|&&it| base_of(it).as_ref() == Some(&base));
        match siblings.clone().position(|&it| it == model) {
            Some(at) if siblings.count() > 1 => format!("variant {} of {base}", at + 1),
            _ => format!("a variant of {base}"),
        }
    }

    pub fn listed(&self, models: &[Model]) -> String {
        models.iter().map(|&it| self.of(it)).join(", ")
    }

    /// `the model …`, with how it works.
    pub fn introduced(model: Model) -> Prose {
        match base_of(model) {
            Some(_) => prose!("a model that is {}", model.summary()),
            None => prose!("the model `{model}` ({})", model.summary()),
        }
    }

    /// A sentence on each variant.
    pub fn legend(&self) -> impl Iterator<Item = Prose> {
        self.variants
            .iter()
            .map(|&it| prose!("In this key, {} is a model {}.", self.of(it), it.summary()))
    }

    /// A passage about this pair. Its closing spells out their names, so beside a variant it is dropped.
    pub fn in_passage(&self, mut passage: Passage, pair: [Model; 2]) -> Passage {
        for (subject, _) in &mut passage.sides {
            if let Some(model) = pair.into_iter().find(|it| it.to_string() == *subject) {
                *subject = self.of(model);
            }
        }
        if self.has_variant(&pair) {
            passage.closing = Prose::default();
        }
        passage
    }
}
