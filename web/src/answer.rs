//! The beliefs behind what a student expected.

use evaldiff_course::diagnosis::{AnswerAnalysis, Misconception};
use evaldiff_oracle::{Model, UnknownModel};
use evaldiff_prose::counted;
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
    /// The likeliest reason for a wrong answer.
    passages: Vec<PlacedPassage>,
    remarks: Vec<Words>,
    /// The most plausible first.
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
    let unknown = |error: UnknownModel| Problem::new(error.0, "choose the model that is taught");
    let taught: Model = taught.parse().map_err(unknown)?;
    let (document, _) = job.read()?;
    let limits = job.limits(Limits::RUN.steps)?;
    let analysis = AnswerAnalysis::of(&document, answer, taught, None, limits);
    let AnswerAnalysis { diagnosis, misconceptions, .. } = &analysis;
    let belief = |Misconception { model, belief, passages, .. }: &Misconception| Belief {
        model: model.to_string(),
        holds: Words::of(belief),
        explanations: passages.iter().map(|it| PlacedPassage::of(it, &document.sources)).collect(),
    };
    let feedback = analysis.feedback();
    let hidden = diagnosis.fitting.len() - misconceptions.len();
    Ok(AnswerReport {
        verdict: Words::of(&feedback.verdict),
        taught: taught.to_string(),
        passages: feedback
            .passages
            .iter()
            .map(|it| PlacedPassage::of(it, &document.sources))
            .collect(),
        remarks: feedback.remarks.iter().map(Words::of).collect(),
        beliefs: misconceptions.iter().map(belief).collect(),
        left_out: (hidden > 0).then(|| format!("({} not shown.)", counted(hidden, "model"))),
    })
}
