//! What an interpreter would need for the models that fit it to be told apart.

use evaldiff_oracle::Model;
use evaldiff_prose::grouped;
use itertools::Itertools;

use super::identify::PROBES;
use crate::CourseSyntax;
use crate::judge::{ExpectedAnswer, Predictions, TestRules};
use crate::language::{Parts, static_needs};

pub struct TieBreakingFeatures {
    pub needs: Parts,
    /// The models, by the answer that they would give. No earlier distinction separates them.
    pub groups: Vec<Vec<Model>>,
}

/// Those that need the least come first. They are in Scheme's words, which any notation could gain.
pub fn distinctions(models: Vec<Model>, rules: &TestRules) -> Vec<TieBreakingFeatures> {
    let scheme = CourseSyntax::default();
    let unasked = PROBES.iter().filter_map(|(_, text)| {
        let program = rules.probe(text);
        let needs = static_needs(&program)?.without(rules.usable);
        (!needs.is_empty() && !needs.meets(rules.broken)).then_some((needs, program))
    });
    let unasked = unasked.sorted_by_key(|(needs, _)| needs.count());
    let (mut tied, mut found) = (vec![models], Vec::new());
    for (needs, programs) in grouped(unasked) {
        let mut all = programs.iter().filter_map(|it| Predictions::of(it, &scheme)).collect_vec();
        let mut answers = |model: Model| -> Vec<Option<String>> {
            let said =
                |it: &ExpectedAnswer| if it.is_value() { it.to_string() } else { String::new() };
            all.iter_mut().map(|it| it.under(model.choices()).expected.as_ref().map(said)).collect()
        };
        for together in std::mem::take(&mut tied) {
            let groups = grouped(together.into_iter().map(|it| (answers(it), it)));
            let groups: Vec<Vec<Model>> = groups.into_iter().map(|(_, group)| group).collect();
            tied.extend(groups.clone());
            found.extend((groups.len() > 1).then_some(TieBreakingFeatures { needs, groups }));
        }
    }
    found
}
