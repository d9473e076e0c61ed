//! One call of a built-in, with checked access to its arguments.

use std::ops::{Index, Range};

use evaldiff_prose::{agreeing, prose};
use evaldiff_syntax::{Number, Tag};

use super::{Implementation, ListWalk, Reply, ReplyResult, ValueResult, new_list};
use crate::{Builtin, Fault, Handle, ITEM_WORK, Problem, Runtime, Value};

/// All that a built-in's code is given. `call[0]` is its first argument.
pub struct Call<'a, 'p> {
    pub runtime: &'a mut Runtime<'p>,
    /// Errors are in its name.
    pub builtin: &'static Builtin,
    /// Their number is already known to be right.
    pub args: &'a [Value],
}

impl Index<usize> for Call<'_, '_> {
    type Output = Value;

    #[inline]
    fn index(&self, position: usize) -> &Value {
        &self.args[position]
    }
}

impl<'p> Call<'_, 'p> {
    /// The same call, with other arguments.
    #[inline]
    pub fn with<'b>(&'b mut self, args: &'b [Value]) -> Call<'b, 'p> {
        Call { runtime: self.runtime, builtin: self.builtin, args }
    }

    pub fn name(&self) -> &'static str {
        self.builtin.name()
    }

    pub fn optional(&self, position: usize, default: Value) -> Value {
        self.args.get(position).copied().unwrap_or(default)
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), Fault> {
        self.runtime.spend(work)
    }

    pub fn make_room(&self, bytes: usize) -> Result<(), Fault> {
        self.runtime.make_room(bytes)
    }

    #[cold]
    pub fn wrong(&self, expected: &str, given: Value) -> Fault {
        let (name, shown) = (self.name(), self.runtime.brief(given));
        Problem::wrong_type(given, prose!("`{name}` needs {expected}, but is given `{shown}`"))
    }

    /// A type error about `given`, unless the condition holds.
    #[inline]
    pub fn require(&self, holds: bool, expected: &str, given: Value) -> Result<(), Fault> {
        if holds { Ok(()) } else { Err(self.wrong(expected, given)) }
    }

    /// The refusal of an operand that real systems take.
    pub fn lacking(&self, given: Value) -> Fault {
        let (name, given) = (self.name(), self.runtime.brief(given));
        Problem::Lacking(prose!("evaldiff does not have `{name}` of {given}")).into()
    }

    /// The refusal of a result that is no real number.
    pub fn complex(&self, given: Value) -> Fault {
        let (name, given) = (self.name(), self.runtime.brief(given));
        let message = prose!("`{name}` of {given} is a complex number, and evaldiff has none");
        Problem::Lacking(message).into()
    }

    pub fn number(&mut self, value: Value) -> Result<Number, Fault> {
        let number =
            self.runtime.heap.number(value).ok_or_else(|| self.wrong("a number", value))?;
        self.spend(ITEM_WORK + number.bits() / 64)?;
        Ok(number)
    }

    /// An exact index below `bound`.
    pub fn index_below(&self, value: Value, bound: usize) -> Result<usize, Fault> {
        match value {
            Value::Int(n) if n >= 0 && (n as u64) < bound as u64 => Ok(n as usize),
            _ => Err(self.wrong(&format!("an index below {bound}"), value)),
        }
    }

    /// The optional start and end that come at `first`, within something of this length.
    pub fn bounds(&self, first: usize, length: usize) -> Result<Range<usize>, Fault> {
        let bound = |at: usize, most| self.args.get(at).map(|&it| self.index_below(it, most + 1));
        let end = bound(first + 1, length).unwrap_or(Ok(length))?;
        Ok(bound(first, end).unwrap_or(Ok(0))?..end)
    }

    /// A number of things, with no bound.
    pub fn count(&self, value: Value) -> Result<usize, Fault> {
        let count = if let Value::Int(n) = value { as_count(n) } else { None };
        count.ok_or_else(|| self.wrong("an exact integer that is not negative", value))
    }

    /// The length of something that is to be made, if there is the time and the room for it.
    pub fn length(&mut self, value: Value) -> Result<usize, Fault> {
        let length = self.count(value)?;
        self.make_room(length.saturating_mul(3 * size_of::<Value>()))?;
        self.spend(length as u64).map(|()| length)
    }

    #[inline]
    pub fn pair(&self, value: Value) -> Result<Handle, Fault> {
        if let Value::Pair(pair) = value { Ok(pair) } else { Err(self.wrong("a pair", value)) }
    }

    #[inline]
    pub fn car_and_cdr(&self, value: Value) -> Result<[Value; 2], Fault> {
        Ok(self.runtime.heap.pair(self.pair(value)?))
    }

    /// The items of a proper list.
    pub fn list(&mut self, list: Value) -> Result<Vec<Value>, Fault> {
        let mut walk = ListWalk::new(list);
        let items = walk.items(self.runtime)?;
        walk.finish(self).map(|_| items)
    }

    /// Makes a proper list.
    pub fn list_of(&mut self, items: &[Value]) -> ValueResult {
        new_list(self.runtime, items, Value::Null)
    }

    pub fn vector(&self, value: Value) -> Result<Handle, Fault> {
        if let Value::Vector(it) = value { Ok(it) } else { Err(self.wrong("a vector", value)) }
    }

    pub fn string_handle(&self, value: Value) -> Result<Handle, Fault> {
        if let Value::String(text) = value { Ok(text) } else { Err(self.wrong("a string", value)) }
    }

    pub fn string(&self, value: Value) -> Result<&str, Fault> {
        self.string_handle(value).map(|text| self.runtime.heap.string(text))
    }

    /// The number of characters in a string.
    pub fn string_length(&self, value: Value) -> Result<usize, Fault> {
        self.string_handle(value).map(|text| self.runtime.heap.text(text).length())
    }

    /// A copy of a string, once the work of reading it is paid.
    pub fn text(&mut self, value: Value) -> Result<String, Fault> {
        let text = self.string(value)?.to_owned();
        self.spend(4 * ITEM_WORK + 2 * text.len() as u64).map(|()| text)
    }

    pub fn char(&self, value: Value) -> Result<char, Fault> {
        let found = if let Value::Char(code) = value { char::from_u32(code as u32) } else { None };
        found.ok_or_else(|| self.wrong("a character", value))
    }

    pub fn procedure(&self, value: Value) -> ValueResult {
        self.require(self.runtime.heap.is_procedure(value), "a procedure", value).map(|()| value)
    }

    /// A procedure that takes this many arguments. Racket asks before it makes any call.
    pub fn procedure_of(&self, value: Value, count: usize) -> ValueResult {
        let takes_them = match self.procedure(value)? {
            Value::Closure(closure) => {
                self.runtime.check_arity(self.runtime.heap.closure(closure).lambda, count).is_ok()
            }
            Value::Builtin(builtin) => builtin.takes_somewhere(count),
            _ => true,
        };
        let arguments = agreeing(count, "argument", "arguments");
        let wrong = || self.wrong(&format!("a procedure of {count} {arguments}"), value);
        if takes_them { Ok(value) } else { Err(wrong()) }
    }

    /// The built-in that has this name where no dialect has changed it.
    pub fn usual(&self, name: &str) -> Value {
        Value::Builtin(self.runtime.builtins.usual(name))
    }

    /// Does what another built-in does, with errors in the name of this one.
    pub fn like(&mut self, name: &str, args: &[Value]) -> ValueResult {
        match self.runtime.builtins.usual(name).code {
            Implementation::Direct(code) | Implementation::Numeric(_, code) => {
                code(&mut self.with(args))
            }
            _ => unreachable!("`{name}` calls nothing"),
        }
    }

    /// Likewise for one that may call a procedure.
    pub fn reply_like(&mut self, name: &str, args: &[Value]) -> ReplyResult {
        match self.runtime.builtins.usual(name).code {
            Implementation::Calling(code) => code(&mut self.with(args)),
            _ => self.like(name, args).map(Reply::Done),
        }
    }

    /// Does what this built-in does where no dialect has changed it.
    pub fn as_usual(&mut self) -> ValueResult {
        self.like(self.name(), self.args)
    }

    /// Likewise for one that may call a procedure.
    pub fn reply_as_usual(&mut self) -> ReplyResult {
        self.reply_like(self.name(), self.args)
    }

    /// The student languages take nothing else for a test.
    pub fn boolean(&self, test: Value) -> ValueResult {
        if let Value::True | Value::False = test {
            return Ok(test);
        }
        let given = self.runtime.brief(test);
        let why =
            prose!("a student language needs a boolean for a test, and this one is `{given}`");
        Err(Problem::Type(why).into())
    }

    /// Racket takes only one value here. Other Schemes may do as they like.
    pub fn single(&self, result: Value) -> ValueResult {
        let heap = &self.runtime.heap;
        if heap.tag(result) != Some(Tag::TUPLE) || !heap.is_of_racket {
            return Ok(result);
        }
        let count = heap.contents(result).len();
        Err(Problem::Arity(prose!("one value is needed here, and there are {count}")).into())
    }
}

/// `None` only if it is negative. A number too large for a 32-bit machine is past every limit there too.
pub fn as_count(number: i64) -> Option<usize> {
    (number >= 0).then(|| usize::try_from(number).unwrap_or(usize::MAX))
}
