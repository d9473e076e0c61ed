//! What the reference machine holds between steps, and how the collector and observers see it.

use evaldiff_runtime::control::{self, SavedFrames};
use evaldiff_runtime::trace::{FrameView, MachineView, Operation, PendingWork};
use evaldiff_runtime::{Fault, Id, PausedBuiltin, Roots, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, Form, Symbol};

use super::beliefs::BeliefState;
use super::binding::{BodyProgress, DefinitionRule, LetrecProgress};
use super::scopes::{Location, LocationContent, Scopes};

#[derive(Clone)]
pub(super) enum Continuation<'p> {
    Test(&'p Expr, &'p [Expr; 3]),
    Begin(&'p [Expr]),
    Body(BodyProgress<'p>, Option<DefinitionRule>),
    /// A body whose first definitions get their values together, and how many of those are on `values`.
    LeadingDefinition(&'p [Form], u32),
    LetrecInit(LetrecProgress<'p>),
    Set(&'p Expr, &'p Binding),
    /// A call or a `let`, and how many of its parts are done.
    Part(&'p Expr, u32),
    /// A call whose parts go from the right, and how many of them are done.
    PartFromRight(&'p Expr, u32),
    /// The read of a name that stands for an expression.
    Computed(&'p Expr, Location),
    Builtin(&'p Expr, Box<PausedBuiltin>),
}

impl<'p> Continuation<'p> {
    fn operation(&self) -> Operation<'p> {
        match *self {
            Continuation::Test(expr, _) => Operation::Part(expr, 0),
            Continuation::Begin(rest) => Operation::Sequence(rest),
            Continuation::Body(progress, _) => Operation::Body(progress.forms),
            Continuation::LeadingDefinition(forms, done) => {
                Operation::Body(&forms[done as usize..])
            }
            Continuation::LetrecInit(progress) => Operation::Letrec(
                progress.block,
                &progress.block.bindings[progress.running as usize],
            ),
            Continuation::Set(_, target) => Operation::Assignment(target),
            Continuation::Part(expr, done) => Operation::Part(expr, done as usize),
            Continuation::PartFromRight(call, done) => {
                Operation::PartFromRight(call, done as usize)
            }
            Continuation::Computed(expr, _) | Continuation::Builtin(expr, _) => {
                Operation::Inside(expr)
            }
        }
    }

    pub fn task(&self) -> Option<&PausedBuiltin> {
        if let Continuation::Builtin(_, task) = self { Some(task) } else { None }
    }
}

/// One of a continuation's pending operations.
#[derive(Clone)]
pub(super) struct SavedFrame<'p> {
    pub waiting: Continuation<'p>,
    pub env: Id,
    /// By their places among its own values.
    pub unevaluated: Vec<(usize, LocationContent<'p>)>,
}

pub(super) struct State<'p> {
    pub runtime: Runtime<'p>,
    pub scopes: Scopes<'p>,
    pub stack: Vec<(Continuation<'p>, Id)>,
    /// The parts of unfinished calls and `let`s. An operand that is not passed by value has
    /// `Void` here, and its real content in `unevaluated` beside its position.
    pub values: Vec<Value>,
    pub unevaluated: Vec<(usize, LocationContent<'p>)>,
    pub top: Id,
    pub saved: SavedFrames<SavedFrame<'p>>,
    /// Made when a belief first needs it.
    pub beliefs: Option<Box<BeliefState>>,
    /// While an observer hears of a read that has gone past the frames to a built-in, that name.
    pub kept_built_in: Option<Symbol>,
}

impl State<'_> {
    #[inline]
    pub fn stack_bytes(&self) -> usize {
        size_of_val(self.stack.as_slice())
            + size_of_val(self.values.as_slice())
            + size_of_val(self.unevaluated.as_slice())
    }

    /// Collects garbage, if that is due, while `value` is being delivered.
    #[cold]
    pub fn collect_around(&mut self, value: Value) -> Result<(), Fault> {
        self.saved.leave(self.stack.len());
        let stacks = self.stack_bytes();
        if !self.runtime.collection_is_due(&self.scopes.arena, stacks) {
            return Ok(());
        }
        let mut roots = self.roots(self.top);
        roots.values([&value]);
        self.runtime.collect(&mut self.scopes.arena, stacks, roots)
    }

    pub fn roots(&self, env: Id) -> Roots {
        let mut roots = self.held(env);
        self.saved.trace(&mut roots);
        roots
    }

    /// All the roots that are the program's own frames and values.
    fn held(&self, env: Id) -> Roots {
        let mut roots = Roots::default();
        roots.values(&self.values);
        for (_, content) in self.unevaluated.iter() {
            content.trace(&mut roots);
        }
        for (continuation, scope) in &self.stack {
            roots.record(*scope);
            if let Continuation::Builtin(_, task) = continuation {
                task.trace(&mut roots);
            }
        }
        if let Some(beliefs) = &self.beliefs {
            beliefs.aliases.trace(&mut roots);
        }
        roots.record(env);
        roots.record(self.top);

        roots
    }
}

pub(super) struct StateView<'a, 'p>(pub &'a State<'p>, pub Id);

impl MachineView for StateView<'_, '_> {
    fn runtime(&self) -> &Runtime<'_> {
        &self.0.runtime
    }

    fn current(&self) -> Option<Id> {
        Some(self.1)
    }

    fn frame(&self, id: Id) -> FrameView<'_> {
        self.0.scopes.view(id)
    }

    fn holder(&self, name: Symbol) -> Option<Id> {
        let declared = self.0.scopes.declared(self.1, name);
        declared.filter(|_| self.0.kept_built_in != Some(name)).map(|location| location.scope)
    }

    fn shared_with(&self, name: Symbol) -> Option<(Id, Symbol)> {
        let scopes = &self.0.scopes;
        let variable = scopes.variable(scopes.declared(self.1, name)?);
        let LocationContent::Alias(shared) = variable.content else { return None };
        Some((shared.scope, scopes.variable(shared).name))
    }

    fn elements_sharing(&self, frame: Id, name: Symbol) -> Vec<(Value, usize)> {
        match (&self.0.beliefs, self.0.scopes.declared(frame, name)) {
            (Some(beliefs), Some(location)) => beliefs.aliases.elements_of(location).to_vec(),
            _ => Vec::new(),
        }
    }

    fn top(&self) -> Id {
        self.0.top
    }

    fn pending(&self) -> usize {
        self.0.stack.len()
    }

    fn roots(&self) -> Roots {
        self.0.held(self.1)
    }

    fn tasks(&self) -> Vec<&PausedBuiltin> {
        self.0.stack.iter().filter_map(|(waiting, _)| waiting.task()).collect()
    }

    fn pending_work(&self, continuation: Value, most: usize) -> Vec<PendingWork<'_>> {
        let heap = &self.0.runtime.heap;
        let frames = control::Continuation::of(heap, continuation)
            .into_iter()
            .flat_map(|it| self.0.saved.frames_of(heap, it));
        frames
            .take(most)
            .map(|(it, operands)| PendingWork {
                operation: it.waiting.operation(),
                operands,
                frame: it.env,
            })
            .collect()
    }

    fn live_frames(&self, also: &[Value]) -> Vec<bool> {
        let mut roots = self.roots();
        roots.values(also);
        self.0.runtime.reachable(&self.0.scopes.arena, roots)
    }
}
