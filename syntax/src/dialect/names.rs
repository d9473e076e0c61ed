//! Which names exist: here, in a dialect's own system, and in the libraries that courses require.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BuiltinGroup, Dialect};

type Sections = FxHashMap<&'static str, FxHashSet<&'static str>>;

static EXPORTS: LazyLock<Sections> = LazyLock::new(|| sections(include_str!("exports.txt")));
static BUILT_INS: LazyLock<Sections> = LazyLock::new(|| sections(include_str!("built-ins.txt")));
static OTHER_MEANINGS: LazyLock<Sections> =
    LazyLock::new(|| sections(include_str!("other-meanings.txt")));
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

impl BuiltinGroup {
    /// The group that has the built-in which the prelude means by this name.
    pub(crate) fn of_the_language(name: &str) -> Option<BuiltinGroup> {
        let groups = [BuiltinGroup::Core, BuiltinGroup::Library, BuiltinGroup::Plait];
        groups.into_iter().find(|group| group.holds(name))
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

    /// Likewise, where R7RS speaks for a dialect that has no one system.
    pub fn has(&self, name: &str) -> bool {
        if self.is_of_racket() { self.exports(name) } else { lists(&EXPORTS, "r7rs", name) }
    }

    /// The language whose list of names [`Dialect::exports`] goes by.
    pub(crate) fn listed_as(&self) -> &'static str {
        self.exports.first().unwrap_or(&self.name)
    }

    pub fn group_of(&self, name: &str) -> Option<BuiltinGroup> {
        self.all_groups().find(|group| group.holds(name))
    }
}

/// A library whose names are known.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    /// The section of `exports.txt` that lists them.
    section: &'static str,
    /// What all of it is for, if evaldiff lacks that.
    pub feature: Option<&'static str>,
}

/// What a name that comes from a library means.
pub(crate) enum LibraryMeaning {
    /// The built-in of that name in this group.
    BuiltIn(BuiltinGroup),
    /// evaldiff has the name only with another meaning.
    Other,
    /// Nothing is known against the meaning that it has in the dialect.
    AsInTheDialect,
}

/// The parts of `racket` that a file may require by themselves, and that have no list of their own.
const PARTS_OF_RACKET: &str = "class contract dict file path port pretty sequence set system";

impl Library {
    pub fn named(name: &str) -> Option<Library> {
        let is_part = |part: &str| PARTS_OF_RACKET.split_whitespace().any(|known| known == part);
        let section = match name {
            "eopl/eopl" | "eopl/datatype" => "eopl",
            _ if name.strip_prefix("racket/").is_some_and(is_part) => "racket",
            // What R7RS has and evaldiff lacks is all in `missing.txt`.
            _ if name.starts_with("(scheme ") => "",
            // These sections have only what the language adds to another.
            "scheme" | "lazy" | "sicp" | "plait" => return None,
            _ if name.starts_with("htdp/") => return None,
            _ => *EXPORTS.get_key_value(name)?.0,
        };
        let feature = match section {
            "2htdp/image" => Some("images"),
            "2htdp/universe" => Some("worlds or animations"),
            "2htdp/batch-io" => Some("files or ports"),
            _ => None,
        };
        Some(Library { section, feature })
    }

    /// Whether exactly which names it has is known.
    pub fn has_a_list(name: &str) -> bool {
        Library::named(name).is_some_and(|it| it.section == name)
    }

    pub fn meaning_of(library: &str, name: &str) -> LibraryMeaning {
        let usual = [BuiltinGroup::Core, BuiltinGroup::Library];
        let first_of = |own: BuiltinGroup| [own].into_iter().chain(usual).find(|it| it.holds(name));
        let group = match library {
            _ if lists(&OTHER_MEANINGS, library, name) => return LibraryMeaning::Other,
            "srfi/1" => first_of(BuiltinGroup::Srfi1),
            "srfi/13" => first_of(BuiltinGroup::Srfi13),
            _ if library.starts_with("racket/") && Library::named(library).is_some() => {
                Dialect::named("racket").and_then(|racket| racket.group_of(name))
            }
            _ => Dialect::named(library.trim_start_matches("lang/"))
                .filter(|dialect| dialect.exports(name))
                .and_then(|dialect| dialect.group_of(name)),
        };
        group.map_or(LibraryMeaning::AsInTheDialect, LibraryMeaning::BuiltIn)
    }

    pub fn exports(self, name: &str) -> bool {
        lists(&EXPORTS, self.section, name)
            || self.section == "racket" && lists(&EXPORTS, "racket/base", name)
    }
}
