//! Derived forms, as R7RS defines them in terms of the core.
//!
//! Expansions are built as trees, so no binding of `if` or `let` can change them, and the only
//! names that they introduce are reserved ones.

use super::{Expander, Keyword, KeywordUse, Local, check_binders, numbered_temporary, temporary};
use crate::dialect::{CompileRules, FormSet};
use crate::symbol::Mark;
use crate::{
    Binding, Body, Datum, DatumKind, Expr, Form, LetrecKind, Origin, Result, Span, Symbol, fail,
};

/// A clause of `cond`, or of `case` once its data have become a test.
enum Clause {
    Else(Expr),
    Then(Expr, Expr),
    /// `(test)`, whose value is the test's.
    Alone(Expr),
    /// `(test => receiver)`.
    Pass(Expr, Expr),
}

impl Expander<'_> {
    pub fn derived_form(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        use Keyword::{And, Case, Cond, ConsStream, Let, LetStar, Or, Unless, When};
        let span = form.span;
        let truth = |value| Expr::literal(DatumKind::Bool(value)).at(span);
        Ok(match (form.keyword, form.operands) {
            (And, operands) => {
                let and = |rest, first| {
                    Expr::branch(first, rest, truth(false)).at(span).expanded_from(And)
                };
                self.tests_in(operands)?.into_iter().rev().reduce(and).unwrap_or(truth(true))
            }
            (Or, operands) => {
                let or = |rest, first| Expr::or(first, rest).at(span);
                self.tests_in(operands)?.into_iter().rev().reduce(or).unwrap_or(truth(false))
            }
            (When, [test, body @ ..]) => {
                Expr::branch(self.test(test)?, self.sequence(form, body)?, Expr::void(span))
                    .expanded_from(When)
            }
            (Unless, [test, body @ ..]) => {
                Expr::branch(self.test(test)?, Expr::void(span), self.sequence(form, body)?)
                    .expanded_from(Unless)
            }
            (Cond, clauses) => self.clauses(form, clauses, self.otherwise(span))?,
            (Case, [key, clauses @ ..]) => {
                let key = self.expr(key)?;
                let dispatch = self.clauses(form, clauses, self.otherwise(span))?;
                Expr::with_temporary(key, span, dispatch).expanded_from(Case)
            }
            (LetStar, [bindings, body @ ..]) => self.let_star(form, bindings, body)?,
            (Let, [name, bindings, body @ ..]) => {
                let name = form.binder(name)?;
                let (names, inits) = form.binding_list(bindings)?;
                let bindings = self.bindings(&names, &inits)?;
                let body =
                    self.scoped(&[name], |this| this.scoped(&names, |this| this.body(form, body)))?;
                looping(name.0, bindings, body, span, Let)
            }
            (Keyword::Do, _) => self.do_loop(form)?,
            (Keyword::Delay, [delayed]) => promise(self.expr(delayed)?, span),
            (ConsStream, [first, rest]) => {
                let operands = [self.expr(first)?, promise(self.expr(rest)?, span)];
                built_in_call("cons", operands, span).expanded_from(ConsStream)
            }
            (Keyword::Quasiquote, [template]) => self.quasiquote(template)?,
            _ => return Err(form.malformed(span)),
        })
    }

    fn tests_in(&mut self, data: &[Datum]) -> Result<Vec<Expr>> {
        data.iter().map(|datum| self.test(datum)).collect()
    }

    /// The expressions of a clause. Racket allows definitions there, so they get a body.
    pub fn sequence(&mut self, form: KeywordUse<'_>, data: &[Datum]) -> Result<Expr> {
        let body = self.body(form, data)?;
        if let Some(it) = body.iter().find_map(Form::definition) {
            if matches!(self.unit.dialect.forms, FormSet::R5rs | FormSet::Student) {
                self.reject_form(CompileRules::Module, "a clause holds no definition", it.span);
            }
            return Ok(Expr::let_in(Vec::new(), body).at(form.span));
        }
        Ok(Expr::sequence(body.into_iter().map(|mut form| form.expr_mut().take()).collect()))
    }

    /// The clauses of a `cond`, a `case` or a `guard`, as nested `if`s.
    pub fn clauses(
        &mut self,
        form: KeywordUse<'_>,
        data: &[Datum],
        otherwise: Expr,
    ) -> Result<Expr> {
        let read =
            if form.keyword == Keyword::Case { Self::case_clause } else { Self::cond_clause };
        let mut clauses = Vec::new();
        for (position, datum) in data.iter().enumerate() {
            let clause = read(self, form, datum)?;
            if matches!(clause, Clause::Else(_)) && position + 1 < data.len() {
                let hint = "move it to the end, or check the brackets after it";
                return fail(datum.span, "`else` is not the last clause", hint);
            }
            clauses.push(clause);
        }
        let span = form.span;
        Ok(clauses.into_iter().rev().fold(otherwise, |rest, clause| match clause {
            Clause::Else(body) => body,
            Clause::Then(test, body) => {
                Expr::branch(test, body, rest).at(span).expanded_from(Keyword::Cond)
            }
            Clause::Alone(test) => Expr::or(test, rest).at(span),
            Clause::Pass(test, receiver) => {
                let saved = Expr::var(temporary()).at(test.span);
                let choice = Expr::branch(saved, pass_temporary(receiver), rest).at(span);
                Expr::with_temporary(test, span, choice).at(span).expanded_from(Keyword::Cond)
            }
        }))
    }

    fn cond_clause(&mut self, form: KeywordUse<'_>, clause: &Datum) -> Result<Clause> {
        let (test, body) = form.split(clause)?;
        self.check_case(test)?;
        Ok(match body {
            _ if self.keyword(test) == Some(Keyword::Else) => {
                Clause::Else(self.sequence(form, body)?)
            }
            [] => Clause::Alone(self.expr(test)?),
            [arrow, receiver] if self.keyword(arrow) == Some(Keyword::Arrow) => {
                Clause::Pass(self.expr(test)?, self.expr(receiver)?)
            }
            _ => Clause::Then(self.test(test)?, self.sequence(form, body)?),
        })
    }

    fn case_clause(&mut self, form: KeywordUse<'_>, clause: &Datum) -> Result<Clause> {
        let (data, body) = form.split(clause)?;
        let body = match body {
            [arrow, receiver] if self.keyword(arrow) == Some(Keyword::Arrow) => {
                pass_temporary(self.expr(receiver)?)
            }
            _ => self.sequence(form, body)?,
        };
        if self.keyword(data) == Some(Keyword::Else) {
            return Ok(Clause::Else(body));
        }
        self.check_case(data)?;
        let mut items = form.list(data)?.to_vec();
        // Equal strings are one object there, but none is `eqv?` to one in a clause.
        items.retain(|item| item.string().is_none() || self.unit.dialect.forms != FormSet::R5rs);
        let choices = Expr::quoted(DatumKind::List(items).at(data.span));
        let operands = [Expr::var(temporary()).at(data.span), choices];
        let uses_equal = matches!(self.unit.dialect.forms, FormSet::Racket | FormSet::Lazy);
        let search = if uses_equal { "member" } else { "memv" };
        Ok(Clause::Then(built_in_call(search, operands, data.span), body))
    }

    fn let_star(&mut self, form: KeywordUse<'_>, list: &Datum, body: &[Datum]) -> Result<Expr> {
        let (names, inits) = form.binding_list(list)?;
        let mut bindings = Vec::new();
        self.scopes.enter();
        for (&(name, span), init) in names.iter().zip(inits) {
            check_binders(&[(name, span)])?;
            bindings.push(Binding { name, span, init: self.expr(init)? });
            self.scopes.bind(name, Local::Parameter);
        }
        self.check_new_names(&names);
        let innermost = Expr::let_in(Vec::from_iter(bindings.pop()), self.body(form, body)?);
        self.scopes.leave();
        let tagged = |expr: Expr| expr.at(form.span).expanded_from(Keyword::LetStar);
        let wrap = |inner: Expr, binding| tagged(Expr::let_in(vec![binding], inner.into_body()));
        Ok(bindings.into_iter().rev().fold(tagged(innermost), wrap))
    }

    fn do_loop(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        let [variables, exit, commands @ ..] = form.operands else {
            return Err(form.malformed(form.span));
        };
        let (mut names, mut inits, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for variable in form.list(variables)? {
            let (name, init, step) = match form.list(variable)? {
                [name, init] => (name, init, name),
                [name, init, step] => (name, init, step),
                _ => return Err(form.malformed(variable.span)),
            };
            names.push(form.binder(name)?);
            inits.push(init);
            steps.push(step);
        }
        let (test, results) = form.split(exit)?;
        let (name, span) = (Symbol::reserved("loop"), form.span);
        let bindings = self.bindings(&names, &inits)?;
        let body = self.scoped(&names, |this| {
            let test = this.expr(test)?;
            let result = if results.is_empty() {
                Expr::void(span)
            } else {
                Expr::sequence(this.exprs(results)?)
            };
            let mut again = this.exprs(commands)?;
            let steps = steps.iter().map(|step| this.expr(step)).collect::<Result<Vec<_>>>()?;
            let next_round = Expr::call(Expr::var(name).at(span), steps);
            again.push(next_round.at(span).with_origin(Origin::NextRound));
            Ok(Expr::branch(test, result, Expr::sequence(again).at(span)).at(span))
        })?;
        Ok(looping(name, bindings, body.into_body(), span, Keyword::Do))
    }
}

/// `(letrec ((name (lambda (variable …) body))) (name init …))`.
///
/// The call stands inside the `letrec`, so that the loop works under dynamic scope too. If an
/// init mentions `name`, it means an outer one, so the inits are first bound outside.
fn looping(name: Symbol, bindings: Vec<Binding>, body: Body, span: Span, keyword: Keyword) -> Expr {
    let params = bindings.iter().map(|binding| binding.name).collect();
    let mut inits: Vec<Expr> = bindings.into_iter().map(|binding| binding.init).collect();
    let mut outside = Vec::new();
    if keyword == Keyword::Let
        && inits.iter().flat_map(Expr::free_names).any(|it| {
            it == name
                || it
                    .mark()
                    .is_some_and(|(mark, hidden)| matches!(mark, Mark::Hidden(_)) && hidden == name)
        })
    {
        for (position, init) in inits.iter_mut().enumerate() {
            let held = numbered_temporary(position);
            let read = Expr::var(held).at(init.span);
            outside.push(Binding { name: held, span, init: std::mem::replace(init, read) });
        }
    }
    let procedure = Binding { name, span, init: Expr::lambda(params, body).at(span) };
    let start = Expr::call(Expr::var(name).at(span), inits).at(span);
    let letrec = Expr::letrec(LetrecKind::Plain, vec![procedure], start.into_body());
    let letrec = letrec.at(span).expanded_from(keyword);
    if outside.is_empty() { letrec } else { Expr::let_in(outside, letrec.into_body()) }
}

fn pass_temporary(receiver: Expr) -> Expr {
    let span = receiver.span;
    Expr::call(receiver, [Expr::var(temporary()).at(span)]).at(span)
}

pub(super) fn promise(delayed: Expr, span: Span) -> Expr {
    let thunk = Expr::lambda(Vec::new(), delayed.into_body()).at(span);
    built_in_call("promise", [thunk], span).expanded_from(Keyword::Delay)
}

pub fn built_in_call(name: &str, operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    Expr::call(Expr::var(Symbol::reserved(name)).at(span), operands).at(span)
}

/// A call of a built-in that the dialect makes, and that the text does not show.
pub fn implicit_check(name: &str, operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    built_in_call(name, operands, span).with_origin(Origin::ImplicitCheck)
}
