//! Claims in words. Nothing here looks at a program, except to quote it and to count its lines.

mod behaviour;
mod belief_effect;
mod divergence;
mod explanation;
mod failure;
mod notes;
mod ocaml;
mod own_run;
mod places;
mod proof;
mod repair;

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::{Notation, Span};
pub use failure::{ending, failure_message};
use itertools::Itertools;
pub use notes::{UNFINISHED, dialect_notes};
use places::written;
pub use places::{Detail, Wording};
pub(crate) use places::{ml_atom, named, receiver};

/// An explanation or a note: the situation, what each model does in it, and what follows.
#[derive(Clone, Debug, Default)]
pub struct Passage {
    /// The name of the cause, or of the kind of note.
    pub label: &'static str,
    pub opening: Prose,
    /// Each is a sentence, split after the models that are its subject.
    pub sides: Vec<(String, Prose)>,
    pub closing: Prose,
    pub place: Option<Span>,
    pub suggestion: Option<Suggestion>,
}

/// An edit of the program, and what comes of it.
#[derive(Clone, Debug)]
pub struct Suggestion {
    pub introduction: Prose,
    /// The lines as they would read, each after its number.
    pub listing: Vec<String>,
}

impl Passage {
    fn new(opening: Prose, place: Option<Span>) -> Passage {
        Passage { opening, place, ..Passage::default() }
    }

    /// Each sentence lacks its subject and its full stop.
    fn with_sides(
        self,
        wording: Wording<'_>,
        sides: impl IntoIterator<Item = (Model, Prose)>,
    ) -> Passage {
        let sides =
            sides.into_iter().sorted_by_key(|(model, _)| Some(*model) != wording.student_of);
        Passage {
            sides: sides.map(|(model, rest)| (wording.name(model), rest.then("."))).collect(),
            ..self
        }
    }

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
