//! Shrinking a mismatch through the interpreter itself.

use evaldiff_search::shrink::Shrinker;

use crate::judge::{AnswerJudge, AnswerVerdict, Mismatch};
use crate::language::Listing;
use crate::report::{Failure, FailureReason};
use crate::tested::RetryPolicy;
use crate::{Answer, Interruptible, Interruption};

/// How many of the last steps are confirmed in turn, before all are given up as luck.
const CONFIRMED_STEPS: usize = 3;

/// A smaller mismatch of the same kind, confirmed. Steps on the way wait only briefly for an answer.
pub fn shrunk(judge: &AnswerJudge, failure: Failure) -> Interruptible<Mismatch> {
    let Failure { reason, mismatch: original } = failure;
    // A missing error would say nothing of how a part gets its values wrong.
    let keeps_a_value = matches!(reason, FailureReason::Broken(_)) && original.expected.is_value();
    let is_alike = |other: &Mismatch| match original.actual {
        _ if keeps_a_value && !other.expected.is_value() => false,
        Answer::Printed { .. } | Answer::Error(_) => !other.actual.is_breakdown(),
        _ => other.actual.repeats(&original.actual),
    };
    let (mut shrinker, mut steps) = (Shrinker::new(original.program.tree.clone()), Vec::new());
    while !judge.tested.clock.has_used(1.0)
        && let Some(candidate) = shrinker.propose()
    {
        let Some(listing) = Listing::of_tree(&candidate) else { continue };
        let Ok(case) = judge.rules.case(listing) else { continue };
        match judge.hold_to(&case, RetryPolicy::Brief) {
            Ok(AnswerVerdict::Failed(smaller)) if is_alike(&smaller) => {
                shrinker.accept(candidate);
                steps.push(*smaller);
            }
            Ok(_) | Err(Interruption::OutOfTime) => {}
            Err(stop) => return Err(stop),
        }
    }
    for step in steps.into_iter().rev().take(CONFIRMED_STEPS) {
        if judge.changed_answer(&step)?.is_none() {
            return Ok(step);
        }
    }
    Ok(original)
}
