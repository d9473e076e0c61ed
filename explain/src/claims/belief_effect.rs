//! The claim that at one place a model acts on a student's belief, and another does not.

use evaldiff_oracle::reference::{self, BeliefReach};
use evaldiff_oracle::{Cause, Model, ProvedCause};
use evaldiff_runtime::Problem;
use evaldiff_runtime::trace::{BeliefAct, Event, MachineView, Observer, ValueReceiver};
use evaldiff_syntax::{Program, Span, Symbol};
use itertools::Itertools;

use super::{CheckResult, Checker, Claim, FirstDifference, Replay, ValueSummary, ensure};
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
    pub action: BeliefAction,
    /// Where it shows, unless the action itself ends the run.
    pub results: Option<FirstDifference>,
}

type PlacedAction = (Span, BeliefAction);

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
        let (cause, models) = (reason.cause, pair.map(|at| analysis.models[at]));
        let believer = models.iter().position(|it| cause.is_believed_by(it.choices()))?;
        let (own, other) = (pair[believer], pair[1 - believer]);
        let observe = |at: usize, only| BeliefObserver::actions(cause, only, analysis.replay(at));
        let (mut actions, others) = (observe(own, None), observe(other, None));
        actions.retain(|(place, action)| {
            about.is_none_or(|name| *action == BeliefAction::ChangesCopy(name))
                && others.iter().all(|(other, _)| other != place)
        });
        let steps = analysis.comparison.runs[own].steps;
        actions.truncate(1 + (MAX_TRIED_STEPS / (1 + steps)) as usize);
        let (place, action) = match &actions[..] {
            [first] | [first @ (_, BeliefAction::ChangesCopy(_)), ..] => first.clone(),
            _ => decisive(&actions, reason, analysis.outline.program)?.clone(),
        };
        let logs = [analysis.log_of(pair[0])?, analysis.log_of(pair[1])?];
        let results = FirstDifference::of(&analysis.outline, models, [&logs[0], &logs[1]]);
        let results = results.filter(|_| action != BeliefAction::Refuses);
        let effect = BeliefEffect { cause, place, models, believer, action, results };
        observe(other, Some(place)).is_empty().then_some(effect)
    }
}

/// The action without which the belief would not show, or else the one that shows it alone.
fn decisive<'d>(
    actions: &'d [PlacedAction],
    reason: &ProvedCause,
    program: &Program,
) -> Option<&'d PlacedAction> {
    let limits = reason.limits;
    let believing = reason.experiment.into_iter().find(|&it| reason.cause.is_believed_by(it))?;
    let within = |reach| reference::run_within(program, believing, limits, reach).outcome;
    let everywhere = within(BeliefReach::Everywhere);
    let nowhere =
        reference::run(program, believing.with(reason.cause.choice(), 0), limits, None).outcome;
    let without = actions.iter().map(|it| (it, within(BeliefReach::Except(it.0)))).collect_vec();
    let needed = without.iter().find(|(_, outcome)| *outcome == nowhere).map(|it| it.0);
    needed
        .or_else(|| actions.iter().find(|it| within(BeliefReach::Only(it.0)) == everywhere))
        .or_else(|| without.iter().find(|(_, outcome)| *outcome != everywhere).map(|it| it.0))
}

/// Gathers the first action at each place, of the kind that one belief has.
struct BeliefObserver {
    cause: Cause,
    only: Option<Span>,
    actions: Vec<PlacedAction>,
}

impl BeliefObserver {
    fn actions(cause: Cause, only: Option<Span>, replay: Replay<'_>) -> Vec<PlacedAction> {
        let mut observer = BeliefObserver { cause, only, actions: Vec::new() };
        replay.run(&mut observer);
        observer.actions
    }
}

impl Observer for BeliefObserver {
    fn needs_garbage(&self) -> bool {
        false
    }

    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        use BeliefAct::{Alias, ChangeCopy, Copy, Ignore};
        use Event::{Act, Delay, Stop};
        use ValueReceiver::{Defined, Element, Parameter};
        if !matches!(event, Act(_) | Delay(_) | Stop(_))
            || self.only.is_some_and(|only| only != span)
            || self.actions.len() == MAX_PLACES
            || self.actions.iter().any(|&(known, _)| known == span)
        {
            return;
        }
        let action = match (self.cause, event) {
            (Cause::DefinitionCopying, Act(Copy(value, to @ Defined(_))))
            | (Cause::CallCopying, Act(Copy(value, to @ Parameter(_))))
            | (Cause::ElementCopying, Act(Copy(value, to @ Element))) => {
                BeliefAction::Copies(ValueSummary::of(view.runtime(), value), to)
            }
            (Cause::DefinitionAliasing, Act(Alias(name, to @ Defined(_))))
            | (Cause::ElementAliasing, Act(Alias(name, to @ Element))) => {
                BeliefAction::Aliases(name, to)
            }
            (Cause::LazyDefinitions, Delay(name)) => BeliefAction::Delays(name),
            (Cause::ClosureCopying, Act(ChangeCopy(name))) => BeliefAction::ChangesCopy(name),
            (Cause::IgnoredShadowing, Act(Ignore(name))) => BeliefAction::Ignores(name),
            (Cause::RefusedShadowing, Stop(Problem::Shadows(_)))
            | (Cause::EndlessData, Stop(Problem::EndlessData))
            | (Cause::SelfContainment, Stop(Problem::SelfContainment))
            | (Cause::ProceduresAsValues, Stop(Problem::ProcedureAsValue)) => BeliefAction::Refuses,
            _ => return,
        };
        self.actions.push((span, action));
    }
}

impl Claim for BeliefEffect {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let actions_of =
            |model| BeliefObserver::actions(self.cause, Some(self.place), checker.replay(model));
        let [believer, other] = [self.believer, 1 - self.believer].map(|side| self.models[side]);
        let beliefs = [believer, other].map(|it| self.cause.is_believed_by(it.choices()));
        ensure(self, beliefs == [true, false], "one holds the belief, and the other does not")?;
        let does_it = actions_of(believer) == [(self.place, self.action.clone())];
        ensure(self, does_it, "it does this there")?;
        ensure(self, actions_of(other).is_empty(), "the other does nothing of the kind there")?;
        let are_of_the_pair = self.results.iter().all(|it| it.models == self.models);
        ensure(self, are_of_the_pair, "the results are of the pair")?;
        checker.all(&self.results)
    }
}
