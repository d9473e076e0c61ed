//! A class's marks, for a terminal and for a spreadsheet.

use evaldiff_oracle::Model;
use evaldiff_oracle::quiz::{Mark, Quiz, Response};

use super::names;
use crate::terminal::{bold, table};
use crate::text::{clip, counted};
use crate::visible;

pub struct Student {
    pub name: String,
    pub responses: Vec<Response>,
    pub mark: Mark,
}

/// How many students one model fits best.
pub struct Total {
    pub model: Model,
    pub alone: usize,
    pub tied: usize,
}

/// For each model that fits someone best, commonest first.
pub fn totals(quiz: &Quiz, class: &[Student]) -> Vec<Total> {
    let total = |model: Model| {
        let fitted =
            || class.iter().map(|it| &it.mark.best).filter(move |best| best.contains(&model));
        let alone = fitted().filter(|best| best.len() == 1).count();
        Total { model, alone, tied: fitted().count() - alone }
    };
    let mut totals: Vec<Total> =
        quiz.holdable().into_iter().map(total).filter(|it| it.alone + it.tied > 0).collect();
    totals.sort_by_key(|it| std::cmp::Reverse((it.alone, it.tied)));
    totals
}

/// For one question, how many answers were right, some other model's, no model's, and blank.
pub fn tally(quiz: &Quiz, class: &[Student], position: usize) -> [usize; 4] {
    let mut counts = [0; 4];
    for student in class {
        counts[match &student.responses[position] {
            Response::Given(answers) if answers.contains(&quiz.questions[position].right) => 0,
            Response::Given(answers) if !answers.is_empty() => 1,
            Response::Given(_) => 2,
            Response::Blank => 3,
        }] += 1;
    }
    counts
}

pub fn text(quiz: &Quiz, class: &[Student]) -> String {
    let student = |Student { name, mark, .. }: &Student| {
        let best = match (&mark.best[..], mark.answered) {
            (_, 0) => "(no answers)".to_owned(),
            ([], _) => "(none)".to_owned(),
            ([only], _) => only.to_string(),
            (tied, _) => format!("a tie: {}", names(tied)),
        };
        let (right, fitted) = (
            format!("{} of {}", mark.right, quiz.questions.len()),
            format!("{} of {}", mark.fitted, mark.answered),
        );
        vec![clip(&visible(name), 40), right, fitted, best]
    };
    let total = |it: Total| {
        vec![it.model.to_string(), it.alone.to_string(), it.tied.to_string(), it.model.summary()]
    };
    let question = |position: usize| {
        let counts = tally(quiz, class, position).map(|count| count.to_string());
        std::iter::once((position + 1).to_string()).chain(counts).collect()
    };
    format!(
        "{}\n{}\n{}\n{}",
        table(
            &["student", "right", "answers that it gives", "best model"],
            &class.iter().map(student).collect::<Vec<_>>()
        ),
        bold(&format!("The class: {}", counted(class.len(), "student"))),
        table(
            &["best model", "alone", "in a tie", "how it works"],
            &totals(quiz, class).into_iter().map(total).collect::<Vec<_>>()
        ),
        table(
            &["question", "right", "another model's", "no model's", "blank"],
            &(0..quiz.questions.len()).map(question).collect::<Vec<_>>()
        ),
    )
}

/// The rows of the spreadsheets of students and of totals, each after its header.
pub fn rows(quiz: &Quiz, class: &[Student]) -> [Vec<Vec<String>>; 2] {
    let header =
        |titles: &[&str]| std::iter::once(titles.iter().map(|&it| it.to_owned()).collect());
    let student = |Student { name, mark, .. }: &Student| {
        let counts = [mark.answered, mark.right, mark.fitted].map(|count| count.to_string());
        std::iter::once(inert(name)).chain(counts).chain([names(&mark.best)]).collect()
    };
    let total = |it: Total| vec![it.model.to_string(), it.alone.to_string(), it.tied.to_string()];
    [
        header(&["student", "answered", "right", "fitted", "best models"])
            .chain(class.iter().map(student))
            .collect(),
        header(&["model", "alone", "in a tie"])
            .chain(totals(quiz, class).into_iter().map(total))
            .collect(),
    ]
}

/// A spreadsheet would run a cell that starts like a formula, and may split one at a semicolon.
fn inert(text: &str) -> String {
    let guard = |part: &str| {
        let start = part.trim_start_matches(|it: char| it.is_whitespace() || it == '"');
        let mark = if start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
            "'"
        } else {
            ""
        };
        format!("{mark}{part}")
    };
    visible(text).split(';').map(guard).collect::<Vec<_>>().join(";")
}
