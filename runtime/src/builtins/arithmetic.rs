//! The numeric tower: exact results where the operands are exact, and no wrapping around.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use Operation::{Add, Divide, Multiply, Subtract};
use evaldiff_syntax::Number;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use super::transcendental;
use crate::builtin_interface::{Call, ValueResult};
use crate::runtime::exceeded;
use crate::{Fault, ITEM_WORK, Problem, Resource, Runtime};

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operation {
    #[inline]
    pub fn on_small(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Add => a.checked_add(b),
            Subtract => a.checked_sub(b),
            Multiply => a.checked_mul(b),
            Divide => a.checked_div(b).filter(|_| a % b == 0),
        }
    }

    fn on<T: num_traits::NumOps>(self, a: T, b: T) -> T {
        match self {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
        }
    }

    pub fn apply(self, runtime: &mut Runtime<'_>, a: Number, b: Number) -> Result<Number, Fault> {
        if self == Divide && b == Number::Int(0) {
            return Err(Problem::DivisionByZero.into());
        }
        if let (&Number::Int(a), &Number::Int(b)) = (&a, &b)
            && let Some(result) = self.on_small(a, b)
        {
            return Ok(Number::Int(result));
        }
        if is_float(&a) || is_float(&b) {
            // An exact zero changes nothing, not even the sign of a float's zero.
            return Ok(match (self, &a, &b) {
                (Add, Number::Int(0), _) => b,
                (Subtract, Number::Int(0), _) => Number::Float(-b.to_float()),
                (Add | Subtract, _, Number::Int(0)) => a,
                _ => Number::Float(self.on(a.to_float(), b.to_float())),
            });
        }
        let result = match (exact_integer(&a), exact_integer(&b)) {
            (Some(x), Some(y)) if self != Divide => {
                let is_product = self == Multiply;
                runtime.spend(if is_product { product_work(&a, &b) } else { 4 * ITEM_WORK })?;
                self.on(x, y).into()
            }
            _ => {
                runtime.spend(2 * gcd_work(a.bits() + b.bits()))?;
                self.on(exact(&a), exact(&b)).into()
            }
        };
        check_size(runtime, result)
    }
}

pub fn is_float(number: &Number) -> bool {
    matches!(number, Number::Float(_))
}

fn exact(number: &Number) -> BigRational {
    number.to_ratio().unwrap_or_default()
}

pub fn exact_integer(number: &Number) -> Option<BigInt> {
    match number {
        Number::Int(n) => Some((*n).into()),
        Number::Big(n) => Some((**n).clone()),
        _ => None,
    }
}

/// The value of an exact integer, or of a float that is whole.
pub fn integer(number: &Number) -> Option<BigInt> {
    match number {
        Number::Float(x) if x.fract() == 0.0 => number.to_ratio().map(|ratio| ratio.to_integer()),
        _ => exact_integer(number),
    }
}

pub fn product_work(a: &Number, b: &Number) -> u64 {
    8 * ITEM_WORK + (a.bits() / 64) * (b.bits() / 64)
}

/// Reducing a fraction takes a pass over the number for each of its bits.
pub fn gcd_work(bits: u64) -> u64 {
    bits * (2 + bits / 128)
}

pub fn check_size(runtime: &Runtime<'_>, number: Number) -> Result<Number, Fault> {
    if number.bits() > runtime.limits.number_bits {
        return Err(too_large(runtime));
    }
    Ok(number)
}

fn too_large(runtime: &Runtime<'_>) -> Fault {
    exceeded(Resource::NumberSize, runtime.limits.number_bits)
}

pub fn store(call: &mut Call, number: Number) -> ValueResult {
    if !matches!(number, Number::Int(_) | Number::Float(_)) {
        call.make_room(0)?;
    }
    Ok(call.runtime.heap.new_number(number))
}

/// Compares exactly, even a float with a large integer. NaN is unordered.
pub fn compare(
    runtime: &mut Runtime<'_>,
    a: &Number,
    b: &Number,
) -> Result<Option<Ordering>, Fault> {
    Ok(match (a, b) {
        (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
        (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
        (Number::Float(a), Number::Int(b)) if b.unsigned_abs() < 1 << 53 => {
            a.partial_cmp(&(*b as f64))
        }
        (Number::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
        (_, Number::Float(b)) if !b.is_finite() => 0.0.partial_cmp(b),
        _ => {
            let has_ratio = matches!((a, b), (Number::Ratio(_), _) | (_, Number::Ratio(_)));
            runtime.spend(if has_ratio { product_work(a, b) } else { 16 * ITEM_WORK })?;
            let (a, b) = (exact(a), exact(b));
            Some((a.numer() * b.denom()).cmp(&(b.numer() * a.denom())))
        }
    })
}

pub fn sign(number: &Number) -> Option<Ordering> {
    match number {
        Number::Int(n) => Some(n.cmp(&0)),
        Number::Float(x) => x.partial_cmp(&0.0),
        Number::Big(n) => Some(if n.is_negative() { Less } else { Greater }),
        Number::Ratio(n) => Some(if n.is_negative() { Less } else { Greater }),
    }
}

/// `None` means that the result is not a real number.
pub fn power(
    runtime: &mut Runtime<'_>,
    base: &Number,
    exponent: &Number,
) -> Result<Option<Number>, Fault> {
    if *exponent == Number::Int(0) {
        return Ok(Some(Number::Int(1)));
    }
    let Some(whole) = exact_integer(exponent).filter(|_| !is_float(base)) else {
        let (base, exponent) = (base.to_float(), exponent.to_float());
        return Ok((base >= 0.0 || exponent.fract() == 0.0 || base.is_nan())
            .then(|| Number::Float(transcendental::powf(base, exponent))));
    };
    let base = exact(base);
    if base.is_zero() && whole.is_negative() {
        return Err(Problem::DivisionByZero.into());
    }
    if base.is_zero() || base.abs().is_one() {
        return Ok(Some(if whole.is_even() { base.abs() } else { base }.into()));
    }
    let least_bits_each = base.numer().bits() + base.denom().bits() - 2;
    let fits = |times: &u64| times.saturating_mul(least_bits_each) <= runtime.limits.number_bits;
    let times = whole.abs().to_u64().filter(fits).ok_or_else(|| too_large(runtime))?;
    runtime.spend(16 * ITEM_WORK + (times * least_bits_each / 128).pow(2))?;
    let raised = BigRational::new_raw(Pow::pow(base.numer(), times), Pow::pow(base.denom(), times));
    check_size(runtime, if whole.is_negative() { raised.recip() } else { raised }.into()).map(Some)
}

/// The root of a number that is not negative: exact if the number is an exact square.
pub fn square_root(runtime: &mut Runtime<'_>, number: &Number) -> Result<Number, Fault> {
    let approximate = number.to_float().sqrt();
    if is_float(number) {
        return Ok(Number::Float(approximate));
    }
    runtime.spend(8 * product_work(number, number))?;
    let ratio = exact(number);
    let (top, bottom) = (ratio.numer().sqrt(), ratio.denom().sqrt());
    let is_square = &top * &top == *ratio.numer() && &bottom * &bottom == *ratio.denom();
    let root = Number::from(BigRational::new_raw(top, bottom));
    let inexact = || if approximate.is_finite() { approximate } else { root.to_float() };
    Ok(if is_square { root } else { Number::Float(inexact()) })
}

/// The natural logarithm, also of an integer that no float can hold.
pub fn logarithm(number: &Number) -> f64 {
    match number {
        Number::Big(n) if n.bits() > 1_000 => {
            let shift = n.bits() - 64;
            transcendental::ln((&**n >> shift).to_f64().unwrap_or(f64::NAN))
                + shift as f64 * std::f64::consts::LN_2
        }
        _ => transcendental::ln(number.to_float()),
    }
}

pub fn round_half_even(ratio: &BigRational) -> BigInt {
    let (floor, remainder) = ratio.numer().div_mod_floor(ratio.denom());
    match (remainder * 2_u8).cmp(ratio.denom()) {
        Less => floor,
        Equal if floor.is_even() => floor,
        _ => floor + 1,
    }
}
