//! Whether an interpreter's answers can be read at all.

use evaldiff_models::End;
use evaldiff_oracle::choices::Arguments;

use crate::clock::Stop;
use crate::language::read;
use crate::standard::{Banner, Expected, Mismatch, Standard};
use crate::subject::Patience;

/// Learns the interpreter's banner, or gives the simplest program that it fails on.
pub fn establish(standard: &mut Standard<'_>) -> Result<Option<Mismatch>, Stop> {
    let ask = |text: &str| standard.subject.ask(&read(text), Patience::Full);
    let mismatch = |text: &str, expected, actual| Mismatch {
        program: read(text),
        expected,
        actual,
        then: None,
    };
    let mut answers = Vec::new();
    for (text, value) in [("3", 3), ("42", 42), ("((lambda (x) x) 5)", 5)] {
        // A wrong value for a call is a bug in an interpreter that can be tested.
        let is_enough = |answer: &crate::Answer| match answer.integer() {
            Some(given) => given == value || text.contains("lambda"),
            None => false,
        };
        let mut answer = ask(text)?;
        if !is_enough(&answer) && !answer.is_breakdown() {
            answer = standard.subject.ask_again(&read(text))?;
        }
        if !is_enough(&answer) {
            return Ok(Some(mismatch(text, Expected::Value { value, output: None }, answer)));
        }
        answers.push(answer);
    }
    let wrong_call = ask("(1 2)")?;
    if !wrong_call.is_error() && !ask("z")?.is_error() {
        return Ok(Some(mismatch("(1 2)", Expected::Error(End::Type), wrong_call)));
    }
    answers.push(ask("(define x1 5) (define y 6) x1")?);
    let is_eager = ask("((lambda (x) 1) (2 3))")?.is_error();
    standard.banner = Banner::of(&answers);
    // Without `begin`, only an eager interpreter can be made to do one thing before another.
    if is_eager {
        standard
            .candidates
            .retain(|it| !matches!(it.arguments(), Arguments::Name | Arguments::Need));
    }
    Ok(None)
}
