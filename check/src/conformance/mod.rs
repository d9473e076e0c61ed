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
use itertools::Itertools;
use rayon::prelude::*;
pub use report::DialectReport;
use system::{ALONE, FileBehaviour, FileEnding, RealSystem};

use crate::comparison::{ComparedProgram, ComparisonResults};
use crate::{CheckClock, Interruptible, Interruption, Options, Progress, WaitLimit};

/// Racket takes about a second to start, so each process gets many programs.
const BATCH: u64 = 1_000;
const MAX_MISMATCHES: usize = 100;

type Mismatch = ComparedProgram<String, FileBehaviour>;

pub fn check(
    engine: &str,
    path: Option<&Path>,
    dialect: &'static Dialect,
    options: &Options,
    clock: CheckClock,
    progress: Progress,
) -> io::Result<DialectReport> {
    if !DialectGenerator::has_programs_for(dialect) {
        let message = format!("evaldiff generates no programs in the dialect {}", dialect.name);
        return Err(io::Error::other(message));
    }
    let system = RealSystem::find(engine, path, dialect)?;
    let native = Model::native_to(dialect).unwrap_or_else(Model::standard);
    let against = options.against.unwrap_or(native);
    let mut report = DialectReport {
        engine: system.name,
        version: system.version.clone(),
        dialect: dialect.name,
        comparison: ComparisonResults::new(against),
        finished: 0,
        rejected: 0,
        left_open: 0,
    };
    let wait = WaitLimit { limit: options.timeout, clock };
    let check = RealSystemComparer {
        system,
        generator: DialectGenerator::new(dialect, options.features),
        against,
        wait,
    };
    let result = check.compare(options, &mut report, progress);
    report.comparison.finish(result)?;
    Ok(report)
}

struct RealSystemComparer {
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
    Agrees(FileEnding),
    Differs(Mismatch),
}

/// What the model does with a program.
struct ModelBehaviour {
    behaviour: FileBehaviour,
    /// Whether it stops at an error that R7RS lets a system overlook, and Guile is known to.
    may_be_overlooked: bool,
}

impl RealSystemComparer {
    /// `None` if the model claims nothing.
    fn expected(&self, text: &str) -> Option<ModelBehaviour> {
        let Ok(document) = Document::parse("program", text, Notation::Scheme) else {
            let behaviour = FileBehaviour::silent(FileEnding::Rejects);
            return Some(ModelBehaviour { behaviour, may_be_overlooked: false });
        };
        let run = self.against.run(&document.program, Limits::HUNT, None);
        let is_overlooked = |failure: &Failure| {
            let call = document.sources.text(failure.span);
            run.outcome.end == End::Uninitialized || self.generator.overlooks_errors_of(call)
        };
        let may_be_overlooked = !self.generator.dialect.is_of_racket()
            && run.failure.as_ref().is_some_and(is_overlooked);
        let is_claim = !matches!(run.outcome.end, End::Limit | End::Unsupported);
        let behaviour = FileBehaviour::of(run.outcome);
        is_claim.then_some(ModelBehaviour { behaviour, may_be_overlooked })
    }

    /// Each batch gets a process of its own.
    fn try_in_batches(&self, texts: &[String], size: u64) -> Interruptible<Vec<ProgramVerdict>> {
        let batches = texts.par_chunks(size as usize).map(|batch| self.try_all(batch));
        Ok(batches.collect::<Interruptible<Vec<_>>>()?.into_iter().flatten().collect())
    }

    fn try_all(&self, texts: &[String]) -> Interruptible<Vec<ProgramVerdict>> {
        let dialect = self.generator.dialect;
        let expected: Vec<_> = texts.iter().map(|text| self.expected(text)).collect();
        let question = |(text, expected): (&String, &Option<ModelBehaviour>)| {
            let is_alone = expected.as_ref()?.behaviour.ending == FileEnding::Rejects
                && dialect.is_of_racket();
            Some(if is_alone { format!("{ALONE}{text}") } else { text.clone() })
        };
        let questions: Vec<String> = texts.iter().zip(&expected).filter_map(question).collect();
        let mut answers = self.system.run_all(&questions, self.wait)?.into_iter();
        let verdict = |(text, expected): (&String, Option<ModelBehaviour>)| {
            let Some(ModelBehaviour { behaviour: expected, may_be_overlooked }) = expected else {
                return ProgramVerdict::Skipped;
            };
            let actual = answers.next().expect("each program that is asked has an answer");
            if actual.is_like(&expected, dialect) {
                ProgramVerdict::Agrees(actual.ending)
            } else if may_be_overlooked && expected.is_start_of(&actual, dialect) {
                ProgramVerdict::LeftOpen
            } else {
                ProgramVerdict::Differs(Mismatch { program: text.clone(), expected, actual })
            }
        };
        Ok(texts.iter().zip(expected).map(verdict).collect())
    }

    fn compare(
        &self,
        options: &Options,
        report: &mut DialectReport,
        progress: Progress,
    ) -> Interruptible<()> {
        let dialect = self.generator.dialect;
        let empty = [format!("#lang {}\n", dialect.name)];
        if dialect.is_of_racket()
            && self.system.run_all(&empty, self.wait)?[0].ending != FileEnding::Finishes
        {
            let message = format!("this Racket does not have the language {}", dialect.name);
            return Err(Interruption::Failed(io::Error::other(message)));
        }
        let (mut next, mut failed_samples) = (0, Vec::new());
        let threads = rayon::current_num_threads() as u64;
        while report.comparison.compared < options.programs {
            let count = (threads * BATCH).min(options.programs - report.comparison.compared);
            let sample = |index| self.generator.sample(options.seed, index);
            let samples = (next..next + count).map(sample).collect_vec();
            next += count;
            let texts: Vec<String> = samples.iter().map(SampleProgram::text).collect();
            // Starting a process for fewer programs would cost more than running them.
            let verdicts = self.try_in_batches(&texts, count.div_ceil(threads).max(BATCH / 10))?;
            for (sample, verdict) in samples.into_iter().zip(verdicts) {
                report.count(&verdict);
                if let ProgramVerdict::Differs(mismatch) = verdict
                    && failed_samples.len() < MAX_MISMATCHES
                {
                    failed_samples.push(sample);
                    report.comparison.mismatches.push(mismatch);
                }
            }
            progress(report.comparison.compared);
            // A model that runs none of the programs would keep this going for ever.
            if next > 4 * options.programs.max(BATCH) {
                break;
            }
        }
        self.shrink(&failed_samples, &mut report.comparison.mismatches)
    }

    /// Replaces each mismatch by the shortest part of its program that is one too.
    fn shrink(
        &self,
        samples: &[SampleProgram],
        mismatches: &mut Vec<Mismatch>,
    ) -> Interruptible<()> {
        let parts = (0..).zip(samples).flat_map(|(at, it)| it.parts().map(move |part| (at, part)));
        let (owners, texts): (Vec<usize>, Vec<String>) = parts.unzip();
        for (owner, verdict) in owners.into_iter().zip(self.try_in_batches(&texts, BATCH)?) {
            if let ProgramVerdict::Differs(smaller) = verdict
                && smaller.program.len() < mismatches[owner].program.len()
            {
                mismatches[owner] = smaller;
            }
        }
        mismatches.sort_by_cached_key(|it| (it.program.len(), it.program.clone()));
        mismatches.dedup_by(|a, b| a.program == b.program);
        Ok(())
    }
}
