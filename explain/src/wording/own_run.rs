//! What the reader's own language does with a program, and how it comes to that.

use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::{Prose, agreeing, clip, grouped, listed, ordinal, prose, width};
use evaldiff_runtime::{End, Outcome, Problem};
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::{Passage, Wording, failure_message};
use crate::claims::{
    Branch, CallRecord, DecidingStep, Derivation, FailureClaim, OutcomePart, StepKind, ValueSummary,
};
use crate::outcome;
use crate::summary::OwnRun;

/// Longer results go in the table of outcomes, and not in a sentence.
const RESULT_COLUMNS: usize = 60;
const CALL_COLUMNS: usize = 44;

impl Wording<'_> {
    /// What a reader calls the model: the name of their language, if it stands for that.
    pub fn language(self, model: Model) -> String {
        let program = &self.document.program;
        let dialect = program.language.dialect();
        match dialect.name {
            _ if model != Model::taught_for(program) || !program.language.caveats().is_empty() => {
                model.to_string()
            }
            _ if program.notation == Notation::Ml => "OCaml".to_owned(),
            _ if dialect.native.is_none() => "standard Scheme".to_owned(),
            "racket" | "racket/base" => "Racket".to_owned(),
            name => format!("#lang {name}"),
        }
    }

    /// `prints "a", and gives 1`, which is empty if there is nothing to show, and `None` if there is too much.
    pub fn results_in_brief(self, outcome: &Outcome) -> Option<Prose> {
        let columns =
            outcome.values.iter().chain([&outcome.output]).map(|it| width(it) + 2).sum::<usize>();
        if columns > RESULT_COLUMNS || outcome.output.lines().count() > 1 {
            return None;
        }
        let mut parts =
            Vec::from_iter((!outcome.output.is_empty()).then(|| outcome::printed(&outcome.output)));
        if !outcome.values.is_empty() {
            parts.push(prose!(
                "gives {}",
                Prose::join(outcome.values.iter().map(Prose::code), ", ")
            ));
        }
        Some(Prose::join(parts, " and "))
    }

    /// A clause, such as ``Racket gives `3` ``.
    pub fn own_outcome(self, own: &OwnRun) -> Prose {
        let (name, outcome) = (self.language(own.model), &own.run.outcome);
        // A model's name keeps its small letter at the start of a sentence.
        let language =
            if name == own.model.to_string() { Prose::strong(name) } else { Prose::text(name) };
        let results = self.results_in_brief(outcome);
        let end = match outcome.end {
            _ if own.run.hit_missing_feature() => {
                return prose!("evaldiff cannot run the program to its end");
            }
            _ if self.is_ill_typed(own) => return prose!("{language} finds a type error"),
            _ if self.fails_a_check(own) => "finds a check that fails",
            End::Ok => match results {
                None => "finishes",
                Some(results) if results.is_empty() => "finishes with no value",
                Some(results) => return prose!("{language} {results}"),
            },
            End::Rejected if outcome.values.is_empty() && outcome.output.is_empty() => {
                "rejects the program"
            }
            End::Rejected => "rejects the rest of the program",
            End::Unsupported => "cannot run the program",
            End::Loops => "never finishes",
            End::Limit => "does not finish within the limits",
            _ => "stops with an error",
        };
        let is_over = outcome.end == End::Ok;
        match self.results_in_brief(outcome).filter(|it| !it.is_empty() && !is_over) {
            Some(results) => prose!("{language} {results}, then {end}"),
            None => prose!("{language} {end}"),
        }
    }

    /// What must be said beside any claim about what OCaml gives.
    pub fn doubt_about_types(self, own: &OwnRun) -> Option<Prose> {
        let is_ocaml = (self.notation(), own.model) == (Notation::Ml, Model::ocaml());
        let has_run = !matches!(own.run.outcome.end, End::Rejected | End::Type | End::Unsupported);
        (is_ocaml && has_run)
            .then(|| prose!("(This assumes that the types are right. They are not checked.)"))
    }

    /// The values and the output, if they are too long for `own_outcome`.
    pub fn long_outcome(self, own: &OwnRun) -> Option<Passage> {
        let results = Prose::join(outcome::results(&own.run.outcome), ", ");
        self.results_in_brief(&own.run.outcome)
            .is_none()
            .then(|| Passage { label: "outcome", ..Passage::new(results, None) })
    }

    fn is_ill_typed(self, own: &OwnRun) -> bool {
        (self.notation(), own.model, own.run.outcome.end)
            == (Notation::Ml, Model::ocaml(), End::Type)
    }

    /// Real systems report such a check, and go on to the next.
    fn fails_a_check(self, own: &OwnRun) -> bool {
        own.run.failure.as_ref().is_some_and(|it| {
            let operator = self.document.sources.text(it.span).trim_start_matches(['(', '[']);
            matches!(it.problem, Problem::Raised(_)) && operator.starts_with("check-")
        })
    }

    /// The error, the call that it happens in, and an edit that gets past it.
    pub fn own_failure(self, own: &OwnRun) -> Option<Passage> {
        let ending = own.ending.as_ref()?;
        let (end, place) = (own.run.outcome.end, ending.failure.span);
        let message = match (&ending.failure.problem, ending.why_unbound) {
            (Problem::NotCompiled(error), None) => error.message(),
            (Problem::NotCompiled(_), Some(_)) => self.unbound_message(ending)?,
            _ => failure_message(self.document, ending),
        };
        let mut closing = Vec::from_iter(
            own.derivation.as_ref().and_then(|it| self.way_to_failure(it, own.repair.is_none())),
        );
        if self.is_ill_typed(own) {
            closing.push(prose!("Real OCaml checks types first, and so rejects the program. evaldiff finds out only by running it."));
        }
        if self.fails_a_check(own) {
            closing.push(prose!("evaldiff stops here, so any later checks have not been tried."));
        }
        // The message about an unbound name may have given the reason already.
        let repair = own.repair.as_ref();
        closing.extend(
            repair.filter(|_| ending.why_unbound.is_none()).map(|it| self.mistake(&it.proposal)),
        );
        let passage = Passage {
            label: if matches!(end, End::Limit | End::Unsupported) { end.name() } else { "error" },
            closing: Prose::join(closing, " "),
            suggestion: repair.map(|it| self.suggestion(it)),
            ..Passage::new(message, Some(place))
        };
        Some(passage.in_words_of(self.notation()))
    }

    /// With `gives_a_reason`, it also says why that fails, which a repair would say better.
    fn way_to_failure(
        self,
        Derivation { calls, step, .. }: &Derivation,
        gives_a_reason: bool,
    ) -> Option<Prose> {
        let Some(step) = step else {
            let first = calls.iter().take_while(|it| it.result.is_none()).take(3).collect_vec();
            let last = calls.last().filter(|last| first.len() > 1 && last.number > first.len())?;
            let [first, latest] = [first, vec![last]]
                .map(|it| Prose::listed(it.into_iter().map(|it| Prose::code(self.call(it)))));
            let nth = ordinal(last.number as u64);
            let reason = " Check that there is a base case, and that it can stop the calls.";
            let calls = prose!(
                "The calls begin with {first}. None of these has returned by the {nth} call, which is {latest}."
            );
            return Some(calls.then(if gives_a_reason { reason } else { "" }));
        };
        let mut sentences = Vec::from_iter(
            step.call.iter().map(|it| prose!("This happens in the call `{}`.", self.call(it))),
        );
        if let (StepKind::Fails(Some(binder)), true) = (&step.kind, gives_a_reason) {
            let binding = self.binding(*binder);
            sentences.push(prose!(
                "Here `{}` means {binding}, which exists already, but is given its value only later.",
                binder.name
            ));
        }
        (!sentences.is_empty()).then(|| Prose::join(sentences, " "))
    }

    /// The step that decides a value or a piece of output, and then the calls on the way to it.
    pub fn derivation(self, derivation: &Derivation, outcome: &Outcome) -> Option<Passage> {
        let step = derivation.step.as_ref()?;
        let what = match derivation.part {
            OutcomePart::Value(position) => outcome::shown_value(outcome.values.get(position)?),
            _ => prose!("The output"),
        };
        let opening = prose!(
            "{what} is decided on {}. {}",
            self.place_of_form(step.span),
            self.deciding_step(step)
        );
        let mut passage = Passage { label: "why", ..Passage::new(opening, Some(step.span)) };
        let mut expected_number = 1;
        for call in &derivation.calls {
            let skipped = call.number - std::mem::replace(&mut expected_number, call.number + 1);
            if skipped > 0 {
                let calls = evaldiff_prose::counted(skipped, "more call");
                passage.sides.push(("...".to_owned(), Prose::text(calls)));
            }
            let result = call.result.as_ref().map(|it| prose!("gives {}.", self.value(it)));
            passage
                .sides
                .push((self.call(call), result.unwrap_or(prose!("has not returned yet."))));
        }
        if !passage.sides.is_empty() {
            passage.opening =
                passage.opening.then(" These are the calls, in the order in which they are made:");
        }
        Some(passage.in_words_of(self.notation()))
    }

    fn deciding_step(self, DecidingStep { span, kind, call, branch }: &DecidingStep) -> Prose {
        let code = self.excerpt(*span);
        let happens = match kind {
            StepKind::Constant => prose!("the value is just {code}"),
            StepKind::Read { binder, value, assigned } => {
                let since = match (assigned, binder.form()) {
                    (Some(place), _) => {
                        prose!(". It was last assigned on {}", self.place_of_form(*place))
                    }
                    // Data may have been changed in place, and then this would mislead.
                    (None, Some(_)) if !matches!(value, ValueSummary::Data(text) if text.contains(['(', '{', '&'])) =>
                    {
                        prose!(". Nothing has assigned to it")
                    }
                    (None, _) => Prose::default(),
                };
                prose!(
                    "{code} means {}, which holds {}{since}",
                    self.binding(*binder),
                    self.value(value)
                )
            }
            StepKind::BuiltIn { operands, result } if !operands.is_empty() => {
                let operands = Prose::listed(operands.iter().map(|it| self.value(it)));
                prose!("{code} works on {operands}, and gives {}", self.value(result))
            }
            StepKind::BuiltIn { result, .. } => prose!("{code} gives {}", self.value(result)),
            StepKind::Prints(text) => prose!("{code} {}", outcome::printed(text)),
            StepKind::Fails(_) => prose!("{code} fails"),
        };
        let within = call.as_ref().map(|it| prose!("in the call `{}`, ", self.call(it)));
        let because = branch.map(|branch| match branch {
            Branch::Test(test, is_true) => prose!(
                "the test {} is {}, so ",
                self.excerpt(test),
                if is_true { "true" } else { "false" }
            ),
            Branch::Pattern(pattern) => prose!("the pattern {} fits, so ", self.excerpt(pattern)),
        });
        within
            .unwrap_or(prose!("there, "))
            .then(because.unwrap_or_default())
            .then(happens)
            .then(".")
            .capitalized()
    }

    /// The call as code, with values in place of its operands.
    fn call(self, call: &CallRecord) -> String {
        let is_ml = self.notation() == Notation::Ml;
        let procedure = call.procedure.map_or_else(
            |lambda| format!("<{}>", self.value(&ValueSummary::Closure(lambda))),
            |it| it.to_string(),
        );
        let argument = |value: &ValueSummary| match value {
            ValueSummary::Data(text) if is_ml => super::ml_atom(text),
            ValueSummary::Data(text) => text.clone(),
            ValueSummary::BuiltIn(name) | ValueSummary::Declared(name) => (*name).to_owned(),
            _ => format!("<{}>", self.notation().word("$procedure")),
        };
        let words = std::iter::once(procedure).chain(call.arguments.iter().map(argument)).join(" ");
        evaldiff_prose::visible(&clip(
            &if is_ml { words } else { format!("({words})") },
            CALL_COLUMNS,
        ))
    }

    /// One line for each form that some models lack.
    pub fn lacks<'c>(self, endings: impl Iterator<Item = &'c FailureClaim>) -> Vec<Passage> {
        let line = |(failure, models): (&evaldiff_runtime::Failure, Vec<Model>)| {
            let (s, have, they) = agreeing(models.len(), ("s", "has", "it"), ("", "have", "they"));
            let (names, place) = (listed(models), self.place_of_form(failure.span));
            let opening = match failure.problem {
                Problem::Mutation(what) => {
                    prose!(
                        "{names} {have} no way to change anything, so {they} cannot run `{what}` ({place})."
                    )
                }
                Problem::NoCounterpart(_) => {
                    prose!("{names} cannot run {place}, because {}.", failure.problem.message())
                }
                _ => prose!(
                    "{names} allow{s} only $lambdas in `$letrec`, so {they} cannot run {place}."
                ),
            };
            let label = Cause::of_lack(&failure.problem)?.name();
            Some(Passage { label, ..Passage::new(self.notation().word(opening), None) })
        };
        grouped(endings.map(|it| (&it.failure, it.model))).into_iter().filter_map(line).collect()
    }
}
