//! What `run --answer` prints.

use evaldiff_course::diagnosis::{AnswerAnalysis, Misconception};
use evaldiff_oracle::Model;
use serde::Serialize;

use super::{ByModel, FORMAT, Outcome, outcomes};

#[derive(Serialize)]
pub struct Diagnosed<'a> {
    format: u64,
    file: &'a str,
    answer: &'a str,
    #[serde(rename = "for")]
    taught: String,
    outcomes: ByModel<Outcome>,
    right: bool,
    unreadable: bool,
    models: Vec<String>,
    explanations: Vec<Explanation>,
    /// Of the taught model from the first that fits.
    parting: Option<Parting>,
}

#[derive(Serialize)]
struct Explanation {
    model: String,
    causes: Vec<&'static str>,
    belief: String,
    text: String,
}

#[derive(Serialize)]
struct Parting {
    /// Null for a model that has finished by then.
    steps: [Option<usize>; 2],
    text: String,
}

impl<'a> Diagnosed<'a> {
    pub fn of(file: &'a str, analysis: &AnswerAnalysis<'a>) -> Diagnosed<'a> {
        let &AnswerAnalysis { answer, taught, ref diagnosis, ref missteps, .. } = analysis;
        let explanation = |misstep: &Misconception| Explanation {
            model: misstep.model.to_string(),
            causes: misstep.causes.iter().map(|cause| cause.name()).collect(),
            belief: misstep.belief.to_string(),
            text: misstep.passages.iter().map(|it| it.text()).collect::<Vec<_>>().join(" "),
        };
        let parting = analysis.trace_of_first_misstep().and_then(|aligned| {
            let steps = aligned.parting()?.lines.each_ref().map(|line| Some(line.as_ref()?.step));
            Some(Parting { steps, text: aligned.conclusion.to_string() })
        });
        Diagnosed {
            format: FORMAT,
            file,
            answer,
            taught: taught.to_string(),
            outcomes: outcomes(&[taught], [&diagnosis.taught.outcome]),
            right: diagnosis.is_right,
            unreadable: diagnosis.is_unreadable,
            models: diagnosis.fitting.iter().map(Model::to_string).collect(),
            explanations: missteps.iter().map(explanation).collect(),
            parting,
        }
    }
}
