//! Judging an interpreter's answers, one program at a time.

mod expected;
mod fit;
mod freedom;
mod portability;
mod prediction;
mod rewriting;
mod rules;
mod wrong_call;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

pub use expected::{Banner, ExpectedAnswer, has_a_written_form};
pub use fit::{AnswerFit, best_fitting, misfits};
use freedom::DifferingAnswer;
pub use freedom::{Freedom, is_left_open};
pub use prediction::{Predictions, has_a_recursive_value};
pub use rules::{SkipReason, TestCase, TestRules};
use wrong_call::WrongCall;
pub use wrong_call::WrongCallKind;

use crate::language::{Listing, Parts};
use crate::tested::{RetryPolicy, TestedInterpreter, locked};
use crate::{Answer, Interruptible};

#[derive(Clone, Debug)]
pub struct Mismatch {
    pub program: Listing,
    pub expected: ExpectedAnswer,
    pub actual: Answer,
    /// Another run's answer, if that was not the same.
    pub then: Option<Answer>,
}

impl Mismatch {
    pub fn new(program: Listing, expected: ExpectedAnswer, actual: Answer) -> Mismatch {
        Mismatch { program, expected, actual, then: None }
    }
}

pub enum AnswerVerdict {
    Passed(ExpectedAnswer),
    /// It got past a wrong call that the interpreter is loose about.
    Loose,
    Excused,
    /// Not yet confirmed.
    Failed(Box<Mismatch>),
}

/// The ways in which the interpreter was seen to differ from the model without failing.
#[derive(Default)]
pub struct Leniencies {
    /// What the interpreter lets pass, with the shortest such call.
    pub loose: BTreeMap<String, (WrongCallKind, String)>,
    pub freedoms: BTreeSet<Freedom>,
}

#[derive(Clone)]
pub struct AnswerJudge<'a> {
    pub tested: &'a TestedInterpreter<'a>,
    pub leniencies: &'a Mutex<Leniencies>,
    pub banner: Banner,
    pub rules: TestRules<'a>,
    /// The looseness that is a failure.
    pub strictness: Vec<WrongCallKind>,
}

impl<'a> AnswerJudge<'a> {
    /// The same judge, with more parts usable.
    pub fn granting(&self, parts: impl Into<Parts>) -> AnswerJudge<'a> {
        let rules = self.rules.granting(parts);
        AnswerJudge { rules, strictness: self.strictness.clone(), ..*self }
    }

    pub fn ask(&self, program: &Listing) -> Interruptible<Answer> {
        self.tested.ask(program, RetryPolicy::Full)
    }

    pub fn hold_to(&self, case: &TestCase, retry: RetryPolicy) -> Interruptible<AnswerVerdict> {
        let (actual, expected) = (self.tested.ask(&case.program, retry)?, case.expected.clone());
        if expected.is_met_by(&actual, self.banner) {
            return Ok(AnswerVerdict::Passed(expected));
        }
        if let Some(wrong_call) = &case.wrong_call
            && self.lets_pass(wrong_call)?
        {
            return Ok(AnswerVerdict::Loose);
        }
        let differing = DifferingAnswer {
            program: &case.program.tree,
            choices: self.rules.candidates[0],
            actual: &actual,
            banner: self.banner,
            twin_comparisons: &case.twin_comparisons,
        };
        if let Some(freedom) = differing.excuse(&self.rules.freedoms) {
            locked(self.leniencies).freedoms.insert(freedom);
            return Ok(AnswerVerdict::Excused);
        }
        Ok(AnswerVerdict::Failed(Box::new(Mismatch::new(case.program.clone(), expected, actual))))
    }

    /// Runs a failure again. A hang has had its several tries already.
    pub fn confirm(&self, failure: Mismatch) -> Interruptible<Mismatch> {
        if failure.actual == Answer::Hang {
            return Ok(failure);
        }
        Ok(Mismatch { then: self.changed_answer(&failure)?, ..failure })
    }

    /// What a new process answers, unless it fails in the same way.
    pub fn changed_answer(&self, failure: &Mismatch) -> Interruptible<Option<Answer>> {
        let again = self.tested.ask_again(&failure.program)?;
        let is_stable =
            again.repeats(&failure.actual) && !failure.expected.is_met_by(&again, self.banner);
        Ok((!is_stable).then_some(again))
    }

    /// Whether the interpreter gets past this call in a program of its own, and is allowed to.
    fn lets_pass(&self, wrong_call: &WrongCall) -> Interruptible<bool> {
        let call = wrong_call.text();
        // Printing the call's value might be what fails, and a call for nothing might be dropped.
        for witness in [call.clone(), format!("(begin {call} 7)")] {
            if self.ask(&self.rules.probe(&witness))?.is_printed() {
                let (what, strictness) = (wrong_call.to_string(), wrong_call.strictness());
                let loose = &mut locked(self.leniencies).loose;
                let known = loose.entry(what).or_insert((strictness, call.clone()));
                if (call.len(), &call) < (known.1.len(), &known.1) {
                    known.1 = call;
                }
                return Ok(!self.strictness.contains(&strictness));
            }
        }
        Ok(false)
    }
}
