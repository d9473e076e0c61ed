//! Why a run stopped.

use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::Problem;
use evaldiff_syntax::{Document, Notation, Span, Symbol, is_ml_keyword};

use super::Wording;
use crate::claims::{FailureClaim, WhyNotBuiltIn, WhyUnbound};

/// The kind of error and its message.
pub fn ending(document: &Document, ending: &FailureClaim) -> Prose {
    let kind = prose!("{}: ", Prose::strong(ending.failure.problem.end().name()));
    kind.then(failure_message(document, ending))
}

/// The message alone.
pub fn failure_message(document: &Document, ending: &FailureClaim) -> Prose {
    diagnosis(document, ending).unwrap_or_else(|| ending.failure.problem.message())
}

fn diagnosis(document: &Document, ending: &FailureClaim) -> Option<Prose> {
    let (wording, problem) = (Wording::new(document), &ending.failure.problem);
    match problem {
        Problem::Rejected(rejection) => {
            let remedy = ending.remedy.iter().map(|remedy| wording.remedy(rejection, remedy));
            Some(Prose::join(std::iter::once(wording.rejection(rejection)).chain(remedy), ". "))
        }
        Problem::NotCompiled(objection) => {
            let why = problem
                .variable()
                .zip(ending.missing)
                .map(|(name, missing)| why_unbound(wording, name, ending.failure.span, missing));
            let refusal = match document.program.notation {
                Notation::Ml => "OCaml refuses this phrase before running it, because ",
                Notation::Scheme => "Racket refuses this file before running it, because ",
            };
            Some(Prose::new(refusal).then(why.unwrap_or_else(|| objection.message())))
        }
        Problem::NonLambdaInit(_) => Some(document.program.notation.word(problem.message())),
        _ => Some(why_unbound(wording, problem.variable()?, ending.failure.span, ending.missing?)),
    }
}

fn why_unbound(wording: Wording<'_>, name: Symbol, at: Span, missing: WhyUnbound) -> Prose {
    let subject = Prose::code(name);
    let replacing = |built_in: Option<WhyNotBuiltIn>| match built_in {
        Some(WhyNotBuiltIn::Replaced) => {
            ". Frames alone would lead on to the built-in, but the rule `built-ins=replaced` has taken that away"
        }
        Some(WhyNotBuiltIn::Withheld) => {
            ", and a program that defines this name never gets the built-in"
        }
        None => "",
    };
    match missing {
        WhyUnbound::BuiltInAssigned => {
            prose!("{subject} is a built-in, and a built-in cannot be assigned")
        }
        WhyUnbound::OwnDefinition { definition, built_in } => prose!("{subject} has no binding here: its definition on {} is not visible inside itself", wording.place_of_binder(definition)).then(replacing(built_in)),
        WhyUnbound::LaterDefinition { definition, built_in } => prose!("{subject} has no binding here: its definition on {} comes later", wording.place_of_binder(definition)).then(replacing(built_in)),
        WhyUnbound::NotRecursive(binder) => prose!("{subject} has no binding here: {} belongs to a `let`, whose own right sides cannot see it", wording.binding(binder)).then(match wording.document.program.notation {
                Notation::Ml if starts_like_a_phrase(wording.document, at, binder.span) => {
                    "; if this line is meant as a new phrase, put `;;` or `let () =` before it"
                }
                Notation::Ml => "; if it is meant to be recursive, write `let rec`",
                Notation::Scheme => "",
            }),
        WhyUnbound::LaterPhrase(binder) => prose!("{subject} has no binding here: {} comes later; move it up, or if the two use each other, write `let rec … and …`", wording.binding(binder)),
        WhyUnbound::Isolated => prose!("{subject} has no binding here: in this model a procedure sees nothing outside itself"),
        WhyUnbound::NotCopied => {
            prose!("{subject} has no binding here: it had none when the procedure copied its variables")
        }
        WhyUnbound::OutOfReach(binder) => prose!("{subject} has no binding here: {} is out of reach under dynamic scope", wording.binding(binder)),
    }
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
