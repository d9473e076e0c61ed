//! `contract-out`, as definitions that check a value on its way out of a module.

use super::SourceUnit;
use crate::{Datum, DatumKind, Span, Symbol};

fn list(items: Vec<Datum>, span: Span) -> Datum {
    Datum { kind: DatumKind::List(items), span }
}

fn named(name: Symbol, span: Span) -> Datum {
    Datum { kind: DatumKind::Symbol(name), span }
}

pub(super) fn form(head: &str, operands: Vec<Datum>, span: Span) -> Datum {
    list(std::iter::once(named(Symbol::new(head), span)).chain(operands).collect(), span)
}

impl SourceUnit {
    /// Provides, in place of each name that has a contract, a definition that checks it.
    pub(super) fn guard_exports(&mut self) {
        let mut guarded = Vec::new();
        for spec in &mut self.provides {
            let Some(("contract-out", items)) = spec.split() else { continue };
            let mut others = Vec::new();
            for item in items {
                let (own, provided, contract) = match (item.split(), item.items()) {
                    (Some(("rename", [own, provided, contract])), _) => (own, provided, contract),
                    (Some(("struct", [name, fields])), _) => {
                        others.push(item.clone());
                        guarded.extend(constructor(name, fields));
                        continue;
                    }
                    (_, [own, contract]) => (own, own, contract),
                    _ => {
                        others.push(item.clone());
                        continue;
                    }
                };
                guarded.push((own.clone(), provided.clone(), contract.clone()));
            }
            *spec = form("combine-out", others, spec.span);
        }
        for (own, provided, contract) in guarded {
            let span = contract.span;
            let guard = named(Symbol::new(&format!("{provided}/contract")), own.span);
            self.data.push(form("#%define", vec![guard.clone(), checked(own, &contract)], span));
            // Of two offers under one name, the first counts.
            self.provides
                .insert(0, form("rename-out", vec![list(vec![guard, provided], span)], span));
        }
    }
}

/// The contract that `(struct name ([field contract] …))` puts on its constructor.
fn constructor(name: &Datum, fields: &Datum) -> Option<(Datum, Datum, Datum)> {
    let name = name.items().first().unwrap_or(name);
    let contracts = fields.list()?.iter().filter_map(|field| field.items().get(1).cloned());
    let parts = contracts.chain([named(Symbol::new("any"), fields.span)]).collect();
    Some((name.clone(), name.clone(), form("->", parts, fields.span)))
}

/// An expression with the value of `value`, which holds it to the contract.
fn checked(value: Datum, contract: &Datum) -> Datum {
    let span = contract.span;
    match contract.split() {
        Some(("->", [domain @ .., range])) => {
            let parameter = |at: usize| named(Symbol::reserved(&format!("t{at}")), domain[at].span);
            let parameters = || (0..domain.len()).map(parameter);
            let operands = parameters().zip(domain).map(|(it, contract)| flat(it, contract));
            let call = list(std::iter::once(value).chain(operands).collect(), span);
            let is_unchecked = range.symbol().is_some_and(|it| it.as_str() == "any");
            let body = if is_unchecked { call } else { flat(call, range) };
            form("#%lambda", vec![list(parameters().collect(), span), body], span)
        }
        _ => flat(value, contract),
    }
}

/// A contract that is a predicate. Any other kind ends the run as `unsupported`, when it is evaluated.
fn flat(value: Datum, contract: &Datum) -> Datum {
    form("#%contract", vec![value, contract.clone()], contract.span)
}
