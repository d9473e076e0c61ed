//! `contract-out`, as definitions that check a value on its way out of a module.

use super::SourceUnit;
use crate::DatumKind::{self, List};
use crate::scheme::numbered_temporary;
use crate::{Datum, Span, Symbol};

pub(super) fn form(head: &str, operands: Vec<Datum>, span: Span) -> Datum {
    List(std::iter::once(named(head, span)).chain(operands).collect()).at(span)
}

/// A form that means what the language does by its head, whatever the module does.
fn own_form(head: &str, operands: Vec<Datum>, span: Span) -> Datum {
    let head = DatumKind::Symbol(Symbol::reserved(head)).at(span);
    List(std::iter::once(head).chain(operands).collect()).at(span)
}

fn named(name: &str, span: Span) -> Datum {
    DatumKind::Symbol(Symbol::new(name)).at(span)
}

impl SourceUnit {
    /// Provides, in place of each name that has a contract, a definition that checks it.
    pub(super) fn guard_exports(&mut self) {
        let mut guarded = Vec::new();
        for spec in &mut self.provides {
            let Some(("contract-out", items)) = spec.split() else { continue };
            let mut others = Vec::new();
            for item in items {
                match (item.split(), item.items()) {
                    (Some(("struct", [name, fields])), _) => {
                        others.push(item.clone());
                        guarded.extend(constructor(name, fields));
                    }
                    (Some(("rename", [own, provided, contract])), _)
                    | (_, [own @ provided, contract]) => {
                        guarded.push([own, provided, contract].map(Datum::clone));
                    }
                    _ => others.push(item.clone()),
                }
            }
            *spec = form("combine-out", others, spec.span);
        }
        for [own, provided, contract] in guarded {
            let span = contract.span;
            let guard = named(&format!("{provided}/contract"), own.span);
            self.data.push(own_form("define", vec![guard.clone(), checked(own, &contract)], span));
            let renaming = List(vec![guard, provided]).at(span);
            // Of two exports under one name, the first counts.
            self.provides.insert(0, form("rename-out", vec![renaming], span));
        }
    }
}

/// The contract that `(struct name ([field contract] …))` puts on its constructor.
fn constructor(name: &Datum, fields: &Datum) -> Option<[Datum; 3]> {
    let name = name.first_or_self();
    let contracts = fields.list()?.iter().filter_map(|field| field.items().get(1).cloned());
    let parts = contracts.chain([named("any", fields.span)]).collect();
    Some([name.clone(), name.clone(), form("->", parts, fields.span)])
}

/// An expression with the value of `value`, which holds it to the contract.
fn checked(value: Datum, contract: &Datum) -> Datum {
    let span = contract.span;
    let Some(("->", [domain @ .., range])) = contract.split() else { return flat(value, contract) };
    let parameter = |at: usize| DatumKind::Symbol(numbered_temporary(at)).at(domain[at].span);
    let parameters = || (0..domain.len()).map(parameter);
    let operands = parameters().zip(domain).map(|(it, contract)| flat(it, contract));
    let call = List(std::iter::once(value).chain(operands).collect()).at(span);
    let body = if range.is_symbol("any") { call } else { flat(call, range) };
    own_form("lambda", vec![List(parameters().collect()).at(span), body], span)
}

/// A contract that is a predicate. Any other kind ends the run as `unsupported`, when it is evaluated.
fn flat(value: Datum, contract: &Datum) -> Datum {
    own_form("contract", vec![value, contract.clone()], contract.span)
}
