//! What `--require` can name.

use std::str::FromStr;

use evaldiff_oracle::position_of_name;

use super::{Part, Parts};
use crate::standard::Strictness;
use crate::suite::Depth;

/// Something that an interpreter may otherwise lack, or be loose about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Requirement(Required);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Required {
    Everything,
    Parts(Parts),
    Strictness(Strictness),
    Depth(Depth),
}

impl Requirement {
    pub(crate) fn parts(self) -> Parts {
        match self.0 {
            Required::Everything => Parts::ALL,
            Required::Parts(parts) => parts,
            Required::Strictness(_) | Required::Depth(_) => Parts::default(),
        }
    }

    pub(crate) fn includes_strictness(self, strictness: Strictness) -> bool {
        [Required::Everything, Required::Strictness(strictness)].contains(&self.0)
    }

    pub(crate) fn includes_depth(self, depth: Depth) -> bool {
        [Required::Everything, Required::Depth(depth)].contains(&self.0)
    }

    /// Every name, with what it means. `map` means its plain use, and not the other parts of its feature.
    fn named() -> Vec<(&'static str, Required)> {
        let only = |part| Required::Parts(Parts::of(&[part]));
        let both = |first, second| Required::Parts(Parts::of(&[first, second]));
        let mut all = vec![("all", Required::Everything)];
        all.extend(Strictness::ALL.map(|it| (it.name(), Required::Strictness(it))));
        all.extend(Depth::ALL.map(|it| (it.name(), Required::Depth(it))));
        // The plain use of these two has several bindings.
        all.extend([
            ("let", both(Part::Let, Part::LetBindings)),
            ("one-binding-let", only(Part::Let)),
        ]);
        all.extend([
            ("letrec", both(Part::Letrec, Part::LetrecBindings)),
            ("one-binding-letrec", only(Part::Letrec)),
        ]);
        for &part in Part::ALL {
            all.extend(part.name().split(' ').map(|word| (word, only(part))));
        }
        all.extend(Part::features().map(|name| (name, Required::Parts(Parts::of_feature(name)))));
        let mut named: Vec<(&str, Required)> = Vec::new();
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
