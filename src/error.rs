//! Why a text or a name is refused.

use std::fmt;

use evaldiff_syntax::{Sources, Span, SyntaxError};

/// A text that is not a program, or a name that is not a model, a feature or a cause.
///
/// ```
/// use evaldiff::{ErrorKind, Program};
///
/// let error = "1\n (if)".parse::<Program>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!(error.place().map(|place| (place.line, place.column)), Some((2, 2)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    text: String,
    place: Option<Place>,
}

/// What was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is malformed, too large, or outside the language.
    Syntax,
    /// There is no such model, choice or setting.
    UnknownModel,
    /// There is no such [`Feature`](crate::Feature).
    UnknownFeature,
    /// There is no such [`Cause`](crate::Cause).
    UnknownCause,
}

/// A position in a program's [source](crate::Program::source).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Place {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

impl Error {
    pub(crate) fn unknown(kind: ErrorKind, text: impl fmt::Display) -> Error {
        Error { kind, text: text.to_string(), place: None }
    }

    pub(crate) fn syntax(error: &SyntaxError, sources: &Sources) -> Error {
        Error {
            kind: ErrorKind::Syntax,
            text: format!("{}: {}; {}", sources.place(error.span), error.message, error.hint),
            place: Some(Place::of(error.span, sources)),
        }
    }

    /// What was refused.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the fault is, for [`ErrorKind::Syntax`].
    pub fn place(&self) -> Option<Place> {
        self.place
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl std::error::Error for Error {}

impl Place {
    pub(crate) fn of(span: Span, sources: &Sources) -> Place {
        let place = sources.place(span);
        Place { line: place.line, column: place.column }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}, column {}", self.line, self.column)
    }
}
