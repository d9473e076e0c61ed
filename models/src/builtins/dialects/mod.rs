//! The built-ins that a dialect adds, or has in another sense.

mod numbers;
mod racket;
mod smol;
mod student;

pub(super) use numbers::TABLE as NUMBERS;
pub(super) use racket::TABLE as RACKET;
pub(super) use smol::TABLE as SMOL;
pub(super) use student::{ADVANCED, OF_BEGINNERS, TABLE as STUDENT};
