//! What a name means where it is mentioned: a variable, a keyword, a built-in, or something that evaldiff lacks.

use evaldiff_prose::{Prose, prose};
use rustc_hash::FxHashSet;

use self::Referent::{Lacking, Variable};
use super::macros::{Macro, foreign_macro};
use super::resolve::{MacroScope, Resolution};
use super::single_value::PRODUCERS;
use super::{Expander, Keyword, built_in_call};
use crate::CompileErrorKind::{ImportAssigned, NoBinding, NotInDialect};
use crate::descriptor::{HashableDatum, UnsupportedUse};
use crate::dialect::{CompileRules, Library, LibraryMeaning, SupportLevel, missing_feature};
use crate::load::TopLevelMeaning::{self, Defined, FromLibrary, Nothing};
use crate::{
    BuiltinGroup, BuiltinImport, Datum, DatumKind, Descriptor, Expr, Number, Result, Span, Symbol,
    fail,
};

/// What a local scope binds a name to.
#[derive(Clone)]
pub(super) enum Local {
    /// A parameter, or a name that a `let` binds.
    Parameter,
    Variable,
    /// A variable that the body is about to define. It keeps the name from being taken for a keyword until then.
    Foreseen,
    Macro(Macro),
}

impl Local {
    pub fn as_macro(&self) -> Option<&Macro> {
        if let Local::Macro(it) = self { Some(it) } else { None }
    }
}

pub(super) enum Referent {
    /// What the whole program calls it.
    Variable(Symbol),
    /// The message for a run that reaches it.
    Lacking(Prose),
}

impl Expander<'_> {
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
        names.iter().for_each(|&(name, _)| self.scopes.bind(name, kind.clone()));
        let result = inside(self);
        self.scopes.leave();
        result
    }

    pub fn referent(&mut self, name: Symbol, datum: &Datum) -> Result<Referent> {
        if let Some(keyword) = self.keyword(datum).filter(|it| it.is_basic()) {
            let message = prose!("`{name}` is a keyword, not a variable");
            return fail(datum.span, message, prose!("write {}", keyword.usage()));
        }
        match self.macro_named(name) {
            Some(Macro::Foreign) => return Ok(Lacking(foreign_macro(name))),
            Some(_) if self.is_own_macro(name) => {
                let hint = prose!("use it at the head of a form, as in ({name} ...)");
                return fail(datum.span, prose!("`{name}` is a macro, not a variable"), hint);
            }
            _ => {}
        }
        let (referent, binding) = match self.resolve(name) {
            Resolution::Local(binding, name) => (self.variable(name), Some(binding)),
            Resolution::Introduced(name) => (Variable(name), None),
            Resolution::Language(text) => (self.of_language(text), None),
            Resolution::TopLevel(unit, name) => (self.of_top_level(unit, name, datum.span), None),
        };
        Ok(match referent {
            Variable(name) => Variable(self.past_shadows(name, binding)),
            lacking => lacking,
        })
    }

    /// A macro from another module writes its names in that module's dialect.
    fn of_top_level(&mut self, unit: usize, name: Symbol, span: Span) -> Referent {
        let linker = self.linker;
        let own = (
            std::mem::replace(&mut self.unit_id, unit),
            std::mem::replace(&mut self.unit, &linker.units[unit]),
        );
        let referent = match linker.meaning(unit, name) {
            Defined(unit, name) => self.variable(linker.global(unit, name)),
            FromLibrary(library, original) => self.of_library(name, &library, original),
            TopLevelMeaning::Macro(..) | Nothing => self.of_dialect(name, span),
        };
        (self.unit_id, self.unit) = own;
        referent
    }

    /// The built-in that a derived form or the prelude means, whatever the program calls so.
    pub fn of_language(&mut self, text: &'static str) -> Referent {
        let name = Symbol::reserved(text);
        if let Some(group) =
            BuiltinGroup::of_the_language(text).filter(|&it| it != BuiltinGroup::Core)
        {
            self.program.built_ins.insert(BuiltinImport { name, group, original: name.unmarked() });
        }
        self.program.makes_several_values |= PRODUCERS.contains(&text);
        Variable(name)
    }

    /// A variable that the program binds. A model may miss that binding, and must then find the dialect's built-in
    /// of that name. A built-in that only evaldiff has is left out, as it would hide the dialect's error.
    fn variable(&mut self, name: Symbol) -> Referent {
        let (text, dialect) = (name.as_str(), self.program.dialect);
        if let Some(group) =
            dialect.group_of(text).filter(|_| dialect.has(text) && name.mark().is_none())
        {
            self.add_import(BuiltinImport { name, group, original: name });
        }
        Variable(name)
    }

    /// What a module's own system makes of a `set!` on this name.
    pub fn check_assignment(&mut self, name: Symbol, place: Span) {
        let local = if let Resolution::Local(it, _) = self.resolve(name) {
            Some(&self.scopes[it])
        } else {
            None
        };
        let is_imported = match (local, self.meaning(name)) {
            (Some(Local::Parameter), _) if name.mark().is_none() => {
                let rule = "a parameter or a name from `let` cannot be assigned";
                return self.reject_form(CompileRules::Advanced, rule, place);
            }
            (Some(_), _) | (None, TopLevelMeaning::Macro(..)) => false,
            (None, Defined(unit, _)) => unit != self.unit_id,
            // A form that evaldiff lacks, such as `match-define`, may have bound it.
            _ if self.program.may_have_unseen_names => false,
            (None, FromLibrary(library, _)) => Library::has_a_list(&library),
            (None, Nothing) => self.unit.dialect.exports(name.as_str()),
        };
        if is_imported {
            self.reject(CompileRules::Module, ImportAssigned(name), place);
        }
    }

    fn of_library(&mut self, name: Symbol, library: &str, original: Symbol) -> Referent {
        let (text, dialect) = (original.as_str(), self.unit.dialect);
        let known = Library::named(library);
        let is_of_the_dialect = dialect.exports(text);
        let group = match Library::meaning_of(library, text) {
            LibraryMeaning::BuiltIn(group) => Some(group),
            LibraryMeaning::Other => {
                return Lacking(prose!(
                    "`{name}` is from {library}, and evaldiff has it only in another sense"
                ));
            }
            // What a library that is not known means by a name is not known either.
            LibraryMeaning::AsInTheDialect
                if known.is_none() && dialect.rules > CompileRules::Unknown =>
            {
                dialect.group_of(text).filter(|_| is_of_the_dialect)
            }
            LibraryMeaning::AsInTheDialect => dialect.group_of(text),
        };
        match (known.map(|it| it.feature), group) {
            (Some(Some(feature)), _) if !is_of_the_dialect => {
                Lacking(prose!("`{name}` is from {library}, and evaldiff has no {feature}"))
            }
            (_, Some(group)) => self.built_in(BuiltinImport { name, group, original }, library),
            _ if let Some(referent) = self.known_to_be_missing(name, text) => referent,
            (Some(_), None) => {
                Lacking(prose!("`{name}` is from {library}, and evaldiff does not have it"))
            }
            (None, None) => Lacking(prose!(
                "`{name}` may be from the library {library}, which evaldiff does not have"
            )),
        }
    }

    fn of_dialect(&mut self, name: Symbol, span: Span) -> Referent {
        let (text, dialect) = (name.as_str(), self.unit.dialect);
        let has_our_meaning =
            !matches!(Library::meaning_of(dialect.listed_as(), text), LibraryMeaning::Other);
        let group = dialect.group_of(text).filter(|_| has_our_meaning);
        let is_surely_unbound = self.reject_if_unbound(name, span);
        if group.is_none() && !(is_surely_unbound && missing_feature(text).is_some()) {
            if let Some(referent) = self.known_to_be_missing(name, text) {
                return referent;
            }
            if dialect.support != SupportLevel::Followed {
                let dialect = self.unit.dialect_name();
                return Lacking(prose!(
                    "`{name}` may be from the dialect {dialect}, which evaldiff does not have in full"
                ));
            }
        }
        let Some(group) = group else { return Variable(name) };
        self.built_in(BuiltinImport { name, group, original: name }, dialect.name)
    }

    /// Records a compile error if the name surely has no binding in the dialect, and says whether it did.
    pub fn reject_if_unbound(&mut self, name: Symbol, span: Span) -> bool {
        let (text, dialect) = (name.as_str(), self.unit.dialect);
        let is_unbound = dialect.rules > CompileRules::Unknown
            && !self.unit.is_prelude
            && !dialect.exports(text)
            && !is_complex(text)
            && !text.starts_with("#:")
            && !text.starts_with("#%")
            && matches!(self.resolve_in(MacroScope { depth: 0, ..self.here() }, name), Resolution::TopLevel(unit, _) if unit == self.unit_id)
            && match self.meaning(name) {
                TopLevelMeaning::Macro(..) => !self.is_own_macro(name),
                meaning => meaning == Nothing,
            }
            && !self.program.may_have_unseen_names;
        if is_unbound {
            let name = name.unmarked();
            let is_ours = dialect.group_of(text).is_some()
                || Keyword::from_name(text).is_some()
                || self.macro_named(name).is_some();
            let error = if is_ours { NotInDialect(name, dialect.name) } else { NoBinding(name) };
            self.reject(CompileRules::Module, error, span);
        }
        is_unbound
    }

    fn known_to_be_missing(&self, name: Symbol, text: &str) -> Option<Referent> {
        let feature = match missing_feature(text) {
            _ if text.starts_with("#:") => Some("keyword arguments"),
            _ if is_complex(text) => Some("complex numbers"),
            feature => feature,
        };
        Some(Lacking(match feature {
            Some(feature) => prose!("`{name}` is not supported: evaldiff has no {feature}"),
            None if self.unit.dialect.exports(text) && Keyword::from_name(text).is_none() => {
                let language = self.unit.dialect.listed_as();
                prose!("`{name}` is part of {language}, and evaldiff does not have it")
            }
            None => return None,
        }))
    }

    /// A built-in keeps its name only if that means the same in the main file. Otherwise it is `origin:name`.
    fn built_in(&mut self, mut import: BuiltinImport, origin: &str) -> Referent {
        let BuiltinImport { name, group, original } = import;
        if self.lacks_when_lazy(original.as_str()) {
            return Lacking(prose!("evaldiff does not have a lazy `{name}`"));
        }
        let is_contested = name != original
            || self.program.dialect.group_of(name.as_str()) != Some(group)
            || self.linker.censuses[0].top_level.contains(&name);
        if is_contested {
            import.name = match group {
                BuiltinGroup::Core => Symbol::reserved(original.as_str()),
                _ => Symbol::reserved(&format!("{origin}:{}", original.as_str())),
            };
        }
        self.program.has_larger_forms |= is_contested;
        self.program.makes_several_values |= PRODUCERS.contains(&original.as_str());
        self.add_import(import);
        Variable(import.name)
    }

    fn add_import(&mut self, import: BuiltinImport) {
        if import.group != BuiltinGroup::Core || import.name.unmarked() != import.original {
            self.program.built_ins.insert(import);
        }
    }

    /// What stands for `source`, and stops a run that comes to it.
    pub fn unsupported(&mut self, message: Prose, source: &Datum) -> Expr {
        // What is refused may be a definition of a kind that is not known.
        self.program.may_have_unseen_names |=
            source.head().is_some_and(|it| it.as_str().contains("def"));
        let unsupported =
            UnsupportedUse { message, source: HashableDatum(outline(source, 3).unmarked()) };
        let tag = Expr::tag(Descriptor::Refusal(unsupported).tag(), source.span);
        self.program.has_larger_forms = true;
        built_in_call("refuse", [tag], source.span)
    }

    /// A literal, unless some part of it is of a kind that evaldiff lacks.
    pub fn literal(&mut self, datum: &Datum) -> Expr {
        let Some(part) = datum.unsupported_part() else { return Expr::quoted(datum.clone()) };
        self.unsupported(prose!("`{part}` is a kind of literal that evaldiff does not have"), datum)
    }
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
        if names.len() > 1 && !seen.insert(name) {
            let hint = "rename one of the two, or use `set!` to change the first";
            return fail(span, prose!("`{name}` is bound twice in one scope"), hint);
        }
    }
    Ok(())
}
