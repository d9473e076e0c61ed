//! The library's comparison of models.

use evaldiff_oracle as inner;

use crate::model::in_table_order;
use crate::{Cause, Limits, Model, Outcome, Program};

/// One program under several models.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether any two diverge.
    pub verdict: Verdict,
    /// Why they diverge, in the alphabetical order of the names.
    pub causes: Vec<Cause>,
    /// Each model with its outcome, in the order of the table of models.
    pub outcomes: Vec<(Model, Outcome)>,
}

/// Whether the models diverge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// All give the same outcome.
    Agree,
    /// Two differ, and neither reached a limit.
    Diverge,
    /// No pair diverges, and some model reached a limit, or something that evaldiff lacks.
    Inconclusive,
}

/// Runs the program under each model within [`Limits::RUN`], and finds the causes of any divergence.
///
/// ```
/// use evaldiff::{Cause, Model, Verdict, compare};
///
/// let program = "(define x 1) (define (f) x) (define x 2) (f)".parse()?;
/// let comparison = compare(&program, &Model::defaults());
/// assert_eq!(comparison.verdict, Verdict::Diverge);
/// assert_eq!(comparison.causes, [Cause::Redefinition]);
/// # Ok::<(), evaldiff::Error>(())
/// ```
pub fn compare(program: &Program, models: &[Model]) -> Comparison {
    compare_within(program, models, Limits::RUN)
}

/// As [`compare`], with each run held to these limits.
pub fn compare_within(program: &Program, models: &[Model], limits: Limits) -> Comparison {
    let models = in_table_order(models);
    let comparison =
        inner::compare(&program.tree, &models, limits.0, inner::WhenToVerify::OnDivergence);
    let (verdict, causes) = (comparison.verdict(), comparison.causes());
    let outcomes = comparison.runs.into_iter().map(|run| Outcome::new(run.outcome));
    Comparison {
        verdict: match verdict {
            inner::Verdict::Agree => Verdict::Agree,
            inner::Verdict::Diverge => Verdict::Diverge,
            inner::Verdict::Inconclusive => Verdict::Inconclusive,
        },
        causes: causes.into_iter().map(Cause::of).collect(),
        outcomes: models.into_iter().map(Model).zip(outcomes).collect(),
    }
}
