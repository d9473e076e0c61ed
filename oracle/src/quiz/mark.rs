//! Which models fit one student's answers best.

use super::{Question, Quiz};
use crate::Model;
use crate::answer::Written;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    Blank,
    /// The positions of the question's answers that it is. There are none if no model gives it.
    Given(Vec<usize>),
}

pub struct Mark {
    pub answered: usize,
    pub right: usize,
    /// The models that give most of the answers, and how many they give. None fits a student who gives no model's answer.
    pub best: Vec<Model>,
    pub fitted: usize,
}

impl Question {
    /// Reads an option's letter, with the option after it or without, or else an answer in the student's own spelling.
    pub fn response(&self, text: &str) -> Response {
        let text = text.trim();
        if ["", "-", "–", "—", "?"].contains(&text) {
            return Response::Blank;
        }
        let written = self.matching(&Written::read(text));
        let mut letters = text.trim_start_matches('(').chars();
        let letter = letters.next().filter(|it| it.is_ascii_alphabetic());
        let is_label = letters.next().is_none_or(|next| ".):".contains(next));
        let option =
            letter.filter(|_| is_label).map(|it| usize::from(it.to_ascii_lowercase() as u8 - b'a'));
        match option.filter(|&at| at < self.offered().len() && written.is_empty()) {
            Some(at) => Response::Given(vec![at]),
            None => Response::Given(written),
        }
    }
}

impl Quiz {
    /// The models that a student may be found to hold: the taught one, and then the others.
    pub fn holdable(&self) -> Vec<Model> {
        let others = self.models.iter().copied().filter(|&model| model != self.taught);
        std::iter::once(self.taught).chain(others).collect()
    }

    /// There is one response for each question.
    pub fn mark(&self, responses: &[Response]) -> Mark {
        let count = |model: Model| {
            let gives_it = |(question, response): &(&Question, &Response)| match response {
                Response::Given(answers) => {
                    answers.iter().any(|&at| question.answers[at].models.contains(&model))
                }
                Response::Blank => false,
            };
            self.questions.iter().zip(responses).filter(gives_it).count()
        };
        let mut best = self.holdable();
        let fitted = best.iter().map(|&model| count(model)).max().unwrap_or(0);
        best.retain(|&model| fitted > 0 && count(model) == fitted);
        let answered = responses.iter().filter(|it| **it != Response::Blank).count();
        Mark { answered, right: count(self.taught), best, fitted }
    }
}
