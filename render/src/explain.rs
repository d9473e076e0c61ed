//! Why two models differ on one program, in plain sentences.
//!
//! Each sentence states only what the cause's experiment showed: the place where its two runs
//! part, and the rule that each model has for the deciding choice.

use evaldiff_models::Limits;
use evaldiff_oracle::choices::Identity;
use evaldiff_oracle::{
    Cause, Comparison, Model, Reason, Severity, Split, TopLevelRead, Witness, witness,
};
use evaldiff_syntax::{Document, Span};

use crate::Prose;
use crate::outcome::line_of;
use crate::text::{clip, listed};

pub struct Explanation {
    pub cause: Cause,
    pub severity: Severity,
    /// Whether the pair needs no other cause to part.
    pub decides_alone: bool,
    /// The pair that shows the cause best, by position.
    pub models: [usize; 2],
    pub text: Prose,
    pub place: Option<Span>,
}

/// One explanation for each cause, from the pair in which it acts most nearly alone, and worst.
pub fn explanations(
    document: &Document,
    models: &[Model],
    comparison: &Comparison,
    limits: Limits,
) -> Vec<Explanation> {
    let mut explained: Vec<Explanation> = Vec::new();
    let mut reasons: Vec<_> = comparison.reasons().collect();
    // Among equals, two environment models make the better pair: their diagrams can be compared.
    let rewrites_terms =
        |&position: &usize| models[position].choices().closure_identity() == Identity::None;
    reasons.sort_by_key(|(split, _)| {
        (split.reasons.len(), split.severity, split.models.iter().any(rewrites_terms))
    });
    for (split, reason) in reasons {
        if explained.iter().all(|known| known.cause != reason.cause) {
            explained.push(explain(document, models, split, reason, limits));
        }
    }
    explained
}

fn explain(
    document: &Document,
    models: &[Model],
    split: &Split,
    reason: &Reason,
    limits: Limits,
) -> Explanation {
    let pair = split.models.map(|position| models[position]);
    let witness = witness(&document.program, reason, limits);
    let choice = reason.cause.choice();
    let mut sentences = Vec::from_iter(match reason.read {
        Some(read) => Some(top_level_situation(document, read)),
        None => witness.map(|witness| situation(document, reason.cause, witness)),
    });
    for (side, model) in pair.iter().enumerate() {
        let rule = Prose::new(&format!("In {model}, {}", model.choices().meaning(choice)));
        sentences.push(match reason.read {
            Some(read) => rule.say(", so ").code(read.name).text(&resolution(document, read, side)),
            None => rule.say("."),
        });
    }
    let others: Vec<&str> = split
        .reasons
        .iter()
        .map(|other| other.cause)
        .filter(|&cause| cause != reason.cause)
        .map(Cause::name)
        .collect();
    if !others.is_empty() {
        sentences.push(Prose::new(&format!(
            "Between these two models, this rule decides the outcome together with {}.",
            listed(others)
        )));
    }
    Explanation {
        cause: reason.cause,
        severity: split.severity,
        decides_alone: split.reasons.len() == 1,
        models: split.models,
        text: Prose::join(sentences, " "),
        place: witness.map(|witness| witness.span),
    }
}

fn top_level_situation(document: &Document, read: TopLevelRead) -> Prose {
    let subject = Prose::default()
        .code(read.name)
        .text(&format!(" on {}", line_of(&document.sources, read.span)));
    let owner = document.program.forms[read.form].definition();
    match (read.cause, owner) {
        (Cause::SelfReference, _) => subject.say(" is used inside its own definition."),
        (Cause::Redefinition, _) => {
            subject.say(" is defined before this use, and defined again after it.")
        }
        (Cause::MutualRecursion, Some(owner)) => subject
            .say(" is defined only later, and its definition leads back to ")
            .code(owner.name)
            .say("."),
        (Cause::ForwardDefinition, _) => subject.say(" is defined only later."),
        _ => subject.say(" is the first name on which the two rules disagree."),
    }
}

fn resolution(document: &Document, read: TopLevelRead, side: usize) -> String {
    match read.resolved[side].and_then(|form| document.program.forms[form].definition()) {
        Some(definition) => {
            format!(" means the definition on {}.", line_of(&document.sources, definition.span))
        }
        None => " finds none of the program's definitions.".to_owned(),
    }
}

fn situation(document: &Document, cause: Cause, witness: Witness) -> Prose {
    let line = format!(" on {}", line_of(&document.sources, witness.span));
    let code = Prose::default().code(clip(&document.quote(witness.span), 50)).text(&line);
    let variable = witness.name.map(|name| Prose::default().code(name).text(&line));
    match (cause, variable) {
        (Cause::NonLambdaLetrec, Some(variable)) => {
            variable.say(" is bound recursively to something that is not a lambda.")
        }
        (Cause::Mutation, _) => code.say(" asks for something to be changed in place."),
        (Cause::ClosureIdentity, None) => {
            code.say(" asks whether two procedures are one and the same.")
        }
        (Cause::EarlyUse, Some(variable)) => Prose::new("What ")
            .then(variable)
            .say(" gives depends on what a recursive name means before it is filled."),
        (Cause::InitOrder, Some(variable)) => Prose::new("What ")
            .then(variable)
            .say(" gives depends on when a `letrec` fills its names."),
        (Cause::InnerDefinition, Some(variable)) => Prose::new("What ")
            .then(variable)
            .say(" gives depends on the scope of a definition inside a body."),
        (Cause::DynamicScope, Some(variable)) => Prose::new("What ")
            .then(variable)
            .say(" gives depends on which environment a call extends."),
        _ => Prose::new("The difference first shows at ").then(code).say("."),
    }
}
