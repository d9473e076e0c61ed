//! The productions for expressions, each with its weight, its guard and the features that it needs.

use std::sync::LazyLock;

use evaldiff_syntax::{Datum, DatumKind, Expr, Keyword, Kind, LetrecKind, Number, Symbol};
use smallvec::SmallVec;

use self::ResultTypes::{Any, Only, Procedures};
use super::Generator;
use super::scope::Type::{self, Bool, Effect, Int};
use super::scope::Variable;
use crate::Feature::{self, *};
use crate::Features;

/// The built-ins that generated programs call.
#[derive(Clone, Copy)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Less,
    Equals,
    Not,
    Eq,
    Abs,
    Cons,
    Car,
    Cdr,
    List,
    Length,
    IsNull,
    Map,
    Apply,
    SetCar,
    Vector,
    VectorRef,
    VectorSet,
    Display,
}

impl Operator {
    pub const NAMES: [&str; 21] = [
        "+",
        "-",
        "*",
        "<",
        "=",
        "not",
        "eq?",
        "abs",
        "cons",
        "car",
        "cdr",
        "list",
        "length",
        "null?",
        "map",
        "apply",
        "set-car!",
        "vector",
        "vector-ref",
        "vector-set!",
        "display",
    ];
}

/// The types that a production can give.
#[derive(Clone, Copy)]
enum ResultTypes {
    Any,
    Only(Type),
    Procedures,
}

/// Makes an expression of a type and a size. It may decline, if the scope lacks what it needs.
type BuildFn = fn(&mut Generator<'_>, Type, usize) -> Option<Expr>;

enum Recipe {
    /// A call of a built-in on operands of these types.
    Builtin(Operator, &'static [Type]),
    With(BuildFn),
}

struct Production {
    /// The weights for one type must fit a byte together, as one byte chooses among them.
    weight: u8,
    result: ResultTypes,
    needs: Features,
    build: Recipe,
}

const fn rule(weight: u8, result: ResultTypes, needs: &[Feature], build: BuildFn) -> Production {
    Production { weight, result, needs: Features::of(needs), build: Recipe::With(build) }
}

const fn builtin(
    weight: u8,
    result: Type,
    needs: &[Feature],
    operator: Operator,
    operands: &'static [Type],
) -> Production {
    let build = Recipe::Builtin(operator, operands);
    Production { weight, result: Only(result), needs: Features::of(needs), build }
}

#[rustfmt::skip]
static PRODUCTIONS: &[Production] = &[
    rule(30, Any, &[], |g, kind, size| g.call_of_variable(kind, size)),
    rule(60, Procedures, &[], |g, kind, size| Some(g.lambda(kind, size))),
    rule(8, Procedures, &[], |g, kind, _| g.variable(kind)),
    rule(4, Any, &[], |g, kind, size| Some(g.branch(kind, size))),
    rule(5, Only(Int), &[], |g, _, size| Some(g.call_of_expression(size))),
    rule(10, Any, &[Let], |g, kind, size| Some(g.let_form(kind, size))),
    rule(6, Any, &[Letrec], |g, kind, size| Some(g.letrec(LetrecKind::Plain, kind, size))),
    rule(4, Any, &[LetrecStar], |g, kind, size| Some(g.letrec(LetrecKind::Star, kind, size))),
    rule(2, Any, &[Rec], |g, kind, size| g.rec(kind, size)),
    rule(9, Any, &[Begin], |g, kind, size| Some(Kind::Begin(vec![g.effect(size / 3)?, g.expr(kind, size * 2 / 3)]).into())),
    rule(3, Any, &[Cond], |g, kind, size| Some(g.cond(kind, size))),
    rule(3, Any, &[LetStar], |g, kind, size| Some(g.let_star(kind, size))),
    rule(4, Only(Int), &[NamedLet, Arithmetic, Less, Parameters], |g, _, size| Some(g.named_let(size))),
    rule(2, Only(Int), &[Or, And, Booleans], |g, kind, size| Some(Expr::or(g.and(kind, size / 2), g.expr(kind, size / 2)))),
    rule(6, Only(Bool), &[And, Booleans], |g, kind, size| Some(g.and(kind, size))),
    rule(6, Only(Bool), &[Or], |g, kind, size| Some(Expr::or(g.expr(kind, size / 2), g.expr(kind, size / 2)))),
    rule(40, Only(Bool), &[Eq], |g, _, size| g.same_object(size)),
    rule(8, Only(Int), &[Eq], |g, _, size| Some(Expr::branch(g.same_object(size)?, Expr::int(1), Expr::int(0)))),
    rule(6, Only(Int), &[Vectors], |g, _, size| Some(g.at_index_zero(Operator::VectorRef, size))),
    rule(2, Only(Int), &[Apply, Lists], |g, _, size| Some(g.apply(size))),
    builtin(16, Int, &[Arithmetic], Operator::Add, &[Int, Int]),
    builtin(5, Int, &[Arithmetic], Operator::Subtract, &[Int, Int]),
    builtin(3, Int, &[Times], Operator::Multiply, &[Int, Int]),
    builtin(8, Int, &[Abs], Operator::Abs, &[Int]),
    builtin(6, Int, &[Pairs, Lists], Operator::Car, &[Type::List]),
    builtin(2, Int, &[Pairs, Lists], Operator::Length, &[Type::List]),
    builtin(25, Bool, &[Less], Operator::Less, &[Int, Int]),
    builtin(15, Bool, &[Equals], Operator::Equals, &[Int, Int]),
    builtin(4, Bool, &[Not], Operator::Not, &[Bool]),
    rule(5, Only(Bool), &[Pairs, Lists], |g, _, size| Some(g.is_last(size))),
    builtin(25, Type::List, &[], Operator::Cons, &[Int, Type::List]),
    builtin(25, Type::List, &[], Operator::List, &[Int, Int]),
    builtin(12, Type::List, &[Map], Operator::Map, &[Type::Unary, Type::List]),
    builtin(50, Type::Vector, &[], Operator::Vector, &[Int]),
    rule(60, Only(Effect), &[Set], |g, _, size| g.assignment(size)),
    rule(20, Only(Effect), &[Vectors, VectorSet], |g, _, size| Some(g.at_index_zero(Operator::VectorSet, size))),
    rule(6, Only(Effect), &[When], |g, _, size| Some(Expr::branch(g.expr(Bool, size / 2), g.effect(size / 2)?, Expr::literal(DatumKind::Void)).expanded_from(Keyword::When))),
    rule(12, Only(Effect), &[], |g, _, size| g.call_of_variable(Int, size)),
    builtin(15, Effect, &[SetCar, Pairs, Lists], Operator::SetCar, &[Type::List, Int]),
    builtin(40, Effect, &[Display], Operator::Display, &[Int]),
];

impl Generator<'_> {
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.style.features.has(feature)
    }

    /// An expression of this type, with about `size` nodes.
    pub(super) fn expr(&mut self, mut kind: Type, size: usize) -> Expr {
        if self.bytes.chance(self.style.careless) {
            kind = self.any_type();
        }
        if size > 1 && self.bytes.chance(self.style.control) {
            return self.control(kind, size - 1);
        }
        let attempts = if size > 1 && !self.bytes.0.is_empty() { 3 } else { 0 };
        (0..attempts)
            .find_map(|_| self.produce(kind, size - 1))
            .unwrap_or_else(|| self.leaf(kind, size))
    }

    /// An expression for its effect, if the program's style has any.
    pub(super) fn effect(&mut self, size: usize) -> Option<Expr> {
        let has_effects = (self.has(Set) || self.has(Display)) && !self.bytes.0.is_empty();
        has_effects.then(|| (0..3).find_map(|_| self.produce(Effect, size)))?
    }

    fn produce(&mut self, kind: Type, size: usize) -> Option<Expr> {
        let weighted = self.productions[kind as usize]
            .get_or_insert_with(|| WeightedProductions::of(kind, self.style.features));
        match weighted.choose(self.bytes.below(weighted.total.into()))?.build {
            Recipe::With(build) => build(self, kind, size),
            Recipe::Builtin(operator, operands) => {
                Some(self.call_with_operands(self.operator(operator), operands, size))
            }
        }
    }

    fn leaf(&mut self, kind: Type, size: usize) -> Expr {
        let wants_variable = self.bytes.chance(80);
        if let Some(variable) = wants_variable.then(|| self.variable(kind)).flatten() {
            return variable;
        }
        let n = self.bytes.pick(&[1, 2, 3, 0, 4, 5, 7, 9]);
        match kind {
            Bool if self.has(Booleans) => Expr::literal(DatumKind::Bool(n % 2 == 1)),
            Type::List if self.has(Quote) && n > 3 => {
                Expr::literal(DatumKind::List(vec![Datum::from(DatumKind::Number(Number::Int(n)))]))
            }
            Type::List => Expr::call(self.operator(Operator::List), [Expr::int(n)]),
            Type::Vector => Expr::call(self.operator(Operator::Vector), [Expr::int(n)]),
            _ if kind.is_procedure() => self.lambda(kind, size),
            _ => Expr::int(n),
        }
    }

    pub(super) fn operator(&self, operator: Operator) -> Expr {
        Expr::var(self.names.builtins[operator as usize])
    }

    /// Picks a variable that `suits`, favouring those that nothing uses yet.
    fn choose(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let roll = self.bytes.below(100);
        let (mut candidates, mut total) = (SmallVec::<[(usize, usize); 8]>::new(), 0);
        self.scope.for_each_that(suits, |position| {
            let variable = &self.scope.variables[position];
            let readiness = match variable.pending_at {
                _ if variable.counter.is_some() && variable.pending_at.is_some() => {
                    self.style.forward.max(60)
                }
                Some(lambdas) if lambdas < self.scope.lambdas => self.style.forward,
                Some(_) => self.style.early,
                None => 100,
            };
            if roll < readiness && self.scope.is_visible(position) {
                let tickets = if variable.is_used { 1 } else { 4 };
                total += tickets;
                candidates.push((position, total));
            }
        });
        let ticket = self.bytes.below(total);
        let &(position, _) = candidates.iter().find(|&&(_, sum)| ticket < sum)?;
        self.scope.variables[position].is_used = true;
        Some(self.scope.variables[position])
    }

    /// Whether to mention a procedure that might call back, as `(define (f) g)` may with `g`.
    fn takes_a_risk(&mut self) -> bool {
        self.bytes.chance(self.style.careless * 4)
    }

    fn variable(&mut self, kind: Type) -> Option<Expr> {
        if self.bytes.chance(self.style.careless) {
            return Some(Expr::var(self.name_for(kind)));
        }
        let risky = self.takes_a_risk();
        self.choose(|variable| (variable.kind == kind) & (risky | !variable.is_off_limits))
            .map(|variable| Expr::var(variable.name))
    }

    pub(super) fn call_of_variable(&mut self, result: Type, size: usize) -> Option<Expr> {
        let risky = self.takes_a_risk();
        let callee = self.choose(|variable| {
            variable.kind.yields(result)
                & (risky | !variable.is_off_limits | variable.counter.is_some())
        })?;
        let counter = self.scope.counter_for(&callee);
        if callee.is_off_limits && counter.is_none() && !risky {
            return None;
        }
        let (mut call, mut kind) = (Expr::var(callee.name), callee.kind);
        let size = if kind.signature()?.1 == result { size } else { size / 2 };
        while kind != result {
            (call, kind) = (self.call_of(call, kind, counter, size), kind.signature()?.1);
        }
        Some(call)
    }

    fn call_of(
        &mut self,
        operator: Expr,
        kind: Type,
        counter: Option<Symbol>,
        size: usize,
    ) -> Expr {
        let params = kind.signature().map_or(&[][..], |(params, _)| params);
        if !kind.counts_down() {
            return self.call_with_operands(operator, params, size);
        }
        let count = match counter {
            Some(name) => {
                Expr::call(self.operator(Operator::Subtract), [Expr::var(name), Expr::int(1)])
            }
            None => Expr::int(self.bytes.pick(&[1, 2, 2, 3])),
        };
        let sum = params.get(1).map(|&kind| self.expr(kind, size / 2));
        Expr::call(operator, std::iter::once(count).chain(sum))
    }

    fn call_with_operands(&mut self, operator: Expr, operands: &[Type], size: usize) -> Expr {
        let mut parts = Vec::with_capacity(1 + operands.len());
        parts.push(operator);
        parts.extend(operands.iter().map(|&kind| self.expr(kind, size / operands.len())));
        if self.bytes.chance(self.style.careless) {
            if operands.is_empty() || self.bytes.chance(50) {
                parts.push(Expr::int(0))
            } else {
                drop(parts.pop())
            }
        }
        Kind::Call(parts).into()
    }

    fn call_of_expression(&mut self, size: usize) -> Expr {
        let kind = self.procedure_type();
        let gives_an_int = matches!(kind.signature(), Some((_, Int)));
        let kind = if gives_an_int { kind } else { Type::Unary };
        let operator = self.expr(kind, 1 + size * 2 / 3);
        self.call_of(operator, kind, None, size / 3)
    }

    fn branch(&mut self, kind: Type, size: usize) -> Expr {
        let test = self.expr(Bool, size / 3 + 1);
        Expr::branch(test, self.expr(kind, size / 3), self.expr(kind, size / 3))
    }

    fn cond(&mut self, kind: Type, size: usize) -> Expr {
        let (test, consequent) = (self.expr(Bool, size / 4 + 1), self.expr(kind, size / 4));
        Expr::branch(test, consequent, self.branch(kind, size / 2).expanded_from(Keyword::Cond))
            .expanded_from(Keyword::Cond)
    }

    fn and(&mut self, kind: Type, size: usize) -> Expr {
        let (test, consequent) = (self.expr(Bool, size / 2), self.expr(kind, size / 2));
        let otherwise = Expr::literal(DatumKind::Bool(false));
        Expr::branch(test, consequent, otherwise).expanded_from(Keyword::And)
    }

    /// `eq?` on something with identity, and often on the very same variable.
    fn same_object(&mut self, size: usize) -> Option<Expr> {
        let first = self.choose(|variable| !matches!(variable.kind, Int | Bool))?;
        let is_same = self.bytes.chance(60);
        let second = if is_same { Expr::var(first.name) } else { self.expr(first.kind, size / 2) };
        Some(Expr::call(self.operator(Operator::Eq), [Expr::var(first.name), second]))
    }

    fn assignment(&mut self, size: usize) -> Option<Expr> {
        let any_type = self.bytes.chance(10);
        let target = self.choose(|it| !it.is_counter && (any_type || !it.kind.is_procedure()))?;
        Some(Expr::set(target.name, self.expr(target.kind, size)))
    }

    fn at_index_zero(&mut self, operator: Operator, size: usize) -> Expr {
        let vector = self.expr(Type::Vector, size / 3);
        let stored = matches!(operator, Operator::VectorSet).then(|| self.expr(Int, size / 2));
        Expr::call(self.operator(operator), [vector, Expr::int(0)].into_iter().chain(stored))
    }

    fn apply(&mut self, size: usize) -> Expr {
        let procedure = self.expr(Type::Unary, size / 2);
        let arguments = self.call_with_operands(self.operator(Operator::List), &[Int], size / 2);
        Expr::call(self.operator(Operator::Apply), [procedure, arguments])
    }

    fn is_last(&mut self, size: usize) -> Expr {
        let rest = self.call_with_operands(self.operator(Operator::Cdr), &[Type::List], size);
        Expr::call(self.operator(Operator::IsNull), [rest])
    }
}

/// The productions that one program may use for one type.
#[derive(Clone, Copy)]
pub(super) struct WeightedProductions {
    productions: &'static [&'static Production],
    /// The running sum of their weights, to which one that the program lacks adds nothing.
    sums: [u8; MOST_FITTING],
    total: u8,
}

const MOST_FITTING: usize = 32;

impl WeightedProductions {
    fn of(kind: Type, features: Features) -> WeightedProductions {
        let productions = &FITTING[kind as usize];
        let mut weighted = WeightedProductions { productions, sums: [u8::MAX; _], total: 0 };
        for (position, production) in weighted.productions.iter().enumerate() {
            weighted.total += production.weight * u8::from(features.covers(production.needs));
            weighted.sums[position] = weighted.total;
        }
        weighted
    }

    /// It counts where it might search, since a random choice is a branch that no processor predicts.
    fn choose(&self, roll: usize) -> Option<&'static Production> {
        let passed: u8 = self.sums.iter().map(|&sum| u8::from(sum <= roll as u8)).sum();
        self.productions.get(usize::from(passed)).copied()
    }
}

/// For each type, the productions that can give it.
static FITTING: LazyLock<[Vec<&Production>; Type::ALL.len()]> = LazyLock::new(|| {
    let fits = |production: &Production, kind: Type| match production.result {
        Any => kind != Effect,
        Only(only) => only == kind,
        Procedures => kind.is_procedure(),
    };
    Type::ALL.map(|kind| PRODUCTIONS.iter().filter(|it| fits(it, kind)).collect())
});
