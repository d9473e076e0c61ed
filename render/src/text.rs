//! Small tools for text that may have come from a user.

use std::fmt;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A sentence, in pieces that each output format escapes in its own way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prose(pub(crate) Vec<(Face, String)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Plain,
    Strong,
    Code,
    /// Code that is being pointed at.
    Marked,
}

impl Prose {
    /// Our own wording, in which backticks mark code. Never give this a user's text.
    pub fn new(wording: &str) -> Prose {
        Prose::default().say(wording)
    }

    pub fn say(mut self, wording: &str) -> Prose {
        for (position, piece) in wording.split('`').enumerate() {
            self = self.add(if position % 2 == 0 { Face::Plain } else { Face::Code }, piece);
        }
        self
    }

    pub fn text(self, text: &str) -> Prose {
        self.add(Face::Plain, text)
    }

    pub fn strong(self, text: &str) -> Prose {
        self.add(Face::Strong, text)
    }

    pub fn code(self, code: impl fmt::Display) -> Prose {
        self.add(Face::Code, &code.to_string())
    }

    pub fn then(mut self, more: Prose) -> Prose {
        self.0.extend(more.0);
        self
    }

    pub(crate) fn add(mut self, face: Face, text: &str) -> Prose {
        if !text.is_empty() {
            self.0.push((face, visible(text)));
        }
        self
    }

    pub fn pieces(&self) -> impl Iterator<Item = (Face, &str)> {
        self.0.iter().map(|(face, text)| (*face, text.as_str()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The pieces with `separator` between them.
    pub fn join(parts: impl IntoIterator<Item = Prose>, separator: &str) -> Prose {
        parts.into_iter().reduce(|all, part| all.text(separator).then(part)).unwrap_or_default()
    }

    /// The text with no marks around code, for places where nearly all of it is code.
    pub fn bare(&self) -> String {
        self.0
            .iter()
            .map(
                |(face, text)| {
                    if *face == Face::Marked { format!("«{text}»") } else { text.clone() }
                },
            )
            .collect()
    }
}

impl fmt::Display for Prose {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(face, text)| match face {
            Face::Plain | Face::Strong => out.write_str(text),
            Face::Code => write!(out, "`{text}`"),
            Face::Marked => write!(out, "«{text}»"),
        })
    }
}

/// Spells out the characters that a terminal or a page would obey instead of showing.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' => shown.push_str("\\n"),
            '\t' => shown.push_str("\\t"),
            '\u{202a}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{2028}'
            | '\u{2029}'
            | '\u{fffe}'
            | '\u{ffff}' => shown.push_str(&format!("\\x{:x};", c as u32)),
            _ if c.is_control() => shown.push_str(&format!("\\x{:x};", c as u32)),
            _ => shown.push(c),
        }
    }
    shown
}

/// Like [`visible`] for source code, whose lines stay lines and whose tabs become spaces.
pub(crate) fn visible_lines(text: &str) -> String {
    text.lines()
        .map(|line| visible(&line.replace('\t', "    ").replace('\x0c', "")))
        .collect::<Vec<_>>()
        .join("\n")
}

pub(crate) fn width(text: &str) -> usize {
    text.width()
}

/// The start of `text`, at most `columns` wide with the `...` that marks a cut.
pub fn clip(text: &str, columns: usize) -> String {
    let end_within = |room: usize| {
        let mut used = 0;
        text.find(|c: char| {
            used += c.width().unwrap_or(1).max(1);
            used > room
        })
    };
    match end_within(columns).and(end_within(columns.saturating_sub(3))) {
        Some(cut) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Lines of at most `columns`, broken at spaces where there are any.
pub(crate) fn wrap(text: &str, columns: usize) -> Vec<String> {
    textwrap::wrap(text, wrapping(columns)).into_iter().map(String::from).collect()
}

pub(crate) fn wrapping<'a>(columns: usize) -> textwrap::Options<'a> {
    textwrap::Options::new(columns)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit)
}

/// `1234567` as `1,234,567`.
pub fn thousands(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", thousands(number / 1000), number % 1000)
    }
}

/// `1 step`, `2 steps`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number as u64), if number == 1 { "" } else { "s" })
}

/// `twice`, `3 times`.
pub(crate) fn times(number: u64) -> String {
    if number == 2 { "twice".to_owned() } else { format!("{} times", thousands(number)) }
}

/// `2nd`, `11th`.
pub(crate) fn ordinal(number: u64) -> String {
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    thousands(number) + suffix
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// The items grouped by equal keys, in the order of each key's first appearance.
pub fn grouped<K: PartialEq, T>(items: impl IntoIterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for (key, item) in items {
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, members)) => members.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_own_backticks_mark_code() {
        let prose = Prose::new("call `f` on ").text("`x`").code("a\nb");
        let pieces: Vec<(Face, &str)> =
            prose.0.iter().map(|(face, text)| (*face, &**text)).collect();
        let [plain, code] = [Face::Plain, Face::Code];
        assert_eq!(
            pieces,
            [(plain, "call "), (code, "f"), (plain, " on "), (plain, "`x`"), (code, "a\\nb")]
        );
    }

    #[test]
    fn what_a_terminal_would_obey_is_spelled_out() {
        assert_eq!(visible("\x1b[2Jé\u{202e}\t"), "\\x1b;[2Jé\\x202e;\\t");
        assert_eq!(visible_lines("a\tb\x0c\n\x07"), "a    b\n\\x7;");
    }

    #[test]
    fn a_cut_is_by_columns_and_is_marked() {
        for (text, columns, expected) in [
            ("abcdef", 6, "abcdef"),
            ("abcdefg", 6, "abc..."),
            ("日本語", 6, "日本語"),
            ("日本語だ", 6, "日..."),
        ] {
            assert_eq!(clip(text, columns), expected);
        }
    }

    #[test]
    fn numbers_and_lists_read_as_english() {
        assert_eq!(
            [1, 2, 3, 11, 12, 21, 113, 1002].map(ordinal),
            ["1st", "2nd", "3rd", "11th", "12th", "21st", "113th", "1,002nd"]
        );
        assert_eq!(
            [0, 1, 1_000_050].map(|it| counted(it, "step")),
            ["0 steps", "1 step", "1,000,050 steps"]
        );
        assert_eq!([1, 2, 3].map(|last| listed(1..=last)), ["1", "1 and 2", "1, 2 and 3"]);
    }
}
