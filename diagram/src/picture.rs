//! What a diagram shows, in words and links, before it has coordinates.

use std::ops::Range;

use evaldiff_prose::{Prose, clip, counted, visible};
use evaldiff_runtime::End;
use itertools::Itertools;

use crate::{DrawnAndOmitted, Emphasis, FrameOrObject};

#[derive(Default)]
pub(super) struct DiagramContents {
    /// A frame comes after the one that encloses it.
    pub frames: Vec<Frame>,
    pub closures: Vec<Closure>,
    pub data: Vec<DataCells>,
    pub footnotes: Vec<String>,
    pub inventory: DrawnAndOmitted,
}

#[derive(Default)]
pub(super) struct Frame {
    pub title: String,
    pub style: FrameStyle,
    pub emphasis: Emphasis,
    /// The nearest enclosing frame that is shown, and the emphasis of the arrow to it.
    pub parent: Option<(usize, Emphasis)>,
    pub rows: Vec<Row>,
    pub remarks: Vec<(String, Emphasis)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum FrameStyle {
    #[default]
    Bindings,
    Rib,
    /// No frame of the model, and so without a border.
    Aside,
}

#[derive(Default)]
pub(super) struct Row {
    pub name: String,
    pub emphasis: Emphasis,
    pub is_boxed: bool,
    pub lines: Vec<Line>,
    /// What the dot after its last line points to.
    pub target: Option<ArrowTarget>,
}

#[derive(Clone, Default)]
pub(super) struct Line {
    pub text: String,
    /// The columns to highlight.
    pub marked: Option<Range<usize>>,
}

/// A position in one of the picture's lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ArrowTarget {
    Frame(usize),
    /// A frame, and one of its rows.
    Row(usize, usize),
    Closure(usize),
    Data(usize),
}

/// What a box stands for, which is the same in every step that draws it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identity<'p> {
    OfTheMachine(FrameOrObject),
    /// An aside, or substitution's table of names.
    Titled(&'p str),
}

pub(super) struct Closure {
    /// A continuation is drawn in the same way, but a description calls it by its own name.
    pub noun: &'static str,
    /// What this step does with it.
    pub role: Option<String>,
    pub lines: Vec<String>,
    /// The frame that it was made in, if that is shown.
    pub env: Option<usize>,
}

/// A pair, or with a label, a vector, box or promise.
pub(super) struct DataCells {
    pub label: Option<&'static str>,
    pub items: Vec<CellContents>,
}

pub(super) enum CellContents {
    Text(String),
    EmptyList,
    Pointer(ArrowTarget),
}

/// `(2 names not shown)`.
pub(super) fn not_shown(count: usize, noun: &str) -> String {
    format!("({} not shown)", counted(count, noun))
}

impl Row {
    /// Says that the run goes no further.
    pub fn stop(end: End) -> Row {
        let (words, emphasis) = match end {
            End::Limit => {
                ("the trace stops here, and the run has not ended".to_owned(), Emphasis::Faint)
            }
            _ => (format!("the run stops: {}", end.description()), Emphasis::Failed),
        };
        Row { emphasis, ..Row::new("", [words]) }
    }

    pub fn new(name: &str, lines: impl IntoIterator<Item = String>) -> Row {
        let lines = lines.into_iter().map(|text| Line { text, marked: None }).collect();
        Row { name: clip(&visible(name), 24), lines, ..Row::default() }
    }
}

impl Frame {
    pub fn new(title: &str, style: FrameStyle, rows: Vec<Row>) -> Frame {
        Frame { title: title.to_owned(), style, rows, ..Frame::default() }
    }
}

impl DiagramContents {
    /// The inventory lists the machine's frames, then the closures, and then the data.
    pub fn identity(&self, target: ArrowTarget) -> Identity<'_> {
        let drawn = &self.inventory.drawn;
        let frames = drawn.len() - self.closures.len() - self.data.len();
        Identity::OfTheMachine(match target {
            ArrowTarget::Frame(at) | ArrowTarget::Row(at, _) if at < frames => drawn[at],
            ArrowTarget::Frame(at) | ArrowTarget::Row(at, _) => {
                return Identity::Titled(&self.frames[at].title);
            }
            ArrowTarget::Closure(at) => drawn[frames + at],
            ArrowTarget::Data(at) => drawn[frames + self.closures.len() + at],
        })
    }

    pub fn description(&self) -> String {
        let frames = self.frames.iter().map(|frame| self.describe_frame(frame));
        let closures = self.closures.iter().enumerate().map(|(number, closure)| {
            let role = closure.role.iter().map(|role| format!(" ({role})")).collect::<String>();
            let env = closure
                .env
                .map(|env| format!(", made in {}", self.frame_name(env)))
                .unwrap_or_default();
            let code = closure.lines.iter().map(|line| line.trim()).join(" ");
            let name = Prose::text(self.name(ArrowTarget::Closure(number))).capitalized();
            format!("{name}{role}{env}, has {}.", clip(&code, 80))
        });
        let data = self.data.iter().enumerate().map(|(number, cells)| {
            let mut items = cells.items.iter().map(|item| match item {
                CellContents::Text(text) => text.clone(),
                CellContents::EmptyList => "the empty list".to_owned(),
                CellContents::Pointer(target) => self.name(*target),
            });
            format!("{} holds {}.", self.name(ArrowTarget::Data(number)), items.join(" and "))
        });
        frames.chain(closures).chain(data).chain(self.footnotes.clone()).join(" ")
    }

    fn describe_frame(&self, frame: &Frame) -> String {
        let rows = frame.rows.iter().map(|row| {
            let name = (!row.name.is_empty()).then(|| format!("{}:", row.name));
            let lines = row.lines.iter().map(|line| line.text.trim().to_owned());
            // A row that points to a frame has named it already.
            let object =
                row.target.filter(|it| !matches!(it, ArrowTarget::Frame(_) | ArrowTarget::Row(..)));
            name.into_iter()
                .chain(lines.filter(|it| !it.is_empty()))
                .chain(object.map(|it| self.name(it)))
                .join(" ")
        });
        let parts: Vec<String> =
            rows.chain(frame.remarks.iter().map(|(text, _)| text.clone())).collect();
        let inside = frame.parent.map(|(at, _)| format!(", inside {}", self.frame_name(at)));
        let holds = if parts.is_empty() { "empty".to_owned() } else { parts.join("; ") };
        match frame.title.as_str() {
            "" => format!("{holds}."),
            title => {
                format!("{}{}: {holds}.", title.trim_end_matches(':'), inside.unwrap_or_default())
            }
        }
    }

    fn frame_name(&self, at: usize) -> &str {
        self.frames[at].title.split(' ').next().unwrap_or_default()
    }

    fn name(&self, target: ArrowTarget) -> String {
        match target {
            ArrowTarget::Frame(at) | ArrowTarget::Row(at, _) => self.frame_name(at).to_owned(),
            ArrowTarget::Closure(at) => format!("{} {}", self.closures[at].noun, at + 1),
            ArrowTarget::Data(at) => {
                format!("{} {}", self.data[at].label.unwrap_or("pair"), at + 1)
            }
        }
    }
}
