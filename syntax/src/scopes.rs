//! The table of scopes and bindings, by which a name comes to mean one binding.
//!
//! The expander, ML's reader, the search for free names and the explanations each fill one in as
//! they go down a program. A name that a macro wrote is looked for only in the scopes around that macro.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingId(usize);

/// `B` is what its user wants to know about each binding.
pub struct Scopes<B> {
    /// The bindings that are in scope, outermost first.
    bindings: Vec<ScopeEntry<B>>,
    /// For each open scope, how many bindings lie outside it.
    open: Vec<usize>,
    innermost: FxHashMap<Symbol, BindingId>,
}

struct ScopeEntry<B> {
    name: Symbol,
    /// The binding of the same name that comes back into view when this one's scope ends.
    shadows: Option<BindingId>,
    about: B,
}

impl<B> Default for Scopes<B> {
    fn default() -> Self {
        Scopes { bindings: Vec::new(), open: Vec::new(), innermost: FxHashMap::default() }
    }
}

impl<B> Scopes<B> {
    pub fn enter(&mut self) {
        self.open.push(self.bindings.len());
    }

    /// Adds a binding to the innermost scope.
    pub fn bind(&mut self, name: Symbol, about: B) {
        let shadows = self.innermost.insert(name, BindingId(self.bindings.len()));
        self.bindings.push(ScopeEntry { name, shadows, about });
    }

    /// Ends the innermost scope. The ids of its bindings mean nothing after that.
    pub fn leave(&mut self) {
        let outside = self.open.pop().unwrap_or_default();
        self.truncate(outside);
    }

    pub(crate) fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Forgets all but the outermost `count` bindings.
    pub(crate) fn truncate(&mut self, count: usize) {
        for ScopeEntry { name, shadows, .. } in self.bindings.drain(count..).rev() {
            match shadows {
                Some(outer) => self.innermost.insert(name, outer),
                None => self.innermost.remove(&name),
            };
        }
    }

    pub fn resolve(&self, name: Symbol) -> Option<BindingId> {
        self.innermost.get(&name).copied()
    }

    /// How many scopes are open.
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    /// Every binding of `name` that is in scope or shadowed, innermost first.
    pub(crate) fn bindings_of(&self, name: Symbol) -> impl Iterator<Item = BindingId> {
        std::iter::successors(self.resolve(name), |&BindingId(at)| self.bindings[at].shadows)
    }

    /// What `name` means in the outermost `depth` scopes, with all that those have gained by now.
    pub(crate) fn resolve_within(&self, name: Symbol, depth: usize) -> Option<BindingId> {
        let end = self.open.get(depth).copied().unwrap_or(usize::MAX);
        self.bindings_of(name).find(|&BindingId(at)| at < end)
    }

    /// What is known about the binding that `name` means here.
    pub fn get(&self, name: Symbol) -> Option<&B> {
        self.resolve(name).map(|binding| &self[binding])
    }
}

impl<B> Index<BindingId> for Scopes<B> {
    type Output = B;

    fn index(&self, BindingId(position): BindingId) -> &B {
        &self.bindings[position].about
    }
}

impl<B> IndexMut<BindingId> for Scopes<B> {
    fn index_mut(&mut self, BindingId(position): BindingId) -> &mut B {
        &mut self.bindings[position].about
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binding_hides_an_outer_one_until_its_scope_ends() {
        let ([x, y], mut scopes) = (["x", "y"].map(Symbol::new), Scopes::default());
        scopes.enter();
        scopes.bind(x, "outer");
        scopes.enter();
        scopes.bind(x, "inner");
        scopes.bind(y, "inner");
        scopes.bind(x, "again");
        assert_eq!([x, y].map(|name| scopes.get(name)), [Some(&"again"), Some(&"inner")]);
        scopes.leave();
        assert_eq!([x, y].map(|name| scopes.get(name)), [Some(&"outer"), None]);
    }
}
