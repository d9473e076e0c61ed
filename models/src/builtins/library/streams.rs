//! Promises, and Racket's streams.
//!
//! A stream is a list, one of SICP's, or a block. A block holds a promise of the first item and one of the rest,
//! or only a promise of a stream, since `stream-rest` forces nothing.

use evaldiff_syntax::Tag;

use crate::Fault;
use crate::builtins::arguments::{is_list, new_list};
use crate::builtins::calling::needs_itself;
use crate::builtins::routine::Sequel;
use crate::builtins::shelves::usual;
use crate::builtins::{Args, Builtin, Reply, calling, constant, direct};
use crate::runtime::{Promise, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("make-promise", "x", "a promise that is already forced, unless `x` is one", |rt, args| Ok(forced(rt, args[0]))),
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

fn forced(runtime: &mut Runtime<'_>, value: Value) -> Value {
    if let Value::Promise(_) = value {
        return value;
    }
    let promise = runtime.heap.new_promise(value);
    if let Value::Promise(handle) = promise {
        *runtime.heap.promise_mut(handle) = Promise::Forced(value);
    }
    promise
}

fn builtin(name: &'static str) -> Value {
    Value::Builtin(usual(name))
}

/// The stream, forced until it is known to be empty or to have two parts.
fn opened(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let (stream, is_block) = (args[0], runtime.heap.tag(args[0]) == Some(Tag::STREAM));
    let promise = match (stream, runtime.heap.contents(stream)) {
        (_, &[promise]) if is_block => promise,
        (Value::Promise(_), _) => stream,
        _ => return Ok(Reply::Done(stream)),
    };
    Ok(args.call_then(&[builtin("force"), promise], &[promise], |runtime, held, stream| {
        if runtime.heap.tag(stream) == Some(Tag::STREAM) && runtime.heap.contents(stream) == &*held
        {
            return Err(needs_itself(runtime));
        }
        opened(runtime, Args { values: &[stream], ..held })
    }))
}

fn open(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    held: &[Value],
    sequel: Sequel,
) -> Result<Reply, Fault> {
    check_pair(runtime, args, args[0])?;
    match args[0] {
        Value::Null | Value::Pair(_) => sequel(runtime, Args { values: held, ..args }, args[0]),
        stream if runtime.heap.tag(stream) == Some(Tag::STREAM) => {
            Ok(open_later(args, stream, held, sequel))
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

fn open_later(args: Args<'_>, stream: Value, held: &[Value], sequel: Sequel) -> Reply {
    args.call_then(&[builtin("#%open-stream"), stream], held, sequel)
}

/// The call that gives an opened stream's first item, and the rest, not yet forced.
fn parts(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    stream: Value,
) -> Result<([Value; 2], Value), Fault> {
    check_pair(runtime, args, stream)?;
    match (stream, runtime.heap.contents(stream)) {
        (Value::Pair(_), &[first, rest]) => Ok(([builtin("identity"), first], rest)),
        (_, &[first, rest]) if runtime.heap.tag(stream) == Some(Tag::STREAM) => {
            Ok(([builtin("force"), first], rest))
        }
        _ => Err(args.wrong(runtime, "a stream that is not empty", stream)),
    }
}

fn first(runtime: &mut Runtime<'_>, args: Args<'_>, stream: Value) -> Result<Reply, Fault> {
    Ok(Reply::Call { parts: parts(runtime, args, stream)?.0.to_vec(), then: None })
}

fn rest(runtime: &mut Runtime<'_>, args: Args<'_>, stream: Value) -> Result<Reply, Fault> {
    let (_, rest) = parts(runtime, args, stream)?;
    match stream {
        Value::Pair(_) => args.call_like(runtime, "force", &[rest]),
        _ => Ok(Reply::Done(runtime.heap.new_block(Tag::STREAM, &[rest]))),
    }
}

fn item(runtime: &mut Runtime<'_>, held: Args<'_>, stream: Value) -> Result<Reply, Fault> {
    match held[0] {
        Value::Int(left @ 1..) => {
            Ok(open_later(held, parts(runtime, held, stream)?.1, &[Value::Int(left - 1)], item))
        }
        _ => first(runtime, held, stream),
    }
}

/// It holds the items so far, in reverse.
fn gather(runtime: &mut Runtime<'_>, held: Args<'_>, stream: Value) -> Result<Reply, Fault> {
    if stream == Value::Null || stream == Value::Tag(Tag::STREAM) {
        return held.call_like(runtime, "reverse", &held);
    }
    let (first, rest) = parts(runtime, held, stream)?;
    Ok(held.call_then(&first, &[held[0], rest], |runtime, held, item| {
        Ok(open_later(held, held[1], &[new_list(runtime, &[item], held[0])?], gather))
    }))
}
