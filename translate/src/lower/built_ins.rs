//! The translation of built-ins. Most are a row in a language's table of operators, and the rest are written in terms of those.

use evaldiff_prose::{Prose, counted, prose};
use evaldiff_runtime::builtins::is_builtin_in;
use evaldiff_syntax::{DatumKind, Expr, Kind, Span, Symbol};

use super::occurrences::EVERYWHERE;
use super::{Lowered, Lowering};
use crate::imperative::Expression::{self, Array, Integer, Operation, Text};
use crate::imperative::{Function, Statement};
use crate::phrase::Operator;
use crate::{javascript, python};

fn integer(value: usize) -> Expression {
    Integer(value.to_string())
}

impl<'p> Lowering<'p> {
    /// The built-in that a name means here, under its usual name.
    pub(super) fn built_in(&self, name: Symbol) -> Option<&'static str> {
        let is_built_in = self.scopes.resolve(name).is_none() && is_builtin_in(self.program, name);
        let import = || self.program.language.built_ins().iter().find(|it| it.name == name);
        is_built_in.then(|| import().map_or(name, |it| it.original).as_str())
    }

    fn operator(&self, name: &str, operands: usize) -> Option<&'static Operator> {
        let table = if self.is_python() { python::OPERATORS } else { javascript::OPERATORS };
        Operator::find(table, name, operands)
    }

    /// For a row that both tables have, or that the caller knows this language's to have.
    fn operation(&self, name: &str, operands: impl Into<Vec<Expression>>) -> Expression {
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
            Operation(operator, sides) if operator.scheme == "=" => {
                self.operation("(differs)", sides)
            }
            _ => self.operation("not", [test]),
        }
    }

    pub(super) fn print_line(&self, arguments: Vec<Expression>) -> Expression {
        self.constant("console.log", "print").call(arguments)
    }

    /// Adds the statement for a call of a built-in that gives no value. It is false for any other expression.
    pub(super) fn effect(&mut self, call: &'p Expr, out: &mut Vec<Statement>) -> Lowered<bool> {
        let Some((name, operands)) = call.as_named_call() else { return Ok(false) };
        let statement = match (self.built_in(name), operands) {
            (Some("void"), []) => return Ok(true),
            (Some("displayln"), [_]) => {
                let shown = self.expressions(operands)?;
                Statement::Evaluate(self.print_line(shown))
            }
            (Some("display"), [shown]) => {
                self.landmarks.partial_lines.insert(call.span);
                Statement::Write(self.expression(shown)?, call.span)
            }
            (Some("newline"), []) => {
                let mut shown = Vec::new();
                if let Some(Statement::Write(value, place)) =
                    out.pop_if(|it| matches!(it, Statement::Write(..)))
                {
                    self.landmarks.partial_lines.remove(&place);
                    shown.push(value);
                }
                Statement::Evaluate(self.print_line(shown))
            }
            (Some("vector-set!"), [vector, index, value]) => {
                // Python evaluates the right-hand side first.
                if self.is_python() {
                    self.allow_reordering(call, [vector, index], [value])?;
                }
                let item = self.expressions(&operands[..2])?;
                Statement::Assign(self.operation("vector-ref", item), self.expression(value)?)
            }
            (Some("error"), [_, ..]) => {
                let mut parts = self.expressions(operands)?;
                if !self.is_python() && parts.len() > 1 {
                    parts = vec![self.operation("(join)", [Array(parts), Text(" ".to_owned())])];
                }
                Statement::Throw(self.constant("new Error", "Exception").call(parts))
            }
            _ => return Ok(false),
        };
        out.push(statement);
        Ok(true)
    }

    /// Refuses to evaluate `later` before `earlier`, unless one of the two groups can have no effect and see none.
    pub(super) fn allow_reordering(
        &mut self,
        form: &Expr,
        earlier: impl IntoIterator<Item = &'p Expr>,
        later: impl IntoIterator<Item = &'p Expr>,
    ) -> Lowered<()> {
        let groups = [Vec::from_iter(earlier), Vec::from_iter(later)];
        let is_inert = |it: &&Expr| it.is_leaf() && it.as_var().is_none();
        let is_steady = |it: &&Expr| {
            it.is_leaf()
                && it.as_var().is_none_or(|name| !self.occurrences.is_assigned(name, &EVERYWHERE))
        };
        if groups.iter().any(|group| group.iter().all(is_inert)) {
            return Ok(());
        }
        let are_all_leaves = groups.iter().flatten().all(|it| it.is_leaf());
        let Some(steady) =
            groups.iter().find(|group| are_all_leaves || group.iter().all(is_steady))
        else {
            let hint = "give the operands names first, with `let` or `define`";
            return Err(self.language.lacks(
                "the order in which this evaluates its parts",
                form.span,
                hint,
            ));
        };
        self.landmarks.reordered_reads.extend(steady.iter().map(|it| it.span));
        Ok(())
    }

    pub(super) fn call_of_built_in(
        &mut self,
        call: &'p Expr,
        name: &'static str,
        operands: &'p [Expr],
        is_a_test: bool,
    ) -> Lowered<Expression> {
        let is_a_search = ["memq", "memv", "member"].contains(&name);
        match (name, operands) {
            ("display" | "displayln", [_])
            | ("newline", [])
            | ("vector-set!", [_, _, _])
            | ("error", [_, ..]) => {
                return self
                    .function(call, &[], |this, out| this.effect(call, out).map(drop))
                    .map(|it| it.call(Vec::new()));
            }
            ("not", [test]) => return self.test(test).map(|it| self.negation(it)),
            _ if let Some(position) = call.compared_with_empty_list(name) => {
                return self.call_of_built_in(
                    call,
                    "null?",
                    &operands[position..=position],
                    is_a_test,
                );
            }
            _ if is_a_search && !is_a_test => {
                let hint = "use it only as a test, since there it gives a boolean";
                return Err(self.language.lacks(
                    prose!("the list that `{name}` gives"),
                    call.span,
                    hint,
                ));
            }
            ("cons", [_, rest]) if is_surely_no_list(rest) => {
                return self.lacks("a pair that is no list", call.span);
            }
            ("pair?", [operand]) if operand.as_var().is_none() => {
                let hint = "give its operand a name first, since the translation uses it twice";
                return Err(self.language.lacks("this use of `pair?`", call.span, hint));
            }
            // In JavaScript these are methods of the list.
            (_, [first, list])
                if !self.is_python() && (is_a_search || ["map", "filter"].contains(&name)) =>
            {
                self.allow_reordering(call, [first], [list])?;
            }
            _ => {}
        }
        if !self.is_translated(name) {
            return self.lacks(self.description_of(call, name), call.span);
        }
        let is_a_procedure =
            |it: &Expr| it.as_var().is_some_and(|name| self.occurrences.is_a_procedure(name));
        let compares_procedures =
            self.is_python() && name == "eq?" && operands.iter().any(is_a_procedure);
        let lowered = self.expressions(operands)?;
        let translated = self.applied(if compares_procedures { "(is)" } else { name }, lowered);
        let count = counted(operands.len(), "operand");
        translated.map_or_else(|| self.lacks(prose!("`{name}` with {count}"), call.span), Ok)
    }

    /// A form such as `match` expands to a built-in that the text does not show.
    fn description_of(&self, call: &Expr, name: &str) -> Prose {
        let is_written = call.as_named_call().is_some_and(|(it, _)| it.unreserved().is_none());
        if is_written { prose!("`{name}`") } else { prose!("this form") }
    }

    fn is_translated(&self, name: &str) -> bool {
        (0..=2).any(|count| self.applied(name, vec![integer(0); count]).is_some())
    }

    /// `None` if it has no translation with this many operands.
    fn applied(&self, name: &str, mut operands: Vec<Expression>) -> Option<Expression> {
        let is_python = self.is_python();
        let with = |name: &str, operands: Vec<Expression>, more: Expression| {
            self.operation(name, [operands, vec![more]].concat())
        };
        let spread = |list: Expression| self.operation("(spread)", [list]);
        let is_a = |operands, class: &str| with("(isinstance)", operands, Expression::word(class));
        Some(match (name, operands.len()) {
            ("+" | "-" | "*" | "min" | "max", 2..) => Operation(self.operator(name, 2)?, operands),
            ("eq?" | "eqv?" | "equal?", 2) => self.operation("=", operands),
            ("add1", 1) => with("+", operands, integer(1)),
            ("sub1", 1) => with("-", operands, integer(1)),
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
            ("append", 2..) if is_python => Operation(self.operator("+", 2)?, operands),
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

    /// An operator is no value in either language, so it is wrapped in a function.
    pub(super) fn built_in_as_a_value(
        &self,
        name: &'static str,
        place: Span,
    ) -> Lowered<Expression> {
        let parameters = match name {
            "true" => return Ok(self.constant("true", "True")),
            "false" => return Ok(self.constant("false", "False")),
            "nil" | "null" | "empty" => return Ok(Array(Vec::new())),
            _ if !self.is_translated(name) => return self.lacks(prose!("`{name}`"), place),
            "list" | "vector" | "append" | "apply" | "void" | "map" | "filter" | "memq"
            | "memv" | "member" => {
                return Err(self.language.lacks(
                    prose!("`{name}` as a value"),
                    place,
                    "wrap it in a `lambda`",
                ));
            }
            _ if self.applied(name, vec![integer(0); 2]).is_some() => &["a", "b"][..],
            _ => &["x"],
        };
        let value = self.applied(name, parameters.iter().copied().map(Expression::word).collect());
        Ok(Expression::Function(Box::new(Function {
            parameters: parameters.iter().map(ToString::to_string).collect(),
            body: Vec::from_iter(value.map(Statement::Return)),
            ..Function::default()
        })))
    }
}

fn is_surely_no_list(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Literal(datum) => !matches!(datum.kind, DatumKind::List(_)),
        other => matches!(other, Kind::Lambda(_)),
    }
}
