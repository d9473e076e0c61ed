//! Outcomes in words.

use evaldiff_prose::{Prose, clip, counted, ordinal, prose, thousands};
use evaldiff_runtime::{End, Outcome};
use evaldiff_syntax::{Document, Sources, Span, write_string};
use itertools::Itertools;

use crate::claims::FailureClaim;
use crate::wording::{self, Wording};

const MAX_VALUES: usize = 12;
const MAX_COLUMNS: usize = 200;
const DIFFERENCE_COLUMNS: usize = 40;

/// The values and the output, without the end. Long ones are cut.
pub fn results(outcome: &Outcome) -> Vec<Prose> {
    let hidden = outcome.values.len().saturating_sub(MAX_VALUES);
    let mut parts =
        Vec::from_iter((hidden > 0).then(|| prose!("({})", counted(hidden, "earlier value"))));
    parts.extend(outcome.values[hidden..].iter().map(|value| shown_value(value)));
    if !outcome.output.is_empty() {
        parts.push(printed(&outcome.output));
    }
    parts
}

pub fn shown_value(value: &str) -> Prose {
    Prose::code(clip(value, MAX_COLUMNS))
}

pub fn printed(output: &str) -> Prose {
    let mut quoted = String::new();
    let _ = write_string(&mut quoted, &clip(output, MAX_COLUMNS));
    prose!("prints `{quoted}`")
}

/// The outcome with only the kind of its error.
pub fn brief(outcome: &Outcome) -> Prose {
    with_end(outcome, Prose::strong(outcome.end.description()))
}

/// The outcome with its error's message and line.
pub fn full(document: &Document, outcome: &Outcome, ending: Option<&FailureClaim>) -> Prose {
    let Some(ending) = ending else { return brief(outcome) };
    let place = Wording::new(document).place(ending.failure.span);
    let (kind, message) =
        (Prose::strong(outcome.end.description()), wording::failure_message(document, ending));
    with_end(outcome, prose!("{kind} on {place}: {message}"))
}

fn with_end(outcome: &Outcome, end: Prose) -> Prose {
    let mut parts = results(outcome);
    match outcome.end {
        End::Ok if parts.is_empty() => parts.push(prose!("no value")),
        End::Ok => {}
        _ if parts.is_empty() => parts.push(end),
        _ => parts.push(prose!("then {end}")),
    }
    Prose::join(parts, ", ")
}

/// Where two outcomes differ, when they have been cut to the same words.
pub fn hidden_difference(outcome: &Outcome, other: &Outcome) -> Option<Prose> {
    let values = (1..).zip(outcome.values.iter().zip(&other.values));
    let mut texts = values
        .map(|(number, pair): (usize, _)| (format!("value {number}"), pair))
        .chain([("the output".to_owned(), (&outcome.output, &other.output))]);
    let (what, (own, others)) = texts.find(|(_, (a, b))| a != b)?;
    let shared = own.chars().zip(others.chars()).take_while(|(a, b)| a == b).count();
    let rest: String = own.chars().skip(shared).take(2 * DIFFERENCE_COLUMNS).collect();
    let place = thousands(shared as u64 + 1);
    Some(if rest.is_empty() {
        prose!("; {what} ends before character {place}")
    } else {
        prose!("; from character {place}, {what} is `{}`", clip(&rest, DIFFERENCE_COLUMNS))
    })
}

/// `line 3`, with the file's name if it is not the program's own file.
pub fn line_of(sources: &Sources, span: Span) -> String {
    let place = sources.place(span);
    if span.same_file(Span::default()) {
        return format!("line {}", place.line);
    }
    let short = |name: &str| name.rsplit(['/', '\\']).next().unwrap_or(name).to_owned();
    let files = sources.files();
    let is_namesake = |name: &str| name != place.file && short(name) == short(&place.file);
    let is_ambiguous = files.iter().any(|file| is_namesake(&file.name));
    let name = if is_ambiguous { place.file.clone() } else { short(&place.file) };
    let copies: Vec<_> = files.iter().filter(|file| file.name == place.file).collect();
    match copies.iter().position(|&copy| std::ptr::eq(copy, sources.file(span))) {
        Some(before) if copies.len() > 1 => {
            let nth = ordinal(before as u64 + 1);
            // Appended expressions share a name too.
            let load =
                if copies.iter().map(|copy| &copy.text).all_equal() { "load of " } else { "" };
            format!("line {} of the {nth} {load}{name}", place.line)
        }
        _ => format!("line {} of {name}", place.line),
    }
}
