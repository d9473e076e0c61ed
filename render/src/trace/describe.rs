//! One event of a real evaluator as a line of a trace.

use std::collections::{HashMap, HashSet};

use evaldiff_models::Failure;
use evaldiff_models::runtime::{Runtime, Value};
use evaldiff_models::trace::{Detail, Event, MarkedTerm, Observer, Scene};
use evaldiff_oracle::claims::{Ending, Shown};
use evaldiff_syntax::{Binding, Document, Form, Kind, Notation, Span, Sugar, Symbol};

use super::progress::{Calls, Progress};
use super::{Drawing, Traced};
use crate::Prose;
use crate::diagram::{self, Artist, Diagram, frame_name, plain_name};
use crate::text::{Face, clip, width};
use crate::wording::{self, Wording};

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
    pub figure: Option<Snapshot>,
    pub(super) is_term: bool,
    /// Substitution rewrites nothing here. It "reads" a local name that was replaced long ago.
    pub(super) is_silent: bool,
}

/// The state at one line.
#[derive(Clone)]
pub struct Snapshot {
    pub diagram: Diagram,
    /// The line as a sentence, without its full stop.
    pub caption: Prose,
    pub(crate) progress: Progress,
}

/// An event, as those who choose among them see it.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    /// From 0, among all events.
    pub event: usize,
    /// Its number, if it is a step.
    pub step: Option<usize>,
    /// Whether it changes the environment, or ends a form.
    pub is_change: bool,
}

impl Traced<'_> {
    pub(super) fn describe(
        self,
        wanted: impl FnMut(Moment) -> bool,
        drawing: Drawing,
    ) -> Vec<Line> {
        let program = &self.document.program;
        let mut bindings: HashMap<Span, (&Binding, Binder)> = program
            .definitions()
            .map(|binding| (binding.span, (binding, Binder::Define)))
            .collect();
        let mut savers = HashSet::new();
        for node in program.nodes() {
            bindings.extend(
                node.body()
                    .iter()
                    .filter_map(Form::definition)
                    .map(|binding| (binding.span, (binding, Binder::Define))),
            );
            match &node.kind {
                Kind::Letrec(_, block) => bindings.extend(
                    block.bindings.iter().map(|binding| (binding.span, (binding, Binder::Letrec))),
                ),
                Kind::Let(block) if matches!(&block.bindings[..], [only] if only.name.unreserved().is_some()) =>
                {
                    savers.insert(node.span);
                }
                Kind::Set(binding) => {
                    _ = bindings.insert(binding.span, (binding, Binder::Set(node.span)))
                }
                _ => {}
            }
        }
        let mut describer = Describer {
            traced: self,
            document: self.document,
            bindings,
            savers,
            wanted,
            artist: match drawing {
                Drawing::None => None,
                Drawing::Each(trim) => Some(Artist::new(self.document, trim)),
            },
            calls: Calls::default(),
            steps: 0,
            events: 0,
            unchanged: String::new(),
            lines: Vec::new(),
        };
        self.model.run(program, self.limits, Some(&mut describer));
        describer.lines
    }
}

#[derive(Clone, Copy)]
enum Binder {
    Define,
    Letrec,
    Set(Span),
}

struct Describer<'d, W> {
    traced: Traced<'d>,
    document: &'d Document,
    /// Events about a binding point at its name. This finds the rest of it.
    bindings: HashMap<Span, (&'d Binding, Binder)>,
    /// The `let`s that `or`, `case` and `=>` expand to.
    savers: HashSet<Span>,
    wanted: W,
    artist: Option<Artist<'d>>,
    calls: Calls,
    steps: usize,
    events: usize,
    /// The operands of the latest mutator, from before it ran.
    unchanged: String,
    lines: Vec<Line>,
}

impl<W: FnMut(Moment) -> bool> Observer for Describer<'_, W> {
    fn notice(&mut self, detail: Detail<'_>, scene: &dyn Scene) {
        match detail {
            Detail::Mutate(arguments) => self.unchanged = as_operands(scene.runtime(), arguments),
            Detail::Return(pending) => self.calls.return_to(pending),
            _ => {}
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, scene: &dyn Scene) {
        let is_silent = !scene.is_step(event);
        let step = self.steps + 1;
        let moment = Moment {
            event: self.events,
            step: (!is_silent).then_some(step),
            is_change: is_change(event, scene),
        };
        self.events += 1;
        self.steps += usize::from(!is_silent);
        if let Event::Call(procedure, arguments) = event
            && self.artist.is_some()
        {
            self.calls.enter(span, procedure, arguments, scene);
        }
        if !(self.wanted)(moment) {
            return;
        }
        let (term, frame) = (scene.term(None), scene.current().map(frame_name).unwrap_or_default());
        let expression = match &term {
            Some(term) => term.redex.clone(),
            None => self.expression(span, event, scene),
        };
        let code = match &term {
            Some(term) => marked(term),
            None => Prose::default().code(format!("{} | {frame}", clip(&expression, CODE_COLUMNS))),
        };
        let remark = self.remark(span, event, scene, term.as_ref());
        let figure = self.artist.as_mut().map(|artist| artist.draw(event, scene)).map(|diagram| {
            let subject = Prose::default().code(in_brief(&expression));
            let subject =
                if term.is_some() { subject } else { subject.text(&format!(" in {frame}")) };
            let caption = match event {
                Event::Read(name, _)
                    if term.is_some() && self.traced.outline.is_local(span, name) =>
                {
                    remark.clone()
                }
                Event::Unrolled(name, value) if term.is_some() => Prose::default()
                    .code(plain_name(name))
                    .say(" gives ")
                    .then(self.value(value, scene)),
                Event::Read(_, value)
                | Event::Unrolled(_, value)
                | Event::Builtin(.., value)
                | Event::Result(value) => subject.say(" gives ").then(self.value(value, scene)),
                Event::Stop(problem) => {
                    subject.say(" stops the run: ").strong(problem.end().name())
                }
                Event::Start => subject.say(" is begun"),
                Event::Open if term.is_none() => subject.say(" makes its recursive bindings"),
                Event::Open => {
                    subject.say(" lets each of its names stand for that name's right side")
                }
                Event::Delay(name) if name.unreserved().is_none() => Prose::new("what ")
                    .code(plain_name(name))
                    .say(" stands for is left unevaluated"),
                _ => Prose::new("at ").then(subject).say(", ").then(remark.clone()),
            };
            Snapshot { diagram, caption, progress: self.calls.progress(self.document, span, scene) }
        });
        self.lines.push(Line { step, code, remark, figure, is_term: term.is_some(), is_silent });
    }
}

/// A caption cites a line, so of a long form it needs only the first word.
fn in_brief(expression: &str) -> String {
    match expression.split_once(' ') {
        Some((head, _))
            if width(expression) > CAPTION_COLUMNS
                && head.matches('(').count() == 1
                && head.starts_with('(')
                && !head.contains(')') =>
        {
            format!("{} ...)", clip(head, CAPTION_COLUMNS))
        }
        _ => clip(expression, CAPTION_COLUMNS),
    }
}

fn is_change(event: Event<'_>, scene: &dyn Scene) -> bool {
    match event {
        Event::Define(_) | Event::Stop(_) | Event::Result(_) => true,
        Event::Call(..) | Event::Bind | Event::Open | Event::Assign(..) | Event::Unrolled(..) => {
            scene.current().is_some()
        }
        Event::Builtin(builtin, ..) => builtin.mutates(),
        _ => false,
    }
}

/// `x = 1, y = 2`, for the arguments of a call.
pub(super) fn parameters(procedure: Value, arguments: &[Value], scene: &dyn Scene) -> Vec<String> {
    let lambda = scene.runtime().source_of(procedure).and_then(|source| source.as_lambda());
    let pair = |(name, &argument): (&Symbol, &Value)| match scene.name_of(argument) {
        Some(known) => format!("{name} = {known}"),
        None => format!("{name} = {}", as_operand(scene.runtime(), argument)),
    };
    lambda.iter().flat_map(|lambda| &lambda.params).zip(arguments).take(8).map(pair).collect()
}

/// A value where an expression would stand.
fn as_operand(runtime: &Runtime<'_>, value: Value) -> String {
    match value {
        Value::Builtin(builtin) => builtin.name().trim_start_matches("#%").to_owned(),
        _ => runtime.quoted(value),
    }
}

fn as_operands(runtime: &Runtime<'_>, values: &[Value]) -> String {
    let shown = values.iter().take(CODE_COLUMNS / 2);
    shown.map(|&value| format!(" {}", as_operand(runtime, value))).collect()
}

fn marked(term: &MarkedTerm) -> Prose {
    let reversed = |text: &str| text.chars().rev().collect::<String>();
    let before = reversed(&clip(&reversed(&term.before), TERM_COLUMNS / 3));
    Prose::default()
        .code(before)
        .add(Face::Marked, &clip(&term.redex, TERM_COLUMNS))
        .code(clip(&term.after, TERM_COLUMNS / 3))
}

impl<W> Describer<'_, W> {
    fn expression(&self, span: Span, event: Event<'_>, scene: &dyn Scene) -> String {
        let (document, runtime) = (self.document, scene.runtime());
        let is_scheme = document.program.notation == Notation::Scheme;
        match (event, self.bindings.get(&span)) {
            (Event::Call(procedure, _), _) => runtime
                .source_of(procedure)
                .map(|lambda| diagram::body_text(document, lambda))
                .unwrap_or_default(),
            (Event::Builtin(_, &[thunk], Value::Promise(_)), _)
                if let Some(lambda) = runtime.source_of(thunk).filter(|it| it.span == span) =>
            {
                format!("(delay {})", diagram::body_text(document, lambda))
            }
            (Event::Builtin(builtin, arguments, _), _) if is_scheme => {
                let operands = if builtin.mutates() {
                    self.unchanged.clone()
                } else {
                    as_operands(runtime, arguments)
                };
                format!("({}{operands})", builtin.name().trim_start_matches("#%"))
            }
            (
                Event::Read(name, _)
                | Event::Unroll(name)
                | Event::Unrolled(name, _)
                | Event::Share(name, _),
                _,
            ) if name.unreserved().is_some() => plain_name(name),
            (Event::Open | Event::Define(_) | Event::Assign(..), Some(&(binding, binder))) => {
                match binder {
                    Binder::Set(whole) => document.quote(whole),
                    _ if binding.init.sugar == Sugar::Shorthand => {
                        document.quote(binding.init.span)
                    }
                    Binder::Define => {
                        format!("(define {} {})", binding.name, document.quote(binding.init.span))
                    }
                    Binder::Letrec => document.quote(binding.init.span),
                }
            }
            _ => document.quote(span),
        }
    }

    fn value(&self, value: Value, scene: &dyn Scene) -> Prose {
        Wording::new(self.document).value(&Shown::of(scene.runtime(), value))
    }

    fn remark(
        &self,
        span: Span,
        event: Event<'_>,
        scene: &dyn Scene,
        term: Option<&MarkedTerm>,
    ) -> Prose {
        let runtime = scene.runtime();
        let value = |value: Value| self.value(value, scene);
        let rewrites = term.is_some();
        match event {
            Event::Start => Prose::new("start"),
            Event::Read(name, found) if rewrites && self.traced.outline.is_local(span, name) => {
                Prose::default().code(plain_name(name)).say(" was replaced by ").then(value(found))
            }
            Event::Read(name, found) if rewrites && scene.holder(name).is_some() => {
                Prose::new("look up ")
                    .code(plain_name(name))
                    .say(" in the table: ")
                    .then(value(found))
            }
            Event::Unrolled(name, result) => Prose::new("what ")
                .code(plain_name(name))
                .say(" stands for gives ")
                .then(value(result)),
            Event::Read(_, result) | Event::Builtin(.., result) => {
                Prose::new("=> ").then(value(result))
            }
            Event::Call(procedure, arguments) => {
                let pairs = parameters(procedure, arguments, scene)
                    .into_iter()
                    .map(|it| Prose::default().code(it));
                let has_parameters = runtime
                    .source_of(procedure)
                    .and_then(|it| it.as_lambda())
                    .is_some_and(|it| !it.params.is_empty());
                let opening = match (rewrites, arguments.is_empty()) {
                    (true, true) if has_parameters => {
                        Prose::new("substitute the operands, unevaluated")
                    }
                    (true, true) => Prose::new("replace the call by the body"),
                    (true, false) => Prose::new("substitute "),
                    (false, _) => Prose::new("call ")
                        .code(clip(&self.document.quote(span), 30))
                        .say(if arguments.is_empty() { "" } else { " with " }),
                };
                opening.then(Prose::join(pairs, ", "))
            }
            Event::Branch(test) => Prose::new("the test is ").then(value(test)),
            Event::Bind if self.savers.contains(&span) => Prose::new(if rewrites {
                "put the value where it is tested"
            } else {
                "save the value that is to be tested"
            }),
            Event::Bind => Prose::new(if rewrites {
                "substitute the right sides into the body"
            } else {
                "bind the names"
            }),
            Event::Open if rewrites => {
                Prose::new("each name now stands for its right side, shown as `<name>`")
            }
            Event::Open => Prose::new("make the recursive bindings"),
            Event::Define(name) => Prose::new("bind ").code(plain_name(name)),
            Event::Assign(name, stored) => {
                Prose::default().code(plain_name(name)).say(" is now ").then(value(stored))
            }
            Event::Unroll(name) => {
                Prose::new("evaluate what ").code(plain_name(name)).say(" stands for")
            }
            Event::Result(result) => Prose::new("the result is ").then(value(result)),
            Event::Delay(name) if name.unreserved().is_some() => Prose::new("leave it unevaluated"),
            Event::Delay(name) => {
                Prose::new("leave what ").code(plain_name(name)).say(" stands for unevaluated")
            }
            Event::Share(name, _) => Prose::new("pass the location of ").code(plain_name(name)),
            Event::Stop(problem) => {
                let Traced { outline, model, .. } = self.traced;
                let failure = Failure { problem: problem.clone(), span };
                wording::ending(self.document, &Ending::at(outline, model, failure, runtime.form))
            }
        }
    }
}
