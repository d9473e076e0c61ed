//! Values as OCaml's top level shows them, on an explicit stack.

use std::fmt::{self, Write};

use evaldiff_syntax::{Descriptor, Tag, ml_char, ml_float, ml_string};
use rustc_hash::FxHashSet;

use super::scheme::{BoundedText, PrintedText};
use crate::{Heap, Promise, Value};

/// The most `::`s that are written in a row.
const MAX_CHAIN: usize = 16;

enum PrintTask {
    Value(Value, ValueContext),
    /// The tail of a list that is being printed.
    Tail(Value),
    Text(&'static str),
    /// All of this object has been printed, so to meet it again is no cycle.
    Leave(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueContext {
    Free,
    /// After a constructor, where another with an argument needs brackets.
    Argument,
}

struct Printer<'h, 'p> {
    heap: &'h Heap<'p>,
    page: BoundedText,
    tasks: Vec<PrintTask>,
    around: FxHashSet<Value>,
}

pub(super) fn print(heap: &Heap<'_>, value: Value, room: usize) -> PrintedText {
    let tasks = vec![PrintTask::Value(value, ValueContext::Free)];
    let mut printer =
        Printer { heap, page: BoundedText::new(room), tasks, around: FxHashSet::default() };
    let mut result = Ok(());
    while let (Ok(()), Some(task)) = (result, printer.tasks.pop()) {
        result = match task {
            PrintTask::Value(value, position) => printer.value(value, position),
            PrintTask::Tail(tail) => printer.tail(tail),
            PrintTask::Text(text) => printer.page.write_str(text),
            PrintTask::Leave(object) => {
                printer.around.remove(&object);
                Ok(())
            }
        };
    }
    printer.page.finish(result)
}

impl Printer<'_, '_> {
    /// False if the object is inside itself.
    fn enter(&mut self, object: Value) -> bool {
        let is_new = self.around.insert(object);
        if is_new {
            self.tasks.push(PrintTask::Leave(object));
        }
        is_new
    }

    fn value(&mut self, value: Value, position: ValueContext) -> fmt::Result {
        let heap = self.heap;
        let is_object =
            matches!(value, Value::Pair(_) | Value::Box(_) | Value::Block(_) | Value::Promise(_));
        if heap.is_unpatched(value) {
            return self.page.write_str("<unpatched>");
        } else if is_object && !self.enter(value) {
            return self.page.write_str("<cycle>");
        }
        let text = match value {
            Value::Void => "()",
            Value::Null => "[]",
            Value::True => "true",
            Value::False => "false",
            Value::Int(n) => return self.number(&n.to_string(), position),
            Value::Float(bits) => return self.number(&ml_float(f64::from_bits(bits)), position),
            Value::Exact(number) => return self.page.exact(heap.exact(number)),
            Value::Char(code) => &ml_char(char::from(code as u8)),
            Value::String(text) => {
                let text = heap.string(text);
                &ml_string(&text[..text.floor_char_boundary(self.page.room())])
            }
            Value::Closure(_) | Value::Builtin(_) => "<fun>",
            Value::Tag(tag) => tag.constructor().map_or("...", |it| it.name.as_str()),
            Value::Pair(pair) if self.is_improper(value) => {
                let [head, tail] = heap.pair(pair);
                let (open, close) =
                    if position == ValueContext::Free { ("", "") } else { ("(", ")") };
                self.tasks
                    .extend([PrintTask::Text(close), PrintTask::Value(tail, ValueContext::Free)]);
                self.tasks.extend([
                    PrintTask::Text(" :: "),
                    PrintTask::Value(head, ValueContext::Argument),
                ]);
                open
            }
            Value::Pair(pair) => {
                let [head, tail] = heap.pair(pair);
                self.tasks
                    .extend([PrintTask::Tail(tail), PrintTask::Value(head, ValueContext::Free)]);
                "["
            }
            Value::Box(contents) => {
                self.tasks.extend([
                    PrintTask::Text("}"),
                    PrintTask::Value(heap.unbox(contents), ValueContext::Free),
                ]);
                "{contents = "
            }
            Value::Promise(promise) => match heap.promise(promise) {
                Promise::Forced(inner) => return self.applied("lazy", inner, position),
                _ => "<lazy>",
            },
            Value::Block(_) if let Some(tag) = heap.tag(value) => {
                return self.block(tag, heap.contents(value), position);
            }
            _ => "<undefined>",
        };
        self.page.write_str(text)
    }

    /// Whether a short list ends in something other than `[]`, as only an untyped program's can.
    fn is_improper(&self, mut list: Value) -> bool {
        for _ in 0..MAX_CHAIN {
            match list {
                _ if self.heap.is_unpatched(list) => return true,
                Value::Pair(pair) => list = self.heap.pair(pair)[1],
                _ => return list != Value::Null,
            }
        }
        false
    }

    fn number(&mut self, digits: &str, position: ValueContext) -> fmt::Result {
        match position == ValueContext::Argument && digits.starts_with('-') {
            true => write!(self.page, "({digits})"),
            false => self.page.write_str(digits),
        }
    }

    fn tail(&mut self, tail: Value) -> fmt::Result {
        match tail {
            Value::Null => self.page.write_str("]"),
            _ if self.heap.is_unpatched(tail) => self.page.write_str("; <unpatched>]"),
            Value::Pair(pair) if self.enter(tail) => {
                let [head, tail] = self.heap.pair(pair);
                self.tasks
                    .extend([PrintTask::Tail(tail), PrintTask::Value(head, ValueContext::Free)]);
                self.page.write_str("; ")
            }
            Value::Pair(_) => self.page.write_str("; <cycle>]"),
            _ => {
                self.tasks.push(PrintTask::Value(tail, ValueContext::Free));
                self.page.write_str("], with the tail ")
            }
        }
    }

    fn applied(&mut self, name: &str, argument: Value, position: ValueContext) -> fmt::Result {
        let (open, close) = if position == ValueContext::Argument { ("(", ")") } else { ("", "") };
        self.tasks
            .extend([PrintTask::Text(close), PrintTask::Value(argument, ValueContext::Argument)]);
        write!(self.page, "{open}{name} ")
    }

    fn block(&mut self, tag: Tag, fields: &[Value], position: ValueContext) -> fmt::Result {
        let (open, separator, close) = match tag.get() {
            Descriptor::Constructor(it) => {
                return self.applied(it.name.as_str(), fields[0], position);
            }
            Descriptor::Tuple => ("(", ", ", ")"),
            Descriptor::Record(_) => ("{", "; ", "}"),
            _ => return self.page.write_str("<fun>"),
        };
        self.tasks.push(PrintTask::Text(close));
        for (place, &field) in fields.iter().enumerate().take(self.page.room()).rev() {
            self.tasks.push(PrintTask::Value(field, ValueContext::Free));
            if let Some(record) = tag.record() {
                self.tasks.extend([" = ", record.fields[place].name.as_str()].map(PrintTask::Text));
            }
            self.tasks.push(PrintTask::Text(if place > 0 { separator } else { "" }));
        }
        self.page.write_str(open)
    }
}
