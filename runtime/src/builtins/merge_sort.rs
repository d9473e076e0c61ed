//! The stable merge sort of Scheme and of ML, which pauses at each comparison.

use std::ops::Range;

use evaldiff_syntax::Notation;

use crate::builtin_interface::{Args, ReplyResult, list_of};
use crate::{Builtin, Reply, Runtime, Value};

/// It holds the items as the last pass left them, the procedure that compares, and what this pass has merged.
#[derive(Clone)]
struct MergeSort {
    builtin: &'static Builtin,
    length: usize,
    /// The length of the runs that this pass merges.
    width: usize,
    /// What is left of the two runs in hand.
    runs: [Range<usize>; 2],
}

/// In Scheme, `compare` says whether one item is less than another. In ML it gives a number, by its sign.
pub fn sort(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    compare: Value,
    mut items: Vec<Value>,
) -> ReplyResult {
    let sort =
        MergeSort { builtin: args.builtin, length: items.len(), width: 1, runs: [0..0, 0..0] };
    items.push(compare);
    sort.proceed(runtime, items)
}

impl MergeSort {
    fn proceed(mut self, runtime: &mut Runtime<'_>, mut held: Vec<Value>) -> ReplyResult {
        let length = self.length;
        while self.runs.iter().any(Range::is_empty) {
            self.runs.iter().for_each(|rest| held.extend_from_within(rest.clone()));
            if held.len() == 2 * length + 1 {
                held.copy_within(length + 1.., 0);
                held.truncate(length + 1);
                self.width *= 2;
            }
            if self.width >= length {
                return list_of(runtime, &held[..length]).map(Reply::Done);
            }
            let merged = held.len() - length - 1;
            let [start, middle, end] = [0, 1, 2].map(|runs| length.min(merged + runs * self.width));
            self.runs = [start..middle, middle..end];
        }
        let (builtin, compare) = (self.builtin, held[length]);
        let [left, right] = self.runs.each_ref().map(|run| held[run.start]);
        let receive = move |runtime: &mut Runtime<'_>, held, order| {
            self.clone().receive(runtime, held, order)
        };
        Ok(match runtime.notation() {
            Notation::Scheme => builtin.pause(&[compare, right, left], held, receive),
            Notation::Ml => builtin.pause(&[compare, left], held, receive).and_then_to(right),
        })
    }

    fn receive(
        mut self,
        runtime: &mut Runtime<'_>,
        mut held: Vec<Value>,
        order: Value,
    ) -> ReplyResult {
        // Only an item that is strictly less overtakes, which makes the sort stable.
        let overtakes = match runtime.notation() {
            Notation::Scheme => order.is_true(),
            Notation::Ml => Args { builtin: self.builtin, values: &[] }.int(runtime, order)? > 0,
        };
        let taken = self.runs[usize::from(overtakes)].next().map(|position| held[position]);
        held.extend(taken);
        self.proceed(runtime, held)
    }
}
