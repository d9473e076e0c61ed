//! What `quiz` prints: a sheet with its key, or a class's marks.

use evaldiff_oracle::{Model, quiz};
use evaldiff_render::quiz::marks::{self, Student};
use evaldiff_render::quiz::{Paper, Replies, letter, worded};
use serde::Serialize;

use super::{ByModel, FORMAT, Outcome, outcomes};

#[derive(Serialize)]
pub struct Quiz {
    format: u64,
    seed: u64,
    questions: Vec<Question>,
    inseparable: Vec<[String; 2]>,
    #[serde(rename = "for")]
    taught: String,
}

#[derive(Serialize)]
struct Question {
    /// As the sheet has it, so that lines can be counted.
    program: String,
    outcomes: ByModel<Outcome>,
    cause: &'static str,
    answers: Vec<Answer>,
}

#[derive(Serialize)]
struct Answer {
    letter: Option<String>,
    text: String,
    line: Option<usize>,
    right: bool,
    models: Vec<String>,
}

fn names(models: &[Model]) -> Vec<String> {
    models.iter().map(Model::to_string).collect()
}

impl Quiz {
    pub fn of(paper: &Paper<'_>) -> Quiz {
        let quiz::Quiz { models, questions, inseparable, taught, .. } = paper.quiz;
        let question = |question: &quiz::Question| {
            let answer = |(position, answer): (usize, &quiz::Answer)| Answer {
                letter: (paper.replies == Replies::Chosen).then(|| letter(position)),
                text: worded(answer).bare(),
                line: answer.line,
                right: position == question.right,
                models: names(&answer.models),
            };
            Question {
                program: question.text().to_owned(),
                outcomes: outcomes(models, &question.outcomes),
                cause: question.cause.name(),
                answers: question.offered().iter().enumerate().map(answer).collect(),
            }
        };
        Quiz {
            format: FORMAT,
            seed: paper.seed,
            questions: questions.iter().map(question).collect(),
            inseparable: inseparable
                .iter()
                .map(|pair| pair.map(|at| models[at].to_string()))
                .collect(),
            taught: taught.to_string(),
        }
    }
}

#[derive(Serialize)]
pub struct Marks<'a> {
    format: u64,
    seed: u64,
    students: Vec<Marked<'a>>,
    totals: ByModel<Total>,
    questions: Vec<Tally>,
}

#[derive(Serialize)]
struct Marked<'a> {
    name: &'a str,
    answered: usize,
    right: usize,
    fitted: usize,
    models: Vec<String>,
}

#[derive(Serialize)]
struct Total {
    alone: usize,
    tied: usize,
}

#[derive(Serialize)]
struct Tally {
    right: usize,
    explained: usize,
    unexplained: usize,
    blank: usize,
}

impl<'a> Marks<'a> {
    pub fn of(quiz: &quiz::Quiz, seed: u64, class: &'a [Student]) -> Marks<'a> {
        let student = |Student { name, mark, .. }: &'a Student| Marked {
            name,
            answered: mark.answered,
            right: mark.right,
            fitted: mark.fitted,
            models: names(&mark.best),
        };
        let total =
            |it: marks::Total| (it.model.to_string(), Total { alone: it.alone, tied: it.tied });
        let tally = |position: usize| {
            let [right, explained, unexplained, blank] = marks::tally(quiz, class, position);
            Tally { right, explained, unexplained, blank }
        };
        Marks {
            format: FORMAT,
            seed,
            students: class.iter().map(student).collect(),
            totals: marks::totals(quiz, class).into_iter().map(total).collect(),
            questions: (0..quiz.questions.len()).map(tally).collect(),
        }
    }
}
