//! What continuations and exceptions do to the context. A continuation is the context itself: a term with a hole.

use evaldiff_runtime::control::{ControlStack, SavedFrames};
use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{Failure, Id, PausedBuiltin, Roots, Runtime, Value};
use evaldiff_syntax::Span;

use super::machine::{Focus, Machine, Redex, Step};
use super::state::{ContextFrame, SavedHole};
use super::term::TermKind;

impl<T: Tracer, const NORMAL_ORDER: bool> Machine<'_, T, NORMAL_ORDER> {
    /// What is in focus after a fault. It stays a fault unless it is an exception that something in the context acts on.
    #[cold]
    pub fn recover(&mut self, mut stopped: Box<(Failure, Redex)>) -> Step<Focus> {
        while let Some((exception, call, raise)) = self.exception_of(&mut stopped.0) {
            self.notify(call, InternalEvent::Fail(stopped.0.span, &stopped.0.problem));
            self.emit_event(stopped.0.span, stopped.1, Event::Raise(exception));
            match self.serve_builtin(call, raise) {
                Ok(focus) => return Ok(focus),
                Err(again) => stopped = again,
            }
        }
        Err(stopped)
    }
}

fn task_of(hole: &ContextFrame) -> Option<(&PausedBuiltin, Id)> {
    if let ContextFrame::Builtin(call, task) = hole { Some((task, *call)) } else { None }
}

impl<'p, T: Tracer, const NORMAL_ORDER: bool> ControlStack<'p> for Machine<'p, T, NORMAL_ORDER> {
    type Frame = SavedHole;
    type Site = Id;

    fn parts(&mut self) -> (&mut Runtime<'p>, &mut SavedFrames<SavedHole>, &mut Vec<Value>) {
        (&mut self.state.terms.runtime, &mut self.state.saved, &mut self.state.operands)
    }

    fn depth(&self) -> usize {
        self.state.context.len()
    }

    fn task(&self, position: usize) -> Option<(&PausedBuiltin, Id)> {
        task_of(&self.state.context[position])
    }

    fn task_in<'f>(&self, (hole, _): &'f SavedHole) -> Option<(&'f PausedBuiltin, Id)> {
        task_of(hole)
    }

    fn save(&self, position: usize, base: usize, roots: &mut Roots) -> (SavedHole, usize) {
        let hole = &self.state.context[position];
        let count = match *hole {
            ContextFrame::Part { term, next }
                if let TermKind::Call | TermKind::Let = self.state.terms.arena[term].kind =>
            {
                next as usize
            }
            ContextFrame::Builtin(_, ref task) => task.operands - base,
            _ => 0,
        };
        let all = &self.state.unevaluated;
        let own = all[all.partition_point(|&(at, _)| at < base)..]
            .iter()
            .take_while(|it| it.0 < base + count);
        let unevaluated: Vec<(usize, Id)> =
            own.map(|&(at, operand)| (at - base, operand)).collect();
        unevaluated.iter().for_each(|&(_, operand)| roots.record(operand));
        hole.trace(roots);
        ((hole.clone(), unevaluated), count)
    }

    fn restore(&mut self, (mut hole, unevaluated): SavedHole, base: usize) {
        // A term cannot change. So to come back to a recursive block is to go on with a copy of it.
        if let ContextFrame::Init { activation, .. } = &mut hole {
            let runtime = &mut self.state.terms.runtime;
            let values = runtime.heap.vector(activation.values).to_vec();
            runtime.count_work(values.len() as u64);
            activation.values = runtime.heap.new_vector(values);
        }
        if let ContextFrame::Unrolled(read) = hole {
            self.emit_internal(InternalEvent::Reopen(self.state.terms.arena[read].source));
        }
        self.state
            .unevaluated
            .extend(unevaluated.into_iter().map(|(at, operand)| (base + at, operand)));
        self.state.context.push(hole);
    }

    fn abandon(&mut self, cause: Value) {
        if let Some(ContextFrame::Unrolled(id)) = self.state.context.pop() {
            self.state.end_unrolling(id);
            self.emit_internal(InternalEvent::Abandon(cause));
        }
    }

    fn truncate_operands(&mut self, height: usize) {
        self.state.operands.truncate(height);
        while self.state.unevaluated.pop_if(|(at, _)| *at >= height).is_some() {}
    }

    fn place_of(&self, call: Id) -> Span {
        self.state.terms.arena[call].source.span
    }

    fn announce(&mut self, call: Id, parts: &[Value], event: Event<'_>) {
        if T::ACTIVE {
            let height = self.state.operands.len();
            self.state.operands.extend(parts);
            self.emit_event(self.place_of(call), Redex::Ready(call, parts.len()), event);
            self.state.operands.truncate(height);
        }
    }

    fn notify(&mut self, _: Id, event: InternalEvent<'_>) {
        self.emit_internal(event);
    }
}
