//! What an interpreter should answer, and whether it did.

use std::fmt;
use std::sync::LazyLock;

use evaldiff_models::{End, Outcome};
use regex_lite::Regex;

use crate::answer::Answer;

/// Larger values might overflow an interpreter whose integers are the machine's.
pub const LARGEST_VALUE: u64 = 1 << 30;

static NUMBER: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"-?\d+").expect("it is well formed"));

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    /// Only integers print alike everywhere. `output` is `None` for a program with no `display` in it.
    Value {
        value: i64,
        output: Option<String>,
    },
    Error(End),
}

/// What an interpreter prints of its own before a value, as far as that could pass for a program's output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Banner {
    /// Always this many numbers, as in a version or a date.
    Numbers(usize),
    /// More for some programs than for others, as with numbered prompts.
    Varying,
}

impl Banner {
    /// From the answers to programs that display nothing.
    pub fn of(answers: &[Answer]) -> Banner {
        let mut counts = answers.iter().filter_map(|answer| match answer {
            Answer::Printed { before, .. } => Some(NUMBER.find_iter(before).count()),
            _ => None,
        });
        let first = counts.next().unwrap_or(0);
        if counts.all(|count| count == first) { Banner::Numbers(first) } else { Banner::Varying }
    }
}

impl Expected {
    /// `None` if no answer could be compared with this outcome. A proved loop would cost a time-out.
    pub(crate) fn of(outcome: &Outcome, may_display: bool) -> Option<Expected> {
        if !outcome.output.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') {
            return None;
        }
        match outcome.end {
            End::Limit | End::Loops => None,
            End::Ok => Some(Expected::Value {
                value: outcome.values.last()?.parse().ok()?,
                output: may_display.then(|| outcome.output.clone()),
            }),
            end => Some(Expected::Error(end)),
        }
    }

    pub(crate) fn is_value(&self) -> bool {
        matches!(self, Expected::Value { .. })
    }

    /// Kinds of error are not compared.
    pub(crate) fn looks_like(&self, other: &Expected) -> bool {
        self == other || !(self.is_value() || other.is_value())
    }

    pub(crate) fn is_met_by(&self, answer: &Answer, banner: Banner) -> bool {
        let (value, output, before, last) = match (self, answer) {
            (Expected::Error(_), answer) => return answer.is_error(),
            (Expected::Value { value, output: None }, answer) => {
                return answer.integer() == Some(*value);
            }
            (
                Expected::Value { value, output: Some(output) },
                Answer::Printed { before, value: last },
            ) => (value.to_string(), output, before, last),
            _ => return false,
        };
        // Interpreters differ in whether each thing displayed, and the value, gets a line of its own.
        let own = if let Banner::Numbers(count) = banner { count } else { 0 };
        let numbers = NUMBER.find_iter(before).skip(own).map(|number| number.as_str());
        // JavaScript's numbers have a negative zero.
        let all = numbers.chain(last.split_whitespace()).collect::<String>().replace("-0", "0");
        let Some(displayed) = all.strip_suffix(&value).filter(|_| !last.is_empty()) else {
            return false;
        };
        let mut remaining = displayed.chars();
        match banner {
            Banner::Numbers(_) => displayed == output,
            Banner::Varying => {
                (!output.is_empty()
                    || answer.integer().is_some_and(|given| given.to_string() == value))
                    && output.chars().all(|wanted| remaining.any(|given| given == wanted))
            }
        }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expected::Value { value, output: Some(output) } if !output.is_empty() => {
                write!(out, "{value}, after printing {output}")
            }
            Expected::Value { value, .. } => write!(out, "{value}"),
            Expected::Error(end) => write!(out, "an error ({})", end.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn displayed_text_is_told_from_a_banner() {
        let meets = |output: &str, printed, banner| {
            Expected::Value { value: 7, output: Some(output.to_owned()) }
                .is_met_by(&Answer::printed(printed), banner)
        };
        for printed in ["10\n7\n", "107", "1\n0\n7", "1 -0 7", "my-scheme\n> 10\n7"] {
            assert!(meets("10", printed, Banner::Numbers(0)), "{printed}");
        }
        for printed in ["7", "01\n7", "100\n7", "10\n#7", "10\n-7"] {
            assert!(!meets("10", printed, Banner::Numbers(0)), "{printed}");
        }
        assert!(!meets("", "1\n7", Banner::Numbers(0)));
        assert!(meets("10", "v2.5\n10\n7", Banner::Numbers(2)));
        assert!(meets("10", "[4] 1 [5] 0\n7", Banner::Varying));
        assert!(!meets("10", "[4] 0 [5] 1\n7", Banner::Varying));
        assert!(!meets("", "[4]\n17", Banner::Varying));
    }
}
