//! ML's integers, which wrap around if the model says so, and its floats.

use evaldiff_syntax::Number;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive, Zero};

use super::values::raise;
use crate::builtin_interface::{Call, ValueResult, constant, direct};
use crate::builtins::arithmetic::{check_size, exact_integer, product_work, store};
use crate::builtins::transcendental;
use crate::{Builtin, Fault, Value};

const MAX_INT: i64 = (1 << 62) - 1;

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("+", "m n", "integer arithmetic", |call| binary(call, call[1], i64::checked_add, |a, b| a + b)),
    direct("-", "m n", "integer arithmetic", |call| binary(call, call[1], i64::checked_sub, |a, b| a - b)),
    direct("*", "m n", "integer arithmetic", |call| binary(call, call[1], i64::checked_mul, |a, b| a * b)),
    direct("/", "m n", "division toward zero; raises `Division_by_zero`", |call| divisor(call).and_then(|by| binary(call, by, i64::checked_div, |a, b| a / b))),
    direct("mod", "m n", "division toward zero; raises `Division_by_zero`", |call| divisor(call).and_then(|by| binary(call, by, i64::checked_rem, |a, b| a % b))),
    direct("~-", "n", "its negation", |call| binary(call, Value::Int(-1), i64::checked_mul, |a, b| a * b)),
    direct("succ", "n", "one more, or one less", |call| binary(call, Value::Int(1), i64::checked_add, |a, b| a + b)),
    direct("pred", "n", "one more, or one less", |call| binary(call, Value::Int(1), i64::checked_sub, |a, b| a - b)),
    direct("abs", "n", "its magnitude", |call| binary(call, Value::Int(0), |a, _| a.checked_abs(), |a, _| a.magnitude().clone().into())),
    direct("land", "m n", "operations on bits", |call| binary(call, call[1], |a, b| Some(a & b), |a, b| a & b)),
    direct("lor", "m n", "operations on bits", |call| binary(call, call[1], |a, b| Some(a | b), |a, b| a | b)),
    direct("lxor", "m n", "operations on bits", |call| binary(call, call[1], |a, b| Some(a ^ b), |a, b| a ^ b)),
    direct("lsl", "m n", "operations on bits", |call| shift(call, |a, by| a << by)),
    direct("asr", "m n", "operations on bits", |call| shift(call, |a, by| a >> by)),
    direct("lsr", "m n", "operations on bits", |call| shift(call, |a, by| if by == 0 { a } else if a < BigInt::ZERO { (a & BigInt::from(i64::MAX)) >> by } else { a >> by })),
    direct("lnot", "n", "its bits inverted", |call| binary(call, Value::Int(-1), |a, b| Some(a ^ b), |a, b| a ^ b)),
    constant("max_int", "the bounds of OCaml's `int`", Value::Int(MAX_INT)),
    constant("min_int", "the bounds of OCaml's `int`", Value::Int(-MAX_INT - 1)),
    direct("+.", "x y", "float arithmetic", |call| floats(call, |x, y| x + y)),
    direct("-.", "x y", "float arithmetic", |call| floats(call, |x, y| x - y)),
    direct("*.", "x y", "float arithmetic", |call| floats(call, |x, y| x * y)),
    direct("/.", "x y", "float arithmetic", |call| floats(call, |x, y| x / y)),
    direct("**", "x y", "float arithmetic", |call| floats(call, transcendental::powf)),
    direct("~-.", "x", "functions of a float", |call| float(call, |x| -x)),
    direct("abs_float", "x", "functions of a float", |call| float(call, f64::abs)),
    direct("sqrt", "x", "functions of a float", |call| float(call, f64::sqrt)),
    direct("exp", "x", "functions of a float", |call| float(call, transcendental::exp)),
    direct("log", "x", "functions of a float", |call| float(call, transcendental::ln)),
    direct("sin", "x", "functions of a float", |call| float(call, transcendental::sin)),
    direct("cos", "x", "functions of a float", |call| float(call, transcendental::cos)),
    direct("atan", "x", "functions of a float", |call| float(call, transcendental::atan)),
    direct("floor", "x", "functions of a float", |call| float(call, f64::floor)),
    direct("ceil", "x", "functions of a float", |call| float(call, f64::ceil)),
    direct("float float_of_int", "n", "it as a float", |call| big_int(call, call[0]).map(|n| Number::from(n).to_float().into())),
    direct("truncate int_of_float", "x", "its whole part", |call| fit(call, BigInt::from_f64(call.float(call[0])?.trunc()).unwrap_or_default())),
    constant("infinity", "the floats that have no digits", Value::Float(f64::INFINITY.to_bits())),
    constant("neg_infinity", "the floats that have no digits", Value::Float(f64::NEG_INFINITY.to_bits())),
    constant("nan", "the floats that have no digits", Value::Float(f64::NAN.to_bits())),
];

pub fn fits(n: i64) -> bool {
    (-MAX_INT - 1..=MAX_INT).contains(&n)
}

#[inline(always)]
fn binary(
    call: &mut Call,
    right: Value,
    small: impl Fn(i64, i64) -> Option<i64>,
    large: fn(BigInt, BigInt) -> BigInt,
) -> ValueResult {
    if let (Value::Int(a), Value::Int(b)) = (call[0], right)
        && let Some(result) = small(a, b).filter(|&result| fits(result))
    {
        return Ok(Value::Int(result));
    }
    let (a, b) = (big_int(call, call[0])?, big_int(call, right)?);
    call.spend(product_work(&a.clone().into(), &b.clone().into()))?;
    fit(call, large(a, b))
}

pub fn big_int(call: &Call, value: Value) -> Result<BigInt, Fault> {
    let number = call.runtime.heap.number(value).as_ref().and_then(exact_integer);
    number.ok_or_else(|| call.wrong("an int", value))
}

/// The integer as the model has it.
fn fit(call: &mut Call, exact: BigInt) -> ValueResult {
    if !exact.to_i64().is_some_and(fits) {
        call.runtime.ml.overflows += 1;
        if call.runtime.ml.wraps {
            let low_bits = (exact & BigInt::from(i64::MAX)).to_i64().unwrap_or_default();
            return Ok(Value::Int(low_bits << 1 >> 1));
        }
    }
    store(call, check_size(call.runtime, exact.into())?)
}

fn divisor(call: &mut Call) -> ValueResult {
    if call[1] == Value::Int(0) && big_int(call, call[0]).is_ok() {
        return Err(raise(call, "Division_by_zero", None));
    }
    Ok(call[1])
}

/// OCaml leaves a count outside 0 to 63 unspecified, and processors take its low six bits.
fn shift(call: &mut Call, operation: fn(BigInt, u8) -> BigInt) -> ValueResult {
    let (number, count) = (big_int(call, call[0])?, call.int(call[1])?);
    call.spend(number.bits() / 8)?;
    let shifted = if number.is_zero() { number } else { operation(number, (count & 63) as u8) };
    fit(call, shifted)
}

fn float(call: &mut Call, operation: fn(f64) -> f64) -> ValueResult {
    Ok(operation(call.float(call[0])?).into())
}

fn floats(call: &mut Call, operation: fn(f64, f64) -> f64) -> ValueResult {
    Ok(operation(call.float(call[0])?, call.float(call[1])?).into())
}
