//! `rec-env`: recursion without mutation.
//!
//! A closure needs its environment, and a recursive procedure's environment needs the closure.
//! With immutable frames neither can be built first. So a recursive frame holds no closures, only
//! parameters and bodies, and lookup builds the closure once the frame exists. That works only
//! for lambdas, and no frame can learn of a name that is defined after it.

use evaldiff_runtime::trace::{Observer, Slot};
use evaldiff_runtime::{Fault, Heap, Limits, Roots, Run, Value};
use evaldiff_syntax::{Binding, LetrecKind, Program, Symbol};

use super::{
    DefinitionPlan, Env, Frame, FrameStore, LetrecPlan, LookupResult, SmallSlice, procedures,
    require_lambdas,
};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    super::evaluate::<RecEnv<'_>>(program, limits, observer)
}

#[repr(u8)]
enum RecEnv<'p> {
    Empty,
    Extended(SmallSlice<(Symbol, Value)>),
    /// Names with the lambda expressions that they stand for.
    Recursive(&'p [Binding]),
}

impl<'p> Frame<'p> for RecEnv<'p> {
    const MUTATION: bool = false;

    fn outermost() -> Self {
        RecEnv::Empty
    }

    #[inline(always)]
    fn apply_env(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol) -> LookupResult {
        enum Denotation<C> {
            Value(Value),
            Code(C, Env),
        }
        let found = store.search(
            env,
            name,
            #[inline(always)]
            |here, frame| match frame {
                RecEnv::Empty => None,
                RecEnv::Extended(bindings) => bindings
                    .find(|(bound, _)| *bound == name)
                    .map(|&(_, value)| Denotation::Value(value)),
                RecEnv::Recursive(bindings) => procedures(bindings)
                    .find(|(bound, ..)| *bound == name)
                    .map(|code| Denotation::Code(code, here)),
            },
        );
        Ok(found.map(|found| match found {
            Denotation::Value(value) => value,
            // The closure's environment is the very frame that its code was found in.
            Denotation::Code((_, source, lambda), here) => {
                store.runtime.heap.new_closure(source, lambda, here)
            }
        }))
    }

    #[inline(always)]
    fn extend_env(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        bindings: impl Iterator<Item = (Symbol, Value)>,
    ) -> Env {
        store.push(env, RecEnv::Extended(SmallSlice::of(bindings)))
    }

    fn extend_env_recursively(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        _: LetrecKind,
        bindings: &'p [Binding],
    ) -> Result<(Env, LetrecPlan), Fault> {
        require_lambdas(bindings)?;
        Ok((store.push(env, RecEnv::Recursive(bindings)), LetrecPlan::Complete))
    }

    fn begin_define(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        binding: &'p Binding,
    ) -> DefinitionPlan {
        if !binding.is_lambda() {
            return DefinitionPlan::Evaluate(env);
        }
        DefinitionPlan::Complete(store.push(env, RecEnv::Recursive(std::slice::from_ref(binding))))
    }

    fn binds(&self, name: Symbol) -> bool {
        match self {
            RecEnv::Empty => false,
            RecEnv::Extended(bindings) => bindings.iter().any(|(bound, _)| *bound == name),
            RecEnv::Recursive(bindings) => bindings.iter().any(|binding| binding.name == name),
        }
    }

    fn slots(&self, _: &Heap<'p>) -> Vec<(Symbol, Slot<'p>)> {
        match self {
            RecEnv::Empty => Vec::new(),
            RecEnv::Extended(bindings) => {
                bindings.iter().map(|&(name, value)| (name, Slot::Value(value))).collect()
            }
            RecEnv::Recursive(bindings) => {
                procedures(bindings).map(|(name, source, _)| (name, Slot::Code(source))).collect()
            }
        }
    }

    fn trace(&self, roots: &mut Roots) {
        if let RecEnv::Extended(bindings) = self {
            roots.values(bindings.iter().map(|(_, value)| value));
        }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        match self {
            RecEnv::Empty => 0,
            RecEnv::Extended(bindings) => bindings.len(),
            RecEnv::Recursive(bindings) => bindings.len(),
        }
    }
}
