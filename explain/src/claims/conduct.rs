//! The claim that one model does one thing at one place.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_runtime::End;
use evaldiff_syntax::{Span, Symbol};

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::deed::{Action, Evaluations, Site, SiteKind, VisitNumber};
use super::log::{RunLog, Visit};
use super::outline::{Binder, NameOutline};
use super::route::LookupRule;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub model: Model,
    pub site: Site,
    pub course: BehaviourKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BehaviourKind {
    Does {
        occasion: WhichVisit,
        deed: Action,
        route: LookupRule,
    },
    /// What it does with an operand or a right side, in a run that has this end.
    Evaluates(Evaluations, End),
    /// It leaves the variable here unevaluated, for this name to stand for, and never reads it.
    Skips(Symbol),
    /// It never gets to do this. If it does not finish, this is how it ends, and where.
    Never(Option<(End, Span)>),
}

/// Which time is meant, of all that a run comes to a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WhichVisit {
    pub arrival: VisitNumber,
    /// Whether the count within the form must be given.
    pub is_one_of_several: bool,
    /// The place of the running form, unless the sentence is true without it.
    pub during: Option<Span>,
    /// The name whose expression is being evaluated then, where that is the point.
    pub within: Option<Symbol>,
}

impl WhichVisit {
    fn of(outline: &NameOutline<'_>, log: &RunLog, site: Site, visit: &Visit) -> WhichVisit {
        let (arrival, visits) = (visit.arrival, log.visits(site));
        let is_unlike = |other: &Visit| other.deed != visit.deed;
        let is_beside = |other: &&Visit| other.arrival.form == arrival.form;
        let is_one_of_several = arrival.nth > 1 || visits.iter().filter(is_beside).any(is_unlike);
        let mut elsewhere = visits.iter().filter(|other| !is_beside(other));
        let needs_its_form = elsewhere.any(|other| is_one_of_several || is_unlike(other));
        WhichVisit {
            arrival,
            is_one_of_several,
            during: needs_its_form.then(|| outline.place_of_form(arrival.form)),
            within: visit.within,
        }
    }
}

impl Behaviour {
    /// `visit` is the one to speak of, and may be absent only if there is none.
    pub(super) fn at(
        outline: &NameOutline<'_>,
        (model, log): (Model, &RunLog),
        focus: Choice,
        site: Site,
        visit: Option<&Visit>,
    ) -> Behaviour {
        let evaluations = log.evaluations(site.span);
        let course = match (visit, site.subject, evaluations.receiver) {
            (Some(visit), ..) => {
                let mut occasion = WhichVisit::of(outline, log, site, visit);
                occasion.within.take_if(|_| !matches!(focus, Choice::Arguments | Choice::EarlyUse));
                let route = |found| LookupRule::of(outline, model.choices(), focus, site, found);
                let route = visit.deed.found().map_or(LookupRule::Direct, route);
                BehaviourKind::Does { occasion, deed: visit.deed.clone(), route }
            }
            (None, SiteKind::Supply(_), _) if evaluations.is_reached() => {
                BehaviourKind::Evaluates(evaluations, log.run.outcome.end)
            }
            (None, SiteKind::Read(_), Some(receiver)) => BehaviourKind::Skips(receiver),
            (None, ..) => BehaviourKind::Never(stop_of(log)),
        };
        Behaviour { model, site, course }
    }

    pub fn deed(&self) -> Option<&Action> {
        if let BehaviourKind::Does { deed, .. } = &self.course { Some(deed) } else { None }
    }
}

fn stop_of(log: &RunLog) -> Option<(End, Span)> {
    log.run.failure.as_ref().map(|failure| (failure.problem.end(), failure.span))
}

impl Claim for Behaviour {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let (log, outline, site) = (checker.log(self.model), checker.outline, self.site);
        let evaluations = log.evaluations(site.span);
        match &self.course {
            BehaviourKind::Does { occasion, deed, route } => {
                let arrival = occasion.arrival;
                let Some(visit) = log.visit(site, arrival).filter(|visit| visit.deed == *deed)
                else {
                    return ensure(self, false, "the run does this there");
                };
                let mut fresh = WhichVisit::of(outline, &log, site, visit);
                fresh.within.take_if(|_| occasion.within.is_none());
                ensure(self, fresh == *occasion, "that says which time it is")?;
                let leads_there =
                    |found| route.leads_to(found, outline, self.model.choices(), (site, arrival));
                ensure(self, deed.found().is_none_or(leads_there), "the rule leads to the binding")
            }
            BehaviourKind::Evaluates(claimed, end) => {
                ensure(self, outline.supply(site.span) == Some(site), "it supplies that name")?;
                ensure(self, *end == log.run.outcome.end, "the run ends so")?;
                ensure(self, *claimed == evaluations, "the run evaluates it so")
            }
            BehaviourKind::Skips(receiver) => {
                ensure(self, evaluations.receiver == Some(*receiver), "the run delays it")?;
                ensure(self, log.visits(site).is_empty(), "the run never reads it")
            }
            BehaviourKind::Never(stop) => {
                let is_supplied =
                    matches!(site.subject, SiteKind::Supply(_)) && evaluations.is_reached();
                ensure(self, log.visits(site).is_empty() && !is_supplied, "the run never does it")?;
                ensure(self, *stop == stop_of(&log), "the run ends so")
            }
        }
    }
}

/// Each lookup of this procedure's name builds a new closure in this model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClosureRebuilding {
    pub model: Model,
    pub binder: Binder,
}

impl ClosureRebuilding {
    pub(super) fn of(
        outline: &NameOutline<'_>,
        model: Model,
        log: &RunLog,
        lambda: Span,
    ) -> Option<Self> {
        // A log may stand for a model that differs in this choice, if it compared no closures.
        let is_its_rule = model.choices().closure_identity()
            == evaldiff_oracle::choices::ClosureIdentity::Rebuilt;
        let binder = outline.procedure_at(lambda).filter(|&binder| log.rebuilds(binder))?;
        is_its_rule.then_some(ClosureRebuilding { model, binder })
    }
}

impl Claim for ClosureRebuilding {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        ensure(self, checker.log(self.model).rebuilds(self.binder), "two lookups give two closures")
    }
}
