//! A program beside its texts.

use std::path::Path;

use itertools::Itertools;

use crate::{
    Datum, Loader, NoFiles, Notation, Program, ReadOptions, Result, Sources, Span, ml, text,
};

/// A program with the texts that its spans point into.
#[derive(Clone, Debug)]
pub struct Document {
    pub program: Program,
    pub sources: Sources,
}

impl Document {
    /// Reads a text that loads no file.
    pub fn parse(name: &str, text: &str, notation: Notation) -> Result<Document> {
        let mut loader = Loader::new(&NoFiles, ReadOptions::of(notation));
        let program = loader.read(Path::new(name), &text.into(), &[])?;
        Ok(Document { program, sources: loader.sources })
    }

    /// The program's own file, in its author's layout but without comments, if that alone is the same program.
    pub fn without_comments(&self, name: &str) -> Option<Document> {
        let (notation, dialect) = (self.program.notation, self.program.language.dialect());
        let options = ReadOptions { dialect, ..ReadOptions::of(notation) };
        let code = text::without_comments(&self.sources.files().first()?.text, options);
        let read = |text: &str| {
            Document::parse(name, text, notation).ok().filter(|it| it.program == self.program)
        };
        let is_headed = notation == Notation::Ml || dialect.is_plain() || code.starts_with("#lang");
        // DrRacket's header is no part of the code, but students need to know the language.
        let headed = (!is_headed).then(|| read(&format!("#lang {}\n{code}", dialect.name)));
        headed.flatten().or_else(|| read(&code))
    }

    /// The user's own code at `span`, on one line and without comments.
    pub fn quote(&self, span: Span) -> String {
        if self.program.notation == Notation::Ml {
            return ml::quote(self.without_later_phrases(span));
        }
        let text = self.sources.text(span);
        match Datum::read_all(text) {
            Ok(data) => data.iter().join(" "),
            Err(_) => text.split_whitespace().join(" "),
        }
    }

    /// A top-level phrase of ML holds the later ones, and so does its span.
    fn without_later_phrases(&self, span: Span) -> &str {
        let text = self.sources.text(span);
        let goes_on = |whole: Span| whole.contains(span) && span.range().end < whole.range().end;
        if self.program.forms.iter().any(|form| goes_on(form.expr().span)) {
            return text;
        }
        let mut phrases = self.program.phrases().map(|phrase| phrase.span);
        match phrases.find(|later| later.start() > span.start()) {
            Some(later) if span.contains(later) => {
                let own = &text[..later.range().start - span.range().start];
                &own[..ml::length_of_phrase(own)]
            }
            _ => text,
        }
    }
}
