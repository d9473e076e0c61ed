//! Capturing a continuation, and going to one.

use evaldiff_prose::{Prose, prose};

use super::saved::Link;
use super::{AnyStack, Continuation, Journey, Transfer};
use crate::builtin_interface::{Call, OnException, ReplyResult};
use crate::trace::InternalEvent;
use crate::{Fault, ITEM_WORK, PausedBuiltin, Problem, Reply, Roots, Value};

pub(super) fn capture<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    only_escapes: bool,
) -> Result<Value, Fault> {
    let (runtime, saved, _) = stack.parts();
    let mut newest = saved.links.last().map(|&handle| Link::at(&runtime.heap, handle));
    for position in saved.links.len()..stack.depth() {
        let (base, mut roots) = (newest.map_or(0, |it| it.height), Roots::default());
        let (frame, count) = stack.save(position, base, &mut roots);
        let (runtime, saved, operands) = stack.parts();
        runtime.spend(ITEM_WORK * (8 + count + roots.count()) as u64)?;
        runtime.make_room(0)?;
        let link = Link::new(&mut runtime.heap, newest, &operands[base..][..count], roots);
        saved.frames.insert(link.handle, frame);
        saved.links.push(link.handle);
        newest = Some(link);
    }
    let (runtime, saved, _) = stack.parts();
    Ok(Continuation::store(
        &mut runtime.heap,
        newest.map(|it| it.handle),
        saved.destination,
        only_escapes,
    ))
}

pub(super) fn is_a_wind(task: &PausedBuiltin) -> bool {
    matches!(task.on_exception, OnException::Wind)
}

pub(super) fn drop_newest<'p, F: Clone, S: Copy>(stack: &mut AnyStack<'_, 'p, F, S>, cause: Value) {
    let depth = stack.depth();
    let (runtime, saved, _) = stack.parts();
    runtime.count_work(2);
    saved.leave(depth);
    stack.abandon(cause);
}

/// Goes as far towards a continuation as the next `dynamic-wind` on the way, or else all the way.
pub(super) fn travel<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    cargo: [Value; 2],
    mut journey: Journey,
    site: &mut S,
) -> ReplyResult {
    let [continuation, value] = cargo;
    let (runtime, saved, _) = stack.parts();
    let target =
        Continuation::of(&runtime.heap, continuation).expect("only a continuation is resumed");
    let is_pending = |link: &Link| saved.links.get(link.depth - 1) == Some(&link.handle);
    let missing: Vec<Link> = target.links(&runtime.heap).take_while(|it| !is_pending(it)).collect();
    let shared = target.links(&runtime.heap).nth(missing.len());
    let (depth, height) = shared.map_or((0, 0), |it| (it.depth, it.height));
    runtime.spend(ITEM_WORK * (4 + missing.len()) as u64)?;
    if target.only_escapes && !missing.is_empty() {
        return Err(Problem::Type(Prose::new(
            "this continuation can only escape, and its call has ended",
        ))
        .into());
    }
    while stack.depth() > depth {
        let wind = stack
            .task(stack.depth() - 1)
            .filter(|it| is_a_wind(it.0))
            .map(|(it, at)| (it.clone(), at));
        drop_newest(stack, continuation);
        if let Some((wind, at)) = wind {
            *site = at;
            stack.truncate_operands(wind.operands);
            stack.notify(at, InternalEvent::Unwind(stack.depth()));
            return Ok(call_on_the_way(
                stack,
                &wind,
                wind.held[1],
                cargo,
                Journey { has_knocked: false, ..journey },
            ));
        }
    }
    stack.truncate_operands(height);
    stack.notify(*site, InternalEvent::Unwind(depth));
    // With nothing pending, the value goes to a top-level form, which need not be the one that is running.
    let is_a_way_back =
        !missing.is_empty() || stack.parts().1.destination.form != target.destination.form;
    stack.parts().1.destination = target.destination;
    let mut next_wind = None;
    for link in missing.into_iter().rev() {
        let (runtime, saved, operands) = stack.parts();
        let (frame, base) = (saved.frames[&link.handle].clone(), operands.len());
        operands.extend(link.operands(&runtime.heap));
        if let Some((task, at)) = stack.task_in(&frame) {
            stack.parts().0.count_work(task.size() as u64);
            if let name @ ("build-vector" | "vector-map" | "build-string") = task.builtin.name()
                && stack.parts().0.heap.is_of_racket
            {
                let why = prose!(
                    "when a continuation comes back into `{name}`, Racket changes the first result, and evaldiff does not follow that"
                );
                return Err(Problem::Lacking(why).into());
            }
            if is_a_wind(task) && !std::mem::take(&mut journey.has_knocked) {
                next_wind = Some((task.clone(), at));
                break;
            }
        }
        stack.parts().1.links.push(link.handle);
        stack.restore(frame, base);
    }
    if is_a_way_back {
        stack.notify(*site, InternalEvent::Rewind(stack.depth()));
    }
    Ok(match (next_wind, journey.raising) {
        (Some((wind, at)), raising) => {
            *site = at;
            call_on_the_way(
                stack,
                &wind,
                wind.held[0],
                cargo,
                Journey { has_knocked: true, raising },
            )
        }
        (None, Some(raising)) => Transfer::Raise { exception: value, raising }.into(),
        (None, None) => Reply::Done(value),
    })
}

fn call_on_the_way<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    wind: &PausedBuiltin,
    procedure: Value,
    cargo: [Value; 2],
    journey: Journey,
) -> Reply {
    let call = Call { runtime: stack.parts().0, builtin: wind.builtin, args: &[] };
    call.pause(&[procedure], &cargo, move |call, _| {
        Ok(Transfer::Travel { continuation: call[0], value: call[1], journey: journey.clone() }
            .into())
    })
}
