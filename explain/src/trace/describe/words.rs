//! The words of a line: the expression that it is about, and what happens there.

use evaldiff_diagram::{body_text, definition_text, frame_name, plain_name, value_in};
use evaldiff_prose::{Prose, clip, prose};
use evaldiff_runtime::builtins::builtin_named;
use evaldiff_runtime::trace::{BeliefAct, Event, MachineView};
use evaldiff_runtime::{Failure, Value};
use evaldiff_syntax::{Expr, Notation, Origin, Span, Symbol};
use itertools::Itertools;

use super::index::{BindingForm, LetOrigin};
use super::{
    Describer, TERM_COLUMNS, TracedRun, as_operand, as_operands, built_in_name, parameters,
};
use crate::claims::{FailureClaim, ValueSummary};
use crate::wording::{self, Wording, ml_atom, named, receiver};

impl Describer<'_> {
    pub(super) fn expression(
        &self,
        span: Span,
        event: Event<'_>,
        view: &dyn MachineView,
    ) -> String {
        use Event::{Read, Share, Unroll, Unrolled};
        let (document, runtime) = (self.document, view.runtime());
        let is_scheme = document.program.notation == Notation::Scheme;
        match (event, self.index.bindings.get(&span)) {
            (Event::Call(procedure, _), _) => {
                runtime.source_of(procedure).map(|it| body_text(document, it)).unwrap_or_default()
            }
            (Event::Builtin(_, &[thunk], Value::Promise(_)), _)
                if let Some(lambda) =
                    runtime.source_of(thunk).filter(|it| is_scheme && it.span == span) =>
            {
                format!("(delay {})", body_text(document, lambda))
            }
            (Event::Builtin(builtin, arguments, _), _) if is_scheme => {
                let name = built_in_name(view, builtin);
                match builtin.mutates() {
                    true => format!("({name}{})", self.unchanged),
                    false => format!("({name}{})", as_operands(view, arguments)),
                }
            }
            (Event::Builtin(builtin, arguments, _), _)
                if self.index.built_in_calls.get(&span).is_some_and(|caller| {
                    builtin_named(*caller).is_some_and(|it| it != builtin && it.calls_back())
                }) =>
            {
                let operands = arguments.iter().map(|&it| ml_atom(&as_operand(view, it)));
                let operator = match built_in_name(view, builtin) {
                    name if name == builtin.name() => {
                        Expr::var(Symbol::ml(&name)).show(Notation::Ml)
                    }
                    marked => marked,
                };
                std::iter::once(operator).chain(operands).join(" ")
            }
            (Event::Result(_), _) if !is_scheme => {
                document.quote(document.program.phrases().last().map_or(span, |last| last.span))
            }
            (Read(name, _) | Unroll(name) | Unrolled(name, _) | Share(name, _), _)
                if name.unreserved().is_some() =>
            {
                plain_name(name)
            }
            (Event::Open | Event::Define(_) | Event::Assign(..), Some(&(it, form))) => match form {
                BindingForm::Set(whole) => document.quote(whole),
                BindingForm::Define => definition_text(document, it),
                BindingForm::Letrec => document.quote(it.init.span),
            },
            _ => document.quote(span),
        }
    }

    /// The source at `span`, cut short.
    fn excerpt(&self, span: Span) -> Prose {
        Prose::code(clip(&self.document.quote(span), 30))
    }

    pub(super) fn value(&self, value: Value, view: &dyn MachineView) -> Prose {
        Wording::new(self.document).value(&ValueSummary::of(view.runtime(), value))
    }

    fn act(&self, act: BeliefAct, view: &dyn MachineView) -> Prose {
        use BeliefAct::{Add, Alias, Capture, ChangeCopy, Copy, Ignore};
        match act {
            Copy(copy, to) => prose!("copy {} for {}", self.value(copy, view), receiver(to)),
            Alias(name, to) => prose!("make {} one place with {}", receiver(to), named(name)),
            Add(name) => prose!("add a new {} to the frame", named(name)),
            Ignore(name) => prose!("skip this definition, since {} is in scope", named(name)),
            Capture(copies) => {
                let names =
                    view.frame(copies).slots.into_iter().take(8).map(|(name, _)| named(name));
                prose!("copy {} into {}", Prose::join(names, ", "), frame_name(copies))
            }
            ChangeCopy(name) => prose!("this {} is the procedure's copy", named(name)),
        }
    }

    pub(super) fn remark(
        &self,
        span: Span,
        event: Event<'_>,
        view: &dyn MachineView,
        rewrites: bool,
    ) -> Prose {
        let runtime = view.runtime();
        let value = |value: Value| self.value(value, view);
        let is_from = |origin: LetOrigin| self.index.lets.contains(&(span, origin));
        match event {
            Event::Start => prose!("start"),
            Event::Expand(step) => {
                prose!("expands to {}", Prose::code(clip(&step.after.to_string(), TERM_COLUMNS)))
            }
            Event::Capture(_) if rewrites => {
                prose!("make the rest of the term a continuation, with `□` in this place")
            }
            Event::Capture(_) => prose!("make a continuation of what is pending"),
            Event::Resume(_, given) if rewrites => prose!(
                "drop the rest of the term, and go on with the continuation's, with {} for its `□`",
                value(given)
            ),
            Event::Resume(_, given) => {
                prose!("drop what is pending, and give {} to the continuation", value(given))
            }
            Event::Read(name, found) if rewrites && self.traced.outline.is_local(span, name) => {
                prose!("{} was replaced by {}", named(name), value(found))
            }
            Event::Read(name, found) if rewrites && view.holder(name).is_some() => {
                prose!("look up {} in the table: {}", named(name), value(found))
            }
            Event::Unrolled(name, result) => {
                prose!("what {} stands for gives {}", named(name), value(result))
            }
            Event::Read(_, result) | Event::Builtin(.., result) => prose!("=> {}", value(result)),
            Event::Call(procedure, arguments) => {
                let pairs = parameters(procedure, arguments, view);
                let is_bare = pairs.is_empty();
                let part =
                    runtime.source_of(procedure).filter(|it| it.origin == Origin::DelayedPart);
                let opening = match (rewrites, arguments.is_empty()) {
                    _ if let Some(part) = part => match self.index.hidden_lambdas.get(&part.span) {
                        Some(remark) => Prose::new(remark),
                        None => prose!("the pattern {} fits", self.excerpt(part.span)),
                    }
                    .then(if arguments.is_empty() { "" } else { ", with " }),
                    (true, true) if runtime.has_parameters(procedure) => {
                        prose!("substitute the operands, unevaluated")
                    }
                    (true, _) if is_bare => prose!("replace the call by the body"),
                    (true, _) => prose!("substitute "),
                    (false, _) => match self.index.built_in_calls.get(&span) {
                        Some(name) if matches!(name.as_str(), "force" | "stream-cdr") => {
                            prose!("`{name}` runs the promise's code")
                        }
                        Some(name) => prose!("{} calls {}", named(*name), value(procedure)),
                        None => prose!("call {}", self.excerpt(span)),
                    }
                    .then(if is_bare { "" } else { " with " }),
                };
                opening.then(Prose::join(pairs.iter().map(Prose::code), ", "))
            }
            Event::Branch(test) => {
                // A test that a derived form made up has the place of the whole form.
                let is_written =
                    |it: &Span| !rewrites && it.range() != span.range() && !it.range().is_empty();
                let written = self
                    .tests
                    .last()
                    .filter(|it| it.1 == view.pending())
                    .map(|&(test, _)| test)
                    .filter(is_written);
                let code = written.map(|it| self.excerpt(it).then(" "));
                prose!("the test {}is {}", code.unwrap_or_default(), value(test))
            }
            Event::Bind if is_from(LetOrigin::Test) => match rewrites {
                true => prose!("put the value where it is tested"),
                false => prose!("save the value that is to be tested"),
            },
            Event::Bind if is_from(LetOrigin::Begin0) => prose!("keep the first value"),
            Event::Bind if is_from(LetOrigin::Local) => prose!("enter the `local`"),
            Event::Bind if is_from(LetOrigin::Blank) => prose!("drop the value"),
            Event::Bind if rewrites && is_from(LetOrigin::Phrase) => {
                prose!("substitute the right-hand sides into the later phrases")
            }
            Event::Bind if rewrites => prose!("substitute the right-hand sides into the body"),
            Event::Bind if self.declared.is_empty() => prose!("bind no names"),
            Event::Bind => {
                let bindings = self.declared.iter().map(|&name| binding(name, view));
                prose!("bind {}", Prose::join(bindings, ", "))
            }
            Event::Open if rewrites => {
                prose!("each name now stands for its right-hand side, shown as `<name>`")
            }
            Event::Open => prose!("make the recursive bindings"),
            Event::Raise(exception) if runtime.is_an_error(exception) => {
                prose!("an error, which goes to the nearest handler")
            }
            Event::Raise(exception) => prose!("raise {}", value(exception)),
            Event::Define(name) => prose!("bind {}", named(name)),
            Event::Assign(name, stored) => prose!("{} is now {}", named(name), value(stored)),
            Event::Unroll(name) => prose!("evaluate what {} stands for", named(name)),
            Event::Result(result) => prose!("the result is {}", value(result)),
            Event::Delay(name) if name.unreserved().is_some() => prose!("leave it unevaluated"),
            Event::Delay(name) => prose!("leave what {} stands for unevaluated", named(name)),
            Event::Share(name, _) => prose!("pass the location of {}", named(name)),
            Event::Act(act) => self.act(act, view),
            Event::Stop(problem) => {
                let TracedRun { outline, model, .. } = self.traced;
                let failure = Failure { problem: problem.clone(), span };
                let claim = FailureClaim::at(outline, model, failure, runtime.form);
                wording::ending(self.document, &claim)
            }
        }
    }
}

/// `x = 1`, or only `x` if it holds no value.
fn binding(name: Symbol, view: &dyn MachineView) -> Prose {
    let held = view.slot_of(name).and_then(value_in);
    let value = held.map(|it| format!(" = {}", as_operand(view, it)));
    Prose::code(plain_name(name) + &value.unwrap_or_default())
}
