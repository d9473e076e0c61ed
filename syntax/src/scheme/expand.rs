//! S-expressions to core forms. This file has the core forms and the scope of keywords.

use rustc_hash::{FxHashMap, FxHashSet};

use super::keyword::{Keyword, missing_feature};
use crate::error::{Result, fail};
use crate::{
    Binding, Body, Datum, DatumKind, Expr, Form, Kind, Lambda, LetrecKind, Program, Span, Sugar,
    Symbol, SyntaxError, descend,
};

pub(super) struct Expander {
    /// How many bindings of each name are in scope. A bound name is no keyword.
    bound: FxHashMap<Symbol, usize>,
}

/// A form of a body or of the top level, once `begin` is spliced and definitions are recognised.
enum Item<'d> {
    Define(Use<'d>),
    Expr(&'d Datum),
}

/// One use of a keyword.
#[derive(Clone, Copy)]
pub(super) struct Use<'d> {
    pub keyword: Keyword,
    pub operands: &'d [Datum],
    pub span: Span,
}

impl Use<'_> {
    pub fn malformed(&self, place: Span) -> SyntaxError {
        let message = format!("this `{}` is not well formed", self.keyword.name());
        SyntaxError::new(place, message, format!("write {}", self.keyword.usage()))
    }

    pub fn name(&self, datum: &Datum) -> Result<Symbol> {
        datum.symbol().ok_or_else(|| SyntaxError {
            message: "a name is needed here".into(),
            ..self.malformed(datum.span)
        })
    }

    pub fn list<'d>(&self, datum: &'d Datum) -> Result<&'d [Datum]> {
        datum.list().ok_or_else(|| self.malformed(datum.span))
    }
}

pub(crate) fn expand(data: &[Datum]) -> Result<Program> {
    let mut expander = Expander { bound: FxHashMap::default() };
    // A top-level definition takes over a standard keyword from there on, and any other name
    // throughout the program, as forward references need.
    let is_standard = |name: &Symbol| {
        Keyword::from_name(name.as_str()).is_some_and(|keyword| keyword != Keyword::Rec)
    };
    for name in data.iter().filter_map(defined_name).filter(|name| !is_standard(name)) {
        expander.bind(name);
    }
    let mut forms = Vec::new();
    for datum in data {
        let mut items = Vec::new();
        expander.scan(datum, &mut items, &mut Vec::new())?;
        for item in items {
            forms.push(expander.form(item)?);
        }
    }
    Ok(Program::new(forms))
}

/// The name that a datum defines, going by its look alone.
pub(crate) fn defined_name(datum: &Datum) -> Option<Symbol> {
    let head = datum.head()?;
    (head.unreserved().unwrap_or(head.as_str()) == "define")
        .then(|| defined(datum.list()?.get(1)?).symbol())?
}

/// The name in `f`, `(f x)` or `((f x) y)`.
fn defined(mut target: &Datum) -> &Datum {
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

impl Expander {
    pub fn keyword(&self, datum: &Datum) -> Option<Keyword> {
        let name = datum.symbol()?;
        match name.unreserved() {
            Some(text) => Keyword::from_name(text),
            None => Keyword::from_name(name.as_str()).filter(|_| !self.is_bound(name)),
        }
    }

    fn is_bound(&self, name: Symbol) -> bool {
        self.bound.get(&name).is_some_and(|&count| count > 0)
    }

    pub fn bind(&mut self, name: Symbol) {
        *self.bound.entry(name).or_default() += 1;
    }

    pub fn unbind(&mut self, name: Symbol) {
        *self.bound.entry(name).or_default() -= 1;
    }

    /// Runs `inside` with the names in scope, after checking that they differ.
    pub fn scoped<T>(
        &mut self,
        names: &[(Symbol, Span)],
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        check_binders(names)?;
        for &(name, _) in names.iter() {
            self.bind(name);
        }
        let result = inside(self);
        for &(name, _) in names.iter() {
            self.unbind(name);
        }
        result
    }

    fn keyword_use<'d>(&self, datum: &'d Datum) -> Option<Use<'d>> {
        let (head, operands) = datum.list()?.split_first()?;
        Some(Use { keyword: self.keyword(head)?, operands, span: datum.span })
    }

    /// Sorts a form into definitions and expressions, and brings the defined names into scope.
    fn scan<'d>(
        &mut self,
        datum: &'d Datum,
        items: &mut Vec<Item<'d>>,
        names: &mut Vec<(Symbol, Span)>,
    ) -> Result<()> {
        match self.keyword_use(datum) {
            Some(form @ Use { keyword: Keyword::Define, .. }) => {
                let target =
                    defined(form.operands.first().ok_or_else(|| form.malformed(form.span))?);
                let name = (form.name(target)?, target.span);
                check_binders(&[name])?;
                self.bind(name.0);
                names.push(name);
                items.push(Item::Define(form));
            }
            Some(Use { keyword: Keyword::Begin, operands, .. }) => {
                let (first_item, first_name) = (items.len(), names.len());
                descend(|| operands.iter().try_for_each(|inner| self.scan(inner, items, names)))?;
                if names.len() == first_name && !operands.is_empty() {
                    items.truncate(first_item);
                    items.push(Item::Expr(datum));
                }
            }
            _ => items.push(Item::Expr(datum)),
        }
        Ok(())
    }

    fn form(&mut self, item: Item<'_>) -> Result<Form> {
        match item {
            Item::Define(form) => self.named_value(form).map(Form::Define),
            Item::Expr(datum) => self.expr(datum).map(Form::Expr),
        }
    }

    /// The operands of `define` or `rec`: a name and an expression, or a header and a body.
    fn named_value(&mut self, form: Use<'_>) -> Result<Binding> {
        let (mut target, body) =
            form.operands.split_first().ok_or_else(|| form.malformed(form.span))?;
        let mut headers = Vec::new();
        while let Some((inner, params)) = split_header(target) {
            headers.push(params);
            target = inner;
        }
        let init = match body {
            [init] if headers.is_empty() => self.expr(init)?,
            _ if headers.is_empty() => return Err(form.malformed(form.span)),
            _ => self.lambda(form, &headers, body)?.sugared(Sugar::Shorthand),
        };
        Ok(Binding { name: form.name(target)?, span: target.span, init })
    }

    /// Nested lambdas, with the outermost one's parameters last in `headers`.
    fn lambda(&mut self, form: Use<'_>, headers: &[Params<'_>], body: &[Datum]) -> Result<Expr> {
        let (params, inner) = headers.split_last().ok_or_else(|| form.malformed(form.span))?;
        let names = params
            .names
            .iter()
            .map(|param| Ok((form.name(param)?, param.span)))
            .collect::<Result<Vec<_>>>()?;
        let body = self.scoped(&names, |this| match inner {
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

    pub fn body(&mut self, owner: Use<'_>, data: &[Datum]) -> Result<Body> {
        let (mut items, mut names) = (Vec::new(), Vec::new());
        data.iter().try_for_each(|datum| self.scan(datum, &mut items, &mut names))?;
        check_binders(&names)?;
        match items.last() {
            None => {
                return Err(SyntaxError {
                    message: format!("this `{}` has no body", owner.keyword.name()),
                    ..owner.malformed(owner.span)
                });
            }
            Some(Item::Define(last)) => {
                return fail(
                    last.span,
                    "this body ends in a definition",
                    "add an expression after it, or check the brackets before it",
                );
            }
            Some(Item::Expr(_)) => {}
        }
        let body = items.into_iter().map(|item| self.form(item)).collect();
        for &(name, _) in names.iter() {
            self.unbind(name);
        }
        body
    }

    pub fn exprs(&mut self, data: &[Datum]) -> Result<Vec<Expr>> {
        data.iter().map(|datum| self.expr(datum)).collect()
    }

    pub fn expr(&mut self, datum: &Datum) -> Result<Expr> {
        let span = datum.span;
        if let Some(form) = self.keyword_use(datum) {
            return descend(|| self.special_form(form)).map(|expr| expr.at(span));
        }
        let kind = match &datum.kind {
            DatumKind::Symbol(name) => Kind::Var(self.variable(*name, datum)?),
            DatumKind::List(items) if items.is_empty() => {
                return fail(span, "`()` is not an expression", "write '() for the empty list");
            }
            DatumKind::List(items) => {
                self.check_case(&items[0])?;
                Kind::Call(descend(|| self.exprs(items))?)
            }
            DatumKind::Dotted(_) => {
                return fail(
                    span,
                    "a dotted list is not an expression",
                    "quote it, or use `apply`",
                );
            }
            _ => Kind::Literal(datum.clone()),
        };
        Ok(Expr::new(kind, span))
    }

    fn variable(&self, name: Symbol, datum: &Datum) -> Result<Symbol> {
        if let Some(keyword) = self.keyword(datum) {
            return fail(
                datum.span,
                format!("`{name}` is a keyword, not a variable"),
                format!("write {}", keyword.usage()),
            );
        }
        match missing_feature(name) {
            Some(feature) if !self.is_bound(name) => fail(
                datum.span,
                format!("`{name}` is not supported: evaldiff has no {feature}"),
                "rewrite this part without it, or comment it out with `#;`",
            ),
            _ => Ok(name),
        }
    }

    /// Refuses `DEFINE` and its kin, which would otherwise fail later as unbound variables.
    pub fn check_case(&self, head: &Datum) -> Result<()> {
        let Some(name) =
            head.symbol().filter(|name| name.as_str().contains(|c: char| c.is_ascii_uppercase()))
        else {
            return Ok(());
        };
        let lower = name.as_str().to_ascii_lowercase();
        if Keyword::from_name(&lower).is_some() && !self.is_bound(name) {
            let message =
                format!("`{name}` is not the keyword `{lower}`, because names are case-sensitive");
            return fail(head.span, message, "pass --fold-case to read every name in lower case");
        }
        Ok(())
    }

    fn special_form(&mut self, form: Use<'_>) -> Result<Expr> {
        match (form.keyword, form.operands) {
            (Keyword::Quote, [datum]) => Ok(Kind::Literal(datum.clone()).into()),
            (Keyword::Lambda, [params, body @ ..]) => {
                let params = match &params.kind {
                    DatumKind::List(names) => Params { names, variadic: false },
                    DatumKind::Dotted(names) => Params { names, variadic: true },
                    _ => Params { names: std::slice::from_ref(params), variadic: true },
                };
                self.lambda(form, &[params], body)
            }
            (Keyword::If, [test, consequent]) => {
                Ok(Expr::branch(self.expr(test)?, self.expr(consequent)?, void(form.span)))
            }
            (Keyword::If, [test, consequent, alternative]) => {
                Ok(Expr::branch(self.expr(test)?, self.expr(consequent)?, self.expr(alternative)?))
            }
            (Keyword::Begin, []) => Ok(void(form.span)),
            (Keyword::Begin, exprs) => Ok(Kind::Begin(self.exprs(exprs)?).into()),
            (Keyword::Let, [bindings, body @ ..]) if bindings.symbol().is_none() => {
                let (names, inits) = binding_list(form, bindings)?;
                let bindings = self.bindings(&names, &inits)?;
                Ok(Expr::let_in(bindings, self.scoped(&names, |this| this.body(form, body))?))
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
                let name = self.variable(form.name(target)?, target)?;
                Ok(Kind::Set(Box::new(Binding {
                    name,
                    span: target.span,
                    init: self.expr(value)?,
                }))
                .into())
            }
            (Keyword::Define, _) => fail(
                form.span,
                "a definition stands where an expression is needed",
                "`define` belongs at top level or directly in a body; wrap this part in (let () ...)",
            ),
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
pub(super) fn binding_list<'d>(form: Use<'_>, list: &'d Datum) -> Result<(Names, Vec<&'d Datum>)> {
    let pair = |binding: &'d Datum| match binding.list() {
        Some([name, init]) => Ok(((form.name(name)?, name.span), init)),
        _ => Err(SyntaxError {
            message: "a binding is a name and one init, in brackets of their own".into(),
            ..form.malformed(binding.span)
        }),
    };
    form.list(list)?.iter().map(pair).collect()
}

pub(super) fn check_binders(names: &[(Symbol, Span)]) -> Result<()> {
    let mut seen = FxHashSet::default();
    for &(name, span) in names {
        if name.unreserved().and_then(Keyword::from_name).is_some() {
            return fail(span, format!("`{name}` always means the keyword"), "choose another name");
        }
        if names.len() > 1 && !seen.insert(name) {
            return fail(
                span,
                format!("`{name}` is bound twice in one scope"),
                "rename one of the two, or use `set!` to change the first",
            );
        }
    }
    Ok(())
}
