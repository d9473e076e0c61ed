//! The place in a program where a cause takes effect.

use evaldiff_models::{Failure, Limits, Problem};
use evaldiff_syntax::{Program, Span, Symbol};

use crate::steps::Recording;
use crate::{Cause, Reason, reference};

/// How far the two runs of an experiment are followed in search of the place.
const MAX_STEPS: u64 = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Witness {
    pub span: Span,
    /// The variable that is read or bound there, if that is what happens.
    pub name: Option<Symbol>,
}

/// Where the two runs of the reason's experiment first part. The program must have spans.
pub fn witness(program: &Program, reason: &Reason, limits: Limits) -> Option<Witness> {
    if let Some(read) = reason.read {
        return Some(Witness { span: read.span, name: Some(read.name) });
    }
    match reason.cause {
        Cause::Mutation | Cause::NonLambdaLetrec => refusal(program, reason, limits),
        _ => {
            first_parting(program, reason, Limits { steps: limits.steps.min(MAX_STEPS), ..limits })
        }
    }
}

/// Where the run that lacks the cause's feature stops for want of it, however late that is.
fn refusal(program: &Program, reason: &Reason, limits: Limits) -> Option<Witness> {
    reason.experiment.iter().find_map(|&choices| {
        let Failure { problem, span } = reference::run(program, choices, limits, None).failure?;
        let is_refusal = matches!(
            (&problem, reason.cause),
            (Problem::Mutation(_), Cause::Mutation)
                | (Problem::NonLambdaInit(_), Cause::NonLambdaLetrec)
        );
        is_refusal.then(|| Witness { span, name: problem.variable() })
    })
}

fn first_parting(program: &Program, reason: &Reason, limits: Limits) -> Option<Witness> {
    let runs = reason.experiment.map(|choices| {
        Recording::of(|observer| reference::run(program, choices, limits, Some(observer)))
    });
    let shared = runs[0].parting(&runs[1])?;
    let step = runs
        .iter()
        .filter_map(|run| run.steps.get(shared))
        .min_by_key(|step| step.name.is_none())?;
    Some(Witness { span: step.span, name: step.name })
}
