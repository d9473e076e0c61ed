//! One comparison under study, with the logs that its claims are drawn from.

use std::cell::RefCell;
use std::rc::Rc;

use evaldiff_runtime::Limits;

use super::log::Log;
use super::outline::Outline;
use crate::choices::{ChoiceSet, Choices};
use crate::{Comparison, Model, Reason, reference};

/// Older logs are dropped, and made again if need be, once all together are about this large.
const MAX_KEPT_BYTES: usize = 128 << 20;

pub struct Inquiry<'a> {
    pub(super) outline: &'a Outline<'a>,
    pub(super) models: &'a [Model],
    pub(super) comparison: &'a Comparison,
    pub(super) limits: Limits,
    kept: RefCell<Vec<Kept>>,
}

/// Like an experiment's run, a log answers for every setting that agrees on what it consulted.
struct Kept {
    choices: Choices,
    consulted: ChoiceSet,
    limits: Limits,
    log: Rc<Log>,
}

impl<'a> Inquiry<'a> {
    pub fn new(
        outline: &'a Outline<'a>,
        models: &'a [Model],
        comparison: &'a Comparison,
        limits: Limits,
    ) -> Self {
        Inquiry { outline, models, comparison, limits, kept: RefCell::default() }
    }

    pub(super) fn log(&self, choices: Choices) -> Rc<Log> {
        self.log_within(choices, self.limits)
    }

    /// The logs of the two runs that prove a cause.
    pub(super) fn logs_of_experiment(&self, reason: &Reason) -> [Rc<Log>; 2] {
        let [before, after] = reason.experiment;
        [self.log_within(before, reason.limits), self.log(after)]
    }

    /// The log of a compared model, unless the reference machine has no room to follow its run.
    pub(super) fn log_of(&self, position: usize) -> Option<Rc<Log>> {
        let run = &self.comparison.runs[position];
        let limits = Log::limits_for(run, self.limits);
        let log = self.log_within(self.models[position].choices(), limits);
        (log.run.outcome.end == run.outcome.end && !log.run.exhausted_the_host()).then_some(log)
    }

    fn log_within(&self, choices: Choices, limits: Limits) -> Rc<Log> {
        let mut kept = self.kept.borrow_mut();
        let answers = |old: &&Kept| {
            (old.limits == limits || old.log.run.ended_within(limits))
                && old.choices.agrees_on(old.consulted, choices)
        };
        if let Some(old) = kept.iter().find(answers) {
            return Rc::clone(&old.log);
        }
        while kept.iter().map(|old| old.log.bytes()).sum::<usize>() > MAX_KEPT_BYTES {
            kept.remove(0);
        }
        let mut consulted = ChoiceSet::default();
        let log = Rc::new(Log::of(self.outline, |observer| {
            let run;
            (run, consulted) = reference::observe(self.outline.program, choices, limits, observer);
            run
        }));
        kept.push(Kept { choices, consulted, limits, log: Rc::clone(&log) });
        log
    }
}
