//! Holding an interpreter to a standard, one program at a time.

mod conduct;
mod expected;
mod fit;
mod freedom;
mod misuse;
mod prediction;
mod rewriting;
mod rules;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

pub use expected::{Banner, Expected, has_a_written_form};
pub use fit::{AnswerFit, best_fitting, least, misfits};
use freedom::DifferingAnswer;
pub use freedom::{Freedom, is_left_open};
pub use misuse::Strictness;
use misuse::WrongCall;
pub use prediction::Predictions;
pub use rules::{Expectation, SkipReason, TestCase, TestRules};

use crate::answer::Answer;
use crate::clock::Interruption;
use crate::language::{Listing, Parts};
use crate::subject::{RetryPolicy, TestedInterpreter, locked};

#[derive(Clone, Debug)]
pub struct Mismatch {
    pub program: Listing,
    pub expected: Expected,
    pub actual: Answer,
    /// Another run's answer, if that was not the same.
    pub then: Option<Answer>,
}

pub enum AnswerVerdict {
    Skipped(SkipReason),
    Passed(Expected),
    /// It got past a wrong call that the interpreter is loose about.
    Loose,
    Excused,
    /// Not yet confirmed.
    Failed(Box<Mismatch>),
}

/// What the trials have shown, other than failures.
#[derive(Default)]
pub struct Leniencies {
    /// What the interpreter lets pass, with the shortest such call.
    pub loose: BTreeMap<String, (Strictness, String)>,
    pub freedoms: BTreeSet<Freedom>,
}

#[derive(Clone)]
pub struct AnswerJudge<'a> {
    pub subject: &'a TestedInterpreter<'a>,
    pub leniencies: &'a Mutex<Leniencies>,
    pub banner: Banner,
    pub rules: TestRules<'a>,
    /// The looseness that is a failure.
    pub strictness: Vec<Strictness>,
}

impl<'a> AnswerJudge<'a> {
    /// The same standard, with more parts usable.
    pub fn granting(&self, parts: impl Into<Parts>) -> AnswerJudge<'a> {
        AnswerJudge {
            rules: self.rules.granting(parts),
            strictness: self.strictness.clone(),
            ..*self
        }
    }

    pub fn trial(
        &self,
        program: Listing,
        patience: RetryPolicy,
    ) -> Result<AnswerVerdict, Interruption> {
        match self.rules.case(program) {
            Ok(case) => self.hold_to(&case, patience),
            Err(unfit) => Ok(AnswerVerdict::Skipped(unfit)),
        }
    }

    pub fn hold_to(
        &self,
        TestCase { program, demand }: &TestCase,
        patience: RetryPolicy,
    ) -> Result<AnswerVerdict, Interruption> {
        let (actual, expected) = (self.subject.ask(program, patience)?, demand.expected.clone());
        if expected.is_met_by(&actual, self.banner) {
            return Ok(AnswerVerdict::Passed(expected));
        }
        if let Some(misuse) = &demand.misuse
            && self.lets_pass(misuse)?
        {
            return Ok(AnswerVerdict::Loose);
        }
        let departure = DifferingAnswer {
            program: &program.tree,
            choices: self.rules.candidates[0],
            actual: &actual,
            banner: self.banner,
            twin_comparisons: &demand.twin_comparisons,
        };
        if let Some(freedom) = departure.excuse(&self.rules.freedoms) {
            locked(self.leniencies).freedoms.insert(freedom);
            return Ok(AnswerVerdict::Excused);
        }
        Ok(AnswerVerdict::Failed(Box::new(Mismatch {
            program: program.clone(),
            expected,
            actual,
            then: None,
        })))
    }

    /// Runs a failure again. A hang has had its several tries already.
    pub fn confirm(&self, failure: Mismatch) -> Result<Mismatch, Interruption> {
        if failure.actual == Answer::Hang {
            return Ok(failure);
        }
        Ok(Mismatch { then: self.changed_answer(&failure)?, ..failure })
    }

    /// What a new process answers, unless it fails in the same way.
    pub fn changed_answer(&self, failure: &Mismatch) -> Result<Option<Answer>, Interruption> {
        let again = self.subject.ask_again(&failure.program)?;
        let is_stable =
            again.repeats(&failure.actual) && !failure.expected.is_met_by(&again, self.banner);
        Ok((!is_stable).then_some(again))
    }

    /// Whether the interpreter gets past this call in a program of its own, and is allowed to.
    fn lets_pass(&self, misuse: &WrongCall) -> Result<bool, Interruption> {
        let call = misuse.text();
        // Printing the call's value might be what fails, and a call for nothing might be dropped.
        for witness in [call.clone(), format!("(begin {call} 7)")] {
            if self.subject.ask(&self.rules.probe(&witness), RetryPolicy::Full)?.is_printed() {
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
