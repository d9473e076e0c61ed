//! Finding which model an outside interpreter implements, and where it departs from it.
//!
//! `survey` learns what the interpreter has, `identify` finds its settings, and this file then
//! tests it on generated programs. `command` and `engine` are the two ways of reaching one.

mod answer;
mod command;
mod engine;
mod freedom;
mod identify;
mod process;
mod survey;

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use answer::{Answer, Expected, Interpreter};
pub use command::{CommandLine, CommandOptions};
pub use engine::{Engine, EngineKind};
use evaldiff_models::Limits;
use evaldiff_syntax::Program;
pub use identify::{Identification, Setting};
pub use process::Patience;
use rayon::prelude::*;
pub use survey::{Freedom, Looseness, Survey};

use crate::choices::Choices;
use crate::experiment::Laboratory;
use crate::generate::{self, Ending};
use crate::shrink::{Measure, shrink};
use crate::{Features, Model};

pub const DEFAULT_PROGRAMS: u64 = 3_000;

const BATCH: u64 = 256;

/// Testing stops once this many programs have failed, and the smallest few are shrunk.
const ENOUGH_MISMATCHES: usize = 12;
const SHRUNK_MISMATCHES: usize = 4;

/// Each hang costs a whole time-out, so testing, and each shrinking, puts up with only so many.
const ENOUGH_HANGS: usize = 3;

/// A pass needs at least this many programs whose value, and not only whose failure, was compared.
const LEAST_VALUES: u64 = 10;

#[derive(Clone, Copy)]
pub struct Options {
    pub programs: u64,
    pub seed: u64,
    pub against: Option<Model>,
    /// Whether what R7RS leaves open is allowed, where the models fix it.
    pub allows_freedoms: bool,
}

pub enum Checked {
    /// The interpreter did not give the value of this simplest of programs.
    Unusable(Mismatch),
    Tested(Box<Report>),
}

pub struct Report {
    pub survey: Survey,
    pub identification: Identification,
    pub compared: u64,
    /// Of those, how many had a value, and how many differed in a way that the standard allows.
    pub values: u64,
    pub excused: u64,
    /// Programs that the interpreter could not be asked, or whose answer would say nothing.
    pub skipped: u64,
    /// How many of the compared programs failed.
    pub failures: usize,
    pub mismatches: Vec<Mismatch>,
}

pub struct Mismatch {
    pub program: Program,
    pub expected: Expected,
    pub actual: Answer,
}

impl Report {
    pub fn is_inconclusive(&self) -> bool {
        self.mismatches.is_empty()
            && (self.values < LEAST_VALUES || self.skipped > 19 * self.compared)
    }
}

enum Trial {
    Skipped,
    Passed(Expected),
    Excused,
    Failed(Mismatch),
}

struct Examiner<'a> {
    interpreter: &'a dyn Interpreter,
    survey: &'a Survey,
    /// Every setting that the interpreter may have. A program counts only if they all agree on it.
    candidates: &'a [Choices],
    options: Options,
}

/// `progress` hears how many programs have been compared.
pub fn check(
    interpreter: &dyn Interpreter,
    options: Options,
    progress: impl Fn(u64),
) -> io::Result<Checked> {
    if let Some(failure) = survey::baseline_failure(interpreter)? {
        return Ok(Checked::Unusable(failure));
    }
    let survey = survey::survey(interpreter, options.allows_freedoms)?;
    let identification = identify::identify(interpreter, &survey)?;
    let against = options.against.map(|model| vec![model.choices()]);
    let examiner = Examiner {
        interpreter,
        survey: &survey,
        candidates: against.as_deref().unwrap_or(&identification.candidates),
        options,
    };
    let generator = generate::Options { features: survey.features, ending: Ending::OneInteger };
    let (mut compared, mut values, mut excused, mut skipped, mut next) = (0, 0, 0, 0, 0);
    let probes = fixed_programs(survey.features)
        .into_par_iter()
        .map(|program| examiner.try_program(program));
    let failed = |trial| if let Trial::Failed(mismatch) = trial { Some(mismatch) } else { None };
    let mut failures: Vec<Mismatch> =
        probes.collect::<io::Result<Vec<_>>>()?.into_iter().filter_map(failed).collect();
    let hangs = AtomicUsize::new(0);
    while compared < options.programs
        && next < 20 * options.programs.max(BATCH)
        && failures.len() < ENOUGH_MISMATCHES
        && hangs.load(Ordering::Relaxed) < ENOUGH_HANGS
    {
        let batch = next..next + BATCH.min(options.programs - compared);
        next = batch.end;
        let trial = |index| {
            if hangs.load(Ordering::Relaxed) >= ENOUGH_HANGS {
                return Ok(Trial::Skipped);
            }
            let trial =
                examiner.try_program(generate::from_seed(options.seed, index, generator))?;
            hangs.fetch_add(
                usize::from(
                    matches!(&trial, Trial::Failed(mismatch) if mismatch.actual == Answer::Hang),
                ),
                Ordering::Relaxed,
            );
            Ok(trial)
        };
        for trial in batch.into_par_iter().map(trial).collect::<io::Result<Vec<Trial>>>()? {
            compared += u64::from(!matches!(trial, Trial::Skipped));
            match trial {
                Trial::Skipped => skipped += 1,
                Trial::Passed(expected) => {
                    values += u64::from(matches!(expected, Expected::Value { .. }))
                }
                Trial::Excused => excused += 1,
                Trial::Failed(mismatch) => failures.push(mismatch),
            }
        }
        progress(compared);
    }
    let (failures, mismatches) = (failures.len(), examiner.smallest(failures)?);
    Ok(Checked::Tested(Box::new(Report {
        survey,
        identification,
        compared,
        values,
        excused,
        skipped,
        failures,
        mismatches,
    })))
}

/// The probes that showed the settings, which are the best tests against a named model, and the classics.
fn fixed_programs(features: Features) -> Vec<Program> {
    let classics = include_str!("classics.scm").lines().filter(|line| line.starts_with('('));
    identify::probes(features).into_iter().chain(classics.map(survey::probe)).collect()
}

impl Examiner<'_> {
    /// What the interpreter must answer, if the program is one that it can be held to.
    fn expect(&self, program: &Program) -> Option<Expected> {
        if !answer::is_question(program) || !self.survey.features.covers(Features::used_by(program))
        {
            return None;
        }
        let mut laboratory = Laboratory::new(program, Limits::HUNT);
        let mut predictions = self.candidates.iter().map(|&choices| {
            Expected::of(&laboratory.run(choices).outcome)
                .filter(|expected| self.survey.can_judge(expected))
        });
        let first = predictions.next()??;
        predictions
            .all(|other| other.is_some_and(|other| other.looks_like(&first)))
            .then_some(first)
    }

    fn try_program(&self, program: Program) -> io::Result<Trial> {
        let Some(expected) = self.expect(&program) else { return Ok(Trial::Skipped) };
        let actual = self.interpreter.ask(&program)?;
        Ok(if expected.is_met_by(&actual) {
            Trial::Passed(expected)
        } else if self.options.allows_freedoms
            && freedom::accounts_for(&self.survey.freedoms, self.candidates[0], &program, &actual)
        {
            Trial::Excused
        } else {
            Trial::Failed(Mismatch { program, expected, actual })
        })
    }

    /// Shrinks the smallest failures through the interpreter itself.
    fn smallest(&self, mut failures: Vec<Mismatch>) -> io::Result<Vec<Mismatch>> {
        failures.sort_by_cached_key(|failure| Measure::of(&failure.program));
        failures.truncate(SHRUNK_MISMATCHES);
        let mut shrunk = failures
            .into_par_iter()
            .map(|failure| self.shrink(failure))
            .collect::<io::Result<Vec<_>>>()?;
        shrunk.sort_by_cached_key(|failure| Measure::of(&failure.program));
        shrunk.dedup_by(|a, b| a.program == b.program);
        Ok(shrunk)
    }

    fn shrink(&self, mut best: Mismatch) -> io::Result<Mismatch> {
        let (mut hangs, mut broken) = (0, None);
        shrink(&best.program.clone(), |candidate| {
            if hangs >= 2 * ENOUGH_HANGS || broken.is_some() {
                return false;
            }
            match self.try_program(candidate.clone()) {
                Ok(Trial::Failed(smaller)) => {
                    hangs += usize::from(smaller.actual == Answer::Hang);
                    let is_same_kind = smaller.actual.is_breakdown() == best.actual.is_breakdown();
                    is_same_kind.then(|| best = smaller).is_some()
                }
                Ok(_) => false,
                Err(error) => broken.replace(error).is_some(),
            }
        });
        broken.map_or(Ok(best), Err)
    }
}
