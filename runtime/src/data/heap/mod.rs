//! The objects that values point to, each kind in an arena of its own.

pub(crate) mod collector;

use evaldiff_syntax::descriptor::HashTableKind;
use evaldiff_syntax::{Descriptor, Dialect, Expr, Lambda, Number, Tag};

use super::table::TrieNode;
use super::text::Text;
use super::value::Handle;
use crate::{Arena, Builtin, Id, Traceable, Value};

#[derive(Default)]
pub struct Heap<'p> {
    pairs: Arena<[Value; 2]>,
    boxes: Arena<Value>,
    closures: Arena<Closure<'p>>,
    numbers: Arena<Number>,
    strings: Arena<Text>,
    vectors: Arena<Vec<Value>>,
    promises: Arena<Promise>,
    pub(super) nodes: Arena<TrieNode>,
    /// By position, the pairs that are known to begin a proper list. It is forgotten when that may no longer hold.
    known_lists: Vec<bool>,
    /// Whether a built-in has changed any object. Until one has, data has no cycles.
    pub(crate) may_be_cyclic: bool,
    /// Whether any block has been made empty, to be patched later.
    pub(crate) allocates_first: bool,
    /// Whether Racket runs the dialect. It has its own way to print floats, and stricter built-ins.
    pub(crate) is_of_racket: bool,
    pub(crate) prints_as_it_writes: bool,
}

#[derive(Clone, Copy)]
pub struct Closure<'p> {
    pub source: &'p Expr,
    pub lambda: &'p Lambda,
    /// The machine's own half of the closure: an environment, or for substitution a term.
    pub record: Id,
}

#[derive(Clone, Copy)]
pub enum Promise {
    Waiting(Value),
    Forced(Value),
    /// Its code is running. Only ML and Racket take note of that, and of an exception that ended it.
    Running(Value),
    Failed(Value),
}

impl Promise {
    /// Its code, its value, or its exception.
    pub fn held(self) -> Value {
        let (Promise::Waiting(value)
        | Promise::Forced(value)
        | Promise::Running(value)
        | Promise::Failed(value)) = self;
        value
    }
}

impl Handle {
    #[inline]
    pub(super) fn id(self) -> Id {
        Id(self.0 as u32)
    }
}

#[inline(always)]
fn allocate<T: Traceable>(arena: &mut Arena<T>, object: T) -> Handle {
    Handle(arena.insert(object).index())
}

impl<'p> Heap<'p> {
    /// Nearly every run makes some closures, and most runs are too short to amortise growing.
    #[inline]
    pub(crate) fn new(dialect: &Dialect) -> Self {
        let (is_of_racket, prints_as_it_writes) =
            (dialect.is_of_racket(), dialect.prints_as_it_writes());
        Heap {
            closures: Arena::with_capacity(32),
            is_of_racket,
            prints_as_it_writes,
            ..Heap::default()
        }
    }

    #[inline]
    pub fn new_pair(&mut self, car: Value, cdr: Value) -> Handle {
        allocate(&mut self.pairs, [car, cdr])
    }

    pub fn new_list(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rev().fold(tail, |rest, &item| Value::Pair(self.new_pair(item, rest)))
    }

    #[inline]
    pub fn pair(&self, handle: Handle) -> [Value; 2] {
        self.pairs[handle.id()]
    }

    pub fn pair_mut(&mut self, handle: Handle) -> &mut [Value; 2] {
        self.known_lists.clear();
        &mut self.pairs[handle.id()]
    }

    pub(crate) fn is_known_list(&self, pair: Handle) -> bool {
        self.known_lists.get(pair.0) == Some(&true)
    }

    pub(crate) fn remember_list(&mut self, pair: Handle) {
        if self.known_lists.len() <= pair.0 {
            self.known_lists.resize(pair.0 + 1, false);
        }
        self.known_lists[pair.0] = true;
    }

    #[inline(always)]
    pub fn new_box(&mut self, contents: Value) -> Handle {
        allocate(&mut self.boxes, contents)
    }

    #[inline]
    pub fn unbox(&self, handle: Handle) -> Value {
        self.boxes[handle.id()]
    }

    pub fn set_box(&mut self, handle: Handle, contents: Value) {
        self.boxes[handle.id()] = contents;
    }

    #[inline]
    pub fn new_closure(&mut self, source: &'p Expr, lambda: &'p Lambda, record: Id) -> Value {
        Value::Closure(allocate(&mut self.closures, Closure { source, lambda, record }))
    }

    #[inline]
    pub fn closure(&self, handle: Handle) -> Closure<'p> {
        self.closures[handle.id()]
    }

    pub(crate) fn set_closure(&mut self, handle: Handle, closure: Closure<'p>) {
        self.closures[handle.id()] = closure;
    }

    pub fn new_number(&mut self, number: Number) -> Value {
        match number {
            Number::Int(n) => Value::Int(n),
            Number::Float(x) => x.into(),
            large => Value::Exact(allocate(&mut self.numbers, large)),
        }
    }

    pub fn number(&self, value: Value) -> Option<Number> {
        match value {
            Value::Int(n) => Some(Number::Int(n)),
            Value::Float(bits) => Some(Number::Float(f64::from_bits(bits))),
            Value::Exact(handle) => Some(self.exact(handle).clone()),
            _ => None,
        }
    }

    pub fn exact(&self, handle: Handle) -> &Number {
        &self.numbers[handle.id()]
    }

    pub fn new_string(&mut self, text: String) -> Value {
        Value::String(allocate(&mut self.strings, text.into()))
    }

    pub fn string(&self, handle: Handle) -> &str {
        self.text(handle).as_str()
    }

    pub(crate) fn text(&self, handle: Handle) -> &Text {
        &self.strings[handle.id()]
    }

    pub(crate) fn set_character(&mut self, handle: Handle, position: usize, character: char) {
        self.strings.resize(handle.id(), |text| text.set(position, character));
    }

    pub fn new_vector(&mut self, items: Vec<Value>) -> Handle {
        allocate(&mut self.vectors, items)
    }

    pub fn vector(&self, handle: Handle) -> &[Value] {
        &self.vectors[handle.id()]
    }

    pub fn vector_mut(&mut self, handle: Handle) -> &mut [Value] {
        &mut self.vectors[handle.id()]
    }

    pub(crate) fn set_vector(&mut self, handle: Handle, items: Vec<Value>) {
        self.vectors[handle.id()] = items;
    }

    pub fn new_block(&mut self, tag: Tag, fields: &[Value]) -> Value {
        Value::Block(self.new_vector([&[Value::Tag(tag)], fields].concat()))
    }

    /// A built-in that waits for the rest of its arguments.
    pub fn new_partial(&mut self, builtin: &'static Builtin, given: &[Value]) -> Value {
        self.new_block(Tag::PARTIAL, &[&[Value::Builtin(builtin)], given].concat())
    }

    /// What kind of block it is. One that is not patched yet has no tag.
    pub fn tag(&self, value: Value) -> Option<Tag> {
        let first = if let Value::Block(handle) = value { self.vector(handle)[0] } else { value };
        if let Value::Tag(tag) = first { Some(tag) } else { None }
    }

    pub fn is_procedure(&self, value: Value) -> bool {
        value.is_procedure()
            || matches!(
                self.tag(value).map(Tag::get),
                Some(Descriptor::Partial | Descriptor::Continuation)
            )
    }

    pub fn table(&self, value: Value) -> Option<HashTableKind> {
        self.tag(value)?.table()
    }

    pub fn new_promise(&mut self, thunk: Value) -> Value {
        Value::Promise(allocate(&mut self.promises, Promise::Waiting(thunk)))
    }

    pub fn new_forced_promise(&mut self, value: Value) -> Value {
        Value::Promise(allocate(&mut self.promises, Promise::Forced(value)))
    }

    pub fn promise(&self, handle: Handle) -> Promise {
        self.promises[handle.id()]
    }

    pub fn promise_mut(&mut self, handle: Handle) -> &mut Promise {
        &mut self.promises[handle.id()]
    }

    /// The values directly inside a pair, vector, box or block. A table has [entries](Heap::entries) instead.
    pub fn contents(&self, value: Value) -> &[Value] {
        match value {
            Value::Pair(handle) | Value::MutablePair(handle) => &self.pairs[handle.id()],
            Value::Vector(handle) => self.vector(handle),
            Value::Block(handle) => match self.tag(value).map(Tag::get) {
                Some(Descriptor::Table(_) | Descriptor::Continuation) => &[],
                _ => &self.vector(handle)[1..],
            },
            Value::Box(handle) => std::slice::from_ref(&self.boxes[handle.id()]),
            _ => &[],
        }
    }

    /// A list, its cdr, the cdr of that, and so on.
    pub(crate) fn tails(&self, list: Value) -> impl Iterator<Item = Value> {
        std::iter::successors(Some(list), |&rest| self.contents(rest).get(1).copied())
    }

    /// Changes one of a value's [contents](Heap::contents).
    pub fn set_content(&mut self, data: Value, position: usize, value: Value) {
        self.may_be_cyclic = true;
        match data {
            Value::Pair(handle) | Value::MutablePair(handle) => {
                self.pair_mut(handle)[position] = value
            }
            Value::Vector(handle) => self.vector_mut(handle)[position] = value,
            Value::Block(handle) => self.vector_mut(handle)[position + 1] = value,
            Value::Box(handle) => self.set_box(handle, value),
            _ => unreachable!("nothing else has contents"),
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let Heap { pairs, boxes, closures, numbers, strings, vectors, promises, nodes, .. } = self;
        let small = pairs.bytes() + boxes.bytes() + closures.bytes() + promises.bytes();
        small + numbers.bytes() + strings.bytes() + vectors.bytes() + nodes.bytes()
    }
}
