//! What `trace` prints.

use evaldiff_prose::terminal::{paragraph, table};
use evaldiff_prose::{counted, visible_lines};

use crate::trace::{AlignedTrace, Line, ShownOrFolded, SingleTrace, StepRelation};

pub fn single_trace(trace: &SingleTrace) -> String {
    let row = |entry: &ShownOrFolded<Line>| match entry {
        ShownOrFolded::Shown(line) => {
            vec![line.step.to_string(), line.code.bare(), line.remark.bare()]
        }
        ShownOrFolded::Folded(steps) => {
            vec![String::new(), format!("... {} folded ...", counted(*steps, "step"))]
        }
    };
    let heading = if trace.rewrites_terms {
        "term, with the next «redex» marked"
    } else {
        "expression | frame"
    };
    let rewritten = match trace.rewritten.as_str() {
        "" => String::new(),
        forms => format!(
            "Rewritten before the run:\n{}\n\n",
            textwrap::indent(&visible_lines(forms), "  ")
        ),
    };
    rewritten
        + &table(&["step", heading, ""], &trace.entries.iter().map(row).collect::<Vec<_>>())
        + "\n"
        + &paragraph(&trace.conclusion.to_string(), 0)
}

pub fn aligned_trace(trace: &AlignedTrace) -> String {
    let cell = |line: &Option<Line>| {
        line.as_ref().map_or(String::new(), |line| {
            format!("{}. {}\n  {}", line.step, line.code.bare(), line.remark.bare())
        })
    };
    let rows = trace.rows.iter().map(|entry| match entry {
        ShownOrFolded::Folded(steps) => {
            vec![String::new(), format!("... {} folded ...", counted(*steps, "step"))]
        }
        ShownOrFolded::Shown(row) => {
            let mark = match row.relation {
                StepRelation::Bookkeeping => "",
                StepRelation::Same => "=",
                StepRelation::Parting => ">>",
                StepRelation::Different => "/=",
            };
            vec![mark.to_owned(), cell(&row.lines[0]), cell(&row.lines[1])]
        }
    });
    let [a, b] = trace.models.map(|model| model.to_string());
    let legend = "= both do the same   >> the first step where they part   /= they differ";
    format!(
        "{}\n{legend}\n\n{}",
        table(&["", &a, &b], &rows.collect::<Vec<_>>()),
        paragraph(&trace.conclusion.to_string(), 0)
    )
}
