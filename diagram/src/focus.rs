//! What one event is about: the name that it looks up or binds, and the values that it uses.

use evaldiff_runtime::trace::{BeliefAct, Event, MachineView};
use evaldiff_runtime::{End, HeldListRole, Id, Problem, Value};
use evaldiff_syntax::{MlForm, Symbol};
use itertools::Itertools;

use crate::Emphasis;
use crate::code::short_name;

pub(super) struct EventFocus {
    pub name: Option<Symbol>,
    pub lookup: Option<Lookup>,
    /// Most important first.
    pub values: Vec<(Value, ValueRole)>,
    /// How the run ends here, unless the lookup shows that.
    pub stop: Option<End>,
}

pub(super) struct Lookup {
    /// The frames that were searched, in order.
    pub path: Vec<Id>,
    pub end: LookupEnd,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LookupEnd {
    Found,
    /// The last frame of the path has the name, and no value for it yet.
    Unfilled,
    BuiltIn,
    Unbound,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ValueRole {
    Called,
    OperandOf(&'static str),
    /// What a name or a built-in has just given.
    Given,
    Result,
    /// An unfinished call holds it.
    Waiting,
    Private(HeldListRole),
}

impl EventFocus {
    pub fn of(event: Event<'_>, view: &dyn MachineView, current: Id) -> EventFocus {
        let (name, failure) = match event {
            Event::Read(name, _)
            | Event::Unrolled(name, _)
            | Event::Assign(name, _)
            | Event::Unroll(name)
            | Event::Share(name, _) => (Some(name), false),
            Event::Stop(&(Problem::Unbound(name) | Problem::Uninitialized(name))) => {
                (Some(name), true)
            }
            _ => (None, false),
        };
        let lookup = name.map(|name| {
            let (path, is_bound) = search(view, current, name);
            let end = match (is_bound, failure) {
                (true, false) => LookupEnd::Found,
                (true, true) => LookupEnd::Unfilled,
                (false, false) => LookupEnd::BuiltIn,
                (false, true) => LookupEnd::Unbound,
            };
            Lookup { path, end }
        });
        let name = if let Event::Define(defined) = event { Some(defined) } else { name };
        let stop = match event {
            Event::Stop(problem) if !failure => Some(problem.end()),
            _ => None,
        };
        EventFocus { name, lookup, values: values_of(event), stop }
    }

    pub fn shown_name(&self) -> String {
        self.name.map(short_name).unwrap_or_default()
    }
}

impl Lookup {
    pub fn emphasis(&self) -> Emphasis {
        match self.end {
            LookupEnd::Found | LookupEnd::BuiltIn => Emphasis::Found,
            LookupEnd::Unfilled | LookupEnd::Unbound => Emphasis::Failed,
        }
    }

    /// The frame that has the name.
    pub fn holder(&self) -> Option<Id> {
        let is_bound = matches!(self.end, LookupEnd::Found | LookupEnd::Unfilled);
        self.path.last().copied().filter(|_| is_bound)
    }
}

pub(super) fn chain(view: &dyn MachineView, from: Id) -> impl Iterator<Item = Id> {
    std::iter::successors(Some(from), |&id| view.frame(id).enclosing)
}

pub(super) fn binds(view: &dyn MachineView, frame: Id, name: Symbol) -> bool {
    view.frame(frame).slots.iter().any(|&(bound, _)| bound == name)
}

/// The frames up to the first that has the name, and whether any has.
fn search(view: &dyn MachineView, from: Id, name: Symbol) -> (Vec<Id>, bool) {
    let path = chain(view, from).take_while_inclusive(|&it| !binds(view, it, name)).collect_vec();
    let is_bound = path.last().is_some_and(|&last| binds(view, last, name));
    (path, is_bound)
}

fn values_of(event: Event<'_>) -> Vec<(Value, ValueRole)> {
    match event {
        Event::Call(procedure, _) | Event::Resume(procedure, _) => {
            vec![(procedure, ValueRole::Called)]
        }
        Event::Capture(continuation) => vec![(continuation, ValueRole::Given)],
        Event::Read(_, value)
        | Event::Unrolled(_, value)
        | Event::Act(BeliefAct::Copy(value, _)) => vec![(value, ValueRole::Given)],
        Event::Result(value) => vec![(value, ValueRole::Result)],
        // The program did not write the call of a built-in that has a reserved name.
        Event::Builtin(builtin, _, result)
            if builtin.is_hidden() || MlForm::named(builtin.name()).is_some() =>
        {
            vec![(result, ValueRole::Given)]
        }
        Event::Builtin(builtin, operands, result) => {
            let operands =
                operands.iter().map(|&operand| (operand, ValueRole::OperandOf(builtin.name())));
            operands.chain([(result, ValueRole::Given)]).collect()
        }
        _ => Vec::new(),
    }
}
