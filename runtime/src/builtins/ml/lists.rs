//! The functions of `List` that call no other.

use evaldiff_syntax::Tag;

use super::compare::{ComparisonKind, are_equal};
use super::values::{option, raise};
use crate::builtin_interface::{Args, ListWalk, ValueResult, direct, new_list};
use crate::runtime::exceeded;
use crate::{Builtin, Fault, ITEM_WORK, Resource, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct(":: List.cons", "x list", "the list with `x` in front", |rt, args| Ok(Value::Pair(rt.heap.new_pair(args[0], args[1])))),
    direct("@ List.append", "list list", "the two joined", |rt, args| items(rt, args, args[0]).and_then(|first| new_list(rt, &first, args[1]))),
    direct("List.hd", "list", "its head, or its tail; raises `Failure`", |rt, args| part(rt, args, 0, "hd")),
    direct("List.tl", "list", "its head, or its tail; raises `Failure`", |rt, args| part(rt, args, 1, "tl")),
    direct("List.length", "list", "the number of items", |rt, args| Ok(Value::Int(items(rt, args, args[0])?.len() as i64))),
    direct("List.nth", "list k", "the item at `k`, from 0", nth),
    direct("List.rev", "list", "it reversed", |rt, args| reversed_onto(rt, args, args[0], Value::Null)),
    direct("List.rev_append", "list list", "the first reversed, and then the second", |rt, args| reversed_onto(rt, args, args[0], args[1])),
    direct("List.concat List.flatten", "lists", "all of them joined", concat),
    direct("List.mem", "x list", "whether it is an item", |rt, args| Ok(search(rt, args, |_, item| Ok([item; 2]))?.is_some().into())),
    direct("List.mem_assoc", "key pairs", "whether a pair has that key", |rt, args| Ok(lookup(rt, args)?.is_some().into())),
    direct("List.assoc", "key pairs", "what goes with the key; raises `Not_found`", |rt, args| lookup(rt, args)?.ok_or_else(|| raise(rt, "Not_found", None))),
    direct("List.assoc_opt", "key pairs", "that, as an option", |rt, args| lookup(rt, args).map(|found| option(rt, found))),
    direct("List.combine", "list list", "a list of pairs", combine),
    direct("List.split", "pairs", "a pair of lists", split),
];

/// Checks how a walk has ended. OCaml would never have come to the end of a cycle.
fn finish(runtime: &Runtime<'_>, args: Args<'_>, walk: &ListWalk) -> Result<(), Fault> {
    if walk.is_in_a_cycle() {
        Err(exceeded(Resource::Cycle, 0))
    } else {
        walk.finish(runtime, args)
    }
}

pub(super) fn items(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    list: Value,
) -> Result<Vec<Value>, Fault> {
    let (mut walk, mut items) = (ListWalk::new(list), Vec::new());
    while let Some(pair) = walk.next(runtime)? {
        items.push(runtime.heap.pair(pair)[0]);
    }
    finish(runtime, args, &walk).map(|()| items)
}

pub(super) fn reversed_onto(
    rt: &mut Runtime<'_>,
    args: Args<'_>,
    list: Value,
    tail: Value,
) -> ValueResult {
    let mut all = items(rt, args, list)?;
    all.reverse();
    new_list(rt, &all, tail)
}

fn part(runtime: &mut Runtime<'_>, args: Args<'_>, part: usize, name: &str) -> ValueResult {
    let cell = args.cell(runtime, args[0])?;
    cell.map(|cell| cell[part]).ok_or_else(|| raise(runtime, "Failure", Some(name)))
}

fn nth(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (mut cell, index) = ([Value::Void, args[0]], args.int(runtime, args[1])?);
    if index < 0 {
        return Err(raise(runtime, "Invalid_argument", Some("List.nth")));
    }
    for _ in 0..=index {
        runtime.spend(ITEM_WORK)?;
        cell =
            args.cell(runtime, cell[1])?.ok_or_else(|| raise(runtime, "Failure", Some("nth")))?;
    }
    Ok(cell[0])
}

fn concat(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    items(runtime, args, args[0])?.into_iter().rev().try_fold(Value::Null, |rest, list| {
        let first = items(runtime, args, list)?;
        new_list(runtime, &first, rest)
    })
}

/// `entry` gives an item's key, and the result if that is the one.
fn search(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    entry: impl Fn(&Runtime<'_>, Value) -> Result<[Value; 2], Fault>,
) -> Result<Option<Value>, Fault> {
    let mut walk = ListWalk::new(args[1]);
    while let Some(pair) = walk.next(runtime)? {
        let [key, result] = entry(runtime, runtime.heap.pair(pair)[0])?;
        if are_equal(runtime, key, args[0], ComparisonKind::Total)? {
            return Ok(Some(result));
        }
    }
    finish(runtime, args, &walk).map(|()| None)
}

fn lookup(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Option<Value>, Fault> {
    search(runtime, args, |runtime, item| args.couple(runtime, item))
}

fn combine(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (left, right) = (items(runtime, args, args[0])?, items(runtime, args, args[1])?);
    if left.len() != right.len() {
        return Err(raise(runtime, "Invalid_argument", Some("List.combine")));
    }
    runtime.make_room(6 * size_of_val(left.as_slice()))?;
    let pair = |(a, b): (Value, Value)| runtime.heap.new_block(Tag::TUPLE, &[a, b]);
    let pairs: Vec<Value> = left.into_iter().zip(right).map(pair).collect();
    new_list(runtime, &pairs, Value::Null)
}

fn split(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let pairs = items(runtime, args, args[0])?.into_iter();
    let pairs = pairs.map(|pair| args.couple(runtime, pair).map(<(Value, Value)>::from));
    let (left, right): (Vec<Value>, Vec<Value>) = pairs.collect::<Result<_, _>>()?;
    let lists = [new_list(runtime, &left, Value::Null)?, new_list(runtime, &right, Value::Null)?];
    Ok(runtime.heap.new_block(Tag::TUPLE, &lists))
}
