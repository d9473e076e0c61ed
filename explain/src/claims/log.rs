//! What one run did at each site. Claims are drawn from one log, and checked against another.
//!
//! The run collects garbage as usual, and only a few visits to each site are kept, so a run of any
//! length can be logged.

use std::collections::BTreeMap;

use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer, Slot};
use evaldiff_runtime::{ClosureComparison, Id, Limits, Problem, Run, Runtime, Value};
use evaldiff_syntax::{Expr, Keyword, Kind, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::deed::{
    Action, ActionShape, Evaluations, ReadResult, Site, SiteKind, ValueSummary, VisitNumber,
};
use super::outline::{Binder, NameOutline};
use super::resolver::{BindingTracker, FoundBinding};

/// Of the visits to one site during one top-level form, this many are kept.
const VISITS_PER_FORM: u64 = 24;

/// Past this many kept visits, one is kept only if its site has seen none of its manner.
const MAX_VISITS: usize = 400_000;

pub(super) struct Visit {
    pub arrival: VisitNumber,
    /// Its place among all that the run did.
    pub clock: u64,
    /// The innermost name whose expression was being evaluated, for a read of that name.
    pub within: Option<Symbol>,
    pub deed: Action,
}

#[derive(Default)]
struct Visits {
    kept: Vec<Visit>,
    manners: SmallVec<[ActionShape; 1]>,
    latest: Option<VisitNumber>,
}

/// What one top-level form added to the outcome.
#[derive(Clone, Copy, Default)]
pub(super) struct FormOutput {
    pub has_value: bool,
    /// The length of the whole output when it ended.
    pub output: usize,
}

pub(super) struct RunLog {
    pub run: Run,
    pub forms: Vec<FormOutput>,
    sites: FxHashMap<Site, Visits>,
    supplies: FxHashMap<Span, (Evaluations, u64)>,
    rebuilt: FxHashSet<Binder>,
    kept: usize,
}

impl RunLog {
    pub fn of(outline: &NameOutline<'_>, run: impl FnOnce(&mut dyn Observer) -> Run) -> RunLog {
        let mut logger = Logger {
            outline,
            resolver: BindingTracker::new(outline),
            forms: Vec::new(),
            sites: FxHashMap::default(),
            supplies: FxHashMap::default(),
            rebuilt: FxHashSet::default(),
            last_closures: FxHashMap::default(),
            computing: Vec::new(),
            evaluating: Vec::new(),
            twins: None,
            clock: 0,
            kept: 0,
        };
        let run = run(&mut logger);
        let Logger { forms, sites, supplies, rebuilt, kept, .. } = logger;
        RunLog { run, forms, sites, supplies, rebuilt, kept }
    }

    /// The limits under which any machine goes as far as `run` surely did. Machines differ in their use
    /// of memory and work, so a run that ran out of those is followed to its last whole step.
    pub fn limits_for(run: &Run, limits: Limits) -> Limits {
        let steps =
            if run.exhausted_the_host() { run.steps.saturating_sub(1) } else { limits.steps };
        Limits { steps, ..limits }
    }

    /// Roughly.
    pub fn bytes(&self) -> usize {
        let outcome = &self.run.outcome;
        2 * self.kept * size_of::<Visit>()
            + outcome.output.len()
            + outcome.values.iter().map(String::len).sum::<usize>()
    }

    pub fn visits(&self, site: Site) -> &[Visit] {
        self.sites.get(&site).map_or(&[], |visits| &visits.kept)
    }

    pub fn visit(&self, site: Site, arrival: VisitNumber) -> Option<&Visit> {
        let visits = self.visits(site);
        visits.binary_search_by_key(&arrival, |visit| visit.arrival).ok().map(|at| &visits[at])
    }

    /// Whether any visit, kept or not, satisfies a test that ignores values.
    pub fn ever(&self, site: Site, test: impl Fn(&ActionShape) -> bool) -> bool {
        self.sites.get(&site).is_some_and(|visits| visits.manners.iter().any(test))
    }

    /// The sites that the run came to, in the order of its first visits.
    pub fn sites(&self) -> impl Iterator<Item = Site> {
        let by_clock: BTreeMap<u64, Site> =
            self.sites.iter().map(|(&site, visits)| (visits.kept[0].clock, site)).collect();
        by_clock.into_values()
    }

    pub fn evaluations(&self, span: Span) -> Evaluations {
        self.supplies.get(&span).map(|&(evaluations, _)| evaluations).unwrap_or_default()
    }

    /// The operands and right sides that the run came to, each with the clock when it first did.
    pub fn supplies(&self) -> impl Iterator<Item = (Span, u64)> {
        self.supplies.iter().map(|(&span, &(_, clock))| (span, clock))
    }

    /// Whether two lookups of one binding, with nothing changed between them, gave two closures.
    pub fn rebuilds(&self, binder: Binder) -> bool {
        self.rebuilt.contains(&binder)
    }
}

/// A read whose expression is being evaluated. `kept` is its place among the site's visits.
struct PendingRead {
    span: Span,
    name: Symbol,
    kept: Option<u32>,
    output: u32,
}

/// An operand or right side that is being evaluated.
struct PendingOperand {
    span: Span,
    depth: u32,
    output: u32,
}

struct Logger<'o> {
    outline: &'o NameOutline<'o>,
    resolver: BindingTracker<'o>,
    forms: Vec<FormOutput>,
    sites: FxHashMap<Site, Visits>,
    supplies: FxHashMap<Span, (Evaluations, u64)>,
    rebuilt: FxHashSet<Binder>,
    /// What each procedure's name last gave, until anything is bound or assigned.
    last_closures: FxHashMap<Binder, (Option<Id>, Value)>,
    computing: Vec<PendingRead>,
    evaluating: Vec<PendingOperand>,
    twins: Option<ClosureComparison>,
    clock: u64,
    kept: usize,
}

impl Observer for Logger<'_> {
    fn needs_garbage(&self) -> bool {
        false
    }

    fn notice(&mut self, detail: InternalEvent<'_>, scene: &dyn MachineView) {
        self.resolver.notice(detail, scene);
        match detail {
            InternalEvent::Evaluate(expr, depth) if !expr.is_leaf() => {
                self.begin(expr, depth, scene)
            }
            InternalEvent::Evaluate(..) | InternalEvent::Apply(_) | InternalEvent::Mutate(_) => {}
            InternalEvent::Copies(_) | InternalEvent::NamesItself(_) => {}
            InternalEvent::Return(depth) | InternalEvent::Unwind(depth) => {
                self.end_evaluations(depth, scene)
            }
            InternalEvent::Abandon(exception) => self.end_computing(
                |runtime| Some(ValueSummary::Exception(runtime.brief(exception))),
                scene,
            ),
            InternalEvent::Declare(bindings) => {
                for binding in bindings {
                    self.forget_closure(binding.span, binding.name);
                }
            }
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, scene: &dyn MachineView) {
        self.resolver.observe(span, event, scene);
        let runtime = scene.runtime();
        self.forms.resize(runtime.form + 1, FormOutput::default());
        self.forms[runtime.form].output = runtime.output().len();
        if let Some(twins) = runtime.twins.filter(|&twins| self.twins != Some(twins)) {
            self.twins = Some(twins);
            let deed = Action::Compares { lambda: twins.lambda, are_equal: twins.are_equal };
            self.visit(Site { span, subject: SiteKind::Comparison }, deed, scene);
        }
        match event {
            Event::Read(name, value) => self.read_value(span, name, value, scene),
            Event::Share(name, _) => _ = self.read(span, name, ReadResult::Shares, scene),
            Event::Unroll(name) => {
                let reading = ReadResult::Computes { result: None, prints: false };
                let output = runtime.output().len() as u32;
                let kept = self.read(span, name, reading, scene).map(|kept| kept as u32);
                self.computing.push(PendingRead { span, name, kept, output });
            }
            Event::Unrolled(_, value) => {
                self.end_computing(|runtime| Some(ValueSummary::of(runtime, value)), scene)
            }
            Event::Assign(name, value) => self.assign(span, name, Some(value), scene),
            Event::Define(name) => self.forget_closure(span, name),
            Event::Builtin(builtin, ..) if builtin.mutates() => {
                self.visit(Site { span, subject: SiteKind::Mutator }, Action::Proceeds, scene);
            }
            Event::Delay(name) => {
                let evaluations = self.supply(span);
                evaluations.delays += 1;
                evaluations.receiver.get_or_insert(name);
            }
            Event::Result(value) => self.forms[runtime.form].has_value = value != Value::Void,
            Event::Open | Event::Bind => self.open(scene),
            Event::Stop(problem) => self.stop(span, problem, scene),
            _ => {}
        }
    }
}

fn read_site(span: Span, name: Symbol) -> Site {
    Site { span, subject: SiteKind::Read(name) }
}

impl Logger<'_> {
    fn visit(&mut self, site: Site, deed: Action, scene: &dyn MachineView) -> Option<usize> {
        let (visits, form) = (self.sites.entry(site).or_default(), scene.runtime().form);
        let earlier = visits.latest.filter(|latest| latest.form == form).map_or(0, |at| at.nth);
        let (arrival, manner) = (VisitNumber { form, nth: earlier + 1 }, deed.manner());
        visits.latest = Some(arrival);
        self.clock += 1;
        if !visits.manners.contains(&manner) {
            visits.manners.push(manner);
        } else if arrival.nth > VISITS_PER_FORM || self.kept >= MAX_VISITS {
            return None;
        }
        self.kept += 1;
        let within = self.computing.last().map(|computing| computing.name);
        visits.kept.push(Visit { arrival, clock: self.clock, within, deed });
        Some(visits.kept.len() - 1)
    }

    fn read(
        &mut self,
        span: Span,
        name: Symbol,
        reading: ReadResult,
        scene: &dyn MachineView,
    ) -> Option<usize> {
        let found = match reading {
            ReadResult::Unbound => FoundBinding::Nothing,
            _ => self.resolver.found(span, name, scene),
        };
        let deed = Action::Reads { found, shared: self.resolver.shared(name, scene), reading };
        self.visit(read_site(span, name), deed, scene)
    }

    fn read_value(&mut self, span: Span, name: Symbol, value: Value, scene: &dyn MachineView) {
        if value == Value::Undefined && self.resolver.is_unfilled(name, scene) {
            self.read(span, name, ReadResult::Placeholder, scene);
            return;
        }
        if self.resolver.is_unfilled(name, scene)
            && matches!(scene.slot_of(name), Some(Slot::Unpatched(_)))
        {
            self.read(span, name, ReadResult::Unpatched, scene);
            return;
        }
        // Most visits are not kept, so a value is put into words only afterwards.
        if let Some(kept) =
            self.read(span, name, ReadResult::Gives(ValueSummary::Data(String::new())), scene)
        {
            let shown = ValueSummary::of(scene.runtime(), value);
            self.revise(read_site(span, name), kept, ReadResult::Gives(shown));
        }
        if let Some(lambda) = scene.runtime().source_of(value)
            && let Some(binder) = self.outline.procedure_at(lambda.span)
            && binder.name == name
            && scene.current().is_some()
            && self.resolver.found(span, name, scene) == FoundBinding::Binder(binder)
        {
            let holder = scene.holder(name);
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
            self.sites.get_mut(&site).map(|visits| &mut visits.kept[kept].deed)
        {
            *reading = new;
        }
    }

    fn end_computing(
        &mut self,
        result: impl FnOnce(&Runtime<'_>) -> Option<ValueSummary>,
        scene: &dyn MachineView,
    ) {
        let Some(PendingRead { span, name, kept: Some(kept), output }) = self.computing.pop()
        else {
            return;
        };
        let runtime = scene.runtime();
        let reading = ReadResult::Computes {
            result: result(runtime),
            prints: runtime.output().len() > output as usize,
        };
        self.revise(read_site(span, name), kept as usize, reading);
    }

    /// Without a value, the assignment has failed.
    fn assign(
        &mut self,
        target: Span,
        name: Symbol,
        value: Option<Value>,
        scene: &dyn MachineView,
    ) {
        self.last_closures.clear();
        // `expand` fills a `letrec` by assignments, which are none of the program's.
        let Some(span) = self.outline.mention(target, name).and_then(|mention| mention.assignment)
        else {
            return;
        };
        let is_found = value.is_some() || self.resolver.is_unfilled(name, scene);
        let found =
            if is_found { self.resolver.found(target, name, scene) } else { FoundBinding::Nothing };
        let deed = Action::Assigns {
            found,
            shared: self.resolver.shared(name, scene),
            value: value.map(|value| ValueSummary::of(scene.runtime(), value)),
        };
        self.visit(Site { span, subject: SiteKind::Assignment(name) }, deed, scene);
    }

    fn open(&mut self, scene: &dyn MachineView) {
        if let Some((span, name)) = self.resolver.take_opening() {
            self.visit(Site { span, subject: SiteKind::Letrec(name) }, Action::Proceeds, scene);
        }
    }

    fn stop(&mut self, span: Span, problem: &Problem, scene: &dyn MachineView) {
        let refused = match *problem {
            Problem::Mutation(_) => {
                Some(self.outline.assigned_at(span).map_or(SiteKind::Mutator, SiteKind::Assignment))
            }
            Problem::NonLambdaInit(name) => Some(SiteKind::Letrec(name)),
            _ => None,
        };
        if let Some(subject) = refused {
            self.visit(Site { span, subject }, Action::Refuses, scene);
        }
        match *problem {
            Problem::Unbound(name) if self.outline.is_assigned(span, name) => {
                self.assign(span, name, None, scene)
            }
            Problem::EarlyAssignment(name) => self.assign(span, name, None, scene),
            Problem::Unbound(name) => _ = self.read(span, name, ReadResult::Unbound, scene),
            Problem::Uninitialized(name) => {
                _ = self.read(span, name, ReadResult::Uninitialized, scene)
            }
            Problem::Loops(name) => _ = self.read(span, name, ReadResult::Loops, scene),
            _ => {}
        }
        while !self.computing.is_empty() {
            self.end_computing(|_| None, scene);
        }
        for position in 0..self.evaluating.len() {
            self.supply(self.evaluating[position].span).is_fatal = true;
        }
        self.end_evaluations(0, scene);
    }

    fn supply(&mut self, span: Span) -> &mut Evaluations {
        self.clock += 1;
        &mut self.supplies.entry(span).or_insert((Evaluations::default(), self.clock)).0
    }

    fn begin(&mut self, expr: &Expr, depth: usize, scene: &dyn MachineView) {
        // These nodes borrow the span of another expression.
        let is_made_up = match expr.kind {
            // `expand` fills a named `let` by an assignment.
            Kind::Set(_) => self.outline.assigned_at(expr.span).is_none(),
            Kind::If(_) => expr.is_from(Keyword::Or),
            _ => false,
        };
        if is_made_up || self.outline.supply(expr.span).is_none() {
            return;
        }
        // A derived form expands to several nodes with its span, and only the outermost counts. The
        // others are in tail position, or are operands of a built-in that the expansion calls.
        let nesting = match &expr.kind {
            Kind::Call(parts) if parts[0].as_var().and_then(Symbol::unreserved).is_some() => 1,
            _ => 0,
        };
        let is_inner = self.evaluating.last().is_some_and(|outer| {
            outer.span == expr.span && depth <= outer.depth as usize + nesting
        });
        let (form, output) = (scene.runtime().form, scene.runtime().output().len());
        if !is_inner {
            let evaluations = self.supply(expr.span);
            evaluations.count += 1;
            evaluations.first.get_or_insert((form, output));
        }
        if self.evaluating.last().is_none_or(|outer| !is_inner || (outer.depth as usize) < depth) {
            self.evaluating.push(PendingOperand {
                span: expr.span,
                depth: depth as u32,
                output: output as u32,
            });
        }
    }

    fn end_evaluations(&mut self, depth: usize, scene: &dyn MachineView) {
        while let Some(ended) = self.evaluating.pop_if(|open| open.depth as usize >= depth) {
            if scene.runtime().output().len() > ended.output as usize {
                self.supply(ended.span).prints = true;
            }
        }
    }
}
