//! The claim of what two models do at the place where a check refuses a program, or one of OCaml's choices acts.

use evaldiff_oracle::choices::{Choice, LetrecCheck};
use evaldiff_oracle::{Model, ProvedCause};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{Problem, Run};
use evaldiff_syntax::Span;

use super::effect_order::first_reordering;
use super::{CheckResult, Checker, Claim, Replay, ensure};
use crate::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleEffect {
    pub choice: Choice,
    /// The use that is at fault, the form whose parts are in question, or the operation.
    pub place: Span,
    /// For a choice of order, the two parts.
    pub parts: Option<[Span; 2]>,
    pub models: [Model; 2],
    pub responses: [ModelResponse; 2],
}

/// What one model does there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModelResponse {
    Rejects(Problem),
    /// No check of its own refuses that.
    Admits,
    /// Of the two parts, it begins this one first.
    Begins(Span),
    /// The first time that the choice bears on the operation, that gives this.
    Gives(String),
    /// Likewise, and it fails.
    Fails,
}

impl RuleEffect {
    pub(super) fn of(
        analysis: &Analysis<'_>,
        reason: &ProvedCause,
        pair: [usize; 2],
    ) -> Option<Self> {
        let (choice, program) = (reason.cause.choice(), analysis.outline.program);
        let runs = pair.map(|at| &analysis.comparison.runs[at]);
        let replays = pair.map(|at| analysis.replay(at));
        let rejected = runs.iter().find_map(|run| rejection(choice, run)).map(|(_, place)| place);
        let (place, parts) = match choice {
            Choice::OperandOrder | Choice::LetrecOrder => {
                let (form, parts) = first_reordering(program, reason.experiment, reason.limits)?;
                let is_its_form = form.as_letrec().is_some() == (choice == Choice::LetrecOrder);
                is_its_form.then_some((form.span, Some(parts)))?
            }
            Choice::Integers | Choice::FunctionEquality if rejected.is_none() => {
                (RuleEffectObserver::first(choice, None, replays[0])?.0, None)
            }
            _ => (rejected?, None),
        };
        let (models, responses) =
            (replays.map(|it| it.model), [const { ModelResponse::Admits }; 2]);
        let blank = RuleEffect { choice, place, parts, models, responses };
        Some(RuleEffect { responses: blank.responses_in(runs, replays)?, ..blank })
    }

    /// `None` unless both come to the place, and differ there.
    fn responses_in(
        &self,
        runs: [&Run; 2],
        replays: [Replay<'_>; 2],
    ) -> Option<[ModelResponse; 2]> {
        let RuleEffect { choice, place, parts, models, .. } = *self;
        let rejections = runs.map(|run| rejection(choice, run).filter(|it| it.1 == place));
        let response = |side: usize| match (&rejections[side], &rejections[1 - side]) {
            (Some((problem, _)), _) => Some(ModelResponse::Rejects(problem.clone())),
            (None, Some(_)) => {
                let checks = choice == Choice::LetrecCheck
                    && models[side].choices().letrec_check() == LetrecCheck::Modes;
                (!checks).then_some(ModelResponse::Admits)
            }
            (None, None) => {
                let (seen_at, response) = RuleEffectObserver::first(choice, parts, replays[side])?;
                (parts.is_some() || seen_at == place).then_some(response)
            }
        };
        Some([response(0)?, response(1)?]).filter(|[a, b]| a != b)
    }
}

/// The rejection that ends a run, if it is this choice's doing.
fn rejection(choice: Choice, run: &Run) -> Option<(Problem, Span)> {
    let failure = run.failure.as_ref()?;
    let is_its_doing = matches!(
        (choice, &failure.problem),
        (Choice::LetrecCheck, Problem::Rejected(_))
            | (Choice::CompileCheck, Problem::NotCompiled(_))
            | (Choice::Integers, Problem::LargeLiteral)
    );
    is_its_doing.then(|| (failure.problem.clone(), failure.span))
}

/// Waits for the first moment at which a choice shows.
struct RuleEffectObserver {
    choice: Choice,
    parts: Option<[Span; 2]>,
    seen: Option<(Span, ModelResponse)>,
}

impl RuleEffectObserver {
    fn first(
        choice: Choice,
        parts: Option<[Span; 2]>,
        replay: Replay<'_>,
    ) -> Option<(Span, ModelResponse)> {
        let mut observer = RuleEffectObserver { choice, parts, seen: None };
        replay.run(&mut observer);
        observer.seen
    }

    fn pass(&mut self, span: Span) {
        if self.parts.is_some_and(|parts| parts.contains(&span)) {
            self.seen.get_or_insert((span, ModelResponse::Begins(span)));
        }
    }
}

impl Observer for RuleEffectObserver {
    fn needs_garbage(&self) -> bool {
        false
    }

    fn notice(&mut self, event: InternalEvent<'_>, _: &dyn MachineView) {
        if let InternalEvent::Evaluate(expr, _) = event {
            self.pass(expr.span);
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        let runtime = view.runtime();
        let has_shown = match self.choice {
            Choice::Integers => runtime.ml.overflows > 0,
            Choice::FunctionEquality => runtime.ml.function_comparisons > 0,
            _ => false,
        };
        match event {
            _ if self.seen.is_some() => {}
            Event::Builtin(.., value) if has_shown => {
                self.seen = Some((span, ModelResponse::Gives(runtime.brief(value))))
            }
            Event::Raise(_) | Event::Stop(_) if has_shown => {
                self.seen = Some((span, ModelResponse::Fails))
            }
            Event::Read(..) | Event::Stop(_) => self.pass(span),
            _ => {}
        }
    }
}

impl Claim for RuleEffect {
    fn check(&self, checker: &Checker<'_>) -> CheckResult {
        let [a, b] = self.models.map(|model| checker.run(model));
        let fresh = self.responses_in([&a, &b], self.models.map(|model| checker.replay(model)));
        ensure(self, fresh.as_ref() == Some(&self.responses), "the models do this there")?;
        let is_form = |parts: [Span; 2]| {
            let mut forms = checker.outline.program.nodes().filter(|node| node.span == self.place);
            forms.any(|form| parts.iter().all(|&part| form.children().any(|it| it.span == part)))
        };
        ensure(self, self.parts.is_none_or(is_form), "they are parts of that form")
    }
}
