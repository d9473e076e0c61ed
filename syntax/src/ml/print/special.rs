//! The forms that are calls of a built-in, as they were written.

use super::Printer;
use crate::descriptor::{Arm, Match};
use crate::ml::level::Level;
use crate::ml::special::Special;
use crate::{Expr, Symbol};

pub(super) fn level(special: Special) -> Level {
    match special {
        Special::Tuple | Special::Matched | Special::List | Special::Record | Special::With => {
            Level::Atom
        }
        Special::Field => Level::Selection,
        Special::Construct | Special::Lazy | Special::Assert => Level::Application,
        Special::SetField => Level::Assignment,
        Special::While | Special::Up | Special::Down => Level::Statement,
        Special::Match | Special::Let | Special::Try | Special::Show => Level::Sequence,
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
    pub(super) fn special(&mut self, form: &Expr, special: Special, operands: &[Expr]) {
        let start = self.text.len();
        if self.well_formed(form, special, operands).is_none() {
            // A trace shows a form that is under way by the one part that is running.
            self.text.truncate(start);
            let keyword = special.name().split(['-', '(']).next().unwrap_or_default();
            self.put(keyword)
                .put(" ")
                .each(operands, " ", |this, it| _ = this.expr(it, Level::Atom));
        }
    }

    fn well_formed(
        &mut self,
        form: &Expr,
        special: Special,
        operands: &[Expr],
    ) -> Option<&mut Self> {
        let item = |this: &mut Self, expr: &Expr| _ = this.expr(expr, Level::Or);
        let tag = operands.first().and_then(Expr::as_tag);
        Some(match (special, operands) {
            (Special::Tuple | Special::Matched, _) => {
                self.put("(").each(operands, ", ", item).put(")")
            }
            (Special::List, _) => self.put("[").each(operands, "; ", item).put("]"),
            (Special::Construct, [name, argument]) => {
                self.expr(name, Level::Atom).put(" ").expr(argument, Level::Selection)
            }
            (Special::Record, [_, values @ ..]) => {
                self.put("{").fields(tag?.record()?.fields.iter().map(|it| it.name), values)
            }
            (Special::With, [_, old, values @ ..]) => {
                self.put("{").expr(old, Level::Selection).put(" with ");
                self.fields(tag?.record()?.fields.iter().map(|it| it.name), values)
            }
            (Special::Field | Special::SetField, [_, record, value @ ..]) => {
                // `1.x` would read as a float, and `None.x` as a module.
                let is_literal = matches!(record.kind, crate::Kind::Literal(_))
                    && !matches!(&record.kind, crate::Kind::Literal(it) if matches!(it.kind, crate::DatumKind::Verbatim(_)));
                let (open, close) = if is_literal { ("(", ").") } else { ("", ".") };
                self.put(open).expr(record, Level::Selection).put(close).name(tag?.field()?);
                value
                    .iter()
                    .fold(self, |this, value| this.put(" <- ").expr(value, Level::Assignment))
            }
            (Special::Match | Special::Try, _) => self.matching(special, form.as_match()?)?,
            (Special::Let, _) => {
                let Match { subjects, arms, .. } = form.as_match()?;
                let &Arm { clause, body, .. } = arms.first()?;
                let sides = clause.patterns.iter().zip(subjects);
                self.put("let ").each(sides, " and ", |this, (pattern, init)| {
                    this.pattern(pattern, body, Level::Cons).put(" = ").expr(init, Level::Sequence);
                });
                self.enter(body).scope(body.body())
            }
            (Special::While, [test, body]) => {
                self.put("while ").expr(test.only_body()?, Level::Sequence);
                self.put(" do ").expr(body.only_body()?, Level::Sequence).put(" done")
            }
            (Special::Up | Special::Down, [first, last, body]) => {
                self.put("for ").name(body.binders().next()?).put(" = ").expr(first, Level::Or);
                self.put(if special == Special::Up { " to " } else { " downto " });
                self.expr(last, Level::Or).put(" do ").enter(body).body(body.body()).put(" done")
            }
            (Special::Lazy, [thunk]) => {
                self.put("lazy ").expr(thunk.only_body()?, Level::Selection)
            }
            (Special::Assert, [test]) => self.put("assert ").expr(test, Level::Selection),
            (Special::Show, [_, shown]) => self.expr(shown, Level::Sequence),
            _ => return None,
        })
    }

    fn fields(&mut self, names: impl Iterator<Item = Symbol>, values: &[Expr]) -> &mut Self {
        self.each(names.zip(values), "; ", |this, (name, value)| {
            this.name(name).put(" = ").expr(value, Level::Or);
        });
        self.put("}")
    }

    fn matching(&mut self, special: Special, form: Match<'_>) -> Option<&mut Self> {
        let Match { subjects: [subject], arms, .. } = form else { return None };
        let subject = if special == Special::Try { subject.only_body()? } else { subject };
        let is_try = arms.iter().all(|arm| arm.clause.handles_exception);
        self.put(if is_try { "try " } else { "match " }).expr(subject, Level::Statement);
        Some(self.put(" with ").arms(&arms, is_try))
    }

    pub(super) fn arms(&mut self, arms: &[Arm<'_>], is_try: bool) -> &mut Self {
        self.each(arms.iter().enumerate(), " | ", |this, (position, arm)| {
            let outer = this.hiding.len();
            this.put(if arm.clause.handles_exception == is_try { "" } else { "exception " });
            this.pattern(&arm.clause.patterns[0], arm.body, Level::Sequence).enter(arm.body);
            if let Some(test) = arm.guard.and_then(Expr::only_body) {
                this.put(" when ").expr(test, Level::Or);
            }
            match arm.body.only_body().filter(|_| position + 1 < arms.len()) {
                Some(body) => this.put(" -> ").expr(body, Level::Statement),
                None => this.put(" -> ").body(arm.body.body()),
            };
            this.hiding.truncate(outer);
        })
    }
}
