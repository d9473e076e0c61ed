//! Where the student languages' built-ins differ from Racket's.

use std::f64::consts::E;

use evaldiff_syntax::Tag;

use super::numbers::{product, quotient};
use super::racket::{in_step, taking};
use crate::builtin_interface::{
    Args, SmallIntOperation, StoredOperands, ValueResult, calling, constant, direct, is_list,
    new_list, numeric,
};
use crate::builtins::library::checks::is_near;
use crate::builtins::library::output::shown;
use crate::builtins::text::new_string;
use crate::{Builtin, Effect, Problem, Reply, Runtime, Style, Value};

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    constant("e", "the float nearest to it", Value::Float(E.to_bits())),
    direct("cons", "x list", "an error unless `list` is one", |rt, args| onto_a_list(rt, args, "cons")).storing(StoredOperands::Parts),
    direct("list*", "x ... list", "an error unless `list` is one", |rt, args| onto_a_list(rt, args, "list*")),
    direct("append", "list ...", "likewise for the last", |rt, args| onto_a_list(rt, args, "append")),
    direct("not", "boolean", "an error for anything else", |rt, args| args.like(rt, "boolean=?", &[args[0], Value::False])),
    direct("random", "bound", "just one operand", |rt, args| args.count(rt, args[0]).and_then(|_| args.as_usual(rt))).that(Effect::Reads),
    direct("range", "start end step", "all three are needed", |rt, args| args.as_usual(rt)),
    direct("member", "x list", "a boolean", |rt, args| args.like(rt, "member?", &args)),
    direct("memq memq?", "x list", "a boolean", |rt, args| Ok(args.like(rt, "memq", &args)?.is_true().into())),
    direct("string-contains?", "part string", "the part comes first", |rt, args| args.like(rt, "string-contains?", &[args[1], args[0]])),
    direct("string-contains-ci?", "part string", "likewise, whatever their case", contains_in_any_case),
    direct("boolean->string", "boolean", "`\"#true\"` or `\"#false\"`", |rt, args| args.like(rt, "boolean=?", &[args[0], Value::True]).and_then(|it| new_string(rt, format!("#{}", it.is_true())))),
    calling("sort quicksort", "list less?", "`less?` comes last, and must give a boolean", |rt, args| args.procedure_of(rt, args[1], 2).and_then(|_| args.call_like(rt, "sort", &args)).map(Reply::needing_booleans)),
    calling("filter", "f list", "`f` must give a boolean", |rt, args| taking(rt, args, 0, 1).map(Reply::needing_booleans)),
    calling("andmap ormap", "f list list ...", "likewise", |rt, args| in_step(rt, args, 1).map(Reply::needing_booleans)),
    direct("=~", "z z tolerance", "whether they are so near", |rt, args| args.like(rt, "+", &args).and_then(|_| nearly_equal(rt, args))),
    direct("equal~?", "x y tolerance", "whether they are `equal?`, but for numbers that are so near", nearly_equal),
    direct("struct?", "x", "whether it is a structure", |rt, args| Ok(rt.heap.tag(args[0]).and_then(Tag::structure).is_some().into())),
    direct("image?", "x", "`#f`, as no image is ever made", |_, _| Ok(Value::False)),
    direct("error", "x ...", "the message is all its operands, joined", error),
    direct("print", "x", "`unsupported`", |_, _| Err(Problem::Lacking("evaldiff does not print values as the student languages do".into()).into())),
];

#[rustfmt::skip]
pub(in crate::builtins) static OF_BEGINNERS: &[Builtin] = &[
    numeric(SmallIntOperation::Add, "+", "z z z ...", "two operands at the least", |rt, args| args.as_usual(rt)),
    numeric(SmallIntOperation::Equal, "=", "z z z ...", "two operands at the least", |rt, args| args.as_usual(rt)),
    numeric(SmallIntOperation::Multiply, "*", "z z z ...", "two operands at the least", product),
    direct("/", "z z z ...", "two operands at the least", quotient),
    direct("append", "list list list ...", "likewise", |rt, args| onto_a_list(rt, args, "append")),
    direct("string-append", "string string string ...", "likewise", |rt, args| args.as_usual(rt)),
    direct("string=? string<? string>? string<=? string>=? string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?", "string string", "two operands exactly", |rt, args| args.as_usual(rt)),
];

#[rustfmt::skip]
pub(in crate::builtins) static ADVANCED: &[Builtin] = &[
    direct("make-hash make-hasheq make-hasheqv make-immutable-hash make-immutable-hasheq", "[entries]", "an entry is a list of a key and its value", table),
];

fn table(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut pairs = Vec::new();
    for entry in args.list(runtime, args.first().copied().unwrap_or(Value::Null))? {
        let [key, value] = args.list(runtime, entry)?[..] else {
            return Err(args.wrong(runtime, "a list of a key and its value", entry));
        };
        pairs.push(new_list(runtime, &[key], value)?);
    }
    let pairs = new_list(runtime, &pairs, Value::Null)?;
    args.like(runtime, args.builtin.name(), &[pairs])
}

fn onto_a_list(runtime: &mut Runtime<'_>, args: Args<'_>, name: &'static str) -> ValueResult {
    match args.last() {
        Some(&other) if !is_list(runtime, other)? => {
            Err(args.wrong(runtime, "a list for its last operand", other))
        }
        _ => args.like(runtime, name, &args),
    }
}

fn contains_in_any_case(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let folded = [
        args.like(runtime, "string-foldcase", &args[1..])?,
        args.like(runtime, "string-foldcase", &args[..1])?,
    ];
    args.like(runtime, "string-contains?", &folded)
}

fn error(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let (mut message, parts) = match *args {
        [Value::Symbol(who), ref parts @ ..] => (format!("{}: ", who.as_str()), parts),
        _ => (String::new(), args.values),
    };
    for &part in parts {
        let style = if let Value::String(_) = part { Style::Display } else { Style::Construction };
        message += &shown(runtime, &[part], style, "")?;
        runtime.make_room(message.len())?;
    }
    // Each student language has its own way to print any other value.
    if parts.iter().all(|part| matches!(part, Value::String(_) | Value::Int(_))) {
        return Err(Problem::raised(message));
    }
    Err(runtime.raise_in_our_words(message))
}

fn nearly_equal(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    if args[..2].contains(&Value::False) {
        return Err(args.wrong(runtime, "values other than false", Value::False));
    }
    if !args.like(runtime, ">=", &[args[2], Value::Int(0)])?.is_true() {
        return Err(args.wrong(runtime, "a tolerance that is not negative", args[2]));
    }
    is_near(runtime, args).map(Value::from)
}
