//! The built-ins for equality, output, errors, checks, and repeatable chance and time.

use evaldiff_prose::prose;
use evaldiff_syntax::Number;
use num_bigint::BigInt;

use super::arithmetic::{exact_integer, product_work, sign, store};
use crate::builtin_interface::{Args, ValueResult, constant, direct};
use crate::{Builtin, Effect, Problem, Runtime, Style, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("eq? eqv?", "x y", "whether they are one object, or the same number or character", |rt, args| Ok(rt.eqv(args[0], args[1]).into())),
    direct("equal?", "x y", "whether they have the same contents", |rt, args| rt.equal(args[0], args[1]).map(Value::from)),
    direct("not", "x", "whether it is `#f`", |_, args| Ok((!args[0].is_true()).into())),
    direct("boolean?", "x", "whether it is `#t` or `#f`", |_, args| Ok(matches!(args[0], Value::True | Value::False).into())),
    direct("display", "x", "prints it, with strings and characters bare", |rt, args| print(rt, &args, Style::Display)).that(Effect::Prints),
    direct("displayln", "x", "`display`, then a line end", |rt, args| print(rt, &[args[0], '\n'.into()], Style::Display)).that(Effect::Prints),
    direct("write", "x", "prints it as the reader reads it", |rt, args| print(rt, &args, Style::Write)).that(Effect::Prints),
    direct("newline", "", "prints a line end", |rt, _| print(rt, &['\n'.into()], Style::Display)).that(Effect::Prints),
    direct("error", "message x ...", "ends the run as `raised`", error),
    direct("void", "x ...", "void, which a top-level expression does not print", |_, _| Ok(Value::Void)),
    constant("true", "`#t`", Value::True),
    constant("false", "`#f`", Value::False),
    constant("#%undefined", "the placeholder", Value::Undefined),
    direct("random", "[bound]", "the next of one fixed sequence, below `bound` or 1.0", random).that(Effect::Reads),
    direct("runtime current-inexact-milliseconds", "", "the number of steps so far", |rt, _| Ok(Value::Int(rt.steps as i64))),
    direct("check-equal? check-expect", "actual expected [message]", "`raised` unless they are `equal?`", |rt, args| check(rt, args[0], args[1])),
    direct("check-true", "x [message]", "`raised` unless it is `#t`", |rt, args| check(rt, args[0], Value::True)),
    direct("check-false", "x [message]", "`raised` unless it is `#f`", |rt, args| check(rt, args[0], Value::False)),
];

fn print(runtime: &mut Runtime<'_>, values: &[Value], style: Style) -> ValueResult {
    values.iter().try_for_each(|&value| runtime.emit(value, style))?;
    Ok(Value::Void)
}

fn error(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    // Racket's form names the procedure first, and the message comes second.
    let message =
        usize::from(matches!(*args, [Value::Symbol(_) | Value::False, Value::String(_), ..]));
    let style = |position: usize| if position <= message { Style::Display } else { Style::Write };
    let parts = args
        .iter()
        .take(10)
        .enumerate()
        .map(|(position, &value)| runtime.excerpt(value, style(position), 200));
    Err(Problem::raised(parts.collect::<Vec<_>>().join(" ")))
}

fn check(runtime: &mut Runtime<'_>, actual: Value, expected: Value) -> ValueResult {
    if runtime.equal(actual, expected)? {
        return Ok(runtime.checks.pass());
    }
    let message = prose!(
        "a check expects `{}`, but finds `{}`",
        runtime.brief(expected),
        runtime.brief(actual)
    );
    Err(Problem::Raised(message).into())
}

/// SplitMix64: the same numbers in every model, on every machine, in every release.
pub fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

fn random(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let given = args.first().copied().unwrap_or(1.0.into());
    let bound = args.number(runtime, given)?;
    let is_positive = sign(&bound).is_some_and(|sign| sign.is_gt());
    match (&bound, exact_integer(&bound)) {
        (&Number::Int(bound), _) if is_positive => {
            Ok(Value::Int((split_mix(&mut runtime.random_state) % bound as u64) as i64))
        }
        (&Number::Float(bound), _) if is_positive => {
            Ok(((split_mix(&mut runtime.random_state) >> 11) as f64 / (1_u64 << 53) as f64 * bound)
                .into())
        }
        (_, Some(whole)) if is_positive => {
            runtime.spend(product_work(&bound, &bound))?;
            let words = (0..bound.bits() / 64 + 2).fold(BigInt::ZERO, |words, _| {
                (words << 64) + split_mix(&mut runtime.random_state)
            });
            store(runtime, (words % whole).into())
        }
        _ => Err(args.wrong(runtime, "a positive integer or float", given)),
    }
}
