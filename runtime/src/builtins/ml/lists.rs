//! The functions of `List` that call no other.

use evaldiff_syntax::Tag;

use super::compare::{ComparisonKind, are_equal};
use super::values::{option, raise};
use crate::builtin_interface::{Call, ListWalk, ValueResult, direct, new_list};
use crate::runtime::exceeded;
use crate::{Builtin, Fault, ITEM_WORK, Resource, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct(":: List.cons", "x list", "the list with `x` in front", |call| Ok(Value::Pair(call.runtime.heap.new_pair(call[0], call[1])))),
    direct("@ List.append", "list list", "the two joined", |call| items(call, call[0]).and_then(|first| new_list(call.runtime, &first, call[1]))),
    direct("List.hd", "list", "its head, or its tail; raises `Failure`", |call| part(call, 0, "hd")),
    direct("List.tl", "list", "its head, or its tail; raises `Failure`", |call| part(call, 1, "tl")),
    direct("List.length", "list", "the number of items", |call| Ok(Value::Int(items(call, call[0])?.len() as i64))),
    direct("List.nth", "list k", "the item at `k`, from 0", nth),
    direct("List.rev", "list", "it reversed", |call| reversed_onto(call, call[0], Value::Null)),
    direct("List.rev_append", "list list", "the first reversed, and then the second", |call| reversed_onto(call, call[0], call[1])),
    direct("List.concat List.flatten", "lists", "all of them joined", concat),
    direct("List.mem", "x list", "whether it is an item", |call| Ok(search(call, |_, item| Ok([item; 2]))?.is_some().into())),
    direct("List.mem_assoc", "key pairs", "whether a pair has that key", |call| Ok(lookup(call)?.is_some().into())),
    direct("List.assoc", "key pairs", "what goes with the key; raises `Not_found`", |call| lookup(call)?.ok_or_else(|| raise(call, "Not_found", None))),
    direct("List.assoc_opt", "key pairs", "that, as an option", |call| lookup(call).map(|found| option(call, found))),
    direct("List.combine", "list list", "a list of pairs", combine),
    direct("List.split", "pairs", "a pair of lists", split),
];

/// Checks how a walk has ended. OCaml would never have come to the end of a cycle.
fn finish(call: &Call, walk: &ListWalk) -> Result<usize, Fault> {
    if walk.is_in_a_cycle() { Err(exceeded(Resource::Cycle, 0)) } else { walk.finish(call) }
}

pub fn items(call: &mut Call, list: Value) -> Result<Vec<Value>, Fault> {
    let mut walk = ListWalk::new(list);
    let items = walk.items(call.runtime)?;
    finish(call, &walk).map(|_| items)
}

pub fn reversed_onto(call: &mut Call, list: Value, tail: Value) -> ValueResult {
    let mut all = items(call, list)?;
    all.reverse();
    new_list(call.runtime, &all, tail)
}

fn part(call: &mut Call, part: usize, name: &str) -> ValueResult {
    let cell = call.head_and_tail(call[0])?;
    cell.map(|cell| cell[part]).ok_or_else(|| raise(call, "Failure", Some(name)))
}

fn nth(call: &mut Call) -> ValueResult {
    let (mut cell, index) = ([Value::Void, call[0]], call.int(call[1])?);
    if index < 0 {
        return Err(raise(call, "Invalid_argument", Some("List.nth")));
    }
    for _ in 0..=index {
        call.spend(ITEM_WORK)?;
        cell = call.head_and_tail(cell[1])?.ok_or_else(|| raise(call, "Failure", Some("nth")))?;
    }
    Ok(cell[0])
}

fn concat(call: &mut Call) -> ValueResult {
    items(call, call[0])?.into_iter().rev().try_fold(Value::Null, |rest, list| {
        let first = items(call, list)?;
        new_list(call.runtime, &first, rest)
    })
}

/// `entry` gives an item's key, and the result if that is the one.
fn search(
    call: &mut Call,
    entry: impl Fn(&Call, Value) -> Result<[Value; 2], Fault>,
) -> Result<Option<Value>, Fault> {
    let mut walk = ListWalk::new(call[1]);
    while let Some(pair) = walk.next(call.runtime)? {
        let [key, result] = entry(call, call.runtime.heap.pair(pair)[0])?;
        if are_equal(call, key, call[0], ComparisonKind::Total)? {
            return Ok(Some(result));
        }
    }
    finish(call, &walk).map(|_| None)
}

fn lookup(call: &mut Call) -> Result<Option<Value>, Fault> {
    search(call, |call, item| call.tuple_of_two(item))
}

fn combine(call: &mut Call) -> ValueResult {
    let (left, right) = (items(call, call[0])?, items(call, call[1])?);
    if left.len() != right.len() {
        return Err(raise(call, "Invalid_argument", Some("List.combine")));
    }
    call.make_room(6 * size_of_val(left.as_slice()))?;
    let pair = |(a, b): (Value, Value)| call.runtime.heap.new_block(Tag::TUPLE, &[a, b]);
    let pairs: Vec<Value> = left.into_iter().zip(right).map(pair).collect();
    call.list_of(&pairs)
}

fn split(call: &mut Call) -> ValueResult {
    let pairs = items(call, call[0])?.into_iter();
    let pairs = pairs.map(|pair| call.tuple_of_two(pair).map(<(Value, Value)>::from));
    let (left, right): (Vec<Value>, Vec<Value>) = pairs.collect::<Result<_, _>>()?;
    let lists = [call.list_of(&left)?, call.list_of(&right)?];
    Ok(call.runtime.heap.new_block(Tag::TUPLE, &lists))
}
