//! A merge sort that pauses at each comparison. All its state is in lists, where the collector sees it.

use crate::Fault;
use crate::builtins::arguments::{list_of, new_list};
use crate::builtins::{Args, Reply};
use crate::runtime::{Runtime, Value};

struct Sort {
    is_less: Value,
    /// What is left of the two runs in hand, and in reverse, what they have given so far.
    left: Value,
    right: Value,
    merged: Value,
    /// The runs that this pass has yet to take, and in reverse, those that it has made.
    waiting: Value,
    done: Value,
}

pub(super) fn sort(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let (list, is_less) =
        if runtime.heap.is_procedure(args[0]) { (args[1], args[0]) } else { (args[0], args[1]) };
    let is_less = args.procedure(runtime, is_less)?;
    let items = args.list(runtime, list)?;
    let runs =
        items.iter().map(|&item| list_of(runtime, &[item])).collect::<Result<Vec<_>, _>>()?;
    let [left, right, merged, done] = [Value::Null; 4];
    Sort { is_less, left, right, merged, waiting: list_of(runtime, &runs)?, done }
        .proceed(runtime, args)
}

fn pop(runtime: &Runtime<'_>, list: &mut Value) -> Option<Value> {
    let Value::Pair(pair) = *list else { return None };
    let [first, rest] = runtime.heap.pair(pair);
    *list = rest;
    Some(first)
}

impl Sort {
    fn proceed(mut self, runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
        loop {
            if let (&[first, _], &[second, _]) =
                (runtime.heap.contents(self.left), runtime.heap.contents(self.right))
            {
                let Sort { is_less, left, right, merged, waiting, done } = self;
                // Only an item that is strictly less overtakes, which makes the sort stable.
                return Ok(args.call_then(
                    &[is_less, second, first],
                    &[is_less, left, right, merged, waiting, done],
                    receive,
                ));
            }
            let mut run = args.list(runtime, self.merged)?;
            run.reverse();
            let run = new_list(
                runtime,
                &run,
                if self.left == Value::Null { self.right } else { self.left },
            )?;
            if self.waiting == Value::Null && self.done == Value::Null {
                return Ok(Reply::Done(run));
            }
            if run != Value::Null {
                self.done = new_list(runtime, &[run], self.done)?;
            }
            if self.waiting == Value::Null {
                (self.waiting, self.done) =
                    (args.like(runtime, "reverse", &[self.done])?, Value::Null);
            }
            self.left = pop(runtime, &mut self.waiting).unwrap_or(Value::Null);
            self.right = pop(runtime, &mut self.waiting).unwrap_or(Value::Null);
            self.merged = Value::Null;
        }
    }
}

fn receive(runtime: &mut Runtime<'_>, held: Args<'_>, overtakes: Value) -> Result<Reply, Fault> {
    let [is_less, mut left, mut right, merged, waiting, done] = held.first_few();
    let taken = pop(runtime, if overtakes.is_true() { &mut right } else { &mut left });
    let merged = new_list(runtime, taken.as_slice(), merged)?;
    Sort { is_less, left, right, merged, waiting, done }.proceed(runtime, held)
}
