//! A class's marks, for a terminal and for a spreadsheet.

use std::iter::once;

use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{bold, table};
use evaldiff_prose::{clip, counted, visible};
use itertools::{Itertools, chain};

use super::names;
use crate::answer::JudgedResponse;
use crate::quiz::{Mark, MarkScheme, Score};

pub struct MarkedStudent {
    pub name: String,
    /// Where the table has the student, such as `line 3`.
    pub place: String,
    /// As they were written.
    pub answers: Vec<String>,
    pub responses: Vec<JudgedResponse>,
    pub mark: Mark,
}

/// How many students one model fits best.
pub struct ModelTotal {
    pub model: Model,
    pub alone: usize,
    pub tied: usize,
}

impl ModelTotal {
    fn cells(&self) -> Vec<String> {
        vec![self.model.to_string(), self.alone.to_string(), self.tied.to_string()]
    }
}

/// For each model that fits someone best, commonest first.
pub fn totals(scheme: &MarkScheme, class: &[MarkedStudent]) -> Vec<ModelTotal> {
    let total = |model: Model| {
        let fitted =
            || class.iter().map(|it| &it.mark.best).filter(move |best| best.contains(&model));
        let alone = fitted().filter(|best| best.len() == 1).count();
        ModelTotal { model, alone, tied: fitted().count() - alone }
    };
    let totals = scheme.models.iter().copied().map(total).filter(|it| it.alone + it.tied > 0);
    totals.sorted_by_key(|it| std::cmp::Reverse((it.alone, it.tied))).collect()
}

/// For one question, how many answers were right, some other model's, no model's, blank, and unreadable.
pub fn response_counts(
    scheme: &MarkScheme,
    class: &[MarkedStudent],
    position: usize,
) -> [usize; 5] {
    let (mut counts, question) = ([0; 5], &scheme.questions[position]);
    for response in class.iter().map(|student| &student.responses[position]) {
        counts[match response {
            _ if response.includes(question.right) => 0,
            _ if question.is_given_by(None, response) => 1,
            JudgedResponse::Given(_) => 2,
            JudgedResponse::Blank => 3,
            JudgedResponse::Unreadable => 4,
        }] += 1;
    }
    counts
}

/// The answers that the instructor must read, each as its student and the position of its question.
pub fn unreadable(class: &[MarkedStudent]) -> impl Iterator<Item = (&MarkedStudent, usize)> {
    let answers = class.iter().flat_map(|it| (0..it.responses.len()).map(move |at| (it, at)));
    answers.filter(|(student, at)| student.responses[*at] == JudgedResponse::Unreadable)
}

const UNREADABLE_COLUMNS: [&str; 4] = ["student", "place", "question", "unreadable answer"];

fn unreadable_rows(class: &[MarkedStudent], shown: impl Fn(&str) -> String) -> Vec<Vec<String>> {
    let row = |(student, at): (&MarkedStudent, usize)| {
        let MarkedStudent { name, place, answers, .. } = student;
        vec![shown(name), place.clone(), (at + 1).to_string(), shown(&answers[at])]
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
        let right =
            format!("{} of {}{pending}", mark.right, scheme.questions.len() - mark.unreadable);
        let points = mark.score.map(|Score { earned, undecided, possible }| match undecided {
            0 => format!("{earned} of {possible}"),
            _ => format!("{earned} of {possible}, with {undecided} undecided"),
        });
        let fitted = format!("{} of {}", mark.fitted, mark.answered);
        chain!([clip(&visible(name), 40), right], points, [fitted, best]).collect_vec()
    };
    let total = |it: ModelTotal| [it.cells(), vec![it.model.summary().to_string()]].concat();
    let question = |position: usize| {
        let numbers = once(position + 1).chain(response_counts(scheme, class, position));
        numbers.map(|number| number.to_string()).collect_vec()
    };
    let unreadable = match &unreadable_rows(class, |text| clip(&visible(text), 200))[..] {
        [] => String::new(),
        rows => format!("\n{}\n{}", bold("For you to read"), table(&UNREADABLE_COLUMNS, rows)),
    };
    let points = scheme.points.is_some().then_some("points");
    let header =
        chain!(["student", "right"], points, ["answers that it gives", "best model"]).collect_vec();
    let students = table(&header, class.iter().map(student));
    let heading = bold(format!("The class: {}", counted(class.len(), "student")));
    let header = ["best model", "alone", "in a tie", "how it works"];
    let models = table(&header, totals(scheme, class).into_iter().map(total));
    let header = ["question", "right", "another model's", "no model's", "blank", "unreadable"];
    let questions = table(&header, (0..scheme.questions.len()).map(question));
    format!("{students}\n{heading}\n{models}\n{questions}{unreadable}")
}

/// The name of each spreadsheet to write, and its rows after their header.
pub fn tables(
    scheme: &MarkScheme,
    class: &[MarkedStudent],
) -> [(&'static str, Vec<Vec<String>>); 3] {
    let header = |titles: &[&str]| once(titles.iter().map(|&it| it.to_owned()).collect());
    let student = |MarkedStudent { name, mark, .. }: &MarkedStudent| {
        let [answered, right, fitted, unreadable] =
            [mark.answered, mark.right, mark.fitted, mark.unreadable].map(|it| it.to_string());
        let cells = [inert(name), answered, right, fitted, names(&mark.best), unreadable];
        let points = mark.score.iter().flat_map(|it| [it.earned, it.undecided, it.possible]);
        chain(cells, points.map(|it| it.to_string())).collect()
    };
    let mut columns = vec!["student", "answered", "right", "fitted", "best models", "unreadable"];
    if scheme.points.is_some() {
        columns.extend(["points", "undecided points", "possible points"]);
    }
    let totals = totals(scheme, class).into_iter().map(|it| it.cells());
    let unreadable = unreadable_rows(class, inert);
    [
        ("marks.csv", header(&columns).chain(class.iter().map(student)).collect()),
        ("totals.csv", header(&["model", "alone", "in a tie"]).chain(totals).collect()),
        ("unreadable.csv", header(&UNREADABLE_COLUMNS).chain(unreadable).collect()),
    ]
}

/// A spreadsheet would run a cell that starts like a formula, and may split one at a semicolon.
fn inert(text: &str) -> String {
    let guard = |part: &str| {
        let start = part.trim_start_matches(|it: char| it.is_whitespace() || it == '"');
        let is_a_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        if is_a_formula { format!("'{part}") } else { part.to_owned() }
    };
    visible(text).split(';').map(guard).join(";")
}
