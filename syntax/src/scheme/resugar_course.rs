//! Printing the forms that courses add, in the words that they were written in.

use super::Keyword;
use super::print::{Printer, list};
use super::resugar::{built_in_operands, delayed};
use crate::description::{Clause, Clauses, Description, Pattern};
use crate::{Datum, DatumKind, Definer, Expr, Form, Kind, Sugar, Symbol};

impl Printer {
    pub fn course_form(&self, expr: &Expr) -> Option<Datum> {
        match (expr.as_described(), expr.sugar, &expr.kind) {
            (Some((Description::Refusal(refusal), _)), ..) => Some(refusal.source.0.clone()),
            (Some((Description::Clauses(clauses), operands)), ..) => {
                self.selection(clauses, operands)
            }
            (_, Sugar::Local, Kind::Let(block)) => {
                let definitions = block.body.iter().rposition(|form| form.definition().is_some());
                let (definitions, body) =
                    block.body.split_at(definitions.map_or(0, |last| last + 1));
                Some(self.with_body(Keyword::Local, [list(self.forms(definitions))], body))
            }
            (_, Sugar::Begin0, Kind::Let(block)) => {
                let ([first], body) = (&block.bindings[..], expr.only_body()?) else { return None };
                let later = if let Kind::Begin(all) = &body.kind {
                    all
                } else {
                    std::slice::from_ref(body)
                };
                let (last, rest) = later.split_last()?;
                let operands = std::iter::once(&first.init).chain(rest);
                (last.as_var() == Some(first.name) && first.name.unreserved().is_some())
                    .then(|| self.special(Keyword::Begin0, self.exprs(operands)))
            }
            (_, Sugar::CaseLambda, _) => {
                let (Description::Clauses(clauses), operands) = expr.only_body()?.as_described()?
                else {
                    return None;
                };
                Some(self.special(Keyword::CaseLambda, self.clauses(clauses, operands.get(1..)?)?))
            }
            (_, Sugar::Demand, _) => match built_in_operands(expr, "unfinished") {
                Some([Expr { kind: Kind::Literal(text), .. }]) => {
                    Some(DatumKind::Verbatim(text.string()?.into()).into())
                }
                _ => Some(self.expr(expr.children().nth(1)?)),
            },
            (_, Sugar::ConsStream, _) => {
                let [first, rest] = built_in_operands(expr, "stream-pair")? else { return None };
                let operands = self.exprs([delayed(first)?, delayed(rest)?]);
                Some(list(std::iter::once(Symbol::new("stream-cons").into()).chain(operands)))
            }
            (_, _, Kind::Call(parts)) => {
                let keyword = Keyword::from_name(parts[0].as_var()?.unreserved()?)?;
                let operands = parts[1..].iter().flat_map(|operand| match operand.sugar {
                    Sugar::Part => self.forms(operand.body()),
                    _ => vec![self.expr(operand)],
                });
                parts
                    .iter()
                    .any(|part| part.sugar == Sugar::Part)
                    .then(|| self.special(keyword, operands))
            }
            _ => None,
        }
    }

    /// The form that stands for several definitions, given the first one's right side.
    pub fn declaration(&self, init: &Expr) -> Option<Datum> {
        if init.definer != Definer::First {
            return None;
        }
        match init.as_described() {
            Some((Description::Clauses(clauses), [values, _])) => {
                let formals = clauses.clauses.first()?.source.first()?.0.clone();
                Some(self.special(Keyword::DefineValues, [formals, self.expr(values)]))
            }
            _ => Some(init.as_tag()?.operation()?.source.as_ref()?.0.clone()),
        }
    }

    fn selection(&self, form: &Clauses, operands: &[Expr]) -> Option<Datum> {
        let (subjects, lambdas) = operands.split_at_checked(form.subjects)?;
        let mut header = self.exprs(subjects);
        let keyword = match form.keyword {
            Keyword::Match | Keyword::Cases | Keyword::CaseLambda => {
                let datatype =
                    form.datatype.and_then(|tag| tag.structure()).map(|it| it.name.into());
                let clauses = self.clauses(form, lambdas)?;
                let head = match form.keyword {
                    // Inside a `case-lambda`, it is the list of arguments that is matched.
                    Keyword::CaseLambda => Symbol::new("choose-clause").into(),
                    keyword => self.keyword(keyword),
                };
                return Some(list([head].into_iter().chain(datatype).chain(header).chain(clauses)));
            }
            Keyword::DefineValues => Keyword::LetValues,
            keyword => keyword,
        };
        let (clause, [lambda]) = form.with(lambdas).next()? else { return None };
        let formals = written(clause, lambda)?;
        header = match keyword {
            Keyword::Receive => formals.into_iter().chain(header).collect(),
            _ => {
                vec![list(formals.into_iter().zip(header).map(|(names, init)| list([names, init])))]
            }
        };
        Some(self.with_body(keyword, header, lambda.body()))
    }

    fn clauses(&self, form: &Clauses, lambdas: &[Expr]) -> Option<Vec<Datum>> {
        let shown = |(clause, lambdas): (&Clause, &[Expr])| {
            let (body, others) = lambdas.split_last()?;
            let mut items = written(clause, body)?;
            if let (Keyword::Cases, [Pattern::Structure(..)]) = (form.keyword, &clause.patterns[..])
            {
                items.push(list(body.as_lambda()?.params.iter().map(|&name| name.into())));
            }
            if let Some(guard) = others.last().filter(|_| clause.has_guard) {
                items.push(Symbol::new("#:when").into());
                items.extend(self.exprs(guard.body().iter().map(Form::expr)));
            }
            Some(list(items.into_iter().chain(self.forms(body.body()))))
        };
        form.with(lambdas).map(shown).collect()
    }
}

/// A clause's patterns, with the names that its lambda has now, since substitution may have changed them.
fn written(clause: &Clause, lambda: &Expr) -> Option<Vec<Datum>> {
    fn rename(datum: &mut Datum, old: &[Symbol], new: &[Symbol]) {
        match &mut datum.kind {
            DatumKind::Symbol(name) => {
                *name = old
                    .iter()
                    .zip(new)
                    .find(|(old, _)| *old == name)
                    .map_or(*name, |(_, new)| *new);
            }
            DatumKind::List(items) | DatumKind::Dotted(items) | DatumKind::Vector(items) => {
                items.iter_mut().for_each(|item| rename(item, old, new));
            }
            _ => {}
        }
    }
    let params = &lambda.as_lambda()?.params;
    let mut patterns: Vec<Datum> = clause.source.iter().map(|source| source.0.clone()).collect();
    patterns.iter_mut().for_each(|pattern| rename(pattern, &clause.names, params));
    Some(patterns)
}
