//! The claim that real OCaml would do something else with an ML program than some of the models do.

use evaldiff_models::recursion::Analysis;
use evaldiff_models::trace::{Detail, Event, Observer, Scene};
use evaldiff_models::{End, Limits, Outcome, Run};
use evaldiff_syntax::{Expr, Kind, Notation, Span, Sugar, Symbol};

use super::check::{Checker, Claim, Falsehood, ensure};
use super::ending::{Ending, Missing};
use super::inquiry::Inquiry;
use super::outline::Outline;
use crate::{Cause, Model, Verify, compare};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RealOcaml {
    /// It refuses a phrase with a name that nothing binds, whether or not a run comes to that.
    FindsUnbound { name: Symbol, at: Span, missing: Option<Missing> },
    /// The run under `ocaml` meets a type error, and no program that OCaml's types accept does.
    FindsIllTyped(Box<Ending>),
    /// Version 4.13 compiles a `let rec` wrongly, on account of the expression here.
    Miscompiles(Span),
    /// The call here is made with more calls waiting than OCaml's stack has room for.
    Overflows(Span),
    /// It does as `ocaml` does, which these models do not, for these causes.
    Differs {
        outcome: Outcome,
        ending: Option<Box<Ending>>,
        others: Vec<Model>,
        causes: Vec<Cause>,
    },
}

impl Inquiry<'_> {
    pub(super) fn real_ocaml(&self) -> Option<RealOcaml> {
        if self.outline.program.notation != Notation::Ml {
            return None;
        }
        let (program, ocaml) = (self.outline.program, Model::ocaml());
        let run = match self.models.iter().position(|&model| model == ocaml) {
            Some(position) => self.comparison.runs[position].clone(),
            None => ocaml.run(program, self.limits, None),
        };
        let runs: Vec<(Model, &Run)> =
            self.models.iter().copied().zip(&self.comparison.runs).collect();
        let mut claim = RealOcaml::of(self.outline, &run, &runs)?;
        if let RealOcaml::Differs { others, causes, .. } = &mut claim {
            *causes = causes_beside(others, self.outline, self.limits);
        }
        Some(claim)
    }
}

/// What parts `ocaml` from the nearest of these.
fn causes_beside(others: &[Model], outline: &Outline<'_>, limits: Limits) -> Vec<Cause> {
    let nearest = others.iter().copied().min_by_key(|other| other.distance_from(Model::ocaml()));
    let pair = Model::in_table_order(nearest.into_iter().chain([Model::ocaml()]).collect());
    compare(outline.program, &pair, limits, Verify::OnDivergence).causes()
}

impl RealOcaml {
    /// OCaml 4.13's stack has 2^20 words by default, and a waiting call takes at least four.
    pub const MAX_WAITING_CALLS: usize = 1 << 18;

    /// Without its causes.
    fn of(outline: &Outline<'_>, own: &Run, runs: &[(Model, &Run)]) -> Option<RealOcaml> {
        let ending = Ending::of(outline, Model::ocaml(), own).map(Box::new);
        let stops_before = |at: Span| {
            own.outcome.end != End::Ok
                && own.outcome.end != End::Unbound
                && ends_before_the_phrase(outline, own, at)
        };
        if let Some((at, name)) = outline.first_unbound().filter(|&(at, _)| !stops_before(at)) {
            let says_the_same = |run: &Run| {
                run.failure.as_ref().is_some_and(|it| it.span == at)
                    && run.outcome.output.is_empty()
            };
            let missing = Missing::of(outline, name, at, 0);
            return (!runs.iter().all(|(_, run)| says_the_same(run)))
                .then_some(RealOcaml::FindsUnbound { name, at, missing });
        }
        if own.outcome.end == End::Type {
            return ending.map(RealOcaml::FindsIllTyped);
        }
        if let Some(obstacle) = Analysis::of(outline.program).miscompilation(outline.program) {
            return Some(RealOcaml::Miscompiles(obstacle));
        }
        if let Some(call) = overflow(outline, own) {
            return Some(RealOcaml::Overflows(call));
        }
        // These ends say what evaldiff lacks, and nothing about OCaml.
        let is_unknown = |run: &Run| run.outcome.end == End::Limit && !run.never_ends();
        if is_unknown(own) || own.outcome.end == End::Unsupported {
            return None;
        }
        // Beside a model that does as OCaml does, one that cannot run the program needs no note.
        let has_a_like = runs.iter().any(|(_, run)| run.outcome == own.outcome);
        let is_idle =
            |run: &Run| has_a_like && matches!(run.outcome.end, End::Unsupported | End::Limit);
        let differing = runs.iter().filter(|(_, run)| run.outcome != own.outcome && !is_idle(run));
        let others: Vec<Model> = differing.map(|&(model, _)| model).collect();
        let outcome = own.outcome.clone();
        (!others.is_empty()).then_some(RealOcaml::Differs {
            outcome,
            ending,
            others,
            causes: Vec::new(),
        })
    }
}

/// Whether the run never begins the top-level phrase that holds `at`.
fn ends_before_the_phrase(outline: &Outline<'_>, run: &Run, at: Span) -> bool {
    let starts = outline.program.nodes().filter_map(|node| node.as_phrases()).map(|it| it.span);
    let Some(start) = starts.filter(|&start| start.start() <= at.start()).max() else {
        return false;
    };
    let mut watch = Begun { phrase: start, is_begun: false };
    let limits = Limits::RUN.with_steps(run.steps + 1);
    Model::ocaml().run(outline.program, limits, Some(&mut watch));
    !watch.is_begun
}

struct Begun {
    phrase: Span,
    is_begun: bool,
}

impl Observer for Begun {
    fn observe(&mut self, _: Span, _: Event<'_>, _: &dyn Scene) {}

    fn notice(&mut self, detail: Detail<'_>, _: &dyn Scene) {
        self.is_begun |= matches!(detail, Detail::Evaluate(expr, _) if expr.span == self.phrase && expr.as_phrases().is_some());
    }

    fn needs_garbage(&self) -> bool {
        false
    }
}

fn overflow(outline: &Outline<'_>, run: &Run) -> Option<Span> {
    if run.steps <= RealOcaml::MAX_WAITING_CALLS as u64 {
        return None;
    }
    let mut calls = WaitingCalls::default();
    Model::ocaml().run(outline.program, Limits::RUN.with_steps(run.steps), Some(&mut calls));
    calls.one_too_many
}

#[derive(Default)]
struct WaitingCalls {
    /// For each, how many operations were pending when it was entered. A tail call adds none.
    depths: Vec<usize>,
    one_too_many: Option<Span>,
}

impl Observer for WaitingCalls {
    fn observe(&mut self, span: Span, event: Event<'_>, scene: &dyn Scene) {
        let Event::Call(function, _) = event else { return };
        if scene.runtime().source_of(function).is_some_and(|it| it.sugar != Sugar::Part) {
            self.notice(Detail::Return(scene.pending()), scene);
            self.depths.push(scene.pending());
            if self.depths.len() > RealOcaml::MAX_WAITING_CALLS {
                self.one_too_many.get_or_insert(span);
            }
        }
    }

    fn notice(&mut self, detail: Detail<'_>, _: &dyn Scene) {
        if let Detail::Return(pending) | Detail::Unwind(pending) = detail {
            while self.depths.pop_if(|depth| *depth >= pending).is_some() {}
        }
    }

    fn needs_garbage(&self) -> bool {
        false
    }
}

impl Claim for RealOcaml {
    fn check(&self, checker: &Checker<'_>) -> Result<(), Falsehood> {
        let own = checker.run(Model::ocaml());
        match self {
            &RealOcaml::FindsUnbound { name, at, .. } => {
                let mut forms = checker.outline.program.forms.iter().map(|form| form.expr());
                let is_there = |form: &Expr| {
                    form.free_names().contains(&name)
                        && form.nodes().any(|it| it.span == at && it.as_var() == Some(name))
                };
                ensure(self, forms.any(is_there), "the name is free there")
            }
            &RealOcaml::Miscompiles(obstacle) => {
                let holds_it = |node: &Expr| matches!(&node.kind, Kind::Letrec(_, block) if block.bindings.iter().any(|it| it.init.span.contains(obstacle)));
                ensure(self, checker.outline.program.nodes().any(holds_it), "it is in a right side")
            }
            &RealOcaml::Overflows(call) => {
                ensure(self, overflow(checker.outline, &own) == Some(call), "so many calls wait")
            }
            RealOcaml::FindsIllTyped(ending) => {
                ensure(self, own.outcome.end == End::Type, "the run meets a type error")?;
                ending.check(checker)
            }
            RealOcaml::Differs { outcome, ending, others, causes } => {
                ensure(self, own.outcome == *outcome, "`ocaml` has that outcome")?;
                let differ = others.iter().all(|&other| checker.run(other).outcome != *outcome);
                ensure(self, differ, "the others do not")?;
                let fresh = causes_beside(others, checker.outline, checker.limits);
                ensure(self, fresh == *causes, "they part for these causes")?;
                checker.all(ending.as_deref())
            }
        }
    }
}
