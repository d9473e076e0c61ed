//! The built-ins whose usual operator is right only for some values, as `%` is for `modulo`.
//!
//! A call gets that operator if a run has shown that it only gets such values. Otherwise it gets a function that is always right.

use evaldiff_prose::prose;
use evaldiff_syntax::{DatumKind, Expr, Span};

use super::{Lowered, Lowering};
use crate::Refusal;
use crate::imperative::Expression;

/// The built-in, the function's usual name, and its text, in which `NAME` stands for that.
type Helper = (&'static str, &'static str, &'static str);

const OF_JAVASCRIPT: [Helper; 3] = [
    ("modulo", "modulo", "const NAME = (a, b) => ((a % b) + b) % b;"),
    ("pair?", "isPair", "const NAME = (x) => Array.isArray(x) && x.length !== 0;"),
    (
        "equal?",
        "isEqual",
        "const NAME = (a, b) =>\n  Array.isArray(a) && Array.isArray(b) && a !== b\n    \
         ? a.length === b.length && a.every((x, i) => NAME(x, b[i]))\n    : a === b;",
    ),
];

const OF_PYTHON: [Helper; 3] = [
    ("quotient", "quotient", "def NAME(a, b):\n    return a // b if a * b >= 0 else -(-a // b)"),
    ("remainder", "remainder", "def NAME(a, b):\n    return a % b if a * b >= 0 else -(-a % b)"),
    ("pair?", "is_pair", "def NAME(x):\n    return isinstance(x, list) and x != []"),
];

/// What takes the place of a built-in's usual operator.
pub enum StandIn {
    Function(Expression),
    /// Python's `is`.
    Identity,
}

fn is_an_atom(operand: &Expr) -> bool {
    operand.as_literal().is_some_and(|it| !matches!(it, DatumKind::List(_)))
}

impl Lowering<'_> {
    pub(super) fn operator_will_do(&self, call: Span, name: &'static str) -> bool {
        self.run
            .and_then(|run| run.operands_at(call, name))
            .is_some_and(|it| !it.defeat_the_operator)
    }

    /// The name of the function for this built-in, which the translation will then define.
    pub(super) fn helper(&mut self, built_in: &str) -> Option<Expression> {
        let table = if self.is_python() { OF_PYTHON } else { OF_JAVASCRIPT };
        let (built_in, usual_name, text) = table.into_iter().find(|it| it.0 == built_in)?;
        if let Some((_, name, _)) = self.helpers.iter().find(|it| it.0 == built_in) {
            return Some(Expression::word(name));
        }
        let name = self.identifiers.taken.fresh(usual_name);
        self.helpers.push((built_in, name.clone(), text.replace("NAME", &name)));
        Some(Expression::Word(name))
    }

    pub(super) fn stand_in_for(
        &mut self,
        name: &'static str,
        operands: &[Expr],
        call: Span,
    ) -> Lowered<Option<StandIn>> {
        let needs_its_helper = match (name, operands) {
            // The operators would evaluate it twice.
            ("pair?", [operand]) => operand.as_var().is_none(),
            ("equal?", [a, b]) => {
                !is_an_atom(a) && !is_an_atom(b) && !self.operator_will_do(call, name)
            }
            ("modulo" | "quotient" | "remainder", [_, _]) => !self.operator_will_do(call, name),
            ("eq?" | "eqv?" | "memq" | "memv" | "member", [_, _]) => {
                return self.for_identity(name, operands, call);
            }
            _ => false,
        };
        Ok(if needs_its_helper { self.helper(name).map(StandIn::Function) } else { None })
    }

    /// No function could give arrays the identity of lists, so only a whole run can show that none is compared.
    fn for_identity(
        &self,
        name: &'static str,
        operands: &[Expr],
        call: Span,
    ) -> Lowered<Option<StandIn>> {
        let is_a_procedure =
            |it: &Expr| it.as_var().is_some_and(|name| self.occurrences.is_a_procedure(name));
        let are_atoms = |it: &Expr| matches!(it.as_literal(), Some(DatumKind::List(items)) if items.iter().all(|item| item.list().is_none()));
        let (is_a_search, has_a_procedure) =
            (name.starts_with("mem"), operands.iter().any(is_a_procedure));
        let is_safe = has_a_procedure
            || operands.iter().any(is_an_atom)
            || (is_a_search && are_atoms(&operands[1]))
            || (name == "member" && self.is_python());
        if !is_safe && self.run.is_some_and(|run| run.is_cut_short()) {
            let what =
                prose!("a `{name}` that may compare lists, in a run that is too long to follow,");
            return Err(Refusal::new(
                what,
                call,
                "use `equal?` or `=`, or allow more with --steps",
            ));
        }
        let seen = self.run.and_then(|run| run.operands_at(call, name)).unwrap_or_default();
        match (self.is_python() && !is_a_search, seen.defeat_the_operator) {
            (true, true) if seen.lack_identity => {
                let hint = "Python compares vectors with `is`, and numbers and strings with `==`";
                Err(Refusal::new(
                    prose!("a `{name}` that compares both vectors and other values"),
                    call,
                    hint,
                ))
            }
            (true, compares_vectors) => {
                Ok((compares_vectors || has_a_procedure).then_some(StandIn::Identity))
            }
            (false, _) => Ok(None),
        }
    }

    pub(super) fn call_of_stand_in(
        &self,
        stand_in: StandIn,
        operands: Vec<Expression>,
    ) -> Expression {
        match stand_in {
            StandIn::Function(function) => function.call(operands),
            StandIn::Identity => self.operation("(is)", operands),
        }
    }
}
