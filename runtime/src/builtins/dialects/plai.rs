//! The tests of `#lang plai` and `#lang plait`. Like other checks, one that passes prints nothing.

use evaldiff_prose::prose;

use crate::builtin_interface::{Call, ReplyResult, ValueResult, direct};
use crate::builtins::library::checks::{expect_error, failure, unknown_wording};
use crate::exceptions::ErrorKind;
use crate::{Builtin, Problem, Reply, Style, Value};

/// How far apart a test lets two numbers be, if one is a float.
const TOLERANCE: f64 = 0.01;

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("test", "actual expected", "fails unless they are `equal?`, or one is a float within 0.01 of the other", test),
    direct("print-only-errors halt-on-errors abridged-test-output", "[x]", "nothing", |_| Ok(Value::Void)),
];

fn test(call: &mut Call) -> ValueResult {
    let are_numbers = call.args.iter().all(|&it| call.runtime.heap.number(it).is_some());
    if are_numbers && call.args.iter().any(|it| matches!(it, Value::Float(_))) {
        let distance = call.like("-", call.args).and_then(|it| call.like("abs", &[it]))?;
        if call.like("<", &[distance, TOLERANCE.into()])?.is_true() {
            return Ok(call.runtime.checks.pass());
        }
    }
    call.like("check-equal?", call.args)
}

/// `test/exn`, which only an error from `error` passes.
pub fn test_for_error(call: &mut Call) -> ReplyResult {
    Ok(expect_error(call, call[0], |call, exception, original| {
        let (kind, expected) = (call.runtime.heap.tag(exception), call.text(call[1])?);
        let message = match call.runtime.heap.contents(exception) {
            &[message] if kind == Some(ErrorKind::Any.tag()) => message,
            _ if kind == Some(ErrorKind::InOurWords.tag()) => {
                return Err(unknown_wording("test/exn"));
            }
            _ => {
                let why = prose!("`test/exn` takes only an error from `error`, and finds: ");
                return Err(Problem::Raised(why.then(original.problem.message())).into());
            }
        };
        if call.text(message)?.contains(&expected) {
            return Ok(Reply::Done(call.runtime.checks.pass()));
        }
        let [expected, message] =
            [call[1], message].map(|it| call.runtime.excerpt(it, Style::Write, 200));
        Err(failure(format!("an error with {expected} in it, but finds the error {message}")))
    }))
}
