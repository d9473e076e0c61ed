//! Promises, and Racket's streams.
//!
//! A stream is a list, one of SICP's, or a block. A block holds a promise of the first item and one of the rest,
//! or only a promise of a stream, since `stream-rest` forces nothing.

use evaldiff_syntax::Tag;

use crate::builtin_interface::{Args, ReplyResult, calling, constant, direct, is_list, new_list};
use crate::builtins::procedures::needs_itself;
use crate::{Builtin, Fault, Reply, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("make-promise", "x", "a promise that is already forced, unless `x` is one", |rt, args| Ok(if let Value::Promise(_) = args[0] { args[0] } else { rt.heap.new_forced_promise(args[0]) })),
    direct("promise?", "x", "whether it is a promise", |_, args| Ok(matches!(args[0], Value::Promise(_)).into())),
    constant("empty-stream stream-nil", "the empty list", Value::Null),
    direct("stream?", "x", "whether it is a stream, as a list is too", |rt, args| Ok((rt.heap.tag(args[0]) == Some(Tag::STREAM) || args.like(rt, "stream-pair?", &args)?.is_true() || args.like(rt, "list?", &args)?.is_true()).into())),
    calling("stream-empty?", "stream", "whether it has no item", |rt, args| open(rt, args, &[], |rt, _, stream| Ok(Reply::Done(rt.heap.contents(stream).is_empty().into())))),
    calling("stream-first", "stream", "the first item", |rt, args| open(rt, args, &[], first)),
    calling("stream-rest", "stream", "the rest", |rt, args| open(rt, args, &[], rest)),
    calling("stream-ref", "stream k", "the item at `k`, from 0", |rt, args| args.count(rt, args[1]).and_then(|_| open(rt, args, &args[1..], item))),
    calling("stream->list", "stream", "all the items", |rt, args| open(rt, args, &[Value::Null], gather)),
    calling("#%open-stream", "stream", "", opened),
];

/// What to do with an opened stream, given the values that were held for it.
type WithStream = fn(&mut Runtime<'_>, Args<'_>, Value) -> ReplyResult;

fn builtin(runtime: &Runtime<'_>, name: &str) -> Value {
    Value::Builtin(runtime.builtins.usual(name))
}

/// The stream, forced until it is known to be empty or to have two parts.
fn opened(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let (stream, is_block) = (args[0], runtime.heap.tag(args[0]) == Some(Tag::STREAM));
    let promise = match (stream, runtime.heap.contents(stream)) {
        (_, &[promise]) if is_block => promise,
        (Value::Promise(_), _) => stream,
        _ => return Ok(Reply::Done(stream)),
    };
    Ok(args.call_then(
        &[builtin(runtime, "force"), promise],
        &[promise],
        |runtime, held, stream| {
            if runtime.heap.tag(stream) == Some(Tag::STREAM)
                && runtime.heap.contents(stream) == &*held
            {
                return Err(needs_itself(runtime));
            }
            opened(runtime, Args { values: &[stream], ..held })
        },
    ))
}

fn open(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    held: &[Value],
    then: WithStream,
) -> ReplyResult {
    check_pair(runtime, args, args[0])?;
    match args[0] {
        Value::Null | Value::Pair(_) => then(runtime, Args { values: held, ..args }, args[0]),
        stream if runtime.heap.tag(stream) == Some(Tag::STREAM) => {
            Ok(open_later(runtime, args, stream, held, then))
        }
        other => Err(args.wrong(runtime, "a stream", other)),
    }
}

/// A pair is a stream if it is one of SICP's, or begins a proper list.
fn check_pair(runtime: &mut Runtime<'_>, args: Args<'_>, stream: Value) -> Result<(), Fault> {
    let Value::Pair(pair) = stream else { return Ok(()) };
    if matches!(runtime.heap.pair(pair)[1], Value::Promise(_)) || is_list(runtime, stream)? {
        return Ok(());
    }
    Err(args.wrong(runtime, "a stream", stream))
}

fn open_later(
    runtime: &Runtime<'_>,
    args: Args<'_>,
    stream: Value,
    held: &[Value],
    then: WithStream,
) -> Reply {
    args.call_then(&[builtin(runtime, "#%open-stream"), stream], held, then)
}

/// The call that gives an opened stream's first item, and the rest, not yet forced.
fn parts(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    stream: Value,
) -> Result<([Value; 2], Value), Fault> {
    check_pair(runtime, args, stream)?;
    match (stream, runtime.heap.contents(stream)) {
        (Value::Pair(_), &[first, rest]) => Ok(([builtin(runtime, "identity"), first], rest)),
        (_, &[first, rest]) if runtime.heap.tag(stream) == Some(Tag::STREAM) => {
            Ok(([builtin(runtime, "force"), first], rest))
        }
        _ => Err(args.wrong(runtime, "a stream that is not empty", stream)),
    }
}

fn first(runtime: &mut Runtime<'_>, args: Args<'_>, stream: Value) -> ReplyResult {
    Ok(Reply::tail_call(parts(runtime, args, stream)?.0.to_vec()))
}

fn rest(runtime: &mut Runtime<'_>, args: Args<'_>, stream: Value) -> ReplyResult {
    let (_, rest) = parts(runtime, args, stream)?;
    match stream {
        Value::Pair(_) => args.call_like(runtime, "force", &[rest]),
        _ => Ok(Reply::Done(runtime.heap.new_block(Tag::STREAM, &[rest]))),
    }
}

fn item(runtime: &mut Runtime<'_>, held: Args<'_>, stream: Value) -> ReplyResult {
    match held[0] {
        Value::Int(left @ 1..) => {
            let (_, rest) = parts(runtime, held, stream)?;
            Ok(open_later(runtime, held, rest, &[Value::Int(left - 1)], item))
        }
        _ => first(runtime, held, stream),
    }
}

/// It holds the items so far, in reverse.
fn gather(runtime: &mut Runtime<'_>, held: Args<'_>, stream: Value) -> ReplyResult {
    if stream == Value::Null || stream == Value::Tag(Tag::STREAM) {
        return held.call_like(runtime, "reverse", &held);
    }
    let (first, rest) = parts(runtime, held, stream)?;
    Ok(held.call_then(&first, &[held[0], rest], |runtime, held, item| {
        let items = new_list(runtime, &[item], held[0])?;
        Ok(open_later(runtime, held, held[1], &[items], gather))
    }))
}
