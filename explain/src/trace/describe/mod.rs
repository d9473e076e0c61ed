//! One event of a real evaluator as a line of a trace.

mod assignment;
mod index;
mod words;

use std::iter::zip;

pub(super) use assignment::AssignedVariable;
use assignment::FrameOrigins;
use evaldiff_diagram::{
    Diagram, DiagramMaker, Sketch, draw_sequence, frame_name, plain_name, value_in,
};
use evaldiff_prose::{Face, Prose, clip, prose, width};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, MarkedTerm, Observer};
use evaldiff_runtime::{Builtin, End, Value};
use evaldiff_syntax::{Document, Kind, Notation, Span, Symbol, Tag};
use index::SourceIndex;

use super::progress::{CallStack, CallsAndOutput};
use super::{DiagramOption, TracedRun};
use crate::wording::named;

const CODE_COLUMNS: usize = 90;
const TERM_COLUMNS: usize = 240;
const CAPTION_COLUMNS: usize = 48;

#[derive(Clone)]
pub struct Line {
    /// From 1, and without gaps. A silent line has the number of the step that it leads up to.
    pub step: usize,
    /// `expression | frame`, or the whole term with its redex marked.
    pub code: Prose,
    pub remark: Prose,
    pub figure: Option<CaptionedDiagram>,
    pub(super) span: Span,
    /// What `code` has besides a frame or the rest of a term.
    pub(super) expression: String,
    pub(super) effect: StepEffect,
    pub(super) is_term: bool,
    /// Substitution rewrites nothing here. It "reads" a local name that was replaced long ago.
    pub(super) is_silent: bool,
}

/// What a step does, apart from the words that its model has for it.
#[derive(Clone)]
pub(super) enum StepEffect {
    Reads(Prose),
    Assigns(AssignedVariable),
    /// With the data as a built-in has left it.
    Mutates(Prose),
    Other,
}

/// The state at one line.
#[derive(Clone)]
pub struct CaptionedDiagram {
    pub diagram: Diagram,
    /// The line as a sentence, without its full stop.
    pub caption: Prose,
    pub progress: CallsAndOutput,
}

/// An event, as those who choose among them see it.
#[derive(Clone, Copy)]
pub(super) struct EventInfo {
    /// From 0, among all events.
    pub event: usize,
    /// Its number, if it is a step.
    pub step: Option<usize>,
    /// Whether it changes the environment, or ends a form.
    pub is_change: bool,
}

impl TracedRun<'_> {
    /// The lines of the events that are wanted. Their diagrams share one layout.
    pub(super) fn describe(
        self,
        wanted: impl FnMut(EventInfo) -> bool,
        drawing: DiagramOption,
    ) -> Vec<Line> {
        self.describe_with(wanted, drawing, draw_sequence)
    }

    /// As `describe`, but `draw` makes the diagrams, once the run is over.
    pub(super) fn describe_with(
        self,
        mut wanted: impl FnMut(EventInfo) -> bool,
        drawing: DiagramOption,
        draw: impl FnOnce(Vec<Sketch>) -> Vec<Diagram>,
    ) -> Vec<Line> {
        let mut describer = Describer {
            traced: self,
            document: self.document,
            index: SourceIndex::of(&self.document.program),
            tests: Vec::new(),
            declared: Vec::new(),
            wanted: &mut wanted,
            diagram_maker: match drawing {
                DiagramOption::None => None,
                DiagramOption::Each(limits) => Some(DiagramMaker::new(self.document, limits)),
            },
            calls: CallStack::default(),
            origins: FrameOrigins::default(),
            steps: 0,
            events: 0,
            unchanged: String::new(),
            lines: Vec::new(),
            sketches: Vec::new(),
            captions: Vec::new(),
        };
        self.run(&mut describer);
        let Describer { mut lines, sketches, captions, .. } = describer;
        for (line, (diagram, (caption, progress))) in zip(&mut lines, zip(draw(sketches), captions))
        {
            line.figure = Some(CaptionedDiagram { diagram, caption, progress });
        }
        lines
    }
}

struct Describer<'d> {
    traced: TracedRun<'d>,
    document: &'d Document,
    index: SourceIndex<'d>,
    /// The tests of the `if`s that are being evaluated, innermost last, each with its depth.
    tests: Vec<(Span, usize)>,
    /// The names that the latest new frames bind.
    declared: Vec<Symbol>,
    wanted: &'d mut dyn FnMut(EventInfo) -> bool,
    diagram_maker: Option<DiagramMaker<'d>>,
    calls: CallStack,
    origins: FrameOrigins,
    steps: usize,
    events: usize,
    /// The operands of the latest mutator, from before it ran.
    unchanged: String,
    lines: Vec<Line>,
    /// If diagrams are wanted, these two have the parts of each line's figure.
    sketches: Vec<Sketch>,
    captions: Vec<(Prose, CallsAndOutput)>,
}

impl Observer for Describer<'_> {
    fn notice(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        use InternalEvent::{Declare, Evaluate, Mutate, Return, Unwind};
        match event {
            Mutate(arguments) => self.unchanged = as_operands(view, arguments),
            Return(pending) => self.calls.return_to(pending),
            Unwind(pending) => {
                self.calls.return_to(pending);
                self.tests.retain(|&(_, depth)| depth < pending);
            }
            InternalEvent::Rewind(pending) => self.calls.rewind(pending),
            Evaluate(expr, depth) if let Kind::If(parts) = &expr.kind => {
                self.tests.push((parts[0].span, depth))
            }
            Declare(bindings) => {
                self.declared = bindings.iter().take(8).map(|it| it.name).collect()
            }
            _ => {}
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        let is_step = view.is_step(event);
        self.steps += usize::from(is_step);
        let step = is_step.then_some(self.steps);
        let info = EventInfo { event: self.events, step, is_change: is_change(event, view) };
        self.events += 1;
        if let Event::Call(procedure, arguments) = event
            && self.diagram_maker.is_some()
        {
            let caller = self.index.built_in_calls.get(&span).copied();
            self.calls.enter(span, caller, procedure, arguments, view);
        }
        match event {
            Event::Capture(continuation) if self.diagram_maker.is_some() => {
                self.calls.capture(continuation)
            }
            Event::Resume(continuation, _) => self.calls.resume(continuation),
            _ => {}
        }
        self.origins.observe(span, event, view);
        if (self.wanted)(info) {
            self.add_line(span, event, view, !is_step);
        }
        if let Event::Branch(_) = event {
            self.tests.pop_if(|it| it.1 == view.pending());
        }
    }
}

impl Describer<'_> {
    fn add_line(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView, is_silent: bool) {
        let (term, frame) = (view.term(None), view.current().map(frame_name).unwrap_or_default());
        let (code, expression) = match &term {
            _ if let Event::Expand(step) = event => {
                let before = step.before.to_string();
                (Prose::code(clip(&before, CODE_COLUMNS)), before)
            }
            Some(term) => (marked(term), term.redex.clone()),
            None => {
                let expression = self.expression(span, event, view);
                (prose!("`{} | {frame}`", clip(&expression, CODE_COLUMNS)), expression)
            }
        };
        let is_term = term.is_some();
        let remark = self.remark(span, event, view, is_term);
        if let Some(maker) = &mut self.diagram_maker {
            self.sketches.push(maker.sketch(event, view));
            let subject = Prose::code(in_brief(&expression, self.document.program.notation));
            let subject = if is_term { subject } else { prose!("{subject} in {frame}") };
            let caption = match event {
                Event::Read(name, _) if is_term && self.traced.outline.is_local(span, name) => {
                    remark.clone()
                }
                Event::Unrolled(name, value) if is_term => {
                    prose!("{} gives {}", named(name), self.value(value, view))
                }
                Event::Result(_) if is_term => remark.clone(),
                Event::Read(_, value)
                | Event::Unrolled(_, value)
                | Event::Builtin(.., value)
                | Event::Result(value) => prose!("{subject} gives {}", self.value(value, view)),
                Event::Stop(problem) if problem.end() == End::Limit => {
                    prose!("{subject} is as far as the trace goes")
                }
                Event::Stop(problem) => {
                    let end = Prose::strong(problem.end().description());
                    prose!("{subject} stops the run: {end}")
                }
                Event::Start => prose!("{subject} is next"),
                Event::Expand(_) => {
                    prose!("{} {remark}", Prose::code(clip(&expression, CAPTION_COLUMNS)))
                }
                Event::Open if !is_term => prose!("{subject} makes its recursive bindings"),
                Event::Open => {
                    prose!("{subject} lets each of its names stand for that name's right-hand side")
                }
                Event::Delay(name) if name.unreserved().is_none() => {
                    prose!("what {} stands for is left unevaluated", named(name))
                }
                _ => prose!("at {subject}, {remark}"),
            };
            self.captions.push((caption, self.calls.progress(self.document, span, view)));
        }
        let effect = match event {
            Event::Read(_, value) | Event::Unrolled(_, value) | Event::Share(_, Some(value)) => {
                StepEffect::Reads(self.value(value, view))
            }
            Event::Assign(name, _) => {
                self.origins.assigned(name, view).map_or(StepEffect::Other, StepEffect::Assigns)
            }
            Event::Builtin(builtin, &[data, ..], _) if builtin.mutates() => {
                StepEffect::Mutates(self.value(data, view))
            }
            _ => StepEffect::Other,
        };
        self.lines.push(Line {
            step: self.steps + usize::from(is_silent),
            code,
            remark,
            figure: None,
            span,
            expression: clip(&expression, CODE_COLUMNS),
            effect,
            is_term,
            is_silent,
        });
    }
}

/// A caption cites a line, so of a long form it needs only the first word.
fn in_brief(expression: &str, notation: Notation) -> String {
    let is_long_form = notation == Notation::Scheme && width(expression) > CAPTION_COLUMNS;
    let word = expression.strip_prefix('(').and_then(|rest| rest.split(' ').next());
    match word.filter(|word| is_long_form && !word.contains(['(', ')'])) {
        Some(word) => format!("({} ...)", clip(word, CAPTION_COLUMNS)),
        None => clip(expression, CAPTION_COLUMNS),
    }
}

fn is_change(event: Event<'_>, view: &dyn MachineView) -> bool {
    match event {
        Event::Define(_)
        | Event::Stop(_)
        | Event::Result(_)
        | Event::Capture(_)
        | Event::Resume(..) => true,
        Event::Call(..) | Event::Bind | Event::Open | Event::Assign(..) | Event::Unrolled(..) => {
            view.current().is_some()
        }
        Event::Builtin(builtin, ..) => builtin.mutates(),
        _ => false,
    }
}

/// `x = 1, y = 2`, for the arguments of a call.
pub(super) fn parameters(
    procedure: Value,
    arguments: &[Value],
    view: &dyn MachineView,
) -> Vec<String> {
    let lambda = view.runtime().source_of(procedure).and_then(|source| source.as_lambda());
    let pair = |(name, &argument): (&Symbol, &Value)| match view.name_of(argument) {
        Some(known) => format!("{} = {known}", plain_name(*name)),
        None => format!("{} = {}", plain_name(*name), as_operand(view, argument)),
    };
    let given = lambda.iter().flat_map(|lambda| &lambda.params).zip(arguments);
    given.filter(|(name, _)| **name != Symbol::unit()).take(8).map(pair).collect()
}

/// A value where an expression would stand.
fn as_operand(view: &dyn MachineView, value: Value) -> String {
    match value {
        Value::Builtin(builtin) => built_in_name(view, builtin),
        _ if view.runtime().heap.tag(value) == Some(Tag::CONTINUATION) => {
            "#<continuation>".to_owned()
        }
        _ => view.runtime().quoted(value),
    }
}

/// Where the program has given its name another meaning, the name alone would be false.
fn built_in_name(view: &dyn MachineView, builtin: &Builtin) -> String {
    let name = builtin.name();
    let symbol = Symbol::new(name);
    let held = || view.slot_of(symbol).and_then(value_in);
    // A structure's procedure is the very value of its name.
    let means_it =
        matches!(held(), Some(Value::Builtin(it)) if it == builtin && builtin.is_declared());
    match (view.holder(symbol).is_some() && !means_it, view.runtime().notation()) {
        (false, _) => name.to_owned(),
        (true, Notation::Scheme) => format!("#<built-in {name}>"),
        (true, Notation::Ml) => format!("<built-in {name}>"),
    }
}

fn as_operands(view: &dyn MachineView, values: &[Value]) -> String {
    let shown = values.iter().take(CODE_COLUMNS / 2);
    shown.map(|&value| format!(" {}", as_operand(view, value))).collect()
}

fn marked(term: &MarkedTerm) -> Prose {
    let reversed = |text: &str| text.chars().rev().collect::<String>();
    let before = reversed(&clip(&reversed(&term.before), TERM_COLUMNS / 3));
    Prose::code(before)
        .then(Prose::in_face(Face::Marked, clip(&term.redex, TERM_COLUMNS)))
        .then(Prose::code(clip(&term.after, TERM_COLUMNS / 3)))
}
