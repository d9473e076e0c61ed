//! The reference machine's rules for continuations and exceptions.

use evaldiff_runtime::control::{ControlStack, SavedFrames};
use evaldiff_runtime::trace::{Event, InternalEvent, Tracer};
use evaldiff_runtime::{Failure, Id, PausedBuiltin, Problem, Roots, Runtime, Value};
use evaldiff_syntax::{Binding, Expr, Form, Kind, Span, Symbol};
use rustc_hash::FxHashMap;

use super::binding::DefinitionRule;
use super::machine::{Control, Machine, Step, stop};
use super::scopes::{LocationContent, Variable};
use super::state::{Continuation, SavedFrame};
use crate::choices::{EarlyUse, InnerDefine, Reentry};

impl<'p, T: Tracer, const BELIEFS: bool> Machine<'_, 'p, T, BELIEFS> {
    /// Hands an exception to what is pending. Any other fault, or one that nothing acts on, ends the run.
    #[cold]
    pub fn catch(&mut self, mut stop: Box<(Failure, Id)>) -> Step<Control<'p>> {
        while let Some((exception, (call, env), raise)) = self.exception_of(&mut stop.0) {
            self.notify((call, stop.1), InternalEvent::Fail(stop.0.span, &stop.0.problem));
            self.emit_event(stop.0.span, stop.1, Event::Raise(exception));
            match self.follow_reply(raise, call, env) {
                Ok(next) => return Ok(next),
                Err(again) => stop = again,
            }
        }
        Err(stop)
    }

    /// A continuation has brought a value to a top-level definition that is not the one being run.
    #[cold]
    pub fn check_redefinition(&mut self, binding: &Binding) -> Step<()> {
        if self.rules.reentry() != Reentry::Constants {
            return Ok(());
        }
        let mut is_assigned = false;
        for form in &self.program.forms {
            form.expr().for_each_free_mention(|it| {
                is_assigned |= matches!(&it.kind, Kind::Set(target) if target.name == binding.name)
            });
        }
        self.state.runtime.count_work(self.program.size() as u64);
        let variable = self
            .state
            .scopes
            .declared(self.state.top, binding.name)
            .map(|it| self.state.scopes.variable(it));
        if is_assigned || variable.is_none_or(|it| it.awaits_its_value) {
            return Ok(());
        }
        stop(binding.span, self.state.top, Problem::Redefined(binding.name))
    }

    /// How many names of its scope an operation has filled, if it is still to fill some.
    fn filled_by(&self, waiting: &Continuation<'p>) -> Option<usize> {
        match *waiting {
            Continuation::LetrecInit(progress) => Some(progress.filled_and_waiting().0),
            Continuation::LeadingDefinition(..) => Some(0),
            Continuation::Body(_, Some(DefinitionRule::Fill(position))) => Some(position as usize),
            Continuation::Body(progress, None) if self.is_hoisted(progress) => {
                Some(progress.defined as usize)
            }
            _ => None,
        }
    }

    /// How many variables of its scope an operation keeps when it is put back, unless it keeps them all.
    fn kept_at_reentry(&mut self, waiting: &Continuation<'p>, filled: usize) -> Option<usize> {
        match (self.rules.reentry(), waiting) {
            (Reentry::Rebinds, _) => Some(filled),
            (Reentry::Constants, Continuation::Body(progress, _))
                if self.rules.inner_define() == InnerDefine::Hoisted =>
            {
                let current = std::ptr::from_ref(&progress.forms[0]);
                let body = self
                    .program
                    .nodes()
                    .map(Expr::body)
                    .find(|it| it.as_ptr_range().contains(&current))?;
                self.state.runtime.count_work(self.program.size() as u64);
                Some(end_of_recursive_group(body, body.len() - progress.forms.len(), filled))
            }
            _ => None,
        }
    }

    /// A scope inside `scope`, with new variables in place of all but the first `filled`.
    fn fork(&mut self, scope: Id, filled: usize) -> Id {
        let content = match self.rules.early_use() {
            EarlyUse::Lazy => return scope,
            EarlyUse::Placeholder => LocationContent::Value(Value::Undefined),
            EarlyUse::Error | EarlyUse::Unroll => LocationContent::Unfilled,
        };
        let renew =
            |old| Variable { content, is_being_computed: false, awaits_its_value: true, ..old };
        let fork = self.state.scopes.fork(scope, filled, renew);
        self.emit_internal(scope, InternalEvent::Copies(fork));
        fork
    }
}

/// Racket makes a body into nested blocks, each as small as the mentions of later names allow. This is how many
/// definitions come before the first block that the form at `running` has yet to enter.
fn end_of_recursive_group(body: &[Form], running: usize, filled: usize) -> usize {
    let names = body.iter().filter_map(Form::definition).map(|it| it.name);
    let ends: FxHashMap<Symbol, usize> = names.zip(1..).collect();
    let (mut end, mut defined) = (filled, 0);
    for (position, form) in body.iter().enumerate() {
        if position > running && defined >= end {
            break;
        }
        let mentioned = form.expr().free_names();
        end = mentioned.iter().filter_map(|name| ends.get(name).copied()).fold(end, usize::max);
        defined += usize::from(form.definition().is_some());
    }
    end
}

fn task_of<'a, 'p>(
    waiting: &'a Continuation<'p>,
    env: Id,
) -> Option<(&'a PausedBuiltin, (&'p Expr, Id))> {
    if let Continuation::Builtin(call, task) = waiting { Some((task, (*call, env))) } else { None }
}

impl<'p, T: Tracer, const BELIEFS: bool> ControlStack<'p> for Machine<'_, 'p, T, BELIEFS> {
    type Frame = SavedFrame<'p>;
    type Site = (&'p Expr, Id);

    fn parts(&mut self) -> (&mut Runtime<'p>, &mut SavedFrames<Self::Frame>, &mut Vec<Value>) {
        (&mut self.state.runtime, &mut self.state.saved, &mut self.state.values)
    }

    fn depth(&self) -> usize {
        self.state.stack.len()
    }

    fn task(&self, position: usize) -> Option<(&PausedBuiltin, Self::Site)> {
        let (waiting, env) = &self.state.stack[position];
        task_of(waiting, *env)
    }

    fn task_in<'f>(&self, frame: &'f Self::Frame) -> Option<(&'f PausedBuiltin, Self::Site)> {
        task_of(&frame.waiting, frame.env)
    }

    fn save(&self, position: usize, base: usize, roots: &mut Roots) -> (Self::Frame, usize) {
        let (waiting, env) = self.state.stack[position].clone();
        let count = match waiting {
            Continuation::Part(_, done)
            | Continuation::PartFromRight(_, done)
            | Continuation::LeadingDefinition(_, done) => done as usize,
            Continuation::LetrecInit(progress) => progress.filled_and_waiting().1,
            Continuation::Computed(_, location) => {
                roots.record(location.scope);
                0
            }
            Continuation::Builtin(_, ref task) => {
                task.trace(roots);
                task.operands - base
            }
            _ => 0,
        };
        let later =
            &self.state.unevaluated[self.state.unevaluated.partition_point(|it| it.0 < base)..];
        let unevaluated: Vec<_> =
            later.iter().map(|&(at, it)| (at - base, it)).take_while(|it| it.0 < count).collect();
        unevaluated.iter().for_each(|(_, content)| content.trace(roots));
        roots.record(env);
        (SavedFrame { waiting, env, unevaluated }, count)
    }

    /// A name whose computation is put back is not marked as being computed. It goes on with a value that it did not
    /// have before, so to need the name again is no sure sign of a loop.
    fn restore(&mut self, SavedFrame { waiting, mut env, unevaluated }: Self::Frame, base: usize) {
        if let Some(filled) = self.filled_by(&waiting)
            && let Some(kept) = self.kept_at_reentry(&waiting, filled)
            && !self.has_one_environment()
        {
            env = self.fork(env, kept);
        }
        if let Continuation::Computed(read, _) = waiting {
            self.emit_internal(env, InternalEvent::Reopen(read));
        }
        self.state.unevaluated.extend(unevaluated.into_iter().map(|(at, it)| (base + at, it)));
        self.state.stack.push((waiting, env));
    }

    fn abandon(&mut self, cause: Value) {
        if let Some((Continuation::Computed(_, location), env)) = self.state.stack.pop() {
            self.state.scopes.at(location).is_being_computed = false;
            self.emit_internal(env, InternalEvent::Abandon(cause));
        }
    }

    fn truncate_operands(&mut self, height: usize) {
        self.state.values.truncate(height);
        let unevaluated = &mut self.state.unevaluated;
        unevaluated.truncate(unevaluated.partition_point(|&(at, _)| at < height));
    }

    fn place_of(&self, (call, _): Self::Site) -> Span {
        call.span
    }

    fn announce(&mut self, (call, env): Self::Site, _: &[Value], event: Event<'_>) {
        self.emit_event(call.span, env, event);
    }

    fn notify(&mut self, (_, env): Self::Site, event: InternalEvent<'_>) {
        self.emit_internal(env, event);
    }
}
