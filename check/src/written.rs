//! The written programs, for an interpreter that the library tests in its own process.

use evaldiff_oracle::Model;
use itertools::Itertools;

use crate::judge::{TestRules, WrongCallKind};
use crate::language::{Part, Parts};
use crate::suite::{CHOICE_PROBES, Mistake, wrong_calls};
use crate::{Answer, CourseSyntax};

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
    let parts = Parts::ALL.without(Parts::FOREIGN | rules.usable).iter();
    for part in parts.filter(|it| !lacking.contains(&it.feature())).sorted_by_key(|it| it.stage()) {
        let is_plain = Parts::of_feature(part.feature()).first() == Some(part);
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
        .chain(WrongCallKind::ALL.into_iter().flat_map(|it| wrong_calls(it, true)));
    texts.filter_map(|text| Some(rules.probe_case(&text).ok()?.program.to_string())).collect()
}
