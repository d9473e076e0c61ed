//! Claims in words. Nothing here looks at a program, except to quote it and to count its lines.

mod conduct;
mod dialect;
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
use evaldiff_oracle::claims::Account;
use evaldiff_syntax::{Document, Notation, Span};
pub(crate) use notes::UNFINISHED;
pub(crate) use places::Wording;

use crate::Prose;
use crate::document::Block;
use crate::text::{grouped, listed};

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

/// One passage for each explanation, in their order.
pub fn explanations(document: &Document, account: &Account) -> Vec<Passage> {
    let wording = Wording::new(document);
    account.explanations.iter().map(|explanation| wording.explanation(explanation)).collect()
}

/// What is to be said of each dialect that evaldiff does not follow in full.
pub(crate) fn on_dialects(document: &Document) -> Vec<Prose> {
    document.program.language.caveats().iter().map(|it| dialect::note(it).opening).collect()
}

pub fn notes(document: &Document, account: &Account) -> Vec<Passage> {
    let wording = Wording::new(document);
    let caveats = document.program.language.caveats().iter();
    let mut notes: Vec<Passage> = caveats.map(dialect::note).collect();
    notes.extend(wording.accidents(&account.accidents));
    notes.extend(account.unfinished.iter().map(|unfinished| wording.unfinished(unfinished)));
    let notation = document.program.notation;
    let mut notes: Vec<Passage> = notes.into_iter().map(|it| it.in_words_of(notation)).collect();
    notes.extend(account.real_ocaml.iter().map(|claim| wording.real_ocaml(claim, &account.models)));
    notes
}

/// The choices behind these causes, each once, as wording with backticks.
pub(crate) fn rules_of(causes: impl IntoIterator<Item = Cause>) -> String {
    let choices = grouped(causes.into_iter().map(|cause| (cause.choice(), ())));
    listed(choices.iter().map(|(choice, _)| format!("`{}`", choice.name())))
}

impl Passage {
    fn in_words_of(self, notation: Notation) -> Passage {
        let side = |(models, rest): (String, Prose)| (models, rest.in_words_of(notation));
        Passage {
            opening: self.opening.in_words_of(notation),
            sides: self.sides.into_iter().map(side).collect(),
            closing: self.closing.in_words_of(notation),
            ..self
        }
    }

    fn sentences(&self) -> impl Iterator<Item = Prose> {
        self.sides
            .iter()
            .map(|(models, rest)| Prose::default().strong(models).text(" ").then(rest.clone()))
    }

    /// All of it as one paragraph.
    pub fn text(&self) -> String {
        self.prose().to_string()
    }

    pub(crate) fn prose(&self) -> Prose {
        let parts = [self.opening.clone()].into_iter().chain(self.sentences());
        let closing = (!self.closing.is_empty()).then(|| self.closing.clone());
        Prose::join(parts.chain(closing), " ")
    }

    pub(crate) fn blocks(&self) -> Vec<Block> {
        let mut blocks = vec![Block::Paragraph(self.opening.clone())];
        if !self.sides.is_empty() {
            blocks.push(Block::List(self.sentences().collect()));
        }
        if !self.closing.is_empty() {
            blocks.push(Block::Paragraph(self.closing.clone()));
        }
        blocks
    }
}
