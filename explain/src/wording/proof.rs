//! The experiment that proves a cause.

use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{Prose, agreeing, listed, prose, thousands, width};
use evaldiff_runtime::{End, Outcome, Resource};
use itertools::Itertools;

use super::{Detail, Wording};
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

/// `rule for scope`, or `rules for scope and for assignment`.
pub(super) fn rules_for(choices: impl IntoIterator<Item = Choice>) -> Prose {
    let topics = choices
        .into_iter()
        .unique()
        .map(|it| prose!("for {}", Prose::new(it.topic())))
        .collect_vec();
    prose!("{} {}", agreeing(topics.len(), "rule", "rules"), Prose::listed(topics))
}

impl Wording<'_> {
    /// The proofs, which make the same changes and give one outcome.
    pub(super) fn proved(self, proofs: &[RuleChangeExperiment]) -> Prose {
        let Some(proof) = proofs.first() else { return Prose::default() };
        let (models, changes) =
            (listed(proofs.iter().map(|it| self.name(it.model))), proof.changes());
        let mut sentences = vec![match proof.like.map(|it| self.name(it)) {
            Some(like) => {
                let lead = match changes.iter().count() {
                    1 => "This is the only difference that matters here: with",
                    _ => "With",
                };
                let (rules, result) = (rules_for(changes.iter()), self.same_result(proofs, &like));
                prose!("{lead} {like}'s {rules}, {models} would {result}.")
            }
            None => {
                let rules = Prose::join(
                    changes.iter().map(|it| proof.changed.choices().meaning(it)),
                    "; and ",
                );
                let gives =
                    answer(&proof.outcome).map(|it| prose!(", and give {it}")).unwrap_or_default();
                prose!("Suppose instead that {rules}. Then {models} would finish{gives}.")
            }
        }];
        sentences.extend(proof.needs.map(|NeededChange { choice, cut_short }| {
            let result = match cut_short.map(|it| (it.resource, thousands(it.steps))) {
                None => "would not",
                Some((Resource::Steps, steps)) => &format!("is still running after {steps} steps"),
                Some((Resource::Work, _)) => {
                    "is still running after far more work than either model does"
                }
                Some(_) => "runs out of room before it ends",
            };
            prose!("Without the {}, it {result}.", rules_for([choice]))
        }));
        if self.detail == Detail::WithSettings {
            sentences.push(prose!("To repeat this experiment, run the model `{}`.", proof.changed));
        }
        Prose::join(sentences, " ")
    }

    fn same_result(self, proofs: &[RuleChangeExperiment], like: &str) -> Prose {
        let same = prose!("have the same outcome as {like}");
        match (answer(&proofs[0].outcome), proofs) {
            (Some(answer), _) => prose!("also give {answer}"),
            _ if proofs.iter().all(|it| it.stops_elsewhere.is_none()) => same,
            (_, [RuleChangeExperiment { stops_elsewhere: Some(span), .. }]) => {
                prose!("{same}, though it would stop at another place ({})", self.place(*span))
            }
            _ => same.then(", though not all would stop at the same place"),
        }
    }
}
