//! The built-ins beyond the core, which a program has only by the names that its reader granted.

use std::sync::LazyLock;

use evaldiff_syntax::{Dialect, Shelf, Symbol};
use rustc_hash::FxHashMap;

use super::scope::values_of;
use super::{Action, Args, Builtin, Reply, TABLES, dialects, library};
use crate::Fault;
use crate::runtime::{Runtime, Value};

pub type Tables = [(&'static str, &'static [Builtin])];

/// Each shelf, with its tables under their headings in the manual.
pub static SHELVES: [(Shelf, &Tables); 8] = [
    (Shelf::Core, &TABLES),
    (Shelf::Library, &library::TABLES),
    (Shelf::RacketNumbers, &[("Numbers in all that Racket runs", dialects::NUMBERS)]),
    (Shelf::Racket, &[("Racket", dialects::RACKET)]),
    (Shelf::Student, &[("The student languages", dialects::STUDENT)]),
    (Shelf::Beginner, &[("The beginners' languages", dialects::OF_BEGINNERS)]),
    (Shelf::Advanced, &[("The advanced student language", dialects::ADVANCED)]),
    (Shelf::Smol, &[("SMoL", dialects::SMOL)]),
];

static VALUES: LazyLock<FxHashMap<(Shelf, &str), Value>> = LazyLock::new(|| {
    let of_shelf = |&(shelf, tables): &(Shelf, &'static Tables)| {
        values_of(tables).map(move |(name, value)| ((shelf, name), value))
    };
    SHELVES.iter().flat_map(of_shelf).collect()
});

/// What the name, or its reserved twin, is in this dialect.
pub(super) fn find(dialect: &Dialect, name: Symbol) -> Option<Value> {
    let text = name.unreserved().unwrap_or(name.as_str());
    dialect.all_shelves().find_map(|shelf| VALUES.get(&(shelf, text)).copied())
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
}
