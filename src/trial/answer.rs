//! What a user's interpreter gave, and whether a model gives the same.

use std::fmt::Display;

use super::panics::{Panics, caught};
use crate::{End, Outcome, Program};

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
pub struct Answer {
    end: Ending,
    output: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Ending {
    Values(Vec<String>),
    Error(String),
    Panic(String),
}

impl<E: Display> From<Result<Vec<String>, E>> for Answer {
    fn from(result: Result<Vec<String>, E>) -> Answer {
        let end = result.map_or_else(|error| Ending::Error(error.to_string()), Ending::Values);
        Answer { end, output: None }
    }
}

impl From<Option<Vec<String>>> for Answer {
    fn from(values: Option<Vec<String>>) -> Answer {
        values.ok_or("None").into()
    }
}

impl<E: Display> From<(Result<Vec<String>, E>, String)> for Answer {
    fn from((result, output): (Result<Vec<String>, E>, String)) -> Answer {
        Answer { output: Some(output), ..result.into() }
    }
}

impl Answer {
    pub(super) fn of<A: Into<Answer>>(
        interpreter: &mut impl FnMut(&str) -> A,
        program: &Program,
        panics: Panics,
    ) -> Answer {
        let source = program.to_string();
        caught(panics, || interpreter(&source).into())
            .unwrap_or_else(|message| Answer { end: Ending::Panic(message), output: None })
    }

    fn wrong_output(&self, outcome: &Outcome) -> Option<&String> {
        self.output
            .as_ref()
            .filter(|&own| has_a_written_form(&outcome.output) && *own != outcome.output)
    }

    pub(super) fn fits(&self, outcome: &Outcome) -> bool {
        let ends_alike = match (&self.end, outcome.end) {
            (_, End::Limit | End::Loops) | (Ending::Panic(_), _) => false,
            (Ending::Values(values), End::Ok) => *values == outcome_as_written(outcome, values),
            (Ending::Values(_), _) | (Ending::Error(_), End::Ok) => false,
            (Ending::Error(_), _) => true,
        };
        ends_alike && self.wrong_output(outcome).is_none()
    }

    /// The model's lines and its own, which differ only in what counts. `why` is the model's error.
    pub(super) fn lines_beside(&self, outcome: &Outcome, why: &str) -> [Vec<String>; 2] {
        let error = |message: &str| vec![format!("error: {message}")];
        let own = match &self.end {
            Ending::Values(values) => values.clone(),
            Ending::Error(message) => error(message),
            Ending::Panic(message) => vec![format!("panic: {message}")],
        };
        let expected = match (&self.end, outcome.end) {
            (Ending::Values(values), End::Ok) => outcome_as_written(outcome, values),
            (_, End::Ok) => outcome.values.clone(),
            (Ending::Error(_), _) => own.clone(),
            _ => error(why),
        };
        let mut sides = [expected, own];
        for lines in sides.iter_mut().filter(|lines| lines.is_empty()) {
            lines.push("(no value)".to_owned());
        }
        if let Some(output) = self.wrong_output(outcome) {
            sides[0].insert(0, format!("output: {:?}", outcome.output));
            sides[1].insert(0, format!("output: {output:?}"));
        }
        sides
    }
}

/// The outcome's values, with the interpreter's own text for each that has no written form.
fn outcome_as_written(outcome: &Outcome, own: &[String]) -> Vec<String> {
    let text = |(position, value): (usize, &String)| match own.get(position) {
        Some(own) if !has_a_written_form(value) => own.clone(),
        _ => value.clone(),
    };
    outcome.values.iter().enumerate().map(text).collect()
}

/// No generated program has a string, so only a procedure, a placeholder or a void prints like this.
fn has_a_written_form(printed: &str) -> bool {
    !printed.contains("#<")
}
