//! From text to nested lists.

use std::iter::Peekable;

use super::Result;

const MAX_NESTING: usize = 1_000;

pub struct Datum<'t> {
    pub line: usize,
    pub shape: Shape<'t>,
}

pub enum Shape<'t> {
    Atom(&'t str),
    List(Vec<Datum<'t>>),
}

/// A line's number, and a bracket, a quotation mark or a word on that line.
type Token<'t> = (usize, &'t str);

pub fn read(text: &str) -> Result<Vec<Datum<'_>>> {
    let mut tokens = tokens(text.trim_start_matches('\u{feff}')).into_iter().peekable();
    let mut data = Vec::new();
    while let Some(first) = tokens.next() {
        data.push(datum(first, &mut tokens, 0)?);
    }
    Ok(data)
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    for (line, code) in (1..).zip(text.lines()) {
        let mut rest = code.trim_start();
        while !rest.is_empty() && !rest.starts_with(';') {
            let word = rest.find(|it: char| it.is_whitespace() || "()[]';".contains(it));
            let (token, after) = rest.split_at(word.unwrap_or(rest.len()).max(1));
            tokens.push((line, token));
            rest = after.trim_start();
        }
    }
    tokens
}

fn datum<'t>(
    (line, first): Token<'t>,
    rest: &mut Peekable<impl Iterator<Item = Token<'t>>>,
    nesting: usize,
) -> Result<Datum<'t>> {
    if nesting == MAX_NESTING {
        return Err(format!("line {line}: this is nested more than {MAX_NESTING} deep"));
    }
    let unfinished = || format!("line {line}: the text ends inside this `{first}`");
    let shape = match first {
        "(" | "[" => {
            let closer = if first == "(" { ")" } else { "]" };
            let mut items = Vec::new();
            while rest.next_if(|&(_, token)| token == closer).is_none() {
                items.push(datum(rest.next().ok_or_else(unfinished)?, rest, nesting + 1)?);
            }
            Shape::List(items)
        }
        "'" => {
            let quoted = datum(rest.next().ok_or_else(unfinished)?, rest, nesting + 1)?;
            Shape::List(vec![Datum { line, shape: Shape::Atom("quote") }, quoted])
        }
        ")" | "]" => return Err(format!("line {line}: this `{first}` matches no bracket")),
        word => Shape::Atom(word),
    };
    Ok(Datum { line, shape })
}
