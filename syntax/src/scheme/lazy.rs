//! What `#lang lazy` has beyond the procedures of its prelude. The rest of it ends as `unsupported`.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashSet;

use super::{Expander, Keyword, built_in_call, implicit_check};
use crate::load::TopLevelMeaning;
use crate::{Binding, Datum, DatumKind, Expr, Form, Kind, Result, Span, Symbol};

/// The built-ins that look no further than the outside of a value, and so need no lazy version.
const STRICT: &str = "+ - * / = < > <= >= abs add1 sub1 min max gcd lcm quotient remainder modulo expt sqrt exp log sin cos \
    floor ceiling round truncate exact->inexact inexact->exact zero? positive? negative? even? odd? number? integer? \
    not boolean? symbol? string? char? procedure? pair? cons? null? empty? eq? eqv? symbol=? string=? string-append \
    string-length number->string symbol->string newline error void null empty true false";

/// The first right-hand side that is only a name, which the same scope does not fill before it.
pub(super) fn early_alias(forms: &[Form]) -> Option<Span> {
    fn among<'p>(bindings: impl DoubleEndedIterator<Item = &'p Binding>) -> Option<Span> {
        let mut unfilled = FxHashSet::default();
        let is_early = |binding: &&Binding| {
            unfilled.insert(binding.name);
            binding.init.as_var().is_some_and(|name| unfilled.contains(&name))
        };
        bindings.rev().find(is_early).map(|binding| binding.init.span)
    }
    let in_body = |body: &[Form]| among(body.iter().filter_map(Form::definition));
    let in_letrec = |node: &Expr| among(node.as_letrec()?.bindings.iter());
    let inside = |node: &Expr| in_letrec(node).or_else(|| in_body(node.body()));
    in_body(forms).or_else(|| forms.iter().flat_map(|form| form.expr().nodes()).find_map(inside))
}

impl Expander<'_> {
    /// Whether this is a user's text in `#lang lazy`.
    pub fn is_lazy(&self) -> bool {
        self.unit.dialect.is_lazy() && !self.unit.is_prelude
    }

    pub fn lacks_when_lazy(&self, built_in: &str) -> bool {
        self.is_lazy() && !STRICT.split(' ').any(|strict| strict == built_in)
    }

    /// The message for a form of which evaldiff has no lazy version.
    pub fn lacks_form_when_lazy(&self, keyword: Keyword) -> Option<Prose> {
        let is_strict_here = matches!(keyword, Keyword::Do | Keyword::Delay | Keyword::Quasiquote);
        let lacks = self.is_lazy() && (is_strict_here || !keyword.is_basic());
        lacks.then(|| prose!("evaldiff does not have a lazy `{}`", keyword.name()))
    }

    /// The prelude's procedure of this name.
    fn of_prelude(&self, name: &str, datum: &Datum) -> Expr {
        let prelude = self.linker.units.iter().position(|unit| unit.is_prelude);
        Expr::var(self.linker.global(prelude.unwrap_or_default(), Symbol::new(name))).at(datum.span)
    }

    /// A rest parameter gets values in every model, so the calls that would need one are spelt out.
    pub fn lazy_call(&mut self, whole: &Datum) -> Result<Option<Expr>> {
        let (Some(name), [head, operands @ ..]) = (whole.head(), whole.items()) else {
            return Ok(None);
        };
        let is_own = matches!(self.meaning(name), TopLevelMeaning::Defined(unit, _) if !self.linker.units[unit].is_prelude);
        if !self.is_lazy() || is_own || self.is_local(name) {
            return Ok(None);
        }
        let call = |operator: &Expr, parts| Expr::call(operator.clone(), parts).at(whole.span);
        let are_literal = |parts: &[Expr]| parts.iter().all(|it| it.as_literal().is_some());
        Ok(Some(match (name.as_str(), operands.len()) {
            (maker @ "cons", 2) | (maker @ "list", _) => match self.exprs(operands)? {
                parts if are_literal(&parts) => built_in_call(maker, parts, whole.span),
                parts if maker == "cons" => call(&self.of_prelude("cons", head), parts),
                parts => {
                    let cons = self.of_prelude("cons", head);
                    let empty = Expr::literal(DatumKind::List(Vec::new())).at(whole.span);
                    parts.into_iter().rev().fold(empty, |rest, item| call(&cons, vec![item, rest]))
                }
            },
            ("map", 3) => call(&self.of_prelude("map2", head), self.exprs(operands)?),
            ("map", 4..) | ("append", 0 | 1 | 3..) | ("foldl" | "foldr", 4..) => {
                let count = operands.len();
                let message =
                    prose!("in `lazy`, evaldiff does not have `{name}` with {count} operands");
                self.unsupported(message, whole)
            }
            _ => return Ok(None),
        }))
    }

    /// A list that is not forced has no value to show, and Racket forces nothing at top level but a call.
    pub fn show_only_if_forced(&mut self, form: &mut Form, source: &Datum) {
        if let Form::Expr(expr) = form
            && self.is_lazy()
        {
            let is_call = source.list().is_some() && self.keyword_use(source).is_none();
            let (span, shown) = (expr.span, expr.take());
            *expr = if is_call || shown.span == source.span && self.is_never_a_promise(&shown) {
                implicit_check("forced", [shown], span)
            } else {
                let message =
                    "in `lazy`, Racket may show only a promise for this; write (! …) around it";
                self.unsupported(message.into(), source)
            };
        }
    }

    fn is_never_a_promise(&self, expr: &Expr) -> bool {
        let is_value = |expr: &Expr| matches!(expr.kind, Kind::Literal(_) | Kind::Lambda(_));
        let mut definitions = self.program.forms.iter().rev().filter_map(Form::definition);
        let Some(name) = expr.as_var() else { return is_value(expr) };
        // An error for a name that is not yet defined is Racket's too.
        definitions.find(|it| it.name == name).is_none_or(|it| is_value(&it.init))
    }
}
