//! What `--require` can name.

use std::str::FromStr;

use evaldiff_oracle::position_of_name;

use super::{Part, Parts};
use crate::notation::Notation;
use crate::standard::Strictness;
use crate::suite::DepthTest;

/// Something that an interpreter may otherwise lack, or be loose about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Requirement(RequirementKind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RequirementKind {
    Everything,
    Parts(Parts),
    /// `let` or `letrec`, and its use with several bindings, which in Scheme is the plain one.
    Block(Part, Part),
    Strictness(Strictness),
    Depth(DepthTest),
}

impl Requirement {
    pub(crate) fn parts(self, notation: Notation) -> Parts {
        match self.0 {
            RequirementKind::Everything => Parts::ALL.without(Parts::FOREIGN),
            RequirementKind::Parts(parts) => parts,
            RequirementKind::Block(one, several) if notation == Notation::Scheme => {
                Parts::of(&[one, several])
            }
            RequirementKind::Block(one, _) => one.into(),
            RequirementKind::Strictness(_) | RequirementKind::Depth(_) => Parts::default(),
        }
    }

    pub(crate) fn is_everything(self) -> bool {
        self.0 == RequirementKind::Everything
    }

    /// Few names that together require just these parts.
    pub(crate) fn names_for(parts: Parts, notation: Notation) -> Vec<&'static str> {
        let meaning =
            |(name, it): (&'static str, RequirementKind)| (name, Requirement(it).parts(notation));
        let mut named: Vec<(&str, Parts)> = Requirement::named().into_iter().map(meaning).collect();
        named.retain(|&(name, meant)| parts.covers(meant) && !name.contains(' '));
        let (mut names, mut covered) = (Vec::new(), Parts::default());
        for part in parts.iter() {
            let fitting = named.iter().filter(|(_, meant)| meant.has(part) && !covered.has(part));
            if let Some(&(name, meant)) = fitting.rev().max_by_key(|(_, meant)| meant.count()) {
                // `cons` alone would do, but a reader would miss `car` and `cdr`.
                let words = part.name().split(' ');
                names.extend(if meant == part.into() && words.clone().count() > 1 {
                    words
                } else {
                    name.split(' ')
                });
                covered = covered | meant;
            }
        }
        names
    }

    pub(crate) fn includes_strictness(self, strictness: Strictness) -> bool {
        [RequirementKind::Everything, RequirementKind::Strictness(strictness)].contains(&self.0)
    }

    pub(crate) fn includes_depth(self, depth: DepthTest) -> bool {
        [RequirementKind::Everything, RequirementKind::Depth(depth)].contains(&self.0)
    }

    /// Every name, with what it means. `map` means its plain use, and not the other parts of its feature.
    fn named() -> Vec<(&'static str, RequirementKind)> {
        let only = |part| RequirementKind::Parts(Parts::of(&[part]));
        let mut all = vec![("all", RequirementKind::Everything)];
        all.extend(Strictness::ALL.map(|it| (it.name(), RequirementKind::Strictness(it))));
        all.extend(DepthTest::ALL.map(|it| (it.name(), RequirementKind::Depth(it))));
        all.extend([
            ("let", RequirementKind::Block(Part::Let, Part::LetBindings)),
            ("one-binding-let", only(Part::Let)),
            ("letrec", RequirementKind::Block(Part::Letrec, Part::LetrecBindings)),
            ("one-binding-letrec", only(Part::Letrec)),
        ]);
        for &part in Part::ALL {
            all.extend(part.name().split(' ').map(|word| (word, only(part))));
        }
        all.extend(
            Part::features().map(|name| (name, RequirementKind::Parts(Parts::of_feature(name)))),
        );
        // What the other notations call them.
        all.extend([("proc", only(Part::Lambda)), ("fun", only(Part::Lambda))]);
        all.extend([("set", only(Part::Set))]);
        let mut named: Vec<(&str, RequirementKind)> = Vec::new();
        for (name, required) in all {
            if named.iter().all(|&(known, _)| known != name) {
                named.push((name, required));
            }
        }
        named
    }
}

impl FromStr for Requirement {
    type Err = String;

    fn from_str(name: &str) -> Result<Requirement, String> {
        let named = Requirement::named();
        let position =
            position_of_name("requirement", name.trim(), named.iter().map(|&(name, _)| name));
        position
            .map(|position| Requirement(named[position].1))
            .map_err(|unknown| unknown.to_string())
    }
}
