//! A run of a program under a language's model, with all that its translation and its prediction need to know.

use evaldiff_prose::prose;
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{End, Heap, Limits, Problem, Run, Value};
use evaldiff_syntax::{Expr, Origin, Program, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::printed_value::ValuePrinter;
use crate::{Language, Refusal};

/// The most items and bytes of text that are printed in one run.
const ROOM: usize = 1 << 20;

pub struct WatchedRun {
    pub run: Run,
    pub seen: Observations,
}

#[derive(Default)]
pub struct Observations {
    /// It is `None` once something has been printed that we cannot foretell.
    pub output: Option<String>,
    /// The most calls that are under way at once in the translation, which has no tail calls.
    pub call_depth: usize,
    /// The first variable that was `undefined` because `var` had hoisted it.
    pub hoisted_read: Option<Symbol>,
    /// The numbers of the top-level expressions that gave void.
    pub void_forms: FxHashSet<usize>,
    /// For each call of a built-in that has run. All the calls that one use of a macro makes have one place.
    operands: FxHashMap<(Span, &'static str), OperandsSeen>,
}

#[derive(Clone, Copy, Default)]
pub struct OperandsSeen {
    /// Whether the usual operator would ever have done something else than the built-in.
    pub defeat_the_operator: bool,
    /// Whether two values were ever compared that have no identity.
    pub lack_identity: bool,
}

struct Watcher<'a> {
    language: Language,
    seen: Observations,
    room: usize,
    extra_calls: &'a FxHashSet<*const Expr>,
    /// For each call that has not returned, how many operations were pending when it began.
    calls: Vec<usize>,
    is_next_round: bool,
    /// Whether an `undefined` has come from anywhere but a hoisted variable.
    has_another_undefined: bool,
    defined_at_top_level: FxHashSet<Symbol>,
    /// The first read that finds a built-in, although the translation has only the program's variable of that name.
    hidden_built_in: Option<(Symbol, Span)>,
}

impl WatchedRun {
    /// `extra_calls` are the expressions that are no calls of a procedure here, and become calls in the translation.
    pub fn of(
        program: &Program,
        language: Language,
        extra_calls: &FxHashSet<*const Expr>,
        limits: Limits,
    ) -> Result<WatchedRun, Refusal> {
        let mut watcher = Watcher {
            language,
            seen: Observations { output: Some(String::new()), ..Observations::default() },
            room: ROOM,
            extra_calls,
            calls: Vec::new(),
            is_next_round: false,
            has_another_undefined: false,
            defined_at_top_level: program.definitions().map(|it| it.name).collect(),
            hidden_built_in: None,
        };
        let run = language.model().run(program, limits, Some(&mut watcher));
        if let Some((name, place)) = watcher.hidden_built_in {
            let what = prose!("a use of the built-in `{name}` before the program defines its own");
            return Err(Refusal::new(what, place, "give the definition another name"));
        }
        if let Some(failure) = run.failure.as_ref().filter(|_| run.outcome.end == End::Unsupported)
        {
            let what = match &failure.problem {
                Problem::NoCounterpart(it) => it.0.clone(),
                _ => prose!("this form"),
            };
            return Err(Refusal::new(
                what,
                failure.span,
                "the language's own operator would do something else here",
            ));
        }
        Ok(WatchedRun { run, seen: watcher.seen })
    }

    pub fn is_cut_short(&self) -> bool {
        self.run.outcome.end == End::Limit
    }

    /// All that the call at this place ever gets, if it runs and the run is seen to its end.
    pub fn operands_at(&self, place: Span, built_in: &'static str) -> Option<OperandsSeen> {
        self.seen.operands.get(&(place, built_in)).copied().filter(|_| !self.is_cut_short())
    }
}

impl Watcher<'_> {
    fn print(&mut self, values: &[Value], ending: &str, heap: &Heap<'_>) {
        let mut printer = ValuePrinter { heap, language: self.language, room: self.room };
        self.seen.output = self.seen.output.take().and_then(|mut output| {
            for &value in values {
                output += &printer.print(value, 0)?;
            }
            Some(output + ending)
        });
        self.room = printer.room;
    }

    fn note_operands(
        &mut self,
        place: Span,
        name: &'static str,
        operands: &[Value],
        result: Value,
        heap: &Heap<'_>,
    ) {
        let is_array = |it: &Value| {
            matches!(it, Value::Null | Value::Pair(_) | Value::MutablePair(_) | Value::Vector(_))
        };
        let has_identity = |it: &Value| it.is_procedure() || matches!(it, Value::Vector(_));
        let float = |it: Value| heap.number(it).map_or(f64::NAN, |number| number.to_float());
        let defeat_the_operator = match (name, operands) {
            ("modulo", &[a, b]) => (float(a) % float(b)).to_bits() != float(result).to_bits(),
            // `//` and `%` round down, which is towards zero if nothing is negative.
            ("quotient" | "remainder", _) => operands.iter().any(|&it| float(it) < 0.0),
            ("equal?", _) => operands.iter().all(is_array),
            ("eq?" | "eqv?", _) => operands.iter().all(|it| matches!(it, Value::Vector(_))),
            // JavaScript's `String` has its own way with these.
            ("display", [shown]) => {
                is_array(shown) || shown.is_procedure() || matches!(shown, Value::Float(_))
            }
            _ => return,
        };
        let seen = self.seen.operands.entry((place, name)).or_default();
        seen.defeat_the_operator |= defeat_the_operator;
        seen.lack_identity |= !operands.iter().any(has_identity);
    }

    fn begin_call(&mut self, pending: usize) {
        self.calls.push(pending);
        self.seen.call_depth = self.seen.call_depth.max(self.calls.len());
    }

    fn is_a_hidden_built_in(&self, name: Symbol, view: &dyn MachineView) -> bool {
        view.runtime().builtins.lookup(name).is_some()
            && self.defined_at_top_level.contains(&name)
            && view.holder(name).is_none()
    }
}

impl Observer for Watcher<'_> {
    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        let heap = &view.runtime().heap;
        match event {
            Event::Result(Value::Void) => _ = self.seen.void_forms.insert(view.runtime().form),
            Event::Result(value) => self.print(&[value], "\n", heap),
            Event::Builtin(builtin, operands, result) => {
                match builtin.name() {
                    "display" => self.print(operands, "", heap),
                    "displayln" | "newline" => self.print(operands, "\n", heap),
                    _ => self.has_another_undefined |= result == Value::Undefined,
                }
                self.note_operands(span, builtin.name(), operands, result, heap);
            }
            Event::Call(_, arguments) => {
                self.has_another_undefined |= arguments.contains(&Value::Undefined);
                if !self.is_next_round {
                    self.begin_call(view.pending());
                }
            }
            Event::Read(name, _) if self.is_a_hidden_built_in(name, view) => {
                self.hidden_built_in.get_or_insert((name, span));
            }
            Event::Read(name, Value::Undefined) if !self.has_another_undefined => {
                self.seen.hoisted_read.get_or_insert(name);
            }
            _ => {}
        }
    }

    fn notice(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        match event {
            InternalEvent::Evaluate(expr, pending)
                if self.extra_calls.contains(&std::ptr::from_ref(expr)) =>
            {
                self.begin_call(pending)
            }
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
    let mut last_parts = std::iter::successors(Some(lambda), |it| it.children().last()).take(4);
    last_parts.any(|it| it.origin == Origin::NextRound && it.span == lambda.span)
}
