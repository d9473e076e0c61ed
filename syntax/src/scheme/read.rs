//! Tokens to S-expressions, on an explicit stack.

use super::token::{Lexer, Token};
use crate::error::{Result, fail};
use crate::{Datum, DatumKind, MAX_NESTING, Span, Symbol, SyntaxError};

/// Something that was begun and waits for more data.
enum Pending {
    List(OpenList),
    Prefix(&'static str),
    Discard,
}

struct OpenList {
    closer: char,
    is_vector: bool,
    items: Vec<Datum>,
    /// The dot's place, and how many items came before it.
    dot: Option<(Span, usize)>,
}

pub(crate) fn read(text: &str, file: u32, fold_case: bool) -> Result<Vec<Datum>> {
    let mut lexer = Lexer::new(text, file, fold_case);
    let mut pending: Vec<(Pending, Span)> = Vec::new();
    let mut data = Vec::new();
    while let Some((token, span)) = lexer.next_token()? {
        let open = |closer, is_vector| {
            Pending::List(OpenList { closer, is_vector, items: Vec::new(), dot: None })
        };
        match token {
            Token::Open(closer) => pending.push((open(closer, false), span)),
            Token::OpenVector => pending.push((open(')', true), span)),
            Token::Prefix(keyword) => pending.push((Pending::Prefix(keyword), span)),
            Token::Discard => pending.push((Pending::Discard, span)),
            Token::ReaderHeader => {
                pending.extend([(Pending::Discard, span), (Pending::Discard, span)])
            }
            Token::Atom(kind) => deliver(Datum { kind, span }, &mut pending, &mut data),
            Token::Dot => match pending.last_mut() {
                Some((Pending::List(list), _))
                    if !list.is_vector && !list.items.is_empty() && list.dot.is_none() =>
                {
                    list.dot = Some((span, list.items.len()));
                }
                _ => return Err(misplaced_dot(span)),
            },
            Token::Close(closer) => match pending.pop() {
                Some((Pending::List(list), start)) if list.closer == closer => {
                    let datum = Datum { kind: list.finish()?, span: start.through(span) };
                    deliver(datum, &mut pending, &mut data);
                }
                Some((Pending::List(list), _)) => {
                    return fail(
                        span,
                        format!("`{closer}` does not match the bracket that is open"),
                        format!("write `{}` here", list.closer),
                    );
                }
                Some((_, start)) => return Err(nothing_follows(start)),
                None => {
                    return fail(
                        span,
                        format!("this `{closer}` closes nothing"),
                        "remove it, or add the opening bracket that it belongs to",
                    );
                }
            },
        }
        if pending.len() > MAX_NESTING {
            return Err(SyntaxError::too_deep(span));
        }
    }
    match pending.pop() {
        None => Ok(data),
        Some((Pending::List(list), span)) => fail(
            span,
            "this bracket is never closed",
            format!("add `{}` where the form should end", list.closer),
        ),
        Some((_, span)) => Err(nothing_follows(span)),
    }
}

/// Hands a finished datum to whatever waits for it.
fn deliver(mut datum: Datum, pending: &mut Vec<(Pending, Span)>, top_level: &mut Vec<Datum>) {
    loop {
        match pending.last_mut() {
            None => return top_level.push(datum),
            Some((Pending::List(list), _)) => return list.items.push(datum),
            Some((Pending::Discard, _)) => return drop(pending.pop()),
            Some((Pending::Prefix(keyword), start)) => {
                let head = Datum { kind: DatumKind::Symbol(Symbol::new(keyword)), span: *start };
                datum = Datum {
                    span: start.through(datum.span),
                    kind: DatumKind::List(vec![head, datum]),
                };
                pending.pop();
            }
        }
    }
}

impl OpenList {
    fn finish(self) -> Result<DatumKind> {
        let mut items = self.items;
        let Some((dot, before)) = self.dot else {
            return Ok(if self.is_vector {
                DatumKind::Vector(items)
            } else {
                DatumKind::List(items)
            });
        };
        let Some(mut tail) = items.pop().filter(|_| items.len() == before) else {
            return Err(misplaced_dot(dot));
        };
        let is_proper = tail.list().is_some();
        match &mut tail.kind {
            DatumKind::List(rest) | DatumKind::Dotted(rest) => items.append(rest),
            _ => items.push(tail),
        }
        Ok(if is_proper { DatumKind::List(items) } else { DatumKind::Dotted(items) })
    }
}

fn misplaced_dot(span: Span) -> SyntaxError {
    SyntaxError::new(
        span,
        "this dot is out of place",
        "a dot stands just before a list's last item, as in (a b . c)",
    )
}

fn nothing_follows(span: Span) -> SyntaxError {
    SyntaxError::new(span, "nothing follows this prefix", "put a datum after it, or remove it")
}
