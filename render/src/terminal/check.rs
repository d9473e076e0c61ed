//! What `check` prints.

use evaldiff_oracle::check::{Answer, Mismatch, Report};
use evaldiff_oracle::{Feature, Model};

use super::{bold, paragraph, table};
use crate::text::counted;
use crate::{thousands, visible};

/// A program with what was expected of it and what it gave.
pub fn mismatch(Mismatch { program, expected, actual }: &Mismatch) -> String {
    format!(
        "{}\n  expected: {expected}\n  actual:   {}\n",
        textwrap::indent(&program.pretty(80), "    "),
        visible(&actual.to_string())
    )
}

pub fn check(report: &Report, against: Option<Model>) -> String {
    let Report { survey, identification, .. } = report;
    let names = |has: bool| {
        Feature::ALL
            .iter()
            .filter(|&&feature| survey.features.has(feature) == has)
            .map(|feature| feature.name())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut text =
        format!("{}\n{}", bold("Has"), paragraph(&format!("lambda, if, {}", names(true)), 2));
    if !names(false).is_empty() {
        text +=
            &format!("{}\n{}", bold("Lacks (so these are not used)"), paragraph(&names(false), 2));
    }
    if !survey.loose.is_empty() {
        let rows: Vec<Vec<String>> = survey
            .loose
            .iter()
            .map(|loose| vec![format!("  {}", loose.description), loose.program.to_owned()])
            .collect();
        text += &format!(
            "{}\n{}",
            bold("Loose (no error where one is due; such programs are not compared)"),
            table(&[], &rows)
        );
    }
    if !survey.freedoms.is_empty() {
        text += &format!("{}\n", bold("Freedoms that R7RS allows (not faults)"));
        text.extend(survey.freedoms.iter().map(|freedom| paragraph(freedom.description(), 2)));
    }
    let rows = identification.settings.iter().map(|setting| {
        let said = |answer: &Answer| {
            if matches!(answer, Answer::Error(_)) {
                "an error".to_owned()
            } else {
                visible(&answer.to_string())
            }
        };
        let evidence: Vec<String> = setting
            .evidence
            .iter()
            .map(|(program, answer)| {
                format!("{} => {}", program.to_string().replace('\n', " "), said(answer))
            })
            .collect();
        match setting.possible.as_slice() {
            [only] => {
                vec![setting.choice.name().to_owned(), (*only).to_owned(), evidence.join("\n")]
            }
            several => vec![
                setting.choice.name().to_owned(),
                "cannot be seen".to_owned(),
                format!("these all fit: {}", several.join(", ")),
            ],
        }
    });
    text +=
        &format!("\n{}\n", table(&["choice", "setting", "shown by"], &rows.collect::<Vec<_>>()));
    let exactly = if identification.composed == identification.nearest {
        String::new()
    } else {
        format!(" (as a composed model: {})", identification.composed)
    };
    text += &format!("Nearest model: {}{exactly}\n", bold(&identification.nearest.to_string()));
    let standard = against.map_or("its own settings".to_owned(), |model| model.to_string());
    let excused = if report.excused > 0 {
        format!(" {} differed in a way that R7RS allows.", thousands(report.excused))
    } else {
        String::new()
    };
    text += &paragraph(
        &format!(
            "Compared {} with {standard}, and skipped {}.{excused}",
            counted(report.compared as usize, "program"),
            thousands(report.skipped)
        ),
        0,
    );
    for (number, found) in (1..).zip(&report.mismatches) {
        text += &format!("\n{}\n{}", bold(&format!("Mismatch {number}")), mismatch(found));
    }
    text + &match report.failures {
        0 if report.is_inconclusive() => {
            "Inconclusive: too few programs could be compared.\n".to_owned()
        }
        0 => "No mismatch.\n".to_owned(),
        failures => {
            format!("\n{} failed; the smallest are shown, shrunk.\n", counted(failures, "program"))
        }
    }
}
