//! The Scheme notation: text to S-expressions, S-expressions to core forms, and back.

mod body;
mod clauses;
mod course;
mod declaration;
mod derived;
mod expand;
mod grammar;
mod header;
mod keyword;
mod layout;
mod lazy;
mod pattern;
mod print;
mod print_built_in_forms;
mod print_derived_forms;
mod program;
mod quasiquote;
mod read;
mod scope;
mod single;
mod survey;
mod token;

use std::sync::LazyLock;

pub(crate) use expand::defined_name;
pub(crate) use header::{Header, library_name};
pub use keyword::Keyword;
pub(crate) use print::{indent_expr, print_expr};
pub(crate) use program::expand;
pub(crate) use read::{Text, read};
pub(crate) use survey::NameCensus;
pub(crate) use token::{find_code, is_blank, is_plain_name};

use crate::Symbol;

/// The variable in which `or`, `case` and `=>` keep a value.
pub(crate) fn temporary() -> Symbol {
    static NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::reserved("t"));
    *NAME
}
