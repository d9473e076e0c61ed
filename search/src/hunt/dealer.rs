//! Deals a hunt's programs to its threads, in order, until they run out or the hunt is stopped.
//!
//! A group that was dealt is always finished. So a hunt that is stopped has done its first programs
//! and no others, and equals a shorter hunt.

use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Counts;

/// The programs that go through each stage together. A larger group keeps a stage's code in the
/// processor's cache for longer, and a smaller one lets a hunt stop sooner.
const GROUP: u64 = 256;

pub(super) struct WorkQueue<P>(Mutex<QueueState<P>>);

struct QueueState<P> {
    undealt: Range<u64>,
    done: u64,
    counts: Counts,
    progress: P,
}

impl<P: FnMut(u64, Counts) -> ControlFlow<()>> WorkQueue<P> {
    pub fn new(positions: u64, progress: P) -> Self {
        let counts = Counts::default();
        WorkQueue(Mutex::new(QueueState { undealt: 0..positions, done: 0, counts, progress }))
    }

    fn table(&self) -> MutexGuard<'_, QueueState<P>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn deal(&self) -> Option<Range<u64>> {
        let undealt = &mut self.table().undealt;
        let group = undealt.start..undealt.end.min(undealt.start.saturating_add(GROUP));
        undealt.start = group.end;
        (!group.is_empty()).then_some(group)
    }

    pub fn hand_in(&self, group: Range<u64>, found: Counts) {
        let QueueState { undealt, done, counts, progress } = &mut *self.table();
        *done += group.end - group.start;
        counts.add(found);
        if progress(*done, *counts).is_break() {
            undealt.end = undealt.start;
        }
    }

    /// With the number of positions that are done.
    pub fn totals(&self) -> (Counts, u64) {
        let table = self.table();
        (table.counts, table.done)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_position_is_dealt_once() {
        let dealer = WorkQueue::new(GROUP + 1, |_, _| ControlFlow::Continue(()));
        let groups: Vec<_> = std::iter::from_fn(|| dealer.deal()).collect();
        assert_eq!(groups, [0..GROUP, GROUP..GROUP + 1]);
    }

    #[test]
    fn after_a_stop_nothing_is_dealt_and_what_was_dealt_still_counts() {
        let mut replies = [ControlFlow::Break(()), ControlFlow::Continue(())].into_iter();
        let dealer = WorkQueue::new(u64::MAX, |_, _| replies.next().unwrap());
        let (first, second) = (dealer.deal().unwrap(), dealer.deal().unwrap());
        for group in [second, first] {
            dealer.hand_in(group, Counts { agree: GROUP, ..Counts::default() });
            assert_eq!(dealer.deal(), None);
        }
        let (counts, done) = dealer.totals();
        assert_eq!((counts.agree, done), (2 * GROUP, 2 * GROUP));
    }
}
