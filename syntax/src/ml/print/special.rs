//! The forms that are calls of a built-in, as they were written.

use super::Precedence::{
    self, Application, Assignment, Atom, Cons, Or, Selection, Sequence, Statement,
};
use super::Printer;
use crate::descriptor::{Arm, Match, Record};
use crate::{DatumKind, Expr, MlForm, Symbol};

pub(super) fn level(form: MlForm) -> Precedence {
    match form {
        MlForm::Tuple | MlForm::Matched | MlForm::List | MlForm::Record | MlForm::With => Atom,
        MlForm::Array => Atom,
        MlForm::Field => Selection,
        MlForm::Construct | MlForm::Lazy | MlForm::Assert => Application,
        MlForm::SetField => Assignment,
        MlForm::While | MlForm::Up | MlForm::Down => Statement,
        MlForm::Match | MlForm::Let | MlForm::Try | MlForm::Show => Sequence,
    }
}

/// The cases of a lambda that does nothing but match its parameter.
pub(super) fn arms_of_function(lambda: &Expr) -> Option<Vec<Arm<'_>>> {
    let Match { subjects: [subject], arms, .. } = lambda.only_body()?.as_match()? else {
        return None;
    };
    let is_own = lambda.binders().eq([Symbol::argument()]);
    (is_own && subject.as_var() == Some(Symbol::argument())).then_some(arms)
}

/// Those cases, unless they are one that can stand as a parameter and would be read back as a case.
pub(super) fn arms_needing_function(lambda: &Expr) -> Option<Vec<Arm<'_>>> {
    let arms = arms_of_function(lambda)?;
    let [Arm { guard: None, clause, body, .. }] = arms[..] else { return Some(arms) };
    let pattern = &clause.patterns[0];
    let gives_a_function = body.only_body().is_some_and(|it| it.as_lambda().is_some());
    (pattern.parts().is_empty() || pattern.depends_on_when() && gives_a_function).then_some(arms)
}

impl Printer {
    pub fn special(&mut self, expr: &Expr, form: MlForm, operands: &[Expr]) -> &mut Self {
        let start = self.text.len();
        if self.well_formed(expr, form, operands).is_none() {
            // A trace shows a form that is under way by the one part that is running.
            self.text.truncate(start);
            let keyword = form.name().split(['-', '(']).next().unwrap_or_default();
            self.put(keyword).put(" ").exprs(operands, " ", Atom);
        }
        self
    }

    fn well_formed(&mut self, expr: &Expr, form: MlForm, operands: &[Expr]) -> Option<&mut Self> {
        let tag = operands.first().and_then(Expr::as_tag);
        Some(match (form, operands) {
            (MlForm::Tuple | MlForm::Matched, _) => {
                self.put("(").exprs(operands, ", ", Or).put(")")
            }
            (MlForm::List, _) => self.put("[").exprs(operands, "; ", Or).put("]"),
            (MlForm::Array, _) => self.put("[|").exprs(operands, "; ", Or).put("|]"),
            (MlForm::Construct, [name, argument]) => {
                self.expr(name, Atom).put(" ").expr(argument, Selection)
            }
            (MlForm::Record, [_, values @ ..]) => self.put("{").fields(tag?.record()?, values),
            (MlForm::With, [_, old, values @ ..]) => {
                self.put("{").expr(old, Selection).put(" with ").fields(tag?.record()?, values)
            }
            (MlForm::Field | MlForm::SetField, [_, record, value @ ..]) => {
                // `1.x` would read as a float, and `None.x` as a module.
                let is_literal =
                    !matches!(record.as_literal(), None | Some(DatumKind::Verbatim(_)));
                let (open, close) = if is_literal { ("(", ").") } else { ("", ".") };
                self.put(open).expr(record, Selection).put(close).name(tag?.field()?);
                value.iter().fold(self, |this, value| this.put(" <- ").expr(value, Assignment))
            }
            (MlForm::Match | MlForm::Try, _) => self.matching(form, expr.as_match()?)?,
            (MlForm::Let, _) => {
                let Match { subjects, arms, .. } = expr.as_match()?;
                let &Arm { clause, body, .. } = arms.first()?;
                let sides = clause.patterns.iter().zip(subjects);
                self.put("let ").each(sides, " and ", |this, (pattern, init)| {
                    this.pattern(pattern, body, Cons).put(" = ").expr(init, Sequence);
                });
                self.enter(body).scope(body.body())
            }
            (MlForm::While, [test, body]) => {
                self.put("while ").expr(test.only_body()?, Sequence);
                self.put(" do ").expr(body.only_body()?, Sequence).put(" done")
            }
            (MlForm::Up | MlForm::Down, [first, last, body]) => {
                self.put("for ").name(body.binders().next()?).put(" = ").expr(first, Or);
                self.put(if form == MlForm::Up { " to " } else { " downto " });
                self.expr(last, Or).put(" do ").enter(body).body(body.body()).put(" done")
            }
            (MlForm::Lazy, [thunk]) => self.put("lazy ").expr(thunk.only_body()?, Selection),
            (MlForm::Assert, [test]) => self.put("assert ").expr(test, Selection),
            (MlForm::Show, [_, shown]) => self.expr(shown, Sequence),
            _ => return None,
        })
    }

    fn fields(&mut self, record: &Record, values: &[Expr]) -> &mut Self {
        self.each(record.fields.iter().zip(values), "; ", |this, (field, value)| {
            this.name(field.name).put(" = ").expr(value, Or);
        });
        self.put("}")
    }

    fn matching(&mut self, form: MlForm, parts: Match<'_>) -> Option<&mut Self> {
        let Match { subjects: [subject], arms, .. } = parts else { return None };
        let subject = if form == MlForm::Try { subject.only_body()? } else { subject };
        let is_try = arms.iter().all(|arm| arm.clause.handles_exception);
        self.put(if is_try { "try " } else { "match " }).expr(subject, Statement);
        Some(self.put(" with ").arms(&arms, is_try))
    }

    pub(super) fn arms(&mut self, arms: &[Arm<'_>], is_try: bool) -> &mut Self {
        self.each(arms.iter().enumerate(), " | ", |this, (position, arm)| {
            let outer = this.hiding.len();
            this.put(if arm.clause.handles_exception == is_try { "" } else { "exception " });
            this.pattern(&arm.clause.patterns[0], arm.body, Sequence).enter(arm.body);
            if let Some(test) = arm.guard.and_then(Expr::only_body) {
                this.put(" when ").expr(test, Or);
            }
            match arm.body.only_body().filter(|_| position + 1 < arms.len()) {
                Some(body) => this.put(" -> ").expr(body, Statement),
                None => this.put(" -> ").body(arm.body.body()),
            };
            this.hiding.truncate(outer);
        })
    }
}
