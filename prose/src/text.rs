//! Small tools for text that may have come from a user.

use std::fmt;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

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
pub fn visible_lines(text: &str) -> String {
    text.lines()
        .map(|line| visible(&line.replace('\t', "    ").replace('\x0c', "")))
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn width(text: &str) -> usize {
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
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    textwrap::wrap(text, wrapping(columns)).into_iter().map(String::from).collect()
}

pub fn wrapping<'a>(columns: usize) -> textwrap::Options<'a> {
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

/// The word that agrees with this many things: `is` or `are`.
pub fn agreeing<T>(count: usize, singular: T, plural: T) -> T {
    if count == 1 { singular } else { plural }
}

/// `twice`, `3 times`.
pub fn times(number: u64) -> String {
    if number == 2 { "twice".to_owned() } else { format!("{} times", thousands(number)) }
}

/// `2nd`, `11th`.
pub fn ordinal(number: u64) -> String {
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
