//! Text and places as the page takes them. It makes an element of each piece, and never reads one as HTML.

use evaldiff_explain::wording::Passage;
use evaldiff_prose::{Prose, Term};
use evaldiff_syntax::{Sources, Span};
use serde::Serialize;

/// A sentence in pieces, each with the name of its face.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Words(Vec<(&'static str, String)>);

/// The page has controls where the command has options.
fn on_the_page(term: Term) -> Option<&'static str> {
    Some(match term {
        Term::RaisingSteps => "the step limit is under Options",
        Term::ModelsOption => "the models",
        Term::ChoosingMl => "choose the notation ML",
        Term::FoldingCase => "under Options, choose to ignore case",
        Term::FindingLoadedFiles => "paste its text here instead",
        _ => return None,
    })
}

impl Words {
    pub fn of(prose: &Prose) -> Words {
        Words(prose.worded(on_the_page).pieces().map(|(face, text)| (face.name(), text)).collect())
    }
}

/// A part of the text. `from` and `to` count UTF-16 units, as the editor does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Place {
    from: usize,
    to: usize,
    line: usize,
}

impl Place {
    pub fn of(sources: &Sources, span: Span) -> Place {
        let from = sources.file(span).text[..span.range().start].encode_utf16().count();
        let to = from + sources.text(span).encode_utf16().count();
        Place { from, to, line: sources.place(span).line }
    }
}

/// An explanation or a note.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PlacedPassage {
    label: &'static str,
    opening: Words,
    sides: Vec<(String, Words)>,
    closing: Words,
    place: Option<Place>,
    /// An edit of the program: what comes of it, and its lines.
    suggestion: Option<(Words, Vec<String>)>,
}

impl PlacedPassage {
    pub fn of(passage: &Passage, sources: &Sources) -> PlacedPassage {
        let side = |(models, rest): &(String, Prose)| (models.clone(), Words::of(rest));
        PlacedPassage {
            label: passage.label,
            opening: Words::of(&passage.opening),
            sides: passage.sides.iter().map(side).collect(),
            closing: Words::of(&passage.closing),
            place: passage.place.map(|span| Place::of(sources, span)),
            suggestion: passage
                .suggestion
                .as_ref()
                .map(|it| (Words::of(&it.introduction), it.listing.clone())),
        }
    }
}
