//! Multiple values, and the built-ins that make procedures.
//!
//! Such a procedure is a built-in with its first arguments, as ML's curried ones are.

use evaldiff_syntax::Tag;
use itertools::Itertools;

use crate::builtin_interface::{Call, ListWalk, ReplyResult, ValueResult, calling, direct};
use crate::{Builtin, Reply, Runtime, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("values", "x ...", "all its arguments, for a form that takes several values", |call| Ok(values(call, call.args))),
    calling("call-with-values", "producer consumer", "calls `consumer` on the values of `producer`", |call| Ok(call.pause(&call.args[..1], &call.args[1..], |call, result| Ok(call_on(call.runtime, call[0], result))))),
    direct("compose", "f ...", "a procedure that calls the last, and each of the others on the results", compose),
    direct("compose1", "f ...", "likewise, where all but the last take one argument", |call| call.args.iter().rev().skip(1).try_for_each(|&it| call.procedure_of(it, 1).map(drop)).and_then(|()| compose(call))),
    direct("negate", "f", "a procedure that says the opposite", |call| compose(&mut call.with(&[call.usual("not"), call[0]]))),
    direct("const", "x", "a procedure that always gives `x`", |call| Ok(partial(call, "constant", call[0]))),
    direct("list-of list-of?", "f", "a predicate for the lists whose items all satisfy `f`", |call| call.procedure(call[0]).map(|test| partial(call, "each-of", test))),
    direct("maybe", "f", "a predicate for `#f` and what satisfies `f`", |call| call.procedure(call[0]).map(|test| partial(call, "false-or", test))),
    direct("always?", "x", "`#t`", |_| Ok(Value::True)),
    calling("composed", "procedures x ...", "", |call| Ok(composed(call, call[0], &call.args[1..]))),
    direct("constant", "x x ...", "", |call| Ok(call[0])),
    calling("all-of any-of", "contracts x", "", satisfies),
    calling("each-of", "f x", "", is_list_of),
    calling("false-or", "f x", "", |call| Ok(if call[1].is_true() { Reply::tail_call(call.args) } else { Reply::Done(Value::True) })),
];

pub fn values(call: &mut Call, values: &[Value]) -> Value {
    if let [only] = *values { only } else { call.runtime.heap.new_block(Tag::TUPLE, values) }
}

/// What an expression gave, be that one value or several.
pub fn spread(runtime: &Runtime<'_>, result: Value) -> Vec<Value> {
    let is_several = runtime.heap.tag(result) == Some(Tag::TUPLE);
    if is_several { runtime.heap.contents(result).to_vec() } else { vec![result] }
}

fn call_on(runtime: &Runtime<'_>, procedure: Value, result: Value) -> Reply {
    Reply::tail_call([vec![procedure], spread(runtime, result)].concat())
}

pub fn partial(call: &mut Call, name: &str, first: Value) -> Value {
    call.runtime.heap.new_partial(call.runtime.builtins.usual(name), &[first])
}

fn compose(call: &mut Call) -> ValueResult {
    let in_order: Vec<_> = call.args.iter().rev().map(|&it| call.procedure(it)).try_collect()?;
    let procedures = call.list_of(&in_order)?;
    Ok(partial(call, "composed", procedures))
}

fn composed(call: &mut Call, procedures: Value, given: &[Value]) -> Reply {
    match *call.runtime.heap.contents(procedures) {
        [last, Value::Null] => Reply::tail_call([&[last], given].concat()),
        [first, later] => call.pause(&[&[first], given].concat(), &[later], |call, result| {
            Ok(composed(call, call[0], &spread(call.runtime, result)))
        }),
        _ => Reply::Done(values(call, given)),
    }
}

fn is_list_of(call: &mut Call) -> ReplyResult {
    let is_list = ListWalk::to_end(call.runtime, call[1])?.ended_properly();
    if is_list { call.reply_like("andmap", call.args) } else { Ok(Reply::Done(Value::False)) }
}

/// Tries the contracts in turn, until one settles it. One that is no procedure allows only its own value.
fn satisfies(call: &mut Call) -> ReplyResult {
    let &[first, later] = call.runtime.heap.contents(call[0]) else {
        return Ok(Reply::Done((call.name() == "all-of").into()));
    };
    let test = match call.runtime.heap.is_procedure(first) {
        true => vec![first, call[1]],
        false => vec![call.usual("equal?"), first, call[1]],
    };
    Ok(call.pause(&test, &[later, call[1]], |call, answer| {
        match answer.is_true() == (call.name() == "all-of") {
            true => satisfies(call),
            false => Ok(Reply::Done(answer)),
        }
    }))
}
