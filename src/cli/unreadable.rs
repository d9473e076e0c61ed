//! The error of a text that is not a program.

use evaldiff_syntax::{Place, SyntaxError};

#[derive(Debug)]
pub struct UnreadableProgram {
    pub error: SyntaxError,
    pub place: Place,
    /// With the line and a caret, for a terminal.
    pub rendered: String,
}

impl std::fmt::Display for UnreadableProgram {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: {}", self.place, self.error.message)
    }
}

impl std::error::Error for UnreadableProgram {}
