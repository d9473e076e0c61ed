//! Which operands a built-in puts into data, and where. Students' beliefs about elements need this.

use std::ops::Range;

use crate::{Builtin, Heap, Value};

#[derive(Clone, Copy)]
pub enum StoredOperands {
    Nothing,
    /// Each operand is the part of the result at its own position.
    Parts,
    /// Each operand is an item of the list that is the result.
    Items,
    /// What follows the first operand goes into the data, at no one place.
    Fill,
    /// The last operand becomes this part of the first.
    Part(u32),
    /// Likewise, for the part that the second operand names.
    Indexed,
}

impl Builtin {
    /// The positions of the operands that it stores, among `count`.
    pub fn stored_operands(&self, count: usize) -> Range<usize> {
        match self.storing {
            _ if !self.takes(count) => 0..0,
            StoredOperands::Nothing => 0..0,
            StoredOperands::Parts | StoredOperands::Items => 0..count,
            StoredOperands::Fill => 1..count,
            StoredOperands::Part(_) | StoredOperands::Indexed => count - 1..count,
        }
    }

    /// After a call: each stored operand's position, with the data that now holds it and its position there.
    pub fn places_stored(
        &self,
        heap: &Heap<'_>,
        operands: &[Value],
        result: Value,
    ) -> Vec<(usize, (Value, usize))> {
        let places: Vec<(Value, usize)> = match (self.storing, operands) {
            (StoredOperands::Parts, _) => (0..operands.len()).map(|at| (result, at)).collect(),
            (StoredOperands::Items, _) => {
                heap.tails(result).take(operands.len()).map(|pair| (pair, 0)).collect()
            }
            (StoredOperands::Part(at), &[data, ..]) => vec![(data, at as usize)],
            (StoredOperands::Indexed, &[data, Value::Int(at), ..]) => vec![(data, at as usize)],
            _ => Vec::new(),
        };
        let holds_it = |&(operand, (data, at)): &(usize, (Value, usize))| {
            heap.contents(data).get(at) == Some(&operands[operand])
        };
        self.stored_operands(operands.len()).zip(places).filter(holds_it).collect()
    }
}
