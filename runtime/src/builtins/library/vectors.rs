//! The library's vectors, and the student languages' `posn`.

use evaldiff_syntax::Tag;
use evaldiff_syntax::descriptor::OperationKind::{Get, Set, Test};

use crate::builtin_interface::structures::perform;
use crate::builtin_interface::{
    Call, ReplyResult, StoredOperands, ValueResult, calling, direct, mutator,
};
use crate::builtins::mapping::{FinishFn, StopCondition};
use crate::{Builtin, Fault, Handle, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("vector-copy", "vector [start] [end]", "a copy, from `start` up to `end` and without it", |call| part(call, 0).and_then(|items| call.like("vector", &items))),
    direct("vector-append", "vector ...", "the vectors joined", |call| columns(call, call.args).and_then(|all| call.like("vector", &all.concat()))),
    mutator("vector-fill!", "vector x [start] [end]", "changes each item", fill).storing(StoredOperands::Fill),
    mutator("vector-copy!", "vector at from [start] [end]", "copies items of `from` into it", copy_into),
    calling("vector-map", "f vector vector ...", "a vector of the results of `f`", |call| over(call, |call, mapped| call.like("vector", &mapped.results))),
    calling("vector-for-each", "f vector vector ...", "calls `f` on the items", |call| over(call, |_, _| Ok(Value::Void))),
    direct("make-posn", "x y", "a new position", |call| Ok(call.runtime.heap.new_block(Tag::posn(), call.args))),
    direct("posn?", "x", "whether it is a position", |call| perform(call, Tag::posn(), &Test)),
    direct("posn-x", "posn", "that coordinate", |call| perform(call, Tag::posn(), &Get(0))).reads(),
    direct("posn-y", "posn", "that coordinate", |call| perform(call, Tag::posn(), &Get(1))).reads(),
    mutator("set-posn-x!", "posn x", "changes that coordinate", |call| perform(call, Tag::posn(), &Set(0))),
    mutator("set-posn-y!", "posn x", "changes that coordinate", |call| perform(call, Tag::posn(), &Set(1))),
];

/// The vector, once the work of going through it is paid.
fn vector(call: &mut Call, value: Value) -> Result<Handle, Fault> {
    let vector = call.vector(value)?;
    call.spend(2 * call.runtime.heap.vector(vector).len() as u64)?;
    Ok(vector)
}

fn columns(call: &mut Call, vectors: &[Value]) -> Result<Vec<Vec<Value>>, Fault> {
    let sizes = vectors.iter().map(|&it| 2 * size_of_val(call.runtime.heap.contents(it)));
    call.make_room(sizes.fold(0, usize::saturating_add))?;
    let items = |&it: &Value| vector(call, it).map(|it| call.runtime.heap.vector(it).to_vec());
    vectors.iter().map(items).collect()
}

/// The items of the vector at `call[at]`, within the bounds that follow it.
fn part(call: &mut Call, at: usize) -> Result<Vec<Value>, Fault> {
    let vector = vector(call, call[at])?;
    let all = call.runtime.heap.vector(vector);
    Ok(all[call.bounds(at + 1, all.len())?].to_vec())
}

fn fill(call: &mut Call) -> ValueResult {
    let vector = vector(call, call[0])?;
    let bounds = call.bounds(2, call.runtime.heap.vector(vector).len())?;
    call.runtime.heap.vector_mut(vector)[bounds].fill(call.args[1]);
    Ok(Value::Void)
}

fn copy_into(call: &mut Call) -> ValueResult {
    let (vector, new) = (vector(call, call[0])?, part(call, 2)?);
    let length = call.runtime.heap.vector(vector).len();
    let at = call.index_below(call[1], (length + 1).saturating_sub(new.len()))?;
    call.runtime.heap.vector_mut(vector)[at..at + new.len()].copy_from_slice(&new);
    Ok(Value::Void)
}

fn over(call: &mut Call, finish: FinishFn) -> ReplyResult {
    let columns = columns(call, &call.args[1..])?;
    call.map_rows(call[0], columns, StopCondition::End, finish)
}
