//! Environment diagrams, drawn from a machine's real state.
//!
//! `select` chooses what to show and words it, `layout` gives it coordinates, and `svg` and `tikz`
//! write the same shapes in two languages. The layout is our own because a graph library could
//! not promise what it does by construction: text stands only in two columns, and arrows run only
//! in the gutters beside them.

mod layout;
mod select;
mod svg;
mod tikz;

use evaldiff_models::runtime::Id;
use evaldiff_models::trace::{Event, Scene};
use evaldiff_syntax::{Document, Expr};
pub(crate) use svg::STYLE as SVG_STYLE;

/// One character's width and one line's height, in the diagram's units.
pub const CELL: i32 = 7;
pub const LINE: i32 = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagram {
    pub width: i32,
    pub height: i32,
    pub shapes: Vec<Shape>,
    /// The picture in words, for those who cannot see it.
    pub description: String,
}

pub type Point = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Frame(Area, Tone),
    /// A box or reference inside a frame.
    Cell(Area, Tone),
    /// One half of a closure's double bubble.
    Bubble(Area, Tone),
    Dot(Point),
    Text(Area, String, Tone),
    /// Its segments are horizontal or vertical, and its head is at the last point.
    Arrow(Vec<Point>, Tone),
}

/// Each tone differs from the others in line or weight, not only in colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Normal,
    Current,
    /// On the path of a lookup that failed.
    Failed,
    /// Dead, or standing for something left out.
    Faint,
}

pub(crate) fn draw(document: &Document, event: Event<'_>, scene: &dyn Scene) -> Diagram {
    layout::lay_out(&select::select(document, event, scene))
}

pub(crate) fn frame_name(id: Id) -> String {
    if id == Id::FIRST { "GE".to_owned() } else { format!("E{}", id.index()) }
}

/// A lambda's body, as the user wrote it.
pub(crate) fn body_text(document: &Document, lambda: &Expr) -> String {
    let form = |form: &evaldiff_syntax::Form| match form.definition() {
        Some(binding) if binding.init.sugar != evaldiff_syntax::Sugar::Shorthand => {
            format!("(define {} {})", binding.name, document.quote(binding.init.span))
        }
        _ => document.quote(form.expr().span),
    };
    lambda.body().iter().take(8).map(form).collect::<Vec<_>>().join(" ")
}
