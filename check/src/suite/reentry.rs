//! What an interpreter does when a continuation comes back into a right-hand side of `letrec`.
//!
//! Real systems differ here, and few courses ask for continuations. So the answers are reported, and none is a mismatch.

use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model, reference};
use evaldiff_runtime::Limits;

use crate::judge::{AnswerJudge, ExpectedAnswer};
use crate::language::Listing;
use crate::{Answer, Interruptible};

const NAMES: [&str; 2] = ["call/cc", "call-with-current-continuation"];
/// This gives 7 if a continuation can come back at all. It has no second binding, because the evaluators of Guile and Elk
/// keep a `let`'s earlier variables when a later right-hand side returns again.
const CONTROL: &str =
    "(let ((again (call/cc (lambda (k) k)))) (if (procedure? again) (again 7) again))";

#[rustfmt::skip]
const PROBES: [(Cause, &str); 2] = [
    (Cause::LetrecReentry, "(letrec ((level 10) (again (call/cc (lambda (k) k)))) (if (procedure? again) (begin (set! level 99) (again 0)) level))"),
    (Cause::SecondReturn, "(let ((old 0)) (letrec ((x (call/cc (lambda (k) k)))) (if (procedure? x) (begin (set! old (lambda () x)) (x 0)) (if (procedure? (old)) 1 2))))"),
];

pub struct ReentryAnswer {
    pub cause: Cause,
    pub evidence: (Listing, Answer),
    /// The first setting of the cause's choice that gives the answer, if any does.
    pub setting: Option<&'static str>,
}

/// There are none unless the interpreter has continuations that can come back.
pub fn ask(judge: &AnswerJudge) -> Interruptible<Vec<ReentryAnswer>> {
    for name in NAMES {
        let listing = |text: &str| Listing::read(&text.replace(NAMES[0], name));
        if judge.ask(&listing(CONTROL))?.integer() == Some(7) {
            let answer_to = |(cause, text): (Cause, &str)| {
                let program = listing(text);
                let answer = judge.ask(&program)?;
                let setting = setting_that_gives(cause.choice(), &program, &answer, judge);
                Ok(ReentryAnswer { cause, evidence: (program, answer), setting })
            };
            return PROBES.into_iter().map(answer_to).collect();
        }
    }
    Ok(Vec::new())
}

fn setting_that_gives(
    choice: Choice,
    program: &Listing,
    answer: &Answer,
    judge: &AnswerJudge,
) -> Option<&'static str> {
    let candidates =
        (0..choice.settings().len()).map(|it| Model::standard().choices().with(choice, it));
    let mut fitting = candidates.filter(|&choices| {
        let outcome = reference::run(&program.tree, choices, Limits::HUNT, None).outcome;
        ExpectedAnswer::exactly(outcome).is_met_by(answer, judge.banner)
    });
    fitting.next().map(|choices| choices.setting(choice))
}
