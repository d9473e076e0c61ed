//! Where Racket's built-ins are stricter than R7RS's, or mean something else.

use std::f64::consts::PI;

use evaldiff_syntax::Tag;

use crate::builtins::library::checks::expect;
use crate::builtins::library::output::complaint;
use crate::builtins::{Answer, Args, Builtin, Effect, Reply, calling, constant, direct};
use crate::runtime::{Runtime, Value};
use crate::{Fault, Problem};

#[rustfmt::skip]
pub(in crate::builtins) static TABLE: &[Builtin] = &[
    constant("pi", "the float nearest to it", Value::Float(PI.to_bits())),
    constant("empty-stream", "a stream that is no list", Value::Tag(Tag::STREAM)),
    calling("map for-each andmap ormap", "f list list ...", "the lists must have one length", |rt, args| in_step(rt, args, 1)),
    calling("foldl foldr", "f sum list list ...", "the lists must have one length", |rt, args| in_step(rt, args, 2)),
    direct("first rest", "list", "an error if the pair's cdr is neither a pair nor empty", of_a_list),
    direct("error", "message x ...", "after a symbol comes a template for `format`", |rt, args| Err(Problem::Raised(complaint(rt, args)?).into())),
    direct("random", "[least] [bound]", "from `least`, or 0, up to `bound` and without it", random).that(Effect::Reads),
    direct("check-expect", "actual expected", "an error if it comes to compare a float or a procedure", expect),
    direct("write-string", "string", "gives the number of characters", |rt, args| args.as_usual(rt).and_then(|_| args.like(rt, "string-length", &args))).that(Effect::Prints),
];

pub(super) fn in_step(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    first: usize,
) -> Result<Reply, Fault> {
    for &list in &args[first + 1..] {
        if args.like(runtime, "length", &[list])? != args.like(runtime, "length", &[args[first]])? {
            return Err(args.wrong(runtime, "lists of one length", list));
        }
    }
    args.call_like(runtime, args.builtin.name(), &args)
}

fn of_a_list(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    match (args[0], runtime.heap.contents(args[0])) {
        (Value::Pair(_), &[first, rest @ (Value::Pair(_) | Value::Null)]) => {
            Ok(if args.builtin.name() == "first" { first } else { rest })
        }
        _ => Err(args.wrong(runtime, "a list that is not empty", args[0])),
    }
}

fn random(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    let [least, bound] = *args else { return args.as_usual(runtime) };
    let width = args.like(runtime, "-", &[bound, least])?;
    let offset = args.like(runtime, "random", &[width])?;
    args.like(runtime, "+", &[least, offset])
}
