//! What `run --answer` prints.

use evaldiff_oracle::Model;
use evaldiff_oracle::answer::Diagnosis;
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;

use super::{aligned_trace, bold, paragraph, passage, table};
use crate::misstep::Misstep;
use crate::text::counted;
use crate::trace::{Aligned, Drawing, Window, aligned};
use crate::verdict::OnAnswer;
use crate::visible;

/// A parting that comes later than this is not looked for.
const TRACED_STEPS: u64 = 100_000;

/// The two runs, up to the first step where they part.
pub fn parting(document: &Document, models: [Model; 2], limits: Limits) -> Aligned {
    let window = Window { rows_before: 2, rows_after: 0, whole_up_to: 0, drawing: Drawing::None };
    aligned(document, models, Limits { steps: limits.steps.min(TRACED_STEPS), ..limits }, window)
}

/// There is a misstep for each of the first models that fit.
pub fn diagnosis(
    document: &Document,
    answer: &str,
    taught: Model,
    diagnosis: &Diagnosis,
    missteps: &[Misstep],
) -> String {
    let Diagnosis { fitting, limits, .. } = diagnosis;
    let said = OnAnswer::of(document, answer, taught, diagnosis);
    let name = bold(&visible(&document.sources.files()[0].name));
    let mut text = format!("{name}: {}\n\n{}", said.verdict, paragraph(&said.right.to_string(), 0));
    text.extend(said.doubts.iter().map(|it| paragraph(&it.to_string(), 0)));
    let Some(first) = missteps.first() else {
        text.extend(said.advice.map(|it| format!("\n{}", paragraph(&it.to_string(), 0))));
        return text;
    };
    let row = |misstep: &Misstep| vec![misstep.model.to_string(), misstep.belief.to_string()];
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
    text + "\n" + &aligned_trace(&parting(document, [taught, first.model], *limits))
}
