//! Core forms as ML text.
//!
//! A tree that was read from ML prints and reads back as itself. A Scheme tree is translated:
//! procedures are curried and `=` compares anything, so a caller must check that the meaning held.

use rustc_hash::FxHashSet;

use super::parse::prelude;
use super::token::is_name;
use super::{Level, OPERATORS, PRELUDE};
use crate::{
    Binding, Datum, DatumKind, Expr, Form, Kind, LetrecKind, Notation, Number, Program, Sugar,
    Symbol, descend,
};

struct Printer {
    text: String,
    /// The names in scope that hide the prelude.
    hiding: Vec<Symbol>,
    /// In a tree that was read as Scheme, the names that it binds. Any other may be a built-in's.
    bound_in_scheme: Option<FxHashSet<Symbol>>,
}

impl Program {
    /// The program in ML notation, unless it needs what ML lacks, such as `define` or `set!`.
    pub fn to_ml(&self) -> Option<String> {
        match self.forms.as_slice() {
            [] => Some(String::new()),
            [Form::Expr(expr)] => print_expr(expr, self.notation),
            _ => None,
        }
    }
}

pub(super) fn print_expr(expr: &Expr, read_as: Notation) -> Option<String> {
    let bound_in_scheme =
        (read_as == Notation::Scheme).then(|| expr.nodes().flat_map(Expr::binders).collect());
    let mut printer = Printer { text: String::new(), hiding: Vec::new(), bound_in_scheme };
    printer.expr(expr, Level::Sequence)?;
    Some(printer.text)
}

impl Printer {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    /// Prints `expr`, in brackets if it binds more loosely than `context` allows.
    fn expr(&mut self, expr: &Expr, context: Level) -> Option<&mut Self> {
        let brackets = self.level(expr) < context;
        self.put(if brackets { "(" } else { "" });
        let outer = self.hiding.len();
        descend(|| self.bare(expr).map(drop))?;
        self.hiding.truncate(outer);
        Some(self.put(if brackets { ")" } else { "" }))
    }

    fn built_in(&self, operator: &Expr) -> Option<&'static str> {
        let name = operator.as_var()?;
        let is_plain_built_in =
            self.bound_in_scheme.as_ref().is_some_and(|bound| !bound.contains(&name));
        name.unreserved().or(is_plain_built_in.then(|| name.as_str()))
    }

    /// The operator and operands, if `expr` is written with one between them.
    fn infix<'e>(&self, expr: &'e Expr) -> Option<(&'e Expr, &'static str, Level, &'e Expr)> {
        match (&expr.kind, expr.body()) {
            (Kind::If(parts), _)
                if expr.sugar == Sugar::And && parts[2].is_literal(&DatumKind::Bool(false)) =>
            {
                Some((&parts[0], "&&", Level::And, &parts[1]))
            }
            (Kind::Let(block), [Form::Expr(Expr { kind: Kind::If(parts), .. })])
                if expr.sugar == Sugar::Or =>
            {
                Some((&block.bindings.first()?.init, "||", Level::Or, &parts[2]))
            }
            (Kind::Call(parts), _) if parts.len() == 3 => {
                let name = self.built_in(&parts[0])?;
                let &(operator, level, _) =
                    OPERATORS.iter().find(|(.., meaning)| *meaning == name)?;
                Some((&parts[1], operator, level, &parts[2]))
            }
            (Kind::Call(parts), _)
                if parts.len() == 2 && self.built_in(&parts[0]) == Some("not") =>
            {
                match descend(|| self.infix(&parts[1]))? {
                    (left, "=", level, right) => Some((left, "<>", level, right)),
                    (left, "==", level, right) => Some((left, "!=", level, right)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The operator and operand of `!e` or `-e`.
    fn prefix<'e>(&self, expr: &'e Expr) -> Option<(&'static str, Level, &'e Expr)> {
        let Kind::Call(parts) = &expr.kind else { return None };
        match (self.built_in(&parts[0])?, &parts[1..]) {
            ("unbox", [operand]) => Some(("!", Level::Atom, operand)),
            ("-", [operand]) => Some(("-", Level::Negation, operand)),
            _ => None,
        }
    }

    fn level(&self, expr: &Expr) -> Level {
        let operator_level = self
            .infix(expr)
            .map(|(_, _, level, _)| level)
            .or(self.prefix(expr).map(|(_, level, _)| level));
        operator_level.unwrap_or(match &expr.kind {
            Kind::Literal(Datum { kind: DatumKind::Number(number), .. })
                if number.to_float() < 0.0 =>
            {
                Level::Negation
            }
            Kind::Literal(_) | Kind::Var(_) => Level::Atom,
            Kind::Call(_) => Level::Application,
            Kind::If(_) => Level::Statement,
            _ => Level::Sequence,
        })
    }

    fn bare(&mut self, expr: &Expr) -> Option<&mut Self> {
        if let Some((left, operator, level, right)) = self.infix(expr) {
            let (left_level, right_level) = level.operands();
            return self
                .expr(left, left_level)?
                .put(" ")
                .put(operator)
                .put(" ")
                .expr(right, right_level);
        }
        if let Some((operator, _, operand)) = self.prefix(expr) {
            return self.put(operator).expr(operand, Level::Atom);
        }
        if let Some(binding) = expr.as_rec() {
            return self
                .enter(expr)
                .put("rec ")
                .binder(binding.name)?
                .put(" -> ")
                .expr(&binding.init, Level::Sequence);
        }
        match &expr.kind {
            Kind::Literal(datum) => self.literal(datum),
            Kind::Var(name) => self.variable(expr, *name),
            Kind::Lambda(lambda) if !lambda.variadic => {
                self.put(if lambda.params.is_empty() { "fun ()" } else { "fun" });
                lambda
                    .params
                    .iter()
                    .try_for_each(|&param| self.put(" ").binder(param).map(drop))?;
                self.put(" -> ").enter(expr).body(&lambda.body)
            }
            Kind::If(parts) => {
                self.put("if ")
                    .expr(&parts[0], Level::Assignment)?
                    .put(" then ")
                    .expr(&parts[1], Level::Assignment)?;
                self.put(" else ").expr(&parts[2], Level::Statement)
            }
            Kind::Begin(exprs) => self.sequence(exprs.iter()),
            Kind::Let(block) => {
                self.bindings("let ", &block.bindings)?.enter(expr).body(&block.body)
            }
            Kind::Letrec(LetrecKind::Plain, block) => {
                self.enter(expr).bindings("let rec ", &block.bindings)?.body(&block.body)
            }
            Kind::Call(parts) => {
                self.expr(&parts[0], Level::Application)?.put(if parts.len() == 1 {
                    " ()"
                } else {
                    ""
                });
                parts[1..]
                    .iter()
                    .try_fold(self, |this, operand| this.put(" ").expr(operand, Level::Atom))
            }
            _ => None,
        }
    }

    fn variable(&mut self, expr: &Expr, name: Symbol) -> Option<&mut Self> {
        let meaning = self.built_in(expr);
        let is_hidden = |alias| self.hiding.iter().any(|bound| bound.as_str() == alias);
        let alias =
            PRELUDE.iter().find(|&&(alias, known)| Some(known) == meaning && !is_hidden(alias));
        let text = alias.map_or(name.as_str(), |&(alias, _)| alias);
        is_name(text).then(|| self.put(text))
    }

    fn binder(&mut self, name: Symbol) -> Option<&mut Self> {
        (is_name(name.as_str()) || name.as_str() == "_").then(|| self.put(name.as_str()))
    }

    /// Brings the names of a binding form into scope, until the end of that form.
    fn enter(&mut self, form: &Expr) -> &mut Self {
        self.hiding.extend(form.binders().filter(|&name| prelude(name).is_some()));
        self
    }

    fn bindings(&mut self, opener: &str, bindings: &[Binding]) -> Option<&mut Self> {
        for (position, binding) in bindings.iter().enumerate() {
            self.put(if position == 0 { opener } else { " and " }).binder(binding.name)?.put(" = ");
            self.expr(&binding.init, Level::Sequence)?;
        }
        Some(self.put(if bindings.is_empty() { "" } else { " in " }))
    }

    fn body(&mut self, body: &[Form]) -> Option<&mut Self> {
        match body {
            [Form::Expr(only)] => self.expr(only, Level::Sequence),
            _ if body.iter().any(|form| form.definition().is_some()) => None,
            _ => self.sequence(body.iter().map(Form::expr)),
        }
    }

    fn sequence<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) -> Option<&mut Self> {
        exprs.enumerate().try_fold(self, |this, (position, expr)| {
            this.put(if position > 0 { "; " } else { "" }).expr(expr, Level::Statement)
        })
    }

    fn literal(&mut self, datum: &Datum) -> Option<&mut Self> {
        let text = match &datum.kind {
            DatumKind::Void => "()".to_owned(),
            DatumKind::Bool(truth) => truth.to_string(),
            DatumKind::Number(Number::Int(_) | Number::Big(_)) | DatumKind::Verbatim(_) => {
                datum.to_string()
            }
            DatumKind::String(text) => {
                let escaped = text
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('\n', "\\n")
                    .replace('\r', "\\r");
                format!("\"{escaped}\"")
            }
            _ => return None,
        };
        Some(self.put(&text))
    }
}
