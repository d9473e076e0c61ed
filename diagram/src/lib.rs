//! Takes a machine's state at one event, and gives an environment diagram, as SVG or TikZ.
//!
//! Start at [`DiagramMaker::draw`]. It chooses the frames and objects that there is room for, describes them as a `picture`,
//! gives the boxes their coordinates in `place`, and then routes the arrows.
//! The steps of one run share a layout, which `sequence` makes.
//!
//! The layout is our own. A diagram needs arrows that start at one row of a frame or one half of a
//! pair, and that keep off all text; layered graph layouts place whole nodes, and promise neither.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod anchor;
mod blank;
mod canvas;
mod code;
mod continuation;
mod environment;
mod floorplan;
mod focus;
mod frames;
mod objects;
mod packing;
mod picture;
mod pinned;
mod place;
mod rewriting;
mod router;
mod sequence;
mod svg;
mod tikz;

pub use blank::BlankFrame;
pub use code::{body_text, definition_text, plain_name, rewritten_forms};
use evaldiff_runtime::trace::{Event, MachineView};
use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::Document;
pub use objects::value_in;
pub use sequence::{SequenceLayout, draw_sequence};
pub use svg::STYLE as SVG_STYLE;

/// One character's width and one row's height, in the diagram's units.
const CELL: i32 = 7;
const LINE: i32 = 16;

/// Boxes begin, and arrows run, at multiples of this.
const GRID: i32 = 8;

/// How much of the state a diagram may show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameLimits {
    pub frames: usize,
    pub dead: DeadFrames,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeadFrames {
    IfThereIsRoom,
    Hidden,
}

impl FrameLimits {
    pub const DEFAULT: FrameLimits = FrameLimits { frames: 16, dead: DeadFrames::IfThereIsRoom };
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagram {
    pub width: i32,
    pub height: i32,
    pub shapes: Vec<Shape>,
    /// The picture in words, for those who cannot see it.
    pub description: String,
    pub inventory: DrawnAndOmitted,
}

/// What a diagram makes of each thing that it comes to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DrawnAndOmitted {
    pub drawn: Vec<FrameOrObject>,
    /// Data that is written out whole, as text.
    pub printed: Vec<Value>,
    /// The diagram says how many these are. What only they lead to is left out with them.
    pub left_out: Vec<Value>,
    pub hidden_frames: usize,
    pub signs: Vec<LegendEntry>,
}

/// A label that a diagram uses, and that a legend should explain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LegendEntry {
    GlobalFrame,
    TopLevelFrame,
    WaitingFrame,
    DeadFrame,
    FrameNotInSource,
    OptionalValue,
    UnpatchedName,
}

impl DrawnAndOmitted {
    pub fn has_data(&self) -> bool {
        let is_data = |it: &_| matches!(it, FrameOrObject::Object(value) if !value.is_procedure());
        self.drawn.iter().any(is_data)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FrameOrObject {
    Frame(Id),
    Object(Value),
}

pub type Point = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rectangle {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rectangle {
    fn new((x, y): Point, width: i32, height: i32) -> Rectangle {
        Rectangle { x, y, width, height }
    }

    pub fn right(self) -> i32 {
        self.x + self.width
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Frame(Rectangle, Emphasis),
    /// A box or reference inside a frame, or one part of a pair, vector, box or promise.
    Cell(Rectangle, Emphasis),
    /// One half of a closure's double bubble.
    Bubble(Rectangle, Emphasis),
    /// The stroke across a cell that holds the empty list.
    Slash(Rectangle),
    /// A highlight behind text.
    Mark(Rectangle),
    Dot(Point),
    Text(Rectangle, String, Emphasis),
    /// Its segments are horizontal or vertical, and its head is at the last point.
    Arrow(Vec<Point>, Emphasis),
}

impl Shape {
    pub fn area(&self) -> Option<Rectangle> {
        match *self {
            Self::Frame(area, _)
            | Self::Cell(area, _)
            | Self::Bubble(area, _)
            | Self::Slash(area)
            | Self::Mark(area)
            | Self::Text(area, ..) => Some(area),
            Self::Dot(_) | Self::Arrow(..) => None,
        }
    }
}

/// Where colour is lost, line weight and the words beside it still tell these apart. A later emphasis
/// is drawn over an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Emphasis {
    /// Dead, or standing for something left out.
    Faint,
    #[default]
    Normal,
    Current,
    /// On the path of a lookup that found a value.
    Found,
    /// On the path of one that did not.
    Failed,
}

/// What a diagram will show, before it has coordinates.
pub struct Sketch(picture::DiagramContents);

/// Draws the states of one run.
pub struct DiagramMaker<'d> {
    code: code::CodeLayout<'d>,
    limits: FrameLimits,
}

impl<'d> DiagramMaker<'d> {
    pub fn new(document: &'d Document, limits: FrameLimits) -> Self {
        DiagramMaker { code: code::CodeLayout::new(document), limits }
    }

    /// A diagram that stands alone, and takes no more room than it needs.
    pub fn draw(&mut self, event: Event<'_>, view: &dyn MachineView) -> Diagram {
        place::lay_out(self.sketch(event, view).0)
    }

    /// A step for [`draw_sequence`], which cannot place anything until it has seen them all.
    pub fn sketch(&mut self, event: Event<'_>, view: &dyn MachineView) -> Sketch {
        Sketch(match view.current() {
            Some(current) => {
                environment::picture(&mut self.code, self.limits, event, view, current)
            }
            None => rewriting::picture(event, view),
        })
    }
}

pub fn frame_name(id: Id) -> String {
    if id == Id::FIRST { "GE".to_owned() } else { format!("E{}", id.index()) }
}
