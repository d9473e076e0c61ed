//! X

mod analysis;
pub mod claims;
pub mod outcome;
pub mod properties;
pub mod terminal;
pub mod trace;
pub mod verdict;
pub mod wording;

pub use analysis::Analysis;
