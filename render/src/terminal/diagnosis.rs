//! What `run --answer` prints.

use evaldiff_models::{End, Limits};
use evaldiff_oracle::Model;
use evaldiff_oracle::answer::Diagnosis;
use evaldiff_oracle::claims::{Ending, Outline};
use evaldiff_syntax::Document;

use super::{aligned_trace, bold, paragraph, passage, table};
use crate::misstep::Misstep;
use crate::text::{clip, counted, thousands};
use crate::trace::{Aligned, Drawing, Window, aligned};
use crate::{outcome, visible};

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
    let Diagnosis { taught: run, is_right, is_inconclusive, fitting, tried, unfinished, limits } =
        diagnosis;
    let ending = Ending::of(&Outline::of(&document.program), taught, run);
    let (given, right) =
        (clip(&visible(answer), 60), outcome::full(document, &run.outcome, ending.as_ref()));
    let verdict = match fitting.len() {
        _ if *is_right => format!("`{given}` is what {taught} gives"),
        _ if *is_inconclusive => format!("inconclusive: no run that ended gives `{given}`"),
        0 => format!("no model gives `{given}`"),
        1 => format!("1 model gives `{given}`"),
        count => format!("{count} models give `{given}`"),
    };
    let mut text = format!("{}: {verdict}\n\n", bold(&visible(&document.sources.files()[0].name)));
    let has_an_answer = !matches!(run.outcome.end, End::Limit | End::Unsupported);
    text += &paragraph(
        &format!("{taught} {}: {right}", if has_an_answer { "gives" } else { "has no answer" }),
        0,
    );
    let Some(first) = missteps.first() else {
        let still_running = match unfinished {
            0 => String::new(),
            count => {
                format!(", of which {count} had not ended within {} steps", thousands(limits.steps))
            }
        };
        let advice = if *is_inconclusive {
            "A run that is cut short might have ended later, in any way."
        } else {
            "An answer lists the value of each top-level expression, as `run` prints it, and then `error` if the run fails. \
             A line, if it names one, must be the error's. If yours is written so, it may be a slip, or a belief that evaldiff has no model of."
        };
        let closing =
            format!("evaldiff tried {}{still_running}. {advice}", counted(*tried, "other model"));
        return if *is_right { text } else { text + "\n" + &paragraph(&closing, 0) };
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
