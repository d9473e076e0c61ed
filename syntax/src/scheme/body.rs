//! Bodies and the top level, where definitions may stand.

use evaldiff_prose::{Prose, prose};

use super::census::spliced;
use super::declaration::Declaration;
use super::expand::defined;
use super::{Expander, Keyword, KeywordUse, Local, Names, check_binders, defined_name};
use crate::dialect::{CompileRules, FormSet};
use crate::{
    Body, CompileErrorKind, Datum, DatumKind, DefiningForm, Form, Result, Symbol, descend, fail,
};

/// A form of a body or of the top level, once `begin` is spliced and definitions are recognised.
enum BodyItem<'d> {
    Define(KeywordUse<'d>),
    Declare(Declaration<'d>),
    /// A declaration with an option that evaldiff lacks, and the message for it.
    Unsupported(&'d Datum, Prose),
    Expr(&'d Datum),
}

impl<'a> Expander<'a> {
    pub fn top_level(&mut self, datum: &Datum) -> Result<Vec<Form>> {
        let (mut items, mut names) = (Vec::new(), Vec::new());
        self.scopes.enter();
        self.scan(datum, &mut items, &mut names)?;
        self.scopes.leave();
        names.into_iter().for_each(|(name, _)| self.define_at_top_level(name, Local::Variable));
        self.forms(items)
    }

    pub fn is_definition(&self, datum: &Datum) -> bool {
        self.keyword_use(datum).is_some_and(|form| form.keyword.defines())
    }

    pub fn body(&mut self, owner: KeywordUse<'_>, data: &[Datum]) -> Result<Body> {
        let defines = |datum: &Datum| self.is_definition(datum);
        let leading = data.iter().take_while(|it| defines(it)).count();
        let (definitions, rest) = data.split_at(leading);
        if self.unit.dialect.forms != FormSet::R5rs || leading == 0 || !rest.iter().any(defines) {
            return self.body_after(owner, &[], data);
        }
        // In Racket's R5RS, the definitions after an expression have a scope of their own.
        let span = rest[0].span.through(rest[rest.len() - 1].span);
        let header = [DatumKind::Symbol(Symbol::reserved("let")), DatumKind::List(Vec::new())];
        let inner_let = [&header.map(|kind| kind.at(span)), rest].concat();
        let inner_let = self.arena.alloc(DatumKind::List(inner_let).at(span));
        self.body_after(owner, definitions, std::slice::from_ref(inner_let))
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
            self.scopes.bind(name, Local::Foreseen);
        }
        let outer_types = self.program.types.scope.len();
        self.bodies += 1;
        let (mut items, mut names) = (Vec::new(), Vec::new());
        for datum in definitions.iter().chain(data) {
            self.scan(datum, &mut items, &mut names)?;
        }
        check_binders(&names)?;
        let Some(last) = items.last() else {
            let message = prose!("this `{}` has no body", owner.keyword.name());
            return Err(owner.error(owner.span, message));
        };
        if let BodyItem::Define(form) | BodyItem::Declare(Declaration { form, .. }) = last {
            let hint = "add an expression after it, or check the brackets before it";
            return fail(form.span, "this body ends in a definition", hint);
        }
        let body = self.forms(items);
        self.scopes.leave();
        self.bodies -= 1;
        self.program.types.scope.truncate(outer_types);
        body
    }

    /// Sorts a form into definitions and expressions, and brings the defined names into scope.
    fn scan<'d>(
        &mut self,
        datum: &'d Datum,
        items: &mut Vec<BodyItem<'d>>,
        names: &mut Names,
    ) -> Result<()>
    where
        'a: 'd,
    {
        if self.define_syntax(datum)? {
            return Ok(());
        }
        let (first_item, first_name) = (items.len(), names.len());
        if let Some(expansion) = self.expand_once(datum)? {
            self.inside_expansion(datum, |this| this.scan(expansion, items, names))?;
            // An expression is expanded from its use again, so that an error in it can name the macro.
            if let [BodyItem::Expr(only)] = &mut items[first_item..]
                && std::ptr::eq(*only, expansion)
            {
                *only = datum;
            }
            return Ok(());
        }
        let Some(form) = self.keyword_use(datum) else {
            items.push(BodyItem::Expr(datum));
            return Ok(());
        };
        let (item, new): (BodyItem<'d>, Names) = match form.keyword {
            Keyword::Define | Keyword::Defvar | Keyword::Deffun => {
                let target = form.operands.first().ok_or_else(|| form.malformed(form.span))?;
                (BodyItem::Define(form), vec![form.binder(defined(target))?])
            }
            Keyword::DefineValues => {
                let [formals, _] = form.operands else { return Err(form.malformed(form.span)) };
                (BodyItem::Define(form), form.formals(formals)?.0)
            }
            keyword if keyword.declares() => match self.lacks_form_when_lazy(keyword) {
                Some(message) => (BodyItem::Unsupported(datum, message), Vec::new()),
                None => self.scan_declaration(form)?,
            },
            Keyword::Begin => {
                let head = datum.head().unwrap_or(Symbol::reserved("begin"));
                self.reject_if_unbound(head, form.span);
                let macros = self.program.macros.definitions;
                descend(|| form.operands.iter().try_for_each(|it| self.scan(it, items, names)))?;
                // A module shows the value of each expression that it splices in.
                let is_in_a_module = self.bodies == 0
                    && matches!(self.unit.dialect.forms, FormSet::Racket | FormSet::R5rs);
                let defines_nothing =
                    names.len() == first_name && self.program.macros.definitions == macros;
                if defines_nothing && items.len() > first_item && !is_in_a_module {
                    items.truncate(first_item);
                    items.push(BodyItem::Expr(datum));
                }
                if let Some(&(_, place)) = names.get(first_name) {
                    self.reject_form(CompileRules::Advanced, "`begin` holds no definition", place);
                }
                return Ok(());
            }
            _ => (BodyItem::Expr(datum), Vec::new()),
        };
        if !matches!(item, BodyItem::Expr(_)) {
            self.check_keyword_use(form);
        }
        check_binders(&new)?;
        self.check_new_names(&new);
        new.iter().for_each(|&(name, _)| self.scopes.bind(name, Local::Variable));
        names.extend(new);
        items.push(item);
        Ok(())
    }

    fn scan_declaration<'d>(&mut self, form: KeywordUse<'d>) -> Result<(BodyItem<'d>, Names)> {
        let declaration = match self.declare(form)? {
            Ok(declaration) => declaration,
            Err(message) => return Ok((BodyItem::Unsupported(form.source, message), Vec::new())),
        };
        let (name, place) = (declaration.name, form.operands[0].span);
        if self.bodies == 0 && self.unit.dialect.exports(name.as_str()) {
            self.reject(CompileRules::Advanced, CompileErrorKind::Redefined(name), place);
        }
        let names: Names = declaration.names().collect();
        if self.bodies == 0
            && form.keyword == Keyword::DefineStruct
            && self.census.top_level.contains(&name)
            && names.iter().all(|&(it, _)| it != name)
        {
            self.reject(CompileRules::Module, CompileErrorKind::DefinedTwice(name), place);
        }
        Ok((BodyItem::Declare(declaration), names))
    }

    fn forms(&mut self, items: Vec<BodyItem<'_>>) -> Result<Vec<Form>> {
        let mut forms = Vec::with_capacity(items.len());
        for item in items {
            match item {
                BodyItem::Define(form) if form.keyword == Keyword::DefineValues => {
                    forms.extend(self.define_values(form)?)
                }
                BodyItem::Define(form) => {
                    let mut binding = self.named_value(form)?;
                    binding.init.defining_form = match form.keyword {
                        Keyword::Defvar => DefiningForm::Defvar,
                        Keyword::Deffun => DefiningForm::Deffun,
                        _ => DefiningForm::Define,
                    };
                    forms.push(Form::Define(binding));
                }
                BodyItem::Declare(declaration) => forms.extend(self.definitions_of(&declaration)?),
                BodyItem::Unsupported(datum, message) => {
                    forms.push(Form::Expr(self.unsupported(message, datum)))
                }
                BodyItem::Expr(datum) => forms.push(Form::Expr(self.expr(datum)?)),
            }
        }
        Ok(forms)
    }
}
