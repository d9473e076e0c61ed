//! What an outside interpreter answers.

use std::fmt;

use crate::{Interruptible, ProgramText, WaitLimit};

pub trait Interpreter: Sync {
    fn ask(&self, question: &ProgramText, wait: WaitLimit) -> Interruptible<Answer>;

    /// Asks a process that has seen no other program.
    fn ask_afresh(&self, question: &ProgramText, wait: WaitLimit) -> Interruptible<Answer> {
        self.ask(question, wait)
    }

    /// Whether one process answers many programs, which changes what advice is of use.
    fn is_batch(&self) -> bool {
        false
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It finished. What stands before the value is a banner, prompts, and what the program displayed.
    Printed {
        before: String,
        value: String,
    },
    /// From an interpreter in this process, which can be asked for exactly this much.
    Returned {
        /// Those of the top-level expressions, or an error's message.
        values: Result<Vec<String>, String>,
        output: Option<String>,
    },
    /// It reported an error, of which these are the useful lines.
    Error(String),
    Hang,
    Crash(String),
    Flood,
}

impl Answer {
    /// Output whose last line is the value.
    pub fn printed(output: &str) -> Answer {
        let (before, value) = output.trim_end().rsplit_once('\n').unwrap_or(("", output));
        Answer::Printed { before: before.to_owned(), value: value.trim().to_owned() }
    }

    pub(crate) fn is_printed(&self) -> bool {
        matches!(self, Answer::Printed { .. })
    }

    pub(crate) fn is_error(&self) -> bool {
        matches!(self, Answer::Error(_) | Answer::Returned { values: Err(_), .. })
    }

    pub(crate) fn is_breakdown(&self) -> bool {
        matches!(self, Answer::Hang | Answer::Crash(_) | Answer::Flood)
    }

    pub(crate) fn integer(&self) -> Option<i64> {
        if let Answer::Printed { value, .. } = self { value.parse().ok() } else { None }
    }

    /// Messages, and values that are no integers, may hold an address or a time. They do not count.
    pub(crate) fn repeats(&self, other: &Answer) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.integer() == other.integer()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Printed { before, value } => match (value.as_str(), before.trim()) {
                ("", "") => out.write_str("no output, and no error"),
                ("", before) => write!(out, "no value, after printing {}", excerpt(before)),
                (value, "") => out.write_str(&excerpt(value)),
                (value, before) => {
                    write!(out, "{}, after printing {}", excerpt(value), excerpt(before))
                }
            },
            Answer::Returned { values: Ok(values), .. } => {
                out.write_str(&excerpt(&values.join(" ")))
            }
            Answer::Error(message) if message.is_empty() => out.write_str("an error"),
            Answer::Error(message) | Answer::Returned { values: Err(message), .. } => {
                write!(out, "an error: {}", excerpt(message))
            }
            Answer::Hang => out.write_str("a hang: no answer before the time-out"),
            Answer::Crash(how) => write!(out, "a crash: {}", excerpt(how)),
            Answer::Flood => out.write_str("a flood: more than 1 MiB of output"),
        }
    }
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(300) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}
