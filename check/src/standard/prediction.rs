//! The reference machine's word on one program, under any settings.

use std::borrow::Cow;

use evaldiff_models::{End, Limits, Outcome, Run};
use evaldiff_oracle::choices::{ChoiceSet, Choices, InnerDefine};
use evaldiff_oracle::reference;
use evaldiff_syntax::{Expr, Kind, Program};

use super::conduct::Conduct;
use super::expected::Expected;
use super::rewriting::with_framed_bodies;
use crate::language::{Part, Parts, has_evident_error, static_needs};

pub struct Prediction {
    /// `None` if no answer could be compared.
    pub expected: Option<Expected>,
    /// What the text needs, and what this run does.
    pub needs: Parts,
    pub conduct: Conduct,
}

/// A run answers for every setting that agrees with it on the choices that it consulted.
pub struct Predictions<'p> {
    program: &'p Program,
    needs: Option<Parts>,
    runs: Vec<(Choices, ChoiceSet, Prediction)>,
}

impl<'p> Predictions<'p> {
    pub fn of(program: &'p Program) -> Self {
        Predictions { program, needs: static_needs(program), runs: Vec::new() }
    }

    pub fn under(&mut self, choices: Choices) -> &Prediction {
        let known =
            self.runs.iter().position(|(tried, consulted, _)| tried.agrees_on(*consulted, choices));
        let position = known.unwrap_or_else(|| {
            let (prediction, consulted) = self.run(choices);
            self.runs.push((choices, consulted, prediction));
            self.runs.len() - 1
        });
        &self.runs[position].2
    }

    /// Each run, with the choices that it consulted.
    pub fn into_runs(self) -> impl Iterator<Item = (Choices, ChoiceSet, Prediction)> + use<> {
        self.runs.into_iter()
    }

    fn run(&self, choices: Choices) -> (Prediction, ChoiceSet) {
        let mut conduct = Conduct::default();
        let (run, consulted) =
            reference::observe(self.program, choices, Limits::HUNT, &mut conduct);
        let mut needs = self.needs.unwrap_or_default() | conduct.needs;
        if run.outcome.end != End::Ok {
            // An interpreter that refuses an unbound name before it runs is then right too.
            needs = needs.without(Parts::of(&[Part::DeadNames]));
        }
        let may_be_refused = run.outcome.end == End::Ok && has_evident_error(self.program);
        let is_unportable = self.needs.is_none()
            || conduct.is_unportable
            || may_be_refused
            || self.loops_if_resumed(choices, &run)
            || self.depends_on_letrec_frame(choices, &run.outcome);
        let expected =
            Expected::of(&run.outcome, needs.has(Part::Display)).filter(|_| !is_unportable);
        (Prediction { expected, needs, conduct }, consulted)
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
