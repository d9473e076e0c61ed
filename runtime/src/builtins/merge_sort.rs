//! The stable merge sort of Scheme and of ML, which pauses at each comparison.

use std::ops::Range;

use evaldiff_syntax::Notation;

use crate::builtin_interface::{Call, ReplyResult};
use crate::{Reply, Value};

/// It holds the items as the last pass left them, the procedure that compares, and what this pass has merged.
#[derive(Clone)]
struct MergeSort {
    length: usize,
    /// The length of the runs that this pass merges.
    width: usize,
    /// What is left of the two runs in hand.
    runs: [Range<usize>; 2],
}

/// In Scheme, `compare` says whether one item is less than another. In ML it gives a number, by its sign.
pub fn sort(call: &mut Call, compare: Value, mut items: Vec<Value>) -> ReplyResult {
    let sort = MergeSort { length: items.len(), width: 1, runs: [0..0, 0..0] };
    items.push(compare);
    sort.proceed(call, items)
}

impl MergeSort {
    fn proceed(mut self, call: &mut Call, mut held: Vec<Value>) -> ReplyResult {
        let length = self.length;
        while self.runs.iter().any(Range::is_empty) {
            self.runs.iter().for_each(|rest| held.extend_from_within(rest.clone()));
            if held.len() == 2 * length + 1 {
                held.copy_within(length + 1.., 0);
                held.truncate(length + 1);
                self.width *= 2;
            }
            if self.width >= length {
                return call.list_of(&held[..length]).map(Reply::Done);
            }
            let merged = held.len() - length - 1;
            let [start, middle, end] = [0, 1, 2].map(|runs| length.min(merged + runs * self.width));
            self.runs = [start..middle, middle..end];
        }
        let compare = held[length];
        let [left, right] = self.runs.each_ref().map(|run| held[run.start]);
        let receive = move |call: &mut Call, held, order| self.clone().receive(call, held, order);
        Ok(match call.runtime.notation() {
            Notation::Scheme => call.pause_owning(&[compare, right, left], held, receive),
            Notation::Ml => call.pause_owning(&[compare, left], held, receive).and_then_to(right),
        })
    }

    fn receive(mut self, call: &mut Call, mut held: Vec<Value>, order: Value) -> ReplyResult {
        // Only an item that is strictly less overtakes, which makes the sort stable.
        let overtakes = match call.runtime.notation() {
            Notation::Scheme => order.is_true(),
            Notation::Ml => call.int(order)? > 0,
        };
        let taken = self.runs[usize::from(overtakes)].next().map(|position| held[position]);
        held.extend(taken);
        self.proceed(call, held)
    }
}
