//! The library's models and outcomes.

use std::fmt;
use std::str::FromStr;

use evaldiff_runtime as inner;

use crate::{Error, ErrorKind, Limits, Program};

/// An evaluation model, named as on the command line: `subst`, or `box-env+early-use=error`.
///
/// ```
/// use evaldiff::{End, Model};
///
/// let program = "(letrec ((a b) (b 1)) a)".parse()?;
/// assert_eq!("subst".parse::<Model>()?.run(&program).values, ["1"]);
/// assert_eq!("box-env+early-use=error".parse::<Model>()?.run(&program).end, End::Uninitialized);
/// # Ok::<(), evaldiff::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Model(pub(crate) evaldiff_oracle::Model);

impl Model {
    /// `subst`, `rec-env`, `box-env` and `option-ref`.
    pub fn defaults() -> Vec<Model> {
        evaldiff_oracle::Model::defaults().into_iter().map(Model).collect()
    }

    /// `scheme`, and then a model for each belief that students hold.
    pub fn students() -> Vec<Model> {
        evaldiff_oracle::Model::students().into_iter().map(Model).collect()
    }

    /// Every model that courses teach.
    pub fn all() -> Vec<Model> {
        evaldiff_oracle::Model::all().into_iter().map(Model).collect()
    }

    /// Runs the program within [`Limits::RUN`].
    pub fn run(&self, program: &Program) -> Outcome {
        self.run_within(program, Limits::RUN)
    }

    /// Runs the program within these limits.
    pub fn run_within(&self, program: &Program, limits: Limits) -> Outcome {
        Outcome::new(self.0.run(&program.tree, limits.0, None).outcome)
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Model, Error> {
        name.parse().map(Model).map_err(|error| Error::unknown(ErrorKind::UnknownModel, error))
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// What a run gave. It stops at its first error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Outcome {
    /// Each top-level expression's value as `write` prints it, with void left out.
    pub values: Vec<String>,
    /// What the program displayed.
    pub output: String,
    /// How it ended.
    pub end: End,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// The program finished.
    Ok,
    /// A name had no binding.
    Unbound,
    /// A recursive binding was read before it was filled.
    Uninitialized,
    /// A wrong operand, an index out of range, or a call of something that is no procedure.
    Type,
    /// A call with the wrong number of arguments.
    Arity,
    /// A division by zero.
    DivisionByZero,
    /// A call of `error`, or a failed check.
    Raised,
    /// The run reached a form that the model cannot express, or something that evaldiff lacks.
    Unsupported,
    /// Computing a delayed binding needed that same binding.
    Loops,
    /// The run ran out of steps, depth or memory. This is never evidence of a difference.
    Limit,
    /// A check refused a top-level form before it ran, as OCaml's check of `let rec` does.
    Rejected,
}

impl End {
    pub(crate) fn of(end: inner::End) -> End {
        match end {
            inner::End::Ok => End::Ok,
            inner::End::Unbound => End::Unbound,
            inner::End::Uninitialized => End::Uninitialized,
            inner::End::Type => End::Type,
            inner::End::Arity => End::Arity,
            inner::End::DivisionByZero => End::DivisionByZero,
            inner::End::Raised => End::Raised,
            inner::End::Unsupported => End::Unsupported,
            inner::End::Loops => End::Loops,
            inner::End::Limit => End::Limit,
            inner::End::Rejected => End::Rejected,
        }
    }
}

impl Outcome {
    pub(crate) fn new(outcome: inner::Outcome) -> Outcome {
        Outcome { values: outcome.values, output: outcome.output, end: End::of(outcome.end) }
    }

    pub(crate) fn inner(&self) -> inner::Outcome {
        let end = inner::End::ALL.into_iter().find(|&it| End::of(it) == self.end);
        let end = end.expect("each end comes from one of the models'");
        inner::Outcome { values: self.values.clone(), output: self.output.clone(), end }
    }
}

/// The oracle's models, in the order of their table and without repeats.
pub(crate) fn in_table_order(models: &[Model]) -> Vec<evaldiff_oracle::Model> {
    evaldiff_oracle::Model::in_table_order(models.iter().map(|model| model.0).collect())
}
