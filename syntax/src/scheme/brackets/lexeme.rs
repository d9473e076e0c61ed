//! A text's tokens, each with the line and column at which its author saw it.

use crate::scheme::token::{Lexer, Token};
use crate::{DatumKind, Span, Symbol};

/// No one has indented a longer text by hand, and it would take much memory.
const MAX_LEXEMES: usize = 500_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Holds the bracket that will close it.
    Open(char),
    Close(char),
    Name(Symbol),
    Literal,
    Dot,
}

/// What the prefixes before a datum make of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prefix {
    None,
    Quoted,
    Discarded,
}

/// A token, with any prefixes before it.
#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    pub kind: Kind,
    pub prefix: Prefix,
    /// Without the prefixes.
    pub span: Span,
    pub line: usize,
    /// Only a string can end on a later line than it starts on.
    pub last_line: usize,
    /// Counts from 0, and is that of its first prefix, if that is on the same line.
    pub column: usize,
    /// The column at which its line's code starts.
    pub indentation: usize,
    pub starts_line: bool,
}

impl Lexeme {
    pub fn closer(&self) -> Option<char> {
        if let Kind::Close(closer) = self.kind { Some(closer) } else { None }
    }
}

/// Gives nothing if the text is too long, or if some of it is no token, which may hide brackets.
pub(super) fn scan(text: &str, mut lexer: Lexer, tab_width: usize) -> Option<Vec<Lexeme>> {
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut cursor = Cursor { text, tab_width, offset: 0, line: 1, column: 0 };
    let mut first_prefix = None;
    while let Some((token, span)) = lexer.next_token().ok()? {
        if lexemes.len() == MAX_LEXEMES {
            return None;
        }
        let (line, column) = cursor.move_to(span.range().start);
        let kind = match token {
            Token::Open(closer) => Kind::Open(closer),
            Token::OpenVector => {
                first_prefix.get_or_insert((Prefix::Quoted, line, column));
                Kind::Open(')')
            }
            Token::Close(closer) => Kind::Close(closer),
            Token::Atom(DatumKind::Symbol(name)) => Kind::Name(name),
            Token::Atom(_) => Kind::Literal,
            Token::Dot => Kind::Dot,
            Token::Lang(_) => continue,
            // DrRacket wrote these two lists, so their layout says nothing about the author's.
            Token::ReaderHeader => {
                skip_list(&mut lexer)?;
                skip_list(&mut lexer)?;
                continue;
            }
            Token::Discard | Token::Prefix(_) | Token::Foreign => {
                let discards = matches!(token, Token::Discard);
                let prefix = if discards { Prefix::Discarded } else { Prefix::Quoted };
                first_prefix.get_or_insert((prefix, line, column));
                continue;
            }
        };
        let (prefix, column) = match first_prefix.take() {
            Some((prefix, its_line, its_column)) if its_line == line => (prefix, its_column),
            Some((prefix, ..)) => (prefix, column),
            None => (Prefix::None, column),
        };
        let before = lexemes.last().filter(|it| it.last_line == line);
        let (indentation, starts_line) =
            before.map_or((column, true), |it| (it.indentation, false));
        let (last_line, _) = cursor.move_to(span.range().end);
        lexemes.push(Lexeme {
            kind,
            prefix,
            span,
            line,
            last_line,
            column,
            indentation,
            starts_line,
        });
    }
    Some(lexemes)
}

fn skip_list(lexer: &mut Lexer) -> Option<()> {
    let mut depth = 0_usize;
    loop {
        match lexer.next_token().ok()??.0 {
            Token::Open(_) | Token::OpenVector => depth += 1,
            Token::Close(_) => depth = depth.checked_sub(1)?,
            _ => {}
        }
        if depth == 0 {
            return Some(());
        }
    }
}

/// It only moves forwards, so that all the places together take one pass over the text.
struct Cursor<'a> {
    text: &'a str,
    tab_width: usize,
    offset: usize,
    line: usize,
    column: usize,
}

impl Cursor<'_> {
    fn move_to(&mut self, offset: usize) -> (usize, usize) {
        for c in self.text[self.offset..offset].chars() {
            match c {
                '\n' => (self.line, self.column) = (self.line + 1, 0),
                '\t' => self.column = (self.column + 1).next_multiple_of(self.tab_width),
                _ => self.column += 1,
            }
        }
        self.offset = offset;
        (self.line, self.column)
    }
}
