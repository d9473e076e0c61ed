//! The library's comparison of models.

use evaldiff_oracle as inner;

use crate::{Model, Outcome, Program};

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

/// Whether the models diverge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// All give the same outcome.
    Agree,
    /// Two differ, and neither reached a limit.
    Diverge,
    /// No pair diverges, and some model reached a limit.
    Inconclusive,
}

/// Runs the program under each model, and finds the causes of any divergence.
///
/// ```
/// use evaldiff::{Model, Verdict, compare};
///
/// let program = "(define x 1) (define (f) x) (define x 2) (f)".parse()?;
/// let comparison = compare(&program, &Model::defaults());
/// assert_eq!(comparison.verdict, Verdict::Diverge);
/// assert_eq!(comparison.causes, ["redefinition"]);
/// # Ok::<(), evaldiff::Error>(())
/// ```
pub fn compare(program: &Program, models: &[Model]) -> Comparison {
    let models = inner::Model::in_table_order(models.iter().map(|model| model.0).collect());
    let comparison =
        inner::compare(&program.tree, &models, program.limits, inner::Verify::OnDivergence);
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
