//! The claim that models give one outcome although a name means different bindings in them.

use std::rc::Rc;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{
    Choice, ChoiceSet, Choices, Definitions, EarlyUse, InnerDefine, Scoping, TopDefine,
};
use rustc_hash::FxHashSet;

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::conduct::Behaviour;
use super::deed::{Action, Site};
use super::log::{RunLog, Visit};
use super::resolver::FoundBinding;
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
            let alike: Vec<usize> =
                (0..runs.len()).filter(|&other| runs[other].outcome == run.outcome).collect();
            if alike[0] == first
                && run.outcome.end != evaldiff_runtime::End::Limit
                && self.may_find_different_bindings(&alike)
            {
                let logged =
                    |&position: &usize| Some((self.models[position], self.log_of(position)?));
                self.find_accidents(
                    &alike.iter().filter_map(logged).collect::<Vec<_>>(),
                    &mut accidents,
                );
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

    fn find_accidents<'l>(
        &self,
        alike: &'l [(Model, Rc<RunLog>)],
        accidents: &mut Vec<AccidentalAgreement>,
    ) {
        let mut seen = FxHashSet::default();
        for site in alike.iter().flat_map(|(_, log)| log.sites()) {
            if !seen.insert(site) || !site.is_written() {
                continue;
            }

            let odd_one = |own: &'l RunLog| {
                own.visits(site).iter().find(|visit| {
                    alike.iter().any(|(_, other)| finds_another([own, other], site, visit))
                })
            };
            let Some(odd) = alike.iter().find_map(|(_, log)| odd_one(log)) else { continue };
            let conduct = |(model, log): &(Model, Rc<RunLog>)| {
                let visit = log
                    .visits(site)
                    .iter()
                    .filter(|visit| visit.deed.found().is_some())
                    .min_by_key(|visit| {
                        (
                            visit.deed.found() != odd.deed.found(),
                            visit.arrival.form != odd.arrival.form,
                        )
                    })?;
                Some(Behaviour::at(
                    &self.outline,
                    (*model, log),
                    Choice::TopDefine,
                    site,
                    Some(visit),
                ))
            };
            accidents.push(AccidentalAgreement {
                site,
                sides: alike.iter().filter_map(conduct).collect(),
            });
        }
    }
}

/// Whether `other` never finds what `visit` of `own` found, though it had the occasion to: it came
/// here during the same form, or only ever to find something that `own` never does. A run that merely
/// skips a read, as a lazy one may, has had none.
fn finds_another([own, other]: [&RunLog; 2], site: Site, visit: &Visit) -> bool {
    let finds =
        |log: &RunLog, visit: &Visit| log.ever(site, |manner| manner.found == visit.deed.found());
    let visits = other.visits(site);
    let is_lookup = |visit: &Visit| visit.deed.found().is_some();
    is_lookup(visit)
        && visits.iter().all(is_lookup)
        && !finds(other, visit)
        && (visits.iter().any(|any| any.arrival.form == visit.arrival.form)
            || !visits.is_empty() && !visits.iter().any(|any| finds(own, any)))
}

impl Claim for AccidentalAgreement {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let found: Vec<Option<FoundBinding>> =
            self.sides.iter().map(|side| side.deed().and_then(Action::found)).collect();
        let differ = found.iter().all(Option::is_some) && found.iter().any(|any| *any != found[0]);
        ensure(self, differ, "they find different bindings")?;
        let agrees = |side: &Behaviour| {
            side.site == self.site
                && checker.run(side.model).outcome == checker.run(self.sides[0].model).outcome
        };
        ensure(self, self.sides.iter().all(agrees), "they have one outcome")?;
        checker.all(&self.sides)
    }
}
