//! What a diagram shows, in words and links, before it has coordinates.

use std::ops::Range;

use evaldiff_runtime::End;

use evaldiff_prose::{clip, visible};

use crate::{Emphasis, Inventory};

#[derive(Default)]
pub(super) struct Picture {
    /// A frame comes after the one that encloses it.
    pub frames: Vec<Frame>,
    pub closures: Vec<Closure>,
    pub data: Vec<DataCells>,
    pub footnotes: Vec<String>,
    pub inventory: Inventory,
}

pub(super) struct Frame {
    pub title: String,
    pub style: FrameStyle,
    pub tone: Emphasis,
    /// The nearest enclosing frame that is shown, and the tone of the arrow to it.
    pub parent: Option<(usize, Emphasis)>,
    pub rows: Vec<Row>,
    pub remarks: Vec<(String, Emphasis)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameStyle {
    Bindings,
    Rib,
    /// No frame of the model, and so without a border.
    Aside,
}

pub(super) struct Row {
    pub name: String,
    pub tone: Emphasis,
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

pub(super) struct Closure {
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

impl Row {
    /// Says that the run goes no further.
    pub fn stop(end: End) -> Row {
        let words = match end {
            End::Limit => "the trace stops here, and the run has not ended".to_owned(),
            _ => format!("the run stops: {}", end.description()),
        };
        Row {
            tone: if end == End::Limit { Emphasis::Faint } else { Emphasis::Failed },
            ..Row::new("", [words])
        }
    }

    pub fn new(name: &str, lines: impl IntoIterator<Item = String>) -> Row {
        Row {
            name: clip(&visible(name), 24),
            tone: Emphasis::Normal,
            is_boxed: false,
            lines: lines.into_iter().map(|text| Line { text, marked: None }).collect(),
            target: None,
        }
    }
}

impl Frame {
    pub fn new(title: &str, style: FrameStyle, rows: Vec<Row>) -> Frame {
        Frame {
            title: title.to_owned(),
            style,
            tone: Emphasis::Normal,
            parent: None,
            rows,
            remarks: Vec::new(),
        }
    }
}

impl Picture {
    pub fn description(&self) -> String {
        let frames = self.frames.iter().map(|frame| self.describe_frame(frame));
        let closures = self.closures.iter().enumerate().map(|(number, closure)| {
            let role = closure.role.iter().map(|role| format!(" ({role})")).collect::<String>();
            let env =
                closure.env.map(|env| format!(", made in {}", self.name(ArrowTarget::Frame(env))));
            let code = closure.lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ");
            format!(
                "Closure {}{role}{}, has {}.",
                number + 1,
                env.unwrap_or_default(),
                clip(&code, 80)
            )
        });
        let data = self.data.iter().enumerate().map(|(number, cells)| {
            let items = cells.items.iter().map(|item| match item {
                CellContents::Text(text) => text.clone(),
                CellContents::EmptyList => "the empty list".to_owned(),
                CellContents::Pointer(target) => self.name(*target),
            });
            format!(
                "{} holds {}.",
                self.name(ArrowTarget::Data(number)),
                items.collect::<Vec<_>>().join(" and ")
            )
        });
        frames
            .chain(closures)
            .chain(data)
            .chain(self.footnotes.clone())
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn describe_frame(&self, frame: &Frame) -> String {
        let rows = frame.rows.iter().map(|row| {
            let name = (!row.name.is_empty()).then(|| format!("{}:", row.name));
            let lines = row
                .lines
                .iter()
                .map(|line| line.text.trim().to_owned())
                .filter(|it| !it.is_empty());
            // A row that points to a frame has named it already.
            let object =
                row.target.filter(|it| !matches!(it, ArrowTarget::Frame(_) | ArrowTarget::Row(..)));
            let words = name.into_iter().chain(lines).chain(object.map(|it| self.name(it)));
            words.collect::<Vec<_>>().join(" ")
        });
        let parts: Vec<String> =
            rows.chain(frame.remarks.iter().map(|(text, _)| text.clone())).collect();
        let inside = frame
            .parent
            .map(|(parent, _)| format!(", inside {}", self.name(ArrowTarget::Frame(parent))));
        let holds = if parts.is_empty() { "empty".to_owned() } else { parts.join("; ") };
        match frame.title.as_str() {
            "" => format!("{holds}."),
            title => {
                format!("{}{}: {holds}.", title.trim_end_matches(':'), inside.unwrap_or_default())
            }
        }
    }

    fn name(&self, target: ArrowTarget) -> String {
        match target {
            ArrowTarget::Frame(at) | ArrowTarget::Row(at, _) => {
                self.frames[at].title.split(' ').next().unwrap_or_default().to_owned()
            }
            ArrowTarget::Closure(at) => format!("closure {}", at + 1),
            ArrowTarget::Data(at) => {
                format!("{} {}", self.data[at].label.unwrap_or("pair"), at + 1)
            }
        }
    }
}
