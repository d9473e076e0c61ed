//! The environment models. They share one control loop, and differ only in [`Frame`].

pub mod box_env;
pub mod expand;
pub mod host_rec;
mod machine;
mod name_table;
pub mod ocaml;
pub mod option_ref;
pub mod rec_env;
pub mod ribcage;
mod small_slice;
mod store;

use evaldiff_runtime::trace::{FrameStorage, Slot};
use evaldiff_runtime::{Failure, Fault, Heap, Id, Problem, Roots, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, Form, Lambda, LetrecKind, Symbol};
pub use machine::evaluate;
use small_slice::SmallSlice;
pub use store::FrameStore;

/// An environment is the address of its innermost frame.
pub type Env = Id;

/// `None` means that no frame binds the name.
pub type LookupResult = Result<Option<Value>, Fault>;

/// One model's kind of frame, with the five things that courses vary: lookup, extension,
/// recursive binding, definition and assignment.
pub trait Frame<'p>: Sized {
    /// Whether `set!` and the mutating built-ins work.
    const MUTATION: bool;

    /// Whether the parts of a call are evaluated from the right, as in OCaml.
    const RIGHT_TO_LEFT: bool = false;

    /// How diagrams draw it.
    const STORAGE: FrameStorage = FrameStorage::Bindings;

    /// The frame that a program starts in.
    fn outermost() -> Self;

    /// Checks a top-level form, or a phrase of ML, before any of it runs.
    fn check_phrase(_runtime: &mut Runtime<'p>, _phrase: &Expr) -> Result<(), Failure> {
        Ok(())
    }

    /// Lookup.
    fn apply_env(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol) -> LookupResult;

    /// Extension, for a call or a `let`.
    fn extend_env(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        bindings: impl Iterator<Item = (Symbol, Value)>,
    ) -> Env;

    /// Recursive binding: makes the environment of a `letrec`'s inits and body.
    fn extend_env_recursively(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        kind: LetrecKind,
        bindings: &'p [Binding],
    ) -> Result<(Env, LetrecPlan), Fault>;

    /// Makes the environment of a body that has definitions, before any of it runs.
    fn enter_body(_store: &mut FrameStore<'p, Self>, env: Env, _body: &'p [Form]) -> Env {
        env
    }

    /// Definition, before the right-hand side runs.
    fn begin_define(
        _store: &mut FrameStore<'p, Self>,
        env: Env,
        _binding: &'p Binding,
    ) -> DefinitionPlan {
        DefinitionPlan::Evaluate(env)
    }

    /// Definition, after the right-hand side has run. Gives the environment of the later forms, which
    /// by default has a new frame for the name.
    fn end_define(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> Env {
        Self::extend_env(store, env, std::iter::once((name, value)))
    }

    /// Gives a name of a `letrec` its value. `env` is the one that the `letrec` made.
    fn fill(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) {
        Self::assign(store, env, name, value);
    }

    /// Assignment. Says whether the name was bound.
    fn assign(_store: &mut FrameStore<'p, Self>, _env: Env, _name: Symbol, _value: Value) -> bool {
        false
    }

    /// Whether this very frame has the name, for long searches and for claims about which binding a read finds.
    fn binds(&self, name: Symbol) -> bool;

    /// What this frame binds, for diagrams.
    fn slots(&self, heap: &Heap<'p>) -> Vec<(Symbol, Slot<'p>)>;

    /// The values that this frame holds, for the collector.
    fn trace(&self, roots: &mut Roots);

    /// How many names it binds, for the limit on memory.
    fn width(&self) -> usize;

    /// How many of them a lookup may have to pass, for the limit on work.
    #[inline(always)]
    fn search_width(&self) -> usize {
        self.width()
    }
}

/// What is left for the control loop to do about a `letrec`'s inits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LetrecPlan {
    /// Nothing: the names already mean their procedures.
    Complete,
    /// Evaluate them all, then assign them all.
    FillTogether,
    /// Assign each as soon as it is evaluated.
    FillInOrder,
    /// Likewise, but in OCaml's order: first those whose size is not known.
    FillBlocksLast,
}

/// What is left for the control loop to do about a definition's right-hand side.
pub enum DefinitionPlan {
    /// Nothing: the later forms run in this environment.
    Complete(Env),
    /// Evaluate it in this environment, then call [`Frame::end_define`] there.
    Evaluate(Env),
}

/// Refuses a `letrec` that binds anything but lambdas.
fn require_lambdas(bindings: &[Binding]) -> Result<(), Fault> {
    match bindings.iter().find(|binding| !binding.is_lambda()) {
        Some(other) => Err(Problem::NonLambdaInit(other.name).into()),
        None => Ok(()),
    }
}

/// The names, and the parameters and bodies, of the bindings that are procedures.
fn procedures(bindings: &[Binding]) -> impl Iterator<Item = (Symbol, &Expr, &Lambda)> {
    bindings.iter().filter_map(|Binding { name, init, .. }| Some((*name, init, init.as_lambda()?)))
}
