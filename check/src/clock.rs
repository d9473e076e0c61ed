//! When to stop waiting: for one answer, and for the whole check.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a question has no answer.
#[derive(Debug)]
pub enum Interruption {
    OutOfTime,
    Interrupted,
    /// The interpreter could not be run at all.
    Failed(io::Error),
}

/// The result of anything that waits for an interpreter.
pub type Interruptible<T> = Result<T, Interruption>;

/// It is told how many generated programs have been compared.
pub type Progress<'a> = &'a (dyn Fn(u64) + Sync);

impl From<io::Error> for Interruption {
    fn from(error: io::Error) -> Interruption {
        Interruption::Failed(error)
    }
}

#[derive(Clone, Copy)]
pub struct CheckClock {
    now: fn() -> Instant,
    start: Instant,
    budget: Option<Duration>,
    /// Set on Ctrl-C. The children are in groups of their own, and so never hear it themselves.
    interrupted: &'static AtomicBool,
}

impl CheckClock {
    pub fn start(budget: Option<Duration>, interrupted: &'static AtomicBool) -> CheckClock {
        CheckClock::reading(Instant::now, budget, interrupted)
    }

    /// A clock whose time passes as `now` says, so that a test need not wait for it.
    pub fn reading(
        now: fn() -> Instant,
        budget: Option<Duration>,
        interrupted: &'static AtomicBool,
    ) -> CheckClock {
        CheckClock { now, start: now(), budget, interrupted }
    }

    pub(crate) fn without_budget(self) -> CheckClock {
        CheckClock { budget: None, ..self }
    }

    pub(crate) fn elapsed(self) -> Duration {
        (self.now)() - self.start
    }

    pub(crate) fn has_used(self, share: f64) -> bool {
        self.budget
            .is_some_and(|budget| self.elapsed().as_secs_f64() > budget.as_secs_f64() * share)
    }

    pub(crate) fn ensure_running(self) -> Interruptible<()> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(Interruption::Interrupted);
        }
        if self.has_used(1.0) { Err(Interruption::OutOfTime) } else { Ok(()) }
    }
}

/// How long to wait for one answer.
#[derive(Clone, Copy)]
pub struct WaitLimit {
    pub(crate) limit: Duration,
    pub(crate) clock: CheckClock,
}

impl WaitLimit {
    /// Whether a wait that began at `start` has reached its limit.
    pub(crate) fn is_over(self, start: Instant) -> Interruptible<bool> {
        self.clock.ensure_running()?;
        Ok(start.elapsed() > self.limit)
    }
}
