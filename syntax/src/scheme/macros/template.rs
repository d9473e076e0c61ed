//! Building what a macro expands to.
//!
//! Whatever a template adds gets the place of the macro's use, so that every message points at the user's text.

use evaldiff_prose::prose;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::pattern::{IsLiteral, Matched, Matcher};
use super::rules::{SyntaxRules, items_and_tail};
use crate::symbol::Mark;
use crate::{Datum, DatumKind, Span, Symbol, SyntaxError, descend};

pub(super) const ENDLESS: &str =
    "check that each rule that uses a macro again does so on a smaller form";

/// What an expansion costs however small it is. Its marked names are kept for the life of the process.
const WORK_PER_EXPANSION: usize = 20;

pub(super) enum Template {
    Variable(Occurrence),
    Name(Symbol),
    Constant(DatumKind),
    List(Vec<Element>, Option<Box<Template>>),
    Vector(Vec<Element>),
}

/// A pattern variable in a template. As in Racket, Guile and Chez, it is the innermost ellipses around it that go through it.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub variable: usize,
    /// How many ellipses lie outside those.
    pub first_level: usize,
}

pub(super) struct Element {
    pub template: Template,
    /// How many follow it.
    pub ellipses: usize,
    /// If any do, the variables inside it.
    pub repeating: Vec<Occurrence>,
}

/// Why a use of a macro has no expansion.
pub(super) enum Misfit {
    NoRule,
    UnequalLengths,
    TooMuchWork,
}

impl Misfit {
    pub fn as_error(&self, name: Symbol, rules: &SyntaxRules, span: Span) -> SyntaxError {
        match self {
            Misfit::NoRule => {
                let shapes = rules
                    .rules
                    .iter()
                    .take(4)
                    .map(|rule| rule.shape.to_string().replacen("(_", &format!("({name}"), 1));
                let shapes = shapes
                    .chain((rules.rules.len() > 4).then(|| "another of its patterns".to_owned()))
                    .join(" or ");
                let hint = if shapes.is_empty() {
                    prose!("give it a rule")
                } else {
                    prose!("write {shapes}")
                };
                SyntaxError::new(span, prose!("no rule of the macro `{name}` fits this use"), hint)
            }
            Misfit::UnequalLengths => {
                let message = prose!(
                    "the macro `{name}` goes through lists of different lengths under one `...`"
                );
                SyntaxError::new(span, message, "give it lists of one length")
            }
            Misfit::TooMuchWork => {
                let message =
                    prose!("expanding the macro `{name}` never ends, or makes too large a program");
                SyntaxError::new(span, message, ENDLESS)
            }
        }
    }
}

/// One expansion.
pub(super) struct Instantiation<'d> {
    mark: Mark,
    span: Span,
    pub work_left: usize,
    /// How many nodes the program's macros have made.
    pub made: u32,
    /// The parts of the use that have been put in once. Any further copy is a node of its own.
    used: FxHashSet<*const Datum>,
    matched: Vec<Matched<'d>>,
    /// Which turn each ellipsis around the current part is at, outermost first.
    turns: Vec<usize>,
}

impl<'d> Instantiation<'d> {
    pub fn new(number: usize, span: Span, work_left: usize, made: u32) -> Self {
        Instantiation {
            mark: Mark::Expansion(number),
            span,
            work_left,
            made,
            used: FxHashSet::default(),
            matched: Vec::new(),
            turns: Vec::new(),
        }
    }

    pub fn of_first_fit(
        &mut self,
        rules: &SyntaxRules,
        usage: &'d Datum,
        is_literal: IsLiteral<'_>,
    ) -> Result<Datum, Misfit> {
        self.spend(WORK_PER_EXPANSION)?;
        let (items, tail) = items_and_tail(usage);
        for rule in &rules.rules {
            let matched = std::iter::repeat_with(Matched::default).take(rule.variables).collect();
            let mut matcher = Matcher { is_literal, matched, work: rule.variables };
            let fits = matcher.fits_list(&rule.pattern, &items[1..], tail);
            self.spend(1 + matcher.work / 4)?;
            if fits {
                self.matched = matcher.matched;
                let mut expansion = self.build(&rule.template)?;
                // What the whole use becomes stands in its very place.
                if expansion.span.range() == self.span.range() {
                    expansion.span = self.span;
                }
                return Ok(expansion);
            }
        }
        Err(Misfit::NoRule)
    }

    fn spend(&mut self, work: usize) -> Result<(), Misfit> {
        self.work_left = self.work_left.saturating_sub(work);
        if self.work_left > 0 { Ok(()) } else { Err(Misfit::TooMuchWork) }
    }

    /// What the variable stands for at the current turns of the ellipses that go through it.
    fn current(&self, Occurrence { variable, first_level }: Occurrence) -> &Matched<'d> {
        self.turns[first_level..].iter().fold(&self.matched[variable], |matched, &turn| {
            match matched {
                Matched::Each(turns) => &turns[turn],
                other => other,
            }
        })
    }

    fn copy(&mut self, datum: &Datum) -> Result<Datum, Misfit> {
        self.spend(datum.nodes().map(|it| 1 + it.string().map_or(0, str::len) / 32).sum())?;
        let mut copy = datum.clone();
        let mut pending = Vec::from_iter((!self.used.insert(datum)).then_some(&mut copy));
        while let Some(part) = pending.pop() {
            part.span = self.fresh_place(part.span);
            if let DatumKind::List(items) | DatumKind::Dotted(items) | DatumKind::Vector(items) =
                &mut part.kind
            {
                pending.extend(items);
            }
        }
        Ok(copy)
    }

    fn fresh_place(&mut self, text: Span) -> Span {
        self.made += 1;
        text.for_made_node(self.made)
    }

    fn made(&mut self, kind: DatumKind) -> Datum {
        kind.at(self.fresh_place(self.span))
    }

    fn build(&mut self, template: &Template) -> Result<Datum, Misfit> {
        self.spend(1)?;
        Ok(match template {
            &Template::Variable(occurrence) => match *self.current(occurrence) {
                Matched::One(datum) => self.copy(datum)?,
                Matched::Rest(items, tail) => {
                    let items = items.iter().map(|item| self.copy(item)).try_collect()?;
                    let tail = tail.map(|it| self.copy(it)).transpose()?;
                    self.list(items, tail)
                }
                _ => unreachable!("the rule's reader has counted the ellipses"),
            },
            Template::Name(name) => self.made(DatumKind::Symbol(name.marked(self.mark))),
            Template::Constant(kind) => {
                let constant = self.made(kind.clone());
                self.spend(constant.string().map_or(0, str::len) / 32).map(|()| constant)?
            }
            Template::List(elements, tail) => {
                let items = self.elements(elements)?;
                let tail = tail.as_ref().map(|it| self.build(it)).transpose()?;
                self.list(items, tail)
            }
            Template::Vector(elements) => {
                self.elements(elements).map(|items| self.made(DatumKind::Vector(items)))?
            }
        })
    }

    /// `(item … . tail)`, where the tail may itself be a list.
    fn list(&mut self, mut items: Vec<Datum>, tail: Option<Datum>) -> Datum {
        let Some(mut tail) = tail else { return self.made(DatumKind::List(items)) };
        let kind = if tail.list().is_some() { DatumKind::List } else { DatumKind::Dotted };
        match &mut tail.kind {
            DatumKind::List(rest) | DatumKind::Dotted(rest) => items.append(rest),
            _ if items.is_empty() => return tail,
            _ => items.push(tail),
        }
        self.made(kind(items))
    }

    fn elements(&mut self, elements: &[Element]) -> Result<Vec<Datum>, Misfit> {
        let mut items = Vec::with_capacity(elements.len());
        elements
            .iter()
            .try_for_each(|element| self.repeat(element, element.ellipses, &mut items))?;
        Ok(items)
    }

    fn repeat(
        &mut self,
        element: &Element,
        ellipses: usize,
        items: &mut Vec<Datum>,
    ) -> Result<(), Misfit> {
        if ellipses == 0 {
            return descend(|| self.build(&element.template)).map(|item| items.push(item));
        }
        self.spend(1 + element.repeating.len() / 4)?;
        let going_through =
            element.repeating.iter().filter(|it| it.first_level <= self.turns.len());
        let lengths = going_through.filter_map(|&it| match self.current(it) {
            Matched::Each(turns) => Some(turns.len()),
            _ => None,
        });
        let length = lengths.dedup().exactly_one().map_err(|_| Misfit::UnequalLengths)?;
        (0..length).try_for_each(|turn| {
            self.turns.push(turn);
            let built = descend(|| self.repeat(element, ellipses - 1, items));
            self.turns.pop();
            built
        })
    }
}
