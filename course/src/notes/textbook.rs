//! The corpus's examples that the notes may teach from.

use evaldiff_corpus::{ENTRIES, Entry};
use evaldiff_oracle::Cause;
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

fn example(entry: &Entry) -> Example {
    let notation = if entry.is_ml() { Notation::Ml } else { Notation::Scheme };
    let document =
        Document::parse("example", entry.program, notation).expect("the corpus is tested");
    let (cause, teaches) = (Cause::from_name(entry.folder), entry.teaches);
    let origin = ExampleSource::Textbook { cause, teaches };
    Example { document, limits: Limits::RUN.with_steps(STEPS), origin }
}
