//! The bounds on one run.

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

impl Limits {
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
