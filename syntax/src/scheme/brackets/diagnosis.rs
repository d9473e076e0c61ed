//! A repair in words.

use evaldiff_prose::{Prose, prose};

use super::lexeme::Lexeme;
use super::repair::{Confidence, Edit, Repair, Search};
use super::{Fault, Opener};
use crate::error::{line_of, noticed_at};
use crate::{Span, SyntaxError};

/// To show a place within a line, at most this many lexemes before it are quoted.
const MAX_QUOTED: usize = 8;

/// The best repair of a text, with all that is needed to word it.
pub(super) struct Diagnosis<'a> {
    source: &'a str,
    search: &'a Search,
    /// The token at which the reader stopped, unless the text had ended.
    noticed: Option<Span>,
    pub repair: Repair,
    confidence: Confidence,
}

impl<'a> Diagnosis<'a> {
    pub fn of(source: &'a str, search: &'a Search, noticed: Option<Span>) -> Option<Self> {
        let before = |it: &Lexeme| noticed.is_none_or(|span| it.span < span);
        let (repair, confidence) =
            search.best_before(search.text.lexemes.partition_point(before))?;
        Some(Diagnosis { source, search, noticed, repair, confidence })
    }

    /// For a text whose brackets match, though the form at `malformed` is not as it should be.
    pub fn of_form(source: &'a str, search: &'a Search, malformed: Span) -> Option<Self> {
        let at = search.text.lexemes.partition_point(|it| it.span < malformed.start());
        let (repair, confidence) = search.best_around(at)?;
        Some(Diagnosis { source, search, noticed: None, repair, confidence })
    }

    pub fn is_likely(&self) -> bool {
        self.confidence > Confidence::None
    }

    pub fn repaired_text(&self) -> String {
        let (mut text, range) = (self.source.to_owned(), self.lexeme().span.range());
        match self.repair.edit {
            Edit::Insert(count) => text.insert_str(range.end, &self.closers(count)),
            Edit::Remove => text.replace_range(range, " "),
            Edit::Reshape => {
                let closer: String = self.list().iter().map(|it| it.closer).collect();
                text.replace_range(range, &closer);
            }
        }
        text
    }

    /// The mistake and its line, as a clause.
    pub fn mistake(&self) -> Prose {
        let Lexeme { span, line, .. } = *self.lexeme();
        let closer = &self.source[span.range()];
        match (self.repair.edit, self.list()) {
            (Edit::Insert(count), Some(opener)) => {
                prose!("`{}` is missing {}", self.closers(count), self.place(opener.span))
            }
            (Edit::Reshape, Some(opener)) => {
                prose!("a `{closer}` on line {line} should be `{}`", opener.closer)
            }
            _ => prose!("line {line} has one `{closer}` too many"),
        }
    }

    /// The innermost list that the inserted closers close, or that the edited closer did.
    fn list(&self) -> Option<Opener> {
        let is_insertion = matches!(self.repair.edit, Edit::Insert(_));
        self.open_before(self.repair.at + usize::from(is_insertion)).next()
    }

    fn lexeme(&self) -> &Lexeme {
        &self.search.text.lexemes[self.repair.at]
    }

    /// The lists that are open before the lexeme at `at`, innermost first.
    fn open_before(&self, at: usize) -> impl Iterator<Item = Opener> {
        let lexemes = &self.search.text.lexemes;
        let lists = self.search.read_before(at).open.into_iter().rev();
        lists.map(|it| Opener { span: lexemes[it.opener].span, closer: it.closer })
    }

    pub fn error(&self) -> SyntaxError {
        let (source, span) = (self.source, self.lexeme().span);
        match (self.repair.edit, self.list()) {
            (Edit::Insert(_), Some(opener)) => {
                let message = never_closed(source, opener.span, self.noticed);
                SyntaxError::new(opener.span, message, prose!("most likely, {}", self.mistake()))
            }
            (Edit::Reshape, Some(opener)) => wrong_shape(source, opener, span),
            (_, closed) => self.one_too_many(closed),
        }
    }

    fn one_too_many(&self, closed: Option<Opener>) -> SyntaxError {
        let (source, span) = (self.source, self.lexeme().span);
        let closer = &source[span.range()];
        let message = match closed {
            None => prose!("this `{closer}` closes nothing"),
            Some(_) if self.noticed == Some(span) => prose!("this `{closer}` is one too many"),
            Some(opener) => prose!(
                "this `{closer}` closes the `{}` on line {} too early {}",
                &source[opener.span.range()],
                line_of(source, opener.span),
                noticed_at(source, self.noticed)
            ),
        };
        let hint = match self.confidence {
            Confidence::Place => prose!("remove it, or add the opening bracket that it belongs to"),
            _ => prose!(
                "remove it or another `{closer}` on this line, or add a missing opening bracket"
            ),
        };
        SyntaxError::new(span, message, hint)
    }

    /// The closers that an insertion adds.
    fn closers(&self, count: usize) -> String {
        self.open_before(self.repair.at + 1).take(count).map(|it| it.closer).collect()
    }

    /// Where an insertion goes that closes `opener`.
    fn place(&self, opener: Span) -> Prose {
        let (lexemes, at) = (&self.search.text.lexemes, self.repair.at);
        let (line, end) = (self.lexeme().last_line, self.lexeme().span.range().end);
        let ends_line = lexemes.get(at + 1).is_none_or(|next| next.starts_line);
        if !ends_line {
            let on_the_line =
                lexemes[..at].iter().rev().take_while(|it| it.line == line && it.span >= opener);
            let first = on_the_line.take(MAX_QUOTED).last().unwrap_or(self.lexeme());
            let code =
                self.source[first.span.range().start..end].lines().last().unwrap_or_default();
            return match self.confidence {
                Confidence::Place => prose!("on line {line}, after `{code}`"),
                _ => prose!("on line {line}, perhaps after `{code}`"),
            };
        }
        let has_comment = self.source[end..].lines().next().is_some_and(|it| !it.trim().is_empty());
        let comment = Prose::new(if has_comment { ", before the comment" } else { "" });
        match self.confidence {
            Confidence::Place => prose!("at the end of line {line}{comment}"),
            _ => prose!("on line {line}, perhaps at its end{comment}"),
        }
    }
}

/// What can be said without the layout. A `repair` that balances the text shows the kind of mistake.
pub(super) fn certain_error(fault: Fault, source: &str, repair: Option<Repair>) -> SyntaxError {
    let text = |span: Span| &source[span.range()];
    match fault {
        Fault::Unclosed(Opener { span, closer }) => {
            let message = prose!("this `{}` is never closed", text(span));
            let hint = prose!("add `{closer}` where this form, or one inside it, should end");
            SyntaxError::new(span, message, hint)
        }
        Fault::Stray(span) => {
            let closer = text(span);
            let hint = prose!(
                "a `{closer}` is one too many, here or earlier, or an opening bracket is missing"
            );
            SyntaxError::new(span, prose!("this `{closer}` closes nothing"), hint)
        }
        Fault::Mismatched(opener, span) => {
            let (open, wanted) = (text(opener.span), opener.closer);
            let hint = match repair.filter(|it| it.balances).map(|it| it.edit) {
                Some(Edit::Reshape) => return wrong_shape(source, opener, span),
                Some(Edit::Insert(_)) => {
                    let message = never_closed(source, opener.span, Some(span));
                    let hint =
                        prose!("add `{wanted}` where this form, or one inside it, should end");
                    return SyntaxError::new(opener.span, message, hint);
                }
                Some(Edit::Remove) => prose!(
                    "a closing bracket is one too many, here or earlier, or an opening bracket is missing"
                ),
                None => prose!(
                    "that `{open}` needs a `{wanted}`; check each pair of brackets from there to here"
                ),
            };
            SyntaxError { hint, ..wrong_shape(source, opener, span) }
        }
    }
}

fn wrong_shape(source: &str, opener: Opener, closer: Span) -> SyntaxError {
    let (open, found) = (&source[opener.span.range()], &source[closer.range()]);
    let line = line_of(source, opener.span);
    let message = prose!("this `{found}` does not match the `{open}` on line {line}");
    SyntaxError::new(closer, message, prose!("write `{}` in its place", opener.closer))
}

fn never_closed(source: &str, opener: Span, noticed: Option<Span>) -> Prose {
    prose!("this `{}` is never closed {}", &source[opener.range()], noticed_at(source, noticed))
}
