//! How a sentence points at a place, a binding or a value.

use std::ops::Range;

use evaldiff_diagram::plain_name;
use evaldiff_oracle::Model;
use evaldiff_prose::{Hole, Prose, clip, prose};
use evaldiff_runtime::End;
use evaldiff_runtime::trace::ValueReceiver;
use evaldiff_syntax::{Document, Notation, Span, Symbol};

use crate::claims::{Binder, BinderKind, FoundBinding, ValueSummary};
use crate::outcome::line_of;

const QUOTE_COLUMNS: usize = 50;

#[derive(Clone, Copy)]
pub struct Wording<'d> {
    pub document: &'d Document,
    pub(super) detail: Detail,
    /// The model that the reader is taught, if the only other one is what they have in mind.
    pub(super) student_of: Option<Model>,
}

/// How much an explanation says of the experiment that proves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Nothing, and it speaks only of the two models and the place.
    Brief,
    InPlainWords,
    /// Also the settings with which to repeat it.
    WithSettings,
}

impl<'d> Wording<'d> {
    pub fn new(document: &'d Document) -> Self {
        Wording { document, detail: Detail::InPlainWords, student_of: None }
    }

    pub fn with_detail(self, detail: Detail) -> Self {
        Wording { detail, ..self }
    }

    /// For a reader who knows no model by name.
    pub fn for_student_of(self, taught: Model) -> Self {
        Wording { student_of: Some(taught), ..self }
    }

    pub(super) fn name(self, model: Model) -> String {
        match self.student_of {
            Some(taught) if taught == model => self.language(model),
            Some(_) => "you may think it".to_owned(),
            None => model.to_string(),
        }
    }

    pub(super) fn notation(self) -> Notation {
        self.document.program.notation
    }

    /// `line 3`, and the column too if the line alone would not say which part is meant.
    pub fn place(self, span: Span) -> String {
        if self.is_ambiguous(span) { self.exact_place(span) } else { self.place_of_form(span) }
    }

    /// Likewise for a top-level form, which only another on its line can be confused with.
    pub fn place_of_form(self, span: Span) -> String {
        let line = self.line_around(span);
        let is_on_line = |other: Span| {
            let Range { start, end } = other.range();
            other.same_file(span) && start < line.end && end > line.start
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
    fn is_ambiguous(self, span: Span) -> bool {
        let sources = &self.document.sources;
        let Some(own) = words(sources.text(span)).next() else { return false };
        let line = &sources.file(span).text[self.line_around(span)];
        words(line).filter(|&word| word == own).nth(1).is_some()
    }

    /// The code at `span`, cut if it is long.
    pub(super) fn excerpt(self, span: Span) -> Prose {
        Prose::code(clip(&self.document.quote(span), QUOTE_COLUMNS))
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
        let place = self.place_of_binder(binder);
        match binder.kind {
            BinderKind::TopLevel(_) | BinderKind::Inner => prose!("the definition on {place}"),
            BinderKind::Assignment => prose!("the variable made by the `set!` on {place}"),
            BinderKind::Let => prose!("the variable on {place}"),
            BinderKind::Letrec { .. } => prose!("the binding on {place}"),
            BinderKind::Parameter(procedure) if let Some(name) = procedure.and_then(written) => {
                prose!("the parameter of {}", self.placed(name, binder.span))
            }
            BinderKind::Parameter(_) => {
                prose!("the parameter of the $procedure on {}", self.exact_place(binder.span))
            }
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
            (None, _) => prose!("a temporary"),
        }
    }

    pub fn found(self, name: Symbol, found: FoundBinding) -> Prose {
        match found {
            FoundBinding::Nothing => prose!("no `{name}`"),
            FoundBinding::Untracked => prose!("a variable `{name}`"),
            FoundBinding::BuiltIn => prose!("the built-in `{name}`"),
            FoundBinding::Binder(binder) => self.binding(binder),
        }
    }

    pub fn value(self, value: &ValueSummary) -> Prose {
        use ValueSummary::{BuiltIn, Closure, Data, Declared, Exception};
        match value {
            Data(text) => Prose::code(text),
            Closure(lambda) => {
                self.notation().word(prose!("the $procedure from {}", self.place(*lambda)))
            }
            Exception(text) => prose!("no value, but the exception `{text}`"),
            ValueSummary::Escape => prose!("no value, since a continuation leaves it"),
            ValueSummary::Continuation => prose!("a continuation"),
            Declared(name) => prose!("the $procedure `{name}`"),
            BuiltIn(name) => prose!("the built-in `{name}`"),
        }
    }

    /// `stops on line 3 (unbound)`.
    pub fn stop(self, (end, span): (End, Span)) -> Prose {
        match end {
            End::Limit => prose!("reaches a limit"),
            _ => prose!("stops on {} ({})", self.place(span), end.description()),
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

/// A name as code, even one that an expansion made up.
pub(crate) fn named(name: Symbol) -> Prose {
    Prose::code(plain_name(name))
}

/// What a belief copies a value for, or ties a variable to.
pub(crate) fn receiver(receiver: ValueReceiver) -> Prose {
    match receiver {
        ValueReceiver::Defined(name) | ValueReceiver::Parameter(name) => named(name),
        ValueReceiver::Element => prose!("the element"),
    }
}

/// A value of ML, as it is written for an argument.
pub(crate) fn ml_atom(value: &str) -> String {
    let is_compound = value.starts_with(char::is_alphabetic) && value.contains(' ');
    if is_compound || value.starts_with('-') { format!("({value})") } else { value.to_owned() }
}
