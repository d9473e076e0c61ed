//! The corpus, by cause.

use evaldiff_oracle::{Cause, Model, Verify, compare};
use evaldiff_render::Prose;
use evaldiff_render::notes::{one_unfinished, title};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation, Program};
use serde::Serialize;

use crate::job::{Problem, name_of};
use crate::words::Words;

struct Entry {
    /// The name of a cause, or one of [`OTHER_TOPICS`].
    folder: &'static str,
    file: &'static str,
    program: &'static str,
    teaches: &'static str,
}

const CORPUS: &[Entry] = include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

const UNFINISHED: &str = "unfinished";
const OTHER_TOPICS: [(&str, &str); 2] =
    [(UNFINISHED, "Some models do not finish"), ("agreement", "No two of the main models differ")];

#[derive(Serialize)]
pub struct Topic {
    title: String,
    /// Each example's id and its name.
    examples: Vec<(String, String)>,
}

#[derive(Serialize)]
pub struct Example {
    program: &'static str,
    syntax: &'static str,
    models: Vec<String>,
    teaches: Words,
}

impl Entry {
    fn id(&self) -> String {
        format!("{}/{}", self.folder, self.file)
    }

    fn notation(&self) -> Notation {
        if self.file.ends_with(".ml") { Notation::Ml } else { Notation::Scheme }
    }

    fn is_textbook(&self) -> bool {
        self.file.starts_with("textbook.")
    }

    fn name(&self) -> String {
        let stem = self.file.split('.').next().unwrap_or_default();
        let name = if self.is_textbook() { self.folder.to_owned() } else { stem.replace('-', " ") };
        name + if self.notation() == Notation::Ml { " (ML)" } else { "" }
    }
}

pub fn topics() -> Vec<Topic> {
    let topic = |folder: &str, title: &dyn Fn(Notation) -> String| {
        let mut entries: Vec<&Entry> = CORPUS.iter().filter(|it| it.folder == folder).collect();
        entries.sort_by_key(|it| !it.is_textbook());
        let examples = entries.iter().map(|it| (it.id(), it.name())).collect();
        Some(Topic { title: title(entries.first()?.notation()), examples })
    };
    let of_causes =
        Cause::ALL.iter().filter_map(|&it| topic(it.name(), &|notation| title(it, notation)));
    let others =
        OTHER_TOPICS.iter().filter_map(|(folder, title)| topic(folder, &|_| (*title).to_owned()));
    of_causes.chain(others).collect()
}

pub fn example(id: &str) -> Result<Example, Problem> {
    let missing = || Problem::new("there is no such example", "choose another");
    let entry = CORPUS.iter().find(|it| it.id() == id).ok_or_else(missing)?;
    let document = Document::parse(id, entry.program, entry.notation()).map_err(|_| missing())?;
    Ok(Example {
        program: entry.program,
        syntax: name_of(entry.notation()),
        models: models_for(entry, &document.program).iter().map(Model::to_string).collect(),
        teaches: Words::of(&Prose::new(entry.teaches)),
    })
}

/// The four main models if the entry's cause alone parts two of them, and else the closest two that it does part.
fn models_for(entry: &Entry, program: &Program) -> Vec<Model> {
    let compared = |models: &[Model]| compare(program, models, Limits::HUNT, Verify::OnDivergence);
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
    let all = [Model::all(), vec![Model::keeping_built_ins()]].concat();
    pair_among(&all).map_or(all, Vec::from)
}
