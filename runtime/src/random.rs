//! Random numbers that are the same on every machine, in every release.

use crate::split_mix;

/// SplitMix64, with its state.
pub struct SeededRandom(pub u64);

impl SeededRandom {
    pub fn below(&mut self, bound: usize) -> usize {
        (split_mix(&mut self.0) % bound.max(1) as u64) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// The percentage `rate` for a share of `percent` of programs, and none for the others.
    pub fn sometimes(&mut self, percent: usize, rate: usize) -> usize {
        if self.chance(percent) { rate } else { 0 }
    }
}
