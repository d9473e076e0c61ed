//! Checked access to a built-in's arguments, whose number is already known to be right.

use std::ops::{Deref, Range};

use evaldiff_prose::prose;
use evaldiff_syntax::{Number, Tag};

use super::{Implementation, Reply, ReplyResult, ValueResult};
use crate::{Builtin, Fault, Handle, ITEM_WORK, Problem, Runtime, Value};

#[derive(Clone, Copy)]
pub struct Args<'a> {
    pub builtin: &'static Builtin,
    pub values: &'a [Value],
}

impl Deref for Args<'_> {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        self.values
    }
}

impl Args<'_> {
    #[cold]
    pub fn wrong(self, runtime: &Runtime<'_>, expected: &str, given: Value) -> Fault {
        let name = self.builtin.name();
        Problem::wrong_type(
            given,
            prose!("`{name}` needs {expected}, but is given `{}`", runtime.brief(given)),
        )
    }

    pub fn number(self, runtime: &mut Runtime<'_>, value: Value) -> Result<Number, Fault> {
        let number =
            runtime.heap.number(value).ok_or_else(|| self.wrong(runtime, "a number", value))?;
        runtime.spend(ITEM_WORK + number.bits() / 64)?;
        Ok(number)
    }

    /// An exact index below `bound`.
    pub fn index(self, runtime: &Runtime<'_>, value: Value, bound: usize) -> Result<usize, Fault> {
        match value {
            Value::Int(n) if n >= 0 && (n as u64) < bound as u64 => Ok(n as usize),
            _ => Err(self.wrong(runtime, &format!("an index below {bound}"), value)),
        }
    }

    /// A number of things, with no bound.
    pub fn count(self, runtime: &Runtime<'_>, value: Value) -> Result<usize, Fault> {
        let count = if let Value::Int(n) = value { as_count(n) } else { None };
        count.ok_or_else(|| self.wrong(runtime, "an exact integer that is not negative", value))
    }

    #[inline]
    pub fn pair(self, runtime: &Runtime<'_>, value: Value) -> Result<Handle, Fault> {
        if let Value::Pair(pair) = value {
            Ok(pair)
        } else {
            Err(self.wrong(runtime, "a pair", value))
        }
    }

    pub fn string_handle(self, runtime: &Runtime<'_>, value: Value) -> Result<Handle, Fault> {
        let Value::String(text) = value else { return Err(self.wrong(runtime, "a string", value)) };
        Ok(text)
    }

    pub fn string<'r>(self, runtime: &'r Runtime<'_>, value: Value) -> Result<&'r str, Fault> {
        self.string_handle(runtime, value).map(|text| runtime.heap.string(text))
    }

    /// The number of characters in a string.
    pub fn string_length(self, runtime: &Runtime<'_>, value: Value) -> Result<usize, Fault> {
        self.string_handle(runtime, value).map(|text| runtime.heap.text(text).length())
    }

    /// A copy of a string, once the work of reading it is paid.
    pub fn text(self, runtime: &mut Runtime<'_>, value: Value) -> Result<String, Fault> {
        let text = self.string(runtime, value)?.to_owned();
        runtime.spend(4 * ITEM_WORK + 2 * text.len() as u64).map(|()| text)
    }

    pub fn char(self, runtime: &Runtime<'_>, value: Value) -> Result<char, Fault> {
        let found = if let Value::Char(code) = value { char::from_u32(code as u32) } else { None };
        found.ok_or_else(|| self.wrong(runtime, "a character", value))
    }

    pub fn procedure(self, runtime: &Runtime<'_>, value: Value) -> ValueResult {
        if runtime.heap.is_procedure(value) {
            Ok(value)
        } else {
            Err(self.wrong(runtime, "a procedure", value))
        }
    }

    /// A procedure that takes this many arguments. Racket asks before it makes any call.
    pub fn procedure_of(self, runtime: &Runtime<'_>, value: Value, count: usize) -> ValueResult {
        let takes_them = match self.procedure(runtime, value)? {
            Value::Closure(closure) => {
                runtime.check_arity(runtime.heap.closure(closure).lambda, count).is_ok()
            }
            Value::Builtin(builtin) => builtin.takes_somewhere(count),
            _ => true,
        };
        if takes_them {
            return Ok(value);
        }
        let plural = if count == 1 { "" } else { "s" };
        Err(self.wrong(runtime, &format!("a procedure of {count} argument{plural}"), value))
    }

    pub fn changeable(self, runtime: &Runtime<'_>, value: Value) -> Result<(), Fault> {
        match runtime.is_constant(value) {
            true => {
                Err(self.wrong(runtime, "data that can be changed, which a literal cannot", value))
            }
            false => Ok(()),
        }
    }

    /// The length of something that is to be made, if there is the time and the room for it.
    pub fn length(self, runtime: &mut Runtime<'_>, value: Value) -> Result<usize, Fault> {
        let length = self.count(runtime, value)?;
        runtime.make_room(length.saturating_mul(3 * size_of::<Value>()))?;
        runtime.spend(length as u64).map(|()| length)
    }

    /// The optional start and end that come at `first`, within something of this length.
    pub fn bounds(
        self,
        runtime: &Runtime<'_>,
        first: usize,
        length: usize,
    ) -> Result<Range<usize>, Fault> {
        let end =
            self.get(first + 1).map_or(Ok(length), |&end| self.index(runtime, end, length + 1))?;
        Ok(self.get(first).map_or(Ok(0), |&start| self.index(runtime, start, end + 1))?..end)
    }

    /// The refusal of an operand that real systems take.
    pub fn lacking(self, runtime: &Runtime<'_>, given: Value) -> Fault {
        let (name, given) = (self.builtin.name(), runtime.brief(given));
        Problem::Lacking(prose!("evaldiff does not have `{name}` of {given}")).into()
    }

    /// The refusal of a result that is no real number.
    pub fn complex(self, runtime: &Runtime<'_>, given: Value) -> Fault {
        let (name, given) = (self.builtin.name(), runtime.brief(given));
        Problem::Lacking(prose!("`{name}` of {given} is a complex number, and evaldiff has none"))
            .into()
    }

    /// The items of a proper list.
    pub fn list(self, runtime: &mut Runtime<'_>, list: Value) -> Result<Vec<Value>, Fault> {
        ListWalk::new(list).items(runtime)?.ok_or_else(|| self.wrong(runtime, "a list", list))
    }
}

/// A walk along a list's pairs, which notices when it has gone round a cycle (Brent's method).
pub struct ListWalk {
    list: Value,
    rest: Value,
    landmark: Value,
    pub length: u64,
}

impl ListWalk {
    pub fn new(list: Value) -> ListWalk {
        ListWalk { list, rest: list, landmark: Value::Void, length: 0 }
    }

    pub fn next(&mut self, runtime: &mut Runtime<'_>) -> Result<Option<Handle>, Fault> {
        let Value::Pair(pair) = self.rest else { return Ok(None) };
        if self.rest == self.landmark {
            return Ok(None);
        }
        runtime.spend(ITEM_WORK / 2)?;
        self.length += 1;
        if self.length.is_power_of_two() {
            self.landmark = self.rest;
        }
        self.rest = runtime.heap.pair(pair)[1];
        Ok(Some(pair))
    }

    /// All the items, if it is a proper list.
    pub fn items(mut self, runtime: &mut Runtime<'_>) -> Result<Option<Vec<Value>>, Fault> {
        let mut items = Vec::new();
        while let Some(pair) = self.next(runtime)? {
            items.push(runtime.heap.pair(pair)[0]);
        }
        Ok(self.ended_properly().then_some(items))
    }

    pub fn skip_to_end(&mut self, runtime: &mut Runtime<'_>) -> Result<(), Fault> {
        while self.next(runtime)?.is_some() {}
        Ok(())
    }

    /// Whether a walk that has ended did so by coming round.
    pub fn is_in_a_cycle(&self) -> bool {
        matches!(self.rest, Value::Pair(_))
    }

    pub fn ended_properly(&self) -> bool {
        self.rest == Value::Null
    }

    pub fn finish(&self, runtime: &Runtime<'_>, args: Args<'_>) -> Result<(), Fault> {
        if self.ended_properly() { Ok(()) } else { Err(args.wrong(runtime, "a list", self.list)) }
    }
}

/// The answer is remembered for every pair on the way, so a loop of `rest`s takes linear time.
pub fn is_list(runtime: &mut Runtime<'_>, list: Value) -> Result<bool, Fault> {
    let (mut walk, mut passed) = (ListWalk::new(list), Vec::new());
    let is_proper = loop {
        match walk.next(runtime)? {
            Some(pair) if runtime.heap.is_known_list(pair) => break true,
            Some(pair) => passed.push(pair),
            None => break walk.ended_properly(),
        }
    };
    if is_proper {
        passed.into_iter().for_each(|pair| runtime.heap.remember_list(pair));
    }
    Ok(is_proper)
}

/// Makes a list, if there is the time and the room for it.
pub fn new_list(runtime: &mut Runtime<'_>, items: &[Value], tail: Value) -> ValueResult {
    runtime.spend(items.len() as u64 * ITEM_WORK)?;
    runtime.make_room(2 * size_of_val(items))?;
    Ok(runtime.heap.new_list(items, tail))
}

pub fn list_of(runtime: &mut Runtime<'_>, items: &[Value]) -> ValueResult {
    new_list(runtime, items, Value::Null)
}

/// `None` only if it is negative. A number too large for a 32-bit machine is past every limit there too.
pub fn as_count(number: i64) -> Option<usize> {
    (number >= 0).then(|| usize::try_from(number).unwrap_or(usize::MAX))
}

impl Args<'_> {
    /// Does what another built-in does, with errors in the name of this one.
    pub fn like(self, runtime: &mut Runtime<'_>, name: &str, values: &[Value]) -> ValueResult {
        match runtime.builtins.usual(name).action {
            Implementation::Direct(code) | Implementation::Numeric(_, code) => {
                code(runtime, Args { values, ..self })
            }
            _ => unreachable!("`{name}` calls nothing"),
        }
    }

    /// Likewise for one that may call a procedure.
    pub fn call_like(self, runtime: &mut Runtime<'_>, name: &str, values: &[Value]) -> ReplyResult {
        match runtime.builtins.usual(name).action {
            Implementation::Calling(code) => code(runtime, Args { values, ..self }),
            _ => self.like(runtime, name, values).map(Reply::Done),
        }
    }

    /// Does what this built-in does where no dialect has changed it.
    pub fn as_usual(self, runtime: &mut Runtime<'_>) -> ValueResult {
        self.like(runtime, self.builtin.name(), &self)
    }

    /// Likewise for one that may call a procedure.
    pub fn call_as_usual(self, runtime: &mut Runtime<'_>) -> ReplyResult {
        self.call_like(runtime, self.builtin.name(), &self)
    }
}

pub fn boolean(runtime: &Runtime<'_>, test: Value) -> ValueResult {
    if let Value::True | Value::False = test {
        return Ok(test);
    }
    let given = runtime.brief(test);
    Err(Problem::Type(prose!(
        "a student language needs a boolean for a test, and this one is `{given}`"
    ))
    .into())
}

/// Racket takes only one value here. Other Schemes may do as they like.
pub fn single(runtime: &Runtime<'_>, result: Value) -> ValueResult {
    if runtime.heap.tag(result) == Some(Tag::TUPLE)
        && runtime.program().language.dialect().is_of_racket()
    {
        let count = runtime.heap.contents(result).len();
        return Err(
            Problem::Arity(prose!("one value is needed here, and there are {count}")).into()
        );
    }
    Ok(result)
}
