//! Seeing a choice through whatever forms an interpreter has, where no written probe can be asked.
//!
//! The search is for a generated program in its language on which the settings that still fit disagree.

use evaldiff_oracle::choices::{Choice, Choices};
use evaldiff_search::shrink::shrink;
use itertools::Itertools;
use rayon::prelude::*;

use crate::judge::{ExpectedAnswer, Predictions, TestRules};
use crate::language::{Listing, SubsetGenerator};
use crate::{CheckClock, Interruptible, Options};

/// The search goes over the programs that a grade would, so that it settles all that a grade could depend on.
/// But with too few it would name no model, and with too many it would never end.
const PROGRAMS: std::ops::RangeInclusive<u64> = 500..=6_000;

/// The clock is asked between two of these.
const ROUND: u64 = 250;

pub struct ProbeSearch<'r> {
    rules: &'r TestRules<'r>,
    generator: SubsetGenerator,
    indices: std::ops::Range<u64>,
}

impl<'r> ProbeSearch<'r> {
    pub fn new(rules: &'r TestRules<'r>, options: &Options) -> Self {
        let end = options.programs.saturating_mul(2).clamp(*PROGRAMS.start(), *PROGRAMS.end());
        let generator = SubsetGenerator::new(rules.usable, options.seed);
        ProbeSearch { rules, generator, indices: 0..end }
    }

    /// The next such program, with a choice that it shows. It is shrunk, so that an unrelated bug is unlikely to spoil its answer.
    pub fn next(
        &mut self,
        fitting: &[Choices],
        clock: CheckClock,
    ) -> Interruptible<Option<(Choice, Listing)>> {
        while fitting.len() > 1 && !self.indices.is_empty() {
            clock.ensure_running()?;
            let round = self.indices.start..self.indices.end.min(self.indices.start + ROUND);
            self.indices.start = round.end;
            let found = round.into_par_iter().find_map_first(|index| {
                let program = self.generator.program(index)?;
                self.shown_by(&program, fitting).map(|_| (index, program))
            });
            if let Some((index, program)) = found {
                self.indices.start = index + 1;
                let shown = |tree: &_| {
                    let listing = Listing::of_tree(tree)?;
                    Some((self.shown_by(&listing, fitting)?, listing))
                };
                return Ok(shown(&shrink(&program.tree, |it| shown(it).is_some())));
            }
        }
        Ok(None)
    }

    /// There is none if some setting has no answer for it, since the interpreter might then hang.
    fn shown_by(&self, program: &Listing, fitting: &[Choices]) -> Option<Choice> {
        let mut predictions = Predictions::of(program, self.rules.syntax)?;
        let mut answers: Vec<(Choices, ExpectedAnswer)> = Vec::new();
        for &choices in fitting {
            let (tried, _, prediction) = predictions.run_for(choices);
            if *tried == choices {
                let is_fair = self.rules.usable.covers(prediction.needs)
                    && prediction.portability.wrong_call.is_none()
                    && !prediction.portability.is_open_in_r7rs;
                answers.push((choices, prediction.telling().filter(|_| is_fair)?));
            }
        }
        let pairs = answers.iter().cartesian_product(&answers);
        let differences =
            pairs.filter(|(a, b)| !a.1.looks_like(&b.1)).map(|(a, b)| a.0.differences(b.0));
        let fewest = differences.min_by_key(|set| set.iter().count())?;
        // Only `set!` itself speaks for `mutation`.
        fewest.iter().find(|&choice| choice != Choice::Mutation)
    }
}
