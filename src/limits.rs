//! The bounds on a run.

/// How far a run may go before it ends in [`End::Limit`](crate::End::Limit).
///
/// ```
/// use evaldiff::{End, Limits, Model};
///
/// let model: Model = "box-env".parse()?;
/// let program = "(define (f n) (if (= n 0) 0 (f (- n 1)))) (f 9)".parse()?;
/// assert_eq!(model.run_within(&program, Limits::RUN.with_steps(10)).end, End::Ok);
/// assert_eq!(model.run_within(&program, Limits::RUN.with_steps(9)).end, End::Limit);
/// assert_eq!(model.run_within(&program, Limits::RUN.with_depth(1)).end, End::Limit);
/// # Ok::<(), evaldiff::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits(pub(crate) evaldiff_runtime::Limits);

impl Limits {
    /// Those of `evaldiff run`, for programs that people wrote: 10 million steps, a depth of
    /// 8 million, and 768 MiB.
    pub const RUN: Limits = Limits(evaldiff_runtime::Limits::RUN);

    /// Those of a hunt, for generated programs, which end at once if at all: 300 steps, a depth of
    /// 20,000, and 4 MiB. Numbers and output are small too, so start from [`Limits::RUN`] for a long run.
    pub const HUNT: Limits = Limits(evaldiff_runtime::Limits::HUNT);

    /// A step is a call of a closure, or an evaluation of a delayed or unrolled binding.
    pub fn steps(self) -> u64 {
        self.0.steps
    }

    /// How many operations and operands may wait at once.
    pub fn depth(self) -> usize {
        self.0.depth
    }

    /// The bytes of reachable data, frames and stacks.
    pub fn memory(self) -> usize {
        self.0.memory
    }

    /// With another number of [steps](Limits::steps).
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Limits {
        Limits(self.0.with_steps(steps))
    }

    /// With another [depth](Limits::depth).
    #[must_use]
    pub fn with_depth(self, depth: usize) -> Limits {
        Limits(evaldiff_runtime::Limits { depth, ..self.0 })
    }

    /// With another amount of [memory](Limits::memory).
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Limits {
        Limits(evaldiff_runtime::Limits { memory: bytes.min(isize::MAX as usize), ..self.0 })
    }
}
