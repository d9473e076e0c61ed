//! Confirming claims. A checker shares no run with the analysis that made them.

use std::cell::RefCell;
use std::fmt::Debug;
use std::rc::Rc;

use evaldiff_oracle::Model;
use evaldiff_runtime::{Limits, Run};
use rustc_hash::FxHashMap;

use super::{NameOutline, Replay, RunLog};

pub type CheckResult = Result<(), FalseClaim>;

pub trait Claim: Debug {
    fn check(&self, checker: &Checker<'_>) -> CheckResult;
}

/// A claim that a fresh run does not bear out: a bug in evaldiff.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FalseClaim {
    /// The part of it that fails.
    pub expected: &'static str,
    pub claim: String,
}

pub(crate) fn ensure(claim: &impl Claim, holds: bool, expected: &'static str) -> CheckResult {
    if holds { Ok(()) } else { Err(FalseClaim { expected, claim: format!("{claim:?}") }) }
}

pub struct Checker<'a> {
    pub(super) outline: &'a NameOutline<'a>,
    pub(crate) limits: Limits,
    runs: RefCell<FxHashMap<Model, Rc<Run>>>,
    logs: RefCell<FxHashMap<Model, Rc<RunLog>>>,
}

impl<'a> Checker<'a> {
    pub fn new(outline: &'a NameOutline<'a>, limits: Limits) -> Self {
        Checker { outline, limits, runs: RefCell::default(), logs: RefCell::default() }
    }

    pub fn all<'c, C: Claim + 'c>(&self, claims: impl IntoIterator<Item = &'c C>) -> CheckResult {
        claims.into_iter().try_for_each(|claim| claim.check(self))
    }

    pub(crate) fn run(&self, model: Model) -> Rc<Run> {
        let fresh = || Rc::new(model.run(self.outline.program, self.limits, None));
        Rc::clone(self.runs.borrow_mut().entry(model).or_insert_with(fresh))
    }

    pub(super) fn replay(&self, model: Model) -> Replay<'a> {
        let limits = RunLog::limits_for(&self.run(model), self.limits);
        Replay { model, program: self.outline.program, limits }
    }

    pub(super) fn log(&self, model: Model) -> Rc<RunLog> {
        let fresh =
            || Rc::new(RunLog::of(self.outline, |observer| self.replay(model).run(observer)));
        Rc::clone(self.logs.borrow_mut().entry(model).or_insert_with(fresh))
    }
}
