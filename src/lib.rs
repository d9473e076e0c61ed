//! Test your own interpreter against the evaluation models that courses teach.
//!
//! A [`Model`] runs a [`Program`] and gives an [`Outcome`]. [`compare`] runs several, and says why
//! they differ. [`programs`] is a proptest strategy, so a failing test ends with a small program;
//! for a fuzzer, [`Program`] is `Arbitrary`.
//!
//! ```
//! use evaldiff::{End, Model, programs};
//! use proptest::prelude::*;
//!
//! # fn my_interpreter(source: &str) -> Option<Vec<String>> {
//! #     let outcome = "box-env".parse::<Model>().ok()?.run(&source.parse().ok()?);
//! #     (outcome.end == End::Ok).then_some(outcome.values)
//! # }
//! let model: Model = "box-env".parse()?;
//! proptest!(|(program in programs().ending_under(&model))| {
//!     let expected = model.run(&program);
//!     // Your function: each top-level expression's value, or `None` for an error.
//!     let actual = my_interpreter(&program.to_string());
//!     prop_assert_eq!(actual, (expected.end == End::Ok).then_some(expected.values));
//! });
//! # Ok::<(), evaldiff::Error>(())
//! ```
#![warn(missing_docs)]

mod comparison;
mod model;
mod program;
mod strategy;

use std::fmt;

pub use comparison::{Comparison, Verdict, compare};
pub use model::{End, Model, Outcome};
pub use program::Program;
pub use strategy::{Programs, programs};

/// A text that is not a program, or a name that is not a model or a feature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
