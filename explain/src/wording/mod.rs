//! Claims in words. Nothing here looks at a program, except to quote it and to count its lines.

mod conduct;

mod ending;
mod explanation;
mod notes;
mod ocaml;
mod parting;
mod places;
mod practice;
mod proof;

pub use ending::{ending, failure_message};
use evaldiff_oracle::Cause;
use evaldiff_prose::{Prose, grouped, prose};
use evaldiff_syntax::{Notation, Span};
pub use notes::{UNFINISHED, dialect_notes};
pub use places::Wording;

/// An explanation or a note: the situation, what each model does in it, and what follows.
#[derive(Clone, Debug)]
pub struct Passage {
    /// The name of the cause, or of the kind of note.
    pub label: &'static str,
    pub opening: Prose,
    /// Each is a sentence, split after the models that are its subject.
    pub sides: Vec<(String, Prose)>,
    pub closing: Prose,
    pub place: Option<Span>,
}

/// The choices behind these causes, each once.
pub fn rules_of(causes: impl IntoIterator<Item = Cause>) -> Prose {
    let choices = grouped(causes.into_iter().map(|cause| (cause.choice(), ())));
    Prose::listed(choices.iter().map(|(choice, _)| Prose::code(choice.name())))
}

impl Passage {
    fn in_words_of(self, notation: Notation) -> Passage {
        let sides =
            self.sides.into_iter().map(|(models, rest)| (models, notation.word(rest))).collect();
        let [opening, closing] = [self.opening, self.closing].map(|it| notation.word(it));
        Passage { opening, sides, closing, ..self }
    }

    pub fn sentences(&self) -> impl Iterator<Item = Prose> {
        self.sides.iter().map(|(models, rest)| prose!("{} {rest}", Prose::strong(models)))
    }

    /// All of it as one paragraph.
    pub fn text(&self) -> String {
        self.prose().to_string()
    }

    pub fn prose(&self) -> Prose {
        let parts = [self.opening.clone()].into_iter().chain(self.sentences());
        let closing = (!self.closing.is_empty()).then(|| self.closing.clone());
        Prose::join(parts.chain(closing), " ")
    }
}
