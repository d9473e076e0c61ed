//! A quiz as a sheet and a key, for a terminal, for pages and for Moodle, and a class's marks.

mod diagrams;
mod front;
mod gift;
mod key;
pub mod marks;
mod model_names;
mod pages;
mod terminal;
mod wrong_answers;

pub use diagrams::DiagramPaper;
use evaldiff_explain::outcome;
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, counted, grouped, listed, prose, thousands};
use evaldiff_runtime::End;
pub use front::{FrontMatter, TaughtModelOnSheet};
use itertools::Itertools;
use model_names::ModelNames;

use crate::diagnosis::Misconception;
use crate::languages::InLanguage;
use crate::quiz::own::{MAX_ANSWER_LENGTH, MAX_LINES, MAX_STEPS, UnfitReason};
use crate::quiz::{AnswerOption, Question, Quiz};

const ASK: &str = "What does this program give?";

/// A quiz, with how it is to be set.
pub struct QuizPaper<'q> {
    pub quiz: &'q Quiz,
    pub front: &'q FrontMatter,
}

impl QuizPaper<'_> {
    fn names(&self) -> ModelNames {
        ModelNames::among(self.quiz.models.iter().copied().chain([self.quiz.taught]))
    }

    fn translations<'d>(&self, question: &'d Question) -> Vec<InLanguage<'d>> {
        InLanguage::each(&question.document, &self.front.languages, question.limits)
    }

    fn instructions(&self) -> Prose {
        let model = match self.front.naming {
            TaughtModelOnSheet::Named => {
                prose!(" under {}", ModelNames::introduced(self.quiz.taught))
            }
            TaughtModelOnSheet::Unnamed => Prose::default(),
        };
        let model = match self.front.languages.is_empty() {
            true => model,
            false => prose!(" as it is written in Scheme{model}"),
        };
        let mut answers = self.quiz.questions.iter().flat_map(|question| &question.answers);
        let prints = answers.any(|it| !it.expected.outcome.output.is_empty());
        let output = if prints { ", after anything that it prints" } else { "" };
        if self.quiz.has_choices {
            prose!("Choose what each program gives{model}.")
        } else {
            prose!(
                "Write down what each program gives{model}{output}. If it stops with an error, say where, as in “error on line 2”. If it would go on for ever, write “never ends”."
            )
        }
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
        let names = self.names();
        let taught = names.of(taught);
        let right = match self.front.naming {
            TaughtModelOnSheet::Named => prose!("The right answers are those of {taught}."),
            TaughtModelOnSheet::Unnamed => prose!(
                "The answers that are marked right are those of {taught}, which is {language}; `--for` names another model."
            ),
        };
        let marking = prose!(
            "To mark a class, give the `quiz.json` that `--out` saves: `evaldiff quiz --mark answers.csv --sheet quiz.json`"
        );
        let opening =
            right.then(" Any other answer here shows which model a student may have in mind.");
        let caveats = caveats_naming(self.quiz, |model| names.of(model));
        [opening, marking].into_iter().chain(names.legend()).chain(caveats).collect()
    }

    /// With its letter, if students pick one.
    fn label(&self, question: &Question, position: usize) -> Prose {
        let is_offered = self.quiz.has_choices && position < question.offered().len();
        let letter = is_offered.then(|| format!("{}. ", letter(position)));
        prose!("{}{}", letter.unwrap_or_default(), worded(&question.answers[position]))
    }

    fn options(&self, question: &Question) -> Vec<Prose> {
        let count = if self.quiz.has_choices { question.offered().len() } else { 0 };
        (0..count).map(|position| self.label(question, position)).collect()
    }
}

pub fn letter(position: usize) -> String {
    crate::document::group_name(Some(position))
}

/// An answer as a student would put it.
pub fn worded(answer: &AnswerOption) -> Prose {
    let outcome = &answer.expected.outcome;
    let prints = !outcome.output.trim().is_empty();
    let mut parts = Vec::from_iter(prints.then(|| outcome::printed(&outcome.output)));
    if !outcome.values.is_empty() {
        parts.push(Prose::join(outcome.values.iter().map(|it| outcome::shown_value(it)), " "));
    }
    parts.extend(answer.expected.line.map(|line| prose!("error on line {line}")));
    parts.extend((outcome.end == End::Loops).then(|| Prose::new("never ends")));
    match outcome.end {
        End::Limit => Prose::new("none: the model does not finish within the limits"),
        End::Unsupported => Prose::new("none: the model cannot express this program"),
        _ if parts.is_empty() => Prose::new("no value"),
        _ => Prose::join(parts, ", then "),
    }
}

fn names(models: &[Model]) -> String {
    models.iter().join(", ")
}

/// Each belief once, with the models that have it.
fn beliefs(misconceptions: &[Misconception]) -> Vec<(Prose, Vec<Model>)> {
    grouped(misconceptions.iter().map(|it| (it.belief.clone(), it.model)))
}

/// What the quiz cannot tell, for each group of models that no question separates.
pub fn caveats(quiz: &Quiz) -> Vec<Prose> {
    caveats_naming(quiz, |model| model.to_string())
}

fn caveats_naming(quiz: &Quiz, name: impl Fn(Model) -> String) -> Vec<Prose> {
    let first_like = |at: usize| {
        quiz.inseparable.iter().filter(|pair| pair[1] == at).map(|pair| pair[0]).min().unwrap_or(at)
    };
    let groups = grouped((0..quiz.models.len()).map(|at| (first_like(at), quiz.models[at])));
    let caveat = |models: Vec<Model>| {
        let reason = if models.iter().all(|it| it.choices() == models[0].choices()) {
            ": they make the same choices, so they agree on every program"
        } else {
            " by this quiz"
        };
        prose!("{} cannot be told apart{reason}.", listed(models.into_iter().map(&name)))
    };
    groups.into_iter().map(|(_, models)| models).filter(|it| it.len() > 1).map(caveat).collect()
}

/// Why an instructor's program is not on the sheet.
pub fn why_unfit(unfit: UnfitReason) -> String {
    let reason = match unfit {
        UnfitReason::NeedsOtherFiles => {
            "it needs another file, or a setting, that the sheet would not show"
        }
        UnfitReason::TooManyLines => &format!("it has over {MAX_LINES} lines"),
        UnfitReason::TooManySteps => {
            &format!("the taught model does not finish it within {} steps", thousands(MAX_STEPS))
        }
        UnfitReason::Unsupported => {
            "it is unsupported under the taught model; `evaldiff run` says why"
        }
        UnfitReason::UpToChance => "its answer may depend on chance or on the time",
        UnfitReason::AsksNothing => "it gives no value and prints nothing",
        UnfitReason::LongAnswer => {
            &format!("one of its answers has over {MAX_ANSWER_LENGTH} characters")
        }
        UnfitReason::Confusable => "marking could take one of its answers for another",
        UnfitReason::LikeALetter => "marking could take one of its answers for an option's letter",
        UnfitReason::OffTopic => "these models do not diverge on it for a cause that --topic names",
        UnfitReason::Surplus => {
            "--questions has no room for it, and others tell the models apart as well or better"
        }
        UnfitReason::NoRoom => "--questions has no room for it",
        UnfitReason::MakesNoFrame => {
            "it makes no frame besides the global one; to ask for that alone, give --at"
        }
        UnfitReason::TooMuchToDraw => {
            "its figure would leave out some frames, names or values; --at can choose an earlier step"
        }
        UnfitReason::HiddenFrame => {
            "the taught model makes a frame that nothing in its text accounts for"
        }
        UnfitReason::NoSuchStep { steps } => {
            &format!("its run has only {}", counted(steps, "step"))
        }
        UnfitReason::NothingYet => "nothing is bound by that step",
        UnfitReason::LineNotReached => "the run ends before that line has run",
    };
    reason.to_owned()
}
