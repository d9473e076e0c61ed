//! The claim that models do different things at one place, and the search for the best such place.
//!
//! The two runs of an experiment differ in one choice, so they say where that choice acts. They only
//! suggest places. What is claimed there comes from the logs of the models that the reader sees.

use std::cmp::Reverse;

use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::first_difference::first_differing_form;
use super::{
    Action, Behaviour, BehaviourKind, Binder, BinderKind, CheckResult, Checker, Claim,
    MentionContext, NameOutline, OperandEvaluations, ReadResult, RunLog, Site, SiteKind,
    ValueSummary, Visit, VisitNumber, ensure, mention_context,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DifferenceAtSite {
    pub site: Site,
    pub context: MentionContext,
    /// The pair, and then any models that do something else again.
    pub sides: Vec<Behaviour>,
}

impl DifferenceAtSite {
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.sides.iter().filter_map(Behaviour::action)
    }

    pub(super) fn has(&self, model: Model) -> bool {
        self.sides.iter().any(|side| side.model == model)
    }
}

/// How surely a difference at a place changes the outcome, most surely first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Significance {
    Fatal,
    /// Another value, other output, or an assignment to another variable.
    Matters,
    /// An expression is evaluated again, which may make a new object.
    Recomputes,
    /// The same binding, read in the same way, holds another value.
    Value,
    Harmless,
}

pub(super) struct CandidateSite<'l> {
    pub site: Site,
    pub weight: Significance,
    /// What each run of the experiment does there. An operand or a right-hand side has no visits.
    pub visits: [Option<&'l Visit>; 2],
    form: usize,
    clock: u64,
}

/// The places where the runs differ in a way that `choice` can cause directly, best first.
pub(super) fn candidates<'l>(
    outline: &NameOutline<'_>,
    choice: Choice,
    logs: [&'l RunLog; 2],
) -> Vec<CandidateSite<'l>> {
    let mut candidates = Vec::new();
    // Delaying operands reorders and repeats reads, so one run's second read is not the other's.
    let is_shuffled = choice == Choice::Arguments
        && logs.iter().any(|log| log.operands().any(|(span, _)| log.evaluations(span).delays > 0));
    let is_repeated = |site: Site, form: usize| {
        logs.iter().any(|log| log.visit(site, VisitNumber { form, nth: 2 }).is_some())
    };
    for (side, other) in [(0, logs[1]), (1, logs[0])] {
        for site in logs[side].sites().filter(|site| site.is_written()) {
            for visit in logs[side].visits(site) {
                let mut visits = [partner(visit, site, other); 2];
                visits[side] = Some(visit);
                let weight = match visits {
                    [Some(a), Some(b)] if can_cause(choice, site, &a.action, &b.action) => {
                        weigh(outline, &a.action, &b.action)
                    }
                    [Some(_), Some(_)] => None,
                    _ => is_spared(&visit.action, site, other).then_some(Significance::Fatal),
                };
                let (form, clock) = (visit.number.form, visit.clock);
                let is_misaligned = is_shuffled
                    && matches!(site.kind, SiteKind::Read(_) | SiteKind::Comparison)
                    && is_repeated(site, form);
                if let Some(weight) = weight
                    && (weight == Significance::Fatal || !is_misaligned)
                {
                    candidates.push(CandidateSite { site, weight, visits, form, clock });
                }
            }
        }
        for (span, clock) in logs[side].operands() {
            let pair = logs.map(|log| log.evaluations(span));
            if let Some((site, weight)) = outline.operand(span).zip(weigh_operand(pair))
                && (choice == Choice::Definitions
                    || is_passed(site) == (choice == Choice::Arguments))
            {
                let firsts = pair.iter().filter_map(|one| one.first.map(|(form, _)| form));
                let form = firsts.min().unwrap_or_default();
                candidates.push(CandidateSite { site, weight, visits: [None; 2], form, clock });
            }
        }
    }
    discount_unread_assignments(&mut candidates);
    // What happens in the form whose results first differ is the likeliest reason. Next come the
    // definitions before it, latest first.
    let decisive = first_differing_form(logs).unwrap_or_default();
    candidates.sort_by_key(|&CandidateSite { site, weight, form, clock, visits }| {
        let lasts = outline.owner(form).is_some() || matches!(site.kind, SiteKind::Assignment(_));
        let distance = if weight == Significance::Value { 0 } else { form };
        let is_aside = weight != Significance::Value && form != decisive && !lasts;
        // Reading a shared location only shows what an assignment has done to it.
        let is_symptom = visits
            .iter()
            .flatten()
            .any(|it| it.action.reading().is_some() && it.action.shared().is_some());
        (
            form > decisive,
            weight,
            is_symptom,
            is_aside,
            Reverse(distance),
            clock,
            site.span.range().start,
        )
    });
    candidates
}

/// The visit of the other run that corresponds to this one.
fn partner<'l>(visit: &Visit, site: Site, other: &'l RunLog) -> Option<&'l Visit> {
    let (shape, visits) = (visit.action.shape(), other.visits(site));
    other.visit(site, visit.number).or_else(|| {
        let earlier = &visits[..visits.partition_point(|any| any.number < visit.number)];
        let nearest = earlier.last().filter(|any| any.number.form == visit.number.form);
        nearest.or(visits.first()).filter(|_| !other.ever(site, |any| *any == shape))
    })
}

/// Whether one run stops here, while the other goes on past it or leaves it unevaluated.
fn is_spared(action: &Action, site: Site, other: &RunLog) -> bool {
    let is_delayed = other.evaluations(site.span).delays > 0;
    other.visits(site).is_empty() && (*action == Action::Refuses || action.is_fatal() && is_delayed)
}

fn is_passed(site: Site) -> bool {
    matches!(site.kind, SiteKind::Operand(binder) if binder.is_none_or(|it| !it.may_be_recursive()))
}

/// Whether `choice` can directly make two runs do these things at `site`.
fn can_cause(choice: Choice, site: Site, a: &Action, b: &Action) -> bool {
    let is_refusal = [a, b].contains(&&Action::Refuses);
    let is_comparison = site.kind == SiteKind::Comparison;
    let is_same_way = a.shape() == b.shape();
    let either = |test: fn(Binder) -> bool| a.binder().into_iter().chain(b.binder()).any(test);
    // Another value from the same binding, or another result of a comparison, may be the work of any
    // choice that changes how names are bound.
    let is_indirect = is_same_way || is_comparison;
    match choice {
        Choice::EarlyAssignment => {
            matches!(site.kind, SiteKind::Assignment(_)) && a.is_fatal() != b.is_fatal()
        }
        Choice::Mutation | Choice::LetrecInits => is_refusal,
        Choice::ClosureIdentity => is_comparison,
        _ if is_refusal => false,
        Choice::Binding | Choice::Procedures => !is_comparison,
        Choice::LetrecBlocks => !is_indirect && either(Binder::may_be_recursive),
        Choice::Scope | Choice::BuiltIns => is_same_way || a.found() != b.found(),
        Choice::Arguments => is_indirect || are_passed_differently(a, b),
        Choice::InnerDefine => is_indirect || either(|binder| binder.kind == BinderKind::Inner),
        Choice::TopDefine => is_indirect || either(|binder| binder.form().is_some()),
        Choice::OperandOrder => true,
        Choice::Reentry => is_same_way && either(Binder::may_be_recursive),
        Choice::EarlyUse | Choice::LetrecAssign | Choice::LetrecOrder => {
            is_indirect || either(Binder::may_be_recursive)
        }
        // The others act at no read of a name. `RuleEffect` and `BeliefEffect` find their places.
        _ => false,
    }
}

fn are_passed_differently(a: &Action, b: &Action) -> bool {
    let remakes =
        |it: &Action| it.computes() && matches!(it.value(), Some(ValueSummary::Closure(_)));
    (a.shared(), a.found()) != (b.shared(), b.found())
        || [a.reading(), b.reading()].contains(&Some(&ReadResult::Shares))
        || remakes(a) != remakes(b) && a.value() == b.value()
}

fn weigh(outline: &NameOutline<'_>, a: &Action, b: &Action) -> Option<Significance> {
    use Significance::{Fatal, Harmless, Matters, Recomputes, Value};
    let either = |test: &dyn Fn(&Action) -> bool| test(a) || test(b);
    let values_differ = a.value() != b.value();
    if a.shape() == b.shape() {
        return (values_differ && !either(&Action::is_fatal)).then_some(Value);
    }
    let recomputes =
        |it: &Action| it.computes() && !it.binder().is_some_and(|it| outline.is_lambda_valued(it));
    Some(if either(&Action::is_fatal) {
        Fatal
    } else if either(&|action| action.reading() == Some(&ReadResult::Shares)) {
        let is_early = either(&|action| action.reading() == Some(&ReadResult::Placeholder));
        if is_early { Matters } else { Harmless }
    } else if a.reading().is_none() || values_differ || a.prints() != b.prints() {
        Matters
    } else if either(&recomputes) {
        Recomputes
    } else {
        Harmless
    })
}

fn weigh_operand([a, b]: [OperandEvaluations; 2]) -> Option<Significance> {
    let either = |test: fn(OperandEvaluations) -> bool| test(a) || test(b);
    if !either(|one| one.delays > 0) || !a.is_reached() || !b.is_reached() {
        None
    } else if a.is_fatal != b.is_fatal {
        let is_skipped = either(|one| !one.is_fatal && one.count < one.delays);
        Some(if is_skipped { Significance::Fatal } else { Significance::Recomputes })
    } else if either(|one| one.prints) && (a.count, a.first) != (b.count, b.first) {
        Some(Significance::Matters)
    } else if a.count != b.count {
        let repeats = either(|one| one.delays > 0 && one.count > one.delays);
        Some(if repeats { Significance::Recomputes } else { Significance::Harmless })
    } else {
        None
    }
}

/// An assignment to another variable matters only if some read of that variable then differs.
fn discount_unread_assignments(candidates: &mut [CandidateSite<'_>]) {
    let touched = |candidate: &CandidateSite<'_>| {
        let actions = candidate.visits.into_iter().flatten().map(|visit| &visit.action);
        actions.flat_map(|action| [action.binder(), action.shared()]).flatten().collect_vec()
    };
    let is_read = |it: &&CandidateSite<'_>| {
        matches!(it.site.kind, SiteKind::Read(_)) && it.weight != Significance::Harmless
    };
    let read: FxHashSet<Binder> = candidates.iter().filter(is_read).flat_map(touched).collect();
    for candidate in candidates {
        if matches!(candidate.site.kind, SiteKind::Assignment(_))
            && candidate.weight == Significance::Matters
            && !touched(candidate).iter().any(|binder| read.contains(binder))
        {
            candidate.weight = Significance::Recomputes;
        }
    }
}

impl CandidateSite<'_> {
    /// What two real models do here, if they differ about as plainly as the experiment's runs do.
    pub fn contrast(
        &self,
        outline: &NameOutline<'_>,
        cause: Cause,
        pair: [(Model, &RunLog); 2],
    ) -> Option<DifferenceAtSite> {
        let site = self.site;
        let visits = [0, 1].map(|side| counterpart(pair[side].1, site, self.visits[side]));
        let evaluations = pair.map(|(_, log)| log.evaluations(site.span));
        let weight = match (site.kind, visits) {
            (SiteKind::Operand(_), _) => match evaluations.map(OperandEvaluations::is_reached) {
                [true, true] => weigh_operand(evaluations)?,
                [false, false] => return None,
                _ => Significance::Matters,
            },
            (_, [Some(a), Some(b)]) => weigh(outline, &a.action, &b.action)?,
            (_, [None, None]) => return None,
            _ => Significance::Matters,
        };
        if weight > self.weight.max(Significance::Matters) {
            return None;
        }
        let at =
            |side: usize| Behaviour::at(outline, pair[side], cause.choice(), site, visits[side]);
        let found = visits.iter().flatten().filter_map(|visit| visit.action.binder()).collect_vec();
        let context = MentionContext::of(outline, cause, site, &found);
        Some(DifferenceAtSite { site, context, sides: vec![at(0), at(1)] })
    }
}

/// The visit of a real run that is most like a visit of another run.
pub(super) fn counterpart<'l>(
    log: &'l RunLog,
    site: Site,
    like: Option<&Visit>,
) -> Option<&'l Visit> {
    let Some(like) = like else { return log.visits(site).first() };
    log.visits(site).iter().min_by_key(|visit| {
        let is_alike = visit.action.shape() == like.action.shape();
        Reverse((is_alike, visit.number == like.number, visit.number.form == like.number.form))
    })
}

impl Behaviour {
    /// Whether the two do different things, and not only at different times or by different rules.
    pub(super) fn differs_from(&self, other: &Behaviour) -> bool {
        use BehaviourKind::{Does, Evaluates, Never};
        match (&self.kind, &other.kind) {
            (Does { action: a, .. }, Does { action: b, .. }) => a != b,
            (Evaluates(a, _), Evaluates(b, _)) => a != b,
            (Never(_), Never(_)) => false,
            (a, b) => a != b,
        }
    }
}

impl Claim for DifferenceAtSite {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        mention_context::check(self, checker)?;
        let are_at_the_site = self.sides.iter().all(|side| side.site == self.site);
        ensure(self, are_at_the_site, "they are at one place")?;
        let differ = matches!(&self.sides[..], [a, b, ..] if a.differs_from(b));
        ensure(self, differ, "the first two models differ there")?;
        checker.all(&self.sides)
    }
}
