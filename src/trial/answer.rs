//! What a user's interpreter gave, and whether a model gives the same.

use std::fmt::Display;

use evaldiff_check::{Answer as Given, Banner, ExpectedAnswer};

use super::panics::{Panics, caught};
use crate::{End, Outcome};

/// What an interpreter gave for a program. Return any type that converts to it:
///
/// | type | meaning |
/// |---|---|
/// | `Result<Vec<String>, E>` | the values, or an error, where `E: Display` |
/// | `Option<Vec<String>>` | the same, with `None` for an error |
/// | `(Result<Vec<String>, E>, String)` | also what the program displayed, up to any error |
///
/// There is a value for each top-level expression, as Scheme's `write` prints it. Leave out definitions,
/// and void values such as those of `set!` and `display`. Any text will do for a value that has no
/// written form: a procedure, a placeholder, or data that holds one of them or a void. If such a value
/// is displayed, the output is not compared. A placeholder is not void, so it is not left out. Any
/// error will do for another. A panic is always wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer(pub(super) Given);

impl<E: Display> From<Result<Vec<String>, E>> for Answer {
    fn from(result: Result<Vec<String>, E>) -> Answer {
        Answer(Given::Returned { values: result.map_err(|it| it.to_string()), output: None })
    }
}

impl From<Option<Vec<String>>> for Answer {
    fn from(values: Option<Vec<String>>) -> Answer {
        values.ok_or("None").into()
    }
}

impl<E: Display> From<(Result<Vec<String>, E>, String)> for Answer {
    fn from((result, output): (Result<Vec<String>, E>, String)) -> Answer {
        let values = result.map_err(|it| it.to_string());
        Answer(Given::Returned { values, output: Some(output) })
    }
}

impl Answer {
    /// What a call of the interpreter gives, even if it panics.
    pub(super) fn of(panics: Panics, call: impl FnOnce() -> Answer) -> Answer {
        caught(panics, call).unwrap_or_else(|message| Answer(Given::Crash(message)))
    }

    pub(super) fn fits(&self, outcome: &Outcome) -> bool {
        ExpectedAnswer::exactly(outcome.inner()).is_met_by(&self.0, Banner::Numbers(0))
    }

    /// The model's lines and its own, which differ only in what counts. `why` is the model's error.
    pub(super) fn lines_beside(&self, outcome: &Outcome, why: &str) -> [Vec<String>; 2] {
        let (expected, is_fine) =
            (ExpectedAnswer::exactly(outcome.inner()), outcome.end == End::Ok);
        let error = |message: &str| vec![format!("error: {message}")];
        let due = if is_fine { outcome.values.clone() } else { error(why) };
        let mut sides = match &self.0 {
            Given::Returned { values: Ok(own), .. } if is_fine => {
                [expected.values_beside(own), own.clone()]
            }
            Given::Returned { values: Ok(own), .. } => [due, own.clone()],
            Given::Returned { values: Err(own), .. } => {
                [if is_fine { due } else { error(own) }, error(own)]
            }
            Given::Crash(message) => [due, vec![format!("panic: {message}")]],
            other => [due, vec![other.to_string()]],
        };
        for lines in sides.iter_mut().filter(|lines| lines.is_empty()) {
            lines.push("(no value)".to_owned());
        }
        if let Given::Returned { output: Some(own), .. } = &self.0
            && !expected.is_its_output(own)
        {
            sides[0].insert(0, format!("output: {:?}", outcome.output));
            sides[1].insert(0, format!("output: {own:?}"));
        }
        sides
    }
}
