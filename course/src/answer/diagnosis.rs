//! The models that give a student's answer, most plausible first.

use evaldiff_oracle::Model;
use evaldiff_runtime::{End, Limits, Run};
use evaldiff_syntax::Document;

use super::{ExpectedAnswer, JudgedResponse, Marker, NeededRules, QuestionFacts};

const MAX_SAMPLED: usize = 300;

pub struct Diagnosis {
    pub taught: Run,
    pub is_right: bool,
    /// No model gives it, and it is not plain enough to be called wrong.
    pub is_unreadable: bool,
    /// No model was seen to give it, but a run that was cut short might have.
    pub is_inconclusive: bool,
    /// For a wrong answer, the models that give it: the most plausible first.
    pub fitting: Vec<Model>,
    /// How many models were tried, and how many of them were still running after `limits`.
    pub tried: usize,
    pub unfinished: usize,
    pub limits: Limits,
}

/// Without `rivals`, it tries the taught model with each belief, and the named models that courses teach. If none
/// of those fits, it tries each pair of beliefs.
pub fn diagnose(
    document: &Document,
    answer: &str,
    taught: Model,
    rivals: Option<&[Model]>,
    limits: Limits,
) -> Diagnosis {
    let program = &document.program;
    let text = &document.sources.files()[0].text;
    let fits = |run: &Run| is_the_answer_of(run, document, answer);
    let run = taught.run(program, limits, None);
    let (is_right, limits) = (fits(&run), limits.for_trials_beside(&run));
    let rounds = match rivals {
        _ if is_right => Vec::new(),
        Some(rivals) => vec![rivals.to_vec()],
        None => vec![
            [with_one_more(&[taught]), Model::all(), Model::of_unnamed_settings()].concat(),
            with_one_more(&with_one_more(&[taught])),
        ],
    };
    let (mut seen, mut fitting, mut unfinished) = (vec![taught], Vec::new(), 0);
    for round in rounds {
        for model in round {
            if !seen.contains(&model) {
                seen.push(model);
                let run = model.run(program, limits, None);
                unfinished += usize::from(run.outcome.end == End::Limit);
                fitting.extend(fits(&run).then_some(model));
            }
        }
        if !fitting.is_empty() {
            break;
        }
    }
    if rivals.is_none() && fitting.contains(&Model::standard()) {
        fitting.retain(|model| !Model::of_unnamed_settings().contains(model));
    }
    fitting.sort_by_cached_key(|&model| {
        let needed = NeededRules::of(program, taught, model, limits);
        (needed.implausibility(), !needed.are_all_that_matters, model.distance_from(taught))
    });
    let fits_no_model = !is_right && fitting.is_empty();
    let endless = ExpectedAnswer::silent(Vec::new(), End::Loops);
    let last_words = answer.rsplit([',', ';']).next().unwrap_or(answer);
    let is_inconclusive = fits_no_model
        && (run.outcome.end == End::Limit
            || run.hit_missing_feature()
            || unfinished > 0 && Marker::fits(last_words, &endless, text, program.notation));
    let is_unreadable = fits_no_model && !is_inconclusive && is_unreadable(answer, document, &run);
    let (taught, tried) = (run, seen.len() - 1);
    Diagnosis {
        taught,
        is_right,
        is_unreadable,
        is_inconclusive,
        fitting,
        tried,
        unfinished,
        limits,
    }
}

pub fn is_the_answer_of(run: &Run, document: &Document, answer: &str) -> bool {
    let (text, notation) = (&document.sources.files()[0].text, document.program.notation);
    Marker::fits(answer, &ExpectedAnswer::of(run, &document.sources), text, notation)
}

fn is_unreadable(answer: &str, document: &Document, taught: &Run) -> bool {
    let mut right = ExpectedAnswer::of(taught, &document.sources);
    // Only the start of a long outcome is needed to know what its words are like.
    right.outcome.values.truncate(MAX_SAMPLED);
    for text in right.outcome.values.iter_mut().chain([&mut right.outcome.output]) {
        text.truncate(text.floor_char_boundary(MAX_SAMPLED));
    }
    let (program, notation) = (&document.sources.files()[0].text, document.program.notation);
    let (right, answers) = (&right, vec![&right]);
    let facts = QuestionFacts { program, notation, answers, right, has_letters: false };
    Marker::new(&facts).judge(answer) == JudgedResponse::Unreadable
}

fn with_one_more(models: &[Model]) -> Vec<Model> {
    let mut all: Vec<Model> = Vec::new();
    for model in models.iter().flat_map(|model| model.with_each_belief()) {
        if all.iter().all(|known| known.choices() != model.choices()) {
            all.push(model);
        }
    }
    all
}
