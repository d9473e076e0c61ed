//! Which programs may be asked, and what each must give. None of this needs an interpreter.

use evaldiff_oracle::choices::Choices;
use evaldiff_syntax::Span;

use super::prediction::Prediction;
use super::wrong_call::WrongCall;
use super::{ExpectedAnswer, Freedom, Predictions, is_left_open};
use crate::language::{Listing, Part, Parts, adapted, static_needs};
use crate::{CourseSyntax, Notation};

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

impl SkipReason {
    pub fn missing(self) -> Option<Parts> {
        if let SkipReason::Needs(parts) = self { Some(parts) } else { None }
    }
}

/// A program that can be asked, with what all the candidates say of it.
#[derive(Clone)]
pub struct TestCase {
    pub program: Listing,
    pub expected: ExpectedAnswer,
    pub needs: Parts,
    pub wrong_call: Option<WrongCall>,
    pub twin_comparisons: Vec<Span>,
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

    /// A written program, with stand-ins for the parts that are not usable.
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

    pub fn probe_case(&self, text: &str) -> Result<TestCase, SkipReason> {
        self.case(self.probe(text))
    }

    /// With stand-ins, a gate may come to show nothing of its part.
    pub fn gate(&self, part: Part, text: &str) -> Result<TestCase, SkipReason> {
        let case = self.probe_case(text)?;
        let is_telling = case.expected.is_value() && case.needs.has(part);
        if is_telling { Ok(case) } else { Err(SkipReason::Unportable) }
    }

    /// The part's gates that these rules allow, each with its text.
    pub fn gates(&self, part: Part) -> impl Iterator<Item = (&'static str, TestCase)> {
        part.gates().iter().filter_map(move |&text| Some((text, self.gate(part, text).ok()?)))
    }

    pub fn case(&self, program: Listing) -> Result<TestCase, SkipReason> {
        let mut predictions =
            Predictions::of(&program, self.syntax).ok_or(SkipReason::Unwritable)?;
        let (mut first, mut wrong_call) = (None, None);
        for &choices in &self.candidates {
            let Prediction { expected, needs, portability, .. } = predictions.under(choices);
            let missing = needs.without(self.usable);
            if !missing.is_empty() {
                return Err(SkipReason::Needs(missing));
            }
            if portability.is_open_in_r7rs && self.freedoms.contains(&Freedom::GuardsLiterals) {
                return Err(SkipReason::Open);
            }
            let expected = expected.as_ref().ok_or(SkipReason::Unportable)?;
            let (agreed, ..) = first.get_or_insert_with(|| {
                (expected.clone(), *needs, portability.twin_comparisons.clone())
            });
            if !agreed.looks_like(expected) {
                return Err(SkipReason::Undecided);
            }
            wrong_call = wrong_call.or_else(|| portability.wrong_call.clone());
        }
        if is_left_open(&program.tree, self.candidates[0], &self.freedoms) {
            return Err(SkipReason::Open);
        }
        let (expected, needs, twin_comparisons) = first.ok_or(SkipReason::Undecided)?;
        Ok(TestCase { program, expected, needs, wrong_call, twin_comparisons })
    }
}
