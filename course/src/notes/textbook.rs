//! The corpus's examples that the notes may teach from.

use evaldiff_corpus::{ENTRIES, Entry};
use evaldiff_oracle::{Cause, Model, WhenToVerify, compare};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation};

use super::{Example, ExampleSource};

/// Every example that finishes at all does so in far fewer steps.
const STEPS: u64 = 10_000;
/// `top-level-binding` decides alone only in a program that mixes two other lessons.
const NOT_TAUGHT: [&str; 2] = ["top-level-binding", "agreement"];
/// The textbook example of `argument-passing` does not show passing by reference.
const ALSO_TAUGHT: &str = "swap.scm";

pub(super) fn examples() -> Vec<Example> {
    let main = ENTRIES.iter().filter(|it| it.is_textbook() && !NOT_TAUGHT.contains(&it.folder));
    main.chain(ENTRIES.iter().filter(|it| it.file == ALSO_TAUGHT)).map(example).collect()
}

/// Two models that would give `cause` a lesson, unless some two of `chosen` already would.
pub fn models_that_show(cause: Cause, chosen: &[Model]) -> Option<[Model; 2]> {
    let examples = examples();
    let pair_among = |models: &[Model]| {
        examples.iter().filter(|it| it.origin.may_teach(cause)).find_map(|it| {
            let program = &it.document.program;
            let comparison = compare(program, models, it.limits, WhenToVerify::OnDivergence);
            Some(comparison.closest_pair(cause, models)?.models.map(|position| models[position]))
        })
    };
    if pair_among(chosen).is_some() {
        return None;
    }
    let standard = Model::standard();
    let variants = [vec![standard], standard.with_each_belief(), Model::of_unnamed_settings()];
    // The best-known models are tried first.
    let groups = [
        Model::defaults(),
        Model::all(),
        Model::languages(),
        Model::in_table_order(variants.concat()),
    ];
    groups.iter().find_map(|models| pair_among(models))
}

fn example(entry: &Entry) -> Example {
    let notation = if entry.is_ml() { Notation::Ml } else { Notation::Scheme };
    let document =
        Document::parse("example", entry.program, notation).expect("the corpus is tested");
    let (cause, teaches) = (Cause::from_name(entry.folder), entry.teaches);
    let origin = ExampleSource::Textbook { cause, teaches };
    Example { document, limits: Limits::RUN.with_steps(STEPS), origin }
}
