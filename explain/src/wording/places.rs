//! How a sentence points at a place, a binding or a value.

use std::ops::Range;

use evaldiff_prose::{Hole, Prose, clip, prose};
use evaldiff_runtime::End;
use evaldiff_syntax::{Document, Span, Symbol};

use crate::claims::{Binder, BinderKind, FoundBinding, ValueSummary};
use crate::outcome::line_of;

const QUOTE_COLUMNS: usize = 50;

#[derive(Clone, Copy)]
pub struct Wording<'d> {
    pub(super) document: &'d Document,
}

impl<'d> Wording<'d> {
    pub fn new(document: &'d Document) -> Self {
        Wording { document }
    }

    /// `line 3`, and the column too if the line alone would not say which part is meant.
    pub fn place(self, span: Span) -> String {
        if self.has_a_double(span) { self.exact_place(span) } else { self.place_of_form(span) }
    }

    /// Likewise for a top-level form, which only another on its line can be confused with.
    pub fn place_of_form(self, span: Span) -> String {
        let line = self.line_around(span);
        let is_on_line = |other: Span| {
            other.same_file(span)
                && other.range().start < line.end
                && other.range().end > line.start
        };
        let mut forms = self.document.program.forms.iter().filter(|form| {
            is_on_line(form.expr().span) || form.definition().is_some_and(|it| is_on_line(it.span))
        });
        if forms.nth(1).is_some() {
            self.exact_place(span)
        } else {
            line_of(&self.document.sources, span)
        }
    }

    pub fn place_of_binder(self, binder: Binder) -> String {
        if binder.form().is_some() {
            self.place_of_form(binder.span)
        } else {
            self.place(binder.span)
        }
    }

    fn exact_place(self, span: Span) -> String {
        let sources = &self.document.sources;
        format!("{}, column {}", line_of(sources, span), sources.place(span).column)
    }

    fn line_around(self, span: Span) -> Range<usize> {
        let (text, start) = (self.document.sources.file(span).text.as_str(), span.range().start);
        let end = text[start..].find('\n').map_or(text.len(), |newline| start + newline);
        text[..start].rfind('\n').map_or(0, |newline| newline + 1)..end
    }

    /// Whether the word that it starts with stands on its line more than once.
    fn has_a_double(self, span: Span) -> bool {
        let sources = &self.document.sources;
        let Some(own) = words(sources.text(span)).next() else { return false };
        words(&sources.file(span).text[self.line_around(span)])
            .filter(|&word| word == own)
            .nth(1)
            .is_some()
    }

    /// `` `(f x)` (line 3) ``.
    pub fn quotation(self, span: Span) -> Prose {
        self.placed(clip(&self.document.quote(span), QUOTE_COLUMNS), span)
    }

    pub fn placed(self, code: impl Hole, span: Span) -> Prose {
        prose!("`{code}` ({})", self.place(span))
    }

    /// `the definition on line 3`.
    pub fn binding(self, binder: Binder) -> Prose {
        let on =
            |what: &'static str| Prose::new(what).then(Prose::text(self.place_of_binder(binder)));
        match binder.kind {
            BinderKind::TopLevel(_) | BinderKind::Inner => on("the definition on "),
            BinderKind::Assignment => on("the variable made by the `set!` on "),
            BinderKind::Let | BinderKind::Letrec { .. } => on("the binding on "),
            BinderKind::Parameter(procedure) => match procedure.and_then(written) {
                Some(name) => prose!("the parameter of {}", self.placed(name, binder.span)),
                None => {
                    prose!("the parameter of the $procedure on {}", self.exact_place(binder.span))
                }
            },
        }
    }

    /// `` `x` (line 3) ``, for a binding of another name than the one under discussion.
    pub fn variable(self, binder: Binder) -> Prose {
        let place = format!(" ({})", self.place_of_binder(binder));
        match (written(binder.name), binder.kind) {
            (Some(name), _) => prose!("`{name}`{place}"),
            // No other form makes a definition that the text does not show.
            (None, BinderKind::TopLevel(_) | BinderKind::Inner) => {
                prose!("the `define-values`{place}")
            }
            (None, _) => Prose::new("a temporary"),
        }
    }

    pub fn found(self, name: Symbol, found: FoundBinding) -> Prose {
        match found {
            FoundBinding::Nothing => prose!("no `{name}`"),
            FoundBinding::BuiltIn => prose!("the built-in `{name}`"),
            FoundBinding::Binder(binder) => self.binding(binder),
        }
    }

    pub fn value(self, value: &ValueSummary) -> Prose {
        match value {
            ValueSummary::Data(text) => Prose::code(text),
            ValueSummary::Closure(lambda) => self
                .document
                .program
                .notation
                .word(prose!("the $procedure from {}", self.place(*lambda))),
            ValueSummary::Exception(text) => prose!("no value, but the exception `{text}`"),
            ValueSummary::Declared(name) => prose!("the $procedure `{name}`"),
            ValueSummary::BuiltIn(name) => {
                prose!("the built-in `{}`", name.trim_start_matches("#%"))
            }
        }
    }

    /// `stops on line 3 (unbound)`.
    pub fn stop(self, (end, span): (End, Span)) -> Prose {
        match end {
            End::Limit => Prose::new("reaches a limit"),
            _ => prose!("stops on {} ({})", self.place(span), end.name()),
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "()[]{}'`,;".contains(c))
        .filter(|word| !word.is_empty())
}

/// The name, unless an expansion made it up.
pub(super) fn written(name: Symbol) -> Option<Symbol> {
    name.unreserved().is_none().then_some(name)
}
