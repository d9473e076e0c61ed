//! The names that an SRFI has in a sense of its own.

use crate::Builtin;
use crate::builtin_interface::{calling, direct};

#[rustfmt::skip]
pub(in crate::builtins) static SRFI_1: &[Builtin] = &[
    calling("remove", "f list", "the items that `f` refuses", |rt, args| args.call_like(rt, "filter-not", &args)),
];

#[rustfmt::skip]
pub(in crate::builtins) static SRFI_13: &[Builtin] = &[
    direct("string-prefix? string-suffix?", "part string", "the part comes first", |rt, args| args.like(rt, args.builtin.name(), &[args[1], args[0]])),
];
