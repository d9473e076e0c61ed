//! The sheet and the key as text, which has no figures.

use evaldiff_explain::terminal::passage;
use evaldiff_prose::terminal::{bold, paragraph, table};
use evaldiff_prose::visible_lines;

use super::{QuizPaper, beliefs, names, wrong};
use crate::quiz::Question;

impl QuizPaper<'_> {
    /// Both, with the key after a rule.
    pub fn text(&self) -> String {
        let mut text = paragraph(&self.instructions().to_string(), 0);
        let numbered = || {
            (1..)
                .zip(&self.quiz.questions)
                .map(|(number, it)| (bold(&format!("Question {number}")), it))
        };
        for (heading, question) in numbered() {
            text += &format!("\n{heading}\n");
            for (number, line) in (1..).zip(visible_lines(question.text()).lines()) {
                text += &format!("{number:4}  {line}\n");
            }
            text.extend(self.options(question).iter().map(|option| paragraph(&option.bare(), 2)));
        }
        text += &format!("\n{:-^60}\n", " Key ");
        text.extend(
            self.key_opening().iter().map(|it| format!("\n{}", paragraph(&it.to_string(), 0))),
        );
        text.extend(
            numbered()
                .map(|(heading, question)| format!("\n{heading}\n{}", self.key_text(question))),
        );
        text
    }

    fn key_text(&self, question: &Question) -> String {
        let right = &question.answers[question.right];
        let mut rows = vec![vec![
            self.label(question, question.right).bare(),
            names(&right.models),
            "(right)".to_owned(),
        ]];
        let mut passages = String::new();
        for (position, answer) in wrong(question) {
            let missteps = self.missteps(question, answer);
            let mut label = self.label(question, position).bare();
            for (belief, models) in beliefs(&missteps) {
                rows.push(vec![std::mem::take(&mut label), models, belief.to_string()]);
            }
            let explained = missteps[0].passages.iter().filter(|_| !answer.is_a_refusal());
            passages.extend(explained.map(|it| passage(&question.document, it.label, it)));
        }
        table(&["answer", "given by", "which holds that"], &rows) + &passages
    }
}
