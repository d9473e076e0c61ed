//! The built-ins that forms expand to, which no program names.

use evaldiff_prose::prose;
use evaldiff_syntax::{Descriptor, Tag};

use super::dialects::{plai, plait};
use super::library::{checks, sequences};
use crate::builtin_interface::{Call, ReplyResult, ValueResult, calling, direct};
use crate::builtins::matching;
use crate::{Builtin, Problem, Reply, Style, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    calling("select", "clauses x ...", "", matching::select),
    direct("refuse", "refusal", "", refuse),
    direct("boolean", "x", "", |call| call.boolean(call[0])),
    direct("single", "x", "", |call| call.single(call[0])),
    direct("forced", "x", "", forced),
    calling("contract", "x contract", "", contract),
    direct("refused-check", "why", "", |call| Err(Problem::Raised(prose!("this check cannot run: {}", call.string(call[0])?)).into())),
    direct("no-clause", "", "", |call| Err(call.runtime.raise_in_our_words("no clause applies, and there is no `else`".to_owned()))),
    direct("unfinished", "template", "", unfinished),
    direct("stream-pair", "promise promise", "", |call| Ok(call.runtime.heap.new_block(Tag::STREAM, call.args))),
    direct("sequence-start", "sequence", "", |call| sequences::start(call, call[0])),
    direct("sequence-more?", "rest", "", sequences::has_more),
    direct("sequence-item", "rest", "", sequences::item),
    direct("sequence-one-item", "rest", "", sequences::one_item),
    direct("sequence-next", "rest", "", sequences::next),
    calling("test-for-error", "thunk message", "", plai::test_for_error),
    direct("s-exp", "x", "", |call| plait::s_exp(call, call[0])),
    direct("tuple-parts", "tuple", "", plait::tuple_parts),
    calling("check-error", "thunk [message]", "", checks::of_error),
    calling("check-random", "thunk thunk", "", checks::of_random),
    calling("test-case", "name thunk", "", |call| Ok(checks::run_case(call, call[1]))),
    calling("test-begin", "thunk", "", |call| Ok(checks::run_case(call, call[0]))),
    calling("test-suite", "name thunk", "", |call| Ok(checks::suite(call, call[1]))),
];

fn refuse(call: &mut Call) -> ValueResult {
    match call.runtime.heap.tag(call[0]).map(Tag::get) {
        Some(Descriptor::Refusal(refusal)) => Err(Problem::Lacking(refusal.message.clone()).into()),
        _ => Err(call.wrong("a description", call[0])),
    }
}

fn forced(call: &mut Call) -> ValueResult {
    if let (Value::Pair(_), [Value::Promise(_), _]) = (call[0], call.runtime.heap.contents(call[0]))
    {
        let message = "evaldiff shows a lazy list only once `!!` has forced it";
        return Err(Problem::Lacking(message.into()).into());
    }
    Ok(call[0])
}

/// A contract is a predicate, or the one value that it allows.
fn contract(call: &mut Call) -> ReplyResult {
    fn judge(call: &mut Call, holds: Value) -> ReplyResult {
        let breach = || prose!("`{}` breaks this contract", call.runtime.brief(call[0]));
        if holds.is_true() { Ok(Reply::Done(call[0])) } else { Err(Problem::Type(breach()).into()) }
    }
    if call.runtime.heap.is_procedure(call[1]) {
        return Ok(call.pause(&[call[1], call[0]], &call.args[..1], judge));
    }
    let holds = call.runtime.equal(call[0], call[1])?;
    judge(call, holds.into())
}

fn unfinished(call: &mut Call) -> ValueResult {
    let template = call.runtime.excerpt(call[0], Style::Display, 60);
    let message = format!("`{template}` is a template, and not yet an expression");
    Err(call.runtime.raise_in_our_words(message))
}
