//! Racket's hash tables, as tries in the heap.
//!
//! A key's hash code chooses a path, and its entry takes the first free place along that path.
//! Entries are listed by their order of arrival, which is the same under every model. Immutable
//! tables share their nodes, so a change to one copies its path first.

use std::collections::BinaryHeap;

use evaldiff_syntax::Descriptor;
use evaldiff_syntax::descriptor::{HashTableKind, KeyEquality};
use smallvec::SmallVec;

use super::value::Handle;
use crate::{Fault, Heap, ITEM_WORK, Id, Roots, Runtime, Traceable, Value};

const BRANCH_BITS: u32 = 4;
const BRANCHES: usize = 1 << BRANCH_BITS;

/// The trie with no entries.
const EMPTY: Id = Id(u32::MAX);

/// One entry, and the tries below it.
#[derive(Clone, Copy)]
pub(super) struct TrieNode {
    key: Value,
    value: Value,
    hash: u32,
    arrival: i64,
    /// No entry here or below has arrived later.
    latest: i64,
    below: [Id; BRANCHES],
}

impl Traceable for TrieNode {
    fn trace(&self, roots: &mut Roots) {
        roots.values([&self.key, &self.value]);
        let branches = self.below.into_iter().filter(|&trie| trie != EMPTY);
        branches.for_each(|trie| roots.value(as_value(trie)));
    }
}

fn as_value(trie: Id) -> Value {
    if trie == EMPTY { Value::Null } else { Value::Trie(Handle(trie.index())) }
}

/// The fields of a table's block.
#[derive(Clone, Copy)]
struct TableHeader {
    root: Id,
    count: i64,
    /// How many keys have ever been added.
    arrivals: i64,
}

impl TableHeader {
    const EMPTY: TableHeader = TableHeader { root: EMPTY, count: 0, arrivals: 0 };

    fn fields(self) -> [Value; 3] {
        [as_value(self.root), Value::Int(self.count), Value::Int(self.arrivals)]
    }
}

/// The way from a root to one node, or to a free place.
struct TriePath {
    table: Value,
    /// What the table's fields are to be, apart from its root.
    header: TableHeader,
    /// Each with the branch that is taken from it.
    above: SmallVec<[(Id, usize); 16]>,
    end: Id,
    hash: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeOwnership {
    /// No other table has these nodes.
    Own,
    Shared,
}

/// The keys and values of a table, newest first. The first few cost little, however many there are.
pub struct Entries<'h, 'p> {
    heap: &'h Heap<'p>,
    /// What is still to come, each by the latest arrival in it.
    waiting: BinaryHeap<(i64, WalkExtent, Id)>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum WalkExtent {
    WholeTrie,
    OneEntry,
}

impl Entries<'_, '_> {
    fn wait_for(&mut self, trie: Id) {
        if trie != EMPTY {
            self.waiting.push((self.heap.nodes[trie].latest, WalkExtent::WholeTrie, trie));
        }
    }
}

impl Iterator for Entries<'_, '_> {
    type Item = [Value; 2];

    fn next(&mut self) -> Option<[Value; 2]> {
        loop {
            let (_, extent, id) = self.waiting.pop()?;
            let node = self.heap.nodes[id];
            if extent == WalkExtent::OneEntry {
                return Some([node.key, node.value]);
            }
            self.waiting.push((node.arrival, WalkExtent::OneEntry, id));
            node.below.into_iter().for_each(|trie| self.wait_for(trie));
        }
    }
}

impl<'p> Heap<'p> {
    /// A new table with the nodes of this one, to be changed as [`NodeOwnership::Shared`].
    pub(crate) fn next_version(&mut self, table: Handle) -> Value {
        Value::Block(self.new_vector(self.vector(table).to_vec()))
    }

    /// What is no table has none.
    pub fn entries(&self, table: Value) -> Entries<'_, 'p> {
        let mut entries = Entries { heap: self, waiting: BinaryHeap::new() };
        entries.wait_for(self.header(table).root);
        entries
    }

    pub fn entry_count(&self, table: Value) -> usize {
        self.header(table).count as usize
    }

    /// Its [contents](Heap::contents), or the keys and values of a table in turn.
    pub fn parts(&self, value: Value) -> impl Iterator<Item = Value> {
        self.contents(value).iter().copied().chain(self.entries(value).flatten())
    }

    pub fn part_count(&self, value: Value) -> usize {
        self.contents(value).len() + 2 * self.entry_count(value)
    }

    fn header(&self, table: Value) -> TableHeader {
        if let (Value::Block(block), Some(_)) = (table, self.table(table))
            && let &[_, Value::Trie(root), Value::Int(count), Value::Int(arrivals)] =
                self.vector(block)
        {
            TableHeader { root: root.id(), count, arrivals }
        } else {
            TableHeader::EMPTY
        }
    }

    /// Makes the path lead to `end` in place of its own, and the table begin with that path.
    fn relink(&mut self, path: &TriePath, end: Id, sharing: NodeOwnership) {
        let root = path.above.iter().rfold(end, |trie, &(id, branch)| {
            let latest = if trie == EMPTY { 0 } else { self.nodes[trie].latest };
            self.changed(id, sharing, |node| {
                (node.below[branch], node.latest) = (trie, node.latest.max(latest));
            })
        });
        if let Value::Block(block) = path.table {
            let header = TableHeader { root, ..path.header };
            self.vector_mut(block)[1..].copy_from_slice(&header.fields());
        }
    }

    fn changed(
        &mut self,
        id: Id,
        sharing: NodeOwnership,
        change: impl FnOnce(&mut TrieNode),
    ) -> Id {
        let own =
            if sharing == NodeOwnership::Own { id } else { self.nodes.insert(self.nodes[id]) };
        change(&mut self.nodes[own]);
        own
    }
}

impl Runtime<'_> {
    /// Of two entries with one key, the first gives the place and the second the value.
    pub(crate) fn table_of(
        &mut self,
        kind: HashTableKind,
        entries: &[[Value; 2]],
    ) -> Result<Value, Fault> {
        let tag = Descriptor::Table(kind).tag();
        let table = self.heap.new_block(tag, &TableHeader::EMPTY.fields());
        for &entry in entries {
            self.set_entry(table, entry, NodeOwnership::Own)?;
        }
        Ok(table)
    }

    pub(crate) fn oldest_first(&mut self, table: Value) -> Result<Vec<[Value; 2]>, Fault> {
        self.spend(8 * ITEM_WORK * self.heap.entry_count(table) as u64)?;
        let mut entries: Vec<[Value; 2]> = self.heap.entries(table).collect();
        entries.reverse();
        Ok(entries)
    }

    /// `tables` is the number of tables whose keys are being compared around this.
    pub(crate) fn value_at(
        &mut self,
        table: Value,
        key: Value,
        tables: usize,
    ) -> Result<Option<Value>, Fault> {
        let TriePath { end, .. } = self.path_to(table, key, tables)?;
        Ok((end != EMPTY).then(|| self.heap.nodes[end].value))
    }

    pub(crate) fn set_entry(
        &mut self,
        table: Value,
        [key, value]: [Value; 2],
        sharing: NodeOwnership,
    ) -> Result<(), Fault> {
        let mut path = self.path_to(table, key, 0)?;
        self.make_room(size_of::<TrieNode>() * (1 + path.above.len()))?;
        let end = if path.end == EMPTY {
            let (hash, arrival, below) = (path.hash, path.header.arrivals, [EMPTY; BRANCHES]);
            path.header.count += 1;
            path.header.arrivals += 1;
            self.heap.nodes.insert(TrieNode { key, value, hash, arrival, latest: arrival, below })
        } else {
            self.heap.changed(path.end, sharing, |node| node.value = value)
        };
        self.heap.relink(&path, end, sharing);
        Ok(())
    }

    /// A leaf from below the entry takes its place, since the leaf's own path passes there.
    pub(crate) fn remove_entry(
        &mut self,
        table: Value,
        key: Value,
        sharing: NodeOwnership,
    ) -> Result<(), Fault> {
        let mut path = self.path_to(table, key, 0)?;
        if path.end == EMPTY {
            return Ok(());
        }
        let (heap, gap) = (&mut self.heap, path.above.len());
        while let Some(branch) = heap.nodes[path.end].below.iter().position(|&it| it != EMPTY) {
            path.above.push((path.end, branch));
            path.end = heap.nodes[path.end].below[branch];
        }
        let leaf = heap.nodes[path.end];
        if let Some((id, _)) = path.above.get_mut(gap) {
            *id = heap.changed(*id, sharing, |node| {
                *node = TrieNode { latest: node.latest, below: node.below, ..leaf };
            });
        }
        path.header.count -= 1;
        heap.relink(&path, EMPTY, sharing);
        self.spend(ITEM_WORK * path.above.len() as u64)
    }

    fn path_to(&mut self, table: Value, key: Value, tables: usize) -> Result<TriePath, Fault> {
        let by_contents = self.heap.table(table).is_some_and(|it| it.keys == KeyEquality::Equal);
        let hash = self.hash(key, by_contents)? as u32;
        let header = self.heap.header(table);
        let mut path = TriePath { table, header, above: SmallVec::new(), end: header.root, hash };
        // Keys with one hash code share a path of any length, so its bits are used round and round.
        let mut bits = hash;
        while path.end != EMPTY {
            self.spend(2 * ITEM_WORK)?;
            let TrieNode { key: other, hash: other_hash, .. } = self.heap.nodes[path.end];
            let is_found = match (other_hash == hash, by_contents) {
                (false, _) => false,
                (true, false) => self.eqv(key, other),
                (true, true) => self.equal_within([key, other], tables)?,
            };
            if is_found {
                break;
            }
            let branch = bits as usize % BRANCHES;
            path.above.push((path.end, branch));
            (path.end, bits) =
                (self.heap.nodes[path.end].below[branch], bits.rotate_right(BRANCH_BITS));
        }
        Ok(path)
    }
}
