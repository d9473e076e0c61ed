//! The table that ends a hunt: one entry for each cause.

use evaldiff_explain::outcome;
use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{paragraph, table};
use evaldiff_prose::{grouped, thousands, wrap};
use evaldiff_runtime::Limits;
use evaldiff_search::hunt::{Finding, FindingKind, Judge, Results};
use evaldiff_search::in_ml;
use evaldiff_syntax::{Notation, Program};
use itertools::Itertools;

use crate::notes::summary;

const PROGRAM_COLUMNS: usize = 34;

const OVERLAP: &str =
    "These counts overlap: one program can show several causes, and each at several severities.";

pub fn hunt_summary(results: &Results, models: &[Model], notation: Notation) -> String {
    let cause_of = |kind: &FindingKind| {
        if let FindingKind::Divergence(_, cause) = kind { Some(*cause) } else { None }
    };
    let mut causes = grouped(results.findings.iter().map(|entry| (cause_of(entry.0), entry)));
    causes.sort_by_key(|&(cause, _)| cause);
    let rows = causes.iter().filter_map(|(cause, findings)| {
        let mut label = cause.map_or("unexplained", |cause| cause.name()).to_owned();
        for (kind, finding) in findings {
            label += &format!("\n{:>7} {}", thousands(finding.count), kind.names()[1]);
        }
        let &(&kind, Finding { program, .. }) =
            findings.iter().min_by_key(|(kind, it)| !shows_alone(**kind, it, models))?;
        let models = if kind == FindingKind::Panic { &[] } else { models };
        let translated = (notation == Notation::Ml).then(|| in_ml(program, models)).flatten();
        let program = translated.as_ref().map_or(program, |it| &it.program);
        let runs =
            grouped(models.iter().map(|it| (it.run(program, Limits::HUNT, None).outcome, it)));
        let mut outcomes = runs.iter().map(|(outcome, models)| {
            format!("{}: {}", models.iter().join(", "), outcome::brief(outcome).bare())
        });
        Some([label, laid_out(program), outcomes.join("\n")])
    });
    let summary = paragraph(summary(results.counts), 0);
    if causes.is_empty() {
        return summary;
    }
    let table = table(&["cause, and how often", "smallest program", "outcomes"], rows);
    format!("{table}\n{}\n{summary}", paragraph(OVERLAP, 0))
}

/// An entry shows the worst finding in which its cause decides alone, if there is one.
fn shows_alone(kind: FindingKind, finding: &Finding, models: &[Model]) -> bool {
    matches!(kind, FindingKind::Divergence(severity, cause) if models.to_vec().compare(&finding.program).is_decided_by(cause, severity))
}

fn laid_out(program: &Program) -> String {
    let text = program.pretty(PROGRAM_COLUMNS);
    let wrapped = |line: &str| wrap(line, PROGRAM_COLUMNS + 8).join("\n  ");
    if program.notation == Notation::Ml { text.lines().map(wrapped).join("\n") } else { text }
}
