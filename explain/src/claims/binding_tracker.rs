//! Which binding a name means at a moment of a run.
//!
//! The machine says in which frame a lookup ends. This remembers which binder put the name there.

use evaldiff_runtime::Id;
use evaldiff_runtime::trace::{BeliefAct, Event, InternalEvent, MachineView};
use evaldiff_syntax::{Binding, Expr, Kind, Span, Symbol};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Binder, NameOutline};

/// What a search for a name ends at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FoundBinding {
    Nothing,
    BuiltIn,
    Binder(Binder),
    /// A variable whose making the tracker was not told of, such as the global that a `set!` makes in Python.
    Untracked,
}

impl FoundBinding {
    pub fn binder(self) -> Option<Binder> {
        if let FoundBinding::Binder(binder) = self { Some(binder) } else { None }
    }
}

/// A binder's number and whether it is filled, in one word, since a deep recursion has millions.
#[derive(Clone, Copy)]
struct PackedBinder(u32);

impl PackedBinder {
    fn new(binder: u32, is_filled: bool) -> PackedBinder {
        PackedBinder(binder << 1 | u32::from(is_filled))
    }

    fn binder(self) -> u32 {
        self.0 >> 1
    }

    fn is_filled(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A frame with more entries than this keeps them sorted by name.
const MOST_SEARCHED: usize = 32;

pub(super) struct BindingTracker<'o> {
    outline: &'o NameOutline<'o>,
    outermost: FxHashMap<Symbol, PackedBinder>,
    /// By frame. The collector lets a frame's number be used again, so a new frame starts afresh.
    frames: Vec<SmallVec<[PackedBinder; 4]>>,
    /// The `letrec` of more than lambdas that the machine has begun, and has yet to open.
    opening: Option<(Span, Symbol)>,
}

impl<'o> BindingTracker<'o> {
    pub fn new(outline: &'o NameOutline<'o>) -> Self {
        let (outermost, frames, opening) = Default::default();
        BindingTracker { outline, outermost, frames, opening }
    }

    pub fn notice(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        let outline = self.outline;
        match event {
            InternalEvent::Declare(bindings) => {
                let number =
                    |binding: &&Binding| outline.number_of_named(binding.span, binding.name);
                self.open(bindings.iter().filter_map(number), view);
            }
            InternalEvent::Copies(copies) => {
                let names = view.frame(copies).slots.into_iter().map(|(name, _)| name);
                let originals =
                    names.filter_map(|name| self.get(view.holder(name)?, name)).collect();
                *self.entries(copies) = originals;
                self.sort_if_wide(copies);
            }
            InternalEvent::NamesItself(binding) => self.define(binding.span, binding.name, view),
            // To `expand` it is a `let`, with perhaps an empty one of the same span around its body.
            InternalEvent::Evaluate(
                Expr { kind: Kind::Letrec(_, block) | Kind::Let(block), span, .. },
                _,
            ) if !block.bindings.is_empty() => {
                self.opening = outline.general_letrec(*span).map(|name| (*span, name));
            }
            _ => {}
        }
    }

    /// At an event that makes bindings: the `letrec`, if it is one that some models refuse.
    pub fn take_opening(&mut self) -> Option<(Span, Symbol)> {
        self.opening.take()
    }

    pub fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        let outline = self.outline;
        match event {
            Event::Call(procedure, _) if view.current().is_some() => {
                let Some(source) = view.runtime().source_of(procedure) else { return };
                let params = Expr::as_lambda(source).map_or(&[][..], |lambda| &lambda.params);
                let number = |&name: &Symbol| outline.number_of_parameter(source.span, name);
                self.open(params.iter().filter_map(number), view);
            }
            Event::Define(name) | Event::Act(BeliefAct::Add(name)) => self.define(span, name, view),
            Event::Assign(name, _) => {
                if let Some(frame) = view.holder(name)
                    && let Some(entry) = self.get(frame, name)
                {
                    self.put(frame, name, PackedBinder::new(entry.binder(), true));
                }
            }
            _ => {}
        }
    }

    fn define(&mut self, span: Span, name: Symbol, view: &dyn MachineView) {
        if let Some((frame, number)) =
            view.holder(name).zip(self.outline.number_of_named(span, name))
        {
            self.put(frame, name, PackedBinder::new(number, true));
        }
    }

    /// What the mention of `name` at `span` has just found, given that it found something.
    pub fn found(&self, span: Span, name: Symbol, view: &dyn MachineView) -> FoundBinding {
        // Substitution has no local frames: the nearest binder replaced the name long ago.
        if view.current().is_none()
            && let Some(local) = self.outline.mention(span, name).and_then(|mention| mention.local)
        {
            return FoundBinding::Binder(local);
        }
        let Some(frame) = view.holder(name) else { return FoundBinding::BuiltIn };
        self.binder_in(frame, name).map_or(FoundBinding::Untracked, FoundBinding::Binder)
    }

    /// Whether `name` means a recursive binding that has not been given a value.
    pub fn is_unfilled(&self, name: Symbol, view: &dyn MachineView) -> bool {
        let entry = view.holder(name).and_then(|frame| self.get(frame, name));
        view.current().is_some() && entry.is_some_and(|entry| !entry.is_filled())
    }

    /// The variable whose location `name` shares.
    pub fn shared(&self, name: Symbol, view: &dyn MachineView) -> Option<Binder> {
        view.shared_with(name).and_then(|(frame, other)| self.binder_in(frame, other))
    }

    fn binder_in(&self, frame: Id, name: Symbol) -> Option<Binder> {
        self.get(frame, name).map(|entry| self.outline.binder(entry.binder()))
    }

    fn open(&mut self, binders: impl Iterator<Item = u32>, view: &dyn MachineView) {
        let mut last = None;
        for number in binders {
            let binder = self.outline.binder(number);
            let Some(frame) = view.holder(binder.name) else { continue };
            let entry = PackedBinder::new(number, !binder.may_be_recursive());
            if frame == Id::FIRST {
                self.outermost.insert(binder.name, entry);
                continue;
            }
            if last != Some(frame) {
                last.replace(frame).into_iter().for_each(|done| self.sort_if_wide(done));
                self.entries(frame).clear();
            }
            self.entries(frame).push(entry);
        }
        last.into_iter().for_each(|done| self.sort_if_wide(done));
    }

    fn sort_if_wide(&mut self, frame: Id) {
        let (outline, entries) = (self.outline, self.entries(frame));
        if entries.len() > MOST_SEARCHED {
            entries.sort_by_key(|entry| outline.binder(entry.binder()).name.index());
        }
    }

    fn position(&self, frame: Id, name: Symbol) -> Option<usize> {
        let entries = self.frames.get(frame.index())?;
        let name_of = |entry: &PackedBinder| self.outline.binder(entry.binder()).name;
        if entries.len() > MOST_SEARCHED {
            entries.binary_search_by_key(&name.index(), |entry| name_of(entry).index()).ok()
        } else {
            entries.iter().position(|entry| name_of(entry) == name)
        }
    }

    fn get(&self, frame: Id, name: Symbol) -> Option<PackedBinder> {
        if frame == Id::FIRST {
            return self.outermost.get(&name).copied();
        }
        self.position(frame, name).map(|position| self.frames[frame.index()][position])
    }

    fn put(&mut self, frame: Id, name: Symbol, new: PackedBinder) {
        if frame == Id::FIRST {
            self.outermost.insert(name, new);
        } else if let Some(position) = self.position(frame, name) {
            self.entries(frame)[position] = new;
        } else {
            self.entries(frame).push(new);
            self.sort_if_wide(frame);
        }
    }

    fn entries(&mut self, frame: Id) -> &mut SmallVec<[PackedBinder; 4]> {
        if self.frames.len() <= frame.index() {
            self.frames.resize(frame.index() + 1, SmallVec::new());
        }
        &mut self.frames[frame.index()]
    }
}
