//! The reference machine's rule for ML's exceptions.

use evaldiff_runtime::trace::{Event, InternalEvent};
use evaldiff_runtime::{Failure, Id};

use super::MachineTracer;
use super::machine::{Control, Machine, Step, placed};
use super::state::{Continuation, StateView};

impl<'p, T: MachineTracer> Machine<'_, 'p, T> {
    /// Hands an exception to the nearest handler. Any other fault, or one with no handler, ends the run.
    #[cold]
    pub(super) fn catch(&mut self, mut stop: Box<(Failure, Id)>) -> Step<Control<'p>> {
        let is_handler = |(continuation, _): &(Continuation<'p>, Id)| matches!(continuation, Continuation::Builtin(_, task) if task.is_handler());
        while let Some(exception) = self.state.runtime.take_exception(&mut stop.0)
            && let Some(handler) = self.state.stack.iter().rposition(is_handler)
        {
            let (raised_at, raised_in) = (stop.0.span, stop.1);
            self.emit_event(raised_at, raised_in, Event::Raise(exception));
            for (continuation, env) in self.state.stack.split_off(handler).into_iter().rev() {
                match continuation {
                    Continuation::Computed(_, location) => {
                        self.state.scopes.at(location).is_being_computed = false;
                        self.tracer.emit_detail(
                            InternalEvent::Abandon(exception),
                            &StateView(&self.state, env),
                        );
                    }
                    Continuation::Builtin(call, task) => {
                        let held = task.operands;
                        let reply = task.interrupt(&mut self.state.runtime, exception, raised_at);
                        let Some(reply) = reply else { continue };
                        self.state.values.truncate(held);
                        let unevaluated = &mut self.state.unevaluated;
                        unevaluated.truncate(unevaluated.partition_point(|&(at, _)| at < held));
                        self.tracer.emit_detail(
                            InternalEvent::Unwind(handler),
                            &StateView(&self.state, env),
                        );
                        match placed(call, env, reply).and_then(|it| self.go_on(it, call, env)) {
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
