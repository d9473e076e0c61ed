//! A class's marks, for a terminal and for a spreadsheet.

use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{bold, table};
use evaldiff_prose::{clip, counted, visible};

use super::names;
use crate::answer::Response;
use crate::quiz::{Mark, MarkScheme};

pub struct MarkedStudent {
    pub name: String,
    /// Where the table has the student, such as `line 3`.
    pub place: String,
    /// As they were written.
    pub answers: Vec<String>,
    pub responses: Vec<Response>,
    pub mark: Mark,
}

/// How many students one model fits best.
pub struct ModelTotal {
    pub model: Model,
    pub alone: usize,
    pub tied: usize,
}

/// For each model that fits someone best, commonest first.
pub fn totals(scheme: &MarkScheme, class: &[MarkedStudent]) -> Vec<ModelTotal> {
    let total = |model: Model| {
        let fitted =
            || class.iter().map(|it| &it.mark.best).filter(move |best| best.contains(&model));
        let alone = fitted().filter(|best| best.len() == 1).count();
        ModelTotal { model, alone, tied: fitted().count() - alone }
    };
    let mut totals: Vec<ModelTotal> =
        scheme.models.iter().copied().map(total).filter(|it| it.alone + it.tied > 0).collect();
    totals.sort_by_key(|it| std::cmp::Reverse((it.alone, it.tied)));
    totals
}

/// For one question, how many answers were right, some other model's, no model's, blank, and unreadable.
pub fn tally(scheme: &MarkScheme, class: &[MarkedStudent], position: usize) -> [usize; 5] {
    let (mut counts, question) = ([0; 5], &scheme.questions[position]);
    for response in class.iter().map(|student| &student.responses[position]) {
        counts[match response {
            _ if response.includes(question.right) => 0,
            _ if question.is_given_by(None, response) => 1,
            Response::Given(_) => 2,
            Response::Blank => 3,
            Response::Unreadable => 4,
        }] += 1;
    }
    counts
}

/// The answers that the instructor must read, each as its student and the position of its question.
pub fn unreadable(class: &[MarkedStudent]) -> impl Iterator<Item = (&MarkedStudent, usize)> {
    let answers = class.iter().flat_map(|it| (0..it.responses.len()).map(move |at| (it, at)));
    answers.filter(|(student, at)| student.responses[*at] == Response::Unreadable)
}

const UNREADABLE_COLUMNS: [&str; 4] = ["student", "place", "question", "unreadable answer"];

fn unreadable_rows(class: &[MarkedStudent], shown: impl Fn(&str) -> String) -> Vec<Vec<String>> {
    let row = |(student, at): (&MarkedStudent, usize)| {
        vec![
            shown(&student.name),
            student.place.clone(),
            (at + 1).to_string(),
            shown(&student.answers[at]),
        ]
    };
    unreadable(class).map(row).collect()
}

pub fn text(scheme: &MarkScheme, class: &[MarkedStudent]) -> String {
    let student = |MarkedStudent { name, mark, .. }: &MarkedStudent| {
        let best = match (&mark.best[..], mark.answered) {
            (_, 0) => "(no answers)".to_owned(),
            ([], _) => "(none)".to_owned(),
            ([only], _) => only.to_string(),
            (tied, _) => format!("a tie: {}", names(tied)),
        };
        let pending = match mark.unreadable {
            0 => String::new(),
            count => format!(", and {count} unreadable"),
        };
        let (right, fitted) = (
            format!("{} of {}{pending}", mark.right, scheme.questions.len() - mark.unreadable),
            format!("{} of {}", mark.fitted, mark.answered),
        );
        vec![clip(&visible(name), 40), right, fitted, best]
    };
    let total = |it: ModelTotal| {
        vec![
            it.model.to_string(),
            it.alone.to_string(),
            it.tied.to_string(),
            it.model.summary().to_string(),
        ]
    };
    let question = |position: usize| {
        let counts = tally(scheme, class, position).map(|count| count.to_string());
        std::iter::once((position + 1).to_string()).chain(counts).collect::<Vec<_>>()
    };
    let unreadable = match &unreadable_rows(class, |text| clip(&visible(text), 200))[..] {
        [] => String::new(),
        rows => format!("\n{}\n{}", bold("For you to read"), table(&UNREADABLE_COLUMNS, rows)),
    };
    format!(
        "{}\n{}\n{}\n{}{unreadable}",
        table(
            &["student", "right", "answers that it gives", "best model"],
            &class.iter().map(student).collect::<Vec<_>>()
        ),
        bold(&format!("The class: {}", counted(class.len(), "student"))),
        table(
            &["best model", "alone", "in a tie", "how it works"],
            &totals(scheme, class).into_iter().map(total).collect::<Vec<_>>()
        ),
        table(
            &["question", "right", "another model's", "no model's", "blank", "unreadable"],
            &(0..scheme.questions.len()).map(question).collect::<Vec<_>>()
        ),
    )
}

/// The name of each spreadsheet to write, and its rows after their header.
pub fn tables(
    scheme: &MarkScheme,
    class: &[MarkedStudent],
) -> [(&'static str, Vec<Vec<String>>); 3] {
    let header =
        |titles: &[&str]| std::iter::once(titles.iter().map(|&it| it.to_owned()).collect());
    let student = |MarkedStudent { name, mark, .. }: &MarkedStudent| {
        let counts = [mark.answered, mark.right, mark.fitted].map(|count| count.to_string());
        std::iter::once(inert(name))
            .chain(counts)
            .chain([names(&mark.best), mark.unreadable.to_string()])
            .collect()
    };
    let total =
        |it: ModelTotal| vec![it.model.to_string(), it.alone.to_string(), it.tied.to_string()];
    [
        (
            "marks.csv",
            header(&["student", "answered", "right", "fitted", "best models", "unreadable"])
                .chain(class.iter().map(student))
                .collect(),
        ),
        (
            "totals.csv",
            header(&["model", "alone", "in a tie"])
                .chain(totals(scheme, class).into_iter().map(total))
                .collect(),
        ),
        (
            "unreadable.csv",
            header(&UNREADABLE_COLUMNS).chain(unreadable_rows(class, inert)).collect(),
        ),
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
