//! The report of a failed trial.

use std::fmt;

use evaldiff_check::{AnswerFit, best_fitting, misfits};
use evaldiff_oracle::choices::{Choice, Choices};
use evaldiff_prose::{thousands, visible};
use similar::{Algorithm, capture_diff_slices};

use super::Answer;
use crate::{Limits, Model, Outcome, Program, explain};

/// A program on which an interpreter departs from its model. It prints as a report.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Departure {
    /// The model that the interpreter was held to.
    pub model: Model,
    /// The smallest such program that was found.
    pub program: Program,
    /// What the model gives.
    pub expected: Outcome,
    /// What the interpreter gave.
    pub actual: Answer,
    /// The model that gives the interpreter's answers most often: a named model, or one with a
    /// choice changed. It is `model` itself unless another does better, and gives this answer too.
    pub nearest: Model,
    /// The size of the sample, and how many of it `model` and `nearest` miss.
    sampled: usize,
    misses: [usize; 2],
    is_repeatable: bool,
}

/// The models that give this answer, best first: the named models of Scheme, and then those with one
/// choice changed. Within each kind, those that differ least from `model` go first.
pub(super) fn rivals(model: &Model, (program, answer): &(Program, Answer)) -> Vec<Model> {
    let mut all = evaldiff_oracle::Model::of_scheme();
    all.sort_by_key(|named| named.distance_from(model.0));
    let named = all.len();
    for base in [model.0].into_iter().chain(all.clone()) {
        for choice in Choice::ALL {
            for setting in 0..choice.settings().len() {
                let choices = base.choices().with(choice, setting);
                if all.iter().all(|known| known.choices() != choices) {
                    all.push(base.with_choices(choices));
                }
            }
        }
    }
    all[named..].sort_by_key(|changed| changed.distance_from(model.0));
    let gives_it = |rival: &Model| answer.fits(&rival.run_within(program, Limits::HUNT));
    all.into_iter().map(Model).filter(gives_it).collect()
}

impl Departure {
    pub(super) fn new(
        model: &Model,
        (program, actual): (Program, Answer),
        is_repeatable: bool,
        rivals: &[Model],
        mut sample: Vec<(Program, Answer)>,
    ) -> Departure {
        sample.push((program.clone(), actual.clone()));
        let candidates: Vec<&Model> = [model].into_iter().chain(rivals).collect();
        let settings: Vec<Choices> = candidates.iter().map(|it| it.0.choices()).collect();
        let fits =
            sample.iter().map(|(it, answer)| AnswerFit::exact(&it.tree, &answer.0, &settings));
        let fits: Vec<AnswerFit> = fits.collect();
        let best = best_fitting(&fits, &settings)[0];
        let nearest =
            candidates.into_iter().find(|it| it.0.choices() == best).unwrap_or(model).clone();
        Departure {
            model: model.clone(),
            expected: model.run_within(&program, Limits::HUNT),
            program,
            actual,
            nearest,
            sampled: sample.len(),
            misses: [settings[0], best].map(|it| misfits(&fits, it)),
            is_repeatable,
        }
    }

    fn write_diff(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let account = explain(&self.program, std::slice::from_ref(&self.model), Limits::HUNT);
        let failure = account.ok().and_then(|mut account| account.failures.pop());
        let why = failure.map(|it| format!("{} ({})", it.text, it.place)).unwrap_or_default();
        let [expected, actual] = self.actual.lines_beside(&self.expected, &why);
        writeln!(out, "--- {}\n+++ the interpreter", self.model)?;
        for operation in capture_diff_slices(Algorithm::Myers, &expected, &actual) {
            for change in operation.iter_changes(&expected, &actual) {
                let line = change.value();
                let shown = if line.trim() == line { visible(&line) } else { format!("{line:?}") };
                writeln!(out, "{} {shown}", change.tag())?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Departure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Departure { model, nearest, program, .. } = self;
        writeln!(out, "The interpreter departs from {model} on:\n\n{program:?}\n")?;
        self.write_diff(out)?;
        if !self.is_repeatable {
            let hint = "Does it keep state from one program to the next?";
            writeln!(out, "\nAsked about a program again, it gave another answer. {hint}")?;
        }
        let [own, fewest, sampled] =
            [self.misses[0], self.misses[1], self.sampled].map(|count| thousands(count as u64));
        write!(out, "\nNearest model: {nearest}. ")?;
        if nearest == model {
            write!(out, "The interpreter differs from it on {own} of {sampled} programs, ")?;
            write!(out, "and no model that gives this answer does better.")
        } else {
            write!(out, "The interpreter differs from it on {fewest} of {sampled} programs, ")?;
            write!(out, "and from {model} on {own}.")
        }
    }
}

/// As `Display`, so that `unwrap` shows the report.
impl fmt::Debug for Departure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Departure {}
