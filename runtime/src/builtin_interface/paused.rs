//! How a built-in calls a procedure.
//!
//! It never runs a machine itself. It pauses, and hands the call to whichever machine is running, so the
//! call happens by that model's rules. The machine resumes it with the result.

use std::rc::Rc;

use super::{Builtin, Call, ReplyResult};
use crate::control::Transfer;
use crate::{Failure, Handle, ITEM_WORK, Promise, Roots, Runtime, Value};

/// What a built-in wants of the machine.
pub enum Reply {
    Done(Value),
    /// Call `parts[0]` on the other parts. Give the result to `then`, or without one, return it.
    Call {
        parts: Vec<Value>,
        then: Option<Box<PausedBuiltin>>,
    },
    /// Do something with all that is pending.
    Transfer(Box<Transfer>),
}

/// A built-in that waits for a call's result. A clone goes on independently of the original.
#[derive(Clone)]
pub struct PausedBuiltin {
    pub(crate) builtin: &'static Builtin,
    /// Every value that it will need. The collector cannot look inside a closure, so those here capture none.
    pub(crate) held: Vec<Value>,
    on_result: Rc<OnResult>,
    pub(crate) on_exception: OnException,
    /// For a curried function of two arguments, the one to give to what the call returns.
    second_argument: Option<Value>,
    needs_booleans: bool,
    private_lists: FindLists,
    /// How many operands the machine held when it began, for an exception to cut them back to.
    pub operands: usize,
}

/// It gets the held values, and the call's result.
type OnResult = dyn Fn(&mut Call, Vec<Value>, Value) -> ReplyResult;

/// It gets the built-in's name, and the held values.
type FindLists = fn(&'static str, &[Value]) -> Vec<(Value, HeldListRole)>;

#[derive(Clone, Copy)]
pub enum OnException {
    Pass,
    /// The call is this promise's code, and the promise remembers the exception.
    Remember(Handle),
    /// What is pending above it is dropped, and then this replies in its place.
    Handle(Handler),
    /// Likewise for `guard`, whose clauses are the first held value. It can go back to raise the exception again.
    Guard,
    /// The first held value is called on the exception, right where that was raised.
    CallInPlace,
    /// The call is a handler's, so only the handlers in this many of the oldest frames apply to it.
    SkipTo(usize),
    /// It is a `dynamic-wind`, which holds the procedure for coming in and then the one for going out.
    Wind,
}

/// It gets the held values as arguments, the exception, and how the run would have ended without it.
pub type Handler = fn(&mut Call, Value, &Rc<Failure>) -> ReplyResult;

/// What a list is to the built-in of this name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HeldListRole {
    /// The items in hand, and those still to come.
    Unfinished(&'static str),
    /// In reverse.
    Results(&'static str),
}

impl Call<'_, '_> {
    /// Asks for the call of `parts`. `then` will have `held` for its arguments, and that call's result.
    pub fn pause(
        &self,
        parts: &[Value],
        held: &[Value],
        then: impl Fn(&mut Call, Value) -> ReplyResult + 'static,
    ) -> Reply {
        self.pause_owning(parts, held.to_vec(), move |call, held, result| {
            call.runtime.count_work(held.len() as u64 * ITEM_WORK);
            then(&mut call.with(&held), result)
        })
    }

    /// Likewise for a built-in that holds too much to copy at each call. `then` has no arguments.
    pub fn pause_owning(
        &self,
        parts: &[Value],
        held: Vec<Value>,
        then: impl Fn(&mut Call, Vec<Value>, Value) -> ReplyResult + 'static,
    ) -> Reply {
        let paused = PausedBuiltin {
            builtin: self.builtin,
            held,
            on_result: Rc::new(then),
            on_exception: OnException::Pass,
            second_argument: None,
            needs_booleans: false,
            private_lists: |_, _| Vec::new(),
            operands: 0,
        };
        Reply::Call { parts: parts.to_vec(), then: Some(Box::new(paused)) }
    }
}

impl Reply {
    pub fn tail_call(parts: impl Into<Vec<Value>>) -> Reply {
        Reply::Call { parts: parts.into(), then: None }
    }

    fn changing(mut self, change: impl FnOnce(&mut PausedBuiltin)) -> Reply {
        if let Reply::Call { then: Some(paused), .. } = &mut self {
            change(paused);
        }
        self
    }

    /// Makes it an error if any call that the built-in asks for gives anything else, as in the student languages.
    pub(crate) fn needing_booleans(self) -> Reply {
        self.changing(|paused| paused.needs_booleans = true)
    }

    pub(crate) fn on_exception(self, response: OnException) -> Reply {
        self.changing(|paused| paused.on_exception = response)
    }

    /// Has what the call returns applied to `argument`, before the built-in goes on.
    pub(crate) fn and_then_to(self, argument: Value) -> Reply {
        self.changing(|paused| paused.second_argument = Some(argument))
    }

    /// Says how a diagram finds the built-in's own lists among the held values.
    pub(crate) fn with_private_lists(self, find: FindLists) -> Reply {
        self.changing(|paused| paused.private_lists = find)
    }
}

impl PausedBuiltin {
    /// Notes how many operands the machine holds as it begins to wait.
    pub fn begun(mut self: Box<Self>, operands: usize) -> Box<Self> {
        self.operands = operands;
        self
    }

    pub fn resume(mut self: Box<Self>, runtime: &mut Runtime<'_>, result: Value) -> ReplyResult {
        runtime.spend(8 * ITEM_WORK)?;
        runtime.make_room(0)?;
        let call = &mut Call { runtime, builtin: self.builtin, args: &[] };
        if let Some(argument) = self.second_argument.take() {
            Ok(Reply::Call { parts: vec![result, argument], then: Some(self) })
        } else if self.needs_booleans {
            call.boolean(result)?;
            (self.on_result)(call, self.held, result).map(Reply::needing_booleans)
        } else {
            (self.on_result)(call, self.held, result)
        }
    }

    /// Whether it is a `try` or a check that takes an exception from the call that it waits for.
    pub fn is_handler(&self) -> bool {
        matches!(self.on_exception, OnException::Handle(_) | OnException::Guard)
    }

    /// Tells it that an exception from its call is passing it by.
    pub(crate) fn interrupt(&self, runtime: &mut Runtime<'_>, exception: Value) {
        if let OnException::Remember(promise) = self.on_exception
            && let Promise::Running(_) = runtime.heap.promise(promise)
        {
            *runtime.heap.promise_mut(promise) = Promise::Failed(exception);
        }
    }

    /// The work of copying it.
    pub(crate) fn size(&self) -> usize {
        self.held.len()
    }

    /// The lists that the built-in keeps for itself, which the program never sees as they are.
    pub fn private_lists(&self) -> Vec<(Value, HeldListRole)> {
        (self.private_lists)(self.builtin.name(), &self.held)
    }

    pub fn trace(&self, roots: &mut Roots) {
        roots.paused_bytes += size_of::<Self>() + size_of_val(self.held.as_slice());
        roots.values(self.second_argument.iter().chain(&self.held));
    }
}

#[cfg(test)]
mod tests {
    use evaldiff_syntax::{Document, Notation};

    use super::*;
    use crate::Limits;
    use crate::builtins::CATALOG;
    use crate::trace::Tracing;

    #[test]
    fn a_clone_is_resumed_independently_of_the_original() {
        let document = Document::parse("test", "1", Notation::Scheme).unwrap();
        let runtime = &mut Runtime::new(&document.program, Limits::RUN, Tracing::Off, &CATALOG);
        let list = runtime.heap.new_list(&[Value::Int(1), Value::Int(2)], Value::Null);
        let less = Value::Builtin(runtime.builtins.usual("<"));
        let reply = runtime.builtins.usual("sort").start(runtime, &[list, less]);
        let Ok(Reply::Call { then: Some(original), .. }) = reply else { panic!("it must compare") };
        let clone = original.clone();
        for (paused, is_less, expected) in [(original, true, "(2 1)"), (clone, false, "(1 2)")] {
            let reply = paused.resume(runtime, is_less.into());
            let Ok(Reply::Done(sorted)) = reply else { panic!("one comparison is enough") };
            assert_eq!(runtime.brief(sorted), expected);
        }
    }
}
