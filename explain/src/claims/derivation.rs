//! The claim of how one run comes to a value, a piece of output or its failure: the calls that it makes, and the step that decides.

use std::collections::VecDeque;

use evaldiff_oracle::{Model, reference};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{Builtin, End, Limits, Problem, Value};
use evaldiff_syntax::{Expr, Kind, Origin, Span, Symbol};
use rustc_hash::FxHashMap;

use super::binding_tracker::BindingTracker;
use super::{Binder, CheckResult, Checker, Claim, NameOutline, ValueSummary, ensure};

/// Describing each step is slow, so a run is followed only this far.
const MAX_STEPS: u64 = 20_000;

/// Of a form's calls, the first ones and the last ones are kept, this many of each.
const CALLS_AT_EACH_END: usize = 3;

/// A value is passed on within a few steps of being made, so only the latest are remembered.
const RECENT_VALUES: usize = 8;

/// The part of an outcome that is to be derived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutcomePart {
    /// The top-level value at this position.
    Value(usize),
    /// The byte of the output at this position.
    Output(usize),
    Failure,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    pub model: Model,
    pub part: OutcomePart,
    /// The calls of the program's own procedures that the top-level form has made by then.
    pub calls: Vec<CallRecord>,
    /// A run that reaches a limit has none.
    pub step: Option<DecidingStep>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallRecord {
    /// From 1, among the calls of its top-level form.
    pub number: usize,
    /// The procedure's name, or if it has none, the place of its lambda.
    pub procedure: Result<Symbol, Span>,
    pub arguments: Vec<ValueSummary>,
    /// `None` if it has not returned.
    pub result: Option<ValueSummary>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecidingStep {
    pub span: Span,
    pub kind: StepKind,
    /// The call in whose body it is taken.
    pub call: Option<CallRecord>,
    /// What led the run to it.
    pub branch: Option<Branch>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StepKind {
    Constant,
    /// `assigned` is the latest assignment, which is known only for a top-level variable.
    Read {
        binder: Binder,
        value: ValueSummary,
        assigned: Option<Span>,
    },
    BuiltIn {
        operands: Vec<ValueSummary>,
        result: ValueSummary,
    },
    Prints(String),
    /// With the binding, if it fails because that has no value yet.
    Fails(Option<Binder>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    Test(Span, bool),
    Pattern(Span),
}

impl Derivation {
    /// `None` if the run does not get there within the steps that are followed.
    pub fn of(
        outline: &NameOutline<'_>,
        model: Model,
        part: OutcomePart,
        limits: Limits,
    ) -> Option<Self> {
        let mut observer = DerivationObserver {
            outline,
            tracker: BindingTracker::new(outline),
            derivation: Derivation { model, part, calls: Vec::new(), step: None },
            is_complete: false,
            form: 0,
            active: Vec::new(),
            conditionals: Vec::new(),
            top_level_branch: None,
            literal: None,
            recent: VecDeque::new(),
            assignments: FxHashMap::default(),
            printed: 0,
        };
        let limits = Limits { steps: limits.steps.min(MAX_STEPS), ..limits };
        reference::run(outline.program, model.choices(), limits, Some(&mut observer));
        observer.is_complete.then_some(observer.derivation)
    }
}

struct ActiveCall {
    record: CallRecord,
    site: Span,
    /// The operations that were pending when it was made.
    depth: usize,
    /// The latest that its body has taken, with the code that it led to.
    branch: Option<(Branch, Span)>,
}

struct RecentValue {
    value: Value,
    step: DecidingStep,
    /// The place of the call that has returned it.
    returned_by: Option<Span>,
}

struct DerivationObserver<'o> {
    outline: &'o NameOutline<'o>,
    tracker: BindingTracker<'o>,
    derivation: Derivation,
    is_complete: bool,
    form: usize,
    /// A tail call stays above its caller here, so that both get the result.
    active: Vec<ActiveCall>,
    /// The parts of each `if` whose test is running, with its depth.
    conditionals: Vec<([Span; 3], usize)>,
    top_level_branch: Option<(Branch, Span)>,
    /// The literal whose value is delivered next.
    literal: Option<Span>,
    /// The newest first.
    recent: VecDeque<RecentValue>,
    assignments: FxHashMap<Binder, Span>,
    printed: usize,
}

impl Observer for DerivationObserver<'_> {
    fn needs_garbage(&self) -> bool {
        false
    }

    fn notice(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        if self.is_complete {
            return;
        }
        self.tracker.notice(event, view);
        match event {
            InternalEvent::Evaluate(expr, depth) => {
                let form = view.runtime().form;
                if expr.as_phrases().is_some() || std::mem::replace(&mut self.form, form) != form {
                    self.derivation.calls.clear();
                }
                self.literal = matches!(expr.kind, Kind::Literal(_)).then_some(expr.span);
                if let Kind::If(parts) = &expr.kind {
                    self.conditionals.push((parts.each_ref().map(|it| it.span), depth));
                }
            }
            InternalEvent::Deliver(value) => self.deliver(value, view),
            InternalEvent::Unwind(depth) => {
                self.active.retain(|call| call.depth < depth);
                self.conditionals.retain(|&(_, own)| own < depth);
            }
            // Which calls and tests a continuation has put back is not known, so none is spoken of.
            InternalEvent::Rewind(_) => (self.active, self.top_level_branch) = Default::default(),
            _ => {}
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        if self.is_complete {
            return;
        }
        self.tracker.observe(span, event, view);
        let (runtime, part) = (view.runtime(), self.derivation.part);
        match event {
            Event::Call(procedure, _) if let Some(lambda) = runtime.source_of(procedure) => {
                self.enter(span, lambda, view)
            }
            Event::Branch(value)
                if let Some(([test, yes, no], _)) =
                    self.conditionals.pop_if(|it| it.1 == view.pending()) =>
            {
                // A test that a derived form made up has no text of its own.
                let is_written = test.range() != span.range() && !test.range().is_empty();
                let arm = if value.is_true() { yes } else { no };
                *self.branch() = is_written.then_some((Branch::Test(test, value.is_true()), arm));
            }
            Event::Assign(name, _) if let Some(binder) = self.binder(span, name, view) => {
                self.assignments.extend(binder.form().map(|_| (binder, span)));
            }
            Event::Read(name, value) if let Some(binder) = self.binder(span, name, view) => {
                let assigned = self.assignments.get(&binder).copied();
                let summary = ValueSummary::of(runtime, value);
                self.remember(value, span, StepKind::Read { binder, value: summary, assigned });
            }
            Event::Builtin(builtin, operands, result) => {
                self.built_in(span, builtin, operands, result, view)
            }
            Event::Result(value)
                if runtime.count_recorded(value) > 0
                    && part == OutcomePart::Value(runtime.values().len()) =>
            {
                self.complete(self.origin_of(value));
            }
            Event::Stop(problem) if part == OutcomePart::Failure => {
                let unfilled = match *problem {
                    Problem::Uninitialized(name) => self.binder(span, name, view),
                    _ => None,
                };
                let step = self.step(span, StepKind::Fails(unfilled));
                self.complete((problem.end() != End::Limit).then_some(step));
            }
            _ => {}
        }
    }
}

impl DerivationObserver<'_> {
    fn complete(&mut self, step: Option<DecidingStep>) {
        (self.derivation.step, self.is_complete) = (step, true);
    }

    fn binder(&self, span: Span, name: Symbol, view: &dyn MachineView) -> Option<Binder> {
        self.tracker.found(span, name, view).binder().filter(|_| name.unreserved().is_none())
    }

    fn branch(&mut self) -> &mut Option<(Branch, Span)> {
        self.active.last_mut().map_or(&mut self.top_level_branch, |call| &mut call.branch)
    }

    fn step(&mut self, span: Span, kind: StepKind) -> DecidingStep {
        let branch = self.branch().filter(|(_, arm)| arm.contains(span)).map(|(branch, _)| branch);
        DecidingStep {
            span,
            kind,
            branch,
            call: self.active.last().map(|call| call.record.clone()),
        }
    }

    fn remember(&mut self, value: Value, span: Span, kind: StepKind) {
        let step = self.step(span, kind);
        self.recent.truncate(RECENT_VALUES);
        self.recent.push_front(RecentValue { value, step, returned_by: None });
    }

    fn origin_of(&self, value: Value) -> Option<DecidingStep> {
        self.recent.iter().find(|it| it.value == value).map(|it| it.step.clone())
    }

    fn enter(&mut self, site: Span, lambda: &Expr, view: &dyn MachineView) {
        let inner = lambda.only_body();
        if lambda.origin == Origin::DelayedPart {
            let is_a_clause = |body: &&Expr| lambda.span.end() <= body.span.start();
            *self.branch() =
                inner.filter(is_a_clause).map(|body| (Branch::Pattern(lambda.span), body.span));
            return;
        }
        // To a reader, a curried function is called once, when it has all its arguments.
        if inner.is_some_and(|it| it.span == lambda.span && it.as_lambda().is_some()) {
            return;
        }
        let owner = self.outline.procedure_at(lambda.span);
        let outermost = owner.and_then(|it| self.outline.binding(it)).map_or(lambda, |it| &it.init);
        let curried = std::iter::successors(Some(outermost), |it| {
            it.only_body().filter(|it| it.span == lambda.span)
        });
        let parameters = curried.map_while(Expr::as_lambda).flat_map(|it| &it.params);
        let held = parameters.map(|&name| view.slot_of(name).and_then(evaldiff_diagram::value_in));
        let arguments = held.map(|it| {
            it.map_or(ValueSummary::Data("…".to_owned()), |it| {
                ValueSummary::of(view.runtime(), it)
            })
        });
        let calls = &mut self.derivation.calls;
        let record = CallRecord {
            number: calls.last().map_or(1, |last| last.number + 1),
            procedure: owner
                .map(|it| it.name)
                .filter(|it| it.unreserved().is_none())
                .ok_or(lambda.span),
            arguments: arguments.take(RECENT_VALUES).collect(),
            result: None,
        };
        if calls.len() == 2 * CALLS_AT_EACH_END {
            calls.remove(CALLS_AT_EACH_END);
        }
        calls.push(record.clone());
        self.active.push(ActiveCall { record, site, depth: view.pending(), branch: None });
    }

    fn deliver(&mut self, value: Value, view: &dyn MachineView) {
        if let Some(span) = self.literal.take().filter(|it| !it.range().is_empty()) {
            self.remember(value, span, StepKind::Constant);
        }
        while let Some(call) = self.active.pop_if(|call| call.depth >= view.pending()) {
            if let Some(kept) =
                self.derivation.calls.iter_mut().find(|it| it.number == call.record.number)
            {
                kept.result = Some(ValueSummary::of(view.runtime(), value));
            }
            if let Some(recent) = self.recent.iter_mut().find(|it| it.value == value) {
                recent.returned_by = Some(call.site);
            }
        }
    }

    fn built_in(
        &mut self,
        span: Span,
        builtin: &Builtin,
        operands: &[Value],
        result: Value,
        view: &dyn MachineView,
    ) {
        let runtime = view.runtime();
        let start = std::mem::replace(&mut self.printed, runtime.output().len());
        match self.derivation.part {
            // ML shows the value of each phrase but the last by a built-in.
            OutcomePart::Value(wanted) if runtime.values().len() > wanted => {
                return self.complete(operands.last().and_then(|&it| self.origin_of(it)));
            }
            OutcomePart::Output(wanted) if self.printed > wanted => {
                let is_an_operand = |it: &&RecentValue| {
                    operands.contains(&it.value)
                        && span.contains(it.returned_by.unwrap_or(it.step.span))
                };
                let origin = self.recent.iter().find(is_an_operand).map(|it| it.step.clone());
                let printing =
                    self.step(span, StepKind::Prints(runtime.output()[start..].to_owned()));
                return self.complete(origin.filter(|_| operands.len() == 1).or(Some(printing)));
            }
            _ => {}
        }
        // A product with the result of a call that is 0 is decided where that 0 came from.
        let is_passed_on = |it: &RecentValue| {
            it.value == result && it.returned_by.is_some_and(|call| span.contains(call))
        };
        match self.recent.iter().position(is_passed_on).filter(|_| operands.contains(&result)) {
            Some(position) => self.recent.swap(0, position),
            None if builtin.is_silent() => {}
            None => {
                let summary = |&it: &Value| ValueSummary::of(runtime, it);
                let operands = operands.iter().take(RECENT_VALUES).map(summary).collect();
                self.remember(
                    result,
                    span,
                    StepKind::BuiltIn { operands, result: summary(&result) },
                );
            }
        }
    }
}

/// Only the reference machine reports each value that it delivers, so the model's own evaluator vouches for the outcome.
impl Claim for Derivation {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let fresh = Derivation::of(checker.outline, self.model, self.part, checker.limits);
        ensure(self, fresh.as_ref() == Some(self), "the run takes these steps")?;
        let run = checker.run(self.model);
        let has_it = match (self.part, &self.step) {
            (OutcomePart::Value(position), _) => position < run.outcome.values.len(),
            (OutcomePart::Output(position), _) => position < run.outcome.output.len(),
            (OutcomePart::Failure, Some(step)) => {
                run.failure.as_ref().is_some_and(|it| it.span == step.span)
            }
            (OutcomePart::Failure, None) => run.outcome.end == End::Limit,
        };
        ensure(self, has_it || run.exhausted_the_host(), "the outcome has that part")
    }
}
