//! Takes programs, hunts and students' answers, and gives what a course hands out: notes, quizzes and marks.
//!
//! Start at [`notes`] or at [`quiz`]. Both choose programs with [`teach`], and write pages with [`document`].
//! [`answer`] judges what a student wrote, and [`diagnosis`] says which belief is behind it.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

pub mod answer;
pub mod diagnosis;
pub mod document;
mod hunt_summary;
pub mod languages;
pub mod notes;
pub mod playground;
pub mod quiz;
pub mod quiz_formats;
pub mod stepper;
pub mod teach;

pub use hunt_summary::hunt_summary;
