//! The translation of `do` as a real loop, so that the language decides whether its rounds share a variable.

use evaldiff_syntax::{Expr, Form, Keyword, Kind, Origin, Symbol};

use super::{Destination, Lowered, Lowering};
use crate::imperative::{Declaration, Expression, Statement};
use crate::{Language, Refusal};

/// The parts of a `do`, found again in its expansion.
pub struct DoLoop<'p> {
    pub variables: &'p [Symbol],
    pub inits: &'p [Expr],
    pub result: &'p Expr,
    test: &'p Expr,
    commands: &'p [Expr],
    steps: &'p [Expr],
}

impl<'p> DoLoop<'p> {
    pub fn of(expr: &'p Expr) -> Option<Self> {
        let block = expr.as_letrec().filter(|_| expr.is_from(Keyword::Do))?;
        let round = block.bindings.first()?.init.as_lambda()?;
        let ([Form::Expr(choice)], [Form::Expr(start)]) = (&round.body[..], &block.body[..]) else {
            return None;
        };
        let Kind::If(parts) = &choice.kind else { return None };
        let (again, commands) = match &parts[2].kind {
            Kind::Begin(all) => all.split_last()?,
            _ => (&parts[2], &[][..]),
        };
        let (steps, inits) = (again.as_named_call()?.1, start.as_named_call()?.1);
        let (variables, test, result) = (&round.params[..], &parts[0], &parts[1]);
        (again.origin == Origin::NextRound).then_some(DoLoop {
            variables,
            inits,
            result,
            test,
            commands,
            steps,
        })
    }

    /// Whether a procedure that is made in the loop may outlive a round with this variable.
    fn captures(&self, name: Symbol) -> bool {
        let inside =
            [self.test].into_iter().chain(self.commands).chain(self.steps).flat_map(Expr::nodes);
        inside
            .filter(|it| it.as_lambda().is_some())
            .any(|lambda| lambda.free_names().contains(&name))
    }
}

fn is_plain(expr: &Expr) -> bool {
    expr.nodes()
        .all(|it| matches!(it.kind, Kind::Literal(_) | Kind::Var(_) | Kind::Call(_) | Kind::If(_)))
}

/// A step such as `(+ i 1)` or `(cdr rest)`.
fn counts_with(step: &Expr, counter: Symbol) -> bool {
    step.as_named_call().is_some_and(|(_, operands)| {
        operands.iter().all(|it| it.as_literal().is_some() || it.as_var() == Some(counter))
    })
}

const MOST_VARIABLES: usize = 8;

impl<'p> Lowering<'p> {
    /// The first variable is the counter, whose step comes last. The others are assigned in turn before that.
    pub(super) fn do_loop(
        &mut self,
        node: &'p Expr,
        parts: &DoLoop<'p>,
        destination: Destination,
        out: &mut Vec<Statement>,
    ) -> Lowered<()> {
        let &DoLoop { variables, inits, steps, result, .. } = parts;
        let mentions = |expr: &Expr, name: Symbol| {
            self.occurrences.count(name, &self.occurrences.extent(expr)) > 0
        };
        let steps_alone = |position: usize| {
            !parts.captures(variables[position])
                && steps[position + 1..].iter().all(|later| !mentions(later, variables[position]))
        };
        let is_a_counting_loop = (1..=MOST_VARIABLES).contains(&variables.len())
            && counts_with(&steps[0], variables[0])
            && steps[0].as_named_call().is_some_and(|(name, _)| self.built_in(name).is_some())
            && is_plain(parts.test)
            && is_plain(&inits[0])
            && (1..variables.len()).all(steps_alone)
            && variables.iter().all(|&name| inits.iter().all(|init| !mentions(init, name)));
        // A counter that `let` declares in the `for` is out of scope after it.
        let is_needed_later = is_a_counting_loop && mentions(result, variables[0]);
        if !is_a_counting_loop
            || (is_needed_later
                && self.language == Language::JavaScript
                && parts.captures(variables[0]))
        {
            let hint = "a `do` is translated if its first variable simply counts, and the others can take their steps in turn and are used by no `lambda`; \
                write this one as a named `let`";
            return Err(Refusal::new("this loop", node.span, hint));
        }
        let has_a_header = !self.is_python() && !is_needed_later;
        if has_a_header {
            self.allow_reordering(node, &inits[..1], &inits[1..])?;
        }
        let values = self.expressions(inits)?;
        self.enter_scope(variables.iter().copied());
        let names = Vec::from_iter(variables.iter().map(|&it| self.identifiers.of_name(it)));
        let mut declarations = names.iter().cloned().zip(values).map(|(name, value)| Declaration {
            name,
            value,
            is_assigned: true,
        });
        let header = if has_a_header { declarations.next() } else { None };
        out.extend(declarations.map(Statement::Declare));

        let was_in_a_loop = std::mem::replace(&mut self.current().is_in_a_loop, true);
        let test = self.test(parts.test)?;
        let mut body = Vec::new();
        parts
            .commands
            .iter()
            .try_for_each(|it| self.statements(it, Destination::Discarded, &mut body))?;
        for position in (1..steps.len()).filter(|&it| steps[it].as_var() != Some(variables[it])) {
            body.push(Statement::Assign(
                Expression::word(&names[position]),
                self.expression(&steps[position])?,
            ));
        }
        let next = self.expression(&steps[0])?;
        if !has_a_header {
            body.push(Statement::Assign(Expression::word(&names[0]), next.clone()));
        }
        self.current().is_in_a_loop = was_in_a_loop;
        out.push(Statement::Loop {
            counter: header.map(|it| (it, next)),
            test: self.negation(test),
            body,
        });
        self.statements(result, destination, out)?;
        self.scopes.leave();
        Ok(())
    }
}
