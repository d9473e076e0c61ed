//! The words of a line: the expression that it is about, and what happens there.

use evaldiff_diagram::{plain_name, value_in};
use evaldiff_prose::{Prose, clip, prose};
use evaldiff_runtime::builtins::builtin_named;
use evaldiff_runtime::trace::{BeliefAct, Event, MachineView, MarkedTerm, ValueReceiver};
use evaldiff_runtime::{Failure, Value};
use evaldiff_syntax::{Expr, Notation, Origin, Span, Symbol};

use super::index::{BindingForm, HiddenLambda};
use super::{Describer, TracedRun, as_operand, as_operands, parameters};
use crate::claims::{FailureClaim, ValueSummary};
use crate::wording::{self, Wording};

impl<W> Describer<'_, W> {
    pub(super) fn expression(
        &self,
        span: Span,
        event: Event<'_>,
        scene: &dyn MachineView,
    ) -> String {
        let (document, runtime) = (self.document, scene.runtime());
        let is_scheme = document.program.notation == Notation::Scheme;
        match (event, self.index.bindings.get(&span)) {
            (Event::Call(procedure, _), _) => runtime
                .source_of(procedure)
                .map(|lambda| evaldiff_diagram::body_text(document, lambda))
                .unwrap_or_default(),
            (Event::Builtin(_, &[thunk], Value::Promise(_)), _)
                if let Some(lambda) =
                    runtime.source_of(thunk).filter(|it| is_scheme && it.span == span) =>
            {
                format!("(delay {})", evaldiff_diagram::body_text(document, lambda))
            }
            (Event::Builtin(builtin, arguments, _), _) if is_scheme => {
                let operands = if builtin.mutates() {
                    self.unchanged.clone()
                } else {
                    as_operands(runtime, arguments)
                };
                format!("({}{operands})", builtin.name().trim_start_matches("#%"))
            }
            (Event::Builtin(builtin, arguments, _), _)
                if self.index.built_in_calls.get(&span).is_some_and(|caller| {
                    builtin_named(*caller).is_some_and(|it| it != builtin && it.calls_back())
                }) =>
            {
                let operands = arguments.iter().map(|&it| ml_atom(&as_operand(runtime, it)));
                let operator = Expr::var(Symbol::ml(builtin.name())).show(Notation::Ml);
                std::iter::once(operator).chain(operands).collect::<Vec<_>>().join(" ")
            }
            (Event::Result(_), _) if !is_scheme => {
                document.quote(document.program.phrases().last().map_or(span, |last| last.span))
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
                    BindingForm::Set(whole) => document.quote(whole),
                    BindingForm::Define => evaldiff_diagram::definition_text(document, binding),
                    BindingForm::Letrec => document.quote(binding.init.span),
                }
            }
            _ => document.quote(span),
        }
    }

    /// What it is for a form to run this part of it.
    fn entering(&self, part: Span) -> Prose {
        match self.index.parts.get(&part) {
            Some(HiddenLambda::Delayed) => Prose::new("force the lazy value"),
            Some(HiddenLambda::Tried) => Prose::new("run it, with the handlers waiting"),
            Some(HiddenLambda::Guard) => Prose::new("try the guard"),
            Some(HiddenLambda::Test) => Prose::new("run the loop's test"),
            Some(HiddenLambda::Round) => Prose::new("run the loop's body"),
            Some(HiddenLambda::Predicate) => Prose::new("try the pattern's predicate"),
            Some(HiddenLambda::Values) => Prose::new("bind the values"),
            Some(HiddenLambda::Checked) => Prose::new("run what is to be tested"),
            None => {
                prose!("the pattern `{}` fits", clip(&self.document.quote(part), 30))
            }
        }
    }

    pub(super) fn value(&self, value: Value, scene: &dyn MachineView) -> Prose {
        Wording::new(self.document).value(&ValueSummary::of(scene.runtime(), value))
    }

    fn act(&self, act: BeliefAct, scene: &dyn MachineView) -> Prose {
        let named = |name: Symbol| Prose::code(plain_name(name));
        let receiver = |to: ValueReceiver| match to {
            ValueReceiver::Defined(name) | ValueReceiver::Parameter(name) => named(name),
            ValueReceiver::Element => Prose::new("the element"),
        };
        match act {
            BeliefAct::Copy(copy, to) => {
                prose!("copy {} for {}", self.value(copy, scene), receiver(to))
            }
            BeliefAct::Alias(name, to) => {
                prose!("make {} one place with {}", receiver(to), named(name))
            }
            BeliefAct::Add(name) => prose!("add a new {} to the frame", named(name)),
            BeliefAct::Ignore(name) => {
                prose!("skip this definition, since {} is in scope", named(name))
            }
            BeliefAct::Capture(copies) => {
                let names =
                    scene.frame(copies).slots.into_iter().take(8).map(|(name, _)| named(name));
                prose!(
                    "copy {} into {}",
                    Prose::join(names, ", "),
                    evaldiff_diagram::frame_name(copies)
                )
            }
            BeliefAct::ChangeCopy(name) => {
                prose!("this {} is the procedure's copy", named(name))
            }
        }
    }

    pub(super) fn remark(
        &self,
        span: Span,
        event: Event<'_>,
        scene: &dyn MachineView,
        term: Option<&MarkedTerm>,
    ) -> Prose {
        let runtime = scene.runtime();
        let value = |value: Value| self.value(value, scene);
        let rewrites = term.is_some();
        match event {
            Event::Start => Prose::new("start"),
            Event::Read(name, found) if rewrites && self.traced.outline.is_local(span, name) => {
                prose!("`{}` was replaced by {}", plain_name(name), value(found))
            }
            Event::Read(name, found) if rewrites && scene.holder(name).is_some() => {
                prose!("look up `{}` in the table: {}", plain_name(name), value(found))
            }
            Event::Unrolled(name, result) => {
                prose!("what `{}` stands for gives {}", plain_name(name), value(result))
            }
            Event::Read(_, result) | Event::Builtin(.., result) => {
                prose!("=> {}", value(result))
            }
            Event::Call(procedure, arguments) => {
                let pairs = parameters(procedure, arguments, scene);
                let is_bare = pairs.is_empty();
                let pairs = pairs.into_iter().map(|it| Prose::code(it));
                let part =
                    runtime.source_of(procedure).filter(|it| it.origin == Origin::DelayedPart);
                let opening = match (rewrites, arguments.is_empty()) {
                    _ if let Some(part) = part => self
                        .entering(part.span)
                        .then(if arguments.is_empty() { "" } else { ", with " }),
                    (true, true) if runtime.has_parameters(procedure) => {
                        Prose::new("substitute the operands, unevaluated")
                    }
                    (true, true) => Prose::new("replace the call by the body"),
                    (true, false) if is_bare => Prose::new("replace the call by the body"),
                    (true, false) => Prose::new("substitute "),
                    (false, _) => match self.index.built_in_calls.get(&span) {
                        Some(name) if matches!(name.as_str(), "force" | "stream-cdr") => {
                            prose!("`{name}` runs the promise's code")
                        }
                        Some(name) => prose!("`{}` calls {}", plain_name(*name), value(procedure)),
                        None => prose!("call `{}`", clip(&self.document.quote(span), 30)),
                    }
                    .then(if is_bare { "" } else { " with " }),
                };
                opening.then(Prose::join(pairs, ", "))
            }
            Event::Branch(test) => {
                // A test that a derived form made up has the place of the whole form.
                let written = self
                    .tests
                    .last()
                    .map(|(test, _)| test)
                    .filter(|&&it| !rewrites && it != span && !it.range().is_empty());
                let code = written.map(|&it| prose!("`{}` ", clip(&self.document.quote(it), 30)));
                prose!("the test {}is {}", code.unwrap_or_default(), value(test))
            }
            Event::Bind if self.index.savers.contains(&span) => Prose::new(if rewrites {
                "put the value where it is tested"
            } else {
                "save the value that is to be tested"
            }),
            Event::Bind if self.index.keepers.contains(&span) => Prose::new("keep the first value"),
            Event::Bind if self.index.locals.contains(&span) => Prose::new("enter the `local`"),
            Event::Bind if self.index.discarders.contains(&span) => Prose::new("drop the value"),
            Event::Bind if rewrites && self.index.phrases.contains(&span) => {
                Prose::new("substitute the right sides into the later phrases")
            }
            Event::Bind if rewrites => Prose::new("substitute the right sides into the body"),
            Event::Bind if self.declared.is_empty() => Prose::new("bind no names"),
            Event::Bind => {
                let bindings = self.declared.iter().map(|&name| binding(name, scene));
                prose!("bind {}", Prose::join(bindings, ", "))
            }
            Event::Open if rewrites => {
                Prose::new("each name now stands for its right side, shown as `<name>`")
            }
            Event::Open => Prose::new("make the recursive bindings"),
            Event::Raise(_) if runtime.notation() == Notation::Scheme => {
                Prose::new("an error, which goes to the check that expects one")
            }
            Event::Raise(exception) => prose!("raise {}", value(exception)),
            Event::Define(name) => prose!("bind `{}`", plain_name(name)),
            Event::Assign(name, stored) => {
                prose!("`{}` is now {}", plain_name(name), value(stored))
            }
            Event::Unroll(name) => {
                prose!("evaluate what `{}` stands for", plain_name(name))
            }
            Event::Result(result) => prose!("the result is {}", value(result)),
            Event::Delay(name) if name.unreserved().is_some() => Prose::new("leave it unevaluated"),
            Event::Delay(name) => {
                prose!("leave what `{}` stands for unevaluated", plain_name(name))
            }
            Event::Share(name, _) => prose!("pass the location of `{}`", plain_name(name)),
            Event::Act(act) => self.act(act, scene),
            Event::Stop(problem) => {
                let TracedRun { outline, model, .. } = self.traced;
                let failure = Failure { problem: problem.clone(), span };
                wording::ending(
                    self.document,
                    &FailureClaim::at(outline, model, failure, runtime.form),
                )
            }
        }
    }
}

/// `x = 1`, or only `x` if it holds no value.
fn binding(name: Symbol, scene: &dyn MachineView) -> Prose {
    let held = scene.slot_of(name).and_then(value_in);
    let value = held.map(|it| format!(" = {}", as_operand(scene.runtime(), it)));
    Prose::code(plain_name(name) + &value.unwrap_or_default())
}

/// A value of ML, as it is written for an argument.
fn ml_atom(value: &str) -> String {
    let is_compound = value.starts_with(char::is_alphabetic) && value.contains(' ');
    if is_compound || value.starts_with('-') { format!("({value})") } else { value.to_owned() }
}
