//! Tokens to S-expressions, on an explicit stack.

use evaldiff_prose::prose;

use super::header::Header;
use super::token::{Lexer, Token};
use crate::dialect::LexicalRules;
use crate::error::{Result, fail};
use crate::{Datum, DatumKind, MAX_NESTING, ReadOptions, Span, Symbol, SyntaxError};

/// Of a literal that is only to be refused, this many characters are kept to show.
const MAX_FOREIGN_LENGTH: usize = 200;

/// Something that was begun and waits for more data.
enum UnfinishedDatum {
    List(OpenList),
    Prefix(&'static str),
    Discard,
    Foreign,
    /// DrRacket's header, with its first datum once that has been read.
    Header(Option<Datum>),
}

struct OpenList {
    closer: char,
    is_vector: bool,
    items: Vec<Datum>,
    /// The dot's place, and how many items came before it.
    dot: Option<(Span, usize)>,
    /// Whether a second dot has made the item between the two the first.
    is_infix: bool,
}

pub(crate) struct Text {
    /// What stands before the first datum. A later header means nothing.
    pub header: Option<Header>,
    pub data: Vec<Datum>,
}

pub(crate) fn read(text: &str, file: u32, options: ReadOptions) -> Result<Text> {
    let mut lexer = Lexer::new(text, file, options);
    let mut pending: Vec<(UnfinishedDatum, Span)> = Vec::new();
    let mut read = Text { header: None, data: Vec::new() };
    while let Some((token, span)) = lexer.next_token()? {
        let open = |closer, is_vector| {
            UnfinishedDatum::List(OpenList {
                closer,
                is_vector,
                items: Vec::new(),
                dot: None,
                is_infix: false,
            })
        };
        match token {
            Token::Open(closer) => pending.push((open(closer, false), span)),
            Token::OpenVector => pending.push((open(')', true), span)),
            Token::Prefix(keyword) => pending.push((UnfinishedDatum::Prefix(keyword), span)),
            Token::Discard => pending.push((UnfinishedDatum::Discard, span)),
            Token::Foreign => pending.push((UnfinishedDatum::Foreign, span)),
            Token::Lang(name) => read.announce(Header::new(name, span)),
            Token::ReaderHeader => pending.push((UnfinishedDatum::Header(None), span)),
            Token::Atom(kind) => deliver(Datum { kind, span }, text, &mut pending, &mut read),
            Token::Dot => match pending.last_mut() {
                Some((UnfinishedDatum::List(list), _))
                    if !list.is_vector
                        && !list.items.is_empty()
                        && list.dot.is_none()
                        && !list.is_infix =>
                {
                    list.dot = Some((span, list.items.len()));
                }
                Some((UnfinishedDatum::List(list), _))
                    if lexer.dialect.lexis == LexicalRules::Racket
                        && list.dot.is_some_and(|(_, before)| before + 1 == list.items.len()) =>
                {
                    list.items.rotate_right(1);
                    (list.dot, list.is_infix) = (None, true);
                }
                _ => return Err(misplaced_dot(span)),
            },
            Token::Close(closer) => match pending.pop() {
                Some((UnfinishedDatum::List(list), start)) if list.closer == closer => {
                    let datum = Datum { kind: list.finish()?, span: start.through(span) };
                    deliver(datum, text, &mut pending, &mut read);
                }
                Some((UnfinishedDatum::List(list), _)) => {
                    return fail(
                        span,
                        prose!("`{closer}` does not match the bracket that is open"),
                        prose!("write `{}` here", list.closer),
                    );
                }
                Some((_, start)) => return Err(nothing_follows(start)),
                None => {
                    return fail(
                        span,
                        prose!("this `{closer}` closes nothing"),
                        "remove it, or add the opening bracket that it belongs to",
                    );
                }
            },
        }
        if let Some(header) =
            read.header.as_ref().filter(|_| read.data.is_empty() && pending.is_empty())
        {
            let fold_case = options.fold_case || header.folds_case;
            lexer = lexer.in_dialect(header.dialect(), ReadOptions { fold_case, ..options });
        }
        if pending.len() > MAX_NESTING {
            return Err(SyntaxError::too_deep(span));
        }
    }
    match pending.pop() {
        None => Ok(read),
        Some((UnfinishedDatum::List(list), span)) => fail(
            span,
            "this bracket is never closed",
            prose!("add `{}` where the form should end", list.closer),
        ),
        Some((_, span)) => Err(nothing_follows(span)),
    }
}

/// Hands a finished datum to whatever waits for it.
fn deliver(
    mut datum: Datum,
    text: &str,
    pending: &mut Vec<(UnfinishedDatum, Span)>,
    read: &mut Text,
) {
    loop {
        match pending.last_mut() {
            None => return read.data.push(datum),
            Some((UnfinishedDatum::Header(first @ None), _)) => return *first = Some(datum),
            Some((UnfinishedDatum::Header(Some(language)), start)) => {
                read.announce(Header::of_drracket(language, &datum, *start));
                return drop(pending.pop());
            }
            Some((UnfinishedDatum::Foreign, start)) => {
                let span = start.through(datum.span);
                let shown: String = text[span.range()].chars().take(MAX_FOREIGN_LENGTH).collect();
                datum = Datum { kind: DatumKind::Verbatim(shown.into()), span };
                pending.pop();
            }
            Some((UnfinishedDatum::List(list), _)) => return list.items.push(datum),
            Some((UnfinishedDatum::Discard, _)) => return drop(pending.pop()),
            Some((UnfinishedDatum::Prefix(keyword), start)) => {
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

impl Text {
    fn announce(&mut self, header: Header) {
        if self.data.is_empty() {
            self.header.get_or_insert(header);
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
