//! The library: the rest of R7RS-small, and what Racket and its student languages have for everyday use.

mod characters;
pub mod checks;
mod lists;
mod numbers;
pub mod output;
pub mod procedures;
pub mod searching;
pub mod sequences;
mod streams;
mod strings;
mod tables;
mod vectors;

use crate::Builtin;

pub static TABLES: [(&str, &[Builtin]); 13] = [
    ("More numbers", numbers::TABLE),
    ("More lists", lists::TABLE),
    ("Searching and building", searching::TABLE),
    ("Procedures and values", procedures::TABLE),
    ("Characters", characters::TABLE),
    ("Strings", strings::TABLE),
    ("Vectors and positions", vectors::TABLE),
    ("Hash tables", tables::TABLE),
    ("Promises and streams", streams::TABLE),
    ("Sequences, for `for`", sequences::TABLE),
    ("Output and errors", output::TABLE),
    ("Escapes and exceptions", super::control::LIBRARY),
    ("Checks", checks::TABLE),
];
