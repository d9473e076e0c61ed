//! The forms that are calls of a built-in, as they were written.

use super::Printer;
use crate::descriptor::{Arm, Match};
use crate::ml::level::Precedence;
use crate::ml::special::MlForm;
use crate::{Expr, Symbol};

pub(super) fn level(special: MlForm) -> Precedence {
    match special {
        MlForm::Tuple | MlForm::Matched | MlForm::List | MlForm::Record | MlForm::With => {
            Precedence::Atom
        }
        MlForm::Field => Precedence::Selection,
        MlForm::Construct | MlForm::Lazy | MlForm::Assert => Precedence::Application,
        MlForm::SetField => Precedence::Assignment,
        MlForm::While | MlForm::Up | MlForm::Down => Precedence::Statement,
        MlForm::Match | MlForm::Let | MlForm::Try | MlForm::Show => Precedence::Sequence,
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

/// Whether the cases are one that can stand as a parameter, and would be read back as a case.
pub(super) fn is_plain(arms: &[Arm<'_>]) -> bool {
    let [Arm { guard: None, clause, body, .. }] = arms else { return false };
    let gives_a_function = body.only_body().is_some_and(|it| it.as_lambda().is_some());
    !clause.patterns[0].parts().is_empty()
        && !(clause.patterns[0].depends_on_when() && gives_a_function)
}

impl Printer {
    pub(super) fn special(&mut self, form: &Expr, special: MlForm, operands: &[Expr]) {
        let start = self.text.len();
        if self.well_formed(form, special, operands).is_none() {
            // A trace shows a form that is under way by the one part that is running.
            self.text.truncate(start);
            let keyword = special.name().split(['-', '(']).next().unwrap_or_default();
            self.put(keyword)
                .put(" ")
                .each(operands, " ", |this, it| _ = this.expr(it, Precedence::Atom));
        }
    }

    fn well_formed(
        &mut self,
        form: &Expr,
        special: MlForm,
        operands: &[Expr],
    ) -> Option<&mut Self> {
        let item = |this: &mut Self, expr: &Expr| _ = this.expr(expr, Precedence::Or);
        let tag = operands.first().and_then(Expr::as_tag);
        Some(match (special, operands) {
            (MlForm::Tuple | MlForm::Matched, _) => {
                self.put("(").each(operands, ", ", item).put(")")
            }
            (MlForm::List, _) => self.put("[").each(operands, "; ", item).put("]"),
            (MlForm::Construct, [name, argument]) => {
                self.expr(name, Precedence::Atom).put(" ").expr(argument, Precedence::Selection)
            }
            (MlForm::Record, [_, values @ ..]) => {
                self.put("{").fields(tag?.record()?.fields.iter().map(|it| it.name), values)
            }
            (MlForm::With, [_, old, values @ ..]) => {
                self.put("{").expr(old, Precedence::Selection).put(" with ");
                self.fields(tag?.record()?.fields.iter().map(|it| it.name), values)
            }
            (MlForm::Field | MlForm::SetField, [_, record, value @ ..]) => {
                // `1.x` would read as a float, and `None.x` as a module.
                let is_literal = matches!(record.kind, crate::Kind::Literal(_))
                    && !matches!(&record.kind, crate::Kind::Literal(it) if matches!(it.kind, crate::DatumKind::Verbatim(_)));
                let (open, close) = if is_literal { ("(", ").") } else { ("", ".") };
                self.put(open).expr(record, Precedence::Selection).put(close).name(tag?.field()?);
                value
                    .iter()
                    .fold(self, |this, value| this.put(" <- ").expr(value, Precedence::Assignment))
            }
            (MlForm::Match | MlForm::Try, _) => self.matching(special, form.as_match()?)?,
            (MlForm::Let, _) => {
                let Match { subjects, arms, .. } = form.as_match()?;
                let &Arm { clause, body, .. } = arms.first()?;
                let sides = clause.patterns.iter().zip(subjects);
                self.put("let ").each(sides, " and ", |this, (pattern, init)| {
                    this.pattern(pattern, body, Precedence::Cons)
                        .put(" = ")
                        .expr(init, Precedence::Sequence);
                });
                self.enter(body).scope(body.body())
            }
            (MlForm::While, [test, body]) => {
                self.put("while ").expr(test.only_body()?, Precedence::Sequence);
                self.put(" do ").expr(body.only_body()?, Precedence::Sequence).put(" done")
            }
            (MlForm::Up | MlForm::Down, [first, last, body]) => {
                self.put("for ")
                    .name(body.binders().next()?)
                    .put(" = ")
                    .expr(first, Precedence::Or);
                self.put(if special == MlForm::Up { " to " } else { " downto " });
                self.expr(last, Precedence::Or)
                    .put(" do ")
                    .enter(body)
                    .body(body.body())
                    .put(" done")
            }
            (MlForm::Lazy, [thunk]) => {
                self.put("lazy ").expr(thunk.only_body()?, Precedence::Selection)
            }
            (MlForm::Assert, [test]) => self.put("assert ").expr(test, Precedence::Selection),
            (MlForm::Show, [_, shown]) => self.expr(shown, Precedence::Sequence),
            _ => return None,
        })
    }

    fn fields(&mut self, names: impl Iterator<Item = Symbol>, values: &[Expr]) -> &mut Self {
        self.each(names.zip(values), "; ", |this, (name, value)| {
            this.name(name).put(" = ").expr(value, Precedence::Or);
        });
        self.put("}")
    }

    fn matching(&mut self, special: MlForm, form: Match<'_>) -> Option<&mut Self> {
        let Match { subjects: [subject], arms, .. } = form else { return None };
        let subject = if special == MlForm::Try { subject.only_body()? } else { subject };
        let is_try = arms.iter().all(|arm| arm.clause.handles_exception);
        self.put(if is_try { "try " } else { "match " }).expr(subject, Precedence::Statement);
        Some(self.put(" with ").arms(&arms, is_try))
    }

    pub(super) fn arms(&mut self, arms: &[Arm<'_>], is_try: bool) -> &mut Self {
        self.each(arms.iter().enumerate(), " | ", |this, (position, arm)| {
            let outer = this.hiding.len();
            this.put(if arm.clause.handles_exception == is_try { "" } else { "exception " });
            this.pattern(&arm.clause.patterns[0], arm.body, Precedence::Sequence).enter(arm.body);
            if let Some(test) = arm.guard.and_then(Expr::only_body) {
                this.put(" when ").expr(test, Precedence::Or);
            }
            match arm.body.only_body().filter(|_| position + 1 < arms.len()) {
                Some(body) => this.put(" -> ").expr(body, Precedence::Statement),
                None => this.put(" -> ").body(arm.body.body()),
            };
            this.hiding.truncate(outer);
        })
    }
}
