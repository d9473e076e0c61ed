//! Takes a program and some models, and gives the reasons why they diverge, as checked claims and in words. It also traces runs.
//!
//! Start at [`Analysis`], the one entry point. [`claims`] finds what can be said, [`wording`] says it, and [`summary`] chooses what to say first.
//! [`repair`] finds the edit that a program needs, and [`trace`] shows two runs step by step.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod analysis;
pub mod claims;
pub mod outcome;
pub mod properties;
pub mod repair;
pub mod summary;
pub mod terminal;
pub mod trace;
pub mod verdict;
pub mod wording;

pub use analysis::Analysis;
