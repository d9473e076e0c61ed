//! `expand`: no rule for `letrec` at all. The program is rewritten, then run with boxes.
//!
//! ```text
//! (letrec ((x e) ...) body)  =>  (let ((x <undefined>) ...) (set! x e) ... body)
//! ```

use evaldiff_runtime::trace::Observer;
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::{Binding, Expr, Form, Kind, LetBlock, Origin, Program, Symbol, descend};

pub fn run(program: &Program, limits: Limits, observer: Option<&mut dyn Observer>) -> Run {
    let mut rewritten = program.clone();
    let placeholder = Symbol::reserved("undefined");
    for form in rewritten.forms.iter_mut() {
        rewrite(form.expr_mut(), placeholder);
    }
    super::box_env::run(&rewritten, limits, observer)
}

fn rewrite(expr: &mut Expr, placeholder: Symbol) {
    descend(|| expr.children_mut().for_each(|child| rewrite(child, placeholder)));
    let Kind::Letrec(_, block) = &mut expr.kind else { return };
    let (mut bindings, mut body) = (Vec::new(), Vec::new());
    for binding in block.bindings.drain(..) {
        bindings.push(Binding { init: Expr::var(placeholder).at(binding.span), ..binding });
        let span = binding.span;
        body.push(Form::Expr(Expr::new(Kind::Set(Box::new(binding)), span)));
    }
    // The body's own definitions must stay out of the inits' sight.
    if block.body.iter().any(|form| form.definition().is_some()) {
        let inner = Expr::let_in(Vec::new(), std::mem::take(&mut block.body));
        body.push(Form::Expr(inner.at(expr.span)));
    }
    body.append(&mut block.body);
    (expr.kind, expr.origin) = (Kind::Let(Box::new(LetBlock { bindings, body })), Origin::Written);
}
