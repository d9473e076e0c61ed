//! What every machine runs on: values, the heap, limits, printing, and the built-ins of every dialect.
//!
//! A machine makes a [`Runtime`] from a program and its [`Limits`], keeps its [`Value`]s there, and gets a
//! [`Run`] from it at the end. Nothing here has an environment or a control loop.
//!
//! Start with `runtime.rs` and `data/value.rs`. `builtin_interface` says what a built-in is, and
//! [`builtins`] has the tables of them, on which nothing else in this crate depends.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod builtin_interface;
pub mod builtins;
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
pub use data::heap::{Closure, Heap, Promise, Roots};
pub use data::value::{Handle, Value};
pub use limits::{Limits, Resource};
pub use outcome::{End, Outcome, Run};
pub use print::scheme::Style;
pub use problem::{Failure, Fault, Problem};
pub use random::{SeededRandom, split_mix};
pub use runtime::{ITEM_WORK, Runtime};
