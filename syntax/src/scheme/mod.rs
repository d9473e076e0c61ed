//! The Scheme notation: text to S-expressions, S-expressions to core forms, and back.

mod body;
mod brackets;
mod census;
mod clauses;
mod course;
mod declaration;
mod derived;
mod expand;
mod header;
mod keyword;
mod layout;
mod lazy;
mod macros;
mod pattern;
mod print;
mod print_built_in_forms;
mod print_derived_forms;
mod program;
mod quasiquote;
mod read;
mod resolve;
mod restrictions;
mod scope;
mod single_value;
mod token;

use std::sync::LazyLock;

pub(crate) use brackets::moved_closer;
pub(crate) use census::NameCensus;
use derived::{built_in_call, implicit_check};
pub(crate) use expand::defined_name;
use expand::{Expander, KeywordUse, Names};
pub(crate) use header::{Header, library_name};
pub use keyword::Keyword;

pub(crate) use print::for_people;
pub(crate) use program::expand;
pub(crate) use read::{FileData, read};
use scope::{Local, check_binders, outline};
pub(crate) use token::{find_code, is_blank, is_plain_name};

use crate::Symbol;

/// The variable in which `or`, `case` and `=>` keep a value.
pub(crate) fn temporary() -> Symbol {
    static NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::reserved("t"));
    *NAME
}

/// One of several temporaries that an expansion needs at once.
pub(crate) fn numbered_temporary(position: usize) -> Symbol {
    Symbol::reserved(&format!("t{position}"))
}
