//! The table of models and choices.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_prose::Prose;
use evaldiff_prose::terminal::{bold, table};

pub fn models(models: &[Model]) -> String {
    let about = |model: &Model| {
        let kind = if model.evaluator().is_some() { "evaluator" } else { "reference" };
        vec![model.to_string(), kind.to_owned(), model.summary().to_string()]
    };
    let mut text =
        table(&["model", "runs on", "how it works"], &models.iter().map(about).collect::<Vec<_>>());
    let has_beliefs = models.iter().any(|model| model.is_a_belief());
    let shown = if has_beliefs { &Choice::ALL } else { Choice::TAUGHT };
    // So many columns do not fit side by side.
    for choices in shown.chunks(5) {
        let header: Vec<&str> =
            std::iter::once("model").chain(choices.iter().map(|choice| choice.name())).collect();
        let row = |model: &Model| {
            std::iter::once(model.to_string())
                .chain(choices.iter().map(|&choice| model.choices().setting(choice).to_owned()))
                .collect::<Vec<_>>()
        };
        text += &format!("\n{}", table(&header, &models.iter().map(row).collect::<Vec<_>>()));
    }
    for choice in shown {
        let settings: Vec<Vec<String>> = choice
            .settings()
            .iter()
            .map(|(name, meaning)| vec![format!("  {name:11}"), Prose::new(meaning).to_string()])
            .collect();
        text += &format!("\n{}\n{}", bold(choice.name()), table(&[], &settings));
    }
    if !has_beliefs {
        text += "\nThe models that students hold: evaldiff models --models students\n";
    }
    text
}
