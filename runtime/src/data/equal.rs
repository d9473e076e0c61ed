//! `eqv?` and `equal?`. The latter ends on cyclic data, and takes linear time on shared data.

use evaldiff_prose::prose;
use evaldiff_syntax::descriptor::StructurePrintStyle;
use evaldiff_syntax::{Span, Tag};
use rustc_hash::FxHashMap;

use crate::runtime::exceeded;
use crate::{Fault, Heap, ITEM_WORK, Problem, Resource, Runtime, Traceable, Value};

/// Keys are compared by recursion, so tables may be keys of tables only so deep.
const MAX_TABLES_AS_KEYS: usize = 100;

/// Most comparisons end within this many objects, and so never pay for a table.
const UNTRACKED_OBJECTS: usize = 1_000;

/// A comparison of two closures of one lambda expression. Models agree about any other two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClosureComparison {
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
                    self.twins = Some(ClosureComparison { number, lambda: source.span, are_equal });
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
        self.equal_within([a, b], 0)
    }

    /// `tables` is the number of tables whose keys are being compared around this.
    pub(super) fn equal_within(&mut self, pair: [Value; 2], tables: usize) -> Result<bool, Fault> {
        self.equal_admitting(pair, tables, |_, _| Ok(()))
    }

    /// The values that two tables have for each key, if they have the same keys.
    fn values_by_key(
        &mut self,
        a: Value,
        b: Value,
        tables: usize,
    ) -> Result<Option<Vec<(Value, Value)>>, Fault> {
        if tables == MAX_TABLES_AS_KEYS {
            return Err(exceeded(Resource::Depth, MAX_TABLES_AS_KEYS as u64));
        }
        if self.heap.entry_count(a) != self.heap.entry_count(b) {
            return Ok(None);
        }
        let mut pairs = Vec::new();
        for [key, value] in self.oldest_first(a)? {
            let Some(other) = self.value_at(b, key, tables + 1)? else { return Ok(None) };
            pairs.push((value, other));
        }
        Ok(Some(pairs))
    }

    /// As the student languages' checks compare. Inside one and the same object, nothing is looked at.
    pub(crate) fn equal_for_a_check(&mut self, a: Value, b: Value) -> Result<bool, Fault> {
        self.equal_admitting([a, b], 0, |runtime, part| {
            let kind = match part {
                Value::Float(_) => "an inexact number",
                _ if runtime.heap.is_procedure(part) => "a procedure",
                _ => return Ok(()),
            };
            let part = runtime.brief(part);
            Err(Problem::Type(prose!("this check cannot compare {kind}, and meets `{part}`"))
                .into())
        })
    }

    /// `admit` sees each part before it is compared, and may refuse it.
    #[inline(always)]
    fn equal_admitting(
        &mut self,
        [a, b]: [Value; 2],
        tables: usize,
        admit: impl Fn(&Self, Value) -> Result<(), Fault>,
    ) -> Result<bool, Fault> {
        let mut pending = Vec::new();
        let mut assumed = UnionFind::default();
        let mut objects = 0_usize;
        let mut next = Some((a, b));
        while let Some((a, b)) = next {
            self.spend(ITEM_WORK)?;
            admit(self, a).and_then(|()| admit(self, b))?;
            if let (Value::String(a), Value::String(b)) = (a, b) {
                self.spend(self.heap.string(a).len() as u64 / 16)?;
                if self.heap.string(a) != self.heap.string(b) {
                    return Ok(false);
                }
            } else if a != b && self.heap.table(a).is_some_and(|it| self.heap.table(b) == Some(it))
            {
                if assumed.unite(a, b) {
                    let Some(values) = self.values_by_key(a, b, tables)? else { return Ok(false) };
                    pending.extend(values);
                }
            } else if !self.eqv(a, b) {
                if !self.heap.are_alike(a, b) {
                    return Ok(false);
                }
                let (left, right) = (self.heap.contents(a), self.heap.contents(b));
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

impl Heap<'_> {
    /// Whether they are containers of one kind and size, which are `equal?` if their contents are.
    pub(crate) fn are_alike(&self, a: Value, b: Value) -> bool {
        match (a, b) {
            (Value::Pair(_), Value::Pair(_))
            | (Value::MutablePair(_), Value::MutablePair(_))
            | (Value::Box(_), Value::Box(_)) => true,
            (Value::Vector(a), Value::Vector(b)) => self.vector(a).len() == self.vector(b).len(),
            (Value::Block(_), Value::Block(_)) => {
                let structure = self.tag(a).and_then(Tag::structure);
                self.tag(a) == self.tag(b)
                    && structure.is_some_and(|it| it.look == StructurePrintStyle::Transparent)
            }
            _ => false,
        }
    }
}

/// A union-find of the objects that are taken to be equal unless something inside them differs.
#[derive(Default)]
struct UnionFind {
    parents: FxHashMap<Value, Value>,
}

impl UnionFind {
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
