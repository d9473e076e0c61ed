//! What one thread of a hunt has found: how often each kind of finding showed, and in which smallest programs.

use std::collections::BTreeMap;

use evaldiff_syntax::Program;

use super::FindingKind;

/// How many of the smallest programs are shrunk for each finding.
const CANDIDATES: usize = 6;

#[derive(Default)]
pub(super) struct ResultsCollector {
    pub kinds: BTreeMap<FindingKind, Sightings>,
}

#[derive(Default)]
pub(super) struct Sightings {
    pub count: u64,
    /// Programs by size and index, in order.
    pub smallest: Vec<(usize, u64)>,
}

impl Sightings {
    /// No program of this size or more can be among the smallest, so there is no need to count its nodes further.
    fn too_large(&self) -> usize {
        self.smallest.get(CANDIDATES - 1).map_or(usize::MAX, |&(size, _)| size + 1)
    }

    fn offer(&mut self, candidate: (usize, u64)) {
        let place = self.smallest.partition_point(|&kept| kept < candidate);
        self.smallest.insert(place, candidate);
        self.smallest.truncate(CANDIDATES);
    }
}

impl ResultsCollector {
    pub fn count(&mut self, index: u64, program: &Program, kinds: &[FindingKind]) {
        let bounds = kinds.iter().map(|&kind| self.kinds.entry(kind).or_default().too_large());
        let Some(too_large) = bounds.max() else { return };
        let size = program.size_up_to(too_large);
        for &kind in kinds {
            let sightings = self.kinds.entry(kind).or_default();
            sightings.count += 1;
            sightings.offer((size, index));
        }
    }

    pub fn merge(mut self, other: ResultsCollector) -> ResultsCollector {
        for (kind, Sightings { count, smallest }) in other.kinds {
            let sightings = self.kinds.entry(kind).or_default();
            sightings.count += count;
            smallest.into_iter().for_each(|candidate| sightings.offer(candidate));
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate;

    #[test]
    fn the_smallest_programs_are_kept_in_whatever_order_they_come() {
        let program = |index| generate::from_seed(1, index, generate::Options::default());
        let mut expected: Vec<_> = (0..300).map(|index| (program(index).size(), index)).collect();
        expected.sort();
        let (mut forwards, mut backwards) =
            (ResultsCollector::default(), ResultsCollector::default());
        for index in 0..150 {
            forwards.count(index, &program(index), &[FindingKind::Panic]);
            backwards.count(299 - index, &program(299 - index), &[FindingKind::Panic]);
        }
        let sightings = &backwards.merge(forwards).kinds[&FindingKind::Panic];
        assert_eq!((sightings.count, &sightings.smallest[..]), (300, &expected[..CANDIDATES]));
    }
}
