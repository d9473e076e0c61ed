//! What the machine holds between steps, and how the collector and observers see it.

use evaldiff_runtime::control::{self, SavedFrames};
use evaldiff_runtime::trace::{FrameView, MachineView, Operation, PendingWork};
use evaldiff_runtime::{Fault, PausedBuiltin, Roots, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, Form, LetBlock, Symbol};

use crate::env::{Env, Frame, FrameStore, LetrecPlan};

/// What waits for a value. Each slice holds the parts that are not yet begun.
#[derive(Clone)]
pub(super) enum Continuation<'p> {
    Branch(&'p Expr, &'p [Expr; 3]),
    Sequence(&'p [Expr]),
    /// The rest of a body, from the form that is being evaluated.
    Body(&'p [Form]),
    Operand(&'p Expr, &'p [Expr]),
    /// A call whose parts go from the right, and how many of them are done.
    Backward(&'p Expr, usize),
    LetInit(&'p Expr, &'p LetBlock, usize),
    /// A `letrec`, the binding whose init is running, and how many inits are done.
    LetrecInit(&'p LetBlock, &'p Binding, LetrecPlan, usize),
    Assign(&'p Binding),
    Builtin(&'p Expr, Box<PausedBuiltin>),
}

impl<'p> Continuation<'p> {
    /// How many of the operands are its own, for any but a built-in.
    pub fn operand_count(&self) -> usize {
        match *self {
            Continuation::Operand(call, rest) => call.children().count() - rest.len() - 1,
            Continuation::Backward(_, done)
            | Continuation::LetInit(_, _, done)
            | Continuation::LetrecInit(_, _, LetrecPlan::FillTogether, done) => done,
            _ => 0,
        }
    }

    fn operation(&self) -> Operation<'p> {
        match *self {
            Continuation::Branch(expr, _) => Operation::Part(expr, 0),
            Continuation::Sequence(rest) => Operation::Sequence(rest),
            Continuation::Body(forms) => Operation::Body(forms),
            Continuation::Operand(expr, _) | Continuation::LetInit(expr, ..) => {
                Operation::Part(expr, self.operand_count())
            }
            Continuation::Backward(call, done) => Operation::PartFromRight(call, done),
            Continuation::LetrecInit(block, binding, ..) => Operation::Letrec(block, binding),
            Continuation::Assign(binding) => Operation::Assignment(binding),
            Continuation::Builtin(call, _) => Operation::Inside(call),
        }
    }

    pub fn task(&self) -> Option<&PausedBuiltin> {
        if let Continuation::Builtin(_, task) = self { Some(task) } else { None }
    }
}

pub(super) struct State<'p, F> {
    pub store: FrameStore<'p, F>,
    pub pending: Vec<(Continuation<'p>, Env)>,
    pub operands: Vec<Value>,
    /// The environment of the current top-level form.
    pub top: Env,
    pub saved: SavedFrames<(Continuation<'p>, Env)>,
}

impl<'p, F: Frame<'p>> State<'p, F> {
    #[inline(always)]
    pub fn stack_bytes(&self) -> usize {
        size_of_val(self.pending.as_slice()) + size_of_val(self.operands.as_slice())
    }

    /// Collects garbage, if that is due, while `value` is on its way to the newest pending operation, which then ends.
    #[cold]
    pub fn collect_around(&mut self, value: Value) -> Result<(), Fault> {
        self.saved.leave(self.pending.len());
        let stacks = self.stack_bytes();
        if !self.store.runtime.collection_is_due(&self.store.frames, stacks) {
            return Ok(());
        }
        let mut roots = self.roots(self.top);
        roots.values([&value]);
        self.store.collect(stacks, roots)
    }

    pub fn roots(&self, current: Env) -> Roots {
        let mut roots = self.held(current);
        self.saved.trace(&mut roots);
        roots
    }

    /// All the roots that are the program's own frames and values.
    fn held(&self, current: Env) -> Roots {
        let mut roots = Roots::default();
        roots.values(&self.operands);
        roots.record(current);
        roots.record(self.top);

        for (pending, env) in &self.pending {
            roots.record(*env);
            if let Continuation::Builtin(_, task) = pending {
                task.trace(&mut roots);
            }
        }
        roots
    }
}

/// The state at an event, with the environment that the event happened in.
pub(super) struct StateView<'a, 'p, F>(pub &'a State<'p, F>, pub Env);

impl<'p, F: Frame<'p>> MachineView for StateView<'_, 'p, F> {
    fn runtime(&self) -> &Runtime<'_> {
        &self.0.store.runtime
    }

    fn current(&self) -> Option<Env> {
        Some(self.1)
    }

    fn frame(&self, id: Env) -> FrameView<'_> {
        let store = &self.0.store;
        let slots = store[id].slots(&store.runtime.heap);
        FrameView { enclosing: store.frames[id].enclosing, storage: F::STORAGE, slots }
    }

    fn holder(&self, name: Symbol) -> Option<Env> {
        let store = &self.0.store;
        std::iter::successors(Some(self.1), |&env| store.frames[env].enclosing)
            .find(|&env| store[env].binds(name))
    }

    fn top(&self) -> Env {
        self.0.top
    }

    fn pending(&self) -> usize {
        self.0.pending.len()
    }

    fn roots(&self) -> Roots {
        self.0.held(self.1)
    }

    fn tasks(&self) -> Vec<&PausedBuiltin> {
        self.0.pending.iter().filter_map(|(pending, _)| pending.task()).collect()
    }

    fn pending_work(&self, continuation: Value, most: usize) -> Vec<PendingWork<'_>> {
        let heap = &self.0.store.runtime.heap;
        let frames = control::Continuation::of(heap, continuation)
            .into_iter()
            .flat_map(|it| self.0.saved.frames_of(heap, it));
        frames
            .take(most)
            .map(|(&(ref it, frame), operands)| PendingWork {
                operation: it.operation(),
                operands,
                frame,
            })
            .collect()
    }

    fn live_frames(&self, also: &[Value]) -> Vec<bool> {
        let mut roots = self.roots();
        roots.values(also);
        self.0.store.runtime.reachable(&self.0.store.frames, roots)
    }
}
