//! The whole term, less the part in focus, and the table of top-level names.

use evaldiff_runtime::control::SavedFrames;
use evaldiff_runtime::{Arena, Fault, Handle, Id, PausedBuiltin, Roots, Runtime, Value};
use evaldiff_syntax::{Form, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{Activation, TermKind, TermStore, Unrolling};

/// A term with a hole.
#[derive(Clone)]
pub(super) enum ContextFrame {
    /// The hole is part `next` of an `If`, `Begin`, `Call` or `Let`. The values of a call's or a
    /// `let`'s earlier parts are on `operands`.
    Part { term: Id, next: u32 },
    /// The hole is part `next` of a recursive block, which has evaluated `done` inits.
    Init { activation: Activation, next: u32, done: u32 },
    /// The hole is what this `Unrolling` or `Copy` term stands for.
    Unrolled(Id),
    /// The hole is a call that the built-in of this call term asked for.
    Builtin(Id, Box<PausedBuiltin>),
}

impl ContextFrame {
    pub fn trace(&self, roots: &mut Roots) {
        match self {
            ContextFrame::Part { term, .. } | ContextFrame::Unrolled(term) => roots.record(*term),
            ContextFrame::Init { activation, .. } => activation.trace(roots),
            ContextFrame::Builtin(call, task) => {
                roots.record(*call);
                task.trace(roots);
            }
        }
    }
}

/// One of a continuation's holes, with the unevaluated operands that go with it, by their places among its own.
pub(super) type SavedHole = (ContextFrame, Vec<(usize, Id)>);

pub(super) struct State<'p> {
    pub saved: SavedFrames<SavedHole>,
    pub terms: TermStore<'p>,
    pub context: Vec<ContextFrame>,
    pub operands: Vec<Value>,
    /// Each top-level name's value, and how many names came before it.
    pub table: FxHashMap<Symbol, (Value, usize)>,
    /// In a traced run, the first name that the table still has for each procedure in it.
    pub first_names: FxHashMap<Value, Symbol>,
    pub being_unrolled: FxHashSet<(Handle, u32)>,
    /// In normal order, the `Operand` terms that go with the `Void`s at these places of `operands`.
    pub unevaluated: Vec<(usize, Id)>,
    /// The `Operand` terms of which a copy is being evaluated.
    pub being_forced: FxHashSet<Id>,
    /// The leaves that replace the names of ML's earlier top-level phrases.
    pub phrase_bindings: FxHashMap<Symbol, Id>,
}

impl<'p> State<'p> {
    pub fn new(runtime: Runtime<'p>) -> Self {
        let arena = Arena::with_capacity(384);
        State {
            terms: TermStore { runtime, arena, visited: 0, postponed_names: Vec::new() },
            context: Vec::with_capacity(16),
            operands: Vec::with_capacity(32),
            table: FxHashMap::default(),
            first_names: FxHashMap::default(),
            saved: SavedFrames::default(),
            being_unrolled: FxHashSet::default(),
            unevaluated: Vec::new(),
            being_forced: FxHashSet::default(),
            phrase_bindings: FxHashMap::default(),
        }
    }

    /// The top-level form that the whole term is a part of.
    pub fn form(&self) -> &'p Form {
        &self.terms.runtime.program().forms[self.saved.destination.form]
    }

    pub fn defining(&self) -> Option<Symbol> {
        self.form().definition().map(|binding| binding.name)
    }

    /// Keeps `first_names` true when the table is about to give `name` this value.
    pub fn note_name(&mut self, name: Symbol, value: Value) {
        if let Some((old, _)) = self.table.get(&name)
            && self.first_names.get(old) == Some(&name)
        {
            self.first_names.remove(old);
        }
        if let Value::Closure(_) = value {
            self.first_names.entry(value).or_insert(name);
        }
    }

    /// What this `Unrolling` or `Copy` term stands for is no longer being evaluated.
    pub fn end_unrolling(&mut self, id: Id) {
        match self.terms.arena[id].kind {
            TermKind::Unrolling(Unrolling { activation, place }) => {
                self.being_unrolled.remove(&(activation.values, place.name));
            }
            TermKind::Copy(operand) => _ = self.being_forced.remove(&operand),
            _ => {}
        }
    }

    #[inline(always)]
    pub fn stack_bytes(&self) -> usize {
        size_of_val(self.context.as_slice()) + size_of_val(self.operands.as_slice())
    }

    /// Collects garbage, if that is due, while `value` is about to fill the innermost hole.
    #[cold]
    pub fn collect_around(&mut self, value: Value) -> Result<(), Fault> {
        self.saved.leave(self.context.len());
        let stacks = self.stack_bytes();
        if !self.terms.runtime.collection_is_due(&self.terms.arena, stacks) {
            return Ok(());
        }
        let mut roots = self.roots();
        roots.values([&value]);
        self.terms.runtime.collect(&mut self.terms.arena, stacks, roots)
    }

    pub fn roots(&self) -> Roots {
        let mut roots = Roots::default();
        roots.values(self.operands.iter().chain(self.table.values().map(|(value, _)| value)));
        for &(_, operand) in &self.unevaluated {
            roots.record(operand);
        }
        for &leaf in self.phrase_bindings.values() {
            roots.record(leaf);
        }
        self.context.iter().for_each(|hole| hole.trace(&mut roots));
        self.saved.trace(&mut roots);
        roots
    }
}
