//! Takes a machine's requests, and gives what every machine shares: values, the heap, limits, printing and the built-ins.
//! It has no control loop and no environments, since those are what the models differ in.
//!
//! Start at [`Runtime`] in `runtime.rs`. `builtin_interface` says what a built-in is, `builtins` has their tables, and
//! [`trace`] is how a machine shows itself to an observer.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod builtin_interface;
pub mod builtins;
pub mod control;
mod data;
mod exceptions;
pub mod letrec_analysis;
mod limits;
mod ml;
mod outcome;
mod print;
mod problem;
mod random;
mod runtime;
pub mod trace;

pub use builtin_interface::{Builtin, BuiltinScope, Effect, HeldListRole, PausedBuiltin, Reply};
pub use data::arena::{Arena, Id, Traceable};
pub use data::equal::ClosureComparison;
pub use data::heap::collector::Roots;
pub use data::heap::{Closure, Heap, Promise};
pub use data::value::{Handle, Value};
pub use limits::{Limits, Resource};
pub use outcome::{End, Outcome, Run};
pub use print::scheme::Style;
pub use problem::{Failure, Fault, Problem};
pub use random::{SeededRandom, split_mix};
pub use runtime::{ITEM_WORK, Runtime};
