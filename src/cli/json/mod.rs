//! The JSON objects that commands print. Fields may be added, and never taken away.

pub mod answer;
pub mod marks;
pub mod run;
pub mod trace;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_syntax::Program;
use indexmap::IndexMap;
use serde::Serialize;

/// The version of every object that evaldiff prints or saves.
pub const FORMAT: u64 = 1;

/// An object whose keys are the names of models, in the order given.
pub type ByModel<T> = IndexMap<String, T>;

#[derive(Serialize)]
pub struct Outcome {
    values: Vec<String>,
    output: String,
    end: &'static str,
}

pub fn outcomes<'a>(
    models: &[Model],
    outcomes: impl IntoIterator<Item = &'a evaldiff_runtime::Outcome>,
) -> ByModel<Outcome> {
    let entry = |(model, outcome): (&Model, &evaldiff_runtime::Outcome)| {
        let (values, output) = (outcome.values.clone(), outcome.output.clone());
        (model.to_string(), Outcome { values, output, end: outcome.end.name() })
    };
    models.iter().zip(outcomes).map(entry).collect()
}

/// A line of `models`.
#[derive(Serialize)]
pub struct Row {
    format: u64,
    name: String,
    default: bool,
    evaluator: bool,
    summary: String,
    choices: IndexMap<&'static str, &'static str>,
}

impl Row {
    pub fn of(model: Model) -> Row {
        let setting = |choice: Choice| (choice.name(), model.choices().setting(choice));
        Row {
            format: FORMAT,
            name: model.to_string(),
            default: Model::defaults().contains(&model),
            evaluator: model.evaluator().is_some(),
            summary: model.summary().to_string(),
            choices: Choice::ALL.into_iter().map(setting).collect(),
        }
    }
}

/// A line of `generate`.
#[derive(Serialize)]
pub struct Generated {
    format: u64,
    index: u64,
    program: String,
    size: usize,
}

impl Generated {
    pub fn of(index: u64, program: &Program) -> Generated {
        Generated { format: FORMAT, index, program: program.to_string(), size: program.size() }
    }
}
