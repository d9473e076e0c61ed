//! The library: the rest of R7RS-small, and what Racket and its student languages have for everyday use.

mod characters;
pub(super) mod checks;
mod lists;
pub(super) mod numbers;
pub(super) mod output;
pub(super) mod procedures;
pub(super) mod searching;

mod streams;
pub(super) mod strings;
mod tables;
mod vectors;

use crate::Builtin;

pub(super) static TABLES: [(&str, &[Builtin]); 11] = [
    ("More numbers", numbers::TABLE),
    ("More lists", lists::TABLE),
    ("Searching and building", searching::TABLE),
    ("Procedures and values", procedures::TABLE),
    ("Characters", characters::TABLE),
    ("Strings", strings::TABLE),
    ("Vectors and positions", vectors::TABLE),
    ("Hash tables", tables::TABLE),
    ("Promises and streams", streams::TABLE),
    ("Output and errors", output::TABLE),
    ("Checks", checks::TABLE),
];
