//! Printing a node as the derived form that it came from.
//!
//! Shrinking and substitution change trees, so a node's [`Origin`] is only a hint. Each function
//! here checks that the derived form would expand to this very node, and gives `None` if not.

use super::print::{Printer, list};
use super::{Keyword, temporary};
use crate::{
    Binding, Block, Datum, DatumKind, Expr, Form, Kind, Lambda, LetrecKind, Origin, Symbol, descend,
};

impl Printer {
    pub fn derived_form(&self, expr: &Expr) -> Option<Datum> {
        let keyword = match (expr.origin, &expr.kind) {
            (Origin::Form(keyword), _) => keyword,
            (Origin::ImplicitCheck, _) => return self.implicit_check(expr),
            (Origin::Written, Kind::Let(block)) => return self.named_let_with_held_inits(block),
            _ => return self.built_in_form(expr),
        };
        let operands = match (keyword, &expr.kind) {
            (Keyword::Rec, _) => {
                expr.as_rec().map(|it| vec![it.name.into(), self.expr(&it.init)])?
            }
            (Keyword::And, _) => self.chain(expr, split_and)?,
            (Keyword::Or, _) => self.chain(expr, split_or)?,
            (Keyword::When, Kind::If(parts)) if is_void(&parts[2]) => {
                self.clause(self.expr(&parts[0]), &parts[1])
            }
            (Keyword::Unless, Kind::If(parts)) if is_void(&parts[1]) => {
                self.clause(self.expr(&parts[0]), &parts[2])
            }
            (Keyword::Cond, _) => self.cond(expr)?,
            (Keyword::Case, _) => self.case(expr)?,
            (Keyword::LetStar, _) => return self.let_star(expr),
            (Keyword::Let, _) => return self.named_let(expr),
            (Keyword::Do, _) => self.do_loop(expr)?,
            (Keyword::Delay, _) => self.exprs([delayed(expr)?]),
            (Keyword::ConsStream, _)
                if let Some([first, rest]) = built_in_operands(expr, "cons") =>
            {
                self.exprs([first, delayed(rest)?])
            }
            (Keyword::ConsStream, _) => {
                let [first, rest] = built_in_operands(expr, "stream-pair")? else { return None };
                let [first, rest] = [self.expr(delayed(first)?), self.expr(delayed(rest)?)];
                return Some(list([Symbol::new("stream-cons").into(), first, rest]));
            }
            (Keyword::Quasiquote, _) if !self.shadows_a_keyword() => vec![self.template(expr)?],
            (Keyword::Local, Kind::Let(block)) => {
                let last = block.body.iter().rposition(|form| form.definition().is_some());
                let (definitions, body) = block.body.split_at(last.map_or(0, |last| last + 1));
                return Some(self.with_body(keyword, [list(self.forms(definitions))], body));
            }
            (Keyword::Begin0, _) => {
                let (first, body) = held_in_temporary(expr)?;
                let (_, rest) = sequence(body).split_last().filter(|it| is_temporary(it.0))?;
                self.exprs(std::iter::once(first).chain(rest))
            }
            (Keyword::CaseLambda, _) => self.clauses(&expr.only_body()?.as_match()?),
            _ => return None,
        };
        Some(self.special(keyword, operands))
    }

    fn chain(&self, expr: &Expr, split: fn(&Expr) -> Option<(&Expr, &Expr)>) -> Option<Vec<Datum>> {
        let (first, mut rest) = split(expr)?;
        let mut operands = vec![first];
        while let Some((next, after)) = split(rest) {
            operands.push(next);
            rest = after;
        }
        operands.push(rest);
        Some(self.exprs(operands))
    }

    fn clause(&self, head: Datum, body: &Expr) -> Vec<Datum> {
        std::iter::once(head).chain(self.exprs(sequence(body))).collect()
    }

    fn else_clause(&self, body: &Expr) -> Option<Datum> {
        (!is_void(body) && built_in_operands(body, "no-clause").is_none())
            .then(|| list(self.clause(self.keyword(Keyword::Else), body)))
    }

    fn cond(&self, mut rest: &Expr) -> Option<Vec<Datum>> {
        let mut clauses = Vec::new();
        while rest.is_from(Keyword::Cond) {
            if let Kind::If(parts) = &rest.kind {
                clauses.push(list(self.clause(self.expr(&parts[0]), &parts[1])));
                rest = &parts[2];
            } else if let Some((test, receiver, after)) = split_arrow(rest) {
                clauses.push(list([
                    self.expr(test),
                    self.keyword(Keyword::Arrow),
                    self.expr(receiver),
                ]));
                rest = after;
            } else {
                break;
            }
        }
        (!clauses.is_empty()).then(|| clauses.into_iter().chain(self.else_clause(rest)).collect())
    }

    fn case(&self, expr: &Expr) -> Option<Vec<Datum>> {
        let (key, mut rest) = held_in_temporary(expr)?;
        let mut operands = vec![self.expr(key)];
        while let Kind::If(parts) = &rest.kind
            && let Some([subject, Expr { kind: Kind::Literal(data), .. }]) =
                built_in_operands(&parts[0], "memv")
                    .or_else(|| built_in_operands(&parts[0], "member"))
            && is_temporary(subject)
            && data.list().is_some()
        {
            operands.push(list(self.clause(data.clone(), &parts[1])));
            rest = &parts[2];
        }
        Some(operands.into_iter().chain(self.else_clause(rest)).collect())
    }

    fn let_star(&self, expr: &Expr) -> Option<Datum> {
        let (first, mut body) = single_let(expr)?;
        let mut bindings = vec![first];
        while let [Form::Expr(inner)] = body
            && inner.is_from(Keyword::LetStar)
            && let Some((next, inner_body)) = single_let(inner)
        {
            bindings.push(next);
            body = inner_body;
        }
        Some(self.with_body(Keyword::LetStar, [self.bindings(bindings)], body))
    }

    fn named_let(&self, expr: &Expr) -> Option<Datum> {
        let (name, lambda, inits) = split_loop(expr)?;
        if inits.iter().any(|init| init.free_names().contains(&name)) {
            return None;
        }
        Some(self.loop_form(name, lambda, inits))
    }

    /// Inits that mention the loop's own name mean an outer one, so expansion binds them first.
    fn named_let_with_held_inits(&self, block: &Block) -> Option<Datum> {
        let [Form::Expr(inner @ Expr { origin: Origin::Form(Keyword::Let), .. })] =
            block.body.as_slice()
        else {
            return None;
        };
        let (name, lambda, reads) = split_loop(inner)?;
        let is_held = |(position, (binding, read)): (usize, (&Binding, &Expr))| {
            binding.name == Symbol::reserved(&format!("t{position}"))
                && read.as_var() == Some(binding.name)
        };
        let inits = || block.bindings.iter().map(|binding| &binding.init);
        (reads.len() == block.bindings.len()
            && block.bindings.iter().zip(reads).enumerate().all(is_held)
            && inits().any(|init| init.free_names().contains(&name)))
        .then(|| self.loop_form(name, lambda, inits()))
    }

    fn loop_form<'e>(
        &self,
        name: Symbol,
        lambda: &Lambda,
        inits: impl IntoIterator<Item = &'e Expr>,
    ) -> Datum {
        let bindings = lambda
            .params
            .iter()
            .zip(inits)
            .map(|(&param, init)| list([param.into(), self.expr(init)]));
        self.with_body(Keyword::Let, [name.into(), list(bindings)], &lambda.body)
    }

    fn do_loop(&self, expr: &Expr) -> Option<Vec<Datum>> {
        let (name, lambda, inits) = split_loop(expr)?;
        let [Form::Expr(Expr { kind: Kind::If(parts), .. })] = lambda.body.as_slice() else {
            return None;
        };
        let (again, commands) = sequence(&parts[2]).split_last()?;
        let steps = built_in_operands(again, "loop")
            .filter(|steps| name.unreserved() == Some("loop") && steps.len() == inits.len())?;
        let variables = (0..inits.len())
            .map(|i| list([lambda.params[i].into(), self.expr(&inits[i]), self.expr(&steps[i])]));
        let test = self.expr(&parts[0]);
        let exit = if is_void(&parts[1]) { vec![test] } else { self.clause(test, &parts[1]) };
        Some([list(variables), list(exit)].into_iter().chain(self.exprs(commands)).collect())
    }

    /// The template for a call of `list` or `append` that quasiquotation made.
    fn template(&self, expr: &Expr) -> Option<Datum> {
        if let Some(elements) = built_in_operands(expr, "list") {
            let any_computed = elements.iter().any(|element| plain_constant(element).is_none());
            return any_computed
                .then(|| list(elements.iter().map(|element| self.template_element(element))));
        }
        let operands = built_in_operands(expr, "append")?;
        let (tail, before) = operands.split_last()?;
        let ends_in_a_splice =
            !tail.is_from(Keyword::Quasiquote) && !matches!(tail.kind, Kind::Literal(_));
        let lists = if ends_in_a_splice { operands } else { before };
        let runs: Vec<_> = lists
            .iter()
            .map(|piece| {
                built_in_operands(piece, "list")
                    .filter(|run| piece.is_from(Keyword::Quasiquote) && !run.is_empty())
            })
            .collect();
        let runs_would_merge = runs.windows(2).any(|pair| pair[0].is_some() && pair[1].is_some());
        if runs_would_merge
            || runs.iter().all(Option::is_some)
            || !(ends_in_a_splice
                || tail.is_literal(&DatumKind::List(Vec::new())) && runs.last()?.is_some())
        {
            return None;
        }
        Some(list(lists.iter().zip(runs).flat_map(|(piece, run)| match run {
            Some(elements) => {
                elements.iter().map(|element| self.template_element(element)).collect()
            }
            None => vec![self.special(Keyword::UnquoteSplicing, [self.expr(piece)])],
        })))
    }

    fn template_element(&self, element: &Expr) -> Datum {
        let nested = || {
            (element.is_from(Keyword::Quasiquote)).then(|| descend(|| self.template(element)))?
        };
        plain_constant(element)
            .cloned()
            .or_else(nested)
            .unwrap_or_else(|| self.special(Keyword::Unquote, [self.expr(element)]))
    }
}

/// A literal that means itself inside a template.
fn plain_constant(expr: &Expr) -> Option<&Datum> {
    let Kind::Literal(datum) = &expr.kind else { return None };
    let text = datum.to_string();
    (!matches!(datum.kind, DatumKind::Verbatim(_))
        && !text.contains([',', '`'])
        && !text.contains("unquote")
        && !text.contains("quasiquote"))
    .then_some(datum)
}

fn is_void(expr: &Expr) -> bool {
    expr.is_literal(&DatumKind::Void)
}

fn is_temporary(expr: &Expr) -> bool {
    expr.as_var() == Some(temporary())
}

fn sequence(expr: &Expr) -> &[Expr] {
    match &expr.kind {
        Kind::Begin(exprs) if exprs.len() > 1 => exprs,
        _ => std::slice::from_ref(expr),
    }
}

pub(super) fn built_in_operands<'e>(expr: &'e Expr, name: &str) -> Option<&'e [Expr]> {
    let Kind::Call(parts) = &expr.kind else { return None };
    (parts[0].as_var()?.unreserved()? == name).then(|| &parts[1..])
}

fn single_let(expr: &Expr) -> Option<(&Binding, &[Form])> {
    let Kind::Let(block) = &expr.kind else { return None };
    let [binding] = block.bindings.as_slice() else { return None };
    Some((binding, &block.body))
}

fn held_in_temporary(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (binding, [Form::Expr(body)]) = single_let(expr)? else { return None };
    (binding.name == temporary()).then_some((&binding.init, body))
}

fn split_and(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (Origin::Form(Keyword::And), Kind::If(parts)) = (expr.origin, &expr.kind) else {
        return None;
    };
    parts[2].is_literal(&DatumKind::Bool(false)).then(|| (&parts[0], &parts[1]))
}

fn split_or(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (first, Expr { kind: Kind::If(parts), .. }) = held_in_temporary(expr)? else { return None };
    (is_temporary(&parts[0]) && is_temporary(&parts[1])).then(|| (first, &parts[2]))
}

/// The test, the receiver and the later clauses of `(test => receiver)`.
fn split_arrow(expr: &Expr) -> Option<(&Expr, &Expr, &Expr)> {
    let (test, Expr { kind: Kind::If(parts), .. }) = held_in_temporary(expr)? else { return None };
    let Kind::Call(call) = &parts[1].kind else { return None };
    let [receiver, argument] = call.as_slice() else { return None };
    (is_temporary(&parts[0]) && is_temporary(argument)).then(|| (test, receiver, &parts[2]))
}

/// The name, procedure and first arguments of a `letrec` that only starts a loop.
fn split_loop(expr: &Expr) -> Option<(Symbol, &Lambda, &[Expr])> {
    let Kind::Letrec(LetrecKind::Plain, block) = &expr.kind else { return None };
    let ([binding], [Form::Expr(Expr { kind: Kind::Call(start), .. })]) =
        (block.bindings.as_slice(), block.body.as_slice())
    else {
        return None;
    };
    let lambda = binding
        .init
        .as_lambda()
        .filter(|lambda| !lambda.variadic && lambda.params.len() + 1 == start.len())?;
    (start[0].as_var()? == binding.name).then(|| (binding.name, lambda, &start[1..]))
}

pub(crate) fn delayed(expr: &Expr) -> Option<&Expr> {
    let [thunk] = built_in_operands(expr, "promise")? else { return None };
    match thunk.as_lambda()? {
        Lambda { params, body, .. } if params.is_empty() && body.len() == 1 => Some(body[0].expr()),
        _ => None,
    }
}
