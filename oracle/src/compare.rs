//! The two comparisons: each evaluator against its row, and model against model.

use evaldiff_prose::named_enum;
use evaldiff_runtime::{End, Limits, Run};
use evaldiff_syntax::Program;

use crate::choices::{Choice, ChoiceSet, Choices};
use crate::experiment::{CutShort, MinimumBudget};
use crate::{Cause, Experiments, Model, Severity};

named_enum! {
    pub enum Verdict {
        Agree = "agree",
        Diverge = "diverge",
        /// No pair diverges, and some model reached a limit, or something that evaldiff lacks.
        Inconclusive = "inconclusive",
    }
}

/// When to check the real evaluators against the reference machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenToVerify {
    Always,
    /// Only where a cause is about to rest on it, which halves the time of a long run.
    OnDivergence,
}

/// One program under several models. Models are named by their position in the list given.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub runs: Vec<Run>,
    pub splits: Vec<DivergingPair>,
    /// Bugs in evaldiff. If there are any, no cause is given.
    pub mismatches: Vec<Mismatch>,
}

/// A pair of models that diverge.
#[derive(Clone, Debug)]
pub struct DivergingPair {
    pub models: [usize; 2],
    pub severity: Severity,
    /// One for each deciding choice.
    pub reasons: Vec<ProvedCause>,
}

/// A cause, with the experiment that proves it.
#[derive(Clone, Copy, Debug)]
pub struct ProvedCause {
    pub cause: Cause,
    /// Two settings that differ only in the cause's choice. The second gives the second model's
    /// outcome, and the first does not.
    pub experiment: [Choices; 2],
    /// Enough for the second run, and for the first as far as it was followed.
    pub limits: Limits,
    /// If the budget stopped the first, so that it might yet have given that outcome.
    pub cut_short: Option<CutShort>,
    /// Likewise for a change of this choice and no other.
    pub may_decide_alone: bool,
}

/// A real evaluator that differs from its row.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub model: usize,
    pub expected: Run,
}

/// Only running out of the host's resources excuses a difference, even in the number of steps.
pub fn disagrees_with_row(actual: &Run, expected: &Run) -> bool {
    let excused = actual.exhausted_the_host() || expected.exhausted_the_host();
    !excused && (actual.outcome != expected.outcome || actual.steps != expected.steps)
}

/// Only holds each real evaluator to its row. It pairs no models, and so works out no cause.
pub fn verify(program: &Program, models: &[Model], limits: Limits) -> Comparison {
    let mut laboratory = Experiments::new(program, limits);
    let runs = laboratory.run_models(models);
    let mismatches = mismatches(&mut laboratory, models, &runs);
    Comparison { runs, splits: Vec::new(), mismatches }
}

fn mismatches(laboratory: &mut Experiments<'_>, models: &[Model], runs: &[Run]) -> Vec<Mismatch> {
    let mut mismatches = Vec::new();
    for (model, actual) in runs.iter().enumerate() {
        let expected = laboratory.run(models[model].choices());
        if disagrees_with_row(actual, expected) {
            mismatches.push(Mismatch { model, expected: expected.clone() });
        }
    }
    mismatches
}

/// Compares `models`, which must be in table order.
pub fn compare(
    program: &Program,
    models: &[Model],
    limits: Limits,
    verify: WhenToVerify,
) -> Comparison {
    let mut laboratory = Experiments::new(program, limits);
    let runs = laboratory.run_models(models);
    let splits = splits(models, &runs);
    explain(laboratory, models, runs, splits, verify)
}

/// Compares a program as a hunt does, but leaves out the pairs that diverge with another severity.
pub fn compare_at_severity(program: &Program, models: &[Model], severity: Severity) -> Comparison {
    let mut laboratory = Experiments::new(program, Limits::HUNT);
    let runs = laboratory.run_models(models);
    let mut splits = splits(models, &runs);
    splits.retain(|split| split.severity == severity);
    explain(laboratory, models, runs, splits, WhenToVerify::OnDivergence)
}

/// Compares the programs of a hunt. One evaluator runs them all before the next begins, since the
/// code of all the evaluators does not fit the processor's cache.
pub fn compare_each(programs: &[Program], models: &[Model]) -> Vec<Comparison> {
    let begin =
        |program| (Experiments::new(program, Limits::HUNT), Vec::with_capacity(models.len()));
    let mut begun: Vec<(Experiments<'_>, Vec<Run>)> = programs.iter().map(begin).collect();
    for &model in models {
        for (laboratory, runs) in &mut begun {
            runs.push(laboratory.run_model(model));
        }
    }
    let finish = |(laboratory, runs): (Experiments<'_>, Vec<Run>)| {
        let splits = splits(models, &runs);
        explain(laboratory, models, runs, splits, WhenToVerify::Always)
    };
    begun.into_iter().map(finish).collect()
}

/// The pairs that diverge, as yet without their reasons.
fn splits(models: &[Model], runs: &[Run]) -> Vec<DivergingPair> {
    // What parts a belief from any other model is that belief, beside what parts `scheme` from the other.
    let has_beliefs = models.last().is_some_and(|last| last.is_a_students_row());
    let hub = has_beliefs
        .then(Model::standard)
        .and_then(|standard| models.iter().position(|&it| it == standard))
        .filter(|&at| runs[at].outcome.end != End::Limit);
    let pairs = pairs(runs.len())
        .filter(|&[a, b]| hub.is_none_or(|hub| a == hub || !models[b].is_a_students_row()));
    let split = |[a, b]: [usize; 2]| {
        Some(DivergingPair {
            models: [a, b],
            severity: Severity::of(&runs[a].outcome, &runs[b].outcome)?,
            reasons: Vec::new(),
        })
    };
    pairs.filter_map(split).collect()
}

fn explain(
    mut laboratory: Experiments<'_>,
    models: &[Model],
    runs: Vec<Run>,
    mut splits: Vec<DivergingPair>,
    verify: WhenToVerify,
) -> Comparison {
    let mismatches = match verify {
        WhenToVerify::OnDivergence if splits.is_empty() => Vec::new(),
        _ => mismatches(&mut laboratory, models, &runs),
    };
    if mismatches.is_empty() {
        let mut explainer = CauseFinder { laboratory, reads: Vec::new() };
        for split in &mut splits {
            let [from, to] = split.models.map(|model| models[model].choices());
            split.reasons = explainer.reasons(from, to, &runs[split.models[1]]);
        }
    }
    Comparison { runs, splits, mismatches }
}

struct CauseFinder<'p> {
    laboratory: Experiments<'p>,
    reads: Vec<([Choices; 2], Option<Cause>)>,
}

impl CauseFinder<'_> {
    fn reasons(&mut self, from: Choices, to: Choices, target: &Run) -> Vec<ProvedCause> {
        let budget = self.laboratory.budget_for(&[from, to], MinimumBudget::OF_TRIALS);
        let deciding =
            self.laboratory.deciding([from, to], &target.outcome, budget).unwrap_or_default();
        let reason = |choice: Choice| {
            let experiment =
                [deciding.without(choice), deciding].map(|changed| from.taking(changed, to));
            let cause = match choice {
                Choice::TopDefine => self.top_level_cause(experiment),
                _ if ChoiceSet::OF_STUDENTS.contains(choice) => {
                    self.belief(choice, experiment, budget)
                }
                _ => None,
            };
            let alone = from.taking(ChoiceSet::of(choice), to);
            ProvedCause {
                cause: cause.unwrap_or(Cause::of(choice)),
                experiment,
                limits: self
                    .laboratory
                    .budget_for(&[from, to, experiment[1]], MinimumBudget::OF_LOGS),
                cut_short: self.laboratory.cut_short(experiment[0], &target.outcome, budget),
                may_decide_alone: self
                    .laboratory
                    .cut_short(alone, &target.outcome, budget)
                    .is_some(),
            }
        };
        deciding.iter().map(reason).collect()
    }

    /// Of two beliefs on one choice, the second is the cause unless its run is as it would be with neither.
    fn belief(
        &mut self,
        choice: Choice,
        [before, after]: [Choices; 2],
        budget: Limits,
    ) -> Option<Cause> {
        let own = self.laboratory.run(after).outcome.clone();
        let is_idle = self.laboratory.gives(after.with(choice, 0), &own, budget);
        Cause::of_belief(if is_idle { before } else { after }, choice)
    }

    fn top_level_cause(&mut self, experiment: [Choices; 2]) -> Option<Cause> {
        if let Some(&(_, known)) = self.reads.iter().find(|(tried, _)| *tried == experiment) {
            return known;
        }
        let read = self.laboratory.top_level_cause(experiment);
        self.reads.push((experiment, read));
        read
    }
}

/// Each two positions among this many, the earlier first.
pub fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| [a, b]))
}

impl Comparison {
    pub fn verdict(&self) -> Verdict {
        if !self.splits.is_empty() {
            Verdict::Diverge
        } else if self.runs.iter().any(|run| run.outcome.end == End::Limit || run.met_a_gap()) {
            Verdict::Inconclusive
        } else {
            Verdict::Agree
        }
    }

    /// Every reason, with its pair.
    pub fn reasons(&self) -> impl Iterator<Item = (&DivergingPair, &ProvedCause)> {
        self.splits.iter().flat_map(|split| split.reasons.iter().map(move |reason| (split, reason)))
    }

    /// Whether some pair of this severity parts for this cause and no other.
    pub fn is_decided_by(&self, cause: Cause, severity: Severity) -> bool {
        self.splits.iter().any(|split| {
            split.severity == severity && matches!(split.reasons[..], [only] if only.cause == cause)
        })
    }

    /// Of the pairs that this cause alone parts, the one that differs least, and then parts worst.
    /// A pair in which neither finishes comes last. Among equals, two environment models are better,
    /// as their diagrams can be compared.
    pub fn closest_pair(&self, cause: Cause, models: &[Model]) -> Option<&DivergingPair> {
        let is_alone =
            |split: &&DivergingPair| matches!(split.reasons[..], [only] if only.cause == cause);
        self.splits.iter().filter(is_alone).min_by_key(|split| {
            let [a, b] = split.models.map(|position| models[position]);
            (
                split.severity == Severity::ErrorKind,
                a.is_a_belief() && b.is_a_belief(),
                a.distance_from(b),
                split.severity,
                a.substitutes() || b.substitutes(),
            )
        })
    }

    /// Each cause with each severity that it has in some pair, without repeats.
    pub fn findings(&self) -> Vec<(Cause, Severity)> {
        let mut findings: Vec<_> =
            self.reasons().map(|(split, reason)| (reason.cause, split.severity)).collect();
        findings.sort_unstable();
        findings.dedup();
        findings
    }

    /// The union over all pairs, in alphabetical order.
    pub fn causes(&self) -> Vec<Cause> {
        let mut causes: Vec<Cause> = self.findings().into_iter().map(|(cause, _)| cause).collect();
        causes.dedup();
        causes.sort_by_key(|cause| cause.name());
        causes
    }
}

#[cfg(test)]
mod tests {
    use evaldiff_syntax::{Document, Notation};

    use super::*;

    fn compared(models: &str, source: &str) -> Comparison {
        let program = Document::parse("test", source, Notation::Scheme).unwrap().program;
        compare(&program, &Model::parse_list(models).unwrap(), Limits::HUNT, WhenToVerify::Always)
    }

    #[test]
    fn a_cause_decides_only_alone_and_at_its_own_severity() {
        let alone = compared("rec-env,box-env", "(define x 1) (set! x 2) x");
        assert!(alone.is_decided_by(Cause::Mutation, Severity::Error));
        assert!(!alone.is_decided_by(Cause::Mutation, Severity::Silent));
        assert!(!alone.is_decided_by(Cause::NonLambdaLetrec, Severity::Error));

        let together = compared("rec-env,box-env", "(letrec ((x 1)) (set! x 2) x)");
        assert_eq!(together.causes(), [Cause::Mutation, Cause::NonLambdaLetrec]);
        assert!(!together.is_decided_by(Cause::Mutation, Severity::Error));
    }
}
