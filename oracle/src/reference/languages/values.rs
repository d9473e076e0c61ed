//! How JavaScript and Python see a value of Scheme. A symbol is a string there, and a list and a vector are both arrays.

use evaldiff_runtime::{Heap, Value};

use crate::choices::Operators;

/// Up to here, a float holds every integer.
const LARGEST_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Number,
    Boolean,
    /// `undefined`, or `None`.
    Nothing,
    Text,
    List,
    Vector,
    Function,
    /// No translated program has such a value.
    Other,
}

pub fn kind(value: Value) -> ValueKind {
    match value {
        Value::Int(_) | Value::Float(_) | Value::Exact(_) => ValueKind::Number,
        Value::True | Value::False => ValueKind::Boolean,
        Value::Void | Value::Undefined => ValueKind::Nothing,
        Value::Symbol(_) | Value::String(_) => ValueKind::Text,
        Value::Null | Value::Pair(_) | Value::MutablePair(_) => ValueKind::List,
        Value::Vector(_) => ValueKind::Vector,
        Value::Closure(_) | Value::Builtin(_) => ValueKind::Function,
        _ => ValueKind::Other,
    }
}

pub fn text<'h>(heap: &'h Heap<'_>, value: Value) -> Option<&'h str> {
    match value {
        Value::Symbol(symbol) => Some(symbol.as_str()),
        Value::String(handle) => Some(heap.string(handle)),
        _ => None,
    }
}

pub fn counts_as_true(language: Operators, heap: &Heap<'_>, value: Value) -> bool {
    match value {
        Value::False | Value::Void | Value::Undefined | Value::Int(0) => false,
        Value::Float(bits) if f64::from_bits(bits).is_nan() => language == Operators::Python,
        Value::Float(bits) => f64::from_bits(bits) != 0.0,
        Value::Null | Value::Vector(_) => {
            language == Operators::JavaScript || !heap.contents(value).is_empty()
        }
        _ => text(heap, value) != Some(""),
    }
}

/// The number that JavaScript's arithmetic makes of it, unless that would go by way of a string.
pub fn as_float(heap: &Heap<'_>, value: Value) -> Option<f64> {
    match kind(value) {
        ValueKind::Nothing => Some(f64::NAN),
        _ => Some(heap.number(boolean_as_integer(value))?.to_float()),
    }
}

/// JavaScript has only floats. One that is plainly an integer is kept as that, so that it compares equal to Scheme's.
pub fn of_float(number: f64) -> Value {
    let is_negative_zero = number == 0.0 && number.is_sign_negative();
    let is_plain = number.fract() == 0.0 && number.abs() <= LARGEST_SAFE_INTEGER;
    if is_plain && !is_negative_zero { Value::Int(number as i64) } else { number.into() }
}

pub fn boolean_as_integer(value: Value) -> Value {
    match value {
        Value::True => Value::Int(1),
        Value::False => Value::Int(0),
        _ => value,
    }
}
