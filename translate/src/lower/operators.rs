//! Each built-in as operators. Most are a row in a language's table, and the rest are written in terms of those.

use super::Lowering;
use crate::imperative::Expression::{self, Array, Integer, Operation, Text};
use crate::phrase::Operator;
use crate::{javascript, python};

/// CPython's compiler runs out of stack on a much longer chain of operators.
const MOST_OPERANDS: usize = 200;

fn integer(value: usize) -> Expression {
    Integer(value.to_string())
}

impl Lowering<'_> {
    fn operator(&self, name: &str, operands: usize) -> Option<&'static Operator> {
        let table = if self.is_python() { python::OPERATORS } else { javascript::OPERATORS };
        Operator::find(table, name, operands)
    }

    /// For a row that both tables have, or that the caller knows this language's to have.
    pub(super) fn operation(&self, name: &str, operands: impl Into<Vec<Expression>>) -> Expression {
        let operands = operands.into();
        Operation(self.operator(name, operands.len()).expect("the table has it"), operands)
    }

    /// `a && b && c`, however it was nested.
    pub(super) fn chain(&self, name: &str, operands: [Expression; 2]) -> Expression {
        let operator = self.operator(name, 2).expect("the table has it");
        let flattened = operands.into_iter().flat_map(|operand| match operand {
            Operation(inner, parts) if inner.scheme == name => parts,
            _ => vec![operand],
        });
        Operation(operator, flattened.collect())
    }

    pub(super) fn negation(&self, test: Expression) -> Expression {
        match test {
            Operation(operator, sides) if operator.scheme == "=" && sides.len() == 2 => {
                self.operation("(differs)", sides)
            }
            _ => self.operation("not", [test]),
        }
    }

    pub(super) fn print_line(&self, arguments: Vec<Expression>) -> Expression {
        self.constant("console.log", "print").call(arguments)
    }

    pub(super) fn is_translated(&self, name: &str) -> bool {
        (0..=2).any(|count| self.applied(name, vec![integer(0); count]).is_some())
    }

    /// `None` if it has no translation with this many operands.
    pub(super) fn applied(&self, name: &str, mut operands: Vec<Expression>) -> Option<Expression> {
        let is_python = self.is_python();
        let with = |name: &str, operands: Vec<Expression>, more: Expression| {
            self.operation(name, [operands, vec![more]].concat())
        };
        let spread = |list: Expression| self.operation("(spread)", [list]);
        let is_a = |operands, class: &str| with("(isinstance)", operands, Expression::word(class));
        Some(match (name, operands.len()) {
            ("+" | "-" | "*" | "min" | "max", 2..=MOST_OPERANDS) => {
                Operation(self.operator(name, 2)?, operands)
            }
            ("eq?" | "eqv?" | "equal?", 2) => self.operation("=", operands),
            ("=" | "<" | ">" | "<=" | ">=", 3..=MOST_OPERANDS) if is_python => {
                Operation(self.operator(name, 2)?, operands)
            }
            ("=" | "<" | ">" | "<=" | ">=", 3..=MOST_OPERANDS) => {
                let each_two = operands.windows(2).map(|pair| self.operation(name, pair));
                Operation(self.operator("and", 2)?, each_two.collect())
            }
            ("add1" | "inc", 1) => with("+", operands, integer(1)),
            ("sub1" | "dec", 1) => with("-", operands, integer(1)),
            ("zero?", 1) => with("=", operands, integer(0)),
            ("positive?", 1) => with(">", operands, integer(0)),
            ("negative?", 1) => with("<", operands, integer(0)),
            ("even?", 1) => {
                self.operation("=", [with("remainder", operands, integer(2)), integer(0)])
            }
            ("odd?", 1) => self.negation(self.applied("even?", operands)?),
            ("modulo", 2) => self.operation("remainder", operands),
            ("quotient", 2) if !is_python => {
                Expression::word("Math.trunc").call(vec![self.operation("(divide)", operands)])
            }
            ("void", 0) => self.constant("undefined", "None"),
            ("list" | "vector", _) => Array(operands),
            ("cons", 2) => match operands.pop()? {
                Array(rest) => Array([operands, rest].concat()),
                rest => Array([operands, vec![spread(rest)]].concat()),
            },
            ("append", 2..=MOST_OPERANDS) if is_python => {
                Operation(self.operator("+", 2)?, operands)
            }
            ("append", 2..) => Array(operands.into_iter().map(spread).collect()),
            ("car" | "first", 1) => with("vector-ref", operands, integer(0)),
            ("cadr" | "second", 1) => with("vector-ref", operands, integer(1)),
            ("caddr" | "third", 1) => with("vector-ref", operands, integer(2)),
            ("list-ref", 2) => self.operation("vector-ref", operands),
            ("rest", 1) => self.operation("cdr", operands),
            ("vector-length", 1) => self.operation("length", operands),
            ("null?" | "empty?", 1) if is_python => with("=", operands, Array(Vec::new())),
            ("null?" | "empty?", 1) => {
                self.operation("=", [self.operation("length", operands), integer(0)])
            }
            ("pair?", 1) => {
                let is_empty = self.applied("null?", operands.clone())?;
                self.chain("and", [self.applied("list?", operands)?, self.negation(is_empty)])
            }
            ("list?", 1) if is_python => is_a(operands, "list"),
            ("number?", 1) if is_python => is_a(operands, "int"),
            ("number?", 1) => self
                .operation("=", [self.operation("(typeof)", operands), Text("number".to_owned())]),
            ("reverse", 1) if !is_python => {
                self.operation(name, [Array(vec![spread(operands.pop()?)])])
            }
            // A clause of `case` that has one datum.
            ("memv" | "member", 2)
                if let Array(only) = &operands[1]
                    && let [datum @ (Integer(_) | Text(_))] = &only[..] =>
            {
                self.operation("=", [operands[0].clone(), datum.clone()])
            }
            ("memq" | "memv" | "member", 2) if is_python => self.operation("member", operands),
            ("map" | "filter", 2) if is_python => {
                Expression::word("list").call(vec![self.operation(name, operands)])
            }
            ("map" | "filter" | "memq" | "memv" | "member", 2) => {
                operands.reverse();
                self.operation(if name.starts_with("mem") { "member" } else { name }, operands)
            }
            ("apply", 2..) => {
                let (list, function) = (operands.pop()?, operands.remove(0));
                function.call([operands, vec![spread(list)]].concat())
            }
            (_, count) => Operation(self.operator(name, count)?, operands),
        })
    }
}
