//! What an outside interpreter answers, and what it should.

use std::{fmt, io};

use evaldiff_models::{End, Outcome};
use evaldiff_syntax::{Form, Program};

/// Larger values might overflow an interpreter whose integers are the machine's.
const LARGEST_VALUE: i64 = 1 << 30;

pub trait Interpreter: Sync {
    /// An error means that the interpreter could not be run at all.
    fn ask(&self, program: &Program) -> io::Result<Answer>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It finished, with this standard output. The last line is the value.
    Printed(String),
    /// It reported an error, of which this is the start.
    Error(String),
    Hang,
    Crash(String),
    Flood,
}

impl Answer {
    pub fn is_breakdown(&self) -> bool {
        matches!(self, Answer::Hang | Answer::Crash(_) | Answer::Flood)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    /// Only integers print alike everywhere.
    Value {
        value: i64,
        output: String,
    },
    Error(End),
}

/// Whether the program is definitions followed by one expression.
pub(super) fn is_question(program: &Program) -> bool {
    matches!(program.forms.as_slice(), [definitions @ .., Form::Expr(_)] if definitions.iter().all(|form| form.definition().is_some()))
}

impl Expected {
    /// `None` if no answer could be compared with this outcome.
    pub fn of(outcome: &Outcome) -> Option<Expected> {
        match outcome.end {
            End::Limit => None,
            End::Ok => {
                let value = outcome
                    .values
                    .last()?
                    .parse()
                    .ok()
                    .filter(|value: &i64| value.unsigned_abs() <= LARGEST_VALUE as u64)?;
                let prints_alike =
                    outcome.output.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
                prints_alike.then(|| Expected::Value { value, output: outcome.output.clone() })
            }
            end => Some(Expected::Error(end)),
        }
    }

    /// Kinds of error are not compared.
    pub(super) fn looks_like(&self, other: &Expected) -> bool {
        self == other || matches!((self, other), (Expected::Error(_), Expected::Error(_)))
    }

    pub fn is_met_by(&self, answer: &Answer) -> bool {
        match (self, answer) {
            (Expected::Error(_), Answer::Error(_)) => true,
            (Expected::Error(End::Loops), broken) => broken.is_breakdown(),
            (Expected::Value { value, output }, Answer::Printed(text)) if output.is_empty() => {
                last_line(text) == value.to_string()
            }
            // Interpreters differ in whether the value gets a line of its own after the output.
            (Expected::Value { value, output }, Answer::Printed(text)) => {
                text.split_whitespace().collect::<String>() == format!("{output}{value}")
            }
            _ => false,
        }
    }
}

pub(super) fn last_line(text: &str) -> &str {
    text.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or_default()
}

impl fmt::Display for Expected {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expected::Value { value, output } if output.is_empty() => write!(out, "{value}"),
            Expected::Value { value, output } => write!(out, "{value}, after printing {output}"),
            Expected::Error(end) => write!(out, "an error ({})", end.name()),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let excerpt = |text: &str| text.chars().take(200).collect::<String>();
        match self {
            Answer::Printed(text) if text.trim().is_empty() => {
                out.write_str("no output, and no error")
            }
            Answer::Printed(text) => {
                match text.trim().strip_suffix(last_line(text)).map(str::trim).unwrap_or_default() {
                    "" => out.write_str(&excerpt(last_line(text))),
                    before => write!(
                        out,
                        "{}, after printing {}",
                        excerpt(last_line(text)),
                        excerpt(before)
                    ),
                }
            }
            Answer::Error(message) if message.is_empty() => out.write_str("an error"),
            Answer::Error(message) => write!(out, "an error: {}", excerpt(message)),
            Answer::Hang => out.write_str("a hang: no answer before the time-out"),
            Answer::Crash(how) => write!(out, "a crash: {how}"),
            Answer::Flood => out.write_str("a flood: more than 1 MiB of output"),
        }
    }
}
