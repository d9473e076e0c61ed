//! ML's exceptions: dropping what is pending, down to the nearest handler.

use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};

use super::{Continuation, Control, Machine, PlacedFault, StateView, Step, at};
use crate::env::Frame;

impl<'p, F: Frame<'p>, T: Tracer> Machine<'p, F, T> {
    /// Where to go on after a fault. It stays a fault unless it is an exception that some handler takes.
    #[cold]
    pub fn recover(&mut self, mut stopped: Box<PlacedFault>) -> Step<Control<'p>> {
        loop {
            let PlacedFault(failure, env) = &mut *stopped;
            let exception = self.state.store.runtime.take_exception(failure);
            let mut tasks = self.state.pending.iter().rev().filter_map(|(it, _)| it.task());
            let Some(exception) = exception.filter(|_| tasks.any(|task| task.is_handler())) else {
                return Err(stopped);
            };
            let raised_at = failure.span;
            self.emit_event(raised_at, *env, Event::Raise(exception));
            while let Some((pending, env)) = self.state.pending.pop() {
                let Continuation::Builtin(call, task) = pending else { continue };
                let height = task.operands;
                let runtime = &mut self.state.store.runtime;
                let Some(reply) = task.interrupt(runtime, exception, raised_at) else { continue };
                self.state.operands.truncate(height);
                let depth = self.state.pending.len();
                self.tracer
                    .emit_internal(InternalEvent::Unwind(depth), &StateView(&self.state, env));
                let reply = at(&call.span, env, reply);
                match reply.and_then(|reply| self.serve_builtin(call, reply, env)) {
                    Ok(control) => return Ok(control),
                    Err(again) => stopped = again,
                }
                break;
            }
        }
    }
}
