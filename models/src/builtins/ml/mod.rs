//! ML's built-ins: OCaml's library, and the forms that the reader turns into calls.
//!
//! They are curried. Given too few arguments, one gives a block that holds it and them.

mod compare;
mod control;
mod data;
mod format;
mod lists;
mod matching;
mod numbers;
mod text;
mod traversal;

use evaldiff_syntax::{Span, Tag};

use super::calling::Task;
use super::{Args, Builtin, Reply};
use crate::Fault;
use crate::runtime::{Handle, ITEM_WORK, Roots, Runtime, Value};

type Answer = Result<Value, Fault>;

/// The tables, each under its heading in the manual.
pub static TABLES: [(&str, &[Builtin]); 7] = [
    ("Numbers", numbers::TABLE),
    ("Comparison", compare::TABLE),
    ("Tuples and references", data::TABLE),
    ("Lists", lists::TABLE),
    ("Lists and functions", traversal::TABLE),
    ("Text and output", text::TABLE),
    ("Functions, exceptions and laziness", control::TABLE),
];

/// A built-in of ML that waits for a call's result.
pub(super) struct Job {
    work: Work,
    /// The arguments still to be given to what the call returns, last first.
    later: Vec<Value>,
}

enum Work {
    Force(Handle),
    Loop(control::Loop),
    Select(matching::Selection),
    Walk(traversal::Walk),
    Sort(traversal::Sort),
}

impl Work {
    /// Asks for a call, and goes on with its result.
    fn call(self, parts: Vec<Value>) -> Reply {
        Job { work: self, later: Vec::new() }.call(parts)
    }

    /// Likewise for a curried function of two arguments.
    fn call_with_two(self, function: Value, first: Value, second: Value) -> Reply {
        Job { work: self, later: vec![second] }.call(vec![function, first])
    }
}

impl Job {
    fn call(self, parts: Vec<Value>) -> Reply {
        Reply::Call { parts, then: Some(Task::of_ml(self)) }
    }

    pub fn resume(mut self, runtime: &mut Runtime<'_>, result: Value) -> Result<Reply, Fault> {
        runtime.spend(8 * ITEM_WORK)?;
        runtime.make_room(0)?;
        if let Some(argument) = self.later.pop() {
            return Ok(self.call(vec![result, argument]));
        }
        match self.work {
            Work::Force(promise) => Ok(control::forced(runtime, promise, result)),
            Work::Loop(repetition) => Ok(repetition.receive(result)),
            Work::Select(selection) => selection.receive(runtime, result),
            Work::Walk(walk) => walk.receive(runtime, result),
            Work::Sort(sort) => sort.receive(runtime, result),
        }
    }

    pub fn is_handler(&self) -> bool {
        matches!(&self.work, Work::Select(selection) if selection.is_handler())
    }

    /// An exception has come up to it. Only a handler has more to do.
    pub fn interrupt(
        self,
        runtime: &mut Runtime<'_>,
        exception: Value,
        raised_at: Span,
    ) -> Option<Result<Reply, Fault>> {
        match self.work {
            Work::Select(selection) if selection.is_handler() => {
                return Some(selection.handle(runtime, exception, raised_at));
            }
            Work::Force(promise) => control::failed(runtime, promise, exception),
            _ => {}
        }
        None
    }

    pub fn trace(&self, roots: &mut Roots) {
        roots.task_bytes += size_of::<Job>();
        roots.values(&self.later);
        match &self.work {
            Work::Force(promise) => roots.value(Value::Promise(*promise)),
            Work::Loop(repetition) => repetition.trace(roots),
            Work::Select(selection) => selection.trace(roots),
            Work::Walk(walk) => walk.trace(roots),
            Work::Sort(sort) => sort.trace(roots),
        }
    }
}

/// The built-in, waiting for the rest of its arguments.
pub(super) fn partial(
    runtime: &mut Runtime<'_>,
    builtin: &'static Builtin,
    given: &[Value],
) -> Value {
    runtime.heap.new_block(Tag::PARTIAL, &[&[Value::Builtin(builtin)], given].concat())
}

/// A value of one of OCaml's own constructors.
fn construct(runtime: &mut Runtime<'_>, name: &str, argument: Option<Value>) -> Value {
    let tag = Tag::predefined(name).expect("the built-ins name only predefined constructors");
    argument.map_or(Value::Tag(tag), |argument| runtime.heap.new_block(tag, &[argument]))
}

fn option(runtime: &mut Runtime<'_>, value: Option<Value>) -> Value {
    construct(runtime, if value.is_some() { "Some" } else { "None" }, value)
}

fn raise(runtime: &mut Runtime<'_>, name: &str, message: Option<&str>) -> Fault {
    let message = message.map(|text| runtime.heap.new_string(text.to_owned()));
    let exception = construct(runtime, name, message);
    runtime.raise(exception, None)
}

/// Raises one of the two exceptions in which OCaml keeps a place. Here that is left blank.
fn raise_placed(runtime: &mut Runtime<'_>, name: &str) -> Fault {
    let file = runtime.heap.new_string(String::new());
    let place = runtime.heap.new_block(Tag::TUPLE, &[file, Value::Int(0), Value::Int(0)]);
    let exception = construct(runtime, name, Some(place));
    runtime.raise(exception, None)
}

impl Args<'_> {
    fn int(self, runtime: &Runtime<'_>, value: Value) -> Result<i64, Fault> {
        match value {
            Value::Int(n) => Ok(n),
            Value::Exact(_) => Err(self.wrong(runtime, "an int of at most 63 bits", value)),
            _ => Err(self.wrong(runtime, "an int", value)),
        }
    }

    fn float(self, runtime: &Runtime<'_>, value: Value) -> Result<f64, Fault> {
        let Value::Float(bits) = value else { return Err(self.wrong(runtime, "a float", value)) };
        Ok(f64::from_bits(bits))
    }

    fn truth(self, runtime: &Runtime<'_>, value: Value) -> Result<bool, Fault> {
        match value {
            Value::True | Value::False => Ok(value.is_true()),
            _ => Err(self.wrong(runtime, "a bool", value)),
        }
    }

    fn character(self, runtime: &Runtime<'_>, value: Value) -> Result<char, Fault> {
        let Value::Char(code) = value else { return Err(self.wrong(runtime, "a char", value)) };
        Ok(char::from(code as u8))
    }

    fn couple(self, runtime: &Runtime<'_>, value: Value) -> Result<[Value; 2], Fault> {
        match *runtime.heap.contents(value) {
            [first, second] if runtime.heap.tag(value) == Some(Tag::TUPLE) => Ok([first, second]),
            _ => Err(self.wrong(runtime, "a pair", value)),
        }
    }

    /// A list's head and tail, unless it is empty.
    fn cell(self, runtime: &Runtime<'_>, list: Value) -> Result<Option<[Value; 2]>, Fault> {
        match list {
            Value::Null => Ok(None),
            Value::Pair(pair) => Ok(Some(runtime.heap.pair(pair))),
            _ => Err(self.wrong(runtime, "a list", list)),
        }
    }
}
