//! `host-rec`: an environment is a function of the host language, from names to values.
//!
//! The recursive environment is a function that refers to itself, so the object language borrows
//! its recursion from the host. A function that lacks a name answers `None`, and the store asks
//! the enclosing one; a direct call would let a long chain overflow the host's stack.

use evaldiff_runtime::trace::{Observer, Slot};
use evaldiff_runtime::{Fault, Heap, Limits, Roots, Run, Value};
use evaldiff_syntax::{Binding, Expr, Lambda, LetrecKind, Program, Symbol};

use super::{
    DefinitionPlan, Env, Frame, FrameStore, LetrecPlan, LookupResult, procedures, require_lambdas,
};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    super::evaluate::<HostEnv<'_>>(program, limits, observer)
}

struct HostEnv<'p> {
    function: Box<dyn Fn(Symbol) -> Option<Denotation<'p>> + 'p>,
    /// A function cannot be looked into. Diagrams and the collector call it on these names.
    domain: Vec<Symbol>,
}

/// What a name stands for.
enum Denotation<'p> {
    Value(Value),
    /// The parts of a closure, which lookup puts in the heap.
    Closure(&'p Expr, &'p Lambda, Env),
}

fn recursive<'p>(
    store: &mut FrameStore<'p, HostEnv<'p>>,
    env: Env,
    bindings: &'p [Binding],
) -> Env {
    let itself = store.frames.next_id();
    let frame = HostEnv {
        domain: bindings.iter().map(|binding| binding.name).collect(),
        function: Box::new(move |name| {
            let (_, source, lambda) = procedures(bindings).find(|(bound, ..)| *bound == name)?;
            Some(Denotation::Closure(source, lambda, itself))
        }),
    };
    store.push(env, frame)
}

impl<'p> HostEnv<'p> {
    fn answers(&self) -> impl Iterator<Item = (Symbol, Denotation<'p>)> {
        self.domain.iter().filter_map(|&name| Some((name, (self.function)(name)?)))
    }
}

impl<'p> Frame<'p> for HostEnv<'p> {
    const MUTATION: bool = false;

    fn outermost() -> Self {
        HostEnv { function: Box::new(|_| None), domain: Vec::new() }
    }

    fn apply_env(store: &mut FrameStore<'p, Self>, env: Env, name: Symbol) -> LookupResult {
        Ok(store.search(env, name, |_, frame| (frame.function)(name)).map(|answer| match answer {
            Denotation::Value(value) => value,
            Denotation::Closure(source, lambda, itself) => {
                store.runtime.heap.new_closure(source, lambda, itself)
            }
        }))
    }

    fn extend_env(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        bindings: impl Iterator<Item = (Symbol, Value)>,
    ) -> Env {
        let bindings: Vec<(Symbol, Value)> = bindings.collect();
        let domain = bindings.iter().map(|&(name, _)| name).collect();
        let function = move |name| {
            let &(_, value) = bindings.iter().find(|(bound, _)| *bound == name)?;
            Some(Denotation::Value(value))
        };
        store.push(env, HostEnv { function: Box::new(function), domain })
    }

    fn extend_env_recursively(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        _: LetrecKind,
        bindings: &'p [Binding],
    ) -> Result<(Env, LetrecPlan), Fault> {
        require_lambdas(bindings)?;
        Ok((recursive(store, env, bindings), LetrecPlan::Complete))
    }

    fn begin_define(
        store: &mut FrameStore<'p, Self>,
        env: Env,
        binding: &'p Binding,
    ) -> DefinitionPlan {
        if !binding.is_lambda() {
            return DefinitionPlan::Evaluate(env);
        }
        DefinitionPlan::Complete(recursive(store, env, std::slice::from_ref(binding)))
    }

    fn binds(&self, name: Symbol) -> bool {
        self.domain.contains(&name)
    }

    fn slots(&self, _: &Heap<'p>) -> Vec<(Symbol, Slot<'p>)> {
        let slot = |answer| match answer {
            Denotation::Value(value) => Slot::Value(value),
            Denotation::Closure(source, ..) => Slot::Code(source),
        };
        self.answers().map(|(name, answer)| (name, slot(answer))).collect()
    }

    fn trace(&self, roots: &mut Roots) {
        for (_, answer) in self.answers() {
            if let Denotation::Value(value) = answer {
                roots.value(value);
            }
        }
    }

    fn width(&self) -> usize {
        2 + self.domain.len()
    }
}
