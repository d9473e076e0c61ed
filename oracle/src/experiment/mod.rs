//! Finding the deciding choices, by changing choices on the reference machine.

mod budget;

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::sync::OnceLock;

pub use budget::{CutShort, MinimumBudget, budget};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{Limits, Outcome, Problem, Resource, Run, Value};
use evaldiff_syntax::{Program, Span};
use smallvec::SmallVec;

use crate::choices::{Choice, ChoiceSet, Choices, LetrecAssign};
use crate::top_level::TopLevelNames;
use crate::{Cause, Model, reference};

/// Every non-empty subset of `count` things, as bits: smaller first, and among equals, the earlier things.
fn subsets(count: usize) -> &'static [u32] {
    static SUBSETS: [OnceLock<Vec<u32>>; Choice::ALL.len() + 1] = [const { OnceLock::new() }; _];
    SUBSETS[count].get_or_init(|| {
        let mut subsets: Vec<u32> = (1..1 << count).collect();
        subsets.sort_by_key(|bits| (bits.count_ones(), Reverse(bits.reverse_bits())));
        subsets
    })
}

/// The reference machine's runs of one program. A run answers for every setting that agrees with
/// it on the choices that it consulted, so most experiments cost nothing.
pub struct Experiments<'p> {
    program: &'p Program,
    pub limits: Limits,
    top_level: OnceCell<TopLevelNames<'p>>,
    top_level_causes: Vec<([Choices; 2], Option<Cause>)>,
    runs: Vec<StoredRun>,
}

struct StoredRun {
    run: Run,
    choices: Choices,
    consulted: ChoiceSet,
    limits: Limits,
}

/// Notes whether a run reads any name before that is filled.
struct EarlyRead(bool);

impl Observer for EarlyRead {
    fn notice(&mut self, event: InternalEvent<'_>, _: &dyn MachineView) {
        self.0 |= matches!(event, InternalEvent::Fail(_, Problem::Uninitialized(_)));
    }

    fn observe(&mut self, _: Span, event: Event<'_>, _: &dyn MachineView) {
        self.0 |= matches!(
            event,
            Event::Read(_, Value::Undefined)
                | Event::Unroll(_)
                | Event::Stop(Problem::Uninitialized(_))
        );
    }

    fn needs_garbage(&self) -> bool {
        false
    }
}

impl<'p> Experiments<'p> {
    pub fn new(program: &'p Program, limits: Limits) -> Self {
        let (top_level, top_level_causes, runs) = Default::default();
        Experiments { program, limits, top_level, top_level_causes, runs }
    }

    pub fn run(&mut self, choices: Choices) -> &Run {
        self.run_within(choices, self.limits)
    }

    fn run_within(&mut self, choices: Choices, limits: Limits) -> &Run {
        let position = self.find_or_run(choices, limits);
        &self.runs[position].run
    }

    /// Limits that leave room for the runs under these settings, and for experiments between them.
    pub fn budget_for(&mut self, ends: &[Choices], minimum: MinimumBudget) -> Limits {
        if minimum.covers(self.limits) {
            return self.limits;
        }
        let positions: Vec<usize> =
            ends.iter().map(|&choices| self.find_or_run(choices, self.limits)).collect();
        budget(positions.iter().map(|&at| &self.runs[at].run), minimum, self.limits)
    }

    /// Whether a run within the budget gives `target`.
    pub fn gives(&mut self, choices: Choices, target: &Outcome, budget: Limits) -> bool {
        let limits = self.limits_of_trial(choices, target, budget);
        self.run_within(choices, limits).outcome == *target
    }

    /// Evaluating an expression at each use can multiply the steps beyond any margin. Such a run
    /// gets the full limits if it would give `target` with each expression evaluated once.
    fn limits_of_trial(&mut self, choices: Choices, target: &Outcome, budget: Limits) -> Limits {
        let may_be_slow = self.stop_within(choices, budget).is_some()
            && self.run_within(budget::without_repetition(choices), budget).outcome == *target;
        if may_be_slow { self.limits } else { budget }
    }

    /// `None` if the trial is known not to give `target` within the full limits either, or gives it.
    pub fn cut_short(
        &mut self,
        choices: Choices,
        target: &Outcome,
        budget: Limits,
    ) -> Option<CutShort> {
        let limits = self.limits_of_trial(choices, target, budget);
        self.stop_within(choices, limits)
    }

    /// Too much output does not count, since a run cannot take back what it has printed.
    fn stop_within(&mut self, choices: Choices, limits: Limits) -> Option<CutShort> {
        use Resource::{Depth, Memory, NumberSize, Steps, Work};
        let full = self.limits;
        if limits == full {
            return None;
        }
        let run = self.run_within(choices, limits);
        let resource = match run.failure.as_ref()?.problem {
            Problem::Limit(Steps, _) if limits.steps < full.steps => Steps,
            Problem::Limit(Work, _) if limits.work < full.work => Work,
            Problem::Limit(room @ (Memory | Depth | NumberSize), _) => room,
            _ => return None,
        };
        // The last step that it counted may not have been taken.
        Some(CutShort { steps: run.steps.saturating_sub(1), resource })
    }

    /// The cause that is named after the first mention which the second setting resolves otherwise.
    pub fn top_level_cause(&mut self, [from, to]: [Choices; 2]) -> Option<Cause> {
        if let Some(&(_, known)) = self.top_level_causes.iter().find(|it| it.0 == [from, to]) {
            return known;
        }
        // Until that mention the two are one run, so the second's own needs are enough.
        let limits = self.budget_for(&[to], MinimumBudget::OF_LOGS);
        let top_level = self.top_level.get_or_init(|| TopLevelNames::new(self.program));
        let cause = top_level.first_difference(from, to.top_define(), limits);
        self.top_level_causes.push(([from, to], cause));
        cause
    }

    /// Whether two settings of `letrec-assign` differ only through a continuation that comes back into a right-hand side.
    /// The only other way is for some name to be read or assigned while it waits to be filled with the others.
    pub fn turns_on_reentry(&mut self, experiment: [Choices; 2]) -> bool {
        let together = experiment[0].set(LetrecAssign::Together);
        let limits = self.budget_for(&experiment, MinimumBudget::OF_LOGS);
        let run = self.find_or_run(together, limits);
        let consulted = self.runs[run].consulted;
        if !consulted.contains(Choice::Reentry) || consulted.contains(Choice::EarlyAssignment) {
            return false;
        }
        let mut early_read = EarlyRead(false);
        reference::observe(self.program, together, limits, &mut early_read);
        !early_read.0
    }

    /// The position of a run that answers for these settings. It makes one if there is none yet.
    fn find_or_run(&mut self, choices: Choices, limits: Limits) -> usize {
        let known = self.runs.iter().position(|stored| {
            stored.choices.agrees_on(stored.consulted, choices)
                && (stored.limits == limits || stored.run.ended_within(limits))
        });
        known.unwrap_or_else(|| {
            let (run, consulted) =
                reference::run_with_consulted_choices(self.program, choices, limits);
            self.runs.push(StoredRun { run, choices, consulted, limits });
            self.runs.len() - 1
        })
    }

    /// By its real evaluator, if it has one.
    pub fn run_model(&mut self, model: Model) -> Run {
        match model.evaluator() {
            Some(evaluator) => evaluator(self.program, self.limits, None),
            None => self.run(model.choices()).clone(),
        }
    }

    /// The fewest choices that, changed from `from`'s settings to `to`'s, give `target`.
    ///
    /// `None` only if `to` itself does not: the reference machine ran out of memory where the
    /// real evaluator did not.
    pub fn deciding(
        &mut self,
        [from, to]: [Choices; 2],
        target: &Outcome,
        budget: Limits,
    ) -> Option<ChoiceSet> {
        let differences: SmallVec<[Choice; 16]> = from.differences(to).iter().collect();
        let set_of = |&bits: &u32| {
            let (mut set, mut rest) = (ChoiceSet::default(), bits);
            while rest != 0 {
                set = set.with(differences[rest.trailing_zeros() as usize]);
                rest &= rest - 1;
            }
            set
        };
        let mut candidates = subsets(differences.len()).iter().map(set_of);
        candidates.find(|&set| self.gives(from.taking(set, to), target, budget))
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn subsets_go_from_few_to_all_of_the_choices() {
        assert_eq!(subsets(3), [0b001, 0b010, 0b100, 0b011, 0b101, 0b110, 0b111]);
        assert_eq!(subsets(Choice::TAUGHT.len()).last(), Some(&((1 << Choice::TAUGHT.len()) - 1)));
    }
}
