//! The table of models and choices.

use std::iter::once;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::Prose;
use evaldiff_prose::terminal::{bold, table};
use itertools::Itertools;

pub fn models(models: &[Model]) -> String {
    let about = |model: &Model| {
        let kind = if model.evaluator().is_some() { "evaluator" } else { "reference" };
        [model.to_string(), kind.to_owned(), model.summary().to_string()]
    };
    let mut text = table(&["model", "runs on", "how it works"], models.iter().map(about));
    let has_beliefs = models.iter().any(|model| model.is_a_belief());
    let shown = if has_beliefs { &Choice::ALL } else { Choice::TAUGHT };
    // So many columns do not fit side by side.
    for choices in shown.chunks(5) {
        let header = once("model").chain(choices.iter().map(|choice| choice.name())).collect_vec();
        let row = |model: &Model| {
            let settings = choices.iter().map(|&choice| model.choices().setting(choice).to_owned());
            once(model.to_string()).chain(settings).collect_vec()
        };
        text += &format!("\n{}", table(&header, models.iter().map(row)));
    }
    for choice in shown {
        let settings = choice.settings().iter();
        let rows = settings.map(|(name, it)| [format!("  {name:11}"), Prose::new(it).to_string()]);
        text += &format!("\n{}\n{}", bold(choice.name()), table(&[], rows));
    }
    if !has_beliefs {
        text += "\nThe models that students hold: evaldiff models --models students\n";
    }
    text
}
