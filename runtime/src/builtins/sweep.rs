//! Calling a procedure on each row of some columns of values, and then making a result of what it gave.

use crate::builtin_interface::{Args, ReplyResult, ValueResult, single};
use crate::{Builtin, Reply, Runtime, Value};

/// What a sweep comes to, given the built-in's own arguments.
pub type FinishFn = fn(&mut Runtime<'_>, Args<'_>, SweepResults) -> ValueResult;

#[derive(Clone, Copy, PartialEq)]
pub enum StopCondition {
    End,
    True,
    False,
}

pub struct SweepResults {
    /// All of the first column.
    pub items: Vec<Value>,
    /// One for each call that was made.
    pub results: Vec<Value>,
}

impl SweepResults {
    /// The position of the last call, if it gave a true value.
    pub fn found(&self) -> Option<usize> {
        self.results.last().filter(|last| last.is_true()).map(|_| self.results.len() - 1)
    }

    /// The items for which the result's truth was `wanted`.
    pub fn items_where(&self, wanted: bool) -> Vec<Value> {
        let pairs = self.items.iter().zip(&self.results);
        pairs.filter(|(_, result)| result.is_true() == wanted).map(|(&item, _)| item).collect()
    }
}

/// It holds the built-in's arguments, the procedure, the rows one after another, and then the results so far.
#[derive(Clone, Copy)]
struct CallOnEachItem {
    builtin: &'static Builtin,
    arguments: usize,
    rows: usize,
    width: usize,
    until: StopCondition,
    finish: FinishFn,
}

impl Args<'_> {
    pub fn sweep(
        self,
        runtime: &mut Runtime<'_>,
        procedure: Value,
        columns: Vec<Vec<Value>>,
        until: StopCondition,
        finish: FinishFn,
    ) -> ReplyResult {
        let mut held = [self.values, &[self.procedure(runtime, procedure)?]].concat();
        let (rows, width) = (columns.iter().map(Vec::len).min().unwrap_or(0), columns.len());
        held.extend((0..rows).flat_map(|row| columns.iter().map(move |column| column[row])));
        CallOnEachItem { builtin: self.builtin, arguments: self.len(), rows, width, until, finish }
            .proceed(runtime, held)
    }
}

impl CallOnEachItem {
    fn proceed(self, runtime: &mut Runtime<'_>, held: Vec<Value>) -> ReplyResult {
        let (table, results) = held[self.arguments + 1..].split_at(self.rows * self.width);
        let ending =
            |last: &Value| if last.is_true() { StopCondition::True } else { StopCondition::False };
        if results.len() == self.rows || results.last().map(ending) == Some(self.until) {
            let items = table.iter().step_by(self.width).copied().collect();
            let args = Args { builtin: self.builtin, values: &held[..self.arguments] };
            return (self.finish)(runtime, args, SweepResults { items, results: results.to_vec() })
                .map(Reply::Done);
        }
        let row = &table[results.len() * self.width..][..self.width];
        let call = [&[held[self.arguments]], row].concat();
        Ok(self.builtin.pause(&call, held, move |runtime, mut held, result| {
            if !self.builtin.name().ends_with("for-each") {
                single(runtime, result)?;
            }
            held.push(result);
            self.proceed(runtime, held)
        }))
    }
}
