//! The built-ins on data that can change: pairs, Racket's mutable pairs, vectors and boxes.

use crate::builtin_interface::StoredOperands::{Fill, Indexed, Part, Parts};
use crate::builtin_interface::{Call, ValueResult, direct, mutator};
use crate::{Builtin, Fault, Handle, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    mutator("set-car!", "pair x", "changes the first part", |call| set_part(call, call.pair(call[0])?, 0)).storing(Part(0)),
    mutator("set-cdr!", "pair x", "changes the second part", |call| set_part(call, call.pair(call[0])?, 1)).storing(Part(1)),
    direct("mcons", "x y", "a new mutable pair, which is no `pair?`", |call| Ok(Value::MutablePair(call.runtime.heap.new_pair(call[0], call[1])))).storing(Parts),
    direct("mcar", "mpair", "the first part", |call| mutable_pair(call).map(|pair| call.runtime.heap.pair(pair)[0])).reads(),
    direct("mcdr", "mpair", "the second part", |call| mutable_pair(call).map(|pair| call.runtime.heap.pair(pair)[1])).reads(),
    direct("mpair?", "x", "whether it is a mutable pair", |call| Ok(matches!(call[0], Value::MutablePair(_)).into())),
    mutator("set-mcar!", "mpair x", "changes the first part", |call| set_part(call, mutable_pair(call)?, 0)).storing(Part(0)),
    mutator("set-mcdr!", "mpair x", "changes the second part", |call| set_part(call, mutable_pair(call)?, 1)).storing(Part(1)),
    direct("vector", "x ...", "a new vector", of_arguments).storing(Parts),
    direct("make-vector", "k [fill]", "a new vector of `k` items, 0 by default", make_vector).storing(Fill),
    direct("vector-ref", "vector k", "the item at `k`, from 0", |call| element(call).map(|(vector, k)| call.runtime.heap.vector(vector)[k])).reads(),
    mutator("vector-set!", "vector k x", "changes the item at `k`", vector_set).storing(Indexed),
    direct("vector-length", "vector", "the number of items", |call| call.vector(call[0]).map(|vector| Value::Int(call.runtime.heap.vector(vector).len() as i64))),
    direct("vector?", "x", "whether it is a vector", |call| Ok(matches!(call[0], Value::Vector(_)).into())),
    direct("vector->list", "vector [start] [end]", "the items as a list", vector_to_list),
    direct("list->vector", "list", "the items as a vector", |call| call.list(call[0]).and_then(|items| new_vector(call, items.len(), || items))),
    direct("box", "x", "a new box", |call| Ok(Value::Box(call.runtime.heap.new_box(call[0])))).storing(Parts),
    direct("unbox", "box", "the contents", |call| the_box(call).map(|found| call.runtime.heap.unbox(found))).reads(),
    mutator("set-box!", "box x", "changes the contents", set_box).storing(Part(0)),
];

fn set_part(call: &mut Call, pair: Handle, part: usize) -> ValueResult {
    call.runtime.heap.pair_mut(pair)[part] = call[1];
    Ok(Value::Void)
}

fn mutable_pair(call: &Call) -> Result<Handle, Fault> {
    let Value::MutablePair(it) = call[0] else { return Err(call.wrong("a mutable pair", call[0])) };
    Ok(it)
}

fn the_box(call: &Call) -> Result<Handle, Fault> {
    if let Value::Box(found) = call[0] { Ok(found) } else { Err(call.wrong("a box", call[0])) }
}

fn element(call: &Call) -> Result<(Handle, usize), Fault> {
    let vector = call.vector(call[0])?;
    Ok((vector, call.index_below(call[1], call.runtime.heap.vector(vector).len())?))
}

pub fn new_vector(
    call: &mut Call,
    length: usize,
    items: impl FnOnce() -> Vec<Value>,
) -> ValueResult {
    call.make_room(length.saturating_mul(size_of::<Value>()))?;
    call.spend(4 * length as u64)?;
    Ok(Value::Vector(call.runtime.heap.new_vector(items())))
}

fn of_arguments(call: &mut Call) -> ValueResult {
    let items = call.args;
    new_vector(call, items.len(), || items.to_vec())
}

fn make_vector(call: &mut Call) -> ValueResult {
    let (length, fill) = (call.count(call[0])?, call.optional(1, Value::Int(0)));
    new_vector(call, length, || vec![fill; length])
}

fn vector_set(call: &mut Call) -> ValueResult {
    let (vector, index) = element(call)?;
    call.runtime.heap.vector_mut(vector)[index] = call[2];
    Ok(Value::Void)
}

fn vector_to_list(call: &mut Call) -> ValueResult {
    let items = call.runtime.heap.vector(call.vector(call[0])?);
    let items = &items[call.bounds(1, items.len())?];
    call.make_room(2 * size_of_val(items))?;
    let items = items.to_vec();
    call.list_of(&items)
}

fn set_box(call: &mut Call) -> ValueResult {
    let found = the_box(call)?;
    call.runtime.heap.set_box(found, call[1]);
    Ok(Value::Void)
}
