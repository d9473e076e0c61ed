//! Applications, and the expressions that can be their arguments.

use evaldiff_prose::prose;

use super::expressions::infix;
use super::{Parser, Precedence, Token};
use crate::descriptor::{Constructor, Record};
use crate::ml::library;
use crate::ml::precedence::is_operator;
use crate::ml::resolve::missing;
use crate::{DatumKind, Descriptor, Expr, Kind, MlForm, Result, Span, Symbol, fail};

/// The brackets that may follow a dot, each with the function that it stands for.
const INDEXING: [(&str, &str, &str); 2] = [("[", "]", "String.get"), ("(", ")", "Array.get")];

impl Parser<'_> {
    pub(super) fn starts_an_atom(&self) -> bool {
        match *self.peek() {
            Token::Name(_) | Token::Capital(_) | Token::Literal(_) => true,
            Token::Fixed(fixed) => {
                matches!(fixed, "(" | "[" | "[|" | "{" | "begin")
                    || is_operator(fixed) && Precedence::of(fixed).is_none()
            }
            Token::TypeVariable | Token::End => false,
        }
    }

    pub(super) fn application(&mut self) -> Result<Expr> {
        let start = self.here();
        if self.sees_a_constructor() {
            let (tag, constructor) = self.constructor()?;
            let (name, has_argument) = (Expr::tag(tag, self.since(start)), self.starts_an_atom());
            self.check_argument(constructor, has_argument, start)?;
            return Ok(match has_argument {
                true => MlForm::Construct.call([name, self.selection()?], self.since(start)),
                false => name,
            });
        }
        let mut applied = self.selection()?;
        while self.starts_an_atom() {
            let (operand, span) = (self.selection()?, self.since(start));
            let operator = applied.as_named_call().map(|(name, _)| name.as_str());
            applied = match (operator, &mut applied.kind) {
                // Given both of its operands, `( && )` is as lazy as `&&`.
                (Some(operator @ ("&&" | "||")), Kind::Call(parts)) => {
                    infix(operator, parts[0].span, [parts.swap_remove(1), operand], span)?
                }
                _ => Expr::call(applied, [operand]).at(span),
            };
        }
        Ok(applied)
    }

    /// A capital starts a constructor, unless a dot follows the last one.
    fn sees_a_constructor(&self) -> bool {
        let mut distance = 0;
        while let Token::Capital(_) = self.ahead(distance) {
            if *self.ahead(distance + 1) != Token::Fixed(".") {
                return true;
            }
            distance += 2;
        }
        false
    }

    pub fn check_argument(&self, of: Constructor, is_given: bool, start: Span) -> Result<()> {
        let (name, span) = (of.name, self.since(start));
        match (of.has_argument, is_given) {
            _ if of.has_argument != is_given && of.is_ambiguous => {
                let message =
                    prose!("two types have `{name}`, and it is taken for the later one's");
                fail(span, message, "types are not checked here, so rename one of the two")
            }
            (true, false) => {
                let hint = prose!("a constructor is no function; write ({name} x)");
                fail(span, prose!("`{name}` needs an argument"), hint)
            }
            (false, true) => fail(span, prose!("`{name}` takes no argument"), "leave it out"),
            _ => Ok(()),
        }
    }

    /// An atom, with the fields, items and characters that are taken from it.
    pub(super) fn selection(&mut self) -> Result<Expr> {
        let start = self.here();
        let mut expr = self.atom()?;
        while self.eat(".") {
            let opener = self.here();
            let indexing = INDEXING.into_iter().find(|(open, ..)| self.sees(open));
            expr = if let Some((_, closer, get)) = indexing {
                self.next += 1;
                let index = self.nested(Self::sequence)?;
                self.close(opener, closer)?;
                let get = Expr::var(Symbol::ml(get)).at(opener);
                Expr::call(get, [expr, index]).at(self.since(start))
            } else {
                let (name, span) = self.field()?;
                let field = Expr::tag(Descriptor::Field(name).tag(), span);
                MlForm::Field.call([field, expr], self.since(start))
            };
        }
        Ok(expr)
    }

    /// A variable, or an operator in brackets, if one comes next.
    pub(super) fn value_name(&mut self) -> Option<Symbol> {
        let (name, length) = match [0, 1, 2].map(|distance| self.ahead(distance)) {
            [&Token::Name(name), ..] => (name, 1),
            [Token::Fixed("("), Token::Fixed(operator), Token::Fixed(")")]
                if is_operator(operator) && *operator != "<-" =>
            {
                (Symbol::new(operator), 3)
            }
            _ => return None,
        };
        self.next += length;
        Some(name)
    }

    fn atom(&mut self) -> Result<Expr> {
        let (token, start) = self.tokens[self.next].clone();
        if let Some(name) = self.value_name() {
            return Ok(Expr::var(name).at(self.since(start)));
        } else if !self.starts_an_atom() {
            let hint = "write a name, a constant, `fun`, `let`, `if`, `match` or `(`";
            return fail(start, "an expression is needed here", hint);
        } else if self.sees_a_constructor() {
            let (tag, constructor) = self.constructor()?;
            self.check_argument(constructor, false, start)?;
            return Ok(Expr::tag(tag, self.since(start)));
        } else if let Token::Capital(_) = token {
            return self.library_name();
        }
        self.next += 1;
        let expr = match token {
            Token::Literal(kind) => Expr::literal(kind),
            Token::Fixed("(") => return self.bracketed(start, ")"),
            Token::Fixed("begin") => return self.bracketed(start, "end"),
            Token::Fixed("[") => {
                let items = self.items(start, "]", |this| this.operators(Precedence::Statement))?;
                match items.is_empty() {
                    true => Expr::literal(DatumKind::List(Vec::new())),
                    false => MlForm::List.call(items, self.since(start)),
                }
            }
            Token::Fixed("[|") => {
                let items =
                    self.items(start, "|]", |this| this.operators(Precedence::Statement))?;
                MlForm::Array.call(items, self.since(start))
            }
            Token::Fixed("{") => self.record(start)?,
            _ => {
                let operator = Expr::var(Symbol::new(self.sources.text(start))).at(start);
                Expr::call(operator, [self.nested(Self::atom)?])
            }
        };
        Ok(expr.at(self.since(start)))
    }

    fn bracketed(&mut self, opener: Span, closer: &'static str) -> Result<Expr> {
        let inner = if self.sees(closer) {
            Expr::void(opener.through(self.here()))
        } else {
            self.sequence()?
        };
        self.annotation()?;
        self.close(opener, closer)?;
        let is_tuple = matches!(inner.as_ml_form(), Some((MlForm::Tuple, _)));
        Ok(if is_tuple { inner.at(self.since(opener)) } else { inner })
    }

    fn library_name(&mut self) -> Result<Expr> {
        let start = self.here();
        let path = self.path();
        self.eat(".");
        let Some(name) = self.value_name() else {
            if self.sees("(") || self.sees("[") {
                return fail(
                    self.since(start),
                    "local opens are not supported",
                    "write library names in full",
                );
            }
            return missing(&path, self.since(start));
        };
        let (full, span) = (format!("{path}.{}", name.as_str()), self.since(start));
        let name = full.strip_prefix("Stdlib.").unwrap_or(&full);
        match library::arity(name) {
            Some(_) => Ok(Expr::var(Symbol::ml(name)).at(span)),
            None => missing(&full, span),
        }
    }

    fn record(&mut self, opener: Span) -> Result<Expr> {
        let is_new = matches!(self.ahead(1), Token::Fixed("=" | ";" | "}" | ":"));
        let mut operands = Vec::new();
        if !is_new {
            operands.push(self.nested(Self::selection)?);
            self.expect("with", "{ field = e } or { record with field = e }")?;
        }
        let mut fields = self.items(opener, "}", |this| {
            let (name, span) = this.field()?;
            this.annotation()?;
            let value = match this.eat("=") {
                true => this.operators(Precedence::Statement)?,
                false => Expr::var(name).at(span),
            };
            Ok((name, value))
        })?;
        let span = self.since(opener);
        let names: Vec<Symbol> = fields.iter().map(|&(name, _)| name).collect();
        let found = self.declared.record_with(&names).and_then(|tag| Some((tag, tag.record()?)));
        let Some((tag, record)) = found else {
            return match fields.pop() {
                Some((_, contents)) if is_new && fields.is_empty() => {
                    Ok(Expr::call(Expr::var(Symbol::ml("ref")).at(opener), [contents]))
                }
                _ => fail(span, "no record type has all of these fields", "check their names"),
            };
        };
        fields.sort_by_key(|&(name, _)| record.position(name));
        if let Some([(twice, _), _]) = fields.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return fail(span, prose!("the field `{twice}` is given twice"), "leave one out");
        }
        if let Some(absent) = record.fields.iter().find(|it| is_new && !names.contains(&it.name)) {
            let message = prose!("this record lacks the field `{}`", absent.name);
            return fail(span, message, "give every field a value");
        }
        let given = record.fields.iter().filter(|it| names.contains(&it.name)).copied().collect();
        let given = Descriptor::Record(Record { fields: given, ..*record }).tag();
        operands.insert(0, Expr::tag(if is_new { tag } else { given }, opener));
        operands.extend(fields.into_iter().map(|(_, value)| value));
        Ok(if is_new { MlForm::Record } else { MlForm::With }.call(operands, span))
    }
}
