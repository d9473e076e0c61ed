//! A run as a sequence of comparable steps, and the claim of where two runs first diverge.
//!
//! Models do different bookkeeping for the same program. Only what a programmer could ask about is
//! compared: reads, calls, branches, assignments, results and errors. Whatever one model may do in
//! another way, or refuse, is a step in all of them, so that two runs diverge at one place in the text.

use std::hash::{BuildHasher, Hash, Hasher};

use evaldiff_oracle::{Model, reference};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{End, Run, Runtime, Value};
use evaldiff_syntax::Span;
use rustc_hash::{FxBuildHasher, FxHasher};

use super::binding_tracker::BindingTracker;
use super::{CheckResult, Checker, Claim, FoundBinding, NameOutline, ensure};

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
    /// The binding that it reads or assigns.
    pub found: Option<FoundBinding>,
    /// The number that a trace gives it, or the one that it leads up to if it has none.
    pub number: usize,
    pub is_numbered: bool,
    pub passing: DelayedOperands,
}

/// What a step has to do with operands that are not evaluated first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DelayedOperands {
    Nothing,
    DelaysOne,
    /// A call whose parameters get no values.
    CallsWithThem,
}

pub struct Recording {
    pub steps: Vec<Step>,
    /// The number of events of every kind.
    pub events: usize,
    /// The number of those that a trace numbers.
    pub numbered: usize,
    /// Whether a read evaluated what its name stands for, which is no step of its own.
    pub computes_reads: bool,
    /// Whether `steps` stops short of the run's natural end.
    is_cut: bool,
    pub run: Run,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TraceDivergence {
    pub models: [Model; 2],
    /// The number of steps that they share.
    pub shared: usize,
    pub then: AfterSharedSteps,
}

/// What comes after the steps that two runs share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AfterSharedSteps {
    /// Each takes a step at this place, perhaps finding a binding, unless it has finished.
    Until([Option<(Span, Option<FoundBinding>)>; 2]),
    ToTheEnd,
    /// A limit ends one of the recordings, and a limit is no divergence.
    AsFarAsSeen,
}

impl Recording {
    pub fn of(outline: &NameOutline<'_>, run: impl FnOnce(&mut dyn Observer) -> Run) -> Recording {
        let mut recorder = Recorder {
            outline,
            tracker: BindingTracker::new(outline),
            steps: Vec::new(),
            results: Vec::new(),
            events: 0,
            numbered: 0,
            computes_reads: false,
            computing: Vec::new(),
            output: 0,
        };
        let run = run(&mut recorder);
        let Recorder { mut steps, results, events, numbered, computes_reads, .. } = recorder;
        // A step holds only the start of a long value, and two results may differ at their ends.
        for (&step, text) in results.iter().zip(&run.outcome.values) {
            steps[step].key = FxBuildHasher.hash_one((steps[step].key, text));
        }
        let is_cut = steps.len() == MAX_RECORDED || run.outcome.end == End::Limit;
        Recording { steps, events, numbered, computes_reads, is_cut, run }
    }
}

impl TraceDivergence {
    pub fn of(models: [Model; 2], runs: &[Recording; 2]) -> TraceDivergence {
        let pairs = runs[0].steps.iter().zip(&runs[1].steps);
        let shared = pairs.take_while(|(a, b)| a.key == b.key).count();
        let next = runs.each_ref().map(|run| run.steps.get(shared).map(|it| (it.span, it.found)));
        let then = match next {
            _ if runs.iter().any(|run| run.is_cut && run.steps.len() == shared) => {
                AfterSharedSteps::AsFarAsSeen
            }
            [None, None] => AfterSharedSteps::ToTheEnd,
            next => AfterSharedSteps::Until(next),
        };
        TraceDivergence { models, shared, then }
    }
}

/// A trace shows the real evaluators, so here it is the reference machine that confirms.
impl Claim for TraceDivergence {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let (outline, limits) = (checker.outline, checker.limits);
        let runs = self.models.map(|model| {
            Recording::of(outline, |observer| {
                reference::run(outline.program, model.choices(), limits, Some(observer))
            })
        });
        let [a, b] = self.models.map(|model| checker.run(model));
        if [&*a, &*b, &runs[0].run, &runs[1].run].iter().all(|run| !run.exhausted_the_host()) {
            let fresh = TraceDivergence::of(self.models, &runs);
            ensure(self, fresh == *self, "the runs diverge there")?;
        }
        let agree = self.then != AfterSharedSteps::ToTheEnd || a.outcome == b.outcome;
        ensure(self, agree, "runs that never diverge have one outcome")
    }
}

struct Recorder<'o> {
    outline: &'o NameOutline<'o>,
    tracker: BindingTracker<'o>,
    steps: Vec<Step>,
    /// The steps that give the outcome's values.
    results: Vec<usize>,
    events: usize,
    numbered: usize,
    computes_reads: bool,
    /// The places of the reads whose expressions are being evaluated, outermost first.
    computing: Vec<Span>,
    output: usize,
}

#[derive(Hash)]
enum StepKind {
    Read,
    Assign,
    Call,
    Builtin,
    Branch,
    Delay,
    Letrec,
    Raise,
    Capture,
    Resume,
    Result,
    Stop(End),
}

impl Observer for Recorder<'_> {
    fn notice(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        self.tracker.notice(event, view);
        match event {
            InternalEvent::Abandon(_) => _ = self.computing.pop(),
            InternalEvent::Reopen(read) => self.computing.push(read.span),
            _ => {}
        }
    }

    fn observe(&mut self, mut span: Span, event: Event<'_>, view: &dyn MachineView) {
        self.tracker.observe(span, event, view);
        self.events += 1;
        let (number, is_numbered) = (self.numbered + 1, view.is_step(event));
        self.numbered += usize::from(is_numbered);
        self.computes_reads |= matches!(event, Event::Unroll(_));
        let runtime = view.runtime();
        let printed = &runtime.output()[self.output..];
        self.output += printed.len();
        let mut found = None;
        let (kind, values, last): (StepKind, &[Value], Option<Value>) = match event {
            Event::Unroll(_) => return self.computing.push(span),
            Event::Read(name, value)
            | Event::Unrolled(name, value)
            | Event::Share(name, Some(value)) => {
                if matches!(event, Event::Unrolled(..)) {
                    self.computing.pop();
                }
                found = Some(self.tracker.found(span, name, view));
                (StepKind::Read, &[], Some(value))
            }
            Event::Share(_, None) => (StepKind::Read, &[], None),
            Event::Assign(name, value) if self.outline.is_assigned(span, name) => {
                found = Some(self.tracker.found(span, name, view));
                (StepKind::Assign, &[], Some(value))
            }
            Event::Call(procedure, _) => (StepKind::Call, &[], Some(procedure)),
            Event::Builtin(_, arguments, result) => (StepKind::Builtin, arguments, Some(result)),
            Event::Branch(test) => (StepKind::Branch, &[], Some(test.is_true().into())),
            Event::Delay(_) if self.outline.takes_steps(span) => (StepKind::Delay, &[], None),
            Event::Open | Event::Bind if let Some((letrec, _)) = self.tracker.take_opening() => {
                span = letrec;
                (StepKind::Letrec, &[], None)
            }
            Event::Raise(exception) => (StepKind::Raise, &[], Some(exception)),
            Event::Capture(_) => (StepKind::Capture, &[], None),
            Event::Resume(_, value) => (StepKind::Resume, &[], Some(value)),
            Event::Result(value) => (StepKind::Result, &[], Some(value)),
            Event::Stop(problem) if problem.end() != End::Limit => {
                (StepKind::Stop(problem.end()), &[], None)
            }
            _ => return,
        };
        // Computing a name afresh is part of reading it, unless it prints, changes something or fails.
        let is_visible = !printed.is_empty()
            || matches!(
                kind,
                StepKind::Stop(_) | StepKind::Assign | StepKind::Raise | StepKind::Resume
            );
        if self.steps.len() == MAX_RECORDED || !(self.computing.is_empty() || is_visible) {
            return;
        }
        if matches!(event, Event::Result(value) if value != Value::Void) {
            self.results.push(self.steps.len());
        }
        let mut hasher = FxHasher::default();
        (kind, span, found, printed).hash(&mut hasher);
        for &value in values.iter().take(8).chain(&last) {
            hash_value(runtime, value, &mut hasher);
        }
        let span = self.computing.first().copied().unwrap_or(span);
        let passing = match event {
            Event::Delay(_) => DelayedOperands::DelaysOne,
            Event::Call(procedure, []) if runtime.has_parameters(procedure) => {
                DelayedOperands::CallsWithThem
            }
            _ => DelayedOperands::Nothing,
        };
        let (event, key) = (self.events - 1, hasher.finish());
        self.steps.push(Step { event, key, span, found, number, is_numbered, passing });
    }
}

fn hash_value(runtime: &Runtime<'_>, value: Value, hasher: &mut FxHasher) {
    match (runtime.source_of(value), value) {
        (Some(lambda), _) => lambda.span.hash(hasher),
        (_, Value::Int(_) | Value::True | Value::False | Value::Builtin(_)) => value.hash(hasher),
        _ => runtime.brief(value).hash(hasher),
    }
}
