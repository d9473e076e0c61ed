//! Finding the deciding choices, by changing choices on the reference machine.

use std::sync::LazyLock;

use evaldiff_models::{Limits, Outcome, Run};
use evaldiff_syntax::Program;

use crate::choices::{Choice, ChoiceSet, Choices};
use crate::reference;

/// Every set of choices: smaller ones first, and among equals, those with the earlier choices.
static CANDIDATES: LazyLock<Vec<ChoiceSet>> = LazyLock::new(|| {
    let members = |bits: u32| {
        Choice::ALL.into_iter().filter(|&choice| bits >> choice as u32 & 1 == 1).collect::<Vec<_>>()
    };
    let mut sets: Vec<Vec<Choice>> = (1..1 << Choice::ALL.len()).map(members).collect();
    sets.sort_by_key(|set| (set.len(), set.clone()));
    sets.into_iter().map(ChoiceSet::from_iter).collect()
});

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

    /// The fewest choices that, changed from `from`'s settings to `to`'s, give `target`.
    ///
    /// `None` only if `to` itself does not: the reference machine ran out of memory where the
    /// real evaluator did not.
    pub fn deciding(&mut self, from: Choices, to: Choices, target: &Outcome) -> Option<ChoiceSet> {
        let differences = from.differences(to);
        CANDIDATES.iter().copied().find(|&set| {
            set.is_within(differences) && self.run(from.taking(set, to)).outcome == *target
        })
    }
}
