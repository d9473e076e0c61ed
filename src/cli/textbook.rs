//! The corpus's textbook examples, built into the binary.

use anyhow::{Result, anyhow};
use evaldiff_oracle::Cause;
use evaldiff_render::notes::{Exhibit, Origin};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation};

use super::entry::Entry;

macro_rules! entries {
    ($($folder:literal $name:literal,)*) => {
        &[$(($folder, $name, include_str!(concat!("../../corpus/", $folder, "/", $name))),)*]
    };
}

/// Each is in the folder of its cause, or in `unfinished`. `top-level-binding` has none, since it
/// decides alone only in a program that mixes two other lessons.
const ENTRIES: &[(&str, &str, &str)] = entries! {
    "redefinition" "textbook.scm",
    "forward-definition" "textbook.scm",
    "mutual-recursion" "textbook.scm",
    "self-reference" "textbook.scm",
    "inner-definition" "textbook.scm",
    "early-use" "textbook.scm",
    "init-order" "textbook.scm",
    "non-lambda-letrec" "textbook.scm",
    "closure-identity" "textbook.scm",
    "mutation" "textbook.scm",
    "argument-passing" "textbook.scm",
    "argument-passing" "swap.scm",
    "dynamic-scope" "textbook.scm",
    "rejected-recursion" "textbook.ml",
    "cyclic-data" "textbook.ml",
    "binding-order" "textbook.ml",
    "operand-order" "textbook.ml",
    "integer-overflow" "textbook.ml",
    "function-comparison" "textbook.ml",
    "compile-error" "textbook.scm",
    "early-assignment" "textbook.scm",
    "redefined-built-in" "textbook.scm",
    "nested-definitions" "textbook.scm",
    "defining-assignment" "textbook.scm",
    "one-environment" "textbook.scm",
    "refused-shadowing" "textbook.scm",
    "ignored-shadowing" "textbook.scm",
    "lazy-definitions" "textbook.scm",
    "definition-aliasing" "textbook.scm",
    "definition-copying" "textbook.scm",
    "call-copying" "textbook.scm",
    "element-aliasing" "textbook.scm",
    "element-copying" "textbook.scm",
    "self-containment" "textbook.scm",
    "endless-data" "textbook.scm",
    "closure-copying" "textbook.scm",
    "isolated-procedures" "textbook.scm",
    "procedures-as-values" "textbook.scm",
    "unfinished" "textbook.scm",
};

/// Every example that finishes at all does so in far fewer steps.
const STEPS: u64 = 10_000;

pub fn exhibits() -> Result<Vec<Exhibit>> {
    let read = |&(folder, name, text): &(&str, &str, &str)| {
        let notation = if name.ends_with(".ml") { Notation::Ml } else { Notation::Scheme };
        exhibit(folder, text, notation)
            .ok_or_else(|| anyhow!("a built-in example of {folder} is damaged"))
    };
    ENTRIES.iter().map(read).collect()
}

fn exhibit(folder: &str, text: &str, notation: Notation) -> Option<Exhibit> {
    let Entry { program, teaches } = Entry::read(text)?;
    let document = Document::parse("example", program, notation).ok()?;
    Some(Exhibit {
        document,
        limits: Limits::RUN.with_steps(STEPS),
        origin: Origin::Textbook { cause: Cause::from_name(folder), teaches },
    })
}
