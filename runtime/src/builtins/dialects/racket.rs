//! Where Racket's built-ins are stricter than R7RS's, or mean something else.

use std::f64::consts::PI;

use evaldiff_syntax::Tag;

use crate::builtin_interface::{
    Args, ReplyResult, ValueResult, calling, constant, direct, is_list, list_of,
};
use crate::builtins::library::checks::expect;
use crate::builtins::library::output::complaint;
use crate::builtins::library::procedures::partial;
use crate::builtins::library::searching::remove_item;
use crate::{Builtin, Effect, Fault, Problem, Runtime, Value};

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    constant("pi", "the float nearest to it", Value::Float(PI.to_bits())),
    constant("empty-stream", "a stream that is no list", Value::Tag(Tag::STREAM)),
    calling("map for-each andmap ormap append-map filter-map count", "f list list ...", "the lists must have one length", |rt, args| in_step(rt, args, 1)),
    calling("foldl foldr", "f sum list list ...", "the lists must have one length", |rt, args| in_step(rt, args, 2)),
    calling("filter filter-not partition argmin argmax findf memf assf", "f list", "`f` must take one argument, even if the list is empty", |rt, args| taking(rt, args, 0, 1)),
    calling("build-list build-vector build-string", "k f", "likewise", |rt, args| taking(rt, args, 1, 1)),
    calling("vector-map", "f vector vector ...", "the vectors must have one length", of_vectors),
    calling("sort", "list less?", "`less?` comes last", |rt, args| taking(rt, args, 1, 2)),
    calling("remove", "x list", "the list without the first item that is `equal?` to `x`", remove_item),
    direct("first rest second third fourth fifth sixth seventh eighth", "list", "an error if the list is improper", of_a_list),
    direct("format", "template x ...", "the template comes first", |rt, args| args.string(rt, args[0]).map(drop).and_then(|()| args.as_usual(rt))),
    direct("any/c", "x", "the contract that allows anything", |_, _| Ok(Value::True)),
    direct("natural-number/c", "x", "`natural?`", |rt, args| args.like(rt, "natural?", &args)),
    direct("listof", "f", "`list-of`", |rt, args| args.like(rt, "list-of", &args)),
    direct("and/c", "f ...", "a predicate for what all of them accept", |rt, args| combined(rt, args, "#%all-of")),
    direct("or/c", "f ...", "a predicate for what any of them accepts", |rt, args| combined(rt, args, "#%any-of")),
    direct("error", "message x ...", "after a symbol comes a template for `format`", |rt, args| Err(Problem::raised(complaint(rt, args)?))),
    direct("random", "[least] [bound]", "from `least`, or 0, up to `bound` and without it", random).that(Effect::Reads),
    direct("check-expect", "actual expected", "an error if it comes to compare a float or a procedure", expect),
    direct("write-string", "string", "gives the number of characters", |rt, args| args.as_usual(rt).and_then(|_| args.like(rt, "string-length", &args))).that(Effect::Prints),
];

/// The usual built-in, once the operand at `position` is seen to take `count` arguments.
pub(super) fn taking(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    position: usize,
    count: usize,
) -> ReplyResult {
    args.procedure_of(runtime, args[position], count)?;
    args.call_as_usual(runtime)
}

/// The lists begin at `first`.
pub(super) fn in_step(runtime: &mut Runtime<'_>, args: Args<'_>, first: usize) -> ReplyResult {
    of_one_length(runtime, args, first, "length")?;
    taking(runtime, args, 0, args.len() - 1)
}

fn of_vectors(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    of_one_length(runtime, args, 1, "vector-length")?;
    taking(runtime, args, 0, args.len() - 1)
}

fn of_one_length(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    first: usize,
    length: &'static str,
) -> Result<(), Fault> {
    for &other in &args[first + 1..] {
        if args.like(runtime, length, &[other])? != args.like(runtime, length, &[args[first]])? {
            return Err(args.wrong(runtime, "operands of one length", other));
        }
    }
    Ok(())
}

fn of_a_list(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    if args[0] == Value::Null || !is_list(runtime, args[0])? {
        return Err(args.wrong(runtime, "a list that is not empty", args[0]));
    }
    args.as_usual(runtime)
}

fn combined(runtime: &mut Runtime<'_>, args: Args<'_>, by: &'static str) -> ValueResult {
    let contracts = list_of(runtime, &args)?;
    Ok(partial(runtime, by, contracts))
}

fn random(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let [least, bound] = *args else { return args.as_usual(runtime) };
    let width = args.like(runtime, "-", &[bound, least])?;
    let offset = args.like(runtime, "random", &[width])?;
    args.like(runtime, "+", &[least, offset])
}
