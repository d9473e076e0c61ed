//! The real evaluators, and what they share with the reference machine: data, built-ins, limits.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

pub mod env;
pub mod subst;

use evaldiff_runtime::trace::Observer;
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::Program;

/// A real evaluator: runs a program, and tells the observer what it does if there is one.
pub type Evaluator = fn(&Program, Limits, Option<&mut dyn Observer>) -> Run;
