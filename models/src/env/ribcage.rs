//! `ribcage`: a frame is a list of names beside a vector of values.
//!
//! `letrec` makes the frame with an unfilled vector, makes each closure over that frame, and
//! patches it into the vector. No init is ever evaluated, so each must be a lambda.

use evaldiff_runtime::trace::{FrameStorage, Observer, Slot};
use evaldiff_runtime::{Fault, Heap, Limits, Roots, Run, Value};
use evaldiff_syntax::{Binding, Form, LetrecKind, Program, Symbol};

use super::name_table::{NameTable, WIDE};
use super::{Env, Frame, FrameStore, LetrecPlan, LookupResult, procedures, require_lambdas};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    super::evaluate::<Rib>(program, limits, observer)
}

#[derive(Default)]
struct Rib {
    /// Each with its position in `values`.
    names: NameTable<usize>,
    values: Vec<Value>,
}

fn locate(store: &FrameStore<'_, Rib>, env: Env, name: Symbol) -> Option<(Env, usize)> {
    store.search(env, name, |here, rib| Some((here, rib.names.get(name)?)))
}

fn extend_unfilled<'p>(
    store: &mut FrameStore<'p, Rib>,
    env: Env,
    bindings: impl Iterator<Item = &'p Binding>,
) -> Env {
    Rib::extend_env(store, env, bindings.map(|binding| (binding.name, Value::Undefined)))
}

impl<'p> Frame<'p> for Rib {
    const MUTATION: bool = true;
    const STORAGE: FrameStorage = FrameStorage::Rib;

    fn outermost() -> Self {
        Rib::default()
    }

    fn apply_env(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol) -> LookupResult {
        Ok(locate(store, env, name).map(|(rib, position)| store[rib].values[position]))
    }

    fn extend_env(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        bindings: impl Iterator<Item = (Symbol, Value)>,
    ) -> Env {
        let (names, values) =
            bindings.enumerate().map(|(at, (name, value))| ((name, at), value)).unzip();
        store.push(env, Rib { names: NameTable::of(names), values })
    }

    fn extend_env_recursively(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        _: LetrecKind,
        bindings: &'p [Binding],
    ) -> Result<(Env, LetrecPlan), Fault> {
        require_lambdas(bindings)?;
        let inner = extend_unfilled(store, env, bindings.iter());
        for (position, (_, source, lambda)) in procedures(bindings).enumerate() {
            store[inner].values[position] = store.runtime.heap.new_closure(source, lambda, inner);
        }
        Ok((inner, LetrecPlan::Complete))
    }

    fn enter_body(store: &mut FrameStore<'p, Self>, env: Env, body: &'p [Form]) -> Env {
        extend_unfilled(store, env, body.iter().filter_map(Form::definition))
    }

    /// A body's rib has the name already. The outermost rib grows.
    fn end_define(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> Env {
        if !Self::assign(store, env, name, value) {
            let Rib { names, values } = &mut store[env];
            names.add(name, values.len());
            values.push(value);
        }
        env
    }

    fn assign(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> bool {
        let found = locate(store, env, name);
        found.map(|(rib, position)| store[rib].values[position] = value).is_some()
    }

    fn binds(&self, name: Symbol) -> bool {
        self.names.get(name).is_some()
    }

    fn slots(&self, _: &Heap<'p>) -> Vec<(Symbol, Slot<'p>)> {
        let names = self.names.in_order().iter();
        names.map(|&(name, at)| (name, Slot::Value(self.values[at]))).collect()
    }

    fn trace(&self, roots: &mut Roots) {
        roots.values(&self.values);
    }

    fn width(&self) -> usize {
        self.values.len()
    }

    fn search_width(&self) -> usize {
        self.width().min(WIDE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::env::store::LinkedFrame;
    use evaldiff_runtime::Traceable;

    #[test]
    fn a_wide_frame_gives_its_memory_back_as_soon_as_it_is_garbage() {
        let frame = Rib { names: NameTable::default(), values: vec![Value::Void; 100] };
        let mut linked = LinkedFrame { frame, enclosing: None };
        assert!(linked.extra_bytes() >= 100 * size_of::<(Symbol, Value)>());
        linked.release();
        assert_eq!((linked.extra_bytes(), linked.frame.values.capacity()), (0, 0));
    }
}
