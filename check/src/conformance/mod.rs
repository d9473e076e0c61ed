//! Holding evaldiff's own version of a dialect to the real system, on programs that use all of that dialect.
//!
//! Elsewhere in this crate the model judges the interpreter. Here it is the other way round: `grammar` makes a
//! program, the dialect's native model runs it, and `system` says what should have come of it.

mod generate;
mod grammar;
mod report;
mod system;

use std::io;
use std::path::Path;

use evaldiff_oracle::Model;
use evaldiff_runtime::{End, Failure, Limits};
use evaldiff_syntax::{Dialect, Document, Notation};
pub use generate::{DialectGenerator, SampleProgram};
use rayon::prelude::*;
pub use report::DialectReport;
use report::Mismatch;
use system::{ALONE, Ending, FileBehaviour, RealSystem};

use crate::Options;
use crate::clock::{CheckClock, Interruption, WaitLimit};

/// Racket takes about a second to start, so each process gets many programs.
const BATCH: u64 = 1_000;
const MAX_MISMATCHES: usize = 100;

/// `progress` hears how many programs have been compared.
pub fn check(
    engine: &str,
    path: Option<&Path>,
    dialect: &'static Dialect,
    options: &Options,
    clock: CheckClock,
    progress: &(dyn Fn(u64) + Sync),
) -> io::Result<DialectReport> {
    if !DialectGenerator::has_programs_for(dialect) {
        let message = format!("evaldiff generates no programs in the dialect {}", dialect.name);
        return Err(io::Error::other(message));
    }
    let system = RealSystem::find(engine, path, dialect)?;
    let native = Model::native_to(dialect).unwrap_or_else(Model::standard);
    let (against, wait) =
        (options.against.unwrap_or(native), WaitLimit { limit: options.timeout, clock });
    let mut findings = DialectReport::new(&system, dialect, against);
    let judge = DialectCheck { system, generator: DialectGenerator::new(dialect), against, wait };
    match judge.compare(options, &mut findings, progress) {
        Ok(()) => Ok(findings),
        Err(Interruption::OutOfTime) => Ok(DialectReport { is_out_of_time: true, ..findings }),
        Err(Interruption::Interrupted) => Err(io::Error::other("interrupted")),
        Err(Interruption::Failed(error)) => Err(error),
    }
}

struct DialectCheck {
    system: RealSystem,
    generator: DialectGenerator,
    against: Model,
    wait: WaitLimit,
}

/// What comes of one program.
enum ProgramVerdict {
    /// The model reaches a limit, or something that evaldiff lacks, and so claims nothing.
    Skipped,
    /// R7RS calls it an error, and lets a system do anything.
    LeftOpen,
    Agrees(FileBehaviour),
    Differs(Mismatch),
}

/// What the model does with a program.
struct ModelBehaviour {
    behaviour: FileBehaviour,
    /// Whether it stops at an error that R7RS lets a system overlook, and Guile is known to.
    may_be_overlooked: bool,
}

impl DialectCheck {
    /// `None` if the model claims nothing.
    fn expected(&self, text: &str) -> Option<ModelBehaviour> {
        let Ok(document) = Document::parse("program", text, Notation::Scheme) else {
            return Some(ModelBehaviour {
                behaviour: FileBehaviour::rejected(),
                may_be_overlooked: false,
            });
        };
        let run = self.against.run(&document.program, Limits::HUNT, None);
        let is_overlooked = |failure: &Failure| {
            let call = document.sources.text(failure.span);
            run.outcome.end == End::Uninitialized || self.generator.overlooks_errors_of(call)
        };
        let may_be_overlooked = !self.generator.dialect.is_of_racket()
            && run.failure.as_ref().is_some_and(is_overlooked);
        let is_claim = !matches!(run.outcome.end, End::Limit | End::Unsupported);
        is_claim.then(|| ModelBehaviour {
            behaviour: FileBehaviour::of(run.outcome),
            may_be_overlooked,
        })
    }

    fn try_all(&self, texts: &[String]) -> Result<Vec<ProgramVerdict>, Interruption> {
        let dialect = self.generator.dialect;
        let expected: Vec<_> = texts.iter().map(|text| self.expected(text)).collect();
        let question = |(text, expected): (&String, &Option<ModelBehaviour>)| {
            let is_alone =
                expected.as_ref()?.behaviour.ending == Ending::Rejects && dialect.is_of_racket();
            Some(if is_alone { format!("{ALONE}{text}") } else { text.clone() })
        };
        let questions: Vec<String> = texts.iter().zip(&expected).filter_map(question).collect();
        let mut answers = self.system.run_all(&questions, self.wait)?.into_iter();
        let trial = |(text, expected): (&String, Option<ModelBehaviour>)| {
            let Some(ModelBehaviour { behaviour: expected, may_be_overlooked }) = expected else {
                return ProgramVerdict::Skipped;
            };
            match answers.next().expect("each program that is asked has an answer") {
                actual if actual.is_like(&expected, dialect) => ProgramVerdict::Agrees(actual),
                actual if may_be_overlooked && expected.is_start_of(&actual, dialect) => {
                    ProgramVerdict::LeftOpen
                }
                actual => {
                    ProgramVerdict::Differs(Mismatch { program: text.clone(), expected, actual })
                }
            }
        };
        Ok(texts.iter().zip(expected).map(trial).collect())
    }

    fn compare(
        &self,
        options: &Options,
        findings: &mut DialectReport,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<(), Interruption> {
        let dialect = self.generator.dialect;
        if dialect.is_of_racket()
            && self.system.run_all(&[format!("#lang {}\n", dialect.name)], self.wait)?[0].ending
                != Ending::Finishes
        {
            let message = format!("this Racket does not have the language {}", dialect.name);
            return Err(Interruption::Failed(io::Error::other(message)));
        }
        let (mut next, mut suspects) = (0, Vec::new());
        let threads = rayon::current_num_threads() as u64;
        while findings.compared < options.programs {
            let count = (threads * BATCH).min(options.programs - findings.compared);
            let samples: Vec<SampleProgram> =
                (next..next + count).map(|it| self.generator.sample(options.seed, it)).collect();
            next += count;
            let texts: Vec<String> = samples.iter().map(SampleProgram::text).collect();
            // Starting a process for fewer programs would cost more than running them.
            let batches = texts.par_chunks(count.div_ceil(threads).max(BATCH / 10) as usize);
            let trials = batches
                .map(|batch| self.try_all(batch))
                .collect::<Result<Vec<_>, Interruption>>()?;
            for (sample, trial) in samples.into_iter().zip(trials.into_iter().flatten()) {
                findings.count(&trial);
                if let ProgramVerdict::Differs(mismatch) = trial
                    && suspects.len() < MAX_MISMATCHES
                {
                    suspects.push(sample);
                    findings.mismatches.push(mismatch);
                }
            }
            progress(findings.compared);
            // A model that runs none of the programs would keep this going for ever.
            if next > 4 * options.programs.max(BATCH) {
                break;
            }
        }
        self.shrink(&suspects, &mut findings.mismatches)
    }

    /// Replaces each mismatch by the shortest part of its program that is one too.
    fn shrink(
        &self,
        suspects: &[SampleProgram],
        mismatches: &mut Vec<Mismatch>,
    ) -> Result<(), Interruption> {
        let parts =
            suspects.iter().enumerate().flat_map(|(at, it)| it.parts().map(move |part| (at, part)));
        let (owners, texts): (Vec<usize>, Vec<String>) = parts.unzip();
        let batches = texts.par_chunks(BATCH as usize);
        let trials =
            batches.map(|batch| self.try_all(batch)).collect::<Result<Vec<_>, Interruption>>()?;
        for (owner, trial) in owners.into_iter().zip(trials.into_iter().flatten()) {
            if let ProgramVerdict::Differs(smaller) = trial
                && smaller.program.len() < mismatches[owner].program.len()
            {
                mismatches[owner] = smaller;
            }
        }
        mismatches
            .sort_by(|a, b| (a.program.len(), &a.program).cmp(&(b.program.len(), &b.program)));
        mismatches.dedup_by(|a, b| a.program == b.program);
        Ok(())
    }
}
