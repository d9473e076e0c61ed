//! A value as `console.log` or `print` shows it, but on one line, and with every function as `[Function]`.

use evaldiff_runtime::{Heap, Value};
use evaldiff_syntax::Number;

use crate::Language;

const MAX_DEPTH: usize = 50;

/// Node shows no more than this of an array.
const DEPTH_IN_NODE: usize = 2;
const ITEMS_IN_NODE: usize = 100;

/// Python neither reads nor prints an integer of more than 4,300 digits.
pub const MOST_BITS_IN_PYTHON: u64 = 14_000;

pub struct ValuePrinter<'a, 'p> {
    pub heap: &'a Heap<'p>,
    pub language: Language,
    /// How many more items and bytes of text may be printed. Data that is shared or cyclic could otherwise go on for ever.
    pub room: usize,
}

impl ValuePrinter<'_, '_> {
    /// `None` if it is too large, or if we do not know how the real system prints it.
    pub fn print(&mut self, value: Value, depth: usize) -> Option<String> {
        self.room = self.room.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
        let is_python = self.language == Language::Python;
        let word = |in_javascript: &str, in_python: &str| {
            Some(if is_python { in_python } else { in_javascript }.to_owned())
        };
        let items = match value {
            Value::True => return word("true", "True"),
            Value::False => return word("false", "False"),
            Value::Void | Value::Undefined => return word("undefined", "None"),
            Value::Closure(_) | Value::Builtin(_) => return word("[Function]", "[Function]"),
            Value::Symbol(name) => return self.text(name.as_str(), depth),
            Value::String(handle) => return self.text(self.heap.string(handle), depth),
            // Each system has a mark of its own for an array that contains itself.
            Value::Vector(_) if depth > 0 && !is_python && self.has_an_array(value) => return None,
            Value::Vector(_) => {
                self.heap.contents(value).iter().copied().take(self.room + 1).collect()
            }
            Value::Null | Value::Pair(_) | Value::MutablePair(_) => {
                let tails = std::iter::successors(Some(value), |&it| {
                    self.heap.contents(it).get(1).copied()
                });
                Vec::from_iter(
                    tails
                        .filter_map(|it| self.heap.contents(it).first().copied())
                        .take(self.room + 1),
                )
            }
            _ => return self.text(&number(self.heap.number(value)?)?, 0),
        };
        match items.len() {
            0 => return word("[]", "[]"),
            _ if depth > DEPTH_IN_NODE && !is_python => return word("[Array]", ""),
            count if count > ITEMS_IN_NODE && !is_python => return None,
            _ => {}
        }
        let items =
            items.into_iter().map(|it| self.print(it, depth + 1)).collect::<Option<Vec<_>>>()?;
        Some(if is_python {
            format!("[{}]", items.join(", "))
        } else {
            format!("[ {} ]", items.join(", "))
        })
    }

    fn text(&mut self, content: &str, depth: usize) -> Option<String> {
        self.room = self.room.checked_sub(content.len())?;
        let needs_no_escape = |it: char| {
            it.is_alphanumeric() || (it.is_ascii() && !it.is_control() && !"'\\".contains(it))
        };
        match depth {
            0 => Some(content.to_owned()),
            _ => content.chars().all(needs_no_escape).then(|| format!("'{content}'")),
        }
    }

    fn has_an_array(&self, vector: Value) -> bool {
        self.heap.contents(vector).iter().any(|&item| !self.heap.contents(item).is_empty())
    }
}

fn number(number: Number) -> Option<String> {
    let Number::Float(float) = number else {
        return (number.bits() <= MOST_BITS_IN_PYTHON).then(|| number.to_string());
    };
    Some(match float {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        _ if float.abs() >= 1e21 => format!("{float:e}").replace('e', "e+"),
        _ => float.to_string(),
    })
}
