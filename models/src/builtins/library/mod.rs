//! The library: the rest of R7RS-small, and what Racket and its student languages have for everyday use.

mod characters;
pub(super) mod checks;
mod lists;
pub(super) mod numbers;
pub(super) mod output;
pub(super) mod procedures;
pub(super) mod searching;
mod sorting;
mod streams;
pub(super) mod strings;
mod tables;
mod vectors;

use super::Builtin;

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

/// For a built-in that has further operands in Racket, EOPL or SRFI 1, how many it takes there.
pub(super) fn most_operands_elsewhere(name: &str) -> usize {
    match name {
        "hash-keys" | "hash-values" | "hash->list" | "raise" | "string-trim" => 2,
        "remove-duplicates" | "delete-duplicates" => 2,
        "remove" | "remove*" | "delete" | "index-of" | "hash-map" | "hash-for-each" => 3,
        "display" | "displayln" | "write" | "writeln" | "print" | "println" | "write-char" => 2,
        "string->number" => 5,
        "list-of" => usize::MAX,
        _ => 0,
    }
}
