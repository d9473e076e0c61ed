//! The forms that courses add to Scheme, and what the student languages demand of the usual ones.

use evaldiff_prose::prose;
use itertools::Itertools;

use super::derived::promise;
use super::{Expander, Keyword, KeywordUse, built_in_call, implicit_check, outline, temporary};
use crate::{BuiltinGroup, Datum, DatumKind, Expr, Kind, Origin, Result, Span, Symbol, fail};

impl Expander<'_> {
    pub fn course_form(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        let span = form.span;
        Ok(match (form.keyword, form.operands) {
            // Its definitions are those of a body, so each model treats them by its rule for inner ones.
            (Keyword::Local, [definitions, body @ ..]) => {
                let definitions = form.list(definitions)?;
                if body.is_empty() {
                    return Err(form.malformed(span));
                }
                let body = self.body_after(form, definitions, body)?;
                Expr::let_in(Vec::new(), body).expanded_from(Keyword::Local)
            }
            (Keyword::Recur, [_, _, _, ..]) => {
                self.derived_form(KeywordUse { keyword: Keyword::Let, ..form })?
            }
            (Keyword::Begin0, [first, rest @ ..]) => {
                let (saved, mut body) = (self.expr(first)?, self.exprs(rest)?);
                body.push(Expr::var(temporary()).at(first.span));
                Expr::with_temporary(saved, span, Expr::sequence(body)).expanded_from(form.keyword)
            }
            (Keyword::Guard, [header, body @ ..]) => {
                let (name, clauses) = form.split(header)?;
                let (name, unhandled) = (form.binder(name)?, built_in_call("unhandled", [], span));
                let choice = self.scoped(&[name], |this| this.clauses(form, clauses, unhandled))?;
                let handler = Expr::delayed_part(vec![name.0], choice.into_body(), header.span);
                self.handling(form, vec![handler], body)?
            }
            (Keyword::WithHandlers, [clauses, body @ ..]) => {
                let mut handlers = Vec::new();
                for clause in form.list(clauses)? {
                    let Some(pair @ [_, _]) = clause.list() else {
                        return Err(form.malformed(clause.span));
                    };
                    handlers.extend(self.exprs(pair)?);
                }
                self.handling(form, handlers, body)?
            }
            (Keyword::LetSyntax | Keyword::LetrecSyntax, [bindings, body @ ..]) => {
                self.let_syntax(form, bindings, body)?
            }
            (Keyword::SyntaxError, [message, irritants @ ..])
                if let Some(message) = message.string() =>
            {
                let shown = irritants.iter().map(|it| format!(" {}", outline(it, 3))).join("");
                return fail(span, prose!("{message}{shown}"), "change this use of the macro");
            }
            (Keyword::LetSyntax | Keyword::LetrecSyntax | Keyword::SyntaxError, _) => {
                return Err(form.malformed(span));
            }
            (Keyword::Match, _) => self.match_form(form)?,
            (Keyword::Cases, _) => self.cases(form)?,
            (Keyword::CaseLambda, _) => self.case_lambda(form)?,
            (Keyword::LetValues | Keyword::LetStarValues, [bindings, body @ ..]) => {
                self.let_values(form, form.list(bindings)?, body)?
            }
            (Keyword::Receive, [formals, init, body @ ..]) => {
                self.bind_values(form, &[(formals, init)], |this, _| this.body(form, body))?
            }
            (Keyword::DelayForce, [delayed]) => {
                promise(built_in_call("force", [self.expr(delayed)?], delayed.span), span)
            }
            (keyword, _) if keyword.defines() => {
                let name = keyword.name();
                let hint = prose!(
                    "`{name}` belongs at top level or directly in a body; wrap this part in (let () ...)"
                );
                return fail(span, "a definition stands where an expression is needed", hint);
            }
            (keyword, _) => built_in_call(keyword.name(), self.operands_of_check(form)?, span),
        })
    }

    /// The call of the built-in that runs `body`, and takes its exceptions.
    fn handling(
        &mut self,
        form: KeywordUse<'_>,
        mut handlers: Vec<Expr>,
        body: &[Datum],
    ) -> Result<Expr> {
        handlers.push(Expr::delayed_part(Vec::new(), self.body(form, body)?, form.span));
        Ok(built_in_call(form.keyword.name(), handlers, form.span))
    }

    /// A form for testing is a call of the built-in of its name, with the code under test delayed.
    fn operands_of_check(&mut self, form: KeywordUse<'_>) -> Result<Vec<Expr>> {
        use Keyword::{CheckError, CheckRandom, TestBegin, TestCase, TestSuite};
        Ok(match (form.keyword, form.operands) {
            (CheckError, [tried]) => vec![self.delayed(tried)?],
            (CheckError, [tried, message]) => vec![self.delayed(tried)?, self.expr(message)?],
            (CheckRandom, [actual, wanted]) => vec![self.delayed(actual)?, self.delayed(wanted)?],
            (TestBegin, body) => vec![self.tests(form, body)?],
            (TestCase | TestSuite, [name, body @ ..]) => {
                vec![self.expr(name)?, self.tests(form, body)?]
            }
            _ => return Err(form.malformed(form.span)),
        })
    }

    fn delayed(&mut self, datum: &Datum) -> Result<Expr> {
        Ok(Expr::delayed_part(Vec::new(), self.expr(datum)?.into_body(), datum.span))
    }

    /// The body of a test, which may be empty or end in a definition.
    fn tests(&mut self, form: KeywordUse<'_>, body: &[Datum]) -> Result<Expr> {
        let needs_a_value = body.last().is_none_or(|last| self.is_definition(last));
        let void = needs_a_value.then(|| DatumKind::Void.at(form.span));
        Ok(Expr::delayed_part(Vec::new(), self.body_after(form, body, void.as_slice())?, form.span))
    }

    /// Racket's `stream-cons`, which delays its first operand too.
    pub fn lazy_stream(&mut self, first: &Datum, rest: &Datum, span: Span) -> Result<Expr> {
        let operands =
            [promise(self.expr(first)?, first.span), promise(self.expr(rest)?, rest.span)];
        Ok(built_in_call("stream-pair", operands, span).expanded_from(Keyword::ConsStream))
    }

    /// The test of an `if` or its kin.
    pub fn test(&mut self, datum: &Datum) -> Result<Expr> {
        let test = self.expr(datum)?;
        if !self.is_student_keyword("if") || self.is_surely_boolean(&test) {
            return Ok(test);
        }
        Ok(implicit_check("boolean", [test], datum.span))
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
        if self.is_student_keyword("cond") {
            implicit_check("no-clause", [], span)
        } else {
            Expr::void(span)
        }
    }

    /// Whether this form is a student language's own, and not one that `(require racket)` has put in its place.
    pub fn is_student_keyword(&self, keyword: &str) -> bool {
        self.is_student() && !self.is_imported(Symbol::new(keyword))
    }

    /// A student language's `...` stands for code that is still to be written.
    pub fn template(&self, datum: &Datum) -> Option<Expr> {
        let name = datum.head().or(datum.symbol()).filter(|_| self.is_student())?.as_str();
        let is_dots = name.len() > 1 && name.bytes().all(|byte| byte == b'.');
        let shown = || Expr::literal(DatumKind::String(outline(datum, 3).to_string().into()));
        is_dots.then(|| implicit_check("unfinished", [shown().at(datum.span)], datum.span))
    }
}
