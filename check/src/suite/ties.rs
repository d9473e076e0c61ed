//! What an interpreter would need for the models that fit it to be told apart.

use evaldiff_oracle::Model;

use super::identify::PROBES;
use crate::language::{Parts, static_needs};
use crate::notation::CourseSyntax;
use crate::standard::{Expected, Predictions, TestRules};

pub struct Distinction {
    pub needs: Parts,
    /// The models, by the answer that they would give. No earlier distinction parts them.
    pub groups: Vec<Vec<Model>>,
}

/// Those that need the least come first. They are in Scheme's words, which any notation could gain.
pub fn distinctions(models: Vec<Model>, rules: &TestRules<'_>) -> Vec<Distinction> {
    let scheme = CourseSyntax::default();
    let unasked = PROBES.iter().filter_map(|(_, text)| {
        let program = rules.probe(text);
        let needs = static_needs(&program)?.without(rules.usable);
        (!needs.is_empty() && !needs.meets(rules.broken)).then_some((needs, program))
    });
    let mut unasked: Vec<_> = unasked.collect();
    unasked.sort_by_key(|(needs, _)| needs.count());
    let (mut tied, mut found) = (vec![models], Vec::new());
    for (position, &(needs, _)) in unasked.iter().enumerate() {
        if unasked[..position].iter().any(|(earlier, _)| *earlier == needs) {
            continue;
        }
        let alike = unasked.iter().filter(|(other, _)| *other == needs);
        let mut all: Vec<_> = alike.filter_map(|(_, it)| Predictions::of(it, &scheme)).collect();
        let mut answers = |model: Model| -> Vec<Option<String>> {
            let said = |it: &Expected| if it.is_value() { it.to_string() } else { String::new() };
            all.iter_mut().map(|it| it.under(model.choices()).expected.as_ref().map(said)).collect()
        };
        for together in std::mem::take(&mut tied) {
            let groups = evaldiff_prose::grouped(together.into_iter().map(|it| (answers(it), it)));
            let groups: Vec<Vec<Model>> = groups.into_iter().map(|(_, group)| group).collect();
            tied.extend(groups.clone());
            found.extend((groups.len() > 1).then_some(Distinction { needs, groups }));
        }
    }
    found
}
