//! What a comparison or a diagnosis comes to, in the words that the terminal and the browser share.

use evaldiff_oracle::{Mismatch, Model, ModelComparison, Verdict};
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::{End, Outcome, Run};
use evaldiff_syntax::{Document, Expr, Notation, Symbol};

use crate::outcome;

/// A clause, such as `the models agree`. It names the cause if there is only one.
pub fn of_comparison(comparison: &ModelComparison) -> String {
    match (comparison.verdict(), &comparison.causes()[..]) {
        (Verdict::Diverge, [only]) => format!("the models diverge ({})", only.name()),
        (Verdict::Diverge, _) => "the models diverge".to_owned(),
        (Verdict::Inconclusive, _) if comparison.runs.iter().any(Run::hit_missing_feature) => {
            "inconclusive, because evaldiff lacks something that it uses".to_owned()
        }
        (Verdict::Inconclusive, _) => "inconclusive, because a limit was reached".to_owned(),
        (Verdict::Agree, _) => "the models agree".to_owned(),
    }
}

/// What to say if some difference has no cause.
pub fn unproved(comparison: &ModelComparison) -> Option<&'static str> {
    let lacks_a_cause = comparison.diverging_pairs.iter().any(|split| split.reasons.is_empty());
    (comparison.mismatches.is_empty() && lacks_a_cause).then_some(
        "Some of these differences have no proved cause: the runs are too large to repeat with changed rules.",
    )
}

/// A report for each evaluator that departs from its rules.
pub fn unexplained(models: &[Model], comparison: &ModelComparison) -> Vec<Prose> {
    let report = |mismatch: &Mismatch| {
        let (model, expected) =
            (models[mismatch.model], outcome::brief(&mismatch.expected.outcome));
        prose!(
            "unexplained: {model} should give {expected}. This is a bug in evaldiff; please report it with the program."
        )
    };
    comparison.mismatches.iter().map(report).collect()
}

/// Whether the program only defines things.
pub fn asks_nothing(document: &Document, comparison: &ModelComparison) -> bool {
    // In ML, definitions are `let`s around `()`, so only the run can tell.
    let is_for_effect = |phrase: &Expr| phrase.binders().any(Symbol::is_ml_blank);
    let only_defines = match document.program.notation {
        Notation::Ml => !document.program.phrases().any(is_for_effect),
        Notation::Scheme => document.program.forms.iter().all(|form| form.definition().is_some()),
    };
    let shows_nothing =
        |it: &Outcome| it.end == End::Ok && it.values.is_empty() && it.output.is_empty();
    only_defines && comparison.runs.iter().all(|run| shows_nothing(&run.outcome))
}
