//! The translation of what stands where a value is wanted.

use evaldiff_prose::{Prose, clip};
use evaldiff_syntax::{Datum, DatumKind, Expr, Kind, LetBlock, Number, Origin, Span, Symbol};

use super::loops::DoLoop;
use super::{Destination, Lowered, Lowering, MAX_NESTING, as_or, is_and, without_implicit_check};
use crate::imperative::{Expression, Statement};
use crate::printed_value::MOST_BITS_IN_PYTHON;

/// A larger literal would be rounded in JavaScript.
const LARGEST_SAFE_INTEGER: u64 = (1 << 53) - 1;

impl<'p> Lowering<'p> {
    pub(super) fn expression(&mut self, expr: &'p Expr) -> Lowered<Expression> {
        self.value(expr, false)
    }

    /// An expression of which only the truth matters.
    pub(super) fn test(&mut self, expr: &'p Expr) -> Lowered<Expression> {
        self.value(expr, true)
    }

    pub(super) fn expressions(&mut self, all: &'p [Expr]) -> Lowered<Vec<Expression>> {
        all.iter().map(|it| self.expression(it)).collect()
    }

    fn value(&mut self, expr: &'p Expr, is_a_test: bool) -> Lowered<Expression> {
        let expr = without_implicit_check(expr);
        match &expr.kind {
            Kind::Literal(datum) => self.literal(datum, expr.span, 0),
            Kind::Var(name) => self.variable(*name, expr.span),
            Kind::Lambda(_) if expr.origin == Origin::DelayedPart => {
                self.lacks("this form", expr.span)
            }
            Kind::Lambda(lambda) => self.function(expr, &lambda.params, |this, out| {
                // Python gathers the remaining arguments in a tuple.
                if let Some(&rest) =
                    lambda.params.last().filter(|_| lambda.variadic && this.is_python())
                {
                    let name = Expression::Word(this.identifiers.of_name(rest));
                    out.push(Statement::Assign(
                        name.clone(),
                        Expression::word("list").call(vec![name]),
                    ));
                }
                this.body(expr, Destination::Returned, out)
            }),
            Kind::If(parts) if is_and(expr) => {
                let operands = [self.test(&parts[0])?, self.value(&parts[1], is_a_test)?];
                Ok(self.chain("and", operands))
            }
            _ if let Some([first, second]) = as_or(expr) => {
                let operands = [self.value(first, is_a_test)?, self.value(second, is_a_test)?];
                Ok(self.chain("or", operands))
            }
            Kind::If(parts) => {
                let parts = [
                    self.test(&parts[0])?,
                    self.expression(&parts[1])?,
                    self.expression(&parts[2])?,
                ];
                Ok(Expression::Conditional(Box::new(parts)))
            }
            Kind::Call(parts) => match parts[0].as_var().and_then(|it| self.built_in(it)) {
                Some(name) => self.call_of_built_in(expr, name, &parts[1..], is_a_test),
                None => Ok(self.expression(&parts[0])?.call(self.expressions(&parts[1..])?)),
            },
            Kind::Let(block) if self.has_a_name_in_an_init(block) => {
                let arguments = block.bindings.iter().map(|it| self.expression(&it.init));
                let arguments = arguments.collect::<Lowered<_>>()?;
                let names = Vec::from_iter(block.bindings.iter().map(|it| it.name));
                let function = self.function(expr, &names, |this, out| {
                    this.body(expr, Destination::Returned, out)
                })?;
                Ok(function.call(arguments))
            }
            Kind::Let(_) | Kind::Letrec(..) | Kind::Begin(_) | Kind::Set(_) => {
                self.called_at_once(expr)
            }
        }
    }

    /// Makes room for statements inside an expression.
    pub(super) fn called_at_once(&mut self, expr: &'p Expr) -> Lowered<Expression> {
        let function =
            self.function(expr, &[], |this, out| match (&expr.kind, DoLoop::of(expr)) {
                (_, Some(parts)) => this.do_loop(expr, &parts, Destination::Returned, out),
                (Kind::Let(block) | Kind::Letrec(_, block), _) => {
                    this.block(expr, block, Destination::Returned, out)
                }
                _ => this.statements(expr, Destination::Returned, out),
            })?;
        Ok(function.call(Vec::new()))
    }

    /// Whether a right-hand side has a name that the `let` or its body binds, so that it must stay outside.
    fn has_a_name_in_an_init(&self, block: &LetBlock) -> bool {
        let inits = self.occurrences.extent_of_inits(block);
        let mut names =
            block.bindings.iter().chain(block.body.iter().filter_map(|it| it.definition()));
        names.any(|it| self.occurrences.count(it.name, &inits) > 0)
    }

    fn variable(&mut self, name: Symbol, place: Span) -> Lowered<Expression> {
        if let Some(built_in) = self.built_in(name) {
            return self.built_in_as_a_value(built_in, place);
        }
        if self.scopes.get(name) == Some(&(self.functions.len() - 1)) {
            self.landmarks.local_reads.insert(place);
        }
        Ok(Expression::Word(self.identifiers.of_name(name)))
    }

    pub(super) fn constant(&self, in_javascript: &str, in_python: &str) -> Expression {
        Expression::word(if self.is_python() { in_python } else { in_javascript })
    }

    fn literal(&self, datum: &Datum, place: Span, depth: usize) -> Lowered<Expression> {
        Ok(match &datum.kind {
            DatumKind::Void => self.constant("undefined", "None"),
            DatumKind::Bool(true) => self.constant("true", "True"),
            DatumKind::Bool(false) => self.constant("false", "False"),
            DatumKind::Number(number @ (Number::Int(_) | Number::Big(_))) => {
                let fits = match number {
                    _ if self.is_python() => number.bits() <= MOST_BITS_IN_PYTHON,
                    Number::Int(small) => small.unsigned_abs() <= LARGEST_SAFE_INTEGER,
                    _ => false,
                };
                if !fits {
                    return self.lacks("so large an integer", place);
                }
                Expression::Integer(number.to_string())
            }
            DatumKind::Symbol(name) => Expression::Text(name.as_str().to_owned()),
            DatumKind::String(content) => Expression::Text(content.to_string()),
            DatumKind::List(_) if depth > MAX_NESTING => {
                return self.lacks("so deep a list", place);
            }
            DatumKind::List(items) => {
                let items = items.iter().map(|item| self.literal(item, place, depth + 1));
                Expression::Array(items.collect::<Lowered<_>>()?)
            }
            DatumKind::Dotted(_) => return self.lacks("a pair that is no list", place),
            // It is one object however often it is evaluated, and an array would be a new one each time.
            DatumKind::Vector(_) => return self.lacks("a constant vector", place),
            _ => return self.lacks(Prose::code(clip(&datum.to_string(), 40)), place),
        })
    }
}
