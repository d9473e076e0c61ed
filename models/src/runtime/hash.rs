//! Hash codes, which agree wherever `eqv?` or `equal?` might under some model.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use evaldiff_syntax::Number;
use smallvec::SmallVec;

use super::{ITEM_WORK, Runtime, Value};
use crate::Fault;

/// Only the start of a value is hashed, since it may be cyclic.
const MAX_HASHED_OBJECTS: usize = 4_096;

impl Runtime<'_> {
    /// For `equal?` if `by_contents`, and otherwise for `eqv?`.
    pub(super) fn hash(&mut self, key: Value, by_contents: bool) -> Result<u64, Fault> {
        let (heap, mut hasher, mut work) = (&self.heap, DefaultHasher::new(), 0);
        let mut pending: SmallVec<[&[Value]; 8]> = SmallVec::new();
        pending.push(std::slice::from_ref(&key));
        for _ in 0..MAX_HASHED_OBJECTS {
            let Some([value, later @ ..]) = pending.pop() else { break };
            pending.extend(Some(later).filter(|it| !it.is_empty()));
            work += 2 * ITEM_WORK;
            discriminant(value).hash(&mut hasher);
            match *value {
                // Addresses differ from run to run, and a run's work must not.
                Value::Symbol(name) => name.as_str().hash(&mut hasher),
                Value::Builtin(builtin) => builtin.name().hash(&mut hasher),
                Value::Tag(_) => {}
                // Models differ over two closures of one lambda, so those have to be compared.
                Value::Closure(handle) => heap.closure(handle).source.span.hash(&mut hasher),
                Value::Exact(handle) => {
                    work += heap.exact(handle).bits() / 16;
                    match heap.exact(handle) {
                        Number::Big(integer) => integer.hash(&mut hasher),
                        Number::Ratio(ratio) => (ratio.numer(), ratio.denom()).hash(&mut hasher),
                        Number::Int(_) | Number::Float(_) => {}
                    }
                }
                Value::String(handle) if by_contents => {
                    work += heap.string(handle).len() as u64 / 4;
                    heap.string(handle).hash(&mut hasher);
                }
                table if by_contents && heap.table(table).is_some() => {
                    heap.entry_count(table).hash(&mut hasher)
                }
                data if by_contents && heap.are_alike(data, data) => {
                    pending.extend(Some(heap.contents(data)).filter(|it| !it.is_empty()))
                }
                atom => atom.hash(&mut hasher),
            }
        }
        drop(pending);
        self.spend(work).map(|()| hasher.finish())
    }
}
