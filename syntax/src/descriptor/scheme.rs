//! The structures and hash tables of Scheme, and the forms that evaldiff lacks.

use std::sync::LazyLock;

use evaldiff_prose::Prose;

use super::{Descriptor, HashableDatum, Tag};
use crate::Symbol;

/// A type of structure or record, a datatype, or one of a datatype's variants.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Structure {
    pub name: Symbol,
    /// What a program calls to make one.
    pub constructor: Symbol,
    /// Those of its parent come first.
    pub fields: Vec<Symbol>,
    /// For a variant, its datatype.
    pub parent: Option<Tag>,
    pub variants: Vec<Symbol>,
    pub look: StructurePrintStyle,
    /// Its declaration's number in the program, since two make two types even of one name.
    pub serial: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StructurePrintStyle {
    /// It prints as its type alone, and is `equal?` only to itself.
    Opaque,
    Transparent,
    /// It is a list of its name and its fields, as `chez-init.ss` has it.
    List,
}

/// A procedure that a declaration defines. As a literal, it evaluates to a built-in.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct StructureOperation {
    pub name: Symbol,
    pub structure: Tag,
    pub role: OperationKind,
    /// For the first of a declaration's procedures, all of the declaration.
    pub source: Option<HashableDatum>,
}

/// Numbers are positions among the structure's fields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum OperationKind {
    /// The fields that its arguments go to.
    Make(Vec<usize>),
    Test,
    Get(usize),
    Set(usize),
    /// Given a value and what the field's predicate says of it, gives the value or fails.
    Vet(usize),
}

impl OperationKind {
    /// How many operands the procedure takes.
    pub fn arity(&self) -> usize {
        match self {
            Self::Make(fields) => fields.len(),
            Self::Test | Self::Get(_) => 1,
            Self::Set(_) | Self::Vet(_) => 2,
        }
    }
}

/// A use of something that evaldiff lacks. It stops a run that reaches it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct UnsupportedUse {
    pub message: Prose,
    pub source: HashableDatum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HashTableKind {
    pub keys: KeyEquality,
    pub is_mutable: bool,
}

/// How a hash table compares its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyEquality {
    Equal,
    Eqv,
    Eq,
}

impl Structure {
    /// One with no fields, no parent and no variants.
    pub(crate) fn new(
        name: Symbol,
        constructor: Symbol,
        look: StructurePrintStyle,
        serial: usize,
    ) -> Self {
        let (fields, parent, variants) = Default::default();
        Structure { name, constructor, fields, parent, variants, look, serial }
    }
}

impl Tag {
    /// A type of structure that a dialect has without any declaration.
    pub fn built_in(
        name: &str,
        fields: &[&str],
        look: StructurePrintStyle,
        parent: Option<Tag>,
    ) -> Tag {
        let (name, fields) = (Symbol::new(name), fields.iter().copied().map(Symbol::new).collect());
        Descriptor::Structure(Structure { fields, parent, ..Structure::new(name, name, look, 0) })
            .tag()
    }

    /// The student languages' structure of two coordinates.
    pub fn posn() -> Tag {
        static POSN: LazyLock<Tag> = LazyLock::new(|| {
            let [name, constructor, x, y] = ["posn", "make-posn", "x", "y"].map(Symbol::new);
            let empty = Structure::new(name, constructor, StructurePrintStyle::Transparent, 0);
            Descriptor::Structure(Structure { fields: vec![x, y], ..empty }).tag()
        });
        *POSN
    }
}
