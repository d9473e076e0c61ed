//! Simple types for what `ml` can write. A MiniML may check types, with polymorphism or without, and all accept these.

use evaldiff_syntax::{Datum, DatumKind, Symbol};

use super::bindings;
use crate::language::split;

/// A position among the types that have been made.
type TypeId = usize;
type TypeName = &'static str;

#[derive(Clone)]
enum Type {
    Unknown,
    SameAs(TypeId),
    /// Such as `int`, or `->` with two arguments.
    Constructed(TypeName, Vec<TypeId>),
}

#[derive(Default)]
struct Inference {
    types: Vec<Type>,
    scope: Vec<(Symbol, TypeId)>,
}

pub fn is_well_typed(datum: &Datum) -> bool {
    Inference::default().infer(datum).is_some()
}

impl Inference {
    fn unknown(&mut self) -> TypeId {
        self.types.push(Type::Unknown);
        self.types.len() - 1
    }

    fn constructed(&mut self, name: TypeName, arguments: &[TypeId]) -> TypeId {
        self.types.push(Type::Constructed(name, arguments.to_vec()));
        self.types.len() - 1
    }

    fn resolved(&self, id: TypeId) -> TypeId {
        if let Type::SameAs(other) = self.types[id] { self.resolved(other) } else { id }
    }

    fn occurs(&self, unknown: TypeId, within: TypeId) -> bool {
        match &self.types[self.resolved(within)] {
            Type::Constructed(_, arguments) => arguments.iter().any(|&it| self.occurs(unknown, it)),
            _ => self.resolved(within) == unknown,
        }
    }

    fn unify(&mut self, a: TypeId, b: TypeId) -> Option<()> {
        let (a, b) = (self.resolved(a), self.resolved(b));
        match (self.types[a].clone(), self.types[b].clone()) {
            _ if a == b => Some(()),
            (Type::Constructed(name, own), Type::Constructed(other, theirs)) if name == other => {
                own.into_iter().zip(theirs).try_for_each(|(a, b)| self.unify(a, b))
            }
            (Type::Unknown, _) => (!self.occurs(a, b)).then(|| self.types[a] = Type::SameAs(b)),
            (_, Type::Unknown) => self.unify(b, a),
            _ => None,
        }
    }

    fn expect(&mut self, datum: &Datum, name: TypeName, arguments: &[TypeId]) -> Option<()> {
        let (found, wanted) = (self.infer(datum)?, self.constructed(name, arguments));
        self.unify(found, wanted)
    }

    fn infer(&mut self, datum: &Datum) -> Option<TypeId> {
        match datum.kind {
            DatumKind::Number(_) => Some(self.constructed("int", &[])),
            DatumKind::Bool(_) => Some(self.constructed("bool", &[])),
            DatumKind::Symbol(name) => self.scope.iter().rfind(|it| it.0 == name).map(|it| it.1),
            _ => {
                let outer = self.scope.len();
                let found = self.compound(datum);
                self.scope.truncate(outer);
                found
            }
        }
    }

    fn operation(&mut self, operands: &[Datum], from: TypeName, to: TypeName) -> Option<TypeId> {
        operands.iter().try_for_each(|it| self.expect(it, from, &[]))?;
        Some(self.constructed(to, &[]))
    }

    fn compound(&mut self, datum: &Datum) -> Option<TypeId> {
        let (head, operands) = split(datum).unwrap_or(("", &[]));
        match (head, operands) {
            ("+" | "-" | "*" | "quotient" | "remainder", _) => {
                self.operation(operands, "int", "int")
            }
            ("=" | "<" | ">" | "<=" | ">=", _) => self.operation(operands, "int", "bool"),
            ("and" | "or" | "not", _) => self.operation(operands, "bool", "bool"),
            ("begin", [first, second]) => {
                self.expect(first, "unit", &[]).and_then(|()| self.infer(second))
            }
            ("box", [contents]) => self.infer(contents).map(|it| self.constructed("ref", &[it])),
            ("unbox", [cell]) => {
                let contents = self.unknown();
                self.expect(cell, "ref", &[contents]).map(|()| contents)
            }
            ("set-box!", [cell, value]) => {
                let contents = self.infer(value)?;
                self.expect(cell, "ref", &[contents]).map(|()| self.constructed("unit", &[]))
            }
            ("if", [test, yes, no]) => {
                self.expect(test, "bool", &[])?;
                let (yes, no) = (self.infer(yes)?, self.infer(no)?);
                self.unify(yes, no).map(|()| yes)
            }
            ("lambda", [header, body]) => {
                let parameter = self.unknown();
                self.scope.push((header.list()?.first()?.symbol()?, parameter));
                self.infer(body).map(|result| self.constructed("->", &[parameter, result]))
            }
            ("let" | "letrec", [all, body]) => {
                let all = bindings(all)?;
                let names = all.iter().map(|(name, _)| Some((name.symbol()?, self.unknown())));
                let names: Vec<(Symbol, TypeId)> = names.collect::<Option<_>>()?;
                self.scope.extend(names.iter().filter(|_| head == "letrec"));
                for (&(_, wanted), (_, init)) in names.iter().zip(all) {
                    let found = self.infer(init)?;
                    self.unify(found, wanted)?;
                }
                self.scope.extend(names);
                self.infer(body)
            }
            _ => {
                let [operator, operand] = datum.list()? else { return None };
                let (argument, result) = (self.infer(operand)?, self.unknown());
                self.expect(operator, "->", &[argument, result]).map(|()| result)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_every_checker_accepts_is_well_typed() {
        let is_typed = |text| is_well_typed(&Datum::read_all(text).unwrap()[0]);
        assert!(is_typed("(letrec ((f (lambda (n) (if (< n 1) 0 (f (- n 1)))))) (f 3))"));
        assert!(is_typed("(let ((r (box 1))) (begin (set-box! r 2) (unbox r)))"));
        for text in [
            "(if 1 2 3)",
            "(if #t 1 #f)",
            "(lambda (x) (x x))",
            "(let ((f (lambda (x) x))) (if (f #t) (f 1) 2))",
            "(let ((f (lambda (x) (f x)))) 1)",
        ] {
            assert!(!is_typed(text), "{text}");
        }
    }
}
