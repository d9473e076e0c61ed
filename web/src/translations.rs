//! The program in JavaScript and Python.

use evaldiff_course::languages::{InLanguage, sentences};
use evaldiff_runtime::Limits;
use evaldiff_translate::Language;
use serde::Serialize;

use crate::job::{Job, Problem};
use crate::words::Words;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Translations {
    /// The words that introduce each translation, and its code.
    listings: Vec<(Words, String)>,
    /// What each does, or why there is none.
    sentences: Vec<Words>,
}

pub fn translate(job: &Job) -> Result<Translations, Problem> {
    let (document, _) = job.read()?;
    let limits = job.limits(Limits::RUN.steps)?;
    let all = Language::ALL.map(|language| InLanguage::of(&document, language, limits));
    let listings = all.iter().filter_map(InLanguage::code);
    Ok(Translations {
        listings: listings.map(|(title, code)| (Words::of(&title), code.to_owned())).collect(),
        sentences: sentences(&all, None).iter().map(Words::of).collect(),
    })
}
