//! What a machine tells an observer: events, and a view of its state at each one.

use evaldiff_syntax::{Expr, Span, Symbol};

use crate::Problem;
use crate::runtime::{Id, Runtime, Value};

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A top-level expression is about to be evaluated.
    Start,
    /// A variable gave this value. Built-ins are left out.
    Read(Symbol, Value),
    /// A closure was entered. An environment model is already in the new frame.
    Call(Value, &'a [Value]),
    /// A built-in took these arguments and gave this result.
    Builtin(&'static str, &'a [Value], Value),
    /// An `if` saw this test value.
    Branch(Value),
    /// A `let` bound its names.
    Bind,
    /// Recursive names came into scope.
    Open,
    /// A recursive or defined name got its value.
    Define(Symbol),
    Assign(Symbol, Value),
    /// A name that stands for an expression began to evaluate it.
    Unroll(Symbol),
    /// That evaluation ended with this value.
    Unrolled(Symbol, Value),
    /// A top-level expression gave this value.
    Result(Value),
    Stop(&'a Problem),
}

pub trait Observer {
    fn observe(&mut self, span: Span, event: Event<'_>, scene: &dyn Scene);
}

/// How a machine holds its observer. With [`Untraced`], all tracing code is compiled away.
pub trait Tracer {
    const ACTIVE: bool;
    fn tell(&mut self, span: Span, event: Event<'_>, scene: &dyn Scene);
}

pub struct Untraced;

impl Tracer for Untraced {
    const ACTIVE: bool = false;
    #[inline(always)]
    fn tell(&mut self, _: Span, _: Event<'_>, _: &dyn Scene) {}
}

impl Tracer for &mut dyn Observer {
    const ACTIVE: bool = true;
    fn tell(&mut self, span: Span, event: Event<'_>, scene: &dyn Scene) {
        self.observe(span, event, scene);
    }
}

/// A machine's state, for an observer to look at as much of as it needs.
///
/// A traced run frees nothing, so frames are numbered from 0 in the order of their making.
pub trait Scene {
    fn runtime(&self) -> &Runtime<'_>;
    /// The frame that the event happened in, unless the model has no environments.
    fn current(&self) -> Option<Id>;
    fn frame(&self, id: Id) -> FrameView<'_>;
    /// For each frame, whether the program can still reach it.
    fn live_frames(&self) -> Vec<bool>;
    /// For a model that rewrites terms, the whole term.
    fn term(&self) -> Option<MarkedTerm> {
        None
    }
    /// For a model that rewrites terms, the term that a procedure is.
    fn procedure_term(&self, _procedure: Value) -> Option<String> {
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
    pub slots: Vec<(Symbol, Slot<'a>)>,
}

/// What a name denotes, which is where the models differ.
#[derive(Clone, Copy)]
pub enum Slot<'a> {
    Value(Value),
    Boxed(Value),
    Optional(Option<Value>),
    /// A lambda's parameters and body, which lookup makes into a closure.
    Code(&'a Expr),
    /// An expression that a read evaluates.
    Delayed(&'a Expr),
    Unfilled,
    /// The location of that name in that frame.
    Shared(Id, Symbol),
}
