//! Finds the likely mistake in a text whose brackets do not match, and words the error.
//!
//! The reader notices a missing closer late, since each later closer stands in for the one before.
//! But the author indented the text for the tree that was meant. So `repair` tries each way to add,
//! remove or reshape a closer, and `reading` scores the result by its layout and by the usual
//! `shape` of each form. A place is named only if it clearly wins. None of this runs before an error.

mod diagnosis;
mod lexeme;
mod reading;
mod repair;
mod shape;

use evaldiff_prose::{Prose, prose};

use self::diagnosis::{Diagnosis, certain_error};
use self::repair::Search;
use super::token::Lexer;
use crate::{ReadOptions, Span, SyntaxError};

/// A bracket that the reader could not match.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// The text ends inside this list.
    Unclosed(Opener),
    /// A closer of another shape comes where this list should end.
    Mismatched(Opener, Span),
    /// A closer comes outside all lists.
    Stray(Span),
}

#[derive(Clone, Copy)]
pub(super) struct Opener {
    pub span: Span,
    pub closer: char,
}

/// `lexer` stands at the start of `source`.
pub(super) fn explain(fault: Fault, source: &str, lexer: &Lexer) -> SyntaxError {
    let noticed = match fault {
        Fault::Unclosed(_) => None,
        Fault::Mismatched(_, closer) | Fault::Stray(closer) => Some(closer),
    };
    let search = Search::new(source, lexer);
    let diagnosis = search.as_ref().and_then(|search| Diagnosis::of(source, search, noticed));
    match diagnosis {
        Some(diagnosis) if diagnosis.is_likely() => diagnosis.error(),
        _ => certain_error(fault, source, diagnosis.map(|it| it.repair)),
    }
}

/// A missing closer also puts dots out of place, as in `((a . 1 (b . 2))`. Gives the better error.
pub(super) fn explain_dot(
    error: SyntaxError,
    at: Span,
    source: &str,
    lexer: &Lexer,
) -> SyntaxError {
    let Some(search) = Search::new(source, lexer).filter(|it| !it.is_balanced()) else {
        return error;
    };
    let diagnosis = Diagnosis::of(source, &search, Some(at));
    let is_sure = |it: &Diagnosis| it.repair.balances && it.is_likely();
    diagnosis.filter(is_sure).map_or(error, |it| it.error())
}

/// A closer that seems to be missing in one place, and to be made up for in another.
pub(crate) struct MovedCloser {
    /// The text with both places mended. The guess is only worth telling if this is a program.
    pub repaired: String,
    pub hint: Prose,
}

/// Looks for such a closer around a `malformed` form, in a text whose brackets match.
pub(crate) fn moved_closer(
    source: &str,
    malformed: Span,
    options: ReadOptions,
) -> Option<MovedCloser> {
    let search = |text: &str| Search::new(text, &Lexer::new(text, 0, options));
    let before = search(source).filter(Search::is_balanced)?;
    let first = Diagnosis::of_form(source, &before, malformed).filter(Diagnosis::is_likely)?;
    // One repair leaves the brackets unmatched, and that is the usual problem.
    let half_repaired = first.repaired_text();
    let between = search(&half_repaired)?;
    let second = Diagnosis::of(&half_repaired, &between, between.first_unmatched())
        .filter(Diagnosis::is_likely)?;
    let hint = prose!("most likely, {}, and {}", first.mistake(), second.mistake());
    Some(MovedCloser { repaired: second.repaired_text(), hint })
}
