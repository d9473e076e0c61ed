//! Where frames live, each with a link to the frame that encloses it.

use std::ops::{Index, IndexMut};

use super::{Env, Frame};
use crate::runtime::{Arena, Record, Roots, Runtime};

pub struct Store<'p, F> {
    pub runtime: Runtime<'p>,
    pub(super) frames: Arena<Linked<F>>,
}

pub(super) struct Linked<F> {
    pub frame: F,
    pub enclosing: Option<Env>,
}

impl<'p, F: Frame<'p>> Store<'p, F> {
    pub(super) fn new(runtime: Runtime<'p>) -> Self {
        let mut frames = Arena::with_capacity(48);
        frames.insert(Linked { frame: F::outermost(), enclosing: None });
        Store { runtime, frames }
    }

    /// The environment that has `frame` in front of `enclosing`.
    #[inline(always)]
    pub fn push(&mut self, enclosing: Env, frame: F) -> Env {
        self.frames.insert(Linked { frame, enclosing: Some(enclosing) })
    }

    /// Like `push`, for a frame that must know the environment that it is about to be.
    pub fn push_cyclic(&mut self, enclosing: Env, make: impl FnOnce(Env) -> F) -> Env {
        let frame = make(self.frames.next_id());
        self.push(enclosing, frame)
    }

    /// The first answer that a frame of `env` gives, from the innermost outwards.
    #[inline(always)]
    pub fn search<T>(&self, mut env: Env, mut ask: impl FnMut(Env, &F) -> Option<T>) -> Option<T> {
        loop {
            let Linked { frame, enclosing } = &self.frames[env];
            self.runtime.count_work(2 + frame.searched() as u64 / 2);
            if let Some(answer) = ask(env, frame) {
                return Some(answer);
            }
            env = (*enclosing)?;
        }
    }
}

impl<F> Index<Env> for Store<'_, F> {
    type Output = F;

    fn index(&self, env: Env) -> &F {
        &self.frames[env].frame
    }
}

impl<F> IndexMut<Env> for Store<'_, F> {
    fn index_mut(&mut self, env: Env) -> &mut F {
        &mut self.frames[env].frame
    }
}

impl<'p, F: Frame<'p>> Record for Linked<F> {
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
