//! The reference machine's rule for ML's exceptions.

use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{Failure, Id, PausedBuiltin};

use super::{Continuation, Control, Machine, Step, placed};

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    /// Hands an exception to the nearest handler. Any other fault, or one with no handler, ends the run.
    #[cold]
    pub fn catch(&mut self, mut stop: Box<(Failure, Id)>) -> Step<Control<'p>> {
        let is_handler =
            |(it, _): &(Continuation<'p>, Id)| it.task().is_some_and(PausedBuiltin::is_handler);
        while let Some(exception) = self.state.runtime.take_exception(&mut stop.0)
            && let Some(handler) = self.state.stack.iter().rposition(is_handler)
        {
            let (raised_at, raised_in) = (stop.0.span, stop.1);
            self.emit_event(raised_at, raised_in, Event::Raise(exception));
            for (continuation, env) in self.state.stack.split_off(handler).into_iter().rev() {
                match continuation {
                    Continuation::Computed(_, location) => {
                        self.state.scopes.at(location).is_being_computed = false;
                        self.emit_internal(env, InternalEvent::Abandon(exception));
                    }
                    Continuation::Builtin(call, task) => {
                        let held = task.operands;
                        let reply = task.interrupt(&mut self.state.runtime, exception, raised_at);
                        let Some(reply) = reply else { continue };
                        self.state.values.truncate(held);
                        let unevaluated = &mut self.state.unevaluated;
                        unevaluated.truncate(unevaluated.partition_point(|&(at, _)| at < held));
                        self.emit_internal(env, InternalEvent::Unwind(handler));
                        let reply = placed(call, env, reply);
                        match reply.and_then(|reply| self.follow_reply(reply, call, env)) {
                            Ok(next) => return Ok(next),
                            Err(again) => stop = again,
                        }
                    }
                    _ => {}
                }
            }
        }
        Err(stop)
    }
}
