//! The beliefs behind a question's wrong answers, and what sets apart two answers that share one.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{Prose, prose};

use super::QuizPaper;
use crate::answer::ExpectedAnswer;
use crate::diagnosis::Misconception;
use crate::quiz::{AnswerOption, Question};

pub(super) struct WrongAnswer<'q> {
    pub position: usize,
    pub answer: &'q AnswerOption,
    /// One for each of its models, the nearest to the taught one first.
    pub misconceptions: Vec<Misconception>,
}

impl QuizPaper<'_> {
    /// One for each model that gives a wrong answer.
    pub(super) fn misconceptions(
        &self,
        question: &Question,
        answer: &AnswerOption,
    ) -> Vec<Misconception> {
        let (taught, names) = (self.quiz.taught, self.names());
        let of = |&model| {
            let found = Misconception::of(&question.document, taught, model, question.limits);
            let passages =
                found.passages.into_iter().map(|it| names.in_passage(it, [taught, model]));
            // No rule is needed for the outcome if only the line of an error differs.
            let belief = if found.belief.is_empty() {
                deciding_rules(question, model, taught)
            } else {
                found.belief
            };
            Misconception { passages: passages.collect(), belief, ..found }
        };
        answer.models.iter().map(of).collect()
    }

    /// Those that some model gives. Where one belief stands behind two, each also says how it differs from the other.
    pub(super) fn wrong_answers<'q>(&self, question: &'q Question) -> Vec<WrongAnswer<'q>> {
        let answers = question.answers.iter().enumerate();
        let wrong =
            answers.filter(|&(at, answer)| at != question.right && !answer.models.is_empty());
        let explained = |(position, answer)| WrongAnswer {
            position,
            answer,
            misconceptions: self.misconceptions(question, answer),
        };
        let mut wrong: Vec<WrongAnswer<'q>> = wrong.map(explained).collect();
        let mut held = Vec::new();
        for WrongAnswer { position, misconceptions, .. } in &wrong {
            held.extend(misconceptions.iter().map(|it| (*position, it.model, it.belief.clone())));
        }
        for WrongAnswer { position, misconceptions, .. } in &mut wrong {
            for own in misconceptions {
                let mut rivals = held.iter().filter(|(other, ..)| other != position);
                if let Some(&(_, rival, _)) = rivals.find(|(.., belief)| *belief == own.belief) {
                    let (rules, rival) =
                        (deciding_rules(question, own.model, rival), self.names().of(rival));
                    own.belief = prose!("{}; and, unlike in {rival}, {rules}", own.belief);
                }
            }
        }
        wrong
    }
}

/// The rule with which `rival` would give the answer of `model`, or if no one rule is enough, all that differ.
fn deciding_rules(question: &Question, model: Model, rival: Model) -> Prose {
    let document = &question.document;
    let answer = |model: Model| {
        let run = model.run(&document.program, question.limits, None);
        let ExpectedAnswer { outcome, line, .. } = ExpectedAnswer::of(&run, &document.sources);
        (outcome, line)
    };
    let (rules, wanted) = (model.choices(), answer(model));
    let decides = |&choice: &Choice| {
        answer(rival.with_choices(rival.choices().with(choice, rules.get(choice)))) == wanted
    };
    let differences = rules.differences(rival.choices());
    let deciding = differences.iter().find(decides);
    let named = differences.iter().filter(|&it| deciding.is_none_or(|only| it == only));
    document.program.notation.word(Prose::join(named.map(|it| rules.meaning(it)), "; and "))
}
