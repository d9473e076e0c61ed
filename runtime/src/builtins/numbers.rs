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
use crate::builtin_interface::{Args, SmallIntOperation, ValueResult, direct, numeric};
use crate::{Builtin, Fault, Problem, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    numeric(SmallIntOperation::Add, "+", "z ...", "the sum", |rt, args| fold(rt, args, Add, 0)),
    numeric(SmallIntOperation::Subtract, "-", "z z ...", "the difference, or the negation", |rt, args| fold(rt, args, Subtract, 0)),
    numeric(SmallIntOperation::Multiply, "*", "z ...", "the product", |rt, args| fold(rt, args, Multiply, 1)),
    direct("/", "z z ...", "the quotient, or the reciprocal", |rt, args| fold(rt, args, Divide, 1)),
    numeric(SmallIntOperation::Equal, "=", "z z ...", "whether all are equal", |rt, args| ordered(rt, args, Ordering::is_eq)),
    numeric(SmallIntOperation::Less, "<", "z z ...", "whether they rise", |rt, args| ordered(rt, args, Ordering::is_lt)),
    numeric(SmallIntOperation::Greater, ">", "z z ...", "whether they fall", |rt, args| ordered(rt, args, Ordering::is_gt)),
    direct("<=", "z z ...", "whether they never fall", |rt, args| ordered(rt, args, Ordering::is_le)),
    direct(">=", "z z ...", "whether they never rise", |rt, args| ordered(rt, args, Ordering::is_ge)),
    direct("quotient", "n n", "division, rounded towards zero", quotient),
    direct("remainder", "n n", "the remainder, with the dividend's sign", |rt, args| divide(rt, args, i64::checked_rem, |a, b| a % b)),
    direct("modulo", "n n", "the remainder, with the divisor's sign", |rt, args| divide(rt, args, small_modulo, BigInt::mod_floor)),
    direct("abs", "z", "the magnitude", magnitude),
    direct("min", "z z ...", "the least", |rt, args| extreme(rt, args, Less)),
    direct("max", "z z ...", "the greatest", |rt, args| extreme(rt, args, Greater)),
    direct("gcd", "n ...", "the greatest common divisor", |rt, args| common(rt, args, 0, BigInt::gcd)),
    direct("lcm", "n ...", "the least common multiple", |rt, args| common(rt, args, 1, BigInt::lcm)),
    direct("expt", "z z", "the power", expt),
    direct("exp", "z", "e to the power", |rt, args| real(rt, args, transcendental::exp)),
    direct("log", "z [base]", "the logarithm, natural by default", log),
    direct("sqrt", "z", "the square root, exact for an exact square", sqrt),
    direct("sin", "z", "the sine", |rt, args| unless_zero(rt, args, 0, transcendental::sin)),
    direct("cos", "z", "the cosine", |rt, args| unless_zero(rt, args, 1, transcendental::cos)),
    direct("tan", "z", "the tangent", |rt, args| unless_zero(rt, args, 0, transcendental::tan)),
    direct("atan", "y [x]", "the arctangent", atan),
    direct("floor", "z", "rounded down", |rt, args| round(rt, args, f64::floor, |q| q.floor().to_integer())),
    direct("ceiling", "z", "rounded up", |rt, args| round(rt, args, f64::ceil, |q| q.ceil().to_integer())),
    direct("round", "z", "rounded to the nearest, ties to even", |rt, args| round(rt, args, f64::round_ties_even, round_half_even)),
    direct("truncate", "z", "rounded towards zero", |rt, args| round(rt, args, f64::trunc, BigRational::to_integer)),
    direct("numerator", "z", "the numerator in lowest terms", |rt, args| part(rt, args, BigRational::numer)),
    direct("denominator", "z", "the denominator in lowest terms", |rt, args| part(rt, args, BigRational::denom)),
    direct("exact inexact->exact", "z", "the same number, exact", |rt, args| ratio(rt, args).and_then(|q| store(rt, q.into()))),
    direct("inexact exact->inexact", "z", "the nearest float", |rt, args| real(rt, args, |x| x)),
    direct("zero?", "z", "whether it is zero", |rt, args| has_sign(rt, args, Equal)),
    direct("positive?", "z", "whether it is above zero", |rt, args| has_sign(rt, args, Greater)),
    direct("negative?", "z", "whether it is below zero", |rt, args| has_sign(rt, args, Less)),
    direct("even?", "n", "whether it is even", |rt, args| is_even(rt, args).map(Value::from)),
    direct("odd?", "n", "whether it is odd", |rt, args| is_even(rt, args).map(|even| (!even).into())),
    direct("number?", "x", "whether it is a number", |_, args| Ok(matches!(args[0], Value::Int(_) | Value::Float(_) | Value::Exact(_)).into())),
    direct("integer?", "x", "whether it is a whole number", |rt, args| Ok(rt.heap.number(args[0]).is_some_and(|n| integer(&n).is_some()).into())),
    direct("add1 1+ inc", "z", "one more", |rt, args| fold(rt, Args { values: &[args[0], Value::Int(1)], ..args }, Add, 0)).standing_in_for("inc"),
    direct("sub1 -1+ dec", "z", "one less", |rt, args| fold(rt, Args { values: &[args[0], Value::Int(1)], ..args }, Subtract, 0)).standing_in_for("dec"),
    direct("square", "z", "the second power", |rt, args| fold(rt, Args { values: &[args[0]; 2], ..args }, Multiply, 1)).standing_in_for("square"),
    direct("cube", "z", "the third power", |rt, args| fold(rt, Args { values: &[args[0]; 3], ..args }, Multiply, 1)).standing_in_for("cube"),
];

#[inline]
fn fold(runtime: &mut Runtime<'_>, args: Args<'_>, operation: Operation, unit: i64) -> ValueResult {
    if let [Value::Int(a), Value::Int(b)] = *args
        && let Some(result) = operation.on_small(a, b)
    {
        return Ok(Value::Int(result));
    }
    fold_any(runtime, args, operation, unit)
}

fn fold_any(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    operation: Operation,
    unit: i64,
) -> ValueResult {
    let (mut result, rest) = match *args {
        [Value::Float(bits)] if operation == Subtract => return Ok((-f64::from_bits(bits)).into()),
        [first, ref rest @ ..] if !rest.is_empty() || operation == Add => {
            (args.number(runtime, first)?, rest)
        }
        _ => (Number::Int(unit), args.values),
    };
    for &value in rest {
        let operand = args.number(runtime, value)?;
        result = operation.apply(runtime, result, operand)?;
    }
    store(runtime, result)
}

#[inline]
fn ordered(runtime: &mut Runtime<'_>, args: Args<'_>, holds: fn(Ordering) -> bool) -> ValueResult {
    match *args {
        [Value::Int(a), Value::Int(b)] => Ok(holds(a.cmp(&b)).into()),
        _ => ordered_any(runtime, args, holds),
    }
}

fn ordered_any(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    holds: fn(Ordering) -> bool,
) -> ValueResult {
    let (mut previous, mut all_hold) = (args.number(runtime, args[0])?, true);
    for &value in &args[1..] {
        let next = args.number(runtime, value)?;
        all_hold &= compare(runtime, &previous, &next)?.is_some_and(holds);
        previous = next;
    }
    Ok(all_hold.into())
}

fn whole(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    value: Value,
) -> Result<(Number, BigInt), Fault> {
    let number = args.number(runtime, value)?;
    let whole = integer(&number).ok_or_else(|| args.wrong(runtime, "an integer", value))?;
    Ok((number, whole))
}

/// Stores a result, as a float if any argument was one.
fn with_contagion(runtime: &mut Runtime<'_>, args: Args<'_>, result: Number) -> ValueResult {
    if args.iter().any(|value| matches!(value, Value::Float(_))) {
        Ok(result.to_float().into())
    } else {
        store(runtime, result)
    }
}

fn small_modulo(a: i64, b: i64) -> Option<i64> {
    a.checked_rem(b).map(|_| Integer::mod_floor(&a, &b))
}

fn divide(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    small: fn(i64, i64) -> Option<i64>,
    large: fn(&BigInt, &BigInt) -> BigInt,
) -> ValueResult {
    if let [Value::Int(a), Value::Int(b)] = *args
        && let Some(result) = small(a, b)
    {
        return Ok(Value::Int(result));
    }
    let ((mut a, mut dividend), (mut b, mut divisor)) =
        (whole(runtime, args, args[0])?, whole(runtime, args, args[1])?);
    // Beside a float, an exact integer is first rounded to one.
    for (number, whole) in [(&mut a, &mut dividend), (&mut b, &mut divisor)] {
        if args.iter().any(|value| matches!(value, Value::Float(_))) {
            *number = Number::Float(number.to_float());
            *whole = integer(number)
                .ok_or_else(|| args.wrong(runtime, "an integer that fits a float", args[0]))?;
        }
    }
    if divisor.is_zero() {
        return Err(Problem::DivisionByZero.into());
    }
    runtime.spend(product_work(&a, &b))?;
    with_contagion(runtime, args, large(&dividend, &divisor).into())
}

fn quotient(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match divide(runtime, args, i64::checked_div, |a, b| a / b)? {
        Value::Float(_) => {
            let [a, b] = [args.number(runtime, args[0])?, args.number(runtime, args[1])?];
            Ok((a.to_float() / b.to_float()).trunc().into())
        }
        exact => Ok(exact),
    }
}

fn common(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    unit: i64,
    combine: fn(&BigInt, &BigInt) -> BigInt,
) -> ValueResult {
    let mut result = BigInt::from(unit);
    for &value in args.iter() {
        let (_, next) = whole(runtime, args, value)?;
        runtime.spend(64 + gcd_work(result.bits().max(next.bits())))?;
        result = combine(&result, &next);
    }
    let result = check_size(runtime, result.into())?;
    with_contagion(runtime, args, result)
}

fn magnitude(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match args.number(runtime, args[0])? {
        Number::Float(x) => Ok(x.abs().into()),
        number if sign(&number) == Some(Less) => fold_any(runtime, args, Subtract, 0),
        _ => Ok(args[0]),
    }
}

fn extreme(runtime: &mut Runtime<'_>, args: Args<'_>, wanted: Ordering) -> ValueResult {
    let mut best = args.number(runtime, args[0])?;
    for &value in &args[1..] {
        let next = args.number(runtime, value)?;
        if compare(runtime, &next, &best)?.is_some_and(|it| it != wanted.reverse())
            || sign(&next).is_none()
        {
            best = next;
        }
    }
    with_contagion(runtime, args, best)
}

fn expt(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (base, exponent) = (args.number(runtime, args[0])?, args.number(runtime, args[1])?);
    match power(runtime, &base, &exponent)? {
        Some(result) => store(runtime, result),
        None => Err(args.complex(runtime, args[0])),
    }
}

fn not_negative(runtime: &mut Runtime<'_>, args: Args<'_>, value: Value) -> Result<Number, Fault> {
    let number = args.number(runtime, value)?;
    if sign(&number) == Some(Less) { Err(args.complex(runtime, value)) } else { Ok(number) }
}

fn sqrt(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let number = not_negative(runtime, args, args[0])?;
    square_root(runtime, &number).and_then(|root| store(runtime, root))
}

fn log(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    if args.contains(&Value::Int(0)) {
        return Err(Problem::DivisionByZero.into());
    }
    let natural = logarithm(&not_negative(runtime, args, args[0])?);
    let base = args.get(1).map(|&base| not_negative(runtime, args, base)).transpose()?;
    Ok(base.map_or(natural, |base| natural / logarithm(&base)).into())
}

fn atan(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let Some(&x) = args.get(1) else { return unless_zero(runtime, args, 0, transcendental::atan) };
    let y = args.number(runtime, args[0])?.to_float();
    Ok(transcendental::atan2(y, args.number(runtime, x)?.to_float()).into())
}

fn real(runtime: &mut Runtime<'_>, args: Args<'_>, function: fn(f64) -> f64) -> ValueResult {
    Ok(function(args.number(runtime, args[0])?.to_float()).into())
}

/// An exact zero gives the exact `at_zero`, as in every real system.
fn unless_zero(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    at_zero: i64,
    function: fn(f64) -> f64,
) -> ValueResult {
    if args[0] == Value::Int(0) { Ok(Value::Int(at_zero)) } else { real(runtime, args, function) }
}

fn round(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    float: fn(f64) -> f64,
    exact: fn(&BigRational) -> BigInt,
) -> ValueResult {
    match args.number(runtime, args[0])? {
        Number::Float(x) => Ok(float(x).into()),
        Number::Ratio(ratio) => {
            runtime.spend((ratio.numer().bits() / 64 + 1) * (ratio.denom().bits() / 64 + 64))?;
            store(runtime, exact(&ratio).into())
        }
        _ => Ok(args[0]),
    }
}

fn ratio(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<BigRational, Fault> {
    let number = args.number(runtime, args[0])?;
    runtime.spend(if is_float(&number) { gcd_work(256) } else { 0 })?;
    number.to_ratio().ok_or_else(|| args.wrong(runtime, "a finite number", args[0]))
}

fn part(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    which: fn(&BigRational) -> &BigInt,
) -> ValueResult {
    let part = which(&ratio(runtime, args)?).clone();
    if part.is_zero() {
        return Ok(args[0]);
    }
    with_contagion(runtime, args, part.into())
}

fn has_sign(runtime: &mut Runtime<'_>, args: Args<'_>, wanted: Ordering) -> ValueResult {
    Ok((sign(&args.number(runtime, args[0])?) == Some(wanted)).into())
}

fn is_even(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<bool, Fault> {
    if let Value::Int(n) = args[0] {
        Ok(n % 2 == 0)
    } else {
        Ok(whole(runtime, args, args[0])?.1.is_even())
    }
}
