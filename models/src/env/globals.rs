//! The boxes of a global frame, which may come to hold very many.

use evaldiff_syntax::Symbol;
use rustc_hash::FxHashMap;

use crate::runtime::Handle;

/// Up to this many names, searching is quicker than hashing.
const MOST_SEARCHED: usize = 8;

type ByName = FxHashMap<Symbol, Handle>;

#[derive(Default)]
pub(super) struct Globals {
    in_order: Vec<(Symbol, Handle)>,
    /// Only once there are too many to search. It is boxed to keep every frame small.
    by_name: Option<Box<ByName>>,
}

impl Globals {
    #[inline(always)]
    pub fn get(&self, name: Symbol) -> Option<Handle> {
        if let Some(by_name) = &self.by_name {
            return Globals::by_hashing(by_name, name);
        }
        self.in_order.iter().find(|(bound, _)| *bound == name).map(|&(_, found)| found)
    }

    /// Inlined, it would have every lookup hash the name, even one that a local frame answers.
    #[inline(never)]
    fn by_hashing(by_name: &ByName, name: Symbol) -> Option<Handle> {
        by_name.get(&name).copied()
    }

    /// The name must be a new one.
    pub fn add(&mut self, name: Symbol, contents: Handle) {
        self.in_order.push((name, contents));
        if self.in_order.len() > MOST_SEARCHED {
            let by_name = self.by_name.get_or_insert_default();
            by_name.extend(self.in_order[by_name.len()..].iter().copied());
        }
    }

    pub fn in_order(&self) -> &[(Symbol, Handle)] {
        &self.in_order
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Heap, Value};

    #[test]
    fn every_name_is_found_at_every_size() {
        let (mut heap, mut globals) = (Heap::default(), Globals::default());
        let all: Vec<(Symbol, Handle)> = (0..2 * MOST_SEARCHED)
            .map(|number| (Symbol::new(&format!("g{number}")), heap.new_box(Value::Void)))
            .collect();
        for (count, &(name, contents)) in all.iter().enumerate() {
            assert_eq!(globals.get(name), None);
            globals.add(name, contents);
            assert!(all[..=count].iter().all(|&(name, found)| globals.get(name) == Some(found)));
        }
        assert_eq!(globals.in_order(), all);
    }
}
