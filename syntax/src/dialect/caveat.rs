//! Where a run here may not be what the file's own system would do.

use crate::{Span, Symbol};

/// `dialect` is the name as the file or the command line gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Caveat {
    Unknown {
        dialect: String,
        place: Option<Span>,
    },
    /// `gap` is what still differs under that model.
    NeedsModel {
        dialect: String,
        model: &'static str,
        gap: &'static str,
        place: Option<Span>,
    },
    Partial {
        dialect: String,
        lacks: &'static str,
        place: Option<Span>,
    },
    /// A required file's dialect has other built-ins than the program's, which are the ones in use.
    Mixed {
        dialect: String,
        main: &'static str,
        place: Option<Span>,
    },
    /// Racket would run none of the file. This is the first reason that was found.
    Refused {
        dialect: &'static str,
        objection: Objection,
        place: Span,
    },
    /// Racket would run the rest, and count this check as failed.
    CheckRefused {
        dialect: &'static str,
        objection: Objection,
        place: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    /// Neither the file nor its dialect has this name, though evaldiff may.
    NoBinding(Symbol),
    DefinedTwice(Symbol),
    /// The name is one of the language's own.
    Redefined(Symbol),
    OneArmedIf,
    LongBody,
    NoParameters,
    NotCalled(Symbol),
    OperatorIsNoName,
    ParameterCalled(Symbol),
    MissingVariant(Symbol),
}
