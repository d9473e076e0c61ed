//! The claim that some models reach a limit where others do not, and of what would let them end.

use evaldiff_oracle::choices::{Arguments, Choice, Choices};
use evaldiff_oracle::experiment::{MinimumBudget, budget};
use evaldiff_oracle::{Cause, Experiments, Model};
use evaldiff_runtime::{End, Failure, Outcome, Problem, Resource, Run};
use evaldiff_syntax::Span;
use itertools::Itertools;

use super::contrast::{Significance, candidates};
use super::proof::stop_elsewhere;
use super::{CheckResult, Checker, Claim, DifferenceAtSite, RuleChangeExperiment, ensure};
use crate::Analysis;

/// A trial of changed rules gets this much, and more if the model that ends needs more.
const TRIAL: MinimumBudget =
    MinimumBudget { steps: 100_000, work: 100_000_000, output: usize::MAX };

/// Models that are still running, and to which the same change would give an end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnfinishedRuns {
    /// The compared models that have the outcome which the change gives. There may be none.
    pub finishers: Vec<Model>,
    pub outcome: Outcome,
    pub running: Vec<RunAtLimit>,
    /// One for each running model, or none if their rules are not what stops them.
    pub proofs: Vec<RuleChangeExperiment>,
    /// Where the first running model goes astray.
    pub contrast: Option<DifferenceAtSite>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunAtLimit {
    pub model: Model,
    /// The steps that it had taken when it was stopped.
    pub steps: u64,
    pub resource: Resource,
    pub span: Span,
}

impl RunAtLimit {
    fn of(model: Model, run: &Run) -> Option<RunAtLimit> {
        let &Failure { problem: Problem::Limit(resource, allowed), span } = run.failure.as_ref()?
        else {
            return None;
        };
        let steps = if resource == Resource::Steps { allowed } else { run.steps };
        Some(RunAtLimit { model, steps, resource, span })
    }
}

impl Analysis<'_> {
    pub(super) fn unfinished(&self) -> Vec<UnfinishedRuns> {
        let (models, runs) = (&self.models, &self.comparison.runs);
        let ended = || (0..runs.len()).filter(|&at| runs[at].outcome.end != End::Limit);
        let limits = budget(ended().map(|at| &runs[at]), TRIAL, self.limits);
        let mut experiments = Experiments::new(self.outline.program, limits);
        let mut notes: Vec<UnfinishedRuns> = Vec::new();
        for (position, &model) in models.iter().enumerate() {
            let Some(running) = RunAtLimit::of(model, &runs[position]) else { continue };
            // Comparing all with the same model lets them share a note.
            let first_like = notes.first().and_then(|note| note.proofs.first()?.like);
            let nearest = ended().min_by_key(|&other| {
                let differences = model.choices().differences(models[other].choices());
                (
                    runs[other].outcome.end != End::Ok,
                    Some(models[other]) != first_like,
                    // Passing by reference ends a run only as passing by value does, which is plainer.
                    models[other].choices().arguments() == Arguments::Reference,
                    differences.iter().count(),
                )
            });
            let proof = self.fix(&mut experiments, model, nearest);
            let outcome = match (nearest, &proof) {
                (Some(other), _) => runs[other].outcome.clone(),
                (None, Some(proof)) => proof.outcome.clone(),
                (None, None) => continue,
            };
            let is_alike = |note: &&mut UnfinishedRuns| {
                note.outcome == outcome
                    && note.proofs.first().map(rules) == proof.as_ref().map(rules)
            };
            if let Some(note) = notes.iter_mut().find(is_alike) {
                note.running.push(running);
                note.proofs.extend(proof);
                continue;
            }
            let finishers = ended().filter(|&at| runs[at].outcome == outcome).map(|at| models[at]);
            notes.push(UnfinishedRuns {
                finishers: finishers.collect(),
                contrast: proof.as_ref().and_then(|it| self.contrast_for(position, nearest?, it)),
                outcome,
                running: vec![running],
                proofs: Vec::from_iter(proof),
            });
        }
        notes
    }

    /// The fewest of `like`'s rules that give its outcome. Without such a model, any one rule
    /// that lets the program finish.
    fn fix(
        &self,
        experiments: &mut Experiments<'_>,
        model: Model,
        like: Option<usize>,
    ) -> Option<RuleChangeExperiment> {
        let from = model.choices();
        if experiments.run(from).outcome.end != End::Limit {
            return None;
        }
        let target = like.map(|other| &self.comparison.runs[other]);
        let like = like.map(|other| self.models[other]);
        let changed = match like.map(Model::choices).zip(target) {
            Some((to, target)) => {
                let deciding =
                    experiments.deciding([from, to], &target.outcome, experiments.limits)?;
                from.taking(deciding, to)
            }
            None => neighbours(from).find(|&near| experiments.run(near).outcome.end == End::Ok)?,
        };
        let run = experiments.run(changed);
        let stops_elsewhere = target.and_then(|target| stop_elsewhere(run, target));
        let (changed, outcome) = (model.with_choices(changed), run.outcome.clone());
        Some(RuleChangeExperiment { model, changed, like, outcome, stops_elsewhere, needs: None })
    }

    fn contrast_for(
        &self,
        position: usize,
        other: usize,
        proof: &RuleChangeExperiment,
    ) -> Option<DifferenceAtSite> {
        let choice = proof.changes().iter().exactly_one().ok()?;
        let believed =
            [proof.model, proof.changed].map(|it| Cause::of_belief(it.choices(), choice));
        let cause = believed[0].or(believed[1]).unwrap_or(Cause::of(choice));
        let (stuck, finisher) = (self.log_of(position)?, self.log_of(other)?);
        let changed = self.log(proof.changed.choices());
        let pair = [(proof.model, &*stuck), (self.models[other], &*finisher)];
        candidates(&self.outline, choice, [&stuck, &changed])
            .iter()
            .take_while(|candidate| candidate.weight <= Significance::Matters)
            .find_map(|candidate| candidate.contrast(&self.outline, cause, pair))
    }
}

/// The settings that a proof changes to.
fn rules(proof: &RuleChangeExperiment) -> Vec<(Choice, usize)> {
    proof.changes().iter().map(|choice| (choice, proof.changed.choices().get(choice))).collect()
}

/// All that differ in one choice. Passing comes first, since it is the choice that is about ending.
fn neighbours(from: Choices) -> impl Iterator<Item = Choices> {
    let choices = std::iter::once(&Choice::Arguments)
        .chain(Choice::TAUGHT)
        .filter(|it| !Choice::OF_LANGUAGES.contains(it));
    let taught = choices
        .flat_map(move |&choice| (0..choice.settings().len()).map(move |to| from.with(choice, to)));
    // To give up a belief, or a rule of another language, may be a fix, but to take one up is not.
    Choice::OF_STUDENTS
        .iter()
        .chain(Choice::OF_LANGUAGES)
        .map(move |&choice| from.with(choice, 0))
        .chain(taught)
}

impl Claim for UnfinishedRuns {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let ends_so = |&model: &Model| checker.run(model).outcome == self.outcome;
        let do_end = self.outcome.end != End::Limit && self.finishers.iter().all(ends_so);
        ensure(self, do_end, "these models end so")?;
        let runs_on = |&claimed: &RunAtLimit| {
            RunAtLimit::of(claimed.model, &checker.run(claimed.model)) == Some(claimed)
        };
        ensure(self, self.running.iter().all(runs_on), "these reach that limit then")?;
        let cures = |(proof, running): (&RuleChangeExperiment, &RunAtLimit)| {
            proof.model == running.model
                && proof.outcome == self.outcome
                && rules(proof) == rules(&self.proofs[0])
        };
        let is_whole = self.proofs.is_empty() || self.proofs.len() == self.running.len();
        let are_cures = is_whole && self.proofs.iter().zip(&self.running).all(cures);
        ensure(self, are_cures, "one change gives each of them that outcome")?;
        checker.all(&self.proofs)?;
        checker.all(&self.contrast)
    }
}
