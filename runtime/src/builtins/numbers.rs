//! The built-ins on numbers.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use evaldiff_syntax::Number;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::arithmetic::Operation::{self, Add, Divide, Multiply, Subtract};
use super::arithmetic::{
    check_size, compare, gcd_work, integer, is_float, logarithm, power, product_work,
    round_half_even, sign, square_root, store,
};
use super::transcendental;
use crate::builtin_interface::{Call, SmallIntOperation, ValueResult, direct, numeric};
use crate::{Builtin, Fault, Problem, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    numeric(SmallIntOperation::Add, "+", "z ...", "the sum", |call| fold(call, Add, 0)),
    numeric(SmallIntOperation::Subtract, "-", "z z ...", "the difference, or the negation", |call| fold(call, Subtract, 0)),
    numeric(SmallIntOperation::Multiply, "*", "z ...", "the product", |call| fold(call, Multiply, 1)),
    direct("/", "z z ...", "the quotient, or the reciprocal", |call| fold(call, Divide, 1)),
    numeric(SmallIntOperation::Equal, "=", "z z ...", "whether all are equal", |call| ordered(call, Ordering::is_eq)),
    numeric(SmallIntOperation::Less, "<", "z z ...", "whether they rise", |call| ordered(call, Ordering::is_lt)),
    numeric(SmallIntOperation::Greater, ">", "z z ...", "whether they fall", |call| ordered(call, Ordering::is_gt)),
    direct("<=", "z z ...", "whether they never fall", |call| ordered(call, Ordering::is_le)),
    direct(">=", "z z ...", "whether they never rise", |call| ordered(call, Ordering::is_ge)),
    direct("quotient", "n n", "division, rounded towards zero", quotient),
    direct("remainder", "n n", "the remainder, with the dividend's sign", |call| divide(call, i64::checked_rem, |a, b| a % b)),
    direct("modulo", "n n", "the remainder, with the divisor's sign", |call| divide(call, small_modulo, BigInt::mod_floor)),
    direct("abs", "z", "the magnitude", magnitude),
    direct("min", "z z ...", "the least", |call| extreme(call, Less)),
    direct("max", "z z ...", "the greatest", |call| extreme(call, Greater)),
    direct("gcd", "n ...", "the greatest common divisor", |call| fold_whole(call, 0, BigInt::gcd)),
    direct("lcm", "n ...", "the least common multiple", |call| fold_whole(call, 1, BigInt::lcm)),
    direct("expt", "z z", "the power", expt),
    direct("exp", "z", "e to the power", |call| real(call, transcendental::exp)),
    direct("log", "z [base]", "the logarithm, natural by default", log),
    direct("sqrt", "z", "the square root, exact for an exact square", sqrt),
    direct("sin", "z", "the sine", |call| exact_at_zero(call, 0, transcendental::sin)),
    direct("cos", "z", "the cosine", |call| exact_at_zero(call, 1, transcendental::cos)),
    direct("tan", "z", "the tangent", |call| exact_at_zero(call, 0, transcendental::tan)),
    direct("atan", "y [x]", "the arctangent", atan),
    direct("floor", "z", "rounded down", |call| round(call, f64::floor, |q| q.floor().to_integer())),
    direct("ceiling", "z", "rounded up", |call| round(call, f64::ceil, |q| q.ceil().to_integer())),
    direct("round", "z", "rounded to the nearest, ties to even", |call| round(call, f64::round_ties_even, round_half_even)),
    direct("truncate", "z", "rounded towards zero", |call| round(call, f64::trunc, BigRational::to_integer)),
    direct("numerator", "z", "the numerator in lowest terms", |call| fraction_part(call, BigRational::numer)),
    direct("denominator", "z", "the denominator in lowest terms", |call| fraction_part(call, BigRational::denom)),
    direct("exact inexact->exact", "z", "the same number, exact", |call| ratio(call).and_then(|q| store(call, q.into()))),
    direct("inexact exact->inexact", "z", "the nearest float", |call| real(call, |x| x)),
    direct("zero?", "z", "whether it is zero", |call| has_sign(call, Equal)),
    direct("positive?", "z", "whether it is above zero", |call| has_sign(call, Greater)),
    direct("negative?", "z", "whether it is below zero", |call| has_sign(call, Less)),
    direct("even?", "n", "whether it is even", |call| is_even(call).map(Value::from)),
    direct("odd?", "n", "whether it is odd", |call| is_even(call).map(|even| (!even).into())),
    direct("number?", "x", "whether it is a number", |call| Ok(matches!(call[0], Value::Int(_) | Value::Float(_) | Value::Exact(_)).into())),
    direct("integer?", "x", "whether it is a whole number", |call| Ok(call.runtime.heap.number(call[0]).is_some_and(|n| integer(&n).is_some()).into())),
    direct("add1 1+ inc", "z", "one more", |call| fold(&mut call.with(&[call[0], Value::Int(1)]), Add, 0)).standing_in_for("inc"),
    direct("sub1 -1+ dec", "z", "one less", |call| fold(&mut call.with(&[call[0], Value::Int(1)]), Subtract, 0)).standing_in_for("dec"),
    direct("square", "z", "the second power", |call| fold(&mut call.with(&[call[0]; 2]), Multiply, 1)).standing_in_for("square"),
    direct("cube", "z", "the third power", |call| fold(&mut call.with(&[call[0]; 3]), Multiply, 1)).standing_in_for("cube"),
];

#[inline]
fn fold(call: &mut Call, operation: Operation, unit: i64) -> ValueResult {
    if let [Value::Int(a), Value::Int(b)] = *call.args
        && let Some(result) = operation.on_small(a, b)
    {
        return Ok(Value::Int(result));
    }
    fold_any(call, operation, unit)
}

fn fold_any(call: &mut Call, operation: Operation, unit: i64) -> ValueResult {
    let (mut result, rest) = match *call.args {
        [Value::Float(bits)] if operation == Subtract => return Ok((-f64::from_bits(bits)).into()),
        [first, ref rest @ ..] if !rest.is_empty() || operation == Add => {
            (call.number(first)?, rest)
        }
        _ => (Number::Int(unit), call.args),
    };
    for &value in rest {
        let operand = call.number(value)?;
        result = operation.apply(call.runtime, result, operand)?;
    }
    store(call, result)
}

#[inline]
fn ordered(call: &mut Call, holds: fn(Ordering) -> bool) -> ValueResult {
    match *call.args {
        [Value::Int(a), Value::Int(b)] => Ok(holds(a.cmp(&b)).into()),
        _ => ordered_any(call, holds),
    }
}

fn ordered_any(call: &mut Call, holds: fn(Ordering) -> bool) -> ValueResult {
    let (mut previous, mut all_hold) = (call.number(call[0])?, true);
    for &value in &call.args[1..] {
        let next = call.number(value)?;
        all_hold &= compare(call.runtime, &previous, &next)?.is_some_and(holds);
        previous = next;
    }
    Ok(all_hold.into())
}

fn whole(call: &mut Call, value: Value) -> Result<(Number, BigInt), Fault> {
    let number = call.number(value)?;
    let whole = integer(&number).ok_or_else(|| call.wrong("an integer", value))?;
    Ok((number, whole))
}

fn has_float(call: &Call) -> bool {
    call.args.iter().any(|value| matches!(value, Value::Float(_)))
}

/// Stores a result, as a float if any argument was one.
pub fn with_contagion(call: &mut Call, result: Number) -> ValueResult {
    if has_float(call) { Ok(result.to_float().into()) } else { store(call, result) }
}

fn small_modulo(a: i64, b: i64) -> Option<i64> {
    a.checked_rem(b).map(|_| Integer::mod_floor(&a, &b))
}

fn divide(
    call: &mut Call,
    small: fn(i64, i64) -> Option<i64>,
    large: fn(&BigInt, &BigInt) -> BigInt,
) -> ValueResult {
    if let [Value::Int(a), Value::Int(b)] = *call.args
        && let Some(result) = small(a, b)
    {
        return Ok(Value::Int(result));
    }
    let mut operands = [whole(call, call[0])?, whole(call, call[1])?];
    // Beside a float, an exact integer is first rounded to one.
    for (number, whole) in operands.iter_mut().filter(|_| has_float(call)) {
        *number = Number::Float(number.to_float());
        let too_large = || call.wrong("an integer that fits a float", call[0]);
        *whole = integer(number).ok_or_else(too_large)?;
    }
    let [(a, dividend), (b, divisor)] = operands;
    if divisor.is_zero() {
        return Err(Problem::DivisionByZero.into());
    }
    call.spend(product_work(&a, &b))?;
    with_contagion(call, large(&dividend, &divisor).into())
}

fn quotient(call: &mut Call) -> ValueResult {
    match divide(call, i64::checked_div, |a, b| a / b)? {
        Value::Float(_) => {
            let [a, b] = [call.number(call[0])?, call.number(call[1])?];
            Ok((a.to_float() / b.to_float()).trunc().into())
        }
        exact => Ok(exact),
    }
}

fn fold_whole(call: &mut Call, unit: i64, combine: fn(&BigInt, &BigInt) -> BigInt) -> ValueResult {
    let mut result = BigInt::from(unit);
    for &value in call.args {
        let (_, next) = whole(call, value)?;
        call.spend(64 + gcd_work(result.bits().max(next.bits())))?;
        result = combine(&result, &next);
    }
    with_contagion(call, check_size(call.runtime, result.into())?)
}

fn magnitude(call: &mut Call) -> ValueResult {
    match call.number(call[0])? {
        Number::Float(x) => Ok(x.abs().into()),
        number if sign(&number) == Some(Less) => fold_any(call, Subtract, 0),
        _ => Ok(call[0]),
    }
}

fn extreme(call: &mut Call, wanted: Ordering) -> ValueResult {
    let mut best = call.number(call[0])?;
    for &value in &call.args[1..] {
        let next = call.number(value)?;
        let order = compare(call.runtime, &next, &best)?;
        if order.is_some_and(|it| it != wanted.reverse()) || sign(&next).is_none() {
            best = next;
        }
    }
    with_contagion(call, best)
}

fn expt(call: &mut Call) -> ValueResult {
    let (base, exponent) = (call.number(call[0])?, call.number(call[1])?);
    let result = power(call.runtime, &base, &exponent)?.ok_or_else(|| call.complex(call[0]))?;
    store(call, result)
}

fn not_negative(call: &mut Call, value: Value) -> Result<Number, Fault> {
    let number = call.number(value)?;
    if sign(&number) == Some(Less) { Err(call.complex(value)) } else { Ok(number) }
}

fn sqrt(call: &mut Call) -> ValueResult {
    let number = not_negative(call, call[0])?;
    square_root(call.runtime, &number).and_then(|root| store(call, root))
}

fn log(call: &mut Call) -> ValueResult {
    if call.args.contains(&Value::Int(0)) {
        return Err(Problem::DivisionByZero.into());
    }
    let natural = logarithm(&not_negative(call, call[0])?);
    let base = call.args.get(1).map(|&base| not_negative(call, base)).transpose()?;
    Ok(base.map_or(natural, |base| natural / logarithm(&base)).into())
}

fn atan(call: &mut Call) -> ValueResult {
    let Some(&x) = call.args.get(1) else { return exact_at_zero(call, 0, transcendental::atan) };
    let y = call.number(call[0])?.to_float();
    Ok(transcendental::atan2(y, call.number(x)?.to_float()).into())
}

fn real(call: &mut Call, function: fn(f64) -> f64) -> ValueResult {
    Ok(function(call.number(call[0])?.to_float()).into())
}

/// An exact zero gives the exact `at_zero`, as in every real system.
fn exact_at_zero(call: &mut Call, at_zero: i64, function: fn(f64) -> f64) -> ValueResult {
    if call[0] == Value::Int(0) { Ok(Value::Int(at_zero)) } else { real(call, function) }
}

fn round(call: &mut Call, float: fn(f64) -> f64, exact: fn(&BigRational) -> BigInt) -> ValueResult {
    match call.number(call[0])? {
        Number::Float(x) => Ok(float(x).into()),
        Number::Ratio(ratio) => {
            call.spend((ratio.numer().bits() / 64 + 1) * (ratio.denom().bits() / 64 + 64))?;
            store(call, exact(&ratio).into())
        }
        _ => Ok(call[0]),
    }
}

fn ratio(call: &mut Call) -> Result<BigRational, Fault> {
    let number = call.number(call[0])?;
    call.spend(if is_float(&number) { gcd_work(256) } else { 0 })?;
    number.to_ratio().ok_or_else(|| call.wrong("a finite number", call[0]))
}

fn fraction_part(call: &mut Call, which: fn(&BigRational) -> &BigInt) -> ValueResult {
    let part = which(&ratio(call)?).clone();
    if part.is_zero() { Ok(call[0]) } else { with_contagion(call, part.into()) }
}

fn has_sign(call: &mut Call, wanted: Ordering) -> ValueResult {
    Ok((sign(&call.number(call[0])?) == Some(wanted)).into())
}

fn is_even(call: &mut Call) -> Result<bool, Fault> {
    if let Value::Int(n) = call[0] { Ok(n % 2 == 0) } else { Ok(whole(call, call[0])?.1.is_even()) }
}
