//! Why a run stopped.

use evaldiff_models::{End, Problem};
use evaldiff_oracle::claims::{BuiltIn, Ending, Missing};
use evaldiff_syntax::{Document, Notation};

use super::Wording;
use crate::Prose;

/// The kind of error and its message.
pub(crate) fn ending(document: &Document, ending: &Ending) -> Prose {
    let problem = &ending.failure.problem;
    let kind = Prose::default().strong(problem.end().name()).text(": ");
    kind.then(diagnosis(document, ending).unwrap_or_else(|| message(problem)))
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
    if document.program.notation == Notation::Ml
        && matches!(ending.failure.problem, Problem::Mutation("set-box!"))
    {
        return Some(Prose::new(&ending.failure.problem.to_string().replace("set-box!", ":=")));
    }
    let (wording, name) = (Wording::new(document), ending.failure.problem.variable()?);
    let subject = Prose::default().code(name);
    let replacing = |built_in: Option<BuiltIn>| match built_in {
        Some(BuiltIn::Replaced) => ", and has replaced the built-in",
        Some(BuiltIn::Withheld) => ", and a program that defines this name never gets the built-in",
        None => "",
    };
    Some(match ending.missing? {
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
            .say(" belongs to a `let`, whose own right sides cannot see it"),
        Missing::OutOfReach(binder) => subject
            .say(" has no binding here: ")
            .then(wording.binding(binder))
            .say(" is out of reach under dynamic scope"),
    })
}
