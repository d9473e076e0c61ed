//! What `run` prints for one program.

use std::time::Duration;

use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{WIDTH, bold, hanging, paragraph, table};
use evaldiff_prose::{clip, counted, grouped, listed, visible, visible_lines, wrap};
use evaldiff_runtime::{End, Run};
use evaldiff_syntax::Document;
use itertools::Itertools;
use similar::TextDiff;

use super::snippet::pointer;
use crate::claims::FailureClaim;
use crate::wording::{self, Passage};
use crate::{Analysis, verdict};

/// With more models than this, those that agree share a row.
const UNGROUPED_MODELS: usize = 5;

/// A row shows this many lines of values, and of output. `--json` has them all.
const MAX_LINES: usize = 40;
const MAX_COLUMNS: usize = 1_000;

/// A longer name of a model, or list of them, is not given a column of its own.
const NAME_COLUMNS: usize = 24;

pub fn comparison(analysis: &Analysis<'_>) -> String {
    let (Analysis { document, models, comparison, .. }, claims) = (analysis, analysis.claims());
    let (runs, verdict) = (&comparison.runs, verdict::of_comparison(models, comparison));
    let mut text = format!("{}: {verdict}\n\n", bold(visible(&document.sources.files()[0].name)));
    let endings = runs.iter().zip(&claims.endings);
    let cells = endings.map(|(run, ending)| cell(document, run, ending.as_ref())).collect_vec();
    let is_brief =
        models.len() <= UNGROUPED_MODELS && cells.iter().all(|cell| cell.lines().count() <= 4);
    let native = Model::native(&document.program);
    let order = (0..models.len()).sorted_by_key(|&at| Some(models[at]) != native);
    let key = |at: usize| (is_brief.then_some(at), &runs[at].outcome, &cells[at]);
    let groups = grouped(order.map(|at| (key(at), models[at].to_string())));
    let names = |members: &[String]| {
        let columns = members.iter().map(String::len).max().unwrap_or(0).max(30);
        wrap(&members.join(", "), columns).join("\n")
    };
    text += &table(&[], groups.iter().map(|((.., cell), it)| [names(it), cell.to_string()]));
    text += &differences(models, runs);
    for (_, explanation) in analysis.explanations() {
        text += &passage(document, explanation.label, &explanation);
    }
    text.extend(verdict::unproved(comparison).map(|it| format!("\n{}", paragraph(it, 0))));
    for note in analysis.notes() {
        text += &passage(document, &format!("note ({})", note.label), &note);
    }
    for report in verdict::unexplained(models, comparison) {
        text += &format!("\n{}", paragraph(report, 0));
    }
    text
}

pub fn passage(document: &Document, label: &str, passage: &Passage) -> String {
    let opening = hanging(&format!("{label}: "), &passage.opening.to_string(), 2);
    let mut text = format!("\n{}{}", bold(label), &opening[label.len()..]);
    let widest = passage.sides.iter().map(|(models, _)| models.len()).max().unwrap_or(0);
    for (models, rest) in &passage.sides {
        text += &if widest <= NAME_COLUMNS {
            hanging(&format!("  {models:widest$}  "), &rest.to_string(), widest + 4)
        } else {
            hanging("  ", &format!("{models} {rest}"), 4)
        };
    }
    if !passage.closing.is_empty() {
        text += &paragraph(&passage.closing, 2);
    }
    text.extend(passage.place.map(|span| pointer(&document.sources, span)));
    text
}

fn cell(document: &Document, run: &Run, ending: Option<&FailureClaim>) -> String {
    let mut lines = last_lines(run.outcome.values.iter().map(String::as_str), "");
    lines.extend(last_lines(run.outcome.output.lines(), "output: "));
    match ending {
        Some(ending) => {
            let message = wording::failure_message(document, ending);
            let place = document.sources.place(ending.failure.span);
            lines.push(visible(&format!("{}: {message} ({place})", run.outcome.end.name())));
        }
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
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(shown).map(|(start, line)| format!("{start:0$}{line}", label.len())).collect()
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
            let diff =
                TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(first, other);
            let ends_differ = first.ends_with('\n') != other.ends_with('\n');
            let [old, new] = [first_members, members].map(|it| format!("{what} of {}", listed(it)));
            let unified = diff
                .unified_diff()
                .context_radius(2)
                .missing_newline_hint(ends_differ && !first.is_empty() && !other.is_empty())
                .header(&old, &new)
                .to_string();
            let lines = unified.lines().map(|line| clip(line, WIDTH * 2)).collect_vec();
            text += &format!("\n{}\n", visible_lines(&lines.iter().take(MAX_LINES).join("\n")));
            if lines.len() > MAX_LINES {
                let more = counted(lines.len() - MAX_LINES, "more line");
                text += &format!("({more} of the diff left out)\n");
            }
        }
    }
    text
}
