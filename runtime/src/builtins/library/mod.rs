//! The library: the rest of R7RS-small, and what Racket and its student languages have for everyday use.

mod characters;
pub mod checks;
mod lists;
mod numbers;
pub mod output;
pub mod procedures;
pub mod searching;
mod streams;
mod strings;
mod tables;
mod vectors;

use crate::Builtin;

pub static TABLES: [(&str, &[Builtin]); 11] = [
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
