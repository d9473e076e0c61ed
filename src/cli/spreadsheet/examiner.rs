//! What the quiz itself can say about a cell.

use std::cell::RefCell;
use std::collections::HashMap;

use evaldiff_course::answer::{Marker, Response};
use evaldiff_course::quiz::{MarkScheme, SetQuestion};

pub struct AnswerJudge<'s> {
    pub scheme: &'s MarkScheme,
    markers: Vec<Marker>,
    /// Each program with its line numbers and without, both [`squeezed`].
    listings: Vec<[String; 2]>,
    /// For each question. A class gives few different answers.
    judged: RefCell<Vec<HashMap<String, Response>>>,
}

impl<'s> AnswerJudge<'s> {
    pub fn new(scheme: &'s MarkScheme) -> Self {
        let listing = |question: &SetQuestion| {
            let lines = (1..).zip(question.program.lines());
            let numbered: String =
                lines.map(|(number, line): (usize, _)| format!("{number}{line}")).collect();
            [squeezed(&numbered), squeezed(&question.program)]
        };
        AnswerJudge {
            scheme,
            markers: scheme.questions.iter().map(SetQuestion::marker).collect(),
            listings: scheme.questions.iter().map(listing).collect(),
            judged: RefCell::new(vec![HashMap::new(); scheme.questions.len()]),
        }
    }

    pub fn questions(&self) -> usize {
        self.markers.len()
    }

    pub fn judge(&self, question: usize, text: &str) -> Response {
        let mut judged = self.judged.borrow_mut();
        judged[question]
            .entry(text.to_owned())
            .or_insert_with(|| self.markers[question].judge(text))
            .clone()
    }

    /// Whether some model gives this answer.
    pub fn fits(&self, question: usize, text: &str) -> bool {
        self.scheme.questions[question].is_given_by(None, &self.judge(question, text))
    }

    /// The questions whose program is the longest that the text shows. There are several only if a program is set twice.
    pub fn questions_in(&self, text: &str) -> Vec<usize> {
        if !text.to_lowercase().contains("give") {
            return Vec::new();
        }
        let text = squeezed(text);
        let shown = |forms: &[String; 2]| {
            forms.iter().any(|it| text.contains(it)).then_some(forms[1].len())
        };
        let lengths: Vec<Option<usize>> = self.listings.iter().map(shown).collect();
        let longest = lengths.iter().copied().max().flatten();
        (0..lengths.len()).filter(|&at| longest.is_some() && lengths[at] == longest).collect()
    }
}

/// Without the blanks, and the signs of HTML, that an export may spell in its own way.
fn squeezed(text: &str) -> String {
    let plain = ["&nbsp;", "&lt;", "&gt;", "&quot;", "&amp;"]
        .iter()
        .fold(text.to_owned(), |text, it| text.replace(it, ""));
    plain.replace(|c: char| c.is_whitespace() || "<>\"&".contains(c), "")
}
