//! The errors that stop a run.

use evaldiff_prose::{Prose, prose};
use evaldiff_syntax::{CompileErrorKind, Span, Symbol};

use crate::letrec_analysis::Rejection;
use crate::{End, Resource, Value};

/// The error that stopped a run, and the place of the code that was running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub problem: Problem,
    pub span: Span,
}

/// A problem on its way up. It is boxed to keep the results of the hot paths small.
pub type Fault = Box<Problem>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    Unbound(Symbol),
    Uninitialized(Symbol),
    /// A `set!` comes before the name's own definition has given it a value.
    EarlyAssignment(Symbol),
    /// A continuation has come back to this top-level definition, in a module that takes the name for a constant.
    Redefined(Symbol),
    Loops(Symbol),
    /// `set!`, or the mutating built-in of this name, in a model without mutation.
    Mutation(&'static str),
    /// This name's right-hand side is no lambda, in a model whose `letrec` takes only lambdas.
    NonLambdaInit(Symbol),
    Rejected(Box<Rejection>),
    /// The language's compiler refuses the module, or the phrase of ML.
    NotCompiled(CompileErrorKind),
    /// A procedure is used as a value, in a model in which it is none.
    ProcedureAsValue,
    /// Data would contain itself, in a model that forbids that.
    SelfContainment,
    /// Likewise, in a model that would build it for ever.
    EndlessData,
    /// A definition's name is in scope already, in a model that forbids that.
    Shadows(Symbol),
    /// An integer that is written out has more than 63 bits.
    LargeLiteral,
    /// A string of ML would not be UTF-8.
    BrokenText,
    /// `Printf` lacks this conversion.
    Conversion(String),
    /// The program has come to something that evaldiff lacks in every model.
    Lacking(Prose),
    /// What this call does with its values has none in the language that is named second.
    NoCounterpart(Box<(Prose, &'static str)>),
    Type(Prose),
    /// A type error whose operand is the placeholder of a name that is not yet filled.
    PlaceholderOperand(Prose),
    /// Python has no item at this index.
    NoSuchItem(u64),
    Arity(Prose),
    DivisionByZero,
    Raised(Prose),
    /// An exception of ML, as text.
    Unhandled(String),
    /// The resource, and how much of it was allowed.
    Limit(Resource, u64),
}

impl Problem {
    /// An error that the program raises, with a message of its own.
    pub(crate) fn raised(message: String) -> Fault {
        Box::new(Problem::Raised(Prose::text(message)))
    }

    /// A type error, of which this value is the cause.
    pub(crate) fn wrong_type(given: Value, message: Prose) -> Fault {
        let kind = if given == Value::Undefined { Self::PlaceholderOperand } else { Self::Type };
        Box::new(kind(message))
    }

    /// The variable that the problem is about.
    pub fn variable(&self) -> Option<Symbol> {
        match *self {
            Problem::Unbound(name)
            | Problem::Uninitialized(name)
            | Problem::EarlyAssignment(name)
            | Problem::NotCompiled(CompileErrorKind::NoBinding(name))
            | Problem::Redefined(name)
            | Problem::Loops(name)
            | Problem::NonLambdaInit(name) => Some(name),
            _ => None,
        }
    }

    pub fn end(&self) -> End {
        match self {
            Problem::Unbound(_) => End::Unbound,
            Problem::Uninitialized(_) | Problem::EarlyAssignment(_) | Problem::Redefined(_) => {
                End::Uninitialized
            }
            Problem::Loops(_) | Problem::EndlessData => End::Loops,
            Problem::Mutation(_) | Problem::NonLambdaInit(_) | Problem::NoCounterpart(_) => {
                End::Unsupported
            }
            Problem::BrokenText | Problem::Conversion(_) | Problem::Lacking(_) => End::Unsupported,
            Problem::Rejected(_) | Problem::NotCompiled(_) | Problem::LargeLiteral => End::Rejected,
            Problem::Type(_) | Problem::PlaceholderOperand(_) | Problem::Shadows(_) => End::Type,
            Problem::ProcedureAsValue | Problem::SelfContainment | Problem::NoSuchItem(_) => {
                End::Type
            }
            Problem::Arity(_) => End::Arity,
            Problem::DivisionByZero => End::DivisionByZero,
            Problem::Raised(_) | Problem::Unhandled(_) => End::Raised,
            Problem::Limit(..) => End::Limit,
        }
    }

    pub fn message(&self) -> Prose {
        match self {
            Problem::Unbound(name) => prose!("`{name}` has no binding"),
            Problem::Uninitialized(name) => prose!("`{name}` is read before it has a value"),
            Problem::EarlyAssignment(name) => {
                prose!("`{name}` is assigned before its definition has given it a value")
            }
            Problem::Redefined(name) => prose!(
                "a continuation defines `{name}` again, and no `set!` has made it more than a constant"
            ),
            Problem::NotCompiled(error) => error.message(),
            Problem::Loops(name) => prose!("computing `{name}` needs the value of `{name}`"),
            Problem::Mutation(what) => {
                prose!("this model has no mutation, so it cannot run `{what}`")
            }
            Problem::NonLambdaInit(name) => prose!(
                "this model can bind only a $lambda recursively, and the right-hand side of `{name}` is not one"
            ),
            Problem::Type(message)
            | Problem::PlaceholderOperand(message)
            | Problem::Arity(message)
            | Problem::Raised(message)
            | Problem::Lacking(message) => message.clone(),
            Problem::Rejected(rejection) => prose!(
                "the right-hand side of `{}` may not use `{}` in this way",
                rejection.defined,
                rejection.used
            ),
            Problem::Unhandled(exception) => prose!("nothing handles the exception {exception}"),
            Problem::ProcedureAsValue => {
                Prose::new("in this model a $procedure can only be called")
            }
            Problem::SelfContainment => Prose::new("in this model no data may contain itself"),
            Problem::EndlessData => {
                Prose::new("in this model data that contains itself is never finished")
            }
            Problem::Shadows(name) => {
                prose!("`{name}` is in scope, so in this model it cannot be defined again")
            }
            Problem::NoCounterpart(it) => prose!("{} has no plain counterpart in {}", it.0, it.1),
            Problem::NoSuchItem(index) => prose!("there is no item at the index {index}"),
            Problem::LargeLiteral => Prose::new("this integer does not fit 63 bits"),
            Problem::BrokenText => Prose::new("a string that is not UTF-8 is not supported"),
            Problem::Conversion(text) => prose!("the conversion `{text}` is not supported"),
            Problem::DivisionByZero => Prose::new("division by zero"),
            Problem::Limit(resource, amount) => limit_message(*resource, *amount),
        }
    }
}

fn limit_message(resource: Resource, amount: u64) -> Prose {
    match resource {
        Resource::Steps => prose!("stopped at the limit of {amount} $steps ($raising-steps)"),
        Resource::Depth => prose!("stopped at the depth limit of {amount} pending operations"),
        Resource::Memory if amount < 1 << 20 => {
            prose!("stopped at the memory limit of {amount} bytes")
        }
        Resource::Memory => prose!("stopped at the memory limit of {} MiB", amount >> 20),
        Resource::Work => prose!("stopped at the limit of {amount} units of work ($raising-steps)"),
        Resource::NumberSize => prose!("stopped at the limit of {amount} bits in a number"),
        Resource::Cycle => Prose::new("this would never end, because the data is cyclic"),
        Resource::Output => prose!("stopped at the output limit of {amount} bytes"),
    }
}
