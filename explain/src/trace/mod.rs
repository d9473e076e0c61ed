//! Traces of one model, or of two side by side.
//!
//! A program is run twice: first to learn which events matter, then to describe only those. So a
//! long run costs no more text, and no more diagrams, than a short one. The diagrams of one model
//! share a layout, so they have one size, and a frame keeps its place from each to the next.

mod align;
mod chapter;
mod contrast;
mod describe;
mod late_evaluation;
mod progress;
mod steppable;

pub use align::{AlignedTrace, Row, StepRelation, Window, aligned};
use describe::EventInfo;
pub use describe::{CaptionedDiagram, Line};
use evaldiff_diagram::{FrameLimits, rewritten_forms};
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::trace::{Event, MachineView, Observer};
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::{Document, Span};
pub use late_evaluation::late_evaluation;
pub use progress::CallsAndOutput;
pub use steppable::{RowContents, SteppableTrace};

use crate::claims::{FailureClaim, NameOutline, Recording};
use crate::outcome;

#[derive(Clone)]
pub enum ShownOrFolded<T> {
    Shown(T),
    /// This many steps are left out here.
    Folded(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DiagramOption {
    None,
    Each(FrameLimits),
}

pub struct SingleTrace {
    pub entries: Vec<ShownOrFolded<Line>>,
    pub rewrites_terms: bool,
    /// The forms that the model rewrites before it runs them, if any.
    pub rewritten: String,
    pub conclusion: Prose,
}

/// One model's run of a program, which can be repeated to record it and then to describe it.
#[derive(Clone, Copy)]
struct TracedRun<'a> {
    document: &'a Document,
    outline: &'a NameOutline<'a>,
    model: Model,
    limits: Limits,
}

impl<'a> TracedRun<'a> {
    fn run(self, observer: &mut dyn Observer) -> Run {
        self.model.run(&self.document.program, self.limits, Some(observer))
    }

    fn count_steps(self) -> (StepCounter<'a>, Run) {
        let mut counter = StepCounter { document: self.document, steps: 0, rewritten: None };
        let run = self.run(&mut counter);
        (counter, run)
    }

    fn record(self) -> Recording {
        Recording::of(self.outline, |observer| self.run(observer))
    }

    /// `subst gives: 9`, or if it fails, how.
    fn conclusion(self, run: &Run) -> Prose {
        let ending = FailureClaim::of(self.outline, self.model, run);
        let verb = match (run.outcome.values.is_empty(), run.outcome.output.is_empty(), &ending) {
            // The outcome then starts with a verb of its own.
            (true, false, _) => "",
            (true, true, Some(_)) => "stops: ",
            _ => "gives: ",
        };
        let outcome = outcome::full(self.document, &run.outcome, ending.as_ref());
        prose!("{} {verb}{outcome}", self.model)
    }
}

/// What a first run tells about the second.
struct StepCounter<'d> {
    document: &'d Document,
    steps: usize,
    rewritten: Option<String>,
}

impl Observer for StepCounter<'_> {
    fn observe(&mut self, _: Span, event: Event<'_>, view: &dyn MachineView) {
        self.steps += usize::from(view.is_step(event));
        let running = view.runtime().program();
        self.rewritten.get_or_insert_with(|| rewritten_forms(self.document, running, 80));
    }
}

/// At most `length` steps of one model: the first and the last ones.
pub fn single(
    document: &Document,
    model: Model,
    limits: Limits,
    length: usize,
    drawing: DiagramOption,
) -> SingleTrace {
    let traced =
        TracedRun { document, outline: &NameOutline::of(&document.program), model, limits };
    let (counter, run) = traced.count_steps();
    let (head, folded) = (length - length / 3, counter.steps.saturating_sub(length));
    let is_wanted =
        |info: EventInfo| info.step.is_some_and(|step| step <= head || step > head + folded);
    let lines = traced.describe(is_wanted, drawing);
    let rewrites_terms = lines.first().is_some_and(|line| line.is_term);
    let mut entries = Vec::new();
    for line in lines {
        if folded > 0 && line.step == head + folded + 1 {
            entries.push(ShownOrFolded::Folded(folded));
        }
        entries.push(ShownOrFolded::Shown(line));
    }
    let rewritten = counter.rewritten.unwrap_or_default();
    SingleTrace { entries, rewrites_terms, rewritten, conclusion: traced.conclusion(&run) }
}

/// One step with its diagram: that of this number, or without one, the last. If there is no such
/// step, this gives the number that there are.
pub fn step(
    document: &Document,
    model: Model,
    limits: Limits,
    number: Option<usize>,
    frame_limits: FrameLimits,
) -> Result<(Line, Run), usize> {
    let traced =
        TracedRun { document, outline: &NameOutline::of(&document.program), model, limits };
    let (StepCounter { steps, .. }, run) = traced.count_steps();
    let wanted = number.unwrap_or(steps);
    let mut lines =
        traced.describe(|info| info.step == Some(wanted), DiagramOption::Each(frame_limits));
    lines.pop().map(|line| (line, run)).ok_or(steps)
}

/// The first `most` changes to the environment, each with its diagram, and whether there are more.
pub fn changes(
    document: &Document,
    model: Model,
    limits: Limits,
    most: usize,
    frame_limits: FrameLimits,
) -> (Vec<Line>, bool) {
    let traced =
        TracedRun { document, outline: &NameOutline::of(&document.program), model, limits };
    let mut seen = 0;
    let is_wanted = |info: EventInfo| {
        seen += usize::from(info.is_change);
        info.is_change && seen <= most
    };
    let lines = traced.describe(is_wanted, DiagramOption::Each(frame_limits));
    (lines, seen > most)
}

impl<T> ShownOrFolded<T> {
    fn shown(&self) -> Option<&T> {
        if let ShownOrFolded::Shown(item) = self { Some(item) } else { None }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> ShownOrFolded<U> {
        match self {
            ShownOrFolded::Shown(item) => ShownOrFolded::Shown(change(item)),
            ShownOrFolded::Folded(steps) => ShownOrFolded::Folded(steps),
        }
    }
}
