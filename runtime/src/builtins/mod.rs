//! The built-ins. Each is declared once, in a table that gives its arity, its code and its docs.
//!
//! The files here have the core, which is in every run. A run has those of `library` and `dialects` only if its
//! program mentions them. `ml` has OCaml's, and `forms` those that larger forms expand to.

mod arithmetic;
mod control;
mod data;
pub(crate) mod dialects;
mod forms;
mod library;
mod lists;
mod mapping;
mod matcher;
mod matching;
mod merge_sort;
mod ml;
mod numbers;
mod procedures;
mod system;
mod text;
mod transcendental;

use std::sync::LazyLock;

use dialects::{r5rs, racket, smol, srfi, student};
use evaldiff_syntax::{BuiltinGroup, Notation, Program, Symbol};
pub use ml::TABLES as ML_TABLES;

use crate::builtin_interface::{Catalog, HeadedTables};
use crate::{Builtin, Value};

/// The core's tables, each under its heading in the manual.
pub static TABLES: [(&str, &[Builtin]); 8] = [
    ("Numbers", numbers::TABLE),
    ("Lists", lists::TABLE),
    ("Procedures and streams", procedures::TABLE),
    ("Continuations", control::TABLE),
    ("Mutable data", data::TABLE),
    ("Text", text::TABLE),
    ("Equality, output and the rest", system::TABLE),
    ("Forms", forms::TABLE),
];

/// Each group of built-ins, with its tables under their headings in the manual.
pub static GROUPS: [(BuiltinGroup, &HeadedTables); 13] = [
    (BuiltinGroup::Core, &TABLES),
    (BuiltinGroup::Library, &library::TABLES),
    (BuiltinGroup::RacketBase, &dialects::RACKET_BASE),
    (BuiltinGroup::R5rs, &[("Racket's R5RS", r5rs::TABLE)]),
    (BuiltinGroup::Racket, &[("Racket", racket::TABLE)]),
    (BuiltinGroup::Student, &[("The student languages", student::TABLE)]),
    (BuiltinGroup::Beginner, &[("The beginners' languages", student::BEGINNER)]),
    (BuiltinGroup::Advanced, &[("The advanced student language", student::ADVANCED)]),
    (BuiltinGroup::Smol, &[("SMoL", smol::TABLE)]),
    (BuiltinGroup::Srfi1, &[("SRFI 1", srfi::SRFI_1)]),
    (BuiltinGroup::Srfi13, &[("SRFI 13", srfi::SRFI_13)]),
    (BuiltinGroup::Plai, &[("PLAI and plait", dialects::plai::TABLE)]),
    (BuiltinGroup::Plait, &[("plait", dialects::plait::TABLE)]),
];

pub static CATALOG: LazyLock<Catalog> =
    LazyLock::new(|| Catalog::new(&TABLES, &ML_TABLES, &GROUPS));

/// Whether any built-in of the core has this name.
pub fn is_builtin(name: Symbol) -> bool {
    CATALOG.value(name).is_some()
}

/// The core's procedure of this name.
pub fn builtin_named(name: Symbol) -> Option<&'static Builtin> {
    if let Value::Builtin(builtin) = CATALOG.value(name)? { Some(builtin) } else { None }
}

/// Whether this program can reach a built-in by this name.
pub fn is_builtin_in(program: &Program, name: Symbol) -> bool {
    let is_in_its_notation = match program.notation {
        Notation::Scheme => name.as_ml().is_none(),
        Notation::Ml => name.unreserved().is_some(),
    };
    (is_builtin(name) && is_in_its_notation)
        || program.language.built_ins().iter().any(|import| import.name == name)
}

/// Whether a real system could give the program another answer each time. Ours never does.
pub fn is_up_to_chance_or_time(program: &Program) -> bool {
    let is_used = |name: Symbol| {
        program.nodes().any(|it| it.as_var() == Some(name))
            && program.binders().all(|bound| bound != name)
    };
    ["random", "runtime", "current-inexact-milliseconds"].map(Symbol::new).into_iter().any(is_used)
}
