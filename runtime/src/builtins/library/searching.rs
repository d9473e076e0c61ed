//! The library's lists, where a procedure is called on the items.

use std::cmp::Ordering;

use itertools::Itertools;

use super::lists::position;
use super::procedures::values;
use crate::builtin_interface::{Call, ListWalk, ReplyResult, ValueResult, calling};
use crate::builtins::arithmetic::compare;
use crate::builtins::mapping::StopCondition::{self, End, False, True};
use crate::builtins::mapping::{FinishFn, MappingResults};
use crate::builtins::merge_sort;
use crate::{Builtin, Fault, Reply, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    calling("andmap", "f list list ...", "`#f` at the first `#f`, or else the last result", |call| over(call, False, |call, mapped| last_result(call, &mapped, Value::True))),
    calling("ormap", "f list list ...", "the first true result, or `#f`", |call| over(call, True, |call, mapped| last_result(call, &mapped, Value::False))),
    calling("every", "f list list ...", "`andmap`, which checks the lists only as far as it goes", |call| search_looking_ahead(call, False, |call, mapped| last_result(call, &mapped, Value::True))),
    calling("any", "f list list ...", "`ormap`, likewise", |call| search_looking_ahead(call, True, |call, mapped| last_result(call, &mapped, Value::False))),
    calling("findf find", "f list", "the first item that `f` accepts, or `#f`", |call| search(call, |call, mapped| at_found(call, &mapped, "list-ref"))),
    calling("memf", "f list", "the tail that starts with that item, or `#f`", |call| search(call, |call, mapped| at_found(call, &mapped, "list-tail"))),
    calling("assf", "f list", "the first pair whose car `f` accepts, or `#f`", association),
    calling("count", "f list list ...", "how many results are true", |call| over(call, End, |_, mapped| Ok(Value::Int(mapped.items_where(true).len() as i64)))),
    calling("filter-not", "f list", "the items that `f` refuses", |call| over(call, End, |call, mapped| call.list_of(&mapped.items_where(false)))),
    calling("partition", "f list", "those that it accepts and those that it refuses, as two values", |call| over(call, End, partition)),
    calling("remove", "x list", "the list without the first item that is `equal?` to `x`; given a procedure, `filter-not`", remove),
    calling("filter-map", "f list list ...", "the true results", |call| over(call, End, |call, mapped| call.list_of(&mapped.results.into_iter().filter(|it| it.is_true()).collect_vec()))),
    calling("append-map", "f list list ...", "the results, joined", |call| over(call, End, |call, mapped| call.like("append", &mapped.results))),
    calling("fold", "f sum list list ...", "`foldl`", |call| call.reply_like("foldl", call.args)),
    calling("argmin", "f list", "the first item with the least result", |call| over(call, End, |call, mapped| extreme(call, mapped, Ordering::Less))),
    calling("argmax", "f list", "the first item with the greatest result", |call| over(call, End, |call, mapped| extreme(call, mapped, Ordering::Greater))),
    calling("build-list", "k f", "the results of `f` on 0 up to `k` - 1", |call| counting(call, |call, mapped| call.list_of(&mapped.results))),
    calling("build-vector", "k f", "the results of `f` on 0 up to `k` - 1", |call| counting(call, |call, mapped| call.like("vector", &mapped.results))),
    calling("build-string", "k f", "the results of `f` on 0 up to `k` - 1", |call| counting(call, |call, mapped| call.like("string", &mapped.results))),
    calling("sort list-sort", "list less?", "the items in order, by a stable merge; the operands may be swapped", sort),
];

fn over(call: &mut Call, until: StopCondition, finish: FinishFn) -> ReplyResult {
    let columns = call.args[1..].iter().map(|&list| call.list(list)).try_collect()?;
    call.map_rows(call[0], columns, until, finish)
}

fn sort(call: &mut Call) -> ReplyResult {
    let less_at = usize::from(!call.runtime.heap.is_procedure(call[0]));
    call.procedure(call[less_at])?;
    let items = call.list(call[1 - less_at])?;
    merge_sort::sort(call, call[less_at], items)
}

fn counting(call: &mut Call, finish: FinishFn) -> ReplyResult {
    let numbers = (0..call.length(call[0])? as i64).map(Value::Int).collect();
    call.map_rows(call[1], vec![numbers], End, finish)
}

fn at_found(call: &mut Call, mapped: &MappingResults, take: &str) -> ValueResult {
    match mapped.found() {
        Some(at) => call.like(take, &[call[1], Value::Int(at as i64)]),
        None => call.list(call[1]).map(|_| Value::False),
    }
}

/// An improper tail is an error only if the search gets there.
fn search(call: &mut Call, finish: FinishFn) -> ReplyResult {
    let items = ListWalk::new(call[1]).items(call.runtime)?;
    call.map_rows(call[0], vec![items], True, finish)
}

/// The finished walk along the list that runs out first, since that one ends a search of them all.
fn shortest_walk(call: &mut Call) -> Result<ListWalk, Fault> {
    let walks = call.args[1..].iter().map(|&list| ListWalk::to_end(call.runtime, list));
    let walks: Vec<ListWalk> = walks.try_collect()?;
    Ok(walks.into_iter().min_by_key(|walk| walk.length).expect("the signature asks for a list"))
}

/// SRFI 1 makes its last call a tail call. So it looks one pair ahead, and meets an improper tail
/// before it tries the item in front of it.
fn search_looking_ahead(call: &mut Call, until: StopCondition, finish: FinishFn) -> ReplyResult {
    let mut columns: Vec<Vec<Value>> =
        call.args[1..].iter().map(|&list| ListWalk::new(list).items(call.runtime)).try_collect()?;
    let shortest = shortest_walk(call)?;
    if !shortest.ended_properly() && !shortest.is_in_a_cycle() {
        columns[0].truncate(shortest.length.saturating_sub(1) as usize);
    }
    call.map_rows(call[0], columns, until, finish)
}

/// What `every` or `any` gives. `undecided` is its result for no items.
fn last_result(call: &mut Call, mapped: &MappingResults, undecided: Value) -> ValueResult {
    let last = *mapped.results.last().unwrap_or(&undecided);
    if last.is_true() == undecided.is_true() {
        shortest_walk(call)?.finish(call)?;
    }
    Ok(last)
}

fn association(call: &mut Call) -> ReplyResult {
    let items = ListWalk::new(call[1]).items(call.runtime)?;
    let keys = items.iter().map_while(|&item| call.like("car", &[item]).ok()).collect();
    call.map_rows(call[0], vec![keys], True, |call, mapped| {
        if mapped.found().is_none()
            && let Some(&item) = call.list(call[1])?.get(mapped.items.len())
        {
            return Err(call.wrong("a list of pairs", item));
        }
        at_found(call, &mapped, "list-ref")
    })
}

fn partition(call: &mut Call, mapped: MappingResults) -> ValueResult {
    let lists =
        [call.list_of(&mapped.items_where(true))?, call.list_of(&mapped.items_where(false))?];
    Ok(values(call, &lists))
}

/// Racket's takes an item, and SRFI 1's a predicate.
fn remove(call: &mut Call) -> ReplyResult {
    if call.runtime.heap.is_procedure(call[0]) {
        return call.reply_like("filter-not", call.args);
    }
    remove_item(call)
}

pub fn remove_item(call: &mut Call) -> ReplyResult {
    let Some(found) = position(call, call[1], call[0])? else { return Ok(Reply::Done(call[1])) };
    let mut items = call.list(call[1])?;
    items.remove(found);
    call.list_of(&items).map(Reply::Done)
}

fn extreme(call: &mut Call, mapped: MappingResults, wanted: Ordering) -> ValueResult {
    let mut best = None;
    for (item, result) in mapped.items.into_iter().zip(mapped.results) {
        let score = call.number(result)?;
        match &best {
            Some((_, to_beat)) if compare(call.runtime, &score, to_beat)? != Some(wanted) => {}
            _ => best = Some((item, score)),
        }
    }
    best.map(|(item, _)| item).ok_or_else(|| call.wrong("a list that is not empty", call[1]))
}
