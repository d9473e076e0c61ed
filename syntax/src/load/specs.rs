//! The operands of `require` and `provide`, read backwards: from a name to where it comes from.

use itertools::Itertools;

use crate::scheme::library_name;
use crate::{Datum, Symbol, descend};

pub(super) enum RequiredModule<'d> {
    File(&'d str),
    /// `(submod "..")`, the module around a submodule.
    Parent,
    Library(String),
}

impl RequiredModule<'_> {
    pub fn of(datum: &Datum) -> RequiredModule<'_> {
        match (datum.string(), datum.split()) {
            (Some(name), _) => RequiredModule::File(name),
            (_, Some(("file", [name]))) if let Some(name) = name.string() => {
                RequiredModule::File(name)
            }
            (_, Some(("submod", [up]))) if up.string() == Some("..") => RequiredModule::Parent,
            _ => RequiredModule::Library(library_name(datum)),
        }
    }
}

/// The specs directly inside a spec of `require`, or `None` if it names a source itself.
fn inner(spec: &Datum) -> Option<&[Datum]> {
    Some(match spec.split()? {
        ("only-in" | "except-in" | "rename-in" | "typed-in", operands) => operands.get(..1)?,
        ("only" | "all-except" | "except" | "rename", operands) => operands.get(..1)?,
        ("prefix-in" | "prefix", [prefix, spec]) => {
            // R7RS has the library first.
            std::slice::from_ref(if prefix.symbol().is_some() { spec } else { prefix })
        }
        ("combine-in", specs) => specs,
        ("for-syntax" | "for-template" | "for-label" | "for-meta", _) => &[],
        _ => return None,
    })
}

pub(super) fn sources(spec: &Datum) -> Vec<&Datum> {
    match inner(spec) {
        Some(specs) => descend(|| specs.iter().flat_map(sources).collect()),
        None => vec![spec],
    }
}

/// Each name that `spec` picks from a spec inside it, with that inner spec.
pub(super) fn picked(spec: &Datum) -> Vec<(&Datum, &Datum)> {
    let mut found =
        descend(|| inner(spec).unwrap_or_default().iter().flat_map(picked).collect_vec());
    if let Some(("only-in" | "except-in" | "rename-in", [from, items @ ..])) = spec.split() {
        found.extend(items.iter().map(|item| (item.first_or_self(), from)));
    }
    found
}

/// For `[old new]` or a name alone, `old` if `name` is the new one.
fn renamed_to(item: &Datum, name: Symbol) -> Option<Symbol> {
    let (old, new) = if let Some([old, new]) = item.list() { (old, new) } else { (item, item) };
    old.symbol().filter(|_| new.symbol() == Some(name))
}

fn without_prefix(prefix: &Datum, name: Symbol) -> Option<Symbol> {
    name.as_str().strip_prefix(prefix.symbol()?.as_str()).map(Symbol::new)
}

fn mentions(items: &[Datum], name: Symbol) -> bool {
    items.iter().any(|item| item.first_or_self().symbol() == Some(name))
}

/// Each source from which `spec` would bring `name`, with what the source must call it.
pub(super) fn origins(spec: &Datum, name: Symbol) -> Vec<(&Datum, Symbol)> {
    let (Some(specs), Some((head, operands))) = (inner(spec), spec.split()) else {
        return vec![(spec, name)];
    };
    let listed = |items: &[Datum]| items.iter().find_map(|item| renamed_to(item, name));
    let unless_in = |items: &[Datum]| (!mentions(items, name)).then_some(name);
    let original = match (head, operands) {
        ("only-in" | "only", [_, items @ ..]) => listed(items),
        ("typed-in", [_, items @ ..]) => mentions(items, name).then_some(name),
        ("rename", [_, new, old]) if new.symbol().is_some() => {
            old.symbol().filter(|_| new.symbol() == Some(name))
        }
        ("rename-in" | "rename", [_, items @ ..]) => listed(items).or(unless_in(items)),
        ("except-in" | "except" | "all-except", [_, items @ ..]) => unless_in(items),
        ("prefix-in" | "prefix", [first, second]) => {
            without_prefix(if first.symbol().is_some() { first } else { second }, name)
        }
        _ => Some(name),
    };
    let Some(original) = original else { return Vec::new() };
    descend(|| specs.iter().flat_map(|spec| origins(spec, original)).collect())
}

/// What a module offers under some name.
pub(super) enum Export {
    /// Whatever this name means there.
    Any(Symbol),
    /// This name, if the module defines it.
    Defined(Symbol),
    /// This name, if the module has it from elsewhere.
    Imported(Symbol),
    /// This name, if it comes of declaring the structure that the second names.
    Member(Symbol, Symbol),
}

pub(super) fn offers(spec: &Datum, name: Symbol) -> Vec<Export> {
    let all = |specs: &[Datum], name: Symbol| {
        descend(|| specs.iter().flat_map(|spec| offers(spec, name)).collect::<Vec<_>>())
    };
    let Some((head, operands)) = spec.split() else {
        return Vec::from_iter(renamed_to(spec, name).map(Export::Any));
    };
    let offer = match (head, operands) {
        ("all-defined-out" | "all-defined", _) => Some(Export::Defined(name)),
        ("all-defined-except", but) => (!mentions(but, name)).then_some(Export::Defined(name)),
        ("all-from-out" | "all-from", _) => Some(Export::Imported(name)),
        ("rename-out", items) => items.iter().find_map(|it| renamed_to(it, name)).map(Export::Any),
        // R6RS has a list for each name.
        ("rename", items @ [first, ..]) if first.list().is_some() => {
            items.iter().find_map(|it| renamed_to(it, name)).map(Export::Any)
        }
        ("rename", [old, new, ..]) => {
            old.symbol().filter(|_| new.symbol() == Some(name)).map(Export::Any)
        }
        ("struct-out" | "struct", [structure, ..]) => {
            structure.first_or_self().symbol().map(|structure| Export::Member(name, structure))
        }
        ("combine-out" | "protect-out" | "contract-out", specs) => return all(specs, name),
        ("except-out", [_, but @ ..]) if mentions(but, name) => None,
        ("except-out", [spec, ..]) => return all(std::slice::from_ref(spec), name),
        ("prefix-out", [prefix, specs @ ..]) => {
            return without_prefix(prefix, name).map_or_else(Vec::new, |name| all(specs, name));
        }
        // A name with its contract.
        _ => (spec.head() == Some(name)).then_some(Export::Any(name)),
    };
    Vec::from_iter(offer)
}
