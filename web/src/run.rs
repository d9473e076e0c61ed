//! The outcomes of a program, and why they differ.

use evaldiff_course::notes::{best_drawn, one_unfinished};
use evaldiff_explain::claims::{Claims, FailureClaim};
use evaldiff_explain::outcome::hidden_difference;
use evaldiff_explain::wording::{self, Passage, Wording};
use evaldiff_explain::{Analysis, verdict};
use evaldiff_oracle::{Model, ModelComparison, Verdict};
use evaldiff_prose::{Prose, clip, counted, grouped, prose, thousands, visible};
use evaldiff_runtime::{Limits, Outcome, Problem as RunProblem, Resource, Run};
use evaldiff_syntax::Document;
use serde::{Deserialize, Serialize};

use crate::job::{Job, Problem};
use crate::words::{Place, PlacedPassage, Words};

/// A glance takes some milliseconds, even at a program that never ends.
const GLANCE_STEPS: u64 = 2_000;
const GLANCE_WORK: u64 = 5_000_000;

/// An outcome shows this many lines of values, and of output.
const MAX_LINES: usize = 200;
const MAX_COLUMNS: usize = 2_000;

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Effort {
    Glance,
    Full,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct RunResults {
    verdict: &'static str,
    headline: Words,
    /// Whether a glance has cut some run short.
    is_partial: bool,
    outcomes: Vec<SharedOutcome>,
    /// The model whose answer is right, unless another is chosen.
    taught: String,
    /// Why the reader's own language does not finish.
    failure: Option<PlacedPassage>,
    /// The main difference, and the lacks.
    differences: Vec<PlacedPassage>,
    /// Every cause, with its experiment.
    explanations: Vec<PlacedPassage>,
    notes: Vec<PlacedPassage>,
    remarks: Vec<Words>,
    /// The model or the two that are most worth stepping through.
    suggested: Vec<String>,
}

/// One outcome, and the models that have it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct SharedOutcome {
    models: Vec<String>,
    end: &'static str,
    values: Lines,
    output: Lines,
    /// How it stopped, if it did not finish.
    stop: Option<StopMessage>,
    /// Where it differs from another outcome that is cut to the same text.
    difference: Words,
}

#[derive(Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct StopMessage {
    words: Words,
    place: Option<Place>,
}

#[derive(PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct Lines {
    last: Vec<String>,
    left_out: Option<String>,
}

pub fn run(job: &Job, effort: Effort) -> Result<RunResults, Problem> {
    let (models, full) = (job.models()?, job.limits(Limits::RUN.steps)?);
    let (document, mut remarks) = job.read()?;
    let models =
        if models == Model::defaults() { Model::defaults_for(&document.program) } else { models };
    let limits = match effort {
        Effort::Glance => Limits { steps: full.steps.min(GLANCE_STEPS), work: GLANCE_WORK, ..full },
        Effort::Full => full,
    };
    let analysis = Analysis::of(&document, &models, limits);
    let (comparison, claims) = (&analysis.comparison, analysis.claims());
    let is_cut_short = |run: &Run| match run.failure.as_ref().map(|it| &it.problem) {
        Some(RunProblem::Limit(Resource::Steps, _)) => limits.steps < full.steps,
        Some(RunProblem::Limit(Resource::Work, _)) => effort == Effort::Glance,
        _ => false,
    };
    let is_partial = comparison.runs.iter().any(is_cut_short);
    let stops = comparison.runs.iter().zip(&claims.endings).map(|(run, ending)| match ending {
        _ if is_cut_short(run) => Some(StopMessage::unfinished(run)),
        ending => ending.as_ref().map(|ending| StopMessage::of(&document, ending)),
    });
    remarks.extend(verdict::unproved(comparison).map(|it| Words::of(&it.into())));
    remarks.extend(verdict::unexplained(&models, comparison).into_iter().map(|it| Words::of(&it)));
    if verdict::asks_nothing(&document, comparison) {
        let hint = "This program asks for no value. End it with an expression to see one.";
        remarks.push(Words::of(&Prose::new(hint)));
    }
    let mut outcomes = outcomes(&models, &comparison.runs, stops);
    let native = Model::native(&document.program).map(|it| it.to_string());
    for shown in &mut outcomes {
        shown.models.sort_by_key(|model| Some(model) != native.as_ref());
    }
    outcomes.sort_by_key(|shown| shown.models.first() != native.as_ref());
    let placed = |passage: Passage| PlacedPassage::of(&passage, &document.sources);
    let summary = analysis.summary();
    let doubt = summary.own.as_ref().and_then(|own| Wording::new(&document).doubt_about_types(own));
    remarks.extend(doubt.iter().map(Words::of));
    let is_own_partial = summary.own.as_ref().is_some_and(|own| is_cut_short(&own.run));
    Ok(RunResults {
        verdict: comparison.verdict().name(),
        headline: Words::of(&match comparison.verdict() {
            // The outcomes may well differ, but a run that is cut short never counts as a difference.
            Verdict::Inconclusive if is_partial => {
                prose!("inconclusive, because not every run has finished")
            }
            _ if is_own_partial => Prose::text(verdict::of_comparison(comparison)),
            _ => summary.headline,
        }),
        failure: summary.failure.filter(|_| !is_own_partial).map(placed),
        differences: summary.differences.into_iter().map(placed).collect(),
        is_partial,
        outcomes,
        taught: Model::taught_for(&document.program).to_string(),
        explanations: analysis.explanations().map(|(_, words)| placed(words)).collect(),
        notes: summary.notes.into_iter().map(placed).collect(),
        remarks,
        suggested: suggested(&models, comparison, claims).iter().map(Model::to_string).collect(),
    })
}

fn outcomes(
    models: &[Model],
    runs: &[Run],
    stops: impl Iterator<Item = Option<StopMessage>>,
) -> Vec<SharedOutcome> {
    let keys = runs.iter().map(|run| &run.outcome).zip(stops);
    let groups = grouped(keys.zip(models.iter().map(Model::to_string)));
    let lines = |outcome: &Outcome| {
        (Lines::of(outcome.values.iter().map(String::as_str)), Lines::of(outcome.output.lines()))
    };
    let shown = |((outcome, stop), models): &((&Outcome, Option<StopMessage>), Vec<String>)| {
        let own = lines(outcome);
        let mut others = groups.iter().map(|(key, _)| key);
        let lookalike =
            others.find(|(other, same)| same == stop && other != outcome && lines(other) == own);
        let difference = lookalike.and_then(|(other, _)| hidden_difference(outcome, other));
        SharedOutcome {
            models: models.clone(),
            end: outcome.end.name(),
            values: own.0,
            output: own.1,
            stop: stop.clone(),
            difference: Words::of(&difference.unwrap_or_default()),
        }
    };
    groups.iter().map(shown).collect()
}

fn suggested(models: &[Model], comparison: &ModelComparison, claims: &Claims) -> Vec<Model> {
    let explained = claims.explanations.first().map(|it| it.models);
    let pair = explained.or_else(|| one_unfinished(models, comparison));
    pair.map_or_else(|| vec![best_drawn(models, comparison)], Vec::from)
}

impl StopMessage {
    fn of(document: &Document, ending: &FailureClaim) -> StopMessage {
        let words = Words::of(&wording::ending(document, ending));
        StopMessage { words, place: Some(Place::of(&document.sources, ending.failure.span)) }
    }

    fn unfinished(run: &Run) -> StopMessage {
        let steps = thousands(run.steps.min(GLANCE_STEPS));
        StopMessage { words: Words::of(&prose!("not finished after {steps} steps")), place: None }
    }
}

impl Lines {
    fn of<'t>(lines: impl Iterator<Item = &'t str> + Clone) -> Lines {
        let hidden = lines.clone().count().saturating_sub(MAX_LINES);
        Lines {
            last: lines.skip(hidden).map(|line| visible(&clip(line, MAX_COLUMNS))).collect(),
            left_out: (hidden > 0)
                .then(|| format!("({} left out)", counted(hidden, "earlier line"))),
        }
    }
}
