//! ML tokens to core forms, by precedence climbing.

use rustc_hash::FxHashMap;

use super::token::{Token, tokenize};
use super::{Level, OPERATORS, PRELUDE};
use crate::error::{Result, fail};
use crate::{
    Binding, DatumKind, Expr, Form, LetrecKind, MAX_NESTING, Notation, Program, Sources, Span,
    Sugar, Symbol, SyntaxError, descend,
};

struct Parser {
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
    /// How many bindings of each name are in scope, since a binding hides the prelude.
    bound: FxHashMap<Symbol, usize>,
}

/// `let [rec] x = e and …`, before its `in`.
struct Declaration {
    recursive: bool,
    bindings: Vec<Binding>,
    span: Span,
}

enum Phrase {
    Declaration(Declaration),
    Expr(Expr),
}

/// Reads the files as one program. Each top-level `let` wraps all that follows it.
pub(crate) fn parse(sources: &Sources, files: &[u32]) -> Result<Program> {
    let mut tokens = Vec::new();
    for &file in files {
        let text = &sources.files()[file as usize].text;
        tokenize(text, file, &mut tokens)?;
        let end = text.trim_end().len();
        tokens.push((Token::End, Span::new(file, end..end)));
    }
    let mut parser = Parser { tokens, next: 0, depth: 0, bound: FxHashMap::default() };
    let mut phrases = Vec::new();
    while parser.next < parser.tokens.len() {
        if matches!(parser.peek(), Token::End | Token::Fixed(";;")) {
            parser.next += 1;
        } else {
            phrases.push(parser.phrase()?);
        }
    }
    let whole =
        phrases.into_iter().rev().fold(None, |rest: Option<Expr>, phrase| match (phrase, rest) {
            (Phrase::Expr(expr), None) => Some(expr),
            (Phrase::Expr(expr), Some(rest)) => Some(Expr::sequence(vec![expr, rest])),
            (Phrase::Declaration(declaration), rest) => {
                let body =
                    rest.unwrap_or_else(|| Expr::literal(DatumKind::Void).at(declaration.span));
                Some(declaration.around(body))
            }
        });
    Ok(Program { forms: whole.into_iter().map(Form::Expr).collect(), notation: Notation::Ml })
}

impl Declaration {
    fn around(self, body: Expr) -> Expr {
        let (span, body) = (self.span.through(body.span), body.into_body());
        if self.recursive {
            Expr::letrec(LetrecKind::Plain, self.bindings, body)
        } else {
            Expr::let_in(self.bindings, body)
        }
        .at(span)
    }
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn here(&self) -> Span {
        self.tokens[self.next].1
    }

    fn since(&self, start: Span) -> Span {
        start.through(self.tokens[self.next - 1].1)
    }

    fn eat(&mut self, fixed: &'static str) -> bool {
        let found = *self.peek() == Token::Fixed(fixed);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, fixed: &'static str, shape: &str) -> Result<()> {
        if self.eat(fixed) {
            Ok(())
        } else {
            fail(self.here(), format!("`{fixed}` is needed here"), format!("write {shape}"))
        }
    }

    fn bind(&mut self, names: impl IntoIterator<Item = Symbol>) {
        names.into_iter().for_each(|name| *self.bound.entry(name).or_default() += 1);
    }

    fn unbind(&mut self, names: impl IntoIterator<Item = Symbol>) {
        names.into_iter().for_each(|name| *self.bound.entry(name).or_default() -= 1);
    }

    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(SyntaxError::too_deep(self.here()));
        }
        let result = descend(|| inside(self));
        self.depth -= 1;
        result
    }

    fn phrase(&mut self) -> Result<Phrase> {
        let phrase = if *self.peek() == Token::Fixed("let") {
            let declaration = self.declaration()?;
            if self.eat("in") {
                Phrase::Expr(self.let_body(declaration)?)
            } else {
                Phrase::Declaration(declaration)
            }
        } else {
            Phrase::Expr(self.sequence()?)
        };
        match self.peek() {
            Token::End | Token::Fixed(";;" | "let") => Ok(phrase),
            _ => fail(
                self.here(),
                "this does not continue the expression before it",
                "check the brackets, or end the phrase with `;;`",
            ),
        }
    }

    /// Reads up to the `in`, and leaves the declared names in scope.
    fn declaration(&mut self) -> Result<Declaration> {
        let start = self.here();
        self.next += 1;
        let recursive = self.eat("rec");
        let ahead = if recursive { self.prelude_names_declared_ahead() } else { Vec::new() };
        self.bind(ahead.iter().copied());
        let mut bindings: Vec<Binding> = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        while bindings.is_empty() || self.eat("and") {
            let span = self.here();
            let Some(name) = self.pattern() else {
                return fail(span, "a name is needed here", "write let x = e in e");
            };
            if !seen.insert(name) {
                return fail(
                    span,
                    format!("`{name}` is bound twice in one `let`"),
                    "rename one of the two",
                );
            }
            bindings.push(Binding { name, span, init: self.function(span, "=")? });
        }
        self.unbind(ahead);
        self.bind(bindings.iter().map(|binding| binding.name));
        Ok(Declaration { recursive, bindings, span: self.since(start) })
    }

    /// The names of this `let rec` that hide the prelude, even in the inits before their own.
    fn prelude_names_declared_ahead(&self) -> Vec<Symbol> {
        let (mut names, mut inner_lets, mut at_name) = (Vec::new(), 0_usize, true);
        for pair in self.tokens[self.next..].windows(2) {
            match (&pair[0].0, &pair[1].0) {
                (Token::Name(name), _) if at_name && prelude(*name).is_some() => names.push(*name),
                (Token::End | Token::Fixed(";;"), _) => break,
                (Token::Fixed("in"), _) if inner_lets == 0 => break,
                (Token::Fixed("in"), _) => inner_lets -= 1,
                // A `let` right after a whole expression starts the next phrase.
                (
                    Token::Name(_) | Token::Literal(_) | Token::Fixed(")" | "end"),
                    Token::Fixed("let"),
                ) => break,
                (Token::Fixed("let"), _) => inner_lets += 1,
                _ => {}
            }
            at_name = inner_lets == 0 && pair[0].0 == Token::Fixed("and");
        }
        names
    }

    fn let_body(&mut self, declaration: Declaration) -> Result<Expr> {
        let body = self.sequence()?;
        self.unbind(declaration.bindings.iter().map(|binding| binding.name));
        Ok(declaration.around(body))
    }

    /// A name, or `_` or `()`, which bind a name that nothing can read.
    fn pattern(&mut self) -> Option<Symbol> {
        let (name, length) = match &self.tokens[self.next..] {
            [(Token::Name(name), _), ..] => (*name, 1),
            [(Token::Fixed("_"), _), ..] => (Symbol::new("_"), 1),
            [(Token::Fixed("("), _), (Token::Fixed(")"), _), ..] => (Symbol::new("_"), 2),
            _ => return None,
        };
        self.next += length;
        Some(name)
    }

    /// Parameters, `separator`, and a body, as curried lambdas.
    fn function(&mut self, start: Span, separator: &'static str) -> Result<Expr> {
        let params: Vec<Symbol> = std::iter::from_fn(|| self.pattern()).collect();
        self.expect(separator, if separator == "=" { "let f x = e" } else { "fun x -> e" })?;
        self.bind(params.iter().copied());
        let body = self.sequence()?;
        self.unbind(params.iter().copied());
        let span = self.since(start);
        Ok(params
            .into_iter()
            .rev()
            .fold(body, |body, param| Expr::lambda(vec![param], body.into_body()).at(span)))
    }

    fn sequence(&mut self) -> Result<Expr> {
        let mut exprs = vec![self.operators(Level::Statement)?];
        while self.eat(";")
            && !matches!(self.peek(), Token::End | Token::Fixed(";;" | ")" | "end" | "in"))
        {
            exprs.push(self.operators(Level::Statement)?);
        }
        Ok(Expr::sequence(exprs))
    }

    /// An expression whose operators bind at least as tightly as `lowest`.
    fn operators(&mut self, lowest: Level) -> Result<Expr> {
        descend(|| {
            let start = self.here();
            let mut left = self.nested(Self::operand)?;
            while let Token::Fixed(operator) = *self.peek()
                && let Some(level) = level_of(operator).filter(|&level| level >= lowest)
            {
                let at = self.here();
                self.next += 1;
                let right = self.operators(level.operands().1)?;
                left = infix(operator, at, left, right, self.since(start));
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Result<Expr> {
        let start = self.here();
        let expr = if *self.peek() == Token::Fixed("let") {
            let declaration = self.declaration()?;
            self.expect("in", "let x = e in e")?;
            self.let_body(declaration)?
        } else if self.eat("fun") {
            if *self.peek() == Token::Fixed("->") {
                return fail(
                    self.here(),
                    "this `fun` has no parameter",
                    "write fun x -> e, or fun () -> e",
                );
            }
            self.function(start, "->")?
        } else if self.eat("rec") {
            let span = self.here();
            let Token::Name(name) = *self.peek() else {
                return fail(span, "a name is needed here", "write rec f -> e");
            };
            self.next += 1;
            self.bind([name]);
            let init = self.function(span, "->")?;
            self.unbind([name]);
            Expr::rec(Binding { name, span, init })
        } else if self.eat("if") {
            let test = self.sequence()?;
            self.expect("then", "if e then e else e")?;
            let consequent = self.operators(Level::Statement)?;
            let alternative = if self.eat("else") {
                self.operators(Level::Statement)?
            } else {
                Expr::literal(DatumKind::Void).at(start)
            };
            Expr::branch(test, consequent, alternative)
        } else if self.eat("-") {
            Expr::call(built_in("-", start), [self.operators(Level::Negation)?])
        } else {
            let mut applied = self.atom()?;
            while matches!(
                self.peek(),
                Token::Name(_) | Token::Literal(_) | Token::Fixed("(" | "begin" | "!")
            ) {
                applied = Expr::call(applied, [self.atom()?]).at(self.since(start));
            }
            return Ok(applied);
        };
        Ok(expr.at(self.since(start)))
    }

    fn atom(&mut self) -> Result<Expr> {
        let (token, start) = self.tokens[self.next].clone();
        self.next += 1;
        let expr = match token {
            Token::Literal(kind) => Expr::literal(kind),
            Token::Name(name) => match prelude(name)
                .filter(|_| self.bound.get(&name).is_none_or(|&count| count == 0))
            {
                Some(meaning) => built_in(meaning, start),
                None => Expr::var(name),
            },
            Token::Fixed("!") => Expr::call(built_in("unbox", start), [self.nested(Self::atom)?]),
            Token::Fixed(opener @ ("(" | "begin")) => {
                let closer = if opener == "(" { ")" } else { "end" };
                let inner = if *self.peek() == Token::Fixed(closer) {
                    Expr::literal(DatumKind::Void).at(start.through(self.here()))
                } else {
                    self.sequence()?
                };
                if *self.peek() == Token::End {
                    return fail(
                        start,
                        format!("this `{opener}` is never closed"),
                        format!("add `{closer}` where it should end"),
                    );
                }
                self.expect(closer, &format!("{opener} e {closer}"))?;
                return Ok(inner);
            }
            _ => {
                return fail(
                    start,
                    "an expression is needed here",
                    "write a name, a literal, `fun`, `let`, `rec`, `if` or `(`",
                );
            }
        };
        Ok(expr.at(self.since(start)))
    }
}

pub(super) fn prelude(name: Symbol) -> Option<&'static str> {
    PRELUDE.iter().find(|(known, _)| *known == name.as_str()).map(|&(_, meaning)| meaning)
}

fn built_in(name: &str, span: Span) -> Expr {
    Expr::var(Symbol::reserved(name)).at(span)
}

fn level_of(operator: &str) -> Option<Level> {
    match operator {
        "||" => Some(Level::Or),
        "&&" => Some(Level::And),
        "<>" | "!=" => Some(Level::Comparison),
        _ => OPERATORS.iter().find(|(known, ..)| *known == operator).map(|&(_, level, _)| level),
    }
}

fn infix(operator: &str, at: Span, left: Expr, right: Expr, span: Span) -> Expr {
    let expr = match operator {
        "||" => Expr::or(left, right),
        "&&" => Expr::branch(left, right, Expr::literal(DatumKind::Bool(false)).at(at))
            .sugared(Sugar::And),
        "<>" => Expr::call(built_in("not", at), [infix("=", at, left, right, span)]),
        "!=" => Expr::call(built_in("not", at), [infix("==", at, left, right, span)]),
        _ => {
            let meaning = OPERATORS
                .iter()
                .find(|(known, ..)| *known == operator)
                .map_or(operator, |&(.., meaning)| meaning);
            Expr::call(built_in(meaning, at), [left, right])
        }
    };
    expr.at(span)
}
