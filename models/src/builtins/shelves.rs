//! The built-ins beyond the core, which a program has only by the names that its reader granted.

use std::sync::LazyLock;

use evaldiff_syntax::Shelf;
use rustc_hash::FxHashMap;

use super::scope::values_of;
use super::{Action, Args, Builtin, Reply, TABLES, dialects, library};
use crate::Fault;
use crate::runtime::{Runtime, Value};

pub type Tables = [(&'static str, &'static [Builtin])];

/// Each shelf, with its tables under their headings in the manual.
pub static SHELVES: [(Shelf, &Tables); 11] = [
    (Shelf::Core, &TABLES),
    (Shelf::Library, &library::TABLES),
    (
        Shelf::RacketBase,
        &[
            ("Numbers in all that Racket runs", dialects::NUMBERS),
            ("Data in all that Racket runs", dialects::DATA),
        ],
    ),
    (Shelf::R5rs, &[("Racket's R5RS", dialects::R5RS)]),
    (Shelf::Racket, &[("Racket", dialects::RACKET)]),
    (Shelf::Student, &[("The student languages", dialects::STUDENT)]),
    (Shelf::Beginner, &[("The beginners' languages", dialects::OF_BEGINNERS)]),
    (Shelf::Advanced, &[("The advanced student language", dialects::ADVANCED)]),
    (Shelf::Smol, &[("SMoL", dialects::SMOL)]),
    (Shelf::Srfi1, &[("SRFI 1", dialects::SRFI_1)]),
    (Shelf::Srfi13, &[("SRFI 13", dialects::SRFI_13)]),
];

static VALUES: LazyLock<FxHashMap<(Shelf, &str), Value>> = LazyLock::new(|| {
    let of_shelf = |&(shelf, tables): &(Shelf, &'static Tables)| {
        values_of(tables).map(move |(name, value)| ((shelf, name), value))
    };
    SHELVES.iter().flat_map(of_shelf).collect()
});

pub fn find(shelf: Shelf, name: &str) -> Option<Value> {
    VALUES.get(&(shelf, name)).copied()
}

/// The procedure that has this name where no dialect has changed it.
pub(super) fn usual(name: &'static str) -> &'static Builtin {
    match [Shelf::Core, Shelf::Library].iter().find_map(|&shelf| VALUES.get(&(shelf, name))) {
        Some(Value::Builtin(builtin)) => builtin,
        _ => unreachable!("the built-ins name only each other"),
    }
}

impl Args<'_> {
    /// Does what another built-in does, with errors in the name of this one.
    pub fn like(
        self,
        runtime: &mut Runtime<'_>,
        name: &'static str,
        values: &[Value],
    ) -> Result<Value, Fault> {
        match usual(name).action {
            Action::Direct(code) | Action::Numeric(_, code) => {
                code(runtime, Args { values, ..self })
            }
            _ => unreachable!("`{name}` calls nothing"),
        }
    }

    /// Likewise for one that may call a procedure.
    pub fn call_like(
        self,
        runtime: &mut Runtime<'_>,
        name: &'static str,
        values: &[Value],
    ) -> Result<Reply, Fault> {
        match usual(name).action {
            Action::Calling(code) => code(runtime, Args { values, ..self }),
            _ => self.like(runtime, name, values).map(Reply::Done),
        }
    }

    /// Does what this built-in does where no dialect has changed it.
    pub fn as_usual(self, runtime: &mut Runtime<'_>) -> Result<Value, Fault> {
        self.like(runtime, self.builtin.name(), &self)
    }

    /// Likewise for one that may call a procedure.
    pub fn call_as_usual(self, runtime: &mut Runtime<'_>) -> Result<Reply, Fault> {
        self.call_like(runtime, self.builtin.name(), &self)
    }
}
