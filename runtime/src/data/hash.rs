//! Hash codes, which agree wherever `eqv?` or `equal?` might under some model.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use evaldiff_syntax::Number;
use smallvec::SmallVec;

use crate::{Closure, Fault, Heap, ITEM_WORK, Runtime, Value};

/// Only the start of a value is hashed, since it may be cyclic.
const MAX_HASHED_OBJECTS: usize = 4_096;

impl Runtime<'_> {
    /// For `equal?` if `by_contents`, and otherwise for `eqv?`.
    pub(super) fn hash(&mut self, key: Value, by_contents: bool) -> Result<u64, Fault> {
        let mut work = 0;
        let hash = self.heap.hash(key, by_contents, MAX_HASHED_OBJECTS, &mut work);
        self.spend(work).map(|()| hash)
    }
}

impl Heap<'_> {
    /// It looks at no more than `most` objects.
    fn hash(&self, key: Value, by_contents: bool, mut most: usize, work: &mut u64) -> u64 {
        let mut hasher = DefaultHasher::new();
        let mut pending: SmallVec<[&[Value]; 8]> = SmallVec::new();
        pending.push(std::slice::from_ref(&key));
        while most > 0 {
            most -= 1;
            let Some([value, later @ ..]) = pending.pop() else { break };
            pending.extend(Some(later).filter(|it| !it.is_empty()));
            *work += 2 * ITEM_WORK;
            discriminant(value).hash(&mut hasher);
            match *value {
                // Addresses differ from run to run, and a run's work must not.
                Value::Symbol(name) => name.as_str().hash(&mut hasher),
                Value::Builtin(builtin) => builtin.name().hash(&mut hasher),
                Value::Tag(_) => {}
                // Models differ over a closure and a rebuilt one, so those have to be compared.
                Value::Closure(handle) => {
                    let Closure { source, record, .. } = self.closure(handle);
                    (source.span, record).hash(&mut hasher)
                }
                Value::Exact(handle) => {
                    *work += self.exact(handle).bits() / 16;
                    match self.exact(handle) {
                        Number::Big(integer) => integer.hash(&mut hasher),
                        Number::Ratio(ratio) => (ratio.numer(), ratio.denom()).hash(&mut hasher),
                        Number::Int(_) | Number::Float(_) => {}
                    }
                }
                Value::String(handle) if by_contents => {
                    *work += self.string(handle).len() as u64 / 4;
                    self.string(handle).hash(&mut hasher);
                }
                table if by_contents && self.table(table).is_some() => {
                    // Equal tables may differ in order, so each entry has the same share, and they are summed.
                    let count = self.entry_count(table);
                    let share = most / (4 * count).max(4);
                    let of_entry = |entry: [Value; 2]| {
                        *work += 16 * ITEM_WORK;
                        let [key, value] = entry.map(|part| self.hash(part, true, share, work));
                        key.wrapping_mul(value | 1) ^ value
                    };
                    let entries = self.entries(table).take(if share > 0 { count } else { 0 });
                    (count, entries.map(of_entry).fold(0, u64::wrapping_add)).hash(&mut hasher);
                    most -= 2 * count * share;
                }
                data if by_contents && self.are_alike(data, data) => {
                    pending.extend(Some(self.contents(data)).filter(|it| !it.is_empty()))
                }
                atom => atom.hash(&mut hasher),
            }
        }
        hasher.finish()
    }
}
