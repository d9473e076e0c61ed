//! The sheet and the key as text, which has no figures.

use evaldiff_explain::terminal::passage;
use evaldiff_prose::terminal::{bold, paragraph, table};
use evaldiff_prose::visible_lines;

use super::{QuizPaper, beliefs, names, wrong};
use crate::quiz::Question;

impl QuizPaper<'_> {
    /// Both, with the key after a rule.
    pub fn text(&self) -> String {
        let mut text = paragraph(self.instructions(), 0);
        let heading = |number: usize| format!("\n{}\n", bold(format!("Question {number}")));
        for (number, question) in (1..).zip(&self.quiz.questions) {
            text += &heading(number);
            for (number, line) in (1..).zip(visible_lines(question.text()).lines()) {
                text += &format!("{number:4}  {line}\n");
            }
            text.extend(self.options(question).iter().map(|option| paragraph(option.bare(), 2)));
        }
        text += &format!("\n{:-^60}\n", " Key ");
        text.extend(self.key_opening().iter().map(|it| format!("\n{}", paragraph(it, 0))));
        for (number, question) in (1..).zip(&self.quiz.questions) {
            text += &(heading(number) + &self.key_text(question));
        }
        text
    }

    fn key_text(&self, question: &Question) -> String {
        let label = self.label(question, question.right).bare();
        let models = names(&question.answers[question.right].models);
        let mut rows = vec![[label, models, "(right)".to_owned()]];
        let mut passages = String::new();
        for (position, answer) in wrong(question) {
            let misconceptions = self.misconceptions(question, answer);
            let mut label = self.label(question, position).bare();
            for (belief, models) in beliefs(&misconceptions) {
                rows.push([std::mem::take(&mut label), models, belief.to_string()]);
            }
            let explained = misconceptions[0].passages.iter().filter(|_| !answer.is_a_refusal());
            passages.extend(explained.map(|it| passage(&question.document, it.label, it)));
        }
        table(&["answer", "given by", "which holds that"], &rows) + &passages
    }
}
