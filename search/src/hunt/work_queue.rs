//! Hands out a hunt's programs to its threads, in order, until they run out or the hunt is stopped.
//!
//! A group that was handed out is always finished. So a hunt that is stopped has done its first programs
//! and no others, and equals a shorter hunt.

use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Counts;

/// The programs that go through each stage together. A larger group keeps a stage's code in the
/// processor's cache for longer, and a smaller one lets a hunt stop sooner.
const GROUP: u64 = 256;

pub(super) struct WorkQueue<P>(Mutex<QueueState<P>>);

struct QueueState<P> {
    remaining: Range<u64>,
    done: u64,
    counts: Counts,
    progress: P,
}

impl<P: FnMut(u64, Counts) -> ControlFlow<()>> WorkQueue<P> {
    pub fn new(positions: u64, progress: P) -> Self {
        let counts = Counts::default();
        WorkQueue(Mutex::new(QueueState { remaining: 0..positions, done: 0, counts, progress }))
    }

    fn state(&self) -> MutexGuard<'_, QueueState<P>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn next_group(&self) -> Option<Range<u64>> {
        let remaining = &mut self.state().remaining;
        let group = remaining.start..remaining.end.min(remaining.start.saturating_add(GROUP));
        remaining.start = group.end;
        (!group.is_empty()).then_some(group)
    }

    pub fn finish_group(&self, group: Range<u64>, found: Counts) {
        let QueueState { remaining, done, counts, progress } = &mut *self.state();
        *done += group.end - group.start;
        counts.add(found);
        if progress(*done, *counts).is_break() {
            remaining.end = remaining.start;
        }
    }

    /// With the number of positions that are done.
    pub fn totals(&self) -> (Counts, u64) {
        let state = self.state();
        (state.counts, state.done)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_position_is_handed_out_once() {
        let queue = WorkQueue::new(GROUP + 1, |_, _| ControlFlow::Continue(()));
        let groups: Vec<_> = std::iter::from_fn(|| queue.next_group()).collect();
        assert_eq!(groups, [0..GROUP, GROUP..GROUP + 1]);
    }

    #[test]
    fn after_a_stop_nothing_is_handed_out_and_what_was_handed_out_still_counts() {
        let mut replies = [ControlFlow::Break(()), ControlFlow::Continue(())].into_iter();
        let queue = WorkQueue::new(u64::MAX, |_, _| replies.next().unwrap());
        let (first, second) = (queue.next_group().unwrap(), queue.next_group().unwrap());
        for group in [second, first] {
            queue.finish_group(group, Counts { agree: GROUP, ..Counts::default() });
            assert_eq!(queue.next_group(), None);
        }
        let (counts, done) = queue.totals();
        assert_eq!((counts.agree, done), (2 * GROUP, 2 * GROUP));
    }
}
