//! The forms that courses add to Scheme, and what the student languages demand of the usual ones.

use evaldiff_prose::prose;

use super::clauses::part;
use super::derived::{built_in_call, promise};
use super::expand::{Expander, KeywordUse, void};
use super::{Keyword, temporary};
use crate::dialect::FormSet;
use crate::error::{Result, fail};
use crate::load::TopLevelMeaning;
use crate::{Binding, BuiltinGroup, Datum, DatumKind, Expr, Kind, Origin, Span, Symbol};

impl Expander<'_> {
    pub fn course_form(&mut self, form: KeywordUse<'_>, whole: &Datum) -> Result<Expr> {
        let span = form.span;
        Ok(match (form.keyword, form.operands) {
            (Keyword::Local, [definitions, body @ ..]) => {
                self.local(form, form.list(definitions)?, body)?
            }
            (Keyword::Recur, [_, _, _, ..]) => {
                self.derived_form(KeywordUse { keyword: Keyword::Let, ..form })?
            }
            (Keyword::Begin0, [first, rest @ ..]) => {
                let saved = Binding { name: temporary(), span, init: self.expr(first)? };
                let mut body = self.exprs(rest)?;
                body.push(Expr::var(temporary()).at(first.span));
                Expr::let_in(vec![saved], Expr::sequence(body).into_body())
                    .expanded_from(Keyword::Begin0)
            }
            (Keyword::Match, [subject, clauses @ ..]) => {
                self.match_form(form, whole, subject, clauses)?
            }
            (Keyword::Cases, [name, subject, clauses @ ..]) => {
                self.cases(form, name, subject, clauses)?
            }
            (Keyword::CaseLambda, _) => self.case_lambda(form)?,
            (Keyword::LetValues | Keyword::LetStarValues, [bindings, body @ ..]) => {
                self.let_values(form, form.list(bindings)?, body)?
            }
            (Keyword::Receive, [formals, init, body @ ..]) => {
                self.bind_values(form, &[(formals, init)], |this, _| this.body(form, body))?
            }
            (Keyword::DelayForce, [delayed]) => {
                promise(built_in_call("force", vec![self.expr(delayed)?], delayed.span), span)
            }
            (Keyword::CheckError, [tried, message @ ..]) if message.len() <= 1 => {
                let tried = self.delayed(tried)?;
                built_in_call(
                    "check-error",
                    std::iter::once(tried).chain(self.exprs(message)?).collect(),
                    span,
                )
            }
            (Keyword::CheckRandom, [actual, expected]) => built_in_call(
                "check-random",
                vec![self.delayed(actual)?, self.delayed(expected)?],
                span,
            ),
            (Keyword::TestBegin, body) => {
                built_in_call("test-begin", vec![self.tests(form, body)?], span)
            }
            (Keyword::TestCase | Keyword::TestSuite, [name, body @ ..]) => built_in_call(
                form.keyword.name(),
                vec![self.expr(name)?, self.tests(form, body)?],
                span,
            ),
            (keyword, _) if keyword.defines() => {
                let name = keyword.name();
                return fail(
                    span,
                    "a definition stands where an expression is needed",
                    prose!(
                        "`{name}` belongs at top level or directly in a body; wrap this part in (let () ...)"
                    ),
                );
            }
            _ => return Err(form.malformed(span)),
        })
    }

    /// Its definitions are those of a body, so each model treats them by its rule for inner ones.
    fn local(
        &mut self,
        form: KeywordUse<'_>,
        definitions: &[Datum],
        body: &[Datum],
    ) -> Result<Expr> {
        if body.is_empty() {
            return Err(form.malformed(form.span));
        }
        Ok(Expr::let_in(Vec::new(), self.body_after(form, definitions, body)?)
            .expanded_from(Keyword::Local))
    }

    fn delayed(&mut self, datum: &Datum) -> Result<Expr> {
        Ok(part(&[], self.expr(datum)?.into_body(), datum.span))
    }

    /// The body of a test, which may be empty or end in a definition.
    fn tests(&mut self, form: KeywordUse<'_>, body: &[Datum]) -> Result<Expr> {
        let nothing = Datum { kind: DatumKind::Void, span: form.span };
        let ends_well = body
            .last()
            .is_some_and(|last| self.keyword_use(last).is_none_or(|it| !it.keyword.defines()));
        let body = self.body_after(
            form,
            body,
            if ends_well { &[] } else { std::slice::from_ref(&nothing) },
        )?;
        Ok(part(&[], body, form.span))
    }

    /// Racket's `stream-cons`, which delays its first operand too.
    pub fn lazy_stream(&mut self, first: &Datum, rest: &Datum, span: Span) -> Result<Expr> {
        let operands =
            vec![promise(self.expr(first)?, first.span), promise(self.expr(rest)?, rest.span)];
        Ok(built_in_call("stream-pair", operands, span).expanded_from(Keyword::ConsStream))
    }

    /// The test of an `if` or its kin.
    pub fn test(&mut self, datum: &Datum) -> Result<Expr> {
        let test = self.expr(datum)?;
        if !self.has_the_students("if") || self.is_surely_boolean(&test) {
            return Ok(test);
        }
        Ok(built_in_call("boolean", vec![test], datum.span).with_origin(Origin::ImplicitCheck))
    }

    fn is_surely_boolean(&self, test: &Expr) -> bool {
        match &test.kind {
            Kind::Literal(datum) => matches!(datum.kind, DatumKind::Bool(_)),
            Kind::Call(parts) if let Some(name) = parts[0].as_var() => {
                let is_test = name.as_str().ends_with('?')
                    || ["=", "<", ">", "<=", ">=", "not"].contains(&name.as_str());
                is_test && !self.is_bound(name) && BuiltinGroup::Core.holds(name.as_str())
            }
            _ => matches!(test.origin, Origin::Form(Keyword::And | Keyword::Or)),
        }
    }

    /// What a `cond` or `case` does if no clause applies.
    pub fn otherwise(&self, span: Span) -> Expr {
        match self.has_the_students("cond") {
            true => built_in_call("no-clause", Vec::new(), span).with_origin(Origin::ImplicitCheck),
            false => void(span),
        }
    }

    /// Whether this form is a student language's own, and not one that `(require racket)` has put in its place.
    pub fn has_the_students(&self, keyword: &str) -> bool {
        self.unit.dialect.forms == FormSet::Student
            && self.linker.imported(self.number, Symbol::new(keyword)) == TopLevelMeaning::Nothing
    }

    /// A student language's `...` stands for code that is still to be written.
    pub fn template(&self, datum: &Datum) -> Option<Expr> {
        let name = datum
            .head()
            .or(datum.symbol())
            .filter(|_| self.unit.dialect.forms == FormSet::Student)?;
        let is_dots = name.as_str().len() > 1 && name.as_str().bytes().all(|byte| byte == b'.');
        let shown =
            || Expr::literal(DatumKind::String(super::scope::outline(datum, 3).to_string().into()));
        is_dots.then(|| {
            built_in_call("unfinished", vec![shown().at(datum.span)], datum.span)
                .with_origin(Origin::ImplicitCheck)
        })
    }
}
