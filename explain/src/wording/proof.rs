//! The experiment that proves a cause.

use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{Prose, agreeing, listed, prose, thousands, width};
use evaldiff_runtime::{End, Outcome, Resource};

use super::Wording;
use crate::claims::{NeededChange, RuleChangeExperiment};
use crate::outcome::shown_value;

/// A longer answer is not repeated in a sentence.
const ANSWER_COLUMNS: usize = 40;

/// The outcome as one short value, if that is all of it.
pub(super) fn answer(outcome: &Outcome) -> Option<Prose> {
    let [only] = &outcome.values[..] else { return None };
    let is_all = outcome.end == End::Ok && outcome.output.is_empty();
    (is_all && width(only) <= ANSWER_COLUMNS).then(|| shown_value(only))
}

impl Wording<'_> {
    /// The proofs, which make the same changes and give one outcome, as an experiment to try.
    pub(super) fn proved(self, proofs: &[RuleChangeExperiment]) -> Prose {
        let Some(proof) = proofs.first() else { return Prose::default() };
        let rule = |choice: Choice| {
            prose!("`{}={}`", choice.name(), proof.changed.choices().setting(choice))
        };
        let models = listed(proofs.iter().map(|it| it.model));
        let rules = Prose::listed(proof.changes().iter().map(rule));
        let it = agreeing(proofs.len(), "it", "each");
        let owner = proof.like.map(|like| format!(" from {like}")).unwrap_or_default();
        let give = match proof.changes().iter().count() {
            1 => prose!("Give {models} one rule{owner}, {rules}, and {it} "),
            count => prose!("Give {models} {count} rules{owner}, {rules}, and {it} "),
        };
        let result = match (answer(&proof.outcome), proof.like) {
            (Some(answer), Some(_)) => prose!("answers {answer} too."),
            (Some(answer), None) => prose!("finishes, and answers {answer}."),
            (None, Some(like)) => {
                let same = prose!("has the same outcome as {like}");
                match (proofs, proof.stops_elsewhere) {
                    ([_], Some(span)) => {
                        prose!("{same}, though it stops at another place ({}).", self.place(span))
                    }
                    _ if proofs.iter().all(|it| it.stops_elsewhere.is_none()) => same.then("."),
                    _ => same.then(", though not all stop at the same place."),
                }
            }
            (None, None) => prose!("finishes."),
        };
        let need = proof.needs.map(|NeededChange { choice, cut_short }| {
            let result = match cut_short.map(|it| (it.resource, thousands(it.steps))) {
                None => "does not",
                Some((Resource::Steps, steps)) => &format!("is still running after {steps} steps"),
                Some((Resource::Work, _)) => {
                    "is still running after far more work than either model does"
                }
                Some(_) => "runs out of room before it ends",
            };
            prose!(" Without {}, it {result}.", rule(choice))
        });
        give.then(result).then(need.unwrap_or_default())
    }
}
