//! Bodies and the top level, where definitions may stand.

use evaldiff_prose::{Prose, prose};

use super::declaration::Declaration;
use super::expand::{Expander, KeywordUse, Names, defined};
use super::scope::{Local, check_binders};
use super::survey::{defined_macro, defined_syntax, spliced};
use super::{Keyword, defined_name};
use crate::dialect::{CompileRules, FormSet};
use crate::error::{Result, fail};
use crate::{
    Body, CompileErrorKind, Datum, DatumKind, DefiningForm, Form, Span, Symbol, SyntaxError,
    descend,
};

/// A form of a body or of the top level, once `begin` is spliced and definitions are recognised.
enum Item<'d> {
    Define(KeywordUse<'d>),
    DefineValues(KeywordUse<'d>),
    Declare(Declaration<'d>),
    /// A declaration with an option that evaldiff lacks, and the message for it.
    Refused(&'d Datum, Prose),
    Expr(&'d Datum),
}

impl Expander<'_> {
    pub fn top_level(&mut self, datum: &Datum) -> Result<Vec<Form>> {
        let (mut items, mut names) = (Vec::new(), Vec::new());
        self.scopes.enter();
        self.scan(datum, &mut items, &mut names)?;
        self.scopes.leave();
        self.defined_so_far.extend(names.into_iter().map(|(name, _)| name));
        self.forms(items)
    }

    pub fn body(&mut self, owner: KeywordUse<'_>, data: &[Datum]) -> Result<Body> {
        let defines = |it: &Datum| self.keyword_use(it).is_some_and(|it| it.keyword.defines());
        let leading = data.iter().take_while(|it| defines(it)).count();
        if self.unit.dialect.forms != FormSet::R5rs
            || leading == 0
            || !data[leading..].iter().any(defines)
        {
            return self.body_after(owner, &[], data);
        }
        // In Racket's R5RS, the definitions after an expression have a scope of their own.
        let span = data[leading].span.through(data[data.len() - 1].span);
        let header = [DatumKind::Symbol(Symbol::reserved("let")), DatumKind::List(Vec::new())];
        let items = header
            .into_iter()
            .map(|kind| Datum { kind, span })
            .chain(data[leading..].iter().cloned());
        self.body_after(
            owner,
            &data[..leading],
            &[Datum { kind: DatumKind::List(items.collect()), span }],
        )
    }

    /// A body that begins with `definitions`, as that of `local` does.
    pub fn body_after(
        &mut self,
        owner: KeywordUse<'_>,
        definitions: &[Datum],
        data: &[Datum],
    ) -> Result<Body> {
        // A definition takes over a keyword that is not basic in all of its body.
        let is_keyword =
            |name: &Symbol| Keyword::from_name(name.as_str()).is_some_and(|it| !it.is_basic());
        let forms = spliced(definitions).into_iter().chain(spliced(data));
        self.scopes.enter();
        for name in forms.filter_map(defined_name).filter(is_keyword) {
            self.scopes.bind(name, Local::Variable);
        }
        let types = self.whole.types.mark();
        self.bodies += 1;
        let (mut items, mut names) = (Vec::new(), Vec::new());
        definitions
            .iter()
            .chain(data)
            .try_for_each(|datum| self.scan(datum, &mut items, &mut names))?;
        check_binders(&names)?;
        let ends_in_a_definition = |span: Span| {
            let hint = "add an expression after it, or check the brackets before it";
            fail(span, "this body ends in a definition", hint)
        };
        match items.last() {
            None => {
                return Err(SyntaxError {
                    message: prose!("this `{}` has no body", owner.keyword.name()),
                    ..owner.malformed(owner.span)
                });
            }
            Some(Item::Define(last) | Item::DefineValues(last)) => {
                return ends_in_a_definition(last.span);
            }
            Some(Item::Declare(last)) => return ends_in_a_definition(last.source.span),
            Some(Item::Expr(_) | Item::Refused(..)) => {}
        }
        let body = self.forms(items);
        self.scopes.leave();
        self.bodies -= 1;
        self.whole.types.forget_since(types);
        body
    }

    /// Sorts a form into definitions and expressions, and brings the defined names into scope.
    fn scan<'d>(
        &mut self,
        datum: &'d Datum,
        items: &mut Vec<Item<'d>>,
        names: &mut Names,
    ) -> Result<()> {
        let Some(form) = self.keyword_use(datum) else {
            if !self.does_nothing(datum) {
                items.push(Item::Expr(datum));
            }
            return Ok(());
        };
        let (item, new): (Item<'d>, Names) = match form.keyword {
            Keyword::Define | Keyword::Defvar | Keyword::Deffun => {
                let target =
                    defined(form.operands.first().ok_or_else(|| form.malformed(form.span))?);
                (Item::Define(form), vec![(form.name(target)?, target.span)])
            }
            Keyword::DefineValues => {
                let [formals, _] = form.operands else { return Err(form.malformed(form.span)) };
                (Item::DefineValues(form), form.formals(formals)?.0)
            }
            keyword if keyword.declares() && self.lacks_form_when_lazy(keyword) => (
                Item::Refused(datum, prose!("evaldiff does not have a lazy `{}`", keyword.name())),
                Vec::new(),
            ),
            keyword if keyword.declares() => match self.declare(form, datum)? {
                Ok(declaration) => {
                    if self.unit.dialect.exports(declaration.name.as_str()) && self.bodies == 0 {
                        self.object(
                            CompileRules::Advanced,
                            CompileErrorKind::Redefined(declaration.name),
                            form.operands[0].span,
                        );
                    }
                    if self.bodies == 0
                        && self.survey.top_level.contains(&declaration.name)
                        && declaration.names().all(|(it, _)| it != declaration.name)
                        && matches!(keyword, Keyword::DefineStruct)
                    {
                        self.object(
                            CompileRules::Module,
                            CompileErrorKind::DefinedTwice(declaration.name),
                            form.operands[0].span,
                        );
                    }
                    let names = declaration.names().collect();
                    (Item::Declare(declaration), names)
                }
                Err(message) => (Item::Refused(datum, message), Vec::new()),
            },
            Keyword::Begin => {
                self.object_if_foreign(
                    datum.head().unwrap_or(Symbol::reserved("begin")),
                    form.span,
                );
                let (first_item, first_name) = (items.len(), names.len());
                descend(|| {
                    form.operands.iter().try_for_each(|inner| self.scan(inner, items, names))
                })?;
                // A module shows the value of each expression that it splices in.
                let is_in_a_module = self.bodies == 0
                    && matches!(self.unit.dialect.forms, FormSet::Racket | FormSet::R5rs);
                if names.len() == first_name && items.len() > first_item && !is_in_a_module {
                    items.truncate(first_item);
                    items.push(Item::Expr(datum));
                }
                if let Some(&(_, place)) = names.get(first_name) {
                    self.object(
                        CompileRules::Advanced,
                        CompileErrorKind::Form("`begin` holds no definition"),
                        place,
                    );
                }
                return Ok(());
            }
            _ => (Item::Expr(datum), Vec::new()),
        };
        if !matches!(item, Item::Expr(_)) {
            self.admit(form, datum);
        }
        check_binders(&new)?;
        self.check_new_names(&new);
        new.iter().for_each(|&(name, _)| self.scopes.bind(name, Local::Variable));
        names.extend(new);
        items.push(item);
        Ok(())
    }

    /// A macro's definition matters only where the macro is used.
    fn does_nothing(&mut self, datum: &Datum) -> bool {
        let is_skipped = defined_syntax(datum).is_some()
            && datum.head().is_some_and(|head| !self.is_bound(head));
        if let Some(name) = defined_macro(datum).filter(|_| is_skipped) {
            self.scopes.bind(name, Local::Macro);
        }
        self.whole.has_larger_forms |= is_skipped;
        is_skipped
    }

    fn forms(&mut self, items: Vec<Item<'_>>) -> Result<Vec<Form>> {
        let mut forms = Vec::with_capacity(items.len());
        for item in items {
            match item {
                Item::Define(form) => {
                    let mut binding = self.named_value(form)?;
                    binding.init.definer = match form.keyword {
                        Keyword::Defvar => DefiningForm::Defvar,
                        Keyword::Deffun => DefiningForm::Deffun,
                        _ => DefiningForm::Define,
                    };
                    forms.push(Form::Define(binding));
                }
                Item::DefineValues(form) => forms.extend(self.define_values(form)?),
                Item::Declare(declaration) => forms.extend(self.definitions_of(&declaration)?),
                Item::Refused(datum, message) => {
                    forms.push(Form::Expr(self.refusal(message, datum)))
                }
                Item::Expr(datum) => forms.push(Form::Expr(self.expr(datum)?)),
            }
        }
        Ok(forms)
    }
}
