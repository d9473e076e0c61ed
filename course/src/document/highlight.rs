//! Just enough lexing to colour code. It never changes the text.

use evaldiff_syntax::{Keyword, is_ml_keyword};

use super::CodeLanguage;

/// The code in pieces, each with its CSS class if it has one.
pub(super) fn tokens(mut code: &str, language: CodeLanguage) -> Vec<(Option<&'static str>, &str)> {
    let mut pieces = Vec::new();
    while !code.is_empty() {
        let (class, length) = next(code, language);
        pieces.push((class, &code[..length]));
        code = &code[length..];
    }
    pieces
}

fn next(code: &str, language: CodeLanguage) -> (Option<&'static str>, usize) {
    use CodeLanguage::{JavaScript, Ml, Python, Scheme, Shell, Text};
    let through = |end: &str| code.find(end).map_or(code.len(), |offset| offset + end.len());
    let ends_a_word = |c: char| c.is_whitespace() || "()[]'\";".contains(c);
    let word = code.split(ends_a_word).next().unwrap_or_default();
    match language {
        JavaScript | Python | Shell | Text => (None, code.len()),
        Scheme if code.starts_with(';') => (Some("comment"), through("\n")),
        Scheme if code.starts_with("#|") => (Some("comment"), through("|#")),
        Scheme if code.starts_with("#\\") => {
            (Some("literal"), word.len().max(code.ceil_char_boundary(3.min(code.len()))))
        }
        Ml if code.starts_with("(*") => (Some("comment"), through("*)")),
        Ml if code.starts_with("'\"'") => (Some("literal"), 3),
        _ if code.starts_with('"') => {
            let mut is_escaped = false;
            let is_end = |c: char| {
                let ends = c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                ends
            };
            (Some("literal"), code[1..].find(is_end).map_or(code.len(), |offset| offset + 2))
        }
        _ if word.is_empty() => (None, code.ceil_char_boundary(1)),
        _ if word.parse::<f64>().is_ok() || matches!(word, "#t" | "#f") => {
            (Some("literal"), word.len())
        }
        Scheme => (Keyword::from_name(word).map(|_| "keyword"), word.len()),
        Ml => (is_ml_keyword(word).then_some("keyword"), word.len()),
    }
}
