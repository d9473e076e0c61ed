//! The reference machine's environments: scopes of locations, general enough for every setting.

use std::cell::Cell;

use evaldiff_runtime::trace::{FrameStorage, FrameView, Slot};
use evaldiff_runtime::{Arena, Id, Roots, Traceable, Value};
use evaldiff_syntax::{Expr, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::LocationContent::{Alias, ByName, ByNeed, Unfilled, Unpatched};

/// Under dynamic scope a chain grows with every call. Past this length, it is summarised.
const LONGEST_DYNAMIC_CHAIN: u32 = 64;

const MOST_SEARCHED_GLOBALS: usize = 8;

/// A local scope may last for only one call, so it repays an index later than the outermost.
const MOST_SEARCHED_LOCALS: usize = 32;

pub(super) struct Scopes<'p> {
    pub arena: Arena<Scope<'p>>,
    /// The bits of every name that has been bound so far. Most built-ins fail this test at once.
    pub ever_bound: u64,
    /// The work of lookups that the machine has not yet paid for.
    pub searched: u64,
}

type Variables<'p> = SmallVec<[Variable<'p>; 2]>;

pub(super) struct Scope<'p> {
    pub variables: Variables<'p>,
    parent: Option<Id>,
    /// A scope with no variables of its own, that shows its parent's as they were when only this
    /// many were filled. Unrolling needs it, since an init's view of its siblings never changes.
    stage: Option<u32>,
    /// The number of local scopes up to the nearest top-level scope or stage.
    depth: u32,
    pub level: ScopeKind,
    /// Only once a lookup has met too many names to search.
    index: Cell<Option<Box<NameIndex>>>,
}

#[derive(Default)]
struct NameIndex {
    positions: FxHashMap<Symbol, usize>,
    /// How many of the variables it covers. They are only ever added to.
    covered: usize,
}

impl<'p> Scope<'p> {
    #[inline(always)]
    fn new(variables: Variables<'p>, parent: Option<Id>, level: ScopeKind, depth: u32) -> Self {
        Scope { variables, parent, stage: None, depth, level, index: Cell::default() }
    }

    #[inline(never)]
    fn indexed_position(&self, name: Symbol) -> Option<usize> {
        let mut index = self.index.take().unwrap_or_default();
        for position in index.covered..self.variables.len() {
            index.positions.entry(self.variables[position].name).or_insert(position);
        }
        index.covered = self.variables.len();
        let position = index.positions.get(&name).copied();
        self.index.set(Some(index));
        position
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ScopeKind {
    Top,
    Local,
    /// It binds nothing itself, and points to the variables of a long chain.
    Summary,
    /// It has no parent, and holds a procedure's copies of its free variables.
    Copies,
}

#[derive(Clone, Copy)]
pub(super) struct Variable<'p> {
    pub name: Symbol,
    pub content: LocationContent<'p>,
    /// The init that the name stands for wherever it is seen as unfilled.
    pub unrolls_to: Option<&'p Expr>,
    pub is_recursive_lambda: bool,
    pub is_being_computed: bool,
    /// Whether it is a recursive name whose right-hand side has yet to give it a value.
    pub awaits_its_value: bool,
}

#[derive(Clone, Copy)]
pub(super) enum LocationContent<'p> {
    Value(Value),
    Unfilled,
    /// The block that was allocated for the name.
    Unpatched(Value),
    ByName(&'p Expr, Id),
    ByNeed(&'p Expr, Id),
    Alias(Location),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Location {
    pub scope: Id,
    pub position: u32,
}

pub(super) struct FoundVariable<'p> {
    pub location: Location,
    pub content: LocationContent<'p>,
    pub is_recursive_lambda: bool,
    /// The init to evaluate and where, if the name is seen from a stage that has it unfilled.
    pub unrolling: Option<(&'p Expr, Id)>,
    pub level: ScopeKind,
}

impl FoundVariable<'_> {
    #[inline(always)]
    pub fn is_filled(&self) -> bool {
        self.unrolling.is_none()
            && matches!(self.content, LocationContent::Value(value) if !matches!(value, Value::Undefined))
    }
}

impl<'p> Variable<'p> {
    #[inline]
    pub fn new(name: Symbol, content: LocationContent<'p>) -> Self {
        Variable {
            name,
            content,
            unrolls_to: None,
            is_recursive_lambda: false,
            is_being_computed: false,
            awaits_its_value: false,
        }
    }
}

/// A name that nothing mentions.
fn gap() -> Symbol {
    Symbol::reserved("")
}

impl<'p> Scopes<'p> {
    pub fn new() -> Self {
        let mut arena = Arena::with_capacity(64);
        let globals = SmallVec::with_capacity(MOST_SEARCHED_GLOBALS);
        arena.insert(Scope::new(globals, None, ScopeKind::Top, 0));
        Scopes { arena, ever_bound: 0, searched: 0 }
    }

    /// A new scope, for the caller to put variables in.
    #[inline(always)]
    pub fn push(&mut self, parent: Id, level: ScopeKind, width: usize) -> Id {
        let depth = if level == ScopeKind::Top { 0 } else { self.arena[parent].depth + 1 };
        self.searched += 8 * width as u64;
        let variables = if width > 2 { Vec::with_capacity(width).into() } else { SmallVec::new() };
        self.arena.insert(Scope::new(variables, Some(parent), level, depth))
    }

    /// A scope inside `scope`, with what `renew` makes of all but the first `kept` of its variables. Those leave
    /// gaps, so that every variable has the same position in both.
    pub fn fork(
        &mut self,
        scope: Id,
        kept: usize,
        renew: impl Fn(Variable<'p>) -> Variable<'p>,
    ) -> Id {
        let gaps = std::iter::repeat_n(Variable::new(gap(), Unfilled), kept);
        let variables: Variables<'p> =
            gaps.chain(self.arena[scope].variables.iter().skip(kept).copied().map(renew)).collect();
        let fork = self.push(scope, ScopeKind::Local, variables.len());
        self.arena[fork].variables = variables;
        fork
    }

    /// Where the variable at this position is, which is further out if a fork has kept it.
    #[inline]
    pub fn past_gaps(&self, mut scope: Id, position: usize, name: Symbol) -> Location {
        while let found = self.arena[scope].variables[position].name
            && found != name
            && found == gap()
            && let Some(parent) = self.arena[scope].parent
        {
            scope = parent;
        }
        Location { scope, position: position as u32 }
    }

    /// Cuts a scope off from all others.
    pub fn detach(&mut self, scope: Id) {
        (self.arena[scope].parent, self.arena[scope].depth) = (None, 0);
    }

    /// The nearest scope that the text shows: no stage, and not one of an expansion's own names.
    pub fn written_scope(&self, mut env: Id) -> Id {
        loop {
            let Scope { variables, parent, stage, level, .. } = &self.arena[env];
            let is_made_up = stage.is_some()
                || *level == ScopeKind::Summary
                || matches!(variables[..], [only] if only.name.unreserved().is_some());
            match parent {
                Some(parent) if is_made_up => env = *parent,
                _ => return env,
            }
        }
    }

    pub fn push_stage(&mut self, of: Id, filled: usize) -> Id {
        let empty = Scope::new(SmallVec::new(), Some(of), self.arena[of].level, 0);
        self.arena.insert(Scope { stage: Some(filled as u32), ..empty })
    }

    #[inline]
    pub fn at(&mut self, location: Location) -> &mut Variable<'p> {
        &mut self.arena[location.scope].variables[location.position as usize]
    }

    #[inline]
    pub fn variable(&self, location: Location) -> &Variable<'p> {
        &self.arena[location.scope].variables[location.position as usize]
    }

    /// The variable that a lookup finds, before it follows a shared location. It costs no work.
    pub fn declared(&self, env: Id, name: Symbol) -> Option<Location> {
        let mut chain = std::iter::successors(Some(env), |&scope| self.arena[scope].parent);
        let found = chain.find_map(|scope| {
            Some(Location { scope, position: self.position(scope, name)? as u32 })
        })?;
        Some(self.behind_summary(found))
    }

    #[inline(always)]
    fn behind_summary(&self, location: Location) -> Location {
        match self.variable(location).content {
            Alias(real) if self.arena[location.scope].level == ScopeKind::Summary => real,
            _ => location,
        }
    }

    #[inline]
    pub fn position(&self, scope: Id, name: Symbol) -> Option<usize> {
        self.position_among(scope, &self.arena[scope].variables, name).0
    }

    /// With the work of finding it.
    #[inline(always)]
    fn position_among(
        &self,
        scope: Id,
        variables: &[Variable<'p>],
        name: Symbol,
    ) -> (Option<usize>, u64) {
        if variables.len() > MOST_SEARCHED_GLOBALS
            && (scope == Id::FIRST || variables.len() > MOST_SEARCHED_LOCALS)
        {
            return (self.arena[scope].indexed_position(name), 2);
        }
        let work = 2 + variables.len() as u64 / 2;
        (variables.iter().position(|variable| variable.name == name), work)
    }

    #[inline(always)]
    pub fn find(&mut self, mut env: Id, name: Symbol) -> Option<FoundVariable<'p>> {
        if self.ever_bound & name.bit() == 0 {
            return None;
        }
        let mut inner = env;
        let (scope, position, declared) = loop {
            let scope = &self.arena[env];
            let variables = scope.variables.as_slice();
            let (position, work) = self.position_among(env, variables, name);
            self.searched += work;
            match position {
                Some(position) => break (scope, position, &variables[position]),
                None => (inner, env) = (env, scope.parent?),
            }
        };
        let is_unfilled =
            || self.arena[inner].stage.is_some_and(|filled| position >= filled as usize);
        let unrolling = declared.unrolls_to.filter(|_| is_unfilled()).map(|init| (init, inner));
        let (mut location, mut variable) =
            (Location { scope: env, position: position as u32 }, declared);
        while let Alias(shared) = variable.content {
            (location, variable) = (shared, self.variable(shared));
        }
        let Variable { content, is_recursive_lambda, .. } = *variable;
        let level = scope.level;
        Some(FoundVariable { location, content, is_recursive_lambda, unrolling, level })
    }

    /// Adds the name to this very scope, or replaces it there. A variable is never made an alias of
    /// itself, however indirectly.
    pub fn put(&mut self, scope: Id, name: Symbol, mut content: LocationContent<'p>) -> Location {
        while let Alias(shared) = content
            && let further @ Alias(_) = self.variable(shared).content
        {
            content = further;
        }
        self.ever_bound |= name.bit();
        let position = self.position(scope, name).unwrap_or_else(|| {
            let variables = &mut self.arena[scope].variables;
            variables.push(Variable::new(name, content));
            variables.len() - 1
        });
        let location = Location { scope, position: position as u32 };
        if !matches!(content, Alias(shared) if shared == location) {
            *self.at(location) = Variable::new(name, content);
        }
        location
    }

    /// An environment that means the same as `env`, and whose chain is short.
    pub fn summarise(&mut self, env: Id) -> Id {
        if self.arena[env].depth < LONGEST_DYNAMIC_CHAIN {
            return env;
        }
        let (mut seen, mut visible, mut scope) = (FxHashSet::default(), SmallVec::new(), env);
        while let Scope { variables, parent: Some(parent), depth: 1.., .. } = &self.arena[scope] {
            let unhidden = variables.iter().enumerate().filter(|(_, it)| seen.insert(it.name));
            for (position, variable) in unhidden {
                let location = self.behind_summary(Location { scope, position: position as u32 });
                visible.push(Variable::new(variable.name, Alias(location)));
            }
            self.searched += 8 * variables.len() as u64;
            scope = *parent;
        }
        self.arena.insert(Scope::new(visible, Some(scope), ScopeKind::Summary, 1))
    }

    pub fn view(&self, id: Id) -> FrameView<'p> {
        let Scope { ref variables, parent, stage, level, .. } = self.arena[id];
        let slots = match (stage, parent) {
            (Some(filled), Some(of)) => self.arena[of].variables[filled as usize..]
                .iter()
                .filter_map(|it| Some((it.name, Slot::Delayed(it.unrolls_to?, id))))
                .collect(),
            _ => variables
                .iter()
                .filter(|it| it.name.unreserved() != Some(""))
                .map(|it| (it.name, self.slot(it.content)))
                .collect(),
        };
        let storage =
            if level == ScopeKind::Copies { FrameStorage::Copies } else { FrameStorage::Bindings };
        FrameView { enclosing: parent, storage, slots }
    }

    fn slot(&self, content: LocationContent<'p>) -> Slot<'p> {
        match content {
            LocationContent::Value(value) => Slot::Value(value),
            Unfilled => Slot::Unfilled,
            Unpatched(block) => Slot::Unpatched(block),
            ByName(expr, env) | ByNeed(expr, env) => Slot::Delayed(expr, env),
            Alias(shared) => Slot::Shared(shared.scope, self.variable(shared).name),
        }
    }
}

impl LocationContent<'_> {
    pub fn trace(self, roots: &mut Roots) {
        match self {
            LocationContent::Value(value) | Unpatched(value) => roots.value(value),
            Unfilled => {}
            ByName(_, scope) | ByNeed(_, scope) | Alias(Location { scope, .. }) => {
                roots.record(scope)
            }
        }
    }
}

impl Traceable for Scope<'_> {
    fn trace(&self, roots: &mut Roots) {
        if let Some(parent) = self.parent {
            roots.record(parent);
        }
        for variable in self.variables.iter() {
            variable.content.trace(roots);
        }
    }

    #[inline]
    fn extra_bytes(&self) -> usize {
        let on_heap = if self.variables.spilled() { self.variables.capacity() } else { 0 };
        on_heap * size_of::<Variable<'_>>()
    }

    fn release(&mut self) {
        if self.variables.spilled() {
            (self.variables, self.index) = Default::default();
        }
    }
}
