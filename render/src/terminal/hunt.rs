//! The table that ends a hunt.

use evaldiff_models::Limits;
use evaldiff_oracle::Model;
use evaldiff_oracle::hunt::{Results, Topic};
use evaldiff_syntax::Notation;

use super::{paragraph, table};
use crate::text::grouped;
use crate::{in_ml, outcome, thousands};

const PROGRAM_COLUMNS: usize = 34;

pub fn hunt(results: &Results, models: &[Model], notation: Notation) -> String {
    let rows = results.findings.iter().map(|(topic, finding)| {
        let cause = match topic {
            Topic::Divergence(severity, cause) => {
                format!("{}\n({})", cause.name(), severity.name())
            }
            Topic::Mismatch => "unexplained\n(mismatch)".to_owned(),
            Topic::Panic => "unexplained\n(panic)".to_owned(),
        };
        let translated = (notation == Notation::Ml && *topic != Topic::Panic)
            .then(|| in_ml(&finding.program, models))
            .flatten();
        let runs = models.iter().filter(|_| *topic != Topic::Panic).map(|model| {
            (model.run(&finding.program, Limits::HUNT, None).outcome, model.to_string())
        });
        let outcomes: Vec<String> = grouped(runs)
            .iter()
            .map(|(outcome, names)| {
                format!("{}: {}", names.join(", "), outcome::brief(outcome).bare())
            })
            .collect();
        vec![
            cause,
            thousands(finding.count),
            translated.unwrap_or_else(|| finding.program.pretty(PROGRAM_COLUMNS)),
            outcomes.join("\n"),
        ]
    });
    let rows: Vec<Vec<String>> = rows.collect();
    let findings = if rows.is_empty() {
        String::new()
    } else {
        format!("\n{}", table(&["cause", "programs", "smallest program", "outcomes"], &rows))
    };
    paragraph(&crate::notes::summary(results.counts), 0) + &findings
}
