//! Finding the deciding choices, by changing choices on the reference machine.

use std::cmp::Reverse;
use std::sync::OnceLock;

use evaldiff_models::{Limits, Outcome, Run};
use evaldiff_syntax::Program;

use crate::choices::{Choice, ChoiceSet, Choices};
use crate::{Model, reference};

/// Every way to pick some of `count` things, as bits: fewer first, and among equals, the earlier things.
fn picks(count: usize) -> &'static [u32] {
    static PICKS: [OnceLock<Vec<u32>>; Choice::ALL.len() + 1] = [const { OnceLock::new() }; _];
    PICKS[count].get_or_init(|| {
        let mut picks: Vec<u32> = (1..1 << count).collect();
        picks.sort_by_key(|bits| (bits.count_ones(), Reverse(bits.reverse_bits())));
        picks
    })
}

/// The reference machine's runs of one program. A run answers for every setting that agrees with
/// it on the choices that it consulted, so most experiments cost nothing.
pub(crate) struct Laboratory<'p> {
    program: &'p Program,
    limits: Limits,
    runs: Vec<(Choices, ChoiceSet, Run)>,
}

impl<'p> Laboratory<'p> {
    pub fn new(program: &'p Program, limits: Limits) -> Self {
        Laboratory { program, limits, runs: Vec::with_capacity(8) }
    }

    pub fn run(&mut self, choices: Choices) -> &Run {
        let known =
            self.runs.iter().position(|(tried, consulted, _)| tried.agrees_on(*consulted, choices));
        let position = known.unwrap_or_else(|| {
            let (run, consulted) =
                reference::run_and_tell_what_mattered(self.program, choices, self.limits);
            self.runs.push((choices, consulted, run));
            self.runs.len() - 1
        });
        &self.runs[position].2
    }

    /// Each by its real evaluator, if it has one.
    pub fn run_models(&mut self, models: &[Model]) -> Vec<Run> {
        let run = |model: &Model| match model.evaluator() {
            Some(evaluator) => evaluator(self.program, self.limits, None),
            None => self.run(model.choices()).clone(),
        };
        models.iter().map(run).collect()
    }

    /// The fewest choices that, changed from `from`'s settings to `to`'s, give `target`.
    ///
    /// `None` only if `to` itself does not: the reference machine ran out of memory where the
    /// real evaluator did not.
    pub fn deciding(&mut self, from: Choices, to: Choices, target: &Outcome) -> Option<ChoiceSet> {
        let differences = from.differences(to);
        let set_of = |bits: &u32| -> ChoiceSet {
            differences
                .iter()
                .enumerate()
                .filter(|(at, _)| bits >> at & 1 == 1)
                .map(|it| it.1)
                .collect()
        };
        let mut candidates = picks(differences.iter().count()).iter().map(set_of);
        candidates.find(|&set| self.run(from.taking(set, to)).outcome == *target)
    }
}
