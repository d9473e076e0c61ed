//! Comparisons, traces and errors as text for a terminal.

mod comparison;
mod models;
mod snippet;
mod trace;

pub use comparison::{Verbosity, comparison, headline, passage};
pub use models::models;
pub use snippet::syntax_error;
pub use trace::{aligned_trace, single_trace};
