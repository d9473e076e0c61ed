//! ML's integers, which wrap around if the model says so, and its floats.

use evaldiff_syntax::Number;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive, Zero};

use super::values::raise;
use crate::builtin_interface::{Args, ValueResult, constant, direct};
use crate::builtins::arithmetic::{check_size, exact_integer, product_work, store};
use crate::builtins::transcendental;
use crate::{Builtin, Fault, Runtime, Value};

const MAX_INT: i64 = (1 << 62) - 1;

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("+", "m n", "integer arithmetic", |rt, args| binary(rt, args, args[1], i64::checked_add, |a, b| a + b)),
    direct("-", "m n", "integer arithmetic", |rt, args| binary(rt, args, args[1], i64::checked_sub, |a, b| a - b)),
    direct("*", "m n", "integer arithmetic", |rt, args| binary(rt, args, args[1], i64::checked_mul, |a, b| a * b)),
    direct("/", "m n", "division toward zero; raises `Division_by_zero`", |rt, args| divisor(rt, args).and_then(|by| binary(rt, args, by, i64::checked_div, |a, b| a / b))),
    direct("mod", "m n", "division toward zero; raises `Division_by_zero`", |rt, args| divisor(rt, args).and_then(|by| binary(rt, args, by, i64::checked_rem, |a, b| a % b))),
    direct("~-", "n", "its negation", |rt, args| binary(rt, args, Value::Int(-1), i64::checked_mul, |a, b| a * b)),
    direct("succ", "n", "one more, or one less", |rt, args| binary(rt, args, Value::Int(1), i64::checked_add, |a, b| a + b)),
    direct("pred", "n", "one more, or one less", |rt, args| binary(rt, args, Value::Int(1), i64::checked_sub, |a, b| a - b)),
    direct("abs", "n", "its magnitude", |rt, args| binary(rt, args, Value::Int(0), |a, _| a.checked_abs(), |a, _| a.magnitude().clone().into())),
    direct("land", "m n", "operations on bits", |rt, args| binary(rt, args, args[1], |a, b| Some(a & b), |a, b| a & b)),
    direct("lor", "m n", "operations on bits", |rt, args| binary(rt, args, args[1], |a, b| Some(a | b), |a, b| a | b)),
    direct("lxor", "m n", "operations on bits", |rt, args| binary(rt, args, args[1], |a, b| Some(a ^ b), |a, b| a ^ b)),
    direct("lsl", "m n", "operations on bits", |rt, args| shift(rt, args, |a, by| a << by)),
    direct("asr", "m n", "operations on bits", |rt, args| shift(rt, args, |a, by| a >> by)),
    direct("lsr", "m n", "operations on bits", |rt, args| shift(rt, args, |a, by| if by == 0 { a } else if a < BigInt::ZERO { (a & BigInt::from(i64::MAX)) >> by } else { a >> by })),
    direct("lnot", "n", "its bits inverted", |rt, args| binary(rt, args, Value::Int(-1), |a, b| Some(a ^ b), |a, b| a ^ b)),
    constant("max_int", "the bounds of OCaml's `int`", Value::Int(MAX_INT)),
    constant("min_int", "the bounds of OCaml's `int`", Value::Int(-MAX_INT - 1)),
    direct("+.", "x y", "float arithmetic", |rt, args| floats(rt, args, |x, y| x + y)),
    direct("-.", "x y", "float arithmetic", |rt, args| floats(rt, args, |x, y| x - y)),
    direct("*.", "x y", "float arithmetic", |rt, args| floats(rt, args, |x, y| x * y)),
    direct("/.", "x y", "float arithmetic", |rt, args| floats(rt, args, |x, y| x / y)),
    direct("**", "x y", "float arithmetic", |rt, args| floats(rt, args, transcendental::powf)),
    direct("~-.", "x", "functions of a float", |rt, args| float(rt, args, |x| -x)),
    direct("abs_float", "x", "functions of a float", |rt, args| float(rt, args, f64::abs)),
    direct("sqrt", "x", "functions of a float", |rt, args| float(rt, args, f64::sqrt)),
    direct("exp", "x", "functions of a float", |rt, args| float(rt, args, transcendental::exp)),
    direct("log", "x", "functions of a float", |rt, args| float(rt, args, transcendental::ln)),
    direct("sin", "x", "functions of a float", |rt, args| float(rt, args, transcendental::sin)),
    direct("cos", "x", "functions of a float", |rt, args| float(rt, args, transcendental::cos)),
    direct("atan", "x", "functions of a float", |rt, args| float(rt, args, transcendental::atan)),
    direct("floor", "x", "functions of a float", |rt, args| float(rt, args, f64::floor)),
    direct("ceil", "x", "functions of a float", |rt, args| float(rt, args, f64::ceil)),
    direct("float float_of_int", "n", "it as a float", |rt, args| big(rt, args, args[0]).map(|n| Number::from(n).to_float().into())),
    direct("truncate int_of_float", "x", "its whole part", |rt, args| args.float(rt, args[0]).and_then(|x| fit(rt, BigInt::from_f64(x.trunc()).unwrap_or_default()))),
    constant("infinity", "the floats that have no digits", Value::Float(f64::INFINITY.to_bits())),
    constant("neg_infinity", "the floats that have no digits", Value::Float(f64::NEG_INFINITY.to_bits())),
    constant("nan", "the floats that have no digits", Value::Float(f64::NAN.to_bits())),
];

pub(super) fn fits(n: i64) -> bool {
    (-MAX_INT - 1..=MAX_INT).contains(&n)
}

#[inline(always)]
fn binary(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    right: Value,
    small: impl Fn(i64, i64) -> Option<i64>,
    large: fn(BigInt, BigInt) -> BigInt,
) -> ValueResult {
    if let (Value::Int(a), Value::Int(b)) = (args[0], right)
        && let Some(result) = small(a, b).filter(|&result| fits(result))
    {
        return Ok(Value::Int(result));
    }
    let (a, b) = (big(runtime, args, args[0])?, big(runtime, args, right)?);
    runtime.spend(product_work(&a.clone().into(), &b.clone().into()))?;
    fit(runtime, large(a, b))
}

pub(super) fn big(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    value: Value,
) -> Result<BigInt, Fault> {
    let number = runtime.heap.number(value).as_ref().and_then(exact_integer);
    number.ok_or_else(|| args.wrong(runtime, "an int", value))
}

/// The integer as the model has it.
fn fit(runtime: &mut Runtime<'_>, exact: BigInt) -> ValueResult {
    if !exact.to_i64().is_some_and(fits) {
        runtime.ml.overflows += 1;
        if runtime.ml.wraps {
            let low_bits = (exact & BigInt::from(i64::MAX)).to_i64().unwrap_or_default();
            return Ok(Value::Int(low_bits << 1 >> 1));
        }
    }
    let number = check_size(runtime, exact.into())?;
    store(runtime, number)
}

fn divisor(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    if args[1] == Value::Int(0) && big(runtime, args, args[0]).is_ok() {
        return Err(raise(runtime, "Division_by_zero", None));
    }
    Ok(args[1])
}

/// OCaml leaves a count outside 0 to 63 unspecified, and processors take its low six bits.
fn shift(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    operation: fn(BigInt, u8) -> BigInt,
) -> ValueResult {
    let (number, count) = (big(runtime, args, args[0])?, args.int(runtime, args[1])?);
    runtime.spend(number.bits() / 8)?;
    let shifted = if number.is_zero() { number } else { operation(number, (count & 63) as u8) };
    fit(runtime, shifted)
}

fn float(runtime: &mut Runtime<'_>, args: Args<'_>, operation: fn(f64) -> f64) -> ValueResult {
    Ok(operation(args.float(runtime, args[0])?).into())
}

fn floats(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    operation: fn(f64, f64) -> f64,
) -> ValueResult {
    Ok(operation(args.float(runtime, args[0])?, args.float(runtime, args[1])?).into())
}
