//! The sheet and the key as text, which has no figures.

use evaldiff_explain::terminal::passage;
use evaldiff_prose::terminal::{paragraph, table};
use evaldiff_prose::visible_lines;

use super::wrong_answers::WrongAnswer;
use super::{QuizPaper, beliefs, names};
use crate::languages::{self, InLanguage};
use crate::quiz::Question;

pub(super) const KEY_RULE: &str = " Key ";

pub(super) fn listing(program: &str) -> String {
    let line = |(number, line): (usize, &str)| format!("{number:4}  {line}\n");
    (1..).zip(visible_lines(program).lines()).map(line).collect()
}

impl QuizPaper<'_> {
    /// Both, with the key after a rule.
    pub fn text(&self) -> String {
        let mut text = self.front.opening_text() + &paragraph(self.instructions(), 0);
        for (position, question) in self.quiz.questions.iter().enumerate() {
            text += &(self.front.heading_text(position) + &listing(question.text()));
            for (title, code) in self.translations(question).iter().filter_map(InLanguage::code) {
                text += &format!(
                    "\n{}{}",
                    paragraph(title, 2),
                    code.lines()
                        .map(|line| format!("{}\n", format!("      {line}").trim_end()))
                        .collect::<String>()
                );
            }
            text.extend(self.options(question).iter().map(|option| paragraph(option.bare(), 2)));
        }
        text += &format!("\n{KEY_RULE:-^60}\n");
        text.extend(self.key_opening().iter().map(|it| format!("\n{}", paragraph(it, 0))));
        for (position, question) in self.quiz.questions.iter().enumerate() {
            text += &(self.front.heading_text(position) + &self.key_text(question));
        }
        text
    }

    fn key_text(&self, question: &Question) -> String {
        let label = self.label(question, question.right).bare();
        let models = names(&question.answers[question.right].models);
        let mut rows = vec![[label, models, "(right)".to_owned()]];
        let mut passages = String::new();
        for WrongAnswer { position, answer, misconceptions } in self.wrong_answers(question) {
            let mut label = self.label(question, position).bare();
            for (belief, models) in beliefs(&misconceptions) {
                rows.push([std::mem::take(&mut label), names(&models), belief.to_string()]);
            }
            let explained = misconceptions[0].passages.iter().filter(|_| !answer.is_a_refusal());
            passages.extend(explained.map(|it| passage(&question.document, it.label, it)));
        }
        let sentences = languages::sentences(&self.translations(question), question.cause);
        passages.extend(sentences.iter().map(|it| format!("\n{}", paragraph(it, 0))));
        table(&["answer", "given by", "which holds that"], &rows) + &passages
    }
}
