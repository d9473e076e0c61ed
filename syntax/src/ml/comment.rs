//! Comments, which nest, and inside which OCaml still reads strings and characters.

use super::literal::{character, quotation};
use super::token::is_name_part;

/// What is left open when the text ends, with its offset.
pub(super) enum UnclosedDelimiter {
    Comment,
    String(usize),
}

/// The length of the comment that `text` starts with.
pub(super) fn length(text: &str) -> Result<usize, UnclosedDelimiter> {
    let (mut offset, mut depth) = (0, 0_usize);
    loop {
        let rest = &text[offset..];
        let first = rest.chars().next().ok_or(UnclosedDelimiter::Comment)?;
        offset += if rest.starts_with("(*") {
            depth += 1;
            2
        } else if rest.starts_with("*)") {
            depth -= 1;
            2
        } else if first == '"' {
            string_length(rest).ok_or(UnclosedDelimiter::String(offset))?
        } else if let Some((opener, closer)) = quotation(rest) {
            opener
                + rest[opener..].find(&closer).ok_or(UnclosedDelimiter::String(offset))?
                + closer.len()
        } else if let Some((_, length)) = character(rest) {
            length
        } else if rest.starts_with("''") {
            2
        } else if first.is_ascii_alphabetic() || first == '_' {
            // A name may end in a quote, which then opens no character.
            rest.find(|c| !is_name_part(c)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        if depth == 0 {
            return Ok(offset);
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut offset = 1;
    loop {
        match text.as_bytes().get(offset)? {
            b'"' => return Some(offset + 1),
            b'\\' => offset += 2,
            _ => offset += 1,
        }
    }
}
