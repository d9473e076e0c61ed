//! What `run` prints for one program.

use evaldiff_models::{End, Limits, Run};
use evaldiff_oracle::{Comparison, Model, Verdict};
use evaldiff_syntax::{Document, Sources};
use similar::TextDiff;

use super::snippet::pointer;
use super::{bold, paragraph, table};
use crate::text::{clip, counted, grouped, listed, visible_lines};
use crate::{explanations, outcome, visible};

/// With more models than this, those that agree share a row.
const UNGROUPED_MODELS: usize = 4;

/// A row shows this many lines of values, and of output. `--json` has them all.
const MAX_LINES: usize = 40;
const MAX_COLUMNS: usize = 1_000;

pub fn comparison(
    document: &Document,
    models: &[Model],
    comparison: &Comparison,
    limits: Limits,
) -> String {
    let Comparison { runs, mismatches, .. } = comparison;
    let verdict = match comparison.verdict() {
        Verdict::Diverge if comparison.causes().is_empty() => "the models diverge".to_owned(),
        Verdict::Diverge => format!(
            "the models diverge ({})",
            listed(comparison.causes().iter().map(|cause| cause.name()))
        ),
        Verdict::Inconclusive => "inconclusive, because a limit was reached".to_owned(),
        Verdict::Agree if models.len() == 1 => format!("under {}", models[0]),
        Verdict::Agree => "the models agree".to_owned(),
    };
    let mut text = format!("{}: {verdict}\n\n", bold(&visible(&document.sources.files()[0].name)));
    let cells: Vec<String> = runs.iter().map(|run| cell(run, &document.sources)).collect();
    let is_brief =
        models.len() <= UNGROUPED_MODELS && cells.iter().all(|cell| cell.lines().count() <= 4);
    let groups = grouped(models.iter().enumerate().map(|(position, model)| {
        (
            (is_brief.then_some(position), &runs[position].outcome, &cells[position]),
            model.to_string(),
        )
    }));
    let names = |members: &[String]| {
        crate::text::wrap(
            &members.join(", "),
            members.iter().map(String::len).max().unwrap_or(0).max(30),
        )
        .join("\n")
    };
    text += &table(
        &[],
        &groups
            .iter()
            .map(|((.., cell), members)| vec![names(members), (*cell).clone()])
            .collect::<Vec<_>>(),
    );
    text += &differences(models, runs);
    for explanation in explanations(document, models, comparison, limits) {
        text += &format!(
            "\n{}\n{}",
            bold(explanation.cause.name()),
            paragraph(&explanation.text.to_string(), 2)
        );
        text.extend(explanation.place.map(|span| pointer(&document.sources, span)));
    }
    for mismatch in mismatches {
        let expected = outcome::brief(&mismatch.expected.outcome);
        let report = format!(
            "unexplained: {} should give {expected}. This is a bug in evaldiff; please report it with the program.",
            models[mismatch.model]
        );
        text += &format!("\n{}", paragraph(&report, 0));
    }
    text
}

fn cell(run: &Run, sources: &Sources) -> String {
    let mut lines = last_lines(run.outcome.values.iter().map(String::as_str), "");
    lines.extend(last_lines(run.outcome.output.lines(), "output: "));
    match &run.failure {
        Some(failure) => lines.push(visible(&format!(
            "{}: {} ({})",
            run.outcome.end.name(),
            failure.problem,
            sources.place(failure.span)
        ))),
        None if lines.is_empty() => lines.push("no value".to_owned()),
        None => {}
    }
    lines.join("\n")
}

fn last_lines<'a>(lines: impl Iterator<Item = &'a str> + Clone, label: &str) -> Vec<String> {
    let hidden = lines.clone().count().saturating_sub(MAX_LINES);
    let notice = (hidden > 0)
        .then(|| format!("({} left out; --json has all)", counted(hidden, "earlier line")));
    let shown =
        notice.into_iter().chain(lines.skip(hidden).map(|line| visible(&clip(line, MAX_COLUMNS))));
    shown
        .enumerate()
        .map(|(number, line)| {
            format!("{:width$}{line}", if number == 0 { label } else { "" }, width = label.len())
        })
        .collect()
}

/// A diff of the first model's output against each other output, and the same for long value lists.
fn differences(models: &[Model], runs: &[Run]) -> String {
    let finished = || models.iter().zip(runs).filter(|(_, run)| run.outcome.end != End::Limit);
    let outputs = grouped(finished().map(|(model, run)| (run.outcome.output.clone(), model)));
    let has_many_values = runs.iter().any(|run| run.outcome.values.len() > 4);
    let values = grouped(finished().filter(|_| has_many_values).map(|(model, run)| {
        (run.outcome.values.iter().map(|value| format!("{value}\n")).collect::<String>(), model)
    }));
    let mut text = String::new();
    for (what, groups) in [("output", outputs), ("values", values)] {
        for (other, members) in groups.iter().skip(1) {
            let (first, first_members) = &groups[0];
            let diff = TextDiff::configure()
                .timeout(std::time::Duration::from_secs(1))
                .diff_lines(first, other);
            let unified = diff
                .unified_diff()
                .context_radius(2)
                .missing_newline_hint(
                    first.ends_with('\n') != other.ends_with('\n')
                        && !first.is_empty()
                        && !other.is_empty(),
                )
                .header(
                    &format!("{what} of {}", listed(first_members)),
                    &format!("{what} of {}", listed(members)),
                )
                .to_string();
            let lines: Vec<String> =
                unified.lines().map(|line| clip(line, super::WIDTH * 2)).collect();
            text +=
                &format!("\n{}\n", visible_lines(&lines[..lines.len().min(MAX_LINES)].join("\n")));
            text.extend((lines.len() > MAX_LINES).then(|| {
                format!(
                    "({} of the diff left out)\n",
                    counted(lines.len() - MAX_LINES, "more line")
                )
            }));
        }
    }
    text
}
