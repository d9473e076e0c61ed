//! A run as a sequence of comparable steps, and the first one at which two runs part.
//!
//! Models do different bookkeeping for the same program. Only the steps that a programmer could
//! observe are compared: reads, calls, branches, results and errors.

use std::hash::{Hash, Hasher};

use evaldiff_models::runtime::{Runtime, Value};
use evaldiff_models::trace::{Event, Observer, Scene};
use evaldiff_models::{End, Run};
use evaldiff_syntax::{Span, Symbol};
use rustc_hash::FxHasher;

/// A run is recorded this far. Its later events are only counted.
const MAX_RECORDED: usize = 2_000_000;

/// One observable event.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// Its number among all the run's events, bookkeeping included.
    pub event: usize,
    /// Equal for two steps that do the same thing at the same place.
    pub key: u64,
    pub span: Span,
    /// The variable that is read, or that is being computed.
    pub name: Option<Symbol>,
}

pub struct Recording {
    pub steps: Vec<Step>,
    /// The number of events of every kind.
    pub events: usize,
    /// Whether `steps` stops short of the run's natural end.
    pub is_cut: bool,
    pub run: Run,
}

#[derive(Default)]
struct Recorder {
    steps: Vec<Step>,
    events: usize,
    /// The reads whose expressions are being evaluated, outermost first.
    computing: Vec<(Symbol, Span)>,
}

impl Recording {
    pub fn of(run: impl FnOnce(&mut dyn Observer) -> Run) -> Recording {
        let mut recorder = Recorder::default();
        let run = run(&mut recorder);
        let is_cut = recorder.steps.len() == MAX_RECORDED || run.outcome.end == End::Limit;
        Recording { steps: recorder.steps, events: recorder.events, is_cut, run }
    }

    /// The number of steps that two runs share before they part, if they do. A limit is no parting.
    pub fn parting(&self, other: &Recording) -> Option<usize> {
        let shared =
            self.steps.iter().zip(&other.steps).take_while(|(a, b)| a.key == b.key).count();
        let ended = [self, other].map(|run| run.steps.len() == shared);
        let was_cut = (ended[0] && self.is_cut) || (ended[1] && other.is_cut);
        (ended != [true, true] && !was_cut).then_some(shared)
    }
}

impl Observer for Recorder {
    fn observe(&mut self, mut span: Span, event: Event<'_>, scene: &dyn Scene) {
        self.events += 1;
        match event {
            Event::Unroll(name) => self.computing.push((name, span)),
            Event::Unrolled(..) => _ = self.computing.pop(),
            _ => {}
        }
        // Computing a name afresh is part of reading it, unless it prints or fails.
        let is_visible = matches!(
            event,
            Event::Stop(_) | Event::Builtin("display" | "displayln" | "write" | "newline", ..)
        );
        if self.steps.len() == MAX_RECORDED || (!self.computing.is_empty() && !is_visible) {
            return;
        }
        let mut hasher = FxHasher::default();
        let (kind, mut name, values, last): (u8, _, &[Value], _) = match event {
            Event::Read(name, value) | Event::Unrolled(name, value) => {
                (0, Some(name), &[], Some(value))
            }
            Event::Call(procedure, _) => (1, None, &[], Some(procedure)),
            Event::Builtin(_, arguments, result) => (2, None, arguments, Some(result)),
            Event::Branch(test) => (3, None, &[], Some(test.is_true().into())),
            Event::Result(value) => (4, None, &[], Some(value)),
            Event::Stop(problem) if problem.end() != End::Limit => {
                (5 + problem.end() as u8, problem.variable(), &[], None)
            }
            _ => return,
        };
        (kind, span).hash(&mut hasher);
        values
            .iter()
            .take(8)
            .chain(&last)
            .for_each(|&value| hash_value(scene.runtime(), value, &mut hasher));
        if let Some(&(computed, read)) = self.computing.first() {
            (name, span) = (Some(computed), read);
        }
        self.steps.push(Step { event: self.events - 1, key: hasher.finish(), span, name });
    }
}

fn hash_value(runtime: &Runtime<'_>, value: Value, hasher: &mut FxHasher) {
    match (runtime.source_of(value), value) {
        (Some(lambda), _) => lambda.span.hash(hasher),
        (_, Value::Int(_) | Value::True | Value::False | Value::Builtin(_)) => value.hash(hasher),
        _ => runtime.brief(value).hash(hasher),
    }
}
