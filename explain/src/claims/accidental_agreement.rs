//! The claim that models give one outcome although a name means different bindings in them.

use std::rc::Rc;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{
    Choice, ChoiceSet, Choices, Definitions, EarlyUse, InnerDefine, Scoping, TopDefine,
};
use evaldiff_runtime::End;
use itertools::Itertools;

use super::{Behaviour, CheckResult, Checker, Claim, RunLog, Site, Visit, ensure};
use crate::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AccidentalAgreement {
    pub site: Site,
    /// One for each model that has this outcome and comes to the site.
    pub sides: Vec<Behaviour>,
}

impl Analysis<'_> {
    pub(super) fn accidents(&self) -> Vec<AccidentalAgreement> {
        let runs = &self.comparison.runs;
        let mut accidents = Vec::new();
        for (first, run) in runs.iter().enumerate() {
            let alike = runs.iter().positions(|other| other.outcome == run.outcome).collect_vec();
            if alike[0] == first
                && run.outcome.end != End::Limit
                && self.may_find_different_bindings(&alike)
            {
                let logged = |&at: &usize| Some((self.models[at], self.log_of(at)?));
                let logs = alike.iter().filter_map(logged).collect_vec();
                let sites = logs
                    .iter()
                    .flat_map(|(_, log)| log.sites())
                    .unique()
                    .filter(|it| it.is_written());
                accidents.extend(sites.filter_map(|site| self.accident_at(site, &logs)));
            }
        }
        accidents
    }

    /// A quick test that spares most programs from being logged.
    fn may_find_different_bindings(&self, positions: &[usize]) -> bool {
        let all: Vec<Choices> = positions.iter().map(|&at| self.models[at].choices()).collect();
        if all.iter().any(|choices| choices.has_a_belief_on_scope()) {
            return all.len() > 1;
        }
        let rules = [Choice::InnerDefine, Choice::TopDefine, Choice::Scope, Choice::Arguments];
        let is_lazy = |choices: &Choices| {
            choices.early_use() == EarlyUse::Lazy || choices.definitions() == Definitions::Delay
        };
        let is_uniform = all.iter().all(|choices| {
            choices.agrees_on(ChoiceSet::from_iter(rules), all[0])
                && is_lazy(choices) == is_lazy(&all[0])
        });
        let is_lexical = all.iter().all(|choices| choices.scope() == Scoping::Lexical);
        let sees_itself = all.iter().all(|choices| {
            choices.inner_define() != InnerDefine::Plain && choices.top_define() != TopDefine::Plain
        });
        !(is_uniform || is_lexical && self.outline.is_unambiguous(sees_itself))
    }

    fn accident_at(
        &self,
        site: Site,
        alike: &[(Model, Rc<RunLog>)],
    ) -> Option<AccidentalAgreement> {
        let odd = alike.iter().find_map(|(_, own)| {
            let is_odd = |visit: &&Visit| {
                alike.iter().any(|(_, other)| finds_another([own, other], site, visit))
            };
            own.visits(site).iter().find(is_odd)
        })?;
        let distance = |it: &&Visit| {
            (it.action.found() != odd.action.found(), it.number.form != odd.number.form)
        };
        let behaviour = |(model, log): &(Model, Rc<RunLog>)| {
            let lookups = log.visits(site).iter().filter(|visit| visit.action.found().is_some());
            let visit = lookups.min_by_key(distance)?;
            Some(Behaviour::at(&self.outline, (*model, log), Choice::TopDefine, site, Some(visit)))
        };
        Some(AccidentalAgreement { site, sides: alike.iter().filter_map(behaviour).collect() })
    }
}

/// Whether `other` never finds what `visit` of `own` found, though it had the chance to: it came
/// here during the same form, or only ever to find something that `own` never does. A run that merely
/// skips a read, as a lazy one may, has had none.
fn finds_another([own, other]: [&RunLog; 2], site: Site, visit: &Visit) -> bool {
    let finds =
        |log: &RunLog, visit: &Visit| log.ever(site, |shape| shape.found == visit.action.found());
    let visits = other.visits(site);
    let is_lookup = |visit: &Visit| visit.action.found().is_some();
    is_lookup(visit)
        && visits.iter().all(is_lookup)
        && !finds(other, visit)
        && (visits.iter().any(|any| any.number.form == visit.number.form)
            || !visits.is_empty() && !visits.iter().any(|any| finds(own, any)))
}

impl Claim for AccidentalAgreement {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let found = || self.sides.iter().map(Behaviour::found);
        let differ = found().all(|it| it.is_some()) && !found().all_equal();
        ensure(self, differ, "they find different bindings")?;
        let agrees = |side: &Behaviour| {
            side.site == self.site
                && checker.run(side.model).outcome == checker.run(self.sides[0].model).outcome
        };
        ensure(self, self.sides.iter().all(agrees), "they have one outcome")?;
        checker.all(&self.sides)
    }
}
