//! A stretch of a run whose diagrams share a layout, for a stepper that draws them one at a time.
//!
//! A layout needs a sketch of every step that shares it, and a run may have millions. So a long
//! run is cut into chapters at fixed steps, and only the chapter that is being read is laid out.

use evaldiff_diagram::{DiagramMaker, FrameLimits, SequenceLayout, Sketch};
use evaldiff_runtime::trace::{Event, MachineView, Observer};
use evaldiff_syntax::Span;

use super::{DiagramOption, EventInfo, Line, TracedRun};

/// The first chapter holds the whole of most runs that anyone steps through.
const FIRST_CHAPTER: usize = 1_000;

/// Later ones are shorter, since a sketch takes longer the more frames the run has made.
const LATER_CHAPTERS: usize = 250;

/// The chapter, from 0, that has the step of this number.
pub(super) fn chapter_of(step: usize) -> usize {
    step.saturating_sub(FIRST_CHAPTER).div_ceil(LATER_CHAPTERS)
}

pub(super) struct Chapter {
    /// In order.
    events: Vec<usize>,
    frame_limits: FrameLimits,
    layout: SequenceLayout,
}

impl Chapter {
    pub fn of(traced: TracedRun<'_>, events: Vec<usize>, frame_limits: FrameLimits) -> Chapter {
        let maker = DiagramMaker::new(traced.document, frame_limits);
        let mut sketcher = Sketcher { maker, wanted: &events, events: 0, sketches: Vec::new() };
        traced.run(&mut sketcher);
        let layout = SequenceLayout::of(&sketcher.sketches);
        Chapter { events, frame_limits, layout }
    }

    pub fn has(&self, event: usize, frame_limits: FrameLimits) -> bool {
        self.frame_limits == frame_limits && self.events.binary_search(&event).is_ok()
    }

    /// One of its events, with its diagram.
    pub fn line(&self, traced: TracedRun<'_>, event: usize) -> Option<Line> {
        let position = self.events.binary_search(&event).ok()?;
        let draw = |mut sketches: Vec<Sketch>| {
            Vec::from_iter(sketches.pop().map(|sketch| self.layout.draw(position, sketch)))
        };
        let is_wanted = |info: EventInfo| info.event == event;
        traced.describe_with(is_wanted, DiagramOption::Each(self.frame_limits), draw).pop()
    }
}

/// Sketches some of a run's events, and spends no time on words for them.
struct Sketcher<'a> {
    maker: DiagramMaker<'a>,
    /// In order.
    wanted: &'a [usize],
    events: usize,
    sketches: Vec<Sketch>,
}

impl Observer for Sketcher<'_> {
    fn observe(&mut self, _: Span, event: Event<'_>, view: &dyn MachineView) {
        if self.wanted.get(self.sketches.len()) == Some(&self.events) {
            self.sketches.push(self.maker.sketch(event, view));
        }
        self.events += 1;
    }
}
