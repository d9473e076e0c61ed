//! The library's lists, where a procedure is called on the items.

use std::cmp::Ordering;

use super::lists::position;
use super::procedures::values;
use crate::builtin_interface::{Args, ListWalk, ReplyResult, ValueResult, calling, list_of};
use crate::builtins::arithmetic::compare;
use crate::builtins::merge_sort;
use crate::builtins::sweep::{FinishFn, StopCondition, SweepResults};
use crate::{Builtin, Fault, Reply, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("andmap", "f list list ...", "`#f` at the first `#f`, or else the last result", |rt, args| over(rt, args, StopCondition::False, |rt, args, swept| last_result(rt, args, &swept, Value::True))),
    calling("ormap", "f list list ...", "the first true result, or `#f`", |rt, args| over(rt, args, StopCondition::True, |rt, args, swept| last_result(rt, args, &swept, Value::False))),
    calling("every", "f list list ...", "`andmap`, which checks the lists only as far as it goes", |rt, args| search_looking_ahead(rt, args, StopCondition::False, |rt, args, swept| last_result(rt, args, &swept, Value::True))),
    calling("any", "f list list ...", "`ormap`, likewise", |rt, args| search_looking_ahead(rt, args, StopCondition::True, |rt, args, swept| last_result(rt, args, &swept, Value::False))),
    calling("findf find", "f list", "the first item that `f` accepts, or `#f`", |rt, args| search(rt, args, StopCondition::True, |rt, args, swept| at_found(rt, args, &swept, "list-ref"))),
    calling("memf", "f list", "the tail that starts with that item, or `#f`", |rt, args| search(rt, args, StopCondition::True, |rt, args, swept| at_found(rt, args, &swept, "list-tail"))),
    calling("assf", "f list", "the first pair whose car `f` accepts, or `#f`", association),
    calling("count", "f list list ...", "how many results are true", |rt, args| over(rt, args, StopCondition::End, |_, _, swept| Ok(Value::Int(swept.items_where(true).len() as i64)))),
    calling("filter-not", "f list", "the items that `f` refuses", |rt, args| over(rt, args, StopCondition::End, |rt, _, swept| list_of(rt, &swept.items_where(false)))),
    calling("partition", "f list", "those that it accepts and those that it refuses, as two values", |rt, args| over(rt, args, StopCondition::End, partition)),
    calling("remove", "x list", "the list without the first item that is `equal?` to `x`; given a procedure, `filter-not`", remove),
    calling("filter-map", "f list list ...", "the true results", |rt, args| over(rt, args, StopCondition::End, |rt, _, swept| list_of(rt, &swept.results.into_iter().filter(|it| it.is_true()).collect::<Vec<_>>()))),
    calling("append-map", "f list list ...", "the results, joined", |rt, args| over(rt, args, StopCondition::End, |rt, args, swept| args.like(rt, "append", &swept.results))),
    calling("fold", "f sum list list ...", "`foldl`", |rt, args| args.call_like(rt, "foldl", &args)),
    calling("argmin", "f list", "the first item with the least result", |rt, args| over(rt, args, StopCondition::End, |rt, args, swept| extreme(rt, args, swept, Ordering::Less))),
    calling("argmax", "f list", "the first item with the greatest result", |rt, args| over(rt, args, StopCondition::End, |rt, args, swept| extreme(rt, args, swept, Ordering::Greater))),
    calling("build-list", "k f", "the results of `f` on 0 up to `k` - 1", |rt, args| counting(rt, args, |rt, _, swept| list_of(rt, &swept.results))),
    calling("build-vector", "k f", "the results of `f` on 0 up to `k` - 1", |rt, args| counting(rt, args, |rt, args, swept| args.like(rt, "vector", &swept.results))),
    calling("build-string", "k f", "the results of `f` on 0 up to `k` - 1", |rt, args| counting(rt, args, |rt, args, swept| args.like(rt, "string", &swept.results))),
    calling("sort list-sort", "list less?", "the items in order, by a stable merge; the operands may be swapped", sort),
];

fn over(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    until: StopCondition,
    finish: FinishFn,
) -> ReplyResult {
    let columns =
        args[1..].iter().map(|&list| args.list(runtime, list)).collect::<Result<_, _>>()?;
    args.sweep(runtime, args[0], columns, until, finish)
}

fn sort(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let is_less = usize::from(!runtime.heap.is_procedure(args[0]));
    args.procedure(runtime, args[is_less])?;
    let items = args.list(runtime, args[1 - is_less])?;
    merge_sort::sort(runtime, args, args[is_less], items)
}

fn counting(runtime: &mut Runtime<'_>, args: Args<'_>, finish: FinishFn) -> ReplyResult {
    let numbers = (0..args.length(runtime, args[0])? as i64).map(Value::Int).collect();
    args.sweep(runtime, args[1], vec![numbers], StopCondition::End, finish)
}

fn at_found(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    swept: &SweepResults,
    take: &'static str,
) -> ValueResult {
    match swept.found() {
        Some(at) => args.like(runtime, take, &[args[1], Value::Int(at as i64)]),
        None => args.list(runtime, args[1]).map(|_| Value::False),
    }
}

/// The items before any improper tail, which a search minds only if it gets there.
fn leading_items(runtime: &mut Runtime<'_>, list: Value) -> Result<Vec<Value>, Fault> {
    let (mut walk, mut items) = (ListWalk::new(list), Vec::new());
    while let Some(pair) = walk.next(runtime)? {
        items.push(runtime.heap.pair(pair)[0]);
    }
    Ok(items)
}

fn search(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    until: StopCondition,
    finish: FinishFn,
) -> ReplyResult {
    let items = leading_items(runtime, args[1])?;
    args.sweep(runtime, args[0], vec![items], until, finish)
}

/// The finished walk along the list that runs out first, since that one ends a search of them all.
fn shortest_walk(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<ListWalk, Fault> {
    let mut walks: Vec<ListWalk> = args[1..].iter().map(|&list| ListWalk::new(list)).collect();
    walks.iter_mut().try_for_each(|walk| walk.skip_to_end(runtime))?;
    Ok(walks.into_iter().min_by_key(|walk| walk.length).expect("the signature asks for a list"))
}

/// SRFI 1 makes its last call a tail call. So it looks one pair ahead, and meets an improper tail
/// before it tries the item in front of it.
fn search_looking_ahead(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    until: StopCondition,
    finish: FinishFn,
) -> ReplyResult {
    let mut columns: Vec<Vec<Value>> =
        args[1..].iter().map(|&list| leading_items(runtime, list)).collect::<Result<_, _>>()?;
    let shortest = shortest_walk(runtime, args)?;
    if !shortest.ended_properly() && !shortest.is_in_a_cycle() {
        columns[0].truncate(shortest.length.saturating_sub(1) as usize);
    }
    args.sweep(runtime, args[0], columns, until, finish)
}

/// What `every` or `any` gives. `undecided` is its result for no items.
fn last_result(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    swept: &SweepResults,
    undecided: Value,
) -> ValueResult {
    let last = *swept.results.last().unwrap_or(&undecided);
    if last.is_true() == undecided.is_true() {
        shortest_walk(runtime, args)?.finish(runtime, args)?;
    }
    Ok(last)
}

fn association(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let items = leading_items(runtime, args[1])?;
    let keys = items.iter().map_while(|&item| args.like(runtime, "car", &[item]).ok()).collect();
    args.sweep(runtime, args[0], vec![keys], StopCondition::True, |rt, args, swept| {
        if swept.found().is_none()
            && let Some(&item) = args.list(rt, args[1])?.get(swept.items.len())
        {
            return Err(args.wrong(rt, "a list of pairs", item));
        }
        at_found(rt, args, &swept, "list-ref")
    })
}

fn partition(runtime: &mut Runtime<'_>, _: Args<'_>, swept: SweepResults) -> ValueResult {
    let lists =
        [list_of(runtime, &swept.items_where(true))?, list_of(runtime, &swept.items_where(false))?];
    Ok(values(runtime, &lists))
}

/// Racket's takes an item, and SRFI 1's a predicate.
fn remove(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    if runtime.heap.is_procedure(args[0]) {
        return args.call_like(runtime, "filter-not", &args);
    }
    remove_item(runtime, args)
}

pub(in crate::builtins) fn remove_item(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let Some(found) = position(runtime, args, args[1], args[0])? else {
        return Ok(Reply::Done(args[1]));
    };
    let mut items = args.list(runtime, args[1])?;
    items.remove(found);
    list_of(runtime, &items).map(Reply::Done)
}

fn extreme(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    swept: SweepResults,
    wanted: Ordering,
) -> ValueResult {
    let mut best = None;
    for (item, result) in swept.items.into_iter().zip(swept.results) {
        let score = args.number(runtime, result)?;
        match &best {
            Some((_, to_beat)) if compare(runtime, &score, to_beat)? != Some(wanted) => {}
            _ => best = Some((item, score)),
        }
    }
    best.map(|(item, _)| item)
        .ok_or_else(|| args.wrong(runtime, "a list that is not empty", args[1]))
}
