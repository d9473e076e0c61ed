//! Values, the heap that they point into, and what is done to data of any kind.

pub mod arena;
mod copy;
pub mod equal;
mod hash;
pub mod heap;
pub mod literals;
pub mod table;
pub mod text;
pub mod value;
