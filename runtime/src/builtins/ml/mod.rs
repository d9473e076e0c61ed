//! ML's built-ins: OCaml's library, and the forms that the reader turns into calls.
//!
//! They are curried. Given too few arguments, one gives a block that holds it and them.

mod arrays;
mod compare;
mod control;
mod data;
mod format;
mod lists;
mod numbers;
mod text;
mod traversal;
pub mod values;

use crate::Builtin;

/// The tables, each under its heading in the manual.
pub static TABLES: [(&str, &[Builtin]); 8] = [
    ("Numbers", numbers::TABLE),
    ("Comparison", compare::TABLE),
    ("Tuples and references", data::TABLE),
    ("Lists", lists::TABLE),
    ("Lists and functions", traversal::TABLE),
    ("Arrays", arrays::TABLE),
    ("Text and output", text::TABLE),
    ("Functions, exceptions and laziness", control::TABLE),
];
