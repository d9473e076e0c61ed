//! SMoL's names for vectors, and its pairs, which are vectors of two items.

use crate::builtin_interface::StoredOperands::{Indexed, Part, Parts};
use crate::builtin_interface::{Call, ValueResult, direct, mutator};
use crate::{Builtin, Runtime, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("mvec ivec", "x ...", "`vector`", |call| call.like("vector", call.args)).storing(Parts),
    direct("vec-len", "vector", "`vector-length`", |call| call.like("vector-length", call.args)),
    direct("vec-ref", "vector k", "`vector-ref`", |call| call.like("vector-ref", call.args)).reads(),
    mutator("vec-set!", "vector k x", "`vector-set!`", |call| call.like("vector-set!", call.args)).storing(Indexed),
    direct("mpair pair", "x y", "a vector of the two", |call| call.like("vector", call.args)).storing(Parts),
    direct("pair?", "x", "whether it is a vector of two items", |call| Ok(is_pair(call.runtime, call[0]).into())),
    direct("left", "pair", "that item", |call| on_item(call, "vector-ref", 0)).reads(),
    direct("right", "pair", "that item", |call| on_item(call, "vector-ref", 1)).reads(),
    mutator("set-left!", "pair x", "changes that item", |call| on_item(call, "vector-set!", 0)).storing(Part(0)),
    mutator("set-right!", "pair x", "changes that item", |call| on_item(call, "vector-set!", 1)).storing(Part(1)),
    direct("++", "string ...", "`string-append`", |call| call.like("string-append", call.args)),
];

fn is_pair(runtime: &Runtime<'_>, value: Value) -> bool {
    matches!(value, Value::Vector(_)) && runtime.heap.contents(value).len() == 2
}

fn on_item(call: &mut Call, operation: &str, position: i64) -> ValueResult {
    call.require(is_pair(call.runtime, call[0]), "a pair", call[0])?;
    call.like(operation, &[&[call[0], Value::Int(position)], &call.args[1..]].concat())
}
