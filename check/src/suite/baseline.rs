//! Whether an interpreter's answers can be read at all.

use evaldiff_oracle::choices::Arguments;
use evaldiff_runtime::End;

use crate::answer::Answer;
use crate::clock::Interruption;
use crate::language::Listing;
use crate::notation::{Notation, Spelling};
use crate::standard::{AnswerJudge, Banner, Expected, Mismatch};
use crate::subject::{RetryPolicy, TestedInterpreter, locked};

const DEFINITIONS: &str = "(define x1 5) (define y 6) x1";
const CALL: &str = "((lambda (x) x) 5)";
const LET: &str = "(let ((x 5)) x)";

fn ask(subject: &TestedInterpreter<'_>, text: &str) -> Result<Answer, Interruption> {
    subject.ask(&Listing::read(text), RetryPolicy::Full)
}

/// The answer, or a second one if the first is not enough.
fn insist(
    subject: &TestedInterpreter<'_>,
    text: &str,
    is_enough: impl Fn(i64) -> bool,
) -> Result<Answer, Interruption> {
    match ask(subject, text)? {
        answer if answer.integer().is_some_and(is_enough) || answer.is_breakdown() => Ok(answer),
        _ => subject.ask_again(&Listing::read(text)),
    }
}

fn mismatch(text: &str, expected: Expected, actual: Answer) -> Option<Mismatch> {
    Some(Mismatch { program: Listing::read(text), expected, actual, then: None })
}

/// Keeps a change of spelling only if it takes that for the program to give 5.
fn try_spelling(
    subject: &TestedInterpreter<'_>,
    text: &str,
    change: fn(&mut Spelling),
) -> Result<(), Interruption> {
    if ask(subject, text)?.integer() != Some(5) {
        let before = *locked(&subject.spelling);
        change(&mut locked(&subject.spelling));
        if ask(subject, text)?.integer() != Some(5) {
            *locked(&subject.spelling) = before;
        }
    }
    Ok(())
}

/// Learns the interpreter's spelling and banner, or gives the number that it fails on.
pub fn learn_to_talk(standard: &mut AnswerJudge<'_>) -> Result<Option<Mismatch>, Interruption> {
    let subject = standard.subject;
    if standard.rules.syntax.notation == Notation::Ml {
        try_spelling(subject, "5", |it| it.is_unterminated = true)?;
        let recursion = "(letrec ((f (lambda (x) 5))) (f 0))";
        try_spelling(subject, recursion, |it| it.has_parameters_in_let_rec = true)?;
    }
    let mut answers = Vec::new();
    for value in [3, 42] {
        let answer = insist(subject, &value.to_string(), |given| given == value)?;
        if answer.integer() != Some(value) {
            return Ok(mismatch(&value.to_string(), Expected::value(value, ""), answer));
        }
        answers.push(answer);
    }
    try_spelling(subject, DEFINITIONS, |it| it.has_a_line_for_each_form = true)?;
    answers.extend([ask(subject, CALL)?, ask(subject, DEFINITIONS)?]);
    standard.banner = Banner::of(&answers);
    Ok(None)
}

/// Gives a program that shows it to be too far from working for its bugs to be told apart.
pub fn establish(standard: &mut AnswerJudge<'_>) -> Result<Option<Mismatch>, Interruption> {
    let subject = standard.subject;
    // A wrong value for a call is a bug in an interpreter that can be tested.
    let call = insist(subject, CALL, |_| true)?;
    let can_do_without = standard.rules.syntax.notation == Notation::Eopl;
    if call.integer().is_none() && !(can_do_without && ask(subject, LET)?.integer().is_some()) {
        return Ok(mismatch(CALL, Expected::value(5, ""), call));
    }
    let stops = |answer: &Answer| matches!(answer, Answer::Error(_) | Answer::Crash(_));
    let wrong_call = ask(subject, "(1 2)")?;
    if !stops(&wrong_call) && !stops(&ask(subject, "z")?) {
        return Ok(mismatch("(1 2)", Expected::ending(End::Type), wrong_call));
    }
    // Without `begin`, only an eager interpreter can be made to do one thing before another.
    if stops(&ask(subject, "((lambda (x) 1) (2 3))")?) {
        let candidates = &mut standard.rules.candidates;
        candidates.retain(|it| !matches!(it.arguments(), Arguments::Name | Arguments::Need));
    }
    Ok(None)
}
