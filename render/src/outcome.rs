//! Outcomes in words.

use evaldiff_models::{End, Limits, Outcome, Problem, Run};
use evaldiff_oracle::Model;
use evaldiff_syntax::{Document, Notation, Program, Sources, Span, write_string};

use crate::Prose;
use crate::text::{clip, counted};

const MAX_VALUES: usize = 12;
const MAX_COLUMNS: usize = 200;

/// The values and the output, without the end. Long ones are cut.
pub(crate) fn results(outcome: &Outcome) -> Vec<Prose> {
    let hidden = outcome.values.len().saturating_sub(MAX_VALUES);
    let mut parts = Vec::from_iter(
        (hidden > 0).then(|| Prose::new(&format!("({})", counted(hidden, "earlier value")))),
    );
    parts.extend(
        outcome.values[hidden..]
            .iter()
            .map(|value| Prose::default().code(clip(value, MAX_COLUMNS))),
    );
    if !outcome.output.is_empty() {
        let mut quoted = String::new();
        let _ = write_string(&mut quoted, &clip(&outcome.output, MAX_COLUMNS));
        parts.push(Prose::new("prints ").code(quoted));
    }
    parts
}

/// The outcome with only the kind of its error.
pub(crate) fn brief(outcome: &Outcome) -> Prose {
    with_end(outcome, Prose::default().strong(outcome.end.name()))
}

/// The outcome with its error's message and line.
pub(crate) fn full(run: &Run, sources: &Sources) -> Prose {
    let Some(failure) = &run.failure else { return brief(&run.outcome) };
    with_end(
        &run.outcome,
        problem(&failure.problem).text(&format!(" ({})", line_of(sources, failure.span))),
    )
}

pub(crate) fn problem(problem: &Problem) -> Prose {
    let (kind, message) =
        (Prose::default().strong(problem.end().name()).text(": "), problem.to_string());
    // A message marks code with backticks, but may also quote a user's text that has some.
    let ours =
        if matches!(problem, Problem::Loops(_)) || message.contains("` needs ") { 4 } else { 2 };
    if problem.end() != End::Raised && message.matches('`').count() == ours {
        kind.say(&message)
    } else {
        kind.text(&message)
    }
}

fn with_end(outcome: &Outcome, end: Prose) -> Prose {
    let mut parts = results(outcome);
    match outcome.end {
        End::Ok if parts.is_empty() => parts.push(Prose::new("no value")),
        End::Ok => {}
        _ if parts.is_empty() => parts.push(end),
        _ => parts.push(Prose::new("then ").then(end)),
    }
    Prose::join(parts, ", ")
}

/// `line 3`, with the file's name if it is not the program's own file.
pub(crate) fn line_of(sources: &Sources, span: Span) -> String {
    let place = sources.place(span);
    if span.same_file(Span::default()) {
        format!("line {}", place.line)
    } else {
        format!("line {} of {}", place.line, place.file)
    }
}

/// The program in ML notation, if that text, read back and run, has the same outcomes.
pub fn in_ml(program: &Program, models: &[Model]) -> Option<String> {
    let text = program.to_ml()?;
    let translated = Document::parse("translated", &text, Notation::Ml).ok()?.program;
    let outcome = |model: &Model, program| model.run(program, Limits::HUNT, None).outcome;
    models
        .iter()
        .all(|model| outcome(model, program) == outcome(model, &translated))
        .then_some(text)
}
