//! What a declaration or a `match` says, in a form that both trees and values can hold.
//!
//! A form beyond the core is a call of a built-in on a descriptor, and on lambdas for the parts that it
//! delays. So every model runs those parts by its own rules, and needs no rule for the form itself.

mod clauses;
mod ml;
mod scheme;

use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

pub(crate) use clauses::ClauseList;
pub use clauses::{Arm, Clause, Clauses, Match, Pattern};
pub use ml::{Constructor, Field, Record, VariantType};
use rustc_hash::FxHashSet;
pub use scheme::{
    HashTableKind, KeyEquality, OperationKind, Structure, StructureOperation, StructurePrintStyle,
    UnsupportedUse,
};

use crate::{Datum, Symbol};

/// A pointer to a descriptor. Like a name, each distinct one is stored once, for the life of the process.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Tag(&'static Descriptor);

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Descriptor {
    /// Also Scheme's multiple values.
    Tuple,
    Constructor(Constructor),
    Record(Record),
    /// A built-in with its first arguments.
    Partial,
    /// The field of a record that an expression reads or changes.
    Field(Symbol),
    Structure(Structure),
    Operation(StructureOperation),
    Clauses(Clauses),
    Refusal(UnsupportedUse),
    Table(HashTableKind),
    /// Racket's stream, which is a promise of its first item and a promise of the rest.
    Stream,
    /// rackunit's suite, which is the code of its tests.
    Suite,
    /// What a machine had pending at some moment. Its fields are the runtime's own affair.
    Continuation,
    /// What a `guard` makes of an exception for which it has no clause.
    Unhandled,
}

impl Descriptor {
    pub fn tag(self) -> Tag {
        static STORED: LazyLock<Mutex<FxHashSet<&Descriptor>>> = LazyLock::new(Mutex::default);
        let mut all = STORED.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all.get(&self).copied();
        let stored = known.unwrap_or_else(|| Box::leak(Box::new(self)));
        all.insert(stored);
        Tag(stored)
    }
}

static TUPLE: Descriptor = Descriptor::Tuple;
static PARTIAL: Descriptor = Descriptor::Partial;
static STREAM: Descriptor = Descriptor::Stream;
static SUITE: Descriptor = Descriptor::Suite;
static CONTINUATION: Descriptor = Descriptor::Continuation;
static UNHANDLED: Descriptor = Descriptor::Unhandled;

impl Tag {
    pub const TUPLE: Tag = Tag(&TUPLE);
    pub const PARTIAL: Tag = Tag(&PARTIAL);
    pub const STREAM: Tag = Tag(&STREAM);
    pub const SUITE: Tag = Tag(&SUITE);
    pub const CONTINUATION: Tag = Tag(&CONTINUATION);
    pub const UNHANDLED: Tag = Tag(&UNHANDLED);

    pub fn get(self) -> &'static Descriptor {
        self.0
    }

    pub fn constructor(self) -> Option<Constructor> {
        if let Descriptor::Constructor(constructor) = self.0 { Some(*constructor) } else { None }
    }

    pub fn record(self) -> Option<&'static Record> {
        if let Descriptor::Record(record) = self.0 { Some(record) } else { None }
    }

    pub fn field(self) -> Option<Symbol> {
        if let Descriptor::Field(name) = self.0 { Some(*name) } else { None }
    }

    pub fn structure(self) -> Option<&'static Structure> {
        if let Descriptor::Structure(it) = self.0 { Some(it) } else { None }
    }

    pub fn operation(self) -> Option<&'static StructureOperation> {
        if let Descriptor::Operation(it) = self.0 { Some(it) } else { None }
    }

    pub fn clauses(self) -> Option<&'static Clauses> {
        if let Descriptor::Clauses(it) = self.0 { Some(it) } else { None }
    }

    pub fn table(self) -> Option<HashTableKind> {
        if let Descriptor::Table(it) = self.0 { Some(*it) } else { None }
    }
}

impl PartialEq for Tag {
    fn eq(&self, other: &Tag) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Hash for Tag {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// A piece of the user's text.
#[derive(Clone, Debug, PartialEq)]
pub struct HashableDatum(pub Datum);

/// Numbers in data compare as `eqv?` has it, so even NaN is itself.
impl Eq for HashableDatum {}

impl Hash for HashableDatum {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_string().hash(state);
    }
}
