//! `ocaml`: recursion by allocating first and patching after.
//!
//! A name denotes its value, with no box and no check at a read. That is safe because each top-level
//! phrase is checked before it runs, and refused if a right-hand side could look at a value too early. A
//! name whose right-hand side has a known size is bound at once to an empty object of that kind, so other
//! data can already point to it. When the right-hand side has its value, that is copied into the object.

use evaldiff_runtime::trace::{Observer, Slot};
use evaldiff_runtime::{Failure, Fault, Heap, Limits, Roots, Run, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, LetrecKind, Notation, Program, Symbol};

use super::{DefinitionPlan, Env, Frame, FrameStore, LetrecPlan, LookupResult, SmallSlice};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    super::evaluate::<ValueFrame>(program, limits, observer)
}

struct ValueFrame(SmallSlice<BindingCell>);

#[derive(Clone, Copy)]
struct BindingCell {
    name: Symbol,
    value: Value,
    /// Its right-hand side has yet to give a value. Only diagrams and claims ask.
    is_awaited: bool,
}

impl ValueFrame {
    fn position(&self, name: Symbol) -> Option<usize> {
        self.0.iter().position(|entry| entry.name == name)
    }
}

impl<'p> Frame<'p> for ValueFrame {
    const MUTATION: bool = true;
    const RIGHT_TO_LEFT: bool = true;

    fn outermost() -> Self {
        ValueFrame(SmallSlice::Other(Vec::new()))
    }

    fn check_phrase(runtime: &mut Runtime<'p>, phrase: &Expr) -> Result<(), Failure> {
        (runtime.ml.wraps, runtime.ml.refuses_functions) = (true, true);
        if runtime.notation() == Notation::Scheme {
            return runtime.check_recursion(phrase);
        }
        runtime.check_names(phrase)?;
        runtime.check_recursion(phrase)?;
        runtime.check_literals(phrase)
    }

    #[inline(always)]
    fn apply_env(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol) -> LookupResult {
        let is_wanted = |entry: &BindingCell| entry.name == name;
        Ok(store.search(env, name, |_, frame| Some(frame.0.find(is_wanted)?.value)))
    }

    #[inline(always)]
    fn extend_env(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        bindings: impl Iterator<Item = (Symbol, Value)>,
    ) -> Env {
        let entries = bindings.map(|(name, value)| BindingCell { name, value, is_awaited: false });
        store.push(env, ValueFrame(SmallSlice::of(entries)))
    }

    fn extend_env_recursively(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        _: LetrecKind,
        bindings: &'p [Binding],
    ) -> Result<(Env, LetrecPlan), Fault> {
        let (plan, inner) = (store.runtime.plan(bindings), store.frames.next_id());
        let entries = bindings.iter().zip(&plan.allocations).map(|(binding, allocation)| {
            let object = allocation.map(|allocation| store.runtime.allocate(allocation, inner));
            let value = object.unwrap_or(Value::Undefined);
            BindingCell { name: binding.name, value, is_awaited: true }
        });
        let entries = SmallSlice::of(entries);
        Ok((store.push(env, ValueFrame(entries)), LetrecPlan::FillBlocksLast))
    }

    /// A definition of a lambda is a `let rec`, and any other is a `let`.
    fn begin_define(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        binding: &'p Binding,
    ) -> DefinitionPlan {
        let Some(lambda) = binding.init.as_lambda() else { return DefinitionPlan::Evaluate(env) };
        let value = store.runtime.heap.new_closure(&binding.init, lambda, store.frames.next_id());
        DefinitionPlan::Complete(Self::end_define(store, env, binding.name, value))
    }

    fn fill(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) {
        let Some(position) = store[env].position(name) else { return };
        let BindingCell { value: object, is_awaited, .. } = store[env].0[position];
        // A continuation can bring a second value, which must not overwrite the first.
        let value = if is_awaited { store.runtime.patch(object, value) } else { value };
        store[env].0[position] = BindingCell { name, value, is_awaited: false };
    }

    fn assign(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> bool {
        let found = store.search(env, name, |here, frame| Some((here, frame.position(name)?)));
        found.map(|(here, position)| store[here].0[position].value = value).is_some()
    }

    fn binds(&self, name: Symbol) -> bool {
        self.position(name).is_some()
    }

    fn slots(&self, _: &Heap<'p>) -> Vec<(Symbol, Slot<'p>)> {
        let slot = |entry: &BindingCell| match entry.is_awaited && entry.value != Value::Undefined {
            true => (entry.name, Slot::Unpatched(entry.value)),
            false => (entry.name, Slot::Value(entry.value)),
        };
        self.0.iter().map(slot).collect()
    }

    fn trace(&self, roots: &mut Roots) {
        roots.values(self.0.iter().map(|entry| &entry.value));
    }

    #[inline(always)]
    fn width(&self) -> usize {
        self.0.len()
    }
}
