//! The patterns of `match`.

use evaldiff_prose::prose;
use itertools::Itertools;

use self::Quoting::{Backquoted, Plain};
use super::declaration::Types;
use super::{Expander, KeywordUse, Names};
use crate::descriptor::{HashableDatum, Pattern};
use crate::{Datum, DatumKind, Dialect, Result, Symbol, fail};

/// Patterns are compared, matched and dropped by plain recursion.
const MAX_DEPTH: usize = 100;

/// Each name is looked for among those before it.
const MAX_NAMES: usize = 1_000;

/// Patterns of Racket's that evaldiff lacks, and whose names have no binding of their own.
const OTHER_PATTERNS: [&str; 3] = ["app", "hash-table", "list-no-order"];

/// What the rest of a clause must know about its pattern.
#[derive(Default)]
pub(super) struct PatternParts<'d> {
    pub names: Names,
    /// The predicates of `(? predicate)`.
    pub tests: Vec<&'d Datum>,
    /// The first part that is a pattern of Racket's, and not one of evaldiff's.
    pub lacking: Option<&'d Datum>,
    /// The names that stand where a structure's would.
    pub structures: Names,
}

struct Reader<'d, 't> {
    form: KeywordUse<'d>,
    types: &'t Types,
    dialect: &'static Dialect,
    parts: PatternParts<'d>,
    /// How many `...` each name stands under.
    repetitions: Vec<usize>,
    depth: usize,
    /// How many `...` the current part stands under.
    repeated: usize,
    /// The positions of the names that have been met, with repeats.
    met: Vec<usize>,
}

/// Whether names are patterns, or stand for themselves as under a backquote.
#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    Plain,
    Backquoted,
}

/// The least number of items for `...` or `..2`.
fn least_items(datum: &Datum) -> Option<usize> {
    match datum.symbol()?.as_str() {
        "..." | "___" => Some(0),
        text => text.strip_prefix("..").or(text.strip_prefix("__"))?.parse().ok(),
    }
}

impl Expander<'_> {
    pub fn pattern<'d>(
        &self,
        form: KeywordUse<'d>,
        datum: &'d Datum,
    ) -> Result<(Pattern, PatternParts<'d>)> {
        let (types, dialect) = (&self.program.types, self.unit.dialect);
        let (parts, repetitions, depth, repeated, met) = Default::default();
        let mut reader = Reader { form, types, dialect, parts, repetitions, depth, repeated, met };
        let pattern = match datum.unsupported_part() {
            Some(_) => reader.lacks(datum),
            None => reader.part(datum, Plain)?,
        };
        Ok((pattern, reader.parts))
    }
}

impl<'d> Reader<'d, '_> {
    fn lacks(&mut self, datum: &'d Datum) -> Pattern {
        self.parts.lacking.get_or_insert(datum);
        Pattern::Any
    }

    fn part(&mut self, datum: &'d Datum, quoting: Quoting) -> Result<Pattern> {
        if self.depth == MAX_DEPTH {
            let message =
                prose!("this pattern is nested deeper than the limit of {MAX_DEPTH} levels");
            return fail(datum.span, message, "match its inner parts in a second `match`");
        }
        self.depth += 1;
        let pattern = match (&datum.kind, quoting) {
            (DatumKind::Vector(items), _) => self.vector(items, Backquoted),
            (_, Plain) => self.plain(datum),
            (_, Backquoted) => self.quoted(datum),
        };
        self.depth -= 1;
        pattern
    }

    fn all(&mut self, data: &'d [Datum], quoting: Quoting) -> Result<Vec<Pattern>> {
        data.iter().map(|datum| self.part(datum, quoting)).collect()
    }

    fn vector(&mut self, items: &'d [Datum], quoting: Quoting) -> Result<Pattern> {
        Ok(Pattern::Vector(Box::new(self.sequence(items, None, quoting)?)))
    }

    fn plain(&mut self, datum: &'d Datum) -> Result<Pattern> {
        let Some((head, operands)) = datum.split() else {
            let is_list = matches!(datum.kind, DatumKind::List(_) | DatumKind::Dotted(_));
            return match datum.symbol() {
                Some(name) if name.as_str() == "_" => Ok(Pattern::Any),
                Some(_) if least_items(datum).is_some() => Err(self.form.malformed(datum.span)),
                Some(name) if let Some(constant) = self.constant(name) => Ok(constant),
                Some(name) => Ok(self.name(name, datum)),
                // Guile's `match` has `()`, `((a b) c)` and `(a . b)`.
                None if is_list && !self.dialect.is_of_racket() => Ok(self.lacks(datum)),
                None if is_list => Err(self.form.malformed(datum.span)),
                None => Ok(Pattern::Literal(HashableDatum(datum.clone().unmarked()))),
            };
        };
        Ok(match (head, operands) {
            ("quote", [quoted]) => Pattern::Literal(HashableDatum(quoted.clone().unmarked())),
            ("quasiquote", [quoted]) => self.part(quoted, Backquoted)?,
            ("var", [named]) => self.name(self.form.name(named)?, named),
            ("list", items) => self.sequence(items, None, Plain)?,
            ("cons", [_, tail]) => self.sequence(&operands[..1], Some(tail), Plain)?,
            ("list-rest" | "list*", [items @ .., tail]) => {
                self.sequence(items, Some(tail), Plain)?
            }
            ("vector", items) => self.vector(items, Plain)?,
            ("box", [inner]) => Pattern::Box(Box::new(self.part(inner, Plain)?)),
            ("and", parts) => Pattern::And(self.all(parts, Plain)?),
            ("or", parts) => self.either(parts)?,
            ("not", parts) => {
                let (names, met) = (self.parts.names.len(), self.met.len());
                let refused = Pattern::Or(self.all(parts, Plain)?);
                if self.parts.names.len() > names || self.met.len() > met {
                    return Ok(self.lacks(datum));
                }
                Pattern::Not(Box::new(refused))
            }
            ("?", [test, parts @ ..]) => {
                self.parts.tests.push(test);
                let test = Pattern::Test(self.parts.tests.len() - 1);
                Pattern::And(std::iter::once(test).chain(self.all(parts, Plain)?).collect())
            }
            ("struct", [named, fields]) => self.structure(datum, named, self.form.list(fields)?)?,
            (_, fields) => self.structure(datum, &datum.items()[0], fields)?,
        })
    }

    fn constant(&self, name: Symbol) -> Option<Pattern> {
        let truth = |truth: bool| Pattern::literal(DatumKind::Bool(truth));
        match name.as_str() {
            _ if !self.dialect.is_advanced() => None,
            "empty" => Some(Pattern::List(Vec::new(), None)),
            "true" => Some(truth(true)),
            "false" => Some(truth(false)),
            _ => None,
        }
    }

    /// Each alternative binds its names afresh.
    fn either(&mut self, alternatives: &'d [Datum]) -> Result<Pattern> {
        let (before, mut met, mut patterns) = (self.met.len(), Vec::new(), Vec::new());
        for alternative in alternatives {
            patterns.push(self.part(alternative, Plain)?);
            met.extend(self.met.drain(before..));
        }
        self.met.extend(met.into_iter().sorted().dedup());
        Ok(Pattern::Or(patterns))
    }

    fn quoted(&mut self, datum: &'d Datum) -> Result<Pattern> {
        let is_splice = |item: &Datum| matches!(item.split(), Some(("unquote-splicing", _)));
        match (&datum.kind, datum.items()) {
            (DatumKind::List(_), [head, inner]) if head.is_symbol("unquote") => {
                self.part(inner, Plain)
            }
            (_, items) if items.iter().any(is_splice) => Ok(self.lacks(datum)),
            // The reader turns `(a . ,b)` into `(a unquote b)`.
            (DatumKind::List(_), [items @ .., head, tail]) if head.is_symbol("unquote") => {
                if items.iter().any(|item| least_items(item).is_some()) {
                    return Ok(self.lacks(datum));
                }
                let items = self.all(items, Backquoted)?;
                Ok(Pattern::List(items, Some(Box::new(self.part(tail, Plain)?))))
            }
            (DatumKind::List(_), items) => self.sequence(items, None, Backquoted),
            (DatumKind::Dotted(_), [items @ .., tail]) => {
                self.sequence(items, Some(tail), Backquoted)
            }
            _ => Ok(Pattern::Literal(HashableDatum(datum.clone().unmarked()))),
        }
    }

    fn name(&mut self, name: Symbol, datum: &'d Datum) -> Pattern {
        if self.met.len().max(self.parts.names.len()) >= MAX_NAMES {
            return self.lacks(datum);
        }
        let position = match self.parts.names.iter().position(|&(known, _)| known == name) {
            Some(known) if self.repetitions[known] != self.repeated => return self.lacks(datum),
            Some(known) if self.repeated > 0 && self.met.contains(&known) => {
                return self.lacks(datum);
            }
            Some(known) => known,
            None => {
                self.parts.names.push((name, datum.span));
                self.repetitions.push(self.repeated);
                self.parts.names.len() - 1
            }
        };
        self.met.push(position);
        Pattern::Name(position)
    }

    fn structure(
        &mut self,
        whole: &'d Datum,
        named: &Datum,
        parts: &'d [Datum],
    ) -> Result<Pattern> {
        let name = self.form.name(named)?;
        if !OTHER_PATTERNS.contains(&name.as_str()) {
            self.parts.structures.push((name, named.span));
        }
        let declared = self.types.named(name).map(|it| it.tag);
        let Some((tag, structure)) = declared.and_then(|tag| Some((tag, tag.structure()?))) else {
            return Ok(self.lacks(whole));
        };
        if parts.len() != structure.fields.len() {
            return Err(super::clauses::wrong_fields(whole.span, structure));
        }
        Ok(Pattern::Structure(tag, self.all(parts, Plain)?))
    }

    fn sequence(
        &mut self,
        items: &'d [Datum],
        tail: Option<&'d Datum>,
        quoting: Quoting,
    ) -> Result<Pattern> {
        let mut marks =
            items.iter().enumerate().filter_map(|(at, it)| Some((at, least_items(it)?)));
        let Some((at, least)) = marks.next() else {
            let items = self.all(items, quoting)?;
            let tail = tail.map(|tail| self.part(tail, quoting)).transpose()?;
            return Ok(Pattern::List(items, tail.map(Box::new)));
        };
        let Some((each, first)) = items[..at].split_last() else {
            return Err(self.form.malformed(items[at].span));
        };
        if marks.next().is_some() || tail.is_some() {
            return Ok(self.lacks(&items[at]));
        }
        let (first, met) = (self.all(first, quoting)?, self.met.len());
        self.repeated += 1;
        let each = Box::new(self.part(each, quoting)?);
        self.repeated -= 1;
        let names = self.met[met..].to_vec();
        let repeated =
            Pattern::Repeated { each, least, names, last: self.all(&items[at + 1..], quoting)? };
        Ok(Pattern::List(first, Some(Box::new(repeated))))
    }
}
