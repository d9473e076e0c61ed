//! Scheme's errors as values, for handlers and for the checks that expect one.

use std::mem::take;
use std::sync::LazyLock;

use evaldiff_prose::prose;
use evaldiff_syntax::descriptor::StructurePrintStyle::{Opaque, Transparent};
use evaldiff_syntax::{Span, Tag};

use crate::builtin_interface::structures::is_instance;
use crate::{Failure, Fault, Problem, Runtime, Value};

/// The one message of a built-in that is worded as Racket words it, since students' checks so often ask for it.
const DIVISION_BY_ZERO: &str = "/: division by zero";

pub(crate) enum Raised {
    /// The exception, and its place if it has been raised before.
    Value(Value, Option<Span>),
    /// No handler is left for it. It was raised at this place.
    Unhandled(Span),
}

#[derive(Default)]
pub(crate) struct CheckState {
    /// Whether anything has been ready for an error. Until then, none is made into a value.
    pub expect_errors: bool,
    /// Whether the run is ending in an error that has been offered to handlers, and may have left its frame.
    pub has_found_no_handler: bool,
    /// Whether the latest error has a message that the dialect's own system would word otherwise.
    is_in_our_words: bool,
    /// Whether the latest error is that of Racket's `/` on a zero.
    pub is_from_division: bool,
    /// How many tests have passed.
    pub passed: i64,
    pub is_in_a_suite: bool,
}

impl CheckState {
    pub fn pass(&mut self) -> Value {
        self.passed += 1;
        Value::Void
    }
}

/// Each is a structure of a message, with Racket's name for it.
#[derive(Clone, Copy)]
pub(crate) enum ErrorKind {
    /// Of this kind alone, it has the program's own message.
    Any,
    /// What R7RS's `error` makes. It also has the first operand, and the list of the others.
    WithIrritants,
    InOurWords,
    Contract,
    DivisionByZero,
}

impl ErrorKind {
    pub fn tag(self) -> Tag {
        static TAGS: LazyLock<[Tag; 5]> = LazyLock::new(|| {
            let kind = |name: &str, parent: Option<Tag>| {
                Tag::built_in(name, &["message"], Transparent, parent)
            };
            let any = kind("exn:fail", None);
            let with_irritants =
                Tag::built_in("error", &["report", "message", "irritants"], Opaque, Some(any));
            let contract = kind("exn:fail:contract", Some(any));
            let division = kind("exn:fail:contract:divide-by-zero", Some(contract));
            [any, with_irritants, kind("exn:fail", Some(any)), contract, division]
        });
        TAGS[self as usize]
    }
}

impl Runtime<'_> {
    pub(crate) fn raise_in_our_words(&mut self, message: String) -> Fault {
        self.checks.is_in_our_words = true;
        Problem::raised(message)
    }

    /// Whether it is what `error` or a failing built-in raises.
    pub fn is_an_error(&self, value: Value) -> bool {
        is_instance(self, value, ErrorKind::Any.tag())
    }

    pub(crate) fn raise_value(&mut self, value: Value) -> Fault {
        self.raised = Some(Raised::Value(value, None));
        Problem::Raised(prose!("`{}` is raised", self.brief(value))).into()
    }

    /// The fault of R7RS's `error` on these operands.
    pub(crate) fn raise_error(&mut self, report: String, operands: &[Value]) -> Fault {
        if self.checks.expect_errors {
            let fields = [
                self.heap.new_string(report.clone()),
                operands[0],
                self.heap.new_list(&operands[1..], Value::Null),
            ];
            self.raised = Some(Raised::Value(
                self.heap.new_block(ErrorKind::WithIrritants.tag(), &fields),
                None,
            ));
        }
        Problem::raised(report)
    }

    /// Whether the failure that ends the run was reported earlier, where it took place.
    pub fn has_reported_its_failure(&self) -> bool {
        self.checks.has_found_no_handler
    }

    /// The exception behind a failure, if it has one. One that handlers let pass gets its first place back.
    pub(crate) fn take_exception(&mut self, failure: &mut Failure) -> Option<Value> {
        let (exception, place) = match self.raised.take() {
            None => {
                return self.checks.expect_errors.then(|| self.error_as_value(&failure.problem))?;
            }
            Some(Raised::Value(exception, first_at)) => (Some(exception), first_at),
            Some(Raised::Unhandled(place)) => {
                self.checks.has_found_no_handler = true;
                (None, Some(place))
            }
        };
        failure.span = place.unwrap_or(failure.span);
        exception
    }

    fn error_as_value(&mut self, problem: &Problem) -> Option<Value> {
        let kind = match problem {
            Problem::Raised(_) if take(&mut self.checks.is_in_our_words) => ErrorKind::InOurWords,
            Problem::Raised(_) => ErrorKind::Any,
            Problem::Type(_)
            | Problem::PlaceholderOperand(_)
            | Problem::Arity(_)
            | Problem::Uninitialized(_)
            | Problem::EarlyAssignment(_) => ErrorKind::Contract,
            // Racket finds an unbound name before it runs anything, so there no handler could take that.
            Problem::Unbound(_) if !self.heap.is_of_racket => ErrorKind::Contract,
            Problem::Redefined(_) => ErrorKind::Contract,
            Problem::DivisionByZero => ErrorKind::DivisionByZero,
            _ => return None,
        };
        let message = self.heap.new_string(match take(&mut self.checks.is_from_division) {
            true => DIVISION_BY_ZERO.to_owned(),
            false => problem.message().verbatim(),
        });
        Some(self.heap.new_block(kind.tag(), &[message]))
    }

    pub(crate) fn has_rackets_message(&self, exception: Value) -> bool {
        match *self.heap.contents(exception) {
            _ if self.heap.tag(exception) == Some(ErrorKind::Any.tag()) => true,
            [_, _, _] if self.heap.tag(exception) == Some(ErrorKind::WithIrritants.tag()) => true,
            [Value::String(message)] => self.heap.string(message) == DIVISION_BY_ZERO,
            _ => false,
        }
    }
}
