//! The claim that at one place a model acts on a student's belief, and another does not.

use evaldiff_oracle::reference::{self, BeliefReach};
use evaldiff_oracle::{Cause, Model, ProvedCause};
use evaldiff_runtime::trace::{BeliefAct, Event, MachineView, Observer, ValueReceiver};
use evaldiff_runtime::{Limits, Problem, Run};
use evaldiff_syntax::{Program, Span, Symbol};

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::deed::ValueSummary;
use super::log::RunLog;
use super::results::FirstDifference;
use crate::Analysis;

/// Each place takes a run to try, so only the first are, and fewer if the runs are long.
const MAX_PLACES: usize = 64;
const MAX_TRIED_STEPS: u64 = 30_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BeliefEffect {
    pub cause: Cause,
    pub place: Span,
    pub models: [Model; 2],
    /// The position of the one that holds the belief.
    pub believer: usize,
    /// What that one does there, the first time.
    pub deed: BeliefAction,
    /// Where it shows, unless the deed itself ends the run.
    pub results: Option<FirstDifference>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BeliefAction {
    Copies(ValueSummary, ValueReceiver),
    Aliases(Symbol, ValueReceiver),
    Delays(Symbol),
    ChangesCopy(Symbol),
    Ignores(Symbol),
    Refuses,
}

impl BeliefEffect {
    /// `about` keeps it to changes of that variable's copies.
    pub(super) fn of(
        analysis: &Analysis<'_>,
        reason: &ProvedCause,
        pair: [usize; 2],
        about: Option<Symbol>,
    ) -> Option<BeliefEffect> {
        let (cause, program, limits) = (reason.cause, analysis.outline.program, analysis.limits);
        let models = pair.map(|at| analysis.models[at]);
        let believer = models.iter().position(|it| cause.is_believed_by(it.choices()))?;
        let runs = pair.map(|at| &analysis.comparison.runs[at]);
        let watch = |side: usize| {
            BeliefObserver::of(cause, None, models[side], runs[side], program, limits)
        };
        let (mut deeds, others) = (watch(believer), watch(1 - believer));
        deeds.retain(|(place, deed)| {
            about.is_none_or(|name| *deed == BeliefAction::ChangesCopy(name))
                && others.iter().all(|(other, _)| other != place)
        });
        deeds.truncate(1 + (MAX_TRIED_STEPS / (1 + runs[believer].steps)) as usize);
        let (place, deed) = match &deeds[..] {
            [first] | [first @ (_, BeliefAction::ChangesCopy(_)), ..] => first,
            _ => decisive(&deeds, reason, program)?,
        };
        let logs = [analysis.log_of(pair[0])?, analysis.log_of(pair[1])?];
        let results = FirstDifference::of(&analysis.outline, models, [&logs[0], &logs[1]]);
        let results = results.filter(|_| *deed != BeliefAction::Refuses);
        let practice =
            BeliefEffect { cause, place: *place, models, believer, deed: deed.clone(), results };
        let other = models[1 - believer];
        BeliefObserver::of(cause, Some(*place), other, runs[1 - believer], program, limits)
            .is_empty()
            .then_some(practice)
    }
}

/// The deed without which the belief would not show, or else the one that shows it alone.
fn decisive<'d>(
    deeds: &'d [(Span, BeliefAction)],
    reason: &ProvedCause,
    program: &Program,
) -> Option<&'d (Span, BeliefAction)> {
    let limits = reason.limits;
    let believing = reason.experiment.into_iter().find(|&it| reason.cause.is_believed_by(it))?;
    let within =
        |reach: BeliefReach| reference::run_within(program, believing, limits, reach).outcome;
    let everywhere = within(BeliefReach::Everywhere);
    let nowhere =
        reference::run(program, believing.with(reason.cause.choice(), 0), limits, None).outcome;
    let without: Vec<_> =
        deeds.iter().map(|(place, _)| within(BeliefReach::Except(*place))).collect();
    let position = without
        .iter()
        .position(|outcome| *outcome == nowhere)
        .or_else(|| {
            deeds.iter().position(|(place, _)| within(BeliefReach::Only(*place)) == everywhere)
        })
        .or_else(|| without.iter().position(|outcome| *outcome != everywhere))?;
    Some(&deeds[position])
}

/// Gathers the first deed at each place, of the kind that one belief has.
struct BeliefObserver {
    cause: Cause,
    only: Option<Span>,
    deeds: Vec<(Span, BeliefAction)>,
}

impl BeliefObserver {
    fn of(
        cause: Cause,
        only: Option<Span>,
        model: Model,
        run: &Run,
        program: &Program,
        limits: Limits,
    ) -> Vec<(Span, BeliefAction)> {
        let mut watch = BeliefObserver { cause, only, deeds: Vec::new() };
        model.run(program, RunLog::limits_for(run, limits), Some(&mut watch));
        watch.deeds
    }
}

impl Observer for BeliefObserver {
    fn needs_garbage(&self) -> bool {
        false
    }

    fn observe(&mut self, span: Span, event: Event<'_>, scene: &dyn MachineView) {
        if !matches!(event, Event::Act(_) | Event::Delay(_) | Event::Stop(_))
            || self.only.is_some_and(|only| only != span)
            || self.deeds.len() == MAX_PLACES
            || self.deeds.iter().any(|&(known, _)| known == span)
        {
            return;
        }
        let deed = match (self.cause, event) {
            (
                Cause::DefinitionCopying,
                Event::Act(BeliefAct::Copy(value, to @ ValueReceiver::Defined(_))),
            )
            | (
                Cause::CallCopying,
                Event::Act(BeliefAct::Copy(value, to @ ValueReceiver::Parameter(_))),
            )
            | (
                Cause::ElementCopying,
                Event::Act(BeliefAct::Copy(value, to @ ValueReceiver::Element)),
            ) => BeliefAction::Copies(ValueSummary::of(scene.runtime(), value), to),
            (
                Cause::DefinitionAliasing,
                Event::Act(BeliefAct::Alias(name, to @ ValueReceiver::Defined(_))),
            )
            | (
                Cause::ElementAliasing,
                Event::Act(BeliefAct::Alias(name, to @ ValueReceiver::Element)),
            ) => BeliefAction::Aliases(name, to),
            (Cause::LazyDefinitions, Event::Delay(name)) => BeliefAction::Delays(name),
            (Cause::ClosureCopying, Event::Act(BeliefAct::ChangeCopy(name))) => {
                BeliefAction::ChangesCopy(name)
            }
            (Cause::IgnoredShadowing, Event::Act(BeliefAct::Ignore(name))) => {
                BeliefAction::Ignores(name)
            }
            (Cause::RefusedShadowing, Event::Stop(Problem::Shadows(_)))
            | (Cause::EndlessData, Event::Stop(Problem::EndlessData))
            | (Cause::SelfContainment, Event::Stop(Problem::SelfContainment))
            | (Cause::ProceduresAsValues, Event::Stop(Problem::ProcedureAsValue)) => {
                BeliefAction::Refuses
            }
            _ => return,
        };
        self.deeds.push((span, deed));
    }
}

impl Claim for BeliefEffect {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let deeds_of = |model: Model| {
            let (program, run) = (checker.outline.program, checker.run(model));
            BeliefObserver::of(self.cause, Some(self.place), model, &run, program, checker.limits)
        };
        let [believer, other] = [self.believer, 1 - self.believer].map(|side| self.models[side]);
        let beliefs = [believer, other].map(|it| self.cause.is_believed_by(it.choices()));
        ensure(self, beliefs == [true, false], "one holds the belief, and the other does not")?;
        ensure(
            self,
            deeds_of(believer) == [(self.place, self.deed.clone())],
            "it does this there",
        )?;
        ensure(self, deeds_of(other).is_empty(), "the other does nothing of the kind there")?;
        ensure(
            self,
            self.results.iter().all(|it| it.models == self.models),
            "the results are of the pair",
        )?;
        checker.all(&self.results)
    }
}
