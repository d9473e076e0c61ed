//! `eqv?` and `equal?`. The latter ends on cyclic data, and takes linear time on shared data.

use evaldiff_syntax::Span;
use rustc_hash::FxHashMap;

use super::{ITEM_WORK, Record, Runtime, Value};
use crate::Fault;

/// Most comparisons end within this many objects, and so never pay for a table.
const UNTRACKED_OBJECTS: usize = 1_000;

/// A comparison of two closures of one lambda expression. Models agree about any other two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Twins {
    /// How many such comparisons came before it.
    pub number: u64,
    pub lambda: Span,
    pub are_equal: bool,
}

impl Runtime<'_> {
    pub fn eqv(&mut self, a: Value, b: Value) -> bool {
        match (a, b) {
            (Value::Closure(a), Value::Closure(b)) => {
                let are_equal = self.closures_have_identity && a == b;
                let (source, other) = (self.heap.closure(a).source, self.heap.closure(b).source);
                self.compared_closures = true;
                if std::ptr::eq(source, other) {
                    let number = self.twins.map_or(0, |last| last.number + 1);
                    self.twins = Some(Twins { number, lambda: source.span, are_equal });
                }
                are_equal
            }
            (Value::Exact(a), Value::Exact(b)) => {
                self.count_work(self.heap.exact(a).extra_bytes() as u64 / 16);
                self.heap.exact(a) == self.heap.exact(b)
            }
            _ => a == b,
        }
    }

    pub fn equal(&mut self, a: Value, b: Value) -> Result<bool, Fault> {
        let mut pending = Vec::new();
        let mut assumed = Classes::default();
        let mut objects = 0_usize;
        let mut next = Some((a, b));
        while let Some((a, b)) = next {
            self.spend(ITEM_WORK)?;
            if let (Value::String(a), Value::String(b)) = (a, b) {
                self.spend(self.heap.string(a).len() as u64 / 16)?;
                if self.heap.string(a) != self.heap.string(b) {
                    return Ok(false);
                }
            } else if !self.eqv(a, b) {
                let is_container = matches!(
                    a,
                    Value::Pair(_) | Value::MutablePair(_) | Value::Vector(_) | Value::Box(_)
                );
                let (left, right) = (self.heap.contents(a), self.heap.contents(b));
                if !is_container
                    || std::mem::discriminant(&a) != std::mem::discriminant(&b)
                    || left.len() != right.len()
                {
                    return Ok(false);
                }
                objects += left.len();
                if objects < UNTRACKED_OBJECTS || assumed.unite(a, b) {
                    pending.extend(left.iter().copied().zip(right.iter().copied()).rev());
                    self.count_work(if objects < UNTRACKED_OBJECTS { 0 } else { 8 * ITEM_WORK });
                }
            }
            next = pending.pop();
        }
        Ok(true)
    }
}

/// A union-find of the objects that are taken to be equal unless something inside them differs.
#[derive(Default)]
struct Classes {
    parents: FxHashMap<Value, Value>,
}

impl Classes {
    fn root(&mut self, mut object: Value) -> Value {
        while let Some(&parent) = self.parents.get(&object) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(object, grandparent);
            }
            object = parent;
        }
        object
    }

    /// Joins two classes, and says whether they were apart.
    fn unite(&mut self, a: Value, b: Value) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        a != b && self.parents.insert(a, b).is_none()
    }
}
