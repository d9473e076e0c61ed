//! The functions of `List` that call another. They take one item at a time, so a cycle is no error.

use TraversalKind::{
    ConcatMap, Exists, Filter, FilterMap, Find, FindOpt, FoldLeft, FoldRight, ForAll, Iter, Iteri,
    Map, Mapi, Partition, RevMap,
};
use evaldiff_syntax::Tag;

use super::lists::{items, reversed_onto};
use super::values::{option, raise};
use crate::builtin_interface::{Call, ReplyResult, ValueResult, as_count, calling};
use crate::builtins::merge_sort;
use crate::{Builtin, Reply, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    calling("List.iter", "f list", "as in OCaml", |call| start(call, Iter)),
    calling("List.iteri", "f list", "as in OCaml", |call| start(call, Iteri)),
    calling("List.map", "f list", "as in OCaml", |call| start(call, Map)),
    calling("List.mapi", "f list", "as in OCaml", |call| start(call, Mapi)),
    calling("List.rev_map", "f list", "as in OCaml", |call| start(call, RevMap)),
    calling("List.filter", "f list", "as in OCaml", |call| start(call, Filter)),
    calling("List.filter_map", "f list", "as in OCaml", |call| start(call, FilterMap)),
    calling("List.concat_map", "f list", "as in OCaml", |call| start(call, ConcatMap)),
    calling("List.partition", "f list", "as in OCaml", |call| start(call, Partition)),
    calling("List.exists", "f list", "as in OCaml", |call| start(call, Exists)),
    calling("List.for_all", "f list", "as in OCaml", |call| start(call, ForAll)),
    calling("List.find", "f list", "as in OCaml", |call| start(call, Find)),
    calling("List.find_opt", "f list", "as in OCaml", |call| start(call, FindOpt)),
    calling("List.sort List.stable_sort", "f list", "as in OCaml, though `f` is called on other pairs", |call| items(call, call[1]).and_then(|all| merge_sort::sort(call, call[0], all))),
    calling("List.init", "n f", "`f` of each number below `n`", init),
    calling("List.fold_left", "f sum list", "folds `f sum item` from the left", |call| start(call, FoldLeft)),
    calling("List.fold_right", "f list sum", "folds `f item sum` from the right", |call| start(call, FoldRight)),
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
    kind: TraversalKind,
    index: i64,
}

fn start(call: &mut Call, kind: TraversalKind) -> ReplyResult {
    let [function, list, kept] = match kind {
        FoldLeft => [call[0], call[2], call[1]],
        FoldRight => [call[0], reversed_onto(call, call[1], Value::Null)?, call[2]],
        _ => [call[0], call[1], Value::Null],
    };
    ListTraversal { kind, index: 0 }.proceed(call, [list, function, kept, Value::Null])
}

fn init(call: &mut Call) -> ReplyResult {
    let Some(length) = as_count(call.int(call[0])?) else {
        return Err(raise(call, "Invalid_argument", Some("List.init")));
    };
    call.make_room(length.saturating_mul(3 * size_of::<Value>()))?;
    let numbers: Vec<Value> = (0..length as i64).map(Value::Int).collect();
    let numbers = call.list_of(&numbers)?;
    start(&mut call.with(&[call[1], numbers]), Map)
}

impl ListTraversal {
    /// `kept` is a fold's sum, or the results in reverse. `others` is what `partition` puts second, in reverse.
    fn proceed(self, call: &mut Call, [list, function, kept, others]: [Value; 4]) -> ReplyResult {
        let Some([item, rest]) = call.head_and_tail(list)? else {
            return self.finish(call, kept, others).map(Reply::Done);
        };
        let held = [item, rest, function, kept, others];
        let receive = move |call: &mut Call, result| self.receive(call, result);
        let apply_to = |first: Value| call.pause(&[function, first], &held, receive);
        Ok(match self.kind {
            Iteri | Mapi => apply_to(Value::Int(self.index)).and_then_to(item),
            FoldLeft => apply_to(kept).and_then_to(item),
            FoldRight => apply_to(item).and_then_to(kept),
            _ => apply_to(item),
        })
    }

    fn receive(self, call: &mut Call, result: Value) -> ReplyResult {
        let [item, rest, function, kept, mut others] = std::array::from_fn(|at| call[at]);
        let kept = match self.kind {
            Iter | Iteri => kept,
            FoldLeft | FoldRight => result,
            Map | Mapi | RevMap => call.runtime.heap.new_list(&[result], kept),
            ConcatMap => reversed_onto(call, result, kept)?,
            FilterMap => match call.runtime.heap.tag(result) {
                tag if tag == Tag::predefined("None") => kept,
                tag if tag == Tag::predefined("Some") => {
                    call.runtime.heap.new_list(&[call.runtime.heap.contents(result)[0]], kept)
                }
                _ => return Err(call.wrong("an option", result)),
            },
            kind => match (kind, call.truth(result)?) {
                (Exists, true) | (ForAll, false) => return Ok(Reply::Done(result)),
                (Find, true) => return Ok(Reply::Done(item)),
                (FindOpt, true) => return Ok(Reply::Done(option(call, Some(item)))),
                (Filter | Partition, true) => call.runtime.heap.new_list(&[item], kept),
                (Partition, false) => {
                    others = call.runtime.heap.new_list(&[item], others);
                    kept
                }
                _ => kept,
            },
        };
        Self { index: self.index + 1, ..self }.proceed(call, [rest, function, kept, others])
    }

    fn finish(self, call: &mut Call, kept: Value, others: Value) -> ValueResult {
        let mut in_order = |list: Value| reversed_onto(call, list, Value::Null);
        match self.kind {
            Iter | Iteri => Ok(Value::Void),
            FoldLeft | FoldRight | RevMap => Ok(kept),
            Exists | ForAll => Ok((self.kind == ForAll).into()),
            Find => Err(raise(call, "Not_found", None)),
            FindOpt => Ok(option(call, None)),
            Partition => {
                let lists = [in_order(kept)?, in_order(others)?];
                Ok(call.runtime.heap.new_block(Tag::TUPLE, &lists))
            }
            _ => in_order(kept),
        }
    }
}
