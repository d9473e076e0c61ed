//! Values as OCaml's top level shows them, on an explicit stack.

use std::fmt::{self, Write};

use evaldiff_syntax::{Descriptor, Tag, ml_char, ml_float, ml_string};
use rustc_hash::FxHashSet;

use super::scheme::{Page, Printed};
use crate::{Heap, Promise, Value};

/// The most `::`s that are written in a row.
const MAX_CHAIN: usize = 16;

enum Task {
    Value(Value, Position),
    /// The tail of a list that is being printed.
    Tail(Value),
    Text(&'static str),
    /// All of this object has been printed, so to meet it again is no cycle.
    Leave(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Free,
    /// After a constructor, where another with an argument needs brackets.
    Argument,
}

struct Printer<'h, 'p> {
    heap: &'h Heap<'p>,
    page: Page,
    tasks: Vec<Task>,
    around: FxHashSet<Value>,
}

pub(super) fn print(heap: &Heap<'_>, value: Value, room: usize) -> Printed {
    let tasks = vec![Task::Value(value, Position::Free)];
    let mut printer = Printer { heap, page: Page::new(room), tasks, around: FxHashSet::default() };
    let mut result = Ok(());
    while let (Ok(()), Some(task)) = (result, printer.tasks.pop()) {
        result = match task {
            Task::Value(value, position) => printer.value(value, position),
            Task::Tail(tail) => printer.tail(tail),
            Task::Text(text) => printer.page.write_str(text),
            Task::Leave(object) => {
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
            self.tasks.push(Task::Leave(object));
        }
        is_new
    }

    fn value(&mut self, value: Value, position: Position) -> fmt::Result {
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
                let (open, close) = if position == Position::Free { ("", "") } else { ("(", ")") };
                self.tasks.extend([Task::Text(close), Task::Value(tail, Position::Free)]);
                self.tasks.extend([Task::Text(" :: "), Task::Value(head, Position::Argument)]);
                open
            }
            Value::Pair(pair) => {
                let [head, tail] = heap.pair(pair);
                self.tasks.extend([Task::Tail(tail), Task::Value(head, Position::Free)]);
                "["
            }
            Value::Box(contents) => {
                self.tasks
                    .extend([Task::Text("}"), Task::Value(heap.unbox(contents), Position::Free)]);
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

    fn number(&mut self, digits: &str, position: Position) -> fmt::Result {
        match position == Position::Argument && digits.starts_with('-') {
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
                self.tasks.extend([Task::Tail(tail), Task::Value(head, Position::Free)]);
                self.page.write_str("; ")
            }
            Value::Pair(_) => self.page.write_str("; <cycle>]"),
            _ => {
                self.tasks.push(Task::Value(tail, Position::Free));
                self.page.write_str("], with the tail ")
            }
        }
    }

    fn applied(&mut self, name: &str, argument: Value, position: Position) -> fmt::Result {
        let (open, close) = if position == Position::Argument { ("(", ")") } else { ("", "") };
        self.tasks.extend([Task::Text(close), Task::Value(argument, Position::Argument)]);
        write!(self.page, "{open}{name} ")
    }

    fn block(&mut self, tag: Tag, fields: &[Value], position: Position) -> fmt::Result {
        let (open, separator, close) = match tag.get() {
            Descriptor::Constructor(it) => {
                return self.applied(it.name.as_str(), fields[0], position);
            }
            Descriptor::Tuple => ("(", ", ", ")"),
            Descriptor::Record(_) => ("{", "; ", "}"),
            _ => return self.page.write_str("<fun>"),
        };
        self.tasks.push(Task::Text(close));
        for (place, &field) in fields.iter().enumerate().take(self.page.room()).rev() {
            self.tasks.push(Task::Value(field, Position::Free));
            if let Some(record) = tag.record() {
                self.tasks.extend([" = ", record.fields[place].name.as_str()].map(Task::Text));
            }
            self.tasks.push(Task::Text(if place > 0 { separator } else { "" }));
        }
        self.page.write_str(open)
    }
}
