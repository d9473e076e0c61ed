//! Quizzes: teachable programs that together tell some models apart.
//!
//! `candidate` shrinks programs until they are fit to set, `choose` picks a sheet from those, and
//! `balance` keeps any one answer from being right too often. `own` takes an instructor's programs
//! instead. `options` orders the answers, and `mark` fits models to a student's.
//! `diagrams` sets another kind of question, which asks for an environment.

mod balance;
mod candidate;
mod choose;
pub mod diagrams;
mod mark;
mod options;
pub mod own;

use std::collections::VecDeque;
use std::iter::{once, zip};

use evaldiff_oracle::{Cause, Model, pairs};
use evaldiff_runtime::{End, Limits, Outcome, Run};
use evaldiff_syntax::Document;
use itertools::Itertools;
pub use mark::{Mark, MarkScheme, Points, Score, SetQuestion};
use own::UnfitReason;

use crate::answer::ExpectedAnswer;
use crate::teach::COLUMNS;
use crate::teach::question::{QuizModels, Strictness};

pub struct QuizRequest {
    /// In table order.
    pub models: Vec<Model>,
    /// The model whose answers are the right ones. It need not be among the others.
    pub taught: Model,
    pub seed: u64,
    /// Without a number, the sheet has the fewest that separate the models.
    pub questions: Option<usize>,
    /// The causes to spread the questions over. With none, any will do.
    pub topics: Vec<Cause>,
    /// Programs to set in place of generated ones.
    pub own: Option<Vec<Document>>,
    /// Whether students pick an option.
    pub has_choices: bool,
}

impl QuizRequest {
    fn quiz_models(&self, topic: Option<Cause>) -> QuizModels<'_> {
        let is_about_refusals = matches!(topic, Some(Cause::Mutation | Cause::NonLambdaLetrec));
        let strictness = if is_about_refusals { Strictness::Lenient } else { Strictness::Strict };
        QuizModels { models: &self.models, taught: self.taught, topic, strictness }
    }
}

pub struct Quiz {
    pub models: Vec<Model>,
    pub taught: Model,
    pub has_choices: bool,
    pub questions: Vec<Question>,
    /// The pairs of models, by position, that no question separates.
    pub inseparable: Vec<[usize; 2]>,
    /// The positions of the instructor's programs that could not be set, with why.
    pub unfit: Vec<(usize, UnfitReason)>,
}

pub struct Question {
    /// Read from the text that the sheet shows.
    pub document: Document,
    /// There is none if the models agree.
    pub cause: Option<Cause>,
    /// Enough for its runs.
    pub limits: Limits,
    /// One for each model.
    pub outcomes: Vec<Outcome>,
    /// The different ones, in the order in which a sheet offers them.
    pub answers: Vec<AnswerOption>,
    /// The position among them of the taught model's.
    pub right: usize,
}

/// What some models would write down. Errors of all kinds on one line are one answer.
#[derive(Clone)]
pub struct AnswerOption {
    /// That of the first model.
    pub expected: ExpectedAnswer,
    /// Those that differ least from the taught model first. An option that is only added to choose from has none.
    pub models: Vec<Model>,
}

pub fn quiz(request: &QuizRequest) -> Quiz {
    let (mut questions, unfit) = match &request.own {
        Some(documents) => own::sheet(documents, request),
        None => (generated(request), Vec::new()),
    };
    options::arrange(&mut questions, request);
    let QuizRequest { ref models, taught, has_choices, .. } = *request;
    let is_together =
        |pair: &[usize; 2]| !questions.iter().any(|it| it.separates(pair.map(|at| models[at])));
    let inseparable = pairs(models.len()).filter(is_together).collect();
    Quiz { models: models.clone(), taught, has_choices, questions, inseparable, unfit }
}

fn generated(request: &QuizRequest) -> Vec<Question> {
    let mut sheet = match request.topics[..] {
        [] => choose::generated(request, None, request.questions, &[]),
        _ => spread_over_topics(request),
    };
    balance::mix_in(&mut sheet, request);
    sheet.sort_by_key(|it| it.program.size());
    let question = |balance::ChosenQuestion { program, cause, .. }| {
        let document =
            Document::parse("question", &program.listing(COLUMNS), program.notation).ok()?;
        Some(Question::of(document, cause, Limits::HUNT, request))
    };
    sheet.into_iter().filter_map(question).collect()
}

/// Each topic has an equal share of the questions that are left. Those that fill their share go
/// round again, to make up for any that did not.
fn spread_over_topics(request: &QuizRequest) -> Vec<balance::ChosenQuestion> {
    let (mut sheet, mut topics) = (Vec::new(), VecDeque::from(request.topics.clone()));
    let mut turns_left = topics.len();
    while request.questions != Some(sheet.len())
        && let Some(topic) = topics.pop_front()
    {
        let share = request.questions.map(|all| (all - sheet.len()).div_ceil(turns_left));
        let found = choose::generated(request, Some(topic), share, &sheet);
        topics.extend((share == Some(found.len())).then_some(topic));
        sheet.extend(found);
        turns_left = if turns_left > 1 { turns_left - 1 } else { topics.len() };
    }
    sheet
}

impl Question {
    /// The right answer comes first, until the sheet's options are arranged.
    fn of(document: Document, cause: Option<Cause>, limits: Limits, request: &QuizRequest) -> Self {
        let taught = request.taught;
        let run = |model: Model| model.run(&document.program, limits, None);
        let runs: Vec<Run> = request.models.iter().copied().map(run).collect();
        let others =
            zip(request.models.clone(), runs.clone()).filter(|&(model, _)| model != taught);
        let all = once((taught, run(taught))).chain(others);
        let mut answers: Vec<AnswerOption> = Vec::new();
        for (model, run) in all.sorted_by_key(|(model, _)| model.distance_from(taught)) {
            let new = AnswerOption {
                expected: ExpectedAnswer::of(&run, &document.sources),
                models: vec![model],
            };
            match answers.iter_mut().find(|known| known.is_same(&new)) {
                Some(known) => known.models.push(model),
                None => answers.push(new),
            }
        }
        // Nobody is offered a refusal, so it takes no letter from the others.
        answers.sort_by_key(AnswerOption::is_a_refusal);
        let outcomes = runs.into_iter().map(|run| run.outcome).collect();
        Question { document, cause, limits, outcomes, answers, right: 0 }
    }

    /// Whoever holds a model that refuses the program would write `error`, if anything.
    fn separates(&self, pair: [Model; 2]) -> bool {
        let answer_of = |model| self.answers.iter().find(|it| it.models.contains(&model));
        let [Some(a), Some(b)] = pair.map(answer_of) else { return false };
        let stops = |it: &AnswerOption| it.expected.outcome.end != End::Ok;
        !a.is_same(b) && !((a.is_a_refusal() || b.is_a_refusal()) && stops(a) && stops(b))
    }

    pub fn text(&self) -> &str {
        &self.document.sources.files()[0].text
    }

    /// The answers that a student could give, in the order of their letters.
    pub fn offered(&self) -> &[AnswerOption] {
        &self.answers[..self.answers.partition_point(|it| !it.is_a_refusal())]
    }
}

impl AnswerOption {
    /// Whether the models cannot express the program, or do not finish it within the limits.
    pub fn is_a_refusal(&self) -> bool {
        !self.expected.is_an_answer()
    }

    fn is_same(&self, other: &AnswerOption) -> bool {
        let [own, theirs] = [self, other].map(|it| &it.expected.outcome);
        if self.is_a_refusal() || other.is_a_refusal() {
            return own.end == theirs.end;
        }
        let line = self.expected.line;
        (&own.values, &own.output, line) == (&theirs.values, &theirs.output, other.expected.line)
            && (line.is_some() || own.end == theirs.end)
    }
}
