//! The forms that a dialect's own system refuses, though evaldiff can read them.

use super::Keyword::{
    And, Arrow, Begin, Case, Cond, Define, DefineStruct, DefineValues, If, Lambda, Let, LetStar,
    LetStarValues, LetValues, Letrec, Local, Match, Or, Quasiquote, Quote, Unless, When,
};
use super::{Expander, KeywordUse};
use crate::CompileErrorKind::{NotCalled, OneArmedIf, Redefined, VariableCalled, WrongArity};
use crate::dialect::CompileRules::{
    Advanced, Beginner, Intermediate, Module, Racket, Unknown, WithLambda,
};
use crate::dialect::FormSet;
use crate::{Datum, DatumKind, Span, Symbol};

const STUDENTS_KEYWORDS: &str = "define define-struct lambda λ cond else if and or quote require empty true false \
    local let let* letrec time set! when unless begin begin0 case delay recur shared";

impl Expander<'_> {
    pub fn check_form(&mut self, form: KeywordUse<'_>) {
        // A library may bring another keyword of this name, with other rules.
        let is_the_dialects =
            |head: Symbol| self.own_free_name(head).is_some_and(|it| !self.is_imported(it));
        if self.unit.dialect.rules == Unknown || !form.source.head().is_some_and(is_the_dialects) {
            return;
        }
        if let (Local, [definitions, ..]) = (form.keyword, form.operands)
            && let Some(other) = definitions.items().iter().find(|it| !self.may_define(it))
        {
            self.reject_form(Module, "`local` begins with definitions alone", other.span);
        }
        match (form.keyword, form.operands) {
            (If, [_, _]) => self.reject(Racket, OneArmedIf, form.span),
            (Begin, []) => self.reject_form(Module, "`begin` needs an expression", form.span),
            (LetValues | LetStarValues, [bindings, ..]) => {
                let formals = bindings.items().iter().flat_map(|it| it.items().first());
                formals.for_each(|it| self.check_values(it));
            }
            (DefineValues, [names, _]) => self.check_values(names),
            _ if self.is_student() => self.check_students_form(form),
            (Case, [_, clauses @ ..]) => {
                let mut seconds = clauses.iter().filter_map(|clause| clause.items().get(1));
                if let Some(arrow) = seconds.find(|it| self.keyword(it) == Some(Arrow)) {
                    self.reject_form(Module, "`case` has no `=>`", arrow.span);
                }
            }
            _ => {}
        }
    }

    /// What is not a form that evaldiff knows may be a macro that defines something.
    fn may_define(&self, datum: &Datum) -> bool {
        let Some(head) = datum.head() else { return false };
        match self.keyword_use(datum) {
            Some(form) => form.keyword.defines() || form.keyword == Begin,
            None => {
                self.macro_named(head).is_some()
                    || self.program.may_have_unseen_names
                    || head.as_str().starts_with("def")
            }
        }
    }

    fn check_values(&mut self, names: &Datum) {
        if names.list().is_none() {
            self.reject_form(Module, "no name takes the rest of several values", names.span);
        }
    }

    fn check_students_form(&mut self, form: KeywordUse<'_>) {
        let span = form.span;
        match (form.keyword, form.operands) {
            (And | Or, [] | [_]) => {
                self.reject_form(Advanced, "`and` and `or` need two operands at the least", span)
            }
            (Cond, []) => self.reject_form(Advanced, "`cond` needs a clause", span),
            (Cond, clauses) => {
                if let Some(clause) = clauses.iter().find(|it| it.items().len() != 2) {
                    let rule = "a clause is one question and one answer";
                    self.reject_form(Advanced, rule, clause.span);
                }
            }
            (Let, [name, ..]) if name.symbol().is_some() => {
                self.reject_form(WithLambda, "`let` has no name", name.span)
            }
            (Let | LetStar | Letrec | When | Unless | Local, [_, body @ ..]) => {
                self.check_body(body)
            }
            (Lambda, [parameters, body @ ..]) => {
                if !self.named_lambdas.contains(&span) {
                    let rule = "a `lambda` stands only as a name's definition";
                    self.reject_form(Intermediate, rule, span);
                }
                self.check_function(parameters.list(), body, span);
            }
            (Define, [header, body @ ..]) if header.symbol().is_none() => {
                let parameters = header.head().and(header.list()).map(|items| &items[1..]);
                self.check_function(parameters, body, span);
            }
            (Case, [_, clauses @ ..]) => {
                let mut choices =
                    clauses.iter().flat_map(|it| it.items().first()).flat_map(Datum::items);
                let is_allowed =
                    |it: &Datum| matches!(it.kind, DatumKind::Symbol(_) | DatumKind::Number(_));
                if let Some(other) = choices.find(|it| !is_allowed(it)) {
                    let rule = "`case` chooses among symbols and numbers";
                    self.reject_form(Advanced, rule, other.span);
                }
                let bodies = clauses.iter().filter_map(|it| it.items().get(1..));
                bodies.for_each(|body| self.check_body(body));
            }
            (Match, [_, clauses @ ..]) => {
                let is_rackets = |it: &Datum| {
                    matches!(it.split(), Some(("?" | "and" | "or" | "not" | "list-rest", _)))
                };
                let is_larger = |clause: &&Datum| match clause.items() {
                    [pattern, _] => {
                        pattern.head().is_none_or(|it| !it.as_str().ends_with("quote"))
                            && pattern.nodes().any(is_rackets)
                    }
                    _ => true,
                };
                if let Some(clause) = clauses.iter().find(is_larger) {
                    let rule = "a clause of `match` is one plain pattern and one answer";
                    self.reject_form(Advanced, rule, clause.span);
                }
            }
            (DefineStruct, [_, _, option, ..]) => {
                self.reject_form(Advanced, "a structure has no options", option.span)
            }
            (Quote, [quoted]) => {
                let is_simple = quoted.symbol().is_some() || quoted.list() == Some(&[]);
                if !is_simple && !self.unit.dialect.exports("quasiquote") {
                    self.reject_form(Beginner, "only a symbol or `()` can be quoted", span);
                }
                self.check_for_dots(quoted);
            }
            (Quasiquote, [template]) => self.check_for_dots(template),
            _ => {}
        }
        match (form.keyword, form.operands) {
            (Define, [name, init]) if name.symbol().is_some() => {
                _ = self.named_lambdas.insert(init.span)
            }
            (Let | LetStar | Letrec, [bindings, _]) => {
                let inits = bindings.items().iter().filter_map(|binding| binding.items().get(1));
                self.named_lambdas.extend(inits.map(|init| init.span));
            }
            _ => {}
        }
    }

    fn check_for_dots(&mut self, datum: &Datum) {
        // The reader turns `(a . ,b)` into `(a unquote b)`.
        let has_a_dot = |it: &&Datum| match it.items() {
            [_, .., mark, _] if mark.is_symbol("unquote") => true,
            _ => matches!(it.kind, DatumKind::Dotted(_)),
        };
        if let Some(pair) = datum.nodes().find(has_a_dot) {
            self.reject_form(Advanced, "a list has no dot", pair.span);
        }
    }

    /// `parameters` is `None` if they are no plain list of names.
    fn check_function(&mut self, parameters: Option<&[Datum]>, body: &[Datum], span: Span) {
        match parameters {
            None => self.reject_form(Advanced, "a function has one fixed list of parameters", span),
            Some([]) => self.reject_form(WithLambda, "a function must have a parameter", span),
            Some(_) => {}
        }
        self.check_body(body);
    }

    fn check_body(&mut self, body: &[Datum]) {
        if let [_, second, ..] = body {
            self.reject_form(Advanced, "a body is one expression", second.span);
        }
    }

    /// What the student languages demand of a call.
    pub fn check_call(&mut self, head: &Datum, operands: usize, whole: Span) {
        let Some(name) = head.symbol() else {
            let rule = "a call begins with a function's name";
            return self.reject_form(Intermediate, rule, head.span);
        };
        if !self.is_student() {
            return;
        }
        if name.as_str().starts_with("check-")
            && self.unit.dialect.exports(name.as_str())
            && !self.is_bound(name)
            && self.running_check.as_ref().is_none_or(|check| check.place != whole)
        {
            self.reject_form(Advanced, "a check stands only at top level", whole);
        }
        let arity = self.census.functions.get(&name).copied();
        if self.is_local(name) || arity.is_none() && self.census.top_level.contains(&name) {
            self.reject(Beginner, VariableCalled(name), head.span);
        } else if let Some(arity) = arity.filter(|&arity| arity != operands) {
            self.reject(Beginner, WrongArity(name, arity), whole);
        }
    }

    /// Racket checks this much of a check before it runs the file.
    pub fn check_operands_of_check(&mut self, check: &Datum) {
        let Some((name, operands)) = check.split() else { return };
        let counts = match name {
            "check-error" => 1..=2,
            "check-within" | "check-range" => 3..=3,
            "check-member-of" => 2..=usize::MAX,
            _ => 2..=2,
        };
        if !counts.contains(&operands.len()) {
            self.reject_form(Module, "this check has another number of parts", check.span);
        }
    }

    /// A student language lets no variable hide one of its keywords.
    pub fn check_new_names(&mut self, names: &[(Symbol, Span)]) {
        let is_keyword = |name: &str| {
            STUDENTS_KEYWORDS.split(' ').any(|it| it == name)
                && self.unit.dialect.exports(name)
                && self.is_student_keyword(name)
        };
        if self.is_student_keyword("define")
            && let Some(&(name, place)) = names.iter().find(|it| is_keyword(it.0.as_str()))
        {
            self.reject(Advanced, Redefined(name), place);
        }
    }

    /// What Racket's languages demand of a name that is not called.
    pub fn check_mention(&mut self, name: Symbol, place: Span) {
        let (text, dialect) = (name.as_str(), self.unit.dialect);
        if dialect.forms == FormSet::Racket && ["...", "_"].contains(&text) && !self.is_bound(name)
        {
            self.reject_form(Module, "`...` and `_` are not expressions", place);
        }
        let is_constant = ["e", "pi", "null", "empty", "true", "false", "eof"].contains(&text);
        let is_primitive = dialect.exports(text) && !is_constant;
        if !self.is_local(name) && (is_primitive || self.census.functions.contains_key(&name)) {
            self.reject(Beginner, NotCalled(name), place);
        }
    }
}
