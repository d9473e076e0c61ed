//! The same program with its operands and inits evaluated in other orders, as R7RS allows.

use evaldiff_models::builtins::split_mix;
use evaldiff_syntax::{Binding, Expr, Kind, LetrecKind, Program, Symbol};

/// A sample of the orders. One that it misses makes an allowed answer look like a fault, never the reverse.
const VARIANTS: u64 = 4_000;

pub(super) fn variants(program: &Program) -> impl Iterator<Item = Program> {
    (0..VARIANTS).map(|variant| {
        let (mut reordered, mut state) = (program.clone(), variant);
        // Some variants change nearly every place, and some only a few.
        let rarity = 1 + variant % 4;
        reordered.forms.iter_mut().for_each(|form| reorder(form.expr_mut(), rarity, &mut state));
        reordered
    })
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
