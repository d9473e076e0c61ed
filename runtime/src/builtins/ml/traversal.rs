//! The functions of `List` that call another. They take one item at a time, so a cycle is no error.

use evaldiff_syntax::Tag;

use super::lists::{items, reversed_onto};
use super::values::{option, raise};
use crate::builtin_interface::{Args, ReplyResult, ValueResult, as_count, calling, new_list};
use crate::builtins::merge_sort;
use crate::{Builtin, Reply, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("List.iter", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Iter)),
    calling("List.iteri", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Iteri)),
    calling("List.map", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Map)),
    calling("List.mapi", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Mapi)),
    calling("List.rev_map", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::RevMap)),
    calling("List.filter", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Filter)),
    calling("List.filter_map", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::FilterMap)),
    calling("List.concat_map", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::ConcatMap)),
    calling("List.partition", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Partition)),
    calling("List.exists", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Exists)),
    calling("List.for_all", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::ForAll)),
    calling("List.find", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::Find)),
    calling("List.find_opt", "f list", "as in OCaml", |rt, args| start(rt, args, TraversalKind::FindOpt)),
    calling("List.sort List.stable_sort", "f list", "as in OCaml, though `f` is called on other pairs", |rt, args| items(rt, args, args[1]).and_then(|all| merge_sort::sort(rt, args, args[0], all))),
    calling("List.init", "n f", "`f` of each number below `n`", init),
    calling("List.fold_left", "f sum list", "folds `f sum item` from the left", |rt, args| start(rt, args, TraversalKind::FoldLeft)),
    calling("List.fold_right", "f list sum", "folds `f item sum` from the right", |rt, args| start(rt, args, TraversalKind::FoldRight)),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum TraversalKind {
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
struct ListTraversal {
    purpose: TraversalKind,
    index: i64,
}

fn start(runtime: &mut Runtime<'_>, args: Args<'_>, purpose: TraversalKind) -> ReplyResult {
    let [function, list, kept] = match purpose {
        TraversalKind::FoldLeft => [args[0], args[2], args[1]],
        TraversalKind::FoldRight => {
            [args[0], reversed_onto(runtime, args, args[1], Value::Null)?, args[2]]
        }
        _ => [args[0], args[1], Value::Null],
    };
    ListTraversal { purpose, index: 0 }.proceed(runtime, args, [list, function, kept, Value::Null])
}

fn init(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let Some(length) = as_count(args.int(runtime, args[0])?) else {
        return Err(raise(runtime, "Invalid_argument", Some("List.init")));
    };
    runtime.make_room(length.saturating_mul(3 * size_of::<Value>()))?;
    let numbers: Vec<Value> = (0..length as i64).map(Value::Int).collect();
    let numbers = new_list(runtime, &numbers, Value::Null)?;
    start(runtime, Args { values: &[args[1], numbers], ..args }, TraversalKind::Map)
}

impl ListTraversal {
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
            TraversalKind::Iteri | TraversalKind::Mapi => {
                call(Value::Int(self.index)).and_then_to(item)
            }
            TraversalKind::FoldLeft => call(kept).and_then_to(item),
            TraversalKind::FoldRight => call(item).and_then_to(kept),
            _ => call(item),
        })
    }

    fn receive(self, runtime: &mut Runtime<'_>, args: Args<'_>, result: Value) -> ReplyResult {
        let [item, rest, function, kept, mut others] = args.first_few();
        let kept = match self.purpose {
            TraversalKind::Iter | TraversalKind::Iteri => kept,
            TraversalKind::FoldLeft | TraversalKind::FoldRight => result,
            TraversalKind::Map | TraversalKind::Mapi | TraversalKind::RevMap => {
                runtime.heap.new_list(&[result], kept)
            }
            TraversalKind::ConcatMap => reversed_onto(runtime, args, result, kept)?,
            TraversalKind::FilterMap => match runtime.heap.tag(result) {
                tag if tag == Tag::predefined("None") => kept,
                tag if tag == Tag::predefined("Some") => {
                    runtime.heap.new_list(&[runtime.heap.contents(result)[0]], kept)
                }
                _ => return Err(args.wrong(runtime, "an option", result)),
            },
            purpose => match (purpose, args.truth(runtime, result)?) {
                (TraversalKind::Exists, true) | (TraversalKind::ForAll, false) => {
                    return Ok(Reply::Done(result));
                }
                (TraversalKind::Find, true) => return Ok(Reply::Done(item)),
                (TraversalKind::FindOpt, true) => {
                    return Ok(Reply::Done(option(runtime, Some(item))));
                }
                (TraversalKind::Filter | TraversalKind::Partition, true) => {
                    runtime.heap.new_list(&[item], kept)
                }
                (TraversalKind::Partition, false) => {
                    others = runtime.heap.new_list(&[item], others);
                    kept
                }
                _ => kept,
            },
        };
        ListTraversal { index: self.index + 1, ..self }.proceed(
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
    ) -> ValueResult {
        let mut in_order = |list: Value| reversed_onto(runtime, args, list, Value::Null);
        match self.purpose {
            TraversalKind::Iter | TraversalKind::Iteri => Ok(Value::Void),
            TraversalKind::FoldLeft | TraversalKind::FoldRight | TraversalKind::RevMap => Ok(kept),
            TraversalKind::Exists | TraversalKind::ForAll => {
                Ok((self.purpose == TraversalKind::ForAll).into())
            }
            TraversalKind::Find => Err(raise(runtime, "Not_found", None)),
            TraversalKind::FindOpt => Ok(option(runtime, None)),
            TraversalKind::Partition => {
                let lists = [in_order(kept)?, in_order(others)?];
                Ok(runtime.heap.new_block(Tag::TUPLE, &lists))
            }
            _ => in_order(kept),
        }
    }
}
