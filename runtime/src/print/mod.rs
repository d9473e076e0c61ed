//! Values as text: a run's results and output, which count against its limits, and excerpts for messages.

mod ml;
pub mod scheme;

use evaldiff_syntax::{Notation, Tag};

use crate::runtime::exceeded;
use crate::{Fault, Resource, Runtime, Style, Value};

impl Runtime<'_> {
    /// Records a top-level expression's value.
    pub fn record(&mut self, value: Value) -> Result<(), Fault> {
        let is_scheme = self.notation() == Notation::Scheme;
        match value {
            Value::Int(integer) if is_scheme => {
                let text = itoa::Buffer::new().format(integer).to_owned();
                self.count_text(&text).map(|()| self.values.push(text))
            }
            Value::Block(_) if is_scheme && self.heap.tag(value) == Some(Tag::TUPLE) => {
                let values = self.heap.contents(value).to_vec();
                values.into_iter().try_for_each(|value| self.record_after("", value))
            }
            _ => self.record_after("", value),
        }
    }

    /// How many values an outcome gets for this result of a top-level expression.
    pub fn count_recorded(&self, result: Value) -> usize {
        let are_several =
            self.notation() == Notation::Scheme && self.heap.tag(result) == Some(Tag::TUPLE);
        let values =
            if are_several { self.heap.contents(result) } else { std::slice::from_ref(&result) };
        values.iter().filter(|&&it| it != Value::Void).count()
    }

    /// Records one value. ML's top level puts a label before it.
    pub(crate) fn record_after(&mut self, label: &str, value: Value) -> Result<(), Fault> {
        if value != Value::Void {
            let text = self.print_within_limit(value, Style::Write)?;
            self.values.push(if label.is_empty() { text } else { format!("{label}{text}") });
        }
        Ok(())
    }

    /// Adds a value to a text that is not itself output, and is held to the same limit.
    pub(crate) fn show_in(
        &mut self,
        text: &mut String,
        value: Value,
        style: Style,
    ) -> Result<(), Fault> {
        let printed =
            scheme::print(&self.heap, value, style, self.limits.output.saturating_sub(text.len()));
        self.count_printed(printed.complete.then_some(0), printed.work)?;
        *text += &printed.text;
        Ok(())
    }

    pub(crate) fn emit(&mut self, value: Value, style: Style) -> Result<(), Fault> {
        // Generated programs display small integers, and little else.
        if let Value::Int(integer) = value {
            let mut digits = itoa::Buffer::new();
            return self.emit_text(digits.format(integer)).map(drop);
        }
        let text = self.print_within_limit(value, style)?;
        self.output.push_str(&text);
        Ok(())
    }

    fn print_within_limit(&mut self, value: Value, style: Style) -> Result<String, Fault> {
        let room = self.limits.output - self.printed;
        let scheme::PrintedText { text, complete, work } = match self.notation() {
            Notation::Scheme => scheme::print(&self.heap, value, style, room),
            Notation::Ml => ml::print(&self.heap, value, room),
        };
        self.count_printed(complete.then_some(text.len()), work)?;
        Ok(text)
    }

    pub(crate) fn emit_text(&mut self, text: &str) -> Result<Value, Fault> {
        self.count_text(text)?;
        self.output.push_str(text);
        Ok(Value::Void)
    }

    fn count_text(&mut self, text: &str) -> Result<(), Fault> {
        let room = self.limits.output - self.printed;
        let work = scheme::work_of_writing(text.len().min(room));
        self.count_printed((text.len() <= room).then_some(text.len()), work)
    }

    /// Text that did not fit has no `length`, and ends the run.
    fn count_printed(&mut self, length: Option<usize>, work: u64) -> Result<(), Fault> {
        self.spend(work)?;
        let limit = self.limits.output as u64;
        self.printed += length.ok_or_else(|| exceeded(Resource::Output, limit))?;
        Ok(())
    }

    /// A value cut short for use in a message: as `write` prints it, or with structures, as it would be made.
    pub fn brief(&self, value: Value) -> String {
        let has_structure = self.heap.holds_a_structure(value, 60);
        self.excerpt(value, if has_structure { Style::Construction } else { Style::Write }, 60)
    }

    /// Like [`Runtime::brief`], with the quote that makes a symbol or a list an expression.
    pub fn quoted(&self, value: Value) -> String {
        let needs_quote = self.notation() == Notation::Scheme
            && matches!(value, Value::Null | Value::Symbol(_) | Value::Pair(_) | Value::Vector(_))
            && !self.heap.holds_a_structure(value, 60);
        if needs_quote { format!("'{}", self.brief(value)) } else { self.brief(value) }
    }

    pub fn excerpt(&self, value: Value, style: Style, length: usize) -> String {
        let printed = match self.notation() {
            Notation::Scheme => scheme::excerpt(&self.heap, value, style, length),
            Notation::Ml => ml::print(&self.heap, value, length),
        };
        if printed.complete { printed.text } else { printed.text + "..." }
    }
}
