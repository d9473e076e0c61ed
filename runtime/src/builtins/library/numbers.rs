//! The library's numbers.

use evaldiff_syntax::Number;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::procedures::values;
use crate::builtin_interface::{Call, ValueResult, direct};
use crate::builtins::arithmetic::{exact_integer, gcd_work, is_float, product_work, sign, store};
use crate::builtins::numbers::with_contagion;
use crate::builtins::transcendental;
use crate::{Builtin, Fault, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("real? complex?", "x", "whether it is a number", |call| call.like("number?", call.args)),
    direct("rational?", "x", "whether it is a finite number", |call| number_is(call, |n| !is_float(n) || n.to_float().is_finite())),
    direct("exact?", "z", "whether it is exact", |call| Ok((!is_float(&call.number(call[0])?)).into())),
    direct("inexact?", "z", "whether it is a float", |call| Ok(is_float(&call.number(call[0])?).into())),
    direct("exact-integer?", "x", "whether it is an exact integer", |call| number_is(call, |n| exact_integer(n).is_some())),
    direct("exact-nonnegative-integer? natural?", "x", "whether it is an exact integer from 0 up", |call| number_is(call, |n| exact_integer(n).is_some_and(|n| !n.is_negative()))),
    direct("exact-positive-integer?", "x", "whether it is an exact integer from 1 up", |call| number_is(call, |n| exact_integer(n).is_some_and(|n| n.is_positive()))),
    direct("finite?", "z", "whether it is neither infinite nor NaN", |call| float_is(call, f64::is_finite)),
    direct("infinite?", "z", "whether it is infinite", |call| float_is(call, f64::is_infinite)),
    direct("nan?", "z", "whether it is NaN", |call| float_is(call, f64::is_nan)),
    direct("truncate-quotient", "n n", "`quotient`", |call| call.like("quotient", call.args)),
    direct("truncate-remainder", "n n", "`remainder`", |call| call.like("remainder", call.args)),
    direct("truncate/ quotient/remainder", "n n", "both of those, as two values", |call| both(call, ["quotient", "remainder"])),
    direct("floor-quotient", "n n", "division, rounded down", floor_quotient),
    direct("floor-remainder", "n n", "`modulo`", |call| call.like("modulo", call.args)),
    direct("floor/", "n n", "both of those, as two values", |call| both(call, ["floor-quotient", "modulo"])),
    direct("integer-sqrt", "k", "the square root, rounded down", |call| root(call).map(|[root, _]| root)),
    direct("exact-integer-sqrt", "k", "that root and what is left over, as two values", |call| root(call).map(|both| values(call, &both))),
    direct("rationalize", "z tolerance", "the simplest fraction that is so near", rationalize),
    direct("exact-round", "z", "rounded so, and exact", |call| exactly(call, "round")),
    direct("exact-floor", "z", "rounded so, and exact", |call| exactly(call, "floor")),
    direct("exact-ceiling", "z", "rounded so, and exact", |call| exactly(call, "ceiling")),
    direct("sqr", "z", "the second power", |call| call.like("square", call.args)),
    direct("sgn", "z", "-1, 0 or 1, as exact as `z` is", signum),
    direct("asin", "z", "the arcsine", |call| within_one(call, 0, transcendental::asin)),
    direct("acos", "z", "the arccosine", |call| within_one(call, 1, transcendental::acos)),
    direct("sinh", "z", "the hyperbolic function", |call| Ok(call.number(call[0])?.to_float().sinh().into())),
    direct("cosh", "z", "the hyperbolic function", |call| Ok(call.number(call[0])?.to_float().cosh().into())),
    direct("string->number", "string [radix]", "the number that it spells, or `#f`", from_string),
];

fn number_is(call: &mut Call, test: fn(&Number) -> bool) -> ValueResult {
    let number = call.runtime.heap.number(call[0]);
    call.spend(number.as_ref().map_or(0, |number| number.bits() / 32))?;
    Ok(number.as_ref().is_some_and(test).into())
}

/// An exact number is as finite as zero is.
fn float_is(call: &mut Call, test: fn(f64) -> bool) -> ValueResult {
    let number = call.number(call[0])?;
    Ok(test(if is_float(&number) { number.to_float() } else { 0.0 }).into())
}

fn both(call: &mut Call, [first, second]: [&str; 2]) -> ValueResult {
    let results = [call.like(first, call.args)?, call.like(second, call.args)?];
    Ok(values(call, &results))
}

fn floor_quotient(call: &mut Call) -> ValueResult {
    let remainder = call.like("modulo", call.args)?;
    let multiple = call.like("-", &[call[0], remainder])?;
    call.like("quotient", &[multiple, call[1]])
}

fn root(call: &mut Call) -> Result<[Value; 2], Fault> {
    let number = call.number(call[0])?;
    let whole = exact_integer(&number).filter(|whole| !whole.is_negative());
    let whole =
        whole.ok_or_else(|| call.wrong("an exact integer that is not negative", call[0]))?;
    call.spend(8 * product_work(&number, &number))?;
    let root = whole.sqrt();
    let left = whole - &root * &root;
    Ok([store(call, root.into())?, store(call, left.into())?])
}

fn exactly(call: &mut Call, rounding: &str) -> ValueResult {
    let rounded = call.like(rounding, call.args)?;
    call.like("exact", &[rounded])
}

fn signum(call: &mut Call) -> ValueResult {
    Ok(match call.number(call[0])? {
        Number::Float(x) => if x == 0.0 { x } else { x.signum() }.into(),
        exact => Value::Int(sign(&exact).map_or(0, |sign| sign as i64)),
    })
}

/// The result is exactly 0 for the exact `root`.
fn within_one(call: &mut Call, root: i64, function: fn(f64) -> f64) -> ValueResult {
    if call[0] == Value::Int(root) {
        return Ok(Value::Int(0));
    }
    let x = call.number(call[0])?.to_float();
    if x.abs() > 1.0 { Err(call.complex(call[0])) } else { Ok(function(x).into()) }
}

fn rationalize(call: &mut Call) -> ValueResult {
    let (number, tolerance) = (call.number(call[0])?, call.number(call[1])?);
    let finite = |it: &Number, value: Value| it.to_ratio().ok_or_else(|| call.lacking(value));
    let (middle, margin) = (finite(&number, call[0])?, finite(&tolerance, call[1])?.abs());
    let (mut low, mut high) = (middle.abs() - &margin, middle.abs() + margin);
    // The terms of the continued fraction that both ends share, and then the least that lies between them.
    let mut terms: Vec<BigInt> = Vec::new();
    let last = loop {
        call.spend(4 * gcd_work(low.numer().bits() + high.numer().bits() + 64))?;
        if !low.is_positive() || low.ceil() <= high {
            break low.ceil().max(BigRational::zero());
        }
        let whole = low.floor();
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
        terms.push(whole.to_integer());
    };
    let simplest = terms.into_iter().rev().fold(last, |rest, term| rest.recip() + term);
    let result = Number::from(if middle.is_negative() { -simplest } else { simplest });
    with_contagion(call, result)
}

fn from_string(call: &mut Call) -> ValueResult {
    let prefix = match call.args.get(1) {
        None | Some(Value::Int(10)) => "",
        Some(Value::Int(2)) => "#b",
        Some(Value::Int(8)) => "#o",
        Some(Value::Int(16)) => "#x",
        Some(&other @ Value::Int(2..=16)) => return Err(call.lacking(other)),
        Some(&other) => return Err(call.wrong("the radix 2, 8, 10 or 16", other)),
    };
    let text = call.text(call[0])?;
    let prefix_work = if text.contains('#') { gcd_work(3_400) } else { 0 };
    call.spend(gcd_work(4 * text.len().min(10_000) as u64) + prefix_work)?;
    // It may be a complex number, or a float in another radix.
    let is_complex = text.ends_with('i') && text.contains(['+', '-']);
    let is_other_number = is_complex || !prefix.is_empty() && text.contains(['.', 'e']);
    match Number::parse(&format!("{prefix}{text}")) {
        Some(Ok(number)) => store(call, number),
        _ if is_other_number && text.contains(|c: char| c.is_ascii_digit()) => {
            Err(call.lacking(call[0]))
        }
        _ => Ok(Value::False),
    }
}
