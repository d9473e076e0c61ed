//! Storage with indices for pointers. Cycles need no care, and nothing is dropped recursively.

use std::ops::{Index, IndexMut};

use super::Roots;
use crate::Limits;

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
pub trait Record {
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

impl<T: Record> Arena<T> {
    pub fn with_capacity(records: usize) -> Self {
        Arena { records: Vec::with_capacity(records), ..Arena::default() }
    }

    /// The memory limit keeps the number of records far below `u32::MAX`.
    #[inline(always)]
    pub fn insert(&mut self, record: T) -> Id {
        self.bytes += size_of::<T>() + record.extra_bytes();
        match self.free.pop() {
            Some(vacant) => {
                // The old record is dropped after the move, so that the new one need not wait on the stack.
                drop(std::mem::replace(&mut self.records[vacant as usize], record));
                Id(vacant)
            }
            None => {
                if self.records.len() == self.records.capacity() {
                    self.grow();
                }
                self.records.push(record);
                Id(self.records.len() as u32 - 1)
            }
        }
    }

    /// Doubling near the memory limit would ask for far more address space than a run may use.
    #[cold]
    fn grow(&mut self) {
        let (length, largest) = (self.records.len(), LARGEST_BYTES / size_of::<T>());
        let is_last_step = (largest / 3..largest).contains(&length);
        self.records.reserve_exact(if is_last_step { largest - length } else { length.max(4) });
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
        self.free.clear();
        self.bytes = 0;
        for (index, (record, &is_live)) in self.records.iter_mut().zip(live).enumerate().rev() {
            if is_live {
                self.bytes += size_of::<T>() + record.extra_bytes();
            } else {
                record.release();
                self.free.push(index as u32);
            }
        }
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
