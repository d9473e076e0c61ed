//! How a run ends.

use evaldiff_prose::named_enum;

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

named_enum! {
    /// How a run ended: normally, or with which kind of error.
    pub enum End {
        Ok = "ok",
        Unbound = "unbound",
        Uninitialized = "uninitialized",
        Type = "type",
        Arity = "arity",
        DivisionByZero = "division-by-zero",
        Raised = "raised",
        Unsupported = "unsupported",
        Loops = "loops",
        Rejected = "rejected",
        Limit = "limit",
    }
}

impl End {
    /// The name for people. Two kinds are named by nouns, which alone would read as values.
    pub fn description(self) -> String {
        let noun = if matches!(self, End::Type | End::Arity) { " error" } else { "" };
        format!("{}{noun}", self.name())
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
    fn problem(&self) -> Option<&Problem> {
        self.failure.as_ref().map(|failure| &failure.problem)
    }

    /// Whether it was stopped at a limit because it was sure to go on for ever.
    pub fn never_ends(&self) -> bool {
        matches!(self.problem(), Some(Problem::Limit(Resource::Cycle, _)))
    }

    /// Whether it came to its own end, with no more steps and work than these limits allow.
    pub fn ended_within(&self, limits: Limits) -> bool {
        self.outcome.end != End::Limit && self.steps <= limits.steps && self.work <= limits.work
    }

    /// Whether it was stopped by something that evaldiff lacks, and not by the model or the program.
    pub fn hit_missing_feature(&self) -> bool {
        use Problem::{BrokenText, Conversion, Lacking};
        matches!(self.problem(), Some(Lacking(_) | Conversion(_) | BrokenText))
    }

    /// Whether the run ran out of something that evaluators use in different amounts.
    pub fn exhausted_the_host(&self) -> bool {
        use Resource::{Depth, Memory, Work};
        matches!(self.problem(), Some(Problem::Limit(Depth | Memory | Work, _)))
    }
}
