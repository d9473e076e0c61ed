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
const ESCAPE: &str = "(call/cc (lambda (k) (k 7)))";

/// Each with its answer if `let` stands in place of `letrec`, which every Scheme must give.
#[rustfmt::skip]
const PROBES: [(Cause, &str, i64); 2] = [
    (Cause::LetrecReentry, "(letrec ((level 10) (again (call/cc (lambda (k) k)))) (if (procedure? again) (begin (set! level 99) (again 0)) level))", 10),
    (Cause::SecondReturn, "(let ((old 0)) (letrec ((x (call/cc (lambda (k) k)))) (if (procedure? x) (begin (set! old (lambda () x)) (x 0)) (if (procedure? (old)) 1 2))))", 1),
];

pub struct ReentryAnswer {
    pub cause: Cause,
    pub evidence: (Listing, Answer),
    /// The first setting of the cause's choice that gives the answer, if any does.
    pub setting: Option<&'static str>,
}

/// There are none unless the interpreter has continuations, and they are right without `letrec`.
pub fn ask(judge: &AnswerJudge) -> Interruptible<Vec<ReentryAnswer>> {
    let mut answers = Vec::new();
    for name in NAMES {
        let listing = |text: &str| Listing::read(&text.replace(NAMES[0], name));
        if !answers.is_empty() || judge.ask(&listing(ESCAPE))?.integer() != Some(7) {
            continue;
        }
        for (cause, text, with_let) in PROBES {
            if judge.ask(&listing(&text.replace("letrec", "let")))?.integer() == Some(with_let) {
                let program = listing(text);
                let answer = judge.ask(&program)?;
                let setting = setting_that_gives(cause.choice(), &program, &answer, judge);
                answers.push(ReentryAnswer { cause, evidence: (program, answer), setting });
            }
        }
    }
    Ok(answers)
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
