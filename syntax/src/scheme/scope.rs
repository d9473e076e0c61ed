//! What a name means where it is mentioned: a variable, a keyword, a built-in, or something that evaldiff lacks.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashSet;

use super::Keyword;
use super::derived::built_in_call;
use super::expand::Expander;
use crate::descriptor::{Quoted, UnsupportedUse};
use crate::dialect::{CompileRules, Library, LibraryMeaning, SupportLevel, missing_feature};
use crate::error::{Result, fail};
use crate::load::TopLevelMeaning;
use crate::{
    BuiltinGroup, BuiltinImport, CompileErrorKind, Datum, DatumKind, Descriptor, Expr, Number,
    Span, Symbol,
};

/// What a local scope binds a name to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Local {
    /// A parameter, or a name that a `let` binds.
    Parameter,
    Variable,
    Macro,
}

pub(super) enum Referent {
    /// What the whole program calls it.
    Variable(Symbol),
    /// The message for a run that reaches it.
    Lacking(Prose),
}

impl Expander<'_> {
    pub fn keyword(&self, datum: &Datum) -> Option<Keyword> {
        let name = datum.symbol()?;
        if let Some(text) = name.unreserved() {
            return Keyword::from_name(text).filter(|keyword| keyword.is_basic());
        }
        let keyword = Keyword::from_name(name.as_str()).filter(|_| !self.is_local(name))?;
        // Outside Racket's modules, a definition takes over a standard keyword only from there on.
        let is_taken_late = keyword == Keyword::Define
            || keyword.is_standard() && !self.unit.dialect.is_of_racket();
        let is_taken = match self.linker.meaning(self.number, name) {
            TopLevelMeaning::Defined(unit, _) if unit == self.number && is_taken_late => {
                self.defined_so_far.contains(&name)
            }
            TopLevelMeaning::Defined(..) | TopLevelMeaning::Macro => true,
            TopLevelMeaning::FromLibrary(library, original) => {
                matches!(Library::sense(&library, original.as_str()), LibraryMeaning::Other)
            }
            TopLevelMeaning::Nothing => false,
        };
        (!is_taken).then_some(keyword)
    }

    pub fn is_local(&self, name: Symbol) -> bool {
        self.scopes.resolve(name).is_some()
    }

    pub fn is_bound(&self, name: Symbol) -> bool {
        self.is_local(name)
            || matches!(self.linker.meaning(self.number, name), TopLevelMeaning::Defined(..))
    }

    /// Runs `inside` with the names in scope, after checking that they differ.
    pub fn scoped<T>(
        &mut self,
        names: &[(Symbol, Span)],
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scoped_as(Local::Variable, names, inside)
    }

    pub fn scoped_as<T>(
        &mut self,
        kind: Local,
        names: &[(Symbol, Span)],
        inside: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        check_binders(names)?;
        self.check_new_names(names);
        self.scopes.enter();
        names.iter().for_each(|&(name, _)| self.scopes.bind(name, kind));
        let result = inside(self);
        self.scopes.leave();
        result
    }

    pub fn referent(&mut self, name: Symbol, datum: &Datum) -> Result<Referent> {
        if let Some(keyword) = self.keyword(datum).filter(|it| it.is_basic()) {
            let message = prose!("`{name}` is a keyword, not a variable");
            return fail(datum.span, message, prose!("write {}", keyword.usage()));
        }
        let meaning = match self.scopes.get(name) {
            _ if name.unreserved().is_some() => return Ok(Referent::Variable(name)),
            Some(Local::Parameter | Local::Variable) => return Ok(self.variable(name)),
            Some(Local::Macro) => TopLevelMeaning::Macro,
            None => self.linker.meaning(self.number, name),
        };
        Ok(match meaning {
            TopLevelMeaning::Defined(unit, name) => self.variable(self.linker.global(unit, name)),
            TopLevelMeaning::Macro => {
                lacks(prose!("`{name}` is a macro, and evaldiff has no macros"))
            }
            TopLevelMeaning::FromLibrary(library, original) => {
                self.of_library(name, &library, original)
            }
            TopLevelMeaning::Nothing => self.of_dialect(name, datum.span),
        })
    }

    /// One of the program's own. A model may look past its binding, and then finds the language's built-in of
    /// that name. One that only evaldiff has stays away, as it would hide the error that the language gives.
    fn variable(&mut self, name: Symbol) -> Referent {
        let dialect = self.whole.dialect;
        if let Some(shelf) = dialect.shelf_of(name.as_str()).filter(|_| dialect.has(name.as_str()))
        {
            self.grant(BuiltinImport { name, shelf, original: name });
        }
        Referent::Variable(name)
    }

    /// What a module's own system makes of a `set!` on this name.
    pub fn check_assignment(&mut self, name: Symbol, place: Span) {
        let is_imported = match (self.scopes.get(name), self.linker.meaning(self.number, name)) {
            (Some(Local::Parameter), _) => {
                let rule =
                    CompileErrorKind::Form("a parameter or a name from `let` cannot be assigned");
                return self.object(CompileRules::Advanced, rule, place);
            }
            (Some(_), _) | (None, TopLevelMeaning::Macro) => false,
            (None, TopLevelMeaning::Defined(unit, _)) => unit != self.number,
            // A form that evaldiff lacks, such as `match-define`, may have bound it.
            _ if self.whole.may_have_unseen_names => false,
            (None, TopLevelMeaning::FromLibrary(library, _)) => Library::has_a_list(&library),
            (None, TopLevelMeaning::Nothing) => self.unit.dialect.exports(name.as_str()),
        };
        if is_imported {
            self.object(CompileRules::Module, CompileErrorKind::ImportAssigned(name), place);
        }
    }

    fn of_library(&mut self, name: Symbol, library: &str, original: Symbol) -> Referent {
        let (text, known, dialect) =
            (original.as_str(), Library::named(library), self.unit.dialect);
        let is_of_the_dialect = dialect.exports(text);
        let shelf = match Library::sense(library, text) {
            LibraryMeaning::On(shelf) => Some(shelf),
            LibraryMeaning::Other => {
                return lacks(prose!(
                    "`{name}` is from {library}, and evaldiff has it only in another sense"
                ));
            }
            // What a library that is not known means by a name is not known either.
            LibraryMeaning::AsInTheDialect
                if known.is_none() && dialect.rules > CompileRules::Unknown =>
            {
                dialect.shelf_of(text).filter(|_| is_of_the_dialect)
            }
            LibraryMeaning::AsInTheDialect => dialect.shelf_of(text),
        };
        match (known.map(|it| it.feature), shelf) {
            (Some(Some(feature)), _) if !is_of_the_dialect => {
                lacks(prose!("`{name}` is from {library}, and evaldiff has no {feature}"))
            }
            (_, Some(shelf)) => self.built_in(BuiltinImport { name, shelf, original }, library),
            _ if let Some(referent) = self.known_to_be_missing(name, text) => referent,
            (Some(_), None) => {
                lacks(prose!("`{name}` is from {library}, and evaldiff does not have it"))
            }
            (None, None) => may_be_from(name, library),
        }
    }

    fn of_dialect(&mut self, name: Symbol, span: Span) -> Referent {
        let (text, dialect) = (name.as_str(), self.unit.dialect);
        let is_in_our_sense =
            !matches!(Library::sense(dialect.lister(), text), LibraryMeaning::Other);
        let shelf = dialect.shelf_of(text).filter(|_| is_in_our_sense);
        let is_surely_unbound = self.object_if_foreign(name, span);
        if shelf.is_none() && !(is_surely_unbound && missing_feature(text).is_some()) {
            if let Some(referent) = self.known_to_be_missing(name, text) {
                return referent;
            }
            if dialect.fit != SupportLevel::Followed {
                let dialect = self.unit.dialect_name();
                return lacks(prose!(
                    "`{name}` may be from the dialect {dialect}, which evaldiff does not have in full"
                ));
            }
        }
        match shelf {
            Some(shelf) => {
                self.built_in(BuiltinImport { name, shelf, original: name }, dialect.name)
            }
            None => Referent::Variable(name),
        }
    }

    /// Says whether the name surely has no binding in the dialect's own system.
    pub fn object_if_foreign(&mut self, name: Symbol, span: Span) -> bool {
        let (text, dialect) = (name.as_str(), self.unit.dialect);
        let is_foreign = dialect.rules > CompileRules::Unknown
            && !dialect.exports(text)
            && !is_complex(text)
            && !text.starts_with("#:")
            && name.unreserved().is_none()
            && self.linker.meaning(self.number, name) == TopLevelMeaning::Nothing
            && !self.whole.may_have_unseen_names;
        if is_foreign {
            let objection =
                match dialect.shelf_of(text).is_some() || Keyword::from_name(text).is_some() {
                    true => CompileErrorKind::NotInDialect(name, dialect.name),
                    false => CompileErrorKind::NoBinding(name),
                };
            self.object(CompileRules::Module, objection, span);
        }
        is_foreign
    }

    fn known_to_be_missing(&self, name: Symbol, text: &str) -> Option<Referent> {
        let feature = match missing_feature(text) {
            _ if text.starts_with("#:") => Some("keyword arguments"),
            _ if is_complex(text) => Some("complex numbers"),
            feature => feature,
        };
        Some(lacks(match feature {
            Some(feature) => prose!("`{name}` is not supported: evaldiff has no {feature}"),
            None if self.unit.dialect.exports(text) && Keyword::from_name(text).is_none() => {
                prose!(
                    "`{name}` is part of {}, and evaldiff does not have it",
                    self.unit.dialect.lister()
                )
            }
            None => return None,
        }))
    }

    /// A built-in keeps its name only if that means the same in the main file. Otherwise it is `origin:name`.
    fn built_in(&mut self, mut grant: BuiltinImport, origin: &str) -> Referent {
        let BuiltinImport { name, shelf, original } = grant;
        if self.lacks_when_lazy(original.as_str()) {
            return lacks(prose!("evaldiff does not have a lazy `{name}`"));
        }
        let is_contested = name != original
            || self.whole.dialect.shelf_of(name.as_str()) != Some(shelf)
            || self.linker.surveys[0].top_level.contains(&name);
        if is_contested {
            grant.name = Symbol::reserved(&format!("{origin}:{}", original.as_str()));
        }
        self.whole.has_larger_forms |= is_contested;
        self.whole.makes_several_values |= super::single::PRODUCERS.contains(&original.as_str());
        self.grant(grant);
        Referent::Variable(grant.name)
    }

    fn grant(&mut self, grant: BuiltinImport) {
        if grant.shelf != BuiltinGroup::Core || grant.name != grant.original {
            self.whole.built_ins.insert(grant);
        }
    }

    /// What stands for `source`, and stops a run that comes to it.
    pub fn refusal(&mut self, message: Prose, source: &Datum) -> Expr {
        // What is refused may be a definition of a kind that is not known.
        self.whole.may_have_unseen_names |=
            source.head().is_some_and(|it| it.as_str().contains("def"));
        let refusal = UnsupportedUse { message, source: Quoted(outline(source, 3)) };
        self.described("refuse", Descriptor::Refusal(refusal), Vec::new(), source.span)
    }

    pub fn described(
        &mut self,
        built_in: &str,
        descriptor: Descriptor,
        operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        self.whole.has_larger_forms = true;
        let tag = Expr::tag(descriptor.tag(), span);
        built_in_call(built_in, std::iter::once(tag).chain(operands).collect(), span)
    }

    /// A literal, unless some part of it is of a kind that evaldiff lacks.
    pub fn literal(&mut self, datum: &Datum) -> Expr {
        match datum.nodes().find(|part| matches!(part.kind, DatumKind::Verbatim(_))) {
            Some(part) => self.refusal(
                prose!("`{part}` is a kind of literal that evaldiff does not have"),
                datum,
            ),
            None => Expr::new(crate::Kind::Literal(datum.clone()), datum.span),
        }
    }
}

fn lacks(message: Prose) -> Referent {
    Referent::Lacking(message)
}

fn may_be_from(name: Symbol, library: &str) -> Referent {
    lacks(prose!("`{name}` may be from the library {library}, which evaldiff does not have"))
}

/// As `1+2i` and `-i` are.
fn is_complex(text: &str) -> bool {
    let is_real = |part: &str| Number::parse(part).is_some();
    text.strip_suffix('i').is_some_and(|rest| {
        let (real, imaginary) = rest.split_at(rest.rfind(['+', '-']).unwrap_or(0));
        (real.is_empty() || is_real(real))
            && imaginary.starts_with(['+', '-'])
            && (imaginary.len() == 1 || is_real(imaginary))
    })
}

/// The datum with `...` for what lies deeper than `depth`, which is enough to know it by.
pub(super) fn outline(datum: &Datum, depth: usize) -> Datum {
    let inside = |items: &[Datum]| items.iter().map(|item| outline(item, depth - 1)).collect();
    match &datum.kind {
        _ if datum.items().is_empty() => datum.kind.clone(),
        _ if depth == 0 => DatumKind::Verbatim("...".into()),
        DatumKind::Dotted(items) => DatumKind::Dotted(inside(items)),
        DatumKind::Vector(items) => DatumKind::Vector(inside(items)),
        _ => DatumKind::List(inside(datum.items())),
    }
    .into()
}

pub(super) fn check_binders(names: &[(Symbol, Span)]) -> Result<()> {
    let mut seen = FxHashSet::default();
    for &(name, span) in names {
        let keyword = name.unreserved().and_then(Keyword::from_name);
        if keyword.is_some_and(Keyword::is_basic) {
            return fail(span, prose!("`{name}` always means the keyword"), "choose another name");
        }
        if names.len() > 1 && !seen.insert(name) {
            return fail(
                span,
                prose!("`{name}` is bound twice in one scope"),
                "rename one of the two, or use `set!` to change the first",
            );
        }
    }
    Ok(())
}
