//! Application, exceptions, laziness and loops.

use evaldiff_syntax::descriptor::VariantType;
use evaldiff_syntax::{Expr, Kind, MlForm, Tag};

use super::values::{construct, raise, raise_placed};
use crate::builtin_interface::{Args, ReplyResult, ValueResult, calling, direct};
use crate::builtins::matching;
use crate::builtins::procedures::run_promise;
use crate::{Builtin, Promise, Reply, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("|>", "x f", "`f x`", |_, args| Ok(Reply::tail_call([args[1], args[0]]))),
    calling("@@", "f x", "`f x`", |_, args| Ok(Reply::tail_call(args.to_vec()))),
    direct("Fun.id", "x", "its argument", |_, args| Ok(args[0])),
    direct("ignore", "x", "`()`", |_, _| Ok(Value::Void)),
    direct("raise", "exception", "raises it", raise_given),
    direct("failwith", "string", "raises `Failure`, or `Invalid_argument`", |rt, args| raise_with_message(rt, args, "Failure")),
    direct("invalid_arg", "string", "raises `Failure`, or `Invalid_argument`", |rt, args| raise_with_message(rt, args, "Invalid_argument")),
    calling("Lazy.force", "lazy", "its value, computed once; raises `Lazy.Undefined` if it needs itself", force),
    direct("Lazy.from_val", "x", "a lazy value that is already computed", |rt, args| Ok(rt.heap.new_forced_promise(args[0]))),
    direct("Lazy.from_fun", "f", "`lazy (f ())`", |rt, args| Ok(rt.heap.new_promise(args[0]))),
    direct(MlForm::Lazy.name(), "thunk", "", delay),
    direct(MlForm::Assert.name(), "test", "", |rt, args| if args.truth(rt, args[0])? { Ok(Value::Void) } else { Err(raise_placed(rt, "Assert_failure")) }),
    calling(MlForm::Match.name(), "cases subject arm ...", "", matching::select),
    calling(MlForm::Let.name(), "cases subject ... arm", "", matching::select),
    calling(MlForm::Try.name(), "cases thunk arm ...", "", matching::under_handlers),
    calling(MlForm::While.name(), "test body", "", |_, args| Ok(while_loop(args))),
    calling(MlForm::Up.name(), "first last body", "", |rt, args| for_loop(rt, args, 1)),
    calling(MlForm::Down.name(), "first last body", "", |rt, args| for_loop(rt, args, -1)),
];

fn raise_given(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    match runtime.heap.tag(args[0]).and_then(Tag::constructor) {
        // A later type may have taken an exception's name, and here OCaml knows that the exception is meant.
        Some(constructor)
            if constructor.family == VariantType::Exception || constructor.is_ambiguous =>
        {
            Err(runtime.raise(args[0], None))
        }
        _ => Err(args.wrong(runtime, "an exception", args[0])),
    }
}

fn raise_with_message(runtime: &mut Runtime<'_>, args: Args<'_>, name: &str) -> ValueResult {
    args.string(runtime, args[0])?;
    let exception = construct(runtime, name, Some(args[0]));
    Err(runtime.raise(exception, None))
}

/// As in OCaml, a constant is not delayed.
fn delay(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let body = runtime.source_of(args[0]).and_then(Expr::only_body);
    let Some(Kind::Literal(datum)) = body.map(|body| &body.kind) else {
        return Ok(runtime.heap.new_promise(args[0]));
    };
    let value = runtime.literal(datum);
    Ok(runtime.heap.new_forced_promise(value))
}

fn force(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let Value::Promise(promise) = args[0] else {
        return Err(args.wrong(runtime, "a lazy value", args[0]));
    };
    match runtime.heap.promise(promise) {
        Promise::Forced(value) => Ok(Reply::Done(value)),
        Promise::Failed(exception) => Err(runtime.raise(exception, None)),
        Promise::Running(_) => Err(raise(runtime, "Lazy.Undefined", None)),
        Promise::Waiting(code) => {
            runtime.heap.may_be_cyclic = true;
            *runtime.heap.promise_mut(promise) = Promise::Running(code);
            // The code of `lazy e` has no parameter, and that of `Lazy.from_fun` takes `()`.
            let is_thunk = matches!(code, Value::Closure(_)) && !runtime.has_parameters(code);
            Ok(run_promise(args, promise, &[code, Value::Void][..if is_thunk { 1 } else { 2 }]))
        }
    }
}

/// `args` are the test and the body.
fn while_loop(args: Args<'_>) -> Reply {
    args.call_then(&args[..1], &args, |_, args, holds| match holds.is_true() {
        true => Ok(args.call_then(&args[1..], &args, |_, args, _| Ok(while_loop(args)))),
        false => Ok(Reply::Done(Value::Void)),
    })
}

fn for_loop(runtime: &mut Runtime<'_>, args: Args<'_>, step: i128) -> ReplyResult {
    fn from(next: i128, last: i128, step: i128, body: Args<'_>) -> Reply {
        if (last - next) * step < 0 {
            return Reply::Done(Value::Void);
        }
        body.call_then(&[body[0], Value::Int(next as i64)], &body, move |_, body, _| {
            Ok(from(next + step, last, step, body))
        })
    }
    let [first, last] = [args.int(runtime, args[0])?, args.int(runtime, args[1])?].map(i128::from);
    Ok(from(first, last, step, Args { values: &args[2..], ..args }))
}
