//! Normal order: an operand takes its parameter's place as it is, and each copy is evaluated
//! where the body comes to it.

use evaldiff_runtime::trace::{Event, Tracer};
use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::{Kind, Symbol};

use super::machine::{Focus, Machine, Redex, Step};
use super::state::State;
use super::term::{TermKind, copy_of};

impl<T: Tracer, const NORMAL_ORDER: bool> Machine<'_, T, NORMAL_ORDER> {
    /// Sets aside the parts of a term, from `next` on, that are passed unevaluated. Gives the first
    /// part that is not.
    pub fn pass_unevaluated(&mut self, id: Id, mut next: usize) -> usize {
        while let Some(receiver) = self.receiver(id, next) {
            let State { terms, operands, unevaluated, .. } = &mut self.state;
            let part = terms.arena[id].parts[next];
            let source = terms.arena[part].source;
            let operand = terms.compound(TermKind::Operand, &[], copy_of(&[part]), source);
            terms.visited += 1;
            unevaluated.push((operands.len(), operand));
            operands.push(Value::Void);
            next += 1;
            if let OperandReceiver::Name(name) = receiver {
                self.emit_event(source.span, Redex::Begun(id, next), Event::Delay(name));
            }
        }
        next
    }

    /// What takes that part unevaluated. Built-ins and rest parameters take values.
    fn receiver(&self, id: Id, part: usize) -> Option<OperandReceiver> {
        let State { terms, operands, .. } = &self.state;
        let term = &terms.arena[id];
        match (term.kind, &term.source.kind) {
            (TermKind::Let, Kind::Let(block)) => {
                Some(OperandReceiver::Name(block.bindings.get(part)?.name))
            }
            (TermKind::Call, _) if (1..term.parts.len()).contains(&part) => {
                let lambda =
                    terms.runtime.source_of(operands[operands.len() - part])?.as_lambda()?;
                if part <= lambda.required() {
                    Some(OperandReceiver::Name(lambda.params[part - 1]))
                } else {
                    (!lambda.variadic).then_some(OperandReceiver::Surplus)
                }
            }
            _ => None,
        }
    }

    /// Begins to evaluate `copy`, a copy of `operand`.
    pub fn force(&mut self, copy: Id, operand: Id) -> Step<Focus> {
        let State { terms, being_forced, .. } = &mut self.state;
        let name = terms.arena[copy].source.as_var().expect("only a variable is replaced");
        let is_reentered = !being_forced.insert(operand);
        terms.visited += 1;
        self.begin_unrolling(copy, name, is_reentered)?;
        self.finish_step(copy, self.state.terms.arena[operand].parts[0])
    }
}

enum OperandReceiver {
    Name(Symbol),
    /// The procedure has too few parameters, which the call is about to find.
    Surplus,
}
