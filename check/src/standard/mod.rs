//! Holding an interpreter to a standard, one program at a time.

mod conduct;
mod expected;
mod freedom;
mod misuse;
mod prediction;
mod rewriting;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use evaldiff_oracle::choices::Choices;
use evaldiff_syntax::{Program, Span};
pub use expected::{Banner, Expected};
use freedom::Departure;
pub use freedom::{Freedom, is_left_open};
use misuse::Misuse;
pub use misuse::Strictness;
pub use prediction::Predictions;

use crate::answer::Answer;
use crate::clock::Stop;
use crate::language::{Part, Parts, adapted, read};
use crate::subject::{Patience, Subject, locked};

#[derive(Clone, Debug)]
pub struct Mismatch {
    pub program: Program,
    pub expected: Expected,
    pub actual: Answer,
    /// Another run's answer, if that was not the same.
    pub then: Option<Answer>,
}

/// Why a program says nothing about the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfit {
    /// It uses these parts, which are lacking or broken.
    Needs(Parts),
    /// It has no integer for an answer, or none that all right interpreters would give.
    Unportable,
    /// Its answer depends on a choice that is not known.
    Undecided,
    /// R7RS allows it any answer.
    Open,
}

pub enum Trial {
    Skipped(Unfit),
    Passed(Expected),
    /// It got past a wrong call that the interpreter is loose about.
    Loose,
    Excused,
    /// Not yet confirmed.
    Failed(Mismatch),
}

/// What the trials have shown, other than failures.
#[derive(Default)]
pub struct Leniencies {
    /// What the interpreter lets pass, with the shortest such call.
    pub loose: BTreeMap<String, (Strictness, String)>,
    pub freedoms: BTreeSet<Freedom>,
}

#[derive(Clone)]
pub struct Standard<'a> {
    pub subject: &'a Subject<'a>,
    pub leniencies: &'a Mutex<Leniencies>,
    pub banner: Banner,
    /// The parts that programs may use.
    pub usable: Parts,
    pub broken: Parts,
    /// Every setting that the interpreter may have. A program counts only if they all agree on it.
    pub candidates: Vec<Choices>,
    pub freedoms: Vec<Freedom>,
    /// The looseness that is a failure.
    pub strictness: Vec<Strictness>,
}

/// What all the candidates say of a program.
pub struct Demand {
    pub expected: Expected,
    pub needs: Parts,
    misuse: Option<Misuse>,
    twin_comparisons: Vec<Span>,
}

impl<'a> Standard<'a> {
    /// The same standard, with more parts usable.
    pub fn granting(&self, parts: Parts) -> Standard<'a> {
        Standard { usable: self.usable | parts, ..self.clone() }
    }

    pub fn probe(&self, text: &str) -> Program {
        // A stand-in for a broken `#f` would be the same value, and would spread the blame.
        adapted(text, self.usable | self.broken & Parts::of(&[Part::Booleans]))
    }

    /// The program must have been read from text, so that its derived forms and places are true.
    pub fn demand(&self, program: &Program) -> Result<Demand, Unfit> {
        let mut predictions = Predictions::of(program);
        let mut demand: Option<Demand> = None;
        for &choices in &self.candidates {
            let prediction = predictions.under(choices);
            let missing = prediction.needs.without(self.usable);
            if !missing.is_empty() {
                return Err(Unfit::Needs(missing));
            }
            if prediction.conduct.is_open_in_r7rs
                && self.freedoms.contains(&Freedom::GuardsLiterals)
            {
                return Err(Unfit::Open);
            }
            let expected = prediction.expected.as_ref().ok_or(Unfit::Unportable)?;
            let first = demand.get_or_insert_with(|| Demand {
                expected: expected.clone(),
                needs: prediction.needs,
                misuse: None,
                twin_comparisons: prediction.conduct.twin_comparisons.clone(),
            });
            if !first.expected.looks_like(expected) {
                return Err(Unfit::Undecided);
            }
            if first.misuse.is_none() {
                first.misuse.clone_from(&prediction.conduct.misuse);
            }
        }
        if is_left_open(program, self.candidates[0], &self.freedoms) {
            return Err(Unfit::Open);
        }
        demand.ok_or(Unfit::Undecided)
    }

    pub fn trial(&self, program: &Program, patience: Patience) -> Result<Trial, Stop> {
        let program = read(&program.to_string());
        match self.demand(&program) {
            Ok(demand) => self.hold_to(&demand, &program, patience),
            Err(unfit) => Ok(Trial::Skipped(unfit)),
        }
    }

    pub fn hold_to(
        &self,
        demand: &Demand,
        program: &Program,
        patience: Patience,
    ) -> Result<Trial, Stop> {
        let (actual, expected) = (self.subject.ask(program, patience)?, demand.expected.clone());
        if expected.is_met_by(&actual, self.banner) {
            return Ok(Trial::Passed(expected));
        }
        if let Some(misuse) = &demand.misuse
            && self.lets_pass(misuse)?
        {
            return Ok(Trial::Loose);
        }
        let departure = Departure {
            program,
            choices: self.candidates[0],
            actual: &actual,
            banner: self.banner,
            twin_comparisons: &demand.twin_comparisons,
        };
        if let Some(freedom) = departure.excuse(&self.freedoms) {
            locked(self.leniencies).freedoms.insert(freedom);
            return Ok(Trial::Excused);
        }
        Ok(Trial::Failed(Mismatch { program: program.clone(), expected, actual, then: None }))
    }

    /// Runs a failure again. A hang has had its several tries already.
    pub fn confirm(&self, failure: Mismatch) -> Result<Mismatch, Stop> {
        if failure.actual == Answer::Hang {
            return Ok(failure);
        }
        Ok(Mismatch { then: self.changed_answer(&failure)?, ..failure })
    }

    /// What a new process answers, unless it fails in the same way.
    pub fn changed_answer(&self, failure: &Mismatch) -> Result<Option<Answer>, Stop> {
        let again = self.subject.ask_again(&failure.program)?;
        let is_stable =
            again.repeats(&failure.actual) && !failure.expected.is_met_by(&again, self.banner);
        Ok((!is_stable).then_some(again))
    }

    /// Whether the interpreter gets past this call in a program of its own, and is allowed to.
    fn lets_pass(&self, misuse: &Misuse) -> Result<bool, Stop> {
        let call = misuse.text();
        // Printing the call's value might be what fails, and a call for nothing might be dropped.
        for witness in [call.clone(), format!("(begin {call} 7)")] {
            if self.subject.ask(&self.probe(&witness), Patience::Full)?.is_printed() {
                let (strictness, loose) = (misuse.strictness(), &mut locked(self.leniencies).loose);
                let known = loose.entry(misuse.to_string()).or_insert((strictness, call.clone()));
                if (call.len(), &call) < (known.1.len(), &known.1) {
                    known.1 = call;
                }
                return Ok(!self.strictness.contains(&strictness));
            }
        }
        Ok(false)
    }
}
