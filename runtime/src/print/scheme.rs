//! `write` and `display`, on an explicit stack. Cycles get R7RS's datum labels.

use std::fmt::{self, Write};

use PrintTask::{Close, Expression, Items, Operands, Print, TableRest, Tail, Text};
use evaldiff_syntax::descriptor::{KeyEquality, StructurePrintStyle};
use evaldiff_syntax::{Descriptor, Number, Tag, write_char, write_string};
use rustc_hash::FxHashMap;

use crate::builtins::dialects::plait;
use crate::data::table::Entries;
use crate::{Heap, ITEM_WORK, Value};

const MAX_LOOKED_AT: usize = 100_000;
const MAX_LOOKING_WORK: u64 = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// As the reader reads it.
    Write,
    /// Strings and characters stand for themselves.
    Display,
    /// As Racket's prompt has it: quoted, or where it holds transparent structures, as an expression.
    Print,
    /// Likewise, with any structure as the call of its constructor.
    Construction,
}

pub(super) struct PrintedText {
    pub text: String,
    /// False if the text would have been longer than was allowed.
    pub complete: bool,
    pub work: u64,
}

/// The objects that lie on a cycle, each with its label once it has been printed.
type CycleLabels = FxHashMap<Value, Option<usize>>;

pub(super) fn print(heap: &Heap<'_>, value: Value, style: Style, room: usize) -> PrintedText {
    let (labels, work) = find_cycles(heap, value, usize::MAX);
    let out = BoundedText { work, ..BoundedText::new(room) };
    Printer { heap, style, labels, next_label: 0, out, tasks: Vec::new() }.run(value)
}

/// The start of a value, in time that does not depend on the value's size.
pub(super) fn excerpt(heap: &Heap<'_>, value: Value, style: Style, room: usize) -> PrintedText {
    let ((labels, _), out) = (find_cycles(heap, value, 4 * room), BoundedText::new(room));
    Printer { heap, style, labels, next_label: 0, out, tasks: Vec::new() }.run(value)
}

impl Heap<'_> {
    /// Racket 8.7 turns to an exponent sooner than others do, and gives it a sign.
    pub(crate) fn float_text(&self, x: f64) -> String {
        if self.is_of_racket
            && let Some((mantissa, exponent)) = format!("{x:e}").split_once('e')
            && let Ok(exponent) = exponent.parse::<i32>()
        {
            let zeros =
                exponent + 1 - mantissa.matches(|c: char| c.is_ascii_digit()).count() as i32;
            if exponent < -4 || (exponent >= 14 && zeros > 3) {
                return format!("{mantissa}e{exponent:+}");
            }
        }
        Number::Float(x).to_string()
    }

    /// Whether a structure is among the first `most` things in it.
    pub(super) fn holds_a_structure(&self, value: Value, most: usize) -> bool {
        self.find_structure(value, most, Style::Construction).0
    }

    /// Likewise for a structure that this style opens, and how many things were looked at.
    fn find_structure(&self, mut value: Value, most: usize, style: Style) -> (bool, usize) {
        let mut pending = Vec::new();
        for looked_at in 0..most {
            let opens =
                |look| look == StructurePrintStyle::Transparent || style == Style::Construction;
            match self.tag(value).map(Tag::structure) {
                Some(Some(structure)) if opens(structure.look) => return (true, looked_at),
                None if matches!(value, Value::MutablePair(_)) => return (true, looked_at),
                None if !self.contents(value).is_empty() => {
                    pending.push(self.contents(value).iter())
                }
                _ => {}
            }
            while pending.pop_if(|items| items.len() == 0).is_some() {}
            let Some(&next) = pending.last_mut().and_then(Iterator::next) else {
                return (false, looked_at);
            };
            value = next;
        }
        (false, most)
    }
}

/// It looks in the order of printing, and gives up after `most` moves.
fn find_cycles(heap: &Heap<'_>, root: Value, most: usize) -> (CycleLabels, u64) {
    if !heap.may_be_cyclic {
        return Default::default();
    }
    let mut labels = CycleLabels::default();
    let mut is_on_path: FxHashMap<Value, bool> = FxHashMap::default();
    let mut path = Vec::new();
    let mut next = Some(root);
    for _ in 0..most {
        if let Some(value) = next.filter(|&value| heap.part_count(value) > 0) {
            match is_on_path.get(&value) {
                Some(true) => drop(labels.insert(value, None)),
                Some(false) => {}
                None => {
                    is_on_path.insert(value, true);
                    path.push((value, heap.parts(value)));
                }
            }
        }
        let Some((value, inside)) = path.last_mut() else { break };
        next = inside.next();
        if next.is_none() {
            is_on_path.insert(*value, false);
            path.pop();
        }
    }
    (labels, is_on_path.len() as u64 * 4 * ITEM_WORK)
}

enum PrintTask<'h, 'p> {
    Print(Value),
    /// The cdr of a pair that is being printed, and the bracket that will close it.
    Tail(Value, char),
    Items(&'h [Value]),
    /// The rest of a table, and what comes before the next entry.
    TableRest(Entries<'h, 'p>, &'static str),
    Text(&'static str),
    Expression(Value),
    /// Each after a space, and then a bracket.
    Operands(std::vec::IntoIter<Value>),
    Close(char),
}

pub(super) fn work_of_writing(length: usize) -> u64 {
    ITEM_WORK * (1 + length as u64)
}

/// Text that may grow only so long.
pub(super) struct BoundedText {
    text: String,
    limit: usize,
    work: u64,
}

/// Running out of room is the only error.
impl Write for BoundedText {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let fits = piece.floor_char_boundary(self.room());
        self.text.push_str(&piece[..fits]);
        if fits == piece.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl BoundedText {
    pub fn new(limit: usize) -> BoundedText {
        BoundedText { text: String::new(), limit, work: 0 }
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

    pub fn finish(self, result: fmt::Result) -> PrintedText {
        let work = self.work + work_of_writing(self.text.len());
        PrintedText { complete: result.is_ok(), work, text: self.text }
    }
}

struct Printer<'h, 'p> {
    heap: &'h Heap<'p>,
    style: Style,
    labels: CycleLabels,
    next_label: usize,
    out: BoundedText,
    tasks: Vec<PrintTask<'h, 'p>>,
}

impl Write for Printer<'_, '_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.out.write_str(piece)
    }
}

impl<'h, 'p> Printer<'h, 'p> {
    fn run(mut self, value: Value) -> PrintedText {
        let mut result = match self.style {
            Style::Write | Style::Display => self.value(value),
            Style::Print if self.heap.prints_as_it_writes => self.value(value),
            Style::Print | Style::Construction => self.expression(value),
        };
        while let (Ok(()), Some(task)) = (result, self.tasks.pop()) {
            result = self.task(task);
        }
        self.out.finish(result)
    }

    fn task(&mut self, task: PrintTask<'h, 'p>) -> fmt::Result {
        match task {
            Print(value) => self.value(value),
            Expression(value) => self.expression(value),
            Operands(mut operands) => {
                let Some(first) = operands.next() else { return self.write_char(')') };
                self.tasks.extend([Operands(operands), Expression(first)]);
                self.write_char(' ')
            }
            Close(closer) | Tail(Value::Null, closer) => self.write_char(closer),
            Items([]) => self.write_char(')'),
            Items([item, rest @ ..]) => {
                self.tasks.extend([Items(rest), Print(*item)]);
                self.write_char(' ')
            }
            TableRest(mut entries, opener) => {
                let Some([key, value]) = entries.next() else { return self.write_char(')') };
                self.tasks.extend([TableRest(entries, " ("), Close(')')]);
                self.tasks.extend([Print(value), Text(" . "), Print(key)]);
                self.write_str(opener)
            }
            Text(text) => self.write_str(text),
            Tail(cdr, closer) => match (cdr, closer) {
                (Value::Pair(pair), ')') | (Value::MutablePair(pair), '}')
                    if !self.labels.contains_key(&cdr) =>
                {
                    let [car, cdr] = self.heap.pair(pair);
                    self.tasks.extend([Tail(cdr, closer), Print(car)]);
                    self.write_char(' ')
                }
                _ => {
                    self.tasks.extend([Close(closer), Print(cdr)]);
                    self.write_str(" . ")
                }
            },
        }
    }

    fn expression(&mut self, value: Value) -> fmt::Result {
        let heap = self.heap;
        if heap.tag(value) == Some(*plait::S_EXP) {
            return self.block(value);
        }
        // Looking inside is repeated at each level, so it is counted, and gives up in the end.
        let (has_structure, looked_at) =
            heap.find_structure(value, self.out.room().min(MAX_LOOKED_AT), self.style);
        self.out.work += looked_at as u64;
        if self.out.work > MAX_LOOKING_WORK {
            return Err(fmt::Error);
        }
        // No expression makes a cycle.
        if !has_structure || !self.labels.is_empty() {
            let is_quoted = matches!(
                value,
                Value::Null | Value::Symbol(_) | Value::Pair(_) | Value::Vector(_) | Value::Box(_)
            );
            self.write_str(if is_quoted || heap.table(value).is_some() { "'" } else { "" })?;
            return self.value(value);
        }
        let mut operands = heap.contents(value).to_vec();
        let constructor = match (value, heap.tag(value).and_then(Tag::structure)) {
            (_, Some(structure)) if self.style == Style::Print => structure.name.as_str(),
            (_, Some(structure)) => structure.constructor.as_str(),
            (Value::Pair(_), _) => {
                while operands.len() < self.out.room()
                    && let Some(&Value::Pair(pair)) = operands.last()
                {
                    operands.pop();
                    operands.extend(heap.pair(pair));
                }
                match operands.pop_if(|last| *last == Value::Null) {
                    Some(_) => "list",
                    None if operands.len() == 2 => "cons",
                    None => "list*",
                }
            }
            (Value::MutablePair(_), _) => "mcons",
            (Value::Box(_), _) => "box",
            _ => "vector",
        };
        self.out.work += operands.len() as u64;
        self.tasks.push(Operands(operands.into_iter()));
        write!(self, "({constructor}")
    }

    fn block(&mut self, value: Value) -> fmt::Result {
        let contents = self.heap.contents(value);
        match self.heap.tag(value).map(Tag::get) {
            _ if self.heap.tag(value) == Some(*plait::S_EXP) => {
                let content = print(self.heap, contents[0], Style::Write, self.out.room());
                self.out.work += content.work;
                write!(self, "`{}", content.text)
            }
            _ if self.heap.tag(value) == Some(*plait::TUPLE) => {
                self.tasks.push(Items(contents));
                self.write_str("(values")
            }
            Some(Descriptor::Structure(it)) if it.look == StructurePrintStyle::Transparent => {
                self.tasks.push(Items(contents));
                write!(self, "#(struct:{}", it.name.as_str())
            }
            Some(Descriptor::Structure(it)) => write!(self, "#<{}>", it.name.as_str()),
            Some(Descriptor::Table(table)) => {
                self.tasks.push(TableRest(self.heap.entries(value), "("));
                self.write_str(match table.keys {
                    KeyEquality::Equal => "#hash(",
                    KeyEquality::Eqv => "#hasheqv(",
                    KeyEquality::Eq => "#hasheq(",
                })
            }
            Some(Descriptor::Stream) => self.write_str("#<stream>"),
            Some(Descriptor::Suite) => self.write_str("#<test-suite>"),
            Some(Descriptor::Partial | Descriptor::Continuation) => self.write_str("#<procedure>"),
            Some(Descriptor::Tuple) => {
                self.tasks.push(Items(contents));
                self.write_str("(values")
            }
            _ => self.write_str("..."),
        }
    }

    fn value(&mut self, value: Value) -> fmt::Result {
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
        let (heap, is_written) = (self.heap, self.style != Style::Display);
        let text = match value {
            Value::Void => "#<void>",
            Value::Undefined => "#<undefined>",
            Value::Null => "()",
            Value::False => "#f",
            Value::True => "#t",
            Value::Closure(_) | Value::Builtin(_) => "#<procedure>",
            Value::Promise(_) => "#<promise>",
            Value::Tag(_) | Value::Block(_) | Value::Trie(_) | Value::Record(_) => {
                return self.block(value);
            }
            Value::Int(n) => return write!(self, "{n}"),
            Value::Float(bits) => return self.write_str(&heap.float_text(f64::from_bits(bits))),
            Value::Exact(number) => return self.out.exact(heap.exact(number)),
            Value::Symbol(name) if is_written => return write!(self, "{name}"),
            Value::Symbol(name) => name.as_str(),
            Value::String(text) if is_written => return write_string(self, heap.string(text)),
            Value::String(text) => heap.string(text),
            Value::Char(code) => {
                let c = char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                return if is_written { write_char(self, c) } else { self.write_char(c) };
            }
            Value::Pair(pair) | Value::MutablePair(pair) => {
                let (opener, closer) =
                    if matches!(value, Value::Pair(_)) { ("(", ')') } else { ("{", '}') };
                let [car, cdr] = heap.pair(pair);
                self.tasks.extend([Tail(cdr, closer), Print(car)]);
                opener
            }
            Value::Vector(vector) => match heap.vector(vector) {
                [] => "#()",
                [first, rest @ ..] => {
                    self.tasks.extend([Items(rest), Print(*first)]);
                    "#("
                }
            },
            Value::Box(contents) => {
                self.tasks.push(Print(heap.unbox(contents)));
                "#&"
            }
        };
        self.write_str(text)
    }
}
