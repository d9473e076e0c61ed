//! Whether an interpreter's answers can be read at all.

use evaldiff_oracle::choices::Arguments;
use evaldiff_runtime::End;

use crate::judge::{AnswerJudge, Banner, ExpectedAnswer, Mismatch};
use crate::language::Listing;
use crate::notation::{Notation, SpellingQuirks};
use crate::tested::locked;
use crate::{Answer, Interruptible};

const DEFINITIONS: &str = "(define x1 5) (define y 6) x1";
const CALL: &str = "((lambda (x) x) 5)";
const LET: &str = "(let ((x 5)) x)";

fn ask(judge: &AnswerJudge, text: &str) -> Interruptible<Answer> {
    judge.ask(&Listing::read(text))
}

/// The answer, or a second one if the first is not enough.
fn ask_until(
    judge: &AnswerJudge,
    text: &str,
    is_enough: impl Fn(i64) -> bool,
) -> Interruptible<Answer> {
    match ask(judge, text)? {
        answer if answer.integer().is_some_and(is_enough) || answer.is_breakdown() => Ok(answer),
        _ => judge.tested.ask_again(&Listing::read(text)),
    }
}

fn mismatch(text: &str, expected: ExpectedAnswer, actual: Answer) -> Option<Mismatch> {
    Some(Mismatch::new(Listing::read(text), expected, actual))
}

/// Keeps a change of spelling only if it takes that for the program to give 5.
fn try_spelling(
    judge: &AnswerJudge,
    text: &str,
    change: fn(&mut SpellingQuirks),
) -> Interruptible<()> {
    if ask(judge, text)?.integer() != Some(5) {
        let before = *locked(&judge.tested.spelling);
        change(&mut locked(&judge.tested.spelling));
        if ask(judge, text)?.integer() != Some(5) {
            *locked(&judge.tested.spelling) = before;
        }
    }
    Ok(())
}

/// Learns the interpreter's spelling and banner, or gives the number that it fails on.
pub fn learn_spelling(judge: &mut AnswerJudge) -> Interruptible<Option<Mismatch>> {
    if judge.rules.syntax.notation == Notation::Ml {
        try_spelling(judge, "5", |it| it.is_unterminated = true)?;
        let recursion = "(letrec ((f (lambda (x) 5))) (f 0))";
        try_spelling(judge, recursion, |it| it.has_parameters_in_let_rec = true)?;
    }
    let mut answers = Vec::new();
    for value in [3, 42] {
        let answer = ask_until(judge, &value.to_string(), |given| given == value)?;
        if answer.integer() != Some(value) {
            return Ok(mismatch(&value.to_string(), ExpectedAnswer::value(value, ""), answer));
        }
        answers.push(answer);
    }
    try_spelling(judge, DEFINITIONS, |it| it.has_a_line_for_each_form = true)?;
    answers.extend([ask(judge, CALL)?, ask(judge, DEFINITIONS)?]);
    judge.banner = Banner::of(&answers);
    Ok(None)
}

/// Gives a program that shows it to be too far from working for its bugs to be told apart.
pub fn find_fatal_failure(judge: &mut AnswerJudge) -> Interruptible<Option<Mismatch>> {
    // A wrong value for a call is a bug in an interpreter that can be tested.
    let call = ask_until(judge, CALL, |_| true)?;
    let can_do_without = judge.rules.syntax.notation == Notation::Eopl;
    if call.integer().is_none() && !(can_do_without && ask(judge, LET)?.integer().is_some()) {
        return Ok(mismatch(CALL, ExpectedAnswer::value(5, ""), call));
    }
    let stops = |answer: &Answer| matches!(answer, Answer::Error(_) | Answer::Crash(_));
    let wrong_call = ask(judge, "(1 2)")?;
    if !stops(&wrong_call) && !stops(&ask(judge, "z")?) {
        return Ok(mismatch("(1 2)", ExpectedAnswer::ending(End::Type), wrong_call));
    }
    // Without `begin`, only an eager interpreter can be made to do one thing before another.
    if stops(&ask(judge, "((lambda (x) 1) (2 3))")?) {
        let candidates = &mut judge.rules.candidates;
        candidates.retain(|it| !matches!(it.arguments(), Arguments::Name | Arguments::Need));
    }
    Ok(None)
}
