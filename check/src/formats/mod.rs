//! A report as people and autograders read it.

mod feedback;
mod gradescope;
mod json;
mod junit;
mod text;

pub use gradescope::gradescope;
pub use json::json;
pub use junit::junit;
pub use text::text;
