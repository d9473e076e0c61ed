//! What `quiz --mark` prints.

use evaldiff_course::quiz::MarkScheme;
use evaldiff_course::quiz_formats::marks::{self, MarkedStudent};
use evaldiff_oracle::Model;
use serde::Serialize;

use super::{ByModel, FORMAT};

#[derive(Serialize)]
pub struct Marks<'a> {
    format: u64,
    seed: u64,
    students: Vec<Marked<'a>>,
    totals: ByModel<Total>,
    questions: Vec<Tally>,
    unreadable: Vec<Unreadable<'a>>,
}

#[derive(Serialize)]
struct Unreadable<'a> {
    name: &'a str,
    place: &'a str,
    question: usize,
    answer: &'a str,
}

#[derive(Serialize)]
struct Marked<'a> {
    name: &'a str,
    answered: usize,
    right: usize,
    fitted: usize,
    models: Vec<String>,
    unreadable: usize,
}

#[derive(Serialize)]
struct Total {
    alone: usize,
    tied: usize,
}

#[derive(Serialize)]
struct Tally {
    right: usize,
    explained: usize,
    unexplained: usize,
    blank: usize,
    unreadable: usize,
}

impl<'a> Marks<'a> {
    pub fn of(scheme: &MarkScheme, seed: u64, class: &'a [MarkedStudent]) -> Marks<'a> {
        let student = |MarkedStudent { name, mark, .. }: &'a MarkedStudent| Marked {
            name,
            answered: mark.answered,
            right: mark.right,
            fitted: mark.fitted,
            models: mark.best.iter().map(Model::to_string).collect(),
            unreadable: mark.unreadable,
        };
        let total = |it: marks::ModelTotal| {
            (it.model.to_string(), Total { alone: it.alone, tied: it.tied })
        };
        let tally = |position: usize| {
            let [right, explained, unexplained, blank, unreadable] =
                marks::tally(scheme, class, position);
            Tally { right, explained, unexplained, blank, unreadable }
        };
        let unreadable = |(student, at): (&'a MarkedStudent, usize)| Unreadable {
            name: &student.name,
            place: &student.place,
            question: at + 1,
            answer: &student.answers[at],
        };
        Marks {
            format: FORMAT,
            seed,
            students: class.iter().map(student).collect(),
            totals: marks::totals(scheme, class).into_iter().map(total).collect(),
            questions: (0..scheme.questions.len()).map(tally).collect(),
            unreadable: marks::unreadable(class).map(unreadable).collect(),
        }
    }
}
