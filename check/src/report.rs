//! The result of a check: the same named tests for every interpreter, and what was learned on the way.

use std::fmt;
use std::time::Duration;

use evaldiff_oracle::choices::Choice;
use evaldiff_prose::named_enum;

use crate::Options;
use crate::grade::{Grade, Rubric};
use crate::judge::{Leniencies, Mismatch, WrongCallKind};
use crate::language::{Listing, Part, Parts};
use crate::notation::SpellingQuirks;
use crate::suite::{
    Belief, DepthTest, FeatureSupport, Identification, Mistake, ProgramClass, ReentryAnswer,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestId {
    Runs,
    Feature(&'static str),
    Strictness(WrongCallKind),
    Depth(DepthTest),
    Choice(Choice),
    Mistake(Mistake),
    Class(ProgramClass),
    /// An instructor's program.
    Own(&'static str),
}

impl TestId {
    fn all() -> Vec<TestId> {
        let mut all = vec![TestId::Runs];
        all.extend(Part::features().map(TestId::Feature));
        all.extend(WrongCallKind::ALL.map(TestId::Strictness));
        all.extend(DepthTest::ALL.map(TestId::Depth));
        all.extend(Choice::OF_SCHEME.iter().copied().map(TestId::Choice));
        all.extend(Mistake::ALL.map(TestId::Mistake));
        all.extend(ProgramClass::ALL.map(TestId::Class));
        all
    }

    pub fn group(self) -> &'static str {
        match self {
            TestId::Runs => "setup",
            TestId::Feature(_) | TestId::Strictness(_) | TestId::Depth(_) => "features",
            TestId::Choice(_) => "choices",
            TestId::Mistake(_) => "mistakes",
            TestId::Class(_) => "programs",
            TestId::Own(_) => "own",
        }
    }

    /// Unique within its group.
    pub fn name(self) -> &'static str {
        match self {
            TestId::Runs => "the interpreter runs",
            TestId::Feature(name) | TestId::Own(name) => name,
            TestId::Strictness(strictness) => strictness.name(),
            TestId::Depth(depth) => depth.name(),
            TestId::Choice(choice) => choice.name(),
            TestId::Mistake(mistake) => mistake.name(),
            TestId::Class(class) => class.name(),
        }
    }
}

/// With its group.
impl fmt::Display for TestId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.group(), self.name())
    }
}

pub struct TestResult {
    pub id: TestId,
    pub status: Status,
}

/// Each text is a phrase, with no capital or full stop. A pass's may be empty.
#[derive(Clone)]
pub enum Status {
    Passed(String),
    Failed(Box<Failure>),
    /// It does not apply to this interpreter, and nothing says that it must.
    Skipped(String),
    /// It applies, and could not be run. No interpreter passes with such a test.
    Blocked(String),
}

impl Status {
    pub fn failed(reason: FailureReason, mismatch: Mismatch) -> Status {
        Status::Failed(Box::new(Failure { reason, mismatch }))
    }

    pub fn out_of_time() -> Status {
        Status::Blocked("the time ran out".to_owned())
    }
}

#[derive(Clone)]
pub struct Failure {
    pub reason: FailureReason,
    pub mismatch: Mismatch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FailureReason {
    WrongAnswer,
    /// A wrong answer to one of this part's own programs.
    Broken(Part),
    /// The name of something required.
    Lacking(&'static str),
    /// The name of something required, whose gate needs these parts, which are lacking.
    Untestable(&'static str, Parts),
    /// A wrong answer to an instructor's program, which is shown as it was written.
    OwnProgram,
    /// It lets a wrong call pass, and is required not to.
    Loose,
    /// The setting that it shows, if it shows one, is not the one asked for.
    Differs {
        choice: Choice,
        shown: Option<&'static str>,
        wanted: &'static str,
    },
    NoSettingFits(Choice),
    /// This many generated programs failed, and another test's mismatch may be why.
    Echo(usize),
}

/// One mismatch, with every test that it may account for. It came from the first.
pub struct Bug {
    pub failure: Failure,
    pub tests: Vec<TestId>,
}

/// What became of the generated programs.
#[derive(Clone, Copy, Default)]
pub struct ProgramCounts {
    pub compared: u64,
    /// Of those, how many had a value, differed as R7RS allows, got past a loose call, and failed.
    pub values: u64,
    pub excused: u64,
    pub loose: u64,
    pub failed: u64,
    /// Programs that were not asked, because their answers would say nothing.
    pub skipped: u64,
    /// Of those, how many R7RS allows any answer.
    pub open: u64,
}

/// Why no test but the first was run.
pub enum SetupFailure {
    CannotRun(String),
    Interrupted,
    /// It failed on one of the simplest programs.
    Unusable(Box<Mismatch>),
}

named_enum! {
    pub enum Verdict {
        Pass = "pass",
        Mismatch = "mismatch",
        Inconclusive = "inconclusive",
    }
}

#[derive(Default)]
pub struct Report {
    pub setup_failure: Option<SetupFailure>,
    /// A real Scheme's name, and its version if that is known.
    pub engine: Option<(&'static str, Option<String>)>,
    /// The name of the file, if a macro in it is what was checked.
    pub prelude: Option<String>,
    pub(crate) options: Options,
    pub(crate) spelling: SpellingQuirks,
    pub(crate) grade: Option<Grade>,
    pub(crate) tests: Vec<TestResult>,
    pub(crate) bugs: Vec<Bug>,
    pub(crate) features: FeatureSupport,
    pub(crate) lacking_depths: Vec<DepthTest>,
    /// Parts whose programs failed, and then shrank to programs without them.
    pub(crate) cleared: Parts,
    pub(crate) is_batch: bool,
    pub(crate) leniencies: Leniencies,
    pub(crate) identification: Option<Identification>,
    pub(crate) beliefs: Vec<Belief>,
    pub(crate) reentries: Vec<ReentryAnswer>,
    pub(crate) counts: ProgramCounts,
    /// How many programs overran a short try, and were answered at a later one.
    pub(crate) retried: u64,
    pub(crate) is_out_of_time: bool,
    pub(crate) elapsed: Duration,
}

impl Report {
    /// No test has been reached yet.
    pub(crate) fn new(options: &Options, rubric: Option<&Rubric>) -> Report {
        let grade = rubric.map(Rubric::unearned);
        let scored = grade.iter().flat_map(|it| &it.scores).map(|it| it.id);
        let ids = TestId::all().into_iter().chain(scored.filter(|it| matches!(it, TestId::Own(_))));
        let tests = ids.map(|id| TestResult { id, status: Status::out_of_time() }).collect();
        Report { options: options.clone(), tests, grade, ..Report::default() }
    }

    /// A report with all the usual tests, none of which could be run.
    pub fn of_setup_failure(
        setup_failure: SetupFailure,
        options: &Options,
        rubric: Option<&Rubric>,
    ) -> Report {
        let why = match setup_failure {
            SetupFailure::Interrupted => "the check was interrupted",
            _ => "the interpreter does not run",
        };
        let mut report =
            Report { setup_failure: Some(setup_failure), ..Report::new(options, rubric) };
        for test in &mut report.tests {
            test.status = Status::Blocked(why.to_owned());
        }
        report
    }

    pub(crate) fn set_grade(&mut self, grade: Grade) {
        for score in grade.scores.iter().filter(|it| matches!(it.id, TestId::Own(_))) {
            if score.passed == score.rounds {
                self.set(score.id, Status::Passed(String::new()));
            }
        }
        self.grade = Some(grade);
    }

    pub(crate) fn set(&mut self, id: TestId, status: Status) {
        let test = self.tests.iter_mut().find(|test| test.id == id);
        test.expect("every test is listed").status = status;
    }

    pub(crate) fn status(&self, id: TestId) -> &Status {
        &self.tests.iter().find(|test| test.id == id).expect("every test is listed").status
    }

    pub(crate) fn has_failure(&self) -> bool {
        self.tests.iter().any(|test| matches!(test.status, Status::Failed(_)))
    }

    /// The program as the interpreter's course spells it.
    pub(crate) fn spelled(&self, program: &Listing) -> String {
        self.options.syntax.shown(program, self.spelling)
    }

    pub fn verdict(&self) -> Verdict {
        let is_blocked = self.tests.iter().any(|test| matches!(test.status, Status::Blocked(_)));
        if self.has_failure() {
            Verdict::Mismatch
        } else if is_blocked || self.grade.as_ref().is_some_and(|grade| !grade.is_complete()) {
            Verdict::Inconclusive
        } else {
            Verdict::Pass
        }
    }

    pub(crate) fn broken(&self) -> Vec<&'static str> {
        self.features.broken().without(self.cleared).names()
    }

    pub(crate) fn lacks(&self) -> Vec<&'static str> {
        let depths = self.lacking_depths.iter().map(|depth| depth.name());
        self.features.lacking().names().into_iter().chain(depths).collect()
    }
}
