//! Numbers as programs write them: exact integers and fractions of any size, and floats.

use std::fmt;

use evaldiff_prose::{Prose, prose};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// Reading digits takes quadratic time, so a literal's length is bounded.
const MAX_LITERAL_LENGTH: usize = 10_000;

/// A number in its smallest representation: `Big` never fits `i64`, and `Ratio` is never whole.
#[derive(Clone, Debug)]
pub enum Number {
    Int(i64),
    Big(Box<BigInt>),
    Ratio(Box<BigRational>),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Number {
        integer.to_i64().map_or_else(|| Number::Big(Box::new(integer)), Number::Int)
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Number {
        if ratio.is_integer() { ratio.into_raw().0.into() } else { Number::Ratio(Box::new(ratio)) }
    }
}

/// Sameness as `eqv?` has it: exactness counts, and NaN is itself.
impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => a == b,
            (Number::Big(a), Number::Big(b)) => a == b,
            (Number::Ratio(a), Number::Ratio(b)) => {
                a.numer() == b.numer() && a.denom() == b.denom()
            }
            (Number::Float(a), Number::Float(b)) => {
                a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
            }
            _ => false,
        }
    }
}

impl Number {
    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(n) => *n as f64,
            Number::Big(n) => n.to_f64().unwrap_or(f64::NAN),
            Number::Ratio(n) => n.to_f64().unwrap_or(f64::NAN),
            Number::Float(x) => *x,
        }
    }

    /// How many bits the number takes.
    pub fn bits(&self) -> u64 {
        match self {
            Number::Int(_) | Number::Float(_) => 64,
            Number::Big(n) => n.bits(),
            Number::Ratio(n) => n.numer().bits() + n.denom().bits(),
        }
    }

    /// The exact value, which infinities and NaN lack.
    pub fn to_ratio(&self) -> Option<BigRational> {
        match self {
            Number::Int(n) => Some(BigRational::from_integer((*n).into())),
            Number::Big(n) => Some(BigRational::from_integer((**n).clone())),
            Number::Ratio(n) => Some((**n).clone()),
            Number::Float(x) => BigRational::from_float(*x),
        }
    }

    /// Reads a token. `None` means that it is no number; an error, that it is a faulty one.
    pub fn parse(token: &str) -> Option<Result<Number, Prose>> {
        if !token.starts_with(|c: char| c.is_ascii_digit() || "+-.#".contains(c)) {
            return None;
        }
        let lower = token.to_ascii_lowercase();
        let (mut rest, mut radix, mut exactness) = (lower.as_str(), 10, Exactness::AsWritten);
        while let Some(prefixed) = rest.strip_prefix('#') {
            match prefixed.bytes().next()? {
                b'b' => radix = 2,
                b'o' => radix = 8,
                b'd' => radix = 10,
                b'x' => radix = 16,
                b'e' => exactness = Exactness::Exact,
                b'i' => exactness = Exactness::Inexact,
                _ => return None,
            }
            rest = &prefixed[1..];
        }
        let shape = Shape::of(rest, radix)?;
        if token.len() > MAX_LITERAL_LENGTH {
            return Some(Err(prose!(
                "this number is longer than the limit of {MAX_LITERAL_LENGTH} characters"
            )));
        }
        let number = shape.value(rest, radix, exactness);
        Some(number.ok_or_else(|| prose!("`{token}` has no exact value within the limits")))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Exactness {
    AsWritten,
    Exact,
    Inexact,
}

enum Shape {
    Integer,
    Fraction,
    Decimal,
    Special(f64),
}

impl Shape {
    fn of(text: &str, radix: u32) -> Option<Shape> {
        let digits = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_digit(radix));
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        match text {
            "+inf.0" => Some(Shape::Special(f64::INFINITY)),
            "-inf.0" => Some(Shape::Special(f64::NEG_INFINITY)),
            "+nan.0" | "-nan.0" => Some(Shape::Special(f64::NAN)),
            _ if digits(unsigned) => Some(Shape::Integer),
            _ if unsigned.split_once('/').is_some_and(|(n, d)| digits(n) && digits(d)) => {
                Some(Shape::Fraction)
            }
            _ => {
                let numeric = unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.');
                (radix == 10 && numeric && text.parse::<f64>().is_ok()).then_some(Shape::Decimal)
            }
        }
    }

    fn value(self, text: &str, radix: u32, exactness: Exactness) -> Option<Number> {
        let integer = |part: &str| BigInt::parse_bytes(part.as_bytes(), radix);
        let number = match self {
            Shape::Integer => integer(text)?.into(),
            Shape::Fraction => {
                let (numerator, denominator) = text.split_once('/')?;
                let denominator = integer(denominator).filter(|d| !d.is_zero())?;
                BigRational::new(integer(numerator)?, denominator).into()
            }
            Shape::Decimal if exactness == Exactness::Exact => {
                let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
                let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
                let scale = exponent.parse::<i32>().ok()?.checked_sub(fraction.len() as i32)?;
                if scale.unsigned_abs() > 1_000 {
                    return None;
                }
                let digits = BigRational::from_integer(integer(&format!("{whole}{fraction}"))?);
                (digits * BigRational::from_integer(10.into()).pow(scale)).into()
            }
            Shape::Decimal => Number::Float(text.parse().ok()?),
            Shape::Special(_) if exactness == Exactness::Exact => return None,
            Shape::Special(x) => Number::Float(x),
        };
        Some(if exactness == Exactness::Inexact {
            Number::Float(number.to_float())
        } else {
            number
        })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Number::Int(n) => write!(out, "{n}"),
            Number::Big(ref n) => write!(out, "{n}"),
            Number::Ratio(ref n) => write!(out, "{n}"),
            Number::Float(x) if x.is_nan() => out.write_str("+nan.0"),
            Number::Float(x) if x.is_infinite() => {
                out.write_str(if x > 0.0 { "+inf.0" } else { "-inf.0" })
            }
            Number::Float(x) if x != 0.0 && !(1e-7..1e21).contains(&x.abs()) => {
                write!(out, "{x:e}")
            }
            Number::Float(x) if x.fract() == 0.0 => write!(out, "{x}.0"),
            Number::Float(x) => write!(out, "{x}"),
        }
    }
}
