//! Hygiene: from a name, whoever wrote it, to the binding that it means.
//!
//! Each expansion of a macro marks the names that its template adds. A marked name means a binding of that very
//! name, if the expansion has made one. Otherwise it means what it did, without the mark, where the macro was defined.

use super::macros::{Macro, prelude_macro};
use super::{Expander, Keyword, Local};
use crate::dialect::{Library, LibraryMeaning};
use crate::load::TopLevelMeaning::{self, Defined, FromLibrary, Nothing};
use crate::symbol::Mark;
use crate::{BindingId, Datum, Dialect, Symbol};

/// The place where a macro was defined.
#[derive(Clone, Copy)]
pub(super) struct MacroScope {
    pub unit: usize,
    /// How many local scopes lie around it.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resolution {
    /// With the name under which it was bound.
    Local(BindingId, Symbol),
    /// A top-level definition of a name that a macro wrote.
    Introduced(Symbol),
    /// Whatever this name means at this unit's top level.
    TopLevel(usize, Symbol),
    /// The keyword, built-in or macro of the prelude with this text.
    Language(&'static str),
}

impl Expander<'_> {
    /// The scope of the text that is being expanded.
    pub fn here(&self) -> MacroScope {
        MacroScope { unit: self.unit_id, depth: self.scopes.depth() }
    }

    pub fn resolve(&self, name: Symbol) -> Resolution {
        self.resolve_in(self.here(), name)
    }

    pub fn resolve_in(&self, mut scope: MacroScope, mut name: Symbol) -> Resolution {
        let macros = &self.program.macros;
        loop {
            if let Some(binding) = self.scopes.resolve_within(name, scope.depth) {
                return Resolution::Local(binding, name);
            }
            match name.mark() {
                None => return Resolution::TopLevel(scope.unit, name),
                Some(_) if macros.introduced.contains_key(&name) => {
                    return Resolution::Introduced(name);
                }
                Some((Mark::Expansion(number), inner)) => {
                    let home = macros.scope_of_expansion[number];
                    (scope, name) =
                        (MacroScope { depth: home.depth.min(scope.depth), ..home }, inner);
                }
                Some(_) => return Resolution::Language(name.as_str()),
            }
        }
    }

    /// Whether two names mean the same, as a macro's literal and the name that it matches must.
    pub fn mean_the_same(&self, first: Resolution, second: Resolution) -> bool {
        let text_or_definition = |resolution: Resolution| match resolution {
            Resolution::Language(text) => Some(Ok(text)),
            Resolution::TopLevel(unit, name) => Some(match self.linker.meaning(unit, name) {
                Nothing => Ok(name.as_str()),
                FromLibrary(_, original) => Ok(original.as_str()),
                definition => Err(definition),
            }),
            _ => None,
        };
        first == second
            || text_or_definition(first).is_some_and(|it| Some(it) == text_or_definition(second))
    }

    /// The macro of the user's that a name stands for.
    fn own_macro(&self, resolution: Resolution) -> Option<&Macro> {
        let macros = &self.program.macros;
        match resolution {
            Resolution::Local(binding, _) => self.scopes[binding].as_macro(),
            Resolution::Introduced(name) => macros.introduced[&name].as_macro(),
            Resolution::TopLevel(..) if macros.top_level.is_empty() => None,
            Resolution::TopLevel(unit, name) => macros.top_level.get(&(unit, name)).or_else(|| {
                let TopLevelMeaning::Macro(unit, name) = self.linker.meaning(unit, name) else {
                    return None;
                };
                macros.top_level.get(&(unit, name))
            }),
            Resolution::Language(_) => None,
        }
    }

    pub fn is_own_macro(&self, name: Symbol) -> bool {
        self.own_macro(self.resolve(name)).is_some()
    }

    /// The macro that a name stands for, be it the user's or the prelude's.
    pub fn macro_named(&self, name: Symbol) -> Option<Macro> {
        let resolution = self.resolve(name);
        match resolution {
            _ if let Some(own) = self.own_macro(resolution) => Some(own.clone()),
            Resolution::Language(text) => prelude_macro(text, None),
            Resolution::TopLevel(unit, name) => {
                let of_library = || match self.linker.meaning(unit, name) {
                    FromLibrary(library, _) => {
                        prelude_macro(name.as_str(), Some(Dialect::named(&library)?))
                    }
                    _ => None,
                };
                let found = prelude_macro(name.as_str(), Some(self.linker.units[unit].dialect))
                    .or_else(of_library)?;
                self.has_the_languages_meaning(unit, name).then_some(found)
            }
            _ => None,
        }
    }

    fn has_the_languages_meaning(&self, unit: usize, name: Symbol) -> bool {
        match self.linker.meaning(unit, name) {
            Defined(..) => false,
            FromLibrary(library, original) => {
                !matches!(Library::meaning_of(&library, original.as_str()), LibraryMeaning::Other)
            }
            TopLevelMeaning::Macro(..) | Nothing => true,
        }
    }

    pub fn keyword(&self, datum: &Datum) -> Option<Keyword> {
        let written = datum.symbol()?;
        let keyword = Keyword::from_name(written.as_str())?;
        let (unit, name) = match self.resolve(written) {
            Resolution::Language(_) => return Some(keyword),
            found @ Resolution::TopLevel(unit, name) if self.own_macro(found).is_none() => {
                (unit, name)
            }
            _ => return None,
        };
        // Outside Racket's modules, a definition takes over a standard keyword only from there on.
        let is_taken_late = keyword == Keyword::Define
            || keyword.is_standard() && !self.unit.dialect.is_of_racket();
        let is_free = match self.linker.meaning(unit, name) {
            Defined(unit, _) if unit == self.unit_id && is_taken_late => {
                !self.defined_so_far.contains(&name)
            }
            _ => self.has_the_languages_meaning(unit, name),
        };
        is_free.then_some(keyword)
    }

    /// What the name means, unless that is a local binding.
    pub fn meaning(&self, name: Symbol) -> TopLevelMeaning {
        match self.resolve_in(MacroScope { depth: 0, ..self.here() }, name) {
            Resolution::TopLevel(unit, name) => self.linker.meaning(unit, name),
            Resolution::Introduced(name) => Defined(self.unit_id, name),
            _ => Nothing,
        }
    }

    pub fn is_imported(&self, name: Symbol) -> bool {
        self.linker.imported(self.unit_id, name) != Nothing
    }

    pub fn is_local(&self, name: Symbol) -> bool {
        matches!(self.resolve(name), Resolution::Local(..))
    }

    pub fn is_bound(&self, name: Symbol) -> bool {
        self.is_local(name) || matches!(self.meaning(name), Defined(..))
    }

    /// The name as this unit's own text would have it, unless it is bound or comes from the text of another language.
    pub fn own_free_name(&self, name: Symbol) -> Option<Symbol> {
        match self.resolve(name) {
            Resolution::TopLevel(unit, name) if unit == self.unit_id => Some(name),
            _ => None,
        }
    }

    /// How a tree mentions the variable `name`, which is `meant` or else no local one. If other variables of that
    /// name lie in between, a mark says so until they have been renamed.
    pub fn past_shadows(&self, name: Symbol, meant: Option<BindingId>) -> Symbol {
        if self.scopes.resolve(name) == meant {
            return name;
        }
        let outside = self.scopes.bindings_of(name).skip_while(|&it| Some(it) != meant);
        let variables =
            outside.filter(|&it| matches!(self.scopes[it], Local::Parameter | Local::Variable));
        name.marked(Mark::Hidden(variables.count()))
    }
}
