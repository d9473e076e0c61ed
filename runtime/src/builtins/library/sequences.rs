//! What the loops of `for` go through. The rest of a sequence is a list, a range, or a vector with a position.

use std::sync::LazyLock;

use evaldiff_prose::prose;
use evaldiff_syntax::Tag;
use evaldiff_syntax::descriptor::StructurePrintStyle::Opaque;

use crate::builtin_interface::{Call, ValueResult, direct, is_list};
use crate::{Builtin, Problem, Value};

/// A range without an end has `#f` for it.
static RANGE: LazyLock<Tag> =
    LazyLock::new(|| Tag::built_in("stream", &["next", "end", "step"], Opaque, None));
static POSITION: LazyLock<Tag> =
    LazyLock::new(|| Tag::built_in("sequence", &["vector", "position"], Opaque, None));

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("in-range", "[start] end [step]", "the numbers from `start`, or 0, up to `end` and without it", in_range),
    direct("in-naturals", "[start]", "the integers from `start`, or 0", |call| call.count(call.optional(0, Value::Int(0))).map(|_| range(call, [call.optional(0, Value::Int(0)), Value::False, Value::Int(1)]))),
    direct("in-list", "list", "its items", |call| is_list(call.runtime, call[0]).and_then(|it| call.require(it, "a list", call[0])).map(|()| call[0])),
    direct("in-vector", "vector", "its items", |call| call.vector(call[0]).map(|_| call[0])),
    direct("in-string", "string", "its characters", |call| call.like("string->list", call.args)),
    direct("in-value", "x", "that one value", |call| call.list_of(call.args)),
    direct("in-hash", "table", "each key with its value, oldest first", |call| entries(call, call[0])),
    direct("in-hash-keys", "table", "its keys, oldest first", |call| call.like("hash-keys", call.args)),
    direct("in-hash-values", "table", "its values, oldest first", |call| call.like("hash-values", call.args)),
];

fn range(call: &mut Call, fields: [Value; 3]) -> Value {
    call.runtime.heap.new_block(*RANGE, &fields)
}

fn in_range(call: &mut Call) -> ValueResult {
    call.args.iter().try_for_each(|&it| call.number(it).map(drop))?;
    let bounds = if let [end] = *call.args { [Value::Int(0), end] } else { [call[0], call[1]] };
    Ok(range(call, [bounds[0], bounds[1], call.optional(2, Value::Int(1))]))
}

fn entries(call: &mut Call, table: Value) -> ValueResult {
    call.require(call.runtime.heap.table(table).is_some(), "a hash table", table)?;
    let entries = call.runtime.oldest_first(table)?;
    let pairs: Vec<Value> =
        entries.iter().map(|it| call.runtime.heap.new_block(Tag::TUPLE, it)).collect();
    call.list_of(&pairs)
}

pub fn start(call: &mut Call, sequence: Value) -> ValueResult {
    match (sequence, call.runtime.heap.tag(sequence)) {
        (Value::Int(0..), _) => Ok(range(call, [Value::Int(0), sequence, Value::Int(1)])),
        (Value::Vector(_), _) => {
            Ok(call.runtime.heap.new_block(*POSITION, &[sequence, Value::Int(0)]))
        }
        (Value::String(_), _) => call.like("string->list", &[sequence]),
        (_, Some(tag)) if tag == *RANGE => Ok(sequence),
        (_, Some(tag)) if tag.table().is_some() => entries(call, sequence),
        (Value::MutablePair(_), _) => Err(not_supported()),
        (_, Some(tag)) if tag == Tag::STREAM => Err(not_supported()),
        _ if is_list(call.runtime, sequence)? => Ok(sequence),
        _ => {
            let given = call.runtime.brief(sequence);
            Err(Problem::wrong_type(
                sequence,
                prose!("`for` needs a sequence, but is given `{given}`"),
            ))
        }
    }
}

fn not_supported() -> Box<Problem> {
    Problem::Lacking("evaldiff's `for` does not go through streams or mutable pairs".into()).into()
}

pub fn has_more(call: &mut Call) -> ValueResult {
    match (call[0], call.runtime.heap.contents(call[0])) {
        (Value::Block(_), &[_, Value::False, _]) => Ok(Value::True),
        (Value::Block(_), &[next, end, step]) => {
            let is_falling = call.like("negative?", &[step])?.is_true();
            call.like(if is_falling { ">" } else { "<" }, &[next, end])
        }
        (Value::Block(_), &[Value::Vector(vector), Value::Int(at)]) => {
            Ok((call.runtime.heap.vector(vector).len() > at as usize).into())
        }
        (rest, _) => Ok(matches!(rest, Value::Pair(_)).into()),
    }
}

pub fn item(call: &mut Call) -> ValueResult {
    match (call[0], call.runtime.heap.contents(call[0])) {
        (Value::Block(_), &[vector, position]) => call.like("vector-ref", &[vector, position]),
        (_, &[first, ..]) => Ok(first),
        (other, _) => Err(call.wrong("a sequence", other)),
    }
}

pub fn one_item(call: &mut Call) -> ValueResult {
    item(call).and_then(|item| call.single(item))
}

pub fn next(call: &mut Call) -> ValueResult {
    match (call[0], call.runtime.heap.contents(call[0])) {
        (Value::Block(_), &[next, end, step]) => {
            call.like("+", &[next, step]).map(|next| range(call, [next, end, step]))
        }
        (Value::Block(_), &[vector, Value::Int(at)]) => {
            Ok(call.runtime.heap.new_block(*POSITION, &[vector, Value::Int(at + 1)]))
        }
        (rest, _) => call.car_and_cdr(rest).map(|[_, cdr]| cdr),
    }
}
