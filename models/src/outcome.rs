//! How a run ends, and the limits that it runs under.

use std::fmt;

use evaldiff_syntax::{Objection, Span, Symbol};

use crate::recursion::Rejection;

/// All that is compared between two runs.
#[derive(Clone, Debug, Eq)]
pub struct Outcome {
    /// Each top-level expression's value as `write` prints it, with void left out.
    pub values: Vec<String>,
    pub output: String,
    pub end: End,
}

/// Cheapest part first: finding causes compares a great many outcomes, and most have no output.
impl PartialEq for Outcome {
    #[inline]
    fn eq(&self, other: &Outcome) -> bool {
        let both_silent = self.output.is_empty() && other.output.is_empty();
        self.end == other.end
            && self.values == other.values
            && (both_silent || self.output == other.output)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Ok,
    Unbound,
    Uninitialized,
    Type,
    Arity,
    DivisionByZero,
    Raised,
    Unsupported,
    Loops,
    Rejected,
    Limit,
}

impl End {
    pub const ALL: [End; 11] = [
        End::Ok,
        End::Unbound,
        End::Uninitialized,
        End::Type,
        End::Arity,
        End::DivisionByZero,
        End::Raised,
        End::Unsupported,
        End::Loops,
        End::Rejected,
        End::Limit,
    ];

    pub fn name(self) -> &'static str {
        match self {
            End::Ok => "ok",
            End::Unbound => "unbound",
            End::Uninitialized => "uninitialized",
            End::Type => "type",
            End::Arity => "arity",
            End::DivisionByZero => "division-by-zero",
            End::Raised => "raised",
            End::Unsupported => "unsupported",
            End::Loops => "loops",
            End::Rejected => "rejected",
            End::Limit => "limit",
        }
    }
}

/// An outcome, with what explains it.
#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub failure: Option<Failure>,
    pub steps: u64,
    /// In the units of [`Limits::work`]. Unlike steps, it differs between machines for one model.
    pub work: u64,
    /// The number of the top-level form in which it stopped, or else the number of forms.
    pub form: usize,
}

impl Run {
    /// Whether it was stopped at a limit because it was sure to go on for ever.
    pub fn never_ends(&self) -> bool {
        self.failure
            .as_ref()
            .is_some_and(|it| matches!(it.problem, Problem::Limit(Resource::Cycle, _)))
    }

    /// Whether it came to its own end, with no more steps and work than these limits allow.
    pub fn ended_within(&self, limits: Limits) -> bool {
        self.outcome.end != End::Limit && self.steps <= limits.steps && self.work <= limits.work
    }

    /// Whether it was stopped by something that evaldiff lacks, and not by the model or the program.
    pub fn met_a_gap(&self) -> bool {
        self.failure.as_ref().is_some_and(|it| {
            matches!(it.problem, Problem::Lacking(_) | Problem::Conversion(_) | Problem::BrokenText)
        })
    }

    /// Whether the run ran out of something that evaluators use in different amounts.
    pub fn exhausted_the_host(&self) -> bool {
        let problem = self.failure.as_ref().map(|failure| &failure.problem);
        matches!(
            problem,
            Some(Problem::Limit(Resource::Depth | Resource::Memory | Resource::Work, _))
        )
    }
}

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
    Loops(Symbol),
    /// `set!`, or the mutating built-in of this name, in a model without mutation.
    Mutation(&'static str),
    /// This name's init is no lambda, in a model whose `letrec` takes only lambdas.
    NonLambdaInit(Symbol),
    Rejected(Box<Rejection>),
    /// The language's compiler refuses the module, or the phrase of ML.
    NotCompiled(Objection),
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
    Lacking(String),
    Type(String),
    Arity(String),
    DivisionByZero,
    Raised(String),
    /// An exception of ML, as text.
    Unhandled(String),
    /// The resource, and how much of it was allowed.
    Limit(Resource, u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    Steps,
    Depth,
    Memory,
    Work,
    NumberSize,
    Output,
    /// A built-in of ML would go round cyclic data for ever.
    Cycle,
}

impl Problem {
    /// The variable that the problem is about.
    pub fn variable(&self) -> Option<Symbol> {
        match *self {
            Problem::Unbound(name)
            | Problem::Uninitialized(name)
            | Problem::EarlyAssignment(name)
            | Problem::NotCompiled(Objection::NoBinding(name))
            | Problem::Loops(name)
            | Problem::NonLambdaInit(name) => Some(name),
            _ => None,
        }
    }

    pub fn end(&self) -> End {
        match self {
            Problem::Unbound(_) => End::Unbound,
            Problem::Uninitialized(_) | Problem::EarlyAssignment(_) => End::Uninitialized,
            Problem::Loops(_) | Problem::EndlessData => End::Loops,
            Problem::Shadows(_) => End::Type,
            Problem::Mutation(_) | Problem::NonLambdaInit(_) => End::Unsupported,
            Problem::BrokenText | Problem::Conversion(_) | Problem::Lacking(_) => End::Unsupported,
            Problem::Rejected(_) | Problem::NotCompiled(_) | Problem::LargeLiteral => End::Rejected,
            Problem::Type(_) | Problem::ProcedureAsValue | Problem::SelfContainment => End::Type,
            Problem::Arity(_) => End::Arity,
            Problem::DivisionByZero => End::DivisionByZero,
            Problem::Raised(_) | Problem::Unhandled(_) => End::Raised,
            Problem::Limit(..) => End::Limit,
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::Unbound(name) => write!(out, "`{name}` has no binding"),
            Problem::Uninitialized(name) => write!(out, "`{name}` is read before it has a value"),
            Problem::EarlyAssignment(name) => {
                write!(out, "`{name}` is assigned before its definition has given it a value")
            }
            Problem::NotCompiled(objection) => objection.fmt(out),
            Problem::Loops(name) => write!(out, "computing `{name}` needs the value of `{name}`"),
            Problem::Mutation(what) => {
                write!(out, "this model has no mutation, so it cannot run `{what}`")
            }
            Problem::NonLambdaInit(name) => write!(
                out,
                "this model binds only lambdas recursively, and `{name}` is given something else"
            ),
            Problem::Type(message)
            | Problem::Arity(message)
            | Problem::Raised(message)
            | Problem::Lacking(message) => out.write_str(message),
            Problem::Rejected(rejection) => write!(
                out,
                "the right side of `{}` may not use `{}` in this way",
                rejection.defined, rejection.used
            ),
            Problem::Unhandled(exception) => {
                write!(out, "nothing handles the exception {exception}")
            }
            Problem::ProcedureAsValue => {
                out.write_str("in this model a procedure can only be called")
            }
            Problem::SelfContainment => out.write_str("in this model no data may contain itself"),
            Problem::EndlessData => {
                out.write_str("in this model data that contains itself is never finished")
            }
            Problem::Shadows(name) => {
                write!(out, "`{name}` is in scope, so in this model it cannot be defined again")
            }
            Problem::LargeLiteral => out.write_str("this integer does not fit 63 bits"),
            Problem::BrokenText => out.write_str("a string that is not UTF-8 is not supported"),
            Problem::Conversion(text) => write!(out, "the conversion `{text}` is not supported"),
            Problem::DivisionByZero => out.write_str("division by zero"),
            Problem::Limit(resource, amount) => match resource {
                Resource::Steps => {
                    write!(out, "stopped at the limit of {amount} steps (--steps raises it)")
                }
                Resource::Depth => {
                    write!(out, "stopped at the depth limit of {amount} pending operations")
                }
                Resource::Memory if *amount < 1 << 20 => {
                    write!(out, "stopped at the memory limit of {amount} bytes")
                }
                Resource::Memory => {
                    write!(out, "stopped at the memory limit of {} MiB", amount >> 20)
                }
                Resource::Work => write!(
                    out,
                    "stopped at the limit of {amount} units of work (--steps raises it)"
                ),
                Resource::NumberSize => {
                    write!(out, "stopped at the limit of {amount} bits in a number")
                }
                Resource::Cycle => {
                    out.write_str("this would never end, because the data is cyclic")
                }
                Resource::Output => write!(out, "stopped at the output limit of {amount} bytes"),
            },
        }
    }
}

/// The bounds on one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Entries into a closure's body, and evaluations of a delayed or unrolled binding.
    pub steps: u64,
    /// Pending operations and operands.
    pub depth: usize,
    /// Bytes of reachable data, frames and stacks.
    pub memory: usize,
    /// What happens between steps: lookups, rewriting, built-ins. One unit is about one frame searched.
    pub work: u64,
    pub number_bits: u64,
    /// Bytes of output and printed values together.
    pub output: usize,
}

impl Limits {
    /// For programs that people wrote.
    pub const RUN: Limits = Limits {
        steps: 10_000_000,
        depth: 8_000_000,
        memory: 768 << 20,
        work: 3_000_000_000,
        number_bits: 1 << 20,
        output: 16 << 20,
    };

    /// For generated programs, which finish at once if they finish at all.
    pub const HUNT: Limits = Limits {
        steps: 300,
        depth: 20_000,
        memory: 4 << 20,
        work: 4_000_000,
        number_bits: 1 << 10,
        output: 4 << 10,
    };

    /// The same limits with another number of steps. More steps bring more work with them.
    pub fn with_steps(self, steps: u64) -> Limits {
        Limits {
            steps,
            work: self.work.max(steps.saturating_mul(self.work / self.steps.max(1))),
            ..self
        }
    }
}
