//! Where frames live, each with a link to the frame that encloses it.

use std::cell::RefCell;
use std::ops::{Index, IndexMut};

use evaldiff_runtime::{Arena, Fault, Roots, Runtime, Traceable};
use evaldiff_syntax::Symbol;
use rustc_hash::FxHashMap;

use super::{Env, Frame};

/// A search that has passed this many frames is worth remembering.
const LONG_SEARCH: usize = 64;

pub struct FrameStore<'p, F> {
    pub runtime: Runtime<'p>,
    pub(super) frames: Arena<LinkedFrame<F>>,
    /// The latest long search for each name. Without it, a body whose many definitions all use one
    /// parameter would take quadratic time.
    shortcuts: RefCell<FxHashMap<Symbol, LookupShortcut>>,
}

/// No frame has the name, from the first of these up to the second. Only the outermost frame ever gains
/// a name, so that stays true.
#[derive(Clone, Copy)]
struct LookupShortcut {
    from: Env,
    to: Env,
}

pub(super) struct LinkedFrame<F> {
    pub frame: F,
    pub enclosing: Option<Env>,
}

impl<'p, F: Frame<'p>> FrameStore<'p, F> {
    pub(super) fn new(runtime: Runtime<'p>) -> Self {
        let mut frames = Arena::with_capacity(48);
        frames.insert(LinkedFrame { frame: F::outermost(), enclosing: None });
        FrameStore { runtime, frames, shortcuts: RefCell::default() }
    }

    /// The environment that has `frame` in front of `enclosing`.
    #[inline(always)]
    pub fn push(&mut self, enclosing: Env, frame: F) -> Env {
        self.frames.insert(LinkedFrame { frame, enclosing: Some(enclosing) })
    }

    /// The first answer that a frame of `env` gives about `name`, from the innermost outwards.
    #[inline(always)]
    pub fn search<T>(
        &self,
        mut env: Env,
        name: Symbol,
        mut ask: impl FnMut(Env, &F) -> Option<T>,
    ) -> Option<T> {
        let mut passed = 0;
        loop {
            let LinkedFrame { frame, enclosing } = &self.frames[env];
            self.runtime.count_work(2 + frame.search_width() as u64 / 2);
            if let Some(answer) = ask(env, frame) {
                return Some(answer);
            }
            (env, passed) = ((*enclosing)?, passed + 1);
            if passed == LONG_SEARCH {
                env = self.holder_or_outermost(env, name);
            }
        }
    }

    #[cold]
    fn holder_or_outermost(&self, from: Env, name: Symbol) -> Env {
        let mut shortcuts = self.shortcuts.borrow_mut();
        let known = shortcuts.entry(name).or_insert(LookupShortcut { from, to: from });
        let mut env = from;
        loop {
            if env == known.from {
                env = known.to;
            }
            let LinkedFrame { frame, enclosing } = &self.frames[env];
            self.runtime.count_work(2 + frame.search_width() as u64 / 2);
            match *enclosing {
                Some(outer) if !frame.binds(name) => env = outer,
                _ => break,
            }
        }
        *known = LookupShortcut { from, to: env };
        env
    }

    /// Collects garbage. New frames then reuse the addresses of old ones, so the shortcuts must go.
    pub(super) fn collect(&mut self, stack_bytes: usize, roots: Roots) -> Result<(), Fault> {
        self.shortcuts.get_mut().clear();
        self.runtime.collect(&mut self.frames, stack_bytes, roots)
    }
}

impl<F> Index<Env> for FrameStore<'_, F> {
    type Output = F;

    fn index(&self, env: Env) -> &F {
        &self.frames[env].frame
    }
}

impl<F> IndexMut<Env> for FrameStore<'_, F> {
    fn index_mut(&mut self, env: Env) -> &mut F {
        &mut self.frames[env].frame
    }
}

impl<'p, F: Frame<'p>> Traceable for LinkedFrame<F> {
    fn trace(&self, roots: &mut Roots) {
        self.frame.trace(roots);
        if let Some(enclosing) = self.enclosing {
            roots.record(enclosing);
        }
    }

    #[inline(always)]
    fn extra_bytes(&self) -> usize {
        32 * self.frame.width()
    }

    #[inline]
    fn release(&mut self) {
        if self.frame.width() > 8 {
            self.frame = F::outermost();
        }
    }
}
