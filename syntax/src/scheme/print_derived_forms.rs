//! Printing a node as the derived form that it came from.
//!
//! Shrinking and substitution change trees, so a node's [`Origin`] is only a hint. Each function
//! here checks that the derived form would expand to this very node, and gives `None` if not.

use itertools::Itertools;

use super::print::{Printer, list};
use super::{Keyword, numbered_temporary, temporary};
use crate::{
    Binding, Datum, DatumKind, Expr, Form, Kind, Lambda, LetBlock, LetrecKind, Origin, Symbol,
    descend,
};

impl Printer {
    pub fn derived_form(&self, expr: &Expr) -> Option<Datum> {
        use Keyword::{And, Case, Cond, ConsStream, Delay, Do, LetStar, Or, Rec, Unless, When};
        let keyword = match (expr.origin, &expr.kind) {
            (Origin::Form(keyword), _) => keyword,
            (Origin::ImplicitCheck, _) => return self.implicit_check(expr),
            (Origin::Written, Kind::Let(block)) => return self.named_let_with_held_inits(block),
            _ => return self.built_in_form(expr),
        };
        let operands = match (keyword, &expr.kind) {
            (Rec, _) => expr.as_rec().map(|it| vec![self.name(it.name), self.expr(&it.init)])?,
            (And, _) => self.chain(expr, split_and)?,
            (Or, _) => self.chain(expr, split_or)?,
            (When, Kind::If(parts)) if parts[2].is_void() => {
                self.clause(self.expr(&parts[0]), &parts[1])
            }
            (Unless, Kind::If(parts)) if parts[1].is_void() => {
                self.clause(self.expr(&parts[0]), &parts[2])
            }
            (Cond, _) => self.cond(expr)?,
            (Case, _) => self.case(expr)?,
            (LetStar, _) => return self.let_star(expr),
            (Keyword::Let, _) => return self.named_let(expr),
            (Do, _) => self.do_loop(expr)?,
            (Delay, _) => self.exprs([delayed(expr)?]),
            (ConsStream, _) if let Some([first, rest]) = built_in_operands(expr, "cons") => {
                self.exprs([first, delayed(rest)?])
            }
            (ConsStream, _) => {
                let [first, rest] = built_in_operands(expr, "stream-pair")? else { return None };
                let [first, rest] = [self.expr(delayed(first)?), self.expr(delayed(rest)?)];
                return Some(list([Symbol::new("stream-cons").into(), first, rest]));
            }
            (Keyword::Quasiquote, _) => vec![self.template(expr)?],
            (Keyword::Local, Kind::Let(block)) => {
                let last = block.body.iter().rposition(|form| form.definition().is_some());
                let (definitions, body) = block.body.split_at(last.map_or(0, |last| last + 1));
                return Some(self.with_body(keyword, list(self.forms(definitions)), body));
            }
            (Keyword::Begin0, _) => {
                let (first, body) = held_in_temporary(expr)?;
                let (_, rest) = sequence(body).split_last().filter(|it| it.0.is_temporary())?;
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
        let is_implied = |name: &str| built_in_operands(body, name).is_some();
        (!body.is_void() && !is_implied("no-clause") && !is_implied("unhandled"))
            .then(|| list(self.clause(self.keyword(Keyword::Else), body)))
    }

    fn cond(&self, mut rest: &Expr) -> Option<Vec<Datum>> {
        let mut clauses = Vec::new();
        while rest.is_from(Keyword::Cond) {
            if let Some([test, body, after]) = rest.as_if() {
                clauses.push(list(self.clause(self.expr(test), body)));
                rest = after;
            } else if let Some((test, receiver, after)) = split_arrow(rest) {
                let arrow = self.keyword(Keyword::Arrow);
                clauses.push(list([self.expr(test), arrow, self.expr(receiver)]));
                rest = after;
            } else {
                break;
            }
        }
        (!clauses.is_empty()).then(|| clauses.into_iter().chain(self.else_clause(rest)).collect())
    }

    pub fn clauses_of_guard(&self, choice: &Expr) -> Vec<Datum> {
        self.cond(choice).unwrap_or_else(|| Vec::from_iter(self.else_clause(choice)))
    }

    fn case(&self, expr: &Expr) -> Option<Vec<Datum>> {
        let (key, mut rest) = held_in_temporary(expr)?;
        let mut operands = vec![self.expr(key)];
        while let Some([test, body, after]) = rest.as_if()
            && let Some([subject, Expr { kind: Kind::Literal(data), .. }]) =
                built_in_operands(test, "memv").or_else(|| built_in_operands(test, "member"))
            && subject.is_temporary()
            && data.list().is_some()
        {
            operands.push(list(self.clause(data.clone(), body)));
            rest = after;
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
        Some(self.with_body(Keyword::LetStar, self.bindings(bindings), body))
    }

    fn named_let(&self, expr: &Expr) -> Option<Datum> {
        let (name, lambda, inits) = split_loop(expr)?;
        let is_captured = inits.iter().any(|init| init.free_names().contains(&name));
        (!is_captured).then(|| self.loop_form(name, lambda, self.exprs(inits)))
    }

    /// Inits that mention the loop's own name mean an outer one, so expansion binds them first.
    fn named_let_with_held_inits(&self, block: &LetBlock) -> Option<Datum> {
        let [Form::Expr(inner)] = block.body.as_slice() else { return None };
        let (name, lambda, reads) = split_loop(inner).filter(|_| inner.is_from(Keyword::Let))?;
        let is_held = |(position, (binding, read)): (usize, (&Binding, &Expr))| {
            binding.name == numbered_temporary(position) && read.as_var() == Some(binding.name)
        };
        let inits = || block.bindings.iter().map(|binding| &binding.init);
        (reads.len() == block.bindings.len()
            && block.bindings.iter().zip(reads).enumerate().all(is_held)
            && inits().any(|init| init.free_names().contains(&name)))
        .then(|| self.loop_form(name, lambda, self.exprs(inits())))
    }

    fn loop_form(&self, name: Symbol, lambda: &Lambda, inits: Vec<Datum>) -> Datum {
        let pairs =
            lambda.params.iter().zip(inits).map(|(&name, init)| list([self.name(name), init]));
        let header = [self.name(name), list(pairs)];
        self.special(Keyword::Let, header.into_iter().chain(self.forms(&lambda.body)))
    }

    fn do_loop(&self, expr: &Expr) -> Option<Vec<Datum>> {
        let (name, lambda, inits) = split_loop(expr)?;
        let [Form::Expr(body)] = lambda.body.as_slice() else { return None };
        let [test, result, otherwise] = body.as_if()?;
        let (again, commands) = sequence(otherwise).split_last()?;
        let steps = built_in_operands(again, "loop")
            .filter(|steps| name.unreserved() == Some("loop") && steps.len() == inits.len())?;
        let variables = (0..inits.len()).map(|i| {
            list([self.name(lambda.params[i]), self.expr(&inits[i]), self.expr(&steps[i])])
        });
        let test = self.expr(test);
        let exit = if result.is_void() { vec![test] } else { self.clause(test, result) };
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
        let ends_in_a_splice = !tail.is_from(Keyword::Quasiquote) && tail.as_literal().is_none();
        let lists = if ends_in_a_splice { operands } else { before };
        let runs = lists.iter().map(literal_run).collect_vec();
        let runs_would_merge = runs.windows(2).any(|pair| pair[0].is_some() && pair[1].is_some());
        let ends_in_a_run = tail.is_literal(&DatumKind::List(Vec::new())) && runs.last()?.is_some();
        if runs_would_merge
            || runs.iter().all(Option::is_some)
            || !(ends_in_a_splice || ends_in_a_run)
        {
            return None;
        }
        Some(list(lists.iter().zip(runs).flat_map(|(piece, run)| match run {
            Some(elements) => elements.iter().map(|it| self.template_element(it)).collect(),
            None => vec![self.special(Keyword::UnquoteSplicing, [self.expr(piece)])],
        })))
    }

    fn template_element(&self, element: &Expr) -> Datum {
        let nested = || element.is_from(Keyword::Quasiquote).then(|| self.template(element))?;
        let quoted = plain_constant(element).cloned().or_else(|| descend(nested));
        quoted.unwrap_or_else(|| self.special(Keyword::Unquote, [self.expr(element)]))
    }
}

/// The elements that stand between two splices of a template, if `piece` is the list of those.
fn literal_run(piece: &Expr) -> Option<&[Expr]> {
    built_in_operands(piece, "list")
        .filter(|it| piece.is_from(Keyword::Quasiquote) && !it.is_empty())
}

/// A literal that means itself inside a template.
fn plain_constant(expr: &Expr) -> Option<&Datum> {
    let Kind::Literal(datum) = &expr.kind else { return None };
    let text = datum.to_string();
    let has_a_mark = [",", "`", "unquote", "quasiquote"].iter().any(|mark| text.contains(mark));
    (!has_a_mark && !matches!(datum.kind, DatumKind::Verbatim(_))).then_some(datum)
}

fn sequence(expr: &Expr) -> &[Expr] {
    match &expr.kind {
        Kind::Begin(exprs) if exprs.len() > 1 => exprs,
        _ => std::slice::from_ref(expr),
    }
}

pub(super) fn built_in_operands<'e>(expr: &'e Expr, name: &str) -> Option<&'e [Expr]> {
    let (operator, operands) = expr.as_named_call()?;
    (operator.unreserved()? == name).then_some(operands)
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
    let [first, rest, otherwise] = expr.as_if().filter(|_| expr.is_from(Keyword::And))?;
    otherwise.is_literal(&DatumKind::Bool(false)).then_some((first, rest))
}

fn split_or(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (first, choice) = held_in_temporary(expr)?;
    let [test, consequent, rest] = choice.as_if()?;
    (test.is_temporary() && consequent.is_temporary()).then_some((first, rest))
}

/// The test, the receiver and the later clauses of `(test => receiver)`.
fn split_arrow(expr: &Expr) -> Option<(&Expr, &Expr, &Expr)> {
    let (test, choice) = held_in_temporary(expr)?;
    let [saved, Expr { kind: Kind::Call(call), .. }, rest] = choice.as_if()? else { return None };
    let [receiver, argument] = call.as_slice() else { return None };
    (saved.is_temporary() && argument.is_temporary()).then_some((test, receiver, rest))
}

/// The name, procedure and first arguments of a `letrec` that only starts a loop.
fn split_loop(expr: &Expr) -> Option<(Symbol, &Lambda, &[Expr])> {
    let Kind::Letrec(LetrecKind::Plain, block) = &expr.kind else { return None };
    let [binding] = block.bindings.as_slice() else { return None };
    let (name, inits) = expr.only_body()?.as_named_call()?;
    let lambda = binding.init.as_lambda()?;
    let starts_it = name == binding.name && !lambda.variadic && lambda.params.len() == inits.len();
    starts_it.then_some((name, lambda, inits))
}

fn delayed(expr: &Expr) -> Option<&Expr> {
    let [thunk] = built_in_operands(expr, "promise")? else { return None };
    let Lambda { params, body, .. } = thunk.as_lambda()?;
    (params.is_empty() && body.len() == 1).then(|| body[0].expr())
}
