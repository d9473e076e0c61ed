//! A quiz as a sheet and a key, for a terminal, for pages and for Moodle, and a class's marks.

mod gift;
pub mod marks;
mod pages;
mod terminal;

use evaldiff_models::{End, Limits};
use evaldiff_oracle::Model;
use evaldiff_oracle::quiz::{Answer, Question, Quiz, Unfit};
use evaldiff_syntax::Notation;

use crate::document::Language;
use crate::misstep::Misstep;
use crate::{Prose, outcome};

/// Every question ends in far fewer steps.
const LIMITS: Limits = Limits::HUNT;

/// A quiz, with how it is to be set.
pub struct Paper<'q> {
    pub quiz: &'q Quiz,
    pub seed: u64,
    pub replies: Replies,
    pub naming: Naming,
    /// The command that makes this quiz again.
    pub command: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Replies {
    Written,
    Chosen,
}

/// Whether the sheet says which model it is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Named,
    Unnamed,
}

impl Paper<'_> {
    fn instructions(&self) -> Prose {
        let taught = self.quiz.taught;
        let model = match self.naming {
            Naming::Named => format!(" under the model `{taught}` ({})", taught.summary()),
            Naming::Unnamed => String::new(),
        };
        let prints =
            |question: &Question| question.answers.iter().any(|it| !it.outcome.output.is_empty());
        let output = if self.quiz.questions.iter().any(prints) {
            ", after anything that it prints"
        } else {
            ""
        };
        Prose::new(&match self.replies {
            Replies::Chosen => format!("Choose what each program gives{model}."),
            Replies::Written => format!(
                "Write down what each program gives{model}{output}. If it stops with an error, say where, as in “error on line 2”."
            ),
        })
    }

    fn key_opening(&self) -> Vec<Prose> {
        let taught = self.quiz.taught;
        let language = match taught {
            _ if taught == Model::standard() => "standard Scheme",
            _ if taught == Model::ocaml() => {
                "OCaml's own if the types are right (evaldiff does not check them)"
            }
            _ => "the model of the programs' own language",
        };
        let right = match self.naming {
            Naming::Named => format!("The right answers are those of {taught}."),
            Naming::Unnamed => format!(
                "The answers that are marked right are those of {taught}, which is {language}; `--for` names another model."
            ),
        };
        let marking =
            Prose::new("To mark a class: ").code(format!("{} --mark answers.csv", self.command));
        let opening = Prose::new(&right)
            .say(" Any other answer here shows which model a student may have in mind.");
        [opening, marking]
            .into_iter()
            .chain(caveats(self.quiz).iter().map(|it| Prose::new(it)))
            .collect()
    }

    /// With its letter, if students pick one.
    fn label(&self, question: &Question, position: usize) -> Prose {
        let is_offered = self.replies == Replies::Chosen && position < question.offered().len();
        let letter = is_offered.then(|| format!("{}. ", letter(position)));
        Prose::default().text(&letter.unwrap_or_default()).then(worded(&question.answers[position]))
    }

    fn options(&self, question: &Question) -> Vec<Prose> {
        let count = if self.replies == Replies::Chosen { question.offered().len() } else { 0 };
        (0..count).map(|position| self.label(question, position)).collect()
    }

    /// One for each model that gives a wrong answer.
    fn missteps(&self, question: &Question, answer: &Answer) -> Vec<Misstep> {
        answer
            .models
            .iter()
            .map(|&it| Misstep::of(&question.document, self.quiz.taught, it, LIMITS))
            .collect()
    }
}

pub fn letter(position: usize) -> String {
    crate::document::group_name(Some(position))
}

/// An answer as a student would put it.
pub fn worded(answer: &Answer) -> Prose {
    let outcome = &answer.outcome;
    let mut parts =
        Vec::from_iter((!outcome.output.is_empty()).then(|| outcome::printed(&outcome.output)));
    if !outcome.values.is_empty() {
        parts.push(Prose::join(outcome.values.iter().map(|it| outcome::shown_value(it)), " "));
    }
    parts.extend(answer.line.map(|line| Prose::new(&format!("error on line {line}"))));
    match outcome.end {
        End::Unsupported => Prose::new("none: the model cannot express this program"),
        _ if parts.is_empty() => Prose::new("no value"),
        _ => Prose::join(parts, ", then "),
    }
}

fn names(models: &[Model]) -> String {
    models.iter().map(Model::to_string).collect::<Vec<_>>().join(", ")
}

/// Each belief once, with the models that have it.
fn beliefs(missteps: &[Misstep]) -> Vec<(Prose, String)> {
    let groups = crate::grouped(missteps.iter().map(|it| (it.belief.clone(), it.model)));
    groups.into_iter().map(|(belief, models)| (belief, names(&models))).collect()
}

/// The wrong answers, with their positions.
fn wrong(question: &Question) -> impl Iterator<Item = (usize, &Answer)> {
    question.answers.iter().enumerate().filter(|&(position, _)| position != question.right)
}

fn language(question: &Question) -> Language {
    if question.document.program.notation == Notation::Ml { Language::Ml } else { Language::Scheme }
}

/// What the quiz cannot tell, for each group of models that no question separates.
pub fn caveats(quiz: &Quiz) -> Vec<String> {
    let first_like = |at: usize| {
        quiz.inseparable.iter().filter(|pair| pair[1] == at).map(|pair| pair[0]).min().unwrap_or(at)
    };
    let groups = crate::grouped((0..quiz.models.len()).map(|at| (first_like(at), quiz.models[at])));
    let caveat = |models: Vec<Model>| {
        let reason = if models.iter().all(|it| it.choices() == models[0].choices()) {
            ": they make the same choices, so they agree on every program"
        } else {
            " by this quiz"
        };
        format!("{} cannot be told apart{reason}.", crate::listed(models))
    };
    groups
        .into_iter()
        .map(|(_, models)| models)
        .filter(|models| models.len() > 1)
        .map(caveat)
        .collect()
}

/// Why an instructor's program is not on the sheet.
pub fn why_unfit(unfit: Unfit) -> &'static str {
    match unfit {
        Unfit::Unwieldy => "it is too large, or cannot be printed by itself",
        Unfit::NoAnswer => {
            "some model needs over 60 steps for it, or gives no answer that a student could write down"
        }
        Unfit::NeverFinishes => "it ends in an error under every model",
        Unfit::Confusable => {
            "marking could take one of its answers for another, or for an option's letter"
        }
        Unfit::NoLesson => {
            "no two of the models part on it for one cause alone, or not for the one that was asked for"
        }
        Unfit::TooLong => "it has over 10 lines, and shrinks to nothing that is teachable",
    }
}
