//! The names that an SRFI has in a sense of its own.

use crate::Builtin;
use crate::builtin_interface::{calling, direct};

#[rustfmt::skip]
pub static SRFI_1: &[Builtin] = &[
    calling("remove", "f list", "the items that `f` refuses", |call| call.reply_like("filter-not", call.args)),
];

#[rustfmt::skip]
pub static SRFI_13: &[Builtin] = &[
    direct("string-prefix? string-suffix?", "part string", "the part comes first", |call| call.like(call.name(), &[call[1], call[0]])),
];
