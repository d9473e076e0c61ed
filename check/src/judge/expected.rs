//! What an interpreter should answer, and whether it did.

use std::fmt;
use std::sync::LazyLock;

use evaldiff_runtime::{End, Outcome};
use regex_lite::Regex;

use crate::Answer;

/// Larger values might overflow an interpreter whose integers are the machine's.
pub const LARGEST_VALUE: u64 = 1 << 30;

static NUMBER: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"-?\d+").expect("it is well formed"));

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpectedAnswer {
    outcome: Outcome,
    /// Unless it does, whatever a process prints before the value is its own.
    may_display: bool,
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

impl ExpectedAnswer {
    pub fn exactly(outcome: Outcome) -> ExpectedAnswer {
        ExpectedAnswer { may_display: !outcome.output.is_empty(), outcome }
    }

    /// `None` unless every right interpreter would print this alike, as it would integers. A proved loop would cost a time-out.
    pub(crate) fn of(outcome: &Outcome, may_display: bool) -> Option<ExpectedAnswer> {
        let is_portable = is_numeric(&outcome.output)
            && match outcome.end {
                End::Limit | End::Loops => false,
                End::Ok => outcome.values.last()?.parse::<i64>().is_ok(),
                _ => true,
            };
        is_portable.then(|| ExpectedAnswer { outcome: outcome.clone(), may_display })
    }

    pub(crate) fn value(value: i64, output: &str) -> ExpectedAnswer {
        let (values, output) = (vec![value.to_string()], output.to_owned());
        ExpectedAnswer::exactly(Outcome { values, output, end: End::Ok })
    }

    pub(crate) fn ending(end: End) -> ExpectedAnswer {
        ExpectedAnswer::exactly(Outcome { values: Vec::new(), output: String::new(), end })
    }

    pub(crate) fn is_value(&self) -> bool {
        self.outcome.end == End::Ok
    }

    /// Whether the model lacks a form of the program's, such as a `letrec` that binds no lambda.
    pub(crate) fn is_a_refusal(&self) -> bool {
        self.outcome.end == End::Unsupported
    }

    pub(crate) fn never_ends(&self) -> bool {
        matches!(self.outcome.end, End::Limit | End::Loops)
    }

    /// Kinds of error are not compared.
    pub(crate) fn looks_like(&self, other: &ExpectedAnswer) -> bool {
        self == other
            || !(self.is_value() || other.is_value()) && self.never_ends() == other.never_ends()
    }

    /// The one comparison of an answer with a model, for `check` and for the library.
    pub fn is_met_by(&self, answer: &Answer, banner: Banner) -> bool {
        match answer {
            Answer::Returned { values, output } => {
                let ends_alike = match values {
                    Ok(own) => self.is_value() && *own == self.values_beside(own),
                    Err(_) => !self.is_value() && !self.never_ends(),
                };
                ends_alike && output.as_ref().is_none_or(|own| self.is_its_output(own))
            }
            Answer::Printed { before, value } => {
                self.is_value() && self.is_printed_as(before, value, banner)
            }
            // An endless recursion may run out of stack.
            Answer::Error(_) => !self.is_value(),
            Answer::Hang => self.never_ends(),
            Answer::Crash(_) | Answer::Flood => false,
        }
    }

    /// Its values, with the interpreter's own text for each that has no written form.
    pub fn values_beside(&self, own: &[String]) -> Vec<String> {
        let text = |(position, value): (usize, &String)| match own.get(position) {
            Some(own) if !has_a_written_form(value) => own.clone(),
            _ => value.clone(),
        };
        self.outcome.values.iter().enumerate().map(text).collect()
    }

    pub fn is_its_output(&self, own: &str) -> bool {
        !has_a_written_form(&self.outcome.output) || own == self.outcome.output
    }

    /// Interpreters differ in whether each thing displayed, and the value, gets a line of its own.
    fn is_printed_as(&self, before: &str, last: &str, banner: Banner) -> bool {
        let output = &self.outcome.output;
        let without_spaces = |text: &str| text.split_whitespace().collect::<String>();
        let all_printed = || without_spaces(&format!("{before}{last}"));
        let Some(value) = self.outcome.values.last() else {
            // An interpreter may print something for a void value.
            return all_printed().contains(&without_spaces(output));
        };
        // JavaScript's numbers have a negative zero.
        let is_the_value = match (last.parse::<i64>(), value.parse::<i64>()) {
            (Ok(given), Ok(wanted)) => given == wanted,
            _ => last.split_whitespace().eq(value.split_whitespace()),
        };
        if !self.may_display {
            return is_the_value;
        }
        if !is_numeric(output) || !is_numeric(value) {
            return all_printed().ends_with(&without_spaces(&format!("{output}{value}")));
        }
        let own = if let Banner::Numbers(count) = banner { count } else { 0 };
        let numbers = NUMBER.find_iter(before).skip(own).map(|number| number.as_str());
        let all = numbers.chain(last.split_whitespace()).collect::<String>().replace("-0", "0");
        let Some(displayed) = all.strip_suffix(value).filter(|_| !last.is_empty()) else {
            return false;
        };
        let mut remaining = displayed.chars();
        match banner {
            Banner::Numbers(_) => displayed == output,
            Banner::Varying => {
                (!output.is_empty() || is_the_value)
                    && output.chars().all(|wanted| remaining.any(|given| given == wanted))
            }
        }
    }
}

fn is_numeric(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
}

/// A procedure, a placeholder and a void have none.
pub fn has_a_written_form(printed: &str) -> bool {
    !printed.contains("#<") && !printed.contains("<fun>")
}

impl fmt::Display for ExpectedAnswer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Outcome { values, output, end } = &self.outcome;
        let value = values.last().map_or("no value", String::as_str);
        match end {
            End::Ok if output.is_empty() => out.write_str(value),
            End::Ok => write!(out, "{value}, after printing {output}"),
            End::Limit | End::Loops => out.write_str("no value, since it never ends"),
            _ => write!(out, "an error ({})", end.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn displayed_text_is_told_from_a_banner() {
        let meets = |output: &str, printed, banner| {
            ExpectedAnswer { may_display: true, ..ExpectedAnswer::value(7, output) }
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
