//! What the larger forms of Scheme tell the built-ins that they expand to.
//!
//! Such a form adds nothing to the core. It is a call of a built-in on a description, and on lambdas for
//! its delayed parts, so every model runs it by that model's own rules.

use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

use crate::{Datum, Descriptor, Expr, Keyword, Kind, Symbol, Tag};

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Description {
    Structure(Structure),
    Operation(Operation),
    Clauses(Clauses),
    Refusal(Refusal),
    Table(Table),
    /// Racket's stream, which is a promise of its first item and a promise of the rest.
    Stream,
    /// rackunit's suite, which is the code of its tests.
    Suite,
}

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
    pub look: Look,
    /// Its declaration's number in the program, since two make two types even of one name.
    pub serial: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Look {
    /// It prints as its type alone, and is `equal?` only to itself.
    Opaque,
    Transparent,
    /// It is a list of its name and its fields, as `chez-init.ss` has it.
    List,
}

/// A procedure that a declaration defines. As a literal, it evaluates to a built-in.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    pub name: Symbol,
    pub structure: Tag,
    pub role: Role,
    /// For the first of a declaration's procedures, all of the declaration.
    pub source: Option<Quoted>,
}

/// Numbers are positions among the structure's fields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The fields that its arguments go to.
    Make(Vec<usize>),
    Test,
    Get(usize),
    Set(usize),
    /// Given a value and what the field's predicate says of it, gives the value or fails.
    Vet(usize),
}

/// A form that chooses a clause by its pattern. Its call has the subjects, and then each clause's lambdas.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Clauses {
    pub keyword: Keyword,
    pub subjects: usize,
    /// For `cases`, the datatype that the subject must have.
    pub datatype: Option<Tag>,
    pub clauses: Vec<Clause>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    /// One for each subject.
    pub patterns: Vec<Pattern>,
    /// What the user wrote for them.
    pub source: Vec<Quoted>,
    /// The parameters of its guard and its body.
    pub names: Vec<Symbol>,
    /// How many predicates its patterns have. Their lambdas come first, then the guard's, then the body's.
    pub tests: usize,
    pub has_guard: bool,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Any,
    /// A position among the clause's names. At its second mention, the two values must be `equal?`.
    Name(usize),
    Literal(Quoted),
    /// The first items, and what follows them.
    Items(Vec<Pattern>, Box<Pattern>),
    /// At least `least` items, which bind `names` to lists, and then exactly those of `last`.
    Repeated {
        each: Box<Pattern>,
        least: usize,
        names: Vec<usize>,
        last: Vec<Pattern>,
    },
    /// The pattern of a list of its items.
    Vector(Box<Pattern>),
    /// Likewise for what an expression gives, be that one value or several.
    Values(Box<Pattern>),
    Box(Box<Pattern>),
    Structure(Tag, Vec<Pattern>),
    /// A position among the clause's predicates.
    Test(usize),
    All(Vec<Pattern>),
    Either(Vec<Pattern>),
    Not(Box<Pattern>),
}

/// A use of something that evaldiff lacks. It stops a run that reaches it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Refusal {
    pub message: String,
    pub source: Quoted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Table {
    pub keys: Keys,
    pub is_mutable: bool,
}

/// How a hash table compares its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Keys {
    Equal,
    Eqv,
    Eq,
}

/// A piece of the user's text.
#[derive(Clone, Debug, PartialEq)]
pub struct Quoted(pub Datum);

/// Numbers in data compare as `eqv?` has it, so even NaN is itself.
impl Eq for Quoted {}

impl Hash for Quoted {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_string().hash(state);
    }
}

impl Clause {
    pub fn lambdas(&self) -> usize {
        self.tests + usize::from(self.has_guard) + 1
    }
}

impl Clauses {
    /// Each clause with its share of `lambdas`, which are the operands after the subjects.
    pub fn with<'a, T>(&self, mut lambdas: &'a [T]) -> impl Iterator<Item = (&Clause, &'a [T])> {
        self.clauses
            .iter()
            .map_while(move |clause| Some((clause, lambdas.split_off(..clause.lambdas())?)))
    }
}

impl Description {
    pub fn tag(self) -> Tag {
        Tag::new(Descriptor::Scheme(self))
    }
}

impl Tag {
    pub fn description(self) -> Option<&'static Description> {
        if let Descriptor::Scheme(description) = self.get() { Some(description) } else { None }
    }

    pub fn structure(self) -> Option<&'static Structure> {
        if let Description::Structure(it) = self.description()? { Some(it) } else { None }
    }

    pub fn operation(self) -> Option<&'static Operation> {
        if let Description::Operation(it) = self.description()? { Some(it) } else { None }
    }

    pub fn clauses(self) -> Option<&'static Clauses> {
        if let Description::Clauses(it) = self.description()? { Some(it) } else { None }
    }

    pub fn table(self) -> Option<Table> {
        if let Description::Table(it) = self.description()? { Some(*it) } else { None }
    }

    /// The student languages' structure of two coordinates.
    pub fn posn() -> Tag {
        static POSN: LazyLock<Tag> = LazyLock::new(|| {
            let structure = Structure {
                name: Symbol::new("posn"),
                constructor: Symbol::new("make-posn"),
                fields: vec![Symbol::new("x"), Symbol::new("y")],
                parent: None,
                variants: Vec::new(),
                look: Look::Transparent,
                serial: 0,
            };
            Description::Structure(structure).tag()
        });
        *POSN
    }
}

impl Expr {
    /// For a call that a description heads, that and the other operands.
    pub fn as_described(&self) -> Option<(&'static Description, &[Expr])> {
        let Kind::Call(parts) = &self.kind else { return None };
        let [operator, first, rest @ ..] = parts.as_slice() else { return None };
        operator.as_var()?.unreserved()?;
        Some((first.as_tag()?.description()?, rest))
    }
}

impl Role {
    /// How many operands the procedure takes.
    pub fn arity(&self) -> usize {
        match self {
            Role::Make(fields) => fields.len(),
            Role::Test | Role::Get(_) => 1,
            Role::Set(_) | Role::Vet(_) => 2,
        }
    }
}
