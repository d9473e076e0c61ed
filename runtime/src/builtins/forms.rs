//! The built-ins that forms expand to, which no program names.

use evaldiff_prose::prose;
use evaldiff_syntax::{Descriptor, Tag};

use super::library::checks;
use crate::builtin_interface::{Args, ReplyResult, ValueResult, boolean, calling, direct, single};
use crate::builtins::matching;
use crate::{Builtin, Problem, Reply, Runtime, Style, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("#%select", "clauses x ...", "", matching::select),
    direct("#%refuse", "refusal", "", refuse),
    direct("#%boolean", "x", "", |rt, args| boolean(rt, args[0])),
    direct("#%single", "x", "", |rt, args| single(rt, args[0])),
    direct("#%forced", "x", "", forced),
    calling("#%contract", "x contract", "", contract),
    direct("#%refused-check", "why", "", |rt, args| Err(Problem::Raised(prose!("this check cannot run: {}", args.string(rt, args[0])?)).into())),
    direct("#%no-clause", "", "", |rt, _| Err(rt.raise_in_our_words("no clause applies, and there is no `else`".to_owned()))),
    direct("#%unfinished", "template", "", unfinished),
    direct("#%stream-pair", "promise promise", "", |rt, args| Ok(rt.heap.new_block(Tag::STREAM, &args))),
    calling("#%check-error", "thunk [message]", "", checks::of_error),
    calling("#%check-random", "thunk thunk", "", checks::of_random),
    calling("#%test-case", "name thunk", "", |rt, args| Ok(checks::run_case(rt, args, args[1]))),
    calling("#%test-begin", "thunk", "", |rt, args| Ok(checks::run_case(rt, args, args[0]))),
    calling("#%test-suite", "name thunk", "", |rt, args| Ok(checks::suite(rt, args[1]))),
];

fn refuse(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match runtime.heap.tag(args[0]).map(Tag::get) {
        Some(Descriptor::Refusal(refusal)) => Err(Problem::Lacking(refusal.message.clone()).into()),
        _ => Err(args.wrong(runtime, "a description", args[0])),
    }
}

fn forced(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match (args[0], runtime.heap.contents(args[0])) {
        (Value::Pair(_), [Value::Promise(_), _]) => {
            Err(Problem::Lacking("evaldiff shows a lazy list only once `!!` has forced it".into())
                .into())
        }
        _ => Ok(args[0]),
    }
}

/// A contract is a predicate, or the one value that it allows.
fn contract(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    fn judge(runtime: &mut Runtime<'_>, held: Args<'_>, holds: Value) -> ReplyResult {
        match holds.is_true() {
            true => Ok(Reply::Done(held[0])),
            false => {
                Err(Problem::Type(prose!("`{}` breaks this contract", runtime.brief(held[0])))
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

fn unfinished(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let template = runtime.excerpt(args[0], Style::Display, 60);
    Err(runtime
        .raise_in_our_words(format!("`{template}` is a template, and not yet an expression")))
}
