//! The library's numbers.

use evaldiff_syntax::Number;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::procedures::values;
use crate::builtin_interface::{Args, ValueResult, direct};
use crate::builtins::arithmetic::{exact_integer, gcd_work, is_float, product_work, sign, store};
use crate::builtins::transcendental;
use crate::{Builtin, Fault, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("real? complex?", "x", "whether it is a number", |rt, args| args.like(rt, "number?", &args)),
    direct("rational?", "x", "whether it is a finite number", |rt, args| is(rt, args, |n| !is_float(n) || n.to_float().is_finite())),
    direct("exact?", "z", "whether it is exact", |rt, args| Ok((!is_float(&args.number(rt, args[0])?)).into())),
    direct("inexact?", "z", "whether it is a float", |rt, args| Ok(is_float(&args.number(rt, args[0])?).into())),
    direct("exact-integer?", "x", "whether it is an exact integer", |rt, args| is(rt, args, |n| exact_integer(n).is_some())),
    direct("exact-nonnegative-integer? natural?", "x", "whether it is an exact integer from 0 up", |rt, args| is(rt, args, |n| exact_integer(n).is_some_and(|n| !n.is_negative()))),
    direct("exact-positive-integer?", "x", "whether it is an exact integer from 1 up", |rt, args| is(rt, args, |n| exact_integer(n).is_some_and(|n| n.is_positive()))),
    direct("finite?", "z", "whether it is neither infinite nor NaN", |rt, args| float_is(rt, args, f64::is_finite)),
    direct("infinite?", "z", "whether it is infinite", |rt, args| float_is(rt, args, f64::is_infinite)),
    direct("nan?", "z", "whether it is NaN", |rt, args| float_is(rt, args, f64::is_nan)),
    direct("truncate-quotient", "n n", "`quotient`", |rt, args| args.like(rt, "quotient", &args)),
    direct("truncate-remainder", "n n", "`remainder`", |rt, args| args.like(rt, "remainder", &args)),
    direct("truncate/ quotient/remainder", "n n", "both of those, as two values", |rt, args| both(rt, args, ["quotient", "remainder"])),
    direct("floor-quotient", "n n", "division, rounded down", floor_quotient),
    direct("floor-remainder", "n n", "`modulo`", |rt, args| args.like(rt, "modulo", &args)),
    direct("floor/", "n n", "both of those, as two values", |rt, args| both(rt, args, ["floor-quotient", "modulo"])),
    direct("integer-sqrt", "k", "the square root, rounded down", |rt, args| root(rt, args).map(|[root, _]| root)),
    direct("exact-integer-sqrt", "k", "that root and what is left over, as two values", |rt, args| root(rt, args).map(|both| values(rt, &both))),
    direct("rationalize", "z tolerance", "the simplest fraction that is so near", rationalize),
    direct("exact-round", "z", "rounded so, and exact", |rt, args| exactly(rt, args, "round")),
    direct("exact-floor", "z", "rounded so, and exact", |rt, args| exactly(rt, args, "floor")),
    direct("exact-ceiling", "z", "rounded so, and exact", |rt, args| exactly(rt, args, "ceiling")),
    direct("sqr", "z", "the second power", |rt, args| args.like(rt, "square", &args)),
    direct("sgn", "z", "-1, 0 or 1, as exact as `z` is", signum),
    direct("asin", "z", "the arcsine", |rt, args| within_one(rt, args, 0, transcendental::asin)),
    direct("acos", "z", "the arccosine", |rt, args| within_one(rt, args, 1, transcendental::acos)),
    direct("sinh", "z", "the hyperbolic function", |rt, args| Ok(args.number(rt, args[0])?.to_float().sinh().into())),
    direct("cosh", "z", "the hyperbolic function", |rt, args| Ok(args.number(rt, args[0])?.to_float().cosh().into())),
    direct("string->number", "string [radix]", "the number that it spells, or `#f`", from_string),
];

fn is(runtime: &mut Runtime<'_>, args: Args<'_>, test: fn(&Number) -> bool) -> ValueResult {
    let number = runtime.heap.number(args[0]);
    runtime.spend(number.as_ref().map_or(0, |number| number.bits() / 32))?;
    Ok(number.as_ref().is_some_and(test).into())
}

/// An exact number is as finite as zero is.
fn float_is(runtime: &mut Runtime<'_>, args: Args<'_>, test: fn(f64) -> bool) -> ValueResult {
    let number = args.number(runtime, args[0])?;
    Ok(test(if is_float(&number) { number.to_float() } else { 0.0 }).into())
}

fn both(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    [first, second]: [&'static str; 2],
) -> ValueResult {
    let results = [args.like(runtime, first, &args)?, args.like(runtime, second, &args)?];
    Ok(values(runtime, &results))
}

fn floor_quotient(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let remainder = args.like(runtime, "modulo", &args)?;
    let multiple = args.like(runtime, "-", &[args[0], remainder])?;
    args.like(runtime, "quotient", &[multiple, args[1]])
}

fn root(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<[Value; 2], Fault> {
    let number = args.number(runtime, args[0])?;
    let whole = exact_integer(&number).filter(|whole| !whole.is_negative());
    let whole = whole
        .ok_or_else(|| args.wrong(runtime, "an exact integer that is not negative", args[0]))?;
    runtime.spend(8 * product_work(&number, &number))?;
    let root = whole.sqrt();
    let left = whole - &root * &root;
    Ok([store(runtime, root.into())?, store(runtime, left.into())?])
}

fn exactly(runtime: &mut Runtime<'_>, args: Args<'_>, rounding: &'static str) -> ValueResult {
    let rounded = args.like(runtime, rounding, &args)?;
    args.like(runtime, "exact", &[rounded])
}

fn signum(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    Ok(match args.number(runtime, args[0])? {
        Number::Float(x) => if x == 0.0 { x } else { x.signum() }.into(),
        exact => Value::Int(sign(&exact).map_or(0, |sign| sign as i64)),
    })
}

/// The result is exactly 0 for the exact `root`.
fn within_one(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    root: i64,
    function: fn(f64) -> f64,
) -> ValueResult {
    if args[0] == Value::Int(root) {
        return Ok(Value::Int(0));
    }
    let x = args.number(runtime, args[0])?.to_float();
    if x.abs() > 1.0 { Err(args.complex(runtime, args[0])) } else { Ok(function(x).into()) }
}

fn rationalize(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (number, tolerance) = (args.number(runtime, args[0])?, args.number(runtime, args[1])?);
    let finite =
        |it: &Number, value: Value| it.to_ratio().ok_or_else(|| args.lacking(runtime, value));
    let (middle, margin) = (finite(&number, args[0])?, finite(&tolerance, args[1])?.abs());
    let (mut low, mut high) = (middle.abs() - &margin, middle.abs() + margin);
    // The terms of the continued fraction that both ends share, and then the least that lies between them.
    let mut terms: Vec<BigInt> = Vec::new();
    let last = loop {
        runtime.spend(4 * gcd_work(low.numer().bits() + high.numer().bits() + 64))?;
        if !low.is_positive() || low.ceil() <= high {
            break low.ceil().max(BigRational::zero());
        }
        let whole = low.floor();
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
        terms.push(whole.to_integer());
    };
    let simplest = terms.into_iter().rev().fold(last, |rest, term| rest.recip() + term);
    let result = Number::from(if middle.is_negative() { -simplest } else { simplest });
    if is_float(&number) || is_float(&tolerance) {
        Ok(result.to_float().into())
    } else {
        store(runtime, result)
    }
}

fn from_string(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let prefix = match args.get(1) {
        None | Some(Value::Int(10)) => "",
        Some(Value::Int(2)) => "#b",
        Some(Value::Int(8)) => "#o",
        Some(Value::Int(16)) => "#x",
        Some(&other @ Value::Int(2..=16)) => return Err(args.lacking(runtime, other)),
        Some(&other) => return Err(args.wrong(runtime, "the radix 2, 8, 10 or 16", other)),
    };
    let text = args.text(runtime, args[0])?;
    runtime.spend(
        gcd_work(4 * text.len().min(10_000) as u64)
            + if text.contains('#') { gcd_work(3_400) } else { 0 },
    )?;
    match Number::parse(&format!("{prefix}{text}")) {
        Some(Ok(number)) => store(runtime, number),
        // It may be a complex number, or a float in another radix.
        _ if text.contains(|c: char| c.is_ascii_digit())
            && (text.ends_with('i') && text.contains(['+', '-'])
                || !prefix.is_empty() && text.contains(['.', 'e'])) =>
        {
            Err(args.lacking(runtime, args[0]))
        }
        _ => Ok(Value::False),
    }
}
