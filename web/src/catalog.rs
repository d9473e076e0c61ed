//! What there is to choose from. Nothing here runs a program, so the page asks for it without a worker.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::Prose;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Dialect, Notation};
use itertools::Itertools;
use serde::Serialize;

use crate::examples::{Topic, topics};
use crate::job::{MAX_MODELS, notation_named};
use crate::words::Words;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Catalog {
    defaults: Vec<String>,
    taught: Vec<NameAndSummary>,
    beliefs: Vec<NameAndSummary>,
    choices: Vec<ChoiceSettings>,
    dialects: Vec<&'static str>,
    topics: Vec<Topic>,
    steps: u64,
    /// The model that is right, unless a course says otherwise.
    standard: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct NameAndSummary {
    name: String,
    summary: Words,
}

/// A choice, and each of its settings.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ChoiceSettings {
    name: &'static str,
    settings: Vec<NameAndSummary>,
}

/// A model that is chosen. One that evaldiff does not know has no settings.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ChosenModel {
    name: String,
    settings: Vec<&'static str>,
}

/// In the words of this notation.
pub fn catalog(syntax: &str) -> Catalog {
    let notation = notation_named(syntax).unwrap_or_default();
    let entry = |name: String, summary: Prose| NameAndSummary {
        name,
        summary: Words::of(&notation.word(summary)),
    };
    let entries =
        |models: Vec<Model>| models.iter().map(|it| entry(it.to_string(), it.summary())).collect();
    let with_settings = |choice: Choice| {
        let settings =
            choice.settings().iter().map(|&(name, meaning)| entry(name.into(), meaning.into()));
        ChoiceSettings { name: choice.name(), settings: settings.collect() }
    };
    let standard = if notation == Notation::Ml { Model::ocaml() } else { Model::standard() };
    Catalog {
        defaults: Model::defaults().iter().map(Model::to_string).collect(),
        taught: entries(Model::in_table_order([Model::all(), Model::languages()].concat())),
        beliefs: entries(Model::beliefs()),
        choices: Choice::ALL.map(with_settings).into(),
        dialects: Dialect::all().iter().filter(|it| !it.is_plain()).map(|it| it.name).collect(),
        topics: topics(),
        steps: Limits::RUN.steps,
        standard: standard.to_string(),
    }
}

/// The models that these names stand for, each under its own name and once, in the order given.
pub fn roster(names: &[String]) -> Vec<ChosenModel> {
    let known = |model: Model| ChosenModel {
        name: model.to_string(),
        settings: Choice::ALL.iter().map(|&choice| model.choices().setting(choice)).collect(),
    };
    let models_named = |name: &String| match Model::parse_list(name) {
        Ok(models) => models.into_iter().map(known).collect(),
        Err(_) => vec![ChosenModel { name: name.clone(), settings: Vec::new() }],
    };
    // One more than a job allows, so that it is still refused.
    let names = names.iter().take(MAX_MODELS + 1);
    names.flat_map(models_named).unique_by(|model| model.name.clone()).collect()
}
