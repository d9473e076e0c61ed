//! What `trace` prints.

use evaldiff_prose::terminal::{paragraph, table};
use evaldiff_prose::{counted, visible_lines};

use crate::trace::{AlignedTrace, Line, Row, ShownOrFolded, SingleTrace, StepRelation};

pub fn single_trace(trace: &SingleTrace) -> String {
    let row = |line: &Line| [line.step.to_string(), line.code.bare(), line.remark.bare()];
    let heading = if trace.rewrites_terms {
        "term, with the next «redex» marked"
    } else {
        "expression | frame"
    };
    let mut text = String::new();
    if !trace.rewritten.is_empty() {
        let forms = textwrap::indent(&visible_lines(&trace.rewritten), "  ");
        text = format!("Rewritten before the run:\n{forms}\n\n");
    }
    text += &folded_table(&["step", heading, ""], &trace.entries, row);
    text + "\n" + &paragraph(&trace.conclusion, 0)
}

pub fn aligned_trace(trace: &AlignedTrace) -> String {
    let cell = |line: &Option<Line>| {
        line.as_ref().map_or(String::new(), |line| {
            format!("{}. {}\n  {}", line.step, line.code.bare(), line.remark.bare())
        })
    };
    let row = |row: &Row| {
        let mark = match row.relation {
            StepRelation::Bookkeeping => "",
            StepRelation::Same => "=",
            StepRelation::Divergence => ">>",
            StepRelation::Different => "/=",
        };
        [mark.to_owned(), cell(&row.lines[0]), cell(&row.lines[1])]
    };
    let [a, b] = trace.models.map(|model| model.to_string());
    let legend = "= both do the same   >> the first step where they diverge   /= they differ";
    let table = folded_table(&["", &a, &b], &trace.rows, row);
    format!("{table}\n{legend}\n\n{}", paragraph(&trace.conclusion, 0))
}

fn folded_table<T>(
    header: &[&str],
    entries: &[ShownOrFolded<T>],
    row: impl Fn(&T) -> [String; 3],
) -> String {
    let cells = |entry: &ShownOrFolded<T>| match entry {
        ShownOrFolded::Shown(item) => row(item).to_vec(),
        ShownOrFolded::Folded(steps) => {
            vec![String::new(), format!("... {} folded ...", counted(*steps, "step"))]
        }
    };
    table(header, entries.iter().map(cells))
}
