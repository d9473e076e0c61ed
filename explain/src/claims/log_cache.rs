//! The logs that an analysis draws its claims from, each made once if there is room to keep it.

use std::rc::Rc;

use evaldiff_oracle::choices::{ChoiceSet, Choices};
use evaldiff_oracle::{ProvedCause, reference};
use evaldiff_runtime::Limits;

use super::{Replay, RunLog};
use crate::Analysis;

/// Older logs are dropped, and made again if need be, once all together are about this large.
const MAX_KEPT_BYTES: usize = 128 << 20;

/// Like an experiment's run, a log answers for every setting that agrees on what it consulted.
pub(crate) struct CachedLog {
    choices: Choices,
    consulted: ChoiceSet,
    limits: Limits,
    log: Rc<RunLog>,
}

impl Analysis<'_> {
    pub(super) fn log(&self, choices: Choices) -> Rc<RunLog> {
        self.log_within(choices, self.limits)
    }

    /// The logs of the two runs that prove a cause.
    pub(super) fn logs_of_experiment(&self, reason: &ProvedCause) -> [Rc<RunLog>; 2] {
        let [before, after] = reason.experiment;
        [self.log_within(before, reason.limits), self.log(after)]
    }

    /// The log of a compared model, unless the reference machine has no room to follow its run.
    pub(super) fn log_of(&self, position: usize) -> Option<Rc<RunLog>> {
        let log = self.log_within(self.models[position].choices(), self.replay(position).limits);
        let end = self.comparison.runs[position].outcome.end;
        (log.run.outcome.end == end && !log.run.exhausted_the_host()).then_some(log)
    }

    pub(super) fn replay(&self, position: usize) -> Replay<'_> {
        let limits = RunLog::limits_for(&self.comparison.runs[position], self.limits);
        Replay { model: self.models[position], program: self.outline.program, limits }
    }

    fn log_within(&self, choices: Choices, limits: Limits) -> Rc<RunLog> {
        let mut logs = self.logs.borrow_mut();
        let answers = |old: &&CachedLog| {
            (old.limits == limits || old.log.run.ended_within(limits))
                && old.choices.agrees_on(old.consulted, choices)
        };
        if let Some(old) = logs.iter().find(answers) {
            return Rc::clone(&old.log);
        }
        while logs.iter().map(|old| old.log.bytes()).sum::<usize>() > MAX_KEPT_BYTES {
            logs.remove(0);
        }
        let mut consulted = ChoiceSet::default();
        let log = Rc::new(RunLog::of(&self.outline, |observer| {
            let run;
            (run, consulted) = reference::observe(self.outline.program, choices, limits, observer);
            run
        }));
        logs.push(CachedLog { choices, consulted, limits, log: Rc::clone(&log) });
        log
    }
}
