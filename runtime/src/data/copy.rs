//! Copying data all the way down, and looking for one object inside another.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Fault, ITEM_WORK, Runtime, Value};

impl Runtime<'_> {
    /// What is shared or cyclic in the original is so in the copy. Procedures, strings and tables are not copied.
    pub fn deep_copy(&mut self, original: Value) -> Result<Value, Fault> {
        let mut copies: FxHashMap<Value, Value> = FxHashMap::default();
        let mut pending = vec![original];
        while let Some(data) = pending.pop() {
            if !self.heap.contents(data).is_empty() && !copies.contains_key(&data) {
                pending.extend(self.heap.contents(data));
                self.spend(4 * ITEM_WORK * self.heap.contents(data).len() as u64)?;
                self.make_room(size_of_val(self.heap.contents(data)))?;
                copies.insert(data, self.shallow_copy(data));
            }
        }
        for &copy in copies.values() {
            for position in 0..self.heap.contents(copy).len() {
                if let Some(&part) = copies.get(&self.heap.contents(copy)[position]) {
                    self.heap.set_content(copy, position, part);
                }
            }
        }
        Ok(copies.get(&original).copied().unwrap_or(original))
    }

    fn shallow_copy(&mut self, data: Value) -> Value {
        let heap = &mut self.heap;
        match (data, heap.contents(data)) {
            (Value::Pair(_), &[car, cdr]) => Value::Pair(heap.new_pair(car, cdr)),
            (Value::MutablePair(_), &[car, cdr]) => Value::MutablePair(heap.new_pair(car, cdr)),
            (Value::Box(_), &[held]) => Value::Box(heap.new_box(held)),
            (Value::Vector(at), _) => Value::Vector(heap.new_vector(heap.vector(at).to_vec())),
            (Value::Block(at), _) => Value::Block(heap.new_vector(heap.vector(at).to_vec())),
            _ => data,
        }
    }

    /// Whether `outer` is `inner`, or holds it at any depth.
    pub fn contains(&mut self, outer: Value, inner: Value) -> Result<bool, Fault> {
        let (mut pending, mut seen) = (vec![outer], FxHashSet::default());
        while let Some(data) = pending.pop() {
            self.spend(2 * ITEM_WORK)?;
            if !self.heap.contents(data).is_empty() && seen.insert(data) {
                pending.extend(self.heap.contents(data));
            }
        }
        Ok(seen.contains(&inner))
    }
}
