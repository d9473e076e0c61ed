//! The library's lists, where no procedure is called.

use evaldiff_syntax::descriptor::{KeyEquality, Table};

use crate::builtin_interface::{
    Args, ListWalk, StoredOperands, ValueResult, direct, list_of, mutator, new_list,
};
use crate::builtins::lists::follow;
use crate::{Builtin, Fault, ITEM_WORK, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("cons?", "x", "whether it is a pair", |rt, args| args.like(rt, "pair?", &args)),
    direct("fourth", "list", "that item", |rt, args| follow(rt, args, "addd")),
    direct("fifth", "list", "that item", |rt, args| follow(rt, args, "adddd")),
    direct("sixth", "list", "that item", |rt, args| follow(rt, args, "addddd")),
    direct("seventh", "list", "that item", |rt, args| follow(rt, args, "adddddd")),
    direct("eighth", "list", "that item", |rt, args| follow(rt, args, "addddddd")),
    direct("last", "list", "the last item", last),
    direct("last-pair", "pair", "the last pair", last_pair),
    direct("list* cons*", "x ... tail", "the items, with `tail` after them", |rt, args| new_list(rt, &args[..args.len() - 1], args[args.len() - 1])),
    direct("make-list", "k [fill]", "a list of `k` items, 0 by default", make_list).storing(StoredOperands::Fill),
    direct("list-copy", "list", "a copy of its pairs", copy),
    mutator("list-set!", "list k x", "changes the item at `k`", |rt, args| args.like(rt, "list-tail", &args[..2]).and_then(|tail| args.like(rt, "set-car!", &[tail, args[2]]))).storing(StoredOperands::Fill),
    direct("list-set", "list k x", "a list with `x` for the item at `k`", replaced),
    direct("take list-head", "list k", "the first `k` items", take),
    direct("drop", "list k", "`list-tail`", |rt, args| args.like(rt, "list-tail", &args)),
    direct("take-right", "list k", "the last `k` items", |rt, args| from_the_right(rt, args, "list-tail")),
    direct("drop-right", "list k", "all but the last `k` items", |rt, args| from_the_right(rt, args, "take")),
    direct("flatten", "x", "the leaves of a tree of pairs", flatten),
    direct("range", "[start] end [step]", "the numbers from `start`, or 0, up to `end` and without it", range),
    direct("iota", "k [start] [step]", "`k` numbers from `start`, or 0", iota),
    direct("index-of", "list x", "the position of the first item that is `equal?` to `x`, or `#f`", |rt, args| Ok(position(rt, args, args[0], args[1])?.map_or(Value::False, |at| Value::Int(at as i64)))),
    direct("member?", "x list", "whether some item is `equal?` to `x`", |rt, args| Ok(position(rt, args, args[1], args[0])?.is_some().into())),
    direct("remove-all delete", "x list", "the items that are not `equal?` to `x`", |rt, args| without(rt, args, &[args[0]])),
    direct("remove*", "list list", "the second's items that are not in the first", |rt, args| args.list(rt, args[0]).and_then(|unwanted| without(rt, args, &unwanted))),
    direct("remove-duplicates delete-duplicates", "list", "each item, the first time that it comes", distinct),
    direct("false?", "x", "whether it is `#f`", |rt, args| args.like(rt, "not", &args)),
    direct("void?", "x", "whether it is void", |_, args| Ok((args[0] == Value::Void).into())),
    direct("box?", "x", "whether it is a box", |_, args| Ok(matches!(args[0], Value::Box(_)).into())),
    direct("eof-object?", "x", "`#f`, as nothing is ever read", |_, _| Ok(Value::False)),
    direct("boolean=?", "boolean boolean boolean ...", "whether all are the same", |rt, args| all_same(rt, args, "a boolean", |it| matches!(it, Value::True | Value::False))),
    direct("symbol=?", "symbol symbol symbol ...", "whether all are the same", |rt, args| all_same(rt, args, "a symbol", |it| matches!(it, Value::Symbol(_)))),
];

fn all_same(
    runtime: &Runtime<'_>,
    args: Args<'_>,
    kind: &str,
    is_of_kind: fn(Value) -> bool,
) -> ValueResult {
    match args.iter().find(|&&value| !is_of_kind(value)) {
        Some(&other) => Err(args.wrong(runtime, kind, other)),
        None => Ok(args.iter().all(|&value| value == args[0]).into()),
    }
}

fn last(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    args.list(runtime, args[0])?
        .pop()
        .ok_or_else(|| args.wrong(runtime, "a list that is not empty", args[0]))
}

/// The items of a list that may be improper, and its last pair if it has any.
fn pairs(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<(Vec<Value>, Value), Fault> {
    let (mut walk, mut items, mut last) = (ListWalk::new(args[0]), Vec::new(), args[0]);
    while let Some(pair) = walk.next(runtime)? {
        items.push(runtime.heap.pair(pair)[0]);
        last = Value::Pair(pair);
    }
    if walk.is_in_a_cycle() {
        Err(args.wrong(runtime, "a list that ends", args[0]))
    } else {
        Ok((items, last))
    }
}

fn last_pair(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    args.pair(runtime, args[0])?;
    Ok(pairs(runtime, args)?.1)
}

fn copy(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match pairs(runtime, args)? {
        (items, Value::Pair(last)) => new_list(runtime, &items, runtime.heap.pair(last)[1]),
        (_, atom) => Ok(atom),
    }
}

fn make_list(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let length = args.length(runtime, args[0])?;
    list_of(runtime, &vec![args.get(1).copied().unwrap_or(Value::Int(0)); length])
}

fn replaced(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut items = args.list(runtime, args[0])?;
    let position = args.index(runtime, args[1], items.len())?;
    items[position] = args[2];
    list_of(runtime, &items)
}

fn take(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    args.like(runtime, "list-tail", &args)?;
    let (mut items, mut rest) = (Vec::new(), args[0]);
    for _ in 0..args.length(runtime, args[1])? {
        let [first, later] = runtime.heap.pair(args.pair(runtime, rest)?);
        items.push(first);
        rest = later;
    }
    list_of(runtime, &items)
}

fn from_the_right(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    from_the_left: &'static str,
) -> ValueResult {
    let length = pairs(runtime, args)?.0.len();
    let others = length - args.index(runtime, args[1], length + 1)?;
    args.like(runtime, from_the_left, &[args[0], Value::Int(others as i64)])
}

fn flatten(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (mut pending, mut leaves) = (vec![args[0]], Vec::new());
    while let Some(tree) = pending.pop() {
        runtime.spend(ITEM_WORK)?;
        runtime.make_room(2 * size_of::<Value>() * (pending.len() + leaves.len()))?;
        match tree {
            Value::Pair(pair) => pending.extend(runtime.heap.pair(pair).iter().rev()),
            Value::Null => {}
            leaf => leaves.push(leaf),
        }
    }
    list_of(runtime, &leaves)
}

fn range(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (mut next, end) =
        if args.len() == 1 { (Value::Int(0), args[0]) } else { (args[0], args[1]) };
    let step = args.get(2).copied().unwrap_or(Value::Int(1));
    let is_before = if args.like(runtime, "negative?", &[step])?.is_true() { ">" } else { "<" };
    // A list that cannot fit is refused before it is begun. Floats tell its length nearly enough.
    if args.like(runtime, is_before, &[next, end])?.is_true() {
        let distance = args.like(runtime, "-", &[end, next])?;
        let length = match args.like(runtime, "zero?", &[step])?.is_true() {
            true => Value::from(f64::INFINITY),
            false => args.like(runtime, "/", &[distance, step])?,
        };
        if let Value::Float(bits) = args.like(runtime, "exact->inexact", &[length])? {
            runtime.make_room((f64::from_bits(bits) * size_of::<[Value; 3]>() as f64) as usize)?;
        }
    }
    let mut numbers = Vec::new();
    while args.like(runtime, is_before, &[next, end])?.is_true() {
        runtime.spend(4 * ITEM_WORK)?;
        runtime.make_room(3 * size_of_val(numbers.as_slice()))?;
        numbers.push(next);
        next = args.like(runtime, "+", &[next, step])?;
    }
    list_of(runtime, &numbers)
}

fn iota(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let [start, step] =
        [(1, 0), (2, 1)].map(|(at, usual)| args.get(at).copied().unwrap_or(Value::Int(usual)));
    let mut numbers = Vec::new();
    args.like(runtime, "+", &[start, step])?;
    let length = args.like(runtime, "inexact->exact", &args[..1])?;
    for count in 0..args.length(runtime, length)? {
        let offset = args.like(runtime, "*", &[Value::Int(count as i64), step])?;
        numbers.push(args.like(runtime, "+", &[start, offset])?);
    }
    list_of(runtime, &numbers)
}

fn position_among(
    runtime: &mut Runtime<'_>,
    items: &[Value],
    wanted: Value,
) -> Result<Option<usize>, Fault> {
    for (position, &item) in items.iter().enumerate() {
        runtime.spend(ITEM_WORK)?;
        if runtime.equal(wanted, item)? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

pub(super) fn position(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    list: Value,
    wanted: Value,
) -> Result<Option<usize>, Fault> {
    let items = args.list(runtime, list)?;
    position_among(runtime, &items, wanted)
}

fn without(runtime: &mut Runtime<'_>, args: Args<'_>, unwanted: &[Value]) -> ValueResult {
    let (items, mut kept) = (args.list(runtime, args[1])?, Vec::new());
    for &item in &items {
        if position_among(runtime, unwanted, item)?.is_none() {
            kept.push(item);
        }
    }
    if kept.len() == items.len() { Ok(args[1]) } else { list_of(runtime, &kept) }
}

fn distinct(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let items: Vec<[Value; 2]> =
        args.list(runtime, args[0])?.into_iter().map(|it| [it; 2]).collect();
    let table = runtime.table_of(Table { keys: KeyEquality::Equal, is_mutable: true }, &items)?;
    let kept: Vec<Value> = runtime.oldest_first(table)?.into_iter().map(|[key, _]| key).collect();
    list_of(runtime, &kept)
}
