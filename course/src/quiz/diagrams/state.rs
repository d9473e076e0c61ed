//! The frames at one moment, read off the machine: as a figure, and as answers to mark by.

use evaldiff_diagram::{Diagram, DiagramMaker, FrameLimits, frame_name, plain_name};
use evaldiff_explain::wording::Wording;
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Scoping;
use evaldiff_prose::{Prose, prose, width};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer, Slot};
use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::{Document, Span, Symbol};

use super::timeline::Moment;
use crate::quiz::own::{LIMITS, UnfitReason};

/// A longer name or value is cut short in a figure, and would not fit in a blank.
const NAME_COLUMNS: usize = 24;
const VALUE_COLUMNS: usize = 40;

pub struct FrameAnswer {
    pub name: String,
    pub parent: Option<String>,
    /// Each name that the program's text has, with what it holds.
    pub bindings: Vec<(String, Prose)>,
}

type State = (Vec<FrameAnswer>, Diagram);

pub(super) fn at(document: &Document, model: Model, moment: &Moment) -> Result<State, UnfitReason> {
    if moment.frames > FrameLimits::DEFAULT.frames {
        return Err(UnfitReason::TooMuchToDraw);
    }
    let mut reader = StateReader { document, model, wanted: moment.position, seen: 0, state: None };
    model.run(&document.program, LIMITS, Some(&mut reader));
    reader.state.ok_or(UnfitReason::TooMuchToDraw)
}

struct StateReader<'d> {
    document: &'d Document,
    model: Model,
    wanted: usize,
    seen: usize,
    state: Option<State>,
}

impl Observer for StateReader<'_> {
    fn observe(&mut self, _: Span, _: Event<'_>, view: &dyn MachineView) {
        self.advance(view);
    }

    fn notice(&mut self, _: InternalEvent<'_>, view: &dyn MachineView) {
        self.advance(view);
    }
}

impl StateReader<'_> {
    fn advance(&mut self, view: &dyn MachineView) {
        self.seen += 1;
        if self.seen == self.wanted {
            self.state = self.read(view);
        }
    }

    /// `None` if anything would be left out.
    fn read(&self, view: &dyn MachineView) -> Option<State> {
        // `Start` is about no name or value, so nothing is highlighted.
        let figure =
            DiagramMaker::new(self.document, FrameLimits::DEFAULT).draw(Event::Start, view);
        let ids = (0..view.live_frames(&[]).len() as u32).map(Id);
        let frames = ids.map(|id| self.frame(view, id)).collect::<Option<_>>()?;
        figure.is_complete().then_some((frames, figure))
    }

    fn frame(&self, view: &dyn MachineView, id: Id) -> Option<FrameAnswer> {
        let frame = view.frame(id);
        let binding = |&(name, slot): &(Symbol, Slot<'_>)| {
            let name = Some(plain_name(name)).filter(|it| width(it) <= NAME_COLUMNS)?;
            Some((name, self.document.program.notation.word(self.slot(view, slot)?)))
        };
        // Nobody can be asked for a temporary that an expansion made up.
        let written = frame.slots.iter().filter(|(name, _)| name.unreserved().is_none());
        let bindings = written.map(binding).collect::<Option<_>>()?;
        Some(FrameAnswer {
            name: frame_name(id),
            parent: frame.enclosing.map(frame_name),
            bindings,
        })
    }

    fn slot(&self, view: &dyn MachineView, slot: Slot<'_>) -> Option<Prose> {
        Some(match slot {
            Slot::Unfilled | Slot::Optional(None) | Slot::Unpatched(_) => {
                Prose::new("no value yet")
            }
            Slot::Value(value) | Slot::Boxed(value) | Slot::Optional(Some(value)) => {
                self.value(view, value)?
            }
            Slot::Code(lambda) => {
                prose!("code from {}", Wording::new(self.document).place(lambda.span))
            }
            Slot::Delayed(expr, frame) => {
                prose!(
                    "`{}`, unevaluated, in {}",
                    self.document.quote(expr.span),
                    frame_name(frame)
                )
            }
            Slot::Shared(frame, name) => {
                prose!("same variable as `{}` in {}", plain_name(name), frame_name(frame))
            }
        })
    }

    fn value(&self, view: &dyn MachineView, value: Value) -> Option<Prose> {
        let runtime = view.runtime();
        match value {
            Value::Undefined => Some(Prose::new("no value yet")),
            Value::Closure(handle) => {
                let closure = runtime.heap.closure(handle);
                let place = Wording::new(self.document).place(closure.source.span);
                Some(match self.model.choices().scope() {
                    Scoping::Lexical => {
                        prose!("$procedure from {place}, in {}", frame_name(closure.record))
                    }
                    Scoping::Dynamic => prose!("$procedure from {place}"),
                })
            }
            _ => {
                Some(runtime.quoted(value)).filter(|it| width(it) <= VALUE_COLUMNS).map(Prose::code)
            }
        }
    }
}
