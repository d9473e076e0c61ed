//! Takes an outside interpreter, and gives the model that it implements, its bugs, and the score that those earn.
//!
//! Start at [`check()`] in `suite`, whose tests adapt to the interpreter to find each bug once. `grade` has the scored tests, which do not.
//! `outside` reaches the interpreter, `notation` writes programs as its course does, and `judge` judges one answer.
//! `ocaml`, `conformance` and `translations` turn the tables, and hold evaldiff itself to real OCaml, Racket, Guile, Node and CPython.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

// The library alone needs no reports, so much of what fills one is unused there.
#![cfg_attr(not(feature = "processes"), allow(dead_code, unused_imports))]

mod answer;
mod clock;
#[cfg(feature = "processes")]
mod comparison;
#[cfg(feature = "processes")]
pub mod conformance;
#[cfg(feature = "processes")]
pub mod formats;
mod grade;
mod judge;
mod language;
mod notation;
#[cfg(feature = "processes")]
pub mod ocaml;
#[cfg(feature = "processes")]
mod outside;
mod prelude;
mod report;
mod suite;
mod tested;
#[cfg(feature = "processes")]
pub mod translations;
pub mod written;

use std::time::Duration;

pub use answer::{Answer, Interpreter};
pub use clock::{CheckClock, Interruptible, Interruption, Progress, WaitLimit};
use evaldiff_oracle::Model;
use evaldiff_search::hunt::FeatureShares;
pub use grade::{Assignment, InstructorProgram, Rubric, Weights};
use judge::Freedom;
pub use judge::{AnswerFit, Banner, ExpectedAnswer, best_fitting, misfits};
pub use language::Requirement;
use language::{Part, Parts};
pub use notation::{CourseSyntax, Notation, ProgramText};
pub use prelude::Prelude;
pub use report::{Report, SetupFailure, Verdict};
pub use suite::check;

#[cfg(feature = "processes")]
pub use outside::{CommandOptions, InstalledScheme, ProcessReuse};

pub const DEFAULT_PROGRAMS: u64 = 3_000;

#[derive(Clone)]
pub struct Options {
    /// How many generated programs to compare.
    pub programs: u64,
    pub seed: u64,
    /// For the check of a dialect.
    pub features: FeatureShares,
    pub against: Option<Model>,
    pub standard: SchemeStandard,
    pub required: Vec<Requirement>,
    pub syntax: CourseSyntax,
    /// How long one program may take.
    pub timeout: Duration,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            programs: DEFAULT_PROGRAMS,
            seed: 1,
            features: FeatureShares::USUAL,
            against: None,
            standard: SchemeStandard::None,
            required: Vec::new(),
            syntax: CourseSyntax::default(),
            timeout: Duration::from_secs(5),
        }
    }
}

impl Options {
    /// Whether this check of strictness or depth is named, or `all` is.
    fn requires(&self, requirement: Requirement) -> bool {
        self.required.iter().any(|&it| it == requirement || it == Requirement::Everything)
    }

    fn parts_of(&self, is_counted: impl Fn(&&Requirement) -> bool) -> Parts {
        let each = self.required.iter().filter(is_counted).map(|it| it.parts(self.syntax.notation));
        each.fold(Parts::default(), |all, more| all | more)
    }

    /// The required parts, but for those that only `all` names.
    fn named_parts(&self) -> Parts {
        self.parts_of(|&&it| it != Requirement::Everything)
    }

    /// With `if` and `lambda`, which go without saying. But `if0` may take the place of one, and EOPL's LET has no procedures.
    fn required_parts(&self) -> Parts {
        let named = self.parts_of(|_| true);
        let usual = [
            (Part::If, !named.has(Part::IfZero)),
            (Part::Lambda, self.syntax.notation != Notation::Eopl),
        ];
        usual.into_iter().filter(|it| it.1).fold(named, |all, it| all | it.0)
    }
}

/// The standard whose freedoms an interpreter may take, even where the models fix one behaviour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SchemeStandard {
    None,
    R7rs,
    /// For a real Scheme that claims no later standard.
    R5rs,
}

impl SchemeStandard {
    fn freedoms_of_literals_and_bodies(self) -> Vec<Freedom> {
        match self {
            SchemeStandard::None => Vec::new(),
            SchemeStandard::R7rs => vec![Freedom::GuardsLiterals],
            SchemeStandard::R5rs => vec![Freedom::GuardsLiterals, Freedom::UnorderedBodies],
        }
    }
}
