//! S-expressions to core forms. This file has the core forms themselves.

use evaldiff_prose::{Prose, prose};
use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use super::census::NameCensus;
use super::macros::Macro;
use super::program::{ExpandedProgram, RunningCheck};
use super::scope::Referent;
use super::{Keyword, Local};
use crate::dialect::FormSet;
use crate::load::{Linker, SourceUnit};
use crate::{
    Binding, Datum, DatumKind, Expr, Kind, Lambda, LetrecKind, Result, Scopes, Span, Symbol,
    SyntaxError, descend, fail,
};

/// Expands one unit.
pub(super) struct Expander<'a> {
    pub linker: &'a Linker,
    /// The unit's position among the linker's.
    pub unit_id: usize,
    pub unit: &'a SourceUnit,
    pub census: &'a NameCensus,
    pub program: &'a mut ExpandedProgram,
    /// The local scopes. Outside them lies the module's, which the linker knows.
    pub scopes: Scopes<Local>,
    /// How many bodies are open.
    pub bodies: usize,
    pub defined_so_far: FxHashSet<Symbol>,
    /// The places of the right-hand sides, where a student language without `lambda` lets one stand.
    pub named_lambdas: FxHashSet<Span>,
    pub running_check: Option<RunningCheck>,
    /// Holds what macros expand to, for as long as the unit's own text lives.
    pub arena: &'a Arena<Datum>,
    /// What each use of a macro has expanded to. A form may be looked at twice, and must get the same marks both times.
    pub expansions: FxHashMap<*const Datum, &'a Datum>,
    /// Those uses that a trace knows of already.
    pub recorded_expansions: FxHashSet<*const Datum>,
    /// How many expansions lie around the current form.
    pub open_expansions: usize,
}

/// One use of a keyword.
#[derive(Clone, Copy)]
pub(super) struct KeywordUse<'d> {
    pub keyword: Keyword,
    /// The whole form.
    pub source: &'d Datum,
    pub operands: &'d [Datum],
    pub span: Span,
}

impl KeywordUse<'_> {
    /// An error whose hint shows how the form is written.
    pub fn error(&self, place: Span, message: impl Into<Prose>) -> SyntaxError {
        SyntaxError::new(place, message, prose!("write {}", self.keyword.usage()))
    }

    pub fn malformed(&self, place: Span) -> SyntaxError {
        self.error(place, prose!("this `{}` is not well formed", self.keyword.name()))
    }

    pub fn name(&self, datum: &Datum) -> Result<Symbol> {
        datum.symbol().ok_or_else(|| self.error(datum.span, "a name is needed here"))
    }

    pub fn binder(&self, datum: &Datum) -> Result<(Symbol, Span)> {
        Ok((self.name(datum)?, datum.span))
    }

    /// The names of a lambda's parameters, and whether the last takes the rest.
    pub fn formals(&self, formals: &Datum) -> Result<(Names, bool)> {
        let params = Params::of(formals);
        Ok((params.names(*self)?, params.variadic))
    }

    pub fn list<'d>(&self, datum: &'d Datum) -> Result<&'d [Datum]> {
        datum.list().ok_or_else(|| self.malformed(datum.span))
    }

    /// The first item of a list, and the others.
    pub fn split<'d>(&self, datum: &'d Datum) -> Result<(&'d Datum, &'d [Datum])> {
        self.list(datum)?.split_first().ok_or_else(|| self.malformed(datum.span))
    }

    /// Splits `((name init) …)` into its names and its inits.
    pub fn binding_list<'d>(&self, list: &'d Datum) -> Result<(Names, Vec<&'d Datum>)> {
        let message = "a binding is a name and one init, in brackets of their own";
        let pair = |binding: &'d Datum| match binding.list() {
            Some([name, init]) => Ok((self.binder(name)?, init)),
            _ => Err(self.error(binding.span, message)),
        };
        self.list(list)?.iter().map(pair).collect()
    }
}

/// The name that a datum defines, going by its look alone.
pub(crate) fn defined_name(datum: &Datum) -> Option<Symbol> {
    let ("define" | "defvar" | "deffun", [target, ..]) = datum.split()? else {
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
        self.names.iter().map(|param| form.binder(param)).collect()
    }
}

impl<'a> Expander<'a> {
    pub fn new(
        linker: &'a Linker,
        unit_id: usize,
        program: &'a mut ExpandedProgram,
        arena: &'a Arena<Datum>,
    ) -> Self {
        let (unit, census) = (&linker.units[unit_id], &linker.censuses[unit_id]);
        let (scopes, bodies, defined_so_far, named_lambdas, running_check) = Default::default();
        Expander {
            linker,
            unit_id,
            unit,
            census,
            program,
            scopes,
            bodies,
            defined_so_far,
            named_lambdas,
            running_check,
            arena,
            expansions: FxHashMap::default(),
            recorded_expansions: FxHashSet::default(),
            open_expansions: 0,
        }
    }

    pub fn is_student(&self) -> bool {
        self.unit.dialect.forms == FormSet::Student
    }

    /// Records what the dialect's own system has against this use of a keyword.
    pub fn check_keyword_use(&mut self, form: KeywordUse<'_>) {
        self.program.has_larger_forms |= !form.keyword.is_basic();
        let is_own_macro = self.census.has_own_streams && form.keyword == Keyword::ConsStream;
        if let Some(name) = form.source.head().filter(|_| !is_own_macro) {
            self.reject_if_unbound(name, form.source.items()[0].span);
        }
        self.check_form(form);
    }

    pub fn keyword_use<'d>(&self, datum: &'d Datum) -> Option<KeywordUse<'d>> {
        let (head, operands) = datum.list()?.split_first()?;
        Some(KeywordUse { keyword: self.keyword(head)?, source: datum, operands, span: datum.span })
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
        let is_function = !headers.is_empty();
        if form.keyword == if is_function { Keyword::Defvar } else { Keyword::Deffun } {
            return Err(form.malformed(target.span));
        }
        let init = match body {
            _ if is_function => self.lambda(form, &headers, body)?.expanded_from(Keyword::Define),
            [init] => self.expr(init)?,
            // R6RS and MIT Scheme let a variable be defined with no value yet.
            [] if form.keyword == Keyword::Define && self.unit.dialect.is_plain() => {
                Expr::void(form.span)
            }
            _ => return Err(form.malformed(form.span)),
        };
        Ok(Binding { name: form.name(target)?, span: target.span, init })
    }

    /// Nested lambdas, with the outermost one's parameters last in `headers`.
    fn lambda(&mut self, form: KeywordUse<'_>, headers: &[Params], body: &[Datum]) -> Result<Expr> {
        let (params, inner) = headers.split_last().ok_or_else(|| form.malformed(form.span))?;
        let is_racket = matches!(self.unit.dialect.forms, FormSet::Racket | FormSet::Lazy);
        let is_special =
            |it: &&Datum| it.option().is_some() || (is_racket && it.items().len() == 2);
        let rest = params.names.last().filter(|_| params.variadic && self.is_lazy());
        if let Some(special) = params.names.iter().find(is_special).or(rest) {
            let kind = if rest.is_some() { "lazy rest" } else { "optional or keyword" };
            let message = prose!("`{special}` is not supported: evaldiff has no {kind} parameters");
            return Ok(variadic_lambda(self.unsupported(message, special)).at(form.span));
        }
        let names = params.names(form)?;
        let body = self.scoped_as(Local::Parameter, &names, |this| match inner {
            [] => this.body(form, body),
            _ => descend(|| this.lambda(form, inner, body)).map(Expr::into_body),
        })?;
        let lambda = Lambda { params: symbols(&names), variadic: params.variadic, body };
        Ok(Expr::new(Kind::Lambda(Box::new(lambda)), form.span))
    }

    pub fn exprs(&mut self, data: &[Datum]) -> Result<Vec<Expr>> {
        data.iter().map(|datum| self.expr(datum)).collect()
    }

    pub fn expr(&mut self, datum: &Datum) -> Result<Expr> {
        let span = datum.span;
        if let Some(expansion) = self.expand_once(datum)? {
            return self.inside_expansion(datum, |this| this.expr(expansion));
        }
        if let Some(form) = self.keyword_use(datum) {
            self.check_keyword_use(form);
            if let Some(message) = self.lacks_form_when_lazy(form.keyword) {
                return Ok(self.unsupported(message, datum));
            }
            return descend(|| self.special_form(form)).map(|expr| expr.at(span));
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
            Referent::Lacking(message) => self.unsupported(message, datum),
        })
    }

    /// What is missing may be a macro, so the operands of a call of it need not be expressions.
    fn call(&mut self, items: &[Datum], whole: &Datum) -> Result<Expr> {
        let Some((head, operands)) = items.split_first() else {
            return fail(whole.span, "`()` is not an expression", "write '() for the empty list");
        };
        if let Some(name) = head.symbol()
            && let Some(Macro::Prelude(_)) = self.macro_named(name)
        {
            // The prelude's helpers are named after the form that they serve, as in `for.clauses`.
            let form = name.as_str().split('.').next().unwrap_or_default();
            return Ok(
                self.unsupported(prose!("evaldiff does not have `{form}` in this form"), whole)
            );
        }
        self.check_case(head)?;
        self.check_call(head, operands.len(), whole.span);
        if let Some(call) = self.lazy_call(whole)? {
            return Ok(call);
        }
        let operator = match head.symbol() {
            None => self.expr(head)?,
            // A signature is not checked, so it is nothing.
            Some(_) if head.is_symbol("signature") && self.is_student() => {
                return Ok(Expr::void(whole.span));
            }
            Some(name) => match self.referent(name, head)? {
                Referent::Variable(name) => Expr::var(name).at(head.span),
                Referent::Lacking(message) => return Ok(self.unsupported(message, whole)),
            },
        };
        if let Some(option) = operands.iter().find(|it| it.option().is_some()) {
            let message = prose!("`{option}` is not supported: evaldiff has no keyword arguments");
            return Ok(self.unsupported(message, whole));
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
        let has_a_capital =
            |name: &Symbol| name.as_str().contains(|c: char| c.is_ascii_uppercase());
        let Some(name) = head.symbol().filter(has_a_capital) else { return Ok(()) };
        let lower = name.as_str().to_ascii_lowercase();
        if Keyword::from_name(&lower).is_some_and(Keyword::is_basic) && !self.is_bound(name) {
            let message =
                prose!("`{name}` is not the keyword `{lower}`, because names are case-sensitive");
            return fail(head.span, message, "$folding-case");
        }
        Ok(())
    }

    fn special_form(&mut self, form: KeywordUse<'_>) -> Result<Expr> {
        use Keyword::{Begin, ConsStream, If, Let, Letrec, LetrecStar, Quote, Rec, Set};
        Ok(match (form.keyword, form.operands) {
            (Quote, [datum]) => self.literal(datum),
            (Keyword::Lambda, [params, body @ ..]) => {
                self.lambda(form, &[Params::of(params)], body)?
            }
            (If, [test, consequent]) => {
                Expr::branch(self.test(test)?, self.expr(consequent)?, Expr::void(form.span))
            }
            (If, [test, consequent, alternative]) => {
                Expr::branch(self.test(test)?, self.expr(consequent)?, self.expr(alternative)?)
            }
            (Begin, []) => Expr::void(form.span),
            (Begin, exprs) => Kind::Begin(self.exprs(exprs)?).into(),
            (Let, [bindings, body @ ..]) if bindings.symbol().is_none() => {
                let (names, inits) = form.binding_list(bindings)?;
                let bindings = self.bindings(&names, &inits)?;
                let body =
                    self.scoped_as(Local::Parameter, &names, |this| this.body(form, body))?;
                Expr::let_in(bindings, body)
            }
            (keyword @ (Letrec | LetrecStar), [bindings, body @ ..]) => {
                let kind = if keyword == Letrec { LetrecKind::Plain } else { LetrecKind::Star };
                let (names, inits) = form.binding_list(bindings)?;
                self.scoped(&names, |this| {
                    Ok(Expr::letrec(kind, this.bindings(&names, &inits)?, this.body(form, body)?))
                })?
            }
            (Rec, [target, ..]) => {
                let name = form.binder(defined(target))?;
                Expr::rec(self.scoped(&[name], |this| this.named_value(form))?)
            }
            (Set, [target, value]) => {
                let (name, span) = form.binder(target)?;
                self.check_assignment(name, span);
                let name = match self.referent(name, target)? {
                    Referent::Variable(name) => name,
                    Referent::Lacking(message) => return Ok(self.unsupported(message, form.source)),
                };
                Kind::Set(Box::new(Binding { name, span, init: self.expr(value)? })).into()
            }
            (ConsStream, [first, rest])
                if self.unit.dialect.forms == FormSet::Racket
                    && !self.census.has_own_streams
                    && form.source.first_or_self().is_symbol("stream-cons") =>
            {
                self.lazy_stream(first, rest, form.span)?
            }
            (keyword, _) if keyword.defines() || !keyword.is_basic() => self.course_form(form)?,
            _ => self.derived_form(form)?,
        })
    }

    pub fn bindings(&mut self, names: &[(Symbol, Span)], inits: &[&Datum]) -> Result<Vec<Binding>> {
        let pairs = names.iter().zip(inits);
        pairs
            .map(|(&(name, span), init)| Ok(Binding { name, span, init: self.expr(init)? }))
            .collect()
    }
}

/// `(lambda arguments body)`, for that reserved name.
pub(super) fn variadic_lambda(body: Expr) -> Expr {
    let params = vec![Symbol::reserved("arguments")];
    Kind::Lambda(Box::new(Lambda { params, variadic: true, body: body.into_body() })).into()
}

pub(super) fn symbols(names: &[(Symbol, Span)]) -> Vec<Symbol> {
    names.iter().map(|&(name, _)| name).collect()
}

/// The names that a form binds, each with its place.
pub(super) type Names = Vec<(Symbol, Span)>;
