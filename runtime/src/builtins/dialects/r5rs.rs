//! Racket's R5RS, whose procedures on lists look at a list only as they go along it.

use crate::builtin_interface::{Call, ReplyResult, ValueResult, calling, direct, new_list};
use crate::{Builtin, ITEM_WORK, Reply, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    calling("map for-each", "f list list ...", "they go to the end of the first list, and look no further", |call| next(call, call[0], Value::Null, &call.args[1..])),
    calling("member assoc", "x list", "there is no `same?`", |call| call.reply_as_usual()),
    direct("list-tail list-ref", "list k", "`k` may be a float that is whole", with_exact_position),
    calling("force", "promise", "an error for anything else", |call| if let Value::Promise(_) = call[0] { call.reply_as_usual() } else { Err(call.wrong("a promise", call[0])) }),
];

fn with_exact_position(call: &mut Call) -> ValueResult {
    let position = call.like("inexact->exact", &call.args[1..])?;
    call.with(&[call[0], position]).as_usual()
}

/// Calls the procedure on the first items of the lists. `results` are in reverse.
fn next(call: &mut Call, procedure: Value, results: Value, lists: &[Value]) -> ReplyResult {
    call.spend(lists.len() as u64 * ITEM_WORK)?;
    if lists[0] == Value::Null {
        let is_map = call.name() == "map";
        let result = if is_map { call.like("reverse", &[results])? } else { Value::Void };
        return Ok(Reply::Done(result));
    }
    let (mut parts, mut held) = (vec![procedure], vec![procedure, results]);
    for &list in lists {
        let [first, rest] = call.car_and_cdr(list)?;
        parts.push(first);
        held.push(rest);
    }
    Ok(call.pause(&parts, &held, |call, result| {
        let results = match call.name() {
            "map" => new_list(call.runtime, &[call.single(result)?], call[1])?,
            _ => Value::Null,
        };
        next(call, call[0], results, &call.args[2..])
    }))
}
