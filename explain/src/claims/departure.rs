//! The claim of what two models do at the place where a check refuses a program, or one of OCaml's choices acts.

use evaldiff_oracle::choices::{Choice, LetrecCheck};
use evaldiff_oracle::{Model, ProvedCause};
use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{Limits, Problem, Run, Value};
use evaldiff_syntax::{Kind, Program, Span};

use super::check::{Checker, Claim, FalseClaim, ensure};
use super::log::RunLog;
use super::order::first_reordering;
use crate::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleEffect {
    pub choice: Choice,
    /// The use that is at fault, the form whose parts are in question, or the operation.
    pub place: Span,
    /// For a choice of order, the two parts.
    pub parts: Option<[Span; 2]>,
    pub models: [Model; 2],
    pub turns: [ModelResponse; 2],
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
    ) -> Option<RuleEffect> {
        let (choice, program) = (reason.cause.choice(), analysis.outline.program);
        let (models, runs) =
            (pair.map(|at| analysis.models[at]), pair.map(|at| &analysis.comparison.runs[at]));
        let mut parts = None;
        let place = match choice {
            Choice::OperandOrder | Choice::LetrecOrder => {
                let (form, found) = first_reordering(program, reason.experiment, reason.limits)?;
                parts = Some(found);
                (matches!(form.kind, Kind::Letrec(..)) == (choice == Choice::LetrecOrder))
                    .then_some(form.span)?
            }
            Choice::LetrecCheck | Choice::CompileCheck => {
                runs.iter().find_map(|run| rejection(choice, run))?.1
            }
            Choice::Integers | Choice::FunctionEquality => {
                let first = |side: usize| {
                    RuleEffectObserver::of(
                        choice,
                        None,
                        models[side],
                        runs[side],
                        program,
                        analysis.limits,
                    )
                };
                let literal = runs.iter().find_map(|run| rejection(choice, run));
                literal.map(|it| it.1).or_else(|| Some(first(0)?.0))?
            }
            _ => return None,
        };
        let mut departure = RuleEffect {
            choice,
            place,
            parts,
            models,
            turns: [ModelResponse::Admits, ModelResponse::Admits],
        };
        departure.turns = departure.turns_in(runs, program, analysis.limits)?;
        Some(departure)
    }

    /// `None` unless both come to the place, and differ there.
    fn turns_in(
        &self,
        runs: [&Run; 2],
        program: &Program,
        limits: Limits,
    ) -> Option<[ModelResponse; 2]> {
        let rejections =
            runs.map(|run| rejection(self.choice, run).filter(|it| it.1 == self.place));
        let turn = |side: usize| {
            let model = self.models[side];
            match (&rejections[side], &rejections[1 - side]) {
                (Some((problem, _)), _) => Some(ModelResponse::Rejects(problem.clone())),
                (None, Some(_)) => {
                    let checks = self.choice == Choice::LetrecCheck
                        && model.choices().letrec_check() == LetrecCheck::Modes;
                    (!checks).then_some(ModelResponse::Admits)
                }
                (None, None) => {
                    let (place, turn) = RuleEffectObserver::of(
                        self.choice,
                        self.parts,
                        model,
                        runs[side],
                        program,
                        limits,
                    )?;
                    (self.parts.is_some() || place == self.place).then_some(turn)
                }
            }
        };
        Some([turn(0)?, turn(1)?]).filter(|[a, b]| a != b)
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
    fn of(
        choice: Choice,
        parts: Option<[Span; 2]>,
        model: Model,
        run: &Run,
        program: &Program,
        limits: Limits,
    ) -> Option<(Span, ModelResponse)> {
        let mut watch = RuleEffectObserver { choice, parts, seen: None };
        model.run(program, RunLog::limits_for(run, limits), Some(&mut watch));
        watch.seen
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

    fn notice(&mut self, detail: InternalEvent<'_>, _: &dyn MachineView) {
        if let InternalEvent::Evaluate(expr, _) = detail {
            self.pass(expr.span);
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, scene: &dyn MachineView) {
        let runtime = scene.runtime();
        let has_shown = match self.choice {
            Choice::Integers => runtime.ml.overflows > 0,
            Choice::FunctionEquality => runtime.ml.function_comparisons > 0,
            _ => false,
        };
        let gives = |value: Value| ModelResponse::Gives(runtime.brief(value));
        match event {
            Event::Read(..) => self.pass(span),
            Event::Builtin(.., value) if has_shown => {
                _ = self.seen.get_or_insert_with(|| (span, gives(value)))
            }
            Event::Raise(_) | Event::Stop(_) if has_shown => {
                _ = self.seen.get_or_insert((span, ModelResponse::Fails))
            }
            Event::Stop(_) => self.pass(span),
            _ => {}
        }
    }
}

impl Claim for RuleEffect {
    fn check(&self, checker: &Checker<'_>) -> Result<(), FalseClaim> {
        let (program, [a, b]) =
            (checker.outline.program, self.models.map(|model| checker.run(model)));
        let fresh = self.turns_in([&a, &b], program, checker.limits);
        ensure(self, fresh.as_ref() == Some(&self.turns), "the models do this there")?;
        let is_form = |parts: [Span; 2]| {
            let mut forms = program.nodes().filter(|node| node.span == self.place);
            forms.any(|form| {
                parts.iter().all(|&part| form.children().any(|child| child.span == part))
            })
        };
        ensure(self, self.parts.is_none_or(is_form), "they are parts of that form")
    }
}
