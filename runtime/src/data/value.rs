//! Values. They are small and `Copy`; whatever has identity lives in the heap behind a handle.

use evaldiff_syntax::{Symbol, Tag};

use crate::Builtin;

/// Every payload is one integer-like word, which lets a value travel in two registers.
/// `==` compares representations; `eqv?` is [`Runtime::eqv`](crate::Runtime::eqv).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Void,
    /// The placeholder in a recursive binding that is not filled yet.
    Undefined,
    Null,
    False,
    True,
    Int(i64),
    /// The bits of an `f64`.
    Float(u64),
    /// A code point.
    Char(u64),
    Symbol(Symbol),
    Builtin(&'static Builtin),
    /// An exact number that is no `Int`.
    Exact(Handle),
    String(Handle),
    Pair(Handle),
    /// Racket's mutable pair, which is a type of its own.
    MutablePair(Handle),
    Vector(Handle),
    Box(Handle),
    Promise(Handle),
    Closure(Handle),
    /// A constructor of ML without an argument, or an operand that only a special form sees.
    Tag(Tag),
    /// A vector of a tag and then the fields: ML's tuples, constructors and records, and Scheme's structures and tables.
    Block(Handle),
    /// The entries inside a table's block. No program sees this.
    Trie(Handle),
    /// The number of a frame or term that a continuation holds on to. No program sees this either.
    Record(usize),
}

/// The address of an object in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle(pub(super) usize);

impl Value {
    /// Only `#f` is false.
    #[inline]
    pub fn is_true(self) -> bool {
        !matches!(self, Value::False)
    }

    pub fn is_procedure(self) -> bool {
        matches!(self, Value::Closure(_) | Value::Builtin(_))
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }
}

impl From<char> for Value {
    fn from(c: char) -> Value {
        Value::Char(c.into())
    }
}

impl From<f64> for Value {
    /// All NaNs become one, so that `==` on values is `eqv?` on floats.
    fn from(x: f64) -> Value {
        Value::Float(if x.is_nan() { f64::NAN } else { x }.to_bits())
    }
}
