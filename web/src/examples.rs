//! The corpus, by cause.

use evaldiff_corpus::{ENTRIES, Entry};
use evaldiff_course::notes::{one_unfinished, title};
use evaldiff_oracle::{Cause, Model, WhenToVerify, compare};
use evaldiff_prose::Prose;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation, Program};
use serde::Serialize;

use crate::job::Problem;
use crate::words::Words;

const UNFINISHED: &str = "unfinished";
const OTHER_TOPICS: [(&str, &str); 2] =
    [(UNFINISHED, "Some models do not finish"), ("agreement", "No two of the main models differ")];

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Topic {
    title: String,
    /// Each example's id and its name.
    examples: Vec<(String, String)>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Example {
    program: &'static str,
    syntax: &'static str,
    models: Vec<String>,
    teaches: Words,
}

fn id_of(entry: &Entry) -> String {
    format!("{}/{}", entry.folder, entry.file)
}

fn notation_of(entry: &Entry) -> Notation {
    if entry.is_ml() { Notation::Ml } else { Notation::Scheme }
}

fn name_of(entry: &Entry) -> String {
    let stem = entry.file.split('.').next().unwrap_or_default();
    let name = if entry.is_textbook() { entry.folder.to_owned() } else { stem.replace('-', " ") };
    name + if entry.is_ml() { " (ML)" } else { "" }
}

pub fn topics() -> Vec<Topic> {
    let topic = |folder: &str, title: &dyn Fn(Notation) -> String| {
        let mut entries: Vec<&Entry> = ENTRIES.iter().filter(|it| it.folder == folder).collect();
        entries.sort_by_key(|it| !it.is_textbook());
        let examples = entries.iter().map(|it| (id_of(it), name_of(it))).collect();
        Some(Topic { title: title(notation_of(entries.first()?)), examples })
    };
    let of_causes =
        Cause::ALL.iter().filter_map(|&it| topic(it.name(), &|notation| title(it, notation)));
    let others =
        OTHER_TOPICS.iter().filter_map(|(folder, title)| topic(folder, &|_| (*title).to_owned()));
    of_causes.chain(others).collect()
}

pub fn example(id: &str) -> Result<Example, Problem> {
    let missing = || Problem::new("there is no such example", "choose another");
    let entry = ENTRIES.iter().find(|it| id_of(it) == id).ok_or_else(missing)?;
    let document = Document::parse(id, entry.program, notation_of(entry)).map_err(|_| missing())?;
    Ok(Example {
        program: entry.program,
        syntax: notation_of(entry).name(),
        models: models_for(entry, &document.program).iter().map(Model::to_string).collect(),
        teaches: Words::of(&Prose::new(entry.teaches)),
    })
}

/// The four main models if the entry's cause alone makes two of them diverge. Otherwise, the closest two
/// that it does make diverge.
fn models_for(entry: &Entry, program: &Program) -> Vec<Model> {
    let compared =
        |models: &[Model]| compare(program, models, Limits::HUNT, WhenToVerify::OnDivergence);
    let Some(cause) = Cause::from_name(entry.folder) else {
        let all = Model::all();
        let pair =
            (entry.folder == UNFINISHED).then(|| one_unfinished(&all, &compared(&all))).flatten();
        return pair.map_or_else(Model::defaults, |pair| Model::in_table_order(pair.into()));
    };
    let pair_among = |models: &[Model]| {
        let comparison = compared(models);
        Some(comparison.closest_pair(cause, models)?.models.map(|at| models[at]))
    };
    if cause.is_a_belief() {
        let believers = Model::standard().with_each_belief().into_iter();
        let believers = believers.filter(|it| cause.is_believed_by(it.choices()));
        return [Model::standard()].into_iter().chain(believers).collect();
    }
    if pair_among(&Model::defaults()).is_some() {
        return Model::defaults();
    }
    let all = [Model::all(), Model::of_unnamed_settings()].concat();
    pair_among(&all).or_else(|| pair_among(&Model::languages())).map_or(all, Vec::from)
}
