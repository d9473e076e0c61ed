//! The claim that one model does one thing at one place.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_runtime::End;
use evaldiff_syntax::{Span, Symbol};

use super::check::{Checker, Claim, Falsehood, ensure};
use super::deed::{Arrival, Deed, Evaluations, Site, Subject};
use super::log::{Log, Visit};
use super::outline::{Binder, Outline};
use super::route::Route;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conduct {
    pub model: Model,
    pub site: Site,
    pub course: Course,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Course {
    Does {
        occasion: Occasion,
        deed: Deed,
        route: Route,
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
pub struct Occasion {
    pub arrival: Arrival,
    /// Whether the count within the form must be given.
    pub is_one_of_several: bool,
    /// The place of the running form, unless the sentence is true without it.
    pub during: Option<Span>,
    /// The name whose expression is being evaluated then, where that is the point.
    pub within: Option<Symbol>,
}

impl Occasion {
    fn of(outline: &Outline<'_>, log: &Log, site: Site, visit: &Visit) -> Occasion {
        let (arrival, visits) = (visit.arrival, log.visits(site));
        let is_unlike = |other: &Visit| other.deed != visit.deed;
        let is_beside = |other: &&Visit| other.arrival.form == arrival.form;
        let is_one_of_several = arrival.nth > 1 || visits.iter().filter(is_beside).any(is_unlike);
        let mut elsewhere = visits.iter().filter(|other| !is_beside(other));
        let needs_its_form = elsewhere.any(|other| is_one_of_several || is_unlike(other));
        Occasion {
            arrival,
            is_one_of_several,
            during: needs_its_form.then(|| outline.place_of_form(arrival.form)),
            within: visit.within,
        }
    }
}

impl Conduct {
    /// `visit` is the one to speak of, and may be absent only if there is none.
    pub(super) fn at(
        outline: &Outline<'_>,
        (model, log): (Model, &Log),
        focus: Choice,
        site: Site,
        visit: Option<&Visit>,
    ) -> Conduct {
        let evaluations = log.evaluations(site.span);
        let course = match (visit, site.subject, evaluations.receiver) {
            (Some(visit), ..) => {
                let mut occasion = Occasion::of(outline, log, site, visit);
                occasion.within.take_if(|_| !matches!(focus, Choice::Arguments | Choice::EarlyUse));
                let route = |found| Route::of(outline, model.choices(), focus, site, found);
                let route = visit.deed.found().map_or(Route::Direct, route);
                Course::Does { occasion, deed: visit.deed.clone(), route }
            }
            (None, Subject::Supply(_), _) if evaluations.is_reached() => {
                Course::Evaluates(evaluations, log.run.outcome.end)
            }
            (None, Subject::Read(_), Some(receiver)) => Course::Skips(receiver),
            (None, ..) => Course::Never(stop_of(log)),
        };
        Conduct { model, site, course }
    }

    pub fn deed(&self) -> Option<&Deed> {
        if let Course::Does { deed, .. } = &self.course { Some(deed) } else { None }
    }
}

fn stop_of(log: &Log) -> Option<(End, Span)> {
    log.run.failure.as_ref().map(|failure| (failure.problem.end(), failure.span))
}

impl Claim for Conduct {
    fn check(&self, checker: &Checker<'_>) -> Result<(), Falsehood> {
        let (log, outline, site) = (checker.log(self.model), checker.outline, self.site);
        let evaluations = log.evaluations(site.span);
        match &self.course {
            Course::Does { occasion, deed, route } => {
                let arrival = occasion.arrival;
                let Some(visit) = log.visit(site, arrival).filter(|visit| visit.deed == *deed)
                else {
                    return ensure(self, false, "the run does this there");
                };
                let mut fresh = Occasion::of(outline, &log, site, visit);
                fresh.within.take_if(|_| occasion.within.is_none());
                ensure(self, fresh == *occasion, "that says which time it is")?;
                let leads_there =
                    |found| route.leads_to(found, outline, self.model.choices(), (site, arrival));
                ensure(self, deed.found().is_none_or(leads_there), "the rule leads to the binding")
            }
            Course::Evaluates(claimed, end) => {
                ensure(self, outline.supply(site.span) == Some(site), "it supplies that name")?;
                ensure(self, *end == log.run.outcome.end, "the run ends so")?;
                ensure(self, *claimed == evaluations, "the run evaluates it so")
            }
            Course::Skips(receiver) => {
                ensure(self, evaluations.receiver == Some(*receiver), "the run delays it")?;
                ensure(self, log.visits(site).is_empty(), "the run never reads it")
            }
            Course::Never(stop) => {
                let is_supplied =
                    matches!(site.subject, Subject::Supply(_)) && evaluations.is_reached();
                ensure(self, log.visits(site).is_empty() && !is_supplied, "the run never does it")?;
                ensure(self, *stop == stop_of(&log), "the run ends so")
            }
        }
    }
}

/// Each lookup of this procedure's name builds a new closure in this model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rebuilding {
    pub model: Model,
    pub binder: Binder,
}

impl Rebuilding {
    pub(super) fn of(outline: &Outline<'_>, model: Model, log: &Log, lambda: Span) -> Option<Self> {
        // A log may stand for a model that differs in this choice, if it compared no closures.
        let is_its_rule = model.choices().closure_identity()
            == evaldiff_oracle::choices::ClosureIdentity::Rebuilt;
        let binder = outline.procedure_at(lambda).filter(|&binder| log.rebuilds(binder))?;
        is_its_rule.then_some(Rebuilding { model, binder })
    }
}

impl Claim for Rebuilding {
    fn check(&self, checker: &Checker<'_>) -> Result<(), Falsehood> {
        ensure(self, checker.log(self.model).rebuilds(self.binder), "two lookups give two closures")
    }
}
