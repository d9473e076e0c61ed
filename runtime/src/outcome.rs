//! How a run ends.

use crate::{Failure, Limits, Problem, Resource};

/// All that is compared between two runs.
#[derive(Clone, Debug, Eq)]
pub struct Outcome {
    /// Each top-level expression's value as `write` prints it, with void left out.
    pub values: Vec<String>,
    pub output: String,
    pub end: End,
}

/// Cheapest part first: finding causes compares a great many outcomes, and most have no output.
impl PartialEq for Outcome {
    #[inline]
    fn eq(&self, other: &Outcome) -> bool {
        let both_silent = self.output.is_empty() && other.output.is_empty();
        self.end == other.end
            && self.values == other.values
            && (both_silent || self.output == other.output)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Ok,
    Unbound,
    Uninitialized,
    Type,
    Arity,
    DivisionByZero,
    Raised,
    Unsupported,
    Loops,
    Rejected,
    Limit,
}

impl End {
    pub const ALL: [End; 11] = [
        End::Ok,
        End::Unbound,
        End::Uninitialized,
        End::Type,
        End::Arity,
        End::DivisionByZero,
        End::Raised,
        End::Unsupported,
        End::Loops,
        End::Rejected,
        End::Limit,
    ];

    pub fn name(self) -> &'static str {
        match self {
            End::Ok => "ok",
            End::Unbound => "unbound",
            End::Uninitialized => "uninitialized",
            End::Type => "type",
            End::Arity => "arity",
            End::DivisionByZero => "division-by-zero",
            End::Raised => "raised",
            End::Unsupported => "unsupported",
            End::Loops => "loops",
            End::Rejected => "rejected",
            End::Limit => "limit",
        }
    }
}

/// An outcome, with what explains it.
#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub failure: Option<Failure>,
    pub steps: u64,
    /// In the units of [`Limits::work`]. Unlike steps, it differs between machines for one model.
    pub work: u64,
    /// The number of the top-level form in which it stopped, or else the number of forms.
    pub form: usize,
}

impl Run {
    /// Whether it was stopped at a limit because it was sure to go on for ever.
    pub fn never_ends(&self) -> bool {
        self.failure
            .as_ref()
            .is_some_and(|it| matches!(it.problem, Problem::Limit(Resource::Cycle, _)))
    }

    /// Whether it came to its own end, with no more steps and work than these limits allow.
    pub fn ended_within(&self, limits: Limits) -> bool {
        self.outcome.end != End::Limit && self.steps <= limits.steps && self.work <= limits.work
    }

    /// Whether it was stopped by something that evaldiff lacks, and not by the model or the program.
    pub fn met_a_gap(&self) -> bool {
        self.failure.as_ref().is_some_and(|it| {
            matches!(it.problem, Problem::Lacking(_) | Problem::Conversion(_) | Problem::BrokenText)
        })
    }

    /// Whether the run ran out of something that evaluators use in different amounts.
    pub fn exhausted_the_host(&self) -> bool {
        let problem = self.failure.as_ref().map(|failure| &failure.problem);
        matches!(
            problem,
            Some(Problem::Limit(Resource::Depth | Resource::Memory | Resource::Work, _))
        )
    }
}
