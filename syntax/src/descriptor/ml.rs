//! The constructors and record types of ML.

use std::sync::LazyLock;

use self::VariantType::{Exception, Variant};
use super::{Descriptor, Tag};
use crate::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub name: Symbol,
    pub family: VariantType,
    /// Its place in its type. For an exception, how many of its name were declared before it.
    pub rank: u32,
    /// Several arguments are one tuple.
    pub has_argument: bool,
    /// Whether an earlier type has this name in another place, so that OCaml may mean that one.
    pub is_ambiguous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VariantType {
    /// The only constructor of its type, so a pattern need not test for it.
    Sole,
    Variant,
    Exception,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Record {
    pub fields: Vec<Field>,
    /// All fields are floats, which OCaml then copies into the record.
    pub is_flat: bool,
    /// Whether an earlier type has the same names, in another order or with others mutable.
    pub is_ambiguous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Symbol,
    pub is_mutable: bool,
}

/// OCaml's own constructors: names that have the same type, rank and `has_argument`.
const PREDEFINED: [(&str, VariantType, u32, bool); 6] = [
    ("None", Variant, 0, false),
    ("Ok", Variant, 0, true),
    ("Some Error", Variant, 1, true),
    ("Exit Not_found End_of_file Division_by_zero", Exception, 0, false),
    ("Stack_overflow Out_of_memory Lazy.Undefined", Exception, 0, false),
    ("Sys_error Failure Invalid_argument Match_failure Assert_failure", Exception, 0, true),
];

impl Constructor {
    pub(crate) fn new(name: Symbol, family: VariantType, rank: u32, has_argument: bool) -> Self {
        Constructor { name, family, rank, has_argument, is_ambiguous: false }
    }

    /// Two types may share a name, and a program with the right types never mixes their values. But all
    /// exceptions have one type, in which a name that is declared again is a new constructor.
    pub fn is_same_as(self, other: Constructor) -> bool {
        (self.name, self.has_argument) == (other.name, other.has_argument)
            && (!self.both_are_exceptions(other) || self.rank == other.rank)
    }

    pub(crate) fn both_are_exceptions(self, other: Constructor) -> bool {
        [self.family, other.family] == [Exception; 2]
    }
}

impl Record {
    pub fn position(&self, name: Symbol) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}

impl Tag {
    /// A constructor of OCaml's own.
    pub fn predefined(name: &str) -> Option<Tag> {
        static ALL: LazyLock<Vec<(&str, Tag)>> = LazyLock::new(|| {
            let mut all = Vec::new();
            for (names, family, rank, has_argument) in PREDEFINED {
                let new = |name| Constructor::new(Symbol::new(name), family, rank, has_argument);
                all.extend(names.split(' ').map(|it| (it, Descriptor::Constructor(new(it)).tag())));
            }
            all
        });
        ALL.iter().find(|(known, _)| *known == name).map(|&(_, tag)| tag)
    }

    /// Whether only a type check could tell which declaration it stands for.
    pub fn is_ambiguous(self) -> bool {
        self.constructor().is_some_and(|it| it.is_ambiguous)
            || self.record().is_some_and(|it| it.is_ambiguous)
    }
}
