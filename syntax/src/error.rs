//! Why a text is not a program.

use evaldiff_prose::{Prose, prose};

use crate::{MAX_NESTING, Span};

/// What is wrong, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: Prose,
    pub hint: Prose,
    pub span: Span,
}

pub(crate) type Result<T> = std::result::Result<T, SyntaxError>;

impl SyntaxError {
    pub fn new(span: Span, message: impl Into<Prose>, hint: impl Into<Prose>) -> Self {
        SyntaxError { message: message.into(), hint: hint.into(), span }
    }

    pub fn too_deep(span: Span) -> Self {
        let message = prose!("the program is nested deeper than the limit of {MAX_NESTING} levels");
        SyntaxError::new(span, message, "give some of the inner expressions names of their own")
    }
}

/// Fails with a message and a hint.
pub(crate) fn fail<T>(span: Span, message: impl Into<Prose>, hint: impl Into<Prose>) -> Result<T> {
    Err(SyntaxError::new(span, message, hint))
}

/// The line of `source` on which `span` starts, for a message that mentions a second place.
pub(crate) fn line_of(source: &str, span: Span) -> usize {
    source[..span.range().start].matches('\n').count() + 1
}

/// Says at which token the reader stopped, when the error points at an earlier one.
pub(crate) fn noticed_at(source: &str, token: Option<Span>) -> Prose {
    let Some(token) = token else { return prose!("(noticed at the end of the file)") };
    let text = source[token.range()].lines().next().unwrap_or_default();
    prose!("(noticed at the `{text}` on line {})", line_of(source, token))
}
