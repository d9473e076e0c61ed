//! What `run` prints for one program.

use std::fmt::Display;
use std::time::Duration;

use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{WIDTH, bold, hanging, paragraph, table};
use evaldiff_prose::{Prose, clip, counted, grouped, listed, visible, visible_lines, wrap};
use evaldiff_runtime::{End, Run};
use evaldiff_syntax::Document;
use itertools::{Itertools, izip};
use similar::TextDiff;

use super::snippet::pointer;
use crate::claims::FailureClaim;
use crate::summary::Summary;
use crate::wording::{self, Passage, Suggestion, Wording};
use crate::{Analysis, verdict};

/// A row shows this many lines of values, and of output. `--json` has them all.
const MAX_LINES: usize = 40;
const MAX_COLUMNS: usize = 1_000;

/// A longer name of a model, or list of them, is not given a column of its own.
const NAME_COLUMNS: usize = 44;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verbosity {
    /// The reader's own language, and the one difference that matters most.
    Brief,
    /// Every outcome, cause and note, with the experiments.
    Full,
}

pub fn comparison(analysis: &Analysis<'_>, verbosity: Verbosity) -> String {
    let (Analysis { document, models, comparison, .. }, mut summary) =
        (analysis, analysis.summary());
    if verbosity == Verbosity::Full {
        summary.differences = analysis.explanations().map(|(_, words)| words).collect();
        summary.notes = analysis.notes();
        summary.unable.clear();
        summary.has_every_outcome = false;
    }
    let remark = |text: &dyn Display| format!("\n{}", paragraph(text, 0));
    let mut text = headline(document, &summary.headline);
    text.extend(summary.failure.iter().map(|it| passage(document, it.label, it)));
    if !summary.has_every_outcome {
        text += &format!("\n{}", outcomes(analysis, &summary, verbosity));
    }
    text.extend(summary.differences.iter().map(|it| passage(document, it.label, it)));
    text.extend(verdict::unproved(comparison).map(|it| remark(&it)));
    text.extend(
        summary.notes.iter().map(|it| passage(document, &format!("note ({})", it.label), it)),
    );
    text.extend(verdict::unexplained(models, comparison).iter().map(|it| remark(it)));
    text.extend(
        summary
            .own
            .iter()
            .filter_map(|own| Wording::new(document).doubt_about_types(own))
            .map(|it| remark(&it)),
    );
    if verbosity == Verbosity::Brief && !summary.further_causes.is_empty() {
        let causes = listed(summary.further_causes.iter().map(|cause| cause.name()));
        text += &remark(&format!("Add --verbose to see how the models diverge on {causes}."));
    }
    text
}

pub fn headline(document: &Document, clause: &Prose) -> String {
    let name = visible(&document.sources.files()[0].name);
    format!("{}: {clause}\n", bold(name))
}

/// A line for each outcome, with the models that have it. The reader's language comes first.
fn outcomes(analysis: &Analysis<'_>, summary: &Summary, verbosity: Verbosity) -> String {
    let (Analysis { document, models, comparison, .. }, claims) = (analysis, analysis.claims());
    let compared = izip!(*models, &comparison.runs, &claims.endings).enumerate();
    let able = compared.filter(|(at, _)| !summary.unable.contains(at)).map(|(_, it)| it);
    let own = summary.own.as_ref().map(|own| (&own.model, &own.run, &own.ending));
    let name = |model: &Model| match models.contains(model) {
        true => model.to_string(),
        false => Wording::new(document).language(*model),
    };
    let shown = own.into_iter().chain(able).unique_by(|(model, ..)| *model).collect_vec();
    let cells = shown.iter().map(|(model, run, ending)| {
        ((&run.outcome, cell(document, run, ending.as_ref())), name(model))
    });
    let names = |members: &[String]| {
        let columns = members.iter().map(String::len).max().unwrap_or(0).max(NAME_COLUMNS * 3 / 4);
        wrap(&members.join(", "), columns).join("\n")
    };
    let text =
        table(&[], grouped(cells).iter().map(|((_, cell), it)| [names(it), cell.to_string()]));
    // Where the table has every line of a short output, a diff would only repeat it.
    let is_long = |run: &Run| {
        run.outcome.output.lines().count().max(run.outcome.values.len()) > 4
            || run.outcome.output.len() > WIDTH / 2
    };
    let visible_outputs = shown
        .iter()
        .map(|(_, run, _)| run.outcome.output.split_whitespace().join(" "))
        .unique()
        .count();
    let differ_in_space =
        shown.iter().map(|(_, run, _)| &run.outcome.output).unique().count() > visible_outputs;
    if verbosity == Verbosity::Full
        || differ_in_space
        || shown.iter().any(|(_, run, _)| is_long(run))
    {
        return text
            + &differences(&shown.iter().map(|(model, run, _)| (name(model), *run)).collect_vec());
    }
    text
}

pub fn passage(document: &Document, label: &str, passage: &Passage) -> String {
    let opening = hanging(&format!("{label}: "), &passage.opening.to_string(), 2);
    let mut text = format!("\n{}{}", bold(label), &opening[label.len()..]);
    let widest = passage.sides.iter().map(|(models, _)| models.chars().count()).max().unwrap_or(0);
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
    if let Some(Suggestion { introduction, listing }) = &passage.suggestion {
        text += &format!("\n{}", paragraph(introduction, 0));
        text.extend(listing.iter().map(|line| format!("{line}\n")));
    }
    text
}

fn cell(document: &Document, run: &Run, ending: Option<&FailureClaim>) -> String {
    let mut lines = last_lines(run.outcome.values.iter().map(String::as_str), "");
    lines.extend(last_lines(run.outcome.output.lines(), "output: "));
    match ending {
        Some(ending) => {
            let message = wording::failure_message(document, ending);
            let place = document.sources.place(ending.failure.span);
            lines
                .push(visible(&format!("{} at {place}: {message}", run.outcome.end.description())));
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
fn differences(runs: &[(String, &Run)]) -> String {
    let finished = || runs.iter().filter(|(_, run)| run.outcome.end != End::Limit);
    let outputs = grouped(finished().map(|(model, run)| (run.outcome.output.clone(), model)));
    let has_many_values = runs.iter().any(|(_, run)| run.outcome.values.len() > 4);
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
