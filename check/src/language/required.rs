//! What `--require` can name.

use std::str::FromStr;

use evaldiff_oracle::position_of_name;
use itertools::Itertools;

use super::{Part, Parts};
use crate::Notation;
use crate::judge::WrongCallKind;
use crate::suite::DepthTest;

/// Something that an interpreter may otherwise lack, or be loose about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    Everything,
    Parts(Parts),
    /// `let` or `letrec`, and its use with several bindings, which in Scheme is the plain one.
    Block(Part, Part),
    Strictness(WrongCallKind),
    Depth(DepthTest),
}

impl Requirement {
    pub(crate) fn parts(self, notation: Notation) -> Parts {
        match self {
            Self::Everything => Parts::ALL.without(Parts::FOREIGN),
            Self::Parts(parts) => parts,
            Self::Block(one, several) if notation == Notation::Scheme => Parts::of(&[one, several]),
            Self::Block(one, _) => one.into(),
            Self::Strictness(_) | Self::Depth(_) => Parts::default(),
        }
    }

    /// Few names that together require just these parts.
    pub(crate) fn names_for(parts: Parts, notation: Notation) -> Vec<&'static str> {
        let named = Requirement::named().into_iter().map(|(name, it)| (name, it.parts(notation)));
        let named =
            named.filter(|&(name, meant)| parts.covers(meant) && !name.contains(' ')).collect_vec();
        let (mut names, mut covered) = (Vec::new(), Parts::default());
        for part in parts.iter() {
            let fitting = named.iter().filter(|(_, meant)| meant.has(part) && !covered.has(part));
            if let Some(&(name, meant)) = fitting.rev().max_by_key(|(_, meant)| meant.count()) {
                // `cons` alone would do, but a reader would miss `car` and `cdr`.
                let is_several_words = meant == part.into() && part.name().contains(' ');
                names.extend(if is_several_words { part.name() } else { name }.split(' '));
                covered = covered | meant;
            }
        }
        names
    }

    /// Every name, with what it means. `map` means its plain use, and not the other parts of its feature.
    fn named() -> Vec<(&'static str, Requirement)> {
        let only = |part| Self::Parts(Parts::of(&[part]));
        let mut all = vec![("all", Self::Everything)];
        all.extend(WrongCallKind::ALL.map(|it| (it.name(), Self::Strictness(it))));
        all.extend(DepthTest::ALL.map(|it| (it.name(), Self::Depth(it))));
        all.extend([
            ("let", Self::Block(Part::Let, Part::LetBindings)),
            ("one-binding-let", only(Part::Let)),
            ("letrec", Self::Block(Part::Letrec, Part::LetrecBindings)),
            ("one-binding-letrec", only(Part::Letrec)),
        ]);
        for &part in Part::ALL {
            all.extend(part.name().split(' ').map(|word| (word, only(part))));
        }
        all.extend(Part::features().map(|name| (name, Self::Parts(Parts::of_feature(name)))));
        // What the other notations call them.
        all.extend([("proc", only(Part::Lambda)), ("fun", only(Part::Lambda))]);
        all.extend([("set", only(Part::Set))]);
        all.into_iter().unique_by(|&(name, _)| name).collect()
    }
}

impl FromStr for Requirement {
    type Err = String;

    fn from_str(name: &str) -> Result<Requirement, String> {
        let named = Requirement::named();
        let position = position_of_name("requirement", name.trim(), named.iter().map(|it| it.0));
        Ok(named[position.map_err(|unknown| unknown.to_string())?].1)
    }
}
