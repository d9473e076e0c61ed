//! X

mod cause;
pub mod choices;
mod compare;
pub mod experiment;
mod model;
pub mod reference;
pub mod top_level;

pub use cause::{Cause, Severity};
pub use compare::{
    Comparison, DivergingPair, Mismatch, ProvedCause, Verdict, WhenToVerify, compare,
    compare_at_severity, compare_each, disagrees_with_row, pairs, verify,
};
pub use experiment::{CutShort, Experiments};
pub use model::{Model, UnknownModel, position_of_name};
