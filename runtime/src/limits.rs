//! The bounds on one run.

use crate::{End, Run};

/// The bounds on one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Entries into a closure's body, and evaluations of a delayed or unrolled binding.
    pub steps: u64,
    /// Pending operations and operands.
    pub depth: usize,
    /// Bytes of reachable data, frames and stacks.
    pub memory: usize,
    /// What happens between steps: lookups, rewriting, built-ins. One unit is about one frame searched.
    pub work: u64,
    pub number_bits: u64,
    /// Bytes of output and printed values together.
    pub output: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    Steps,
    Depth,
    Memory,
    Work,
    NumberSize,
    Output,
    /// A built-in of ML would go round cyclic data for ever.
    Cycle,
}

/// A changed model or program may run for ever, and there can be a hundred to try.
const TRIAL_STEPS: u64 = 100_000;

impl Limits {
    /// Enough for a run that is somewhat longer than `run`, and no more than these limits.
    pub fn for_trials_beside(self, run: &Run) -> Limits {
        let needed = if run.outcome.end == End::Limit { 0 } else { run.steps.saturating_mul(4) };
        let steps = needed.max(TRIAL_STEPS).min(self.steps);
        let work = (self.work / self.steps.max(1)).saturating_mul(steps).max(self.work / 30);
        Limits { steps, work, ..self }
    }

    /// For programs that people wrote.
    pub const RUN: Limits = Limits {
        steps: 10_000_000,
        depth: 8_000_000,
        memory: 768 << 20,
        work: 3_000_000_000,
        number_bits: 1 << 20,
        output: 16 << 20,
    };

    /// For generated programs, which finish at once if they finish at all.
    pub const HUNT: Limits = Limits {
        steps: 300,
        depth: 20_000,
        memory: 4 << 20,
        work: 4_000_000,
        number_bits: 1 << 10,
        output: 4 << 10,
    };

    /// The same limits with another number of steps. More steps bring more work with them.
    pub fn with_steps(self, steps: u64) -> Limits {
        let work = self.work.max(steps.saturating_mul(self.work / self.steps.max(1)));
        Limits { steps, work, ..self }
    }
}
