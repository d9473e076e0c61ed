//! Control that does not just return: continuations, exceptions and `dynamic-wind`.
//!
//! The rules here say which pending operations are dropped and which are put back, and in what order. What an
//! operation is, and what it takes to drop or restore one, is each machine's own: see [`ControlStack`].

mod jump;
mod raise;
mod saved;

use std::rc::Rc;

use evaldiff_prose::prose;
use evaldiff_syntax::Span;
pub use saved::{Continuation, Destination, SavedFrames};

use crate::builtin_interface::ReplyResult;
use crate::trace::{Event, InternalEvent};
use crate::{Failure, PausedBuiltin, Problem, Reply, Roots, Runtime, Value};

/// What a built-in asks to have done with the operations that are pending.
pub enum Transfer {
    /// Call `receiver` on the current continuation. `operator` is the built-in that asks.
    Capture {
        operator: Value,
        receiver: Value,
        only_escapes: bool,
    },
    Resume {
        continuation: Value,
        value: Value,
    },
    /// Go on with a `Resume`, once a procedure of `dynamic-wind` has run.
    Travel {
        continuation: Value,
        value: Value,
        journey: Journey,
    },
    RaiseContinuable(Value),
    /// Look for a handler.
    Raise {
        exception: Value,
        raising: Raising,
    },
    /// Drop what is pending, down to the handler at this position or else altogether.
    Unwind {
        exception: Value,
        raising: Raising,
        handler: Option<usize>,
        way_back: Value,
    },
}

#[derive(Clone, Default)]
pub struct Journey {
    /// Whether the next `dynamic-wind` on the way in has had its first procedure called.
    has_knocked: bool,
    /// If the value is to be raised on arrival, and not returned.
    raising: Option<Raising>,
}

/// An exception on its way to a handler.
#[derive(Clone)]
pub struct Raising {
    /// How the run ends if there is none.
    pub(crate) failure: Rc<Failure>,
    /// Only this many of the oldest pending operations may handle it.
    pub(crate) below: usize,
    /// Whether a handler may return a value for it.
    pub(crate) is_continuable: bool,
}

impl Raising {
    pub(crate) fn of(failure: Rc<Failure>) -> Raising {
        Raising { failure, below: usize::MAX, is_continuable: false }
    }
}

impl From<Transfer> for Reply {
    fn from(transfer: Transfer) -> Reply {
        Reply::Transfer(Box::new(transfer))
    }
}

/// A machine's stack of pending operations, whose positions count from the oldest.
pub trait ControlStack<'p> {
    /// A copy of one pending operation.
    type Frame: Clone;
    /// A call, as the machine needs to know it in order to serve a built-in.
    type Site: Copy;

    /// The runtime, the saved frames, and the stack of operands.
    fn parts(&mut self) -> (&mut Runtime<'p>, &mut SavedFrames<Self::Frame>, &mut Vec<Value>);

    fn depth(&self) -> usize;

    /// The built-in that waits at this position, if one does.
    fn task(&self, position: usize) -> Option<(&PausedBuiltin, Self::Site)>;

    fn task_in<'f>(&self, frame: &'f Self::Frame) -> Option<(&'f PausedBuiltin, Self::Site)>;

    /// Copies the operation at `position`, whose operands begin at `base`, and says how many those are.
    /// `roots` gets whatever else it holds on to.
    fn save(&self, position: usize, base: usize, roots: &mut Roots) -> (Self::Frame, usize);

    /// Makes a copy the newest operation. Its operands are in their place already, from `base` on.
    fn restore(&mut self, frame: Self::Frame, base: usize);

    /// Drops the newest operation, on account of this exception or continuation.
    fn abandon(&mut self, cause: Value);

    fn truncate_operands(&mut self, height: usize);

    fn place_of(&self, site: Self::Site) -> Span;

    /// Tells an observer of the call of `parts` at `site`.
    fn announce(&mut self, site: Self::Site, parts: &[Value], event: Event<'_>);

    fn notify(&mut self, site: Self::Site, event: InternalEvent<'_>);

    /// Does what a built-in has asked at `site`, up to the next reply. `site` becomes the call that this reply is for.
    #[cold]
    fn transfer(&mut self, transfer: Transfer, site: &mut Self::Site) -> ReplyResult
    where
        Self: Sized,
    {
        perform(self, transfer, site)
    }

    /// The exception behind a failure and the request to raise it, if anything that is pending would act on that.
    #[cold]
    fn exception_of(&mut self, failure: &mut Failure) -> Option<(Value, Self::Site, Reply)>
    where
        Self: Sized,
    {
        begin_raising(self, failure)
    }
}

/// The code here is compiled once for each kind of stack, and not for each evaluator and tracer, which keeps the page small.
type AnyStack<'s, 'p, F, S> = dyn ControlStack<'p, Frame = F, Site = S> + 's;

fn perform<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    transfer: Transfer,
    site: &mut S,
) -> ReplyResult {
    match transfer {
        Transfer::Capture { operator, receiver, only_escapes } => {
            let continuation = jump::capture(stack, only_escapes)?;
            stack.announce(*site, &[operator, receiver], Event::Capture(continuation));
            Ok(Reply::tail_call([receiver, continuation]))
        }
        Transfer::Resume { continuation, value } => {
            // A loop may be made of nothing but these, so each is a step.
            let depth = stack.depth();
            stack.parts().0.step(depth)?;
            stack.announce(*site, &[continuation, value], Event::Resume(continuation, value));
            jump::travel(stack, [continuation, value], Journey::default(), site)
        }
        Transfer::Travel { continuation, value, journey } => {
            jump::travel(stack, [continuation, value], journey, site)
        }
        Transfer::RaiseContinuable(exception) => {
            let runtime = stack.parts().0;
            let operator = Value::Builtin(runtime.builtins.usual("raise-continuable"));
            let problem = Problem::Raised(prose!("`{}` is raised", runtime.brief(exception)));
            stack.announce(*site, &[operator, exception], Event::Raise(exception));
            let raising = Raising::of(Rc::new(Failure { problem, span: stack.place_of(*site) }));
            raise::raise(stack, exception, Raising { is_continuable: true, ..raising }, site)
        }
        Transfer::Raise { exception, raising } => raise::raise(stack, exception, raising, site),
        Transfer::Unwind { exception, raising, handler, way_back } => {
            raise::unwind(stack, [exception, way_back], raising, handler, site)
        }
    }
}

fn begin_raising<'p, F: Clone, S: Copy>(
    stack: &mut AnyStack<'_, 'p, F, S>,
    failure: &mut Failure,
) -> Option<(Value, S, Reply)> {
    let exception = stack.parts().0.take_exception(failure)?;
    let (_, site) = (0..stack.depth())
        .rev()
        .filter_map(|at| stack.task(at))
        .find(|it| raise::takes_part(it.0))?;
    let raising = Raising::of(Rc::new(failure.clone()));
    Some((exception, site, Transfer::Raise { exception, raising }.into()))
}
