//! What `run` prints for each file.

use evaldiff_explain::{Analysis, wording};
use evaldiff_oracle::{Cause, Model};
use evaldiff_syntax::{Document, Place};
use serde::Serialize;

use super::{ByModel, FORMAT, Outcome, outcomes};
use crate::cli::unreadable::UnreadableProgram;

#[derive(Serialize)]
pub struct Compared<'a> {
    format: u64,
    file: &'a str,
    native: Option<String>,
    verdict: &'static str,
    causes: Vec<&'static str>,
    outcomes: ByModel<Outcome>,
    failures: ByModel<PlacedMessage>,
    explanations: Vec<Explanation>,
    notes: Vec<Note>,
    unexplained: Vec<String>,
}

#[derive(Serialize)]
struct PlacedMessage {
    message: String,
    file: String,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Explanation {
    cause: &'static str,
    severity: &'static str,
    models: [String; 2],
    #[serde(flatten)]
    passage: Passage,
}

#[derive(Serialize)]
struct Note {
    kind: &'static str,
    #[serde(flatten)]
    passage: Passage,
}

/// The first three are null together, if it is about no one place.
#[derive(Serialize)]
struct Passage {
    line: Option<usize>,
    column: Option<usize>,
    file: Option<String>,
    text: String,
}

#[derive(Serialize)]
pub struct NotRead<'a> {
    format: u64,
    file: &'a str,
    error: ReadError,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ReadError {
    Syntax {
        #[serde(flatten)]
        placed: PlacedMessage,
        hint: String,
    },
    Other {
        message: String,
    },
}

impl<'a> Compared<'a> {
    pub fn of(file: &'a str, analysis: &Analysis<'_>) -> Compared<'a> {
        let (Analysis { document, models, comparison, .. }, account) =
            (analysis, analysis.account());
        let failures = account.endings.iter().flatten().map(|ending| {
            let message = wording::failure_message(document, ending).verbatim();
            let place = document.sources.place(ending.failure.span);
            (ending.model.to_string(), PlacedMessage::at(place, message))
        });
        let explanations = analysis.explanations().map(|(explanation, words)| Explanation {
            cause: explanation.cause.name(),
            severity: explanation.severity.name(),
            models: explanation.models.map(|model| model.to_string()),
            passage: Passage::of(&words, document),
        });
        let notes = analysis
            .notes()
            .into_iter()
            .map(|words| Note { kind: words.label, passage: Passage::of(&words, document) });
        let unexplained = comparison.mismatches.iter().map(|it| models[it.model].to_string());
        Compared {
            format: FORMAT,
            file,
            native: Model::native(&document.program).map(|model| model.to_string()),
            verdict: comparison.verdict().name(),
            causes: comparison.causes().into_iter().map(Cause::name).collect(),
            outcomes: outcomes(models, comparison.runs.iter().map(|run| &run.outcome)),
            failures: failures.collect(),
            explanations: explanations.collect(),
            notes: notes.collect(),
            unexplained: unexplained.collect(),
        }
    }
}

impl<'a> NotRead<'a> {
    pub fn of(file: &'a str, error: &anyhow::Error) -> NotRead<'a> {
        let error = match error.downcast_ref() {
            Some(UnreadableProgram { error, place, .. }) => ReadError::Syntax {
                placed: PlacedMessage::at(place.clone(), error.message.verbatim()),
                hint: error.hint.verbatim(),
            },
            None => ReadError::Other { message: format!("{error:#}") },
        };
        NotRead { format: FORMAT, file, error }
    }
}

impl PlacedMessage {
    fn at(Place { file, line, column }: Place, message: String) -> PlacedMessage {
        PlacedMessage { message, file, line, column }
    }
}

impl Passage {
    fn of(words: &wording::Passage, document: &Document) -> Passage {
        let place = words.place.map(|span| document.sources.place(span));
        Passage {
            line: place.as_ref().map(|place| place.line),
            column: place.as_ref().map(|place| place.column),
            file: place.map(|place| place.file),
            text: words.text(),
        }
    }
}
