//! The reference machine's rules for what students believe.
//!
//! `names` has those on definitions and assignments, `procedures` those on what a procedure sees and
//! where it may go, and `elements` those on what data holds.

mod elements;
mod names;
mod procedures;

use std::rc::Rc;

use elements::AliasedElements;
use evaldiff_runtime::builtins::builtin_named;
use evaldiff_runtime::trace::{BeliefAct, Event, Tracer, ValueReceiver};
use evaldiff_runtime::{Builtin, Id, Value};
use evaldiff_syntax::{Expr, Kind, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, State, Step, placed};

/// The expressions that a belief may copy, alias or delay. An experiment narrows this, to find the one that matters.
#[derive(Clone, Copy)]
pub enum BeliefReach {
    Everywhere,
    Except(Span),
    Only(Span),
}

impl BeliefReach {
    fn covers(self, expr: &Expr) -> bool {
        match self {
            BeliefReach::Everywhere => true,
            BeliefReach::Except(span) => expr.span != span,
            BeliefReach::Only(span) => expr.span == span,
        }
    }
}

#[derive(Default)]
pub(super) struct BeliefState {
    pub aliases: AliasedElements,
    /// For each lambda, what it may read from outside. One that the text does not show has `None`.
    free_names: FxHashMap<*const Expr, Option<Rc<[Symbol]>>>,
    /// The expressions that may give a procedure, where procedures are no values.
    callable: Option<FxHashSet<*const Expr>>,
}

impl State<'_> {
    fn beliefs_mut(&mut self) -> &mut BeliefState {
        self.beliefs.get_or_insert_default()
    }
}

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    fn emit_act(&mut self, span: Span, env: Id, act: BeliefAct) {
        self.emit_event(span, env, Event::Act(act));
    }

    /// A copy of what `source` gave.
    fn copy(&mut self, source: &Expr, value: Value, to: ValueReceiver, env: Id) -> Step<Value> {
        if self.state.runtime.heap.contents(value).is_empty() || !self.reach.covers(source) {
            return Ok(value);
        }
        let copy = placed(source, env, self.state.runtime.deep_copy(value))?;
        self.emit_act(source.span, env, BeliefAct::Copy(copy, to));
        Ok(copy)
    }
}

/// The part of a call at this position, or the whole call if a built-in has passed other values than it shows.
fn part_or_call(call: &Expr, position: usize, count: usize) -> &Expr {
    let calls_back = |operator: &Expr| {
        operator.as_var().and_then(builtin_named).is_some_and(Builtin::calls_back)
    };
    match &call.kind {
        Kind::Call(parts) if parts.len() == count && !calls_back(&parts[0]) => &parts[position],
        _ => call,
    }
}
