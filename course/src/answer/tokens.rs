//! A printed value, cut into brackets, punctuation, strings and words.

use std::iter::Peekable;

use evaldiff_syntax::Notation;

pub(super) type Stream<'t> = Peekable<Tokens<'t>>;

pub(super) fn tokens_of(printed: &str, notation: Notation) -> Stream<'_> {
    Tokens { rest: printed, notation }.peekable()
}

pub(super) fn is_closer(token: &&str) -> bool {
    matches!(*token, ")" | "]" | "|]" | "}")
}

pub(super) struct Tokens<'t> {
    rest: &'t str,
    notation: Notation,
}

impl<'t> Iterator for Tokens<'t> {
    type Item = &'t str;

    fn next(&mut self) -> Option<&'t str> {
        let rest = self.rest.trim_start();
        let first = rest.chars().next()?;
        let marks = if self.notation == Notation::Ml { "()[]{};,=|" } else { "()[]{}" };
        let end_of_word = |from: usize| {
            let ends = |c: char| c.is_whitespace() || marks.contains(c);
            rest[from..].find(ends).map_or(rest.len(), |length| from + length)
        };
        let length = if self.notation == Notation::Ml
            && (rest.starts_with("[|") || rest.starts_with("|]"))
        {
            2
        } else if marks.contains(first) {
            1
        } else if first == '"' || first == '\'' && self.notation == Notation::Ml {
            let mut is_escaped = true;
            let closes = |c: char| {
                let was_escaped = std::mem::replace(&mut is_escaped, false);
                is_escaped = c == '\\' && !was_escaped;
                c == first && !was_escaped
            };
            rest.find(closes).map_or(rest.len(), |quote| quote + 1)
        } else if let Some(name) = rest.strip_prefix("#\\") {
            end_of_word(2 + name.chars().next().map_or(0, char::len_utf8))
        } else if rest.starts_with("#&") || rest.starts_with("#(") {
            2
        } else {
            end_of_word(0)
        };
        self.rest = &rest[length..];
        Some(&rest[..length])
    }
}
