//! Tokens to S-expressions, on an explicit stack.

use self::UnfinishedDatum::{Discard, Foreign, List, Prefix, ReaderHeader};
use super::brackets::{self, Fault, Opener};
use super::header::Header;
use super::token::{Lexer, Token};
use crate::{
    Datum, DatumKind, Dialect, MAX_NESTING, ReadOptions, Result, Span, Symbol, SyntaxError,
};

/// Of a literal that is only to be refused, this many characters are kept to show.
const MAX_FOREIGN_LENGTH: usize = 200;

/// Something that was begun and waits for more data.
enum UnfinishedDatum {
    List(OpenList),
    Prefix(&'static str),
    Discard,
    Foreign,
    /// DrRacket's header, with its first datum once that has been read.
    ReaderHeader(Option<Datum>),
}

/// Each with the place where it was begun, outermost first.
type Stack = Vec<(UnfinishedDatum, Span)>;

#[derive(Default)]
struct OpenList {
    closer: char,
    is_vector: bool,
    items: Vec<Datum>,
    /// The dot's place, and how many items came before it.
    dot: Option<(Span, usize)>,
    /// Whether a second dot has made the item between the two the first.
    is_infix: bool,
}

pub(crate) struct FileData {
    /// What stands before the first datum. A later header means nothing.
    pub header: Option<Header>,
    pub data: Vec<Datum>,
}

pub(crate) fn read(text: &str, file: u32, options: ReadOptions) -> Result<FileData> {
    let mut lexer = Lexer::new(text, file, options);
    let mut pending: Stack = Vec::new();
    let mut read = FileData { header: None, data: Vec::new() };
    let unmatched = |fault, lexer: &Lexer| brackets::explain(fault, text, &lexer.rewound());
    while let Some((token, span)) = lexer.next_token()? {
        let bad_dot = |error| brackets::explain_dot(error, span, text, &lexer.rewound());
        let open = |closer, is_vector| List(OpenList { closer, is_vector, ..OpenList::default() });
        match token {
            Token::Open(closer) => pending.push((open(closer, false), span)),
            Token::OpenVector => pending.push((open(')', true), span)),
            Token::Prefix(keyword) => pending.push((Prefix(keyword), span)),
            Token::Discard => pending.push((Discard, span)),
            Token::Foreign => pending.push((Foreign, span)),
            Token::Lang(name) => read.set_header(Header::new(name, span)),
            Token::ReaderHeader => pending.push((ReaderHeader(None), span)),
            Token::Atom(kind) => deliver(Datum { kind, span }, text, &mut pending, &mut read),
            Token::Dot => match pending.last_mut() {
                Some((List(list), _)) => list.add_dot(span, lexer.dialect).map_err(bad_dot)?,
                _ => return Err(misplaced_dot(span)),
            },
            Token::Close(closer) => match pending.pop() {
                Some((List(list), start)) if list.closer == closer => {
                    let datum =
                        Datum { kind: list.finish().map_err(bad_dot)?, span: start.through(span) };
                    deliver(datum, text, &mut pending, &mut read);
                }
                Some((List(list), start)) => {
                    let opener = Opener { span: start, closer: list.closer };
                    return Err(unmatched(Fault::Mismatched(opener, span), &lexer));
                }
                Some((_, start)) => return Err(nothing_follows(start)),
                None => return Err(unmatched(Fault::Stray(span), &lexer)),
            },
        }
        let is_at_the_start = read.data.is_empty() && pending.is_empty();
        if is_at_the_start && let Some(header) = &read.header {
            lexer.set_dialect(header.dialect(), options.fold_case || header.folds_case);
        }
        if pending.len() > MAX_NESTING {
            return Err(SyntaxError::too_deep(span));
        }
    }
    match pending.pop() {
        None => Ok(read),
        Some((List(list), span)) => {
            Err(unmatched(Fault::Unclosed(Opener { span, closer: list.closer }), &lexer))
        }
        Some((_, span)) => Err(nothing_follows(span)),
    }
}

/// Hands a finished datum to whatever waits for it.
fn deliver(mut datum: Datum, text: &str, pending: &mut Stack, read: &mut FileData) {
    loop {
        match pending.last_mut() {
            None => return read.data.push(datum),
            Some((ReaderHeader(first @ None), _)) => return *first = Some(datum),
            Some((ReaderHeader(Some(language)), start)) => {
                read.set_header(Header::of_drracket(language, &datum, *start));
                return drop(pending.pop());
            }
            Some((Foreign, start)) => {
                let span = start.through(datum.span);
                let shown: String = text[span.range()].chars().take(MAX_FOREIGN_LENGTH).collect();
                datum = Datum { kind: DatumKind::Verbatim(shown.into()), span };
                pending.pop();
            }
            Some((List(list), _)) => return list.items.push(datum),
            Some((Discard, _)) => return drop(pending.pop()),
            Some((Prefix(keyword), start)) => {
                let head = DatumKind::Symbol(Symbol::new(keyword)).at(*start);
                let span = start.through(datum.span);
                datum = DatumKind::List(vec![head, datum]).at(span);
                pending.pop();
            }
        }
    }
}

impl FileData {
    fn set_header(&mut self, header: Header) {
        if self.data.is_empty() {
            self.header.get_or_insert(header);
        }
    }
}

impl OpenList {
    fn add_dot(&mut self, span: Span, dialect: &Dialect) -> Result<()> {
        let count = self.items.len();
        match self.dot {
            None if count > 0 && !self.is_vector && !self.is_infix => {
                self.dot = Some((span, count))
            }
            Some((_, before)) if before + 1 == count && dialect.is_of_racket() => {
                self.items.rotate_right(1);
                (self.dot, self.is_infix) = (None, true);
            }
            _ => return Err(misplaced_dot(span)),
        }
        Ok(())
    }

    fn finish(self) -> Result<DatumKind> {
        let mut items = self.items;
        let Some((dot, before)) = self.dot else {
            let kind = if self.is_vector { DatumKind::Vector } else { DatumKind::List };
            return Ok(kind(items));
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
    let hint = "a dot stands just before a list's last item, as in (a b . c)";
    SyntaxError::new(span, "this dot is out of place", hint)
}

fn nothing_follows(span: Span) -> SyntaxError {
    SyntaxError::new(span, "nothing follows this prefix", "put a datum after it, or remove it")
}
