//! Where the student languages' built-ins differ from Racket's.

use std::f64::consts::E;

use evaldiff_syntax::Tag;

use super::numbers::{product, quotient};
use super::racket::{in_step, taking};
use crate::builtin_interface::{
    Call, SmallIntOperation, StoredOperands, ValueResult, calling, constant, direct, is_list,
    new_list, numeric, restricted,
};
use crate::builtins::library::checks::is_near;
use crate::builtins::library::output::shown;
use crate::builtins::text::new_string;
use crate::{Builtin, Problem, Reply, Style, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    constant("e", "the float nearest to it", Value::Float(E.to_bits())),
    direct("cons", "x list", "an error unless `list` is one", |call| onto_a_list(call, "cons")).storing(StoredOperands::Parts),
    direct("list*", "x ... list", "an error unless `list` is one", |call| onto_a_list(call, "list*")),
    direct("append", "list ...", "likewise for the last", |call| onto_a_list(call, "append")),
    direct("not", "boolean", "an error for anything else", |call| call.like("boolean=?", &[call[0], Value::False])),
    direct("random", "bound", "just one operand", |call| call.count(call[0]).and_then(|_| call.as_usual())).reads(),
    restricted("range", "start end step", "all three are needed"),
    direct("member", "x list", "a boolean", |call| call.like("member?", call.args)),
    direct("memq memq?", "x list", "a boolean", |call| Ok(call.like("memq", call.args)?.is_true().into())),
    direct("string-contains?", "part string", "the part comes first", |call| call.like("string-contains?", &[call[1], call[0]])),
    direct("string-contains-ci?", "part string", "likewise, whatever their case", contains_in_any_case),
    direct("boolean->string", "boolean", "`\"#true\"` or `\"#false\"`", |call| call.like("boolean=?", &[call[0], Value::True]).and_then(|it| new_string(call, format!("#{}", it.is_true())))),
    calling("sort quicksort", "list less?", "`less?` comes last, and must give a boolean", |call| call.procedure_of(call[1], 2).and_then(|_| call.reply_like("sort", call.args)).map(Reply::needing_booleans)),
    calling("filter", "f list", "`f` must give a boolean", |call| taking(call, 0, 1).map(Reply::needing_booleans)),
    calling("andmap ormap", "f list list ...", "likewise", |call| in_step(call, 1, "length").map(Reply::needing_booleans)),
    direct("=~", "z z tolerance", "whether they are so near", |call| call.like("+", call.args).and_then(|_| nearly_equal(call))),
    direct("equal~?", "x y tolerance", "whether they are `equal?`, but for numbers that are so near", nearly_equal),
    direct("struct?", "x", "whether it is a structure", |call| Ok(call.runtime.heap.tag(call[0]).and_then(Tag::structure).is_some().into())),
    direct("image?", "x", "`#f`, as no image is ever made", |_| Ok(Value::False)),
    direct("error", "x ...", "the message is all its operands, joined", error),
    direct("print", "x", "`unsupported`", |_| Err(Problem::Lacking("evaldiff does not print values as the student languages do".into()).into())),
];

#[rustfmt::skip]
pub static BEGINNER: &[Builtin] = &[
    numeric(SmallIntOperation::Add, "+", "z z z ...", "two operands at the least", |call| call.as_usual()),
    numeric(SmallIntOperation::Equal, "=", "z z z ...", "two operands at the least", |call| call.as_usual()),
    numeric(SmallIntOperation::Multiply, "*", "z z z ...", "two operands at the least", product),
    direct("/", "z z z ...", "two operands at the least", quotient),
    direct("append", "list list list ...", "likewise", |call| onto_a_list(call, "append")),
    restricted("string-append", "string string string ...", "likewise"),
    restricted("string=? string<? string>? string<=? string>=? string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?", "string string", "two operands exactly"),
];

#[rustfmt::skip]
pub static ADVANCED: &[Builtin] = &[
    direct("make-hash make-hasheq make-hasheqv make-immutable-hash make-immutable-hasheq", "[entries]", "an entry is a list of a key and its value", table),
];

fn table(call: &mut Call) -> ValueResult {
    let mut pairs = Vec::new();
    for entry in call.list(call.optional(0, Value::Null))? {
        let [key, value] = call.list(entry)?[..] else {
            return Err(call.wrong("a list of a key and its value", entry));
        };
        pairs.push(new_list(call.runtime, &[key], value)?);
    }
    let pairs = call.list_of(&pairs)?;
    call.like(call.name(), &[pairs])
}

fn onto_a_list(call: &mut Call, name: &str) -> ValueResult {
    match call.args.last() {
        Some(&other) if !is_list(call.runtime, other)? => {
            Err(call.wrong("a list for its last operand", other))
        }
        _ => call.like(name, call.args),
    }
}

fn contains_in_any_case(call: &mut Call) -> ValueResult {
    let whole = call.like("string-foldcase", &call.args[1..])?;
    let part = call.like("string-foldcase", &call.args[..1])?;
    call.like("string-contains?", &[whole, part])
}

fn error(call: &mut Call) -> ValueResult {
    let (mut message, parts) = match *call.args {
        [Value::Symbol(who), ref parts @ ..] => (format!("{}: ", who.as_str()), parts),
        _ => (String::new(), call.args),
    };
    for &part in parts {
        let style = if let Value::String(_) = part { Style::Display } else { Style::Construction };
        message += &shown(call, &[part], style, "")?;
        call.make_room(message.len())?;
    }
    // Each student language has its own way to print any other value.
    if parts.iter().all(|part| matches!(part, Value::String(_) | Value::Int(_))) {
        return Err(Problem::raised(message));
    }
    Err(call.runtime.raise_in_our_words(message))
}

fn nearly_equal(call: &mut Call) -> ValueResult {
    call.require(!call.args[..2].contains(&Value::False), "values other than false", Value::False)?;
    let is_tolerance = call.like(">=", &[call[2], Value::Int(0)])?.is_true();
    call.require(is_tolerance, "a tolerance that is not negative", call[2])?;
    is_near(call).map(Value::from)
}
