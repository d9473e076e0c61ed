//! How long an experiment may run. Rules taken from two models that stop at once may together go on
//! for ever, so an experiment gets a multiple of what the runs around it took.

use evaldiff_runtime::{Limits, Outcome, Resource, Run};

use crate::choices::{Arguments, Choices, EarlyUse};

const MARGIN: u64 = 4;

/// What an experiment gets however short the runs around it are.
#[derive(Clone, Copy)]
pub struct MinimumBudget {
    pub steps: u64,
    pub work: u64,
    pub output: usize,
}

impl MinimumBudget {
    /// For the trials that decide a cause: about as much as a reader does not notice waiting for.
    pub const OF_TRIALS: MinimumBudget =
        MinimumBudget { steps: 50_000, work: 6_000_000, output: 64 << 10 };

    /// For following a run in detail, which is far slower and need only reach where two runs diverge.
    pub const OF_LOGS: MinimumBudget =
        MinimumBudget { steps: 2_000, work: Limits::HUNT.work, ..MinimumBudget::OF_TRIALS };

    /// Whether it leaves nothing of these limits to cut.
    pub fn covers(self, limits: Limits) -> bool {
        limits.steps <= self.steps && limits.work <= self.work && limits.output <= self.output
    }
}

/// The limits for an experiment between these runs, which are never more than `limits`.
pub fn budget<'r>(
    runs: impl IntoIterator<Item = &'r Run>,
    minimum: MinimumBudget,
    limits: Limits,
) -> Limits {
    let MinimumBudget { mut steps, mut work, mut output } = minimum;
    for run in runs {
        let Outcome { values, output: displayed, .. } = &run.outcome;
        let allowed = run.steps.saturating_mul(MARGIN);
        steps = steps.max(allowed);
        // Under dynamic scope, each step may search a frame for every step before it.
        work = work.max(run.work.saturating_mul(MARGIN)).max(allowed.saturating_mul(allowed));
        let printed = displayed.len() + values.iter().map(|value| value.len() + 1).sum::<usize>();
        output = output.max(printed.saturating_mul(MARGIN as usize));
    }
    // Whoever raises the limit on steps is willing to wait, so the budget grows in proportion.
    let scale = (limits.steps / Limits::RUN.steps).max(1);
    Limits {
        steps: steps.saturating_mul(scale).min(limits.steps),
        work: work.saturating_mul(scale).min(limits.work),
        output: output.min(limits.output),
        ..limits
    }
}

/// How far an experiment had come when its budget stopped it, or it ran out of room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CutShort {
    /// It surely took so many.
    pub steps: u64,
    pub resource: Resource,
}

/// The same settings, but with each delayed or unrolled expression evaluated at most once.
pub(super) fn without_repetition(mut choices: Choices) -> Choices {
    if choices.arguments() == Arguments::Name {
        choices = choices.set(Arguments::Need);
    }
    if choices.early_use() == EarlyUse::Unroll {
        choices = choices.set(EarlyUse::Lazy);
    }
    choices
}
