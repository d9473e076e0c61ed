//! A stepper as HTML: a table of steps, which `assets/stepper.js` turns into one step at a time.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use evaldiff_diagram::Shape;
use evaldiff_explain::trace::{Line, ShownOrFolded, StepRelation};
use evaldiff_prose::html::{escape, prose};
use evaldiff_prose::{counted, listed, visible, visible_lines};
use evaldiff_syntax::{SourceFile, Sources, Span};
use itertools::Itertools;

use super::html::table;
use crate::stepper::{Stepper, StepperOpening};

/// Of each file, the lines within this many bytes are shown.
const MAX_SOURCE_BYTES: usize = 200_000;

pub(super) fn stepper(stepper: &Stepper, shown: StepperOpening) -> String {
    let mut sides = stepper.models.iter().map(|_| Snapshots::default()).collect_vec();
    let mut rows = Vec::new();
    for entry in &stepper.rows {
        rows.push(match entry {
            ShownOrFolded::Folded(steps) => format!(
                "<tr class=\"step gap\"><th scope=\"row\">left out</th><td colspan=\"{}\">The run is too long to show whole. \
                 Left out here: {}.</td></tr>\n",
                stepper.models.len(),
                counted(*steps, "step")
            ),
            ShownOrFolded::Shown((relation, lines)) => {
                let (class, label) = match relation {
                    None => ("step", lines.iter().flatten().map(|line| line.step.to_string()).collect()),
                    Some(StepRelation::Bookkeeping) => ("step", "not compared".to_owned()),
                    Some(StepRelation::Same) => ("step", "the same".to_owned()),
                    Some(StepRelation::Divergence) => ("step parting", "they diverge here".to_owned()),
                    Some(StepRelation::Different) => ("step", "different".to_owned()),
                };
                let cells: String = lines.iter().zip(&mut sides).map(|(line, side)| cell(line.as_ref(), &stepper.sources, side)).collect();
                format!("<tr class=\"{class}\"><th scope=\"row\">{label}</th>{cells}</tr>\n")
            }
        });
    }
    let names = stepper.models.iter().map(ToString::to_string);
    let header: Vec<String> = std::iter::once("step".to_owned()).chain(names).collect();
    format!(
        "<details class=\"stepper\"{}><summary>Step through {}</summary>\n{}\n<p class=\"conclusion\">{}</p>\n{}{}</details>",
        if shown == StepperOpening::AtOnce { " open" } else { "" },
        listed(&stepper.models),
        table(&header, rows.into_iter()),
        prose(&stepper.conclusion),
        sources(&stepper.sources),
        sides.iter().map(Snapshots::packed).collect::<String>(),
    )
}

/// What a step shows beside its code: the diagram, the pending calls and the output.
type Snapshot<'a> = (&'a [Shape], &'a [String], &'a str);

/// One model's distinct snapshots, as HTML. A cell names the one that it shows.
#[derive(Default)]
struct Snapshots<'a> {
    numbers: HashMap<Snapshot<'a>, usize>,
    html: String,
}

impl Snapshots<'_> {
    /// Each snapshot is much like the last, so together they compress to a small part of their size.
    fn packed(&self) -> String {
        let deflated = miniz_oxide::deflate::compress_to_vec_zlib(self.html.as_bytes(), 9);
        format!("<template class=\"snapshots\">{}</template>\n", BASE64_STANDARD.encode(deflated))
    }
}

fn cell<'a>(line: Option<&'a Line>, sources: &Sources, snapshots: &mut Snapshots<'a>) -> String {
    let Some((line, figure)) = line.and_then(|line| Some((line, line.figure.as_ref()?))) else {
        return "<td></td>".to_owned();
    };
    let (progress, next) = (&figure.progress, snapshots.numbers.len());
    let snapshot: Snapshot<'a> = (&figure.diagram.shapes, &progress.calls, &progress.output);
    let number = *snapshots.numbers.entry(snapshot).or_insert(next);
    if number == next {
        snapshots.html += &format!(
            "<figure data-calls=\"{}\" data-output=\"{}\">{}</figure>",
            escape(&progress.calls.join("\n")),
            escape(&progress.output),
            figure.diagram.to_inline_svg()
        );
    }
    format!(
        "<td data-step=\"{}\" data-snapshot=\"{number}\" data-place=\"{}\">{}<br><span class=\"remark\">{}</span></td>",
        line.step,
        place(sources, progress.span).unwrap_or_default(),
        prose(&line.code),
        prose(&line.remark)
    )
}

/// The file's number, and the line and column of each end, as the script counts them in what is shown.
fn place(sources: &Sources, span: Span) -> Option<String> {
    let (file, range) = (sources.file(span), span.range());
    let number = sources.files().iter().position(|it| std::ptr::eq(it, file));
    let number = number.filter(|_| !range.is_empty() && range.start <= MAX_SOURCE_BYTES)?;
    let [start, end] = [range.start, range.end].map(|offset| {
        let before = &file.text[..file.text.floor_char_boundary(offset.min(MAX_SOURCE_BYTES))];
        let line = before.rsplit('\n').next().unwrap_or_default();
        format!("{} {}", before.matches('\n').count(), visible_lines(line).encode_utf16().count())
    });
    Some(format!("{number} {start} {end}"))
}

fn sources(sources: &Sources) -> String {
    let template = |file: &SourceFile| {
        let shown = &file.text[..file.text.floor_char_boundary(MAX_SOURCE_BYTES)];
        let rest = if shown.len() < file.text.len() { "\n... (the rest is not shown)" } else { "" };
        let (name, text) = (escape(&visible(&file.name)), escape(&visible_lines(shown.trim_end())));
        format!("<template class=\"source\" data-name=\"{name}\">{text}{rest}</template>\n")
    };
    sources.files().iter().map(template).collect()
}
