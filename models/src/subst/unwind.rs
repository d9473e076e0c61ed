//! ML's exceptions: dropping the context, up to the nearest handler.

use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{Failure, Value};

use super::machine::{Focus, Machine, Redex, Step};
use super::state::ContextFrame;

impl<T: Tracer, const NORMAL_ORDER: bool> Machine<'_, T, NORMAL_ORDER> {
    /// What is in focus after a fault. It stays a fault unless it is an exception that some handler takes.
    #[cold]
    pub fn recover(&mut self, mut stopped: Box<(Failure, Redex)>) -> Step<Focus> {
        loop {
            let (failure, redex) = &mut *stopped;
            let exception = self.state.terms.runtime.take_exception(failure);
            let is_handler = |hole: &ContextFrame| matches!(hole, ContextFrame::Builtin(_, task) if task.is_handler());
            let Some(exception) =
                exception.filter(|_| self.state.context.iter().rev().any(is_handler))
            else {
                return Err(stopped);
            };
            self.emit_event(failure.span, *redex, Event::Raise(exception));
            match self.unwind(exception, failure) {
                Ok(focus) => return Ok(focus),
                Err(again) => stopped = again,
            }
        }
    }

    fn unwind(&mut self, exception: Value, failure: &Failure) -> Step<Focus> {
        loop {
            match self.state.context.pop().expect("there is a handler") {
                ContextFrame::Unrolled(id) => {
                    self.state.end_unrolling(id);
                    self.emit_internal(InternalEvent::Abandon(exception));
                }
                ContextFrame::Builtin(call, task) => {
                    let (height, runtime) = (task.operands, &mut self.state.terms.runtime);
                    if let Some(reply) = task.interrupt(runtime, exception, failure.span) {
                        self.state.operands.truncate(height);
                        while self.state.unevaluated.pop_if(|(at, _)| *at >= height).is_some() {}
                        self.emit_internal(InternalEvent::Unwind(self.state.context.len()));
                        let reply = self.at(call, 0, reply)?;
                        return self.serve_builtin(call, reply);
                    }
                }
                ContextFrame::Part { .. } | ContextFrame::Init { .. } => {}
            }
        }
    }
}
