//! A value as Node or CPython prints it, on one line, and with every function as `[Function]`.

use evaldiff_runtime::{Heap, Value};
use evaldiff_syntax::Number;
use itertools::Itertools;

use crate::Language;

const MAX_DEPTH: usize = 50;

/// Python refuses to print an integer of more than 4,300 digits.
const MOST_BITS: u64 = 14_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PrintStyle {
    /// By `console.log` or `print`.
    Line,
    /// By JavaScript's `String`, which has no brackets.
    Joined,
}

pub struct ValuePrinter<'a, 'p> {
    pub heap: &'a Heap<'p>,
    pub language: Language,
    pub style: PrintStyle,
    /// How many more items may be printed. Data that is shared or cyclic could otherwise go on for ever.
    pub room: usize,
}

impl ValuePrinter<'_, '_> {
    /// `None` if it is too large, or if we do not know how the real system prints it.
    pub fn print(&mut self, value: Value, depth: usize) -> Option<String> {
        self.room = self.room.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
        let (is_python, is_joined) =
            (self.language == Language::Python, self.style == PrintStyle::Joined);
        let word = |in_javascript: &str, in_python: &str| {
            Some(if is_python { in_python } else { in_javascript }.to_owned())
        };
        let items = match value {
            Value::True => return word("true", "True"),
            Value::False => return word("false", "False"),
            Value::Void | Value::Undefined if is_joined && depth > 0 => return Some(String::new()),
            Value::Void | Value::Undefined => return word("undefined", "None"),
            Value::Closure(_) | Value::Builtin(_) => {
                return word("[Function]", "[Function]").filter(|_| !is_joined);
            }
            Value::Symbol(name) => return self.text(name.as_str(), depth),
            Value::String(handle) => return self.text(self.heap.string(handle), depth),
            Value::Vector(_) => self.heap.contents(value).to_vec(),
            Value::Null | Value::Pair(_) | Value::MutablePair(_) => {
                let tails = std::iter::successors(Some(value), |&it| {
                    self.heap.contents(it).get(1).copied()
                });
                tails
                    .filter_map(|it| self.heap.contents(it).first().copied())
                    .take(self.room + 1)
                    .collect()
            }
            _ => return self.number(self.heap.number(value)?),
        };
        let items =
            items.into_iter().map(|it| self.print(it, depth + 1)).collect::<Option<Vec<_>>>()?;
        Some(match self.style {
            PrintStyle::Joined => items.join(","),
            _ if is_python || items.is_empty() => format!("[{}]", items.join(", ")),
            _ => format!("[ {} ]", items.iter().join(", ")),
        })
    }

    fn text(&self, content: &str, depth: usize) -> Option<String> {
        let is_plain = content.chars().all(|it| {
            it.is_alphanumeric() || (it.is_ascii() && !it.is_control() && !"'\\".contains(it))
        });
        match depth == 0 || self.style == PrintStyle::Joined {
            true => Some(content.to_owned()),
            false => is_plain.then(|| format!("'{content}'")),
        }
    }

    fn number(&self, number: Number) -> Option<String> {
        let Number::Float(float) = number else {
            return (number.bits() <= MOST_BITS).then(|| number.to_string());
        };
        Some(match float {
            0.0 if self.style == PrintStyle::Joined => "0".to_owned(),
            f64::INFINITY => "Infinity".to_owned(),
            f64::NEG_INFINITY => "-Infinity".to_owned(),
            _ if float.abs() >= 1e21 => format!("{float:e}").replace('e', "e+"),
            _ => float.to_string(),
        })
    }
}
