//! SMoL's names for vectors, and its pairs, which are vectors of two items.

use crate::builtin_interface::{Args, StoredOperands, ValueResult, direct, mutator};
use crate::{Builtin, Effect, Runtime, Value};

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    direct("mvec ivec", "x ...", "`vector`", |rt, args| args.like(rt, "vector", &args)).storing(StoredOperands::Parts),
    direct("vec-len", "vector", "`vector-length`", |rt, args| args.like(rt, "vector-length", &args)),
    direct("vec-ref", "vector k", "`vector-ref`", |rt, args| args.like(rt, "vector-ref", &args)).that(Effect::Reads),
    mutator("vec-set!", "vector k x", "`vector-set!`", |rt, args| args.like(rt, "vector-set!", &args)).storing(StoredOperands::Indexed),
    direct("mpair pair", "x y", "a vector of the two", |rt, args| args.like(rt, "vector", &args)).storing(StoredOperands::Parts),
    direct("pair?", "x", "whether it is a vector of two items", |rt, args| Ok(is_pair(rt, args[0]).into())),
    direct("left", "pair", "that item", |rt, args| at(rt, args, "vector-ref", 0)).that(Effect::Reads),
    direct("right", "pair", "that item", |rt, args| at(rt, args, "vector-ref", 1)).that(Effect::Reads),
    mutator("set-left!", "pair x", "changes that item", |rt, args| at(rt, args, "vector-set!", 0)).storing(StoredOperands::Part(0)),
    mutator("set-right!", "pair x", "changes that item", |rt, args| at(rt, args, "vector-set!", 1)).storing(StoredOperands::Part(1)),
    direct("++", "string ...", "`string-append`", |rt, args| args.like(rt, "string-append", &args)),
];

fn is_pair(runtime: &Runtime<'_>, value: Value) -> bool {
    matches!(value, Value::Vector(_)) && runtime.heap.contents(value).len() == 2
}

fn at(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    operation: &'static str,
    position: i64,
) -> ValueResult {
    if !is_pair(runtime, args[0]) {
        return Err(args.wrong(runtime, "a pair", args[0]));
    }
    args.like(runtime, operation, &[&[args[0], Value::Int(position)], &args[1..]].concat())
}
