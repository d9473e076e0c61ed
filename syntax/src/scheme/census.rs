//! A module's own scope: the names that its top-level forms bind, which are in scope before they are expanded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::Declaration;
use super::expand::defined;
use super::macros::prelude_macro;
use super::{Keyword, defined_name};
use crate::load::SourceUnit;
use crate::{Datum, Symbol};

#[derive(Default)]
pub(crate) struct NameCensus {
    pub symbols: FxHashSet<Symbol>,
    pub macros: FxHashSet<Symbol>,
    /// Whether it has a macro that evaldiff cannot expand, which may define names of which the text shows nothing.
    pub has_foreign_macros: bool,
    pub top_level: FxHashSet<Symbol>,
    /// Those of them that are written as functions, each with its number of parameters.
    pub functions: FxHashMap<Symbol, usize>,
    /// The structure whose declaration defines each of those.
    pub members: FxHashMap<Symbol, Symbol>,
    /// Whether it defines `cons-stream` or `stream-cons` as SICP does.
    pub has_own_streams: bool,
}

impl NameCensus {
    pub fn of(unit: &SourceUnit) -> NameCensus {
        let mut census = NameCensus::of_forms(unit, spliced(&unit.data));
        for datum in unit.data.iter().flat_map(Datum::nodes) {
            census.symbols.extend(datum.symbol());
            census.has_foreign_macros |= defined_macro(datum).is_some() && !is_made_of_rules(datum);
            census.has_own_streams |= defines_sicps_streams(datum);
        }
        census
    }

    /// Takes in the plain names of another census, and says whether any was new.
    pub fn absorb(&mut self, other: NameCensus) -> bool {
        let count = self.top_level.len() + self.macros.len();
        let is_plain = |name: &Symbol| name.mark().is_none();
        self.top_level.extend(other.top_level.into_iter().filter(is_plain));
        self.macros.extend(other.macros.into_iter().filter(is_plain));
        self.members.extend(other.members.into_iter().filter(|(name, _)| is_plain(name)));
        self.top_level.len() + self.macros.len() > count
    }

    /// The names that these top-level forms define.
    pub(super) fn of_forms(unit: &SourceUnit, forms: Vec<&Datum>) -> NameCensus {
        let mut census = NameCensus::default();
        census.top_level.extend(forms.iter().filter_map(|datum| defined_name(datum)));
        for datum in forms {
            census.macros.extend(defined_macro(datum));
            census.functions.extend(defined_name(datum).zip(parameter_count(datum)));
            let is_a_macro = |head: &Symbol| {
                head.mark().is_none() && prelude_macro(head.as_str(), Some(unit.dialect)).is_some()
            };
            let head =
                datum.head().filter(|head| !census.top_level.contains(head) && !is_a_macro(head));
            match head.and_then(|head| Keyword::from_name(head.as_str())) {
                Some(Keyword::DefineValues) => {
                    let names = datum.items().get(1).into_iter().flat_map(Datum::nodes);
                    census.top_level.extend(names.filter_map(Datum::symbol));
                }
                Some(keyword) if let Some(it) = Declaration::skim(keyword, datum, unit) => {
                    census.members.extend(it.names().map(|(name, _)| (name, it.name)));
                    census.top_level.extend(it.names().map(|(name, _)| name));
                    census.functions.extend(it.arities());
                }
                _ => {}
            }
        }
        census
    }
}

fn parameter_count(definition: &Datum) -> Option<usize> {
    match definition.items() {
        [_, header, ..] if let Some([_, parameters @ ..]) = header.list() => Some(parameters.len()),
        [_, _, init] if let Some(("lambda" | "λ", [parameters, ..])) = init.split() => {
            Some(parameters.list()?.len())
        }
        _ => None,
    }
}

/// The name that a definition of syntax binds.
pub(super) fn defined_syntax(datum: &Datum) -> Option<Symbol> {
    match datum.split()? {
        ("define-syntax" | "define-syntax-rule" | "define-macro" | "defmacro", [target, _, ..]) => {
            defined(target).symbol()
        }
        _ => None,
    }
}

fn is_made_of_rules(definition: &Datum) -> bool {
    match definition.split() {
        Some(("define-syntax", [_, transformer])) => {
            matches!(transformer.split(), Some(("syntax-rules", _)))
        }
        other => matches!(other, Some(("define-syntax-rule", _))),
    }
}

/// Likewise, but for the macros that courses hand out, which mean what the keywords do.
pub(super) fn defined_macro(datum: &Datum) -> Option<Symbol> {
    let is_eopls = |name: &Symbol| ["define-datatype", "cases"].contains(&name.as_str());
    defined_syntax(datum).filter(|name| !is_eopls(name) && !defines_sicps_streams(datum))
}

/// Whether it is a macro for making a stream that expands to `(cons first (delay rest))`.
fn defines_sicps_streams(datum: &Datum) -> bool {
    let is_the_expansion = |part: &Datum| {
        let is_a_name =
            |it: &Datum| it.symbol().is_some() || matches!(it.split(), Some(("unquote", _)));
        matches!(part.split(), Some(("cons", [first, rest]))
            if is_a_name(first) && matches!(rest.split(), Some(("delay", [rest])) if is_a_name(rest)))
    };
    defined_syntax(datum).is_some_and(|it| ["stream-cons", "cons-stream"].contains(&it.as_str()))
        && datum.nodes().any(is_the_expansion)
}

/// The forms, with those inside any `begin` in its place.
pub(super) fn spliced(data: &[Datum]) -> Vec<&Datum> {
    let (mut pending, mut forms) = (Vec::from_iter(data.iter().rev()), Vec::new());
    while let Some(datum) = pending.pop() {
        match datum.split() {
            Some(("begin", inner)) => pending.extend(inner.iter().rev()),
            _ => forms.push(datum),
        }
    }
    forms
}
