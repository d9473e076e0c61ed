//! The language that `check` speaks, in parts that an interpreter may have or lack.

mod needs;
mod parts;
mod probe;
mod required;

pub use needs::{has_evident_error, needs_of_call, static_needs};
pub use parts::{Part, Parts, STAGES};
pub use probe::{adapted, read};
pub use required::Requirement;
