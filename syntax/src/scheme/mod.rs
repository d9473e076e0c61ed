//! The Scheme notation: text to S-expressions, S-expressions to core forms, and back.

mod derived;
mod expand;
mod keyword;
mod layout;
mod print;
mod quasiquote;
mod read;
mod resugar;
mod token;

use std::sync::LazyLock;

pub(crate) use expand::{defined_name, expand};
pub use keyword::Keyword;
pub(crate) use print::{indent_expr, print_expr};
pub(crate) use read::read;
pub(crate) use token::{is_blank, is_plain_name};

use crate::Symbol;

/// The variable in which `or`, `case` and `=>` keep a value.
pub(crate) fn temporary() -> Symbol {
    static NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::reserved("t"));
    *NAME
}
