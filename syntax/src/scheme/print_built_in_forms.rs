//! Printing the forms that expand to a call of a built-in, in the words that they were written in.

use super::Keyword;
use super::print::{Printer, list};
use super::print_derived_forms::built_in_operands;
use crate::descriptor::{Arm, Match, Pattern};
use crate::{Datum, DatumKind, DefiningForm, Descriptor, Expr, Kind, Origin, Symbol, Tag};

impl Printer {
    /// A call that the expander made, of a built-in that no program names.
    pub fn built_in_form(&self, expr: &Expr) -> Option<Datum> {
        let Kind::Call(parts) = &expr.kind else { return None };
        let name = parts[0].as_var()?.unreserved()?;
        match parts.get(1).and_then(Expr::as_tag).map(Tag::get) {
            Some(Descriptor::Refusal(unsupported)) => return Some(unsupported.source.0.clone()),
            Some(Descriptor::Clauses(_)) => return self.selection(expr.as_match()?),
            _ => {}
        }
        let keyword = Keyword::from_name(name)?;
        if let Keyword::Guard | Keyword::WithHandlers = keyword {
            return self.handling_form(keyword, &parts[1..]);
        }
        let is_delayed = |part: &Expr| part.origin == Origin::DelayedPart;
        let operands = parts[1..].iter().flat_map(|operand| match is_delayed(operand) {
            true => self.forms(operand.body()),
            false => vec![self.expr(operand)],
        });
        parts.iter().any(is_delayed).then(|| self.special(keyword, operands))
    }

    fn handling_form(&self, keyword: Keyword, operands: &[Expr]) -> Option<Datum> {
        let (tried, handlers) = operands.split_last()?;
        let header = match handlers {
            [clauses] if keyword == Keyword::Guard => {
                let (&name, choice) =
                    clauses.as_lambda()?.params.first().zip(clauses.only_body())?;
                list([name.into()].into_iter().chain(self.clauses_of_guard(choice)))
            }
            _ => list(handlers.chunks(2).map(|pair| list(self.exprs(pair)))),
        };
        Some(self.with_body(keyword, header, &tried.as_lambda()?.body))
    }

    /// The expression that a check is about, or the template that a student has left unfinished.
    pub fn implicit_check(&self, expr: &Expr) -> Option<Datum> {
        match built_in_operands(expr, "unfinished") {
            Some([Expr { kind: Kind::Literal(text), .. }]) => {
                Some(DatumKind::Verbatim(text.string()?.into()).into())
            }
            _ => Some(self.expr(expr.children().nth(1)?)),
        }
    }

    /// The form that stands for several definitions, given the first one's right-hand side.
    pub fn declaration(&self, init: &Expr) -> Option<Datum> {
        if init.defining_form != DefiningForm::First {
            return None;
        }
        match init.as_match() {
            Some(Match { form, subjects: [values], .. }) => {
                let formals = form.clauses.first()?.source.first()?.0.clone();
                Some(self.special(Keyword::DefineValues, [formals, self.expr(values)]))
            }
            _ => Some(init.as_tag()?.operation()?.source.as_ref()?.0.clone()),
        }
    }

    fn selection(&self, selection: Match<'_>) -> Option<Datum> {
        let Match { form, subjects, ref arms } = selection;
        let subjects = self.exprs(subjects);
        if let Keyword::Match | Keyword::Cases | Keyword::CaseLambda = form.keyword {
            let head = match form.keyword {
                // Inside a `case-lambda`, it is the list of arguments that is matched.
                Keyword::CaseLambda => Symbol::new("choose-clause").into(),
                keyword => self.keyword(keyword),
            };
            let datatype = form.datatype.and_then(Tag::structure).map(|it| it.name.into());
            let header = [head].into_iter().chain(datatype).chain(subjects);
            return Some(list(header.chain(self.clauses(&selection))));
        }
        let bindings = written(arms.first()?).into_iter().zip(subjects).map(<[Datum; 2]>::from);
        let (keyword, mut operands) = match form.keyword {
            Keyword::Receive => (Keyword::Receive, bindings.flatten().collect()),
            Keyword::DefineValues => (Keyword::LetValues, vec![list(bindings.map(list))]),
            keyword => (keyword, vec![list(bindings.map(list))]),
        };
        operands.extend(self.forms(arms[0].body.body()));
        Some(self.special(keyword, operands))
    }

    pub fn clauses(&self, Match { form, arms, .. }: &Match<'_>) -> Vec<Datum> {
        let shown = |arm: &Arm<'_>| {
            let mut items = written(arm);
            let is_variant = matches!(arm.clause.patterns[..], [Pattern::Structure(..)]);
            if form.keyword == Keyword::Cases && is_variant {
                items.push(list(parameters(arm).iter().map(|&name| name.into())));
            }
            if let Some(guard) = arm.guard {
                items.push(Symbol::new("#:when").into());
                items.extend(self.forms(guard.body()));
            }
            list(items.into_iter().chain(self.forms(arm.body.body())))
        };
        arms.iter().map(shown).collect()
    }
}

fn parameters<'e>(arm: &Arm<'e>) -> &'e [Symbol] {
    arm.body.as_lambda().map_or(&[], |lambda| &lambda.params)
}

/// A clause's patterns, with the names that its lambda has now, since substitution may have changed them.
fn written(arm: &Arm<'_>) -> Vec<Datum> {
    let (clause, params) = (arm.clause, parameters(arm));
    let mut patterns: Vec<Datum> = clause.source.iter().map(|source| source.0.clone()).collect();
    let mut current = |name: Symbol| {
        let position = clause.names.iter().position(|&it| it == name);
        position.and_then(|at| params.get(at)).copied().unwrap_or(name.unmarked())
    };
    patterns.iter_mut().for_each(|pattern| pattern.rename(&mut current));
    patterns
}
