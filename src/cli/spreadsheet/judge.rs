//! What the quiz itself can say about a cell.

use std::cell::RefCell;
use std::collections::HashMap;

use evaldiff_course::answer::{JudgedResponse, Marker};
use evaldiff_course::quiz::{MarkScheme, SetQuestion};
use itertools::Itertools;

pub struct AnswerJudge {
    pub scheme: MarkScheme,
    markers: Vec<Marker>,
    /// Each program with its line numbers and without, both [`squeezed`].
    listings: Vec<[String; 2]>,
    /// For each question. A class gives few different answers.
    judged: RefCell<Vec<HashMap<String, JudgedResponse>>>,
}

impl AnswerJudge {
    pub fn new(scheme: MarkScheme) -> Self {
        let listing = |question: &SetQuestion| {
            let lines = (1..).zip(question.program.lines());
            let numbered = lines.map(|(number, line)| format!("{number}{line}")).join("");
            [squeezed(&numbered), squeezed(&question.program)]
        };
        AnswerJudge {
            markers: scheme.questions.iter().map(SetQuestion::marker).collect(),
            listings: scheme.questions.iter().map(listing).collect(),
            judged: RefCell::new(vec![HashMap::new(); scheme.questions.len()]),
            scheme,
        }
    }

    pub fn questions(&self) -> usize {
        self.markers.len()
    }

    pub fn response(&self, question: usize, text: &str) -> JudgedResponse {
        let known = &mut self.judged.borrow_mut()[question];
        known.entry(text.to_owned()).or_insert_with(|| self.markers[question].judge(text)).clone()
    }

    /// Whether some model gives this answer.
    pub fn fits(&self, question: usize, text: &str) -> bool {
        self.scheme.questions[question].is_given_by(None, &self.response(question, text))
    }

    /// How many of these answers, one for each question, some model gives.
    pub fn count_fitting(&self, answers: impl IntoIterator<Item: AsRef<str>>) -> usize {
        answers.into_iter().enumerate().filter(|(at, text)| self.fits(*at, text.as_ref())).count()
    }

    /// The questions whose program is the longest that the text shows. There are several only if a program is set twice.
    pub fn questions_in(&self, text: &str) -> Vec<usize> {
        if !text.to_lowercase().contains("give") {
            return Vec::new();
        }
        let text = squeezed(text);
        let is_shown = |&at: &usize| self.listings[at].iter().any(|it| text.contains(it));
        (0..self.questions()).filter(is_shown).max_set_by_key(|&at| self.listings[at][1].len())
    }
}

/// Without the blanks, and the signs of HTML, that an export may spell in its own way.
fn squeezed(text: &str) -> String {
    let entities = ["&nbsp;", "&lt;", "&gt;", "&quot;", "&amp;"];
    let plain = entities.iter().fold(text.to_owned(), |text, it| text.replace(it, ""));
    plain.replace(|c: char| c.is_whitespace() || "<>\"&".contains(c), "")
}
