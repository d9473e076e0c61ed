//! The names of a frame that may hold very many, each with what the frame keeps for it.

use evaldiff_syntax::Symbol;
use rustc_hash::FxHashMap;

/// In a frame that grows, and so lasts long, searching is quicker than hashing up to this many names.
const MOST_SEARCHED: usize = 8;

/// A frame that is made whole, perhaps for one call, repays an index only beyond this many.
pub(super) const WIDE: usize = 32;

type ByName<T> = FxHashMap<Symbol, T>;

pub(super) struct NameTable<T> {
    in_order: Vec<(Symbol, T)>,
    /// Only once there are too many to search. It is boxed to keep every frame small.
    by_name: Option<Box<ByName<T>>>,
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        NameTable { in_order: Vec::new(), by_name: None }
    }
}

impl<T: Copy> NameTable<T> {
    /// The names must differ from each other.
    pub fn of(in_order: Vec<(Symbol, T)>) -> Self {
        let by_name = (in_order.len() > WIDE).then(|| Box::new(in_order.iter().copied().collect()));
        NameTable { in_order, by_name }
    }

    #[inline(always)]
    pub fn get(&self, name: Symbol) -> Option<T> {
        if let Some(by_name) = &self.by_name {
            return NameTable::get_by_hashing(by_name, name);
        }
        self.in_order.iter().find(|(bound, _)| *bound == name).map(|&(_, found)| found)
    }

    /// Inlined, it would have every lookup hash the name, even one that a local frame answers.
    #[inline(never)]
    fn get_by_hashing(by_name: &ByName<T>, name: Symbol) -> Option<T> {
        by_name.get(&name).copied()
    }

    /// The name must be a new one.
    pub fn add(&mut self, name: Symbol, entry: T) {
        self.in_order.push((name, entry));
        if self.in_order.len() > MOST_SEARCHED {
            let by_name = self.by_name.get_or_insert_default();
            by_name.extend(self.in_order[by_name.len()..].iter().copied());
        }
    }

    pub fn in_order(&self) -> &[(Symbol, T)] {
        &self.in_order
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use evaldiff_runtime::{Handle, Heap, Value};

    #[test]
    fn every_name_is_found_at_every_size() {
        let (mut heap, mut table) = (Heap::default(), NameTable::default());
        let all: Vec<(Symbol, Handle)> = (0..2 * WIDE)
            .map(|number| (Symbol::new(&format!("g{number}")), heap.new_box(Value::Void)))
            .collect();
        for (count, &(name, contents)) in all.iter().enumerate() {
            assert_eq!(table.get(name), None);
            table.add(name, contents);
            for table in [&table, &NameTable::of(all[..=count].to_vec())] {
                assert!(all[..=count].iter().all(|&(name, found)| table.get(name) == Some(found)));
            }
        }
        assert_eq!(table.in_order(), all);
    }
}
