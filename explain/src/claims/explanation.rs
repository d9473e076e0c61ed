//! Why two models differ on a program: the claims that make up the explanation of one cause.

use evaldiff_oracle::choices::{Choice, ChoiceSet};
use evaldiff_oracle::{Cause, DivergingPair, Model, ProvedCause, Severity, WhenToVerify, compare};
use evaldiff_syntax::Span;

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::conduct::{Behaviour, BehaviourKind, ClosureRebuilding};
use super::contrast::{CandidateSite, Contrast, Significance, counterpart, nominees};
use super::deed::{Action, ReadResult, SiteKind, ValueSummary};
use super::departure::RuleEffect;
use super::log::RunLog;
use super::practice::BeliefEffect;
use super::proof::{NeededChange, Proof, stop_elsewhere};
use super::results::FirstDifference;
use crate::Analysis;

/// Only this many of the best places are tried on the real models.
const MAX_NOMINEES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub cause: Cause,
    pub severity: Severity,
    /// The pair that shows the cause best.
    pub models: [Model; 2],
    /// The other causes that this pair needs in order to part as it does.
    pub companions: Vec<Cause>,
    /// Whether the experiment without them was cut short, so that they are not known to be needed.
    pub may_decide_alone: bool,
    pub evidence: Evidence,
    /// The models that rebuild a closure which this choice bears on.
    pub rebuildings: Vec<ClosureRebuilding>,
    pub proof: Proof,
    /// Another pair that this cause alone parts, at another place.
    pub sequel: Option<Contrast>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// The place that the cause is named for, and then any weightier one where its choice acts.
    Places(Vec<Contrast>),
    /// For a choice that acts at no read of a name.
    Departure(Box<RuleEffect>),
    /// For a belief that copies, aliases, delays or refuses something.
    Practice(Box<BeliefEffect>),
    /// The choice acts at no place where the two runs can be seen to differ.
    Results(Box<FirstDifference>),
    /// The runs are too large to follow.
    Unseen,
}

/// Models that have one side's rule for the cause, and still part from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OtherDifference {
    pub choice: Choice,
    pub like: Model,
    /// What makes each of them part from `like`.
    pub causes: Vec<Cause>,
    pub model: Model,
    /// What it does at the explanation's place, if that is something else than `like` does.
    pub conduct: Option<Behaviour>,
}

impl Explanation {
    pub fn contrast(&self) -> Option<&Contrast> {
        if let Evidence::Places(contrasts) = &self.evidence { contrasts.first() } else { None }
    }
}

impl Analysis<'_> {
    /// One for each cause, from the pair in which it acts most nearly alone, and worst.
    pub(super) fn explain_each_cause(&self) -> Vec<Explanation> {
        let mut reasons: Vec<(&DivergingPair, &ProvedCause)> = self.comparison.reasons().collect();
        // Among equals, two environment models make the better pair, as their diagrams can be compared.
        // Next come the default models, which readers know best, and then those that differ least.
        let defaults = Model::defaults();
        reasons.sort_by_key(|(split, _)| {
            let [a, b] = split.models.map(|position| self.models[position]);
            let are_default = defaults.contains(&a) && defaults.contains(&b);
            let distance = if are_default { 0 } else { a.distance_from(b) };
            let (are_beliefs, substitutes) =
                (a.is_a_belief() && b.is_a_belief(), a.substitutes() || b.substitutes());
            (split.reasons.len(), are_beliefs, split.severity, substitutes, distance)
        });
        let mut explanations: Vec<Explanation> = Vec::new();
        for (split, reason) in reasons {
            if explanations.iter().all(|known| known.cause != reason.cause) {
                explanations.push(self.explain(split, reason));
            }
        }
        explanations
    }

    /// The explanation that course notes give: from the closest pair that the cause alone parts.
    pub fn lesson(&self, cause: Cause) -> Option<Explanation> {
        let split = self.comparison.closest_pair(cause, self.models)?;
        Some(self.explain(split, &split.reasons[0]))
    }

    fn explain(&self, split: &DivergingPair, reason: &ProvedCause) -> Explanation {
        let (cause, models) = (reason.cause, split.models.map(|position| self.models[position]));
        let companions: Vec<Cause> =
            split.reasons.iter().map(|any| any.cause).filter(|&any| any != cause).collect();
        let target = &self.comparison.runs[split.models[1]];
        let proof = Proof {
            model: models[0],
            changed: models[0].with_choices(reason.experiment[1]),
            like: Some(models[1]),
            outcome: target.outcome.clone(),
            stops_elsewhere: target
                .failure
                .as_ref()
                .and_then(|_| stop_elsewhere(&self.log(reason.experiment[1]).run, target)),
            needs: (!companions.is_empty())
                .then_some(NeededChange { choice: cause.choice(), cut_short: reason.cut_short }),
        };
        let (mut evidence, rebuildings) = self.evidence_for(split, reason);
        let mut sequel = None;
        // The other settings of a belief's choice have causes of their own.
        if let Evidence::Places(contrasts) = &mut evidence
            && !cause.is_a_belief()
        {
            self.add_other_settings(cause, &mut contrasts[0]);
            sequel = self.sequel(cause, &contrasts[0]);
        }
        let severity = split.severity;
        Explanation {
            cause,
            severity,
            models,
            companions,
            may_decide_alone: reason.may_decide_alone,
            evidence,
            rebuildings,
            proof,
            sequel,
        }
    }

    fn evidence_for(
        &self,
        split: &DivergingPair,
        reason: &ProvedCause,
    ) -> (Evidence, Vec<ClosureRebuilding>) {
        let models = split.models.map(|position| self.models[position]);
        if let Some(departure) = RuleEffect::of(self, reason, split.models) {
            return (Evidence::Departure(Box::new(departure)), Vec::new());
        }
        let (evidence, rebuildings) = match split.models.map(|position| self.log_of(position)) {
            [Some(a), Some(b)] => self.evidence(reason, [(models[0], &a), (models[1], &b)]),
            _ => return (Evidence::Unseen, Vec::new()),
        };
        let practice = self.practice(split, reason, &evidence);
        (practice.map_or(evidence, |it| Evidence::Practice(Box::new(it))), rebuildings)
    }

    /// Where a belief acts, if that says more than the place where a name is read.
    fn practice(
        &self,
        split: &DivergingPair,
        reason: &ProvedCause,
        otherwise: &Evidence,
    ) -> Option<BeliefEffect> {
        let about = match (reason.cause, otherwise) {
            (cause, _) if !cause.is_a_belief() => return None,
            (
                Cause::NestedDefinitions
                | Cause::DefiningAssignment
                | Cause::OneEnvironment
                | Cause::IsolatedProcedures,
                _,
            ) => return None,
            // A read outside the procedure only shows that a `set!` inside it went astray.
            (Cause::ClosureCopying, Evidence::Places(contrasts)) => {
                let Contrast { site, sides, .. } = &contrasts[0];
                let is_told = sides.iter().any(
                    |side| matches!(side.course, BehaviourKind::Does { route, .. } if route.is_believed()),
                );
                match site.subject {
                    SiteKind::Read(name) if !is_told => Some(name),
                    _ => return None,
                }
            }
            _ => None,
        };
        BeliefEffect::of(self, reason, split.models, about)
    }

    /// Where a model with a further setting, and an outcome of its own, parts for this cause alone.
    fn sequel(&self, cause: Cause, contrast: &Contrast) -> Option<Contrast> {
        let is_side = |at: usize| contrast.sides.iter().any(|side| side.model == self.models[at]);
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
        contrasts.into_iter().next().filter(|sequel| sequel.site != contrast.site)
    }

    fn evidence(
        &self,
        reason: &ProvedCause,
        pair: [(Model, &RunLog); 2],
    ) -> (Evidence, Vec<ClosureRebuilding>) {
        let (cause, outline) = (reason.cause, &self.outline);
        let [before, after] = self.logs_of_experiment(reason);
        let nominees = nominees(outline, cause.choice(), [&before, &after]);
        let mut confirmed = nominees
            .iter()
            .take(MAX_NOMINEES)
            .filter_map(|nominee| Some((nominee, nominee.contrast(outline, cause, pair)?)));
        let rebuildings = |nominee: Option<&CandidateSite<'_>>| {
            let mut visits = nominee.into_iter().flat_map(|it| it.visits).flatten();
            let Some(&Action::Compares { lambda, .. }) = visits.next().map(|visit| &visit.deed)
            else {
                return Vec::new();
            };
            let of = |&(model, log): &(Model, &RunLog)| {
                ClosureRebuilding::of(outline, model, log, lambda)
            };
            pair.iter().filter_map(of).collect()
        };
        let Some((best, contrast)) = confirmed.next() else {
            let (models, logs) = (pair.map(|side| side.0), pair.map(|side| side.1));
            let results = FirstDifference::of(outline, models, logs).map(Box::new);
            return (
                results.map_or(Evidence::Unseen, Evidence::Results),
                rebuildings(nominees.first()),
            );
        };
        let mut contrasts = vec![contrast];
        // One choice has several causes, named after the first mention that it bears on.
        let is_named_for = |contrast: &Contrast| contrast.situation.top_level_cause() == cause;
        if cause.choice() == Choice::TopDefine
            && !is_named_for(&contrasts[0])
            && let Some((_, named)) = confirmed.find(|(_, contrast)| is_named_for(contrast))
        {
            contrasts.insert(0, named);
            contrasts.truncate(if best.weight <= Significance::Matters { 2 } else { 1 });
        }
        // A comparison only shows that a lambda was evaluated again. A read is where that happens.
        if let Some(&Action::Compares { lambda, .. }) = contrasts[0].sides[0].deed()
            && matches!(cause.choice(), Choice::EarlyUse | Choice::Arguments)
            && let Some((_, read)) = confirmed.find(|(_, contrast)| remakes(contrast, lambda))
        {
            contrasts.insert(0, read);
        }
        (Evidence::Places(contrasts), rebuildings(Some(best)))
    }

    /// Adds a side for each further setting of the cause's choice that acts otherwise there.
    fn add_other_settings(&self, cause: Cause, contrast: &mut Contrast) {
        let setting = |model: Model| model.choices().get(cause.choice());
        let is_news = |sides: &[Behaviour], conduct: &Behaviour| match cause.choice() {
            // Two settings of these that come to the same thing get there for different reasons.
            Choice::EarlyUse | Choice::ClosureIdentity => {
                matches!(conduct.course, BehaviourKind::Does { .. })
            }
            Choice::Arguments => {
                matches!(conduct.course, BehaviourKind::Evaluates(..))
                    && sides.iter().all(|side| side.differs_from(conduct))
            }
            _ => {
                let found = |any: &Behaviour| any.deed().and_then(Action::found);
                found(conduct).is_some() && sides.iter().all(|side| found(side) != found(conduct))
            }
        };
        for (position, &model) in self.models.iter().enumerate() {
            let parts_from_a_side = |split: &DivergingPair| {
                let is_side =
                    |at: usize| contrast.sides.iter().any(|side| side.model == self.models[at]);
                matches!(split.reasons[..], [only] if only.cause == cause)
                    && split.models.contains(&position)
                    && split.models.into_iter().any(is_side)
            };
            if contrast.sides.iter().all(|side| setting(side.model) != setting(model))
                && self.comparison.splits.iter().any(parts_from_a_side)
                && let Some(conduct) = self.conduct_beside(position, cause, &contrast.sides)
                && is_news(&contrast.sides, &conduct)
            {
                contrast.sides.push(conduct);
            }
        }
    }

    /// What a model does where, and as nearly as can be when, the `others` do what they do.
    fn conduct_beside(
        &self,
        position: usize,
        cause: Cause,
        others: &[Behaviour],
    ) -> Option<Behaviour> {
        let (log, site) = (self.log_of(position)?, others.first()?.site);
        let arrival = others.iter().find_map(|other| match other.course {
            BehaviourKind::Does { occasion, .. } => Some(occasion.arrival),
            _ => None,
        });
        let in_that_form = |form: usize| log.visits(site).iter().find(|it| it.arrival.form == form);
        let visit = arrival.and_then(|at| log.visit(site, at).or_else(|| in_that_form(at.form)));
        let (model, visit) = (self.models[position], counterpart(&log, site, visit));
        Some(Behaviour::at(&self.outline, (model, &log), cause.choice(), site, visit))
    }

    /// The models whose outcomes a reader would not guess from their rule for this cause.
    pub fn asides(&self, explanation: &Explanation) -> Vec<OtherDifference> {
        let (cause, choice) = (explanation.cause, explanation.cause.choice());
        let sides = explanation.contrast().map_or(&[][..], |contrast| &contrast.sides);
        let mut spoken_of: Vec<Model> = explanation.models.to_vec();
        spoken_of.extend(sides.iter().skip(2).map(|side| side.model));
        let mut asides = Vec::new();
        for split in self.comparison.splits.iter().filter(|split| !split.reasons.is_empty()) {
            for [position, other] in [split.models, [split.models[1], split.models[0]]] {
                let (model, like) = (self.models[position], self.models[other]);
                if spoken_of.contains(&like)
                    && !spoken_of.contains(&model)
                    && !model.is_a_belief()
                    && model.choices().get(choice) == like.choices().get(choice)
                {
                    let side = sides.iter().find(|side| side.model == like);
                    let conduct = side.and_then(|side| {
                        let conduct =
                            self.conduct_beside(position, cause, std::slice::from_ref(side));
                        conduct.filter(|conduct| conduct.differs_from(side))
                    });
                    let causes = split.reasons.iter().map(|reason| reason.cause).collect();
                    asides.push(OtherDifference { choice, like, causes, model, conduct });
                }
            }
        }
        asides
    }
}

/// Whether some model evaluates this lambda in order to read a name.
fn remakes(contrast: &Contrast, lambda: Span) -> bool {
    contrast.sides.iter().filter_map(Behaviour::deed).any(|deed| {
        matches!(deed.reading(), Some(ReadResult::Computes { .. }))
            && deed.value() == Some(&ValueSummary::Closure(lambda))
    })
}

/// The severity and the causes of a pair, from a comparison of their own.
fn fresh_causes(checker: &Checker<'_>, pair: [Model; 2]) -> Option<(Severity, Vec<Cause>)> {
    let models = Model::in_table_order(pair.to_vec());
    let comparison =
        compare(checker.outline.program, &models, checker.limits, WhenToVerify::Always);
    let split = comparison.splits.first()?;
    Some((split.severity, split.reasons.iter().map(|reason| reason.cause).collect()))
}

impl Claim for Explanation {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let (severity, mut others) = fresh_causes(checker, self.models).unzip();
        ensure(self, severity == Some(self.severity), "the pair diverges so")?;
        let others = others.get_or_insert_default();
        let has_it = others.extract_if(.., |cause| *cause == self.cause).count() == 1;
        ensure(self, has_it && *others == self.companions, "the pair has these causes")?;
        let choices = self.companions.iter().chain([&self.cause]).map(|cause| cause.choice());
        let is_its_proof = [Some(self.proof.model), self.proof.like] == self.models.map(Some)
            && self.proof.changes() == choices.collect();
        ensure(self, is_its_proof, "the proof is of these causes")?;
        self.proof.check(checker)?;
        if !self.companions.is_empty() && !self.may_decide_alone {
            let [from, to] = self.models.map(Model::choices);
            let alone =
                self.models[0].with_choices(from.taking(ChoiceSet::of(self.cause.choice()), to));
            ensure(
                self,
                checker.run(alone).outcome != self.proof.outcome,
                "it does not decide alone",
            )?;
        }
        checker.all(&self.rebuildings)?;
        if let Some(sequel) = &self.sequel {
            sequel.check(checker)?;
            let causes = fresh_causes(checker, [0, 1].map(|side| sequel.sides[side].model));
            let is_alone = causes.is_some_and(|(_, causes)| causes == [self.cause]);
            ensure(self, is_alone, "this cause alone parts the other pair")?;
        }
        match &self.evidence {
            Evidence::Places(contrasts) => {
                let is_of_the_pair = |contrast: &Contrast| {
                    contrast.sides.iter().map(|side| side.model).take(2).eq(self.models)
                };
                ensure(self, contrasts.iter().all(is_of_the_pair), "the evidence is of the pair")?;
                checker.all(contrasts)
            }
            Evidence::Results(results) => {
                ensure(self, results.models == self.models, "the evidence is of the pair")?;
                results.check(checker)
            }
            Evidence::Departure(departure) => {
                ensure(self, departure.models == self.models, "the evidence is of the pair")?;
                departure.check(checker)
            }
            Evidence::Practice(practice) => {
                let is_of_it = (practice.models, practice.cause) == (self.models, self.cause);
                ensure(self, is_of_it, "the evidence is of the pair and the cause")?;
                practice.check(checker)
            }
            Evidence::Unseen => Ok(()),
        }
    }
}

impl Claim for OtherDifference {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let [own, other] = [self.model, self.like].map(|model| model.choices().get(self.choice));
        ensure(self, own == other, "they have the same rule")?;
        let causes = fresh_causes(checker, [self.model, self.like]).map(|(_, causes)| causes);
        ensure(self, causes.as_ref() == Some(&self.causes), "they part for these causes")?;
        let is_its_own = self.conduct.as_ref().is_none_or(|conduct| conduct.model == self.model);
        ensure(self, is_its_own, "the conduct is this model's")?;
        checker.all(&self.conduct)
    }
}
