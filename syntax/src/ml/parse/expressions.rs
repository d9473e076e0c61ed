//! Operators, by precedence climbing, and the forms that start with a keyword.

use super::Precedence::{self, Negation, Statement};
use super::{Parser, Token};
use crate::{
    Binding, DatumKind, Expr, Keyword, Kind, MlForm, Number, Origin, Result, Span, Symbol, descend,
    fail,
};

/// The keywords and signs that start an expression which is not an application.
const OPENERS: [&str; 15] = [
    "let", "fun", "function", "rec", "if", "match", "try", "while", "for", "lazy", "assert", "-",
    "-.", "+", "+.",
];

impl Parser<'_> {
    pub(super) fn sequence(&mut self) -> Result<Expr> {
        let start = self.here();
        let mut exprs = vec![self.operators(Statement)?];
        while self.eat(";") && self.starts_an_expression() {
            exprs.push(self.operators(Statement)?);
        }
        let is_several = exprs.len() > 1;
        let expr = Expr::sequence(exprs);
        Ok(if is_several { expr.at(self.since(start)) } else { expr })
    }

    fn starts_an_expression(&self) -> bool {
        self.starts_an_atom() || OPENERS.iter().any(|opener| self.sees(opener))
    }

    /// An expression whose operators bind at least as tightly as `lowest`.
    pub(super) fn operators(&mut self, lowest: Precedence) -> Result<Expr> {
        descend(|| {
            let start = self.here();
            let mut left = self.nested(Self::operand)?;
            while let Token::Fixed(operator) = *self.peek() {
                if operator == "," && lowest <= Precedence::Tuple {
                    let mut items = vec![left];
                    while self.eat(",") {
                        items.push(self.operators(Precedence::Or)?);
                    }
                    left = MlForm::Tuple.call(items, self.since(start));
                } else if let Some(level) = Precedence::of(operator).filter(|&it| it >= lowest) {
                    let at = self.here();
                    self.next += 1;
                    let right = self.operators(level.operands().1)?;
                    left = infix(operator, at, [left, right], self.since(start))?;
                } else {
                    break;
                }
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Result<Expr> {
        let start = self.here();
        let keyword = match *self.peek() {
            Token::Fixed("let") => {
                let declaration = self.declaration()?;
                self.expect("in", "let x = e in e")?;
                return Ok(declaration.around(self.sequence()?).at(self.since(start)));
            }
            Token::Fixed(keyword) if OPENERS.contains(&keyword) => keyword,
            _ => return self.application(),
        };
        self.next += 1;
        let expr = match keyword {
            "fun" if self.sees("->") => {
                let hint = "write fun x -> e, or fun () -> e";
                return fail(self.here(), "this `fun` has no parameter", hint);
            }
            "fun" => self.function(start, "->")?,
            "function" => match self.cases(false)? {
                cases if cases.handles_an_exception() => {
                    let hint = "its argument is a value already; use `match` or `try`";
                    return fail(start, "a `function` cannot have an `exception` case", hint);
                }
                cases => cases.into_function(self.since(start)),
            },
            "rec" => {
                let (name, span) = self.name("a name")?;
                Expr::rec(Binding { name, span, init: self.function(span, "->")? })
            }
            "if" => self.conditional(start)?,
            "match" | "try" => {
                let subject = self.sequence()?;
                self.expect("with", &format!("{keyword} e with pattern -> e"))?;
                self.cases(keyword == "try")?.applied_to(subject, self.since(start))
            }
            "while" => {
                let test = self.sequence()?;
                let parts = [delayed(test), delayed(self.loop_body()?)];
                MlForm::While.call(parts, self.since(start))
            }
            "for" => self.counted_loop(start)?,
            "lazy" => MlForm::Lazy.call([delayed(self.selection()?)], self.since(start)),
            "assert" => MlForm::Assert.call([self.selection()?], self.since(start)),
            "+" | "+." => self.operators(Negation)?,
            sign => negated(sign, start, self.operators(Negation)?),
        };
        Ok(expr.at(self.since(start)))
    }

    fn conditional(&mut self, start: Span) -> Result<Expr> {
        let test = self.sequence()?;
        self.expect("then", "if e then e else e")?;
        let consequent = self.operators(Statement)?;
        let alternative =
            if self.eat("else") { self.operators(Statement)? } else { Expr::void(start) };
        Ok(Expr::branch(test, consequent, alternative))
    }

    fn counted_loop(&mut self, start: Span) -> Result<Expr> {
        const SHAPE: &str = "for i = e to e do e done";
        let place = self.here();
        let counter = if self.eat("_") { Symbol::new("_") } else { self.name("a name")?.0 };
        self.expect("=", SHAPE)?;
        let first = self.sequence()?;
        let special = match self.eat("downto") {
            true => MlForm::Down,
            false => self.expect("to", SHAPE).map(|()| MlForm::Up)?,
        };
        let last = self.sequence()?;
        let body = Expr::delayed_part(vec![counter], self.loop_body()?.into_body(), place);
        Ok(special.call([first, last, body], self.since(start)))
    }

    fn loop_body(&mut self) -> Result<Expr> {
        let opener = self.here();
        self.expect("do", "do e done")?;
        let body = self.sequence()?;
        self.close(opener, "done").map(|()| body)
    }
}

pub(super) fn delayed(expr: Expr) -> Expr {
    let span = expr.span;
    Expr::delayed_part(Vec::new(), expr.into_body(), span)
}

/// As in OCaml, a sign before a number is part of the constant.
fn negated(sign: &str, at: Span, operand: Expr) -> Expr {
    if let Some(DatumKind::Number(number)) = operand.as_literal()
        && (sign == "-" || matches!(number, Number::Float(_)))
        && let Some(opposite) = crate::ml::literal::negated(number)
    {
        return Expr::literal(DatumKind::Number(opposite));
    }
    Expr::call(Expr::var(Symbol::new(&format!("~{sign}"))).at(at), [operand])
}

/// `at` is the operator's place, and `span` that of the whole expression.
pub(super) fn infix(operator: &str, at: Span, operands: [Expr; 2], span: Span) -> Result<Expr> {
    let [mut left, right] = operands;
    let truth = |truth: bool| Expr::literal(DatumKind::Bool(truth)).at(at);
    let expr = match operator {
        "||" => Expr::branch(left, truth(true), right).with_origin(Origin::OrOperator),
        "&&" => Expr::branch(left, right, truth(false)).expanded_from(Keyword::And),
        "<-" => match (left.as_ml_call().map(|(name, _)| name), &mut left.kind) {
            (Some("Array.get"), Kind::Call(parts)) if parts.len() == 3 => Expr::call(
                Expr::var(Symbol::ml("Array.set")).at(at),
                parts.drain(1..).chain([right]),
            ),
            (Some(name), Kind::Call(parts)) if name == MlForm::Field.name() => {
                MlForm::SetField.call(parts.drain(1..).chain([right]), span)
            }
            _ => {
                return fail(
                    at,
                    "`<-` changes only a field or an array's item",
                    "for a `ref`, write `:=`",
                );
            }
        },
        _ => {
            let partial = at.through(left.span);
            let partial = Expr::call(Expr::var(Symbol::new(operator)).at(at), [left]).at(partial);
            Expr::call(partial, [right])
        }
    };
    Ok(expr.at(span))
}
