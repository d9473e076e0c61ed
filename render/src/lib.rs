//! Results as people read them: terminal text, traces, diagrams, course notes and quizzes.
//! Everything here returns text; nothing prints or writes a file.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

pub mod diagram;
pub mod document;
pub mod misstep;
pub mod notes;
mod outcome;
pub mod playground;
pub mod quiz;
pub mod terminal;
mod text;
pub mod trace;
pub mod verdict;
pub mod vocabulary;
pub mod wording;

pub use outcome::{hidden_difference, in_ml};
pub use text::{Face, Prose, clip, counted, grouped, listed, thousands, visible};
