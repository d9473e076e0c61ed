//! ML's tokens.

use std::ops::Range;

use evaldiff_prose::prose;
use itertools::Itertools;

use super::comment::{self, UnclosedDelimiter};
use super::literal;
use crate::scheme::is_blank;
use crate::{DatumKind, Result, Span, Symbol, fail};

const KEYWORDS: &str = "_ and as asr assert begin do done downto else end exception for fun \
    function if in land lazy let lor lsl lsr lxor match mod mutable nonrec of rec then to try type \
    when while with";

const MODULES: &str = "there are no modules; write library names in full, as in `List.map`";
const OBJECTS: &str = "there are no objects; use a record of functions";

/// OCaml's other keywords, with what to do instead.
const UNSUPPORTED: [(&str, &str); 5] = [
    ("module open include struct sig functor val", MODULES),
    ("class object method new inherit initializer virtual", OBJECTS),
    ("private constraint", "leave it out, since types are not checked"),
    ("external", "define it with `let`"),
    ("or", "write `||`"),
];

/// Marks that open a part of OCaml that the notation lacks: what that is, and what to do instead.
const UNSUPPORTED_MARKS: [(&str, &str, &str); 7] = [
    (":>", "coercions", "leave it out, since types are not checked"),
    ("[@", "attributes", "leave it out"),
    ("[%", "extensions", "leave it out"),
    ("`", "polymorphic variants", "declare a variant with `type`"),
    ("~", "labels", "pass the arguments by position"),
    ("?", "optional labels", "pass an option by position"),
    (
        "#",
        "objects and directives",
        "leave it out; of a top level's transcript, keep only the code",
    ),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A keyword, a bracket or an operator.
    Fixed(&'static str),
    Name(Symbol),
    /// A constructor or a module.
    Capital(Symbol),
    TypeVariable,
    Literal(DatumKind),
    End,
}

fn is_name_start(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

fn find_word(words: &'static str, word: &str) -> Option<&'static str> {
    words.split(' ').find(|known| *known == word)
}

pub fn is_ml_keyword(word: &str) -> bool {
    word != "_" && find_word(KEYWORDS, word).is_some()
}

/// Whether `text` reads as a variable.
pub(super) fn is_name(text: &str) -> bool {
    let is_word = text.starts_with(is_name_start) && text.chars().all(is_name_part);
    is_word && matches!(word(text, Span::default()), Ok(Token::Name(_)))
}

/// Appends the tokens of one file.
pub(super) fn tokenize(text: &str, file: u32, tokens: &mut Vec<(Token, Span)>) -> Result<()> {
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let span = |from: usize, to: usize| Span::new(file, start + from..start + to);
        start += if is_blank(first) {
            first.len_utf8()
        } else if rest.starts_with("(*") {
            comment::length(rest).or_else(|unclosed| match unclosed {
                UnclosedDelimiter::Comment if rest.starts_with("(*)") => {
                    fail(span(0, 2), "this starts a comment", "for the operator, write `( * )`")
                }
                UnclosedDelimiter::Comment => {
                    fail(span(0, 2), "this comment is never closed", "end it with `*)`")
                }
                UnclosedDelimiter::String(at) => {
                    let hint =
                        "OCaml reads strings in comments too; close it, or take the mark out";
                    fail(span(at, at + 1), "this string, inside a comment, is never closed", hint)
                }
            })?
        } else {
            let (token, length) = token(rest, first, &|length| span(0, length))?;
            tokens.push((token, span(0, length)));
            length
        };
    }
    Ok(())
}

/// The token that `text` starts with, and its length.
fn token(text: &str, first: char, span: &impl Fn(usize) -> Span) -> Result<(Token, usize)> {
    let name_length = || text.find(|c| !is_name_part(c)).unwrap_or(text.len());
    let string = |value: &str| Token::Literal(DatumKind::String(value.into()));
    if matches!(first, '"' | '“' | '”') {
        let (value, length) =
            literal::string(text).or_else(|(why, hint)| fail(span(first.len_utf8()), why, hint))?;
        Ok((string(&value), length))
    } else if let Some((opener, closer)) = literal::quotation(text) {
        let Some((value, _)) = text[opener..].split_once(&closer) else {
            let hint = prose!("end it with `{closer}`");
            return fail(span(opener), "this string is never closed", hint);
        };
        Ok((string(value), opener + value.len() + closer.len()))
    } else if let Some((c, length)) = literal::character(text) {
        Ok((Token::Literal(DatumKind::Char(c)), length))
    } else if first == '\'' {
        if !text[1..].starts_with(is_name_start) || text[..name_length()].ends_with('\'') {
            let hint = "write one ASCII character, as in 'a'";
            return fail(span(1), "this is not a character", hint);
        }
        Ok((Token::TypeVariable, name_length()))
    } else if first.is_ascii_digit() {
        let length = literal::number_length(text);
        match literal::number(&text[..length]) {
            Some(Ok(number)) => Ok((Token::Literal(DatumKind::Number(number)), length)),
            Some(Err(message)) => fail(span(length), message, "compute it from smaller numbers"),
            None if text.starts_with("0x") && text[..length].contains(['.', 'p']) => {
                fail(span(length), "hexadecimal floats are not supported", "write it in decimal")
            }
            None => {
                fail(span(length), "this is not an `int` or a `float`", "write it as in 42 or 4.2")
            }
        }
    } else if (text.starts_with("let") || text.starts_with("and"))
        && text[3..].starts_with(['$', '&', '*', '+', '-', '/', '<', '=', '>', '@', '^', '|'])
    {
        fail(span(4), "binding operators are not supported", "call the function, with a `fun`")
    } else if first == '(' && text[1..].trim_start().starts_with("::") {
        let hint = "write it between its operands, or use `List.cons`";
        fail(span(1), "`(::)` is not supported", hint)
    } else if is_name_start(first) {
        Ok((word(&text[..name_length()], span(name_length()))?, name_length()))
    } else {
        let length = mark_length(text, first, span)?;
        Ok((Token::Fixed(Symbol::new(&text[..length]).as_str()), length))
    }
}

fn word(word: &str, span: Span) -> Result<Token> {
    if let Some((_, hint)) = UNSUPPORTED.iter().find(|it| find_word(it.0, word).is_some()) {
        return fail(span, prose!("`{word}` is a keyword of OCaml, and is not supported"), *hint);
    }
    Ok(match find_word(KEYWORDS, word) {
        Some(keyword) => Token::Fixed(keyword),
        None if matches!(word, "true" | "false") => Token::Literal(DatumKind::Bool(word == "true")),
        None if word.starts_with(|c: char| c.is_ascii_uppercase()) => {
            Token::Capital(Symbol::new(word))
        }
        None => Token::Name(Symbol::new(word)),
    })
}

fn mark_length(text: &str, first: char, span: &impl Fn(usize) -> Span) -> Result<usize> {
    let symbols = || text.find(|c| !"!$%&*+-./:<=>?@^|~".contains(c)).unwrap_or(text.len());
    if text.starts_with("~-") {
        return Ok(symbols());
    }
    if let Some((mark, what, hint)) = UNSUPPORTED_MARKS.iter().find(|it| text.starts_with(it.0)) {
        return fail(span(mark.len()), prose!("{what} are not supported"), *hint);
    }
    match first {
        _ if [";;", "::", ":=", "..", "[|", "|]"].iter().any(|mark| text.starts_with(mark)) => {
            Ok(2)
        }
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | ':' | '.' => Ok(1),
        _ if symbols() > 0 => Ok(symbols()),
        _ => {
            let message =
                prose!("`{}` is not part of the ML notation", first.escape_debug().to_string());
            fail(span(first.len_utf8()), message, "take it out, or put it in a string or a comment")
        }
    }
}

fn tokens_of(code: &str) -> Option<Vec<(Token, Span)>> {
    let mut tokens = Vec::new();
    tokenize(code, 0, &mut tokens).ok().map(|()| tokens)
}

/// Appends the places of the tokens, as far as there are any.
pub(crate) fn find_code(text: &str, code: &mut Vec<Range<usize>>) -> Result<()> {
    let mut tokens = Vec::new();
    let result = tokenize(text, 0, &mut tokens);
    code.extend(tokens.iter().map(|(_, span)| span.range()));
    result
}

/// The code on one line, with one space for each run of blanks and comments.
pub(crate) fn quote(code: &str) -> String {
    let Some(tokens) = tokens_of(code) else {
        return code.split_whitespace().join(" ");
    };
    let (mut line, mut end) = (String::new(), 0);
    for (_, span) in tokens {
        line.push_str(if end > 0 && span.range().start > end { " " } else { "" });
        line.push_str(&code[span.range()].replace("\r\n", "\n").replace('\n', "\\n"));
        end = span.range().end;
    }
    line
}

/// How much of the text is left without the `;;`, blanks and comments that it ends in.
pub(crate) fn length_of_phrase(text: &str) -> usize {
    let tokens = tokens_of(text).unwrap_or_default();
    let last = tokens.iter().rfind(|(token, _)| *token != Token::Fixed(";;"));
    last.map_or(text.len(), |(_, span)| span.range().end)
}

/// Whether the code has a type annotation.
pub fn has_an_annotation(code: &str) -> bool {
    tokens_of(code).is_some_and(|tokens| tokens.iter().any(|(it, _)| *it == Token::Fixed(":")))
}
