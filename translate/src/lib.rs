//! Takes a Scheme program, and gives it as JavaScript or Python, with what it will do there.
//!
//! Start at [`Translation::of`]. `lower` turns the tree into the statements of `imperative`, which `javascript` and
//! `python` print. `prediction` then runs the language's model, to learn what the real system will print, or
//! that the program does something that has no plain counterpart. [`phrase`] is shared with `check`'s notations.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod imperative;
mod javascript;
mod lower;
mod names;
pub mod phrase;
mod prediction;
mod printed_value;
mod python;

use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, named_enum, prose};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Program, Span, SyntaxError};
pub use prediction::{Exception, Prediction};

named_enum! {
    /// Each has the name of its model.
    pub enum Language {
        JavaScript = "javascript",
        JavaScriptVar = "javascript-var",
        Python = "python",
    }
}

impl Language {
    pub fn model(self) -> Model {
        self.name().parse().expect("the table of models has each language")
    }

    /// Its name in a sentence, whichever way it declares variables.
    pub fn plain_title(self) -> &'static str {
        if self == Language::Python { "Python" } else { "JavaScript" }
    }

    pub fn title(self) -> Prose {
        Prose::new(match self {
            Language::JavaScript => "JavaScript with `let` and `const`",
            Language::JavaScriptVar => "JavaScript with `var`",
            Language::Python => "Python",
        })
    }

    /// The refusal of `what`, which stands at `place`.
    fn lacks(self, what: impl Into<Prose>, place: Span, hint: &'static str) -> SyntaxError {
        let message = prose!("{} has no plain counterpart in {}", what.into(), self.plain_title());
        SyntaxError::new(place, message, hint)
    }
}

pub struct Translation {
    pub text: String,
    pub prediction: Prediction,
}

impl Translation {
    /// The error is at the first thing that has no plain counterpart: in the text, or else in a run within `limits`.
    pub fn of(
        program: &Program,
        language: Language,
        limits: Limits,
    ) -> Result<Translation, SyntaxError> {
        let (script, landmarks) = lower::program(program, language)?;
        let prediction = Prediction::of(program, language, landmarks, limits)?;
        let text = match language {
            Language::Python => python::print(script),
            _ => javascript::print(&script, language),
        };
        Ok(Translation { text, prediction })
    }
}
