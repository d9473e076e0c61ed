//! The productions that bind names: lambdas, `let`, recursive groups, bodies and whole programs.

use std::ops::Range;

use evaldiff_syntax::{
    Binding, Body, Expr, Form, Keyword, Kind, Lambda, LetrecKind, Origin, Program, Symbol,
};
use smallvec::SmallVec;

use super::productions::Operator;
use super::scope::{Type, Variable};
use super::{Generator, LastExpression};
use crate::{Feature, Features};

/// Procedures that count down all have this rank. Others fall on either side of it.
const COUNTDOWN_RANK: u8 = 4;

type Variables = SmallVec<[Variable; 4]>;

impl Generator<'_> {
    pub(super) fn program(&mut self, ending: LastExpression) -> Program {
        let is_free = ending == LastExpression::Free;
        let count =
            if self.has(Feature::Define) { self.bytes.pick(&[0, 1, 2, 2, 3, 3, 4, 5]) } else { 0 };
        let group = self.declare(count, Self::any_type);
        let mut order: SmallVec<[usize; 8]> = group.clone().collect();
        if self.has(Feature::Redefinition) && !order.is_empty() {
            order.insert(order.len() - self.bytes.below(2), self.bytes.pick(&order));
        }
        let mut forms = Vec::with_capacity(order.len() + 2);
        for position in order {
            forms.push(self.definition(group.clone(), position, self.style.size));
            if is_free && self.bytes.chance(15) {
                let effect = self.effect(self.style.size / 2);
                let expr = effect.or_else(|| self.call_of_variable(Type::Int, 3));
                forms.extend(expr.map(Form::Expr));
            }
        }
        let questions = if is_free { self.bytes.pick(&[1, 1, 1, 2]) } else { 1 };
        for _ in 0..questions {
            let kind = if is_free && self.bytes.chance(20) { self.data_type() } else { Type::Int };
            forms.push(Form::Expr(self.use_of_bindings(kind, self.style.size)));
        }
        Program::new(forms)
    }

    pub(super) fn any_type(&mut self) -> Type {
        if self.bytes.chance(55) { self.procedure_type() } else { self.data_type() }
    }

    fn data_type(&mut self) -> Type {
        match self.bytes.below(10) {
            5 | 6 if self.has(Feature::Pairs) && self.has(Feature::Lists) => Type::List,
            7 | 8 if self.has(Feature::Vectors) => Type::Vector,
            9 => Type::Bool,
            _ => Type::Int,
        }
    }

    pub(super) fn procedure_type(&mut self) -> Type {
        use Type::*;
        let kind = self.bytes.pick(&[
            Unary,
            Unary,
            Unary,
            Thunk,
            Thunk,
            Thunk,
            Binary,
            Predicate,
            Countdown,
            Countdown,
            Countdown,
            CountdownWithSum,
            Maker,
            Maker,
            Consumer,
            Wrapper,
        ]);
        let can_count = self.has(Feature::Arithmetic) && self.has(Feature::Less);
        let can_call = match kind.signature() {
            Some(([], _)) => self.has(Feature::Thunks),
            Some(([_], _)) => true,
            _ => self.has(Feature::Parameters),
        };
        if can_call && (can_count || !kind.counts_down()) { kind } else { Unary }
    }

    fn recursive_type(&mut self) -> Type {
        if self.bytes.chance(self.style.non_lambda.max(self.style.control)) {
            self.data_type()
        } else {
            self.procedure_type()
        }
    }

    pub(super) fn name_for(&mut self, kind: Type) -> Symbol {
        let may_rebind = self.has(Feature::Rebinding) && self.has(Feature::Abs);
        if kind == Type::Unary && may_rebind && self.bytes.chance(40) {
            return self.names.builtins[Operator::Abs as usize];
        }
        let pool = if kind.is_procedure() { &self.names.procedures } else { &self.names.data };
        self.bytes.pick(&pool[..self.style.names])
    }

    /// Adds a variable whose name differs from those of its siblings, if one can be found.
    fn add_sibling(&mut self, siblings: &mut Variables, kind: Type) {
        let preferred = self.name_for(kind);
        let pool = if kind.is_procedure() { &self.names.procedures } else { &self.names.data };
        let unused = std::iter::once(&preferred)
            .chain(pool)
            .find(|&&name| siblings.iter().all(|sibling| sibling.name != name));
        siblings.extend(unused.map(|&name| Variable::new(name, kind)));
    }

    /// Brings a recursive group into scope, with none of its names ready.
    fn declare(&mut self, count: usize, choose_type: fn(&mut Self) -> Type) -> Range<usize> {
        let mut group = Variables::new();
        for _ in 0..count {
            // Siblings of one type can stand in for each other, which makes them use each other.
            let kind = match group.last() {
                Some(last) if self.bytes.chance(30) => last.kind,
                _ => choose_type(self),
            };
            self.add_sibling(&mut group, kind);
        }
        let start = self.scope.variables.len();
        for (order, variable) in group.into_iter().enumerate() {
            let rank = match variable.kind.counts_down() {
                true => COUNTDOWN_RANK,
                false if self.bytes.chance(self.style.forward / 2) => {
                    self.bytes.pick(&[0, 1, 2, 3, 5, 6, 7, 8])
                }
                false => COUNTDOWN_RANK + 1 + order as u8,
            };
            let pending_at = Some(self.scope.lambdas);
            self.scope.variables.push(Variable { pending_at, rank, ..variable });
        }
        start..self.scope.variables.len()
    }

    /// Gives one member of a group its init.
    fn initialise(
        &mut self,
        group: Range<usize>,
        position: usize,
        init: impl FnOnce(&mut Self, Type) -> Expr,
    ) -> Binding {
        let Variable { name, kind, rank, .. } = self.scope.variables[position];
        let ceiling = if kind.is_procedure() { rank } else { u8::MAX };
        for member in &mut self.scope.variables[group.clone()] {
            member.is_off_limits = member.kind.is_procedure() && member.rank >= ceiling;
        }
        let own_group = if kind.counts_down() { group.clone() } else { 0..0 };
        let outer_group = std::mem::replace(&mut self.scope.group, own_group);
        let init = init(self, kind);
        self.scope.group = outer_group;
        self.scope.variables[position].is_defined = true;
        // A procedure that mentions a later sibling is not ready to call until that one is defined.
        let members = &mut self.scope.variables[group];
        let waits = members.iter().any(|member| member.is_used && !member.is_defined);
        for member in members {
            member.is_off_limits = false;
            let is_ready = member.is_defined && !(waits && member.kind.is_procedure());
            member.pending_at = member.pending_at.filter(|_| !is_ready);
        }
        Binding::new(name, init)
    }

    fn recursive_init(&mut self, kind: Type, size: usize) -> Expr {
        if kind.is_procedure() && self.bytes.chance(self.style.control) {
            self.way_back(kind, size)
        } else if kind.is_procedure() && !self.bytes.chance(self.style.non_lambda) {
            self.lambda(kind, size)
        } else {
            self.init(kind, size)
        }
    }

    /// Often an init has an effect, which shows when it runs, and how many times.
    fn init(&mut self, kind: Type, size: usize) -> Expr {
        let is_noisy = self.has(Feature::Begin) && self.bytes.chance(self.style.noisy);
        let effect = if is_noisy { self.effect(1) } else { None };
        let value = self.expr(kind, size);
        match effect {
            Some(effect) => Expr::sequence(vec![effect, value]),
            None => value,
        }
    }

    fn definition(&mut self, group: Range<usize>, position: usize, size: usize) -> Form {
        let mut binding = self.initialise(group, position, |this, kind| {
            if kind.is_procedure() {
                this.recursive_init(kind, size)
            } else {
                this.init(kind, size / 2)
            }
        });
        if binding.init.as_lambda().is_some() && self.has(Feature::Shorthand) {
            binding.init.origin = Origin::Form(Keyword::Define);
        }
        Form::Define(binding)
    }

    /// An expression that likely calls what was just bound, so that no binding is mere decoration.
    fn use_of_bindings(&mut self, kind: Type, size: usize) -> Expr {
        let is_idle = |variable: &Variable| {
            !variable.is_used && variable.kind.yields(kind) && variable.pending_at.is_none()
        };
        let wants_a_call = self.scope.variables.iter().any(is_idle) && self.bytes.chance(60);
        let call =
            wants_a_call.then(|| self.call_of_variable(kind, size.saturating_sub(2))).flatten();
        call.unwrap_or_else(|| self.expr(kind, size))
    }

    fn body(&mut self, kind: Type, size: usize) -> Body {
        let has_definitions = size > 3 && self.has(Feature::InnerDefine) && self.bytes.chance(35);
        let count = if has_definitions { self.bytes.pick(&[1, 2, 2, 3]) } else { 0 };
        let group = self.declare(count, Self::any_type);
        let share = size / (group.len() + 1) + group.len().min(2);
        let mut forms = Vec::with_capacity(group.len() + 1);
        for position in group.start..=group.end {
            let is_last = position == group.end;
            let allowed = self.has(Feature::Sequence) && (is_last || self.has(Feature::LateDefine));
            if allowed && size > 2 && self.bytes.chance(if is_last { 35 } else { 10 }) {
                forms.extend(self.effect(share / 2).map(Form::Expr));
            }
            forms.push(if is_last {
                Form::Expr(self.use_of_bindings(kind, share))
            } else {
                self.definition(group.clone(), position, share)
            });
        }
        self.scope.variables.truncate(group.start);
        forms
    }

    pub(super) fn within<T>(
        &mut self,
        variables: &[Variable],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.scope.variables.len();
        self.scope.variables.extend_from_slice(variables);
        let result = inside(self);
        self.scope.variables.truncate(outer);
        result
    }

    pub(super) fn lambda(&mut self, kind: Type, size: usize) -> Expr {
        let (types, result) = kind.signature().unwrap_or((&[], kind));
        let mut params = Variables::new();
        for (position, &param) in types.iter().enumerate() {
            if position == 0 && kind.counts_down() {
                let counter = Variable::new(self.names.counter, param);
                params.push(Variable { is_counter: true, ..counter });
            } else {
                self.add_sibling(&mut params, param);
            }
        }
        const VARIADIC: Features = Features::of(&[Feature::Rest, Feature::Pairs, Feature::Lists]);
        let variadic =
            kind == Type::Binary && self.style.features.covers(VARIADIC) && self.bytes.chance(50);
        if variadic {
            params[1].kind = Type::List;
        }
        self.scope.lambdas += 1;
        let body = self.within(&params, |this| {
            if kind.counts_down() {
                this.countdown(params.len(), size).into_body()
            } else {
                this.body(result, size.saturating_sub(1))
            }
        });
        self.scope.lambdas -= 1;
        let params = params.iter().map(|param| param.name).collect();
        Kind::Lambda(Box::new(Lambda { params, variadic, body })).into()
    }

    /// `(if (< n 1) base step)`, where `step` may call the group's procedures on `n` less one.
    fn countdown(&mut self, params: usize, size: usize) -> Expr {
        let counter = self.scope.variables.len() - params;
        let operands = [Expr::var(self.names.counter), Expr::int(1)];
        let test = Expr::call(self.operator(Operator::Less), operands);
        let group = std::mem::take(&mut self.scope.group);
        let base = self.expr(Type::Int, size / 4);
        for member in &mut self.scope.variables[group.clone()] {
            member.counter = member.kind.counts_down().then_some(counter);
            member.is_used &= !member.kind.counts_down();
        }
        let step = match self.bytes.below(3) {
            0 => self.call_of_variable(Type::Int, size / 2),
            1 => self.call_of_variable(Type::Int, size / 3).map(|call| {
                Expr::call(self.operator(Operator::Add), [call, self.expr(Type::Int, size / 3)])
            }),
            _ => None,
        };
        let step = step.unwrap_or_else(|| self.expr(Type::Int, 1 + size * 3 / 4));
        for member in self.scope.variables[group.clone()].iter_mut() {
            member.counter = None;
        }
        self.scope.group = group;
        Expr::branch(test, base, step)
    }

    pub(super) fn let_form(&mut self, kind: Type, size: usize) -> Expr {
        let mut variables = Variables::new();
        for _ in 0..self.bytes.pick(&[1, 1, 2]) {
            let bound = self.any_type();
            self.add_sibling(&mut variables, bound);
        }
        let share = 1 + size / (3 * variables.len());
        let binding = |it: &Variable| Binding::new(it.name, self.init(it.kind, share));
        let bindings = variables.iter().map(binding).collect();
        Expr::let_in(bindings, self.within(&variables, |this| this.body(kind, size * 2 / 3)))
    }

    pub(super) fn let_star(&mut self, kind: Type, size: usize) -> Expr {
        let bound = self.any_type();
        let (name, init) = (self.name_for(bound), self.expr(bound, size / 3));
        let rest = |this: &mut Self| {
            if size > 4 && this.bytes.chance(70) {
                this.let_star(kind, size * 2 / 3).into_body()
            } else {
                this.body(kind, size * 2 / 3)
            }
        };
        let body = self.within(&[Variable::new(name, bound)], rest);
        Expr::let_in(vec![Binding::new(name, init)], body).expanded_from(Keyword::LetStar)
    }

    pub(super) fn letrec(&mut self, form: LetrecKind, kind: Type, size: usize) -> Expr {
        // `letrec*` exists for several bindings, of any type.
        let group = match (form, self.bytes.pick(&[1, 1, 2, 2, 3])) {
            (LetrecKind::Plain, count) => self.declare(count, Self::recursive_type),
            (LetrecKind::Star, count) => self.declare(count.max(2), Self::any_type),
        };
        let share = 1 + size * 2 / (3 * group.len());
        let init = |this: &mut Self, bound| this.recursive_init(bound, share);
        let bindings = group.clone().map(|at| self.initialise(group.clone(), at, init)).collect();
        let body = self.body(kind, size / 3);
        self.scope.variables.truncate(group.start);
        Expr::letrec(form, bindings, body)
    }

    pub(super) fn rec(&mut self, kind: Type, size: usize) -> Option<Expr> {
        let allowed = kind.is_procedure() || self.bytes.chance(self.style.non_lambda);
        let name = self.name_for(kind);
        let init = |this: &mut Self, kind| this.recursive_init(kind, size);
        allowed.then(|| Expr::rec(self.alone(name, kind, init)))
    }

    pub(super) fn named_let(&mut self, size: usize) -> Expr {
        let kind = Type::CountdownWithSum;
        let name = self.name_for(kind);
        let binding = self.alone(name, kind, |this, kind| this.lambda(kind, size));
        let operands = [Expr::int(self.bytes.pick(&[1, 2, 3])), Expr::int(0)];
        let start = Expr::call(Expr::var(name), operands).into_body();
        Expr::letrec(LetrecKind::Plain, vec![binding], start).expanded_from(Keyword::Let)
    }

    /// A recursive group of one name, which is in scope only in its own init.
    fn alone(
        &mut self,
        name: Symbol,
        kind: Type,
        init: impl FnOnce(&mut Self, Type) -> Expr,
    ) -> Binding {
        let position = self.scope.variables.len();
        let pending_at = Some(self.scope.lambdas);
        let variable = Variable { pending_at, rank: COUNTDOWN_RANK, ..Variable::new(name, kind) };
        self.within(&[variable], |this| this.initialise(position..position + 1, position, init))
    }
}
