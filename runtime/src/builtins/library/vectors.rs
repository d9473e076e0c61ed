//! The library's vectors, and the student languages' `posn`.

use evaldiff_syntax::Tag;
use evaldiff_syntax::descriptor::OperationKind;

use crate::builtin_interface::structures::perform;
use crate::builtin_interface::{
    Args, ReplyResult, StoredOperands, ValueResult, calling, direct, mutator,
};
use crate::builtins::sweep::{FinishFn, StopCondition};
use crate::{Builtin, Effect, Fault, Handle, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("vector-copy", "vector [start] [end]", "a copy, from `start` up to `end` and without it", |rt, args| part(rt, args, 0).and_then(|items| args.like(rt, "vector", &items))),
    direct("vector-append", "vector ...", "the vectors joined", |rt, args| columns(rt, args, &args).and_then(|all| args.like(rt, "vector", &all.concat()))),
    mutator("vector-fill!", "vector x [start] [end]", "changes each item", fill).storing(StoredOperands::Fill),
    mutator("vector-copy!", "vector at from [start] [end]", "copies items of `from` into it", copy_into),
    calling("vector-map", "f vector vector ...", "a vector of the results of `f`", |rt, args| over(rt, args, |rt, args, swept| args.like(rt, "vector", &swept.results))),
    calling("vector-for-each", "f vector vector ...", "calls `f` on the items", |rt, args| over(rt, args, |_, _, _| Ok(Value::Void))),
    direct("make-posn", "x y", "a new position", |rt, args| Ok(rt.heap.new_block(Tag::posn(), &args))),
    direct("posn?", "x", "whether it is a position", |rt, args| perform(rt, args, Tag::posn(), &OperationKind::Test)),
    direct("posn-x", "posn", "that coordinate", |rt, args| perform(rt, args, Tag::posn(), &OperationKind::Get(0))).that(Effect::Reads),
    direct("posn-y", "posn", "that coordinate", |rt, args| perform(rt, args, Tag::posn(), &OperationKind::Get(1))).that(Effect::Reads),
    mutator("set-posn-x!", "posn x", "changes that coordinate", |rt, args| perform(rt, args, Tag::posn(), &OperationKind::Set(0))),
    mutator("set-posn-y!", "posn x", "changes that coordinate", |rt, args| perform(rt, args, Tag::posn(), &OperationKind::Set(1))),
];

/// The vector, once the work of going through it is paid.
fn vector(runtime: &mut Runtime<'_>, args: Args<'_>, value: Value) -> Result<Handle, Fault> {
    let Value::Vector(vector) = value else { return Err(args.wrong(runtime, "a vector", value)) };
    runtime.spend(2 * runtime.heap.vector(vector).len() as u64)?;
    Ok(vector)
}

fn columns(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    vectors: &[Value],
) -> Result<Vec<Vec<Value>>, Fault> {
    let sizes = vectors.iter().map(|&it| 2 * size_of_val(runtime.heap.contents(it)));
    runtime.make_room(sizes.fold(0, usize::saturating_add))?;
    vectors
        .iter()
        .map(|&it| vector(runtime, args, it).map(|it| runtime.heap.vector(it).to_vec()))
        .collect()
}

/// The items of the vector at `args[at]`, within the bounds that follow it.
fn part(runtime: &mut Runtime<'_>, args: Args<'_>, at: usize) -> Result<Vec<Value>, Fault> {
    let vector = vector(runtime, args, args[at])?;
    let all = runtime.heap.vector(vector);
    Ok(all[args.bounds(runtime, at + 1, all.len())?].to_vec())
}

fn fill(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let vector = vector(runtime, args, args[0])?;
    let bounds = args.bounds(runtime, 2, runtime.heap.vector(vector).len())?;
    runtime.heap.vector_mut(vector)[bounds].fill(args[1]);
    Ok(Value::Void)
}

fn copy_into(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (vector, new) = (vector(runtime, args, args[0])?, part(runtime, args, 2)?);
    let at = args.index(
        runtime,
        args[1],
        (runtime.heap.vector(vector).len() + 1).saturating_sub(new.len()),
    )?;
    runtime.heap.vector_mut(vector)[at..at + new.len()].copy_from_slice(&new);
    Ok(Value::Void)
}

fn over(runtime: &mut Runtime<'_>, args: Args<'_>, finish: FinishFn) -> ReplyResult {
    let columns = columns(runtime, args, &args[1..])?;
    args.sweep(runtime, args[0], columns, StopCondition::End, finish)
}
