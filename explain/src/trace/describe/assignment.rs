//! Which variables an assignment changes. Its name and its binder do not say: a model may copy a
//! variable, give it a second name, or find the one that another call made.

use std::collections::HashMap;

use evaldiff_runtime::Id;
use evaldiff_runtime::trace::{BeliefAct, Event, FrameStorage, MachineView, Slot};
use evaldiff_syntax::{Span, Symbol};

/// The variable that one assignment changes, in terms that two models' runs have in common.
#[derive(Clone)]
pub(in crate::trace) struct AssignedVariable {
    /// The frame that has its name.
    pub frame: Id,
    /// If a call or a `let` made that frame, how many more the same lambda or `let` has made since.
    pub newer_frames: Option<usize>,
    /// Whether it is a closure's own copy.
    pub is_copy: bool,
    /// The other variables that share its location, and that the program can still reach.
    pub aliases: Vec<Symbol>,
    /// Whether an element of some data shares its location.
    pub is_an_element: bool,
}

/// What has to be remembered of a run to describe its assignments.
#[derive(Default)]
pub(super) struct FrameOrigins {
    /// By frame: the lambda or `let` that made it, and how many that had made by then.
    origins: Vec<Option<(Span, usize)>>,
    frames_made: HashMap<Span, usize>,
    /// Most models share no location, and need no search for aliases.
    has_aliases: bool,
}

impl FrameOrigins {
    pub fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        self.has_aliases |= matches!(event, Event::Share(..) | Event::Act(BeliefAct::Alias(..)));
        let maker = match event {
            Event::Call(procedure, _) => view.runtime().source_of(procedure).map(|it| it.span),
            Event::Bind => Some(span),
            _ => None,
        };
        if let Some(maker) = maker
            && let Some(frame) = view.current()
            && frame != Id::FIRST
            && frame.index() >= self.origins.len()
        {
            let count = self.frames_made.entry(maker).or_default();
            *count += 1;
            self.origins.resize(frame.index(), None);
            self.origins.push(Some((maker, *count)));
        }
    }

    /// For the assignment to `name` that has just been made.
    pub fn assigned(&self, name: Symbol, view: &dyn MachineView) -> Option<AssignedVariable> {
        let frame = view.holder(name)?;
        let location = view.shared_with(name).unwrap_or((frame, name));
        let origin = self.origins.get(frame.index()).copied().flatten();
        let others = self.has_aliases.then(|| variables_at(location, view)).into_iter().flatten();
        Some(AssignedVariable {
            frame,
            newer_frames: origin.map(|(maker, count)| self.frames_made[&maker] - count),
            is_copy: view.frame(frame).storage == FrameStorage::Copies,
            aliases: others.filter(|&it| it != (frame, name)).map(|(_, alias)| alias).collect(),
            is_an_element: !view.elements_sharing(location.0, location.1).is_empty(),
        })
    }
}

/// The variable that owns a location, and those that share it, in the frames that are live.
fn variables_at(owner: (Id, Symbol), view: &dyn MachineView) -> impl Iterator<Item = (Id, Symbol)> {
    let live = (0..).map(Id).zip(view.live_frames(&[])).filter(|&(_, is_live)| is_live);
    live.flat_map(move |(frame, _)| {
        view.frame(frame).slots.into_iter().filter_map(move |(name, slot)| {
            let location = match slot {
                Slot::Shared(other_frame, other_name) => (other_frame, other_name),
                _ => (frame, name),
            };
            (location == owner).then_some((frame, name))
        })
    })
}
