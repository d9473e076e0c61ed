//! The pieces of JSON that several commands print. Fields may be added, and never taken away.

use evaldiff_models::Outcome;
use evaldiff_oracle::Model;
use evaldiff_syntax::Place;
use serde_json::{Map, Value, json};

/// The version of every object that evaldiff prints or saves.
pub const FORMAT: u64 = 1;

pub fn outcomes<'a>(
    models: &[Model],
    outcomes: impl IntoIterator<Item = &'a Outcome>,
) -> Map<String, Value> {
    let entry = |(model, outcome): (&Model, &Outcome)| {
        (
            model.to_string(),
            json!({"values": outcome.values, "output": outcome.output, "end": outcome.end.name()}),
        )
    };
    models.iter().zip(outcomes).map(entry).collect()
}

pub fn placed(message: &str, place: &Place) -> Value {
    json!({"message": message, "file": place.file, "line": place.line, "column": place.column})
}
