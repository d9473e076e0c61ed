//! Values as OCaml's top level shows them, on an explicit stack.

use std::fmt::{self, Write};

use evaldiff_syntax::{Descriptor, Tag, ml_char, ml_float, ml_string};
use rustc_hash::FxHashSet;

use super::scheme::{BoundedText, PrintedText};
use crate::{Heap, Promise, Value};
use PrintTask::{Leave, Print, Tail, Text};
use ValueContext::{Argument, Free};

/// The most `::`s that are written in a row.
const MAX_CHAIN: usize = 16;

enum PrintTask {
    Print(Value, ValueContext),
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
    out: BoundedText,
    tasks: Vec<PrintTask>,
    enclosing: FxHashSet<Value>,
}

pub(super) fn print(heap: &Heap<'_>, value: Value, room: usize) -> PrintedText {
    let tasks = vec![Print(value, Free)];
    let mut printer =
        Printer { heap, out: BoundedText::new(room), tasks, enclosing: FxHashSet::default() };
    let mut result = Ok(());
    while let (Ok(()), Some(task)) = (result, printer.tasks.pop()) {
        result = match task {
            Print(value, context) => printer.value(value, context),
            Tail(tail) => printer.tail(tail),
            Text(text) => printer.out.write_str(text),
            Leave(object) => {
                printer.enclosing.remove(&object);
                Ok(())
            }
        };
    }
    printer.out.finish(result)
}

impl Printer<'_, '_> {
    /// False if the object is inside itself.
    fn enter(&mut self, object: Value) -> bool {
        let is_new = self.enclosing.insert(object);
        if is_new {
            self.tasks.push(Leave(object));
        }
        is_new
    }

    fn value(&mut self, value: Value, context: ValueContext) -> fmt::Result {
        let heap = self.heap;
        let is_object = matches!(
            value,
            Value::Pair(_) | Value::Box(_) | Value::Vector(_) | Value::Block(_) | Value::Promise(_)
        );
        if heap.is_unpatched(value) {
            return self.out.write_str("<unpatched>");
        } else if is_object && !self.enter(value) {
            return self.out.write_str("<cycle>");
        }
        let text = match value {
            Value::Void => "()",
            Value::Null => "[]",
            Value::True => "true",
            Value::False => "false",
            Value::Int(n) => return self.number(&n.to_string(), context),
            Value::Float(bits) => return self.number(&ml_float(f64::from_bits(bits)), context),
            Value::Exact(number) => return self.out.exact(heap.exact(number)),
            Value::Char(code) => &ml_char(char::from(code as u8)),
            Value::String(text) => {
                let text = heap.string(text);
                &ml_string(&text[..text.floor_char_boundary(self.out.room())])
            }
            Value::Closure(_) | Value::Builtin(_) => "<fun>",
            Value::Tag(tag) => tag.constructor().map_or("...", |it| it.name.as_str()),
            Value::Pair(pair) if self.is_improper(value) => {
                let [head, tail] = heap.pair(pair);
                let (open, close) = if context == Free { ("", "") } else { ("(", ")") };
                self.tasks.extend([Text(close), Print(tail, Free)]);
                self.tasks.extend([Text(" :: "), Print(head, Argument)]);
                open
            }
            Value::Pair(pair) => {
                let [head, tail] = heap.pair(pair);
                self.tasks.extend([Tail(tail), Print(head, Free)]);
                "["
            }
            Value::Vector(array) => {
                self.tasks.push(Text("|]"));
                for (place, &item) in
                    heap.vector(array).iter().enumerate().take(self.out.room()).rev()
                {
                    self.tasks.extend([Print(item, Free), Text(if place > 0 { "; " } else { "" })]);
                }
                "[|"
            }
            Value::Box(contents) => {
                self.tasks.extend([Text("}"), Print(heap.unbox(contents), Free)]);
                "{contents = "
            }
            Value::Promise(promise) => match heap.promise(promise) {
                Promise::Forced(inner) => return self.applied("lazy", inner, context),
                _ => "<lazy>",
            },
            Value::Block(_) if let Some(tag) = heap.tag(value) => {
                return self.block(tag, heap.contents(value), context);
            }
            _ => "<undefined>",
        };
        self.out.write_str(text)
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

    fn number(&mut self, digits: &str, context: ValueContext) -> fmt::Result {
        match context == Argument && digits.starts_with('-') {
            true => write!(self.out, "({digits})"),
            false => self.out.write_str(digits),
        }
    }

    fn tail(&mut self, tail: Value) -> fmt::Result {
        match tail {
            Value::Null => self.out.write_str("]"),
            _ if self.heap.is_unpatched(tail) => self.out.write_str("; <unpatched>]"),
            Value::Pair(pair) if self.enter(tail) => {
                let [head, tail] = self.heap.pair(pair);
                self.tasks.extend([Tail(tail), Print(head, Free)]);
                self.out.write_str("; ")
            }
            Value::Pair(_) => self.out.write_str("; <cycle>]"),
            _ => {
                self.tasks.push(Print(tail, Free));
                self.out.write_str("], with the tail ")
            }
        }
    }

    fn applied(&mut self, name: &str, argument: Value, context: ValueContext) -> fmt::Result {
        let (open, close) = if context == Argument { ("(", ")") } else { ("", "") };
        self.tasks.extend([Text(close), Print(argument, Argument)]);
        write!(self.out, "{open}{name} ")
    }

    fn block(&mut self, tag: Tag, fields: &[Value], context: ValueContext) -> fmt::Result {
        let (open, separator, close) = match tag.get() {
            Descriptor::Constructor(it) => {
                return self.applied(it.name.as_str(), fields[0], context);
            }
            Descriptor::Tuple => ("(", ", ", ")"),
            Descriptor::Record(_) => ("{", "; ", "}"),
            _ => return self.out.write_str("<fun>"),
        };
        self.tasks.push(Text(close));
        for (place, &field) in fields.iter().enumerate().take(self.out.room()).rev() {
            self.tasks.push(Print(field, Free));
            if let Some(record) = tag.record() {
                self.tasks.extend([" = ", record.fields[place].name.as_str()].map(Text));
            }
            self.tasks.push(Text(if place > 0 { separator } else { "" }));
        }
        self.out.write_str(open)
    }
}
