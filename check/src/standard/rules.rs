//! Which programs may be asked, and what each must give. None of this needs an interpreter.

use evaldiff_oracle::choices::Choices;
use evaldiff_syntax::Span;

use super::misuse::WrongCall;
use super::{Expected, Freedom, Predictions, is_left_open};
use crate::language::{Listing, Part, Parts, adapted, static_needs};
use crate::notation::{CourseSyntax, Notation};

#[derive(Clone)]
pub struct TestRules<'a> {
    pub syntax: &'a CourseSyntax,
    /// The parts that programs may use.
    pub usable: Parts,
    pub broken: Parts,
    /// Every setting that the interpreter may have. A program counts only if they all agree on it.
    pub candidates: Vec<Choices>,
    pub freedoms: Vec<Freedom>,
}

/// Why a program says nothing about the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SkipReason {
    /// It uses these parts, which are lacking or broken.
    Needs(Parts),
    /// The notation cannot express it.
    Unwritable,
    /// It has no integer for an answer, or none that all right interpreters would give.
    Unportable,
    /// Its answer depends on a choice that is not known.
    Undecided,
    /// R7RS allows it any answer.
    Open,
}

/// What all the candidates say of a program.
#[derive(Clone)]
pub struct Expectation {
    pub expected: Expected,
    pub needs: Parts,
    pub misuse: Option<WrongCall>,
    pub twin_comparisons: Vec<Span>,
}

/// A program that can be asked.
#[derive(Clone)]
pub struct TestCase {
    pub program: Listing,
    pub demand: Expectation,
}

impl<'a> TestRules<'a> {
    pub fn of(syntax: &'a CourseSyntax, usable: Parts, choices: Choices) -> Self {
        let (broken, freedoms) = Default::default();
        TestRules { syntax, usable, broken, candidates: vec![choices], freedoms }
    }

    /// The same rules, with more parts usable.
    pub fn granting(&self, parts: impl Into<Parts>) -> TestRules<'a> {
        TestRules { usable: self.usable | parts.into(), ..self.clone() }
    }

    pub fn probe(&self, text: &str) -> Listing {
        // A stand-in for a broken `#f` would be the same value, and would spread the blame.
        let usable = self.usable | self.broken & Part::Booleans.into();
        let may_check_types = self.syntax.notation == Notation::Ml;
        adapted(text, if may_check_types { usable } else { usable | Part::IllTyped })
    }

    /// What its text needs and may not use, if it can be written at all.
    pub fn missing(&self, program: &Listing) -> Option<Parts> {
        Some((static_needs(program)? | self.syntax.needs(program)?).without(self.usable))
    }

    pub fn can_ask(&self, program: &Listing) -> bool {
        self.missing(program).is_some_and(Parts::is_empty)
    }

    pub fn case(&self, program: Listing) -> Result<TestCase, SkipReason> {
        Ok(TestCase { demand: self.demand(&program)?, program })
    }

    /// With stand-ins, a gate may come to show nothing of its part.
    pub fn gate(&self, part: Part, text: &str) -> Result<TestCase, SkipReason> {
        let case = self.case(self.probe(text))?;
        let is_telling = case.demand.expected.is_value() && case.demand.needs.has(part);
        if is_telling { Ok(case) } else { Err(SkipReason::Unportable) }
    }

    /// The part's gates that these rules allow, each with its text.
    pub fn gates(&self, part: Part) -> impl Iterator<Item = (&'static str, TestCase)> {
        part.gates().iter().filter_map(move |&text| Some((text, self.gate(part, text).ok()?)))
    }

    pub fn demand(&self, program: &Listing) -> Result<Expectation, SkipReason> {
        let mut predictions =
            Predictions::of(program, self.syntax).ok_or(SkipReason::Unwritable)?;
        let mut demand: Option<Expectation> = None;
        for &choices in &self.candidates {
            let prediction = predictions.under(choices);
            let missing = prediction.needs.without(self.usable);
            if !missing.is_empty() {
                return Err(SkipReason::Needs(missing));
            }
            if prediction.conduct.is_open_in_r7rs
                && self.freedoms.contains(&Freedom::GuardsLiterals)
            {
                return Err(SkipReason::Open);
            }
            let expected = prediction.expected.as_ref().ok_or(SkipReason::Unportable)?;
            let first = demand.get_or_insert_with(|| Expectation {
                expected: expected.clone(),
                needs: prediction.needs,
                misuse: None,
                twin_comparisons: prediction.conduct.twin_comparisons.clone(),
            });
            if !first.expected.looks_like(expected) {
                return Err(SkipReason::Undecided);
            }
            if first.misuse.is_none() {
                first.misuse.clone_from(&prediction.conduct.misuse);
            }
        }
        if is_left_open(&program.tree, self.candidates[0], &self.freedoms) {
            return Err(SkipReason::Open);
        }
        demand.ok_or(SkipReason::Undecided)
    }
}
