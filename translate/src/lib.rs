//! Takes a Scheme program, and gives it as JavaScript or Python, with what it will do there.
//!
//! Start at [`Translation::of`]. `lower` turns the tree into the statements of `imperative`, which `javascript` and
//! `python` print. `watch` runs the language's model, to learn which values each operator gets, and `prediction`
//! says from that what the real system will do. [`phrase`] is shared with `check`'s notations.
//!
//! This crate is internal to `evaldiff`, whose library is the stable interface.

mod departure;
mod imperative;
mod javascript;
mod lower;
mod names;
pub mod phrase;
mod prediction;
mod printed_value;
mod python;
mod watch;

pub use departure::Departure;
use evaldiff_oracle::Model;
use evaldiff_prose::{Prose, named_enum, prose};
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Program, Span, SyntaxError};
pub use prediction::{Exception, Prediction};
use watch::WatchedRun;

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
}

/// Something in a program that has no plain counterpart in a language.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// It can be the subject of a sentence.
    pub what: Prose,
    pub place: Span,
    hint: &'static str,
}

impl Refusal {
    fn new(what: impl Into<Prose>, place: Span, hint: &'static str) -> Refusal {
        Refusal { what: what.into(), place, hint }
    }

    pub fn into_error(self, language: Language) -> SyntaxError {
        let message =
            prose!("{} has no plain counterpart in {}", self.what, language.plain_title());
        SyntaxError::new(self.place, message, self.hint)
    }
}

pub struct Translation {
    pub text: String,
    pub prediction: Prediction,
}

impl Translation {
    /// It refuses the first thing that has no plain counterpart: in the text, or else in a run within `limits`.
    pub fn of(
        program: &Program,
        language: Language,
        limits: Limits,
    ) -> Result<Translation, Refusal> {
        // A draft says where the translation makes calls. The run then says where a plain operator will do.
        let (_, draft) = lower::program(program, language, None)?;
        let run = WatchedRun::of(program, language, &draft.extra_calls, limits)?;
        let (script, landmarks) = lower::program(program, language, Some(&run))?;
        let prediction = Prediction::of(run, language, landmarks)?;
        let text = match language {
            Language::Python => python::print(script),
            _ => javascript::print(&script, language),
        };
        Ok(Translation { text, prediction })
    }
}
