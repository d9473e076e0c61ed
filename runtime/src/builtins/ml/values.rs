//! Making and checking the values of OCaml's own types, and raising its own exceptions.

use evaldiff_prose::prose;
use evaldiff_syntax::{Symbol, Tag};

use crate::builtin_interface::{Call, ValueResult};
use crate::{Fault, Problem, Runtime, Value};

/// A value of one of OCaml's own constructors.
pub fn construct(call: &mut Call, name: &str, argument: Option<Value>) -> Value {
    let tag = Tag::predefined(name).expect("the built-ins name only predefined constructors");
    argument.map_or(Value::Tag(tag), |argument| call.runtime.heap.new_block(tag, &[argument]))
}

pub fn option(call: &mut Call, value: Option<Value>) -> Value {
    construct(call, if value.is_some() { "Some" } else { "None" }, value)
}

pub fn raise(call: &mut Call, name: &str, message: Option<&str>) -> Fault {
    let message = message.map(|text| call.runtime.heap.new_string(text.to_owned()));
    let exception = construct(call, name, message);
    call.runtime.raise(exception, None)
}

/// Raises one of the two exceptions in which OCaml keeps a place. Here that is left blank.
pub fn raise_placed(call: &mut Call, name: &str) -> Fault {
    let file = call.runtime.heap.new_string(String::new());
    let place = call.runtime.heap.new_block(Tag::TUPLE, &[file, Value::Int(0), Value::Int(0)]);
    let exception = construct(call, name, Some(place));
    call.runtime.raise(exception, None)
}

impl Call<'_, '_> {
    pub fn int(&self, value: Value) -> Result<i64, Fault> {
        match value {
            Value::Int(n) => Ok(n),
            Value::Exact(_) => Err(self.wrong("an int of at most 63 bits", value)),
            _ => Err(self.wrong("an int", value)),
        }
    }

    pub fn float(&self, value: Value) -> Result<f64, Fault> {
        let Value::Float(bits) = value else { return Err(self.wrong("a float", value)) };
        Ok(f64::from_bits(bits))
    }

    pub fn truth(&self, value: Value) -> Result<bool, Fault> {
        self.require(matches!(value, Value::True | Value::False), "a bool", value)?;
        Ok(value.is_true())
    }

    pub fn character(&self, value: Value) -> Result<char, Fault> {
        let Value::Char(code) = value else { return Err(self.wrong("a char", value)) };
        Ok(char::from(code as u8))
    }

    pub fn tuple_of_two(&self, value: Value) -> Result<[Value; 2], Fault> {
        match *self.runtime.heap.contents(value) {
            [first, second] if self.runtime.heap.tag(value) == Some(Tag::TUPLE) => {
                Ok([first, second])
            }
            _ => Err(self.wrong("a pair", value)),
        }
    }

    /// A list's head and tail, unless it is empty.
    pub fn head_and_tail(&self, list: Value) -> Result<Option<[Value; 2]>, Fault> {
        match list {
            Value::Null => Ok(None),
            Value::Pair(pair) => Ok(Some(self.runtime.heap.pair(pair))),
            _ => Err(self.wrong("a list", list)),
        }
    }
}

/// Where the field is among the record's contents. A reference is a record of one.
pub fn position(runtime: &Runtime<'_>, record: Value, name: Symbol) -> Result<usize, Fault> {
    let found = match record {
        Value::Box(_) => (name.as_str() == "contents").then_some(0),
        _ => runtime.heap.tag(record).and_then(|tag| tag.record()?.position(name)),
    };
    let complaint = || {
        prose!("`.{name}` needs a record with that field, but is given `{}`", runtime.brief(record))
    };
    found.ok_or_else(|| Problem::Type(complaint()).into())
}

pub fn field(runtime: &Runtime<'_>, record: Value, name: Symbol) -> ValueResult {
    Ok(runtime.heap.contents(record)[position(runtime, record, name)?])
}
