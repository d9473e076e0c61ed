//! Code as a diagram shows it: indented, and cut where it would crowd out the rest.

use std::collections::HashMap;

use evaldiff_prose::{clip, visible, visible_lines, width, wrap};
use evaldiff_syntax::{
    Binding, DefiningForm, Document, Expr, Form, Keyword, Notation, Origin, Program, Span, Symbol,
};
use itertools::Itertools;

/// Code is indented to fit this, and a line that still does not is cut at the second.
pub(super) const COLUMNS: usize = 38;
pub(super) const MAX_COLUMNS: usize = 56;

pub(super) const MAX_LINES: usize = 16;

/// All the procedures of one diagram share this many lines, though each gets its first few.
const SHARED_LINES: usize = 72;
const MIN_LINES: usize = 3;

const BODY: &str = "body: ";

/// A run has few lambdas and many diagrams, so each is laid out once.
pub(super) struct CodeLayout<'d> {
    document: &'d Document,
    procedures: HashMap<*const Expr, Vec<String>>,
    rewritten: Option<Vec<String>>,
}

impl<'d> CodeLayout<'d> {
    pub fn new(document: &'d Document) -> Self {
        CodeLayout { document, procedures: HashMap::new(), rewritten: None }
    }

    /// A lambda's parameters and body, in at most `most` lines.
    pub fn procedure(&mut self, lambda: &Expr, most: usize) -> Vec<String> {
        let document = self.document;
        let lines =
            self.procedures.entry(lambda).or_insert_with(|| procedure_lines(document, lambda));
        cut(lines.clone(), most)
    }

    /// The most lines that any of these procedures may take, so that only the longest are cut.
    pub fn lines_for_each(&mut self, lambdas: &[&Expr]) -> usize {
        let lengths: Vec<usize> =
            lambdas.iter().map(|it| self.procedure(it, MAX_LINES).len()).collect();
        let fits =
            |&most: &usize| lengths.iter().map(|&it| it.min(most)).sum::<usize>() <= SHARED_LINES;
        (MIN_LINES..=MAX_LINES).rev().find(fits).unwrap_or(MIN_LINES)
    }

    pub fn expression(&self, expr: &Expr, most: usize) -> Vec<String> {
        fitted(&indented(self.document, expr), most)
    }

    /// The forms that the model rewrote before it ran them, if any.
    pub fn rewritten(&mut self, running: &Program) -> Vec<String> {
        let document = self.document;
        let lay_out =
            || fitted(&rewritten_forms(document, running, MAX_COLUMNS - 6), 2 * MAX_LINES);
        self.rewritten.get_or_insert_with(lay_out).clone()
    }
}

/// The top-level forms of `running` that are not as the document has them, as indented text.
pub fn rewritten_forms(document: &Document, running: &Program, columns: usize) -> String {
    let pairs = running.forms.iter().zip(&document.program.forms);
    let mut changed =
        pairs.filter(|(new, old)| new != old).map(|(new, _)| match running.notation {
            Notation::Scheme => new.indented(columns),
            Notation::Ml => new.expr().indented(Notation::Ml, columns),
        });
    changed.join("\n")
}

fn procedure_lines(document: &Document, source: &Expr) -> Vec<String> {
    let Some(lambda) = source.as_lambda() else { return Vec::new() };
    match source.origin {
        Origin::Form(Keyword::CaseLambda) => return fitted(&indented(document, source), MAX_LINES),
        Origin::Form(Keyword::Define) if is_constructor(source) => {
            let variant = wrap(&document.quote(source.span), COLUMNS).join("\n");
            return fitted(&format!("constructor of\n{variant}"), MAX_LINES);
        }
        _ => {}
    }
    let mut params: Vec<String> =
        lambda.params.iter().take(MAX_COLUMNS).map(|&it| plain_name(it)).collect();
    if lambda.variadic && params.len() == lambda.params.len() {
        params.insert(params.len() - 1, ".".to_owned());
    }
    let notation = document.program.notation;
    let form_text = |form: &Form| match notation {
        Notation::Scheme => form.indented(COLUMNS),
        Notation::Ml => {
            let (prefix, body) = uncurried(source, form.expr());
            prefix + &indented(document, body)
        }
    };
    let forms = lambda.body.iter().filter(|form| !form.is_implied()).take(MAX_LINES);
    let body = fitted(&forms.map(form_text).join("\n"), MAX_LINES);
    let heading = match notation {
        Notation::Scheme => format!("params: ({})", params.join(" ")),
        Notation::Ml if params.is_empty() => "params: none".to_owned(),
        Notation::Ml => format!("params: {}", params.join(" ")),
    };
    let mut lines = vec![clip(&visible(&heading), MAX_COLUMNS)];
    for (number, line) in body.iter().enumerate() {
        lines.push(format!("{:1$}{line}", if number == 0 { BODY } else { "" }, BODY.len()));
    }
    lines
}

/// Whether `define-datatype` made this lambda.
fn is_constructor(lambda: &Expr) -> bool {
    let maker = lambda.only_body().and_then(|body| body.children().next()?.as_tag());
    maker.is_some_and(|tag| tag.operation().is_some())
}

/// The inner lambdas of ML's `let f x y = e` have no text of their own. This spells them out, and
/// gives the `e`.
fn uncurried<'e>(outer: &Expr, mut body: &'e Expr) -> (String, &'e Expr) {
    let mut prefix = String::new();
    while let Some(inner) = body.as_lambda().filter(|_| body.span == outer.span)
        && let ([param], [next]) = (&inner.params[..], &inner.body[..])
    {
        prefix += &format!("fun {} -> ", plain_name(*param));
        body = next.expr();
    }
    (prefix, body)
}

/// Scheme is laid out afresh. ML keeps its author's line breaks.
fn indented(document: &Document, expr: &Expr) -> String {
    match document.program.notation {
        Notation::Scheme => expr.indented(Notation::Scheme, COLUMNS),
        Notation::Ml => as_written(document, expr.span),
    }
}

fn as_written(document: &Document, span: Span) -> String {
    let text = visible_lines(document.sources.text(span));
    let indent_of = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let later = text.lines().skip(1).filter(|line| !line.trim().is_empty());
    let column = document.sources.place(span).column - 1;
    let margin = later.map(indent_of).min().unwrap_or(0).min(column);
    let lines = text.lines().map(|line| &line[indent_of(line).min(margin)..]);
    lines.take(MAX_LINES + 1).map(hanging).join("\n")
}

/// A long line as several, the later ones indented.
pub(super) fn hanging(line: &str) -> String {
    if width(line) <= MAX_COLUMNS {
        return line.to_owned();
    }
    wrap(&clip(line, MAX_COLUMNS * MAX_LINES), MAX_COLUMNS - 2).join("\n  ")
}

/// The text's lines, none too long and not too many.
pub(super) fn fitted(text: &str, most: usize) -> Vec<String> {
    cut(text.lines().take(most + 1).map(|line| clip(&visible(line), MAX_COLUMNS)).collect(), most)
}

fn cut(mut lines: Vec<String>, most: usize) -> Vec<String> {
    if lines.len() > most {
        lines.truncate(most);
        if let Some(last) = lines.last_mut().filter(|last| !last.ends_with("...")) {
            last.push_str(" ...");
        }
    }
    lines
}

/// A name as code shows it, even one that an expansion made up.
pub fn plain_name(name: Symbol) -> String {
    Expr::var(name).show(Notation::Scheme)
}

/// A name as a diagram shows it.
pub(super) fn short_name(name: Symbol) -> String {
    clip(&visible(&plain_name(name)), 24)
}

/// A definition on one line, as the user wrote it.
pub fn definition_text(document: &Document, binding: &Binding) -> String {
    let (init, text) = (&binding.init, document.quote(binding.init.span));
    if init.is_from(Keyword::Define)
        || matches!(init.defining_form, DefiningForm::First | DefiningForm::Implied)
    {
        return text;
    }
    format!("({} {} {text})", init.defining_form.keyword().name(), binding.name)
}

/// A lambda's body on one line, as the user wrote it.
pub fn body_text(document: &Document, lambda: &Expr) -> String {
    let form = |form: &Form| match form.definition() {
        Some(binding) => definition_text(document, binding),
        None if document.program.notation == Notation::Ml => {
            let (prefix, body) = uncurried(lambda, form.expr());
            prefix + &document.quote(body.span)
        }
        None => document.quote(form.expr().span),
    };
    lambda.body().iter().filter(|form| !form.is_implied()).take(8).map(form).join(" ")
}
