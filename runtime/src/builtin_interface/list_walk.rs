//! Walking along a list that may be improper or cyclic, and making a list, with the work of both counted.

use super::{Call, ValueResult};
use crate::{Fault, Handle, ITEM_WORK, Runtime, Value};

/// A walk along a list's pairs, which notices when it has gone round a cycle (Brent's method).
pub struct ListWalk {
    list: Value,
    rest: Value,
    landmark: Value,
    pub length: u64,
}

impl ListWalk {
    pub fn new(list: Value) -> ListWalk {
        ListWalk { list, rest: list, landmark: Value::Void, length: 0 }
    }

    pub fn next(&mut self, runtime: &mut Runtime<'_>) -> Result<Option<Handle>, Fault> {
        let Value::Pair(pair) = self.rest else { return Ok(None) };
        if self.rest == self.landmark {
            return Ok(None);
        }
        runtime.spend(ITEM_WORK / 2)?;
        self.length += 1;
        if self.length.is_power_of_two() {
            self.landmark = self.rest;
        }
        self.rest = runtime.heap.pair(pair)[1];
        Ok(Some(pair))
    }

    /// The items that are left, up to any improper tail or cycle.
    pub fn items(&mut self, runtime: &mut Runtime<'_>) -> Result<Vec<Value>, Fault> {
        let mut items = Vec::new();
        while let Some(pair) = self.next(runtime)? {
            items.push(runtime.heap.pair(pair)[0]);
        }
        Ok(items)
    }

    /// A walk that has gone as far as it can.
    pub fn to_end(runtime: &mut Runtime<'_>, list: Value) -> Result<ListWalk, Fault> {
        let mut walk = ListWalk::new(list);
        while walk.next(runtime)?.is_some() {}
        Ok(walk)
    }

    /// Whether a walk that has ended did so by coming round.
    pub fn is_in_a_cycle(&self) -> bool {
        matches!(self.rest, Value::Pair(_))
    }

    pub fn ended_properly(&self) -> bool {
        self.rest == Value::Null
    }

    /// The length of the list, or an error if the walk has found that it is none.
    pub fn finish(&self, call: &Call) -> Result<usize, Fault> {
        call.require(self.ended_properly(), "a list", self.list).map(|()| self.length as usize)
    }
}

/// The answer is remembered for every pair on the way, so a loop of `rest`s takes linear time.
pub fn is_list(runtime: &mut Runtime<'_>, list: Value) -> Result<bool, Fault> {
    let (mut walk, mut passed) = (ListWalk::new(list), Vec::new());
    let is_proper = loop {
        match walk.next(runtime)? {
            Some(pair) if runtime.heap.is_known_list(pair) => break true,
            Some(pair) => passed.push(pair),
            None => break walk.ended_properly(),
        }
    };
    if is_proper {
        passed.into_iter().for_each(|pair| runtime.heap.remember_list(pair));
    }
    Ok(is_proper)
}

/// Makes a list, if there is the time and the room for it.
pub fn new_list(runtime: &mut Runtime<'_>, items: &[Value], tail: Value) -> ValueResult {
    runtime.spend(items.len() as u64 * ITEM_WORK)?;
    runtime.make_room(2 * size_of_val(items))?;
    Ok(runtime.heap.new_list(items, tail))
}
