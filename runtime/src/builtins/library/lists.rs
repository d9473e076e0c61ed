//! The library's lists, where no procedure is called.

use evaldiff_syntax::descriptor::{HashTableKind, KeyEquality};
use itertools::Itertools;

use crate::builtin_interface::{
    Call, ListWalk, StoredOperands, ValueResult, direct, mutator, new_list,
};
use crate::builtins::lists::follow;
use crate::{Builtin, Fault, ITEM_WORK, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("cons?", "x", "whether it is a pair", |call| call.like("pair?", call.args)),
    direct("fourth", "list", "that item", |call| follow(call, "addd")),
    direct("fifth", "list", "that item", |call| follow(call, "adddd")),
    direct("sixth", "list", "that item", |call| follow(call, "addddd")),
    direct("seventh", "list", "that item", |call| follow(call, "adddddd")),
    direct("eighth", "list", "that item", |call| follow(call, "addddddd")),
    direct("last", "list", "the last item", last),
    direct("last-pair", "pair", "the last pair", last_pair),
    direct("list* cons*", "x ... tail", "the items, with `tail` after them", |call| new_list(call.runtime, &call.args[..call.args.len() - 1], call[call.args.len() - 1])),
    direct("make-list", "k [fill]", "a list of `k` items, 0 by default", make_list).storing(StoredOperands::Fill),
    direct("list-copy", "list", "a copy of its pairs", copy),
    mutator("list-set!", "list k x", "changes the item at `k`", |call| call.like("list-tail", &call.args[..2]).and_then(|tail| call.like("set-car!", &[tail, call[2]]))).storing(StoredOperands::Fill),
    direct("list-set", "list k x", "a list with `x` for the item at `k`", replaced),
    direct("take list-head", "list k", "the first `k` items", take),
    direct("drop", "list k", "`list-tail`", |call| call.like("list-tail", call.args)),
    direct("take-right", "list k", "the last `k` items", |call| from_the_right(call, "list-tail")),
    direct("drop-right", "list k", "all but the last `k` items", |call| from_the_right(call, "take")),
    direct("flatten", "x", "the leaves of a tree of pairs", flatten),
    direct("range", "[start] end [step]", "the numbers from `start`, or 0, up to `end` and without it", range),
    direct("iota", "k [start] [step]", "`k` numbers from `start`, or 0", iota),
    direct("index-of", "list x", "the position of the first item that is `equal?` to `x`, or `#f`", |call| Ok(position(call, call[0], call[1])?.map_or(Value::False, |at| Value::Int(at as i64)))),
    direct("member?", "x list", "whether some item is `equal?` to `x`", |call| Ok(position(call, call[1], call[0])?.is_some().into())),
    direct("remove-all delete", "x list", "the items that are not `equal?` to `x`", |call| without(call, &[call[0]])),
    direct("remove*", "list list", "the second's items that are not in the first", |call| call.list(call[0]).and_then(|unwanted| without(call, &unwanted))),
    direct("remove-duplicates delete-duplicates", "list", "each item, the first time that it comes", distinct),
    direct("false?", "x", "whether it is `#f`", |call| call.like("not", call.args)),
    direct("void?", "x", "whether it is void", |call| Ok((call[0] == Value::Void).into())),
    direct("box?", "x", "whether it is a box", |call| Ok(matches!(call[0], Value::Box(_)).into())),
    direct("eof-object?", "x", "`#f`, as nothing is ever read", |_| Ok(Value::False)),
    direct("boolean=?", "boolean boolean boolean ...", "whether all are the same", |call| all_same(call, "a boolean", |it| matches!(it, Value::True | Value::False))),
    direct("symbol=?", "symbol symbol symbol ...", "whether all are the same", |call| all_same(call, "a symbol", |it| matches!(it, Value::Symbol(_)))),
];

fn all_same(call: &Call, kind: &str, is_of_kind: fn(Value) -> bool) -> ValueResult {
    call.args.iter().try_for_each(|&value| call.require(is_of_kind(value), kind, value))?;
    Ok(call.args.iter().all_equal().into())
}

fn last(call: &mut Call) -> ValueResult {
    let last = call.list(call[0])?.pop();
    last.ok_or_else(|| call.wrong("a list that is not empty", call[0]))
}

/// The items of a list that may be improper, and its last pair if it has any.
fn pairs(call: &mut Call) -> Result<(Vec<Value>, Value), Fault> {
    let (mut walk, mut items, mut last) = (ListWalk::new(call[0]), Vec::new(), call[0]);
    while let Some(pair) = walk.next(call.runtime)? {
        items.push(call.runtime.heap.pair(pair)[0]);
        last = Value::Pair(pair);
    }
    call.require(!walk.is_in_a_cycle(), "a list that ends", call[0])?;
    Ok((items, last))
}

fn last_pair(call: &mut Call) -> ValueResult {
    call.pair(call[0])?;
    Ok(pairs(call)?.1)
}

fn copy(call: &mut Call) -> ValueResult {
    let (items, last) = pairs(call)?;
    let Value::Pair(pair) = last else { return Ok(last) };
    new_list(call.runtime, &items, call.runtime.heap.pair(pair)[1])
}

fn make_list(call: &mut Call) -> ValueResult {
    let length = call.length(call[0])?;
    call.list_of(&vec![call.optional(1, Value::Int(0)); length])
}

fn replaced(call: &mut Call) -> ValueResult {
    let mut items = call.list(call[0])?;
    let position = call.index_below(call[1], items.len())?;
    items[position] = call[2];
    call.list_of(&items)
}

fn take(call: &mut Call) -> ValueResult {
    call.like("list-tail", call.args)?;
    let (mut items, mut rest) = (Vec::new(), call[0]);
    for _ in 0..call.length(call[1])? {
        let [first, later] = call.car_and_cdr(rest)?;
        items.push(first);
        rest = later;
    }
    call.list_of(&items)
}

fn from_the_right(call: &mut Call, from_the_left: &str) -> ValueResult {
    let length = pairs(call)?.0.len();
    let others = length - call.index_below(call[1], length + 1)?;
    call.like(from_the_left, &[call[0], Value::Int(others as i64)])
}

fn flatten(call: &mut Call) -> ValueResult {
    let (mut pending, mut leaves) = (vec![call[0]], Vec::new());
    while let Some(tree) = pending.pop() {
        call.spend(ITEM_WORK)?;
        call.make_room(2 * size_of::<Value>() * (pending.len() + leaves.len()))?;
        match tree {
            Value::Pair(pair) => pending.extend(call.runtime.heap.pair(pair).iter().rev()),
            Value::Null => {}
            leaf => leaves.push(leaf),
        }
    }
    call.list_of(&leaves)
}

fn range(call: &mut Call) -> ValueResult {
    let (mut next, end) =
        if call.args.len() == 1 { (Value::Int(0), call[0]) } else { (call[0], call[1]) };
    let step = call.optional(2, Value::Int(1));
    let is_before = if call.like("negative?", &[step])?.is_true() { ">" } else { "<" };
    // A list that cannot fit is refused before it is begun. Floats tell its length nearly enough.
    if call.like(is_before, &[next, end])?.is_true() {
        let distance = call.like("-", &[end, next])?;
        let length = match call.like("zero?", &[step])?.is_true() {
            true => Value::from(f64::INFINITY),
            false => call.like("/", &[distance, step])?,
        };
        if let Value::Float(bits) = call.like("exact->inexact", &[length])? {
            call.make_room((f64::from_bits(bits) * size_of::<[Value; 3]>() as f64) as usize)?;
        }
    }
    let mut numbers = Vec::new();
    while call.like(is_before, &[next, end])?.is_true() {
        call.spend(4 * ITEM_WORK)?;
        call.make_room(3 * size_of_val(numbers.as_slice()))?;
        numbers.push(next);
        next = call.like("+", &[next, step])?;
    }
    call.list_of(&numbers)
}

fn iota(call: &mut Call) -> ValueResult {
    let [start, step] = [call.optional(1, Value::Int(0)), call.optional(2, Value::Int(1))];
    let mut numbers = Vec::new();
    call.like("+", &[start, step])?;
    let length = call.like("inexact->exact", &call.args[..1])?;
    for count in 0..call.length(length)? {
        let offset = call.like("*", &[Value::Int(count as i64), step])?;
        numbers.push(call.like("+", &[start, offset])?);
    }
    call.list_of(&numbers)
}

fn position_among(call: &mut Call, items: &[Value], wanted: Value) -> Result<Option<usize>, Fault> {
    for (position, &item) in items.iter().enumerate() {
        call.spend(ITEM_WORK)?;
        if call.runtime.equal(wanted, item)? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

pub fn position(call: &mut Call, list: Value, wanted: Value) -> Result<Option<usize>, Fault> {
    let items = call.list(list)?;
    position_among(call, &items, wanted)
}

fn without(call: &mut Call, unwanted: &[Value]) -> ValueResult {
    let (items, mut kept) = (call.list(call[1])?, Vec::new());
    for &item in &items {
        if position_among(call, unwanted, item)?.is_none() {
            kept.push(item);
        }
    }
    if kept.len() == items.len() { Ok(call[1]) } else { call.list_of(&kept) }
}

fn distinct(call: &mut Call) -> ValueResult {
    let entries = call.list(call[0])?.into_iter().map(|it| [it; 2]).collect_vec();
    let kind = HashTableKind { keys: KeyEquality::Equal, is_mutable: true };
    let table = call.runtime.table_of(kind, &entries)?;
    let kept = call.runtime.oldest_first(table)?.into_iter().map(|[key, _]| key).collect_vec();
    call.list_of(&kept)
}
