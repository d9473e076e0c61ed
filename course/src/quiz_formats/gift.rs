//! The sheet in GIFT, the text format that Moodle imports.

use evaldiff_prose::{Prose, html, prose, visible, visible_lines};
use itertools::Itertools;

use super::{QuizPaper, beliefs, worded};
use crate::languages::InLanguage;
use crate::quiz::{AnswerOption, Question};

/// A wrong answer is listed only for its feedback, which each spelling repeats.
const WRONG_SPELLINGS: usize = 3;

const HOW_TO_TYPE: &str =
    " Write values as the language prints them, with a space between two, and add no other words.";

/// Among a question's answers, this would make it one of matching. In HTML it is spelled otherwise.
const ARROW: &str = "->";

/// Whether Moodle, which ignores case and has no escape for an arrow, would mark it rightly.
fn suits_a_short_answer(question: &Question) -> bool {
    !worded(&question.answers[question.right]).bare().contains(ARROW)
        && !question.as_set(false).marker().minds_case()
}

impl QuizPaper<'_> {
    pub fn gift(&self) -> String {
        // Moodle sorts questions by name.
        let digits = self.quiz.questions.len().to_string().len();
        let title = escape(&html::escape(&self.front.sheet_title()));
        let question = |(number, question): (usize, &Question)| {
            let code = visible_lines(question.text());
            let numbered = |(number, line)| format!("{number:2}  {}", html::escape(line));
            let lines = (1..).zip(code.lines()).map(numbered).join("<br>");
            // Importers fold white space, so the layout is spelled out.
            let listing = unfiltered(&lines.replace(' ', "&nbsp;"));
            let (how, answers) = if self.quiz.has_choices {
                ("", self.options_in_gift(question))
            } else if !suits_a_short_answer(question) {
                // With no answers, it is an essay, which Moodle leaves to be marked.
                ("", String::new())
            } else {
                (HOW_TO_TYPE, self.spellings_in_gift(question))
            };
            let instructions = in_html(&self.instructions().then(how));
            let translated = |(title, code): (Prose, &str)| {
                let lines = code.lines().map(html::escape).join("<br>").replace(' ', "&nbsp;");
                format!("<p>{}</p><pre>{}</pre>", in_html(&title), unfiltered(&lines))
            };
            let others = self.translations(question);
            let others = others.iter().filter_map(InLanguage::code).map(translated).join("");
            let text = escape(&format!("<p>{instructions}</p><pre>{listing}</pre>{others}"));
            let name = format!("{title}, question {number:0digits$}");
            format!("::{name}::[html]{text} {{\n{answers}}}\n\n")
        };
        (1..).zip(&self.quiz.questions).map(question).collect()
    }

    /// The numbers of the questions that the GIFT file leaves to the instructor.
    pub fn essays_in_gift(&self) -> Vec<usize> {
        let is_an_essay = |it: &Question| !self.quiz.has_choices && !suits_a_short_answer(it);
        self.quiz.questions.iter().positions(is_an_essay).map(|position| position + 1).collect()
    }

    fn options_in_gift(&self, question: &Question) -> String {
        let option = |(position, answer): (usize, &AnswerOption)| {
            let sign = if position == question.right { '=' } else { '~' };
            let text = escape(&in_html(&worded(answer)));
            format!("{sign}{text}#{}\n", self.feedback(question, position))
        };
        question.offered().iter().enumerate().map(option).collect()
    }

    /// Moodle takes the first text that matches letter by letter, but for case. So it gets the marker's own spellings, the right ones first.
    fn spellings_in_gift(&self, question: &Question) -> String {
        let marker = question.as_set(false).marker();
        let others = (0..question.offered().len()).filter(|&at| at != question.right);
        let mut lines = String::new();
        for position in std::iter::once(question.right).chain(others) {
            let mut spellings = marker.spellings(position);
            // Moodle shows the first as the right answer, and the marker's are in lower case.
            let as_in_key = worded(&question.answers[position]).bare();
            spellings.retain(|it| !it.eq_ignore_ascii_case(&as_in_key));
            spellings.insert(0, as_in_key);
            if position != question.right {
                spellings
                    .retain(|it| !it.contains(ARROW) && !marker.judge(it).includes(question.right));
                spellings.truncate(WRONG_SPELLINGS);
            }
            let weight = if position == question.right { 100 } else { 0 };
            let feedback = self.feedback(question, position);
            for spelling in spellings {
                // To Moodle, `*` stands for anything.
                let literal = escape(&visible(&spelling).replace('*', "\\*"));
                lines += &format!("=%{weight}%{literal}#{feedback}\n");
            }
        }
        lines
    }

    fn feedback(&self, question: &Question, position: usize) -> String {
        if position == question.right {
            return "Right.".to_owned();
        }
        let misconceptions = self.misconceptions(question, &question.answers[position]);
        let Some(simplest) = misconceptions.first() else { return "No.".to_owned() };
        let beliefs = beliefs(&misconceptions).into_iter();
        let clauses =
            beliefs.map(|(belief, models)| prose!("{belief} ({})", self.names().listed(&models)));
        let opening = prose!("You may believe that {}.", Prose::join(clauses, "; or that "));
        let sentences = simplest.passages.iter().map(|passage| passage.prose());
        escape(&in_html(&Prose::join(std::iter::once(opening).chain(sentences), " ")))
    }
}

fn in_html(prose: &Prose) -> String {
    unfiltered(&html::prose(prose))
}

/// Elsewhere, Moodle's filters turn `(y)`, `(n)` and `8-)` into pictures.
fn unfiltered(html: &str) -> String {
    format!("<span class=\"nolink\">{html}</span>")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        if "~=#{}:\\".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}
