//! The sheet in GIFT, the text format that Moodle imports.

use evaldiff_oracle::quiz::{Answer, Question};

use super::{Paper, Replies, beliefs, worded};
use crate::Prose;
use crate::document::{escape_html, prose_in_html};
use crate::text::visible_lines;

impl Paper<'_> {
    pub fn gift(&self) -> String {
        let question = |(number, question): (usize, &Question)| {
            let code = visible_lines(question.text());
            let lines: Vec<String> = (1..)
                .zip(code.lines())
                .map(|(number, line)| format!("{number:2}  {}", escape_html(line)))
                .collect();
            // Importers fold white space, so the layout is spelled out.
            let listing = lines.join("<br>").replace(' ', "&nbsp;");
            let text =
                format!("<p>{}</p><pre>{listing}</pre>", prose_in_html(&self.instructions()));
            let answers: String =
                (0..question.offered().len()).map(|at| self.gift_answer(question, at)).collect();
            format!(
                "::Quiz {}, question {number}::[html]{} {{\n{answers}}}\n\n",
                self.seed,
                escape(&text)
            )
        };
        (1..).zip(&self.quiz.questions).map(question).collect()
    }

    fn gift_answer(&self, question: &Question, position: usize) -> String {
        let (answer, is_right) = (&question.answers[position], position == question.right);
        let feedback =
            escape(&if is_right { "Right.".to_owned() } else { self.feedback(question, answer) });
        if self.replies == Replies::Chosen {
            let sign = if is_right { '=' } else { '~' };
            return format!("{sign}{}#{feedback}\n", escape(&prose_in_html(&worded(answer))));
        }
        let takes_any_error =
            answer.line.is_some() && self.first_error(question, answer) == Some(position);
        let line = |text: String| {
            format!("=%{}%{}#{feedback}\n", if is_right { 100 } else { 0 }, escape(&text))
        };
        typed_forms(answer, takes_any_error).into_iter().map(line).collect()
    }

    /// Of the errors that follow the same results, the one that a plain `error` is taken for.
    fn first_error(&self, question: &Question, like: &Answer) -> Option<usize> {
        let is_alike = |&at: &usize| {
            let Answer { outcome, line, .. } = &question.answers[at];
            line.is_some()
                && (&outcome.values, &outcome.output)
                    == (&like.outcome.values, &like.outcome.output)
        };
        std::iter::once(question.right).chain(0..question.answers.len()).find(is_alike)
    }

    fn feedback(&self, question: &Question, answer: &Answer) -> String {
        let missteps = self.missteps(question, answer);
        let beliefs = beliefs(&missteps)
            .into_iter()
            .map(|(belief, models)| belief.text(&format!(" ({models})")));
        let opening =
            Prose::new("You may believe that ").then(Prose::join(beliefs, "; or that ")).say(".");
        let sentences = missteps[0].passages.iter().map(|passage| passage.prose());
        prose_in_html(&Prose::join(std::iter::once(opening).chain(sentences), " "))
    }
}

/// Moodle compares a short answer letter by letter, but for case, and takes `*` for anything.
fn typed_forms(answer: &Answer, takes_any_error: bool) -> Vec<String> {
    let outcome = &answer.outcome;
    let results: Vec<&str> = std::iter::once(outcome.output.trim())
        .chain(outcome.values.iter().map(String::as_str))
        .filter(|it| !it.is_empty())
        .collect();
    let before = crate::visible(&results.join(" ")).replace('*', "\\*");
    let after = |end: String| format!("{before} {end}").trim_start().to_owned();
    match answer.line {
        Some(line) => [format!("error*line {line}")]
            .into_iter()
            .chain(takes_any_error.then(|| "error".to_owned()))
            .map(after)
            .collect(),
        None if before.starts_with('(') => vec![format!("'{before}"), before],
        None if before.is_empty() => vec!["no value".to_owned()],
        None => vec![before],
    }
}

/// `->` would make a question one of matching. In HTML it is already spelled otherwise.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.replace("->", "-*").chars() {
        if "~=#{}:\\".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}
