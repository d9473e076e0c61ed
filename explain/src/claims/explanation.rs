//! Why two models differ on a program: the claims that make up the explanation of one cause.

use std::slice;

use evaldiff_oracle::choices::{Choice, ChoiceSet};
use evaldiff_oracle::{Cause, DivergingPair, Model, ProvedCause, Severity, WhenToVerify, compare};
use evaldiff_syntax::Span;
use itertools::Itertools;

use super::contrast::{CandidateSite, Significance, candidates, counterpart};
use super::proof::stop_elsewhere;
use super::{
    Action, Behaviour, BehaviourKind, BeliefEffect, CheckResult, Checker, Claim, ClosureRebuilding,
    DifferenceAtSite, FirstDifference, NeededChange, RuleChangeExperiment, RuleEffect, RunLog,
    SiteKind, ValueSummary, ensure,
};
use crate::Analysis;

/// Only this many of the best places are tried on the real models.
const MAX_CANDIDATES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub cause: Cause,
    pub severity: Severity,
    /// The pair that shows the cause best.
    pub models: [Model; 2],
    /// The other causes that this pair needs in order to diverge as it does.
    pub other_causes: Vec<Cause>,
    /// Whether the experiment without them was cut short, so that they are not known to be needed.
    pub may_decide_alone: bool,
    pub evidence: Evidence,
    /// The models that rebuild a closure which this choice bears on.
    pub rebuildings: Vec<ClosureRebuilding>,
    pub proof: RuleChangeExperiment,
    /// Another pair that diverges for this cause alone, at another place.
    pub other_pair: Option<DifferenceAtSite>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// The place that the cause is named for, and then any weightier one where its choice acts.
    Places(Vec<DifferenceAtSite>),
    /// For a choice that acts at no read of a name.
    Rule(Box<RuleEffect>),
    /// For a belief that copies, aliases, delays or refuses something.
    Belief(Box<BeliefEffect>),
    /// The choice acts at no place where the two runs can be seen to differ.
    Results(Box<FirstDifference>),
    /// The runs are too large to follow.
    Unseen,
}

/// Evidence, with the models that rebuild a closure which it bears on.
type FullEvidence = (Evidence, Vec<ClosureRebuilding>);

/// Models that have one side's rule for the cause, and still diverge from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OtherDifference {
    pub choice: Choice,
    pub like: Model,
    /// What makes each of them diverge from `like`.
    pub causes: Vec<Cause>,
    pub model: Model,
    /// What it does at the explanation's place, if that is something else than `like` does.
    pub behaviour: Option<Behaviour>,
}

impl Explanation {
    pub fn contrast(&self) -> Option<&DifferenceAtSite> {
        if let Evidence::Places(contrasts) = &self.evidence { contrasts.first() } else { None }
    }
}

impl Analysis<'_> {
    /// One for each cause, from the pair in which it acts most nearly alone, and worst. A mere lack comes last.
    pub(super) fn explain_each_cause(&self) -> Vec<Explanation> {
        let mut reasons: Vec<(&DivergingPair, &ProvedCause)> = self.comparison.reasons().collect();
        // Among equals, the reader's own language should be one of the two. Then two environment models make the
        // better pair, as their diagrams can be compared. Next come the default models, led by the pair of the lecture, and then those that differ least.
        let (defaults, own) = (Model::defaults(), Model::taught_for(self.outline.program));
        reasons.sort_by_key(|(split, reason)| {
            let [a, b] = split.models.map(|position| self.models[position]);
            let are_default = defaults.contains(&a) && defaults.contains(&b);
            let distance =
                if are_default { a.teaching_distance(b).min(1) } else { 1 + a.distance_from(b) };
            let (are_beliefs, substitutes) =
                (a.is_a_belief() && b.is_a_belief(), a.substitutes() || b.substitutes());
            let weight =
                (reason.cause.is_a_lack(), split.reasons.len(), are_beliefs, split.severity);
            (weight, a != own && b != own, substitutes, distance)
        });
        let best = reasons.into_iter().unique_by(|(_, reason)| reason.cause);
        best.map(|(split, reason)| self.explain(split, reason)).collect()
    }

    /// The explanation that course notes give: from the closest pair that diverges for this
    /// cause alone.
    pub fn lesson(&self, cause: Cause) -> Option<Explanation> {
        let split = self.comparison.closest_pair(cause, self.models)?;
        Some(self.explain(split, &split.reasons[0]))
    }

    /// One explanation for each cause that these two models diverge for.
    pub fn explanations_of(&self, pair: [Model; 2]) -> Vec<Explanation> {
        let is_of_pair = |(split, _): &(&DivergingPair, _)| {
            split.models.iter().all(|&position| pair.contains(&self.models[position]))
        };
        let reasons = self.comparison.reasons().filter(is_of_pair);
        reasons.map(|(split, reason)| self.explain(split, reason)).collect()
    }

    fn explain(&self, split: &DivergingPair, reason: &ProvedCause) -> Explanation {
        let (cause, models) = (reason.cause, split.models.map(|position| self.models[position]));
        let other_causes: Vec<Cause> =
            split.reasons.iter().map(|any| any.cause).filter(|&any| any != cause).collect();
        let target = &self.comparison.runs[split.models[1]];
        let changed_log = target.failure.as_ref().map(|_| self.log(reason.experiment[1]));
        let proof = RuleChangeExperiment {
            model: models[0],
            changed: models[0].with_choices(reason.experiment[1]),
            like: Some(models[1]),
            outcome: target.outcome.clone(),
            stops_elsewhere: changed_log.and_then(|log| stop_elsewhere(&log.run, target)),
            needs: (!other_causes.is_empty())
                .then_some(NeededChange { choice: cause.choice(), cut_short: reason.cut_short }),
        };
        let (mut evidence, rebuildings) = self.evidence_for(split, reason);
        let mut other_pair = None;
        // The other settings of a belief's choice have causes of their own.
        if let Evidence::Places(contrasts) = &mut evidence
            && !cause.is_a_belief()
        {
            self.add_other_settings(cause, &mut contrasts[0]);
            other_pair = self.other_pair(cause, &contrasts[0]);
        }
        Explanation {
            cause,
            severity: split.severity,
            models,
            other_causes,
            may_decide_alone: reason.may_decide_alone,
            evidence,
            rebuildings,
            proof,
            other_pair,
        }
    }

    fn evidence_for(&self, split: &DivergingPair, reason: &ProvedCause) -> FullEvidence {
        if let Some(effect) = RuleEffect::of(self, reason, split.models) {
            return (Evidence::Rule(Box::new(effect)), Vec::new());
        }
        let [Some(a), Some(b)] = split.models.map(|position| self.log_of(position)) else {
            return (Evidence::Unseen, Vec::new());
        };
        let models = split.models.map(|position| self.models[position]);
        let (evidence, rebuildings) =
            self.evidence_in_logs(reason, [(models[0], &a), (models[1], &b)]);
        let effect = self.belief_effect(split.models, reason, &evidence);
        (effect.map(Box::new).map_or(evidence, Evidence::Belief), rebuildings)
    }

    /// Where a belief acts, if that says more than the place where a name is read.
    fn belief_effect(
        &self,
        pair: [usize; 2],
        reason: &ProvedCause,
        otherwise: &Evidence,
    ) -> Option<BeliefEffect> {
        let about = match (reason.cause, otherwise) {
            (cause, _) if !cause.is_a_belief() => return None,
            (Cause::NestedDefinitions | Cause::DefiningAssignment, _) => return None,
            (Cause::OneEnvironment | Cause::IsolatedProcedures, _) => return None,
            // A read outside the procedure only shows that a `set!` inside it went astray.
            (Cause::ClosureCopying, Evidence::Places(contrasts)) => {
                let DifferenceAtSite { site, sides, .. } = &contrasts[0];
                let names_the_belief = |side: &Behaviour| match side.kind {
                    BehaviourKind::Does { rule, .. } => rule.is_believed(),
                    _ => false,
                };
                match site.kind {
                    SiteKind::Read(name) if !sides.iter().any(names_the_belief) => Some(name),
                    _ => return None,
                }
            }
            _ => None,
        };
        BeliefEffect::of(self, reason, pair, about)
    }

    /// Where a model with a further setting, and an outcome of its own, diverges for this cause alone.
    fn other_pair(&self, cause: Cause, contrast: &DifferenceAtSite) -> Option<DifferenceAtSite> {
        let is_side = |at: usize| contrast.has(self.models[at]);
        let is_new = |at: usize| {
            let setting = |at: usize| self.models[at].choices().get(cause.choice());
            let outcome = |at: usize| &self.comparison.runs[at].outcome;
            let mut sides = (0..self.models.len()).filter(|&side| is_side(side));
            sides.all(|side| setting(side) != setting(at) && outcome(side) != outcome(at))
        };
        let (split, reason) = self.comparison.reasons().find(|(split, reason)| {
            (split.reasons.len(), reason.cause) == (1, cause)
                && split.models.into_iter().any(is_side)
                && split.models.into_iter().any(is_new)
        })?;
        let Evidence::Places(contrasts) = self.evidence_for(split, reason).0 else { return None };
        contrasts.into_iter().next().filter(|other_pair| other_pair.site != contrast.site)
    }

    fn evidence_in_logs(&self, reason: &ProvedCause, pair: [(Model, &RunLog); 2]) -> FullEvidence {
        let (cause, outline) = (reason.cause, &self.outline);
        let [before, after] = self.logs_of_experiment(reason);
        let candidates = candidates(outline, cause.choice(), [&before, &after]);
        let mut confirmed = candidates
            .iter()
            .take(MAX_CANDIDATES)
            .filter_map(|candidate| Some((candidate, candidate.contrast(outline, cause, pair)?)));
        let rebuildings = |candidate: Option<&CandidateSite<'_>>| {
            let mut visits = candidate.into_iter().flat_map(|it| it.visits).flatten();
            let Some(lambda) = visits.next().and_then(|visit| visit.action.compared()) else {
                return Vec::new();
            };
            pair.iter().filter_map(|&side| ClosureRebuilding::of(outline, side, lambda)).collect()
        };
        let Some((best, contrast)) = confirmed.next() else {
            let (models, logs) = (pair.map(|side| side.0), pair.map(|side| side.1));
            let results = FirstDifference::of(outline, models, logs).map(Box::new);
            let evidence = results.map_or(Evidence::Unseen, Evidence::Results);
            return (evidence, rebuildings(candidates.first()));
        };
        let mut contrasts = vec![contrast];
        // One choice has several causes, named after the first mention that it bears on.
        let is_named_for =
            |contrast: &DifferenceAtSite| contrast.context.top_level_cause() == cause;
        if cause.choice() == Choice::TopDefine
            && !is_named_for(&contrasts[0])
            && let Some((_, named)) = confirmed.find(|(_, contrast)| is_named_for(contrast))
        {
            contrasts.insert(0, named);
            contrasts.truncate(if best.weight <= Significance::Matters { 2 } else { 1 });
        }
        // A comparison only shows that a lambda was evaluated again. A read is where that happens.
        if let Some(lambda) = contrasts[0].sides[0].action().and_then(Action::compared)
            && matches!(cause.choice(), Choice::EarlyUse | Choice::Arguments)
            && let Some((_, read)) = confirmed.find(|(_, contrast)| remakes(contrast, lambda))
        {
            contrasts.insert(0, read);
        }
        (Evidence::Places(contrasts), rebuildings(Some(best)))
    }

    /// Adds a side for each further setting of the cause's choice that acts otherwise there.
    fn add_other_settings(&self, cause: Cause, contrast: &mut DifferenceAtSite) {
        let setting = |model: Model| model.choices().get(cause.choice());
        let is_news = |sides: &[Behaviour], behaviour: &Behaviour| match cause.choice() {
            // Two settings of these that come to the same thing get there for different reasons.
            Choice::EarlyUse | Choice::ClosureIdentity => {
                matches!(behaviour.kind, BehaviourKind::Does { .. })
            }
            Choice::Arguments => {
                matches!(behaviour.kind, BehaviourKind::Evaluates(..))
                    && sides.iter().all(|side| side.differs_from(behaviour))
            }
            _ => behaviour
                .found()
                .is_some_and(|it| sides.iter().all(|side| side.found() != Some(it))),
        };
        for (position, &model) in self.models.iter().enumerate() {
            let diverges_from_a_side = |split: &DivergingPair| {
                matches!(split.reasons[..], [only] if only.cause == cause)
                    && split.models.contains(&position)
                    && split.models.iter().any(|&at| contrast.has(self.models[at]))
            };
            if contrast.sides.iter().all(|side| setting(side.model) != setting(model))
                && self.comparison.diverging_pairs.iter().any(diverges_from_a_side)
                && let Some(behaviour) = self.behaviour_beside(position, cause, &contrast.sides)
                && is_news(&contrast.sides, &behaviour)
            {
                contrast.sides.push(behaviour);
            }
        }
    }

    /// What a model does where, and as nearly as can be when, the `others` do what they do.
    fn behaviour_beside(&self, at: usize, cause: Cause, others: &[Behaviour]) -> Option<Behaviour> {
        let (log, site) = (self.log_of(at)?, others.first()?.site);
        let number = others.iter().find_map(|other| match other.kind {
            BehaviourKind::Does { when, .. } => Some(when.number),
            _ => None,
        });
        let in_that_form = |form: usize| log.visits(site).iter().find(|it| it.number.form == form);
        let visit = number.and_then(|it| log.visit(site, it).or_else(|| in_that_form(it.form)));
        let (model, visit) = (self.models[at], counterpart(&log, site, visit));
        Some(Behaviour::at(&self.outline, (model, &log), cause.choice(), site, visit))
    }

    /// The models whose outcomes a reader would not guess from their rule for this cause.
    pub fn other_differences(&self, explanation: &Explanation) -> Vec<OtherDifference> {
        let (cause, choice) = (explanation.cause, explanation.cause.choice());
        let sides = explanation.contrast().map_or(&[][..], |contrast| &contrast.sides);
        let mut spoken_of: Vec<Model> = explanation.models.to_vec();
        spoken_of.extend(sides.iter().skip(2).map(|side| side.model));
        let mut other_differences = Vec::new();
        for split in
            self.comparison.diverging_pairs.iter().filter(|split| !split.reasons.is_empty())
        {
            for [position, other] in [split.models, [split.models[1], split.models[0]]] {
                let (model, like) = (self.models[position], self.models[other]);
                if spoken_of.contains(&like)
                    && !spoken_of.contains(&model)
                    && !model.is_a_belief()
                    && model.choices().get(choice) == like.choices().get(choice)
                {
                    let side = sides.iter().find(|side| side.model == like);
                    let behaviour = side.and_then(|side| {
                        let own = self.behaviour_beside(position, cause, slice::from_ref(side));
                        own.filter(|own| own.differs_from(side))
                    });
                    let causes = split.reasons.iter().map(|reason| reason.cause).collect();
                    other_differences.push(OtherDifference {
                        choice,
                        like,
                        causes,
                        model,
                        behaviour,
                    });
                }
            }
        }
        other_differences
    }
}

/// Whether some model evaluates this lambda in order to read a name.
fn remakes(contrast: &DifferenceAtSite, lambda: Span) -> bool {
    let closure = ValueSummary::Closure(lambda);
    contrast.actions().any(|action| action.computes() && action.value() == Some(&closure))
}

/// The severity and the causes of a pair, from a comparison of their own.
fn fresh_causes(checker: &Checker<'_>, pair: [Model; 2]) -> Option<(Severity, Vec<Cause>)> {
    let models = Model::in_table_order(pair.to_vec());
    let comparison =
        compare(checker.outline.program, &models, checker.limits, WhenToVerify::Always);
    let split = comparison.diverging_pairs.first()?;
    Some((split.severity, split.reasons.iter().map(|reason| reason.cause).collect()))
}

impl Claim for Explanation {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let fresh = fresh_causes(checker, self.models).filter(|it| it.0 == self.severity);
        let Some((_, mut others)) = fresh else {
            return ensure(self, false, "the pair diverges so");
        };
        let has_it = others.extract_if(.., |cause| *cause == self.cause).count() == 1;
        ensure(self, has_it && others == self.other_causes, "the pair has these causes")?;
        let choices = self.other_causes.iter().chain([&self.cause]).map(|cause| cause.choice());
        let is_its_proof = [Some(self.proof.model), self.proof.like] == self.models.map(Some)
            && self.proof.changes() == choices.collect();
        ensure(self, is_its_proof, "the proof is of these causes")?;
        self.proof.check(checker)?;
        if !self.other_causes.is_empty() && !self.may_decide_alone {
            let [from, to] = self.models.map(Model::choices);
            let alone = from.taking(ChoiceSet::of(self.cause.choice()), to);
            let run = checker.run(self.models[0].with_choices(alone));
            ensure(self, run.outcome != self.proof.outcome, "it does not decide alone")?;
        }
        checker.all(&self.rebuildings)?;
        if let Some(other_pair) = &self.other_pair {
            other_pair.check(checker)?;
            let causes = fresh_causes(checker, [0, 1].map(|side| other_pair.sides[side].model));
            let is_alone = causes.is_some_and(|(_, causes)| causes == [self.cause]);
            ensure(self, is_alone, "the other pair diverges for this cause alone")?;
        }
        let is_of_the_pair =
            |models| ensure(self, models == self.models, "the evidence is of the pair");
        match &self.evidence {
            Evidence::Places(contrasts) => {
                let has_the_pair = |it: &DifferenceAtSite| {
                    it.sides.iter().map(|side| side.model).take(2).eq(self.models)
                };
                ensure(self, contrasts.iter().all(has_the_pair), "the evidence is of the pair")?;
                checker.all(contrasts)
            }
            Evidence::Results(it) => is_of_the_pair(it.models).and_then(|()| it.check(checker)),
            Evidence::Rule(it) => is_of_the_pair(it.models).and_then(|()| it.check(checker)),
            Evidence::Belief(effect) => {
                let is_of_it = (effect.models, effect.cause) == (self.models, self.cause);
                ensure(self, is_of_it, "the evidence is of the pair and the cause")?;
                effect.check(checker)
            }
            Evidence::Unseen => Ok(()),
        }
    }
}

impl Claim for OtherDifference {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let [own, other] = [self.model, self.like].map(|model| model.choices().get(self.choice));
        ensure(self, own == other, "they have the same rule")?;
        let causes = fresh_causes(checker, [self.model, self.like]).map(|(_, causes)| causes);
        ensure(self, causes.as_ref() == Some(&self.causes), "they diverge for these causes")?;
        let is_its_own =
            self.behaviour.as_ref().is_none_or(|behaviour| behaviour.model == self.model);
        ensure(self, is_its_own, "the behaviour is this model's")?;
        checker.all(&self.behaviour)
    }
}
