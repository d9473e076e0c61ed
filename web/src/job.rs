//! A program and its options as a link spells them, and what can be wrong with those.

use std::io;
use std::path::{Path, PathBuf};

use evaldiff_oracle::{Model, position_of_name};
use evaldiff_prose::{Prose, clip, prose};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{
    Dialect, Document, FileSystem, FileText, Loader, Notation, ReadOptions, SyntaxError,
};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::words::{Place, Words};

/// Each two are compared, and a link can name any number.
pub const MAX_MODELS: usize = 64;

/// A run's logs and experiments take a few times this, and a phone closes a tab that takes much more.
const MEMORY: usize = 256 << 20;

#[derive(Clone, Default, Deserialize, PartialEq, Eq)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default, rename_all = "camelCase")]
pub struct Job {
    pub program: String,
    syntax: String,
    dialect: String,
    fold_case: bool,
    steps: String,
    models: Vec<String>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problem {
    message: Words,
    hint: Words,
    place: Option<Place>,
}

impl Problem {
    pub fn new(message: impl Into<Prose>, hint: &'static str) -> Problem {
        Problem { message: Words::of(&message.into()), hint: Words::of(&hint.into()), place: None }
    }

    pub fn of_the_page(error: serde_json::Error) -> Problem {
        let hint = "this is a bug in evaldiff; please report it with the page's address";
        Problem::new(Prose::text(error), hint)
    }
}

impl Job {
    pub fn notation(&self) -> Result<Notation, Problem> {
        notation_named(&self.syntax)
    }

    /// In the order given, without repeats.
    pub fn models_as_given(&self) -> Result<Vec<Model>, Problem> {
        let mut models: Vec<Model> = Vec::new();
        for name in &self.models {
            let named = Model::parse_list(name)
                .map_err(|it| Problem::new(it.0, "choose the models again"))?;
            models = models.into_iter().chain(named).unique().collect();
            if models.len() > MAX_MODELS {
                let message = prose!("the page compares at most {MAX_MODELS} models");
                return Err(Problem::new(message, "choose fewer"));
            }
        }
        if models.is_empty() {
            return Err(Problem::new("no model is chosen", "choose at least one"));
        }
        Ok(models)
    }

    pub fn models(&self) -> Result<Vec<Model>, Problem> {
        self.models_as_given().map(Model::in_table_order)
    }

    /// `usual` is the number of steps if the job names none.
    pub fn limits(&self, usual: u64) -> Result<Limits, Problem> {
        let steps = match self.steps.trim() {
            "" => usual,
            given => given.replace(['_', ','], "").parse().map_err(|_| {
                let message = "the step limit is not a whole number of up to 19 digits";
                Problem::new(message, "under Options, give one such as 100000")
            })?,
        };
        Ok(Limits { memory: MEMORY, ..Limits::RUN.with_steps(steps) })
    }

    /// The program, and what the reader has to say of it.
    pub fn read(&self) -> Result<(Document, Vec<Words>), Problem> {
        let dialect = match self.dialect.as_str() {
            "" => Dialect::plain(),
            name => Dialect::named(name).ok_or_else(|| {
                let message = prose!("`{}` is not a dialect", clip(name, 200));
                Problem::new(message, "choose one under Options")
            })?,
        };
        let notation = self.notation()?;
        let options = ReadOptions { notation, fold_case: self.fold_case, dialect };
        let mut loader = Loader::new(&NoDisk, options);
        // The reader would drop a byte-order mark, and every place would then be one short of the editor's.
        let spaced = self.program.strip_prefix('\u{feff}').map(|rest| format!(" {rest}"));
        let text = spaced.as_ref().unwrap_or(&self.program);
        let warning = (notation == Notation::Ml && looks_like_scheme(text))
            .then(|| Prose::new("This is read as ML. For Scheme, choose that notation."));
        match loader.read(Path::new("program"), &text.as_str().into(), &[]) {
            Ok(program) => {
                let notes = loader.notes.iter().chain(&warning).map(Words::of).collect();
                Ok((Document { program, sources: loader.sources }, notes))
            }
            Err(SyntaxError { message, hint, span }) => Err(Problem {
                message: Words::of(&message),
                hint: Words::of(&warning.unwrap_or(hint)),
                place: Some(Place::of(&loader.sources, span)),
            }),
        }
    }
}

fn looks_like_scheme(text: &str) -> bool {
    let openings = ["(define", "(let (", "(letrec ", "(lambda ", "#lang", "; "];
    openings.iter().any(|it| text.trim_start().starts_with(it))
}

pub fn notation_named(name: &str) -> Result<Notation, Problem> {
    let position =
        position_of_name("notation", name, Notation::ALL.into_iter().map(Notation::name));
    Ok(Notation::ALL[position.map_err(|it| Problem::new(it.0, "choose one above the program"))?])
}

struct NoDisk;

impl FileSystem for NoDisk {
    fn identify(&self, _: &Path) -> io::Result<PathBuf> {
        Err(io::Error::other("the page has no files"))
    }

    fn read(&self, path: &Path) -> io::Result<FileText> {
        self.identify(path).map(|_| FileText::default())
    }
}
