//! Finding which model an outside interpreter implements, where it is wrong, and what that should score.
//!
//! `outside` reaches the interpreter, and `subject` asks it with care. `standard` judges one answer.
//! `suite` has the named tests, which give a `report` that `formats` writes out. All that is for
//! Scheme. `ocaml` is the check of a real OCaml, and `conformance` that of evaldiff's own dialects.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod answer;
mod clock;
pub mod conformance;
pub mod formats;
mod language;
pub mod ocaml;
mod outside;
mod report;
mod standard;
mod subject;
mod suite;

use std::time::Duration;

pub use answer::{Answer, Interpreter};
pub use clock::{Clock, Stop, Wait};
use evaldiff_oracle::Model;
pub use language::Requirement;
pub use outside::{CommandOptions, Engine, Protocol};
pub use report::{Report, Trouble, Verdict};
pub use suite::check;

pub const DEFAULT_PROGRAMS: u64 = 3_000;

#[derive(Clone)]
pub struct Options {
    /// How many generated programs to compare.
    pub programs: u64,
    pub seed: u64,
    pub against: Option<Model>,
    pub leeway: Leeway,
    pub required: Vec<Requirement>,
    /// How long one program may take.
    pub timeout: Duration,
}

impl Options {
    fn requires(&self, depth: suite::Depth) -> bool {
        self.required.iter().any(|requirement| requirement.includes_depth(depth))
    }
}

/// Whose open points are allowed, where the models fix them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leeway {
    None,
    R7rs,
    /// For a real Scheme that claims no later standard.
    R5rs,
}
