//! The beliefs behind what a student expected.

use evaldiff_course::diagnosis::{AnswerAnalysis, Misconception};
use evaldiff_oracle::Model;
use evaldiff_prose::{counted, prose};
use evaldiff_runtime::Limits;
use serde::Serialize;

use crate::job::{Job, Problem};
use crate::words::{PlacedPassage, Words};

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct AnswerReport {
    verdict: Words,
    taught: String,
    right: Words,
    advice: Option<Words>,
    /// The simplest first.
    beliefs: Vec<Belief>,
    left_out: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Belief {
    model: String,
    holds: Words,
    explanations: Vec<PlacedPassage>,
}

pub fn explain(job: &Job, answer: &str, taught: &str) -> Result<AnswerReport, Problem> {
    let taught: Model = taught
        .parse::<Model>()
        .map_err(|it| Problem::new(it.0, "choose the model that is taught"))?;
    let (document, _) = job.read()?;
    let limits = job.limits(Limits::RUN.steps)?;
    let analysis = AnswerAnalysis::of(&document, answer, taught, None, limits);
    let AnswerAnalysis { diagnosis, missteps, .. } = &analysis;
    let belief = |misstep: &Misconception| Belief {
        model: misstep.model.to_string(),
        holds: Words::of(&misstep.belief),
        explanations: misstep
            .passages
            .iter()
            .map(|it| PlacedPassage::of(it, &document.sources))
            .collect(),
    };
    let said = analysis.verdict();
    let hidden = diagnosis.fitting.len() - missteps.len();
    Ok(AnswerReport {
        verdict: Words::of(&said.verdict),
        taught: taught.to_string(),
        right: Words::of(
            &said.doubts.into_iter().fold(said.right, |all, doubt| prose!("{all}. {doubt}")),
        ),
        advice: said.advice.as_ref().map(Words::of),
        beliefs: missteps.iter().map(belief).collect(),
        left_out: (hidden > 0).then(|| format!("({} not shown.)", counted(hidden, "model"))),
    })
}
