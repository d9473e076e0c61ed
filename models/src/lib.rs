//! The real evaluators, and what they share with the reference machine: data, built-ins, limits.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

pub mod builtins;
pub mod env;
mod outcome;
pub mod recursion;
pub mod runtime;
pub mod subst;
pub mod trace;

use evaldiff_syntax::Program;
pub use outcome::{End, Failure, Fault, Limits, Outcome, Problem, Resource, Run};

/// A real evaluator: runs a program, and tells the observer what it does if there is one.
pub type Evaluator = fn(&Program, Limits, Option<&mut dyn trace::Observer>) -> Run;
