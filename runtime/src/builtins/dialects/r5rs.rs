//! Racket's R5RS, whose procedures on lists look at a list only as they go along it.

use crate::builtin_interface::{Args, ReplyResult, ValueResult, calling, direct, new_list, single};
use crate::{Builtin, ITEM_WORK, Reply, Runtime, Value};

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    calling("map for-each", "f list list ...", "they go to the end of the first list, and look no further", |rt, args| next(rt, args, args[0], Value::Null, &args[1..])),
    calling("member assoc", "x list", "there is no `same?`", |rt, args| args.call_as_usual(rt)),
    direct("list-tail list-ref", "list k", "`k` may be a float that is whole", with_exact_position),
    calling("force", "promise", "an error for anything else", |rt, args| if let Value::Promise(_) = args[0] { args.call_as_usual(rt) } else { Err(args.wrong(rt, "a promise", args[0])) }),
];

fn with_exact_position(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let position = args.like(runtime, "inexact->exact", &args[1..])?;
    Args { values: &[args[0], position], ..args }.as_usual(runtime)
}

/// Calls the procedure on the first items of the lists. `results` are in reverse.
fn next(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    procedure: Value,
    results: Value,
    lists: &[Value],
) -> ReplyResult {
    runtime.spend(lists.len() as u64 * ITEM_WORK)?;
    if lists[0] == Value::Null {
        let is_map = args.builtin.name() == "map";
        return Ok(Reply::Done(if is_map {
            args.like(runtime, "reverse", &[results])?
        } else {
            Value::Void
        }));
    }
    let (mut call, mut held) = (vec![procedure], vec![procedure, results]);
    for &list in lists {
        let [first, rest] = runtime.heap.pair(args.pair(runtime, list)?);
        call.push(first);
        held.push(rest);
    }
    Ok(args.call_then(&call, &held, |runtime, held, result| {
        let results = match held.builtin.name() {
            "map" => new_list(runtime, &[single(runtime, result)?], held[1])?,
            _ => Value::Null,
        };
        next(runtime, held, held[0], results, &held[2..])
    }))
}
