//! Why a run stopped.

use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::Problem;
use evaldiff_syntax::{CompileErrorKind, Document, Notation, Span, is_ml_keyword};

use super::Wording;
use crate::claims::{FailureClaim, WhyNotBuiltIn, WhyUnbound};

/// The kind of error and its message.
pub fn ending(document: &Document, claim: &FailureClaim) -> Prose {
    let kind = prose!("{}: ", Prose::strong(claim.failure.problem.end().description()));
    kind.then(failure_message(document, claim))
}

/// The message alone.
pub fn failure_message(document: &Document, claim: &FailureClaim) -> Prose {
    document
        .program
        .notation
        .word(diagnosis(document, claim).unwrap_or_else(|| claim.failure.problem.message()))
}

fn diagnosis(document: &Document, claim: &FailureClaim) -> Option<Prose> {
    let (wording, problem) = (Wording::new(document), &claim.failure.problem);
    match problem {
        Problem::Rejected(rejection) => {
            let rewrite = claim.rewrite.iter().map(|rewrite| wording.rewrite(rejection, rewrite));
            Some(Prose::join(std::iter::once(wording.rejection(rejection)).chain(rewrite), ". "))
        }
        Problem::NotCompiled(error) => {
            let why = wording.unbound_message(claim);
            let refusal = match document.program.notation {
                Notation::Ml => "OCaml refuses this phrase before running it, because ",
                _ if matches!(error, CompileErrorKind::DeclaredTwice(_)) => {
                    "JavaScript refuses this file before running it, because "
                }
                Notation::Scheme => "Racket refuses this file before running it, because ",
            };
            Some(Prose::new(refusal).then(why.unwrap_or_else(|| error.message())))
        }
        _ => wording.unbound_message(claim),
    }
}

impl Wording<'_> {
    pub(super) fn unbound_message(self, claim: &FailureClaim) -> Option<Prose> {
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
                let place = self.place_of_binder(definition);
                prose!(
                    "this is inside its own definition ({place}), which cannot see the name that it defines"
                )
            }
            LaterDefinition { definition, .. } => {
                prose!("it is not defined until {}", self.place_of_binder(definition))
            }
            NotRecursive(binder) => {
                let hint = match self.notation() {
                    Notation::Ml
                        if starts_like_a_phrase(self.document, claim.failure.span, binder.span) =>
                    {
                        "; if this line is meant as a new phrase, put `;;` or `let () =` before it"
                    }
                    Notation::Ml => "; if it is meant to be recursive, write `let rec`",
                    Notation::Scheme => "",
                };
                let place = self.place_of_form(binder.span);
                prose!("the `let` on {place} does not make it visible in its own right-hand sides")
                    .then(hint)
            }
            LaterPhrase(binder) => prose!(
                "it is not defined until {}; move that up, or if the two use each other, write `let rec … and …`",
                self.place_of_form(binder.span)
            ),
            Isolated => prose!("in this model a $procedure sees nothing outside itself"),
            NotCopied => prose!("it had none when the $procedure copied its variables"),
            OutOfReach(binder) => {
                prose!("{} is out of reach under dynamic scope", self.binding(binder))
            }
        };
        let built_in = match why.built_in() {
            Some(WhyNotBuiltIn::Replaced) => {
                ". The built-in of that name is gone too, since the program has redefined it"
            }
            Some(WhyNotBuiltIn::Withheld) => {
                ", and a program that defines this name never gets the built-in"
            }
            None => "",
        };
        Some(prose!("`{name}` has no binding here: {reason}").then(built_in))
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
