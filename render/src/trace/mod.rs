//! Traces of one model, or of two side by side.
//!
//! A program is run twice: first to learn which events matter, then to describe only those. So a
//! long run costs no more text, and no more diagrams, than a short one.

mod align;
mod describe;

pub use align::{Aligned, Relation, Row, Window, aligned};
use describe::Drawing;
pub use describe::Line;
use evaldiff_models::{Limits, Run};
use evaldiff_oracle::Model;
use evaldiff_oracle::claims::{Ending, Outline, Recording};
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

/// One model's run of a program, which can be repeated to record it and then to describe it.
#[derive(Clone, Copy)]
struct Traced<'a> {
    document: &'a Document,
    outline: &'a Outline<'a>,
    model: Model,
    limits: Limits,
}

impl Traced<'_> {
    fn record(self) -> Recording {
        Recording::of(self.outline, |observer| {
            self.model.run(&self.document.program, self.limits, Some(observer))
        })
    }

    /// `subst gives: 9`, or if it fails, how.
    fn conclusion(self, run: &Run) -> Prose {
        let ending = Ending::of(self.outline, self.model, run);
        let verb = match (run.outcome.values.is_empty(), run.outcome.output.is_empty(), &ending) {
            // The outcome then starts with a verb of its own.
            (true, false, _) => "",
            (true, true, Some(_)) => "stops with ",
            _ => "gives: ",
        };
        Prose::new(&format!("{} {verb}", self.model)).then(outcome::full(
            self.document,
            &run.outcome,
            ending.as_ref(),
        ))
    }
}

/// At most `length` steps of one model: the first and the last ones.
pub fn single(document: &Document, model: Model, limits: Limits, length: usize) -> Single {
    let traced = Traced { document, outline: &Outline::of(&document.program), model, limits };
    let recording = traced.record();
    let (head, folded) = (length - length / 3, recording.events.saturating_sub(length));
    let wanted: Vec<usize> =
        (0..head.min(recording.events)).chain(head + folded..recording.events).collect();
    let lines = traced.describe(|event| wanted.binary_search(&event).is_ok(), Drawing::Never);
    let rewrites_terms = lines.first().is_some_and(|line| line.is_term);
    let mut entries = Vec::new();
    for line in lines {
        entries
            .extend((folded > 0 && line.event == head + folded).then_some(Entry::Folded(folded)));
        entries.extend((!line.is_silent).then_some(Entry::Shown(line)));
    }
    let conclusion = traced.conclusion(&recording.run);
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
    let traced = Traced { document, outline: &Outline::of(&document.program), model, limits };
    let mut lines = traced.describe(|_| true, Drawing::Changes(most + 1));
    let has_more = lines.len() > most;
    lines.truncate(most);
    (lines, has_more)
}
