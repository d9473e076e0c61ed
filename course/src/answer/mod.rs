//! What a student writes down for a program, and which models would have written it.
//!
//! `marker` turns a question's expected answers into a `grammar` of all the ways to write them. `values`,
//! `ml_values`, `numbers` and `endings` give their rules to a `builder`, and `diagnosis` looks for the models that give an answer.

mod builder;
mod diagnosis;
mod endings;
pub mod grammar;
mod marker;
mod ml_values;
mod numbers;
mod plausibility;
mod tokens;
mod values;

pub use diagnosis::{Diagnosis, diagnose, is_the_answer_of};
use evaldiff_runtime::{End, Outcome, Problem, Run};
use evaldiff_syntax::Sources;
pub use marker::{Marker, QuestionFacts};
pub use plausibility::{Departure, NeededRules};

/// What a student who follows some model would write down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpectedAnswer {
    pub outcome: Outcome,
    /// Where the error is.
    pub line: Option<usize>,
    /// The variable or the exception that the error is about.
    pub subject: Option<String>,
}

/// What a marker makes of a student's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JudgedResponse {
    Blank,
    /// It is neither right nor wrong until the instructor has read it.
    Unreadable,
    /// The positions of the expected answers that it is. An error without a line may be several.
    Given(Vec<usize>),
}

impl JudgedResponse {
    pub fn includes(&self, position: usize) -> bool {
        matches!(self, JudgedResponse::Given(answers) if answers.contains(&position))
    }
}

impl ExpectedAnswer {
    pub fn of(run: &Run, sources: &Sources) -> ExpectedAnswer {
        let is_an_error = !matches!(run.outcome.end, End::Unsupported | End::Limit | End::Loops);
        let failure = run.failure.as_ref().filter(|_| is_an_error);
        let subject = failure.and_then(|it| match &it.problem {
            Problem::Unhandled(exception) => Some(exception.clone()),
            problem => problem.variable().map(|name| name.to_string()),
        });
        let line = failure.map(|it| sources.place(it.span).line);
        ExpectedAnswer { outcome: run.outcome.clone(), line, subject }
    }

    /// An answer that prints nothing and names no place.
    pub(crate) fn silent(values: Vec<String>, end: End) -> ExpectedAnswer {
        let outcome = Outcome { values, output: String::new(), end };
        ExpectedAnswer { outcome, line: None, subject: None }
    }

    /// A model's refusal of a form is none, and nor is a limit.
    pub fn is_an_answer(&self) -> bool {
        !matches!(self.outcome.end, End::Unsupported | End::Limit)
    }
}
