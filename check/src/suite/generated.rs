//! Generated programs, in classes. Each class is a test, and goes on whatever becomes of the others.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use evaldiff_prose::{counted, named_enum};
use itertools::Itertools;
use rayon::prelude::*;

use crate::judge::{AnswerJudge, AnswerVerdict, Mismatch, SkipReason, TestCase};
use crate::language::{Part, Parts, SubsetGenerator};
use crate::report::{Report, Status, TestId};
use crate::tested::RetryPolicy;
use crate::{Answer, Interruptible, Interruption, Options, Progress};

/// Programs are tried in rounds, so that what is tried does not depend on the number of threads.
const ROUND: u64 = 256;

/// A class is asked no more once this many of its programs have failed, or one has hung.
const ENOUGH_FAILURES: usize = 12;

/// A pass needs at least this many programs whose value, and not only whose failure, was compared.
const LEAST_VALUES: u64 = 10;

/// At most this many programs are made for each that is asked for.
pub const MOST_SKIPPED: u64 = 20;

/// Once there is a failure to shrink, the rest of a time budget is kept for that.
const SHARE_FOR_TESTING: f64 = 0.6;

named_enum! {
    /// The simplest come first. A program is in the last class that fits.
    pub enum ProgramClass {
        Procedures = "programs of one plain expression",
        Definitions = "programs with top-level definitions",
        Output = "programs with output",
        DerivedForms = "programs with derived forms",
        LocalRecursion = "programs with local recursion",
        InnerDefinitions = "programs with inner definitions",
        Data = "programs with lists or vectors",
        Mutation = "programs with mutation",
        Errors = "programs that end in an error",
    }
}

impl ProgramClass {
    /// A program with any of these parts fits it.
    fn parts(self) -> Parts {
        use Part::*;
        Parts::of(match self {
            ProgramClass::Errors | ProgramClass::Procedures => &[],
            ProgramClass::Mutation => &[Set, SetCar, VectorSet],
            ProgramClass::Data => &[Pairs, List, Quote, Vectors],
            ProgramClass::InnerDefinitions => &[InnerDefine],
            ProgramClass::LocalRecursion => &[Letrec, LetrecStar, Rec, NamedLet],
            ProgramClass::DerivedForms => &[And, Or, Cond, When, LetStar],
            ProgramClass::Output => &[Display],
            ProgramClass::Definitions => &[Define],
        })
    }

    pub fn of(case: &TestCase) -> ProgramClass {
        if !case.expected.is_value() {
            return ProgramClass::Errors;
        }
        let fitting = ProgramClass::ALL.into_iter().rfind(|class| class.parts().meets(case.needs));
        fitting.unwrap_or(ProgramClass::Procedures)
    }
}

/// The generated programs that failed, by class. They are not yet confirmed.
pub type ClassFailures = Vec<(ProgramClass, Vec<Mismatch>)>;

#[derive(Default)]
struct ClassResults {
    passed: usize,
    failures: Vec<Mismatch>,
    has_hung: AtomicBool,
}

enum ProgramAttempt {
    Skipped(SkipReason),
    /// Its class has failed often enough, so it was not asked.
    Spared,
    Tried(ProgramClass, AnswerVerdict),
    OutOfTime,
}

struct ClassTester<'a> {
    judge: &'a AnswerJudge<'a>,
    generator: SubsetGenerator,
    classes: [ClassResults; ProgramClass::ALL.len()],
    has_failure: AtomicBool,
    compared: AtomicU64,
}

/// Sets each class's status, and gives the failures of those that have any, not yet confirmed.
pub fn test(
    judge: &AnswerJudge,
    options: &Options,
    report: &mut Report,
    progress: Progress,
) -> Interruptible<ClassFailures> {
    let mut tester = ClassTester {
        judge,
        generator: SubsetGenerator::new(judge.rules.usable, options.seed),
        classes: Default::default(),
        has_failure: report.has_failure().into(),
        compared: 0.into(),
    };
    let (mut next, last) = (0, options.programs.max(ROUND).saturating_mul(MOST_SKIPPED));
    while next - report.counts.skipped < options.programs && next < last && !report.is_out_of_time {
        let round = next..next + ROUND.min(options.programs - (next - report.counts.skipped));
        next = round.end;
        let attempts = round.into_par_iter().map(|index| tester.try_one(index, progress));
        for attempt in attempts.collect::<Interruptible<Vec<ProgramAttempt>>>()? {
            tester.count(attempt, report);
        }
    }
    Ok(tester.conclude(report))
}

impl ClassTester<'_> {
    fn try_one(&self, index: u64, progress: Progress) -> Interruptible<ProgramAttempt> {
        let clock = self.judge.tested.clock;
        if clock.has_used(if self.has_failure.load(Relaxed) { SHARE_FOR_TESTING } else { 1.0 }) {
            return Ok(ProgramAttempt::OutOfTime);
        }
        let program = self.generator.program(index).ok_or(SkipReason::Unportable);
        let case = match program.and_then(|it| self.judge.rules.case(it)) {
            Ok(case) => case,
            Err(reason) => return Ok(ProgramAttempt::Skipped(reason)),
        };
        progress(self.compared.fetch_add(1, Relaxed) + 1);
        let class = ProgramClass::of(&case);
        let results = &self.classes[class as usize];
        if results.failures.len() >= ENOUGH_FAILURES || results.has_hung.load(Relaxed) {
            return Ok(ProgramAttempt::Spared);
        }
        match self.judge.hold_to(&case, RetryPolicy::Full) {
            Ok(verdict) => {
                if let AnswerVerdict::Failed(mismatch) = &verdict {
                    self.has_failure.store(true, Relaxed);
                    results.has_hung.fetch_or(mismatch.actual == Answer::Hang, Relaxed);
                }
                Ok(ProgramAttempt::Tried(class, verdict))
            }
            Err(Interruption::OutOfTime) => Ok(ProgramAttempt::OutOfTime),
            Err(stop) => Err(stop),
        }
    }

    fn count(&mut self, attempt: ProgramAttempt, report: &mut Report) {
        let counts = &mut report.counts;
        match attempt {
            ProgramAttempt::Spared => {}
            ProgramAttempt::OutOfTime => report.is_out_of_time = true,
            ProgramAttempt::Skipped(reason) => {
                counts.skipped += 1;
                counts.open += u64::from(reason == SkipReason::Open);
            }
            ProgramAttempt::Tried(class, verdict) => {
                let results = &mut self.classes[class as usize];
                counts.compared += 1;
                match verdict {
                    AnswerVerdict::Passed(expected) => {
                        results.passed += 1;
                        counts.values += u64::from(expected.is_value());
                    }
                    AnswerVerdict::Failed(mismatch) => {
                        results.failures.push(*mismatch);
                        counts.failed += 1;
                    }
                    AnswerVerdict::Loose => counts.loose += 1,
                    AnswerVerdict::Excused => counts.excused += 1,
                }
            }
        }
    }

    fn conclude(self, report: &mut Report) -> ClassFailures {
        let counts = report.counts;
        let is_too_little =
            counts.values < LEAST_VALUES || counts.skipped >= MOST_SKIPPED * counts.compared;
        let mut failed = Vec::new();
        for (class, results) in ProgramClass::ALL.into_iter().zip(self.classes) {
            let is_possible =
                class.parts().is_empty() || class.parts().meets(self.judge.rules.usable);
            let status = if !results.failures.is_empty() {
                failed.push((class, results.failures));
                continue;
            } else if !is_possible {
                report.features.status_without(&class.parts().iter().map(Parts::from).collect_vec())
            } else if is_too_little {
                Status::Blocked("too few programs could be compared".to_owned())
            } else if results.passed == 0 {
                Status::Skipped("no such program was compared".to_owned())
            } else {
                Status::Passed(counted(results.passed, "program"))
            };
            report.set(TestId::Class(class), status);
        }
        failed
    }
}
