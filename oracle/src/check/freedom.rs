//! Whether a freedom that R7RS gives accounts for an answer.
//!
//! Each freedom is tried as an experiment: the program is rewritten to take it, and is run again.

use evaldiff_models::builtins::split_mix;
use evaldiff_models::{End, Limits};
use evaldiff_syntax::{Binding, Expr, Form, Kind, LetrecKind, Program, Symbol};

use super::{Answer, Expected, Freedom};
use crate::choices::{Choice, ChoiceSet, Choices};
use crate::reference;

/// A sample of the orders. One that it misses makes an allowed answer look like a fault, never the reverse.
const ORDERS: u64 = 2_000;

pub(super) fn accounts_for(
    freedoms: &[Freedom],
    choices: Choices,
    program: &Program,
    actual: &Answer,
) -> bool {
    let consulted = reference::run_and_tell_what_mattered(program, choices, Limits::HUNT).1;
    let compares_closures = ChoiceSet::of(Choice::ClosureIdentity).is_within(consulted);
    if compares_closures && freedoms.contains(&Freedom::SharedClosures) && !actual.is_breakdown() {
        return true;
    }
    let mut readings = vec![program.clone()];
    if freedoms.contains(&Freedom::AssignsUnbound) {
        readings.push(with_targets_defined(program));
    }
    if freedoms.contains(&Freedom::RefusesEarlyAssignment) {
        let mut strict = program.clone();
        strict.forms.iter_mut().for_each(|form| read_before_assigning(form.expr_mut()));
        readings.push(strict);
    }
    let gives_answer = |variant: &Program| {
        let outcome = reference::run(variant, choices, Limits::HUNT, None).outcome;
        match Expected::of(&outcome) {
            Some(expected) => expected.is_met_by(actual),
            // Taken this way, the program does not end, or has a value that is no integer.
            None if outcome.end == End::Limit => actual.is_breakdown(),
            None => {
                matches!(actual, Answer::Printed(text) if !text.trim_end().ends_with(|c: char| c.is_ascii_digit()))
            }
        }
    };
    readings.iter().any(gives_answer)
        || (0..ORDERS).any(|order| {
            gives_answer(&reordered(&readings[order as usize % readings.len()], order))
        })
}

/// Begins by defining each name that some `set!` might find unbound.
fn with_targets_defined(program: &Program) -> Program {
    let targets =
        program.nodes().filter(|node| matches!(node.kind, Kind::Set(_))).filter_map(Expr::mention);
    Program::new(
        targets
            .map(|name| Form::Define(Binding::new(name, Expr::int(0))))
            .chain(program.forms.clone())
            .collect(),
    )
}

/// Makes `set!` read its variable too, which fails if the variable is not yet filled.
fn read_before_assigning(expr: &mut Expr) {
    expr.children_mut().for_each(read_before_assigning);
    if let Kind::Set(binding) = &mut expr.kind {
        let (held, value) =
            (Symbol::reserved("t"), std::mem::replace(&mut binding.init, Expr::int(0)));
        binding.init = Expr::let_in(
            vec![Binding::new(held, value)],
            Expr::sequence(vec![Expr::var(binding.name), Expr::var(held)]).into_body(),
        );
    }
}

/// The program with its operands and inits in another order. Some orders change nearly every
/// place, and some only a few.
fn reordered(program: &Program, order: u64) -> Program {
    let (mut reordered, mut state) = (program.clone(), order);
    reordered.forms.iter_mut().for_each(|form| reorder(form.expr_mut(), 1 + order % 5, &mut state));
    reordered
}

fn reorder(expr: &mut Expr, rarity: u64, state: &mut u64) {
    expr.children_mut().for_each(|child| reorder(child, rarity, state));
    if !split_mix(state).is_multiple_of(rarity) {
        return;
    }
    let mut shuffle = |bindings: &mut [Binding]| {
        (1..bindings.len())
            .for_each(|last| bindings.swap(last, (split_mix(state) % (last as u64 + 1)) as usize))
    };
    match &mut expr.kind {
        Kind::Let(block) | Kind::Letrec(LetrecKind::Plain, block) => shuffle(&mut block.bindings),
        Kind::Call(parts) if parts.len() > 1 => {
            let names: Vec<Symbol> = (0..parts.len())
                .map(|position| Symbol::reserved(&format!("t{position}")))
                .collect();
            let mut bindings: Vec<Binding> = names
                .iter()
                .zip(parts.drain(..))
                .map(|(&name, part)| Binding::new(name, part))
                .collect();
            shuffle(&mut bindings);
            *expr = Expr::let_in(
                bindings,
                Expr::from(Kind::Call(names.into_iter().map(Expr::var).collect())).into_body(),
            );
        }
        _ => {}
    }
}
