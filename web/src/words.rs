//! Text and places as the page takes them. It makes an element of each piece, and never reads one as HTML.

use evaldiff_render::wording::Passage;
use evaldiff_render::{Face, Prose};
use evaldiff_syntax::{Sources, Span};
use serde::Serialize;

pub const ON_LIMITS: &str = "--steps raises it";

/// What evaldiff says of its flags, and the same for the page's controls.
const FOR_THE_PAGE: [(&str, &str); 6] = [
    (ON_LIMITS, "the step limit is under Options"),
    ("add --syntax ml", "choose the notation ML"),
    ("pass --fold-case to read every name in lower case", "under Options, choose to ignore case"),
    ("a loaded file is looked for beside the file that loads it", "paste its text here instead"),
    ("--models ", ""),
    ("--models", "the models"),
];

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Words(Vec<(Style, String)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
enum Style {
    Plain,
    Strong,
    Code,
    Marked,
}

impl Words {
    pub fn of(prose: &Prose) -> Words {
        let style = |face: Face| match face {
            Face::Plain => Style::Plain,
            Face::Strong => Style::Strong,
            Face::Code => Style::Code,
            Face::Marked => Style::Marked,
        };
        Words(prose.pieces().map(|(face, text)| (style(face), text.to_owned())).collect())
    }

    /// A message marks code with backticks. If one is itself quoted, they all stay as they are.
    pub fn of_message(message: &str) -> Words {
        let is_paired = message.matches('`').count().is_multiple_of(2) && !message.contains("``");
        Words::of(&if is_paired { Prose::new(message) } else { Prose::default().text(message) })
    }

    /// Code stays as it is.
    pub fn replacing(mut self, old: &str, new: &str) -> Words {
        for (_, text) in self.0.iter_mut().filter(|(style, _)| *style == Style::Plain) {
            *text = text.replace(old, new);
        }
        self
    }

    /// For advice. A user's own values and errors must not come through here.
    pub fn for_the_page(mut self) -> Words {
        for (style, text) in &mut self.0 {
            if text == "--models" {
                *style = Style::Plain;
            }
            if *style == Style::Plain || text.starts_with("--models ") {
                *text =
                    FOR_THE_PAGE.iter().fold(text.clone(), |it, (old, new)| it.replace(old, new));
            }
        }
        self
    }
}

/// A part of the text. `from` and `to` count UTF-16 units, as the editor does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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
pub struct Said {
    label: &'static str,
    opening: Words,
    sides: Vec<(String, Words)>,
    closing: Words,
    place: Option<Place>,
}

impl Said {
    pub fn of(passage: &Passage, sources: &Sources) -> Said {
        let side = |(models, rest): &(String, Prose)| (models.clone(), Words::of(rest));
        Said {
            label: passage.label,
            opening: Words::of(&passage.opening).for_the_page(),
            sides: passage.sides.iter().map(side).collect(),
            closing: Words::of(&passage.closing).for_the_page(),
            place: passage.place.map(|span| Place::of(sources, span)),
        }
    }
}
