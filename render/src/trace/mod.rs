//! Traces of one model, or of two side by side.
//!
//! A program is run twice: first to learn which events matter, then to describe only those. So a
//! long run costs no more text, and no more diagrams, than a short one.

mod align;
mod describe;

pub use align::{Aligned, Relation, Row, Window, aligned};
pub use describe::Line;
use describe::{Drawing, describe};
use evaldiff_models::Limits;
use evaldiff_oracle::Model;
use evaldiff_oracle::steps::Recording;
use evaldiff_syntax::Document;

use crate::{Prose, outcome};

pub enum Entry<T> {
    Shown(T),
    /// This many steps are left out here.
    Folded(usize),
}

pub struct Single {
    pub entries: Vec<Entry<Line>>,
    pub rewrites_terms: bool,
    pub conclusion: Prose,
}

fn record(document: &Document, model: Model, limits: Limits) -> Recording {
    Recording::of(|observer| model.run(&document.program, limits, Some(observer)))
}

/// At most `length` steps of one model: the first and the last ones.
pub fn single(document: &Document, model: Model, limits: Limits, length: usize) -> Single {
    let recording = record(document, model, limits);
    let (head, folded) = (length - length / 3, recording.events.saturating_sub(length));
    let wanted: Vec<usize> =
        (0..head.min(recording.events)).chain(head + folded..recording.events).collect();
    let lines = describe(
        document,
        model,
        limits,
        |event| wanted.binary_search(&event).is_ok(),
        Drawing::Never,
    );
    let rewrites_terms = lines.first().is_some_and(|line| line.is_term);
    let mut entries = Vec::new();
    for line in lines {
        entries
            .extend((folded > 0 && line.event == head + folded).then_some(Entry::Folded(folded)));
        entries.extend((!line.is_silent).then_some(Entry::Shown(line)));
    }
    let conclusion = Prose::new(&format!("{model} gives: "))
        .then(outcome::full(&recording.run, &document.sources));
    Single { entries, rewrites_terms, conclusion }
}

/// The first `most` changes to the environment, and the last step, each with its diagram.
/// The flag says whether there were more.
pub fn changes(
    document: &Document,
    model: Model,
    limits: Limits,
    most: usize,
) -> (Vec<Line>, bool) {
    let mut lines = describe(document, model, limits, |_| true, Drawing::Changes(most + 1));
    let has_more = lines.len() > most;
    lines.truncate(most);
    (lines, has_more)
}
