//! One event of a real evaluator as a line of a trace.

use std::collections::HashMap;

use evaldiff_models::Failure;
use evaldiff_models::runtime::{Runtime, Value};
use evaldiff_models::trace::{Detail, Event, MarkedTerm, Observer, Scene};
use evaldiff_oracle::claims::{Ending, Shown};
use evaldiff_syntax::{Binding, Document, Form, Kind, Notation, Span, Sugar, Symbol};

use super::Traced;
use crate::Prose;
use crate::diagram::{self, Diagram, frame_name};

use crate::text::{Face, clip};
use crate::wording::{self, Wording};

const CODE_COLUMNS: usize = 90;
const TERM_COLUMNS: usize = 240;

#[derive(Clone)]
pub struct Line {
    /// The event's number, from 0.
    pub event: usize,
    /// `expression | frame`, or the whole term with its redex marked.
    pub code: Prose,
    pub remark: Prose,
    pub diagram: Option<Diagram>,
    pub(super) is_term: bool,
    /// Substitution "reads" a local name without rewriting anything: it was replaced long ago.
    pub(super) is_silent: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Drawing {
    Never,
    Always,
    /// Keep only the events that change the environment or end the run, up to this many.
    Changes(usize),
}

impl Traced<'_> {
    pub(super) fn describe(self, wanted: impl Fn(usize) -> bool, drawing: Drawing) -> Vec<Line> {
        let program = &self.document.program;
        let mut bindings: HashMap<Span, (&Binding, Binder)> = program
            .definitions()
            .map(|binding| (binding.span, (binding, Binder::Define)))
            .collect();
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
            wanted,
            drawing,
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
    wanted: W,
    drawing: Drawing,
    events: usize,
    /// The operands of the latest mutator, from before it ran.
    unchanged: String,
    lines: Vec<Line>,
}

impl<W: Fn(usize) -> bool> Observer for Describer<'_, W> {
    fn notice(&mut self, detail: Detail<'_>, scene: &dyn Scene) {
        if let Detail::Mutate(arguments) = detail
            && (self.wanted)(self.events)
        {
            self.unchanged = as_operands(scene.runtime(), arguments);
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, scene: &dyn Scene) {
        self.events += 1;
        let is_change = match event {
            Event::Define(_) | Event::Stop(_) | Event::Result(_) => true,
            Event::Call(..)
            | Event::Bind
            | Event::Open
            | Event::Assign(..)
            | Event::Unrolled(..) => scene.current().is_some(),
            Event::Builtin(builtin, ..) => builtin.mutates(),
            _ => false,
        };
        if !(self.wanted)(self.events - 1)
            || matches!(self.drawing, Drawing::Changes(most) if !is_change || self.lines.len() >= most)
        {
            return;
        }
        let term = scene.term();
        let is_silent = matches!((event, &term), (Event::Read(name, _), Some(term)) if term.redex != name.to_string());
        let code = match (&term, scene.current()) {
            (Some(term), _) => marked(term),
            (None, frame) => Prose::default().code(format!(
                "{} | {}",
                clip(&self.expression(span, event, scene), CODE_COLUMNS),
                frame.map(frame_name).unwrap_or_default()
            )),
        };
        let remark = self.remark(span, event, scene, is_silent);
        let diagram =
            (self.drawing != Drawing::Never).then(|| diagram::draw(self.document, event, scene));
        self.lines.push(Line {
            event: self.events - 1,
            code,
            remark,
            diagram,
            is_term: term.is_some(),
            is_silent,
        });
    }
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

/// The name, or for one that an expansion made up, what it is for.
fn label(name: Symbol) -> String {
    match name.unreserved() {
        None => name.to_string(),
        Some("loop") => "<the loop>".to_owned(),
        Some(_) => "<saved value>".to_owned(),
    }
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
            ) if name.unreserved().is_some() => label(name),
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

    fn remark(&self, span: Span, event: Event<'_>, scene: &dyn Scene, is_silent: bool) -> Prose {
        let runtime = scene.runtime();
        let value = |value: Value| Wording::new(self.document).value(&Shown::of(runtime, value));
        let rewrites = scene.current().is_none();
        match event {
            Event::Start => Prose::new("start"),
            Event::Read(name, found) if is_silent => {
                Prose::default().code(label(name)).say(" was replaced by ").then(value(found))
            }
            Event::Read(name, found) if rewrites && scene.holder(name).is_some() => {
                Prose::new("look up ").code(label(name)).say(" in the table: ").then(value(found))
            }
            Event::Unrolled(name, result) => {
                Prose::new("what ").code(label(name)).say(" stands for gives ").then(value(result))
            }
            Event::Read(_, result) | Event::Builtin(.., result) => {
                Prose::new("=> ").then(value(result))
            }
            Event::Call(procedure, arguments) => {
                let params = runtime
                    .source_of(procedure)
                    .and_then(|source| source.as_lambda())
                    .map_or(&[][..], |lambda| &lambda.params);
                let pairs = params.iter().zip(arguments).take(8).map(|(name, &argument)| {
                    Prose::default().code(format!("{name} = {}", as_operand(runtime, argument)))
                });
                let opening = match (rewrites, arguments.is_empty()) {
                    (true, true) => Prose::new("replace the call by the body"),
                    (true, false) => Prose::new("substitute "),
                    (false, _) => Prose::new("call ")
                        .code(clip(&self.document.quote(span), 30))
                        .say(if arguments.is_empty() { "" } else { " with " }),
                };
                opening.then(Prose::join(pairs, ", "))
            }
            Event::Branch(test) => Prose::new("the test is ").then(value(test)),
            Event::Bind => Prose::new(if rewrites {
                "substitute the values into the body"
            } else {
                "bind the names"
            }),
            Event::Open if rewrites => {
                Prose::new("each name now stands for its init, shown as `<name>`")
            }
            Event::Open => Prose::new("make the recursive bindings"),
            Event::Define(name) => Prose::new("bind ").code(label(name)),
            Event::Assign(name, stored) => {
                Prose::default().code(label(name)).say(" is now ").then(value(stored))
            }
            Event::Unroll(name) => {
                Prose::new("evaluate what ").code(label(name)).say(" stands for")
            }
            Event::Result(result) => Prose::new("the result is ").then(value(result)),
            Event::Delay(name) if name.unreserved().is_some() => Prose::new("leave it unevaluated"),
            Event::Delay(name) => {
                Prose::new("leave it unevaluated, for ").code(label(name)).say(" to stand for")
            }
            Event::Share(name, _) => Prose::new("pass the location of ").code(label(name)),
            Event::Stop(problem) => {
                let Traced { outline, model, .. } = self.traced;
                let failure = Failure { problem: problem.clone(), span };
                wording::ending(self.document, &Ending::at(outline, model, failure, runtime.form))
            }
        }
    }
}
