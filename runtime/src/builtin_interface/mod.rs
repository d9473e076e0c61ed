//! What a built-in is, and how a machine applies one.
//!
//! Its code gets a [`Call`], `paused` lets it wait for a procedure's result, and `scope` finds it by name.

mod call;
mod list_walk;
mod paused;
mod scope;
mod storing;
pub mod structures;

use std::fmt;
use std::hash::{Hash, Hasher};

pub use call::{Call, as_count};
use evaldiff_prose::prose;
use evaldiff_syntax::Notation;
use evaldiff_syntax::descriptor::StructureOperation;
pub use list_walk::{ListWalk, is_list, new_list};
pub use paused::{Handler, HeldListRole, OnException, PausedBuiltin, Reply};
pub use scope::{BuiltinScope, Catalog, HeadedTables};
pub use storing::StoredOperands;

use crate::runtime::wrong_arity;
use crate::{Fault, Problem, Runtime, Value};

pub type ValueResult = Result<Value, Fault>;
pub type ReplyResult = Result<Reply, Fault>;

pub struct Builtin {
    /// Its names, with spaces between them.
    names: &'static str,
    /// The operands as the manual shows them. `[x]` is optional, and `...` repeats the one before.
    pub operands: &'static str,
    /// One that has none is for expansions only.
    pub summary: &'static str,
    least: usize,
    most: usize,
    code: Implementation,
    effect: Effect,
    storing: StoredOperands,
    /// The one of its names that courses have students define themselves. It is a name only in a program
    /// that lacks that definition, or it would hide the error of calling one's own `square` too soon.
    stand_in: Option<&'static str>,
}

/// What a built-in has to do with the state of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    /// It is a usual way to read what can change. Others, such as `length`, may read that too.
    Reads,
    Prints,
    Mutates,
}

type DirectFn = fn(&mut Call) -> ValueResult;
type CallingFn = fn(&mut Call) -> ReplyResult;
type Str = &'static str;

#[derive(Clone, Copy)]
pub enum Implementation {
    Constant(Value),
    Direct(DirectFn),
    /// Like `Direct`, with a shortcut for two small integers.
    Numeric(SmallIntOperation, DirectFn),
    Calling(CallingFn),
    /// A procedure of a structure that the program declares.
    Declared(&'static StructureOperation),
}

pub const fn constant(names: Str, summary: Str, value: Value) -> Builtin {
    Builtin::new(names, "", summary, Implementation::Constant(value))
}

pub const fn direct(names: Str, operands: Str, summary: Str, code: DirectFn) -> Builtin {
    Builtin::new(names, operands, summary, Implementation::Direct(code))
}

pub const fn numeric(
    small: SmallIntOperation,
    names: Str,
    operands: Str,
    summary: Str,
    code: DirectFn,
) -> Builtin {
    Builtin::new(names, operands, summary, Implementation::Numeric(small, code))
}

pub const fn mutator(names: Str, operands: Str, summary: Str, code: DirectFn) -> Builtin {
    Builtin { effect: Effect::Mutates, ..direct(names, operands, summary, code) }
}

/// The usual built-in of each name, where a dialect lets it take only these operands.
pub const fn restricted(names: Str, operands: Str, summary: Str) -> Builtin {
    direct(names, operands, summary, |call| call.as_usual())
}

pub const fn calling(names: Str, operands: Str, summary: Str, code: CallingFn) -> Builtin {
    Builtin::new(names, operands, summary, Implementation::Calling(code))
}

impl Builtin {
    /// Reads the arity off `operands`, so that the manual and the check cannot disagree.
    const fn new(names: Str, operands: Str, summary: Str, code: Implementation) -> Builtin {
        let (text, mut offset, mut least, mut most) = (operands.as_bytes(), 0, 0, 0_usize);
        while offset < text.len() {
            if offset == 0 || text[offset - 1] == b' ' {
                (least, most) = match text[offset] {
                    b'.' => (least - 1, usize::MAX),
                    b'[' => (least, most.saturating_add(1)),
                    _ => (least + 1, most.saturating_add(1)),
                };
            }
            offset += 1;
        }
        let (effect, storing) = (Effect::None, StoredOperands::Nothing);
        Builtin { names, operands, summary, least, most, code, effect, storing, stand_in: None }
    }

    pub(crate) const fn reads(self) -> Builtin {
        Builtin { effect: Effect::Reads, ..self }
    }

    pub(crate) const fn prints(self) -> Builtin {
        Builtin { effect: Effect::Prints, ..self }
    }

    pub(crate) const fn storing(self, storing: StoredOperands) -> Builtin {
        Builtin { storing, ..self }
    }

    pub(crate) const fn standing_in_for(self, name: &'static str) -> Builtin {
        Builtin { stand_in: Some(name), ..self }
    }

    pub fn effect(&self) -> Effect {
        self.effect
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.names.split(' ')
    }

    /// A built-in that a program holds as a value has exactly one.
    pub fn name(&self) -> &'static str {
        self.names
    }

    /// Whether it exists only in programs that never define its name at top level.
    pub fn is_stand_in(&self) -> bool {
        self.stand_in == Some(self.name())
    }

    pub fn least_operands(&self) -> usize {
        self.least
    }

    pub fn takes(&self, operands: usize) -> bool {
        (self.least..=self.most).contains(&operands)
    }

    /// Whether it does, here or in the system that it comes from.
    fn takes_somewhere(&self, operands: usize) -> bool {
        (self.least..=self.most.max(most_operands_elsewhere(self.name()))).contains(&operands)
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.code, Implementation::Constant(_))
    }

    /// Whether no program of Scheme can name it.
    pub fn is_hidden(&self) -> bool {
        self.summary.is_empty() && !self.is_declared()
    }

    /// Whether it only makes a demand that the text does not show, so that a trace has nothing to say of it.
    pub fn is_silent(&self) -> bool {
        matches!(self.names, "boolean" | "open-stream" | "single" | "forced" | "(show)")
    }

    #[inline]
    pub fn mutates(&self) -> bool {
        self.effect == Effect::Mutates
    }

    /// The error of applying a mutator in a model without mutation.
    #[cold]
    pub fn refusal(&self) -> Fault {
        Problem::Mutation(self.name()).into()
    }

    /// Whether it may ask the machine to call a procedure, and so needs [`Builtin::start`].
    #[inline]
    pub fn calls_back(&self) -> bool {
        matches!(self.code, Implementation::Calling(_))
    }

    /// Applies a built-in that never calls back.
    #[inline(always)]
    pub fn apply(&'static self, runtime: &mut Runtime<'_>, values: &[Value]) -> ValueResult {
        match *values {
            [left, right] => self.apply_to_two(runtime, left, right),
            _ => self.apply_in_full(runtime, values),
        }
    }

    #[inline(always)]
    pub fn apply_to_two(
        &'static self,
        runtime: &mut Runtime<'_>,
        left: Value,
        right: Value,
    ) -> ValueResult {
        if let (Implementation::Numeric(small, _), Value::Int(a), Value::Int(b)) =
            (&self.code, left, right)
            && let Some(result) = small.apply(a, b)
        {
            return Ok(result);
        }
        self.apply_in_full(runtime, &[left, right])
    }

    fn apply_in_full(&'static self, runtime: &mut Runtime<'_>, values: &[Value]) -> ValueResult {
        if !self.takes(values.len()) {
            return self.misapplied(runtime, values);
        }
        let call = &mut Call { runtime, builtin: self, args: values };
        match self.code {
            Implementation::Direct(code) | Implementation::Numeric(_, code) => {
                if self.mutates() {
                    call.runtime.heap.may_be_cyclic = true;
                    let expected = "data that can be changed, which a literal cannot";
                    call.require(!call.runtime.is_constant(call[0]), expected, call[0])?;
                }
                code(call)
            }
            Implementation::Declared(operation) => {
                call.runtime.heap.may_be_cyclic |= self.mutates();
                structures::perform(call, operation.structure, &operation.role)
            }
            Implementation::Constant(_) | Implementation::Calling(_) => {
                Err(runtime.not_a_procedure(Value::Builtin(self)))
            }
        }
    }

    /// Applies any built-in, up to the first call that it needs the machine for.
    pub fn start(&'static self, runtime: &mut Runtime<'_>, values: &[Value]) -> ReplyResult {
        match self.code {
            Implementation::Calling(code) if self.takes(values.len()) => {
                code(&mut Call { runtime, builtin: self, args: values })
            }
            _ => self.apply(runtime, values).map(Reply::Done),
        }
    }

    /// The wrong number of arguments is an error, except that ML's built-ins are curried.
    #[cold]
    fn misapplied(&'static self, runtime: &mut Runtime<'_>, values: &[Value]) -> ValueResult {
        if runtime.notation() == Notation::Ml && values.len() < self.least {
            return Ok(runtime.heap.new_partial(self, values));
        }
        if self.takes_somewhere(values.len()) && runtime.notation() == Notation::Scheme {
            let (name, given) = (self.name(), values.len());
            let message = prose!("evaldiff does not have `{name}` with {given} operands");
            return Err(Problem::Lacking(message).into());
        }
        let most = (self.most != usize::MAX).then_some(self.most);
        Err(wrong_arity(prose!("`{}`", self.name()), self.least, most, values.len()))
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Builtin) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Builtin {}

impl Hash for Builtin {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

impl fmt::Debug for Builtin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// The operations that most programs spend their time on, when both operands are small integers.
#[derive(Clone, Copy)]
pub enum SmallIntOperation {
    Add,
    Subtract,
    Multiply,
    Equal,
    Less,
    Greater,
}

impl SmallIntOperation {
    /// `None` if the result is not small.
    #[inline(always)]
    pub fn apply(self, a: i64, b: i64) -> Option<Value> {
        match self {
            SmallIntOperation::Add => a.checked_add(b).map(Value::Int),
            SmallIntOperation::Subtract => a.checked_sub(b).map(Value::Int),
            SmallIntOperation::Multiply => a.checked_mul(b).map(Value::Int),
            SmallIntOperation::Equal => Some((a == b).into()),
            SmallIntOperation::Less => Some((a < b).into()),
            SmallIntOperation::Greater => Some((a > b).into()),
        }
    }
}

/// For a built-in that has further operands in Racket, EOPL or SRFI 1, how many it takes there.
fn most_operands_elsewhere(name: &str) -> usize {
    match name {
        "in-vector" | "in-string" => 4,
        "hash-keys" | "hash-values" | "hash->list" | "raise" | "string-trim" => 2,
        "remove-duplicates" | "delete-duplicates" => 2,
        "remove" | "remove*" | "delete" | "index-of" | "hash-map" | "hash-for-each" => 3,
        "display" | "displayln" | "write" | "writeln" | "print" | "println" | "write-char" => 2,
        "string->number" => 5,
        "list-of" => usize::MAX,
        _ => 0,
    }
}
