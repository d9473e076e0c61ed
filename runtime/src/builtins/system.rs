//! The built-ins for equality, output, errors, checks, and repeatable chance and time.

use evaldiff_prose::prose;
use evaldiff_syntax::Number;
use itertools::Itertools;
use num_bigint::BigInt;

use super::arithmetic::{exact_integer, product_work, sign, store};
use crate::builtin_interface::{Call, ValueResult, constant, direct};
use crate::{Builtin, Problem, Style, Value, split_mix};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("eq? eqv?", "x y", "whether they are one object, or the same number or character", |call| Ok(call.runtime.eqv(call[0], call[1]).into())),
    direct("equal?", "x y", "whether they have the same contents", |call| call.runtime.equal(call[0], call[1]).map(Value::from)),
    direct("not", "x", "whether it is `#f`", |call| Ok((!call[0].is_true()).into())),
    direct("boolean?", "x", "whether it is `#t` or `#f`", |call| Ok(matches!(call[0], Value::True | Value::False).into())),
    direct("display", "x", "prints it, with strings and characters bare", |call| print(call, call.args, Style::Display)).prints(),
    direct("displayln", "x", "`display`, then a line end", |call| print(call, &[call[0], '\n'.into()], Style::Display)).prints(),
    direct("write", "x", "prints it as the reader reads it", |call| print(call, call.args, Style::Write)).prints(),
    direct("newline", "", "prints a line end", |call| print(call, &['\n'.into()], Style::Display)).prints(),
    direct("error", "message x ...", "raises an error, which ends the run as `raised` unless it is handled", error),
    direct("void", "x ...", "void, which a top-level expression does not print", |_| Ok(Value::Void)),
    constant("true", "`#t`", Value::True),
    constant("false", "`#f`", Value::False),
    constant("undefined", "", Value::Undefined),
    direct("random", "[bound]", "the next of one fixed sequence, below `bound` or 1.0", random).reads(),
    direct("runtime current-inexact-milliseconds", "", "the number of steps so far", |call| Ok(Value::Int(call.runtime.steps as i64))),
    direct("check-equal? check-expect", "actual expected [message]", "`raised` unless they are `equal?`", |call| check(call, call[0], call[1])),
    direct("check-true", "x [message]", "`raised` unless it is `#t`", |call| check(call, call[0], Value::True)),
    direct("check-false", "x [message]", "`raised` unless it is `#f`", |call| check(call, call[0], Value::False)),
];

fn print(call: &mut Call, values: &[Value], style: Style) -> ValueResult {
    values.iter().try_for_each(|&value| call.runtime.emit(value, style))?;
    Ok(Value::Void)
}

fn error(call: &mut Call) -> ValueResult {
    // Racket's form names the procedure first, and the message comes second.
    let message =
        usize::from(matches!(*call.args, [Value::Symbol(_) | Value::False, Value::String(_), ..]));
    let style = |position: usize| if position <= message { Style::Display } else { Style::Write };
    let excerpt = |(position, &value)| call.runtime.excerpt(value, style(position), 200);
    let report = call.args.iter().take(10).enumerate().map(excerpt).join(" ");
    Err(call.runtime.raise_error(report, call.args))
}

fn check(call: &mut Call, actual: Value, expected: Value) -> ValueResult {
    if call.runtime.equal(actual, expected)? {
        return Ok(call.runtime.checks.pass());
    }
    let [expected, actual] = [expected, actual].map(|value| call.runtime.brief(value));
    Err(Problem::Raised(prose!("a check expects `{expected}`, but finds `{actual}`")).into())
}

fn random(call: &mut Call) -> ValueResult {
    let given = call.optional(0, 1.0.into());
    let bound = call.number(given)?;
    let draw = |call: &mut Call| split_mix(&mut call.runtime.random_state);
    let is_positive = sign(&bound).is_some_and(|sign| sign.is_gt());
    match (&bound, exact_integer(&bound)) {
        (&Number::Int(bound), _) if is_positive => {
            Ok(Value::Int((draw(call) % bound as u64) as i64))
        }
        (&Number::Float(bound), _) if is_positive => {
            Ok(((draw(call) >> 11) as f64 / (1_u64 << 53) as f64 * bound).into())
        }
        (_, Some(whole)) if is_positive => {
            call.spend(product_work(&bound, &bound))?;
            let count = bound.bits() / 64 + 2;
            let words = (0..count).fold(BigInt::ZERO, |words, _| (words << 64) + draw(call));
            store(call, (words % whole).into())
        }
        _ => Err(call.wrong("a positive integer or float", given)),
    }
}
