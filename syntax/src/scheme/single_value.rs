//! Racket's demand for one value wherever only one is taken.
//!
//! No evaluator looks for it, since few programs can make several values. In those that can, each call
//! whose result goes to such a place is wrapped in a built-in that looks.

use super::implicit_check;
use crate::{Expr, Form, Keyword, Kind, Origin, Tag, descend};

/// The built-ins that give several values, or none, or a continuation that can.
pub(super) const PRODUCERS: [&str; 10] = [
    "call/cc",
    "call-with-current-continuation",
    "call/ec",
    "call-with-escape-continuation",
    "values",
    "partition",
    "quotient/remainder",
    "exact-integer-sqrt",
    "floor/",
    "truncate/",
];

/// The built-ins that derived forms expand to, and that surely give one value.
const GIVE_ONE: &str = "cons list append list->vector memv member promise stream-pair vector vector-ref refuse boolean no-clause unfinished unhandled";

pub(super) fn demand_in_forms(forms: &mut [Form], last_needs_one: bool) {
    let count = forms.len();
    for (position, form) in forms.iter_mut().enumerate() {
        let needs_one = form.definition().is_some() || last_needs_one && position + 1 == count;
        demand(form.expr_mut(), needs_one);
    }
}

/// `needs_one` says whether the expression's own value goes to a place that takes only one.
fn demand(expr: &mut Expr, needs_one: bool) {
    let (origin, defining_form) = (expr.origin, expr.defining_form);
    descend(|| match &mut expr.kind {
        Kind::Literal(_) | Kind::Var(_) => {}
        Kind::Lambda(lambda) => demand_in_forms(&mut lambda.body, false),
        Kind::If(parts) => {
            for (part, needs_one) in parts.iter_mut().zip([true, needs_one, needs_one]) {
                demand(part, needs_one);
            }
        }
        Kind::Begin(parts) => {
            let count = parts.len();
            for (position, part) in parts.iter_mut().enumerate() {
                demand(part, needs_one && position + 1 == count);
            }
        }
        Kind::Let(block) | Kind::Letrec(_, block) => {
            // `begin0` keeps all the values of its first expression.
            let inits_need_one = origin != Origin::Form(Keyword::Begin0) || needs_one;
            block.bindings.iter_mut().for_each(|it| demand(&mut it.init, inits_need_one));
            demand_in_forms(&mut block.body, needs_one);
        }
        Kind::Set(binding) => demand(&mut binding.init, true),
        Kind::Call(parts) => {
            let clauses = parts.get(1).and_then(Expr::as_tag).and_then(Tag::clauses);
            let takes_one =
                clauses.is_none_or(|it| matches!(it.keyword, Keyword::Match | Keyword::Cases));
            let operator = parts[0].as_var().and_then(|it| it.unreserved());
            // These come from expansions, whose shape the printer must still know.
            let gives_one = defining_form != Default::default() && clauses.is_some()
                || operator.is_some_and(|it| GIVE_ONE.split(' ').any(|one| one == it));
            parts.iter_mut().for_each(|part| demand(part, takes_one));
            if needs_one && !gives_one {
                let (span, call) = (expr.span, expr.take());
                *expr = implicit_check("single", [call], span);
                expr.defining_form = defining_form;
            }
        }
    })
}
