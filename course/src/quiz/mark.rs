//! What marking needs of a quiz, and which models fit one student's answers best.

use evaldiff_oracle::Model;
use evaldiff_syntax::Notation;
use itertools::izip;

use super::{AnswerOption, Question, Quiz};
use crate::answer::{JudgedResponse, Marker, QuestionFacts};

/// It holds no parsed program, and runs none, so a saved sheet is marked alike by every release.
pub struct MarkScheme {
    /// The models that a student may be found to hold: the taught one, and then the others.
    pub models: Vec<Model>,
    pub questions: Vec<SetQuestion>,
    /// What each question is worth, if the sheet says.
    pub points: Option<Vec<Points>>,
}

pub type Points = u16;

pub struct SetQuestion {
    pub program: String,
    pub notation: Notation,
    /// In the order of their letters.
    pub answers: Vec<AnswerOption>,
    pub right: usize,
    pub has_letters: bool,
}

pub struct Mark {
    /// This leaves out the unreadable answers, which are not wrong.
    pub answered: usize,
    pub right: usize,
    pub unreadable: usize,
    /// The models that give most of the answers, and how many they give. None fits a student who gives no model's answer.
    pub best: Vec<Model>,
    pub fitted: usize,
    pub score: Option<Score>,
}

/// One student's points.
#[derive(Clone, Copy)]
pub struct Score {
    pub earned: usize,
    /// Those of the unreadable answers, which the student may yet earn.
    pub undecided: usize,
    pub possible: usize,
}

impl SetQuestion {
    pub fn marker(&self) -> Marker {
        Marker::new(&QuestionFacts {
            program: &self.program,
            notation: self.notation,
            answers: self.answers.iter().map(|it| &it.expected).collect(),
            right: &self.answers[self.right].expected,
            has_letters: self.has_letters,
        })
    }

    /// Whether the response is one that this model, or without one any model, gives.
    pub fn is_given_by(&self, model: Option<Model>, response: &JudgedResponse) -> bool {
        let gives = |answer: &AnswerOption| {
            answer.models.iter().any(|&it| model.is_none_or(|model| it == model))
        };
        self.answers.iter().enumerate().any(|(at, answer)| response.includes(at) && gives(answer))
    }
}

impl Question {
    pub fn as_set(&self, has_letters: bool) -> SetQuestion {
        SetQuestion {
            program: self.text().to_owned(),
            notation: self.document.program.notation,
            answers: self.offered().to_vec(),
            right: self.right,
            has_letters,
        }
    }
}

impl Quiz {
    pub fn mark_scheme(&self) -> MarkScheme {
        let others = self.models.iter().copied().filter(|&model| model != self.taught);
        MarkScheme {
            models: std::iter::once(self.taught).chain(others).collect(),
            questions: self.questions.iter().map(|it| it.as_set(self.has_choices)).collect(),
            points: None,
        }
    }
}

impl MarkScheme {
    /// There is one response for each question.
    pub fn mark(&self, responses: &[JudgedResponse]) -> Mark {
        let all = || self.questions.iter().zip(responses);
        let count = |model: Model| {
            all().filter(|(it, response)| it.is_given_by(Some(model), response)).count()
        };
        let mut best = self.models.clone();
        let fitted = best.iter().map(|&model| count(model)).max().unwrap_or(0);
        best.retain(|&model| fitted > 0 && count(model) == fitted);
        Mark {
            answered: responses.iter().filter(|it| matches!(it, JudgedResponse::Given(_))).count(),
            right: all().filter(|(it, response)| response.includes(it.right)).count(),
            unreadable: responses.iter().filter(|it| **it == JudgedResponse::Unreadable).count(),
            best,
            fitted,
            score: self.score(responses),
        }
    }

    fn score(&self, responses: &[JudgedResponse]) -> Option<Score> {
        let mut score = Score { earned: 0, undecided: 0, possible: 0 };
        for (question, response, &points) in
            izip!(&self.questions, responses, self.points.as_ref()?)
        {
            let points = usize::from(points);
            score.possible += points;
            if response.includes(question.right) {
                score.earned += points;
            } else if *response == JudgedResponse::Unreadable {
                score.undecided += points;
            }
        }
        Some(score)
    }
}
