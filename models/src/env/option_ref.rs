//! `option-ref`: tying the knot, as one does in OCaml.
//!
//! The environment is an association list from names to references to optional values. `rec` binds
//! its name to `None`, evaluates the right-hand side, and stores `Some` of the result. Reading `None`
//! is an error. Each definition is a `rec` around what follows, so it cannot see later ones.

use std::cell::Cell;

use evaldiff_runtime::trace::{Observer, Slot};
use evaldiff_runtime::{Fault, Heap, Limits, Problem, Roots, Run, Value};
use evaldiff_syntax::{Binding, LetrecKind, Program, Symbol};

use super::{DefinitionPlan, Env, Frame, FrameStore, LetrecPlan, LookupResult};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    super::evaluate::<AssocListCell>(program, limits, observer)
}

/// One cell of the association list.
enum AssocListCell {
    Nil,
    Cons(Symbol, Cell<Option<Value>>),
}

#[inline(always)]
fn cons(
    store: &mut FrameStore<'_, AssocListCell>,
    rest: Env,
    name: Symbol,
    value: Option<Value>,
) -> Env {
    store.push(rest, AssocListCell::Cons(name, Cell::new(value)))
}

/// Gives the first reference for `name` to `visit`.
#[inline(always)]
fn assoc<T>(
    store: &FrameStore<'_, AssocListCell>,
    env: Env,
    name: Symbol,
    visit: impl Fn(&Cell<Option<Value>>) -> T,
) -> Option<T> {
    store.search(env, name, |_, entry| match entry {
        AssocListCell::Cons(bound, reference) if *bound == name => Some(visit(reference)),
        _ => None,
    })
}

impl<'p> Frame<'p> for AssocListCell {
    const MUTATION: bool = true;

    fn outermost() -> Self {
        AssocListCell::Nil
    }

    #[inline(always)]
    fn apply_env(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol) -> LookupResult {
        match assoc(store, env, name, Cell::get) {
            Some(Some(value)) => Ok(Some(value)),
            Some(None) => Err(Problem::Uninitialized(name).into()),
            None => Ok(None),
        }
    }

    #[inline(always)]
    fn extend_env(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        bindings: impl Iterator<Item = (Symbol, Value)>,
    ) -> Env {
        bindings.fold(env, |rest, (name, value)| cons(store, rest, name, Some(value)))
    }

    fn extend_env_recursively(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        _: LetrecKind,
        bindings: &'p [Binding],
    ) -> Result<(Env, LetrecPlan), Fault> {
        let inner = bindings.iter().fold(env, |env, binding| cons(store, env, binding.name, None));
        Ok((inner, LetrecPlan::FillInOrder))
    }

    fn begin_define(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        binding: &'p Binding,
    ) -> DefinitionPlan {
        DefinitionPlan::Evaluate(cons(store, env, binding.name, None))
    }

    fn end_define(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> Env {
        Self::assign(store, env, name, value);
        env
    }

    fn assign(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> bool {
        assoc(store, env, name, |reference| reference.set(Some(value))).is_some()
    }

    fn binds(&self, name: Symbol) -> bool {
        matches!(self, AssocListCell::Cons(bound, _) if *bound == name)
    }

    fn slots(&self, _: &Heap<'p>) -> Vec<(Symbol, Slot<'p>)> {
        match self {
            AssocListCell::Nil => Vec::new(),
            AssocListCell::Cons(name, reference) => vec![(*name, Slot::Optional(reference.get()))],
        }
    }

    fn trace(&self, roots: &mut Roots) {
        if let AssocListCell::Cons(_, reference) = self {
            roots.values(&reference.get());
        }
    }

    /// An entry holds its one name in itself, so it has nothing more to count.
    #[inline]
    fn width(&self) -> usize {
        0
    }
}
