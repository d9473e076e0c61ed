//! Continuations as data.
//!
//! A continuation is a chain of links in the heap, one for each pending operation. Two continuations share the links of
//! what was pending at both captures, so a capture or a jump costs only as much as has changed since the last.

use evaldiff_syntax::Tag;
use rustc_hash::FxHashMap;

use crate::{Handle, Heap, Id, Roots, Value};

/// The top-level form that gets the value when nothing else is pending.
#[derive(Clone, Copy, Default)]
pub struct Destination {
    pub form: usize,
    /// The frame that a definition has made for its name in advance, if it has.
    pub frame: Option<Id>,
}

/// One pending operation. In the heap it is a vector of these fields, its operands, and all else that it keeps alive.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub handle: Handle,
    pub older: Option<Handle>,
    /// How many operations are pending, up to and with this one.
    pub depth: usize,
    /// Likewise for operands.
    pub height: usize,
    own_operands: usize,
}

const LINK_FIELDS: usize = 4;

fn count(value: Value) -> usize {
    if let Value::Int(count) = value { count as usize } else { 0 }
}

fn link_in(value: Value) -> Option<Handle> {
    if let Value::Vector(handle) = value { Some(handle) } else { None }
}

impl Link {
    pub fn new(heap: &mut Heap<'_>, older: Option<Link>, operands: &[Value], roots: Roots) -> Link {
        let (depth, height) = older.map_or((0, 0), |it| (it.depth, it.height));
        let counts =
            [depth + 1, height + operands.len(), operands.len()].map(|it| Value::Int(it as i64));
        let (values, records) = roots.into_parts();
        let mut fields = vec![older.map_or(Value::Null, |it| Value::Vector(it.handle))];
        fields.extend(counts.iter().chain(operands).chain(&values));
        fields.extend(records.into_iter().map(|record| Value::Record(record.index())));
        let handle = heap.new_vector(fields);
        Link::at(heap, handle)
    }

    pub fn at(heap: &Heap<'_>, handle: Handle) -> Link {
        let fields = heap.vector(handle);
        let [depth, height, own_operands] = [1, 2, 3].map(|at| count(fields[at]));
        Link { handle, older: link_in(fields[0]), depth, height, own_operands }
    }

    pub fn operands<'h>(self, heap: &'h Heap<'_>) -> &'h [Value] {
        &heap.vector(self.handle)[LINK_FIELDS..][..self.own_operands]
    }
}

#[derive(Clone, Copy)]
pub struct Continuation {
    newest: Option<Handle>,
    pub destination: Destination,
    /// Whether it may be called only while its capture is still pending, as with `call/ec`.
    pub(super) only_escapes: bool,
}

impl Continuation {
    pub(super) fn store(
        heap: &mut Heap<'_>,
        newest: Option<Handle>,
        destination: Destination,
        only_escapes: bool,
    ) -> Value {
        let frame = destination.frame.map_or(Value::Null, |it| Value::Record(it.index()));
        let fields = [
            newest.map_or(Value::Null, Value::Vector),
            Value::Int(destination.form as i64),
            frame,
            only_escapes.into(),
        ];
        heap.new_block(Tag::CONTINUATION, &fields)
    }

    pub fn of(heap: &Heap<'_>, value: Value) -> Option<Continuation> {
        let Value::Block(block) = value else { return None };
        let &[Value::Tag(tag), newest, form, frame, only_escapes] = heap.vector(block) else {
            return None;
        };
        let frame = if let Value::Record(number) = frame { Some(Id(number as u32)) } else { None };
        let destination = Destination { form: count(form), frame };
        (tag == Tag::CONTINUATION).then_some(Continuation {
            newest: link_in(newest),
            destination,
            only_escapes: only_escapes.is_true(),
        })
    }

    /// Newest first.
    pub(super) fn links(self, heap: &Heap<'_>) -> impl Iterator<Item = Link> {
        let first = self.newest.map(|handle| Link::at(heap, handle));
        std::iter::successors(first, |link| Some(Link::at(heap, link.older?)))
    }
}

/// What a machine keeps about its continuations. `F` is its own record of one pending operation.
pub struct SavedFrames<F> {
    pub destination: Destination,
    /// The links of the oldest operations that are pending now, as far as those have been captured.
    pub(super) links: Vec<Handle>,
    /// Each link's operation. An entry outlives its link only until another link has that address.
    pub(super) frames: FxHashMap<Handle, F>,
}

impl<F> Default for SavedFrames<F> {
    #[inline]
    fn default() -> Self {
        SavedFrames {
            destination: Destination::default(),
            links: Vec::new(),
            frames: FxHashMap::default(),
        }
    }
}

impl<F> SavedFrames<F> {
    /// Whether the newest of `depth` pending operations is part of some continuation.
    #[inline(always)]
    pub fn includes(&self, depth: usize) -> bool {
        depth.wrapping_sub(1) < self.links.len()
    }

    /// The newest of `depth` pending operations is about to end.
    pub fn leave(&mut self, depth: usize) {
        self.links.truncate(depth.saturating_sub(1));
    }

    pub fn trace(&self, roots: &mut Roots) {
        roots.values(&self.links.last().copied().map(Value::Vector));
        self.destination.frame.into_iter().for_each(|frame| roots.record(frame));
    }

    /// What a continuation has pending, newest first, each with its operands.
    pub fn frames_of<'a>(
        &'a self,
        heap: &'a Heap<'_>,
        continuation: Continuation,
    ) -> impl Iterator<Item = (&'a F, &'a [Value])> {
        continuation.links(heap).map(|link| (&self.frames[&link.handle], link.operands(heap)))
    }
}
