//! The things that a run does at a place in a program, in terms that hold for every model.

use std::mem::{Discriminant, discriminant};

use evaldiff_runtime::{Runtime, Value};
use evaldiff_syntax::{Span, Symbol, Tag};

use super::{Binder, FoundBinding};

/// A place where models can differ, and what stands there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub span: Span,
    pub kind: SiteKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SiteKind {
    Read(Symbol),
    /// The span is the whole `set!`.
    Assignment(Symbol),
    /// A call of a built-in that changes data.
    Mutator,
    /// A call of a built-in that compares two closures of one lambda.
    Comparison,
    /// A `letrec` that binds this name to something other than a lambda.
    Letrec(Symbol),
    /// An operand, or the right-hand side of this binder.
    Operand(Option<Binder>),
}

/// When a run comes to a site: for the `nth` time, from 1, while top-level form `form` runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct VisitNumber {
    pub form: usize,
    pub nth: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// `shared` is the variable whose location the found one shares.
    Reads {
        found: FoundBinding,
        shared: Option<Binder>,
        reading: ReadResult,
    },
    Assigns {
        found: FoundBinding,
        shared: Option<Binder>,
        value: Option<ValueSummary>,
    },
    /// Whether the two closures of this lambda count as one.
    Compares {
        lambda: Span,
        are_equal: bool,
    },
    /// It mutates the data, or makes the recursive bindings.
    Proceeds,
    /// It stops, because the model cannot express this.
    Refuses,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadResult {
    Gives(ValueSummary),
    /// The binding is not filled, and the read gives `#<undefined>`.
    Placeholder,
    /// The binding is not filled, and the read gives the empty block that was allocated for it.
    Unpatched,
    /// The name stands for an expression. `result` is `None` if the run stops inside it.
    Computes {
        result: Option<ValueSummary>,
        prints: bool,
    },
    /// The variable's location is passed to a procedure.
    Shares,
    Unbound,
    Uninitialized,
    Loops,
}

/// A value, as far as it can be compared between runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueSummary {
    /// As an expression, and cut if it is long.
    Data(String),
    /// A closure of the lambda at this place.
    Closure(Span),
    BuiltIn(&'static str),
    /// A procedure that a structure's declaration defines.
    Declared(&'static str),
    /// Not a value, but this exception in place of one.
    Exception(String),
    /// Not a value either, since a continuation has been called.
    Escape,
    Continuation,
}

/// An action without its values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ActionShape {
    pub found: Option<FoundBinding>,
    shared: Option<Binder>,
    reading: Option<Discriminant<ReadResult>>,
    /// False for a refusal, an assignment that fails, and for closures that do not count as one.
    succeeds: bool,
}

impl Site {
    /// False for the read of a name that an expansion made up.
    pub(super) fn is_written(self) -> bool {
        !matches!(self.kind, SiteKind::Read(name) if name.unreserved().is_some())
    }
}

impl ValueSummary {
    pub fn of(runtime: &Runtime<'_>, value: Value) -> ValueSummary {
        match (value, runtime.source_of(value)) {
            (_, Some(lambda)) => Self::Closure(lambda.span),
            (Value::Builtin(builtin), _) if builtin.is_declared() => Self::Declared(builtin.name()),
            (Value::Builtin(builtin), _) => Self::BuiltIn(builtin.name()),
            _ if runtime.heap.tag(value) == Some(Tag::CONTINUATION) => Self::Continuation,
            _ => Self::Data(runtime.quoted(value)),
        }
    }

    /// For the exception or the continuation that has ended an evaluation.
    pub(super) fn in_place_of_a_value(runtime: &Runtime<'_>, cause: Value) -> ValueSummary {
        let is_a_jump = runtime.heap.tag(cause) == Some(Tag::CONTINUATION);
        if is_a_jump { Self::Escape } else { Self::Exception(runtime.brief(cause)) }
    }
}

impl Action {
    pub(super) fn shape(&self) -> ActionShape {
        ActionShape {
            found: self.found(),
            shared: self.shared(),
            reading: self.reading().map(discriminant),
            succeeds: match self {
                Self::Compares { are_equal, .. } => *are_equal,
                Self::Assigns { value, .. } => value.is_some(),
                _ => *self != Self::Refuses,
            },
        }
    }

    pub fn found(&self) -> Option<FoundBinding> {
        match self {
            Self::Reads { found, .. } | Self::Assigns { found, .. } => Some(*found),
            _ => None,
        }
    }

    pub fn binder(&self) -> Option<Binder> {
        self.found()?.binder()
    }

    /// Whether it evaluates the expression that a name stands for.
    pub fn computes(&self) -> bool {
        matches!(self.reading(), Some(ReadResult::Computes { .. }))
    }

    pub fn shared(&self) -> Option<Binder> {
        match self {
            Self::Reads { shared, .. } | Self::Assigns { shared, .. } => *shared,
            _ => None,
        }
    }

    /// The lambda whose closures it compares.
    pub fn compared(&self) -> Option<Span> {
        if let Self::Compares { lambda, .. } = self { Some(*lambda) } else { None }
    }

    pub fn reading(&self) -> Option<&ReadResult> {
        if let Self::Reads { reading, .. } = self { Some(reading) } else { None }
    }

    /// What a read gave.
    pub fn value(&self) -> Option<&ValueSummary> {
        match self.reading()? {
            ReadResult::Gives(value) => Some(value),
            ReadResult::Computes { result, .. } => result.as_ref(),
            _ => None,
        }
    }

    /// Whether the run ends in it.
    pub fn is_fatal(&self) -> bool {
        use ReadResult::{Computes, Loops, Unbound, Uninitialized};
        match self {
            Self::Reads { reading, .. } => {
                matches!(reading, Unbound | Uninitialized | Loops | Computes { result: None, .. })
            }
            Self::Assigns { value, .. } => value.is_none(),
            Self::Compares { .. } | Self::Proceeds => false,
            Self::Refuses => true,
        }
    }

    pub fn prints(&self) -> bool {
        matches!(self.reading(), Some(ReadResult::Computes { prints: true, .. }))
    }
}

/// What a whole run does with an operand or a right-hand side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct OperandEvaluations {
    pub count: u64,
    /// How often it was left unevaluated, and the name that then stood for it.
    pub delays: u64,
    pub receiver: Option<Symbol>,
    /// The top-level form in which it was first evaluated, and the length of the output by then.
    pub first: Option<(usize, usize)>,
    pub prints: bool,
    /// Whether the run ends inside it.
    pub is_fatal: bool,
}

impl OperandEvaluations {
    pub fn is_reached(self) -> bool {
        self.count > 0 || self.delays > 0
    }
}
