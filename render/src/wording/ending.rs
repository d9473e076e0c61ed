//! Why a run stopped.

use evaldiff_oracle::claims::{BuiltIn, Ending, Missing};
use evaldiff_runtime::{End, Problem};
use evaldiff_syntax::{Document, Notation, Span, Symbol, is_ml_keyword};

use super::Wording;
use crate::Prose;

/// The kind of error and its message.
pub fn ending(document: &Document, ending: &Ending) -> Prose {
    let kind = Prose::default().strong(ending.failure.problem.end().name()).text(": ");
    kind.then(explained(document, ending))
}

pub(super) fn explained(document: &Document, ending: &Ending) -> Prose {
    diagnosis(document, ending).unwrap_or_else(|| message(&ending.failure.problem))
}

/// The message alone, as plain text.
pub fn failure_message(document: &Document, ending: &Ending) -> String {
    diagnosis(document, ending)
        .map_or_else(|| ending.failure.problem.to_string(), |it| it.to_string())
}

fn message(problem: &Problem) -> Prose {
    let message = problem.to_string();
    // A message marks code with backticks, but may also quote a user's text that has some.
    let ours =
        if matches!(problem, Problem::Loops(_)) || message.contains("` needs ") { 4 } else { 2 };
    if problem.end() != End::Raised && message.matches('`').count() == ours {
        Prose::new(&message)
    } else {
        Prose::default().text(&message)
    }
}

fn diagnosis(document: &Document, ending: &Ending) -> Option<Prose> {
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
            Some(
                Prose::new(refusal).then(why.unwrap_or_else(|| Prose::new(&objection.to_string()))),
            )
        }
        Problem::NonLambdaInit(_) => Some(message(problem).in_words_of(document.program.notation)),
        _ => Some(why_unbound(wording, problem.variable()?, ending.failure.span, ending.missing?)),
    }
}

fn why_unbound(wording: Wording<'_>, name: Symbol, at: Span, missing: Missing) -> Prose {
    let subject = Prose::default().code(name);
    let replacing = |built_in: Option<BuiltIn>| match built_in {
        Some(BuiltIn::Replaced) => {
            ". Frames alone would lead on to the built-in, but the rule `built-ins=replaced` has taken that away"
        }
        Some(BuiltIn::Withheld) => ", and a program that defines this name never gets the built-in",
        None => "",
    };
    match missing {
        Missing::BuiltInAssigned => {
            subject.say(" is a built-in, and a built-in cannot be assigned")
        }
        Missing::OwnDefinition { definition, built_in } => subject
            .text(&format!(
                " has no binding here: its definition on {} is not visible inside itself",
                wording.place_of_binder(definition)
            ))
            .say(replacing(built_in)),
        Missing::LaterDefinition { definition, built_in } => subject
            .text(&format!(
                " has no binding here: its definition on {} comes later",
                wording.place_of_binder(definition)
            ))
            .say(replacing(built_in)),
        Missing::NotRecursive(binder) => subject
            .say(" has no binding here: ")
            .then(wording.binding(binder))
            .say(" belongs to a `let`, whose own right sides cannot see it")
            .say(match wording.document.program.notation {
                Notation::Ml if starts_like_a_phrase(wording.document, at, binder.span) => {
                    "; if this line is meant as a new phrase, put `;;` or `let () =` before it"
                }
                Notation::Ml => "; if it is meant to be recursive, write `let rec`",
                Notation::Scheme => "",
            }),
        Missing::LaterPhrase(binder) => subject
            .say(" has no binding here: ")
            .then(wording.binding(binder))
            .say(" comes later; move it up, or if the two use each other, write `let rec … and …`"),
        Missing::Isolated => subject
            .say(" has no binding here: in this model a procedure sees nothing outside itself"),
        Missing::NotCopied => {
            subject.say(" has no binding here: it had none when the procedure copied its variables")
        }
        Missing::OutOfReach(binder) => subject
            .say(" has no binding here: ")
            .then(wording.binding(binder))
            .say(" is out of reach under dynamic scope"),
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
