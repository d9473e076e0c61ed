//! Every step of one run or two, of which only the one that is asked for is described and drawn.

use std::cell::RefCell;

use evaldiff_diagram::FrameLimits;
use evaldiff_oracle::Model;
use evaldiff_prose::Prose;
use evaldiff_runtime::trace::{Event, MachineView, Observer};
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::{Document, Span};

use super::align::{self, StepRelation, Window};
use super::chapter::{Chapter, chapter_of};
use super::contrast::contrast;
use super::{DiagramOption, Line, ShownOrFolded, TracedRun};
use crate::claims::{NameOutline, TraceDivergence};
use crate::wording::Wording;

/// Matching takes time in proportion to the square of this. Later steps only stand side by side.
const MATCHED_AFTER_DIVERGENCE: usize = 2_000;

pub struct SteppableTrace {
    document: Document,
    limits: Limits,
    sides: Vec<ModelEvents>,
    rows: Vec<Row>,
    /// The rows from this one on only stand side by side.
    matched: usize,
    /// The binding that each model finds where they diverge.
    bindings: [Prose; 2],
    pub conclusion: Prose,
}

/// One model's events, in order.
struct ModelEvents {
    model: Model,
    counts: Vec<EventCounts>,
    /// The one that was last drawn from, since the next step is most often in it too.
    chapter: RefCell<Option<Chapter>>,
}

#[derive(Clone, Copy)]
struct EventCounts {
    /// The numbered steps so far, with this event if it is one.
    numbered: usize,
    is_silent: bool,
    /// The steps so far, as limits count them.
    spent: u64,
}

impl EventCounts {
    /// A silent event has the number of the step that it leads up to.
    fn step(self) -> usize {
        self.numbered + usize::from(self.is_silent)
    }
}

#[derive(Clone, Copy)]
struct Row {
    relation: StepRelation,
    /// The event that each model shows anew.
    events: [Option<usize>; 2],
    /// The numbered steps that each has taken, this row's included.
    taken: [usize; 2],
}

/// What one row shows.
pub struct RowContents {
    pub relation: StepRelation,
    /// Each model's latest line, unless it has yet to begin.
    pub lines: [Option<Line>; 2],
    /// Whether that line is this row's own.
    pub moves: [bool; 2],
}

impl Observer for ModelEvents {
    fn observe(&mut self, _: Span, event: Event<'_>, view: &dyn MachineView) {
        let is_step = view.is_step(event);
        self.counts.push(EventCounts {
            numbered: self.steps() + usize::from(is_step),
            is_silent: !is_step,
            spent: view.runtime().steps(),
        });
    }
}

impl ModelEvents {
    fn of(traced: TracedRun<'_>) -> (ModelEvents, Run) {
        let mut side =
            ModelEvents { model: traced.model, counts: Vec::new(), chapter: RefCell::new(None) };
        let run = traced.run(&mut side);
        (side, run)
    }

    fn steps(&self) -> usize {
        self.counts.last().map_or(0, |count| count.numbered)
    }
}

impl SteppableTrace {
    pub fn of_one(document: Document, model: Model, limits: Limits) -> SteppableTrace {
        let outline = NameOutline::of(&document.program);
        let traced = TracedRun { document: &document, outline: &outline, model, limits };
        let (side, run) = ModelEvents::of(traced);
        let conclusion = traced.conclusion(&run).then(".");
        let (sides, bindings) = (vec![side], Default::default());
        let (rows, matched) = rows_of(&sides, &[]);
        SteppableTrace { document, limits, sides, rows, matched, bindings, conclusion }
    }

    pub fn of_two(document: Document, models: [Model; 2], limits: Limits) -> SteppableTrace {
        let outline = NameOutline::of(&document.program);
        let traced =
            models.map(|model| TracedRun { document: &document, outline: &outline, model, limits });
        let runs = traced.map(TracedRun::record);
        let divergence = TraceDivergence::of(models, &runs);
        let window = Window {
            rows_before: usize::MAX,
            rows_after: MATCHED_AFTER_DIVERGENCE,
            whole_up_to: 0,
            drawing: DiagramOption::None,
        };
        let sides = Vec::from(traced.map(|it| ModelEvents::of(it).0));
        let (rows, matched) = rows_of(&sides, &align::plan(&runs, &divergence, window));
        let number = |row: &Row, side: usize| Some(sides[side].counts[row.events[side]?].step());
        let row = rows.iter().find(|row| row.relation == StepRelation::Divergence);
        let steps = [0, 1].map(|side| number(row?, side));
        let conclusion = align::conclusion(traced, &runs, &divergence, steps);
        let bindings = Wording::new(&document).bindings_at(&divergence);
        SteppableTrace { document, limits, sides, rows, matched, bindings, conclusion }
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Each model, with the number of its steps.
    pub fn models(&self) -> impl Iterator<Item = (Model, usize)> {
        self.sides.iter().map(|side| (side.model, side.steps()))
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn divergence(&self) -> Option<usize> {
        self.rows.iter().position(|row| row.relation == StepRelation::Divergence)
    }

    pub fn is_matched(&self, row: usize) -> bool {
        row < self.matched
    }

    /// The steps that each model has taken at this row.
    pub fn taken_at(&self, row: usize) -> [usize; 2] {
        self.rows[row].taken
    }

    /// The first row at which each model has taken at least so many steps.
    pub fn row_after(&self, steps: [usize; 2]) -> Option<usize> {
        let is_short = |row: &Row| (0..self.sides.len()).any(|side| row.taken[side] < steps[side]);
        Some(self.rows.partition_point(is_short)).filter(|&row| row < self.rows.len())
    }

    /// Runs the program again, as far as this row. The diagrams of one chapter share a layout,
    /// whatever the order in which they are asked for.
    pub fn at(&self, row: usize, frame_limits: FrameLimits) -> RowContents {
        let (document, outline) = (&self.document, &NameOutline::of(&self.document.program));
        let mut lines = [0, 1].map(|side| {
            let event = self.rows[..=row].iter().rev().find_map(|row| row.events[side])?;
            self.line(side, event, outline, frame_limits)
        });
        let Row { relation, events, .. } = self.rows[row];
        let moves = events.map(|event| event.is_some());
        let relation = match (&mut lines, moves) {
            ([Some(a), Some(b)], [true, true]) => {
                contrast(document, relation, [a, b], &self.bindings)
            }
            _ => relation,
        };
        RowContents { relation, lines, moves }
    }

    fn line(
        &self,
        side: usize,
        event: usize,
        outline: &NameOutline<'_>,
        frame_limits: FrameLimits,
    ) -> Option<Line> {
        let ModelEvents { model, ref counts, ref chapter } = self.sides[side];
        let run_as_far_as = |event: usize| {
            let steps = self.limits.steps.min(counts[event].spent + 1);
            let limits = Limits { steps, ..self.limits };
            TracedRun { document: &self.document, outline, model, limits }
        };
        let mut chapter = chapter.borrow_mut();
        chapter.take_if(|it| !it.has(event, frame_limits));
        let chapter = chapter.get_or_insert_with(|| {
            let number = |event: usize| chapter_of(counts[event].step());
            let shown = self.rows.iter().filter_map(|row| row.events[side]);
            let events: Vec<usize> = shown.filter(|&it| number(it) == number(event)).collect();
            Chapter::of(run_as_far_as(*events.last().unwrap_or(&event)), events, frame_limits)
        });
        chapter.line(run_as_far_as(event), event)
    }
}

/// The rows of the plan that show something, and then all the steps that come after it; and how many are the plan's.
fn rows_of(sides: &[ModelEvents], plan: &[align::PlannedRow]) -> (Vec<Row>, usize) {
    let mut rows: Vec<Row> = Vec::new();
    let add = |rows: &mut Vec<Row>, relation: StepRelation, events: [Option<usize>; 2]| {
        let counts = [0, 1].map(|side| events[side].map(|event| sides[side].counts[event]));
        let silences = counts.map(|count| count.map(|it| it.is_silent));
        let shows_silence = align::shows_silent_lines(relation, silences);
        let events = [0, 1]
            .map(|side| events[side].filter(|_| shows_silence || silences[side] == Some(false)));
        let before = rows.last().map_or([0; 2], |row| row.taken);
        let taken = [0, 1].map(|side| counts[side].map_or(before[side], |count| count.numbered));
        if events != [None; 2] {
            rows.push(Row { relation, events, taken });
        }
    };
    let mut next = [0; 2];
    for &(relation, events) in plan.iter().filter_map(ShownOrFolded::shown) {
        add(&mut rows, relation, events);
        next = [0, 1].map(|side| events[side].map_or(next[side], |event| event + 1));
    }
    let matched = rows.len();
    let mut later = [0, 1].map(|side| {
        let counts = sides.get(side).map_or(&[][..], |it| &it.counts);
        (next[side]..counts.len()).filter(move |&event| !counts[event].is_silent)
    });
    loop {
        match later.each_mut().map(Iterator::next) {
            [None, None] => return (rows, matched),
            events => add(&mut rows, StepRelation::Bookkeeping, events),
        }
    }
}
