//! The reference machine, which runs any setting of the choices.
//!
//! It is the executable form of the manual's page on models. It has its own control loop and
//! environments, so that a mistake in its or in a real evaluator's shows as a mismatch. Both stand on
//! one runtime; the code map lists the rules that live there.
//!
//! `scopes` holds names and locations, `state` the stacks, and `machine` the control loop. The rules are in
//! `lookup` for variables, `binding` for `letrec` and `define`, `call` for calls, `unwind` for exceptions,
//! and `module` for what concerns a file as a whole.
//! Each hands over to `beliefs` where a student's belief would make it do something else.

mod beliefs;
mod binding;
mod call;
mod lookup;
mod machine;
mod module;
mod scopes;
mod state;
mod unwind;

use std::ops::ControlFlow;

pub use beliefs::BeliefReach;
use evaldiff_runtime::trace::{
    Event, InternalEvent, MachineView, Observer, Tracer, Tracing, Untraced,
};
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::{Expr, Program, Span};
use machine::Machine;

use crate::choices::{ChoiceSet, Choices};

pub fn run(
    program: &Program,
    choices: Choices,
    limits: Limits,
    observer: Option<&mut dyn Observer>,
) -> Run {
    match observer {
        Some(observer) => observe(program, choices, limits, observer).0,
        None => run_and_tell_what_mattered(program, choices, limits).0,
    }
}

/// Also gives the choices that the run consulted. Changing any other would change nothing.
pub fn run_and_tell_what_mattered(
    program: &Program,
    choices: Choices,
    limits: Limits,
) -> (Run, ChoiceSet) {
    run_watched(program, choices, limits, None)
}

pub fn run_watched<'p>(
    program: &'p Program,
    choices: Choices,
    limits: Limits,
    watch: Option<TopLevelWatch<'_, 'p>>,
) -> (Run, ChoiceSet) {
    if choices.has_a_belief() {
        Machine::new(program, choices, limits, UntracedWithBeliefs, watch).run()
    } else {
        Machine::new(program, choices, limits, Untraced, watch).run()
    }
}

/// A run in which the beliefs that act on one expression do so only at some places.
pub fn run_within(program: &Program, choices: Choices, limits: Limits, reach: BeliefReach) -> Run {
    let mut machine = Machine::new(program, choices, limits, UntracedWithBeliefs, None);
    machine.reach = reach;
    machine.run().0
}

/// As [`run_and_tell_what_mattered`], with an observer.
pub fn observe(
    program: &Program,
    choices: Choices,
    limits: Limits,
    observer: &mut dyn Observer,
) -> (Run, ChoiceSet) {
    Machine::new(program, choices, limits, observer, None).run()
}

/// Asks to hear of the mentions that no local binding answers.
pub struct TopLevelWatch<'a, 'p> {
    /// It hears only of names with one of these bits.
    pub names: u64,
    pub listener: Listener<'a, 'p>,
}

/// It gets a mention, and the number of the top-level form that is running. A break soon ends the run.
type Listener<'a, 'p> = &'a mut dyn FnMut(&'p Expr, usize) -> ControlFlow<()>;

/// A tracer, with whether its machine has the code for beliefs. A hunt's usual machine has none.
trait MachineTracer: Tracer {
    const MAY_BELIEVE: bool = true;
}

impl MachineTracer for Untraced {
    const MAY_BELIEVE: bool = false;
}

impl MachineTracer for &mut dyn Observer {}

/// Untraced too.
struct UntracedWithBeliefs;

impl MachineTracer for UntracedWithBeliefs {}

impl Tracer for UntracedWithBeliefs {
    const ACTIVE: bool = false;

    fn emit_event(&mut self, _: Span, _: Event<'_>, _: &dyn MachineView) {}

    fn emit_detail(&mut self, _: InternalEvent<'_>, _: &dyn MachineView) {}

    fn tracing(&self) -> Tracing {
        Tracing::Off
    }
}
