//! Why a run stopped.

use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::Problem;
use evaldiff_syntax::{Document, Notation, Span, is_ml_keyword};

use super::Wording;
use crate::claims::{FailureClaim, WhyNotBuiltIn, WhyUnbound};

/// The kind of error and its message.
pub fn ending(document: &Document, claim: &FailureClaim) -> Prose {
    let kind = prose!("{}: ", Prose::strong(claim.failure.problem.end().name()));
    kind.then(failure_message(document, claim))
}

/// The message alone.
pub fn failure_message(document: &Document, claim: &FailureClaim) -> Prose {
    diagnosis(document, claim).unwrap_or_else(|| claim.failure.problem.message())
}

fn diagnosis(document: &Document, claim: &FailureClaim) -> Option<Prose> {
    let (wording, problem) = (Wording::new(document), &claim.failure.problem);
    match problem {
        Problem::Rejected(rejection) => {
            let rewrite = claim.rewrite.iter().map(|rewrite| wording.rewrite(rejection, rewrite));
            Some(Prose::join(std::iter::once(wording.rejection(rejection)).chain(rewrite), ". "))
        }
        Problem::NotCompiled(error) => {
            let why = unbound_message(wording, claim);
            let refusal = match document.program.notation {
                Notation::Ml => "OCaml refuses this phrase before running it, because ",
                Notation::Scheme => "Racket refuses this file before running it, because ",
            };
            Some(Prose::new(refusal).then(why.unwrap_or_else(|| error.message())))
        }
        Problem::NonLambdaInit(_) => Some(document.program.notation.word(problem.message())),
        _ => unbound_message(wording, claim),
    }
}

fn unbound_message(wording: Wording<'_>, claim: &FailureClaim) -> Option<Prose> {
    use WhyUnbound::{
        BuiltInAssigned, Isolated, LaterDefinition, LaterPhrase, NotCopied, NotRecursive,
        OutOfReach, OwnDefinition,
    };
    let (name, why) = (claim.failure.problem.variable()?, claim.why_unbound?);
    let reason = match why {
        BuiltInAssigned => {
            return Some(prose!("`{name}` is a built-in, and a built-in cannot be assigned"));
        }
        OwnDefinition { definition, .. } => {
            let place = wording.place_of_binder(definition);
            prose!("its definition on {place} is not visible inside itself")
        }
        LaterDefinition { definition, .. } => {
            prose!("its definition on {} comes later", wording.place_of_binder(definition))
        }
        NotRecursive(binder) => {
            let hint = match wording.notation() {
                Notation::Ml
                    if starts_like_a_phrase(wording.document, claim.failure.span, binder.span) =>
                {
                    "; if this line is meant as a new phrase, put `;;` or `let () =` before it"
                }
                Notation::Ml => "; if it is meant to be recursive, write `let rec`",
                Notation::Scheme => "",
            };
            let binding = wording.binding(binder);
            prose!("{binding} belongs to a `let`, whose own right sides cannot see it").then(hint)
        }
        LaterPhrase(binder) => wording.binding(binder).then(
            " comes later; move it up, or if the two use each other, write `let rec … and …`",
        ),
        Isolated => prose!("in this model a procedure sees nothing outside itself"),
        NotCopied => prose!("it had none when the procedure copied its variables"),
        OutOfReach(binder) => {
            prose!("{} is out of reach under dynamic scope", wording.binding(binder))
        }
    };
    let built_in = match why.built_in() {
        Some(WhyNotBuiltIn::Replaced) => {
            ". Frames alone would lead on to the built-in, but the rule `built-ins=replaced` has taken that away"
        }
        Some(WhyNotBuiltIn::Withheld) => {
            ", and a program that defines this name never gets the built-in"
        }
        None => "",
    };
    Some(prose!("`{name}` has no binding here: {reason}").then(built_in))
}

/// Whether the mention is on a later line than its `let`, which is not indented and seems to stand alone.
fn starts_like_a_phrase(document: &Document, mention: Span, binder: Span) -> bool {
    let before = &document.sources.file(mention).text[..mention.range().end];
    let Some((earlier, line)) = before.rsplit_once('\n') else { return false };
    let last_word = earlier.split_whitespace().next_back().unwrap_or_default();
    let first_word = line.split(' ').next().unwrap_or_default();
    binder.range().start < earlier.len()
        && line.starts_with(char::is_alphabetic)
        && !is_ml_keyword(first_word)
        && !is_ml_keyword(last_word)
        && last_word.ends_with(|c: char| c.is_alphanumeric() || "\"')]}".contains(c))
}
