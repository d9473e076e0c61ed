//! Where every language that Racket runs takes fewer operands than R7RS does.

use crate::Builtin;
use crate::builtin_interface::{StoredOperands, direct, mutator};

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    direct("string->list string-copy", "string", "there is no range", |rt, args| args.as_usual(rt)),
    direct("vector->list", "vector", "there is no range", |rt, args| args.as_usual(rt)),
    mutator("string-fill!", "string char", "there is no range", |rt, args| args.as_usual(rt)),
    mutator("vector-fill!", "vector x", "there is no range", |rt, args| args.as_usual(rt)).storing(StoredOperands::Fill),
    direct("make-list", "k fill", "both are needed", |rt, args| args.as_usual(rt)).storing(StoredOperands::Fill),
    direct("boolean=?", "boolean boolean", "just two", |rt, args| args.as_usual(rt)),
    direct("symbol=?", "symbol symbol", "just two", |rt, args| args.as_usual(rt)),
];
