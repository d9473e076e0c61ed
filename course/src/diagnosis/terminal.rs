//! What `run --answer` prints.

use evaldiff_explain::terminal::{Verbosity, aligned_trace, headline, passage};
use evaldiff_prose::terminal::{paragraph, table};
use evaldiff_prose::{counted, thousands};

use super::AnswerAnalysis;

impl AnswerAnalysis<'_> {
    pub fn for_a_terminal(&self, verbosity: Verbosity) -> String {
        let feedback = self.feedback();
        let mut text = headline(self.document, &feedback.verdict);
        text.extend(feedback.passages.iter().map(|it| passage(self.document, it.label, it)));
        text.extend(feedback.remarks.iter().map(|it| format!("\n{}", paragraph(it, 0))));
        if verbosity == Verbosity::Full && !self.diagnosis.is_right {
            text += &self.models_that_fit();
        } else if self.diagnosis.fitting.len() > 1 && self.repair.is_none() {
            text += &format!(
                "\nAdd --verbose to see all {} models that give this answer.\n",
                self.diagnosis.fitting.len()
            );
        }
        text
    }

    fn models_that_fit(&self) -> String {
        let (diagnosis, misconceptions) = (&self.diagnosis, &self.misconceptions);
        let still_running = match diagnosis.unfinished {
            0 => String::new(),
            count => format!(
                " ({count} had not ended within {} steps)",
                thousands(diagnosis.limits.steps)
            ),
        };
        let count = match diagnosis.fitting.len() {
            0 => "no model gives".to_owned(),
            1 => "1 model gives".to_owned(),
            count => format!("{count} models give"),
        };
        let tried = counted(diagnosis.tried, "other model");
        let mut text = format!(
            "\n{}",
            paragraph(
                format!("evaldiff tried {tried}{still_running}, and {count} this answer."),
                0
            )
        );
        let Some((first, trace)) = misconceptions.first().zip(self.trace_of_first_misconception())
        else {
            return text;
        };
        let rows = misconceptions.iter().map(|it| [it.model.to_string(), it.belief.to_string()]);
        text += &format!("\n{}", table(&["model", "it holds that"], rows));
        if let hidden @ 1.. = diagnosis.fitting.len() - misconceptions.len() {
            text += &format!("({} not shown; --json has them all.)\n", counted(hidden, "model"));
        }
        text.extend(first.passages.iter().map(|it| passage(self.document, it.label, it)));
        text + "\n" + &aligned_trace(&trace)
    }
}
