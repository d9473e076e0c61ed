//! Scoring a submission against an assignment.
//!
//! The options alone give the `rubric`: its tests, their programs, the answers and the `weights`. Nothing in it depends on a submission.
//!
//! A test is made of *rounds*, each a few programs that need much the same parts, and it earns the share of its rounds that pass.
//! A round fails if a part that it needs fails that part's gate, even where the part's absence would give the error that is due.
//! So to leave a part out fails every round that an attempt at it could.

mod flags;
mod gates;
mod instructor;
mod recursion;
mod rubric;
mod weights;

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

pub use flags::flags_to_grade_by;
pub use instructor::InstructorProgram;
use rayon::prelude::*;
pub use rubric::{Assignment, Rubric};
use rubric::{RoundWork, ScoredTest, TestRound};
pub use weights::Weights;

use crate::judge::{AnswerJudge, AnswerVerdict, Banner, Mismatch, TestCase};
use crate::language::Part;
use crate::report::{Failure, FailureReason, Status, TestId};
use crate::suite::{FeatureSupport, renaming};
use crate::tested::{RetryPolicy, TestedInterpreter};
use crate::{Answer, Interruptible, Interruption, Progress};

/// After this many failures that a new process repeats, starting more is not worth its time.
const REPEATS_TO_TRUST: u64 = 30;

/// Points are kept in hundredths, so that they add up exactly.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Points(pub u64);

impl Points {
    pub fn as_number(self) -> f64 {
        self.0 as f64 / 100.0
    }
}

#[derive(Clone)]
pub struct Grade {
    pub scores: Vec<TestScore>,
}

#[derive(Clone)]
pub struct TestScore {
    pub id: TestId,
    pub possible: Points,
    pub rounds: usize,
    pub passed: usize,
    /// How many were not run, or not to their end.
    pub unreached: usize,
    /// The one with the smallest program.
    pub failure: Option<Failure>,
}

impl TestScore {
    pub fn earned(&self) -> Points {
        Points(self.possible.0 * self.passed as u64 / self.rounds as u64)
    }
}

impl Grade {
    pub fn earned(&self) -> Points {
        Points(self.scores.iter().map(|it| it.earned().0).sum())
    }

    pub fn possible(&self) -> Points {
        Points(self.scores.iter().map(|it| it.possible.0).sum())
    }

    pub fn is_complete(&self) -> bool {
        self.scores.iter().all(|it| it.unreached == 0)
    }
}

enum RoundResult {
    Passed,
    Failed(Box<Failure>),
    Unreached,
}

struct Grader<'a> {
    judge: AnswerJudge<'a>,
    failed_gates: Vec<(Part, Failure)>,
    /// Once one hang has had the whole time-out, the others get only short tries.
    has_hung: AtomicBool,
    /// How many failures a new process has repeated, and whether one has ever put a failure right.
    repeated: AtomicU64,
    keeps_state: AtomicBool,
    compared: AtomicU64,
    progress: Progress<'a>,
}

impl Rubric<'_> {
    /// The grade of a submission that could not be run.
    pub(crate) fn unearned(&self) -> Grade {
        let score = |&ScoredTest { id, points: possible, ref rounds }| {
            let rounds = rounds.len();
            TestScore { id, possible, rounds, passed: 0, unreached: rounds, failure: None }
        };
        Grade { scores: self.tests.iter().map(score).collect() }
    }

    pub(crate) fn grade(
        &self,
        tested: &TestedInterpreter,
        banner: Banner,
        progress: Progress,
    ) -> Interruptible<Grade> {
        let (leniencies, rules, strictness) =
            (Mutex::default(), self.rules.clone(), self.strictness.clone());
        let judge = AnswerJudge { tested, leniencies: &leniencies, banner, rules, strictness };
        let (failed_gates, has_hung, repeated, keeps_state, compared) = Default::default();
        let mut grader =
            Grader { judge, failed_gates, has_hung, repeated, keeps_state, compared, progress };
        let failures = self.gates.par_iter().map(|(part, gates)| grader.try_gates(*part, gates));
        grader.failed_gates =
            failures.filter_map(Result::transpose).collect::<Interruptible<_>>()?;
        let mut grade = self.unearned();
        for (test, score) in self.tests.iter().zip(&mut grade.scores) {
            let results = test.rounds.par_iter().map(|round| match grader.run(test.id, round) {
                Err(Interruption::OutOfTime) => Ok(RoundResult::Unreached),
                other => other,
            });
            let mut failures = Vec::new();
            for result in results.collect::<Interruptible<Vec<RoundResult>>>()? {
                score.unreached -= usize::from(!matches!(result, RoundResult::Unreached));
                match result {
                    RoundResult::Passed => score.passed += 1,
                    RoundResult::Failed(failure) => failures.push(*failure),
                    RoundResult::Unreached => {}
                }
            }
            score.failure = failures.into_iter().min_by_key(|it| it.mismatch.program.tree.size());
        }
        Ok(grade)
    }
}

impl Grader<'_> {
    fn try_case(&self, case: &TestCase) -> Interruptible<Option<Mismatch>> {
        let retry =
            if self.has_hung.load(Relaxed) { RetryPolicy::Brief } else { RetryPolicy::Full };
        let AnswerVerdict::Failed(mismatch) = self.judge.hold_to(case, retry)? else {
            return Ok(None);
        };
        self.has_hung.fetch_or(mismatch.actual == Answer::Hang, Relaxed);
        Ok((!self.is_left_over(&mismatch)?).then_some(*mismatch))
    }

    /// Whether a new process gets it right. What an earlier program left behind depends on the threads, and a score must not.
    fn is_left_over(&self, failure: &Mismatch) -> Interruptible<bool> {
        let is_trusted =
            self.repeated.load(Relaxed) >= REPEATS_TO_TRUST && !self.keeps_state.load(Relaxed);
        if is_trusted || failure.actual == Answer::Hang {
            return Ok(false);
        }
        let again = self.judge.changed_answer(failure)?;
        let is_right = again.is_some_and(|it| failure.expected.is_met_by(&it, self.judge.banner));
        self.keeps_state.fetch_or(is_right, Relaxed);
        self.repeated.fetch_add(u64::from(!is_right), Relaxed);
        Ok(is_right)
    }

    /// Any one of a part's gates will do.
    fn try_gates(&self, part: Part, gates: &[TestCase]) -> Interruptible<Option<(Part, Failure)>> {
        let mut first = None;
        for gate in gates {
            let Some(mismatch) = self.try_case(gate)? else { return Ok(None) };
            first.get_or_insert(mismatch);
        }
        Ok(first.map(|mismatch| {
            let reason = match mismatch.actual.is_error() {
                true => FailureReason::Lacking(part.name()),
                false => FailureReason::Broken(part),
            };
            (part, Failure { reason, mismatch })
        }))
    }

    fn run(&self, id: TestId, round: &TestRound) -> Interruptible<RoundResult> {
        if let Some((_, failure)) = self.failed_gates.iter().find(|it| round.needs.has(it.0)) {
            return Ok(RoundResult::Failed(Box::new(failure.clone())));
        }
        let mismatch = match &round.work {
            RoundWork::Programs(cases) => {
                let mut results = cases.iter().map(|case| self.try_case(case));
                let failure = results.find_map(Result::transpose).transpose()?;
                if matches!(id, TestId::Class(_)) {
                    (self.progress)(self.compared.fetch_add(cases.len() as u64, Relaxed));
                }
                failure
            }
            RoundWork::FreshNames => renaming::find_capture(&self.judge)?,
            RoundWork::Depth(depth) => {
                return Ok(match depth.test(true, &self.judge, &FeatureSupport::default())?.0 {
                    Status::Passed(_) => RoundResult::Passed,
                    Status::Failed(failure) => RoundResult::Failed(failure),
                    Status::Skipped(_) | Status::Blocked(_) => RoundResult::Unreached,
                });
            }
        };
        let reason = |mismatch: &Mismatch| match id {
            TestId::Own(_) => FailureReason::OwnProgram,
            TestId::Strictness(_) if mismatch.actual.is_printed() => FailureReason::Loose,
            _ => FailureReason::WrongAnswer,
        };
        let failure = mismatch.map(|mismatch| Failure { reason: reason(&mismatch), mismatch });
        Ok(failure.map_or(RoundResult::Passed, |it| RoundResult::Failed(Box::new(it))))
    }
}
