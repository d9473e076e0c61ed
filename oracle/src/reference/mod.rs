//! The reference machine, which runs any setting of the choices.
//!
//! It is the executable form of the manual's page on models. It has its own control loop and
//! environments, so that a mistake in its or in a real evaluator's shows as a mismatch. Both stand on
//! one runtime; ARCHITECTURE.md lists the rules that live there.
//!
//! `scopes` holds names and locations, `state` the stacks, and `machine` the control loop. The rules are in
//! `lookup` for variables, `binding` for `letrec` and `define`, `call` for calls, `control` for continuations and exceptions,
//! and `module` for what concerns a file as a whole.
//! Each hands over to `beliefs` where a student's belief would make it do something else,
//! and to `languages` where a rule of JavaScript or Python would.

mod beliefs;
mod binding;
mod call;
mod control;
mod languages;
mod lookup;
mod machine;
mod module;
mod scopes;
mod state;

use std::ops::ControlFlow;

pub use beliefs::BeliefReach;
use evaldiff_runtime::trace::{Observer, Untraced};
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::{Expr, Program};
use machine::{Control, Machine, Step, placed, stop};
use scopes::{FoundVariable, Location, LocationContent, ScopeKind, Variable};
use state::{Continuation, State, StateView};

use crate::choices::{ChoiceSet, Choices};

pub fn run(
    program: &Program,
    choices: Choices,
    limits: Limits,
    observer: Option<&mut dyn Observer>,
) -> Run {
    match observer {
        Some(observer) => observe(program, choices, limits, observer).0,
        None => run_with_consulted_choices(program, choices, limits).0,
    }
}

/// Also gives the choices that the run consulted. Changing any other would change nothing.
pub fn run_with_consulted_choices(
    program: &Program,
    choices: Choices,
    limits: Limits,
) -> (Run, ChoiceSet) {
    run_with_listener(program, choices, limits, None)
}

pub(crate) fn run_with_listener<'p>(
    program: &'p Program,
    choices: Choices,
    limits: Limits,
    listener: Option<FreeMentionListener<'_, 'p>>,
) -> (Run, ChoiceSet) {
    if choices.has_a_belief() || choices.has_a_rule_of_other_languages() {
        Machine::<_, true>::new(program, choices, limits, Untraced, listener).run()
    } else {
        Machine::<_, false>::new(program, choices, limits, Untraced, listener).run()
    }
}

/// A run in which the beliefs that act on one expression do so only at some places.
pub fn run_within(program: &Program, choices: Choices, limits: Limits, reach: BeliefReach) -> Run {
    let mut machine = Machine::<_, true>::new(program, choices, limits, Untraced, None);
    machine.reach = reach;
    machine.run().0
}

/// As [`run_with_consulted_choices`], with an observer.
pub fn observe(
    program: &Program,
    choices: Choices,
    limits: Limits,
    observer: &mut dyn Observer,
) -> (Run, ChoiceSet) {
    Machine::<_, true>::new(program, choices, limits, observer, None).run()
}

/// Listens for the mentions of names that no local binding resolves.
pub struct FreeMentionListener<'a, 'p> {
    /// It hears only of names with one of these bits.
    pub names: u64,
    pub on_mention: OnMention<'a, 'p>,
}

/// It gets a mention, and the number of the top-level form that is running. A break soon ends the run.
type OnMention<'a, 'p> = &'a mut dyn FnMut(&'p Expr, usize) -> ControlFlow<()>;
