//! Bodies and binding forms. Each asks the model's [`Frame`] what to do.

use evaldiff_runtime::trace::{Event, Tracer};
use evaldiff_runtime::{ITEM_WORK, Value};
use evaldiff_syntax::{Binding, Expr, Form, LetBlock};

use super::{Continuation, Control, Machine, State, Step};
use crate::env::{DefinitionPlan, Env, Frame, LetrecPlan};

impl<'p, F: Frame<'p>, T: Tracer> Machine<'p, F, T> {
    #[inline(always)]
    pub fn body(&mut self, body: &'p [Form], env: Env) -> Control<'p> {
        if let [Form::Expr(only)] = body {
            return Control::Eval(only, env);
        }
        self.body_of_several(body, env).in_registers()
    }

    #[inline(never)]
    fn body_of_several(&mut self, body: &'p [Form], env: Env) -> Control<'p> {
        let Some(first) = body.iter().find_map(Form::definition) else {
            return self.forms(body, env);
        };
        let inner = F::enter_body(&mut self.state.store, env, body);
        if inner != env {
            self.declare(body.iter().filter_map(Form::definition), inner);
            self.emit_event(first.span, inner, Event::Open);
        }
        self.forms(body, inner)
    }

    /// Runs what is left of a body.
    pub fn forms(&mut self, mut forms: &'p [Form], mut env: Env) -> Control<'p> {
        while let Form::Define(binding) = &forms[0] {
            match self.begin_define(binding, env) {
                DefinitionPlan::Complete(later) => (forms, env) = (&forms[1..], later),
                DefinitionPlan::Evaluate(inner) => {
                    return self.wait(Continuation::Body(forms), &binding.init, inner);
                }
            }
        }
        if forms.len() == 1 {
            Control::Eval(forms[0].expr(), env)
        } else {
            self.wait(Continuation::Body(forms), forms[0].expr(), env)
        }
    }

    pub fn begin_define(&mut self, binding: &'p Binding, env: Env) -> DefinitionPlan {
        let definition = F::begin_define(&mut self.state.store, env, binding);
        self.state.store.runtime.count_work(ITEM_WORK);
        match definition {
            DefinitionPlan::Complete(later) => {
                self.emit_event(binding.span, later, Event::Define(binding.name))
            }
            DefinitionPlan::Evaluate(inner) if inner != env => {
                self.declare([binding], inner);
                self.emit_event(binding.span, inner, Event::Open)
            }
            DefinitionPlan::Evaluate(_) => {}
        }
        definition
    }

    pub fn end_define(&mut self, binding: &'p Binding, env: Env, value: Value) -> Step<Env> {
        let later = F::end_define(&mut self.state.store, env, binding.name, value);
        self.emit_event(binding.span, later, Event::Define(binding.name));
        self.spend_work(&binding.span, env, 1).map(|()| later)
    }

    pub fn let_inits(
        &mut self,
        expr: &'p Expr,
        block: &'p LetBlock,
        done: usize,
        env: Env,
    ) -> Step<Control<'p>> {
        if let Some(next) = block.bindings.get(done) {
            return Ok(self.wait(Continuation::LetInit(expr, block, done), &next.init, env));
        }
        let State { store, operands, .. } = &mut self.state;
        let names = block.bindings.iter().map(|binding| binding.name);
        let inner = F::extend_env(store, env, names.zip(operands.drain(operands.len() - done..)));
        self.declare(&block.bindings, inner);
        self.emit_event(expr.span, inner, Event::Bind);
        self.spend_work(&expr.span, env, 2 + done)?;
        Ok(self.body(&block.body, inner))
    }

    /// Goes on with a `letrec`, when `done` of its inits have run.
    pub fn letrec_init(
        &mut self,
        block: &'p LetBlock,
        plan: LetrecPlan,
        done: usize,
        env: Env,
    ) -> Control<'p> {
        if plan == LetrecPlan::Complete || done == block.bindings.len() {
            return self.body(&block.body, env);
        }
        let runtime = &mut self.state.store.runtime;
        let position = match plan {
            LetrecPlan::FillBlocksLast => runtime.plan(&block.bindings).order[done],
            _ => done,
        };
        let next = &block.bindings[position];
        self.wait(Continuation::LetrecInit(block, next, plan, done), &next.init, env)
    }

    pub fn fill(&mut self, binding: &Binding, env: Env, value: Value) -> Step<()> {
        F::fill(&mut self.state.store, env, binding.name, value);
        self.emit_event(binding.span, env, Event::Define(binding.name));
        self.spend_work(&binding.span, env, 1)
    }
}
