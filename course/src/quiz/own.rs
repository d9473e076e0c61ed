//! A sheet from an instructor's own programs, as they are and in their order.

use evaldiff_oracle::{Cause, Model, WhenToVerify, compare, pairs};
use evaldiff_runtime::builtins::is_up_to_chance_or_time;
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::Document;
use itertools::Itertools;
use rayon::prelude::*;

use super::{Question, QuizRequest};
use crate::answer::JudgedResponse;

/// Nobody could follow a longer run by hand.
pub const MAX_STEPS: u64 = 10_000;
pub const MAX_LINES: usize = 100;
/// A key cuts a longer answer short.
pub const MAX_ANSWER_LENGTH: usize = 200;

pub(super) const LIMITS: Limits =
    Limits { steps: MAX_STEPS, work: Limits::RUN.work / 100, ..Limits::RUN };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnfitReason {
    NeedsOtherFiles,
    TooManyLines,
    /// The taught model reaches a limit.
    TooManySteps,
    /// The taught model cannot express it, or evaldiff lacks something in it.
    Unsupported,
    UpToChance,
    AsksNothing,
    LongAnswer,
    /// Marking would take one of its answers for another.
    Confusable,
    /// Marking would take one of its answers for an option's letter.
    LikeALetter,
    OffTopic,
    /// Fewer questions were asked for, and others separate the models better.
    Surplus,
    /// Fewer diagrams were asked for, and earlier programs have given them.
    NoRoom,
    MakesNoFrame,
    /// The figure would leave out a frame, a name or part of a value.
    TooMuchToDraw,
    /// The model makes a frame that nothing in the text accounts for.
    HiddenFrame,
    NoSuchStep {
        steps: usize,
    },
    /// Nothing has been bound by the chosen step.
    NothingYet,
    LineNotReached,
}

/// Also gives the programs that are not set, by position.
pub(super) fn sheet(
    documents: &[Document],
    request: &QuizRequest,
) -> (Vec<Question>, Vec<(usize, UnfitReason)>) {
    let mut tried: Vec<Result<Question, UnfitReason>> =
        documents.par_iter().map(|document| question_from(document, request)).collect();
    if let Some(length) = request.questions {
        leave_out_surplus(&mut tried, length, request);
    }
    let unfit =
        tried.iter().enumerate().filter_map(|(at, it)| Some((at, *it.as_ref().err()?))).collect();
    (tried.into_iter().flatten().collect(), unfit)
}

fn require(holds: bool, otherwise: UnfitReason) -> Result<(), UnfitReason> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// The program as a sheet shows it, and its outcome, if a student could run it by hand.
pub(super) fn as_shown(
    document: &Document,
    taught: Model,
) -> Result<(Document, Outcome), UnfitReason> {
    // A comment may give the answer away.
    let document = document.without_comments("question").ok_or(UnfitReason::NeedsOtherFiles)?;
    let lines = document.sources.files()[0].text.lines().count();
    require(lines <= MAX_LINES, UnfitReason::TooManyLines)?;
    let Run { outcome, .. } = taught.run(&document.program, LIMITS, None);
    require(outcome.end != End::Limit, UnfitReason::TooManySteps)?;
    require(outcome.end != End::Unsupported, UnfitReason::Unsupported)?;
    require(!is_up_to_chance_or_time(&document.program), UnfitReason::UpToChance)?;
    Ok((document, outcome))
}

fn question_from(document: &Document, request: &QuizRequest) -> Result<Question, UnfitReason> {
    let (document, outcome) = as_shown(document, request.taught)?;
    let is_silent =
        outcome.end == End::Ok && outcome.values.is_empty() && outcome.output.trim().is_empty();
    let causes =
        compare(&document.program, &request.models, LIMITS, WhenToVerify::OnDivergence).causes();
    let topic = request.topics.iter().copied().find(|topic| causes.contains(topic));
    require(topic.is_some() || request.topics.is_empty(), UnfitReason::OffTopic)?;
    let question = Question::of(document, topic.or(causes.first().copied()), LIMITS, request);
    require(!is_silent || question.offered().len() > 1, UnfitReason::AsksNothing)?;
    let is_short = |text: &String| text.chars().count() <= MAX_ANSWER_LENGTH;
    let outcomes = || question.offered().iter().map(|it| &it.expected.outcome);
    let is_brief = outcomes().all(|it| {
        it.values.len() <= MAX_ANSWER_LENGTH && it.values.iter().chain([&it.output]).all(is_short)
    });
    require(is_brief, UnfitReason::LongAnswer)?;
    let marker = question.as_set(false).marker();
    require(marker.tells_all_apart(), UnfitReason::Confusable)?;
    let is_an_answer =
        |it: String| matches!(marker.judge(&it), JudgedResponse::Given(all) if !all.is_empty());
    let letters = ('a'..='z').take(question.offered().len().max(2));
    let mut labels = letters.flat_map(|letter| [format!("{letter}"), format!("({letter})")]);
    require(!request.has_choices || !labels.any(is_an_answer), UnfitReason::LikeALetter)?;
    Ok(question)
}

/// Keeps those that do most for the pairs of models that the others separate least, from each topic in turn.
fn leave_out_surplus(
    tried: &mut [Result<Question, UnfitReason>],
    length: usize,
    request: &QuizRequest,
) {
    let models = &request.models;
    let pairs = pairs(models.len()).map(|pair| pair.map(|at| models[at])).collect_vec();
    let separated = |(at, it): (usize, &Result<Question, UnfitReason>)| {
        let question = it.as_ref().ok()?;
        Some((at, (0..pairs.len()).filter(|&pair| question.separates(pairs[pair])).collect()))
    };
    let mut left: Vec<(usize, Vec<usize>)> =
        tried.iter().enumerate().filter_map(separated).rev().collect();
    let mut wanted = vec![1.0_f64; pairs.len()];
    let topic_of =
        |at: usize| tried[at].as_ref().ok()?.cause.filter(|it| request.topics.contains(it));
    let mut kept: Vec<Option<Cause>> = Vec::new();
    for _ in 0..length {
        let gain = |at: &usize| left[*at].1.iter().fold(0.0, |sum, &pair| sum + wanted[pair]);
        let times_set = |at: &usize| kept.iter().filter(|&&it| it == topic_of(left[*at].0)).count();
        let neglected = (0..left.len()).min_set_by_key(times_set).into_iter();
        let Some(best) = neglected.max_by(|a, b| gain(a).total_cmp(&gain(b))) else { break };
        let (position, separated) = left.remove(best);
        kept.push(topic_of(position));
        separated.into_iter().for_each(|pair| wanted[pair] /= 4.0);
    }
    left.into_iter().for_each(|(at, _)| tried[at] = Err(UnfitReason::Surplus));
}
