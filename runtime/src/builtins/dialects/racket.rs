//! Where Racket's built-ins are stricter than R7RS's, or mean something else.

use std::f64::consts::PI;

use evaldiff_syntax::Tag;

use crate::builtin_interface::{
    Call, ReplyResult, ValueResult, calling, constant, direct, is_list,
};
use crate::builtins::library::checks::expect;
use crate::builtins::library::output::error_message;
use crate::builtins::library::procedures::partial;
use crate::builtins::library::searching::remove_item;
use crate::{Builtin, Problem, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    constant("pi", "the float nearest to it", Value::Float(PI.to_bits())),
    constant("empty-stream", "a stream that is no list", Value::Tag(Tag::STREAM)),
    calling("map for-each andmap ormap append-map filter-map count", "f list list ...", "the lists must have one length", |call| in_step(call, 1, "length")),
    calling("foldl foldr", "f sum list list ...", "the lists must have one length", |call| in_step(call, 2, "length")),
    calling("filter filter-not partition argmin argmax findf memf assf", "f list", "`f` must take one argument, even if the list is empty", |call| taking(call, 0, 1)),
    calling("build-list build-vector build-string", "k f", "likewise", |call| taking(call, 1, 1)),
    calling("vector-map", "f vector vector ...", "the vectors must have one length", |call| in_step(call, 1, "vector-length")),
    calling("sort", "list less?", "`less?` comes last", |call| taking(call, 1, 2)),
    calling("remove", "x list", "the list without the first item that is `equal?` to `x`", remove_item),
    direct("first rest second third fourth fifth sixth seventh eighth", "list", "an error if the list is improper", of_a_list),
    direct("format", "template x ...", "the template comes first", |call| call.string(call[0]).map(drop).and_then(|()| call.as_usual())),
    direct("any/c", "x", "the contract that allows anything", |_| Ok(Value::True)),
    direct("natural-number/c", "x", "`natural?`", |call| call.like("natural?", call.args)),
    direct("listof", "f", "`list-of`", |call| call.like("list-of", call.args)),
    direct("and/c", "f ...", "a predicate for what all of them accept", |call| combined(call, "all-of")),
    direct("or/c", "f ...", "a predicate for what any of them accepts", |call| combined(call, "any-of")),
    direct("error", "message x ...", "after a symbol comes a template for `format`", |call| Err(Problem::raised(error_message(call)?))),
    direct("random", "[least] [bound]", "from `least`, or 0, up to `bound` and without it", random).reads(),
    direct("check-expect", "actual expected", "an error if it comes to compare a float or a procedure", expect),
    direct("write-string", "string", "gives the number of characters", |call| call.as_usual().and_then(|_| call.like("string-length", call.args))).prints(),
];

/// The usual built-in, once the operand at `position` is seen to take `count` arguments.
pub fn taking(call: &mut Call, position: usize, count: usize) -> ReplyResult {
    call.procedure_of(call[position], count)?;
    call.reply_as_usual()
}

/// Checks that the operands from `first` on have one length, by the built-in that is named `length`.
pub fn in_step(call: &mut Call, first: usize, length: &str) -> ReplyResult {
    for &other in &call.args[first + 1..] {
        let is_same = call.like(length, &[other])? == call.like(length, &[call[first]])?;
        call.require(is_same, "operands of one length", other)?;
    }
    taking(call, 0, call.args.len() - 1)
}

fn of_a_list(call: &mut Call) -> ValueResult {
    let has_items = call[0] != Value::Null && is_list(call.runtime, call[0])?;
    call.require(has_items, "a list that is not empty", call[0])?;
    call.as_usual()
}

fn combined(call: &mut Call, by: &str) -> ValueResult {
    let contracts = call.list_of(call.args)?;
    Ok(partial(call, by, contracts))
}

fn random(call: &mut Call) -> ValueResult {
    let [least, bound] = *call.args else { return call.as_usual() };
    let width = call.like("-", &[bound, least])?;
    let offset = call.like("random", &[width])?;
    call.like("+", &[least, offset])
}
