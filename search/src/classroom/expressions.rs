//! Expressions, changes, and the question at the end.

use evaldiff_syntax::{DatumKind, Expr, Symbol};

use super::Generator;
use super::names::ResultKind;
use super::names::Type::{self, Function, Nest, Number, Procedure, Ring, Vector};

pub(super) fn call(built_in: &str, operands: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::call(Expr::var(Symbol::new(built_in)), operands)
}

fn element(vector: Expr, index: i64) -> Expr {
    call("vector-ref", [vector, Expr::int(index)])
}

impl Generator {
    /// No two in a program are equal.
    pub(super) fn literal(&mut self) -> Expr {
        self.numbers += 1;
        Expr::int(1 << self.numbers.min(40))
    }

    /// A name whose type suits, favouring those that nothing uses yet.
    fn name_that(&mut self, suits: impl Fn(&Self, Type) -> bool) -> Option<(Symbol, Type)> {
        let (roll, mut tickets) = (self.random.below(100), Vec::new());
        for (position, entry) in self.scope.iter().enumerate() {
            let readiness = match entry.pending_at {
                None => 100,
                Some(depth) if depth < self.depth => self.style.forward,
                Some(_) => self.style.early,
            };
            let may_end = match (entry.kind, self.within) {
                (Procedure(callee), Some(caller)) => callee < caller,
                _ => true,
            };
            if roll < readiness && may_end && suits(self, entry.kind) {
                tickets.extend(std::iter::repeat_n(position, if entry.is_used { 1 } else { 3 }));
            }
        }
        let entry = &mut self.scope[self.random.pick(&tickets)?];
        entry.is_used = true;
        Some((entry.name, entry.kind))
    }

    fn name(&mut self, kind: Type) -> Option<Symbol> {
        if kind == Number && self.random.chance(self.style.stray) {
            return self.random.pick(self.names.of(kind));
        }
        let suits = |this: &Self, any: Type| match any {
            Procedure(at) => kind == Function && this.names.procedures[at].is_a_function(),
            _ => any == kind,
        };
        self.name_that(suits).map(|(name, _)| name)
    }

    fn variable(&mut self, kind: Type) -> Option<Expr> {
        self.name(kind).map(Expr::var)
    }

    /// A variable, or a part of one that has this type.
    fn existing(&mut self, kind: Type) -> Option<Expr> {
        let inner = match kind {
            Vector if self.random.chance(50) => self.variable(Nest).map(|it| element(it, 0)),
            Ring if self.random.chance(25) => self.variable(Ring).map(|it| element(it, 1)),
            _ => None,
        };
        inner.or_else(|| self.variable(kind))
    }

    pub(super) fn fresh(&mut self, kind: Type) -> Expr {
        match kind {
            Number => self.literal(),
            Vector => call("vector", [self.atom()]),
            Nest => call("vector", [self.expr(Vector, 0)]),
            Ring => call("vector", [self.atom(), Expr::literal(DatumKind::Bool(false))]),
            Function | Procedure(_) => self.lambda(&[Number], ResultKind::Value(Number)),
        }
    }

    fn atom(&mut self) -> Expr {
        let variable = self.random.chance(60).then(|| self.variable(Number)).flatten();
        variable.unwrap_or_else(|| self.literal())
    }

    /// `room` is how much deeper it may nest.
    pub(super) fn expr(&mut self, kind: Type, room: usize) -> Expr {
        let found = match (kind, self.random.below(10)) {
            (Number, 0..3) if room > 0 => self.sum(room),
            (Number, roll) => (roll < 9).then(|| self.observation(room)).flatten(),
            (Function, 0..5) if room > 0 => self.call_of(ResultKind::Value(kind), room),
            (_, 8..) => None,
            _ => self.variable(kind),
        };
        found.unwrap_or_else(|| self.fresh(kind))
    }

    fn sum(&mut self, room: usize) -> Option<Expr> {
        let first = self.observation(room - 1)?;
        let second = self.expr(Number, 0);
        Some(if first == second { first } else { call("+", [first, second]) })
    }

    /// A number that comes from something that is bound.
    fn observation(&mut self, room: usize) -> Option<Expr> {
        (0..4).find_map(|_| match self.random.below(10) {
            0..3 => self.variable(Number),
            3 | 4 => self.existing(Vector).map(|it| element(it, 0)),
            5 => self.existing(Ring).map(|it| element(it, 0)),
            _ if room == 0 => self.variable(Number),
            6 => {
                let function = self.variable(Function);
                let function = function.or_else(|| self.call_of(ResultKind::Value(Function), 1))?;
                Some(Expr::call(function, [self.operand(Number, 1)]))
            }
            _ => self.call_of(ResultKind::Value(Number), room),
        })
    }

    /// What a procedure's body ends in.
    pub(super) fn result(&mut self) -> Expr {
        let found = if self.random.chance(55) { self.sum(2) } else { self.observation(1) };
        found.unwrap_or_else(|| self.literal())
    }

    fn call_of(&mut self, result: ResultKind, room: usize) -> Option<Expr> {
        let suits = |this: &Self, kind: Type| match kind {
            Procedure(at) if this.names.procedures[at].result == ResultKind::Countdown => {
                result == ResultKind::Value(Number)
            }
            Procedure(at) => this.names.procedures[at].result == result,
            _ => false,
        };
        let (name, Procedure(position)) = self.name_that(suits)? else { return None };
        let signature = &self.names.procedures[position];
        if signature.result == ResultKind::Countdown {
            return Some(Expr::call(Expr::var(name), [Expr::int(3)]));
        }
        let operands: Vec<Expr> =
            signature.params.clone().into_iter().map(|kind| self.operand(kind, room)).collect();
        Some(Expr::call(Expr::var(name), operands))
    }

    fn operand(&mut self, kind: Type, room: usize) -> Expr {
        match kind {
            Number if self.random.chance(self.style.noise) => {
                Expr::sequence(vec![call("display", [self.literal()]), self.atom()])
            }
            Number if self.random.chance(80) => self.atom(),
            _ => self.expr(kind, room - 1),
        }
    }

    /// An expression for its effect, if the program has any.
    pub(super) fn change(&mut self) -> Option<Expr> {
        let store = |vector, index, value| call("vector-set!", [vector, Expr::int(index), value]);
        let attempts = if self.style.changes_things() { 6 } else { 0 };
        (0..attempts).find_map(|_| match self.random.below(12) {
            0..3 => self.call_of(ResultKind::Nothing, 1),
            3..7 if self.style.has_assignments => {
                let kind = if self.random.chance(self.style.vectors / 2) { Vector } else { Number };
                let name = self.name(kind)?;
                let value =
                    if self.random.chance(60) { self.fresh(kind) } else { self.expr(kind, 1) };
                (value.as_var() != Some(name)).then(|| Expr::set(name, value))
            }
            7 | 8 => Some(store(self.existing(Vector)?, 0, self.atom())),
            9 if self.random.chance(50) => {
                Some(store(self.variable(Nest)?, 0, self.expr(Vector, 0)))
            }
            10 => Some(store(self.existing(Ring)?, 0, self.atom())),
            9 | 11 => Some(store(self.variable(Ring)?, 1, self.variable(Ring)?)),
            _ => None,
        })
    }

    pub(super) fn question(&mut self) -> Expr {
        if self.random.chance(self.style.identity)
            && let Some((name, _)) = self.name_that(|_, kind| matches!(kind, Procedure(_)))
        {
            return call("eq?", [Expr::var(name), Expr::var(name)]);
        }
        if self.random.chance(self.style.lets) {
            return self.let_form(Self::observations);
        }
        self.observations()
    }

    fn observations(&mut self) -> Expr {
        let mut parts: Vec<Expr> = Vec::new();
        for _ in 0..=self.random.below(3) {
            parts.extend(self.observation(2).filter(|part| !parts.contains(part)));
        }
        if parts.len() > 1 {
            call("list", parts)
        } else {
            parts.pop().unwrap_or_else(|| self.literal())
        }
    }
}
