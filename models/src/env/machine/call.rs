//! Calls: of closures, of built-ins, and those that built-ins ask for.

use evaldiff_runtime::control::ControlStack;
use evaldiff_runtime::letrec_analysis::leading_parts;
use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{Builtin, Handle, Reply, Value};
use evaldiff_syntax::{Expr, Kind};

use super::{Continuation, Control, Machine, State, StateView, Step, at};
use crate::env::{Env, Frame};

impl<'p, F: Frame<'p>, T: Tracer> Machine<'p, F, T> {
    /// Looks up the operator if it is a name, as most are, and gives the parts that remain.
    #[inline(always)]
    pub fn past_named_operator(&mut self, parts: &'p [Expr], env: Env) -> Step<&'p [Expr]> {
        let [operator @ Expr { kind: Kind::Var(name), .. }, rest @ ..] = parts else {
            return Ok(parts);
        };
        let procedure = self.variable(operator, *name, env)?;
        self.state.operands.push(procedure);
        Ok(rest)
    }

    /// Evaluates the remaining parts of a call, then makes the call.
    #[inline(always)]
    pub fn operands(
        &mut self,
        call: &'p Expr,
        mut rest: &'p [Expr],
        env: Env,
    ) -> Step<Control<'p>> {
        while let [part, later @ ..] = rest {
            match self.immediate(part, env)? {
                Some(value) => self.state.operands.push(value),
                None => return Ok(self.wait(Continuation::Operand(call, later), part, env)),
            }
            rest = later;
        }
        let parts = if let Kind::Call(parts) = &call.kind { parts.len() } else { 0 };
        self.spend_work(&call.span, env, parts)?;
        let first = self.state.operands.len() - parts;
        match self.state.operands[first] {
            Value::Closure(closure) => self.enter(call, closure, first, env),
            Value::Builtin(builtin) if !builtin.calls_back() => {
                self.apply_builtin(call, builtin, first, env)
            }
            _ => {
                let parts = self.state.operands.split_off(first);
                Ok(self.serve_builtin(call, Reply::tail_call(parts), env)?.in_registers())
            }
        }
    }

    /// Like `operands`, but in OCaml's order, when `done` parts have their values.
    pub fn backward(&mut self, call: &'p Expr, mut done: usize, env: Env) -> Step<Control<'p>> {
        let Kind::Call(parts) = &call.kind else { unreachable!("only a call has operands") };
        let leading = leading_parts(parts);
        while done < parts.len() {
            let part = &parts[if done < leading { done } else { parts.len() - 1 + leading - done }];
            match self.leaf(part, env)? {
                Some(value) => self.state.operands.push(value),
                None => return Ok(self.wait(Continuation::Backward(call, done), part, env)),
            }
            done += 1;
        }
        let reversed = self.state.operands.len() + leading - parts.len();
        self.state.operands[reversed..].reverse();
        self.operands(call, &[], env)
    }

    /// Makes the calls that a built-in asks for, until one enters a closure or gives a value.
    pub fn serve_builtin(
        &mut self,
        mut call: &'p Expr,
        mut reply: Reply,
        mut env: Env,
    ) -> Step<Control<'p>> {
        loop {
            let (parts, then) = match reply {
                Reply::Done(value) => return Ok(Control::Return(value)),
                Reply::Call { parts, then } => (parts, then),
                Reply::Transfer(transfer) => {
                    let mut site = (call, env);
                    let next = self.transfer(*transfer, &mut site);
                    (call, env) = site;
                    reply = at(&call.span, env, next)?;
                    continue;
                }
            };
            let State { store, pending, operands, .. } = &mut self.state;
            if let Some(task) = then {
                pending.push((Continuation::Builtin(call, task.begun(operands.len())), env));
            }
            at(&call.span, env, store.runtime.check_depth(pending.len()))?;
            let first = operands.len();
            match parts[0] {
                Value::Builtin(builtin) if builtin.calls_back() => {
                    reply = at(&call.span, env, builtin.start(&mut store.runtime, &parts[1..]))?;
                    if let Reply::Done(value) = reply {
                        let event = Event::Builtin(builtin, &parts[1..], value);
                        self.emit_event(call.span, env, event);
                    }
                }
                Value::Builtin(builtin) => {
                    operands.extend(parts);
                    return self.apply_builtin(call, builtin, first, env);
                }
                Value::Closure(closure) => {
                    operands.extend(parts);
                    return self.enter(call, closure, first, env);
                }
                _ => reply = at(&call.span, env, store.runtime.call_partial(&parts))?,
            }
        }
    }

    /// Applies the built-in at `operands[first]` to the operands above it.
    #[inline(always)]
    fn apply_builtin(
        &mut self,
        call: &Expr,
        builtin: &'static Builtin,
        first: usize,
        env: Env,
    ) -> Step<Control<'p>> {
        if builtin.mutates() && !F::MUTATION {
            return at(&call.span, env, Err(builtin.refusal()));
        }
        let arguments = &self.state.operands[first + 1..];
        if T::ACTIVE && builtin.mutates() {
            self.tracer
                .emit_internal(InternalEvent::Mutate(arguments), &StateView(&self.state, env));
        }
        let value = at(&call.span, env, builtin.apply(&mut self.state.store.runtime, arguments))?;
        if T::ACTIVE {
            let event = Event::Builtin(builtin, arguments, value);
            self.tracer.emit_event(call.span, event, &StateView(&self.state, env));
        }
        self.state.operands.truncate(first);
        Ok(Control::Return(value))
    }

    /// Calls the closure at `operands[first]` on the operands above it.
    #[inline(always)]
    fn enter(&mut self, call: &Expr, handle: Handle, first: usize, env: Env) -> Step<Control<'p>> {
        let State { store, pending, operands, .. } = &mut self.state;
        let closure = store.runtime.heap.closure(handle);
        let lambda = closure.lambda;
        at(&call.span, env, store.runtime.check_arity(lambda, operands.len() - first - 1))?;
        at(&call.span, env, store.runtime.step(pending.len() + operands.len()))?;
        store.runtime.gather_rest(lambda, operands, first + 1);
        let outer = closure.record;
        let inner = match (lambda.params.as_slice(), &operands[first + 1..]) {
            // The commonest frame is built in its place, once the compiler knows its size.
            (&[name], &[value]) => F::extend_env(store, outer, std::iter::once((name, value))),
            (names, values) => {
                F::extend_env(store, outer, names.iter().copied().zip(values.iter().copied()))
            }
        };
        if T::ACTIVE {
            let event = Event::Call(Value::Closure(handle), &self.state.operands[first + 1..]);
            self.tracer.emit_event(call.span, event, &StateView(&self.state, inner));
        }
        self.state.operands.truncate(first);
        let stacks = self.state.stack_bytes();
        if self.state.store.runtime.collection_is_due(&self.state.store.frames, stacks) {
            let roots = self.state.roots(inner);
            at(&call.span, env, self.state.store.collect(stacks, roots))?;
        }
        Ok(self.body(&lambda.body, inner))
    }
}
