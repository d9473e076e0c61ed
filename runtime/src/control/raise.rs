//! Taking an exception to its handler. ML's `try`, Racket's `with-handlers` and R7RS's handlers are all found so.

use std::rc::Rc;

use evaldiff_prose::prose;
use evaldiff_syntax::Tag;

use super::jump::{capture, drop_newest, is_a_wind};
use super::{AnyStack, Journey, Raising, Transfer};
use crate::builtin_interface::{Call, OnException, ReplyResult};
use crate::exceptions::{ErrorKind, Raised};
use crate::trace::InternalEvent;
use crate::{Failure, PausedBuiltin, Problem, Reply, Value};

/// Whether a built-in has something to do when an exception comes by.
pub(super) fn takes_part(task: &PausedBuiltin) -> bool {
    task.is_handler() || matches!(task.on_exception, OnException::CallInPlace | OnException::Wind)
}

/// The position of the newest handler among the oldest `below` operations.
fn find_handler<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    mut below: usize,
) -> Option<usize> {
    below = below.min(stack.depth());
    while let Some(position) = below.checked_sub(1) {
        stack.parts().0.count_work(1);
        below = match stack.task(position).map(|(task, _)| task.on_exception) {
            Some(OnException::Handle(_) | OnException::Guard | OnException::CallInPlace) => {
                return Some(position);
            }
            Some(OnException::SkipTo(outside)) => outside,
            _ => position,
        };
    }
    None
}

pub(super) fn raise<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    exception: Value,
    raising: Raising,
    site: &mut S,
) -> ReplyResult {
    let handler = find_handler(stack, raising.below);
    let way_back = match handler.and_then(|at| Some((at, stack.task(at)?))) {
        Some((position, (task, at))) if let OnException::CallInPlace = task.on_exception => {
            let (builtin, procedure) = (task.builtin, task.held[0]);
            *site = at;
            let call = Call { runtime: stack.parts().0, builtin, args: &[] };
            return Ok(call_in_place(
                &call,
                procedure,
                exception,
                Raising { below: position, ..raising },
            ));
        }
        Some((_, (task, _))) if let OnException::Guard = task.on_exception => {
            capture(stack, false)?
        }
        _ => Value::Void,
    };
    unwind(stack, [exception, way_back], raising, handler, site)
}

fn call_in_place(call: &Call, handler: Value, exception: Value, raising: Raising) -> Reply {
    let outside = OnException::SkipTo(raising.below);
    let reply = call.pause(&[handler, exception], &[], move |call, result| {
        if raising.is_continuable {
            return Ok(Reply::Done(result));
        }
        let message = prose!(
            "a handler returns, and only `raise-continuable` allows that; the exception was: "
        )
        .then(raising.failure.problem.message());
        let text = call.runtime.heap.new_string(message.clone().verbatim());
        let exception = call.runtime.heap.new_block(ErrorKind::InOurWords.tag(), &[text]);
        let failure =
            Rc::new(Failure { problem: Problem::Raised(message), span: raising.failure.span });
        Ok(Transfer::Raise { exception, raising: Raising { failure, ..raising.clone() } }.into())
    });
    reply.on_exception(outside)
}

/// Goes as far towards the handler as the next `dynamic-wind`, or else all the way. `cargo` is the exception, and for
/// a `guard` the continuation of its raising.
pub(super) fn unwind<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    cargo: [Value; 2],
    raising: Raising,
    handler: Option<usize>,
    site: &mut S,
) -> ReplyResult {
    let [exception, _] = cargo;
    // With no handler to go to, what is pending is left for a diagram to show, once no `dynamic-wind` is among it.
    let has_a_wind = |stack: &AnyStack<'_, 'p, F, S>| {
        (0..stack.depth()).rev().filter_map(|at| stack.task(at)).any(|it| is_a_wind(it.0))
    };
    if handler.is_none() && !has_a_wind(stack) {
        stack.parts().0.raised = Some(Raised::Unhandled(raising.failure.span));
        return Err(raising.failure.problem.clone().into());
    }
    loop {
        let position = stack.depth() - 1;
        let task = stack.task(position).map(|(task, at)| (task.clone(), at));
        drop_newest(stack, exception);
        let Some((task, at)) = task else { continue };
        task.interrupt(stack.parts().0, exception);
        if !is_a_wind(&task) && handler != Some(position) {
            continue;
        }
        *site = at;
        stack.truncate_operands(task.operands);
        stack.notify(at, InternalEvent::Unwind(position));
        let call = &mut Call { runtime: stack.parts().0, builtin: task.builtin, args: &task.held };
        return match task.on_exception {
            OnException::Handle(handle) => handle(call, exception, &raising.failure),
            OnException::Guard => {
                Ok(try_clauses(call, cargo, Raising { below: position, ..raising }))
            }
            _ => Ok(call.pause(&[call[1]], &cargo, move |call, _| {
                Ok(Transfer::Unwind {
                    exception: call[0],
                    way_back: call[1],
                    raising: raising.clone(),
                    handler,
                }
                .into())
            })),
        };
    }
}

/// If a `guard` has no clause for the exception, R7RS has it raised again from where it was.
fn try_clauses(call: &Call, cargo: [Value; 2], raising: Raising) -> Reply {
    call.pause(&[call[0], cargo[0]], &cargo, move |call, result| {
        if result != Value::Tag(Tag::UNHANDLED) {
            return Ok(Reply::Done(result));
        }
        let journey = Journey { has_knocked: false, raising: Some(raising.clone()) };
        Ok(Transfer::Travel { continuation: call[1], value: call[0], journey }.into())
    })
}
