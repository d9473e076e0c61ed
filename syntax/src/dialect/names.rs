//! Which names exist: here, in a dialect's own system, and in the libraries that courses require.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dialect, Shelf};

type Sections = FxHashMap<&'static str, FxHashSet<&'static str>>;

static EXPORTS: LazyLock<Sections> = LazyLock::new(|| sections(include_str!("exports.txt")));
static BUILT_INS: LazyLock<Sections> = LazyLock::new(|| sections(include_str!("built-ins.txt")));
static MISSING: LazyLock<Sections> = LazyLock::new(|| sections(include_str!("missing.txt")));

/// The words under each `[heading]`.
fn sections(text: &'static str) -> Sections {
    let section = |part: &'static str| {
        let (heading, words) = part.split_once("]\n")?;
        Some((heading, words.split_whitespace().collect()))
    };
    text.split("\n[").skip(1).filter_map(section).collect()
}

fn lists(sections: &Sections, heading: &str, name: &str) -> bool {
    sections.get(heading).is_some_and(|names| names.contains(name))
}

/// The feature that `name` belongs to, if it is one that evaldiff lacks.
pub(crate) fn missing_feature(name: &str) -> Option<&'static str> {
    MISSING.iter().find(|(_, names)| names.contains(name)).map(|(&feature, _)| feature)
}

impl Shelf {
    pub fn name(self) -> &'static str {
        match self {
            Shelf::Core => "core",
            Shelf::Library => "library",
            Shelf::RacketNumbers => "racket-numbers",
            Shelf::Racket => "racket",
            Shelf::Student => "student",
            Shelf::Beginner => "beginner",
            Shelf::Advanced => "advanced",
            Shelf::Smol => "smol",
        }
    }

    pub(crate) fn holds(self, name: &str) -> bool {
        lists(&BUILT_INS, self.name(), name)
    }
}

impl Dialect {
    /// Whether its own system has this name, as far as that is known.
    pub(crate) fn exports(&self, name: &str) -> bool {
        self.exports.iter().any(|section| lists(&EXPORTS, section, name))
    }

    /// The language whose list of names [`Dialect::exports`] goes by.
    pub(crate) fn lister(&self) -> &'static str {
        self.exports.first().unwrap_or(&self.name)
    }

    pub(crate) fn shelf_of(&self, name: &str) -> Option<Shelf> {
        self.all_shelves().find(|shelf| shelf.holds(name))
    }
}

/// A library whose names are known.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    sections: &'static [&'static str],
    /// What all of it is for, if evaldiff lacks that.
    pub feature: Option<&'static str>,
}

/// The parts of `racket` that a file may require by themselves.
const PARTS_OF_RACKET: &str = "bool class contract dict file format function list local match math \
    path port pretty promise sequence set stream string system vector";

impl Library {
    pub fn named(name: &str) -> Option<Library> {
        let is_part = |part: &str| PARTS_OF_RACKET.split_whitespace().any(|known| known == part);
        let (sections, feature): (&[&str], Option<&str>) = match name {
            "2htdp/image" => (&["2htdp/image"], Some("images")),
            "2htdp/universe" => (&["2htdp/universe"], Some("worlds or animations")),
            "2htdp/batch-io" => (&["2htdp/batch-io"], Some("files or ports")),
            "2htdp/abstraction" => (&["2htdp/abstraction"], None),
            "lang/posn" => (&["lang/posn"], None),
            "test-engine/racket-tests" => (&["test-engine/racket-tests"], None),
            "rackunit" => (&["rackunit"], None),
            "rackunit/text-ui" => (&["rackunit/text-ui"], None),
            "racket/trace" => (&["racket/trace"], None),
            "eopl" | "eopl/eopl" | "eopl/datatype" => (&["eopl"], None),
            "racket/base" => (&["racket/base"], None),
            "racket" => (&["racket", "racket/base"], None),
            _ if name.strip_prefix("racket/").is_some_and(is_part) => (&["racket"], None),
            // What R7RS has and evaldiff lacks is all in `missing.txt`.
            _ if name.starts_with("(scheme ") => (&[], None),
            _ => return None,
        };
        Some(Library { sections, feature })
    }

    /// The dialect in whose sense the library has `name`, where dialects differ over that.
    pub fn lender(library: &str, name: &str) -> Option<&'static Dialect> {
        match (library, name) {
            ("racket/list", "range") | ("racket/string", "string-contains?") => {
                Dialect::named("racket")
            }
            ("srfi/1", "map" | "for-each" | "remove") => Some(Dialect::plain()),
            _ => Dialect::named(library.trim_start_matches("lang/")).filter(|it| it.exports(name)),
        }
    }

    pub fn exports(self, name: &str) -> bool {
        self.sections.iter().any(|section| lists(&EXPORTS, section, name))
    }
}
