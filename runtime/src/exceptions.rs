//! Scheme's errors as values, for the checks that expect one.

use std::mem::take;
use std::sync::LazyLock;

use evaldiff_prose::prose;
use evaldiff_syntax::descriptor::{Structure, StructurePrintStyle};
use evaldiff_syntax::{Descriptor, Symbol, Tag};

use crate::{Fault, Problem, Runtime, Value};

/// The one message of a built-in that is worded as Racket words it, since students' checks so often ask for it.
const DIVISION_BY_ZERO: &str = "/: division by zero";

#[derive(Default)]
pub(crate) struct CheckState {
    /// Whether any check has expected an error. Until then, none is made into a value.
    pub expect_errors: bool,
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
    InOurWords,
    Contract,
    DivisionByZero,
}

impl ErrorKind {
    pub fn tag(self) -> Tag {
        static TAGS: LazyLock<[Tag; 4]> = LazyLock::new(|| {
            let kind = |name: &str, parent: Option<Tag>| {
                let (name, fields) = (Symbol::new(name), vec![Symbol::new("message")]);
                let (variants, look, serial) = (Vec::new(), StructurePrintStyle::Transparent, 0);
                let structure =
                    Structure { name, constructor: name, fields, parent, variants, look, serial };
                Descriptor::Structure(structure).tag()
            };
            let any = kind("exn:fail", None);
            let contract = kind("exn:fail:contract", Some(any));
            let division = kind("exn:fail:contract:divide-by-zero", Some(contract));
            [any, kind("exn:fail", Some(any)), contract, division]
        });
        TAGS[self as usize]
    }
}

impl Runtime<'_> {
    pub(crate) fn raise_in_our_words(&mut self, message: String) -> Fault {
        self.checks.is_in_our_words = true;
        Problem::raised(message)
    }

    pub(crate) fn raise_value(&mut self, value: Value) -> Fault {
        self.ml.raised = Some((value, None));
        Problem::Raised(prose!("`{}` is raised", self.brief(value))).into()
    }

    /// Racket finds an unbound name before it runs anything, so that is not an error that a check may expect.
    pub(super) fn error_as_value(&mut self, problem: &Problem) -> Option<Value> {
        let kind = match problem {
            Problem::Raised(_) if take(&mut self.checks.is_in_our_words) => ErrorKind::InOurWords,
            Problem::Raised(_) => ErrorKind::Any,
            Problem::Type(_)
            | Problem::PlaceholderOperand(_)
            | Problem::Arity(_)
            | Problem::Uninitialized(_)
            | Problem::EarlyAssignment(_) => ErrorKind::Contract,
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
            [Value::String(message)] => self.heap.string(message) == DIVISION_BY_ZERO,
            _ => false,
        }
    }
}
