//! What one run did at each site. Claims are drawn from one log, and checked against another.
//!
//! The run collects garbage as usual, and only a few visits to each site are kept, so a run of any
//! length can be logged.

mod operands;

use evaldiff_oracle::Model;
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer, Slot};
use evaldiff_runtime::{ClosureComparison, Id, Limits, Problem, Run, Runtime, Value};
use evaldiff_syntax::{Expr, Program, Span, Symbol};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::action::ActionShape;
use super::binding_tracker::BindingTracker;
use super::{
    Action, Binder, FoundBinding, NameOutline, OperandEvaluations, ReadResult, Site, SiteKind,
    ValueSummary, VisitNumber,
};

/// Of the visits to one site during one top-level form, this many are kept.
const VISITS_PER_FORM: u64 = 24;

/// Past this many kept visits, one is kept only if its site has seen none of its shape.
const MAX_VISITS: usize = 400_000;

pub(super) struct Visit {
    pub number: VisitNumber,
    /// Its place among all that the run did.
    pub clock: u64,
    /// The innermost name whose expression was being evaluated, for a read of that name.
    pub within: Option<Symbol>,
    pub action: Action,
}

#[derive(Default)]
struct Visits {
    kept: Vec<Visit>,
    shapes: SmallVec<[ActionShape; 1]>,
    latest: Option<VisitNumber>,
}

/// What one top-level form added to the outcome.
#[derive(Clone, Copy, Default)]
pub(super) struct FormOutput {
    pub values: usize,
    /// The length of the whole output when it ended.
    pub output: usize,
}

pub(super) struct RunLog {
    pub run: Run,
    pub forms: Vec<FormOutput>,
    /// Whether a continuation has gone back into something that had returned, or to an earlier top-level form.
    pub has_reentered: bool,
    sites: FxHashMap<Site, Visits>,
    operands: FxHashMap<Span, (OperandEvaluations, u64)>,
    rebuilt: FxHashSet<Binder>,
    kept: usize,
}

impl RunLog {
    pub fn of(outline: &NameOutline<'_>, run: impl FnOnce(&mut dyn Observer) -> Run) -> RunLog {
        let mut logger = Logger {
            outline,
            tracker: BindingTracker::new(outline),
            forms: Vec::new(),
            sites: FxHashMap::default(),
            operands: FxHashMap::default(),
            rebuilt: FxHashSet::default(),
            last_closures: FxHashMap::default(),
            computing: Vec::new(),
            evaluating: Vec::new(),
            inner_nodes: FxHashSet::default(),
            last_comparison: None,
            has_reentered: false,
            clock: 0,
            kept: 0,
        };
        let run = run(&mut logger);
        let Logger { forms, sites, operands, rebuilt, kept, has_reentered, .. } = logger;
        RunLog { run, has_reentered, forms, sites, operands, rebuilt, kept }
    }

    /// The limits under which any machine goes as far as `run` surely did. Machines differ in their use
    /// of memory and work, so a run that ran out of those is followed to its last whole step.
    pub fn limits_for(run: &Run, limits: Limits) -> Limits {
        let steps =
            if run.exhausted_the_host() { run.steps.saturating_sub(1) } else { limits.steps };
        Limits { steps, ..limits }
    }

    /// An estimate of the memory that it takes.
    pub fn bytes(&self) -> usize {
        let outcome = &self.run.outcome;
        2 * self.kept * size_of::<Visit>()
            + outcome.output.len()
            + outcome.values.iter().map(String::len).sum::<usize>()
    }

    pub fn visits(&self, site: Site) -> &[Visit] {
        self.sites.get(&site).map_or(&[], |visits| &visits.kept)
    }

    pub fn visit(&self, site: Site, number: VisitNumber) -> Option<&Visit> {
        let visits = self.visits(site);
        visits.binary_search_by_key(&number, |visit| visit.number).ok().map(|at| &visits[at])
    }

    /// Whether any visit, kept or not, satisfies a test that ignores values.
    pub fn ever(&self, site: Site, test: impl Fn(&ActionShape) -> bool) -> bool {
        self.sites.get(&site).is_some_and(|visits| visits.shapes.iter().any(test))
    }

    /// The sites that the run came to, in the order of its first visits.
    pub fn sites(&self) -> impl Iterator<Item = Site> {
        let first_visits = self.sites.iter().map(|(&site, visits)| (visits.kept[0].clock, site));
        first_visits.sorted_by_key(|&(clock, _)| clock).map(|(_, site)| site)
    }

    pub fn evaluations(&self, span: Span) -> OperandEvaluations {
        self.operands.get(&span).map(|&(evaluations, _)| evaluations).unwrap_or_default()
    }

    /// The operands and right-hand sides that the run came to, each with the clock when it first did.
    pub fn operands(&self) -> impl Iterator<Item = (Span, u64)> {
        self.operands.iter().map(|(&span, &(_, clock))| (span, clock))
    }

    /// Whether two lookups of one binding, with nothing changed between them, gave two closures.
    pub fn rebuilds(&self, binder: Binder) -> bool {
        self.rebuilt.contains(&binder)
    }
}

/// A model's run, to be made again for an observer.
#[derive(Clone, Copy)]
pub(super) struct Replay<'p> {
    pub model: Model,
    pub program: &'p Program,
    pub limits: Limits,
}

impl Replay<'_> {
    pub fn run(self, observer: &mut dyn Observer) -> Run {
        self.model.run(self.program, self.limits, Some(observer))
    }
}

/// A read whose expression is being evaluated. `kept` is its place among the site's visits.
struct PendingRead {
    span: Span,
    name: Symbol,
    kept: Option<u32>,
    output: u32,
}

/// An operand or right-hand side that is being evaluated.
struct PendingOperand {
    span: Span,
    depth: u32,
    output: u32,
}

struct Logger<'o> {
    outline: &'o NameOutline<'o>,
    tracker: BindingTracker<'o>,
    forms: Vec<FormOutput>,
    sites: FxHashMap<Site, Visits>,
    operands: FxHashMap<Span, (OperandEvaluations, u64)>,
    rebuilt: FxHashSet<Binder>,
    /// What each procedure's name last gave, until anything is bound or assigned.
    last_closures: FxHashMap<Binder, (Option<Id>, Value)>,
    computing: Vec<PendingRead>,
    evaluating: Vec<PendingOperand>,
    /// A continuation can come back into these when the form that they are part of is no longer in `evaluating`.
    inner_nodes: FxHashSet<*const Expr>,
    last_comparison: Option<ClosureComparison>,
    has_reentered: bool,
    clock: u64,
    kept: usize,
}

impl Observer for Logger<'_> {
    fn needs_garbage(&self) -> bool {
        false
    }

    fn notice(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        use InternalEvent::{Abandon, Declare, Evaluate, Return, Unwind};
        self.tracker.notice(event, view);
        match event {
            Evaluate(expr, depth) if !expr.is_leaf() => self.begin(expr, depth, view),
            Return(depth) | Unwind(depth) => self.end_evaluations(depth, view),
            Abandon(cause) => self.end_computing(view, |runtime| {
                Some(ValueSummary::in_place_of_a_value(runtime, cause))
            }),
            InternalEvent::Rewind(_) => self.has_reentered = true,
            InternalEvent::Fail(span, problem) => self.fail(span, problem, view),
            // The visit has its result already, from the first time that this evaluation ended.
            InternalEvent::Reopen(read) if let Some(name) = read.as_var() => {
                self.computing.push(PendingRead { span: read.span, name, kept: None, output: 0 })
            }
            Declare(bindings) => {
                for binding in bindings {
                    self.forget_closure(binding.span, binding.name);
                }
            }
            _ => {}
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        self.tracker.observe(span, event, view);
        let runtime = view.runtime();
        self.forms.resize(runtime.form + 1, FormOutput::default());
        self.forms[runtime.form].output = runtime.output().len();
        if let Some(it) = runtime.twins.filter(|&it| self.last_comparison != Some(it)) {
            self.last_comparison = Some(it);
            let action = Action::Compares { lambda: it.lambda, are_equal: it.are_equal };
            self.visit(Site { span, kind: SiteKind::Comparison }, action, view);
        }
        match event {
            Event::Read(name, value) => self.read_value(span, name, value, view),
            Event::Share(name, _) => _ = self.read(span, name, ReadResult::Shares, view),
            Event::Unroll(name) => {
                let reading = ReadResult::Computes { result: None, prints: false };
                let output = runtime.output().len() as u32;
                let kept = self.read(span, name, reading, view).map(|kept| kept as u32);
                self.computing.push(PendingRead { span, name, kept, output });
            }
            Event::Unrolled(_, value) => {
                self.end_computing(view, |runtime| Some(ValueSummary::of(runtime, value)))
            }
            Event::Assign(name, value) => self.assign(span, name, Some(value), view),
            Event::Define(name) => self.forget_closure(span, name),
            Event::Builtin(builtin, ..) if builtin.mutates() => {
                self.visit(Site { span, kind: SiteKind::Mutator }, Action::Proceeds, view);
            }
            Event::Delay(name) => {
                let evaluations = self.operand(span);
                evaluations.delays += 1;
                evaluations.receiver.get_or_insert(name);
            }
            Event::Result(value) => self.forms[runtime.form].values = runtime.count_recorded(value),
            Event::Open | Event::Bind if let Some((span, name)) = self.tracker.take_opening() => {
                self.visit(Site { span, kind: SiteKind::Letrec(name) }, Action::Proceeds, view);
            }
            Event::Stop(problem) => self.stop(span, problem, view),
            _ => {}
        }
    }
}

fn read_site(span: Span, name: Symbol) -> Site {
    Site { span, kind: SiteKind::Read(name) }
}

impl Logger<'_> {
    fn visit(&mut self, site: Site, action: Action, view: &dyn MachineView) -> Option<usize> {
        let (visits, form) = (self.sites.entry(site).or_default(), view.runtime().form);
        let earlier = visits.latest.filter(|latest| latest.form == form).map_or(0, |at| at.nth);
        let (number, shape) = (VisitNumber { form, nth: earlier + 1 }, action.shape());
        visits.latest = Some(number);
        self.clock += 1;
        if !visits.shapes.contains(&shape) {
            visits.shapes.push(shape);
        } else if number.nth > VISITS_PER_FORM || self.kept >= MAX_VISITS {
            return None;
        }
        self.kept += 1;
        let within = self.computing.last().map(|computing| computing.name);
        visits.kept.push(Visit { number, clock: self.clock, within, action });
        Some(visits.kept.len() - 1)
    }

    fn read(
        &mut self,
        span: Span,
        name: Symbol,
        reading: ReadResult,
        view: &dyn MachineView,
    ) -> Option<usize> {
        let found = match reading {
            ReadResult::Unbound => FoundBinding::Nothing,
            _ => self.tracker.found(span, name, view),
        };
        let action = Action::Reads { found, shared: self.tracker.shared(name, view), reading };
        self.visit(read_site(span, name), action, view)
    }

    fn read_value(&mut self, span: Span, name: Symbol, value: Value, view: &dyn MachineView) {
        if self.tracker.is_unfilled(name, view) {
            if value == Value::Undefined {
                self.read(span, name, ReadResult::Placeholder, view);
                return;
            }
            if matches!(view.slot_of(name), Some(Slot::Unpatched(_))) {
                self.read(span, name, ReadResult::Unpatched, view);
                return;
            }
        }
        // Most visits are not kept, so a value is put into words only afterwards.
        let blank = ReadResult::Gives(ValueSummary::Data(String::new()));
        if let Some(kept) = self.read(span, name, blank, view) {
            let summary = ValueSummary::of(view.runtime(), value);
            self.revise(read_site(span, name), kept, ReadResult::Gives(summary));
        }
        if let Some(lambda) = view.runtime().source_of(value)
            && let Some(binder) = self.outline.procedure_at(lambda.span)
            && binder.name == name
            && view.current().is_some()
            && self.tracker.found(span, name, view) == FoundBinding::Binder(binder)
        {
            let holder = view.holder(name);
            let last = self.last_closures.insert(binder, (holder, value));
            if last.is_some_and(|(frame, closure)| frame == holder && closure != value) {
                self.rebuilt.insert(binder);
            }
        }
    }

    fn forget_closure(&mut self, span: Span, name: Symbol) {
        if let Some(number) = self.outline.number_of_named(span, name) {
            self.last_closures.remove(&self.outline.binder(number));
        }
    }

    fn revise(&mut self, site: Site, kept: usize, new: ReadResult) {
        if let Some(Action::Reads { reading, .. }) =
            self.sites.get_mut(&site).map(|visits| &mut visits.kept[kept].action)
        {
            *reading = new;
        }
    }

    /// `result` is called only if the visit was kept.
    fn end_computing(
        &mut self,
        view: &dyn MachineView,
        result: impl FnOnce(&Runtime<'_>) -> Option<ValueSummary>,
    ) {
        if let Some(PendingRead { span, name, kept: Some(kept), output }) = self.computing.pop() {
            let prints = view.runtime().output().len() > output as usize;
            let reading = ReadResult::Computes { result: result(view.runtime()), prints };
            self.revise(read_site(span, name), kept as usize, reading);
        }
    }

    /// Without a value, the assignment has failed.
    fn assign(&mut self, target: Span, name: Symbol, value: Option<Value>, view: &dyn MachineView) {
        self.last_closures.clear();
        // `expand` fills a `letrec` by assignments, which are none of the program's.
        let Some(span) = self.outline.mention(target, name).and_then(|mention| mention.assignment)
        else {
            return;
        };
        let is_found = value.is_some() || self.tracker.is_unfilled(name, view);
        let found =
            if is_found { self.tracker.found(target, name, view) } else { FoundBinding::Nothing };
        let shared = self.tracker.shared(name, view);
        let value = value.map(|value| ValueSummary::of(view.runtime(), value));
        let action = Action::Assigns { found, shared, value };
        self.visit(Site { span, kind: SiteKind::Assignment(name) }, action, view);
    }

    fn fail(&mut self, span: Span, problem: &Problem, view: &dyn MachineView) {
        match *problem {
            Problem::Mutation(_) => {
                let kind =
                    self.outline.assigned_at(span).map_or(SiteKind::Mutator, SiteKind::Assignment);
                self.visit(Site { span, kind }, Action::Refuses, view);
            }
            Problem::NonLambdaInit(name) => {
                self.visit(Site { span, kind: SiteKind::Letrec(name) }, Action::Refuses, view);
            }
            Problem::Unbound(name) if self.outline.is_assigned(span, name) => {
                self.assign(span, name, None, view)
            }
            Problem::EarlyAssignment(name) => self.assign(span, name, None, view),
            Problem::Unbound(name) => _ = self.read(span, name, ReadResult::Unbound, view),
            Problem::Uninitialized(name) => {
                _ = self.read(span, name, ReadResult::Uninitialized, view)
            }
            Problem::Loops(name) => _ = self.read(span, name, ReadResult::Loops, view),
            _ => {}
        }
    }

    fn stop(&mut self, span: Span, problem: &Problem, view: &dyn MachineView) {
        if !view.runtime().has_reported_its_failure() {
            self.fail(span, problem, view);
        }
        while !self.computing.is_empty() {
            self.end_computing(view, |_| None);
        }
        for position in 0..self.evaluating.len() {
            self.operand(self.evaluating[position].span).is_fatal = true;
        }
        self.end_evaluations(0, view);
    }
}
