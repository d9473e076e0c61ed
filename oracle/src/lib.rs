//! Takes a program and some models, and gives their outcomes, with the proved causes of any divergence.
//!
//! Start at [`compare()`] in `compare.rs`. It changes [`choices`] on the [`reference`](mod@reference) machine until one model gives another's outcome.
//! The choices, the causes and the named models are each one `table.rs`.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod cause;
pub mod choices;
mod compare;
pub mod experiment;
mod model;
pub mod reference;
pub mod top_level;

pub use cause::{Cause, Severity};
pub use compare::{
    DivergingPair, Mismatch, ModelComparison, ProvedCause, Verdict, WhenToVerify, compare,
    compare_at_severity, compare_each, disagrees_with_its_rules, pairs, verify,
};
pub use experiment::{CutShort, Experiments};
pub use model::{Model, UnknownModel, position_of_name};
