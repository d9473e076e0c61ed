//! Everything that judges: the reference machine, comparison and causes, and the searches that
//! feed them programs. Nothing here knows a fuzzing engine or a terminal.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

pub mod answer;
mod cause;
pub mod choices;
pub mod claims;
pub mod classroom;
mod compare;
pub mod enumerate;
mod experiment;
mod feature;
pub mod generate;
pub mod hunt;
mod model;
pub mod properties;
pub mod quiz;
pub mod reference;
pub mod shrink;
pub mod teach;
mod top_level;
pub mod typed;

pub use cause::{Cause, Severity};
pub use compare::{
    Comparison, Mismatch, Reason, Split, Verdict, Verify, compare, disagrees_with_row,
};
pub use experiment::CutShort;
pub use feature::{Feature, Features};
pub use model::{Model, UnknownModel, position_of_name};
