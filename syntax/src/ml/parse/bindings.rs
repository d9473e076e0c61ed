//! The forms that bind names: `let`, functions, and cases.

use super::Parser;
use super::patterns::Names;
use crate::descriptor::{Clause, Clauses, Pattern};
use crate::error::{Result, fail};
use crate::ml::special::MlForm;
use crate::ml::token::Token;
use crate::{Binding, Descriptor, Expr, Keyword, Kind, LetrecKind, Span, Symbol};

/// `let [rec] p = e and …`, before its `in`.
pub(super) struct Declaration {
    is_recursive: bool,
    /// Each pattern, its place, and its right side.
    sides: Vec<(Pattern, Span, Expr)>,
    pub names: Vec<Symbol>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Cases {
    clauses: Vec<Clause>,
    lambdas: Vec<Expr>,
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
    if let Some((MlForm::Tuple, _)) = subject.as_special()
        && let Kind::Call(parts) = &mut subject.kind
    {
        parts[0].kind = Kind::Var(Symbol::ml(MlForm::Matched.name()));
    }
    subject
}

impl Declaration {
    pub fn defines_as_function(&self, name: Symbol) -> bool {
        let mut sides = self.sides.iter();
        sides.any(|(pattern, _, init)| {
            name_for(pattern, &self.names) == Some(name) && init.as_lambda().is_some()
        })
    }

    /// The right side of `let _ = e`, which the top level shows as it does an expression.
    pub fn into_expression(mut self) -> std::result::Result<Expr, Declaration> {
        match self.sides[..] {
            [(Pattern::Any, ..)] => Ok(self.sides.swap_remove(0).2),
            _ => Err(self),
        }
    }

    pub fn around(self, body: Expr) -> Expr {
        let Declaration { is_recursive, sides, names, span: head } = self;
        let span = head.through(body.span);
        if sides.iter().all(|(pattern, ..)| name_for(pattern, &names).is_some()) {
            let binding = |(pattern, span, init): (Pattern, Span, Expr)| {
                Some(Binding { name: name_for(&pattern, &names)?, span, init })
            };
            let (bindings, body) =
                (sides.into_iter().filter_map(binding).collect(), body.into_body());
            return match is_recursive {
                true => Expr::letrec(LetrecKind::Plain, bindings, body).at(span),
                false => Expr::let_in(bindings, body).at(span),
            };
        }
        let is_match = matches!(&sides[..], [(only, ..)] if only.has_constructor())
            && body.as_phrases().is_none();
        let first = sides[0].1;
        let (patterns, inits): (Vec<Pattern>, Vec<Expr>) = sides
            .into_iter()
            .map(|(pattern, _, init)| (pattern, if is_match { matched(init) } else { init }))
            .unzip();
        Cases::one(patterns, names, body, first).call(MlForm::Let, inits, span)
    }
}

impl Cases {
    fn one(patterns: Vec<Pattern>, names: Vec<Symbol>, body: Expr, span: Span) -> Cases {
        let clause = Clause { patterns, ..Clause::default() };
        Cases { clauses: vec![clause], lambdas: vec![Expr::part(names, body, span)] }
    }

    fn call(self, special: MlForm, subjects: Vec<Expr>, span: Span) -> Expr {
        let Cases { clauses, lambdas } = self;
        let form =
            Clauses { keyword: Keyword::Match, subjects: subjects.len(), datatype: None, clauses };
        let form = Expr::tag(Descriptor::Clauses(form).tag(), span);
        special.call([form].into_iter().chain(subjects).chain(lambdas), span)
    }

    /// A `match` or a `try`. Its subject is delayed if an exception from there may be caught.
    pub fn applied_to(self, subject: Expr, span: Span) -> Expr {
        if !self.handles_an_exception() {
            return self.call(MlForm::Match, vec![matched(subject)], span);
        }
        let place = subject.span;
        self.call(MlForm::Try, vec![Expr::part(Vec::new(), subject, place)], span)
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
            for (position, (pattern, names, place)) in
                parameters.iter_mut().enumerate().skip(first).rev()
            {
                let argument = self.unused_name(first_token, format!("argument{}", position + 1));
                let rest = std::mem::replace(inner, Expr::int(0));
                let pattern = std::mem::replace(pattern, Pattern::Name(0));
                let case = Cases::one(
                    vec![pattern],
                    std::mem::replace(names, vec![argument]),
                    rest,
                    *place,
                );
                *inner = case.applied_to(Expr::var(argument).at(*place), span);
            }
        }
        for (pattern, names, place) in parameters.into_iter().rev() {
            body = match name_for(&pattern, &names) {
                Some(name) => Expr::lambda(vec![name], body.into_body()).at(span),
                None => Cases::one(vec![pattern], names, body, place).into_function(span),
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
    pub(super) fn cases(&mut self, is_try: bool) -> Result<Cases> {
        let mut all = Cases::default();
        self.eat("|");
        while all.clauses.is_empty() || self.eat("|") {
            let (first, mut names) = (self.here(), Names::default());
            let handles_exception = self.eat("exception") || is_try;
            let patterns = vec![self.pattern(&mut names)?];
            let (span, guard) = (self.since(first), self.here());
            let has_guard = self.eat("when");
            if has_guard {
                let test = self.sequence()?;
                all.lambdas.push(Expr::part(names.all.clone(), test, self.since(guard)));
            }
            self.expect("->", "| pattern -> e")?;
            all.lambdas.push(Expr::part(names.all, self.sequence()?, span));
            all.clauses.push(Clause {
                patterns,
                has_guard,
                handles_exception,
                ..Clause::default()
            });
        }
        Ok(all)
    }
}
