//! How a sentence points at a place, a binding or a value.

use std::ops::Range;

use evaldiff_oracle::claims::{Binder, BinderKind, Found, Shown};
use evaldiff_runtime::End;
use evaldiff_syntax::{Document, Notation, Span, Symbol};

use crate::Prose;
use crate::outcome::line_of;
use crate::text::clip;

const QUOTE_COLUMNS: usize = 50;

#[derive(Clone, Copy)]
pub(crate) struct Wording<'d> {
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

    pub fn placed(self, code: impl std::fmt::Display, span: Span) -> Prose {
        Prose::default().code(code).text(&format!(" ({})", self.place(span)))
    }

    /// `the definition on line 3`.
    pub fn binding(self, binder: Binder) -> Prose {
        let on = |what: &str| Prose::new(what).text(&self.place_of_binder(binder));
        match binder.kind {
            BinderKind::TopLevel(_) | BinderKind::Inner => on("the definition on "),
            BinderKind::Assignment => on("the variable made by the `set!` on "),
            BinderKind::Let | BinderKind::Letrec { .. } => on("the binding on "),
            BinderKind::Parameter(procedure) => match procedure.and_then(written) {
                Some(name) => Prose::new("the parameter of ").then(self.placed(name, binder.span)),
                None => Prose::new("the parameter of the procedure on ")
                    .text(&self.exact_place(binder.span)),
            },
        }
    }

    /// `` `x` (line 3) ``, for a binding of another name than the one under discussion.
    pub fn variable(self, binder: Binder) -> Prose {
        let place = format!(" ({})", self.place_of_binder(binder));
        match (written(binder.name), binder.kind) {
            (Some(name), _) => Prose::default().code(name).text(&place),
            // No other form makes a definition that the text does not show.
            (None, BinderKind::TopLevel(_) | BinderKind::Inner) => {
                Prose::new("the `define-values`").text(&place)
            }
            (None, _) => Prose::new("a temporary"),
        }
    }

    pub fn found(self, name: Symbol, found: Found) -> Prose {
        match found {
            Found::Nothing => Prose::new("no ").code(name),
            Found::BuiltIn => Prose::new("the built-in ").code(name),
            Found::Binder(binder) => self.binding(binder),
        }
    }

    pub fn value(self, value: &Shown) -> Prose {
        match value {
            Shown::Data(text) => Prose::default().code(text),
            Shown::Closure(lambda) => Prose::new("the procedure from ")
                .text(&self.place(*lambda))
                .in_words_of(self.document.program.notation),
            Shown::Exception(text) => Prose::new("no value, but the exception ").code(text),
            Shown::Declared(name) => Prose::new("the procedure ").code(name),
            Shown::BuiltIn(name) => Prose::new("the built-in ").code(name.trim_start_matches("#%")),
        }
    }

    /// `stops on line 3 (unbound)`.
    pub fn stop(self, (end, span): (End, Span)) -> Prose {
        match end {
            End::Limit => Prose::new("reaches a limit"),
            _ => Prose::new("stops on ").text(&format!("{} ({})", self.place(span), end.name())),
        }
    }

    pub fn letrec(self) -> &'static str {
        if self.document.program.notation == Notation::Ml { "`let rec`" } else { "`letrec`" }
    }

    /// What the program's notation calls a lambda expression.
    pub fn lambda(self) -> &'static str {
        if self.document.program.notation == Notation::Ml { "function" } else { "lambda" }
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
