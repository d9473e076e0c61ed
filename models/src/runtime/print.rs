//! `write` and `display`, on an explicit stack. Cycles get R7RS's datum labels.

use std::fmt::{self, Write};

use evaldiff_syntax::{Number, write_char, write_string};
use rustc_hash::FxHashMap;

use super::{Heap, ITEM_WORK, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// As the reader reads it.
    Write,
    /// Strings and characters stand for themselves.
    Display,
}

pub(super) struct Printed {
    pub text: String,
    /// False if the text would have been longer than was allowed.
    pub complete: bool,
    pub work: u64,
}

/// The objects that lie on a cycle, each with its label once it has been printed.
type Labels = FxHashMap<Value, Option<usize>>;

pub(super) fn print(heap: &Heap<'_>, value: Value, style: Style, room: usize) -> Printed {
    let (labels, work) =
        if heap.may_be_cyclic { find_cycles(heap, value) } else { Default::default() };
    Printer { heap, style, labels, next_label: 0, page: Page { work, ..Page::new(room) } }
        .run(value)
}

/// The start of a value, in time that does not depend on the value's size.
pub(super) fn excerpt(heap: &Heap<'_>, value: Value, style: Style, room: usize) -> Printed {
    Printer { heap, style, labels: Labels::default(), next_label: 0, page: Page::new(room) }
        .run(value)
}

fn find_cycles(heap: &Heap<'_>, root: Value) -> (Labels, u64) {
    let mut labels = Labels::default();
    let mut is_on_path: FxHashMap<Value, bool> = FxHashMap::default();
    let mut path = Vec::new();
    let mut next = Some(root);
    loop {
        if let Some(value) = next.filter(|&value| !heap.contents(value).is_empty()) {
            match is_on_path.get(&value) {
                Some(true) => drop(labels.insert(value, None)),
                Some(false) => {}
                None => {
                    is_on_path.insert(value, true);
                    path.push((value, heap.contents(value).iter()));
                }
            }
        }
        let Some((value, inside)) = path.last_mut() else {
            return (labels, is_on_path.len() as u64 * 4 * ITEM_WORK);
        };
        next = inside.next().copied();
        if next.is_none() {
            is_on_path.insert(*value, false);
            path.pop();
        }
    }
}

enum Task<'h> {
    Value(Value),
    /// The cdr of a pair that is being printed, and the bracket that will close it.
    Tail(Value, char),
    Items(&'h [Value]),
    Close(char),
}

pub(super) fn work_of_writing(length: usize) -> u64 {
    ITEM_WORK * (1 + length as u64)
}

/// Text that may grow only so long.
pub(super) struct Page {
    text: String,
    limit: usize,
    work: u64,
}

/// Running out of room is the only error.
impl Write for Page {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let fits = piece.floor_char_boundary(self.room());
        self.text.push_str(&piece[..fits]);
        if fits == piece.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl Page {
    pub fn new(limit: usize) -> Page {
        Page { text: String::new(), limit, work: 0 }
    }

    pub fn room(&self) -> usize {
        self.limit - self.text.len()
    }

    /// Finding a number's digits takes quadratic time, so one that cannot fit is not begun.
    pub fn exact(&mut self, number: &Number) -> fmt::Result {
        let bits = number.bits();
        if bits > 4_096 && bits / 4 > self.room() as u64 {
            return Err(fmt::Error);
        }
        self.work += (bits / 64).pow(2);
        write!(self, "{number}")
    }

    pub fn finish(self, result: fmt::Result) -> Printed {
        let work = self.work + work_of_writing(self.text.len());
        Printed { complete: result.is_ok(), work, text: self.text }
    }
}

struct Printer<'h, 'p> {
    heap: &'h Heap<'p>,
    style: Style,
    labels: Labels,
    next_label: usize,
    page: Page,
}

impl Write for Printer<'_, '_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.page.write_str(piece)
    }
}

impl<'h> Printer<'h, '_> {
    fn run(mut self, value: Value) -> Printed {
        let mut tasks = Vec::new();
        let mut result = self.value(value, &mut tasks);
        while let (Ok(()), Some(task)) = (result, tasks.pop()) {
            result = self.task(task, &mut tasks);
        }
        self.page.finish(result)
    }

    fn task(&mut self, task: Task<'h>, tasks: &mut Vec<Task<'h>>) -> fmt::Result {
        match task {
            Task::Value(value) => self.value(value, tasks),
            Task::Close(closer) | Task::Tail(Value::Null, closer) => self.write_char(closer),
            Task::Items([]) => self.write_char(')'),
            Task::Items([item, rest @ ..]) => {
                tasks.extend([Task::Items(rest), Task::Value(*item)]);
                self.write_char(' ')
            }
            Task::Tail(cdr, closer) => match (cdr, closer) {
                (Value::Pair(pair), ')') | (Value::MutablePair(pair), '}')
                    if !self.labels.contains_key(&cdr) =>
                {
                    let [car, cdr] = self.heap.pair(pair);
                    tasks.extend([Task::Tail(cdr, closer), Task::Value(car)]);
                    self.write_char(' ')
                }
                _ => {
                    tasks.extend([Task::Close(closer), Task::Value(cdr)]);
                    self.write_str(" . ")
                }
            },
        }
    }

    fn value(&mut self, value: Value, tasks: &mut Vec<Task<'h>>) -> fmt::Result {
        match self.labels.get(&value) {
            Some(&Some(label)) => return write!(self, "#{label}#"),
            Some(None) => {
                let label = self.next_label;
                self.next_label += 1;
                self.labels.insert(value, Some(label));
                write!(self, "#{label}=")?;
            }
            None => {}
        }
        let heap = self.heap;
        let text = match value {
            Value::Void => "#<void>",
            Value::Undefined => "#<undefined>",
            Value::Null => "()",
            Value::False => "#f",
            Value::True => "#t",
            Value::Closure(_) | Value::Builtin(_) => "#<procedure>",
            Value::Promise(_) => "#<promise>",
            Value::Tag(_) | Value::Block(_) => unreachable!("only ML has these"),
            Value::Int(n) => return write!(self, "{n}"),
            Value::Float(bits) => return write!(self, "{}", Number::Float(f64::from_bits(bits))),
            Value::Exact(number) => return self.page.exact(heap.exact(number)),
            Value::Symbol(name) if self.style == Style::Write => return write!(self, "{name}"),
            Value::Symbol(name) => name.as_str(),
            Value::String(text) if self.style == Style::Write => {
                return write_string(self, heap.string(text));
            }
            Value::String(text) => heap.string(text),
            Value::Char(code) => {
                let c = char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                return if self.style == Style::Write {
                    write_char(self, c)
                } else {
                    self.write_char(c)
                };
            }
            Value::Pair(pair) | Value::MutablePair(pair) => {
                let (opener, closer) =
                    if matches!(value, Value::Pair(_)) { ("(", ')') } else { ("{", '}') };
                let [car, cdr] = heap.pair(pair);
                tasks.extend([Task::Tail(cdr, closer), Task::Value(car)]);
                opener
            }
            Value::Vector(vector) => match heap.vector(vector) {
                [] => "#()",
                [first, rest @ ..] => {
                    tasks.extend([Task::Items(rest), Task::Value(*first)]);
                    "#("
                }
            },
            Value::Box(contents) => {
                tasks.push(Task::Value(heap.unbox(contents)));
                "#&"
            }
        };
        self.write_str(text)
    }
}
