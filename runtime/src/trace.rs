//! What a machine tells an observer: events, and a view of its state at each one.

use evaldiff_syntax::{Binding, ExpansionStep, Expr, Form, LetBlock, Span, Symbol};
use smallvec::SmallVec;

use crate::{Builtin, Id, PausedBuiltin, Problem, Roots, Runtime, Value};

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// Before the next top-level form runs, this use of a macro in it has been expanded.
    Expand(&'a ExpansionStep),
    /// A top-level expression is about to be evaluated.
    Start,
    /// A variable gave this value. A built-in is left out if the program never binds its name.
    Read(Symbol, Value),
    /// A closure was entered. An environment model is already in the new frame.
    Call(Value, &'a [Value]),
    /// A built-in took these arguments and gave this result.
    Builtin(&'static Builtin, &'a [Value], Value),
    /// An `if` saw this test value.
    Branch(Value),
    /// A `let` bound its names.
    Bind,
    /// Recursive names came into scope.
    Open,
    /// A recursive or defined name got its value.
    Define(Symbol),
    Assign(Symbol, Value),
    /// The expression here was left unevaluated, for this name to stand for.
    Delay(Symbol),
    /// This variable's location was passed to a procedure. It holds this value, if any yet.
    Share(Symbol, Option<Value>),
    /// A name that stands for an expression began to evaluate it.
    Unroll(Symbol),
    /// That evaluation ended with this value.
    Unrolled(Symbol, Value),
    /// An exception was raised here, and there is a handler to look at it.
    Raise(Value),
    /// `call/cc` made this continuation.
    Capture(Value),
    /// This continuation is called with this value. Nothing that is pending has been dropped yet.
    Resume(Value, Value),
    /// The model did what only a student's belief makes it do.
    Act(BeliefAct),
    /// A top-level expression gave this value.
    Result(Value),
    Stop(&'a Problem),
}

#[derive(Clone, Copy)]
pub enum BeliefAct {
    /// This is a copy of the data that the expression here gave.
    Copy(Value, ValueReceiver),
    /// This variable was made one place with the receiver.
    Alias(Symbol, ValueReceiver),
    /// A `set!` made a new variable in the current frame.
    Add(Symbol),
    /// The definition of this name, whose right-hand side is here, was skipped.
    Ignore(Symbol),
    /// The lambda here copied its free variables into this new frame.
    Capture(Id),
    /// A `set!` is about to change such a copy.
    ChangeCopy(Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueReceiver {
    /// The name of a definition or a `let`.
    Defined(Symbol),
    Parameter(Symbol),
    /// A part of a vector or other data.
    Element,
}

/// What a machine does between events. It is no step of a trace, and claims are built on it.
#[derive(Clone, Copy)]
pub enum InternalEvent<'a> {
    /// An expression is begun, with this many operations pending. A leaf may be left out.
    Evaluate(&'a Expr, usize),
    /// What was begun with this many operations pending has its value.
    Return(usize),
    /// The value of the latest `Return`. Only the reference machine reports it.
    Deliver(Value),
    /// An exception or a continuation has dropped all but this many pending operations.
    Unwind(usize),
    /// This has gone wrong here, and a handler or a `dynamic-wind` is about to act on it.
    Fail(Span, &'a Problem),
    /// A continuation has put back operations that had returned or been dropped, so that this many are pending.
    Rewind(usize),
    /// Among those is the evaluation of what the name at this read stands for.
    Reopen(&'a Expr),
    /// This exception, or the call of this continuation, has ended the innermost evaluation of what a name stands for.
    Abandon(Value),
    /// This operator and these arguments are about to be applied, rightly or not. Only the
    /// reference machine reports it.
    Apply(&'a [Value]),
    /// A built-in is about to change data, which these arguments still show as it was.
    Mutate(&'a [Value]),
    /// New frames bind these names. Parameters are not reported, since a call says what they are.
    Declare(&'a [&'a Binding]),
    /// This frame holds copies of the variables that its names mean here.
    Copies(Id),
    /// The current frame is one of those, and now also has the procedure that took them.
    NamesItself(&'a Binding),
}

pub trait Observer {
    fn observe(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView);

    fn notice(&mut self, _event: InternalEvent<'_>, _view: &dyn MachineView) {}

    /// Whether the run must free nothing, so that its frames keep their numbers and can be drawn.
    fn needs_garbage(&self) -> bool {
        true
    }
}

/// How a machine holds its observer. With [`Untraced`], all tracing code is compiled away.
pub trait Tracer {
    const ACTIVE: bool;
    fn emit_event(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView);
    fn emit_internal(&mut self, event: InternalEvent<'_>, view: &dyn MachineView);
    fn tracing(&self) -> Tracing;

    /// Reports the expansions in the top-level form that is about to run.
    #[inline(always)]
    fn expand(&mut self, view: &dyn MachineView) {
        if Self::ACTIVE {
            let (steps, form) =
                (view.runtime().program().language.expansions(), view.runtime().form);
            for step in steps.iter().filter(|step| step.form == form) {
                self.emit_event(step.place, Event::Expand(step), view);
            }
        }
    }

    #[inline(always)]
    fn declare<'p>(
        &mut self,
        bindings: impl IntoIterator<Item = &'p Binding>,
        view: &dyn MachineView,
    ) {
        if Self::ACTIVE {
            let bindings: SmallVec<[&Binding; 4]> = bindings.into_iter().collect();
            self.emit_internal(InternalEvent::Declare(&bindings), view);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracing {
    Off,
    On,
    KeepingGarbage,
}

pub struct Untraced;

impl Tracer for Untraced {
    const ACTIVE: bool = false;

    #[inline(always)]
    fn emit_event(&mut self, _: Span, _: Event<'_>, _: &dyn MachineView) {}

    #[inline(always)]
    fn emit_internal(&mut self, _: InternalEvent<'_>, _: &dyn MachineView) {}

    #[inline(always)]
    fn tracing(&self) -> Tracing {
        Tracing::Off
    }
}

impl Tracer for &mut dyn Observer {
    const ACTIVE: bool = true;

    fn emit_event(&mut self, span: Span, event: Event<'_>, view: &dyn MachineView) {
        self.observe(span, event, view);
    }

    fn emit_internal(&mut self, event: InternalEvent<'_>, view: &dyn MachineView) {
        self.notice(event, view);
    }

    fn tracing(&self) -> Tracing {
        if self.needs_garbage() { Tracing::KeepingGarbage } else { Tracing::On }
    }
}

/// A machine's state, for an observer to look at as much of as it needs.
///
/// In a run that keeps its garbage, frames are numbered from 0 in the order of their making.
pub trait MachineView {
    fn runtime(&self) -> &Runtime<'_>;
    /// The frame that the event happened in, unless the model has no environments.
    fn current(&self) -> Option<Id>;
    fn frame(&self, id: Id) -> FrameView<'_>;
    /// The frame in which a lookup of `name` would end now.
    fn holder(&self, name: Symbol) -> Option<Id>;
    /// What that frame has for `name`.
    fn slot_of(&self, name: Symbol) -> Option<Slot<'_>> {
        let slots = self.frame(self.holder(name)?).slots;
        slots.into_iter().find(|&(bound, _)| bound == name).map(|(_, slot)| slot)
    }
    /// The frame and name of the variable whose location `name` shares, if it shares one.
    fn shared_with(&self, _name: Symbol) -> Option<(Id, Symbol)> {
        None
    }
    /// The data, and the positions in it, that are one place with this frame's variable.
    fn elements_sharing(&self, _frame: Id, _name: Symbol) -> Vec<(Value, usize)> {
        Vec::new()
    }
    /// The frame that the next top-level form will run in.
    fn top(&self) -> Id;
    /// The number of operations that wait for a value.
    fn pending(&self) -> usize;
    /// The frames and values that the machine itself holds on to.
    fn roots(&self) -> Roots;
    /// The built-ins that wait for a call's result, oldest first.
    fn tasks(&self) -> Vec<&PausedBuiltin> {
        Vec::new()
    }
    /// What a continuation will do with a value, innermost first, in a model with environments.
    fn pending_work(&self, _continuation: Value, _most: usize) -> Vec<PendingWork<'_>> {
        Vec::new()
    }
    /// For each frame, whether the program, or one of these values, can still reach it.
    fn live_frames(&self, also: &[Value]) -> Vec<bool>;
    /// Whether a trace gives this event a number. To substitution, one that rewrites nothing is no step.
    fn is_step(&self, event: Event<'_>) -> bool {
        match event {
            // ML's `function` has a parameter that nobody wrote.
            Event::Read(name, _) => name != Symbol::argument(),
            Event::Builtin(builtin, ..) => !builtin.is_silent(),
            _ => true,
        }
    }
    /// For a model that rewrites terms, the whole term: on one line, or indented to fit `columns`.
    fn term(&self, _columns: Option<usize>) -> Option<MarkedTerm> {
        None
    }
    /// For a model that rewrites terms, the term that a value is, indented to fit `columns`.
    fn value_as_term(&self, _value: Value, _columns: usize) -> Option<String> {
        None
    }
    /// For a model that rewrites terms, the top-level name that a procedure is written as.
    fn name_of(&self, _procedure: Value) -> Option<Symbol> {
        None
    }
}

/// A term as text, split around the part that is rewritten next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MarkedTerm {
    pub before: String,
    pub redex: String,
    pub after: String,
}

pub struct FrameView<'a> {
    pub enclosing: Option<Id>,
    pub storage: FrameStorage,
    pub slots: Vec<(Symbol, Slot<'a>)>,
}

/// How a frame keeps what it binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameStorage {
    Bindings,
    /// A list of names beside a vector of values.
    Rib,
    /// The copies that a procedure took when it was made.
    Copies,
}

/// What a name denotes, which is where the models differ.
#[derive(Clone, Copy)]
pub enum Slot<'a> {
    Value(Value),
    Boxed(Value),
    Optional(Option<Value>),
    /// A lambda's parameters and body, which lookup makes into a closure.
    Code(&'a Expr),
    /// An expression that a read evaluates, in that environment.
    Delayed(&'a Expr, Id),
    Unfilled,
    /// The object that was allocated for the name, which its right-hand side has yet to fill in.
    Unpatched(Value),
    /// The location of that name in that frame.
    Shared(Id, Symbol),
}

/// One operation that a continuation has pending.
pub struct PendingWork<'a> {
    pub operation: Operation<'a>,
    /// The parts of it that have their values, in the order in which they ran.
    pub operands: &'a [Value],
    pub frame: Id,
}

/// What waits for a value.
#[derive(Clone, Copy)]
pub enum Operation<'a> {
    /// An `if`, a call or a `let`, which waits for this one of its children.
    Part(&'a Expr, usize),
    /// A call whose parts go from the right, likewise.
    PartFromRight(&'a Expr, usize),
    /// These expressions come next.
    Sequence(&'a [Expr]),
    /// A body, from the form that is running.
    Body(&'a [Form]),
    /// A `letrec`, and the binding whose right-hand side is running.
    Letrec(&'a LetBlock, &'a Binding),
    Assignment(&'a Binding),
    /// This call of a built-in, or this read of a name that stands for an expression.
    Inside(&'a Expr),
}
