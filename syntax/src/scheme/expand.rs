//! S-expressions to core forms. This file has the core forms themselves.

use evaldiff_prose::prose;
use rustc_hash::FxHashSet;

use super::keyword::Keyword;
use super::program::{ExpandedProgram, RunningCheck};
use super::scope::{Local, Referent};
use super::survey::NameCensus;
use crate::dialect::FormSet;
use crate::error::{Result, fail};
use crate::load::{Linker, SourceUnit};
use crate::{
    Binding, Datum, DatumKind, Expr, Kind, Lambda, LetrecKind, Scopes, Span, Symbol, SyntaxError,
    descend,
};

/// Expands one unit.
pub(super) struct Expander<'a> {
    pub linker: &'a Linker,
    /// The unit's position among the linker's.
    pub number: usize,
    pub unit: &'a SourceUnit,
    pub survey: &'a NameCensus,
    pub whole: &'a mut ExpandedProgram,
    /// The local scopes. Outside them lies the module's, which the linker knows.
    pub scopes: Scopes<Local>,
    /// How many bodies are open.
    pub bodies: usize,
    pub defined_so_far: FxHashSet<Symbol>,
    /// The places of the right sides, where a student language without `lambda` lets one stand.
    pub named_lambdas: FxHashSet<Span>,
    pub running_check: Option<RunningCheck>,
}

/// One use of a keyword.
#[derive(Clone, Copy)]
pub(super) struct KeywordUse<'d> {
    pub keyword: Keyword,
    pub operands: &'d [Datum],
    pub span: Span,
}

impl KeywordUse<'_> {
    pub fn malformed(&self, place: Span) -> SyntaxError {
        let message = prose!("this `{}` is not well formed", self.keyword.name());
        SyntaxError::new(place, message, prose!("write {}", self.keyword.usage()))
    }

    pub fn name(&self, datum: &Datum) -> Result<Symbol> {
        datum.symbol().ok_or_else(|| SyntaxError {
            message: "a name is needed here".into(),
            ..self.malformed(datum.span)
        })
    }

    /// The names of a lambda's parameters, and whether the last takes the rest.
    pub fn formals(&self, formals: &Datum) -> Result<(Names, bool)> {
        let params = Params::of(formals);
        Ok((params.names(*self)?, params.variadic))
    }

    pub fn list<'d>(&self, datum: &'d Datum) -> Result<&'d [Datum]> {
        datum.list().ok_or_else(|| self.malformed(datum.span))
    }
}

/// The name that a datum defines, going by its look alone.
pub(crate) fn defined_name(datum: &Datum) -> Option<Symbol> {
    let ("define" | "#%define" | "defvar" | "deffun", [target, ..]) = datum.split()? else {
        return None;
    };
    defined(target).symbol()
}

/// The name in `f`, `(f x)` or `((f x) y)`.
pub(super) fn defined(mut target: &Datum) -> &Datum {
    while let Some((inner, _)) = split_header(target) {
        target = inner;
    }
    target
}

/// Splits `(f x . rest)` into `f` and its parameters.
fn split_header(target: &Datum) -> Option<(&Datum, Params<'_>)> {
    let (DatumKind::List(items) | DatumKind::Dotted(items)) = &target.kind else { return None };
    let (inner, names) = items.split_first()?;
    Some((inner, Params { names, variadic: target.list().is_none() }))
}

#[derive(Clone, Copy)]
struct Params<'d> {
    names: &'d [Datum],
    variadic: bool,
}

impl Params<'_> {
    fn of(formals: &Datum) -> Params<'_> {
        match &formals.kind {
            DatumKind::List(names) => Params { names, variadic: false },
            DatumKind::Dotted(names) => Params { names, variadic: true },
            _ => Params { names: std::slice::from_ref(formals), variadic: true },
        }
    }

    fn names(self, form: KeywordUse<'_>) -> Result<Names> {
        self.names.iter().map(|param| Ok((form.name(param)?, param.span))).collect()
    }
}

impl<'a> Expander<'a> {
    pub fn new(linker: &'a Linker, number: usize, whole: &'a mut ExpandedProgram) -> Self {
        let (unit, survey) = (&linker.units[number], &linker.surveys[number]);
        let (scopes, bodies, defined_so_far, named_lambdas, running_check) = Default::default();
        Expander {
            linker,
            number,
            unit,
            survey,
            whole,
            scopes,
            bodies,
            defined_so_far,
            named_lambdas,
            running_check,
        }
    }

    /// Takes note of a keyword's use.
    pub fn admit(&mut self, form: KeywordUse<'_>, datum: &Datum) {
        self.whole.has_larger_forms |= !form.keyword.is_basic();
        if let Some(name) = datum
            .head()
            .filter(|_| !self.survey.has_own_streams || form.keyword != Keyword::ConsStream)
        {
            self.object_if_foreign(name, datum.items()[0].span);
        }
        self.check_form(form, datum);
    }

    pub fn keyword_use<'d>(&self, datum: &'d Datum) -> Option<KeywordUse<'d>> {
        let (head, operands) = datum.list()?.split_first()?;
        Some(KeywordUse { keyword: self.keyword(head)?, operands, span: datum.span })
    }

    /// The operands of `define` or `rec`: a name and an expression, or a header and a body.
    pub fn named_value(&mut self, form: KeywordUse<'_>) -> Result<Binding> {
        let (mut target, body) =
            form.operands.split_first().ok_or_else(|| form.malformed(form.span))?;
        let mut headers = Vec::new();
        while let Some((inner, params)) = split_header(target) {
            headers.push(params);
            target = inner;
        }
        let init = match body {
            _ if form.keyword
                == if headers.is_empty() { Keyword::Deffun } else { Keyword::Defvar } =>
            {
                return Err(form.malformed(target.span));
            }
            [init] if headers.is_empty() => self.expr(init)?,
            // R6RS and MIT Scheme let a variable be defined with no value yet.
            [] if headers.is_empty()
                && form.keyword == Keyword::Define
                && self.unit.dialect.is_plain() =>
            {
                void(form.span)
            }
            _ if headers.is_empty() => return Err(form.malformed(form.span)),
            _ => self.lambda(form, &headers, body)?.expanded_from(Keyword::Define),
        };
        Ok(Binding { name: form.name(target)?, span: target.span, init })
    }

    /// Nested lambdas, with the outermost one's parameters last in `headers`.
    fn lambda(
        &mut self,
        form: KeywordUse<'_>,
        headers: &[Params<'_>],
        body: &[Datum],
    ) -> Result<Expr> {
        let (params, inner) = headers.split_last().ok_or_else(|| form.malformed(form.span))?;
        let is_racket = matches!(self.unit.dialect.forms, FormSet::Racket | FormSet::Lazy);
        let is_special =
            |it: &&Datum| it.option().is_some() || (is_racket && it.items().len() == 2);
        let rest = params.names.last().filter(|_| params.variadic && self.is_lazy());
        if let Some(special) = params.names.iter().find(is_special).or(rest) {
            let kind = if rest.is_some() { "lazy rest" } else { "optional or keyword" };
            let message = prose!("`{special}` is not supported: evaldiff has no {kind} parameters");
            let body = self.refusal(message, special).into_body();
            let lambda =
                Lambda { params: vec![Symbol::reserved("arguments")], variadic: true, body };
            return Ok(Expr::new(Kind::Lambda(Box::new(lambda)), form.span));
        }
        let names = params.names(form)?;
        let body = self.scoped_as(Local::Parameter, &names, |this| match inner {
            [] => this.body(form, body),
            _ => descend(|| this.lambda(form, inner, body)).map(Expr::into_body),
        })?;
        let lambda = Lambda {
            params: names.iter().map(|&(name, _)| name).collect(),
            variadic: params.variadic,
            body,
        };
        Ok(Expr::new(Kind::Lambda(Box::new(lambda)), form.span))
    }

    pub fn exprs(&mut self, data: &[Datum]) -> Result<Vec<Expr>> {
        data.iter().map(|datum| self.expr(datum)).collect()
    }

    pub fn expr(&mut self, datum: &Datum) -> Result<Expr> {
        let span = datum.span;
        if let Some(form) = self.keyword_use(datum) {
            self.admit(form, datum);
            if self.lacks_form_when_lazy(form.keyword) {
                return Ok(self.refusal(
                    prose!("evaldiff does not have a lazy `{}`", form.keyword.name()),
                    datum,
                ));
            }
            return descend(|| self.special_form(form, datum)).map(|expr| expr.at(span));
        }
        if let Some(unfinished) = self.template(datum) {
            return Ok(unfinished);
        }
        match &datum.kind {
            DatumKind::Symbol(name) => {
                self.check_mention(*name, span);
                self.mention(*name, datum)
            }
            DatumKind::List(items) => descend(|| self.call(items, datum)),
            DatumKind::Dotted(_) => {
                fail(span, "a dotted list is not an expression", "quote it, or use `apply`")
            }
            _ => Ok(self.literal(datum)),
        }
    }

    fn mention(&mut self, name: Symbol, datum: &Datum) -> Result<Expr> {
        Ok(match self.referent(name, datum)? {
            Referent::Variable(global) => Expr::var(global).at(datum.span),
            Referent::Lacking(message) => self.refusal(message, datum),
        })
    }

    /// What is missing may be a macro, so the operands of a call of it need not be expressions.
    fn call(&mut self, items: &[Datum], whole: &Datum) -> Result<Expr> {
        let Some((head, operands)) = items.split_first() else {
            return fail(whole.span, "`()` is not an expression", "write '() for the empty list");
        };
        self.check_case(head)?;
        self.check_call(head, operands.len(), whole.span);
        if let Some(call) = self.lazy_call(whole)? {
            return Ok(call);
        }
        let operator = match head.symbol() {
            None => self.expr(head)?,
            // A signature is not checked, so it is nothing.
            Some(name)
                if name.as_str() == "signature" && self.unit.dialect.forms == FormSet::Student =>
            {
                return Ok(void(whole.span));
            }
            Some(name) => match self.referent(name, head)? {
                Referent::Variable(name) => Expr::var(name).at(head.span),
                Referent::Lacking(message) => return Ok(self.refusal(message, whole)),
            },
        };
        if let Some(option) = operands.iter().find(|it| it.option().is_some()) {
            return Ok(self.refusal(
                prose!("`{option}` is not supported: evaldiff has no keyword arguments"),
                whole,
            ));
        }
        let operands = match whole.split() {
            // Here even a beginner may name a function without calling it.
            Some(("check-satisfied", [actual, test]))
                if let Some(name) = test.symbol().filter(|_| self.keyword(test).is_none()) =>
            {
                vec![self.expr(actual)?, self.mention(name, test)?]
            }
            _ => self.exprs(operands)?,
        };
        Ok(Expr::call(operator, operands).at(whole.span))
    }

    /// Refuses `DEFINE` and its kin, which would otherwise fail later as unbound variables.
    pub fn check_case(&self, head: &Datum) -> Result<()> {
        let Some(name) =
            head.symbol().filter(|name| name.as_str().contains(|c: char| c.is_ascii_uppercase()))
        else {
            return Ok(());
        };
        let lower = name.as_str().to_ascii_lowercase();
        if Keyword::from_name(&lower).is_some_and(Keyword::is_basic) && !self.is_bound(name) {
            let message =
                prose!("`{name}` is not the keyword `{lower}`, because names are case-sensitive");
            return fail(head.span, message, "$folding-case");
        }
        Ok(())
    }

    fn special_form(&mut self, form: KeywordUse<'_>, whole: &Datum) -> Result<Expr> {
        match (form.keyword, form.operands) {
            (Keyword::Quote, [datum]) => Ok(self.literal(datum)),
            (Keyword::Lambda, [params, body @ ..]) => {
                self.lambda(form, &[Params::of(params)], body)
            }
            (Keyword::If, [test, consequent]) => {
                Ok(Expr::branch(self.test(test)?, self.expr(consequent)?, void(form.span)))
            }
            (Keyword::If, [test, consequent, alternative]) => {
                Ok(Expr::branch(self.test(test)?, self.expr(consequent)?, self.expr(alternative)?))
            }
            (Keyword::Begin, []) => Ok(void(form.span)),
            (Keyword::Begin, exprs) => Ok(Kind::Begin(self.exprs(exprs)?).into()),
            (Keyword::Let, [bindings, body @ ..]) if bindings.symbol().is_none() => {
                let (names, inits) = binding_list(form, bindings)?;
                let bindings = self.bindings(&names, &inits)?;
                let body =
                    self.scoped_as(Local::Parameter, &names, |this| this.body(form, body))?;
                Ok(Expr::let_in(bindings, body))
            }
            (Keyword::Letrec | Keyword::LetrecStar, [bindings, body @ ..]) => {
                let kind = if form.keyword == Keyword::Letrec {
                    LetrecKind::Plain
                } else {
                    LetrecKind::Star
                };
                let (names, inits) = binding_list(form, bindings)?;
                self.scoped(&names, |this| {
                    Ok(Expr::letrec(kind, this.bindings(&names, &inits)?, this.body(form, body)?))
                })
            }
            (Keyword::Rec, [target, ..]) => {
                let name = (form.name(defined(target))?, defined(target).span);
                self.scoped(&[name], |this| this.named_value(form)).map(Expr::rec)
            }
            (Keyword::Set, [target, value]) => {
                self.check_assignment(form.name(target)?, target.span);
                let name = match self.referent(form.name(target)?, target)? {
                    Referent::Variable(name) => name,
                    Referent::Lacking(message) => return Ok(self.refusal(message, whole)),
                };
                Ok(Kind::Set(Box::new(Binding {
                    name,
                    span: target.span,
                    init: self.expr(value)?,
                }))
                .into())
            }
            (Keyword::ConsStream, [first, rest])
                if self.unit.dialect.forms == FormSet::Racket
                    && !self.survey.has_own_streams
                    && whole.head().is_some_and(|head| head.as_str() == "stream-cons") =>
            {
                self.lazy_stream(first, rest, form.span)
            }
            (keyword, _) if keyword.defines() || !keyword.is_basic() => {
                self.course_form(form, whole)
            }
            _ => self.derived_form(form),
        }
    }

    pub fn bindings(&mut self, names: &[(Symbol, Span)], inits: &[&Datum]) -> Result<Vec<Binding>> {
        names
            .iter()
            .zip(inits)
            .map(|(&(name, span), init)| Ok(Binding { name, span, init: self.expr(init)? }))
            .collect()
    }
}

pub(super) fn void(span: Span) -> Expr {
    Expr::literal(DatumKind::Void).at(span)
}

pub(super) type Names = Vec<(Symbol, Span)>;

/// Splits `((name init) …)` into its names and its inits.
pub(super) fn binding_list<'d>(
    form: KeywordUse<'_>,
    list: &'d Datum,
) -> Result<(Names, Vec<&'d Datum>)> {
    let pair = |binding: &'d Datum| match binding.list() {
        Some([name, init]) => Ok(((form.name(name)?, name.span), init)),
        _ => Err(SyntaxError {
            message: "a binding is a name and one init, in brackets of their own".into(),
            ..form.malformed(binding.span)
        }),
    };
    form.list(list)?.iter().map(pair).collect()
}
