//! The built-ins for continuations and for handling exceptions. What they ask of a machine is in [`crate::control`].

use std::rc::Rc;

use evaldiff_prose::prose;
use evaldiff_syntax::Tag;

use crate::builtin_interface::{Call, OnException, ReplyResult, ValueResult, calling, direct};
use crate::control::{Raising, Transfer};
use crate::exceptions::ErrorKind;
use crate::{Builtin, Failure, Problem, Reply, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    calling("call/cc call-with-current-continuation", "f", "calls `f` on the current continuation", |call| capture(call, false)),
    calling("dynamic-wind", "before thunk after", "calls `thunk`, with `before` at each way in and `after` at each way out", wind),
    calling("guard", "clauses thunk", "", |call| Ok(watch(call, call[1], OnException::Guard))),
    direct("unhandled", "", "", |_| Ok(Value::Tag(Tag::UNHANDLED))),
    calling("with-handlers", "x ... thunk", "", |call| Ok(watch(call, call[call.args.len() - 1], OnException::Handle(try_predicates)))),
    calling("call-with-escape", "f", "", |call| capture(call, true)),
];

#[rustfmt::skip]
pub static LIBRARY: &[Builtin] = &[
    calling("call/ec call-with-escape-continuation", "f", "like `call/cc`, with a continuation that can only escape", |call| Ok(wait_for(call, &[call.usual("call-with-escape"), call[0]]))),
    calling("with-exception-handler", "handler thunk", "calls `thunk`, and `handler` wherever that raises something", |call| call.procedure(call[0]).map(|_| watch(call, call[1], OnException::CallInPlace))),
    calling("raise-continuable", "x", "raises it, and gives what the handler returns", |call| Ok(Transfer::RaiseContinuable(call[0]).into())),
    direct("error-object? error?", "x", "whether it is an error, from `error` or from a built-in", |call| Ok(call.runtime.is_an_error(call[0]).into())),
    direct("error-object-message", "error", "the first operand of `error`; `unsupported` for a built-in's error", |call| part_of_error(call, 1)),
    direct("error-object-irritants", "error", "the list of its other operands, likewise", |call| part_of_error(call, 2)),
    direct("condition/report-string", "error", "all of them as one string, likewise", |call| part_of_error(call, 0)),
    direct("file-error? read-error?", "x", "`#f`, since there are no ports", |_| Ok(Value::False)),
];

fn capture(call: &mut Call, only_escapes: bool) -> ReplyResult {
    let operator = if only_escapes { call.usual("call/ec") } else { Value::Builtin(call.builtin) };
    Ok(Transfer::Capture { operator, receiver: call.procedure(call[0])?, only_escapes }.into())
}

/// Makes a call that is no tail call, and gives its result.
fn wait_for(call: &Call, parts: &[Value]) -> Reply {
    call.pause(parts, call.args, |_, result| Ok(Reply::Done(result)))
}

/// Calls `thunk`, and is ready for its exceptions.
fn watch(call: &mut Call, thunk: Value, response: OnException) -> Reply {
    call.runtime.checks.expect_errors = true;
    wait_for(call, &[thunk]).on_exception(response)
}

fn wind(call: &mut Call) -> ReplyResult {
    [call[0], call[2]].into_iter().try_for_each(|it| call.procedure(it).map(drop))?;
    call.runtime.checks.expect_errors = true;
    Ok(call.pause(&[call[0]], call.args, |call, _| {
        let inside = call.pause(&[call[1]], &[call[0], call[2]], |call, result| {
            Ok(call.pause(&[call[1]], &[result], |call, _| Ok(Reply::Done(call[0]))))
        });
        Ok(inside.on_exception(OnException::Wind))
    }))
}

/// The arguments are predicates and handlers in turn, and then the body.
fn try_predicates(call: &mut Call, exception: Value, failure: &Rc<Failure>) -> ReplyResult {
    let [predicate, handler, others @ ..] = call.args else {
        return Ok(Transfer::Raise { exception, raising: Raising::of(Rc::clone(failure)) }.into());
    };
    let failure = Rc::clone(failure);
    Ok(call.pause(
        &[*predicate, exception],
        &[&[*handler, exception], others].concat(),
        move |call, fits| match fits.is_true() {
            true => Ok(Reply::tail_call(&call.args[..2])),
            false => {
                let (exception, others) = (call[1], &call.args[2..]);
                try_predicates(&mut call.with(others), exception, &failure)
            }
        },
    ))
}

fn part_of_error(call: &mut Call, position: usize) -> ValueResult {
    call.require(call.runtime.is_an_error(call[0]), "an error", call[0])?;
    if call.runtime.heap.tag(call[0]) == Some(ErrorKind::WithIrritants.tag()) {
        return Ok(call.runtime.heap.contents(call[0])[position]);
    }
    let why = prose!(
        "`{}` asks for the wording of a built-in's error, which each Scheme has its own of",
        call.name()
    );
    Err(Problem::Lacking(why).into())
}
