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
    /// The names of the causes, such as `early-use`, in alphabetical order.
    pub causes: Vec<&'static str>,
    /// Each model with its outcome, in the order of the table of models.
    pub outcomes: Vec<(Model, Outcome)>,
}

impl Comparison {
    /// The same causes, as values to match on.
    pub fn typed_causes(&self) -> Vec<Cause> {
        self.causes.iter().filter_map(|name| name.parse().ok()).collect()
    }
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

/// Runs the program under each model, and finds the causes of any divergence.
///
/// ```
/// use evaldiff::{Cause, Model, Verdict, compare};
///
/// let program = "(define x 1) (define (f) x) (define x 2) (f)".parse()?;
/// let comparison = compare(&program, &Model::defaults());
/// assert_eq!(comparison.verdict, Verdict::Diverge);
/// assert_eq!(comparison.causes, ["redefinition"]);
/// assert_eq!(comparison.typed_causes(), [Cause::Redefinition]);
/// # Ok::<(), evaldiff::Error>(())
/// ```
pub fn compare(program: &Program, models: &[Model]) -> Comparison {
    compare_within(program, models, program.usual_limits())
}

/// As [`compare`], with each run held to these limits.
pub fn compare_within(program: &Program, models: &[Model], limits: Limits) -> Comparison {
    let models = in_table_order(models);
    let comparison = inner::compare(&program.tree, &models, limits.0, inner::Verify::OnDivergence);
    Comparison {
        verdict: match comparison.verdict() {
            inner::Verdict::Agree => Verdict::Agree,
            inner::Verdict::Diverge => Verdict::Diverge,
            inner::Verdict::Inconclusive => Verdict::Inconclusive,
        },
        causes: comparison.causes().into_iter().map(inner::Cause::name).collect(),
        outcomes: models
            .into_iter()
            .zip(comparison.runs)
            .map(|(model, run)| (Model(model), Outcome::new(run.outcome)))
            .collect(),
    }
}
