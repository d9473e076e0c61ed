//! ML's tokens, with nested comments skipped.

use crate::error::{Result, fail};
use crate::scheme::is_blank;
use crate::{DatumKind, Number, Span, Symbol};

pub(super) const KEYWORDS: [&str; 12] =
    ["let", "rec", "and", "in", "fun", "if", "then", "else", "begin", "end", "mod", "_"];

const PUNCTUATION: [&str; 22] = [
    ";;", "->", ":=", "<=", ">=", "<>", "==", "!=", "&&", "||", ";", "(", ")", "=", "<", ">", "+",
    "-", "*", "/", "^", "!",
];

/// OCaml's other keywords, which get a refusal by name.
const UNSUPPORTED: [&str; 13] = [
    "match",
    "with",
    "function",
    "type",
    "of",
    "while",
    "for",
    "do",
    "done",
    "try",
    "exception",
    "module",
    "open",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A keyword or a punctuation mark.
    Fixed(&'static str),
    Name(Symbol),
    Literal(DatumKind),
    End,
}

fn is_name_start(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// Whether `text` reads as a variable.
pub(super) fn is_name(text: &str) -> bool {
    let reserved = KEYWORDS.contains(&text)
        || UNSUPPORTED.contains(&text)
        || text == "true"
        || text == "false";
    !reserved && text.starts_with(is_name_start) && text.chars().all(is_name_part)
}

/// Appends the tokens of one file.
pub(super) fn tokenize(text: &str, file: u32, tokens: &mut Vec<(Token, Span)>) -> Result<()> {
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let span = |length: usize| Span::new(file, start..start + length);
        let word = &rest[..if is_name_part(first) {
            rest.find(|c| !is_name_part(c)).unwrap_or(rest.len())
        } else {
            0
        }];
        let (token, length) = if is_blank(first) {
            (None, first.len_utf8())
        } else if rest.starts_with("(*") {
            let Some(length) = comment_length(rest) else {
                return fail(span(2), "this comment is never closed", "end it with `*)`");
            };
            (None, length)
        } else if matches!(first, '"' | '“' | '”') {
            let (value, length) = string(rest, first, &span)?;
            (Some(Token::Literal(DatumKind::String(value.into()))), length)
        } else if first.is_ascii_digit() {
            (
                Some(integer(word, rest[word.len()..].starts_with('.'), span(word.len()))?),
                word.len(),
            )
        } else if is_name_start(first) {
            (Some(name(word, span(word.len()))?), word.len())
        } else if let Some(mark) = PUNCTUATION.iter().find(|mark| rest.starts_with(**mark)) {
            (Some(Token::Fixed(mark)), mark.len())
        } else {
            let message = format!("`{}` is not part of the ML notation", first.escape_debug());
            return fail(
                span(first.len_utf8()),
                message,
                "the notation has no types, tuples, lists, characters or floats",
            );
        };
        tokens.extend(token.map(|token| (token, span(length))));
        start += length;
    }
    Ok(())
}

fn name(word: &str, span: Span) -> Result<Token> {
    match word {
        "true" | "false" => Ok(Token::Literal(DatumKind::Bool(word == "true"))),
        _ if UNSUPPORTED.contains(&word) => fail(
            span,
            format!("`{word}` is not supported"),
            "use `fun`, `let`, `let rec`, `rec` and `if`",
        ),
        _ => Ok(KEYWORDS
            .iter()
            .find(|keyword| **keyword == word)
            .map_or_else(|| Token::Name(Symbol::new(word)), |keyword| Token::Fixed(keyword))),
    }
}

fn integer(word: &str, has_point: bool, span: Span) -> Result<Token> {
    let digits = word.replace('_', "");
    match Number::parse(&digits)
        .filter(|_| !has_point && digits.bytes().all(|byte| byte.is_ascii_digit()))
    {
        Some(Ok(number)) => Ok(Token::Literal(DatumKind::Number(number))),
        Some(Err(message)) => fail(span, message, "compute it from smaller numbers"),
        None => fail(span, "this is not a decimal integer", "the ML notation has no other numbers"),
    }
}

/// The length of the comment that `text` starts with. As in OCaml, a string inside it may hold `*)`.
fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut offset, mut depth) = (text.as_bytes(), 0, 0_usize);
    loop {
        match &bytes[offset..] {
            [] => return None,
            [b'(', b'*', ..] => (offset, depth) = (offset + 2, depth + 1),
            [b'*', b')', ..] if depth == 1 => return Some(offset + 2),
            [b'*', b')', ..] => (offset, depth) = (offset + 2, depth - 1),
            [b'"', rest @ ..] => {
                let close = rest
                    .iter()
                    .position(|&byte| byte == b'"' || byte == b'\n')
                    .filter(|&at| rest[at] == b'"');
                offset += close.map_or(1, |at| at + 2);
            }
            _ => offset += 1,
        }
    }
}

fn string(text: &str, opener: char, span: &impl Fn(usize) -> Span) -> Result<(String, usize)> {
    let mut value = String::new();
    let mut chars = text.char_indices().skip(1);
    while let Some((offset, c)) = chars.next() {
        value.push(match c {
            _ if c == '"' || (opener != '"' && matches!(c, '“' | '”')) => {
                return Ok((value, offset + c.len_utf8()));
            }
            '\\' => match chars.next() {
                Some((_, 'n')) => '\n',
                Some((_, 't')) => '\t',
                Some((_, 'r')) => '\r',
                Some((_, escaped @ ('\\' | '"' | '\'' | ' '))) => escaped,
                _ => {
                    return fail(
                        span(offset + 1),
                        "this string has an unknown escape",
                        "write \\n, \\t, \\\" or, for a backslash, \\\\",
                    );
                }
            },
            _ => c,
        });
    }
    fail(span(opener.len_utf8()), "this string is never closed", "end it with `\"`")
}
