//! Multiple values, and the built-ins that make procedures.
//!
//! Such a procedure is a built-in with its first arguments, as ML's curried ones are.

use evaldiff_syntax::Tag;

use crate::builtin_interface::{
    Args, ListWalk, ReplyResult, ValueResult, calling, direct, list_of,
};
use crate::{Builtin, Reply, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("values", "x ...", "all its arguments, for a form that takes several values", |rt, args| Ok(values(rt, &args))),
    calling("call-with-values", "producer consumer", "calls `consumer` on the values of `producer`", |_, args| Ok(args.call_then(&args[..1], &args[1..], |rt, held, result| Ok(call_on(rt, held[0], result))))),
    direct("compose", "f ...", "a procedure that calls the last, and each of the others on the results", compose),
    direct("compose1", "f ...", "likewise, where all but the last take one argument", |rt, args| args.iter().rev().skip(1).try_for_each(|&it| args.procedure_of(rt, it, 1).map(drop)).and_then(|()| compose(rt, args))),
    direct("negate", "f", "a procedure that says the opposite", |rt, args| { let not = Value::Builtin(rt.builtins.usual("not")); compose(rt, Args { values: &[not, args[0]], ..args }) }),
    direct("const", "x", "a procedure that always gives `x`", |rt, args| Ok(partial(rt, "#%constant", args[0]))),
    direct("list-of list-of?", "f", "a predicate for the lists whose items all satisfy `f`", |rt, args| args.procedure(rt, args[0]).map(|test| partial(rt, "#%list-of", test))),
    direct("maybe", "f", "a predicate for `#f` and what satisfies `f`", |rt, args| args.procedure(rt, args[0]).map(|test| partial(rt, "#%maybe", test))),
    direct("always?", "x", "`#t`", |_, _| Ok(Value::True)),
    calling("#%composed", "procedures x ...", "", |rt, args| Ok(composed(rt, args, args[0], &args[1..]))),
    direct("#%constant", "x x ...", "", |_, args| Ok(args[0])),
    calling("#%all-of #%any-of", "contracts x", "", satisfies),
    calling("#%list-of", "f x", "", is_list_of),
    calling("#%maybe", "f x", "", |_, args| Ok(if args[1].is_true() { Reply::tail_call(args.to_vec()) } else { Reply::Done(Value::True) })),
];

pub(super) fn values(runtime: &mut Runtime<'_>, values: &[Value]) -> Value {
    if let [only] = *values { only } else { runtime.heap.new_block(Tag::TUPLE, values) }
}

/// What an expression gave, be that one value or several.
pub(in crate::builtins) fn spread(runtime: &Runtime<'_>, result: Value) -> Vec<Value> {
    if runtime.heap.tag(result) == Some(Tag::TUPLE) {
        runtime.heap.contents(result).to_vec()
    } else {
        vec![result]
    }
}

fn call_on(runtime: &Runtime<'_>, procedure: Value, result: Value) -> Reply {
    Reply::tail_call([vec![procedure], spread(runtime, result)].concat())
}

pub(in crate::builtins) fn partial(
    runtime: &mut Runtime<'_>,
    name: &'static str,
    first: Value,
) -> Value {
    runtime.heap.new_partial(runtime.builtins.usual(name), &[first])
}

fn compose(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let in_order =
        args.iter().rev().map(|&it| args.procedure(runtime, it)).collect::<Result<Vec<_>, _>>()?;
    let procedures = list_of(runtime, &in_order)?;
    Ok(partial(runtime, "#%composed", procedures))
}

fn composed(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    procedures: Value,
    given: &[Value],
) -> Reply {
    match *runtime.heap.contents(procedures) {
        [last, Value::Null] => Reply::tail_call([&[last], given].concat()),
        [first, later] => {
            args.call_then(&[&[first], given].concat(), &[later], |runtime, held, result| {
                Ok(composed(runtime, held, held[0], &spread(runtime, result)))
            })
        }
        _ => Reply::Done(values(runtime, given)),
    }
}

fn is_list_of(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    match ListWalk::new(args[1]).items(runtime)? {
        Some(_) => args.call_like(runtime, "andmap", &args),
        None => Ok(Reply::Done(Value::False)),
    }
}

/// Tries the contracts in turn, until one settles it. One that is no procedure allows only its own value.
fn satisfies(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let &[first, later] = runtime.heap.contents(args[0]) else {
        return Ok(Reply::Done((args.builtin.name() == "#%all-of").into()));
    };
    let test = match runtime.heap.is_procedure(first) {
        true => vec![first, args[1]],
        false => vec![Value::Builtin(runtime.builtins.usual("equal?")), first, args[1]],
    };
    Ok(args.call_then(&test, &[later, args[1]], |runtime, held, answer| {
        match answer.is_true() == (held.builtin.name() == "#%all-of") {
            true => satisfies(runtime, held),
            false => Ok(Reply::Done(answer)),
        }
    }))
}
