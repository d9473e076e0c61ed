//! How long an experiment may run. Rules taken from two models that stop at once may together go on
//! for ever, so an experiment gets a multiple of what the runs around it took.

use evaldiff_models::{Limits, Run};

use crate::choices::{Arguments, Choice, Choices, EarlyUse};

const MARGIN: u64 = 4;

/// Enough for the programs of a lecture, and too little for a reader to wait for.
pub(crate) const LEAST_STEPS: u64 = 10_000;

/// The limits for an experiment between these runs, which are never more than `limits`.
pub(crate) fn budget<'r>(
    runs: impl IntoIterator<Item = &'r Run>,
    least_steps: u64,
    limits: Limits,
) -> Limits {
    let most = |(steps, work): (u64, u64), run: &Run| (steps.max(run.steps), work.max(run.work));
    let (steps, work) = runs.into_iter().fold((0, 0), most);
    let (steps, work) = (steps.saturating_mul(MARGIN), work.saturating_mul(MARGIN));
    // Under dynamic scope, each step may search a frame for every step before it.
    let searching = steps.saturating_mul(steps);
    let least_work = Limits::HUNT.work / LEAST_STEPS * least_steps;
    Limits {
        steps: steps.max(least_steps).min(limits.steps),
        work: work.max(searching).max(least_work).min(limits.work),
        ..limits
    }
}

/// The same settings, but with each delayed or unrolled expression evaluated at most once.
pub(super) fn without_repetition(mut choices: Choices) -> Choices {
    if choices.arguments() == Arguments::Name {
        choices = choices.with(Choice::Arguments, Arguments::Need as usize);
    }
    if choices.early_use() == EarlyUse::Unroll {
        choices = choices.with(Choice::EarlyUse, EarlyUse::Lazy as usize);
    }
    choices
}
