//! One file for each command: its arguments, and a `main` that gives the exit status.

pub mod check;
pub mod completions;
pub mod generate;
pub mod hunt;
pub mod models;
pub mod notes;
pub mod quiz;
pub mod report;
pub mod run;
pub mod trace;
pub mod translate;
