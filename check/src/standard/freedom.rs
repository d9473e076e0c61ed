//! What R7RS leaves open, and whether that accounts for an answer.
//!
//! Each freedom is tried as an experiment: the program is rewritten to take it, and is run again.

use evaldiff_models::{End, Limits};
use evaldiff_oracle::choices::{Assign, Choice, Choices, EarlyUse, InnerDefine};
use evaldiff_oracle::reference;
use evaldiff_syntax::{Program, Span};

use super::expected::{Banner, Expected};
use super::rewriting::{
    reading_before_assigning, reordered, sharing_at, with_bodies_as_letrec, with_targets_defined,
};
use crate::answer::Answer;

/// A sample of the orders. One that it misses makes an allowed answer look like a fault, never the reverse.
const ORDERS: u64 = 2_000;

/// A way in which R7RS lets a system differ from the models.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Freedom {
    OperandOrder,
    SharedClosures,
    AssignsUnbound,
    RefusesEarlyAssignment,
    SplitsBodies,
    ReadsEarly,
    GuardsLiterals,
    /// Only R5RS allows this.
    UnorderedBodies,
}

impl Freedom {
    pub fn description(self) -> &'static str {
        match self {
            Freedom::OperandOrder => "evaluates operands or inits in an order of its own",
            Freedom::AssignsUnbound => "lets `set!` make a global out of an unbound name",
            Freedom::RefusesEarlyAssignment => {
                "refuses `set!` on a recursive name that is not yet filled"
            }
            Freedom::SplitsBodies => {
                "starts a new scope at a definition that follows an expression"
            }
            Freedom::SharedClosures => "may give the same closure for two evaluations of a lambda",
            Freedom::ReadsEarly => "lets a recursive name be read before it is filled",
            Freedom::UnorderedBodies => {
                "treats a body's definitions as `letrec`, as R5RS does, and not as `letrec*`"
            }
            Freedom::GuardsLiterals => "refuses to change a literal",
        }
    }
}

/// Whether the program reads or assigns a recursive name before R7RS says that it is filled. R7RS calls
/// that an error, and requires no signal of it, so any answer is then allowed.
fn touches_early(program: &Program, choices: Choices) -> bool {
    let mut strict = choices
        .with(Choice::EarlyUse, EarlyUse::Error as usize)
        .with(Choice::LetrecAssign, Assign::Together as usize);
    if choices.inner_define() == InnerDefine::Frame {
        strict = strict.with(Choice::InnerDefine, InnerDefine::Hoisted as usize);
    }
    let reading = reading_before_assigning(program);
    reference::run(&reading, strict, Limits::HUNT, None).outcome.end == End::Uninitialized
}

/// Whether these freedoms allow the program any answer at all.
pub fn is_left_open(program: &Program, choices: Choices, allowed: &[Freedom]) -> bool {
    (allowed.contains(&Freedom::ReadsEarly) && touches_early(program, choices))
        || (allowed.contains(&Freedom::UnorderedBodies)
            && touches_early(&with_bodies_as_letrec(program), choices))
}

/// An answer that differs from the model's.
pub struct Departure<'a> {
    pub program: &'a Program,
    pub choices: Choices,
    pub actual: &'a Answer,
    pub banner: Banner,
    /// The calls of `eq?` that might have said that two closures are one.
    pub twin_comparisons: &'a [Span],
}

impl Departure<'_> {
    /// The first of these freedoms that gives this very answer, alone or in another order.
    pub fn excuse(&self, allowed: &[Freedom]) -> Option<Freedom> {
        let mut readings = vec![(Freedom::OperandOrder, self.program.clone())];
        if allowed.contains(&Freedom::AssignsUnbound) {
            readings
                .extend(with_targets_defined(self.program).map(|it| (Freedom::AssignsUnbound, it)));
        }
        if allowed.contains(&Freedom::SharedClosures) {
            let all = self.twin_comparisons;
            let sharing = all.chunks(1).chain(all.chunks(all.len().max(1)));
            readings.extend(
                sharing.map(|places| (Freedom::SharedClosures, sharing_at(self.program, places))),
            );
        }
        if let Some((freedom, _)) =
            readings[1..].iter().find(|(_, it)| self.is_given_by(it, allowed))
        {
            return Some(*freedom);
        }

        let orders = if allowed.contains(&Freedom::OperandOrder) { ORDERS } else { 0 };
        (0..orders).find_map(|number| {
            let (freedom, reading) = &readings[number as usize % readings.len()];
            let reordered = reordered(reading, number / readings.len() as u64);
            self.is_given_by(&reordered, allowed).then_some(*freedom)
        })
    }

    fn is_given_by(&self, variant: &Program, allowed: &[Freedom]) -> bool {
        let limits = Limits::HUNT.with_steps(2 * Limits::HUNT.steps);
        let outcome = reference::run(variant, self.choices, limits, None).outcome;
        let may_display = variant
            .nodes()
            .any(|node| node.as_var().is_some_and(|name| name.as_str() == "display"));
        let is_met = match Expected::of(&outcome, may_display) {
            Some(expected) => expected.is_met_by(self.actual, self.banner),
            // Taken this way, the program does not end, or has a value that is no integer.
            None if outcome.end == End::Limit => !self.actual.is_printed(),
            None => self.actual.is_printed() && self.actual.integer().is_none(),
        };
        is_met || is_left_open(variant, self.choices, allowed)
    }
}
