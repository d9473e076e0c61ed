//! The reference machine's word on one program, under any settings.

use std::borrow::Cow;

use evaldiff_oracle::choices::{Choice, ChoiceSet, Choices, InnerDefine, LetrecInits};
use evaldiff_oracle::reference;
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::{Expr, Kind, Program};

use super::conduct::PortabilityObserver;
use super::expected::Expected;
use super::rewriting::with_framed_bodies;
use crate::language::{Listing, Part, Parts, has_evident_error, static_needs};
use crate::notation::{CourseSyntax, Notation};

pub struct Prediction {
    /// `None` if no answer could be compared.
    pub expected: Option<Expected>,
    pub is_a_proved_loop: bool,
    /// What the text needs, and what this run does.
    pub needs: Parts,
    pub conduct: PortabilityObserver,
}

impl Prediction {
    /// For telling models apart, which may be worth the wait for a hang.
    pub fn telling(&self) -> Option<Expected> {
        self.expected
            .clone()
            .or_else(|| self.is_a_proved_loop.then(|| Expected::ending(End::Loops)))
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
        let mut conduct = PortabilityObserver::default();
        let (run, consulted) =
            reference::observe(self.program, choices, Limits::HUNT, &mut conduct);
        let mut needs = self.needs.unwrap_or_default() | conduct.needs;
        if run.outcome.end != End::Ok {
            // An interpreter that refuses an unbound name or a wrong type before it runs is then right too.
            needs = needs.without(Parts::of(&[Part::DeadNames, Part::IllTyped]));
        }
        let has_other_inits = self.program.nodes().any(has_an_init_that_is_no_lambda);
        let consulted =
            if has_other_inits { consulted.with(Choice::LetrecInits) } else { consulted };
        let may_be_refused = has_evident_error(self.program)
            || has_other_inits && choices.letrec_inits() == LetrecInits::Lambdas;
        let is_allowed_in_ml = self.notation == Notation::Ml
            && conduct.misuse.as_ref().is_some_and(|it| it.compares_other_data_than_numbers());
        let is_unportable = self.needs.is_none()
            || conduct.is_unportable
            || may_be_refused && run.outcome.end == End::Ok
            || is_allowed_in_ml
            || self.loops_if_resumed(choices, &run)
            || self.depends_on_letrec_frame(choices, &run.outcome);
        let expected =
            Expected::of(&run.outcome, needs.has(Part::Display)).filter(|_| !is_unportable);
        let is_a_proved_loop = run.outcome.end == End::Loops && !is_unportable;
        (Prediction { expected, is_a_proved_loop, needs, conduct }, consulted)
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
        let has_definitions = |node: &Expr| {
            matches!(node.kind, Kind::Letrec(..))
                && node.body().iter().any(|form| form.definition().is_some())
        };
        choices.inner_define() == InnerDefine::Frame
            && self.program.nodes().any(has_definitions)
            && reference::run(&with_framed_bodies(self.program), choices, Limits::HUNT, None)
                .outcome
                != *outcome
    }
}

fn has_an_init_that_is_no_lambda(node: &Expr) -> bool {
    matches!(&node.kind, Kind::Letrec(_, block) if block.bindings.iter().any(|it| it.init.as_lambda().is_none()))
}
