//! The built-ins on data that can change: pairs, Racket's mutable pairs, vectors and boxes.

use crate::builtin_interface::{Args, StoredOperands, ValueResult, direct, mutator, new_list};
use crate::{Builtin, Effect, Fault, Handle, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    mutator("set-car!", "pair x", "changes the first part", |rt, args| args.pair(rt, args[0]).map(|pair| set_part(rt, pair, 0, args[1]))).storing(StoredOperands::Part(0)),
    mutator("set-cdr!", "pair x", "changes the second part", |rt, args| args.pair(rt, args[0]).map(|pair| set_part(rt, pair, 1, args[1]))).storing(StoredOperands::Part(1)),
    direct("mcons", "x y", "a new mutable pair, which is no `pair?`", |rt, args| Ok(Value::MutablePair(rt.heap.new_pair(args[0], args[1])))).storing(StoredOperands::Parts),
    direct("mcar", "mpair", "the first part", |rt, args| mutable_pair(rt, args).map(|pair| rt.heap.pair(pair)[0])).that(Effect::Reads),
    direct("mcdr", "mpair", "the second part", |rt, args| mutable_pair(rt, args).map(|pair| rt.heap.pair(pair)[1])).that(Effect::Reads),
    direct("mpair?", "x", "whether it is a mutable pair", |_, args| Ok(matches!(args[0], Value::MutablePair(_)).into())),
    mutator("set-mcar!", "mpair x", "changes the first part", |rt, args| mutable_pair(rt, args).map(|pair| set_part(rt, pair, 0, args[1]))).storing(StoredOperands::Part(0)),
    mutator("set-mcdr!", "mpair x", "changes the second part", |rt, args| mutable_pair(rt, args).map(|pair| set_part(rt, pair, 1, args[1]))).storing(StoredOperands::Part(1)),
    direct("vector", "x ...", "a new vector", |rt, args| new_vector(rt, args.len(), || args.to_vec())).storing(StoredOperands::Parts),
    direct("make-vector", "k [fill]", "a new vector of `k` items, 0 by default", make_vector).storing(StoredOperands::Fill),
    direct("vector-ref", "vector k", "the item at `k`, from 0", |rt, args| element(rt, args).map(|(vector, k)| rt.heap.vector(vector)[k])).that(Effect::Reads),
    mutator("vector-set!", "vector k x", "changes the item at `k`", vector_set).storing(StoredOperands::Indexed),
    direct("vector-length", "vector", "the number of items", |rt, args| vector(rt, args).map(|vector| Value::Int(rt.heap.vector(vector).len() as i64))),
    direct("vector?", "x", "whether it is a vector", |_, args| Ok(matches!(args[0], Value::Vector(_)).into())),
    direct("vector->list", "vector [start] [end]", "the items as a list", vector_to_list),
    direct("list->vector", "list", "the items as a vector", |rt, args| args.list(rt, args[0]).and_then(|items| new_vector(rt, items.len(), || items))),
    direct("box", "x", "a new box", |rt, args| Ok(Value::Box(rt.heap.new_box(args[0])))).storing(StoredOperands::Parts),
    direct("unbox", "box", "the contents", |rt, args| the_box(rt, args).map(|found| rt.heap.unbox(found))).that(Effect::Reads),
    mutator("set-box!", "box x", "changes the contents", set_box).storing(StoredOperands::Part(0)),
];

fn set_part(runtime: &mut Runtime<'_>, pair: Handle, part: usize, value: Value) -> Value {
    runtime.heap.pair_mut(pair)[part] = value;
    Value::Void
}

fn mutable_pair(runtime: &Runtime<'_>, args: Args<'_>) -> Result<Handle, Fault> {
    if let Value::MutablePair(pair) = args[0] {
        Ok(pair)
    } else {
        Err(args.wrong(runtime, "a mutable pair", args[0]))
    }
}

fn vector(runtime: &Runtime<'_>, args: Args<'_>) -> Result<Handle, Fault> {
    if let Value::Vector(vector) = args[0] {
        Ok(vector)
    } else {
        Err(args.wrong(runtime, "a vector", args[0]))
    }
}

fn the_box(runtime: &Runtime<'_>, args: Args<'_>) -> Result<Handle, Fault> {
    if let Value::Box(found) = args[0] {
        Ok(found)
    } else {
        Err(args.wrong(runtime, "a box", args[0]))
    }
}

fn element(runtime: &Runtime<'_>, args: Args<'_>) -> Result<(Handle, usize), Fault> {
    let vector = vector(runtime, args)?;
    Ok((vector, args.index(runtime, args[1], runtime.heap.vector(vector).len())?))
}

fn new_vector(
    runtime: &mut Runtime<'_>,
    length: usize,
    items: impl FnOnce() -> Vec<Value>,
) -> ValueResult {
    runtime.make_room(length.saturating_mul(size_of::<Value>()))?;
    runtime.spend(4 * length as u64)?;
    Ok(Value::Vector(runtime.heap.new_vector(items())))
}

fn make_vector(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let length = args.count(runtime, args[0])?;
    new_vector(runtime, length, || vec![args.get(1).copied().unwrap_or(Value::Int(0)); length])
}

fn vector_set(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (vector, index) = element(runtime, args)?;
    runtime.heap.vector_mut(vector)[index] = args[2];
    Ok(Value::Void)
}

fn vector_to_list(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let items = runtime.heap.vector(vector(runtime, args)?);
    let items = &items[args.bounds(runtime, 1, items.len())?];
    runtime.make_room(2 * size_of_val(items))?;
    let items = items.to_vec();
    new_list(runtime, &items, Value::Null)
}

fn set_box(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let found = the_box(runtime, args)?;
    runtime.heap.set_box(found, args[1]);
    Ok(Value::Void)
}
