//! Takes a program, and gives its run under one of the real evaluators. These are the subject of the project.
//!
//! Start at `env/rec_env.rs` beside `env/box_env.rs`: an environment model is one kind of `Frame`, and `env/machine` runs them all.
//! `subst` rewrites terms instead.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

pub mod env;
pub mod subst;

use evaldiff_runtime::trace::Observer;
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::Program;

/// A real evaluator: runs a program, and tells the observer what it does if there is one.
pub type Evaluator = fn(&Program, Limits, Option<&mut dyn Observer>) -> Run;
