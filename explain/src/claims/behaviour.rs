//! The claim that one model does one thing at one place.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Choice, ClosureIdentity};
use evaldiff_runtime::End;
use evaldiff_syntax::{Span, Symbol};

use super::{
    Action, Binder, CheckResult, Checker, Claim, FoundBinding, LookupRule, NameOutline,
    OperandEvaluations, RunLog, Site, SiteKind, Visit, VisitNumber, ensure,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub model: Model,
    pub site: Site,
    pub kind: BehaviourKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BehaviourKind {
    Does {
        when: WhichVisit,
        action: Action,
        rule: LookupRule,
    },
    /// What it does with an operand or a right-hand side, in a run that has this end.
    Evaluates(OperandEvaluations, End),
    /// It leaves the variable here unevaluated, for this name to stand for, and never reads it.
    Skips(Symbol),
    /// It never gets to do this. If it does not finish, this is how it ends, and where.
    Never(Option<(End, Span)>),
}

/// Which time is meant, of all that a run comes to a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WhichVisit {
    pub number: VisitNumber,
    /// Whether the count within the form must be given.
    pub is_one_of_several: bool,
    /// The place of the running form, unless the sentence is true without it.
    pub during: Option<Span>,
    /// The name whose expression is being evaluated then, where that is the point.
    pub within: Option<Symbol>,
}

impl WhichVisit {
    fn of(outline: &NameOutline<'_>, log: &RunLog, site: Site, visit: &Visit) -> WhichVisit {
        let (number, visits) = (visit.number, log.visits(site));
        let is_unlike = |other: &Visit| other.action != visit.action;
        let is_beside = |other: &&Visit| other.number.form == number.form;
        let is_one_of_several = number.nth > 1 || visits.iter().filter(is_beside).any(is_unlike);
        let mut elsewhere = visits.iter().filter(|other| !is_beside(other));
        let needs_its_form = elsewhere.any(|other| is_one_of_several || is_unlike(other));
        WhichVisit {
            number,
            is_one_of_several,
            during: needs_its_form.then(|| outline.place_of_form(number.form)),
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
        let kind = match (visit, site.kind, evaluations.receiver) {
            (Some(visit), ..) => {
                let mut when = WhichVisit::of(outline, log, site, visit);
                when.within.take_if(|_| !matches!(focus, Choice::Arguments | Choice::EarlyUse));
                let rule = |found| {
                    LookupRule::of(outline, model.choices(), focus, site, found, log.has_reentered)
                };
                let rule = visit.action.found().map_or(LookupRule::Direct, rule);
                BehaviourKind::Does { when, action: visit.action.clone(), rule }
            }
            (None, SiteKind::Operand(_), _) if evaluations.is_reached() => {
                BehaviourKind::Evaluates(evaluations, log.run.outcome.end)
            }
            (None, SiteKind::Read(_), Some(receiver)) => BehaviourKind::Skips(receiver),
            (None, ..) => BehaviourKind::Never(stop_of(log)),
        };
        Behaviour { model, site, kind }
    }

    /// The binding that it reads or assigns.
    pub fn found(&self) -> Option<FoundBinding> {
        self.action()?.found()
    }

    pub fn action(&self) -> Option<&Action> {
        if let BehaviourKind::Does { action, .. } = &self.kind { Some(action) } else { None }
    }
}

fn stop_of(log: &RunLog) -> Option<(End, Span)> {
    log.run.failure.as_ref().map(|failure| (failure.problem.end(), failure.span))
}

impl Claim for Behaviour {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let (log, outline, site) = (checker.log(self.model), checker.outline, self.site);
        let (evaluations, is_unvisited) = (log.evaluations(site.span), log.visits(site).is_empty());
        match &self.kind {
            BehaviourKind::Does { when, action, rule } => {
                let number = when.number;
                let Some(visit) = log.visit(site, number).filter(|visit| visit.action == *action)
                else {
                    return ensure(self, false, "the run does this there");
                };
                let mut fresh = WhichVisit::of(outline, &log, site, visit);
                fresh.within.take_if(|_| when.within.is_none());
                ensure(self, fresh == *when, "that says which time it is")?;
                let leads_there = action
                    .found()
                    .is_none_or(|it| rule.leads_to(it, outline, self, number, log.has_reentered));
                ensure(self, leads_there, "the rule leads to the binding")
            }
            BehaviourKind::Evaluates(claimed, end) => {
                ensure(self, outline.operand(site.span) == Some(site), "it supplies that name")?;
                ensure(self, *end == log.run.outcome.end, "the run ends so")?;
                ensure(self, *claimed == evaluations, "the run evaluates it so")
            }
            BehaviourKind::Skips(receiver) => {
                ensure(self, evaluations.receiver == Some(*receiver), "the run delays it")?;
                ensure(self, is_unvisited, "the run never reads it")
            }
            BehaviourKind::Never(stop) => {
                let is_evaluated =
                    matches!(site.kind, SiteKind::Operand(_)) && evaluations.is_reached();
                ensure(self, is_unvisited && !is_evaluated, "the run never does it")?;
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
        (model, log): (Model, &RunLog),
        lambda: Span,
    ) -> Option<Self> {
        // A log may stand for a model that differs in this choice, if it compared no closures.
        let is_its_rule = model.choices().closure_identity() == ClosureIdentity::Rebuilt;
        let binder = outline.procedure_at(lambda).filter(|&binder| log.rebuilds(binder))?;
        is_its_rule.then_some(ClosureRebuilding { model, binder })
    }
}

impl Claim for ClosureRebuilding {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        ensure(self, checker.log(self.model).rebuilds(self.binder), "two lookups give two closures")
    }
}
