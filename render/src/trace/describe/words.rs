//! The words of a line: the expression that it is about, and what happens there.

use evaldiff_oracle::claims::{Ending, Shown};
use evaldiff_runtime::builtins::builtin_named;
use evaldiff_runtime::trace::{Act, Event, MarkedTerm, Receiver, Scene};
use evaldiff_runtime::{Failure, Value};
use evaldiff_syntax::{Expr, Notation, Origin, Span, Symbol};

use super::index::{Binder, Part};
use super::{Describer, Traced, as_operand, as_operands, parameters};
use crate::Prose;
use crate::diagram::{self, plain_name, value_in};
use crate::text::clip;
use crate::wording::{self, Wording};

impl<W> Describer<'_, W> {
    pub(super) fn expression(&self, span: Span, event: Event<'_>, scene: &dyn Scene) -> String {
        let (document, runtime) = (self.document, scene.runtime());
        let is_scheme = document.program.notation == Notation::Scheme;
        match (event, self.index.bindings.get(&span)) {
            (Event::Call(procedure, _), _) => runtime
                .source_of(procedure)
                .map(|lambda| diagram::body_text(document, lambda))
                .unwrap_or_default(),
            (Event::Builtin(_, &[thunk], Value::Promise(_)), _)
                if let Some(lambda) =
                    runtime.source_of(thunk).filter(|it| is_scheme && it.span == span) =>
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
                    Binder::Set(whole) => document.quote(whole),
                    Binder::Define => diagram::definition_text(document, binding),
                    Binder::Letrec => document.quote(binding.init.span),
                }
            }
            _ => document.quote(span),
        }
    }

    /// What it is for a form to run this part of it.
    fn entering(&self, part: Span) -> Prose {
        match self.index.parts.get(&part) {
            Some(Part::Delayed) => Prose::new("force the lazy value"),
            Some(Part::Tried) => Prose::new("run it, with the handlers waiting"),
            Some(Part::Guard) => Prose::new("try the guard"),
            Some(Part::Test) => Prose::new("run the loop's test"),
            Some(Part::Round) => Prose::new("run the loop's body"),
            Some(Part::Predicate) => Prose::new("try the pattern's predicate"),
            Some(Part::Values) => Prose::new("bind the values"),
            Some(Part::Checked) => Prose::new("run what is to be tested"),
            None => {
                Prose::new("the pattern ").code(clip(&self.document.quote(part), 30)).say(" fits")
            }
        }
    }

    pub(super) fn value(&self, value: Value, scene: &dyn Scene) -> Prose {
        Wording::new(self.document).value(&Shown::of(scene.runtime(), value))
    }

    fn act(&self, act: Act, scene: &dyn Scene) -> Prose {
        let named = |name: Symbol| Prose::default().code(plain_name(name));
        let receiver = |to: Receiver| match to {
            Receiver::Defined(name) | Receiver::Parameter(name) => named(name),
            Receiver::Element => Prose::new("the element"),
        };
        match act {
            Act::Copy(copy, to) => {
                Prose::new("copy ").then(self.value(copy, scene)).say(" for ").then(receiver(to))
            }
            Act::Alias(name, to) => {
                Prose::new("make ").then(receiver(to)).say(" one place with ").then(named(name))
            }
            Act::Add(name) => Prose::new("add a new ").then(named(name)).say(" to the frame"),
            Act::Ignore(name) => {
                Prose::new("skip this definition, since ").then(named(name)).say(" is in scope")
            }
            Act::Capture(copies) => {
                let names =
                    scene.frame(copies).slots.into_iter().take(8).map(|(name, _)| named(name));
                Prose::new("copy ")
                    .then(Prose::join(names, ", "))
                    .text(&format!(" into {}", diagram::frame_name(copies)))
            }
            Act::ChangeCopy(name) => {
                Prose::new("this ").then(named(name)).say(" is the procedure's copy")
            }
        }
    }

    pub(super) fn remark(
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
                let pairs = parameters(procedure, arguments, scene);
                let is_bare = pairs.is_empty();
                let pairs = pairs.into_iter().map(|it| Prose::default().code(it));
                let part =
                    runtime.source_of(procedure).filter(|it| it.origin == Origin::DelayedPart);
                let opening = match (rewrites, arguments.is_empty()) {
                    _ if let Some(part) = part => self
                        .entering(part.span)
                        .say(if arguments.is_empty() { "" } else { ", with " }),
                    (true, true) if runtime.has_parameters(procedure) => {
                        Prose::new("substitute the operands, unevaluated")
                    }
                    (true, true) => Prose::new("replace the call by the body"),
                    (true, false) if is_bare => Prose::new("replace the call by the body"),
                    (true, false) => Prose::new("substitute "),
                    (false, _) => match self.index.built_in_calls.get(&span) {
                        Some(name) if matches!(name.as_str(), "force" | "stream-cdr") => {
                            Prose::default().code(name).say(" runs the promise's code")
                        }
                        Some(name) => Prose::default()
                            .code(plain_name(*name))
                            .say(" calls ")
                            .then(value(procedure)),
                        None => Prose::new("call ").code(clip(&self.document.quote(span), 30)),
                    }
                    .say(if is_bare { "" } else { " with " }),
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
                let code = written
                    .map(|&it| Prose::default().code(clip(&self.document.quote(it), 30)).say(" "));
                Prose::new("the test ").then(code.unwrap_or_default()).say("is ").then(value(test))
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
                Prose::new("bind ").then(Prose::join(bindings, ", "))
            }
            Event::Open if rewrites => {
                Prose::new("each name now stands for its right side, shown as `<name>`")
            }
            Event::Open => Prose::new("make the recursive bindings"),
            Event::Raise(_) if runtime.notation() == Notation::Scheme => {
                Prose::new("an error, which goes to the check that expects one")
            }
            Event::Raise(exception) => Prose::new("raise ").then(value(exception)),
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
            Event::Act(act) => self.act(act, scene),
            Event::Stop(problem) => {
                let Traced { outline, model, .. } = self.traced;
                let failure = Failure { problem: problem.clone(), span };
                wording::ending(self.document, &Ending::at(outline, model, failure, runtime.form))
            }
        }
    }
}

/// `x = 1`, or only `x` if it holds no value.
fn binding(name: Symbol, scene: &dyn Scene) -> Prose {
    let held = scene.slot_of(name).and_then(value_in);
    let value = held.map(|it| format!(" = {}", as_operand(scene.runtime(), it)));
    Prose::default().code(plain_name(name) + &value.unwrap_or_default())
}

/// A value of ML, as it is written for an argument.
fn ml_atom(value: &str) -> String {
    let is_compound = value.starts_with(char::is_alphabetic) && value.contains(' ');
    if is_compound || value.starts_with('-') { format!("({value})") } else { value.to_owned() }
}
