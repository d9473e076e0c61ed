//! The moments of a run that a student can identify from the program's text, and what made each frame.

use std::iter::successors;

use evaldiff_oracle::Model;
use evaldiff_runtime::trace::{BeliefAct, Event, InternalEvent, MachineView, Observer};
use evaldiff_syntax::{Document, Form, Notation, Origin, Span, Symbol};

use crate::quiz::own::LIMITS;

pub(super) struct Timeline {
    pub moments: Vec<Moment>,
    /// By the frame's number. The global frame has none, and nor has one that no event announced.
    pub makers: Vec<Option<(FrameMaker, Span)>>,
    pub steps: usize,
}

pub(super) struct Moment {
    pub kind: MomentKind,
    /// Among all that an observer is told, internal events included, from 1.
    pub position: usize,
    /// The steps that a trace has numbered by then.
    pub step: usize,
    pub frames: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MomentKind {
    /// The top-level code on these lines has run, and none after it has begun.
    FormDone {
        first: usize,
        last: usize,
    },
    /// The newest frame has just been made.
    FrameMade,
    Defined(Symbol, Span),
    Assigned(Symbol, Span),
    /// The call of a built-in here has changed some data.
    Mutated(Span),
    Stopped,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameMaker {
    Call,
    /// A clause or a loop's body, which the text does not show as a procedure.
    PartOfForm,
    Let,
    /// A `letrec`, or definitions whose names are bound before they have values.
    RecursiveNames {
        count: usize,
    },
    Definition(Symbol),
    /// A lambda, under the belief that it copies its free variables.
    Copies,
}

struct Recorder<'d> {
    document: &'d Document,
    timeline: Timeline,
    position: usize,
    /// The lines that have run to their end.
    lines_done: usize,
}

impl Timeline {
    pub fn of(document: &Document, model: Model) -> Timeline {
        let timeline = Timeline { moments: Vec::new(), makers: vec![None], steps: 0 };
        let mut recorder = Recorder { document, timeline, position: 0, lines_done: 0 };
        model.run(&document.program, LIMITS, Some(&mut recorder));
        recorder.timeline
    }

    /// The end of the top-level form that has this line, or else of the next.
    pub fn after_line(&self, line: usize) -> Option<&Moment> {
        let mut moments = self.moments.iter();
        moments.find(|it| matches!(it.kind, MomentKind::FormDone { last, .. } if last >= line))
    }

    /// What made the newest frame that there is at this moment.
    pub fn newest_maker(&self, moment: &Moment) -> Option<FrameMaker> {
        self.makers[moment.frames - 1].map(|(maker, _)| maker)
    }
}

impl Recorder<'_> {
    fn record(&mut self, kind: MomentKind) {
        let Timeline { moments, makers, steps } = &mut self.timeline;
        moments.push(Moment { kind, position: self.position, step: *steps, frames: makers.len() });
    }

    /// Gives whether the event is the first to mention its frame.
    fn note_frame(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) -> bool {
        let frame = match event {
            Event::Act(BeliefAct::Capture(copies)) => Some(copies),
            _ => view.current(),
        };
        let makers = &mut self.timeline.makers;
        let Some(frame) = frame.filter(|it| it.index() >= makers.len()) else { return false };
        let maker = match event {
            Event::Call(procedure, _) => match view.runtime().source_of(procedure) {
                Some(it) if it.origin == Origin::DelayedPart => Some(FrameMaker::PartOfForm),
                _ => Some(FrameMaker::Call),
            },
            Event::Bind => Some(FrameMaker::Let),
            Event::Open => {
                Some(FrameMaker::RecursiveNames { count: view.frame(frame).slots.len() })
            }
            Event::Define(name) => Some(FrameMaker::Definition(name)),
            Event::Act(BeliefAct::Capture(_)) => Some(FrameMaker::Copies),
            _ => None,
        };
        let known = makers.len();
        makers.resize(frame.index() + 1, None);
        makers[frame.index()] = maker.map(|it| (it, span));
        // Some models give each name of one form a frame of its own, each inside the last.
        if matches!(event, Event::Bind | Event::Open) {
            let chain = successors(Some(frame), |&it| view.frame(it).enclosing);
            for outer in chain.take_while(|it| it.index() >= known) {
                makers[outer.index()] = makers[frame.index()];
            }
        }
        true
    }

    /// A top-level form has run. A student can tell that by its line only if the next starts on another.
    fn finish_form(&mut self, own: Span, next: Option<Span>) {
        let text = &self.document.sources.files()[0].text;
        let line_at = |offset: usize| 1 + text[..offset].matches('\n').count();
        let next = next.map(|it| it.range().start);
        let last = line_at(match self.document.program.notation {
            Notation::Scheme => own.range().end,
            // The span of a phrase of ML takes in the later ones.
            Notation::Ml => {
                let before = &text[..next.unwrap_or(text.len())];
                before.trim_end_matches(|it: char| it.is_whitespace() || it == ';').len()
            }
        });
        if last > self.lines_done && next.is_none_or(|next| line_at(next) > last) {
            let is_blank = |line: &&str| line.trim().trim_matches(';').is_empty();
            let blanks = text.lines().skip(self.lines_done).take_while(is_blank).count();
            self.record(MomentKind::FormDone { first: self.lines_done + blanks + 1, last });
            self.lines_done = last;
        }
    }
}

/// From a definition's name to the end of its right-hand side.
fn extent(form: &Form) -> Span {
    let expr = form.expr().span;
    form.definition().map_or(expr, |it| it.span.through(expr))
}

impl Observer for Recorder<'_> {
    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        self.position += 1;
        self.timeline.steps += usize::from(view.is_step(event));
        let is_new_frame = self.note_frame(span, event, view);
        match event {
            _ if is_new_frame => self.record(MomentKind::FrameMade),
            Event::Define(name) => self.record(MomentKind::Defined(name, span)),
            Event::Assign(name, _) => self.record(MomentKind::Assigned(name, span)),
            Event::Builtin(builtin, ..) if builtin.mutates() => {
                self.record(MomentKind::Mutated(span));
            }
            Event::Stop(_) => self.record(MomentKind::Stopped),
            _ => {}
        }
        let mut forms = self.document.program.forms.iter().skip(view.runtime().form);
        let Some(form) = forms.next() else { return };
        let ends_form = match (event, form) {
            (Event::Define(name), Form::Define(it)) => (it.name, it.span) == (name, span),
            _ => matches!(event, Event::Result(_)),
        };
        if ends_form {
            self.finish_form(extent(form), forms.next().map(extent));
        }
    }

    fn notice(&mut self, event: InternalEvent<'_>, _: &dyn MachineView) {
        self.position += 1;
        if let InternalEvent::Evaluate(expr, _) = event
            && let Some(next) = expr.as_phrases()
        {
            self.finish_form(expr.span, Some(next.span));
        }
    }
}
