//! The built-ins that a dialect adds, or has in another sense.

mod data;
mod numbers;
pub mod plai;
pub mod plait;
pub mod r5rs;
pub mod racket;
pub mod smol;
pub mod srfi;
pub mod student;

pub static RACKET_BASE: [(&str, &[crate::Builtin]); 2] = [
    ("Numbers in all that Racket runs", numbers::TABLE),
    ("Data in all that Racket runs", data::TABLE),
];
