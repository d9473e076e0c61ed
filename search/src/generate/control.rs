//! The productions that capture continuations, to escape by them or to come back.

use evaldiff_syntax::{Binding, Expr, Form, Kind, LetrecKind, Program};

use super::Generator;
use super::productions::Operator;
use super::scope::{Type, Variable};
use crate::Feature;

impl Generator<'_> {
    pub(super) fn control(&mut self, kind: Type, size: usize) -> Expr {
        match self.bytes.below(5) {
            0 => self.wind(kind, size),
            1 if kind == Type::Int && self.has(Feature::Set) && self.has(Feature::Letrec) => {
                self.revisited_letrec(size)
            }
            _ if kind.is_procedure() => self.way_back(kind, size),
            _ if kind == Type::Int => self.escape(size),
            _ => self.expr(kind, size),
        }
    }

    /// `(call/cc (lambda (k) body))`.
    fn capture(&self, body: Expr) -> Expr {
        let receiver = Expr::lambda(vec![self.names.continuation], body.into_body());
        Expr::call(Expr::var(self.names.capture), [receiver])
    }

    /// To the code inside, the continuation is a procedure like any other. So it may also be kept, and called later.
    fn escape(&mut self, size: usize) -> Expr {
        let continuation = Variable::new(self.names.continuation, Type::Unary);
        let body = self.within(&[continuation], |this| this.expr(Type::Int, size));
        self.capture(body)
    }

    /// A procedure that, when it is called, makes this very expression return again, with an ordinary procedure.
    /// That one does not come back, so most such programs end.
    pub(super) fn way_back(&mut self, kind: Type, size: usize) -> Expr {
        // Inside, `k` is of no type that the generator has, so nothing else may use it.
        let hidden = Variable::new(self.names.continuation, Type::Effect);
        let mut first = self.within(&[hidden], |this| this.lambda(kind, size / 2));
        self.scope.lambdas += 1;
        let second = self.within(&[hidden], |this| this.lambda(kind, size / 2));
        self.scope.lambdas -= 1;
        if let Kind::Lambda(lambda) = &mut first.kind
            && let Some(last) = lambda.body.last_mut()
        {
            *last = Form::Expr(Expr::call(Expr::var(self.names.continuation), [second]));
        }
        self.capture(first)
    }

    /// A `letrec` whose body changes one of its variables, and then comes back into the other's right-hand side.
    fn revisited_letrec(&mut self, size: usize) -> Expr {
        let [number, procedure] =
            [Type::Int, Type::Unary].map(|kind| Variable::new(self.name_for(kind), kind));
        let hidden = [number, procedure].map(|it| Variable::new(it.name, Type::Effect));
        let mut bindings = self.within(&hidden, |this| {
            vec![
                Binding::new(number.name, this.expr(Type::Int, 2)),
                Binding::new(procedure.name, this.way_back(Type::Unary, size / 2)),
            ]
        });
        bindings.rotate_left(self.bytes.pick(&[0, 0, 1]));
        let body = self.within(&[number, procedure], |this| {
            let sum = |this: &Self, other: Expr| {
                Expr::call(this.operator(Operator::Add), [other, Expr::var(number.name)])
            };
            let (step, operand) = (this.expr(Type::Int, 2), this.expr(Type::Int, size / 3));
            let change = Kind::Set(Box::new(Binding::new(number.name, sum(this, step))));
            let call = Expr::call(Expr::var(procedure.name), [operand]);
            vec![Form::Expr(change.into()), Form::Expr(sum(this, call))]
        });
        Expr::letrec(
            self.bytes.pick(&[LetrecKind::Plain, LetrecKind::Plain, LetrecKind::Star]),
            bindings,
            body,
        )
    }

    fn wind(&mut self, kind: Type, size: usize) -> Expr {
        let mut guard = || {
            let effect = self.effect(1).unwrap_or_else(|| Expr::int(0));
            Expr::lambda(Vec::new(), effect.into_body())
        };
        let (before, after) = (guard(), guard());
        let inside = Expr::lambda(Vec::new(), self.expr(kind, size).into_body());
        Expr::call(Expr::var(self.names.wind), [before, inside, after])
    }

    /// A small program may have had no turn to capture anything.
    pub(super) fn ensure_a_capture(&mut self, program: &mut Program) {
        if program.nodes().all(|node| node.as_var() != Some(self.names.capture)) {
            program.forms.push(Form::Expr(self.escape(self.style.size)));
        }
    }
}
