//! What a run does that an interpreter might fairly do otherwise, or not at all.

use evaldiff_runtime::trace::{Event, InternalEvent, MachineView, Observer};
use evaldiff_runtime::{Effect, Problem, Runtime, Value};
use evaldiff_syntax::{Expr, Keyword, Kind, Origin, Span};

use super::expected::LARGEST_VALUE;
use super::wrong_call::{Operand, WrongCall, is_probed_for_wrong_calls};
use crate::language::{Part, Parts, needs_of_call};

/// Hosts keep one object for each integer up to about here, so `eq?` can be trusted on those.
const LARGEST_SHARED_INTEGER: u64 = 100;

#[derive(Default)]
pub struct PortabilityObserver {
    pub needs: Parts,
    /// It depends on something that interpreters have no one way of doing: the value of `set!`, the
    /// nature of a placeholder, or the size of integers.
    pub is_unportable: bool,
    /// It changes a literal, or asks `eq?` what R7RS does not settle.
    pub is_open_in_r7rs: bool,
    /// The wrong call that ended it.
    pub wrong_call: Option<WrongCall>,
    /// The calls of `eq?` that told apart two closures with the same code.
    pub twin_comparisons: Vec<Span>,
    last_call: Vec<Value>,
    /// The `if`s whose tests are being evaluated.
    tests: Vec<PendingIf>,
}

struct PendingIf {
    /// What a value that is no boolean needs.
    needs: Parts,
    /// Whether the two branches differ.
    matters: bool,
}

impl Observer for PortabilityObserver {
    fn notice(&mut self, event: InternalEvent<'_>, _: &dyn MachineView) {
        match event {
            InternalEvent::Evaluate(Expr { kind: Kind::If(parts), origin, .. }, _) => {
                let operator = parts[0].children().next().and_then(Expr::as_var);
                // The text of a `case` shows no such test.
                let is_case = operator.is_some_and(|it| it.unreserved() == Some("memv"));
                let needs = match origin {
                    Origin::Form(Keyword::And) => Part::AndAny.into(),
                    Origin::Form(Keyword::Or) => Part::OrAny.into(),
                    _ if is_case => Parts::default(),
                    _ => Part::AnyTest.into(),
                };
                self.tests.push(PendingIf { needs, matters: parts[1] != parts[2] });
            }
            InternalEvent::Apply(call) => {
                call.clone_into(&mut self.last_call);
                if let [Value::Builtin(builtin), operands @ ..] = call {
                    match needs_of_call(builtin.name(), operands.len()) {
                        Some(needs) => self.needs = self.needs | needs,
                        None => self.is_unportable = true,
                    }
                    self.is_unportable |=
                        builtin.effect() != Effect::Prints && operands.contains(&Value::Void);
                }
            }
            _ => {}
        }
    }

    fn observe(&mut self, span: Span, event: Event<'_>, machine: &dyn MachineView) {
        match event {
            Event::Branch(value) => {
                let Some(test) = self.tests.pop().filter(|_| !is_boolean(value)) else { return };
                self.needs = self.needs | test.needs;
                self.is_unportable |= test.matters && is_stand_in(value);
            }
            Event::Builtin(builtin, operands, result) => {
                self.applied(builtin.name(), operands, span, machine.runtime());
                self.is_unportable |= matches!(result, Value::Exact(_))
                    || matches!(result, Value::Int(n) if n.unsigned_abs() > LARGEST_VALUE);
            }
            Event::Stop(
                problem @ (Problem::Type(_) | Problem::PlaceholderOperand(_) | Problem::Arity(_)),
            ) => self.stopped(problem, machine.runtime()),
            _ => {}
        }
    }
}

impl PortabilityObserver {
    fn applied(&mut self, name: &str, operands: &[Value], span: Span, runtime: &Runtime<'_>) {
        if ["not", "eq?", "null?", "display"].contains(&name) {
            self.is_unportable |= operands.iter().copied().any(is_stand_in);
        }
        match (name, operands) {
            ("not", &[operand]) if !is_boolean(operand) => self.needs.add(Part::NotAny),
            ("null?", &[operand]) if !is_list(operand) => self.needs.add(Part::NullAny),
            ("cons", &[_, rest]) if !is_list(rest) => self.needs.add(Part::DottedPairs),
            // A quoted list's later pairs are not marked, and generated ones have none.
            ("set-car!", &[pair, _]) => self.is_open_in_r7rs |= runtime.is_literal(pair),
            ("eq?", &[Value::Int(a), Value::Int(b)]) if a == b => {
                self.is_open_in_r7rs = true;
                self.is_unportable |= a.unsigned_abs() > LARGEST_SHARED_INTEGER;
            }
            ("eq?", &[a @ Value::Closure(_), b @ Value::Closure(_)])
                if a != b && runtime.source_of(a) == runtime.source_of(b) =>
            {
                self.twin_comparisons.push(span)
            }
            ("eq?", &[Value::Builtin(_), Value::Builtin(_)]) => self.is_unportable = true,
            ("eq?", &[Value::Vector(a), Value::Vector(b)]) => {
                self.is_open_in_r7rs |= [a, b].iter().all(|&it| runtime.heap.vector(it).is_empty());
            }
            ("eq?", &[a, b]) => {
                self.is_open_in_r7rs |= a != b && runtime.is_literal(a) && runtime.is_literal(b)
            }
            _ => {}
        }
    }

    fn stopped(&mut self, problem: &Problem, runtime: &Runtime<'_>) {
        let Some((&operator, operands)) = self.last_call.split_first() else { return };
        let operands = || operands.iter().map(|&operand| Operand::of(operand, runtime)).collect();
        match (operator, problem) {
            // A shrinker may misuse any built-in, and Schemes differ widely in what the rarer ones then do.
            (Value::Builtin(builtin), _) if !is_probed_for_wrong_calls(builtin.name()) => {
                self.is_unportable = true;
            }
            (Value::Builtin(builtin), Problem::Arity(_)) => {
                self.wrong_call = Some(WrongCall::of_arity(builtin, operands()));
            }
            (Value::Builtin(builtin), _) => {
                self.wrong_call = Some(WrongCall::Type(builtin.name(), operands()))
            }
            (Value::Closure(closure), Problem::Arity(_)) => {
                let lambda = runtime.heap.closure(closure).lambda;
                self.wrong_call = Some(WrongCall::of_call(lambda, self.last_call.len() - 1));
            }
            // `map` has met an improper tail between two calls, or the value of `set!` was called.
            (Value::Closure(_) | Value::Void, _) => self.is_unportable = true,
            _ => {}
        }
    }
}

fn is_boolean(value: Value) -> bool {
    matches!(value, Value::True | Value::False)
}

fn is_list(value: Value) -> bool {
    matches!(value, Value::Null | Value::Pair(_))
}

/// The value of `set!` or `display`, or a placeholder. An interpreter may use `#f` for either.
fn is_stand_in(value: Value) -> bool {
    matches!(value, Value::Void | Value::Undefined)
}

#[cfg(test)]
mod tests {
    use evaldiff_oracle::{Model, reference};
    use evaldiff_runtime::Limits;
    use evaldiff_syntax::{Document, Notation};

    use super::*;

    #[track_caller]
    fn check(source: &str, expected: &[Part]) {
        let program = Document::parse("test", source, Notation::Scheme).unwrap().program;
        let mut portability = PortabilityObserver::default();
        reference::observe(&program, Model::standard().choices(), Limits::HUNT, &mut portability);
        let all = Parts::of(&[Part::AnyTest, Part::AndAny, Part::OrAny, Part::NotAny]);
        assert_eq!(all.without(portability.needs), all.without(Parts::of(expected)), "{source}");
    }

    #[test]
    fn a_test_that_is_no_boolean_is_held_against_the_form_that_it_stands_in() {
        check("(if 7 1 2)", &[Part::AnyTest]);
        check("(and 7 #t)", &[Part::AndAny]);
        check("(or 7 #f)", &[Part::OrAny]);
        check("(not 7)", &[Part::NotAny]);
        check("(if (or 7 #f) 1 2)", &[Part::OrAny, Part::AnyTest]);
        check("(if (and (or #f #t) (not #f)) 1 2)", &[]);
    }
}
