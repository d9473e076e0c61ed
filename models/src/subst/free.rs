//! The free names of terms.

use evaldiff_runtime::Id;
use evaldiff_syntax::{Symbol, descend};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::term::{Binder, Term, TermKind, TermStore};

/// Up to this many names are searched one by one. More are worth an index.
pub(super) const FEW_NAMES: usize = 32;

pub(super) type FewNames = SmallVec<[Symbol; 8]>;

impl<'p> TermStore<'p> {
    /// Whether `name` occurs in the term outside every binding of it.
    pub fn is_free(&self, name: Symbol, id: Id) -> bool {
        let term = &self.arena[id];
        term.mentions & name.bit() != 0
            && match (term.kind, &term.binder) {
                (_, Some(binder)) => self.free_names(term, binder).contains(&name),
                (TermKind::Value(_) | TermKind::Var(_) | TermKind::Copy(_), _) => {
                    self.is_free_in_leaf(name, term.kind)
                }
                _ => descend(|| term.parts.iter().any(|&part| self.is_free(name, part))),
            }
    }

    pub fn is_free_in_leaf(&self, name: Symbol, kind: TermKind) -> bool {
        matches!(kind, TermKind::Var(var) if var == name)
            || self.inside(kind).is_some_and(|inner| self.is_free(name, inner))
    }

    /// The free names of a binding form. Procedures nest and share deeply, so the answer is kept.
    fn free_names<'t>(&'t self, term: &'t Term<'p>, binder: &'t Binder) -> &'t [Symbol] {
        binder.free.get_or_init(|| {
            let (outside, inside) = term.parts.split_at(term.parts_outside_scope());
            let mut free = FxHashSet::default();
            for &part in inside.iter() {
                self.collect_free(part, &mut free);
            }
            for name in binder.names.iter() {
                free.remove(name);
            }
            for &part in outside.iter() {
                self.collect_free(part, &mut free);
            }
            free.into_iter().collect()
        })
    }

    fn subterms(&self, term: &Term<'p>) -> impl Iterator<Item = Id> {
        term.parts.iter().copied().chain(self.inside(term.kind))
    }

    fn collect_free(&self, id: Id, free: &mut FxHashSet<Symbol>) {
        let term = &self.arena[id];
        descend(|| match (term.kind, &term.binder) {
            (TermKind::Var(name), _) => _ = free.insert(name),
            (_, Some(binder)) => free.extend(self.free_names(term, binder)),
            _ => self.subterms(term).for_each(|part| self.collect_free(part, free)),
        });
    }

    /// The free names of a term, unless there are many. Unlike a list of any length at each binder,
    /// these take time and room in proportion to the term.
    pub fn few_free_names(&self, id: Id) -> Option<FewNames> {
        let mut free = FewNames::new();
        self.gather_few(id, &mut free).map(|()| free)
    }

    fn gather_few(&self, id: Id, free: &mut FewNames) -> Option<()> {
        let term = &self.arena[id];
        descend(|| match (term.kind, &term.binder) {
            (TermKind::Var(name), _) => add_to_few(free, name),
            (_, Some(binder)) => {
                self.few_free_in(term, binder)?.iter().try_for_each(|&name| add_to_few(free, name))
            }
            _ => self.subterms(term).try_for_each(|part| self.gather_few(part, free)),
        })
    }

    fn few_free_in<'t>(&'t self, term: &'t Term<'p>, binder: &'t Binder) -> Option<&'t [Symbol]> {
        if binder.free.get().is_none() && !binder.was_asked_for_few.replace(true) {
            let (outside, inside) = term.parts.split_at(term.parts_outside_scope());
            let mut free = FewNames::new();
            inside.iter().try_for_each(|&part| self.gather_few(part, &mut free))?;
            free.retain(|name| !binder.names.contains(name));
            outside.iter().try_for_each(|&part| self.gather_few(part, &mut free))?;
            binder.free.get_or_init(|| free.to_vec());
        }
        binder.free.get().map(Vec::as_slice)
    }
}

fn add_to_few(names: &mut FewNames, name: Symbol) -> Option<()> {
    if !names.contains(&name) {
        names.push(name);
    }
    (names.len() <= FEW_NAMES).then_some(())
}
