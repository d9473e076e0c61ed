//! Takes templates and users' text, and gives sentences as values, which a terminal, HTML and LaTeX each show in their own way.
//!
//! Start at [`Prose`] in `sentence.rs`. [`Term`] has the words that depend on the notation or the host.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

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
