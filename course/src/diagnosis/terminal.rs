//! What `run --answer` prints.

use evaldiff_explain::terminal::{aligned_trace, passage};
use evaldiff_prose::terminal::{bold, paragraph, table};
use evaldiff_prose::{counted, visible};

use super::{AnswerAnalysis, Misconception};

impl AnswerAnalysis<'_> {
    pub fn for_a_terminal(&self) -> String {
        let (AnswerAnalysis { document, missteps, .. }, fitting) = (self, &self.diagnosis.fitting);
        let said = self.verdict();
        let name = bold(&visible(&document.sources.files()[0].name));
        let mut text =
            format!("{name}: {}\n\n{}", said.verdict, paragraph(&said.right.to_string(), 0));
        text.extend(said.doubts.iter().map(|it| paragraph(&it.to_string(), 0)));
        let Some((first, trace)) = missteps.first().zip(self.trace_of_first_misstep()) else {
            text.extend(said.advice.map(|it| format!("\n{}", paragraph(&it.to_string(), 0))));
            return text;
        };
        let row =
            |misstep: &Misconception| vec![misstep.model.to_string(), misstep.belief.to_string()];
        text += &format!(
            "\n{}",
            table(&["model", "it holds that"], &missteps.iter().map(row).collect::<Vec<_>>())
        );
        if fitting.len() > missteps.len() {
            text += &format!(
                "({} not shown; --json has them all.)\n",
                counted(fitting.len() - missteps.len(), "model")
            );
        }
        for explanation in &first.passages {
            text += &passage(document, explanation.label, explanation);
        }
        text + "\n" + &aligned_trace(&trace)
    }
}
