//! Storage with indices for pointers. Cycles need no care, and nothing is dropped recursively.

use std::mem::ManuallyDrop;
use std::ops::{Index, IndexMut};

use crate::{Limits, Roots};

/// The most that one arena holds before a run is stopped, garbage included.
const LARGEST_BYTES: usize = Limits::RUN.memory + Limits::RUN.memory / 6;

/// The address of a record in an [`Arena`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u32);

impl Id {
    /// The first record of an arena. Machines keep their outermost frame there.
    pub const FIRST: Id = Id(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Something that the collector can look inside: a heap object, a frame or a term.
pub trait Traceable {
    /// Names all that this record points to.
    fn trace(&self, roots: &mut Roots);

    /// The bytes that it owns beyond its own size.
    fn extra_bytes(&self) -> usize {
        0
    }

    /// Gives back those bytes, once the record is garbage.
    fn release(&mut self) {}
}

pub struct Arena<T> {
    records: Vec<T>,
    free: Vec<u32>,
    bytes: usize,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Arena { records: Vec::new(), free: Vec::new(), bytes: 0 }
    }
}

impl<T: Traceable> Arena<T> {
    #[inline]
    pub fn with_capacity(records: usize) -> Self {
        Arena { records: Vec::with_capacity(records), ..Arena::default() }
    }

    /// The memory limit keeps the number of records far below `u32::MAX`.
    #[inline(always)]
    pub fn insert(&mut self, record: T) -> Id {
        // With nothing to drop if a check below panics, the record goes from registers to its place.
        let record = ManuallyDrop::new(record);
        self.bytes += size_of::<T>() + record.extra_bytes();
        match self.free.pop() {
            Some(vacant) => {
                let place = &mut self.records[vacant as usize];
                drop(std::mem::replace(place, ManuallyDrop::into_inner(record)));
                Id(vacant)
            }
            None => {
                let id = Id(self.records.len() as u32);
                while self.records.len() == self.records.capacity() {
                    self.grow();
                }
                self.records.push(ManuallyDrop::into_inner(record));
                id
            }
        }
    }

    /// Doubling near the memory limit would ask for far more address space than a run may use.
    #[cold]
    fn grow(&mut self) {
        let (length, largest) = (self.records.len(), LARGEST_BYTES / size_of::<T>());
        let is_last_step = (largest / 3..largest).contains(&length);
        self.records.reserve_exact(match length {
            _ if is_last_step => largest - length,
            // Most runs are too short to amortise much copying.
            ..256 => (3 * length).max(64),
            _ => length,
        });
    }

    /// Makes a change that may alter how many bytes the record owns.
    pub(super) fn resize(&mut self, id: Id, change: impl FnOnce(&mut T)) {
        self.bytes -= self[id].extra_bytes();
        change(&mut self[id]);
        self.bytes += self[id].extra_bytes();
    }

    /// The address that the next record will get.
    pub fn next_id(&self) -> Id {
        Id(self.free.last().copied().unwrap_or(self.records.len() as u32))
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The number of places, vacant ones included.
    pub fn capacity(&self) -> usize {
        self.records.len()
    }

    pub(super) fn sweep(&mut self, live: &[bool]) {
        let (mut free, mut bytes) = (std::mem::take(&mut self.free), 0);
        free.clear();
        for (index, (record, &is_live)) in self.records.iter_mut().zip(live).enumerate().rev() {
            if is_live {
                bytes += size_of::<T>() + record.extra_bytes();
            } else {
                record.release();
                free.push(index as u32);
            }
        }
        (self.free, self.bytes) = (free, bytes);
    }
}

impl<T> Index<Id> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id) -> &T {
        &self.records[id.index()]
    }
}

impl<T> IndexMut<Id> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.records[id.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::text::Text;

    fn arena_of(texts: &[&str]) -> Arena<Text> {
        let mut arena = Arena::default();
        for &text in texts {
            arena.insert(text.to_owned().into());
        }
        arena
    }

    #[test]
    fn a_sweep_keeps_the_live_records_and_counts_only_them() {
        let mut arena = arena_of(&["a", "garbage", "ccc"]);
        arena.sweep(&[true, false, true]);
        assert_eq!([0, 1, 2].map(|at| arena[Id(at)].as_str()), ["a", "", "ccc"]);
        assert_eq!(arena.bytes(), arena_of(&["a", "ccc"]).bytes());
    }

    #[test]
    fn vacant_places_are_filled_first_and_as_foretold() {
        let mut arena = arena_of(&["a", "b", "c"]);
        arena.sweep(&[false, true, false]);
        for expected in [0, 2, 3] {
            assert_eq!(arena.next_id(), Id(expected));
            assert_eq!(arena.insert(String::new().into()), Id(expected));
        }
    }
}
