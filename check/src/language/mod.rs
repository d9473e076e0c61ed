//! The language that `check` speaks, in parts that an interpreter may have or lack.

mod listing;
mod needs;
mod parts;
mod required;
mod stand_ins;
mod table;

pub use listing::{Listing, call, rewritten, split};
pub use needs::{has_evident_error, needs_of_call, static_needs};
pub use parts::Parts;
pub use required::Requirement;
pub use stand_ins::{SubsetGenerator, adapted};
pub use table::{Part, STAGES};
