//! Rewritings that make the reference machine run a program as some other interpreter might.

use std::sync::LazyLock;

use evaldiff_runtime::SeededRandom;
use evaldiff_syntax::{
    Binding, Body, DatumKind, Expr, Form, Kind, LetrecKind, Program, Span, Symbol,
};
use itertools::Itertools;

use crate::language::Listing;

/// `map` as operands of `list`, which can be reordered, or else from the end. Generated lists are short.
static UNORDERED_MAP: LazyLock<Program> = LazyLock::new(|| {
    let mut program = Listing::read(
        "(lambda (f items)
  (if (= (length items) 3)
      (list (f (car items)) (f (cadr items)) (f (caddr items)))
      (reverse (real-map f (reverse items)))))",
    )
    .tree;
    program.rename(|name| if name.as_str() == "real-map" { Symbol::reserved("map") } else { name });
    program
});

/// The program with `change` made to each node, the innermost first.
fn rewritten(program: &Program, change: &mut impl FnMut(&mut Expr)) -> Program {
    fn visit(expr: &mut Expr, change: &mut impl FnMut(&mut Expr)) {
        for child in expr.children_mut() {
            visit(child, change);
        }
        change(expr);
    }
    let mut changed = program.clone();
    for form in changed.forms.iter_mut() {
        visit(form.expr_mut(), change);
    }
    changed
}

/// Begins by defining each name that some `set!` might find unbound.
pub fn with_targets_defined(program: &Program) -> Option<Program> {
    let targets =
        program.nodes().filter(|node| matches!(node.kind, Kind::Set(_))).filter_map(Expr::mention);
    let definitions: Vec<Form> =
        targets.map(|name| Form::Define(Binding::new(name, Expr::int(0)))).collect();
    (!definitions.is_empty()).then(|| Program::new([definitions, program.forms.clone()].concat()))
}

/// Makes the comparisons at these places true.
pub fn sharing_at(program: &Program, places: &[Span]) -> Program {
    rewritten(program, &mut |expr| {
        if matches!(expr.kind, Kind::Call(_)) && places.contains(&expr.span) {
            *expr = Expr::sequence(vec![expr.clone(), Expr::literal(DatumKind::Bool(true))]);
        }
    })
}

/// Makes `set!` read its variable too, which fails if the variable is not yet filled.
pub fn reading_before_assigning(program: &Program) -> Program {
    rewritten(program, &mut |expr| {
        if let Kind::Set(binding) = &mut expr.kind {
            let held = Symbol::reserved("t");
            let value = std::mem::replace(&mut binding.init, Expr::int(0));
            let reading = Expr::sequence(vec![Expr::var(binding.name), Expr::var(held)]);
            binding.init = Expr::let_in(vec![Binding::new(held, value)], reading.into_body());
        }
    })
}

/// Gives the body of each `letrec` a frame of its own.
pub fn with_framed_bodies(program: &Program) -> Program {
    rewritten(program, &mut |expr| {
        if let Kind::Letrec(_, block) = &mut expr.kind {
            block.body = Expr::let_in(Vec::new(), std::mem::take(&mut block.body)).into_body();
        }
    })
}

/// Makes each body's definitions one `letrec` around its expressions.
pub fn with_bodies_as_letrec(program: &Program) -> Program {
    rewritten(program, &mut |expr| {
        let body: &mut Body = match &mut expr.kind {
            Kind::Lambda(lambda) => &mut lambda.body,
            Kind::Let(block) | Kind::Letrec(_, block) => &mut block.body,
            _ => return,
        };
        let bindings: Vec<Binding> = body.iter().filter_map(Form::definition).cloned().collect();
        body.retain(|form| form.definition().is_none());
        *body = Expr::letrec(LetrecKind::Plain, bindings, std::mem::take(body)).into_body();
    })
}

/// The program with its operands and inits in another order. The first orders are those of real
/// systems, which treat every call alike. Of the rest, some change nearly every place, and some only a few.
pub fn reordered(program: &Program, number: u64) -> Program {
    let unordered = rewritten(program, &mut |expr| {
        if number % 2 == 1 && expr.as_var().is_some_and(|name| name.as_str() == "map") {
            *expr = UNORDERED_MAP.forms[0].expr().clone();
        }
    });
    let (mut random, rarity) = (SeededRandom(number), 1 + (number % 5) as usize);
    let mut arrange = |bindings: &mut [Binding], is_call: bool| match (number / 2, is_call) {
        (0, _) | (1, true) => bindings.reverse(),
        (2, true) => bindings.rotate_left(1),
        (3, _) | (4, true) => bindings[usize::from(is_call)..].reverse(),
        (1..=4, _) => {}
        _ if random.below(rarity) == 0 => {
            for last in 1..bindings.len() {
                bindings.swap(last, random.below(last + 1));
            }
        }
        _ => {}
    };
    rewritten(&unordered, &mut |expr| match &mut expr.kind {
        Kind::Let(block) | Kind::Letrec(LetrecKind::Plain, block) => {
            arrange(&mut block.bindings, false)
        }
        Kind::Call(parts) if parts.len() > 1 => {
            let name = |position: usize| Symbol::reserved(&format!("t{position}"));
            let call = Kind::Call((0..parts.len()).map(name).map(Expr::var).collect());
            let bind = |(position, part)| Binding::new(name(position), part);
            let mut bindings = parts.drain(..).enumerate().map(bind).collect_vec();
            arrange(&mut bindings, true);
            *expr = Expr::let_in(bindings, Expr::from(call).into_body());
        }
        _ => {}
    })
}
