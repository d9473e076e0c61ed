//! The scope of the built-ins, which lies outside every environment.

use evaldiff_syntax::{BuiltinGroup, BuiltinImport, Expr, Notation, Program, Symbol};
use rustc_hash::FxHashMap;

use super::Implementation;
use crate::{Builtin, Fault, Problem, Value};

#[derive(Clone, Copy)]
struct CatalogEntry {
    value: Value,
    /// This name's place in a [`NameSet`]. Reserved names have even places, plain ones odd.
    place: usize,
}

/// ML's built-ins share one place, since no program can bind their names.
const ML_PLACE: usize = 511;

/// Tables of built-ins, each under its heading in the manual.
pub type HeadedTables = [(&'static str, &'static [Builtin])];

/// Every built-in, by name. A runtime is given this, so that it need not know the tables.
pub struct Catalog {
    /// Those of the core and of ML, at the indices of their symbols.
    entries: Vec<Option<CatalogEntry>>,
    by_group: FxHashMap<(BuiltinGroup, &'static str), Value>,
}

impl Catalog {
    pub(crate) fn new(
        core: &'static HeadedTables,
        ml: &'static HeadedTables,
        groups: &[(BuiltinGroup, &'static HeadedTables)],
    ) -> Catalog {
        let mut entries = Vec::new();
        let mut add = |symbol: Symbol, entry: CatalogEntry| {
            entries.resize(entries.len().max(symbol.index() + 1), None);
            entries[symbol.index()] = Some(entry);
        };
        for (number, (name, value)) in values_of(core).enumerate() {
            add(Symbol::reserved(name), CatalogEntry { value, place: 2 * number });
            if !matches!(value, Value::Undefined)
                && !matches!(value, Value::Builtin(it) if it.is_hidden())
            {
                add(Symbol::new(name), CatalogEntry { value, place: 2 * number + 1 });
            }
        }
        for (name, value) in values_of(ml) {
            add(Symbol::ml(name), CatalogEntry { value, place: ML_PLACE });
        }
        let of_group = |&(group, tables): &(BuiltinGroup, &'static HeadedTables)| {
            values_of(tables).map(move |(name, value)| ((group, name), value))
        };
        Catalog { entries, by_group: groups.iter().flat_map(of_group).collect() }
    }

    /// What the core or ML's library has under this name.
    pub fn value(&self, name: Symbol) -> Option<Value> {
        Some((*self.entries.get(name.index())?)?.value)
    }

    pub fn find(&self, group: BuiltinGroup, name: &str) -> Option<Value> {
        self.by_group.get(&(group, name)).copied()
    }
}

fn values_of(tables: &'static HeadedTables) -> impl Iterator<Item = (&'static str, Value)> {
    tables.iter().flat_map(|(_, table)| table.iter()).flat_map(|builtin| {
        builtin.names().map(move |name| match builtin.code {
            Implementation::Constant(value) => (name, value),
            // Each name gets a copy, so that messages use the name that the program did.
            _ => (name, Value::Builtin(Box::leak(Box::new(Builtin { names: name, ..*builtin })))),
        })
    })
}

#[derive(Clone, Copy)]
struct NameSet([u64; 8]);

impl NameSet {
    const OF_SCHEME: NameSet = NameSet([u64::MAX; 8]).toggling(ML_PLACE);
    const OF_ML: NameSet = NameSet([0x5555_5555_5555_5555; 8]).toggling(ML_PLACE);

    const fn toggling(mut self, place: usize) -> NameSet {
        self.0[place / 64] ^= 1 << (place % 64);
        self
    }

    #[inline(always)]
    fn contains(&self, place: usize) -> bool {
        self.0[place / 64 % 8] >> (place % 64) & 1 == 1
    }

    fn remove(&mut self, place: usize) {
        self.0[place / 64] &= !(1 << (place % 64));
    }
}

/// Which built-ins one run can still see.
pub struct BuiltinScope {
    catalog: &'static Catalog,
    /// The catalog's, which every lookup needs.
    entries: &'static [Option<CatalogEntry>],
    visible: NameSet,
    /// Those that the program has from the library or its dialect. None of them is in `visible`.
    imported: Option<Box<FxHashMap<Symbol, Value>>>,
    /// At the indices of their symbols, once they have been found.
    unshadowed: Vec<Option<Value>>,
}

impl BuiltinScope {
    /// An ML program sees only reserved names, and a Scheme program none of ML's.
    #[inline(always)]
    pub(crate) fn new(program: &Program, catalog: &'static Catalog) -> Self {
        let visible =
            if program.notation == Notation::Scheme { NameSet::OF_SCHEME } else { NameSet::OF_ML };
        let (imported, unshadowed) = Default::default();
        let mut scope =
            BuiltinScope { catalog, entries: &catalog.entries, visible, imported, unshadowed };
        for &import in program.language.built_ins() {
            scope.import(import);
        }
        for name in program.definitions().map(|binding| binding.name) {
            if matches!(catalog.value(name), Some(Value::Builtin(it)) if it.is_stand_in()) {
                scope.retire(name);
            }
        }
        scope
    }

    #[cold]
    fn import(&mut self, import: BuiltinImport) {
        self.retire(import.name);
        let value = self.catalog.find(import.group, import.original.as_str());
        self.imported.get_or_insert_default().extend(value.map(|value| (import.name, value)));
    }

    /// The procedure that has this name where no dialect has changed it.
    pub(crate) fn usual(&self, name: &str) -> &'static Builtin {
        let find = |group| self.catalog.find(group, name);
        let of_scheme = find(BuiltinGroup::Core).or_else(|| find(BuiltinGroup::Library));
        match of_scheme.or_else(|| self.catalog.value(Symbol::ml(name))) {
            Some(Value::Builtin(builtin)) => builtin,
            _ => unreachable!("the built-ins name only each other"),
        }
    }

    #[inline]
    fn entry(&self, name: Symbol) -> Option<CatalogEntry> {
        *self.entries.get(name.index())?
    }

    /// What `name` means once no environment has it.
    #[inline]
    pub fn lookup(&self, name: Symbol) -> Option<Value> {
        match self.entries.get(name.index()) {
            Some(Some(entry)) if self.visible.contains(entry.place) => Some(entry.value),
            _ if self.imported.is_none() => None,
            _ => self.imported_value(name),
        }
    }

    #[inline(never)]
    fn imported_value(&self, name: Symbol) -> Option<Value> {
        self.imported.as_ref()?.get(&name).copied()
    }

    /// Likewise, where a name that is no built-in's is unbound.
    #[inline(never)]
    pub fn value_of(&self, name: Symbol) -> Result<Value, Fault> {
        self.lookup(name).ok_or_else(|| Problem::Unbound(name).into())
    }

    /// A shortcut past the environment, for a built-in that the program mentions, and is known never to bind.
    #[inline(always)]
    pub fn unshadowed(&self, name: Symbol) -> Option<Value> {
        *self.unshadowed.get(name.index())?
    }

    /// A top-level definition of `name` has run, so a built-in of that name is gone for good.
    pub fn retire(&mut self, name: Symbol) {
        if let Some(entry) = self.entry(name) {
            self.visible.remove(entry.place);
        }
        if let Some(imported) = &mut self.imported {
            imported.remove(&name);
        }
    }

    pub(crate) fn find_unshadowed(&mut self, program: &Program) {
        let mut never_bound = self.visible;
        for entry in program.binders().filter_map(|name| self.entry(name)) {
            never_bound.remove(entry.place);
        }
        let mentions = program.nodes().filter_map(Expr::mention);
        let mentioned: Vec<Symbol> = mentions.filter(|&name| self.entry(name).is_some()).collect();
        let length = mentioned.iter().map(|name| name.index() + 1).max().unwrap_or(0);
        self.unshadowed = vec![None; length];
        for name in mentioned {
            let entry = self.entry(name).filter(|entry| never_bound.contains(entry.place));
            self.unshadowed[name.index()] = entry.map(|entry| entry.value);
        }
        self.add_unshadowed_imports(program);
    }

    fn add_unshadowed_imports(&mut self, program: &Program) {
        let Some(mut never_bound) = self.imported.as_deref().cloned() else { return };
        program.binders().for_each(|name| _ = never_bound.remove(&name));
        for (name, value) in never_bound {
            self.unshadowed.resize(self.unshadowed.len().max(name.index() + 1), None);
            self.unshadowed[name.index()] = Some(value);
        }
    }
}
