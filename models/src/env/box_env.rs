//! `box-env`: recursion by mutation.
//!
//! Every name denotes a box. `letrec` makes the boxes first, with a placeholder in each, so the
//! closures can capture the frame; then it puts the real values in. The top level is one frame
//! that grows, so a closure sees every definition, even one made after it.

use evaldiff_runtime::trace::{Observer, Slot};
use evaldiff_runtime::{Fault, Handle, Heap, Limits, Roots, Run, Value};
use evaldiff_syntax::{Binding, Form, LetrecKind, Program, Symbol};

use super::name_table::{NameTable, WIDE};
use super::{Env, Frame, FrameStore, LetrecPlan, LookupResult, SmallSlice};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    super::evaluate::<BoxEnv>(program, limits, observer)
}

#[repr(u8)]
enum BoxEnv {
    /// The global frame, which grows, and any other that has too many names to search.
    Indexed(NameTable<Handle>),
    Extended(SmallSlice<(Symbol, Handle)>),
}

impl BoxEnv {
    #[inline(always)]
    fn find(&self, name: Symbol) -> Option<Handle> {
        match self {
            BoxEnv::Indexed(boxes) => boxes.get(name),
            BoxEnv::Extended(boxes) => Some(boxes.find(|(bound, _)| *bound == name)?.1),
        }
    }

    #[inline(always)]
    fn boxes(&self) -> &[(Symbol, Handle)] {
        match self {
            BoxEnv::Indexed(boxes) => boxes.in_order(),
            BoxEnv::Extended(boxes) => boxes,
        }
    }
}

#[inline(always)]
fn find_box(store: &FrameStore<'_, BoxEnv>, env: Env, name: Symbol) -> Option<Handle> {
    store.search(
        env,
        name,
        #[inline(always)]
        |_, frame| frame.find(name),
    )
}

fn extend_with_placeholders<'p>(
    store: &mut FrameStore<'p, BoxEnv>,
    env: Env,
    bindings: impl Iterator<Item = &'p Binding>,
) -> Env {
    BoxEnv::extend_env(store, env, bindings.map(|binding| (binding.name, Value::Undefined)))
}

impl<'p> Frame<'p> for BoxEnv {
    const MUTATION: bool = true;

    fn outermost() -> Self {
        BoxEnv::Indexed(NameTable::default())
    }

    #[inline(always)]
    fn apply_env(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol) -> LookupResult {
        Ok(find_box(store, env, name).map(|found| store.runtime.heap.unbox(found)))
    }

    #[inline(always)]
    fn extend_env(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        bindings: impl Iterator<Item = (Symbol, Value)>,
    ) -> Env {
        let boxes = bindings.map(|(name, value)| (name, store.runtime.heap.new_box(value)));
        match SmallSlice::of(boxes) {
            SmallSlice::Other(many) if many.len() > WIDE => {
                store.push(env, BoxEnv::Indexed(NameTable::of(many)))
            }
            boxes => store.push(env, BoxEnv::Extended(boxes)),
        }
    }

    fn extend_env_recursively(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        kind: LetrecKind,
        bindings: &'p [Binding],
    ) -> Result<(Env, LetrecPlan), Fault> {
        let inner = extend_with_placeholders(store, env, bindings.iter());
        Ok(match kind {
            LetrecKind::Plain => (inner, LetrecPlan::FillTogether),
            LetrecKind::Star => (inner, LetrecPlan::FillInOrder),
        })
    }

    /// Only the global frame can grow, so a body's definitions get their boxes in advance.
    fn enter_body(store: &mut FrameStore<'p, Self>, env: Env, body: &'p [Form]) -> Env {
        extend_with_placeholders(store, env, body.iter().filter_map(Form::definition))
    }

    fn end_define(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> Env {
        if !Self::assign(store, env, name, value) {
            let fresh = store.runtime.heap.new_box(value);
            if let BoxEnv::Indexed(boxes) = &mut store[env] {
                boxes.add(name, fresh);
            }
        }
        env
    }

    fn assign(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol, value: Value) -> bool {
        find_box(store, env, name).map(|found| store.runtime.heap.set_box(found, value)).is_some()
    }

    fn binds(&self, name: Symbol) -> bool {
        self.find(name).is_some()
    }

    fn slots(&self, heap: &Heap<'p>) -> Vec<(Symbol, Slot<'p>)> {
        self.boxes().iter().map(|&(name, found)| (name, Slot::Boxed(heap.unbox(found)))).collect()
    }

    fn trace(&self, roots: &mut Roots) {
        for &(_, found) in self.boxes() {
            roots.value(Value::Box(found));
        }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        self.boxes().len()
    }

    #[inline(always)]
    fn search_width(&self) -> usize {
        if let BoxEnv::Extended(boxes) = self { boxes.len() } else { 0 }
    }
}
