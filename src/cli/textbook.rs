//! The corpus's textbook examples, built into the binary.

use anyhow::{Result, anyhow};
use evaldiff_models::Limits;
use evaldiff_oracle::Cause;
use evaldiff_render::notes::{Exhibit, Origin};
use evaldiff_syntax::{Document, Notation};

macro_rules! entries {
    ($($folder:literal $name:literal,)*) => {
        &[$(($folder, include_str!(concat!("../../corpus/", $folder, "/", $name, ".scm"))),)*]
    };
}

/// Each is in the folder of its cause, or in `unfinished`. `top-level-binding` has none, since it
/// decides alone only in a program that mixes two other lessons.
const ENTRIES: &[(&str, &str)] = entries! {
    "redefinition" "textbook",
    "forward-definition" "textbook",
    "mutual-recursion" "textbook",
    "self-reference" "textbook",

    "inner-definition" "textbook",
    "early-use" "textbook",
    "init-order" "textbook",
    "non-lambda-letrec" "textbook",
    "closure-identity" "textbook",
    "mutation" "textbook",
    "argument-passing" "textbook",
    "argument-passing" "swap",
    "dynamic-scope" "textbook",
    "unfinished" "textbook",
};

/// Every example that finishes at all does so in far fewer steps.
const STEPS: u64 = 10_000;

pub fn exhibits() -> Result<Vec<Exhibit>> {
    let read = |&(folder, text): &(&str, &str)| {
        exhibit(folder, text).ok_or_else(|| anyhow!("a built-in example of {folder} is damaged"))
    };
    ENTRIES.iter().map(read).collect()
}

/// An entry is its program, then its record in `;;;` comments.
fn exhibit(folder: &str, text: &str) -> Option<Exhibit> {
    #[derive(serde::Deserialize)]
    struct Record {
        teaches: String,
    }
    let (program, record) = text.split_at(text.find(";;; format")?);
    let Record { teaches } = toml::from_str(&record.replace(";;;", "")).ok()?;
    let document = Document::parse("example", program, Notation::Scheme).ok()?;
    Some(Exhibit {
        document,
        limits: Limits::RUN.with_steps(STEPS),
        origin: Origin::Textbook { cause: Cause::from_name(folder), teaches },
    })
}
