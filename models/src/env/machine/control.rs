//! What continuations and exceptions do to this machine's stacks.

use evaldiff_runtime::control::{ControlStack, SavedFrames};
use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{PausedBuiltin, Roots, Runtime, Value};
use evaldiff_syntax::{Expr, Span};

use super::state::{Continuation, StateView};
use super::{Control, Machine, PlacedFault, Step};
use crate::env::{Env, Frame};

impl<'p, F: Frame<'p>, T: Tracer> Machine<'p, F, T> {
    /// Where to go on after a fault. It stays a fault unless it is an exception that something pending acts on.
    #[cold]
    pub fn recover(&mut self, mut stopped: Box<PlacedFault>) -> Step<Control<'p>> {
        while let Some((exception, (call, env), raise)) = self.exception_of(&mut stopped.0) {
            self.notify((call, stopped.1), InternalEvent::Fail(stopped.0.span, &stopped.0.problem));
            self.emit_event(stopped.0.span, stopped.1, Event::Raise(exception));
            match self.serve_builtin(call, raise, env) {
                Ok(control) => return Ok(control),
                Err(again) => stopped = again,
            }
        }
        Err(stopped)
    }
}

impl<'p, F: Frame<'p>, T: Tracer> ControlStack<'p> for Machine<'p, F, T> {
    type Frame = (Continuation<'p>, Env);
    type Site = (&'p Expr, Env);

    fn parts(&mut self) -> (&mut Runtime<'p>, &mut SavedFrames<Self::Frame>, &mut Vec<Value>) {
        (&mut self.state.store.runtime, &mut self.state.saved, &mut self.state.operands)
    }

    fn depth(&self) -> usize {
        self.state.pending.len()
    }

    fn task(&self, position: usize) -> Option<(&PausedBuiltin, Self::Site)> {
        self.task_in(&self.state.pending[position])
    }

    fn task_in<'f>(
        &self,
        (pending, env): &'f Self::Frame,
    ) -> Option<(&'f PausedBuiltin, Self::Site)> {
        if let Continuation::Builtin(call, task) = pending {
            Some((task, (*call, *env)))
        } else {
            None
        }
    }

    fn save(&self, position: usize, base: usize, roots: &mut Roots) -> (Self::Frame, usize) {
        let (pending, env) = &self.state.pending[position];
        roots.record(*env);
        let task = pending.task().inspect(|task| task.trace(roots));
        ((pending.clone(), *env), task.map_or(pending.operand_count(), |task| task.operands - base))
    }

    fn restore(&mut self, frame: Self::Frame, _: usize) {
        self.state.pending.push(frame);
    }

    fn abandon(&mut self, _: Value) {
        self.state.pending.pop();
    }

    fn truncate_operands(&mut self, height: usize) {
        self.state.operands.truncate(height);
    }

    fn place_of(&self, (call, _): Self::Site) -> Span {
        call.span
    }

    fn announce(&mut self, (call, env): Self::Site, _: &[Value], event: Event<'_>) {
        self.emit_event(call.span, env, event);
    }

    fn notify(&mut self, (_, env): Self::Site, event: InternalEvent<'_>) {
        self.tracer.emit_internal(event, &StateView(&self.state, env));
    }
}
