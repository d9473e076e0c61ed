//! A Scheme expression as ML would have it: procedures print curried, and `=` compares anything.

use rustc_hash::FxHashSet;

use super::library;
use super::token::is_name;
use crate::{DatumKind, Expr, Form, Keyword, Kind, LetrecKind, Number, Origin, Symbol, descend};

const SAME_IN_BOTH: [&str; 10] = ["=", "<", ">", "<=", ">=", "+", "-", "*", "not", "abs"];

const COUNTERPARTS: [(&str, &str); 12] = [
    ("set-box!", ":="),
    ("unbox", "!"),
    ("box", "ref"),
    ("equal?", "="),
    ("eq?", "=="),
    ("quotient", "/"),
    ("remainder", "mod"),
    ("string-append", "^"),
    ("add1", "succ"),
    ("sub1", "pred"),
    ("error", "failwith"),
    ("display", "print_int"),
];

pub(super) fn translate(expr: &Expr) -> Option<Expr> {
    let mut translated = expr.clone();
    rewrite(&mut translated, &expr.nodes().flat_map(Expr::binders).collect())?;
    Some(translated)
}

fn rewrite(expr: &mut Expr, bound: &FxHashSet<Symbol>) -> Option<()> {
    if let (Origin::Form(Keyword::Or), Kind::Let(block)) = (expr.origin, &expr.kind) {
        let otherwise = expr.only_body()?.children().last()?.clone();
        let first = block.bindings.first()?.init.clone();
        *expr = Expr::branch(first, Expr::literal(DatumKind::Bool(true)), otherwise)
            .with_origin(Origin::OrOperator);
    }
    descend(|| expr.children_mut().try_for_each(|child| rewrite(child, bound)))?;
    let has_ml_names = expr.binders().all(|name| is_name(name.as_str()));
    let defines = expr.body().iter().any(|form| matches!(form, Form::Define(_)));
    let fits = match &mut expr.kind {
        Kind::Var(name) => {
            let plain = name.as_str();
            let counterpart = COUNTERPARTS.iter().find(|it| it.0 == plain).map(|it| it.1);
            let counterpart = counterpart.or(SAME_IN_BOTH.contains(&plain).then_some(plain));
            if let Some(ml) = counterpart.filter(|_| !bound.contains(name)) {
                *name = Symbol::ml(ml);
            }
            name.as_ml().is_some() || is_name(name.as_str())
        }
        Kind::Call(parts) => match parts[0].as_var().and_then(Symbol::as_ml) {
            Some("-") if parts.len() == 2 => {
                parts[0] = Expr::var(Symbol::ml("~-"));
                true
            }
            Some(name) => library::arity(name) == Some(parts.len() - 1),
            None => true,
        },
        Kind::Literal(datum) => match &datum.kind {
            DatumKind::Number(number) => matches!(number, Number::Int(_) | Number::Big(_)),
            other => matches!(other, DatumKind::Void | DatumKind::Bool(_) | DatumKind::String(_)),
        },
        Kind::Lambda(lambda) => !lambda.variadic,
        Kind::Set(_) | Kind::Letrec(LetrecKind::Star, _) => false,
        _ => true,
    };
    (fits && has_ml_names && !defines).then_some(())
}
