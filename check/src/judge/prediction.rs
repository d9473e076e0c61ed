//! What the reference machine gives for one program, under any settings.

use std::borrow::Cow;

use evaldiff_oracle::choices::{Choice, ChoiceSet, Choices, InnerDefine, LetrecInits};
use evaldiff_oracle::reference;
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::{Expr, LetBlock, Program};

use super::portability::PortabilityObserver;
use super::rewriting::with_framed_bodies;
use super::{ExpectedAnswer, WrongCall};
use crate::language::{Listing, Part, Parts, has_evident_error, static_needs};
use crate::{CourseSyntax, Notation};

pub struct Prediction {
    /// `None` if no answer could be compared.
    pub expected: Option<ExpectedAnswer>,
    pub is_a_proved_loop: bool,
    /// What the text needs, and what this run does.
    pub needs: Parts,
    pub portability: PortabilityObserver,
}

impl Prediction {
    /// For telling models apart, which may be worth the wait for a hang.
    pub fn telling(&self) -> Option<ExpectedAnswer> {
        let endless = || self.is_a_proved_loop.then(|| ExpectedAnswer::ending(End::Loops));
        self.expected.clone().or_else(endless)
    }
}

/// A run answers for every setting that agrees with it on the choices that it consulted.
pub struct Predictions<'p> {
    program: &'p Program,
    notation: Notation,
    needs: Option<Parts>,
    runs: Vec<(Choices, ChoiceSet, Prediction)>,
}

impl<'p> Predictions<'p> {
    /// There are none if the notation cannot express the program.
    pub fn of(listing: &'p Listing, syntax: &CourseSyntax) -> Option<Self> {
        let own = syntax.needs(listing)?;
        let (program, needs) = (&listing.tree, static_needs(listing).map(|it| it | own));
        Some(Predictions { program, notation: syntax.notation, needs, runs: Vec::new() })
    }

    pub fn under(&mut self, choices: Choices) -> &Prediction {
        &self.run_for(choices).2
    }

    /// With the choices that the run consulted.
    pub fn run_for(&mut self, choices: Choices) -> &(Choices, ChoiceSet, Prediction) {
        let known =
            self.runs.iter().position(|(tried, consulted, _)| tried.agrees_on(*consulted, choices));
        let position = known.unwrap_or_else(|| {
            let (prediction, consulted) = self.run(choices);
            self.runs.push((choices, consulted, prediction));
            self.runs.len() - 1
        });
        &self.runs[position]
    }

    fn run(&self, choices: Choices) -> (Prediction, ChoiceSet) {
        let mut portability = PortabilityObserver::default();
        let (run, consulted) =
            reference::observe(self.program, choices, Limits::HUNT, &mut portability);
        let mut needs = self.needs.unwrap_or_default() | portability.needs;
        if run.outcome.end != End::Ok {
            // An interpreter that refuses an unbound name or a wrong type before it runs is then right too.
            needs = needs.without(Parts::of(&[Part::DeadNames, Part::IllTyped]));
        }
        let has_other_inits = has_a_recursive_value(self.program);
        let consulted =
            if has_other_inits { consulted.with(Choice::LetrecInits) } else { consulted };
        let may_be_refused = has_evident_error(self.program)
            || has_other_inits && choices.letrec_inits() == LetrecInits::Lambdas;
        let is_allowed_in_ml = self.notation == Notation::Ml
            && portability.wrong_call.as_ref().is_some_and(WrongCall::is_allowed_in_ml);
        let is_unportable = self.needs.is_none()
            || portability.is_unportable
            || may_be_refused && run.outcome.end == End::Ok
            || is_allowed_in_ml
            || self.loops_if_resumed(choices, &run)
            || self.depends_on_letrec_frame(choices, &run.outcome);
        let expected =
            ExpectedAnswer::of(&run.outcome, needs.has(Part::Display)).filter(|_| !is_unportable);
        let is_a_proved_loop = run.outcome.end == End::Loops && !is_unportable;
        (Prediction { expected, is_a_proved_loop, needs, portability }, consulted)
    }

    /// A REPL reports an error and goes on to the next form, which must then end too.
    fn loops_if_resumed(&self, choices: Choices, run: &Run) -> bool {
        let (mut failed, mut rest) = (run.form, Cow::Borrowed(self.program));
        while failed + 1 < rest.forms.len() {
            rest.to_mut().forms.remove(failed);
            let resumed = reference::run(&rest, choices, Limits::HUNT, None);
            if resumed.outcome.end == End::Limit {
                return true;
            }
            failed = resumed.form;
        }
        false
    }

    /// Where `define` adds to the current frame, interpreters differ in whether a `letrec`'s body has a
    /// frame of its own.
    fn depends_on_letrec_frame(&self, choices: Choices, outcome: &Outcome) -> bool {
        let has_definitions =
            |block: &LetBlock| block.body.iter().any(|it| it.definition().is_some());
        let framed =
            || reference::run(&with_framed_bodies(self.program), choices, Limits::HUNT, None);
        choices.inner_define() == InnerDefine::Frame
            && self.program.nodes().filter_map(Expr::as_letrec).any(has_definitions)
            && framed().outcome != *outcome
    }
}

/// Whether some `letrec` binds what is not written as a lambda.
pub fn has_a_recursive_value(program: &Program) -> bool {
    let mut letrecs = program.nodes().filter_map(Expr::as_letrec);
    letrecs.any(|block| block.bindings.iter().any(|it| !it.is_lambda()))
}
