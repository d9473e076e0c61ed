//! The functions of `List` that call another. They take one item at a time, so a cycle is no error.

use evaldiff_syntax::Tag;

use super::lists::{items, reversed_onto};
use super::values::{option, raise};
use crate::builtin_interface::{Answer, Args, ReplyResult, as_count, calling, new_list};
use crate::builtins::merge_sort;
use crate::{Builtin, Reply, Runtime, Value};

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
    calling("List.sort List.stable_sort", "f list", "as in OCaml, though `f` is called on other pairs", |rt, args| items(rt, args, args[1]).and_then(|all| merge_sort::sort(rt, args, args[0], all))),
    calling("List.init", "n f", "`f` of each number below `n`", init),
    calling("List.fold_left", "f sum list", "folds `f sum item` from the left", |rt, args| start(rt, args, Purpose::FoldLeft)),
    calling("List.fold_right", "f list sum", "folds `f item sum` from the right", |rt, args| start(rt, args, Purpose::FoldRight)),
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

/// How far a walk along a list has come. Each call holds the item, the rest, the function and the two results.
#[derive(Clone, Copy)]
struct Walk {
    purpose: Purpose,
    index: i64,
}

fn start(runtime: &mut Runtime<'_>, args: Args<'_>, purpose: Purpose) -> ReplyResult {
    let [function, list, kept] = match purpose {
        Purpose::FoldLeft => [args[0], args[2], args[1]],
        Purpose::FoldRight => {
            [args[0], reversed_onto(runtime, args, args[1], Value::Null)?, args[2]]
        }
        _ => [args[0], args[1], Value::Null],
    };
    Walk { purpose, index: 0 }.proceed(runtime, args, [list, function, kept, Value::Null])
}

fn init(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let Some(length) = as_count(args.int(runtime, args[0])?) else {
        return Err(raise(runtime, "Invalid_argument", Some("List.init")));
    };
    runtime.make_room(length.saturating_mul(3 * size_of::<Value>()))?;
    let numbers: Vec<Value> = (0..length as i64).map(Value::Int).collect();
    let numbers = new_list(runtime, &numbers, Value::Null)?;
    start(runtime, Args { values: &[args[1], numbers], ..args }, Purpose::Map)
}

impl Walk {
    /// `kept` is a fold's sum, or the results in reverse. `others` is what `partition` puts second, in reverse.
    fn proceed(
        self,
        runtime: &mut Runtime<'_>,
        args: Args<'_>,
        [list, function, kept, others]: [Value; 4],
    ) -> ReplyResult {
        let Some([item, rest]) = args.cell(runtime, list)? else {
            return self.finish(runtime, args, kept, others).map(Reply::Done);
        };
        let call = |first: Value| {
            let held = [item, rest, function, kept, others];
            args.call_then(&[function, first], &held, move |rt, held, it| {
                self.receive(rt, held, it)
            })
        };
        Ok(match self.purpose {
            Purpose::Iteri | Purpose::Mapi => call(Value::Int(self.index)).and_then_to(item),
            Purpose::FoldLeft => call(kept).and_then_to(item),
            Purpose::FoldRight => call(item).and_then_to(kept),
            _ => call(item),
        })
    }

    fn receive(self, runtime: &mut Runtime<'_>, args: Args<'_>, result: Value) -> ReplyResult {
        let [item, rest, function, kept, mut others] = args.first_few();
        let kept = match self.purpose {
            Purpose::Iter | Purpose::Iteri => kept,
            Purpose::FoldLeft | Purpose::FoldRight => result,
            Purpose::Map | Purpose::Mapi | Purpose::RevMap => {
                runtime.heap.new_list(&[result], kept)
            }
            Purpose::ConcatMap => reversed_onto(runtime, args, result, kept)?,
            Purpose::FilterMap => match runtime.heap.tag(result) {
                tag if tag == Tag::predefined("None") => kept,
                tag if tag == Tag::predefined("Some") => {
                    runtime.heap.new_list(&[runtime.heap.contents(result)[0]], kept)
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
                    runtime.heap.new_list(&[item], kept)
                }
                (Purpose::Partition, false) => {
                    others = runtime.heap.new_list(&[item], others);
                    kept
                }
                _ => kept,
            },
        };
        Walk { index: self.index + 1, ..self }.proceed(
            runtime,
            args,
            [rest, function, kept, others],
        )
    }

    fn finish(
        self,
        runtime: &mut Runtime<'_>,
        args: Args<'_>,
        kept: Value,
        others: Value,
    ) -> Answer {
        let mut in_order = |list: Value| reversed_onto(runtime, args, list, Value::Null);
        match self.purpose {
            Purpose::Iter | Purpose::Iteri => Ok(Value::Void),
            Purpose::FoldLeft | Purpose::FoldRight | Purpose::RevMap => Ok(kept),
            Purpose::Exists | Purpose::ForAll => Ok((self.purpose == Purpose::ForAll).into()),
            Purpose::Find => Err(raise(runtime, "Not_found", None)),
            Purpose::FindOpt => Ok(option(runtime, None)),
            Purpose::Partition => {
                let lists = [in_order(kept)?, in_order(others)?];
                Ok(runtime.heap.new_block(Tag::TUPLE, &lists))
            }
            _ => in_order(kept),
        }
    }
}
