//! The list inside a frame.

use std::ops::{Deref, DerefMut};

/// Holds the one or two names of a usual frame without allocating, and searches them without a loop.
#[repr(u8)]
pub(super) enum SmallSlice<T> {
    One(T),
    Two([T; 2]),
    Other(Vec<T>),
}

impl<T> SmallSlice<T> {
    /// Like `collect`, but builds the usual lists in registers.
    #[inline(always)]
    pub fn of(mut items: impl Iterator<Item = T>) -> Self {
        let Some(first) = items.next() else { return SmallSlice::Other(Vec::new()) };
        let Some(second) = items.next() else { return SmallSlice::One(first) };
        let Some(third) = items.next() else { return SmallSlice::Two([first, second]) };
        SmallSlice::Other([first, second, third].into_iter().chain(items).collect())
    }

    #[inline(always)]
    pub fn find(&self, is_wanted: impl Fn(&T) -> bool) -> Option<&T> {
        match self {
            SmallSlice::One(only) => is_wanted(only).then_some(only),
            SmallSlice::Two(both) => both.iter().find(|item| is_wanted(item)),
            SmallSlice::Other(items) => items.iter().find(|item| is_wanted(item)),
        }
    }
}

impl<T> Deref for SmallSlice<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            SmallSlice::One(only) => std::slice::from_ref(only),
            SmallSlice::Two(both) => both,
            SmallSlice::Other(items) => items,
        }
    }
}

impl<T> DerefMut for SmallSlice<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            SmallSlice::One(only) => std::slice::from_mut(only),
            SmallSlice::Two(both) => both,
            SmallSlice::Other(items) => items,
        }
    }
}
