//! The JSON objects that commands print or save. Fields may be added, and never taken away.

use anyhow::{Context, Result, bail};
use evaldiff_course::diagnosis::{AnswerAnalysis, Misconception};
use evaldiff_course::quiz::MarkScheme;
use evaldiff_course::quiz_formats::marks::{self, MarkedStudent};
use evaldiff_explain::Analysis;
use evaldiff_explain::repair::LineChange;
use evaldiff_explain::trace::{Line, Row, ShownOrFolded, StepRelation};
use evaldiff_explain::wording::{self, Passage, Wording};
use evaldiff_lecture::check::Verdict;
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model};
use evaldiff_prose::Prose;
use evaldiff_runtime::Outcome;
use evaldiff_syntax::{Document, FileText, Place, Program};
use itertools::Itertools;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::inputs::{self, UnreadableProgram};

/// The version of every object that evaldiff prints or saves.
pub const FORMAT: u64 = 1;

/// Reads a file that evaldiff saved. `expected` is what a message calls such a file.
pub fn read_saved<Stored: DeserializeOwned, T>(
    name: &str,
    file: &FileText,
    expected: &str,
    restore: impl FnOnce(Stored) -> Result<T>,
) -> Result<T> {
    let damaged = || format!("{name} is not {expected}, or is damaged");
    let text = inputs::undamaged(file).with_context(damaged)?;
    let value: Value = serde_json::from_str(text).with_context(damaged)?;
    if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT) {
        bail!(
            "{name} is in format {format}, which is newer than this evaldiff (format {FORMAT}); upgrade evaldiff to read it"
        );
    }
    restore(serde_json::from_value(value).with_context(damaged)?).with_context(damaged)
}

pub fn names(models: &[Model]) -> Vec<String> {
    models.iter().map(Model::to_string).collect()
}

/// An object whose keys are the names of the models, in the order given.
fn by_model(models: &[Model], values: impl IntoIterator<Item = Value>) -> Value {
    models.iter().map(Model::to_string).zip(values).collect()
}

pub fn outcomes<'a>(models: &[Model], outcomes: impl IntoIterator<Item = &'a Outcome>) -> Value {
    let outcome =
        |it: &Outcome| json!({"values": it.values, "output": it.output, "end": it.end.name()});
    by_model(models, outcomes.into_iter().map(outcome))
}

/// A line of `models`.
pub fn model(model: Model) -> Value {
    let settings = Choice::ALL.map(|choice| (choice.name(), model.choices().setting(choice)));
    json!({
        "format": FORMAT,
        "name": model.to_string(),
        "default": Model::defaults().contains(&model),
        "evaluator": model.evaluator().is_some(),
        "summary": model.summary().to_string(),
        "choices": Value::from_iter(settings),
    })
}

/// A line of `generate`.
pub fn generated(index: u64, program: &Program) -> Value {
    json!({"format": FORMAT, "index": index, "program": program.to_string(), "size": program.size()})
}

/// What `run` prints for each file.
pub fn comparison(file: &str, analysis: &Analysis<'_>) -> Value {
    let Analysis { document, models, comparison, .. } = analysis;
    let with_passage = |object: Value, passage: Passage| with_passage(object, &passage, document);
    let failures = analysis.claims().endings.iter().flatten().map(|ending| {
        let message = wording::failure_message(document, ending).verbatim();
        let place = document.sources.place(ending.failure.span);
        (ending.model.to_string(), placed_message(&place, &message))
    });
    let explanations = analysis.explanations().map(|(claim, passage)| {
        let (cause, severity) = (claim.cause.name(), claim.severity.name());
        let object = json!({"cause": cause, "severity": severity, "models": names(&claim.models)});
        with_passage(object, passage)
    });
    let notes = analysis.notes().into_iter().map(|it| with_passage(json!({"kind": it.label}), it));
    let unexplained = comparison.mismatches.iter().map(|it| models[it.model].to_string());
    json!({
        "format": FORMAT,
        "file": file,
        "native": Model::native(&document.program).map(|model| model.to_string()),
        "verdict": comparison.verdict().name(),
        "causes": comparison.causes().into_iter().map(Cause::name).collect_vec(),
        "outcomes": outcomes(models, comparison.runs.iter().map(|run| &run.outcome)),
        "failures": Value::from_iter(failures),
        "explanations": explanations.collect_vec(),
        "notes": notes.collect_vec(),
        "unexplained": unexplained.collect_vec(),
    })
}

/// The fields of the place are null together, if the passage is about no one place.
fn with_passage(mut object: Value, passage: &Passage, document: &Document) -> Value {
    let place = passage.place.map(|span| document.sources.place(span));
    object["line"] = place.as_ref().map(|place| place.line).into();
    object["column"] = place.as_ref().map(|place| place.column).into();
    object["file"] = place.map(|place| place.file).into();
    object["text"] = passage.text().into();
    object
}

/// What `run` prints for a file that it cannot read.
pub fn unread_file(file: &str, error: &anyhow::Error) -> Value {
    let error = match error.downcast_ref() {
        Some(UnreadableProgram { error, place, .. }) => {
            let mut object = placed_message(place, &error.message.verbatim());
            object["hint"] = error.hint.verbatim().into();
            object
        }
        None => json!({"message": format!("{error:#}")}),
    };
    json!({"format": FORMAT, "file": file, "error": error})
}

fn placed_message(Place { file, line, column }: &Place, message: &str) -> Value {
    json!({"message": message, "file": file, "line": line, "column": column})
}

/// What `run --answer` prints.
pub fn diagnosis(file: &str, analysis: &AnswerAnalysis<'_>) -> Value {
    let AnswerAnalysis { document, answer, taught, diagnosis, .. } = analysis;
    let wording = Wording::new(document);
    let repair = analysis.repair.as_ref().map(|repair| {
        let [removed, added] = [LineChange::Removed, LineChange::Added].map(|change| {
            let lines = repair.lines.iter().filter(|it| it.change == change);
            lines.map(|it| json!({"line": it.number, "text": it.text})).collect_vec()
        });
        let kind = repair.proposal.mistake.name();
        let object = json!({"kind": kind, "removed_lines": removed, "added_lines": added});
        with_passage(object, &wording.repair(repair), document)
    });
    let step = analysis
        .derivation
        .as_ref()
        .and_then(|it| wording.derivation(it, &diagnosis.taught.outcome));
    let explanation = |misconception: &Misconception| {
        json!({
            "model": misconception.model.to_string(),
            "causes": misconception.causes.iter().map(|cause| cause.name()).collect_vec(),
            "belief": misconception.belief.to_string(),
            "text": misconception.passages.iter().map(|it| it.text()).join(" "),
        })
    };
    // Where the taught model diverges from the first that fits. One that has finished has no step.
    let divergence = analysis.trace_of_first_misconception().and_then(|aligned| {
        let steps = aligned.divergence()?.lines.each_ref().map(|line| Some(line.as_ref()?.step));
        Some(json!({"steps": steps, "text": aligned.conclusion.to_string()}))
    });
    json!({
        "format": FORMAT,
        "file": file,
        "answer": answer,
        "for": taught.to_string(),
        "outcomes": outcomes(&[*taught], [&diagnosis.taught.outcome]),
        "right": diagnosis.is_right,
        "unreadable": diagnosis.is_unreadable,
        "models": names(&diagnosis.fitting),
        "explanations": analysis.misconceptions.iter().map(explanation).collect_vec(),
        "parting": divergence,
    "mistake": repair,
    "deciding_step": step.map(|it| with_passage(json!({}), &it, document)),
    })
}

/// A line of `notes --check`.
pub fn claim(file: &str, verdict: &Verdict) -> Value {
    json!({
        "format": FORMAT,
        "file": file,
        "line": verdict.line,
        "status": verdict.status.name(),
        "code": verdict.code,
        "claimed": verdict.claimed,
        "model": verdict.model.as_ref().map(|(model, _)| model.to_string()),
        "actual": verdict.actual.as_ref().map(Prose::verbatim),
        "reason": verdict.reason.as_ref().map(Prose::verbatim),
        "true_under": names(&verdict.true_under),
        "text": verdict.message().verbatim(),
    })
}

/// The lines of `trace`.
pub fn trace<T>(entries: &[ShownOrFolded<T>], shown: impl Fn(&T) -> Value) -> Vec<Value> {
    let line = |entry: &ShownOrFolded<T>| match entry {
        ShownOrFolded::Shown(item) => shown(item),
        ShownOrFolded::Folded(steps) => json!({"format": FORMAT, "folded": steps}),
    };
    entries.iter().map(line).collect()
}

pub fn step_of_one(model: Model, line: &Line) -> Value {
    json!({"format": FORMAT, "steps": by_model(&[model], [step(line)])})
}

/// A model that takes no step here has null.
pub fn step_of_two(models: [Model; 2], row: &Row) -> Value {
    let relation = match row.relation {
        StepRelation::Bookkeeping => "bookkeeping",
        StepRelation::Same => "same",
        StepRelation::Divergence => "parting",
        StepRelation::Different => "different",
    };
    let steps = row.lines.iter().map(|line| line.as_ref().map_or(Value::Null, step));
    json!({"format": FORMAT, "relation": relation, "steps": by_model(&models, steps)})
}

fn step(line: &Line) -> Value {
    json!({"step": line.step, "code": line.code.bare(), "remark": line.remark.bare()})
}

/// What `quiz --mark` prints.
pub fn marks(scheme: &MarkScheme, seed: u64, class: &[MarkedStudent]) -> Value {
    let students = class.iter().map(|MarkedStudent { name, mark, .. }| {
        let mut student = json!({
            "name": name,
            "answered": mark.answered,
            "right": mark.right,
            "fitted": mark.fitted,
            "models": names(&mark.best),
            "unreadable": mark.unreadable,
        });
        if let Some(score) = mark.score {
            student["points"] = json!({"earned": score.earned, "undecided": score.undecided, "possible": score.possible});
        }
        student
    });
    let totals = marks::totals(scheme, class)
        .into_iter()
        .map(|it| (it.model.to_string(), json!({"alone": it.alone, "tied": it.tied})));
    let questions = (0..scheme.questions.len()).map(|position| {
        let kinds = ["right", "explained", "unexplained", "blank", "unreadable"];
        Value::from_iter(kinds.into_iter().zip(marks::response_counts(scheme, class, position)))
    });
    let unreadable = marks::unreadable(class).map(|(student, at)| {
        let MarkedStudent { name, place, answers, .. } = student;
        json!({"name": name, "place": place, "question": at + 1, "answer": answers[at]})
    });
    json!({
        "format": FORMAT,
        "seed": seed,
        "students": students.collect_vec(),
        "totals": Value::from_iter(totals),
        "questions": questions.collect_vec(),
        "unreadable": unreadable.collect_vec(),
    })
}
