//! What a unit's text binds, going by its look alone. Expansion needs this before it has seen all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::Declaration;
use super::expand::defined;
use super::{Keyword, defined_name};
use crate::load::Unit;
use crate::{Datum, Symbol};

#[derive(Default)]
pub(crate) struct Survey {
    pub symbols: FxHashSet<Symbol>,
    /// The names at the head of a list.
    pub called: FxHashSet<Symbol>,
    /// The names that have a definition, or are bound to a lambda, anywhere.
    pub defined: FxHashSet<Symbol>,
    /// The other names that are bound anywhere.
    pub variables: FxHashSet<Symbol>,
    pub macros: FxHashSet<Symbol>,
    pub top_level: FxHashSet<Symbol>,
    /// Those of them that are defined with parameters.
    pub functions: FxHashSet<Symbol>,
    /// The structure whose declaration defines each of those.
    pub members: FxHashMap<Symbol, Symbol>,
    /// Whether it defines `stream-cons` as SICP's `cons-stream`.
    pub has_own_streams: bool,
}

impl Survey {
    pub fn of(unit: &Unit) -> Survey {
        let mut survey = Survey::default();
        for datum in unit.data.iter().flat_map(Datum::nodes) {
            survey.symbols.extend(datum.symbol());
            survey.called.extend(datum.head());
            survey.add_binders(datum);
        }
        let forms = spliced(&unit.data);
        survey.top_level.extend(forms.iter().filter_map(|datum| defined_name(datum)));
        for datum in forms {
            let has_header = datum.items().get(1).is_some_and(|target| target.list().is_some());
            survey.functions.extend(defined_name(datum).filter(|_| has_header));
            let head = datum.head().filter(|head| !survey.top_level.contains(head));
            match head.and_then(|head| Keyword::from_name(head.as_str())) {
                Some(Keyword::DefineValues) => {
                    let names = datum.items().get(1).into_iter().flat_map(Datum::nodes);
                    survey.top_level.extend(names.filter_map(Datum::symbol));
                }
                Some(keyword)
                    if let Some(it) = Declaration::by_look(keyword, datum, unit, &survey) =>
                {
                    survey.members.extend(it.names().map(|(name, _)| (name, it.name)));
                    survey.top_level.extend(it.names().map(|(name, _)| name));
                }
                _ => {}
            }
        }
        survey
    }

    pub fn binds(&self, name: Symbol) -> bool {
        self.defined.contains(&name) || self.variables.contains(&name)
    }

    fn add_binders(&mut self, datum: &Datum) {
        let Some((head, [first, rest @ ..])) = datum.split() else { return };
        let symbols = || first.items().iter().chain([first]).filter_map(Datum::symbol);
        match head {
            "define" | "defvar" | "deffun" | "rec" => {
                self.defined.extend(defined(first).symbol());
                self.variables.extend(first.items().iter().skip(1).filter_map(Datum::symbol));
            }
            "lambda" | "λ" => self.variables.extend(symbols()),
            "let" if first.symbol().is_some() => {
                self.defined.extend(first.symbol());
                rest.iter().take(1).for_each(|bindings| self.add_bindings(bindings));
            }
            "let" | "let*" | "do" => self.add_bindings(first),
            "letrec" | "letrec*" => {
                self.defined.extend(first.items().iter().filter_map(Datum::head))
            }
            "define-syntax" | "define-syntax-rule" | "define-macro" | "defmacro" => {
                match defined(first).symbol() {
                    // Courses hand out these as macros, and they mean what the keywords do.
                    Some(name) if name.as_str() == "stream-cons" => self.has_own_streams = true,
                    Some(name)
                        if ["cons-stream", "define-datatype", "cases"].contains(&name.as_str()) => {
                    }
                    name => self.macros.extend(name),
                }
            }
            _ => {}
        }
    }

    fn add_bindings(&mut self, bindings: &Datum) {
        for binding in bindings.items() {
            let init = binding.items().get(1).and_then(Datum::split);
            let is_lambda = matches!(init, Some(("lambda" | "λ", _)));
            if is_lambda { &mut self.defined } else { &mut self.variables }.extend(binding.head());
        }
    }
}

/// The forms, with those inside any `begin` in its place.
pub(super) fn spliced(data: &[Datum]) -> Vec<&Datum> {
    let (mut pending, mut forms): (Vec<&Datum>, Vec<&Datum>) =
        (data.iter().rev().collect(), Vec::new());
    while let Some(datum) = pending.pop() {
        match datum.split() {
            Some(("begin", inner)) => pending.extend(inner.iter().rev()),
            _ => forms.push(datum),
        }
    }
    forms
}
