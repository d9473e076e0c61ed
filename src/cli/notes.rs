//! The last step of both `hunt --out` and `report`.

use anyhow::Result;
use evaldiff_course::notes::{FinishedNotes, HuntFindings, HuntRecord, NotesBuilder};
use evaldiff_oracle::Model;
use evaldiff_search::hunt::{Hunt, Results};
use evaldiff_syntax::Notation;

use super::console;

/// Teachable programs are looked for among this many of the hunts' programs.
const SAMPLE: usize = 20_000;

/// The page, with what the hunts found.
pub fn finish(
    mut notes: NotesBuilder<'_>,
    models: &[Model],
    hunts: &[&Hunt],
    notation: Notation,
) -> Result<FinishedNotes> {
    if hunts.is_empty() {
        return Ok(notes.finish());
    }
    let mut results = Results::default();
    for hunt in hunts {
        results.merge(hunt.results.clone());
    }
    for (severity, cause) in results.drop_unconfirmed(&models.to_vec()) {
        let finding = format!("{} ({})", cause.name(), severity.name());
        console::note(format!(
            "the saved program for {finding} does not show that when it is run, and is left out"
        ));
    }
    let programs = hunts.iter().flat_map(|hunt| hunt.random_programs()).take(SAMPLE).collect();
    let is_typed = hunts.iter().any(|hunt| hunt.source.notation() == Notation::Ml);
    let notation = if is_typed { Notation::Ml } else { notation };
    let records = hunts.iter().map(|hunt| HuntRecord::of(hunt)).collect();
    notes.add_hunts(HuntFindings { records, results, programs, notation });
    Ok(notes.finish())
}
