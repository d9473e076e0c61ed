//! The mark-and-sweep collector.
//!
//! A machine collects only at a step, when all that it needs is in its own stacks. Built-ins and
//! environment code can therefore allocate freely, and never name a root.

use evaldiff_syntax::Number;

use super::{Closure, Heap, Promise};
use crate::{Arena, Id, Traceable, Value};

/// What the collector has yet to visit.
#[derive(Default)]
pub struct Roots {
    values: Vec<Value>,
    records: Vec<Id>,
    /// The size of the waiting built-ins that were traced, which lie outside the stack itself.
    pub(crate) paused_bytes: usize,
}

impl Roots {
    pub fn value(&mut self, value: Value) {
        self.values.push(value);
    }

    pub fn values<'a>(&mut self, values: impl IntoIterator<Item = &'a Value>) {
        self.values.extend(values);
    }

    pub fn record(&mut self, id: Id) {
        self.records.push(id);
    }

    pub fn into_parts(self) -> (Vec<Value>, Vec<Id>) {
        (self.values, self.records)
    }

    pub(crate) fn count(&self) -> usize {
        self.values.len() + self.records.len()
    }
}

pub(crate) struct Marks {
    /// One list for each arena of the heap, in the order of its fields.
    objects: [Vec<bool>; 8],
    pub records: Vec<bool>,
}

impl Heap<'_> {
    fn capacities(&self) -> [usize; 8] {
        let Heap { pairs, boxes, closures, numbers, strings, vectors, promises, nodes, .. } = self;
        [
            pairs.capacity(),
            boxes.capacity(),
            closures.capacity(),
            numbers.capacity(),
            strings.capacity(),
            vectors.capacity(),
            promises.capacity(),
            nodes.capacity(),
        ]
    }

    pub(crate) fn capacity(&self) -> usize {
        self.capacities().iter().sum()
    }

    pub(crate) fn mark<R: Traceable>(&self, records: &Arena<R>, mut roots: Roots) -> Marks {
        fn visit<T: Traceable>(arena: &Arena<T>, marks: &mut [bool], id: Id, roots: &mut Roots) {
            if !std::mem::replace(&mut marks[id.index()], true) {
                arena[id].trace(roots);
            }
        }
        let mut marks = Marks {
            objects: self.capacities().map(|places| vec![false; places]),
            records: vec![false; records.capacity()],
        };
        let [pairs, boxes, closures, numbers, strings, vectors, promises, nodes] =
            &mut marks.objects;
        while roots.count() > 0 {
            while let Some(value) = roots.values.pop() {
                match value {
                    Value::Pair(at) | Value::MutablePair(at) => {
                        visit(&self.pairs, pairs, at.id(), &mut roots)
                    }
                    Value::Box(at) => visit(&self.boxes, boxes, at.id(), &mut roots),
                    Value::Closure(at) => visit(&self.closures, closures, at.id(), &mut roots),
                    Value::Exact(at) => visit(&self.numbers, numbers, at.id(), &mut roots),
                    Value::String(at) => visit(&self.strings, strings, at.id(), &mut roots),
                    Value::Vector(at) | Value::Block(at) => {
                        visit(&self.vectors, vectors, at.id(), &mut roots)
                    }
                    Value::Promise(at) => visit(&self.promises, promises, at.id(), &mut roots),
                    Value::Trie(at) => visit(&self.nodes, nodes, at.id(), &mut roots),
                    Value::Record(number) => roots.record(Id(number as u32)),
                    _ => {}
                }
            }
            if let Some(id) = roots.records.pop() {
                visit(records, &mut marks.records, id, &mut roots);
            }
        }
        marks
    }

    pub(crate) fn collect<R: Traceable>(&mut self, records: &mut Arena<R>, roots: Roots) {
        let marks = self.mark(records, roots);
        let [pairs, boxes, closures, numbers, strings, vectors, promises, nodes] = &marks.objects;
        self.pairs.sweep(pairs);
        for (is_known, &is_live) in self.known_lists.iter_mut().zip(pairs) {
            *is_known &= is_live;
        }
        self.boxes.sweep(boxes);
        self.closures.sweep(closures);
        self.numbers.sweep(numbers);
        self.strings.sweep(strings);
        self.vectors.sweep(vectors);
        self.promises.sweep(promises);
        self.nodes.sweep(nodes);
        records.sweep(&marks.records);
    }
}

impl Traceable for [Value; 2] {
    fn trace(&self, roots: &mut Roots) {
        // The car is visited first, so a long list keeps the work list short.
        roots.values(self.iter().rev());
    }
}

impl Traceable for Value {
    fn trace(&self, roots: &mut Roots) {
        roots.value(*self);
    }
}

impl Traceable for Closure<'_> {
    fn trace(&self, roots: &mut Roots) {
        roots.record(self.record);
    }
}

impl Traceable for Promise {
    fn trace(&self, roots: &mut Roots) {
        roots.value(self.held());
    }
}

impl Traceable for Number {
    fn trace(&self, _: &mut Roots) {}

    fn extra_bytes(&self) -> usize {
        96 + self.bits() as usize / 8
    }

    fn release(&mut self) {
        *self = Number::Int(0);
    }
}

impl Traceable for Vec<Value> {
    fn trace(&self, roots: &mut Roots) {
        roots.values(self);
    }

    fn extra_bytes(&self) -> usize {
        16 + self.capacity() * size_of::<Value>()
    }

    fn release(&mut self) {
        *self = Vec::new();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn collect(heap: &mut Heap<'_>, live: &[Value]) {
        let mut roots = Roots::default();
        roots.values(live);
        heap.collect(&mut Arena::<Value>::default(), roots);
    }

    #[test]
    fn a_cycle_lives_exactly_as_long_as_a_root_reaches_it() {
        let mut heap = Heap::new(Default::default());
        let pair = heap.new_pair(Value::Null, Value::Null);
        let vector = Value::Vector(heap.new_vector(vec![Value::Pair(pair)]));
        let promise = heap.new_promise(vector);
        let text = heap.new_string("kept".to_owned());
        *heap.pair_mut(pair) = [text, Value::Box(heap.new_box(promise))];
        let bytes = heap.bytes();
        heap.new_list(&[text, vector], Value::Null);
        collect(&mut heap, &[vector]);
        assert_eq!(heap.bytes(), bytes);
        collect(&mut heap, &[]);
        assert_eq!(heap.bytes(), 0);
    }
}
