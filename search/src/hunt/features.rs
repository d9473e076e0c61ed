//! The parts of the language that only a share of the generated programs use.

use std::fmt;
use std::str::FromStr;

/// Each share is a percentage of the main generator's programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FeatureShares {
    /// The programs that escape by a continuation, or come back through one.
    pub continuations: u8,
}

impl FeatureShares {
    pub const NONE: FeatureShares = FeatureShares { continuations: 0 };
    /// Enough for a hunt of the usual length to find what re-entering a `letrec` does, at no cost in time.
    pub const USUAL: FeatureShares = FeatureShares { continuations: 1 };
    pub const ALL: FeatureShares = FeatureShares { continuations: 100 };
}

impl fmt::Display for FeatureShares {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            FeatureShares::NONE => out.write_str("none"),
            FeatureShares::ALL => out.write_str("continuations"),
            FeatureShares { continuations } => write!(out, "continuations={continuations}"),
        }
    }
}

impl FromStr for FeatureShares {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<FeatureShares, &'static str> {
        let share = text.strip_prefix("continuations=").map(|it| it.trim_end_matches('%').parse());
        match (text, share) {
            ("none", _) => Ok(FeatureShares::NONE),
            ("continuations", _) => Ok(FeatureShares::ALL),
            (_, Some(Ok(continuations @ ..=100))) => Ok(FeatureShares { continuations }),
            _ => Err("write `none`, `continuations`, or a percentage, as in `continuations=20`"),
        }
    }
}
