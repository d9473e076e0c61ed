//! ML's top-level phrases, each of which is in the scope of all before it.
//!
//! To substitute each definition into all that follows would take quadratic time. So the later phrases
//! stay untranslated, behind one small term that holds only the names that the current phrase binds.
//! What replaces those is kept, and is put into each later phrase when its turn comes.

use evaldiff_runtime::Id;
use evaldiff_runtime::trace::Tracer;
use evaldiff_syntax::{Expr, Symbol};
use rustc_hash::FxHashSet;

use super::machine::{Focus, Machine, Step};
use super::substitute::Replacements;
use super::term::{TermKind, TermStore};

impl<'p> TermStore<'p> {
    /// The term for `later`, in which `names` have just come into scope.
    pub fn postpone(&mut self, later: &'p Expr, names: Vec<Symbol>) -> Id {
        let parts = names.iter().map(|&name| self.leaf(TermKind::Var(name), later)).collect();
        self.postponed_names = names;
        self.compound(TermKind::Phrases, &[], parts, later)
    }
}

impl<T: Tracer, const NORMAL_ORDER: bool> Machine<'_, T, NORMAL_ORDER> {
    pub fn next_phrase(&mut self, id: Id) -> Step<Focus> {
        let state = &mut self.state;
        let term = &state.terms.arena[id];
        let phrase = term.source.as_phrases().expect("only phrases are postponed");
        let leaves = term.parts.iter().copied();
        state.phrase_bindings.extend(state.terms.postponed_names.drain(..).zip(leaves));
        let mut seen = FxHashSet::default();
        let names = phrase.nodes_of_phrase().filter_map(Expr::as_var).filter(|&it| seen.insert(it));
        let leaf_for = |name| Some(state.terms.arena[*state.phrase_bindings.get(&name)?].kind);
        let replacements: Replacements = names.filter_map(|it| Some((it, leaf_for(it)?))).collect();
        let term = state.terms.translate(phrase);
        let term = state.terms.substitute(term, &replacements);
        self.finish_step(id, term)
    }
}
