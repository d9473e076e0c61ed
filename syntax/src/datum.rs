//! S-expressions: what the reader yields, what `quote` holds, and what the printer lays out.

use std::fmt::{self, Write};

use crate::{Number, Span, Symbol, Tag, descend};

pub(crate) const CHARACTER_NAMES: [(&str, char); 12] = [
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("null", '\0'),
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("escape", '\x1b'),
    ("delete", '\x7f'),
    ("nul", '\0'),
    ("linefeed", '\n'),
    ("rubout", '\x7f'),
];

/// An S-expression with its place. Equality ignores the place.
#[derive(Debug)]
pub struct Datum {
    pub kind: DatumKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub enum DatumKind {
    Void,
    Bool(bool),
    Number(Number),
    Char(char),
    String(Box<str>),
    Symbol(Symbol),
    List(Vec<Datum>),
    /// An improper list. Its last item is the tail, which is never itself a list.
    Dotted(Vec<Datum>),
    Vector(Vec<Datum>),
    /// Text that prints as it is: a run-time value inside a trace's code, or a literal of a kind that evaldiff lacks.
    Verbatim(Box<str>),
    /// A constructor of ML, or what a form must tell the built-in that it expands to.
    Tag(Tag),
}

impl DatumKind {
    pub(crate) fn at(self, span: Span) -> Datum {
        Datum { kind: self, span }
    }
}

impl Datum {
    pub fn symbol(&self) -> Option<Symbol> {
        if let DatumKind::Symbol(symbol) = self.kind { Some(symbol) } else { None }
    }

    pub fn list(&self) -> Option<&[Datum]> {
        if let DatumKind::List(items) = &self.kind { Some(items) } else { None }
    }

    /// The symbol that a list starts with.
    pub(crate) fn head(&self) -> Option<Symbol> {
        self.list()?.first()?.symbol()
    }

    pub(crate) fn string(&self) -> Option<&str> {
        if let DatumKind::String(text) = &self.kind { Some(text) } else { None }
    }

    /// The name that a list starts with, and its other items.
    pub(crate) fn split(&self) -> Option<(&'static str, &[Datum])> {
        Some((self.head()?.as_str(), &self.list()?[1..]))
    }

    /// The items of a list, proper or not, or of a vector.
    pub(crate) fn items(&self) -> &[Datum] {
        match &self.kind {
            DatumKind::List(items) | DatumKind::Dotted(items) | DatumKind::Vector(items) => items,
            _ => &[],
        }
    }

    /// The `a` of `(a b c)`, or of `a` alone.
    pub(crate) fn first_or_self(&self) -> &Datum {
        self.items().first().unwrap_or(self)
    }

    pub(crate) fn is_symbol(&self, name: &str) -> bool {
        self.symbol().is_some_and(|symbol| symbol.as_str() == name)
    }

    /// The first literal inside it that is of a kind that evaldiff lacks.
    pub(crate) fn unsupported_part(&self) -> Option<&Datum> {
        self.nodes().find(|part| matches!(part.kind, DatumKind::Verbatim(_)))
    }

    /// This datum and all inside it, in source order.
    pub fn nodes(&self) -> impl Iterator<Item = &Datum> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.items().iter().rev());
            Some(next)
        })
    }

    /// Changes each name inside it.
    pub(crate) fn rename(&mut self, new_name: &mut impl FnMut(Symbol) -> Symbol) {
        match &mut self.kind {
            DatumKind::Symbol(name) => *name = new_name(*name),
            DatumKind::List(items) | DatumKind::Dotted(items) | DatumKind::Vector(items) => {
                descend(|| items.iter_mut().for_each(|item| item.rename(new_name)))
            }
            _ => {}
        }
    }

    /// The datum as data, in which it does not matter who wrote a name.
    pub(crate) fn unmarked(mut self) -> Datum {
        self.rename(&mut Symbol::unmarked);
        self
    }

    /// The name in Racket's `#:name`, which the reader keeps as a symbol.
    pub(crate) fn option(&self) -> Option<&'static str> {
        self.symbol()?.as_str().strip_prefix("#:")
    }

    /// For `(quote x)` and its kin, the prefix that abbreviates it, and `x`.
    pub(crate) fn abbreviation(&self) -> Option<(&'static str, &Datum)> {
        let [head, quoted] = self.list()? else { return None };
        let prefix = match head.symbol()?.as_str() {
            "quote" => "'",
            "quasiquote" => "`",
            "unquote" if !quoted.symbol().is_some_and(|name| name.as_str().starts_with('@')) => ",",
            "unquote-splicing" => ",@",
            _ => return None,
        };
        Some((prefix, quoted))
    }
}

impl From<DatumKind> for Datum {
    fn from(kind: DatumKind) -> Datum {
        kind.at(Span::default())
    }
}

impl From<Symbol> for Datum {
    fn from(symbol: Symbol) -> Datum {
        DatumKind::Symbol(symbol).into()
    }
}

impl Clone for Datum {
    fn clone(&self) -> Datum {
        Datum { kind: descend(|| self.kind.clone()), span: self.span }
    }
}

impl PartialEq for Datum {
    fn eq(&self, other: &Datum) -> bool {
        descend(|| self.kind == other.kind)
    }
}

impl Drop for Datum {
    fn drop(&mut self) {
        use DatumKind::{Dotted, List, Vector};
        if let List(items) | Dotted(items) | Vector(items) = &mut self.kind {
            descend(|| items.clear());
        }
    }
}

impl evaldiff_prose::Hole for Datum {}

impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((prefix, quoted)) = self.abbreviation() {
            return descend(|| write!(out, "{prefix}{quoted}"));
        }
        let (open, items) = match &self.kind {
            DatumKind::Void => return out.write_str("#!void"),
            DatumKind::Bool(truth) => return out.write_str(if *truth { "#t" } else { "#f" }),
            DatumKind::Number(number) => return number.fmt(out),
            DatumKind::Char(c) => return write_char(out, *c),
            DatumKind::String(text) => return write_string(out, text),
            DatumKind::Symbol(symbol) => return symbol.fmt(out),
            DatumKind::Verbatim(text) => return out.write_str(text),
            DatumKind::Tag(tag) => {
                let name =
                    tag.constructor().map(|it| it.name).or(tag.operation().map(|it| it.name));
                return out.write_str(name.map_or("...", Symbol::as_str));
            }
            DatumKind::List(items) | DatumKind::Dotted(items) => ("(", items),
            DatumKind::Vector(items) => ("#(", items),
        };
        out.write_str(open)?;
        let is_dotted = matches!(self.kind, DatumKind::Dotted(_));
        descend(|| {
            items.iter().enumerate().try_for_each(|(position, item)| {
                if position > 0 {
                    let is_tail = is_dotted && position + 1 == items.len();
                    out.write_str(if is_tail { " . " } else { " " })?;
                }
                item.fmt(out)
            })
        })?;
        out.write_str(")")
    }
}

/// Writes a character as the reader reads it.
pub fn write_char(out: &mut impl Write, c: char) -> fmt::Result {
    match CHARACTER_NAMES.iter().find(|&&(_, named)| named == c) {
        Some((name, _)) => write!(out, "#\\{name}"),
        None if c.is_control() || crate::scheme::is_blank(c) => write!(out, "#\\x{:x}", c as u32),
        None => write!(out, "#\\{c}"),
    }
}

/// Writes a string as the reader reads it.
pub fn write_string(out: &mut impl Write, text: &str) -> fmt::Result {
    write_delimited(out, text, '"')
}

/// Writes a name as the reader reads it, between bars if it would otherwise read as something else.
pub fn write_symbol(out: &mut impl Write, name: &str) -> fmt::Result {
    if crate::scheme::is_plain_name(name) {
        out.write_str(name)
    } else {
        write_delimited(out, name, '|')
    }
}

fn write_delimited(out: &mut impl Write, text: &str, delimiter: char) -> fmt::Result {
    out.write_char(delimiter)?;
    for c in text.chars() {
        match c {
            '\n' => out.write_str("\\n")?,
            '\t' => out.write_str("\\t")?,
            '\r' => out.write_str("\\r")?,
            _ if c == delimiter || c == '\\' => write!(out, "\\{c}")?,
            _ if c.is_control() => write!(out, "\\x{:x};", c as u32)?,
            _ => out.write_char(c)?,
        }
    }
    out.write_char(delimiter)
}
