//! Test your own interpreter against the evaluation models that courses teach.
//!
//! [`assert_follows`] does it in one line. It fails with a shrunk program, a diff, and the model
//! that your interpreter is nearest to.
//!
//! ```should_panic
//! /// The value of each top-level expression, or an error. This one has only integers so far.
//! fn interpret(source: &str) -> Result<Vec<String>, std::num::ParseIntError> {
//!     source.lines().map(|line| Ok(line.parse::<i64>()?.to_string())).collect()
//! }
//!
//! evaldiff::assert_follows("box-env", evaldiff::programs(), interpret);
//! ```
//!
//! For tests of your own design, a [`Model`] runs a [`Program`] and gives an [`Outcome`]. [`compare`]
//! runs several and finds why they differ, and [`explain`] puts that in words. [`programs`] is a
//! proptest strategy, so a failing test ends with a small program. For a fuzzer, [`Program`] is
//! `Arbitrary`.
//!
//! ```
//! use evaldiff::{Feature, Model, programs};
//! use proptest::prelude::*;
//!
//! // With only lambdas and arithmetic, substitution and environments agree.
//! let (subst, boxes): (Model, Model) = ("subst".parse()?, "box-env".parse()?);
//! let others: Vec<Feature> =
//!     Feature::ALL.iter().copied().filter(|&it| it != Feature::PlusAndMinus).collect();
//! proptest!(|(program in programs().lacking(&others).ending_under(&subst))| {
//!     prop_assert_eq!(subst.run(&program), boxes.run(&program));
//! });
//! # Ok::<(), evaldiff::Error>(())
//! ```
//!
//! The default feature `cli` is the `evaldiff` command. Depend on the library with
//! `default-features = false`.
#![warn(missing_docs)]

mod account;
mod cause;
mod comparison;
mod error;
mod feature;
mod limits;
mod model;
mod open_enum;
mod program;
mod strategy;
mod trial;

pub use account::{Account, Explanation, Failure, Note, explain};
pub use cause::Cause;
pub use comparison::{Comparison, Verdict, compare, compare_within};
pub use error::{Error, ErrorKind, Place};
pub use feature::Feature;
pub use limits::Limits;
pub use model::{End, Model, Outcome};
pub use program::{Notation, Program};
pub use strategy::{Programs, programs};
pub use trial::{Answer, Departure, Trial, assert_follows};
