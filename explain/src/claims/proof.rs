//! The claim that changing some of a model's rules changes its outcome. No other claim speaks of a
//! run that the reader has not been shown.

use evaldiff_oracle::choices::{Choice, ChoiceSet};
use evaldiff_oracle::{CutShort, Model};
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::Span;

use super::{CheckResult, Checker, Claim, ensure};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleChangeExperiment {
    pub model: Model,
    /// The model with the changed rules.
    pub changed: Model,
    /// The compared model that has those rules and that outcome, if there is one.
    pub like: Option<Model>,
    /// What `changed` gives, and `model` does not.
    pub outcome: Outcome,
    /// Where `changed` fails, if `like` has that error at another place.
    pub stops_elsewhere: Option<Span>,
    pub needs: Option<NeededChange>,
}

/// One of a proof's changes, without which the others do not give its outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NeededChange {
    pub choice: Choice,
    /// If the run without it was cut short, the claim is only that it had not ended by then.
    pub cut_short: Option<CutShort>,
}

impl RuleChangeExperiment {
    pub fn changes(&self) -> ChoiceSet {
        self.model.choices().differences(self.changed.choices())
    }
}

pub(super) fn stop_elsewhere(changed: &Run, like: &Run) -> Option<Span> {
    let [own, other] = [changed, like].map(|run| run.failure.as_ref().map(|failure| failure.span));
    own.filter(|_| own != other)
}

impl Claim for RuleChangeExperiment {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let gives_it = |model: Model| checker.run(model).outcome == self.outcome;
        ensure(self, gives_it(self.changed), "the changed model gives that outcome")?;
        ensure(self, !gives_it(self.model), "the unchanged model does not")?;
        if let Some(like) = self.like {
            let has_them = like.choices().agrees_on(self.changes(), self.changed.choices());
            ensure(self, has_them && gives_it(like), "the other model has the rules and outcome")?;
            let stop = stop_elsewhere(&checker.run(self.changed), &checker.run(like));
            ensure(self, stop == self.stops_elsewhere, "the changed model stops there")?;
        }
        let is_needed = |NeededChange { choice, cut_short }: NeededChange| {
            let others = self.changes().without(choice);
            let partial = self.model.choices().taking(others, self.changed.choices());
            let partial = self.model.with_choices(partial);
            let runs_on = |CutShort { steps, .. }: CutShort| {
                let limits = Limits { steps, ..checker.limits };
                partial.run(checker.outline.program, limits, None).outcome.end == End::Limit
            };
            others != self.changes() && cut_short.map_or_else(|| !gives_it(partial), runs_on)
        };
        ensure(self, self.needs.is_none_or(is_needed), "that change is needed")
    }
}
