//! The translation of a built-in's call, and what must hold for it to mean the same.

use evaldiff_prose::{Prose, counted, prose};
use evaldiff_runtime::builtins::is_builtin_in;
use evaldiff_syntax::{DatumKind, Expr, Kind, Span, Symbol};

use super::occurrences::EVERYWHERE;
use super::{Lowered, Lowering};
use crate::Refusal;
use crate::imperative::Expression::{self, Array, Text};
use crate::imperative::{Function, Statement};

const CALLING: [&str; 3] = ["map", "filter", "apply"];

/// These are translated only where they are called by name.
const NO_VALUES: [&str; 14] = [
    "list",
    "vector",
    "append",
    "apply",
    "void",
    "map",
    "filter",
    "memq",
    "memv",
    "member",
    "display",
    "newline",
    "error",
    "vector-set!",
];

impl<'p> Lowering<'p> {
    /// The built-in that a name means here, under its usual name.
    pub(super) fn built_in(&self, name: Symbol) -> Option<&'static str> {
        let is_built_in = self.scopes.resolve(name).is_none() && is_builtin_in(self.program, name);
        let import = || self.program.language.built_ins().iter().find(|it| it.name == name);
        is_built_in.then(|| import().map_or(name, |it| it.original).as_str())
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
                let is_simple =
                    matches!(shown.as_literal(), Some(DatumKind::String(_) | DatumKind::Symbol(_)))
                        || self.operator_will_do(call.span, "display");
                Statement::Write { shown: self.expression(shown)?, is_simple }
            }
            (Some("newline"), []) => {
                let before = out.pop_if(|it| matches!(it, Statement::Write { .. }));
                let shown = if let Some(Statement::Write { shown, .. }) = before {
                    vec![shown]
                } else {
                    Vec::new()
                };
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

    /// Refuses to evaluate `later` before `earlier`, unless neither can change what the other gives.
    pub(super) fn allow_reordering(
        &mut self,
        form: &Expr,
        earlier: impl IntoIterator<Item = &'p Expr>,
        later: impl IntoIterator<Item = &'p Expr>,
    ) -> Lowered<()> {
        let groups = [Vec::from_iter(earlier), Vec::from_iter(later)];
        let is_steady = |it: &&Expr| {
            it.is_leaf()
                && it.as_var().is_none_or(|name| !self.occurrences.is_assigned(name, &EVERYWHERE))
        };
        if groups.iter().any(|group| group.iter().all(|it| it.is_leaf() && it.as_var().is_none())) {
            return Ok(());
        }
        let are_pure = groups.iter().flatten().all(|it| self.is_pure(it));
        let Some(moved) = groups.iter().find(|group| are_pure || group.iter().all(is_steady))
        else {
            let hint = "give the operands names first, with `let` or `define`";
            return Err(Refusal::new(
                "the order in which this evaluates its parts",
                form.span,
                hint,
            ));
        };
        self.landmarks.reordered.extend(moved.iter().flat_map(|it| it.nodes()).map(|it| it.span));
        Ok(())
    }

    /// Whether it only reads, and calls built-ins that do no more.
    fn is_pure(&self, expr: &Expr) -> bool {
        let is_harmless = |name: &str| self.is_translated(name) && !CALLING.contains(&name);
        expr.is_leaf()
            || expr.as_named_call().is_some_and(|(name, operands)| {
                self.built_in(name).is_some_and(is_harmless)
                    && operands.iter().all(|it| self.is_pure(it))
            })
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
                return Err(Refusal::new(prose!("the list that `{name}` gives"), call.span, hint));
            }
            ("cons", [_, rest]) if is_surely_no_list(rest) => {
                return self.lacks("a pair that is no list", call.span);
            }
            // The translation stops at the first comparison that fails, and may read an operand twice.
            ("=" | "<" | ">" | "<=" | ">=", [_, later @ ..]) if later.len() > 1 => {
                if !later.iter().all(|it| self.is_pure(it)) {
                    let hint = "give the operands names first, with `let` or `define`";
                    return Err(Refusal::new(
                        "a chain of comparisons of such operands",
                        call.span,
                        hint,
                    ));
                }
                self.landmarks
                    .reordered
                    .extend(later[1..].iter().flat_map(Expr::nodes).map(|it| it.span));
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
        self.landmarks
            .extra_calls
            .extend(CALLING.contains(&name).then(|| std::ptr::from_ref(call)));
        let lowered = self.expressions(operands)?;
        let translated = match self.stand_in_for(name, operands, call.span)? {
            Some(stand_in) => Some(self.call_of_stand_in(stand_in, lowered)),
            None => self.applied(name, lowered),
        };
        let count = counted(operands.len(), "operand");
        translated.map_or_else(|| self.lacks(prose!("`{name}` with {count}"), call.span), Ok)
    }

    /// A form such as `match` expands to a built-in that the text does not show.
    fn description_of(&self, call: &Expr, name: &str) -> Prose {
        let is_written = call.as_named_call().is_some_and(|(it, _)| it.unreserved().is_none());
        if is_written { prose!("`{name}`") } else { prose!("this form") }
    }

    /// An operator is no value in either language, so it is wrapped in a function.
    pub(super) fn built_in_as_a_value(
        &mut self,
        name: &'static str,
        place: Span,
    ) -> Lowered<Expression> {
        let parameters = match name {
            "true" => return Ok(self.constant("true", "True")),
            "false" => return Ok(self.constant("false", "False")),
            "nil" | "null" | "empty" => return Ok(Array(Vec::new())),
            _ if NO_VALUES.contains(&name) => {
                return Err(Refusal::new(
                    prose!("`{name}` as a value"),
                    place,
                    "wrap it in a `lambda`",
                ));
            }
            _ if !self.is_translated(name) => return self.lacks(prose!("`{name}`"), place),
            _ if let Some(helper) = self.helper(name) => return Ok(helper),
            _ if self.applied(name, vec![Array(Vec::new()); 2]).is_some() => &["a", "b"][..],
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
