//! Promises, and Racket's streams.
//!
//! A stream is a list, one of SICP's, or a block. A block holds a promise of the first item and one of the rest,
//! or only a promise of a stream, since `stream-rest` forces nothing.

use evaldiff_syntax::Tag;

use crate::builtin_interface::{Call, ReplyResult, calling, constant, direct, is_list, new_list};
use crate::builtins::procedures::needs_itself;
use crate::{Builtin, Fault, Reply, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("make-promise", "x", "a promise that is already forced, unless `x` is one", |call| Ok(if let Value::Promise(_) = call[0] { call[0] } else { call.runtime.heap.new_forced_promise(call[0]) })),
    direct("promise?", "x", "whether it is a promise", |call| Ok(matches!(call[0], Value::Promise(_)).into())),
    constant("empty-stream stream-nil", "the empty list", Value::Null),
    direct("stream?", "x", "whether it is a stream, as a list is too", |call| Ok((is_block(call, call[0]) || call.like("stream-pair?", call.args)?.is_true() || call.like("list?", call.args)?.is_true()).into())),
    calling("stream-empty?", "stream", "whether it has no item", |call| open(call, &[], |call, stream| Ok(Reply::Done(call.runtime.heap.contents(stream).is_empty().into())))),
    calling("stream-first", "stream", "the first item", |call| open(call, &[], first)),
    calling("stream-rest", "stream", "the rest", |call| open(call, &[], rest)),
    calling("stream-ref", "stream k", "the item at `k`, from 0", |call| call.count(call[1]).and_then(|_| open(call, &call.args[1..], item))),
    calling("stream->list", "stream", "all the items", |call| open(call, &[Value::Null], gather)),
    calling("open-stream", "stream", "", opened),
];

/// What to do with an opened stream, given the values that were held for it.
type WithStream = fn(&mut Call, Value) -> ReplyResult;

fn is_block(call: &Call, stream: Value) -> bool {
    call.runtime.heap.tag(stream) == Some(Tag::STREAM)
}

/// The stream, forced until it is known to be empty or to have two parts.
fn opened(call: &mut Call) -> ReplyResult {
    let stream = call[0];
    let promise = match (stream, call.runtime.heap.contents(stream)) {
        (_, &[promise]) if is_block(call, stream) => promise,
        (Value::Promise(_), _) => stream,
        _ => return Ok(Reply::Done(stream)),
    };
    Ok(call.pause(&[call.usual("force"), promise], &[promise], |call, stream| {
        if is_block(call, stream) && call.runtime.heap.contents(stream) == call.args {
            return Err(needs_itself(call));
        }
        opened(&mut call.with(&[stream]))
    }))
}

fn open(call: &mut Call, held: &[Value], then: WithStream) -> ReplyResult {
    let stream = call[0];
    check_pair(call, stream)?;
    match stream {
        Value::Null | Value::Pair(_) => then(&mut call.with(held), stream),
        _ if is_block(call, stream) => Ok(open_later(call, stream, held, then)),
        _ => Err(call.wrong("a stream", stream)),
    }
}

/// A pair is a stream if it is one of SICP's, or begins a proper list.
fn check_pair(call: &mut Call, stream: Value) -> Result<(), Fault> {
    let Value::Pair(pair) = stream else { return Ok(()) };
    let is_delayed = matches!(call.runtime.heap.pair(pair)[1], Value::Promise(_));
    let is_stream = is_delayed || is_list(call.runtime, stream)?;
    call.require(is_stream, "a stream", stream)
}

fn open_later(call: &Call, stream: Value, held: &[Value], then: WithStream) -> Reply {
    call.pause(&[call.usual("open-stream"), stream], held, then)
}

/// The call that gives an opened stream's first item, and the rest, not yet forced.
fn parts(call: &mut Call, stream: Value) -> Result<([Value; 2], Value), Fault> {
    check_pair(call, stream)?;
    match (stream, call.runtime.heap.contents(stream)) {
        (Value::Pair(_), &[first, rest]) => Ok(([call.usual("identity"), first], rest)),
        (_, &[first, rest]) if is_block(call, stream) => Ok(([call.usual("force"), first], rest)),
        _ => Err(call.wrong("a stream that is not empty", stream)),
    }
}

fn first(call: &mut Call, stream: Value) -> ReplyResult {
    Ok(Reply::tail_call(parts(call, stream)?.0))
}

fn rest(call: &mut Call, stream: Value) -> ReplyResult {
    let (_, rest) = parts(call, stream)?;
    match stream {
        Value::Pair(_) => call.reply_like("force", &[rest]),
        _ => Ok(Reply::Done(call.runtime.heap.new_block(Tag::STREAM, &[rest]))),
    }
}

fn item(call: &mut Call, stream: Value) -> ReplyResult {
    match call[0] {
        Value::Int(left @ 1..) => {
            let (_, rest) = parts(call, stream)?;
            Ok(open_later(call, rest, &[Value::Int(left - 1)], item))
        }
        _ => first(call, stream),
    }
}

/// It holds the items so far, in reverse.
fn gather(call: &mut Call, stream: Value) -> ReplyResult {
    if stream == Value::Null || stream == Value::Tag(Tag::STREAM) {
        return call.reply_like("reverse", call.args);
    }
    let (first, rest) = parts(call, stream)?;
    Ok(call.pause(&first, &[call[0], rest], |call, item| {
        let items = new_list(call.runtime, &[item], call[0])?;
        Ok(open_later(call, call[1], &[items], gather))
    }))
}
