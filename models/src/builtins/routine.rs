//! Two ways for a built-in to go on after a call that it asks for.

use super::calling::Task;
use super::{Args, Builtin, Reply};
use crate::Fault;
use crate::runtime::{ITEM_WORK, Roots, Runtime, Value};

/// What follows a call, given the values that were held for it, and the call's result.
pub(super) type Sequel = fn(&mut Runtime<'_>, Args<'_>, Value) -> Result<Reply, Fault>;

/// What a sweep comes to, given the built-in's own arguments.
pub(super) type Finish = fn(&mut Runtime<'_>, Args<'_>, Swept) -> Result<Value, Fault>;

pub(super) struct Routine {
    builtin: &'static Builtin,
    held: Vec<Value>,
    plan: Plan,
}

enum Plan {
    Then(Sequel),
    /// The second is for a call that fails, and is given the exception.
    Try(Sequel, Sequel),
    Sweep(Sweep),
}

/// One call for each row of `columns`, in order.
struct Sweep {
    procedure: Value,
    columns: Vec<Vec<Value>>,
    results: Vec<Value>,
    until: Until,
    finish: Finish,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    End,
    True,
    False,
}

pub(super) struct Swept {
    /// All of the first column.
    pub items: Vec<Value>,
    /// One for each call that was made.
    pub results: Vec<Value>,
}

impl Swept {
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

impl Args<'_> {
    /// Asks for the call of `parts`. `sequel` will have `held` for its arguments.
    pub fn call_then(self, parts: &[Value], held: &[Value], sequel: Sequel) -> Reply {
        self.routine(held, Plan::Then(sequel)).call(parts.to_vec())
    }

    /// Likewise for a call of `thunk`, whose error goes to `failed` and does not end the run.
    pub fn attempt(
        self,
        runtime: &mut Runtime<'_>,
        thunk: Value,
        passed: Sequel,
        failed: Sequel,
    ) -> Reply {
        runtime.checks.expect_errors = true;
        self.routine(&self, Plan::Try(passed, failed)).call(vec![thunk])
    }

    pub fn sweep(
        self,
        runtime: &mut Runtime<'_>,
        procedure: Value,
        columns: Vec<Vec<Value>>,
        until: Until,
        finish: Finish,
    ) -> Result<Reply, Fault> {
        let procedure = self.procedure(runtime, procedure)?;
        let sweep = Sweep { procedure, columns, results: Vec::new(), until, finish };
        self.routine(&self, Plan::Sweep(sweep)).sweep_on(runtime)
    }

    fn routine(self, held: &[Value], plan: Plan) -> Box<Routine> {
        Box::new(Routine { builtin: self.builtin, held: held.to_vec(), plan })
    }

    /// The first values, of which the caller knows the number.
    pub fn first_few<const N: usize>(self) -> [Value; N] {
        std::array::from_fn(|position| self[position])
    }
}

impl Routine {
    fn call(self: Box<Self>, parts: Vec<Value>) -> Reply {
        Reply::Call { parts, then: Some(Task::of_routine(self)) }
    }

    fn args(&self) -> Args<'_> {
        Args { builtin: self.builtin, values: &self.held }
    }

    pub fn resume(
        mut self: Box<Self>,
        runtime: &mut Runtime<'_>,
        result: Value,
    ) -> Result<Reply, Fault> {
        runtime.spend((8 + self.held.len() as u64) * ITEM_WORK)?;
        runtime.make_room(0)?;
        match &mut self.plan {
            &mut (Plan::Then(sequel) | Plan::Try(sequel, _)) => {
                sequel(runtime, self.args(), result)
            }
            Plan::Sweep(sweep) => {
                if !self.builtin.name().ends_with("for-each") {
                    super::forms::single(runtime, result)?;
                }
                sweep.results.push(result);
                self.sweep_on(runtime)
            }
        }
    }

    fn sweep_on(mut self: Box<Self>, runtime: &mut Runtime<'_>) -> Result<Reply, Fault> {
        let Plan::Sweep(sweep) = &mut self.plan else { unreachable!("only a sweep comes here") };
        let ending = |last: &Value| if last.is_true() { Until::True } else { Until::False };
        let row = sweep.columns.iter().map(|column| column.get(sweep.results.len()).copied());
        if sweep.results.last().map(ending) != Some(sweep.until)
            && let Some(parts) = std::iter::once(Some(sweep.procedure)).chain(row).collect()
        {
            return Ok(self.call(parts));
        }
        let swept = Swept {
            items: sweep.columns.swap_remove(0),
            results: std::mem::take(&mut sweep.results),
        };
        (sweep.finish)(runtime, self.args(), swept).map(Reply::Done)
    }

    pub fn is_handler(&self) -> bool {
        matches!(self.plan, Plan::Try(..))
    }

    pub fn interrupt(
        &self,
        runtime: &mut Runtime<'_>,
        exception: Value,
    ) -> Option<Result<Reply, Fault>> {
        let Plan::Try(_, failed) = self.plan else { return None };
        Some(failed(runtime, self.args(), exception))
    }

    pub fn trace(&self, roots: &mut Roots) {
        let mut hold = |values: &[Value]| {
            roots.task_bytes += size_of_val(values);
            roots.values(values);
        };
        hold(&self.held);
        if let Plan::Sweep(Sweep { procedure, columns, results, .. }) = &self.plan {
            hold(&[*procedure]);
            hold(results);
            columns.iter().for_each(|column| hold(column));
        }
        roots.task_bytes += size_of::<Routine>();
    }
}
