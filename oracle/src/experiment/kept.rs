//! One run of the reference machine, and the other settings under which it would have been the same.

use std::ops::ControlFlow;

use evaldiff_models::Limits;
use evaldiff_syntax::{Expr, Program};

use super::indifference::{Contested, is_covered};
use crate::choices::{Assign, Choice, Choices, EarlyUse, Identity, TopDefine};
use crate::reference::{self, Experiment, TopLevelWatch};
use crate::top_level::{Parting, TopLevel};

const WATCHED: [TopDefine; 3] = [TopDefine::Rec, TopDefine::LambdaRec, TopDefine::Global];

pub(super) struct Kept {
    pub experiment: Experiment,
    limits: Limits,
    /// If the run was watched: for each of [`WATCHED`], the first mention that it resolves otherwise.
    partings: Option<Box<[Option<Parting>; WATCHED.len()]>>,
}

impl Kept {
    pub fn new(program: &Program, choices: Choices, limits: Limits) -> Kept {
        let experiment = reference::experiment(program, choices, limits, None);
        Kept { experiment, limits, partings: None }
    }

    /// Also notes where the other rules for top-level definitions would first part from this run.
    pub fn watching(
        top_level: &TopLevel<'_>,
        contested: &Contested,
        choices: Choices,
        limits: Limits,
    ) -> Kept {
        let mut partings = Box::new([None; WATCHED.len()]);
        let mut listener = |mention: &Expr, running: usize| {
            if let Some((name, form)) = contested.find(mention) {
                for (first, other) in partings.iter_mut().zip(WATCHED) {
                    if first.is_none() && other != choices.top_define() {
                        *first = top_level.parting_at(name, form, running, choices, other);
                    }
                }
            }
            ControlFlow::Continue(())
        };
        let watch = TopLevelWatch { names: contested.names, listener: &mut listener };
        let experiment = reference::experiment(top_level.program, choices, limits, Some(watch));
        Kept { experiment, limits, partings: Some(partings) }
    }

    /// Whether the run would have been the same under these limits.
    pub fn is_within(&self, limits: Limits) -> bool {
        self.limits == limits || self.experiment.run.ended_within(limits)
    }

    /// Where `other`'s rule for top-level definitions first parts from this run's, if that is known.
    pub fn parting_from(&self, other: Choices) -> Option<Option<Parting>> {
        let partings = self.partings.as_ref().filter(|_| is_covered(other))?;
        Some(partings[WATCHED.iter().position(|&setting| setting == other.top_define())?])
    }

    /// Whether it would show, under `choices`, which names are recursive: only their closures are rebuilt.
    pub fn shows_rebuilding(&self, choices: Choices) -> bool {
        self.experiment.consulted.contains(Choice::ClosureIdentity)
            && choices.closure_identity() == Identity::Rebuilt
    }

    pub fn stands_for(&self, wanted: Choices) -> bool {
        let Experiment { choices, mut consulted, met_unfilled, .. } = self.experiment;
        if choices.agrees_on(consulted, wanted) {
            return true;
        }
        if choices.has_a_belief() {
            return false;
        }
        // A run that meets no unfilled variable does not show what it would have found there, nor would
        // it meet one if they were filled sooner. It might if lambdas came to unroll, or right sides to wait.
        if !met_unfilled {
            if choices.early_use() != EarlyUse::Lazy
                && matches!(wanted.early_use(), EarlyUse::Error | EarlyUse::Placeholder)
            {
                consulted = consulted.without(Choice::EarlyUse);
            }
            if choices.letrec_assign() == Assign::Together {
                consulted = consulted.without(Choice::LetrecAssign);
            }
        }
        choices.agrees_on(consulted.without(Choice::TopDefine), wanted)
            && (choices.agrees_on(consulted, wanted) || self.finds_the_same_definitions(wanted))
    }

    fn finds_the_same_definitions(&self, wanted: Choices) -> bool {
        let unrolls_them = |any: Choices| {
            any.early_use() == EarlyUse::Unroll && any.top_define() != TopDefine::Global
        };
        matches!(self.parting_from(wanted), Some(None))
            && !unrolls_them(self.experiment.choices)
            && !unrolls_them(wanted)
            && !self.shows_rebuilding(wanted)
    }
}
