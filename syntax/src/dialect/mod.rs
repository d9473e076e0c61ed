//! Dialects, as one table of what each changes. A dialect names a model, and never touches one's choices.

mod names;

use evaldiff_prose::named_enum;
pub(crate) use names::{Library, LibraryMeaning, missing_feature};

use self::BuiltinGroup::{Advanced, Beginner, Racket, RacketBase, Smol, Student};
use crate::Span;

#[derive(Debug, PartialEq, Eq)]
pub struct Dialect {
    /// What `#lang` and `--dialect` call it.
    pub name: &'static str,
    /// Its other names, with spaces between them.
    aliases: &'static str,
    /// The model that does what its own system does.
    pub native: Option<&'static str>,
    /// Where its built-ins are looked for first, in order.
    pub groups: &'static [BuiltinGroup],
    /// The parts of the prelude that it has, beside the common one.
    pub(crate) preludes: &'static [&'static str],
    /// Whether a module provides all that it defines, without saying so.
    pub(crate) provides_everything: bool,
    /// The sections of `exports.txt` that list its names, its own first.
    exports: &'static [&'static str],
    pub(crate) rules: CompileRules,
    /// Whether `'` ends a name, `"\x41"` has no semicolon, and `(a . f . b)` is `(f a b)`.
    has_racket_reader: bool,
    pub(crate) has_exact_decimals: bool,
    pub(crate) folds_case: bool,
    pub(crate) forms: FormSet,
    pub(crate) structures: StructureDefaults,
    pub(crate) support: SupportLevel,
}

/// A warning that evaldiff does not know a file's dialect, so that a run here may not be what its own system would do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    /// The name as the file or the command line gives it.
    pub dialect: String,
    pub place: Option<Span>,
}

named_enum! {
    /// A set of built-ins.
    pub enum BuiltinGroup {
        /// Those that generated programs use, which are in every run.
        Core = "core",
        /// The others that every dialect has. A run has those that its program mentions.
        Library = "library",
        /// Those of every language that Racket runs.
        RacketBase = "racket-base",
        R5rs = "r5rs",
        Racket = "racket",
        Student = "student",
        Beginner = "beginner",
        Advanced = "advanced",
        Smol = "smol",
        Srfi1 = "srfi/1",
        Srfi13 = "srfi/13",
        Plai = "plai",
        Plait = "plait",
        }
}

/// What its own system is known to refuse before it runs a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CompileRules {
    Unknown,
    /// A name that has no binding, or two definitions.
    Module,
    /// Also an `if` with one arm.
    Racket,
    /// Also a definition of one of the language's names, and a body of several expressions.
    Advanced,
    /// Also a function without parameters.
    WithLambda,
    /// Also a call whose operator is not a name.
    Intermediate,
    /// Also a function that is mentioned and not called.
    Beginner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormSet {
    Scheme,
    /// Only a body holds definitions, and those after an expression have a scope of their own.
    R5rs,
    /// `case` compares by `equal?`, and `stream-cons` delays both of its parts.
    Racket,
    /// A test must be a boolean, some clause of a `cond` must apply, and checks run last.
    Student,
    /// Lists are made and taken apart by the procedures of `lazy.rkt`.
    Lazy,
}

/// What `define-struct` makes when it is given no options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StructureDefaults {
    Opaque,
    Transparent,
    TransparentAndMutable,
}

/// How far evaldiff follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SupportLevel {
    /// As far as the manual says.
    Followed,
    Unknown,
}

const SCHEME: Dialect = Dialect {
    name: "plain",
    aliases: "",
    native: None,
    groups: &[],
    preludes: &[],
    provides_everything: false,
    exports: &[],
    rules: CompileRules::Unknown,
    has_racket_reader: false,
    has_exact_decimals: false,
    folds_case: false,
    forms: FormSet::Scheme,
    structures: StructureDefaults::Transparent,
    support: SupportLevel::Followed,
};

const SCHEME_IN_RACKET: Dialect = Dialect {
    native: Some("racket"),
    has_racket_reader: true,
    rules: CompileRules::Racket,
    ..SCHEME
};

const R5RS: Dialect = Dialect {
    native: Some("r5rs"),
    groups: &[BuiltinGroup::R5rs, RacketBase],
    rules: CompileRules::Module,
    forms: FormSet::R5rs,
    ..SCHEME_IN_RACKET
};

const RACKET: Dialect = Dialect {
    groups: &[Racket, RacketBase],
    preludes: &["racket"],
    exports: &["racket", "racket/base"],
    forms: FormSet::Racket,
    structures: StructureDefaults::Opaque,
    ..SCHEME_IN_RACKET
};

const STUDENT: Dialect = Dialect {
    groups: &[Student, Racket, RacketBase],
    rules: CompileRules::Intermediate,
    has_exact_decimals: true,
    forms: FormSet::Student,
    ..SCHEME_IN_RACKET
};

const BEGINNER: Dialect = Dialect {
    groups: &[Beginner, Student, Racket, RacketBase],
    rules: CompileRules::Beginner,
    ..STUDENT
};

const PLAI: Dialect = Dialect {
    groups: &[BuiltinGroup::Plai, Racket, RacketBase],
    preludes: &["racket", "plai"],
    provides_everything: true,
    ..RACKET
};

const SMOL: Dialect = Dialect {
    groups: &[Smol, Racket, RacketBase],
    preludes: &[],
    rules: CompileRules::Unknown,
    ..RACKET
};

#[rustfmt::skip]
static TABLE: [Dialect; 19] = [
    SCHEME,
    Dialect { name: "racket", ..RACKET },
    Dialect { name: "racket/base", exports: &["racket/base"], ..RACKET },
    Dialect { name: "scheme", aliases: "scheme/base", exports: &["scheme", "racket", "racket/base"], ..RACKET },
    Dialect { name: "htdp/bsl", aliases: "htdp-beginner", exports: &["htdp/bsl"], ..BEGINNER },
    Dialect { name: "htdp/bsl+", aliases: "htdp-beginner-abbr", exports: &["htdp/bsl+", "htdp/bsl"], ..BEGINNER },
    Dialect { name: "htdp/isl", aliases: "htdp-intermediate", exports: &["htdp/isl", "htdp/bsl+", "htdp/bsl"], ..STUDENT },
    Dialect { name: "htdp/isl+", aliases: "htdp-intermediate-lambda", exports: &["htdp/isl+", "htdp/isl", "htdp/bsl+", "htdp/bsl"], rules: CompileRules::WithLambda, ..STUDENT },
    Dialect { name: "htdp/asl", aliases: "htdp-advanced", exports: &["htdp/asl", "htdp/isl+", "htdp/isl", "htdp/bsl+", "htdp/bsl"], groups: &[Advanced, Student, Racket, RacketBase], rules: CompileRules::Advanced, structures: StructureDefaults::TransparentAndMutable, ..STUDENT },
    Dialect { name: "eopl", aliases: "eopl/eopl", exports: &["eopl"], preludes: &[], structures: StructureDefaults::Transparent, ..RACKET },
    Dialect { name: "r5rs", exports: &["r5rs"], folds_case: true, ..R5RS },
    Dialect { name: "sicp", aliases: "neil/sicp", exports: &["sicp", "r5rs"], ..R5RS },
    Dialect { name: "r7rs", native: Some("scheme"), ..SCHEME },
    Dialect { name: "smol/hof", aliases: "smol/fun smol/state", ..SMOL },
    Dialect { name: "smol/dyn-scope-is-bad", native: Some("dynamic"), ..SMOL },
    Dialect { name: "lazy", native: Some("lazy"), exports: &["lazy", "racket/base"], forms: FormSet::Lazy, ..RACKET },
    Dialect { name: "plai", exports: &["plai", "racket", "racket/base"], ..PLAI },
    Dialect { name: "plait", exports: &["plait"], groups: &[BuiltinGroup::Plait, BuiltinGroup::Plai, Racket, RacketBase], preludes: &["plait"], ..PLAI },
    Dialect { name: "unknown", rules: CompileRules::Unknown, support: SupportLevel::Unknown, ..RACKET },
];

impl Default for &'static Dialect {
    fn default() -> Self {
        Dialect::plain()
    }
}

impl Dialect {
    /// What a file without a header is read as.
    pub fn plain() -> &'static Dialect {
        &TABLE[0]
    }

    /// What a file is read as when its header names none of [`Dialect::all`].
    pub fn unknown() -> &'static Dialect {
        &TABLE[TABLE.len() - 1]
    }

    pub fn all() -> &'static [Dialect] {
        &TABLE[..TABLE.len() - 1]
    }

    pub fn named(name: &str) -> Option<&'static Dialect> {
        Dialect::all().iter().find(|dialect| dialect.names().any(|known| known == name))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.aliases.split_whitespace())
    }

    pub fn is_plain(&self) -> bool {
        self.name == SCHEME.name
    }

    /// Whether text is read, and values print, as in Racket, where R7RS leaves that open.
    pub fn is_of_racket(&self) -> bool {
        self.has_racket_reader
    }

    /// Whether its own system prints the value of a top-level expression, as evaldiff always does.
    pub fn shows_values(&self) -> bool {
        !["r5rs", "eopl"].contains(&self.name)
    }

    pub(crate) fn has_only_round_brackets(&self) -> bool {
        self.name == "r5rs"
    }

    /// Whether a promise may be forced while its own code runs, as R5RS and R7RS allow and Racket does not.
    pub fn has_reentrant_promises(&self) -> bool {
        !self.is_of_racket() || self.native == Some("r5rs")
    }

    /// Whether a top-level definition waits, in a model whose recursive bindings do.
    pub fn is_lazy(&self) -> bool {
        self.forms == FormSet::Lazy
    }

    /// Whether `print` is `write`, as it was in Racket before that had its name.
    pub fn prints_as_it_writes(&self) -> bool {
        self.name == "scheme"
    }

    /// Whether `quote` builds its pairs, and the vectors around or inside them, as data that can be changed.
    pub fn quotes_mutable_pairs(&self) -> bool {
        self.forms == FormSet::R5rs
    }

    /// Whether it has the `match` and the `define-datatype` of the advanced student language.
    pub(crate) fn is_advanced(&self) -> bool {
        self.rules == CompileRules::Advanced
    }

    /// Its own groups of built-ins, and then those that all dialects have.
    pub fn all_groups(&self) -> impl Iterator<Item = BuiltinGroup> {
        self.groups.iter().copied().chain([BuiltinGroup::Core, BuiltinGroup::Library])
    }
}
