//! Finds the names that mean the library's, once all of a program's bindings are known.

use evaldiff_prose::prose;

use super::level::is_operator;
use super::library;
use crate::error::{Result, fail};
use crate::{Expr, Keyword, Kind, Origin, Scopes, Symbol, descend};

#[derive(Default)]
pub(super) struct Resolver(Scopes<()>);

impl Resolver {
    pub fn resolve(&mut self, expr: &mut Expr) -> Result<()> {
        if let Kind::Var(name) = &mut expr.kind {
            if self.0.resolve(*name).is_none() {
                *name = in_library(*name, expr.span)?;
            }
            return Ok(());
        }
        self.undo_shortcut(expr);
        let mut binders = expr.binders().collect::<Vec<Symbol>>().into_iter();
        let entering: Vec<usize> =
            (0..expr.children().count()).map(|position| expr.entering_at(position)).collect();
        self.0.enter();
        for (child, entering) in expr.children_mut().zip(entering) {
            binders.by_ref().take(entering).for_each(|name| self.0.bind(name, ()));
            descend(|| self.resolve(child))?;
        }
        self.0.leave();
        join_arguments(expr);
        Ok(())
    }

    /// The parser makes an `if` of `&&` and `||`. A program's own are functions like any other.
    fn undo_shortcut(&self, expr: &mut Expr) {
        let (name, right) = match expr.origin {
            Origin::Form(Keyword::And) => (Symbol::new("&&"), 1),
            Origin::OrOperator => (Symbol::new("||"), 2),
            _ => return,
        };
        if let Kind::If(parts) = &mut expr.kind
            && self.0.resolve(name).is_some()
        {
            let mut take = |at: usize| std::mem::replace(&mut parts[at], Expr::int(0));
            let (left, operator, right) = (take(0), take(3 - right).span, take(right));
            let place = left.span.through(operator);
            let partial = Expr::call(Expr::var(name).at(operator), [left]).at(place);
            *expr = Expr::call(partial, [right]).at(expr.span);
        }
    }
}

fn in_library(name: Symbol, span: crate::Span) -> Result<Symbol> {
    let text = name.as_str();
    if library::arity(text).is_some() {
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

pub(super) fn missing<T>(name: &str, span: crate::Span) -> Result<T> {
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
