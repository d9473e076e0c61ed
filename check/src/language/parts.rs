//! Sets of parts, and their names.

use std::ops::{BitAnd, BitOr};
use std::sync::LazyLock;

use evaldiff_prose::{grouped, listed};
use evaldiff_search::{Feature, Features};
use rustc_hash::FxHashMap;

use super::Part;

static FEATURES: LazyLock<Vec<(&str, Parts)>> = LazyLock::new(|| {
    let groups = grouped(Part::ALL.iter().map(|&part| (part.feature(), part)));
    groups.into_iter().map(|(name, parts)| (name, Parts::of(&parts))).collect()
});

impl Part {
    /// The features in the order of their first parts.
    pub fn features() -> impl Iterator<Item = &'static str> {
        FEATURES.iter().map(|&(name, _)| name)
    }

    /// The part that this keyword or built-in belongs to.
    pub fn of_word(word: &str) -> Option<Part> {
        static BY_WORD: LazyLock<FxHashMap<&str, Part>> = LazyLock::new(|| {
            let words = |&part: &Part| part.name().split(' ').map(move |word| (word, part));
            // Of two parts with one word, the earlier has it.
            Part::ALL.iter().rev().flat_map(words).collect()
        });
        BY_WORD.get(word).copied()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parts([u128; 2]);

impl Parts {
    pub const ALL: Parts = Parts::of(Part::ALL);

    /// These are no part of Scheme, so nobody is told that they lack one.
    pub const FOREIGN: Parts = Parts::of(&[Part::IfZero, Part::IllTyped]);

    pub const fn of(mut parts: &[Part]) -> Parts {
        let mut bits = [0; 2];
        while let [first, rest @ ..] = parts {
            bits[*first as usize / 128] |= 1 << (*first as usize % 128);
            parts = rest;
        }
        Parts(bits)
    }

    pub fn of_feature(feature: &str) -> Parts {
        FEATURES.iter().find(|(name, _)| *name == feature).map_or(Parts::default(), |it| it.1)
    }

    pub fn has(self, part: Part) -> bool {
        self.0[part as usize / 128] >> (part as usize % 128) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self == Parts::default()
    }

    pub fn meets(self, other: Parts) -> bool {
        !(self & other).is_empty()
    }

    pub fn covers(self, needed: Parts) -> bool {
        needed.without(self).is_empty()
    }

    pub fn add(&mut self, part: Part) {
        *self = *self | part;
    }

    pub fn without(self, removed: impl Into<Parts>) -> Parts {
        self & Parts(removed.into().0.map(|bits| !bits))
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|bits| bits.count_ones()).sum()
    }

    pub fn iter(self) -> impl Iterator<Item = Part> {
        Part::ALL.iter().copied().filter(move |&part| self.has(part))
    }

    pub fn first(self) -> Option<Part> {
        self.iter().next()
    }

    /// A feature's name if all its parts are here, and otherwise the names of those that are.
    pub fn names(self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for &(feature, parts) in FEATURES.iter() {
            let (usual, mut here) = (parts.without(Parts::FOREIGN), self & parts);
            if self.covers(usual) {
                names.push(feature);
                here = here.without(usual);
            }
            names.extend(here.iter().map(Part::name));
        }
        names
    }

    /// The names as a phrase.
    pub fn quoted(self) -> String {
        listed(self.iter().map(|part| format!("`{}`", part.name())))
    }

    /// What to ask of the generator. It knows only whole features, so some of its programs will be skipped.
    pub fn for_generator(self) -> Features {
        let has_first_part = |feature: &Feature| {
            Parts::of_feature(feature.name()).first().is_some_and(|first| self.has(first))
        };
        Feature::ALL.iter().copied().filter(has_first_part).collect()
    }
}

impl From<Part> for Parts {
    fn from(part: Part) -> Parts {
        Parts::of(&[part])
    }
}

impl BitAnd for Parts {
    type Output = Parts;

    fn bitand(self, other: Parts) -> Parts {
        Parts([0, 1].map(|half| self.0[half] & other.0[half]))
    }
}

impl BitOr for Parts {
    type Output = Parts;

    fn bitor(self, other: Parts) -> Parts {
        Parts([0, 1].map(|half| self.0[half] | other.0[half]))
    }
}

impl BitOr<Part> for Parts {
    type Output = Parts;

    fn bitor(self, part: Part) -> Parts {
        self | Parts::of(&[part])
    }
}

impl FromIterator<Part> for Parts {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Parts {
        parts.into_iter().fold(Parts::default(), BitOr::bitor)
    }
}

#[cfg(test)]
mod tests {
    use evaldiff_oracle::Model;

    use super::*;
    use crate::judge::TestRules;
    use crate::language::{Listing, STAGES};
    use crate::notation::CourseSyntax;

    fn rules(syntax: &CourseSyntax) -> TestRules<'_> {
        TestRules::of(syntax, Parts::ALL, Model::standard().choices())
    }

    #[test]
    fn every_gate_needs_its_own_part_and_only_earlier_ones() {
        let syntax = CourseSyntax::default();
        for &part in Part::ALL.iter().filter(|part| part.stage() > 0) {
            let earlier: Parts =
                Part::ALL.iter().copied().filter(|it| it.stage() < part.stage()).collect();
            let needs = rules(&syntax).gate(part, part.gates()[0]).map(|it| it.needs);
            assert_eq!(needs.map(|it| it.without(earlier)), Ok(part.into()), "{part:?}");
            assert!(part.stage() < STAGES);
        }
    }

    /// Otherwise leaving one word out would pass the gate, and with it each program that is due to fail.
    #[test]
    fn every_gate_uses_each_word_of_its_part() {
        for part in Part::ALL.iter().filter(|part| part.name().contains(' ')) {
            let is_whole = |gate: &&str| part.name().split(' ').all(|word| gate.contains(word));
            assert!(part.gates().iter().all(is_whole), "{part:?}");
        }
    }

    #[test]
    fn every_probe_has_an_answer_to_compare_and_is_sent_as_it_is_written() {
        let syntax = CourseSyntax::default();
        for text in Part::ALL.iter().flat_map(|part| [part.gates(), part.probes()].concat()) {
            assert_eq!(rules(&syntax).probe_case(text).err(), None, "{text}");
            assert_eq!(Listing::read(text).to_string().replace('\n', " "), text);
        }
    }

    #[test]
    fn the_generator_can_be_given_every_feature() {
        assert_eq!(Parts::ALL.for_generator(), Features::ALL);
    }
}
