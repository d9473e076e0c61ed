//! Scheme's tokens, with comments skipped.

use std::ops::Range;

use evaldiff_prose::Prose;

use self::Token::{Atom, Prefix};
use crate::datum::CHARACTER_NAMES;
use crate::{DatumKind, Dialect, Number, ReadOptions, Result, Span, Symbol, SyntaxError, fail};

pub(super) enum Token {
    /// Holds the bracket that will close it.
    Open(char),
    OpenVector,
    Close(char),
    Dot,
    /// `'` and its kin, with the keyword that they stand for.
    Prefix(&'static str),
    /// `#;`, which hides the next datum.
    Discard,
    /// `#lang`, with the language that it names.
    Lang(String),
    /// DrRacket's `#reader`, which the language and its settings follow.
    ReaderHeader,
    /// The start of a literal of a kind that evaldiff lacks, such as `#rx`. The next datum ends it.
    Foreign,
    Atom(DatumKind),
}

/// White space, with the invisible characters that come along when code is pasted.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}')
}

fn is_delimiter(c: char) -> bool {
    is_blank(c)
        || matches!(
            c,
            '(' | ')' | '[' | ']' | '{' | '}' | '"' | ';' | '|' | '`' | ',' | '“' | '”' | '„'
        )
}

/// Whether `name` reads back as that name without bars around it.
pub(crate) fn is_plain_name(name: &str) -> bool {
    !matches!(name, "" | ".")
        && (name.starts_with("#%")
            || name.starts_with("#:")
            || !name.starts_with(['#', '\'', '‘', '’']))
        && !name.contains(|c: char| is_delimiter(c) || c.is_control())
        && Number::parse(name).is_none()
}

/// Appends the places of the tokens, but for those that `#;` hides and those of DrRacket's header.
pub fn find_code(text: &str, options: ReadOptions, code: &mut Vec<Range<usize>>) -> Result<()> {
    let mut lexer = Lexer::new(text, 0, options);
    // How many data are still to be passed over, and how deep the lexer is in the first of them.
    let (mut hidden, mut depth) = (0_usize, 0_usize);
    while let Some((token, span)) = lexer.next_token()? {
        match token {
            Token::Discard if depth == 0 => hidden += 1,
            Token::ReaderHeader if depth == 0 => hidden += 2,
            _ if hidden == 0 => code.push(span.range()),
            Token::Open(_) | Token::OpenVector => depth += 1,
            Token::Close(_) if depth > 1 => depth -= 1,
            Token::Close(_) | Atom(_) if depth == 0 => hidden -= 1,
            Token::Close(_) => (hidden, depth) = (hidden - 1, 0),
            _ => {}
        }
    }
    Ok(())
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    file: u32,
    fold_case: bool,
    /// Whether a `'` has been read, which shows that no word processor has curled the file's quotes.
    has_straight_quotes: bool,
    pub dialect: &'static Dialect,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, file: u32, options: ReadOptions) -> Self {
        let dialect = options.dialect;
        let fold_case = options.fold_case || dialect.folds_case;
        Lexer { text, offset: 0, file, fold_case, has_straight_quotes: false, dialect }
    }

    pub fn set_dialect(&mut self, dialect: &'static Dialect, fold_case: bool) {
        self.dialect = dialect;
        self.fold_case = fold_case || dialect.folds_case;
    }

    /// A lexer at the start of the same text, in the dialect that the header has chosen.
    pub fn rewound(&self) -> Self {
        Lexer { offset: 0, has_straight_quotes: false, ..*self }
    }

    pub fn next_token(&mut self) -> Result<Option<(Token, Span)>> {
        self.skip_blanks_and_comments()?;
        let start = self.offset;
        let Some(first) = self.advance() else { return Ok(None) };
        let token = match first {
            '(' => Token::Open(')'),
            '[' => Token::Open(']'),
            '{' => Token::Open('}'),
            ')' | ']' | '}' => Token::Close(first),
            '\'' => {
                self.has_straight_quotes = true;
                Prefix("quote")
            }
            // Otherwise it is a letter, as it always is to Racket.
            '‘' | '’' if !(self.has_straight_quotes && self.dialect.is_of_racket()) => {
                Prefix("quote")
            }
            '`' => Prefix("quasiquote"),
            ',' if self.eat("@") => Prefix("unquote-splicing"),
            ',' => Prefix("unquote"),
            '"' => Atom(DatumKind::String(self.delimited(start, &['"'])?.into())),
            '“' | '”' | '„' => {
                Atom(DatumKind::String(self.delimited(start, &['”', '“', '"'])?.into()))
            }
            '|' => Atom(DatumKind::Symbol(Symbol::new(&self.delimited(start, &['|'])?))),
            '#' if self.eat("(") => Token::OpenVector,
            '#' if self.eat(";") => Token::Discard,
            '#' if self.eat("\\") => Atom(DatumKind::Char(self.character(start)?)),
            '#' if self.eat("'") => Prefix("syntax"),
            '#' if self.eat("`") => Prefix("quasisyntax"),
            '#' if self.eat(",@") => Prefix("unsyntax-splicing"),
            '#' if self.eat(",") => Prefix("unsyntax"),
            '#' if self.eat("&") => Token::Foreign,
            '#' if self.eat("lang") => Token::Lang(self.language()),
            _ => self.word(start)?,
        };
        Ok(Some((token, self.span_from(start))))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn advance(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.offset += c.len_utf8();
        Some(c)
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        self.offset += if found { expected.len() } else { 0 };
        found
    }

    fn take_until(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(stop).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.offset)
    }

    fn skip_blanks_and_comments(&mut self) -> Result<()> {
        loop {
            self.take_until(|c| !is_blank(c));
            let start = self.offset;
            if self.eat("#!fold-case") {
                self.fold_case = true;
            } else if self.eat("#!no-fold-case") {
                self.fold_case = false;
            } else if self.rest().starts_with("#!void") {
                return Ok(());
            } else if self.rest().starts_with("#!/")
                && let Some(end) = self.rest().find("\n!#")
            {
                // A Guile script's header runs to `!#`.
                self.offset += end + 3;
            } else if self.eat(";") || (self.starts_line() && self.eat("#!")) {
                self.take_until(|c| c == '\n');
            } else if self.eat("#|") {
                self.skip_block_comment(start)?;
            } else {
                return Ok(());
            }
        }
    }

    fn starts_line(&self) -> bool {
        self.offset == 0 || self.text[..self.offset].ends_with('\n')
    }

    fn skip_block_comment(&mut self, start: usize) -> Result<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat("|#") {
                depth -= 1;
            } else if self.eat("#|") {
                depth += 1;
            } else if self.advance().is_none() {
                let opener = Span::new(self.file, start..start + 2);
                return fail(opener, "this comment is never closed", "end it with `|#`");
            }
        }
        Ok(())
    }

    /// What follows `#lang`. A language that is not known may take more words, as `#lang pl 03` does.
    fn language(&mut self) -> String {
        let mut words: Vec<&str> = Vec::new();
        loop {
            self.take_until(|c| c == '\n' || !is_blank(c));
            match self.take_until(is_delimiter) {
                "" => return words.join(" "),
                "planet" if words.is_empty() => {}
                word if words.is_empty() && Dialect::named(word).is_some() => {
                    return word.to_owned();
                }
                word => words.push(word),
            }
        }
    }

    fn number(&self, word: &str) -> Option<std::result::Result<Number, Prose>> {
        // Racket reads its single-precision infinities and NaN as ordinary ones.
        if self.dialect.is_of_racket() && matches!(word, "+inf.f" | "-inf.f" | "+nan.f") {
            return Number::parse(&word.replace(".f", ".0"));
        }
        let number = Number::parse(word)?;
        let is_decimal = matches!(number, Ok(Number::Float(_))) && !word.contains(['#', 'n', 'N']);
        if is_decimal && self.dialect.has_exact_decimals {
            return Number::parse(&format!("#e{word}"));
        }
        Some(number)
    }

    fn word(&mut self, start: usize) -> Result<Token> {
        let ends_at_a_quote = self.dialect.is_of_racket();
        self.take_until(|c| is_delimiter(c) || (ends_at_a_quote && c == '\''));
        let (word, span) = (&self.text[start..self.offset], self.span_from(start));
        if let Some(number) = self.number(word) {
            let hint = "compute it from smaller numbers, or correct it";
            return Ok(Atom(DatumKind::Number(number.or_else(|why| fail(span, why, hint))?)));
        }
        if word == "." {
            return Ok(Token::Dot);
        }
        if !word.starts_with('#') || word.starts_with("#%") || word.starts_with("#:") {
            let name = if self.fold_case { &word.to_lowercase() } else { word };
            return Ok(Atom(DatumKind::Symbol(Symbol::new(name))));
        }
        let next = self.rest().chars().next();
        Ok(match word.to_ascii_lowercase().as_str() {
            "#t" | "#true" => Atom(DatumKind::Bool(true)),
            "#f" | "#false" => Atom(DatumKind::Bool(false)),
            "#!void" => Atom(DatumKind::Void),
            "#reader" => Token::ReaderHeader,
            "#" | "#rx" | "#px" | "#rx#" | "#px#" if next == Some('"') => Token::Foreign,
            sized if sized[1..].parse::<u32>().is_ok() && next == Some('(') => Token::Foreign,
            "#hash" | "#hasheq" | "#hasheqv" | "#u8" | "#vu8" | "#s" => Token::Foreign,
            _ => {
                let hint = "`#` may start #t, #f, a character, a vector, a number or a comment";
                return fail(span, "this `#` syntax is not supported", hint);
            }
        })
    }

    fn character(&mut self, start: usize) -> Result<char> {
        let name_start = self.offset;
        if let Some(c) = self.advance()
            && (is_delimiter(c) || self.take_until(is_delimiter).is_empty())
        {
            return Ok(c);
        }
        let name = &self.text[name_start..self.offset];
        let named = CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let by_code = || hex_character(name.strip_prefix(['x', 'u'])?);
        let hint = "write #\\a, #\\space, #\\newline or #\\x41";
        let error = || SyntaxError::new(self.span_from(start), "this is not a character", hint);
        named.map(|&(_, c)| c).or_else(by_code).ok_or_else(error)
    }

    /// The rest of a string or of a name between bars.
    fn delimited(&mut self, start: usize, closers: &[char]) -> Result<String> {
        let opening = self.span_from(start);
        let mut text = String::new();
        loop {
            let escape_start = self.offset;
            match self.advance() {
                None if closers == ['|'] => {
                    return fail(opening, "this name is never closed", "end it with `|`");
                }
                None => return fail(opening, "this string is never closed", "end it with `\"`"),
                Some(c) if closers.contains(&c) => return Ok(text),
                Some('\\') => text.extend(self.escape(escape_start)?),
                Some(c) => text.push(c),
            }
        }
    }

    /// What follows a backslash. An escaped line end stands for nothing.
    fn escape(&mut self, start: usize) -> Result<Option<char>> {
        let is_space = |c: char| c == ' ' || c == '\t';
        if self.rest().trim_start_matches(is_space).starts_with('\n') {
            self.take_until(|c| c == '\n');
            self.advance();
            self.take_until(|c| !is_space(c));
            return Ok(None);
        }
        let escaped = match self.advance() {
            Some('n') => Some('\n'),
            Some('t') => Some('\t'),
            Some('r') => Some('\r'),
            Some('a') => Some('\x07'),
            Some('b') => Some('\x08'),
            Some('v') => Some('\x0b'),
            Some('f') => Some('\x0c'),
            Some('e') => Some('\x1b'),
            Some('u') => self.unicode_escape(),
            Some('U') => self.digits(16, 8).and_then(char::from_u32),
            Some('0'..='7') => {
                self.offset -= 1;
                self.digits(8, 3).and_then(char::from_u32)
            }
            Some('x') if self.dialect.is_of_racket() => self.digits(16, 2).and_then(char::from_u32),
            Some(c @ ('"' | '\\' | '|' | '\'' | '“' | '”')) => Some(c),
            Some('x') => {
                hex_character(self.take_until(|c| !c.is_ascii_hexdigit())).filter(|_| self.eat(";"))
            }
            _ => None,
        };
        if escaped.is_none() {
            let hint = "write \\n, \\t, \\\", \\u00e9 or, for a backslash, \\\\";
            return fail(self.span_from(start), "this is not a string escape", hint);
        }
        Ok(escaped)
    }

    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let rest = self.rest();
        let length = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        self.offset += length;
        u32::from_str_radix(&rest[..length], radix).ok()
    }

    /// What follows `\u`. Two in a row may be the halves of one character, as in UTF-16.
    fn unicode_escape(&mut self) -> Option<char> {
        let first = self.digits(16, 4)?;
        char::from_u32(first).or_else(|| {
            let second = self.eat("\\u").then(|| self.digits(16, 4))??;
            char::decode_utf16([first as u16, second as u16]).next()?.ok()
        })
    }
}

fn hex_character(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}
