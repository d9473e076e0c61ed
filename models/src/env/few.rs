//! The list inside a frame.

use std::ops::{Deref, DerefMut};

/// Holds the one or two names of a usual frame without allocating, and searches them without a loop.
#[repr(u8)]
pub(super) enum Few<T> {
    One(T),
    Two([T; 2]),
    Other(Vec<T>),
}

impl<T> Few<T> {
    /// Like `collect`, but builds the usual lists in registers.
    #[inline(always)]
    pub fn of(mut items: impl Iterator<Item = T>) -> Self {
        let Some(first) = items.next() else { return Few::Other(Vec::new()) };
        let Some(second) = items.next() else { return Few::One(first) };
        let Some(third) = items.next() else { return Few::Two([first, second]) };
        Few::Other([first, second, third].into_iter().chain(items).collect())
    }

    #[inline(always)]
    pub fn find(&self, is_wanted: impl Fn(&T) -> bool) -> Option<&T> {
        match self {
            Few::One(only) => {
                if is_wanted(only) {
                    Some(only)
                } else {
                    None
                }
            }
            Few::Two(both) => both.iter().find(|item| is_wanted(item)),
            Few::Other(items) => items.iter().find(|item| is_wanted(item)),
        }
    }
}

impl<T> Deref for Few<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Few::One(only) => std::slice::from_ref(only),
            Few::Two(both) => both,
            Few::Other(items) => items,
        }
    }
}

impl<T> DerefMut for Few<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Few::One(only) => std::slice::from_mut(only),
            Few::Two(both) => both,
            Few::Other(items) => items,
        }
    }
}
