//! Capture-avoiding substitution.

use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::{Symbol, descend};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::free::FEW_NAMES;
use super::term::{TermKind, TermStore, copy_of};

/// A name, with the leaf that takes its place.
type Replacement = (Symbol, TermKind);

/// All are replaced at once.
pub(super) type Replacements = SmallVec<[Replacement; 4]>;

/// How many levels of a term may be rewritten between two checks of the host's stack.
const LEVELS_PER_CHECK: u32 = 16;

impl TermStore<'_> {
    pub fn substitute(&mut self, id: Id, replacements: &[Replacement]) -> Id {
        self.rewrite(id, replacements, bits_of(replacements), 1)
    }

    #[inline(always)]
    fn rewrite(&mut self, id: Id, replacements: &[Replacement], bits: u64, level: u32) -> Id {
        let term = &self.arena[id];
        if term.mentions & bits == 0 {
            return id;
        }
        self.visited += 1 + replacements.len() as u64 / 16;
        match term.kind {
            TermKind::Var(name) => match replacements.iter().find(|(old, _)| *old == name) {
                Some(&(_, leaf)) => self.leaf(leaf, term.source),
                None => id,
            },
            // An operand is passed only once its own local names have been replaced.
            TermKind::Copy(_) => id,
            _ if level.is_multiple_of(LEVELS_PER_CHECK) => {
                descend(|| self.rewrite_parts(id, replacements, bits, level + 1))
            }
            _ => self.rewrite_parts(id, replacements, bits, level + 1),
        }
    }

    fn rewrite_parts(&mut self, id: Id, replacements: &[Replacement], bits: u64, level: u32) -> Id {
        let term = &self.arena[id];
        let (kind, source) = (term.kind, term.source);
        if let TermKind::Value(Value::Closure(handle)) = kind {
            // A procedure is a term like any other, and open to substitution like any other.
            let closure = self.runtime.heap.closure(handle);
            if !replacements.iter().any(|&(name, _)| self.is_free(name, closure.record)) {
                return id;
            }
            let lambda = self.rewrite(closure.record, replacements, bits, level);
            let procedure = self.runtime.heap.new_closure(closure.source, closure.lambda, lambda);
            return self.leaf(TermKind::Value(procedure), source);
        }
        if term.binder.is_some() && is_crowded(term.mentions) && self.lacks_all(id, replacements) {
            return id;
        }
        let mut parts = copy_of(&term.parts);
        if term.names().is_empty() {
            if replacements.len() > FEW_NAMES && parts.len() > FEW_NAMES {
                self.rewrite_each_with_its_own(&mut parts, replacements);
                return self.compound(kind, &[], parts, source);
            }
            for part in parts.iter_mut() {
                *part = self.rewrite(*part, replacements, bits, level);
            }
            return self.compound(kind, &[], parts, source);
        }
        let mut names: SmallVec<[Symbol; 4]> = copy_of(term.names());
        let (outside, inside) = parts.split_at_mut(term.parts_outside_scope());
        self.visited += 2 + (names.len() * replacements.len()) as u64 / 8;
        for part in outside.iter_mut() {
            *part = self.rewrite(*part, replacements, bits, level);
        }
        let mut inner = Replacements::new();
        for &replacement in replacements.iter().filter(|(name, _)| !names.contains(name)) {
            inner.push(replacement);
        }
        self.avoid_capture(&mut names, inside, &mut inner);
        let inner_bits = bits_of(&inner);
        for part in inside.iter_mut() {
            *part = self.rewrite(*part, &inner, inner_bits, level);
        }
        self.compound(kind, &names, parts, source)
    }

    /// Whether the term is known to have none of these names free.
    #[cold]
    fn lacks_all(&self, id: Id, replacements: &[Replacement]) -> bool {
        let free = self.few_free_names(id);
        free.is_some_and(|free| replacements.iter().all(|(name, _)| !free.contains(name)))
    }

    /// Spares each of many parts a search through many replacements.
    #[cold]
    fn rewrite_each_with_its_own(&mut self, parts: &mut [Id], all: &[Replacement]) {
        let by_name: FxHashMap<Symbol, TermKind> = all.iter().rev().copied().collect();
        self.visited += (all.len() + parts.len()) as u64;
        for part in parts {
            let own: Option<Replacements> = self.few_free_names(*part).map(|free| {
                free.iter().filter_map(|&name| Some((name, *by_name.get(&name)?))).collect()
            });
            *part = descend(|| self.substitute(*part, own.as_deref().unwrap_or(all)));
        }
    }

    /// Renames each binder that would capture a free name of something put into its `scope`.
    fn avoid_capture(&self, names: &mut [Symbol], scope: &[Id], replacements: &mut Replacements) {
        let is_free_in_scope = |name| scope.iter().any(|&part| self.is_free(name, part));
        for position in 0..names.len() {
            let name = names[position];
            let comes_in = |name| {
                replacements.iter().any(|&(replaced, leaf)| {
                    self.is_free_in_leaf(name, leaf) && is_free_in_scope(replaced)
                })
            };
            if comes_in(name) {
                let is_taken = |candidate| {
                    names.contains(&candidate) || is_free_in_scope(candidate) || comes_in(candidate)
                };
                let fresh = fresh_name(name, is_taken);
                names[position] = fresh;
                replacements.push((name, TermKind::Var(fresh)));
            }
        }
    }
}

/// Whether a term has so many names that their bits rule little out.
#[inline]
fn is_crowded(mentions: u64) -> bool {
    mentions.count_ones() > u64::BITS / 2
}

#[inline]
fn bits_of(replacements: &[Replacement]) -> u64 {
    replacements.iter().fold(0, |bits, (name, _)| bits | name.bit())
}

/// The first of `x1`, `x2`, … that is not taken.
fn fresh_name(old: Symbol, is_taken: impl Fn(Symbol) -> bool) -> Symbol {
    let stem = old.as_str().trim_end_matches(|c: char| c.is_ascii_digit());
    let mut candidates = (1_u64..).map(|number| Symbol::new(&format!("{stem}{number}")));
    candidates.find(|&candidate| !is_taken(candidate)).unwrap_or(old)
}
