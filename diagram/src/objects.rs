//! Which closures and data a diagram draws. Data is boxes and pointers wherever text would hide
//! something: that it is shared, that it is cyclic, or that it holds a closure.

use std::collections::{HashMap, HashSet, VecDeque};

use evaldiff_runtime::trace::Slot;
use evaldiff_runtime::{Runtime, Value};
use evaldiff_syntax::Tag;

const MAX_CLOSURES: usize = 14;
const MAX_DATA: usize = 36;

/// Boxes are drawn at most this many pointers away from a name, which bounds a list's width.
const MAX_DEPTH: usize = 12;

/// Of a vector, this many elements are drawn.
pub(super) const MAX_ELEMENTS: usize = 10;

/// Sharing is looked for among this many objects. What lies further off is not shown at all.
const MAX_SEARCHED: usize = 3_000;

/// Beside data that is drawn, other data is drawn too if it has at most this many objects.
const SMALL: usize = 8;

pub(super) fn is_object(value: Value) -> bool {
    matches!(
        value,
        Value::Pair(_)
            | Value::MutablePair(_)
            | Value::Vector(_)
            | Value::Box(_)
            | Value::Promise(_)
            | Value::Block(_)
            | Value::Closure(_)
    )
}

/// Whether it is drawn as code with an arrow to a frame, as a closure or a continuation is.
pub(super) fn is_code(runtime: &Runtime<'_>, value: Value) -> bool {
    matches!(value, Value::Closure(_)) || runtime.heap.tag(value) == Some(Tag::CONTINUATION)
}

/// The values directly inside data. A promise holds its procedure, and once forced, its value.
pub(super) fn parts_of<'r>(
    runtime: &'r Runtime<'_>,
    value: Value,
) -> impl Iterator<Item = Value> + 'r {
    let promised = match value {
        Value::Promise(handle) => Some(runtime.heap.promise(handle).held()),
        _ => None,
    };
    runtime.heap.parts(value).chain(promised)
}

pub fn value_in(slot: Slot<'_>) -> Option<Value> {
    match slot {
        Slot::Value(value)
        | Slot::Boxed(value)
        | Slot::Optional(Some(value))
        | Slot::Unpatched(value) => Some(value),
        _ => None,
    }
}

/// Who points to each object that some roots lead to.
pub(super) struct Referrers {
    /// `None` stands for a root.
    holders: HashMap<Value, Vec<Option<Value>>>,
}

impl Referrers {
    /// A root that is given twice is shared.
    pub fn of(runtime: &Runtime<'_>, roots: &[Value]) -> Referrers {
        let mut holders: HashMap<Value, Vec<Option<Value>>> = HashMap::new();
        let mut queue: VecDeque<(Value, Option<Value>)> =
            roots.iter().map(|&root| (root, None)).collect();
        while holders.len() < MAX_SEARCHED
            && let Some((value, holder)) = queue.pop_front()
        {
            if !is_object(value) {
                continue;
            }
            let known = holders.entry(value).or_default();
            known.push(holder);
            if known.len() == 1 {
                let parts = parts_of(runtime, value).take(MAX_SEARCHED).filter(|&it| is_object(it));
                queue.extend(parts.map(|part| (part, Some(value))));
            }
        }
        Referrers { holders }
    }

    pub fn reaches(&self, value: Value) -> bool {
        self.holders.contains_key(&value)
    }

    /// The objects that text cannot show truly.
    pub fn beyond_text(&self, runtime: &Runtime<'_>) -> HashSet<Value> {
        let is_special = |(&value, holders): (&Value, &Vec<Option<Value>>)| {
            (holders.len() > 1 || is_code(runtime, value) || matches!(value, Value::Promise(_)))
                .then_some(value)
        };
        let mut pending: Vec<Value> = self.holders.iter().filter_map(is_special).collect();
        let mut found = HashSet::new();
        while let Some(value) = pending.pop() {
            if found.insert(value) {
                pending.extend(self.holders[&value].iter().flatten());
            }
        }
        found
    }
}

pub(super) struct ChosenObjects {
    pub closures: Vec<Value>,
    pub data: Vec<Value>,
    pub beyond_text: HashSet<Value>,
}

impl ChosenObjects {
    /// `roots` has one value for each pointer from a name, most important first.
    pub fn choose(runtime: &Runtime<'_>, roots: &[Value]) -> ChosenObjects {
        let beyond_text = Referrers::of(runtime, roots).beyond_text(runtime);
        let objects = roots.iter().filter(|&&root| is_object(root));
        let (special, plain): (Vec<_>, Vec<Value>) =
            objects.partition(|it| beyond_text.contains(it));
        let mut objects = ChosenObjects { closures: Vec::new(), data: Vec::new(), beyond_text };
        objects.add(runtime, &special);
        // A copy is best told from what is shared when both are drawn.
        let has_boxes = !objects.data.is_empty();
        for root in plain.into_iter().filter(|_| has_boxes) {
            let size = Referrers::of(runtime, &[root]).holders.len();
            if size <= SMALL && objects.data.len() + size <= MAX_DATA {
                objects.add(runtime, &[root]);
            }
        }
        objects
    }

    fn add(&mut self, runtime: &Runtime<'_>, roots: &[Value]) {
        let mut queue: VecDeque<(Value, usize)> = roots.iter().map(|&root| (root, 0)).collect();
        while let Some((value, depth)) = queue.pop_front() {
            if is_code(runtime, value) {
                if self.closures.len() < MAX_CLOSURES && !self.closures.contains(&value) {
                    self.closures.push(value);
                }
            } else if depth < MAX_DEPTH && self.data.len() < MAX_DATA && !self.data.contains(&value)
            {
                self.data.push(value);
                let parts = parts_of(runtime, value).take(MAX_ELEMENTS).filter(|&it| is_object(it));
                queue.extend(parts.map(|part| (part, depth + 1)));
            }
        }
    }
}
