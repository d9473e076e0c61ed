//! The two comparisons: each evaluator against its rules, and model against model.

use evaldiff_prose::named_enum;
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::Program;
use itertools::Itertools;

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
pub struct ModelComparison {
    pub runs: Vec<Run>,
    pub diverging_pairs: Vec<DivergingPair>,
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

/// A real evaluator that differs from the reference machine's run under its rules.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub model: usize,
    pub expected: Run,
}

/// Only running out of the host's resources excuses a difference, even in the number of steps.
pub fn disagrees_with_its_rules(actual: &Run, expected: &Run) -> bool {
    let excused = actual.exhausted_the_host() || expected.exhausted_the_host();
    !excused && (actual.outcome != expected.outcome || actual.steps != expected.steps)
}

/// Only checks each real evaluator against its rules. It pairs no models, and so works out no cause.
pub fn verify(program: &Program, models: &[Model], limits: Limits) -> ModelComparison {
    let mut runs = ModelRuns::of(program, models, limits);
    ModelComparison { mismatches: runs.mismatches(), runs: runs.runs, diverging_pairs: Vec::new() }
}

/// Compares `models`, which must be in table order.
pub fn compare(
    program: &Program,
    models: &[Model],
    limits: Limits,
    verify: WhenToVerify,
) -> ModelComparison {
    ModelRuns::of(program, models, limits).compare(verify, |_| true)
}

/// Compares a program as a hunt does, but leaves out the pairs that diverge with another severity.
pub fn compare_at_severity(
    program: &Program,
    models: &[Model],
    severity: Severity,
) -> ModelComparison {
    let runs = ModelRuns::of(program, models, Limits::HUNT);
    runs.compare(WhenToVerify::OnDivergence, |other| other == severity)
}

/// Compares the programs of a hunt. One evaluator runs them all before the next begins, since the
/// code of all the evaluators does not fit the processor's cache.
pub fn compare_each(programs: &[Program], models: &[Model]) -> Vec<ModelComparison> {
    let begin = |program| ModelRuns {
        experiments: Experiments::new(program, Limits::HUNT),
        models,
        runs: Vec::with_capacity(models.len()),
    };
    let mut batch: Vec<ModelRuns<'_>> = programs.iter().map(begin).collect();
    for &model in models {
        for ModelRuns { experiments, runs, .. } in &mut batch {
            runs.push(experiments.run_model(model));
        }
    }
    batch.into_iter().map(|runs| runs.compare(WhenToVerify::Always, |_| true)).collect()
}

/// One program's run under each model, not yet compared.
struct ModelRuns<'a> {
    experiments: Experiments<'a>,
    models: &'a [Model],
    runs: Vec<Run>,
}

impl<'a> ModelRuns<'a> {
    fn of(program: &'a Program, models: &'a [Model], limits: Limits) -> Self {
        let mut experiments = Experiments::new(program, limits);
        let runs = models.iter().map(|&model| experiments.run_model(model)).collect();
        ModelRuns { experiments, models, runs }
    }

    fn mismatches(&mut self) -> Vec<Mismatch> {
        let check = |(model, actual): (usize, &Run)| {
            let expected = self.experiments.run(self.models[model].choices());
            disagrees_with_its_rules(actual, expected)
                .then(|| Mismatch { model, expected: expected.clone() })
        };
        self.runs.iter().enumerate().filter_map(check).collect()
    }

    /// Finds the diverging pairs whose severity `keep` accepts, and their causes.
    fn compare(mut self, verify: WhenToVerify, keep: impl Fn(Severity) -> bool) -> ModelComparison {
        let pairs = diverging_pairs(self.models, &self.runs);
        let mut diverging_pairs = pairs.filter(|pair| keep(pair.severity)).collect_vec();
        let must_verify = verify == WhenToVerify::Always || !diverging_pairs.is_empty();
        let mismatches = if must_verify { self.mismatches() } else { Vec::new() };
        if mismatches.is_empty() {
            for pair in &mut diverging_pairs {
                let ends = pair.models.map(|model| self.models[model].choices());
                let target = &self.runs[pair.models[1]].outcome;
                pair.reasons = prove_causes(&mut self.experiments, ends, target);
            }
        }
        ModelComparison { runs: self.runs, diverging_pairs, mismatches }
    }
}

/// As yet without their causes.
fn diverging_pairs(models: &[Model], runs: &[Run]) -> impl Iterator<Item = DivergingPair> {
    // A belief differs from any other model by that belief and by what `scheme` differs by. So it
    // is paired only with `scheme`, if that has an answer.
    let has_beliefs = models.last().is_some_and(|last| last.is_a_named_belief());
    let hub = has_beliefs
        .then(Model::standard)
        .and_then(|standard| models.iter().position(|&it| it == standard))
        .filter(|&at| runs[at].outcome.end != End::Limit);
    pairs(runs.len())
        .filter(move |&[a, b]| hub.is_none_or(|hub| a == hub || !models[b].is_a_named_belief()))
        .filter_map(|[a, b]| {
            let severity = Severity::of(&runs[a].outcome, &runs[b].outcome)?;
            Some(DivergingPair { models: [a, b], severity, reasons: Vec::new() })
        })
}

/// One cause for each choice that must change from `from`'s setting to `to`'s, to give `target`.
fn prove_causes(
    experiments: &mut Experiments<'_>,
    [from, to]: [Choices; 2],
    target: &Outcome,
) -> Vec<ProvedCause> {
    let budget = experiments.budget_for(&[from, to], MinimumBudget::OF_TRIALS);
    let deciding = experiments.deciding([from, to], target, budget).unwrap_or_default();
    let prove = |choice: Choice| {
        let experiment = [deciding.without(choice), deciding].map(|set| from.taking(set, to));
        let [before, after] = experiment;
        let cause = match choice {
            Choice::TopDefine => experiments.top_level_cause(experiment),
            Choice::LetrecAssign => {
                experiments.turns_on_reentry(experiment).then_some(Cause::LetrecReentry)
            }
            // Of two beliefs, the second is the cause unless its run is as it would be with neither.
            _ if ChoiceSet::OF_STUDENTS.contains(choice) => {
                let own = experiments.run(after).outcome.clone();
                let is_idle = experiments.gives(after.with(choice, 0), &own, budget);
                Cause::of_belief(if is_idle { before } else { after }, choice)
            }
            _ => None,
        };
        let alone = from.taking(ChoiceSet::of(choice), to);
        ProvedCause {
            cause: cause.unwrap_or(Cause::of(choice)),
            experiment,
            limits: experiments.budget_for(&[from, to, after], MinimumBudget::OF_LOGS),
            cut_short: experiments.cut_short(before, target, budget),
            may_decide_alone: experiments.cut_short(alone, target, budget).is_some(),
        }
    };
    deciding.iter().map(prove).collect()
}

/// Each two positions among this many, the earlier first.
pub fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| [a, b]))
}

impl ModelComparison {
    pub fn verdict(&self) -> Verdict {
        if !self.diverging_pairs.is_empty() {
            Verdict::Diverge
        } else if self
            .runs
            .iter()
            .any(|run| run.outcome.end == End::Limit || run.hit_missing_feature())
        {
            Verdict::Inconclusive
        } else {
            Verdict::Agree
        }
    }

    /// Every reason, with its pair.
    pub fn reasons(&self) -> impl Iterator<Item = (&DivergingPair, &ProvedCause)> {
        self.diverging_pairs
            .iter()
            .flat_map(|pair| pair.reasons.iter().map(move |reason| (pair, reason)))
    }

    /// The pairs that diverge for this cause and no other.
    fn decided_by(&self, cause: Cause) -> impl Iterator<Item = &DivergingPair> {
        self.diverging_pairs
            .iter()
            .filter(move |it| matches!(it.reasons[..], [only] if only.cause == cause))
    }

    /// Whether some pair of this severity diverges for this cause and no other.
    pub fn is_decided_by(&self, cause: Cause, severity: Severity) -> bool {
        self.decided_by(cause).any(|pair| pair.severity == severity)
    }

    /// Of the pairs that this cause alone decides, the closest for teaching, and then the one that diverges worst.
    /// A pair in which neither finishes comes last. Among equals, two environment models are better,
    /// as their diagrams can be compared.
    pub fn closest_pair(&self, cause: Cause, models: &[Model]) -> Option<&DivergingPair> {
        self.decided_by(cause).min_by_key(|pair| {
            let [a, b] = pair.models.map(|position| models[position]);
            (
                pair.severity == Severity::ErrorKind,
                a.is_a_belief() && b.is_a_belief(),
                a.teaching_distance(b),
                pair.severity,
                a.substitutes() || b.substitutes(),
            )
        })
    }

    /// Each cause with each severity that it has in some pair, without repeats.
    pub fn findings(&self) -> Vec<(Cause, Severity)> {
        let findings = self.reasons().map(|(pair, reason)| (reason.cause, pair.severity));
        findings.sorted_unstable().dedup().collect()
    }

    /// The union over all pairs, in alphabetical order.
    pub fn causes(&self) -> Vec<Cause> {
        self.reasons().map(|(_, it)| it.cause).sorted_by_key(|it| it.name()).dedup().collect()
    }
}

#[cfg(test)]
mod tests {
    use evaldiff_syntax::{Document, Notation};

    use super::*;

    fn compared(models: &str, source: &str) -> ModelComparison {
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
