//! Numbers as programs write them: exact integers and fractions of any size, and floats.

use std::fmt;

use evaldiff_prose::{Prose, prose};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use self::Number::{Big, Float, Int, Ratio};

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
        integer.to_i64().map_or_else(|| Big(Box::new(integer)), Int)
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Number {
        if ratio.is_integer() { ratio.into_raw().0.into() } else { Ratio(Box::new(ratio)) }
    }
}

/// Sameness as `eqv?` has it: exactness counts, and NaN is itself.
impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        match (self, other) {
            (Int(a), Int(b)) => a == b,
            (Big(a), Big(b)) => a == b,
            (Ratio(a), Ratio(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (Float(a), Float(b)) => a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan()),
            _ => false,
        }
    }
}

impl Number {
    pub fn to_float(&self) -> f64 {
        match self {
            Int(n) => *n as f64,
            Big(n) => n.to_f64().unwrap_or(f64::NAN),
            Ratio(n) => n.to_f64().unwrap_or(f64::NAN),
            Float(x) => *x,
        }
    }

    /// How many bits the number takes.
    pub fn bits(&self) -> u64 {
        match self {
            Int(_) | Float(_) => 64,
            Big(n) => n.bits(),
            Ratio(n) => n.numer().bits() + n.denom().bits(),
        }
    }

    /// The exact value, which infinities and NaN lack.
    pub fn to_ratio(&self) -> Option<BigRational> {
        match self {
            Int(n) => Some(BigRational::from_integer((*n).into())),
            Big(n) => Some(BigRational::from_integer((**n).clone())),
            Ratio(n) => Some((**n).clone()),
            Float(x) => BigRational::from_float(*x),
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
        let kind = NumeralKind::of(rest, radix)?;
        if token.len() > MAX_LITERAL_LENGTH {
            return Some(Err(prose!(
                "this number is longer than the limit of {MAX_LITERAL_LENGTH} characters"
            )));
        }
        let number = kind.value(rest, radix, exactness);
        Some(number.ok_or_else(|| prose!("`{token}` has no exact value within the limits")))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Exactness {
    AsWritten,
    Exact,
    Inexact,
}

enum NumeralKind {
    Integer,
    Fraction,
    Decimal,
    Special(f64),
}

impl NumeralKind {
    fn of(text: &str, radix: u32) -> Option<NumeralKind> {
        let digits = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_digit(radix));
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let is_fraction = || unsigned.split_once('/').is_some_and(|(n, d)| digits(n) && digits(d));
        let is_numeric = unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        Some(match text {
            "+inf.0" => Self::Special(f64::INFINITY),
            "-inf.0" => Self::Special(f64::NEG_INFINITY),
            "+nan.0" | "-nan.0" => Self::Special(f64::NAN),
            _ if digits(unsigned) => Self::Integer,
            _ if is_fraction() => Self::Fraction,
            _ if radix == 10 && is_numeric && text.parse::<f64>().is_ok() => Self::Decimal,
            _ => return None,
        })
    }

    fn value(self, text: &str, radix: u32, exactness: Exactness) -> Option<Number> {
        let integer = |part: &str| BigInt::parse_bytes(part.as_bytes(), radix);
        let number = match self {
            Self::Integer => integer(text)?.into(),
            Self::Fraction => {
                let (numerator, denominator) = text.split_once('/')?;
                let denominator = integer(denominator).filter(|d| !d.is_zero())?;
                BigRational::new(integer(numerator)?, denominator).into()
            }
            Self::Decimal if exactness == Exactness::Exact => {
                let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
                let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
                let scale = exponent.parse::<i32>().ok()?.checked_sub(fraction.len() as i32)?;
                if scale.unsigned_abs() > 1_000 {
                    return None;
                }
                let digits = BigRational::from_integer(integer(&format!("{whole}{fraction}"))?);
                (digits * BigRational::from_integer(10.into()).pow(scale)).into()
            }
            Self::Decimal => Float(text.parse().ok()?),
            Self::Special(_) if exactness == Exactness::Exact => return None,
            Self::Special(x) => Float(x),
        };
        Some(if exactness == Exactness::Inexact { Float(number.to_float()) } else { number })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Int(n) => write!(out, "{n}"),
            Big(ref n) => write!(out, "{n}"),
            Ratio(ref n) => write!(out, "{n}"),
            Float(x) if x.is_nan() => out.write_str("+nan.0"),
            Float(f64::INFINITY) => out.write_str("+inf.0"),
            Float(f64::NEG_INFINITY) => out.write_str("-inf.0"),
            Float(x) if x != 0.0 && !(1e-7..1e21).contains(&x.abs()) => {
                write!(out, "{x:e}")
            }
            Float(x) if x.fract() == 0.0 => write!(out, "{x}.0"),
            Float(x) => write!(out, "{x}"),
        }
    }
}
