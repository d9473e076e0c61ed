//! The claim that models do different things at one place, and the search for the best such place.
//!
//! The two runs of an experiment differ in one choice, so they say where that choice acts. They only
//! nominate places. What is claimed there comes from the logs of the models that the reader sees.

use std::cmp::Reverse;

use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model};

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::conduct::{Behaviour, BehaviourKind};
use super::deed::{Action, Evaluations, ReadResult, Site, SiteKind, ValueSummary, VisitNumber};
use super::log::{RunLog, Visit};
use super::outline::{Binder, BinderKind, NameOutline};
use super::resolver::FoundBinding;
use super::results::first_differing_form;
use super::situation::{self, MentionContext};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contrast {
    pub site: Site,
    pub situation: MentionContext,
    /// The pair, and then any models that do something else again.
    pub sides: Vec<Behaviour>,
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
    /// What each run of the experiment does there. An operand or a right side has no visits.
    pub visits: [Option<&'l Visit>; 2],
    form: usize,
    clock: u64,
}

/// The places where the runs differ in a way that `choice` can cause directly, best first.
pub(super) fn nominees<'l>(
    outline: &NameOutline<'_>,
    choice: Choice,
    logs: [&'l RunLog; 2],
) -> Vec<CandidateSite<'l>> {
    let mut nominees = Vec::new();
    // Delaying operands reorders and repeats reads, so one run's second read is not the other's.
    let is_shuffled = choice == Choice::Arguments
        && logs.iter().any(|log| log.supplies().any(|(span, _)| log.evaluations(span).delays > 0));
    let is_repeated = |site: Site, form: usize| {
        logs.iter().any(|log| log.visit(site, VisitNumber { form, nth: 2 }).is_some())
    };
    for side in [0, 1] {
        for site in logs[side].sites().filter(|site| site.is_written()) {
            for visit in logs[side].visits(site) {
                let mut visits = [partner(visit, site, logs[1 - side]); 2];
                visits[side] = Some(visit);
                let weight = match visits {
                    [Some(a), Some(b)] if is_its_doing(choice, site, &a.deed, &b.deed) => {
                        weigh(outline, &a.deed, &b.deed)
                    }
                    [Some(_), Some(_)] => None,
                    _ => {
                        is_spared(&visit.deed, site, logs[1 - side]).then_some(Significance::Fatal)
                    }
                };
                let (form, clock) = (visit.arrival.form, visit.clock);
                let is_misaligned = is_shuffled
                    && matches!(site.subject, SiteKind::Read(_) | SiteKind::Comparison)
                    && is_repeated(site, form);
                let weight =
                    weight.filter(|&weight| weight == Significance::Fatal || !is_misaligned);
                nominees.extend(weight.map(|weight| CandidateSite {
                    site,
                    weight,
                    visits,
                    form,
                    clock,
                }));
            }
        }
        for (span, clock) in logs[side].supplies() {
            let pair = logs.map(|log| log.evaluations(span));
            if let Some((site, weight)) = outline.supply(span).zip(weigh_supply(pair))
                && is_passed(site) == (choice == Choice::Arguments)
            {
                let firsts = pair.iter().filter_map(|one| one.first.map(|(form, _)| form));
                let form = firsts.min().unwrap_or_default();
                nominees.push(CandidateSite { site, weight, visits: [None; 2], form, clock });
            }
        }
    }
    discount_unread_assignments(&mut nominees);
    // What happens in the form whose results first differ is the likeliest reason. Next come the
    // definitions before it, latest first.
    let decisive = first_differing_form(logs).unwrap_or_default();
    nominees.sort_by_key(|&CandidateSite { site, weight, form, clock, .. }| {
        let lasts =
            outline.owner(form).is_some() || matches!(site.subject, SiteKind::Assignment(_));
        let distance = if weight == Significance::Value { 0 } else { form };
        let is_aside = weight != Significance::Value && form != decisive && !lasts;
        (form > decisive, weight, is_aside, Reverse(distance), clock, site.span.range().start)
    });
    nominees
}

/// The visit of the other run that corresponds to this one.
fn partner<'l>(visit: &Visit, site: Site, other: &'l RunLog) -> Option<&'l Visit> {
    let (manner, visits) = (visit.deed.manner(), other.visits(site));
    other.visit(site, visit.arrival).or_else(|| {
        let earlier = &visits[..visits.partition_point(|any| any.arrival < visit.arrival)];
        let nearest = earlier.last().filter(|any| any.arrival.form == visit.arrival.form);
        nearest.or(visits.first()).filter(|_| !other.ever(site, |any| *any == manner))
    })
}

/// Whether one run stops here, while the other goes on past it or leaves it unevaluated.
fn is_spared(deed: &Action, site: Site, other: &RunLog) -> bool {
    let is_delayed = other.evaluations(site.span).delays > 0;
    other.visits(site).is_empty() && (*deed == Action::Refuses || deed.is_fatal() && is_delayed)
}

fn is_passed(site: Site) -> bool {
    matches!(site.subject, SiteKind::Supply(binder) if binder.is_none_or(|it| !it.may_be_recursive()))
}

fn is_its_doing(choice: Choice, site: Site, a: &Action, b: &Action) -> bool {
    let is_refusal = [a, b].contains(&&Action::Refuses);
    let either = |test: fn(Binder) -> bool| {
        [a, b].iter().any(|deed| deed.found().and_then(FoundBinding::binder).is_some_and(test))
    };
    let is_same_way = a.manner() == b.manner();
    match choice {
        // These act at no read of a name. `departure` finds their places.
        Choice::LetrecCheck
        | Choice::CompileCheck
        | Choice::Integers
        | Choice::FunctionEquality => false,
        Choice::EarlyAssignment => {
            matches!(site.subject, SiteKind::Assignment(_)) && a.is_fatal() != b.is_fatal()
        }
        Choice::Mutation | Choice::LetrecInits => is_refusal,
        Choice::ClosureIdentity => site.subject == SiteKind::Comparison,
        _ if is_refusal => false,
        // `practice` finds the places of these.
        Choice::Definitions | Choice::Calls | Choice::Elements => false,
        Choice::Binding | Choice::Procedures => site.subject != SiteKind::Comparison,
        Choice::LetrecBlocks if is_same_way || site.subject == SiteKind::Comparison => false,
        _ if is_same_way => true,
        Choice::Scope | Choice::BuiltIns => a.found() != b.found(),
        _ if site.subject == SiteKind::Comparison => true,
        Choice::Arguments => {
            let shares = |deed: &Action| deed.reading() == Some(&ReadResult::Shares);
            let remakes = |deed: &Action| {
                matches!(
                    deed.reading(),
                    Some(ReadResult::Computes { result: Some(ValueSummary::Closure(_)), .. })
                )
            };
            a.shared() != b.shared()
                || a.found() != b.found()
                || shares(a)
                || shares(b)
                || remakes(a) != remakes(b) && a.value() == b.value()
        }

        Choice::InnerDefine => either(|binder| binder.kind == BinderKind::Inner),
        Choice::TopDefine => either(|binder| binder.form().is_some()),
        Choice::OperandOrder => true,
        Choice::EarlyUse | Choice::LetrecAssign | Choice::LetrecOrder | Choice::LetrecBlocks => {
            either(Binder::may_be_recursive)
        }
    }
}

fn weigh(outline: &NameOutline<'_>, a: &Action, b: &Action) -> Option<Significance> {
    let either = |test: &dyn Fn(&Action) -> bool| test(a) || test(b);
    let values_differ = a.value() != b.value();
    if a.manner() == b.manner() {
        return (values_differ && !either(&Action::is_fatal)).then_some(Significance::Value);
    }
    let recomputes = |deed: &Action| {
        let is_lambda = |binder: Binder| outline.is_lambda_valued(binder);
        matches!(deed.reading(), Some(ReadResult::Computes { .. }))
            && !deed.found().and_then(FoundBinding::binder).is_some_and(is_lambda)
    };
    Some(if either(&Action::is_fatal) {
        Significance::Fatal
    } else if either(&|deed| deed.reading() == Some(&ReadResult::Shares)) {
        let is_early = either(&|deed| deed.reading() == Some(&ReadResult::Placeholder));
        if is_early { Significance::Matters } else { Significance::Harmless }
    } else if a.reading().is_none() || values_differ || a.prints() != b.prints() {
        Significance::Matters
    } else if either(&recomputes) {
        Significance::Recomputes
    } else {
        Significance::Harmless
    })
}

fn weigh_supply([a, b]: [Evaluations; 2]) -> Option<Significance> {
    let either = |test: fn(Evaluations) -> bool| test(a) || test(b);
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
fn discount_unread_assignments(nominees: &mut [CandidateSite<'_>]) {
    let touched = |nominee: &CandidateSite<'_>| {
        let deeds = nominee.visits.into_iter().flatten().map(|visit| &visit.deed);
        let binders =
            deeds.flat_map(|deed| [deed.found().and_then(FoundBinding::binder), deed.shared()]);
        binders.flatten().collect::<Vec<Binder>>()
    };
    let is_read = |nominee: &&CandidateSite<'_>| {
        matches!(nominee.site.subject, SiteKind::Read(_))
            && nominee.weight != Significance::Harmless
    };
    let read: rustc_hash::FxHashSet<Binder> =
        nominees.iter().filter(is_read).flat_map(touched).collect();
    for nominee in nominees {
        if matches!(nominee.site.subject, SiteKind::Assignment(_))
            && nominee.weight == Significance::Matters
            && !touched(nominee).iter().any(|binder| read.contains(binder))
        {
            nominee.weight = Significance::Recomputes;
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
    ) -> Option<Contrast> {
        let site = self.site;
        let visits = [0, 1].map(|side| counterpart(pair[side].1, site, self.visits[side]));
        let evaluations = pair.map(|(_, log)| log.evaluations(site.span));
        let weight = match (site.subject, visits) {
            (SiteKind::Supply(_), _) => match evaluations.map(Evaluations::is_reached) {
                [true, true] => weigh_supply(evaluations)?,
                [false, false] => return None,
                _ => Significance::Matters,
            },
            (_, [Some(a), Some(b)]) => weigh(outline, &a.deed, &b.deed)?,
            (_, [None, None]) => return None,
            _ => Significance::Matters,
        };
        if weight > self.weight.max(Significance::Matters) {
            return None;
        }
        let at =
            |side: usize| Behaviour::at(outline, pair[side], cause.choice(), site, visits[side]);
        let deeds = visits.iter().flatten().map(|visit| &visit.deed);
        let found: Vec<Binder> = deeds.filter_map(|deed| deed.found()?.binder()).collect();
        let situation = MentionContext::of(outline, cause, site, &found);
        Some(Contrast { site, situation, sides: vec![at(0), at(1)] })
    }
}

/// The visit of a real run that is most like `twin`, which is another run's.
pub(super) fn counterpart<'l>(
    log: &'l RunLog,
    site: Site,
    twin: Option<&Visit>,
) -> Option<&'l Visit> {
    let Some(twin) = twin else { return log.visits(site).first() };
    log.visits(site).iter().min_by_key(|visit| {
        let is_alike = visit.deed.manner() == twin.deed.manner();
        Reverse((is_alike, visit.arrival == twin.arrival, visit.arrival.form == twin.arrival.form))
    })
}

impl Behaviour {
    /// Whether the two do different things, and not only at different times or by different rules.
    pub(super) fn differs_from(&self, other: &Behaviour) -> bool {
        match (&self.course, &other.course) {
            (BehaviourKind::Does { deed: a, .. }, BehaviourKind::Does { deed: b, .. }) => a != b,
            (BehaviourKind::Evaluates(a, _), BehaviourKind::Evaluates(b, _)) => a != b,
            (BehaviourKind::Never(_), BehaviourKind::Never(_)) => false,
            (a, b) => a != b,
        }
    }
}

impl Claim for Contrast {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        situation::check(self, checker)?;
        ensure(
            self,
            self.sides.iter().all(|side| side.site == self.site),
            "they are at one place",
        )?;
        let differ = matches!(&self.sides[..], [a, b, ..] if a.differs_from(b));
        ensure(self, differ, "the first two models differ there")?;
        checker.all(&self.sides)
    }
}
