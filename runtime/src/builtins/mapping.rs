//! Calling a procedure on each row of some columns of values, and then making a result of what it gave.

use crate::builtin_interface::{Call, ReplyResult, ValueResult};
use crate::{Reply, Value};

/// Makes the built-in's result. The call has its original arguments again.
pub type FinishFn = fn(&mut Call, MappingResults) -> ValueResult;

/// Whether to go on to the last row, or to stop at the first true or false result.
#[derive(Clone, Copy, PartialEq)]
pub enum StopCondition {
    End,
    True,
    False,
}

pub struct MappingResults {
    /// All of the first column.
    pub items: Vec<Value>,
    /// One for each call that was made.
    pub results: Vec<Value>,
}

impl MappingResults {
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
    arguments: usize,
    rows: usize,
    width: usize,
    until: StopCondition,
    finish: FinishFn,
}

impl Call<'_, '_> {
    pub fn map_rows(
        &mut self,
        procedure: Value,
        columns: Vec<Vec<Value>>,
        until: StopCondition,
        finish: FinishFn,
    ) -> ReplyResult {
        let mut held = [self.args, &[self.procedure(procedure)?]].concat();
        let (rows, width) = (columns.iter().map(Vec::len).min().unwrap_or(0), columns.len());
        held.extend((0..rows).flat_map(|row| columns.iter().map(move |column| column[row])));
        let mapping = CallOnEachItem { arguments: self.args.len(), rows, width, until, finish };
        mapping.proceed(self, held)
    }
}

impl CallOnEachItem {
    fn proceed(self, call: &mut Call, held: Vec<Value>) -> ReplyResult {
        let (table, results) = held[self.arguments + 1..].split_at(self.rows * self.width);
        let ending =
            |last: &Value| if last.is_true() { StopCondition::True } else { StopCondition::False };
        if results.len() == self.rows || results.last().map(ending) == Some(self.until) {
            let items = table.iter().step_by(self.width).copied().collect();
            let mapped = MappingResults { items, results: results.to_vec() };
            return (self.finish)(&mut call.with(&held[..self.arguments]), mapped).map(Reply::Done);
        }
        let row = &table[results.len() * self.width..][..self.width];
        let parts = [&[held[self.arguments]], row].concat();
        Ok(call.pause_owning(&parts, held, move |call, mut held, result| {
            if !call.name().ends_with("for-each") {
                call.single(result)?;
            }
            held.push(result);
            self.proceed(call, held)
        }))
    }
}
