//! What `run --answer` prints.

use evaldiff_explain::terminal::{aligned_trace, passage};
use evaldiff_prose::terminal::{bold, paragraph, table};
use evaldiff_prose::{counted, visible};

use super::AnswerAnalysis;

impl AnswerAnalysis<'_> {
    pub fn for_a_terminal(&self) -> String {
        let (AnswerAnalysis { document, misconceptions, .. }, fitting) =
            (self, &self.diagnosis.fitting);
        let said = self.verdict();
        let name = bold(visible(&document.sources.files()[0].name));
        let mut text = format!("{name}: {}\n\n{}", said.verdict, paragraph(said.right, 0));
        text.extend(said.doubts.iter().map(|it| paragraph(it, 0)));
        let Some((first, trace)) = misconceptions.first().zip(self.trace_of_first_misconception())
        else {
            text.extend(said.advice.map(|it| format!("\n{}", paragraph(it, 0))));
            return text;
        };
        let rows = misconceptions.iter().map(|it| [it.model.to_string(), it.belief.to_string()]);
        text += &format!("\n{}", table(&["model", "it holds that"], rows));
        if let hidden @ 1.. = fitting.len() - misconceptions.len() {
            text += &format!("({} not shown; --json has them all.)\n", counted(hidden, "model"));
        }
        for explanation in &first.passages {
            text += &passage(document, explanation.label, explanation);
        }
        text + "\n" + &aligned_trace(&trace)
    }
}
