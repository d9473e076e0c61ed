//! Matching the use of a macro against one of its patterns.

use std::ops::Range;

use super::rules::items_and_tail;
use crate::{Datum, DatumKind, Symbol, descend};

pub(super) enum Pattern {
    Any,
    /// Variables are numbered as they come.
    Variable(usize),
    Literal(Symbol),
    Constant(Datum),
    List {
        first: Vec<Pattern>,
        repetition: Option<Box<Repetition>>,
        tail: Option<Box<Pattern>>,
    },
    /// The pattern of a list of its items.
    Vector(Box<Pattern>),
}

/// `each ... last`.
pub(super) struct Repetition {
    pub each: Pattern,
    /// Those of `each`.
    pub variables: Range<usize>,
    pub last: Vec<Pattern>,
}

/// What a pattern variable has matched.
#[derive(Default)]
pub(super) enum Matched<'d> {
    #[default]
    Nothing,
    One(&'d Datum),
    /// The rest of a list: its items, and its tail if it has a dot.
    Rest(&'d [Datum], Option<&'d Datum>),
    /// One for each turn of an ellipsis.
    Each(Vec<Matched<'d>>),
}

/// Whether the macro's literal, which comes first, means the same as a name in its use.
pub(super) type IsLiteral<'f> = &'f dyn Fn(Symbol, Symbol) -> bool;

pub(super) struct Matcher<'d, 'f> {
    pub is_literal: IsLiteral<'f>,
    /// By the variables' numbers.
    pub matched: Vec<Matched<'d>>,
    /// How many comparisons it has made.
    pub work: usize,
}

impl<'d> Matcher<'d, '_> {
    fn fits(&mut self, pattern: &Pattern, datum: &'d Datum) -> bool {
        self.work += 1;
        match (pattern, &datum.kind) {
            (Pattern::Any, _) => true,
            (&Pattern::Variable(number), _) => {
                self.matched[number] = Matched::One(datum);
                true
            }
            (&Pattern::Literal(literal), &DatumKind::Symbol(name)) => {
                (self.is_literal)(literal, name)
            }
            (Pattern::Constant(constant), _) => constant == datum,
            (Pattern::List { .. }, DatumKind::List(_) | DatumKind::Dotted(_)) => {
                let (items, tail) = items_and_tail(datum);
                descend(|| self.fits_list(pattern, items, tail))
            }
            // `(x ... . rest)` fits what is no list at all.
            (Pattern::List { .. }, _) => self.fits_list(pattern, &[], Some(datum)),
            (Pattern::Vector(list), DatumKind::Vector(items)) => {
                descend(|| self.fits_list(list, items, None))
            }
            _ => false,
        }
    }

    pub fn fits_list(
        &mut self,
        pattern: &Pattern,
        items: &'d [Datum],
        end: Option<&'d Datum>,
    ) -> bool {
        let Pattern::List { first, repetition, tail } = pattern else { return false };
        let Some((front, mut rest)) = items.split_at_checked(first.len()) else { return false };
        let is_too_long = repetition.is_none() && !rest.is_empty() || end.is_some();
        if tail.is_none() && is_too_long || !self.all_fit(first, front) {
            return false;
        }
        if let Some(repetition) = repetition
            && !self.fits_repetition(repetition, std::mem::take(&mut rest))
        {
            return false;
        }
        match (tail.as_deref(), rest, end) {
            (None | Some(Pattern::Any), ..) => true,
            (Some(tail), [], Some(end)) => self.fits(tail, end),
            (Some(&Pattern::Variable(number)), ..) => {
                self.matched[number] = Matched::Rest(rest, end);
                true
            }
            _ => false,
        }
    }

    fn all_fit(&mut self, patterns: &[Pattern], items: &'d [Datum]) -> bool {
        patterns.iter().zip(items).all(|(pattern, item)| self.fits(pattern, item))
    }

    fn fits_repetition(&mut self, repetition: &Repetition, items: &'d [Datum]) -> bool {
        let Repetition { each, variables, last } = repetition;
        let Some(count) = items.len().checked_sub(last.len()) else { return false };
        let mut turns: Vec<Vec<Matched<'d>>> = variables.clone().map(|_| Vec::new()).collect();
        self.work += variables.len();
        for item in &items[..count] {
            if !self.fits(each, item) {
                return false;
            }
            for (turns, matched) in turns.iter_mut().zip(&mut self.matched[variables.clone()]) {
                turns.push(std::mem::take(matched));
            }
        }
        for (turns, matched) in turns.into_iter().zip(&mut self.matched[variables.clone()]) {
            *matched = Matched::Each(turns);
        }
        self.all_fit(last, &items[count..])
    }
}
