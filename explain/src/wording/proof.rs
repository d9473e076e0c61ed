//! The experiment that proves a cause.

use evaldiff_oracle::CutShort;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{Prose, listed, prose, thousands, width};
use evaldiff_runtime::{End, Outcome, Resource};

use super::Wording;
use crate::claims::{NeededChange, Proof};
use crate::outcome::shown_value;

/// A longer answer is not repeated in a sentence.
const ANSWER_COLUMNS: usize = 40;

/// The outcome as one short value, if that is all of it.
pub(super) fn answer(outcome: &Outcome) -> Option<Prose> {
    match (&outcome.values[..], outcome.end) {
        ([only], End::Ok) if outcome.output.is_empty() && width(only) <= ANSWER_COLUMNS => {
            Some(shown_value(only))
        }
        _ => None,
    }
}

impl Wording<'_> {
    /// The proofs, which make the same changes and give one outcome, as an experiment to try.
    pub(super) fn proved(self, proofs: &[Proof]) -> Prose {
        let Some(proof) = proofs.first() else { return Prose::default() };
        let rule = |choice: Choice| {
            prose!("`{}={}`", choice.name(), proof.changed.choices().setting(choice))
        };
        let (models, rules) = (
            listed(proofs.iter().map(|it| it.model)),
            Prose::listed(proof.changes().iter().map(rule)),
        );
        let it = if proofs.len() == 1 { "it" } else { "each" };
        let owner = proof.like.map(|like| format!(" from {like}")).unwrap_or_default();
        let give = match proof.changes().iter().count() {
            1 => prose!("Give {models} one rule{owner}, {rules}, and {it} "),
            count => prose!("Give {models} {count} rules{owner}, {rules}, and {it} "),
        };
        let result = match (answer(&proof.outcome), proof.like) {
            (Some(answer), Some(_)) => prose!("answers {answer} too."),
            (Some(answer), None) => prose!("finishes, and answers {answer}."),
            (None, Some(like)) => {
                let though = match (proofs, proof.stops_elsewhere) {
                    ([_], Some(span)) => {
                        format!(", though it stops at another place ({})", self.place(span))
                    }
                    _ if proofs.iter().any(|it| it.stops_elsewhere.is_some()) => {
                        ", though not all stop at the same place".to_owned()
                    }
                    _ => String::new(),
                };
                prose!("has the same outcome as {like}{though}.")
            }
            (None, None) => Prose::new("finishes."),
        };
        let need = proof.needs.map(|NeededChange { choice, cut_short }| {
            let result = match cut_short {
                None => "does not".to_owned(),
                Some(CutShort { steps, resource: Resource::Steps }) => {
                    format!("is still running after {} steps", thousands(steps))
                }
                Some(CutShort { resource: Resource::Work, .. }) => {
                    "is still running after far more work than either model does".to_owned()
                }
                Some(_) => "runs out of room before it ends".to_owned(),
            };
            prose!(" Without {}, it {result}.", rule(choice))
        });
        give.then(result).then(need.unwrap_or_default())
    }
}
