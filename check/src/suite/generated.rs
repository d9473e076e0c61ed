//! Generated programs, in classes. Each class is a test, and goes on whatever becomes of the others.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use evaldiff_prose::counted;
use rayon::prelude::*;

use crate::Options;
use crate::answer::Answer;
use crate::clock::Interruption;
use crate::language::{Part, Parts, SubsetGenerator};
use crate::report::{Report, Status, TestId};
use crate::standard::{AnswerJudge, AnswerVerdict, Expectation, Mismatch, SkipReason};
use crate::subject::RetryPolicy;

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

/// A program is in the first class that fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramClass {
    Errors,
    Mutation,
    Data,
    InnerDefinitions,
    LocalRecursion,
    DerivedForms,
    Output,
    Definitions,
    Procedures,
}

impl ProgramClass {
    /// The simplest first.
    pub const ALL: [ProgramClass; 9] = {
        use ProgramClass::*;
        [
            Procedures,
            Definitions,
            Output,
            DerivedForms,
            LocalRecursion,
            InnerDefinitions,
            Data,
            Mutation,
            Errors,
        ]
    };

    pub fn name(self) -> &'static str {
        match self {
            ProgramClass::Errors => "programs that end in an error",
            ProgramClass::Mutation => "programs with mutation",
            ProgramClass::Data => "programs with lists or vectors",
            ProgramClass::InnerDefinitions => "programs with inner definitions",
            ProgramClass::LocalRecursion => "programs with local recursion",
            ProgramClass::DerivedForms => "programs with derived forms",
            ProgramClass::Output => "programs with output",
            ProgramClass::Definitions => "programs with top-level definitions",
            ProgramClass::Procedures => "programs of one plain expression",
        }
    }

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

    pub fn of(demand: &Expectation) -> ProgramClass {
        let fitting =
            ProgramClass::ALL.into_iter().rev().find(|class| class.parts().meets(demand.needs));
        if demand.expected.is_value() {
            fitting.unwrap_or(ProgramClass::Procedures)
        } else {
            ProgramClass::Errors
        }
    }
}

#[derive(Default)]
struct Standing {
    passed: usize,
    failures: Vec<Mismatch>,
    has_hung: AtomicBool,
}

enum Step {
    Skipped(SkipReason),
    /// Its class has failed enough.
    Spared,
    Tried(ProgramClass, AnswerVerdict),
    OutOfTime,
}

struct Run<'a> {
    standard: &'a AnswerJudge<'a>,
    generator: SubsetGenerator,
    standings: [Standing; 9],
    has_failure: AtomicBool,
    compared: AtomicU64,
}

/// Sets each class's status, and gives the failures of those that have any, not yet confirmed.
pub fn test(
    standard: &AnswerJudge<'_>,
    options: &Options,
    report: &mut Report,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Vec<(ProgramClass, Vec<Mismatch>)>, Interruption> {
    let mut run = Run {
        standard,
        generator: SubsetGenerator::new(standard.rules.usable, options.seed),
        standings: Default::default(),
        has_failure: report
            .tests
            .iter()
            .any(|test| matches!(test.status, Status::Failed(_)))
            .into(),
        compared: 0.into(),
    };
    let (mut next, last) = (0, options.programs.max(ROUND).saturating_mul(MOST_SKIPPED));
    while next - report.tally.skipped < options.programs && next < last && !report.is_out_of_time {
        let round = next..next + ROUND.min(options.programs - (next - report.tally.skipped));
        next = round.end;
        let steps = round.into_par_iter().map(|index| run.step(index, progress));
        for step in steps.collect::<Result<Vec<Step>, Interruption>>()? {
            run.count(step, report);
        }
    }
    Ok(run.conclude(report))
}

impl Run<'_> {
    fn step(&self, index: u64, progress: &(dyn Fn(u64) + Sync)) -> Result<Step, Interruption> {
        let clock = self.standard.subject.clock;
        if clock.has_used(if self.has_failure.load(Relaxed) { SHARE_FOR_TESTING } else { 1.0 }) {
            return Ok(Step::OutOfTime);
        }
        let program = self.generator.program(index).ok_or(SkipReason::Unportable);
        let case = match program.and_then(|it| self.standard.rules.case(it)) {
            Ok(case) => case,
            Err(unfit) => return Ok(Step::Skipped(unfit)),
        };
        progress(self.compared.fetch_add(1, Relaxed) + 1);
        let class = ProgramClass::of(&case.demand);
        let standing = &self.standings[class as usize];
        if standing.failures.len() >= ENOUGH_FAILURES || standing.has_hung.load(Relaxed) {
            return Ok(Step::Spared);
        }
        match self.standard.hold_to(&case, RetryPolicy::Full) {
            Ok(trial) => {
                if let AnswerVerdict::Failed(mismatch) = &trial {
                    self.has_failure.store(true, Relaxed);
                    standing.has_hung.fetch_or(mismatch.actual == Answer::Hang, Relaxed);
                }
                Ok(Step::Tried(class, trial))
            }
            Err(Interruption::OutOfTime) => Ok(Step::OutOfTime),
            Err(stop) => Err(stop),
        }
    }

    fn count(&mut self, step: Step, report: &mut Report) {
        let tally = &mut report.tally;
        match step {
            Step::Spared => {}
            Step::OutOfTime => report.is_out_of_time = true,
            Step::Skipped(unfit) | Step::Tried(_, AnswerVerdict::Skipped(unfit)) => {
                tally.skipped += 1;
                tally.open += u64::from(unfit == SkipReason::Open);
            }
            Step::Tried(class, trial) => {
                let standing = &mut self.standings[class as usize];
                tally.compared += 1;
                match trial {
                    AnswerVerdict::Passed(expected) => {
                        standing.passed += 1;
                        tally.values += u64::from(expected.is_value());
                    }
                    AnswerVerdict::Failed(mismatch) => {
                        standing.failures.push(*mismatch);
                        tally.failed += 1;
                    }
                    AnswerVerdict::Loose => tally.loose += 1,
                    AnswerVerdict::Excused | AnswerVerdict::Skipped(_) => tally.excused += 1,
                }
            }
        }
    }

    fn conclude(self, report: &mut Report) -> Vec<(ProgramClass, Vec<Mismatch>)> {
        let tally = report.tally;
        let is_too_little =
            tally.values < LEAST_VALUES || tally.skipped >= MOST_SKIPPED * tally.compared;
        let mut standings = self.standings;
        let mut failed = Vec::new();
        for class in ProgramClass::ALL {
            let standing = std::mem::take(&mut standings[class as usize]);
            let is_possible =
                class.parts().is_empty() || class.parts().meets(self.standard.rules.usable);
            let status = if !standing.failures.is_empty() {
                failed.push((class, standing.failures));
                continue;
            } else if !is_possible {
                let each: Vec<Parts> =
                    class.parts().iter().map(|part| Parts::of(&[part])).collect();
                report.survey.for_want_of(&each)
            } else if is_too_little {
                Status::Blocked("too few programs could be compared".to_owned())
            } else if standing.passed == 0 {
                Status::Skipped("no such program was compared".to_owned())
            } else {
                Status::Passed(counted(standing.passed, "program"))
            };
            report.set(TestId::Class(class), status);
        }
        failed
    }
}
