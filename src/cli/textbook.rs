//! The corpus's textbook examples, built into the binary.

use anyhow::{Result, anyhow};
use evaldiff_models::Limits;
use evaldiff_oracle::Cause;
use evaldiff_render::notes::{Exhibit, Origin};
use evaldiff_syntax::{Document, Notation};

macro_rules! entries {
    ($($cause:literal)*) => {
        [$(($cause, include_str!(concat!("../../corpus/", $cause, "/textbook.scm"))),)*]
    };
}

const ENTRIES: [(&str, &str); 13] = entries! {
    "redefinition" "forward-definition" "mutual-recursion" "self-reference" "top-level-binding" "inner-definition" "early-use"
    "init-order" "non-lambda-letrec" "closure-identity" "mutation" "argument-passing" "dynamic-scope"
};

pub fn exhibits() -> Result<Vec<Exhibit>> {
    ENTRIES
        .iter()
        .map(|&(cause, text)| {
            exhibit(cause, text)
                .ok_or_else(|| anyhow!("the built-in example of {cause} is damaged"))
        })
        .collect()
}

/// An entry is its program, then its record in `;;;` comments.
fn exhibit(cause: &str, text: &str) -> Option<Exhibit> {
    #[derive(serde::Deserialize)]
    struct Record {
        teaches: String,
    }
    let (program, record) = text.split_at(text.find(";;; format")?);
    let Record { teaches } = toml::from_str(&record.replace(";;;", "")).ok()?;
    let document = Document::parse("example", program, Notation::Scheme).ok()?;
    Some(Exhibit {
        document,
        limits: Limits::RUN,
        origin: Origin::Textbook { cause: Cause::from_name(cause)?, teaches },
    })
}
