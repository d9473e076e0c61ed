//! The built-ins that a dialect adds, or has in another sense.

mod data;
mod numbers;
mod r5rs;
mod racket;
mod smol;
mod srfi;
mod student;

pub(super) use data::TABLE as DATA;
pub(super) use numbers::TABLE as NUMBERS;
pub(super) use r5rs::TABLE as R5RS;
pub(super) use racket::TABLE as RACKET;
pub(super) use smol::TABLE as SMOL;
pub(super) use srfi::{SRFI_1, SRFI_13};
pub(super) use student::{ADVANCED, OF_BEGINNERS, TABLE as STUDENT};
