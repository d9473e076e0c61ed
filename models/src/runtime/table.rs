//! Racket's hash tables, as persistent tries in the heap.
//!
//! A key's hash chooses its path, and its entry lies somewhere along that path. Every entry is newer
//! than those below it (a priority search tree), so entries can be listed in their order of arrival,
//! which is the same under every model. A change copies one path and shares the rest.

use std::collections::BinaryHeap;

use evaldiff_syntax::description::{Description, Keys, Table};

use super::{Handle, Heap, ITEM_WORK, Runtime, Value};
use crate::Fault;

const BRANCH_BITS: u32 = 2;
const BRANCHES: usize = 1 << BRANCH_BITS;

/// One entry, and the tries of older ones. The heap holds it as a vector.
#[derive(Clone, Copy)]
struct Node {
    key: Value,
    value: Value,
    hash: u64,
    arrival: i64,
    below: [Value; BRANCHES],
}

/// The nodes from a root downwards, each with the branch that was taken from it.
type Path = Vec<(Node, usize)>;

/// The fields of a table's block.
#[derive(Clone, Copy)]
struct Header {
    root: Value,
    count: i64,
    /// How many keys have ever been added.
    arrivals: i64,
}

impl Header {
    fn fields(self) -> [Value; 3] {
        [self.root, Value::Int(self.count), Value::Int(self.arrivals)]
    }
}

/// Keys with one hash share a path of any length, so the bits are used round and round.
fn branch(hash: u64, depth: usize) -> usize {
    hash.rotate_right((depth as u32).wrapping_mul(BRANCH_BITS)) as usize % BRANCHES
}

/// The keys and values of a table, newest first. The first few cost little, however many there are.
pub struct Entries<'h, 'p> {
    heap: &'h Heap<'p>,
    /// The tries that are still to come, by the arrival of their newest entries.
    waiting: BinaryHeap<(i64, usize)>,
}

impl Entries<'_, '_> {
    fn wait_for(&mut self, trie: Value) {
        if let (Value::Vector(Handle(address)), Some(node)) = (trie, self.heap.node(trie)) {
            self.waiting.push((node.arrival, address));
        }
    }
}

impl Iterator for Entries<'_, '_> {
    type Item = [Value; 2];

    fn next(&mut self) -> Option<[Value; 2]> {
        let node = self.heap.node(Value::Vector(Handle(self.waiting.pop()?.1)))?;
        node.below.into_iter().for_each(|trie| self.wait_for(trie));
        Some([node.key, node.value])
    }
}

impl<'p> Heap<'p> {
    pub(crate) fn new_table(&mut self, kind: Table) -> Value {
        let empty = Header { root: Value::Null, count: 0, arrivals: 0 };
        self.new_block(Description::Table(kind).tag(), &empty.fields())
    }

    /// A new table with the entries of `table`. A change to either leaves the other as it was.
    pub(crate) fn copy_table(&mut self, table: Value, kind: Table) -> Value {
        let copy = self.new_table(kind);
        if let Some(header) = self.header(table) {
            self.set_header(copy, header);
        }
        copy
    }

    /// What is no table has none.
    pub fn entries(&self, table: Value) -> Entries<'_, 'p> {
        let mut entries = Entries { heap: self, waiting: BinaryHeap::new() };
        entries.wait_for(self.header(table).map_or(Value::Null, |header| header.root));
        entries
    }

    pub fn entry_count(&self, table: Value) -> usize {
        self.header(table).map_or(0, |header| header.count as usize)
    }

    /// Its [contents](Heap::contents), or the keys and values of a table in turn.
    pub fn parts(&self, value: Value) -> impl Iterator<Item = Value> {
        self.contents(value).iter().copied().chain(self.entries(value).flatten())
    }

    pub fn part_count(&self, value: Value) -> usize {
        self.contents(value).len() + 2 * self.entry_count(value)
    }

    fn header(&self, table: Value) -> Option<Header> {
        let (Value::Block(block), Some(_)) = (table, self.table(table)) else { return None };
        let &[_, root, Value::Int(count), Value::Int(arrivals)] = self.vector(block) else {
            return None;
        };
        Some(Header { root, count, arrivals })
    }

    fn set_header(&mut self, table: Value, header: Header) {
        if let Value::Block(block) = table {
            self.vector_mut(block)[1..].copy_from_slice(&header.fields());
        }
    }

    /// The empty trie has none.
    fn node(&self, trie: Value) -> Option<Node> {
        let &[key, value, Value::Int(hash), Value::Int(arrival), ref below @ ..] =
            self.contents(trie)
        else {
            return None;
        };
        Some(Node { key, value, hash: hash as u64, arrival, below: below.try_into().ok()? })
    }

    fn new_node(&mut self, node: Node) -> Value {
        let entry = [node.key, node.value, Value::Int(node.hash as i64), Value::Int(node.arrival)];
        Value::Vector(self.new_vector([&entry[..], &node.below].concat()))
    }

    /// Adds the newest entry. It takes the root, and each entry that it displaces sinks along its own path.
    fn path_after_adding(&self, root: Value, mut sinking: Node) -> (Path, Node) {
        let (mut path, mut trie) = (Path::new(), root);
        while let Some(displaced) = self.node(trie) {
            let taken = branch(displaced.hash, path.len());
            path.push((Node { below: displaced.below, ..sinking }, taken));
            (sinking, trie) = (displaced, displaced.below[taken]);
        }
        (path, Node { below: [Value::Null; BRANCHES], ..sinking })
    }

    /// Extends the path to a removed entry. The newest entry below each gap rises to fill it.
    fn close_gap(&self, path: &mut Path, mut gap: Node) {
        let newest_below = |gap: Node| {
            let nodes =
                (0..BRANCHES).filter_map(|taken| Some((self.node(gap.below[taken])?, taken)));
            nodes.max_by_key(|(node, _)| node.arrival)
        };
        while let Some((rising, taken)) = newest_below(gap) {
            path.push((Node { below: gap.below, ..rising }, taken));
            gap = rising;
        }
    }
}

impl Runtime<'_> {
    /// `tables` is the number of tables whose keys are being compared around this.
    pub(crate) fn value_at(
        &mut self,
        table: Value,
        key: Value,
        tables: usize,
    ) -> Result<Option<Value>, Fault> {
        let hash = self.hash_for(table, key)?;
        Ok(self.search(table, key, hash, tables, |_, _| {})?.map(|node| node.value))
    }

    pub(crate) fn set_entry(
        &mut self,
        table: Value,
        key: Value,
        value: Value,
    ) -> Result<(), Fault> {
        let Some(mut header) = self.heap.header(table) else { return Ok(()) };
        let (hash, mut path) = (self.hash_for(table, key)?, Path::new());
        let found = self.search(table, key, hash, 0, |node, taken| path.push((node, taken)))?;
        let (path, last) = match found {
            Some(node) => (path, Node { value, ..node }),
            None => {
                let (arrival, below) = (header.arrivals, [Value::Null; BRANCHES]);
                (header.count, header.arrivals) = (header.count + 1, arrival + 1);
                self.heap.path_after_adding(header.root, Node { key, value, hash, arrival, below })
            }
        };
        let end = self.heap.new_node(last);
        self.replace_path(table, header, path, end)
    }

    pub(crate) fn remove_entry(&mut self, table: Value, key: Value) -> Result<(), Fault> {
        let (hash, mut path) = (self.hash_for(table, key)?, Path::new());
        let found = self.search(table, key, hash, 0, |node, taken| path.push((node, taken)))?;
        let (Some(gap), Some(header)) = (found, self.heap.header(table)) else { return Ok(()) };
        self.heap.close_gap(&mut path, gap);
        self.replace_path(table, Header { count: header.count - 1, ..header }, path, Value::Null)
    }

    fn compares_contents(&self, table: Value) -> bool {
        self.heap.table(table).is_some_and(|it| it.keys == Keys::Equal)
    }

    fn hash_for(&mut self, table: Value, key: Value) -> Result<u64, Fault> {
        self.hash(key, self.compares_contents(table))
    }

    /// The node of this key. `pass` hears of each node above it, and of the branch taken there.
    fn search(
        &mut self,
        table: Value,
        key: Value,
        hash: u64,
        tables: usize,
        mut pass: impl FnMut(Node, usize),
    ) -> Result<Option<Node>, Fault> {
        let by_contents = self.compares_contents(table);
        let mut trie = self.heap.header(table).map_or(Value::Null, |header| header.root);
        let mut depth = 0;
        while let Some(node) = self.heap.node(trie) {
            self.spend(ITEM_WORK)?;
            let is_found = match (node.hash == hash, by_contents) {
                (false, _) => false,
                (true, false) => self.eqv(key, node.key),
                (true, true) => self.equal_within(key, node.key, tables)?,
            };
            if is_found {
                return Ok(Some(node));
            }
            let taken = branch(hash, depth);
            pass(node, taken);
            (trie, depth) = (node.below[taken], depth + 1);
        }
        Ok(None)
    }

    /// Gives the table a copy of `path` that leads to `end`.
    fn replace_path(
        &mut self,
        table: Value,
        header: Header,
        path: Path,
        end: Value,
    ) -> Result<(), Fault> {
        self.spend(4 * ITEM_WORK * path.len() as u64)?;
        self.make_room(2 * size_of::<Node>() * path.len())?;
        let root = path.into_iter().rfold(end, |trie, (mut node, taken)| {
            node.below[taken] = trie;
            self.heap.new_node(node)
        });
        self.heap.set_header(table, Header { root, ..header });
        Ok(())
    }

    /// A table of many entries at once. No collection can come between them, so it leaves no garbage.
    pub(crate) fn table_of(&mut self, kind: Table, entries: &[[Value; 2]]) -> Result<Value, Fault> {
        let (keys, values): (Vec<Value>, Vec<Value>) =
            entries.iter().map(|&it| <(Value, Value)>::from(it)).unzip();
        let groups = self.group(&keys, kind.keys == Keys::Equal)?;
        self.make_room(2 * size_of::<Node>() * groups.len())?;
        let count = groups.len() as i64;
        let mut header = Header { root: Value::Null, count, arrivals: count };
        // With the newest first, each entry belongs at the end of its path.
        for (arrival, group) in groups.into_iter().enumerate().rev() {
            let (key, value, hash) = (keys[group.first], values[group.last], group.hash);
            let (arrival, below) = (arrival as i64, [Value::Null; BRANCHES]);
            let leaf = self.heap.new_node(Node { key, value, hash, arrival, below });
            let (mut place, mut depth) = (&mut header.root, 0);
            while let Value::Vector(node) = *place {
                let below = self.heap.vector_mut(node).last_chunk_mut::<BRANCHES>();
                place = &mut below.expect("a node ends with its branches")[branch(hash, depth)];
                depth += 1;
            }
            *place = leaf;
            self.spend(ITEM_WORK * (4 + depth as u64))?;
        }
        let table = self.heap.new_table(kind);
        self.heap.set_header(table, header);
        Ok(table)
    }
}
