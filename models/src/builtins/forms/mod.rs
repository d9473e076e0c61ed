//! The built-ins that forms expand to, which no program names.

mod matching;
pub(super) mod structures;

use evaldiff_syntax::Tag;
use evaldiff_syntax::description::Description;

use super::library::checks;
use super::{Args, Builtin, Reply, calling, direct};
use crate::runtime::{Runtime, Style, Value};
use crate::{Fault, Problem};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("#%select", "clauses x ...", "", matching::select),
    direct("#%refuse", "refusal", "", refuse),
    direct("#%boolean", "x", "", |rt, args| boolean(rt, args[0])),
    direct("#%single", "x", "", |rt, args| single(rt, args[0])),
    direct("#%forced", "x", "", forced),
    calling("#%contract", "x contract", "", contract),
    direct("#%refused-check", "why", "", |rt, args| Err(Problem::Raised(format!("this check cannot run: {}", args.string(rt, args[0])?)).into())),
    direct("#%no-clause", "", "", |rt, _| Err(rt.raise_in_our_words("no clause applies, and there is no `else`".to_owned()))),
    direct("#%unfinished", "template", "", unfinished),
    direct("#%stream-pair", "promise promise", "", |rt, args| Ok(rt.heap.new_block(Tag::STREAM, &args))),
    calling("#%check-error", "thunk [message]", "", checks::of_error),
    calling("#%check-random", "thunk thunk", "", checks::of_random),
    calling("#%test-case", "name thunk", "", |rt, args| Ok(checks::run_case(rt, args, args[1]))),
    calling("#%test-begin", "thunk", "", |rt, args| Ok(checks::run_case(rt, args, args[0]))),
    calling("#%test-suite", "name thunk", "", |rt, args| Ok(checks::suite(rt, args[1]))),
];

fn refuse(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Value, Fault> {
    match runtime.heap.tag(args[0]).and_then(Tag::description) {
        Some(Description::Refusal(refusal)) => {
            Err(Problem::Lacking(refusal.message.clone()).into())
        }
        _ => Err(args.wrong(runtime, "a description", args[0])),
    }
}

pub(super) fn boolean(runtime: &Runtime<'_>, test: Value) -> Result<Value, Fault> {
    if let Value::True | Value::False = test {
        return Ok(test);
    }
    let given = runtime.brief(test);
    Err(Problem::Type(format!(
        "a student language needs a boolean for a test, and this one is `{given}`"
    ))
    .into())
}

/// Racket takes only one value here. Other Schemes may do as they like.
pub(super) fn single(runtime: &Runtime<'_>, result: Value) -> Result<Value, Fault> {
    if runtime.heap.tag(result) == Some(Tag::TUPLE)
        && runtime.program().language.dialect().is_of_racket()
    {
        let count = runtime.heap.contents(result).len();
        return Err(
            Problem::Arity(format!("one value is needed here, and there are {count}")).into()
        );
    }
    Ok(result)
}

fn forced(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Value, Fault> {
    match (args[0], runtime.heap.contents(args[0])) {
        (Value::Pair(_), [Value::Promise(_), _]) => Err(Problem::Lacking(
            "evaldiff shows a lazy list only once `!!` has forced it".to_owned(),
        )
        .into()),
        _ => Ok(args[0]),
    }
}

/// A contract is a predicate, or the one value that it allows.
fn contract(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    fn judge(runtime: &mut Runtime<'_>, held: Args<'_>, holds: Value) -> Result<Reply, Fault> {
        match holds.is_true() {
            true => Ok(Reply::Done(held[0])),
            false => {
                Err(Problem::Type(format!("`{}` breaks this contract", runtime.brief(held[0])))
                    .into())
            }
        }
    }
    if runtime.heap.is_procedure(args[1]) {
        return Ok(args.call_then(&[args[1], args[0]], &args[..1], judge));
    }
    let holds = runtime.equal(args[0], args[1])?;
    judge(runtime, args, holds.into())
}

fn unfinished(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Value, Fault> {
    let template = runtime.excerpt(args[0], Style::Display, 60);
    Err(runtime
        .raise_in_our_words(format!("`{template}` is a template, and not yet an expression")))
}
