//! The forms that a dialect's own system refuses, though evaldiff can read them.

use super::Keyword;
use super::expand::{Expander, KeywordUse};
use crate::dialect::{CompileRules, FormSet};
use crate::load::TopLevelMeaning;
use crate::{CompileErrorKind, Datum, DatumKind, Span, Symbol};

const ONE_EXPRESSION: &str = "a body is one expression";
const STUDENTS_KEYWORDS: &str = "define define-struct lambda λ cond else if and or quote require empty true false \
    local let let* letrec time set! when unless begin begin0 case delay recur shared";

impl Expander<'_> {
    fn refuse_form(&mut self, rules: CompileRules, rule: &'static str, place: Span) {
        self.object(rules, CompileErrorKind::Form(rule), place);
    }

    /// Whether the keyword is the dialect's own. A library may bring another, with other rules.
    fn is_the_dialects(&self, whole: &Datum) -> bool {
        whole.head().is_some_and(|head| {
            head.unreserved().is_none()
                && self.linker.imported(self.number, head) == TopLevelMeaning::Nothing
        })
    }

    pub fn check_form(&mut self, form: KeywordUse<'_>, whole: &Datum) {
        if self.unit.dialect.rules == CompileRules::Unknown || !self.is_the_dialects(whole) {
            return;
        }
        let span = form.span;
        if let (Keyword::Local, [definitions, ..]) = (form.keyword, form.operands) {
            // What is not a form that evaldiff knows may be a macro that defines something.
            let may_define = |it: &&Datum| match self.keyword_use(it) {
                Some(form) => form.keyword.defines() || form.keyword == Keyword::Begin,
                None => it.head().is_some_and(|head| {
                    self.whole.may_have_unseen_names || head.as_str().starts_with("def")
                }),
            };
            if let Some(other) = definitions.items().iter().find(|it| !may_define(it)) {
                self.refuse_form(
                    CompileRules::Module,
                    "`local` begins with definitions alone",
                    other.span,
                );
            }
        }
        match (form.keyword, form.operands) {
            (Keyword::If, [_, _]) => {
                self.object(CompileRules::Racket, CompileErrorKind::OneArmedIf, span)
            }
            (Keyword::Begin, []) => {
                self.refuse_form(CompileRules::Module, "`begin` needs an expression", span)
            }
            (Keyword::LetValues | Keyword::LetStarValues, [bindings, ..]) => bindings
                .items()
                .iter()
                .flat_map(|it| it.items().first())
                .for_each(|it| self.check_values(it)),
            (Keyword::DefineValues, [names, _]) => self.check_values(names),
            (Keyword::Case, [_, clauses @ ..]) if self.unit.dialect.forms != FormSet::Student => {
                let arrows = clauses.iter().filter_map(|clause| clause.items().get(1));
                if let Some(arrow) =
                    arrows.into_iter().find(|it| self.keyword(it) == Some(Keyword::Arrow))
                {
                    self.refuse_form(CompileRules::Module, "`case` has no `=>`", arrow.span);
                }
            }
            _ if self.unit.dialect.forms == FormSet::Student => self.check_students_form(form),
            _ => {}
        }
    }

    fn check_values(&mut self, names: &Datum) {
        if names.list().is_none() {
            self.refuse_form(
                CompileRules::Module,
                "no name takes the rest of several values",
                names.span,
            );
        }
    }

    fn check_students_form(&mut self, form: KeywordUse<'_>) {
        let span = form.span;
        match (form.keyword, form.operands) {
            (Keyword::And | Keyword::Or, [] | [_]) => self.refuse_form(
                CompileRules::Advanced,
                "`and` and `or` need two operands at the least",
                span,
            ),
            (Keyword::Cond, []) => {
                self.refuse_form(CompileRules::Advanced, "`cond` needs a clause", span)
            }
            (Keyword::Cond, clauses) => {
                if let Some(clause) = clauses.iter().find(|it| it.items().len() != 2) {
                    self.refuse_form(
                        CompileRules::Advanced,
                        "a clause is one question and one answer",
                        clause.span,
                    );
                }
            }
            (Keyword::Let, [name, ..]) if name.symbol().is_some() => {
                self.refuse_form(CompileRules::WithLambda, "`let` has no name", name.span)
            }
            (Keyword::Let | Keyword::LetStar | Keyword::Letrec, [_, body @ ..]) => {
                self.check_body(body)
            }
            (Keyword::When | Keyword::Unless, [_, body @ ..]) => self.check_body(body),
            (Keyword::Local, [_, body @ ..]) => self.check_body(body),
            (Keyword::Lambda, [parameters, body @ ..]) => {
                if !self.named_lambdas.contains(&span) {
                    self.refuse_form(
                        CompileRules::Intermediate,
                        "a `lambda` stands only as a name's definition",
                        span,
                    );
                }
                self.check_function(parameters.list(), body, span);
            }
            (Keyword::Define, [header, body @ ..]) if header.symbol().is_none() => {
                let parameters = header.head().and(header.list()).map(|items| &items[1..]);
                self.check_function(parameters, body, span);
            }
            (Keyword::Case, [_, clauses @ ..]) => {
                let mut choices =
                    clauses.iter().flat_map(|it| it.items().first()).flat_map(Datum::items);
                let is_allowed =
                    |it: &Datum| matches!(it.kind, DatumKind::Symbol(_) | DatumKind::Number(_));
                if let Some(other) = choices.find(|it| !is_allowed(it)) {
                    self.refuse_form(
                        CompileRules::Advanced,
                        "`case` chooses among symbols and numbers",
                        other.span,
                    );
                }
                clauses
                    .iter()
                    .filter_map(|it| it.items().get(1..))
                    .for_each(|it| self.check_body(it));
            }
            (Keyword::Match, [_, clauses @ ..]) => {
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
                    self.refuse_form(
                        CompileRules::Advanced,
                        "a clause of `match` is one plain pattern and one answer",
                        clause.span,
                    );
                }
            }
            (Keyword::DefineStruct, [_, _, option, ..]) => {
                self.refuse_form(CompileRules::Advanced, "a structure has no options", option.span)
            }
            (Keyword::Quote, [quoted]) => {
                if quoted.symbol().is_none()
                    && quoted.list() != Some(&[])
                    && !self.unit.dialect.exports("quasiquote")
                {
                    self.refuse_form(
                        CompileRules::Beginner,
                        "only a symbol or `()` can be quoted",
                        span,
                    );
                }
                self.check_for_dots(quoted);
            }
            (Keyword::Quasiquote, [template]) => self.check_for_dots(template),
            _ => {}
        }
        let inits: Vec<&Datum> = match (form.keyword, form.operands) {
            (Keyword::Define, [name, init]) if name.symbol().is_some() => vec![init],
            (Keyword::Let | Keyword::LetStar | Keyword::Letrec, [bindings, _]) => {
                bindings.items().iter().filter_map(|binding| binding.items().get(1)).collect()
            }
            _ => Vec::new(),
        };
        self.named_lambdas.extend(inits.iter().map(|init| init.span));
    }

    fn check_for_dots(&mut self, datum: &Datum) {
        // The reader turns `(a . ,b)` into `(a unquote b)`.
        let has_a_dot = |it: &&Datum| match it.items() {
            [_, .., mark, _] if mark.symbol() == Some(Symbol::new("unquote")) => true,
            _ => matches!(it.kind, DatumKind::Dotted(_)),
        };
        if let Some(pair) = datum.nodes().find(has_a_dot) {
            self.refuse_form(CompileRules::Advanced, "a list has no dot", pair.span);
        }
    }

    /// `parameters` is `None` if they are no plain list of names.
    fn check_function(&mut self, parameters: Option<&[Datum]>, body: &[Datum], span: Span) {
        match parameters {
            None => self.refuse_form(
                CompileRules::Advanced,
                "a function has one fixed list of parameters",
                span,
            ),
            Some([]) => {
                self.refuse_form(CompileRules::WithLambda, "a function must have a parameter", span)
            }
            Some(_) => {}
        }
        self.check_body(body);
    }

    fn check_body(&mut self, body: &[Datum]) {
        if let [_, second, ..] = body {
            self.refuse_form(CompileRules::Advanced, ONE_EXPRESSION, second.span);
        }
    }

    /// What the student languages demand of a call.
    pub fn check_call(&mut self, head: &Datum, operands: usize, whole: Span) {
        let Some(name) = head.symbol() else {
            return self.refuse_form(
                CompileRules::Intermediate,
                "a call begins with a function's name",
                head.span,
            );
        };
        if self.unit.dialect.forms != FormSet::Student {
            return;
        }
        if name.as_str().starts_with("check-")
            && self.unit.dialect.exports(name.as_str())
            && !self.is_bound(name)
            && self.running_check.as_ref().is_none_or(|check| check.place != whole)
        {
            self.refuse_form(CompileRules::Advanced, "a check stands only at top level", whole);
        }
        let is_defined_here = self.survey.top_level.contains(&name);
        match self.survey.functions.get(&name) {
            _ if self.is_local(name) => self.object(
                CompileRules::Beginner,
                CompileErrorKind::VariableCalled(name),
                head.span,
            ),
            None if is_defined_here => self.object(
                CompileRules::Beginner,
                CompileErrorKind::VariableCalled(name),
                head.span,
            ),
            Some(&arity) if arity != operands => self.object(
                CompileRules::Beginner,
                CompileErrorKind::WrongArity(name, arity),
                whole,
            ),
            _ => {}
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
            self.refuse_form(
                CompileRules::Module,
                "this check has another number of parts",
                check.span,
            );
        }
    }

    /// A student language lets no variable hide one of its keywords.
    pub fn check_new_names(&mut self, names: &[(Symbol, Span)]) {
        let is_keyword = |name: &str| {
            STUDENTS_KEYWORDS.split(' ').any(|it| it == name)
                && self.unit.dialect.exports(name)
                && self.has_the_students(name)
        };
        if self.has_the_students("define")
            && let Some(&(name, place)) = names.iter().find(|it| is_keyword(it.0.as_str()))
        {
            self.object(CompileRules::Advanced, CompileErrorKind::Redefined(name), place);
        }
    }

    /// What Racket's languages demand of a name that is not called.
    pub fn check_mention(&mut self, name: Symbol, place: Span) {
        if self.unit.dialect.forms == FormSet::Racket
            && ["...", "_"].contains(&name.as_str())
            && !self.is_bound(name)
        {
            self.refuse_form(CompileRules::Module, "`...` and `_` are not expressions", place);
        }
        let is_constant =
            ["e", "pi", "null", "empty", "true", "false", "eof"].contains(&name.as_str());
        let is_primitive = self.unit.dialect.exports(name.as_str()) && !is_constant;
        if !self.is_local(name) && (is_primitive || self.survey.functions.contains_key(&name)) {
            self.object(CompileRules::Beginner, CompileErrorKind::NotCalled(name), place);
        }
    }
}
