//! Core forms as ML text. A tree that was read from ML prints and reads back as itself, and any other
//! prints as something that a person can read.

mod pattern;
mod special;

use self::Precedence::{
    And, Application, Assignment, Atom, Cons, Negation, Or, Selection, Sequence, Statement,
};
use super::library;
use super::literal::{ml_char, ml_float, ml_string};
use super::precedence::{Precedence, is_operator};
use crate::{
    Binding, Datum, DatumKind, Expr, Form, Keyword, Kind, Number, Origin, Symbol, descend,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    OneLine,
    PhrasePerLine,
}

struct Printer {
    text: String,
    layout: Layout,
    /// The names in scope that hide the library's.
    hiding: Vec<Symbol>,
}

pub(super) fn expression(expr: &Expr, layout: Layout) -> String {
    let mut printer = Printer { text: String::new(), layout, hiding: Vec::new() };
    printer.expr(expr, Sequence);
    printer.text
}

pub(super) fn recursive_bindings(bindings: &[Binding]) -> String {
    let mut printer = Printer { text: String::new(), layout: Layout::OneLine, hiding: Vec::new() };
    printer.bindings("let rec ", bindings);
    printer.text
}

/// Whether it starts with a word that ends the phrase before it.
fn is_declaration(phrase: &Expr) -> bool {
    let last = phrase.children().last();
    let holds_phrases = |expr: &Expr| expr.as_phrases().is_some();
    match &phrase.kind {
        Kind::Begin(parts) => matches!(parts[0].as_literal(), Some(DatumKind::Verbatim(_))),
        Kind::Call(_) => last.and_then(Expr::only_body).is_some_and(holds_phrases),
        _ => last.is_some_and(holds_phrases),
    }
}

impl Printer {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    /// Prints `expr`, in brackets if it binds more loosely than `context` allows.
    fn expr(&mut self, expr: &Expr, context: Precedence) -> &mut Self {
        let (brackets, outer) = (self.level(expr) < context, self.hiding.len());
        self.put(if brackets { "(" } else { "" });
        descend(|| self.bare(expr));
        self.hiding.truncate(outer);
        self.put(if brackets { ")" } else { "" })
    }

    fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut print: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (position, item) in items.into_iter().enumerate() {
            print(self.put(if position > 0 { separator } else { "" }), item);
        }
        self
    }

    fn exprs(&mut self, exprs: &[Expr], separator: &str, context: Precedence) -> &mut Self {
        self.each(exprs, separator, |this, expr| _ = this.expr(expr, context))
    }

    /// What the text calls a variable, unless a binding hides that name.
    fn spelling(&self, name: Symbol) -> Option<&'static str> {
        match name.as_ml() {
            Some(own) => self.hiding.iter().all(|bound| bound.as_str() != own).then_some(own),
            None => Some(name.as_str()),
        }
    }

    /// The operator and operands, if `expr` is written with one between them.
    fn infix<'e>(&self, expr: &'e Expr) -> Option<(&'e Expr, &'static str, Precedence, &'e Expr)> {
        let is = |part: &Expr, truth: bool| part.is_literal(&DatumKind::Bool(truth));
        let (operator, left, right) = match (&expr.kind, expr.origin) {
            (Kind::If(parts), Origin::Form(Keyword::And)) if is(&parts[2], false) => {
                return Some((&parts[0], "&&", And, &parts[1]));
            }
            (Kind::If(parts), Origin::OrOperator) if is(&parts[1], true) => {
                return Some((&parts[0], "||", Or, &parts[2]));
            }
            (Kind::Call(parts), _) => match (&parts[..], &parts[0].kind) {
                ([operator, left, right], _) => (operator, left, right),
                ([_, right], Kind::Call(first)) if first.len() == 2 => {
                    (&first[0], &first[1], right)
                }
                _ => return None,
            },
            _ => return None,
        };
        let operator = self.spelling(operator.as_var()?)?;
        let level = Precedence::of(operator).filter(|_| !matches!(operator, "&&" | "||" | "<-"))?;
        Some((left, operator, level, right))
    }

    /// The operator and operand of `!e` or `-e`. A sign before a number would read as part of it.
    fn prefix<'e>(&self, expr: &'e Expr) -> Option<(&'static str, Precedence, &'e Expr)> {
        let (operator, [operand]) = expr.as_named_call()? else { return None };
        match self.spelling(operator)? {
            "!" => Some(("!", Selection, operand)),
            sign @ ("~-" | "~-.") if operand.as_literal().is_none() => {
                Some((&sign[1..], Negation, operand))
            }
            _ => None,
        }
    }

    fn level(&self, expr: &Expr) -> Precedence {
        if let Some((special, _)) = expr.as_ml_form() {
            return special::level(special);
        }
        let is_application = |it: &str| it.contains(' ') && it.starts_with(char::is_alphabetic);
        let of_operator = self.infix(expr).map(|it| it.2).or(self.prefix(expr).map(|it| it.1));
        of_operator.unwrap_or(match &expr.kind {
            Kind::Literal(datum) => match &datum.kind {
                DatumKind::Number(number) if number.to_float().is_sign_negative() => Negation,
                // A value in a term may be a constructor with its argument.
                DatumKind::Verbatim(text) if text.contains(" :: ") && !text.starts_with('[') => {
                    Cons
                }
                DatumKind::Verbatim(text) if is_application(text) => Application,
                _ => Atom,
            },
            Kind::Var(_) => Atom,
            Kind::Call(_) => Application,
            Kind::Set(_) => Assignment,
            Kind::If(_) => Statement,
            _ => Sequence,
        })
    }

    fn bare(&mut self, expr: &Expr) {
        match &expr.kind {
            _ if let Some((form, operands)) = expr.as_ml_form() => {
                self.special(expr, form, operands)
            }
            _ if let Some((left, operator, level, right)) = self.infix(expr) => {
                let (left_level, right_level) = level.operands();
                self.expr(left, left_level).put(" ").put(operator).put(" ").expr(right, right_level)
            }
            _ if let Some((sign, _, operand)) = self.prefix(expr) => {
                self.put(sign).expr(operand, Atom)
            }
            _ if let Some(Binding { name, init, .. }) = expr.as_rec() => {
                self.enter(expr).put("rec ").name(*name).put(" -> ").expr(init, Sequence)
            }
            Kind::Literal(datum) => self.literal(datum),
            Kind::Var(name) if self.spelling(*name).is_none() => self.put("Stdlib. ").name(*name),
            Kind::Var(name) => self.name(*name),
            Kind::Lambda(_) => self.function(expr, "fun", " -> "),
            Kind::If(parts) => {
                self.put("if ").expr(&parts[0], Assignment);
                self.put(" then ").expr(&parts[1], Assignment);
                if parts[2].is_void() {
                    self
                } else {
                    self.put(" else ").expr(&parts[2], Statement)
                }
            }
            Kind::Begin(exprs) => match &exprs[..] {
                [phrase, later] if let Some(later) = later.as_phrases() => {
                    self.expr(phrase, Sequence).phrases(later)
                }
                _ => self.sequence(exprs.iter()),
            },
            Kind::Let(block) if block.bindings.is_empty() => self.body(&block.body),
            Kind::Let(block) => {
                self.bindings("let ", &block.bindings).enter(expr).scope(&block.body)
            }
            Kind::Letrec(_, block) => {
                self.enter(expr).bindings("let rec ", &block.bindings).scope(&block.body)
            }
            Kind::Set(binding) => self.name(binding.name).put(" <- ").expr(&binding.init, Or),
            Kind::Call(parts) => {
                // `C x y` and `lazy x y` are no applications.
                let is_special = parts[0].as_ml_form().is_some();
                self.expr(&parts[0], if is_special { Selection } else { Application });
                self.put(if parts.len() == 1 { " ()" } else { " " });
                self.exprs(&parts[1..], " ", Selection)
            }
        };
    }

    fn name(&mut self, name: Symbol) -> &mut Self {
        match name.as_str() {
            "undefined" if name.unreserved().is_some() => self.put("<undefined>"),
            text if is_operator(text) => self.put("( ").put(text).put(" )"),
            text => self.put(text),
        }
    }

    /// Brings the names of a binding form into scope, until the end of that form.
    fn enter(&mut self, form: &Expr) -> &mut Self {
        self.hiding.extend(form.binders().filter(|name| library::arity(name.as_str()).is_some()));
        self
    }

    /// `opener`, the parameters of all the lambdas that `expr` starts with, `arrow`, and the body.
    fn function(&mut self, mut expr: &Expr, opener: &str, arrow: &str) -> &mut Self {
        if let Some(arms) = special::arms_needing_function(expr) {
            self.put(if opener.is_empty() { arrow } else { "" }).put("function ");
            return self.arms(&arms, false);
        }
        self.put(opener);
        loop {
            match special::arms_of_function(expr).as_deref() {
                Some([only]) => {
                    self.put(" ").pattern(&only.clause.patterns[0], only.body, Atom);
                    expr = only.body;
                }
                _ if expr.binders().next().is_none() => _ = self.put(" ()"),
                _ => expr.binders().for_each(|name| _ = self.put(" ").name(name)),
            }
            self.enter(expr);
            match expr.only_body().filter(|inner| inner.as_lambda().is_some()) {
                Some(inner) if special::arms_needing_function(inner).is_none() => expr = inner,
                _ => return self.put(arrow).body(expr.body()),
            }
        }
    }

    fn bindings(&mut self, opener: &str, bindings: &[Binding]) -> &mut Self {
        self.put(opener).each(bindings, " and ", |this, Binding { name, init, .. }| {
            let outer = this.name(*name).hiding.len();
            if init.as_lambda().is_some() && !name.is_ml_blank() {
                descend(|| this.function(init, "", " = "));
            } else {
                // A sequence needs no brackets here, but is easier to see the end of with them.
                let is_sequence = matches!(init.kind, Kind::Begin(_));
                this.put(" = ").expr(init, if is_sequence { Statement } else { Sequence });
            }
            this.hiding.truncate(outer);
        })
    }

    /// What follows the bindings of a `let`.
    fn scope(&mut self, body: &[Form]) -> &mut Self {
        match body {
            [Form::Expr(only)] if let Some(later) = only.as_phrases() => self.phrases(later),
            _ => self.put(" in ").body(body),
        }
    }

    fn phrases(&mut self, later: &Expr) -> &mut Self {
        if later.shows_definitions() {
            return match later.children().last().and_then(Expr::as_phrases) {
                Some(rest) => self.phrases(rest),
                None => self,
            };
        } else if later.is_void() {
            return self;
        }
        self.put(if is_declaration(later) && self.layout != Layout::OneLine { "" } else { ";;" });
        self.put(if self.layout == Layout::OneLine { " " } else { "\n" });
        self.expr(later, Sequence)
    }

    fn body(&mut self, body: &[Form]) -> &mut Self {
        match body {
            [only] => self.expr(only.expr(), Sequence),
            _ => self.sequence(body.iter().map(Form::expr)),
        }
    }

    fn sequence<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) -> &mut Self {
        self.each(exprs, "; ", |this, expr| {
            // Phrases stand in a sequence only where `expand` has put assignments before them.
            match expr.as_phrases() {
                Some(later) => this.expr(later, Sequence),
                None => this.expr(expr, Statement),
            };
        })
    }

    fn literal(&mut self, datum: &Datum) -> &mut Self {
        self.put(&match &datum.kind {
            DatumKind::Void => "()".to_owned(),
            DatumKind::Bool(truth) => truth.to_string(),
            DatumKind::Number(Number::Float(x)) if x.is_infinite() => format!("{}e999", x.signum()),
            DatumKind::Number(Number::Float(x)) => ml_float(*x),
            DatumKind::Char(c) => ml_char(*c),
            DatumKind::String(text) => ml_string(text),
            DatumKind::List(items) if items.is_empty() => "[]".to_owned(),
            _ => datum.to_string(),
        })
    }
}
