//! The objects that a program's literals stand for.

use evaldiff_syntax::{Datum, DatumKind, Number, descend};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Builtin, Runtime, Value};

/// The literals of a program that Racket runs, which cannot be changed.
#[derive(Default)]
pub(crate) struct Constants {
    pub objects: FxHashSet<Value>,
    /// There is one object for all string literals of one text.
    strings: FxHashMap<Box<str>, Value>,
}

impl Runtime<'_> {
    #[inline]
    pub(crate) fn is_constant(&self, value: Value) -> bool {
        self.constants.as_ref().is_some_and(|constants| constants.objects.contains(&value))
    }

    /// A literal's value. Each literal in the program is one object, however often it is reached.
    #[inline(always)]
    pub fn literal(&mut self, datum: &Datum) -> Value {
        match datum.kind {
            DatumKind::Number(Number::Int(n)) => Value::Int(n),
            _ => self.other_literal(datum),
        }
    }

    /// Whether this is the whole of a quoted literal.
    pub fn is_literal(&self, value: Value) -> bool {
        self.literals.values().any(|&literal| literal == value)
    }

    #[inline(never)]
    fn other_literal(&mut self, datum: &Datum) -> Value {
        match datum.kind {
            DatumKind::Bool(truth) => truth.into(),
            DatumKind::Symbol(name) => Value::Symbol(name),
            DatumKind::Tag(tag) if tag.operation().is_none() => Value::Tag(tag),
            _ => self.shared_literal(datum),
        }
    }

    fn shared_literal(&mut self, datum: &Datum) -> Value {
        if let Some(&known) = self.literals.get(&std::ptr::from_ref(datum)) {
            return known;
        }
        let is_pair = |part: &Datum| match &part.kind {
            DatumKind::List(items) => !items.is_empty(),
            other => matches!(other, DatumKind::Dotted(_)),
        };
        let dialect = self.program.language.dialect();
        let is_rebuilt = dialect.quotes_mutable_pairs() && datum.nodes().any(is_pair);
        let value = self.build(datum, !is_rebuilt);
        self.literals.insert(datum, value);
        value
    }

    fn build(&mut self, datum: &Datum, has_constant_vectors: bool) -> Value {
        let is_of_racket = self.heap.is_of_racket;
        let mut build_all = |items: &[Datum]| -> Vec<Value> {
            descend(|| items.iter().map(|item| self.build(item, has_constant_vectors)).collect())
        };
        match &datum.kind {
            DatumKind::Void | DatumKind::Verbatim(_) => Value::Void,
            DatumKind::Bool(truth) => (*truth).into(),
            DatumKind::Char(c) => (*c).into(),
            DatumKind::Tag(tag) => {
                Builtin::described_by(*tag).map_or(Value::Tag(*tag), Value::Builtin)
            }
            DatumKind::Symbol(name) => Value::Symbol(*name),
            DatumKind::Number(number) => self.heap.new_number(number.clone()),
            DatumKind::String(text) if is_of_racket => {
                let new = || self.heap.new_string(text.to_string());
                let constants = self.constants.get_or_insert_default();
                let string = *constants.strings.entry(text.clone()).or_insert_with(new);
                constants.objects.insert(string);
                string
            }
            DatumKind::String(text) => self.heap.new_string(text.to_string()),
            DatumKind::Vector(items) => {
                let items = build_all(items);
                let vector = Value::Vector(self.heap.new_vector(items));
                if is_of_racket && has_constant_vectors {
                    self.constants.get_or_insert_default().objects.insert(vector);
                }
                vector
            }
            DatumKind::List(items) | DatumKind::Dotted(items) => {
                let mut items = build_all(items);
                let tail = if datum.list().is_some() { None } else { items.pop() };
                self.heap.new_list(&items, tail.unwrap_or(Value::Null))
            }
        }
    }
}
