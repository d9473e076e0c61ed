//! Expressions, changes, and the question at the end.

use evaldiff_syntax::{DatumKind, Expr, Symbol};

use super::Generator;
use super::cast::{ResultKind, Type};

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
        let (roll, mut tickets) = (self.dice.below(100), Vec::new());
        for (position, entry) in self.scope.iter().enumerate() {
            let readiness = match entry.pending_at {
                None => 100,
                Some(depth) if depth < self.depth => self.style.forward,
                Some(_) => self.style.early,
            };
            let may_end = match (entry.kind, self.within) {
                (Type::Procedure(callee), Some(caller)) => callee < caller,
                _ => true,
            };
            if roll < readiness && may_end && suits(self, entry.kind) {
                tickets.extend(std::iter::repeat_n(position, if entry.is_used { 1 } else { 3 }));
            }
        }
        let entry = &mut self.scope[self.dice.pick(&tickets)?];
        entry.is_used = true;
        Some((entry.name, entry.kind))
    }

    fn name(&mut self, kind: Type) -> Option<Symbol> {
        if kind == Type::Number && self.dice.chance(self.style.stray) {
            return self.dice.pick(self.cast.names(kind));
        }
        let suits = |this: &Self, any: Type| match any {
            Type::Procedure(at) => {
                kind == Type::Function && this.cast.procedures[at].is_a_function()
            }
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
            Type::Vector if self.dice.chance(50) => {
                self.variable(Type::Nest).map(|it| element(it, 0))
            }
            Type::Ring if self.dice.chance(25) => {
                self.variable(Type::Ring).map(|it| element(it, 1))
            }
            _ => None,
        };
        inner.or_else(|| self.variable(kind))
    }

    pub(super) fn fresh(&mut self, kind: Type) -> Expr {
        match kind {
            Type::Number => self.literal(),
            Type::Vector => call("vector", [self.atom()]),
            Type::Nest => call("vector", [self.expr(Type::Vector, 0)]),
            Type::Ring => call("vector", [self.atom(), Expr::literal(DatumKind::Bool(false))]),
            Type::Function | Type::Procedure(_) => {
                self.lambda(&[Type::Number], ResultKind::Value(Type::Number))
            }
        }
    }

    fn atom(&mut self) -> Expr {
        let variable = self.dice.chance(60).then(|| self.variable(Type::Number)).flatten();
        variable.unwrap_or_else(|| self.literal())
    }

    /// `room` is how much deeper it may nest.
    pub(super) fn expr(&mut self, kind: Type, room: usize) -> Expr {
        let found = match (kind, self.dice.below(10)) {
            (Type::Number, 0..3) if room > 0 => self.sum(room),
            (Type::Number, roll) => (roll < 9).then(|| self.observation(room)).flatten(),
            (Type::Function, 0..5) if room > 0 => self.call_of(ResultKind::Value(kind), room),
            (_, 8..) => None,
            _ => self.variable(kind),
        };
        found.unwrap_or_else(|| self.fresh(kind))
    }

    fn sum(&mut self, room: usize) -> Option<Expr> {
        let first = self.observation(room - 1)?;
        let second = self.expr(Type::Number, 0);
        Some(if first == second { first } else { call("+", [first, second]) })
    }

    /// A number that comes from something that is bound.
    fn observation(&mut self, room: usize) -> Option<Expr> {
        (0..4).find_map(|_| match self.dice.below(10) {
            0..3 => self.variable(Type::Number),
            3 | 4 => self.existing(Type::Vector).map(|it| element(it, 0)),
            5 => self.existing(Type::Ring).map(|it| element(it, 0)),
            _ if room == 0 => self.variable(Type::Number),
            6 => {
                let function = self.variable(Type::Function);
                let function =
                    function.or_else(|| self.call_of(ResultKind::Value(Type::Function), 1))?;
                Some(Expr::call(function, [self.operand(Type::Number, 1)]))
            }
            _ => self.call_of(ResultKind::Value(Type::Number), room),
        })
    }

    /// What a procedure's body ends in.
    pub(super) fn result(&mut self) -> Expr {
        let found = if self.dice.chance(55) { self.sum(2) } else { self.observation(1) };
        found.unwrap_or_else(|| self.literal())
    }

    fn call_of(&mut self, gives: ResultKind, room: usize) -> Option<Expr> {
        let suits = |this: &Self, kind: Type| match kind {
            Type::Procedure(at) if this.cast.procedures[at].gives == ResultKind::Countdown => {
                gives == ResultKind::Value(Type::Number)
            }
            Type::Procedure(at) => this.cast.procedures[at].gives == gives,
            _ => false,
        };
        let (name, Type::Procedure(position)) = self.name_that(suits)? else { return None };
        let signature = &self.cast.procedures[position];
        if signature.gives == ResultKind::Countdown {
            return Some(Expr::call(Expr::var(name), [Expr::int(3)]));
        }
        let operands: Vec<Expr> =
            signature.params.clone().into_iter().map(|kind| self.operand(kind, room)).collect();
        Some(Expr::call(Expr::var(name), operands))
    }

    fn operand(&mut self, kind: Type, room: usize) -> Expr {
        match kind {
            Type::Number if self.dice.chance(self.style.noise) => {
                Expr::sequence(vec![call("display", [self.literal()]), self.atom()])
            }
            Type::Number if self.dice.chance(80) => self.atom(),
            _ => self.expr(kind, room - 1),
        }
    }

    /// An expression for its effect, if the program has any.
    pub(super) fn change(&mut self) -> Option<Expr> {
        let store = |vector: Expr, index: i64, value: Expr| {
            call("vector-set!", [vector, Expr::int(index), value])
        };
        let attempts = if self.style.changes_things() { 6 } else { 0 };
        (0..attempts).find_map(|_| match self.dice.below(12) {
            0..3 => self.call_of(ResultKind::Nothing, 1),
            3..7 if self.style.has_assignments => {
                let kind = if self.dice.chance(self.style.vectors / 2) {
                    Type::Vector
                } else {
                    Type::Number
                };
                let name = self.name(kind)?;
                let value =
                    if self.dice.chance(60) { self.fresh(kind) } else { self.expr(kind, 1) };
                (value.as_var() != Some(name)).then(|| Expr::set(name, value))
            }
            7 | 8 => Some(store(self.existing(Type::Vector)?, 0, self.atom())),
            9 if self.dice.chance(50) => {
                Some(store(self.variable(Type::Nest)?, 0, self.expr(Type::Vector, 0)))
            }
            10 => Some(store(self.existing(Type::Ring)?, 0, self.atom())),
            9 | 11 => Some(store(self.variable(Type::Ring)?, 1, self.variable(Type::Ring)?)),
            _ => None,
        })
    }

    pub(super) fn question(&mut self) -> Expr {
        if self.dice.chance(self.style.identity)
            && let Some((name, _)) = self.name_that(|_, kind| matches!(kind, Type::Procedure(_)))
        {
            return call("eq?", [Expr::var(name), Expr::var(name)]);
        }
        if self.dice.chance(self.style.lets) {
            return self.let_form(Self::observations);
        }
        self.observations()
    }

    fn observations(&mut self) -> Expr {
        let mut parts: Vec<Expr> = Vec::new();
        for _ in 0..=self.dice.below(3) {
            parts.extend(self.observation(2).filter(|part| !parts.contains(part)));
        }
        if parts.len() > 1 {
            call("list", parts)
        } else {
            parts.pop().unwrap_or_else(|| self.literal())
        }
    }
}
