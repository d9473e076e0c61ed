//! What a translation will do on the real system, as the language's model foretells it.

use evaldiff_prose::prose;
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{End, Failure, Limits, Problem, Run, Value};
use evaldiff_syntax::{Expr, Origin, Program, Span, Symbol, SyntaxError};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Language;
use crate::lower::Landmarks;
use crate::printed_value::{PrintStyle, ValuePrinter};

/// Neither language has tail calls, and CPython stops at 1,000 frames, of which one call here may take several.
const SAFE_CALL_DEPTH: usize = 200;

/// The most items that are printed in one run.
const ROOM: usize = 100_000;

pub struct Prediction {
    /// The model's run.
    pub run: Run,
    /// What the real system prints, but with each value on one line. It is `None` if the model claims nothing:
    /// it has reached a limit, or the real system might.
    pub output: Option<String>,
    pub exception: Option<Exception>,
    /// The most calls that are under way at once, counting tail calls.
    pub call_depth: usize,
    /// The first variable that was `undefined` because `var` had hoisted it.
    pub hoisted_read: Option<Symbol>,
    identifiers: FxHashMap<Symbol, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exception {
    pub class: &'static str,
    pub kind: End,
}

struct Watcher<'a> {
    language: Language,
    landmarks: &'a Landmarks,
    output: Option<String>,
    room: usize,
    /// For each call that has not returned, how many operations were pending when it began.
    calls: Vec<usize>,
    call_depth: usize,
    is_next_round: bool,
    hoisted_read: Option<Symbol>,
    /// Whether an `undefined` has come from anywhere but a hoisted variable.
    has_another_undefined: bool,
    defined_at_top_level: FxHashSet<Symbol>,
    /// The first read that finds a built-in, although the translation has only the program's variable of that name.
    hidden_built_in: Option<(Symbol, Span)>,
}

impl Prediction {
    /// How the translation spells a name.
    pub fn identifier(&self, name: Symbol) -> &str {
        self.identifiers.get(&name).map_or(name.as_str(), String::as_str)
    }

    /// Whether its calls come near the depth at which CPython or Node stops by default.
    pub fn may_overflow_the_stack(&self, language: Language) -> bool {
        self.call_depth > if language == Language::Python { 900 } else { 5_000 }
    }

    pub(crate) fn of(
        program: &Program,
        language: Language,
        landmarks: Landmarks,
        limits: Limits,
    ) -> Result<Prediction, SyntaxError> {
        let mut watcher = Watcher {
            language,
            landmarks: &landmarks,
            output: Some(String::new()),
            room: ROOM,
            calls: Vec::new(),
            call_depth: 0,
            is_next_round: false,
            hoisted_read: None,
            has_another_undefined: false,
            defined_at_top_level: program.definitions().map(|it| it.name).collect(),
            hidden_built_in: None,
        };
        let run = language.model().run(program, limits, Some(&mut watcher));
        if let Some((name, place)) = watcher.hidden_built_in {
            let what = prose!("a use of the built-in `{name}` before the program defines its own");
            return Err(language.lacks(what, place, "give the definition another name"));
        }
        let exception = match &run.failure {
            Some(failure) if run.outcome.end != End::Limit => {
                Some(exception(failure, language, &landmarks)?)
            }
            _ => None,
        };
        let Watcher { output, call_depth, hoisted_read, .. } = watcher;
        let output =
            output.filter(|_| run.outcome.end != End::Limit && call_depth <= SAFE_CALL_DEPTH);
        Ok(Prediction {
            run,
            output,
            exception,
            call_depth,
            hoisted_read,
            identifiers: landmarks.identifiers,
        })
    }
}

/// The error is for a failure that the translation would not have.
fn exception(
    failure: &Failure,
    language: Language,
    landmarks: &Landmarks,
) -> Result<Exception, SyntaxError> {
    let (Failure { problem, span }, kind) = (failure, failure.problem.end());
    if kind == End::Unsupported {
        let hint = "the language's own operator would do something else with these values";
        return Err(SyntaxError::new(*span, problem.message(), hint));
    }
    if problem.variable().is_some() && landmarks.reordered_reads.contains(span) {
        let what = prose!("the moment at which this read fails");
        return Err(language.lacks(
            what,
            *span,
            "the translation would evaluate what follows it first",
        ));
    }
    let class = match (language == Language::Python, kind) {
        (false, End::Unbound | End::Uninitialized) => "ReferenceError",
        (false, End::Rejected) => "SyntaxError",
        (false, End::Raised) => "Error",
        (true, End::Uninitialized) if landmarks.local_reads.contains(span) => "UnboundLocalError",
        (true, End::Unbound | End::Uninitialized) => "NameError",
        (true, End::DivisionByZero) => "ZeroDivisionError",
        (true, End::Raised) => "Exception",
        _ if matches!(problem, Problem::NoSuchItem(_)) => "IndexError",
        _ => "TypeError",
    };
    Ok(Exception { class, kind })
}

impl Watcher<'_> {
    fn print(&mut self, values: &[Value], ends_the_line: bool, view: &dyn MachineView) {
        let is_joined = !ends_the_line && self.language != Language::Python;
        let style = if is_joined { PrintStyle::Joined } else { PrintStyle::Line };
        let mut printer = ValuePrinter {
            heap: &view.runtime().heap,
            language: self.language,
            style,
            room: self.room,
        };
        self.output = self.output.take().and_then(|mut output| {
            for &value in values {
                output += &printer.print(value, 0)?;
            }
            Some(output)
        });
        self.room = printer.room;
    }

    fn is_a_hidden_built_in(&self, name: Symbol, view: &dyn MachineView) -> bool {
        view.runtime().builtins.lookup(name).is_some()
            && self.defined_at_top_level.contains(&name)
            && view.holder(name).is_none()
    }

    fn end_line(&mut self) {
        self.output.iter_mut().for_each(|output| output.push('\n'));
    }
}

impl Observer for Watcher<'_> {
    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        match event {
            Event::Result(value) if self.landmarks.printed_forms.contains(&view.runtime().form) => {
                self.print(&[value], true, view);
                self.end_line();
            }
            Event::Builtin(builtin, shown, result) => match builtin.name() {
                "display" => self.print(shown, !self.landmarks.partial_lines.contains(&span), view),
                "displayln" | "newline" => {
                    self.print(shown, true, view);
                    self.end_line();
                }
                _ => self.has_another_undefined |= result == Value::Undefined,
            },
            Event::Call(_, arguments) => {
                self.has_another_undefined |= arguments.contains(&Value::Undefined);
                if !self.is_next_round {
                    self.calls.push(view.pending());
                    self.call_depth = self.call_depth.max(self.calls.len());
                }
            }
            Event::Read(name, _) if self.is_a_hidden_built_in(name, view) => {
                self.hidden_built_in.get_or_insert((name, span));
            }
            Event::Read(name, Value::Undefined) if !self.has_another_undefined => {
                self.hoisted_read.get_or_insert(name);
            }
            _ => {}
        }
    }

    fn notice(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        match event {
            InternalEvent::Apply(parts) => {
                let callee = parts.first().and_then(|&it| view.runtime().source_of(it));
                self.is_next_round = callee.is_some_and(is_the_round_of_a_loop);
            }
            InternalEvent::Return(pending) => {
                while self.calls.pop_if(|it| *it >= pending).is_some() {}
            }
            _ => {}
        }
    }

    fn needs_garbage(&self) -> bool {
        false
    }
}

/// Whether it is the lambda that a `do` expands to, whose calls are no calls in the translation.
fn is_the_round_of_a_loop(lambda: &Expr) -> bool {
    std::iter::successors(Some(lambda), |it| it.children().last())
        .take(4)
        .any(|it| it.origin == Origin::NextRound && it.span == lambda.span)
}
