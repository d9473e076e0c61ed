//! The written programs, for an interpreter that the library tests in its own process.

use evaldiff_oracle::Model;

use crate::answer::Answer;
use crate::language::{Part, Parts};
use crate::notation::CourseSyntax;
use crate::standard::{Strictness, TestRules};
use crate::suite::{CHOICE_PROBES, Mistake, wrong_calls};

/// The names of the features, which are those of `check`'s tests.
pub fn features() -> impl Iterator<Item = &'static str> {
    Part::features()
}

/// The texts of the programs that need no feature that is `lacking`.
///
/// A feature's plain use must work if it is `required`. Any other use is tested only if `ask` gets no error from its gate.
pub fn programs(
    model: Model,
    required: &[&str],
    lacking: &[&str],
    mut ask: impl FnMut(&str) -> Answer,
) -> Vec<String> {
    let syntax = CourseSyntax::default();
    let mut rules = TestRules::of(&syntax, Parts::of(&[Part::Lambda, Part::If]), model.choices());
    let mut parts: Vec<Part> = Parts::ALL.without(Parts::FOREIGN | rules.usable).iter().collect();
    parts.retain(|part| !lacking.contains(&part.feature()));
    parts.sort_by_key(|part| part.stage());
    for part in parts {
        let is_plain = Parts::of_feature(part.feature()).iter().next() == Some(part);
        let granted = rules.granting(part);
        let has_it = is_plain && required.contains(&part.feature())
            || granted.gates(part).any(|(_, gate)| {
                matches!(ask(&gate.program.to_string()), Answer::Returned { values: Ok(_), .. })
            });
        if has_it {
            rules = granted;
        }
    }
    let own = rules.usable.iter().flat_map(|part| [part.gates(), part.probes()].concat());
    let texts = own.chain(CHOICE_PROBES.iter().map(|it| it.1)).map(str::to_owned);
    let texts = texts
        .chain(Mistake::ALL.into_iter().flat_map(|it| it.programs(&rules)))
        .chain(Strictness::ALL.into_iter().flat_map(|it| wrong_calls(it, true)));
    texts
        .filter_map(|text| rules.case(rules.probe(&text)).ok())
        .map(|it| it.program.to_string())
        .collect()
}
