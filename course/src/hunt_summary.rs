//! The table that ends a hunt: one row for each cause.

use evaldiff_explain::outcome;
use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{paragraph, table};
use evaldiff_prose::{grouped, thousands, wrap};
use evaldiff_runtime::Limits;
use evaldiff_search::hunt::{Finding, FindingKind, Judge, Results};
use evaldiff_search::in_ml;
use evaldiff_syntax::{Notation, Program};

const PROGRAM_COLUMNS: usize = 34;

const OVERLAP: &str =
    "These counts overlap: one program can show several causes, and each at several severities.";

pub fn hunt(results: &Results, models: &[Model], notation: Notation) -> String {
    let cause_of = |topic: &FindingKind| {
        if let FindingKind::Divergence(_, cause) = topic { Some(*cause) } else { None }
    };
    let mut causes = grouped(results.findings.iter().map(|entry| (cause_of(entry.0), entry)));
    causes.sort_by_key(|&(cause, _)| cause);
    let rows = causes.iter().filter_map(|(cause, findings)| {
        let counts = findings.iter().map(|(topic, finding)| {
            format!("{:>7} {}", thousands(finding.count), topic.names()[1])
        });
        let (topic, Finding { program, .. }) = findings
            .iter()
            .min_by_key(|(topic, finding)| !shows_alone(**topic, finding, models))?;
        let models = if **topic == FindingKind::Panic { &[] } else { models };
        let translated = (notation == Notation::Ml).then(|| in_ml(program, models)).flatten();
        let program = translated.as_ref().map_or(program, |it| &it.program);
        let runs = grouped(
            models
                .iter()
                .map(|model| (model.run(program, Limits::HUNT, None).outcome, model.to_string())),
        );
        let outcomes = runs.iter().map(|(outcome, names)| {
            format!("{}: {}", names.join(", "), outcome::brief(outcome).bare())
        });
        let label = std::iter::once(cause.map_or("unexplained", |cause| cause.name()).to_owned())
            .chain(counts);
        Some(vec![
            label.collect::<Vec<_>>().join("\n"),
            laid_out(program),
            outcomes.collect::<Vec<_>>().join("\n"),
        ])
    });
    let rows: Vec<Vec<String>> = rows.collect();
    let header = ["cause, and how often", "smallest program", "outcomes"];
    let findings = if rows.is_empty() {
        String::new()
    } else {
        format!("{}\n{}\n", table(&header, &rows), paragraph(OVERLAP, 0))
    };
    findings + &paragraph(&crate::notes::summary(results.counts), 0)
}

/// A row shows the worst finding in which its cause decides alone, if there is one.
fn shows_alone(topic: FindingKind, finding: &Finding, models: &[Model]) -> bool {
    matches!(topic, FindingKind::Divergence(severity, cause) if models.to_vec().compare(&finding.program).is_decided_by(cause, severity))
}

fn laid_out(program: &Program) -> String {
    let text = program.pretty(PROGRAM_COLUMNS);
    match program.notation {
        Notation::Scheme => text,
        Notation::Ml => {
            let phrases = text.lines().map(|line| wrap(line, PROGRAM_COLUMNS + 8).join("\n  "));
            phrases.collect::<Vec<_>>().join("\n")
        }
    }
}
