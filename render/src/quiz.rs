//! A quiz as a question sheet and a separate key.

use evaldiff_models::{End, Limits, Outcome};
use evaldiff_oracle::quiz::{Question, Quiz};
use evaldiff_oracle::{Model, Verify, compare};

use crate::document::{Block, Language, Page, Section};
use crate::terminal::{bold, paragraph, table};
use crate::text::{grouped, listed};
use crate::{Prose, outcome};

const CODE_COLUMNS: usize = 60;

const INSTRUCTIONS: &str = "For each program, write down the value of each top-level expression, and anything that it prints. If it \
                            stops with an error, write \"error\" and say where.";

const KEY_INSTRUCTIONS: &str = "The right answer is the one in the row of the model that you teach. Any other answer shows which model \
                                the student has in mind.";

/// Each answer with the models that give it. Students do not name kinds of error, so all are one.
fn answers(question: &Question, models: &[Model]) -> Vec<Vec<Prose>> {
    let answer = |outcome: &Outcome| match outcome.end {
        End::Ok => outcome::brief(outcome),
        End::Unsupported => Prose::new("no answer: the model cannot express this program"),
        _ => Prose::join(outcome::results(outcome).into_iter().chain([Prose::new("error")]), ", "),
    };
    let named = |(outcome, model): (&Outcome, &Model)| match outcome.end {
        End::Ok | End::Unsupported => (answer(outcome), model.to_string()),
        end => (answer(outcome), format!("{model} ({})", end.name())),
    };
    grouped(question.outcomes.iter().zip(models).map(named))
        .into_iter()
        .map(|(answer, names)| vec![answer, Prose::new(&names.join(", "))])
        .collect()
}

fn causes(question: &Question, models: &[Model]) -> String {
    let causes = compare(&question.program, models, Limits::HUNT, Verify::OnDivergence).causes();
    format!("The models part here on {}.", listed(causes.iter().map(|cause| cause.name())))
}

/// A sentence for each pair of models that the quiz does not separate.
pub fn caveats(quiz: &Quiz, models: &[Model]) -> Vec<String> {
    let caveat = |pair: &[usize; 2]| match pair.map(|position| models[position]) {
        [a, b] if a.choices() == b.choices() => format!(
            "{a} and {b} cannot be told apart: they make the same choices, so they agree on every program."
        ),
        [a, b] => format!(
            "{a} and {b} cannot be told apart by this quiz: no program that was tried separates them."
        ),
    };
    quiz.inseparable.iter().map(caveat).collect()
}

/// The sheet, then the key.
pub fn pages(quiz: &Quiz, models: &[Model], seed: u64) -> [Page; 2] {
    let sections = |more: &dyn Fn(&Question) -> Vec<Block>| {
        let section = |(number, question): (usize, &Question)| {
            let blocks = std::iter::once(Block::Listing(
                Language::Scheme,
                question.program.pretty(CODE_COLUMNS),
            ))
            .chain(more(question))
            .collect();
            Section {
                id: format!("question-{number}"),
                title: "What does this program give?".to_owned(),
                blocks,
            }
        };
        (1..).zip(&quiz.questions).map(section).collect()
    };
    let key = |question: &Question| {
        vec![
            Block::table(["answer", "the model that it reveals"], answers(question, models)),
            Block::say(&causes(question, models)),
        ]
    };
    let key_opening = std::iter::once(KEY_INSTRUCTIONS.to_owned())
        .chain(caveats(quiz, models))
        .map(|text| Block::say(&text))
        .collect();
    [
        Page {
            title: format!("Quiz {seed}: what does it give?"),
            stem: "quiz",
            opening: vec![Block::say(INSTRUCTIONS)],
            sections: sections(&|_| vec![Block::say("Answer:")]),
            appendix: None,
        },
        Page {
            title: format!("Key to quiz {seed}"),
            stem: "key",
            opening: key_opening,
            sections: sections(&key),
            appendix: None,
        },
    ]
}

/// Both for a terminal, with the key after a rule.
pub fn text(quiz: &Quiz, models: &[Model]) -> String {
    let mut text = paragraph(INSTRUCTIONS, 0);
    for (number, question) in (1..).zip(&quiz.questions) {
        text += &format!(
            "\n{}\n{}\n",
            bold(&format!("Question {number}")),
            textwrap::indent(&question.program.pretty(CODE_COLUMNS), "  ")
        );
    }
    text += &format!("\n{:-^60}\n\n{}", " Key ", paragraph(KEY_INSTRUCTIONS, 0));
    for (number, question) in (1..).zip(&quiz.questions) {
        let rows: Vec<Vec<String>> = answers(question, models)
            .iter()
            .map(|row| row.iter().map(Prose::bare).collect())
            .collect();
        text += &format!(
            "\n{}\n{}{}",
            bold(&format!("Question {number}")),
            table(&["answer", "reveals"], &rows),
            paragraph(&causes(question, models), 0)
        );
    }
    caveats(quiz, models).iter().fold(text, |text, caveat| text + "\n" + &paragraph(caveat, 0))
}
