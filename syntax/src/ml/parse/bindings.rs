//! The forms that bind names: `let`, functions, and cases.

use std::mem::replace;

use super::expressions::delayed;
use super::patterns::Names;
use super::{Parser, Token};
use crate::descriptor::{Clause, ClauseList, Pattern};
use crate::{Binding, Expr, Keyword, Kind, LetrecKind, MlForm, Result, Span, Symbol, fail};

/// `let [rec] p = e and …`, before its `in`.
pub(super) struct Declaration {
    is_recursive: bool,
    /// Each pattern, its place, and its right-hand side.
    sides: Vec<(Pattern, Span, Expr)>,
    pub names: Vec<Symbol>,
    pub span: Span,
}

/// The one name that does for a pattern which needs no matching.
fn name_for(pattern: &Pattern, names: &[Symbol]) -> Option<Symbol> {
    match pattern {
        Pattern::Name(position) => Some(names[*position]),
        Pattern::Any => Some(Symbol::new("_")),
        _ if pattern.is_unit() => Some(Symbol::unit()),
        _ => None,
    }
}

/// Marks a tuple that is written as the subject of a `match`, where OCaml never builds it.
fn matched(mut subject: Expr) -> Expr {
    if let Some((MlForm::Tuple, _)) = subject.as_ml_form()
        && let Kind::Call(parts) = &mut subject.kind
    {
        parts[0].kind = Kind::Var(Symbol::ml(MlForm::Matched.name()));
    }
    subject
}

impl Declaration {
    pub fn defines_as_function(&self, name: Symbol) -> bool {
        self.sides.iter().any(|(pattern, _, init)| {
            name_for(pattern, &self.names) == Some(name) && init.as_lambda().is_some()
        })
    }

    /// The right-hand side of `let _ = e`, which the top level shows as it does an expression.
    pub fn into_expression(mut self) -> std::result::Result<Expr, Declaration> {
        match self.sides[..] {
            [(Pattern::Any, ..)] => Ok(self.sides.swap_remove(0).2),
            _ => Err(self),
        }
    }

    pub fn around(self, body: Expr) -> Expr {
        let Declaration { is_recursive, sides, names, span: head } = self;
        let span = head.through(body.span);
        let plain_names: Option<Vec<Symbol>> =
            sides.iter().map(|it| name_for(&it.0, &names)).collect();
        if let Some(names) = plain_names {
            let binding = |(name, (_, span, init))| Binding { name, span, init };
            let bindings = names.into_iter().zip(sides).map(binding).collect();
            return match is_recursive {
                true => Expr::letrec(LetrecKind::Plain, bindings, body.into_body()).at(span),
                false => Expr::let_in(bindings, body.into_body()).at(span),
            };
        }
        let is_match = matches!(&sides[..], [(only, ..)] if only.has_constructor())
            && body.as_phrases().is_none();
        let first = sides[0].1;
        let (patterns, inits): (Vec<Pattern>, Vec<Expr>) = sides
            .into_iter()
            .map(|(pattern, _, init)| (pattern, if is_match { matched(init) } else { init }))
            .unzip();
        ClauseList::one(patterns, names, body, first).call(MlForm::Let, inits, span)
    }
}

impl ClauseList {
    fn one(patterns: Vec<Pattern>, names: Vec<Symbol>, body: Expr, span: Span) -> Self {
        let clauses = vec![Clause { patterns, ..Clause::default() }];
        let lambdas = vec![Expr::delayed_part(names, body.into_body(), span)];
        ClauseList { datatype: None, clauses, lambdas }
    }

    fn call(self, form: MlForm, subjects: Vec<Expr>, span: Span) -> Expr {
        form.call(self.into_operands(Keyword::Match, subjects, span), span)
    }

    /// A `match` or a `try`. Its subject is delayed if an exception from there may be caught.
    pub fn applied_to(self, subject: Expr, span: Span) -> Expr {
        if !self.handles_an_exception() {
            return self.call(MlForm::Match, vec![matched(subject)], span);
        }
        self.call(MlForm::Try, vec![delayed(subject)], span)
    }

    pub fn handles_an_exception(&self) -> bool {
        self.clauses.iter().any(|clause| clause.handles_exception)
    }

    pub fn into_function(self, span: Span) -> Expr {
        let argument = Expr::var(Symbol::argument()).at(span);
        let body = self.call(MlForm::Match, vec![argument], span);
        Expr::lambda(vec![Symbol::argument()], body.into_body()).at(span)
    }
}

impl Parser<'_> {
    /// Reads up to the `in`.
    pub(super) fn declaration(&mut self) -> Result<Declaration> {
        let start = self.here();
        self.next += 1;
        if self.sees("exception") {
            let hint = "declare the exception at top level";
            return fail(self.here(), "`let exception` is not supported", hint);
        }
        let is_recursive = self.eat("rec");
        let (mut names, mut sides) = (Names::default(), Vec::new());
        while sides.is_empty() || self.eat("and") {
            let first = self.here();
            let pattern = self.pattern(&mut names)?;
            let span = self.since(first);
            let init = match pattern {
                Pattern::Name(_) => self.function(span, "=")?,
                _ if is_recursive => {
                    let hint = "bind one name, and take its value apart afterwards";
                    return fail(span, "`let rec` binds only names, in OCaml too", hint);
                }
                _ => {
                    self.annotation()?;
                    self.expect("=", "let x = e")?;
                    self.sequence()?
                }
            };
            sides.push((pattern, span, init));
        }
        Ok(Declaration { is_recursive, sides, names: names.all, span: self.since(start) })
    }

    /// Parameters, `separator`, and a body, as curried lambdas.
    pub(super) fn function(&mut self, start: Span, separator: &'static str) -> Result<Expr> {
        let (mut parameters, first_token) = (Vec::new(), self.next);
        while self.starts_a_pattern() {
            let (first, mut names) = (self.here(), Names::default());
            if *self.ahead(1) == Token::Fixed("type") && self.eat("(") {
                self.next += 1;
                while self.name("a type").is_ok() {}
                self.close(first, ")")?;
                continue;
            }
            parameters.push((self.simple_pattern(&mut names)?, names.all, self.since(first)));
        }
        if separator == "=" { self.annotation() } else { self.result_annotation() }?;
        self.expect(separator, if separator == "=" { "let f x = e" } else { "fun x -> e" })?;
        let has_cases = self.sees("function");
        let mut body = self.sequence()?;
        let span = self.since(start);
        // OCaml matches no parameter until all that are written have come, that of `function` included.
        let waiting = parameters.len().saturating_sub(usize::from(!has_cases));
        if let Some(first) = parameters[..waiting].iter().position(|it| it.0.depends_on_when()) {
            let inner = match &mut body.kind {
                Kind::Lambda(function) if has_cases => {
                    // It is no longer printed as `function`, so its parameter needs a name that can be written.
                    function.params[0] = self.unused_name(first_token, "argument".to_owned());
                    let cases = function.body[0].expr_mut();
                    if let Kind::Call(parts) = &mut cases.kind {
                        parts[2].kind = Kind::Var(function.params[0]);
                    }
                    cases
                }
                _ => &mut body,
            };
            let later = parameters.iter_mut().enumerate().skip(first);
            for (position, (pattern, names, place)) in later.rev() {
                let argument = self.unused_name(first_token, format!("argument{}", position + 1));
                let rest = inner.take();
                let pattern = replace(pattern, Pattern::Name(0));
                let case =
                    ClauseList::one(vec![pattern], replace(names, vec![argument]), rest, *place);
                *inner = case.applied_to(Expr::var(argument).at(*place), span);
            }
        }
        for (pattern, names, place) in parameters.into_iter().rev() {
            body = match name_for(&pattern, &names) {
                Some(name) => Expr::lambda(vec![name], body.into_body()).at(span),
                None => ClauseList::one(vec![pattern], names, body, place).into_function(span),
            };
        }
        Ok(body)
    }

    /// A name like this one that the tokens since `first` do not have.
    fn unused_name(&self, first: usize, mut name: String) -> Symbol {
        while self.tokens[first..self.next].iter().any(|it| it.0 == Token::Name(Symbol::new(&name)))
        {
            name.push('\'');
        }
        Symbol::new(&name)
    }

    /// All the cases of a `try` handle exceptions. Elsewhere, those do that are marked `exception`.
    pub(super) fn cases(&mut self, is_try: bool) -> Result<ClauseList> {
        let mut all = ClauseList::default();
        self.eat("|");
        while all.clauses.is_empty() || self.eat("|") {
            let (first, mut names) = (self.here(), Names::default());
            let handles_exception = self.eat("exception") || is_try;
            let patterns = vec![self.pattern(&mut names)?];
            let (span, guard) = (self.since(first), self.here());
            let has_guard = self.eat("when");
            if has_guard {
                let test = self.sequence()?.into_body();
                all.lambdas.push(Expr::delayed_part(names.all.clone(), test, self.since(guard)));
            }
            self.expect("->", "| pattern -> e")?;
            all.lambdas.push(Expr::delayed_part(names.all, self.sequence()?.into_body(), span));
            let clause = Clause { patterns, has_guard, handles_exception, ..Clause::default() };
            all.clauses.push(clause);
        }
        Ok(all)
    }
}
