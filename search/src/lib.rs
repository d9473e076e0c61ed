//! X

pub mod classroom;
pub mod enumerate;
mod feature;
pub mod generate;
pub mod hunt;
mod in_ml;
pub mod properties;
pub mod shrink;
pub mod typed;

pub use feature::{Feature, Features};
pub use in_ml::in_ml;
