//! What declarations and patterns say, in a form that both trees and values can hold.

use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::Symbol;
use crate::description::Description;

/// A descriptor. Like a name, each distinct one is stored once, for the life of the process.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Tag(&'static Descriptor);

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Descriptor {
    /// Also Scheme's multiple values.
    Tuple,
    Constructor(Constructor),
    Record(Record),
    /// A library function with its first arguments.
    Partial,
    /// The field that an expression reads or changes.
    Field(Symbol),
    Cases(Vec<Case>),
    Scheme(Description),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub name: Symbol,
    pub family: Family,
    /// Its place in its type. For an exception, how many of its name were declared before it.
    pub rank: u32,
    /// Several arguments are one tuple.
    pub has_argument: bool,
    /// Whether an earlier type has this name in another place, so that OCaml may mean that one.
    pub is_ambiguous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub pattern: Pattern,
    pub subject: Subject,
    pub has_guard: bool,
}

/// What a case is matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Value,
    Exception,
}

/// A pattern has no names, only positions among the parameters of its case's lambda. So whatever
/// renames a parameter renames the pattern too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Any,
    Name(usize),
    Alias(Box<Pattern>, usize),
    Or(Vec<Pattern>),
    Constant(Constant),
    Tuple(Vec<Pattern>),
    /// The first items, and the rest unless the list must end there.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    Construct(Constructor, Option<Box<Pattern>>),
    Record(Vec<(Symbol, Pattern)>),
    Lazy(Box<Pattern>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Unit,
    Bool(bool),
    Int(i64),
    /// The bits of an `f64`.
    Float(u64),
    /// From the first to the second.
    Chars(char, char),
    String(Box<str>),
}

static TABLE: LazyLock<Mutex<FxHashSet<&'static Descriptor>>> = LazyLock::new(Mutex::default);

impl Tag {
    pub const TUPLE: Tag = Tag(&TUPLE);
    pub const PARTIAL: Tag = Tag(&PARTIAL);
    pub const STREAM: Tag = Tag(&STREAM);
    pub const SUITE: Tag = Tag(&SUITE);

    pub fn new(descriptor: Descriptor) -> Tag {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        let known = table.get(&descriptor).copied();
        let stored = known.unwrap_or_else(|| Box::leak(Box::new(descriptor)));
        table.insert(stored);
        Tag(stored)
    }

    pub fn get(self) -> &'static Descriptor {
        self.0
    }

    /// A constructor of OCaml's own.
    pub fn predefined(name: &str) -> Option<Tag> {
        static ALL: LazyLock<Vec<(&str, Tag)>> = LazyLock::new(|| {
            let entry = |(name, family, rank, has_argument): (&'static str, Family, u32, bool)| {
                let constructor = Constructor::new(Symbol::new(name), family, rank, has_argument);
                (name, Tag::new(Descriptor::Constructor(constructor)))
            };
            PREDEFINED.map(entry).to_vec()
        });
        ALL.iter().find(|(known, _)| *known == name).map(|&(_, tag)| tag)
    }

    pub fn constructor(self) -> Option<Constructor> {
        if let Descriptor::Constructor(constructor) = self.0 { Some(*constructor) } else { None }
    }

    /// Whether only a type check could tell which declaration it stands for.
    pub fn is_ambiguous(self) -> bool {
        self.constructor().is_some_and(|it| it.is_ambiguous)
            || self.record().is_some_and(|it| it.is_ambiguous)
    }

    pub fn record(self) -> Option<&'static Record> {
        if let Descriptor::Record(record) = self.0 { Some(record) } else { None }
    }

    pub fn field(self) -> Option<Symbol> {
        if let Descriptor::Field(name) = self.0 { Some(*name) } else { None }
    }

    pub fn cases(self) -> &'static [Case] {
        if let Descriptor::Cases(cases) = self.0 { cases } else { &[] }
    }
}

static TUPLE: Descriptor = Descriptor::Tuple;
static PARTIAL: Descriptor = Descriptor::Partial;
static STREAM: Descriptor = Descriptor::Scheme(Description::Stream);
static SUITE: Descriptor = Descriptor::Scheme(Description::Suite);

const PREDEFINED: [(&str, Family, u32, bool); 16] = [
    ("None", Family::Variant, 0, false),
    ("Some", Family::Variant, 1, true),
    ("Ok", Family::Variant, 0, true),
    ("Error", Family::Variant, 1, true),
    ("Exit", Family::Exception, 0, false),
    ("Not_found", Family::Exception, 0, false),
    ("End_of_file", Family::Exception, 0, false),
    ("Stack_overflow", Family::Exception, 0, false),
    ("Division_by_zero", Family::Exception, 0, false),
    ("Lazy.Undefined", Family::Exception, 0, false),
    ("Out_of_memory", Family::Exception, 0, false),
    ("Sys_error", Family::Exception, 0, true),
    ("Failure", Family::Exception, 0, true),
    ("Invalid_argument", Family::Exception, 0, true),
    ("Match_failure", Family::Exception, 0, true),
    ("Assert_failure", Family::Exception, 0, true),
];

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

impl Constructor {
    pub(super) fn new(name: Symbol, family: Family, rank: u32, has_argument: bool) -> Constructor {
        Constructor { name, family, rank, has_argument, is_ambiguous: false }
    }

    /// Two types may share a name, and a program with the right types never mixes their values. But all
    /// exceptions have one type, in which a name that is declared again is a new constructor.
    pub fn is_same_as(self, other: Constructor) -> bool {
        (self.name, self.has_argument) == (other.name, other.has_argument)
            && (!self.both_are_exceptions(other) || self.rank == other.rank)
    }

    pub(super) fn both_are_exceptions(self, other: Constructor) -> bool {
        [self.family, other.family] == [Family::Exception; 2]
    }
}

impl Record {
    pub fn position(&self, name: Symbol) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}

impl Pattern {
    /// The patterns directly inside this one.
    pub fn parts(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Any | Pattern::Name(_) | Pattern::Constant(_) => Vec::new(),
            Pattern::Alias(inner, _) | Pattern::Lazy(inner) => vec![inner],
            Pattern::Or(parts) | Pattern::Tuple(parts) => parts.iter().collect(),
            Pattern::List(items, rest) => items.iter().chain(rest.as_deref()).collect(),
            Pattern::Construct(_, argument) => Vec::from_iter(argument.as_deref()),
            Pattern::Record(fields) => fields.iter().map(|(_, part)| part).collect(),
        }
    }

    /// Whether the test holds of it, or of any pattern inside it.
    pub fn has(&self, test: &impl Fn(&Pattern) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.has(test))
    }

    /// OCaml reads a local `let` of one such pattern as a `match`. `()` and `[]` are constructors too.
    pub fn has_constructor(&self) -> bool {
        self.has(&|part| {
            matches!(
                part,
                Pattern::List(..)
                    | Pattern::Construct(..)
                    | Pattern::Constant(Constant::Unit | Constant::Bool(_))
            )
        })
    }

    /// Whether it can fail, force or read what may change, so that it matters when it is matched.
    pub fn is_timed(&self) -> bool {
        use Pattern::{Alias, Any, Name, Tuple};
        self.has(&|part| {
            !matches!(
                part,
                Any | Name(_) | Alias(..) | Tuple(_) | Pattern::Constant(Constant::Unit)
            )
        })
    }
}
