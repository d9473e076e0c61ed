//! A comparison in words.

use evaldiff_explain::Analysis;
use evaldiff_explain::wording::{self, Passage};

use crate::model::in_table_order;
use crate::{Cause, End, Error, Limits, Model, Place, Program};

/// What `evaldiff run` says about a program, besides its outcomes. The wording may change,
/// and its advice names the command's options: `--steps` is [`Limits::with_steps`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    /// One for each cause of a divergence.
    pub explanations: Vec<Explanation>,
    /// One for each model that does not finish, in the order of the table of models.
    pub failures: Vec<Failure>,
    /// What else a reader should know, such as that the models agree only by accident.
    pub notes: Vec<Note>,
}

/// Why two models diverge.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The cause, which an experiment has proved.
    pub cause: Cause,
    /// The pair that shows it best.
    pub models: [Model; 2],
    /// Where it acts, if there is one such place.
    pub place: Option<Place>,
    /// One paragraph, with code between backticks.
    pub text: String,
}

/// How and where a run stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Whose run it was.
    pub model: Model,
    /// Its kind, which is never [`End::Ok`].
    pub end: End,
    /// The expression at fault.
    pub place: Place,
    /// What went wrong.
    pub text: String,
}

/// A remark that is not about a divergence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What it is about, if that is one place.
    pub place: Option<Place>,
    /// One paragraph, with code between backticks.
    pub text: String,
}

/// Runs the program under each model, and says why they differ, and why any of them fails.
///
/// The only error is for a shrunk program that is nested too deeply to be read back.
///
/// ```
/// use evaldiff::{Cause, End, Limits, explain};
///
/// let program = "(define (f) (g))\n(define (g) 1)\n(f)".parse()?;
/// let account = explain(&program, &["rec-env".parse()?, "box-env".parse()?], Limits::RUN)?;
/// assert_eq!(account.explanations[0].cause, Cause::ForwardDefinition);
/// assert_eq!(account.failures[0].end, End::Unbound);
/// assert_eq!(account.failures[0].place.to_string(), "line 1, column 14");
/// # Ok::<(), evaldiff::Error>(())
/// ```
pub fn explain(program: &Program, models: &[Model], limits: Limits) -> Result<Account, Error> {
    let (document, models) = (program.document()?, in_table_order(models));
    let analysis = Analysis::of(&document, &models, limits.0);
    let place_of = |passage: &Passage| Some(Place::of(passage.place?, &document.sources));
    let explanations = analysis.explanations().map(|(claim, words)| Explanation {
        cause: Cause::of(claim.cause),
        models: claim.models.map(Model),
        place: place_of(&words),
        text: words.text(),
    });
    let failures = analysis.claims().endings.iter().flatten().map(|ending| Failure {
        model: Model(ending.model),
        end: End::of(ending.failure.problem.end()),
        place: Place::of(ending.failure.span, &document.sources),
        text: wording::failure_message(&document, ending).verbatim(),
    });
    let notes = analysis.notes().into_iter();
    Ok(Account {
        explanations: explanations.collect(),
        failures: failures.collect(),
        notes: notes.map(|words| Note { place: place_of(&words), text: words.text() }).collect(),
    })
}
