//! Takes a seed, and gives programs: generated, enumerated, and shrunk to the least that still shows something.
//!
//! Start at [`hunt`](mod@hunt), which compares the models on many programs. Those come from [`generate`], [`classroom`], [`typed`] or [`enumerate`],
//! and go to [`shrink`](mod@shrink). [`properties`] has what the tests and the fuzz targets check of each.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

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
