//! A quiz as `quiz --json` prints it and `quiz.json` stores it.
//!
//! It has all that marking needs. Nothing is run again, so a class is marked against the key that it was given.

use anyhow::{Context, Result, bail, ensure};
use evaldiff_course::answer::ExpectedAnswer;
use evaldiff_course::quiz::diagrams::{DiagramQuestion, FrameAnswer};
use evaldiff_course::quiz::{self, MarkScheme, Points, SetQuestion};
use evaldiff_course::quiz_formats::{DiagramPaper, QuizPaper, letter, worded};
use evaldiff_oracle::Model;
use evaldiff_runtime::{End, Outcome};
use evaldiff_syntax::{FileText, Notation};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::json::{self, FORMAT, names};

pub const FILE_NAME: &str = "quiz.json";

#[derive(Serialize, Deserialize)]
pub struct SavedQuiz {
    format: u64,
    seed: u64,
    questions: Vec<Question>,
    inseparable: Vec<[String; 2]>,
    #[serde(rename = "for")]
    taught: String,
    models: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    /// A sheet has these or `questions`, and never both.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    diagrams: Vec<Value>,
}

#[derive(Serialize, Deserialize)]
struct Question {
    /// As the sheet has it, so that lines can be counted.
    program: String,
    syntax: Syntax,
    #[serde(skip_deserializing)]
    outcomes: Value,
    cause: Option<String>,
    answers: Vec<Answer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points: Option<Points>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Syntax {
    Scheme,
    Ml,
}

#[derive(Serialize, Deserialize)]
struct Answer {
    letter: Option<String>,
    text: String,
    line: Option<usize>,
    right: bool,
    models: Vec<String>,
    values: Vec<String>,
    output: String,
    end: String,
    subject: Option<String>,
}

fn models(names: &[String]) -> Result<Vec<Model>> {
    names.iter().map(|name| Ok(name.parse()?)).collect()
}

impl SavedQuiz {
    pub fn of(paper: &QuizPaper<'_>) -> SavedQuiz {
        let quiz::Quiz { models, questions, inseparable, taught, has_choices, .. } = paper.quiz;
        let question = |(position, question): (usize, &quiz::Question)| {
            let answer = |(position, answer): (usize, &quiz::AnswerOption)| {
                let ExpectedAnswer { outcome, line, subject } = answer.expected.clone();
                Answer {
                    letter: has_choices.then(|| letter(position)),
                    text: worded(answer).bare(),
                    line,
                    right: position == question.right,
                    models: names(&answer.models),
                    values: outcome.values,
                    output: outcome.output,
                    end: outcome.end.name().to_owned(),
                    subject,
                }
            };
            Question {
                program: question.text().to_owned(),
                syntax: match question.document.program.notation {
                    Notation::Scheme => Syntax::Scheme,
                    Notation::Ml => Syntax::Ml,
                },
                outcomes: json::outcomes(models, &question.outcomes),
                cause: question.cause.map(|cause| cause.name().to_owned()),
                answers: question.offered().iter().enumerate().map(answer).collect(),
                points: paper.front.points_of(position),
            }
        };
        let names_of_pair = |pair: &[usize; 2]| pair.map(|at| models[at].to_string());
        SavedQuiz {
            format: FORMAT,
            seed: paper.front.seed,
            questions: questions.iter().enumerate().map(question).collect(),
            inseparable: inseparable.iter().map(names_of_pair).collect(),
            taught: taught.to_string(),
            models: names(models),
            title: paper.front.title.clone(),
            diagrams: Vec::new(),
        }
    }

    pub fn of_diagrams(paper: &DiagramPaper<'_>) -> SavedQuiz {
        let DiagramPaper { quiz, front } = paper;
        let diagram = |(position, question)| diagram(question, front.points_of(position));
        SavedQuiz {
            format: FORMAT,
            seed: front.seed,
            questions: Vec::new(),
            inseparable: Vec::new(),
            taught: quiz.taught.to_string(),
            models: names(&[quiz.taught]),
            title: front.title.clone(),
            diagrams: quiz.questions.iter().enumerate().map(diagram).collect(),
        }
    }

    /// The quiz's seed, and how to mark it.
    pub fn read(name: &str, file: &FileText) -> Result<(u64, MarkScheme)> {
        let expected = format!("the {FILE_NAME} that `quiz --out` writes");
        let restore = |quiz: SavedQuiz| Ok((quiz.seed, quiz.mark_scheme()?, quiz.diagrams));
        let (seed, scheme, diagrams) = json::read_saved(name, file, &expected, restore)?;
        ensure!(
            diagrams.is_empty(),
            "{name} is a sheet of diagrams, which --mark cannot read; mark them by hand, with the tables in the key"
        );
        ensure!(!scheme.questions.is_empty(), "{name} has no questions to mark");
        Ok((seed, scheme))
    }

    fn mark_scheme(&self) -> Result<MarkScheme> {
        let mut all = vec![self.taught.clone()];
        all.extend(self.models.iter().filter(|&it| *it != self.taught).cloned());
        let question = |(number, question): (usize, &Question)| {
            question.as_set().with_context(|| format!("question {number}"))
        };
        let questions = (1..).zip(&self.questions).map(question).collect::<Result<_>>()?;
        ensure!(
            self.questions.iter().map(|it| it.points.is_some()).all_equal(),
            "only some questions have points"
        );
        let points = self.questions.iter().map(|it| it.points).collect();
        Ok(MarkScheme { models: models(&all)?, questions, points })
    }
}

fn diagram(question: &DiagramQuestion, points: Option<Points>) -> Value {
    let notation = question.document.program.notation;
    let makers = question.makers.iter().map(|it| Some(notation.word(it.clone()).verbatim()));
    let frame = |(frame, made_by): (&FrameAnswer, Option<String>)| {
        let bindings = frame.bindings.iter().map(|(name, value)| (name.clone(), value.bare()));
        json!({"name": frame.name, "made_by": made_by, "parent": frame.parent, "values": Value::from_iter(bindings)})
    };
    let frames = question.frames.iter().zip([None].into_iter().chain(makers)).map(frame);
    json!({
        "program": question.text(),
        "syntax": notation.name(),
        "step": question.step,
        "when": notation.word(question.when.clone()).verbatim(),
        "frames": frames.collect_vec(),
        "points": points,
    })
}

impl Question {
    fn as_set(&self) -> Result<SetQuestion> {
        let rights = self.answers.iter().positions(|answer| answer.right);
        let Ok(right) = rights.exactly_one() else { bail!("it must have one right answer") };
        let has_letters = self.answers[right].letter.is_some();
        let is_in_order = |(at, it): (usize, &Answer)| it.letter == has_letters.then(|| letter(at));
        ensure!(self.answers.iter().enumerate().all(is_in_order), "its letters are out of order");
        let answer = |answer: &Answer| {
            let end = End::from_name(&answer.end).context("an answer has an unknown end")?;
            let outcome =
                Outcome { values: answer.values.clone(), output: answer.output.clone(), end };
            let expected =
                ExpectedAnswer { outcome, line: answer.line, subject: answer.subject.clone() };
            Ok(quiz::AnswerOption { expected, models: models(&answer.models)? })
        };
        Ok(SetQuestion {
            program: self.program.clone(),
            notation: match self.syntax {
                Syntax::Scheme => Notation::Scheme,
                Syntax::Ml => Notation::Ml,
            },
            answers: self.answers.iter().map(answer).collect::<Result<_>>()?,
            right,
            has_letters,
        })
    }
}
