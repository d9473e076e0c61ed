//! X

pub mod html;
pub mod latex;
mod named_enum;
mod sentence;
mod term;
pub mod terminal;
mod text;

#[doc(hidden)]
pub use evaldiff_prose_macros::holes;
pub use sentence::{Face, Hole, Prose};
pub use term::Term;
pub use text::*;
