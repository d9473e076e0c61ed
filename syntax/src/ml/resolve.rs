//! Finds the names that mean the library's, once all of a program's bindings are known.

use evaldiff_prose::prose;
use itertools::Itertools;

use super::library;
use super::precedence::is_operator;
use crate::{Expr, Keyword, Kind, Origin, Result, Scopes, Span, Symbol, descend, fail};

pub(super) fn resolve(expr: &mut Expr, scopes: &mut Scopes<()>) -> Result<()> {
    if let Kind::Var(name) = &mut expr.kind {
        if scopes.resolve(*name).is_none() {
            *name = in_library(*name, expr.span)?;
        }
        return Ok(());
    }
    undo_shortcut(expr, scopes);
    let mut binders = expr.binders().collect_vec().into_iter();
    let entering = (0..expr.children().count()).map(|at| expr.entering_at(at)).collect_vec();
    scopes.enter();
    for (child, entering) in expr.children_mut().zip(entering) {
        binders.by_ref().take(entering).for_each(|name| scopes.bind(name, ()));
        descend(|| resolve(child, scopes))?;
    }
    scopes.leave();
    join_arguments(expr);
    Ok(())
}

/// The parser makes an `if` of `&&` and `||`. A program's own are functions like any other.
fn undo_shortcut(expr: &mut Expr, scopes: &Scopes<()>) {
    let (name, right) = match expr.origin {
        Origin::Form(Keyword::And) => (Symbol::new("&&"), 1),
        Origin::OrOperator => (Symbol::new("||"), 2),
        _ => return,
    };
    if let Kind::If(parts) = &mut expr.kind
        && scopes.resolve(name).is_some()
    {
        let (left, operator) = (parts[0].take(), parts[3 - right].span);
        let place = left.span.through(operator);
        let partial = Expr::call(Expr::var(name).at(operator), [left]).at(place);
        *expr = Expr::call(partial, [parts[right].take()]).at(expr.span);
    }
}

fn in_library(name: Symbol, span: Span) -> Result<Symbol> {
    let text = name.as_str();
    if name.mark().is_some() {
        Ok(name)
    } else if library::arity(text).is_some() {
        Ok(Symbol::ml(text))
    } else if library::is_missing(text) {
        missing(text, span)
    } else if is_operator(text) {
        let hint = "define it with `let`; if it is two operators, put a space between them";
        fail(span, prose!("there is no operator `{text}`"), hint)
    } else {
        Ok(name)
    }
}

pub(super) fn missing<T>(name: &str, span: Span) -> Result<T> {
    let hint =
        "docs/ml-library.md lists what is; check the spelling, or define a function of your own";
    fail(span, prose!("`{name}` is not supported"), hint)
}

/// A library function takes its arguments in one call. `x |> f` and `f @@ x` are `f x`, as in OCaml.
fn join_arguments(expr: &mut Expr) {
    let Kind::Call(parts) = &mut expr.kind else { return };
    let Some((name, given)) = parts[0].as_ml_call() else { return };
    if parts.len() != 2 || library::arity(name).is_none_or(|arity| given.len() >= arity) {
        return;
    }
    let Kind::Call(earlier) = &mut parts[0].kind else { return };
    let mut joined = std::mem::take(earlier);
    joined.extend(parts.pop());
    *parts = joined;
    if matches!(name, "|>" | "@@") {
        parts.remove(0);
        if name == "|>" {
            parts.reverse();
        }
        join_arguments(expr);
    }
}
