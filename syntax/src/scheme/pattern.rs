//! The patterns of `match`.

use evaldiff_prose::prose;

use super::declaration::Types;
use super::expand::{KeywordUse, Names};
use crate::descriptor::{Pattern, Quoted};
use crate::error::{Result, fail};
use crate::{Datum, DatumKind, Dialect, Symbol};

/// Patterns are compared, matched and dropped by plain recursion.
const MAX_DEPTH: usize = 100;

/// Each name is looked for among those before it.
const MAX_NAMES: usize = 1_000;

/// Patterns of Racket's that evaldiff lacks, and whose names have no binding of their own.
const OTHER_PATTERNS: &str = "app hash-table list-no-order";

/// Reads the patterns of one clause.
pub(super) struct Patterns<'d, 't> {
    form: KeywordUse<'d>,
    types: &'t Types,
    dialect: &'static Dialect,
    pub names: Names,
    /// How many `...` each of those names stands under.
    repetitions: Vec<usize>,
    /// The predicates of `(? predicate)`.
    pub tests: Vec<&'d Datum>,
    /// The first part that is a pattern of Racket's, and not one of evaldiff's.
    pub lacking: Option<&'d Datum>,
    /// The names that stand where a structure's would.
    pub structures: Vec<&'d Datum>,
    depth: usize,
    repeated: usize,
    /// The names that have been met, with repeats.
    met: Vec<usize>,
}

/// Whether names are patterns, or stand for themselves as under a backquote.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    Quoted,
}

/// The least number of items for `...` or `..2`.
fn least_items(datum: &Datum) -> Option<usize> {
    match datum.symbol()?.as_str() {
        "..." | "___" => Some(0),
        text => text.strip_prefix("..").or(text.strip_prefix("__"))?.parse().ok(),
    }
}

impl<'d, 't> Patterns<'d, 't> {
    pub fn new(form: KeywordUse<'d>, types: &'t Types, dialect: &'static Dialect) -> Self {
        let (names, repetitions, tests, lacking, depth, repeated, met) = Default::default();
        let structures = Vec::new();
        Patterns {
            form,
            types,
            dialect,
            names,
            repetitions,
            tests,
            lacking,
            structures,
            depth,
            repeated,
            met,
        }
    }

    pub fn pattern(&mut self, datum: &'d Datum) -> Result<Pattern> {
        if datum.nodes().any(|part| matches!(part.kind, DatumKind::Verbatim(_))) {
            return Ok(self.lacks(datum));
        }
        self.part(datum, Mode::Plain)
    }

    fn lacks(&mut self, datum: &'d Datum) -> Pattern {
        self.lacking.get_or_insert(datum);
        Pattern::Any
    }

    fn part(&mut self, datum: &'d Datum, mode: Mode) -> Result<Pattern> {
        if self.depth == MAX_DEPTH {
            let message =
                prose!("this pattern is nested deeper than the limit of {MAX_DEPTH} levels");
            return fail(datum.span, message, "match its inner parts in a second `match`");
        }
        self.depth += 1;
        let pattern = match (&datum.kind, mode) {
            (DatumKind::Vector(items), _) => self
                .sequence(items, None, Mode::Quoted)
                .map(|items| Pattern::Vector(Box::new(items))),
            (_, Mode::Plain) => self.plain(datum),
            (_, Mode::Quoted) => self.quoted(datum),
        };
        self.depth -= 1;
        pattern
    }

    fn all(&mut self, data: &'d [Datum], mode: Mode) -> Result<Vec<Pattern>> {
        data.iter().map(|datum| self.part(datum, mode)).collect()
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
                None => Ok(Pattern::Literal(Quoted(datum.clone()))),
            };
        };
        Ok(match (head, operands) {
            ("quote", [quoted]) => Pattern::Literal(Quoted(quoted.clone())),
            ("quasiquote", [quoted]) => self.part(quoted, Mode::Quoted)?,
            ("var", [named]) => self.name(self.form.name(named)?, named),
            ("list", items) => self.sequence(items, None, Mode::Plain)?,
            ("cons", [_, tail]) => self.sequence(&operands[..1], Some(tail), Mode::Plain)?,
            ("list-rest" | "list*", [items @ .., tail]) => {
                self.sequence(items, Some(tail), Mode::Plain)?
            }
            ("vector", items) => {
                Pattern::Vector(Box::new(self.sequence(items, None, Mode::Plain)?))
            }
            ("box", [inner]) => Pattern::Box(Box::new(self.part(inner, Mode::Plain)?)),
            ("and", parts) => Pattern::And(self.all(parts, Mode::Plain)?),
            ("or", parts) => self.either(parts)?,
            ("not", parts) => {
                let (names, met) = (self.names.len(), self.met.len());
                let refused = Pattern::Or(self.all(parts, Mode::Plain)?);
                if self.names.len() > names || self.met.len() > met {
                    return Ok(self.lacks(datum));
                }
                Pattern::Not(Box::new(refused))
            }
            ("?", [test, parts @ ..]) => {
                self.tests.push(test);
                let test = Pattern::Test(self.tests.len() - 1);
                Pattern::And(std::iter::once(test).chain(self.all(parts, Mode::Plain)?).collect())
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
            patterns.push(self.part(alternative, Mode::Plain)?);
            met.extend(self.met.drain(before..));
        }
        met.sort_unstable();
        met.dedup();
        self.met.extend(met);
        Ok(Pattern::Or(patterns))
    }

    fn quoted(&mut self, datum: &'d Datum) -> Result<Pattern> {
        let is_unquote = |datum: &Datum| datum.symbol().is_some_and(|it| it.as_str() == "unquote");
        match (&datum.kind, datum.items()) {
            (DatumKind::List(_), [head, inner]) if is_unquote(head) => {
                self.part(inner, Mode::Plain)
            }
            (_, items)
                if items.iter().any(|it| matches!(it.split(), Some(("unquote-splicing", _)))) =>
            {
                Ok(self.lacks(datum))
            }
            // The reader turns `(a . ,b)` into `(a unquote b)`.
            (DatumKind::List(_), [items @ .., head, tail]) if is_unquote(head) => {
                if items.iter().any(|item| least_items(item).is_some()) {
                    return Ok(self.lacks(datum));
                }
                let items = self.all(items, Mode::Quoted)?;
                Ok(Pattern::List(items, Some(Box::new(self.part(tail, Mode::Plain)?))))
            }
            (DatumKind::List(_), items) => self.sequence(items, None, Mode::Quoted),
            (DatumKind::Dotted(_), [items @ .., tail]) => {
                self.sequence(items, Some(tail), Mode::Quoted)
            }
            _ => Ok(Pattern::Literal(Quoted(datum.clone()))),
        }
    }

    fn name(&mut self, name: Symbol, datum: &'d Datum) -> Pattern {
        if self.met.len().max(self.names.len()) >= MAX_NAMES {
            return self.lacks(datum);
        }
        let position = match self.names.iter().position(|&(known, _)| known == name) {
            Some(known)
                if self.repetitions[known] != self.repeated
                    || (self.repeated > 0 && self.met.contains(&known)) =>
            {
                return self.lacks(datum);
            }
            Some(known) => known,
            None => {
                self.names.push((name, datum.span));
                self.repetitions.push(self.repeated);
                self.names.len() - 1
            }
        };
        self.met.push(position);
        Pattern::Name(position)
    }

    fn structure(
        &mut self,
        datum: &'d Datum,
        named: &'d Datum,
        fields: &'d [Datum],
    ) -> Result<Pattern> {
        let name = self.form.name(named)?;
        if !OTHER_PATTERNS.split(' ').any(|it| it == name.as_str()) {
            self.structures.push(named);
        }
        let declared = self.types.named(name).map(|it| it.tag);
        let Some((tag, structure)) = declared.and_then(|tag| Some((tag, tag.structure()?))) else {
            return Ok(self.lacks(datum));
        };
        if fields.len() != structure.fields.len() {
            return Err(super::clauses::wrong_fields(datum.span, structure));
        }
        Ok(Pattern::Structure(tag, self.all(fields, Mode::Plain)?))
    }

    fn sequence(
        &mut self,
        items: &'d [Datum],
        tail: Option<&'d Datum>,
        mode: Mode,
    ) -> Result<Pattern> {
        let mut marks =
            items.iter().enumerate().filter_map(|(at, it)| Some((at, least_items(it)?)));
        let Some((at, least)) = marks.next() else {
            let items = self.all(items, mode)?;
            let tail = tail.map(|tail| self.part(tail, mode)).transpose()?;
            return Ok(Pattern::List(items, tail.map(Box::new)));
        };
        let Some((each, first)) = items[..at].split_last() else {
            return Err(self.form.malformed(items[at].span));
        };
        if marks.next().is_some() || tail.is_some() {
            return Ok(self.lacks(&items[at]));
        }
        let (first, met) = (self.all(first, mode)?, self.met.len());
        self.repeated += 1;
        let each = Box::new(self.part(each, mode)?);
        self.repeated -= 1;
        let names = self.met[met..].to_vec();
        let repeated =
            Pattern::Repeated { each, least, names, last: self.all(&items[at + 1..], mode)? };
        Ok(Pattern::List(first, Some(Box::new(repeated))))
    }
}
