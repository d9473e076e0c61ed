//! The functions of `List` that call another. They take one item at a time, so a cycle is no error.

use evaldiff_syntax::Tag;

use super::lists::{items, reversed_onto};
use super::{Answer, Work, option, raise};
use crate::Fault;
use crate::builtins::arguments::{as_count, new_list};
use crate::builtins::{Args, Builtin, Reply, calling};
use crate::runtime::{Roots, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("List.iter", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Iter)),
    calling("List.iteri", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Iteri)),
    calling("List.map", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Map)),
    calling("List.mapi", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Mapi)),
    calling("List.rev_map", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::RevMap)),
    calling("List.filter", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Filter)),
    calling("List.filter_map", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::FilterMap)),
    calling("List.concat_map", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::ConcatMap)),
    calling("List.partition", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Partition)),
    calling("List.exists", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Exists)),
    calling("List.for_all", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::ForAll)),
    calling("List.find", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::Find)),
    calling("List.find_opt", "f list", "as in OCaml", |rt, args| start(rt, args, Purpose::FindOpt)),
    calling("List.sort List.stable_sort", "f list", "as in OCaml, though `f` is called on other pairs", sort),
    calling("List.init", "n f", "`f` of each number below `n`", init),
    calling("List.fold_left", "f sum list", "folds `f sum item` from the left", |rt, args| Walk::new(args, Purpose::FoldLeft, args[0], args[2], args[1]).proceed(rt)),
    calling("List.fold_right", "f list sum", "folds `f item sum` from the right", |rt, args| Walk::new(args, Purpose::FoldRight, args[0], reversed_onto(rt, args, args[1], Value::Null)?, args[2]).proceed(rt)),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Iter,
    Iteri,
    Map,
    Mapi,
    RevMap,
    Filter,
    FilterMap,
    ConcatMap,
    Partition,
    Exists,
    ForAll,
    Find,
    FindOpt,
    FoldLeft,
    FoldRight,
}

pub(super) struct Walk {
    args: Args<'static>,
    purpose: Purpose,
    function: Value,
    /// The item in hand, and those after it.
    cell: [Value; 2],
    index: i64,
    /// A fold's sum, or the results in reverse.
    kept: Value,
    /// What `partition` puts second, in reverse.
    others: Value,
}

fn start(runtime: &mut Runtime<'_>, args: Args<'_>, purpose: Purpose) -> Result<Reply, Fault> {
    Walk::new(args, purpose, args[0], args[1], Value::Null).proceed(runtime)
}

fn init(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let Some(length) = as_count(args.int(runtime, args[0])?) else {
        return Err(raise(runtime, "Invalid_argument", Some("List.init")));
    };
    runtime.make_room(length.saturating_mul(3 * size_of::<Value>()))?;
    let numbers: Vec<Value> = (0..length as i64).map(Value::Int).collect();
    let numbers = new_list(runtime, &numbers, Value::Null)?;
    Walk::new(args, Purpose::Map, args[1], numbers, Value::Null).proceed(runtime)
}

impl Walk {
    fn new(args: Args<'_>, purpose: Purpose, function: Value, list: Value, kept: Value) -> Walk {
        let (args, cell) = (Args { builtin: args.builtin, values: &[] }, [Value::Void, list]);
        Walk { args, purpose, function, cell, index: -1, kept, others: Value::Null }
    }

    fn proceed(mut self, runtime: &mut Runtime<'_>) -> Result<Reply, Fault> {
        let Some(cell) = self.args.cell(runtime, self.cell[1])? else {
            return self.finish(runtime).map(Reply::Done);
        };
        (self.cell, self.index) = (cell, self.index + 1);
        let Walk { purpose, function, cell: [item, _], index, kept, .. } = self;
        let work = Work::Walk(self);
        Ok(match purpose {
            Purpose::Iteri | Purpose::Mapi => work.call_with_two(function, Value::Int(index), item),
            Purpose::FoldLeft => work.call_with_two(function, kept, item),
            Purpose::FoldRight => work.call_with_two(function, item, kept),
            _ => work.call(vec![function, item]),
        })
    }

    pub fn receive(mut self, runtime: &mut Runtime<'_>, result: Value) -> Result<Reply, Fault> {
        let (args, item) = (self.args, self.cell[0]);
        self.kept = match self.purpose {
            Purpose::Iter | Purpose::Iteri => self.kept,
            Purpose::FoldLeft | Purpose::FoldRight => result,
            Purpose::Map | Purpose::Mapi | Purpose::RevMap => {
                runtime.heap.new_list(&[result], self.kept)
            }
            Purpose::ConcatMap => reversed_onto(runtime, args, result, self.kept)?,
            Purpose::FilterMap => match runtime.heap.tag(result) {
                tag if tag == Tag::predefined("None") => self.kept,
                tag if tag == Tag::predefined("Some") => {
                    runtime.heap.new_list(&[runtime.heap.contents(result)[0]], self.kept)
                }
                _ => return Err(args.wrong(runtime, "an option", result)),
            },
            purpose => match (purpose, args.truth(runtime, result)?) {
                (Purpose::Exists, true) | (Purpose::ForAll, false) => {
                    return Ok(Reply::Done(result));
                }
                (Purpose::Find, true) => return Ok(Reply::Done(item)),
                (Purpose::FindOpt, true) => return Ok(Reply::Done(option(runtime, Some(item)))),
                (Purpose::Filter | Purpose::Partition, true) => {
                    runtime.heap.new_list(&[item], self.kept)
                }
                (Purpose::Partition, false) => {
                    self.others = runtime.heap.new_list(&[item], self.others);
                    self.kept
                }
                _ => self.kept,
            },
        };
        self.proceed(runtime)
    }

    fn finish(self, runtime: &mut Runtime<'_>) -> Answer {
        let mut in_order = |list: Value| reversed_onto(runtime, self.args, list, Value::Null);
        match self.purpose {
            Purpose::Iter | Purpose::Iteri => Ok(Value::Void),
            Purpose::FoldLeft | Purpose::FoldRight | Purpose::RevMap => Ok(self.kept),
            Purpose::Exists | Purpose::ForAll => Ok((self.purpose == Purpose::ForAll).into()),
            Purpose::Find => Err(raise(runtime, "Not_found", None)),
            Purpose::FindOpt => Ok(option(runtime, None)),
            Purpose::Partition => {
                let lists = [in_order(self.kept)?, in_order(self.others)?];
                Ok(runtime.heap.new_block(Tag::TUPLE, &lists))
            }
            _ => in_order(self.kept),
        }
    }

    pub fn trace(&self, roots: &mut Roots) {
        roots.values(self.cell.iter().chain([&self.function, &self.kept, &self.others]));
    }
}

/// A merge sort that can stop at each comparison. It merges runs of `width` from `from` into `to`.
pub(super) struct Sort {
    args: Args<'static>,
    function: Value,
    from: Vec<Value>,
    to: Vec<Value>,
    width: usize,
    /// What is left of the two runs in hand.
    runs: [std::ops::Range<usize>; 2],
}

fn sort(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let (function, from) = (args[0], items(runtime, args, args[1])?);
    let args = Args { builtin: args.builtin, values: &[] };
    Sort { args, function, from, to: Vec::new(), width: 1, runs: [0..0, 0..0] }.proceed(runtime)
}

impl Sort {
    fn proceed(mut self, runtime: &mut Runtime<'_>) -> Result<Reply, Fault> {
        let length = self.from.len();
        while self.runs.iter().any(|run| run.is_empty()) {
            for run in self.runs.iter() {
                self.to.extend(&self.from[run.clone()]);
            }
            if self.to.len() == length {
                (self.from, self.width) = (std::mem::take(&mut self.to), 2 * self.width);
            }
            if self.width >= length {
                return new_list(runtime, &self.from, Value::Null).map(Reply::Done);
            }
            let [start, middle, end] =
                [0, 1, 2].map(|n| length.min(self.to.len() + n * self.width));
            self.runs = [start..middle, middle..end];
        }
        let [left, right] = self.runs.each_ref().map(|run| self.from[run.start]);
        let function = self.function;
        Ok(Work::Sort(self).call_with_two(function, left, right))
    }

    pub fn receive(mut self, runtime: &mut Runtime<'_>, result: Value) -> Result<Reply, Fault> {
        let run = &mut self.runs[usize::from(self.args.int(runtime, result)? > 0)];
        self.to.extend(run.next().map(|position| self.from[position]));
        self.proceed(runtime)
    }

    pub fn trace(&self, roots: &mut Roots) {
        roots.values(self.from.iter().chain([&self.function]));
    }
}
