//! What each top-level name means in each unit, and what it is called once all units are one program.

use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::TopLevelMeaning::{Defined, FromLibrary, Macro, Nothing};
use super::SourceUnit;
use super::specs::{self, Export, RequiredModule};
use crate::dialect::{Library, LibraryMeaning, SupportLevel, missing_feature};
use crate::scheme::NameCensus;
use crate::{Datum, Result, Span, Symbol, descend, fail};

/// Each name of a unit is looked for in each of its specs, so the product of the two counts is bounded.
const MAX_LINKING_WORK: usize = 200_000_000;

/// What a name means outside all of a unit's local scopes.
#[derive(Clone, PartialEq)]
pub(crate) enum TopLevelMeaning {
    /// A definition in this unit, by the name that it has there.
    Defined(usize, Symbol),
    /// Likewise for a macro.
    Macro(usize, Symbol),
    /// What this library calls so. A library whose names are not known may have any.
    FromLibrary(String, Symbol),
    Nothing,
}

pub(crate) struct Linker {
    pub units: Vec<SourceUnit>,
    pub censuses: Vec<NameCensus>,
    /// The definitions that must give way to another unit's use of their names.
    renamed: FxHashMap<(usize, Symbol), Symbol>,
    known: RefCell<FxHashMap<(usize, Symbol), TopLevelMeaning>>,
}

impl Linker {
    pub(super) fn new(units: Vec<SourceUnit>) -> Result<Linker> {
        let censuses: Vec<NameCensus> = units.iter().map(NameCensus::of).collect();
        let specs = || units.iter().flat_map(|unit| unit.requires.iter().chain(&unit.provides));
        let names: usize = censuses.iter().map(|census| census.symbols.len()).sum();
        if let Some(first) = specs().next()
            && names.saturating_mul(specs().flat_map(Datum::nodes).count()) > MAX_LINKING_WORK
        {
            let message = "the program requires and provides more names than can be linked";
            return fail(first.span, message, "run the part that you are asking about");
        }
        let (renamed, known) = Default::default();
        let mut linker = Linker { units, censuses, renamed, known };
        linker.renamed = linker.renamings();
        Ok(linker)
    }

    /// Adds the top-level names that macros turned out to define, and says whether any was new.
    pub fn learn(&mut self, found: Vec<(usize, NameCensus)>) -> bool {
        let news = found.into_iter().map(|(unit, census)| self.censuses[unit].absorb(census));
        let has_news = news.filter(|&is_new| is_new).count() > 0;
        self.known.get_mut().clear();
        self.renamed = if has_news { self.renamings() } else { std::mem::take(&mut self.renamed) };
        has_news
    }

    /// The name that a definition has in the whole program.
    pub fn global(&self, unit: usize, name: Symbol) -> Symbol {
        self.renamed.get(&(unit, name)).copied().unwrap_or(name)
    }

    /// A definition keeps its name unless another unit's text has that name with another meaning.
    fn renamings(&self) -> FxHashMap<(usize, Symbol), Symbol> {
        let mut meanings: FxHashMap<Symbol, Option<TopLevelMeaning>> = FxHashMap::default();
        for (unit, census) in self.censuses.iter().enumerate().filter(|_| self.units.len() > 1) {
            for &name in census.symbols.iter().chain(&census.top_level) {
                let meaning = Some(self.meaning(unit, name));
                let shared = meanings.entry(name).or_insert_with(|| meaning.clone());
                if *shared != meaning {
                    *shared = None;
                }
            }
        }
        let mut taken: FxHashSet<Symbol> = meanings.keys().copied().collect();
        let mut renamed = FxHashMap::default();
        for (unit, census) in self.censuses.iter().enumerate().skip(1) {
            for &name in census.top_level.iter().sorted_by_key(|name| name.as_str()) {
                let is_ours = meanings.get(&name) == Some(&Some(Defined(unit, name)));
                if is_ours && self.units[0].dialect.group_of(name.as_str()).is_none() {
                    continue;
                }
                let (stem, text) = (&self.units[unit].stem, name.as_str());
                let numbered = (2..).map(|number| format!("{stem}{number}:{text}"));
                let candidates = std::iter::once(format!("{stem}:{text}")).chain(numbered);
                let fresh = candidates.map(|text| Symbol::new(&text)).find(|&it| taken.insert(it));
                renamed.extend(fresh.map(|fresh| ((unit, name), fresh)));
            }
        }
        renamed
    }

    pub fn meaning(&self, unit: usize, name: Symbol) -> TopLevelMeaning {
        let census = &self.censuses[unit];
        if census.top_level.contains(&name) {
            Defined(unit, name)
        } else if census.macros.contains(&name) {
            Macro(unit, name)
        } else {
            self.imported(unit, name)
        }
    }

    pub fn imported(&self, unit: usize, name: Symbol) -> TopLevelMeaning {
        let SourceUnit { requires, parent, .. } = &self.units[unit];
        if requires.is_empty() && parent.is_none() {
            return Nothing;
        }
        if let Some(known) = self.known.borrow().get(&(unit, name)) {
            return known.clone();
        }
        let inherited = parent.map(|parent| self.meaning(parent, name));
        let meaning =
            most_certain(self.offers(unit, name).map(|(_, meaning)| meaning).chain(inherited));
        self.known.borrow_mut().insert((unit, name), meaning.clone());
        meaning
    }

    /// Each source from which the unit's `require`s would bring `name`, with what it is called there.
    fn origins(&self, unit: usize, name: Symbol) -> impl Iterator<Item = (&Datum, Symbol)> {
        self.units[unit].requires.iter().flat_map(move |spec| specs::origins(spec, name))
    }

    /// What each of those sources has under that name, with the place where it is required.
    fn offers(&self, unit: usize, name: Symbol) -> impl Iterator<Item = (Span, TopLevelMeaning)> {
        self.origins(unit, name)
            .map(move |(source, name)| (source.span, descend(|| self.offered(unit, source, name))))
    }

    /// The first place where the unit requires a name that it already has from another definition.
    pub fn clash(&self, unit: usize) -> Option<(Span, Symbol)> {
        if self.units[unit].modules.len() < 2 {
            return self.clash_of_libraries(unit);
        }
        let clash_of = |&name: &Symbol| {
            let mut definitions = self.offers(unit, name).filter(|it| matches!(it.1, Defined(..)));
            let (_, first) = definitions.next()?;
            definitions.find(|(_, other)| *other != first).map(|(place, _)| (place, name))
        };
        let modules = self.units[unit].modules.values().chain([&unit]);
        let censuses = modules.map(|&module| &self.censuses[module]);
        let names = censuses.flat_map(|census| census.symbols.union(&census.top_level));
        let first = names.filter_map(clash_of).min_by_key(|&(place, name)| (place, name.as_str()));
        first.or_else(|| self.clash_of_libraries(unit))
    }

    /// The first name that the unit picks from a module or a library which does not have it.
    pub fn missing_import(&self, unit: usize) -> Option<(Span, Symbol)> {
        let SourceUnit { requires, modules, .. } = &self.units[unit];
        let may_have = |(source, name): (&Datum, Symbol)| {
            let is_known = modules.contains_key(&source.span)
                || matches!(RequiredModule::of(source), RequiredModule::Library(it) if Library::has_a_list(&it));
            !is_known || self.offered(unit, source, name) != Nothing
        };
        requires.iter().flat_map(specs::picked).find_map(|(picked, from)| {
            let name = picked.symbol()?;
            (!specs::origins(from, name).into_iter().any(may_have)).then_some((picked.span, name))
        })
    }

    /// An SRFI and a part of Racket have each their own version of these names.
    fn clash_of_libraries(&self, unit: usize) -> Option<(Span, Symbol)> {
        let place = |name: Symbol, family: &str| {
            let is_of_it =
                |library: &str| library.starts_with(family) && Library::has_a_list(library);
            let mut offers = self.offers(unit, name);
            Some(offers.find(|it| matches!(&it.1, FromLibrary(library, _) if is_of_it(library)))?.0)
        };
        let clash = |name| Some((place(name, "srfi/")?.max(place(name, "racket")?), name));
        let names = ["remove", "first", "string-trim", "string-upcase"];
        names.into_iter().map(Symbol::new).find_map(clash)
    }

    /// The original names of what the unit imports as `name`, where those differ from it.
    pub fn renamed_from(&self, unit: usize, name: Symbol) -> impl Iterator<Item = Symbol> {
        self.origins(unit, name).map(|(_, original)| original).filter(move |&it| it != name)
    }

    fn offered(&self, unit: usize, source: &Datum, name: Symbol) -> TopLevelMeaning {
        if let Some(&module) = self.units[unit].modules.get(&source.span) {
            return if module == unit { Nothing } else { self.exported(module, name) };
        }
        let RequiredModule::Library(library) = RequiredModule::of(source) else { return Nothing };
        let may_have_it = Library::named(&library).is_none_or(|it| it.exports(name.as_str()));
        if may_have_it { FromLibrary(library, name) } else { Nothing }
    }

    fn exported(&self, module: usize, name: Symbol) -> TopLevelMeaning {
        let (unit, census) = (&self.units[module], &self.censuses[module]);
        let is_own =
            |name: &Symbol| census.top_level.contains(name) || census.macros.contains(name);
        let of_its_language = |name: Symbol| {
            let is_there = unit.dialect.exports(name.as_str())
                || unit.dialect.support == SupportLevel::Unknown
                || missing_feature(name.as_str()).is_some();
            if is_there { FromLibrary(unit.dialect_name().to_owned(), name) } else { Nothing }
        };
        let offers = unit.provides.iter().flat_map(|spec| specs::offers(spec, name));
        most_certain(offers.map(|offer| match offer {
            Export::Any(name) => most_certain([self.meaning(module, name), of_its_language(name)]),
            Export::Defined(name) if is_own(&name) => self.meaning(module, name),
            Export::Imported(name) if !is_own(&name) => self.imported(module, name),
            Export::Member(name, structure) if census.members.get(&name) == Some(&structure) => {
                self.meaning(module, name)
            }
            _ => Nothing,
        }))
    }
}

/// A definition comes before a library that is known to have the name, and that before one that may.
fn most_certain(meanings: impl IntoIterator<Item = TopLevelMeaning>) -> TopLevelMeaning {
    let doubt = |meaning: &TopLevelMeaning| match meaning {
        Defined(..) | Macro(..) => 0,
        FromLibrary(library, _) if Library::named(library).is_some() => 1,
        FromLibrary(library, name) => match Library::meaning_of(library, name.as_str()) {
            LibraryMeaning::AsInTheDialect => 2,
            _ => 1,
        },
        Nothing => 3,
    };
    meanings.into_iter().min_by_key(doubt).unwrap_or(Nothing)
}
