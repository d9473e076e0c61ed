//! Where every language that Racket runs takes fewer operands than R7RS does.

use crate::Builtin;
use crate::builtin_interface::{StoredOperands, mutator, restricted};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    restricted("string->list string-copy", "string", "there is no range"),
    restricted("vector->list", "vector", "there is no range"),
    mutator("string-fill!", "string char", "there is no range", |call| call.as_usual()),
    mutator("vector-fill!", "vector x", "there is no range", |call| call.as_usual()).storing(StoredOperands::Fill),
    restricted("make-list", "k fill", "both are needed").storing(StoredOperands::Fill),
    restricted("boolean=?", "boolean boolean", "just two"),
    restricted("symbol=?", "symbol symbol", "just two"),
];
