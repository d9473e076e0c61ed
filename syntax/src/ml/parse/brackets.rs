//! The error for a bracket whose closer does not come where it should.

use evaldiff_prose::prose;

use super::{Parser, Token};
use crate::error::{line_of, noticed_at};
use crate::{Span, SyntaxError};

const PAIRS: [(&str, &str); 6] =
    [("(", ")"), ("[", "]"), ("[|", "|]"), ("{", "}"), ("begin", "end"), ("do", "done")];

impl Parser<'_> {
    /// The next token is not the `closer` that the bracket at `opener` needs.
    pub(super) fn unclosed(&self, opener: Span, closer: &'static str) -> SyntaxError {
        let (source, here) = (&self.sources.file(opener).text, self.here());
        let (open, line) = (self.sources.text(opener), line_of(source, opener));
        let lacks_a_closer = self.count(open, opener) > self.count(closer, opener);
        if *self.peek() == Token::End {
            let hint = prose!("add `{closer}` where it should end");
            SyntaxError::new(opener, prose!("this `{open}` is never closed"), hint)
        } else if self.is_one_too_many(here) {
            let found = self.sources.text(here);
            let message = prose!("this `{found}` does not match the `{open}` on line {line}");
            let hint = match lacks_a_closer {
                true => prose!("write `{closer}` in its place"),
                false => prose!("remove it, or add the opening bracket that it belongs to"),
            };
            SyntaxError::new(here, message, hint)
        } else if lacks_a_closer {
            let message =
                prose!("this `{open}` is never closed {}", noticed_at(source, Some(here)));
            let last = line_of(source, self.tokens[self.next - 1].1);
            let or_earlier = if last > line { " or earlier" } else { "" };
            let hint = prose!("add `{closer}` where it should end, on line {last}{or_earlier}");
            SyntaxError::new(opener, message, hint)
        } else {
            let hint = prose!(
                "the `{open}` on line {line} is still open, and this cannot continue what is inside it"
            );
            SyntaxError::new(here, prose!("`{closer}` is needed here"), hint)
        }
    }

    /// Whether the token is a closer, of which the file has more than it has openers.
    fn is_one_too_many(&self, closer: Span) -> bool {
        let text = self.sources.text(closer);
        PAIRS.iter().any(|&(open, close)| {
            close == text && self.count(close, closer) > self.count(open, closer)
        })
    }

    /// How often a bracket occurs in the file of `place`.
    fn count(&self, bracket: &str, place: Span) -> usize {
        let in_the_file = self.tokens.iter().filter(|(_, span)| span.same_file(place));
        in_the_file.filter(|(token, _)| matches!(token, Token::Fixed(it) if *it == bracket)).count()
    }
}
