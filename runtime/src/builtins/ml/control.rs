//! Application, exceptions, laziness and loops.

use evaldiff_syntax::descriptor::VariantType;
use evaldiff_syntax::{Expr, Kind, MlForm, Tag};

use super::values::{construct, raise, raise_placed};
use crate::builtin_interface::{Call, ReplyResult, ValueResult, calling, direct};
use crate::builtins::matching;
use crate::builtins::procedures::run_promise;
use crate::{Builtin, Promise, Reply, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    calling("|>", "x f", "`f x`", |call| Ok(Reply::tail_call([call[1], call[0]]))),
    calling("@@", "f x", "`f x`", |call| Ok(Reply::tail_call(call.args))),
    direct("Fun.id", "x", "its argument", |call| Ok(call[0])),
    direct("ignore", "x", "`()`", |_| Ok(Value::Void)),
    direct("raise", "exception", "raises it", raise_given),
    direct("failwith", "string", "raises `Failure`, or `Invalid_argument`", |call| raise_with_message(call, "Failure")),
    direct("invalid_arg", "string", "raises `Failure`, or `Invalid_argument`", |call| raise_with_message(call, "Invalid_argument")),
    calling("Lazy.force", "lazy", "its value, computed once; raises `Lazy.Undefined` if it needs itself", force),
    direct("Lazy.from_val", "x", "a lazy value that is already computed", |call| Ok(call.runtime.heap.new_forced_promise(call[0]))),
    direct("Lazy.from_fun", "f", "`lazy (f ())`", |call| Ok(call.runtime.heap.new_promise(call[0]))),
    direct(MlForm::Lazy.name(), "thunk", "", delay),
    direct(MlForm::Assert.name(), "test", "", |call| if call.truth(call[0])? { Ok(Value::Void) } else { Err(raise_placed(call, "Assert_failure")) }),
    calling(MlForm::Match.name(), "cases subject arm ...", "", matching::select),
    calling(MlForm::Let.name(), "cases subject ... arm", "", matching::select),
    calling(MlForm::Try.name(), "cases thunk arm ...", "", matching::under_handlers),
    calling(MlForm::While.name(), "test body", "", |call| Ok(while_loop(call))),
    calling(MlForm::Up.name(), "first last body", "", |call| for_loop(call, 1)),
    calling(MlForm::Down.name(), "first last body", "", |call| for_loop(call, -1)),
];

fn raise_given(call: &mut Call) -> ValueResult {
    let constructor = call.runtime.heap.tag(call[0]).and_then(Tag::constructor);
    // A later type may have taken an exception's name, and here OCaml knows that the exception is meant.
    let fits = constructor.is_some_and(|it| it.family == VariantType::Exception || it.is_ambiguous);
    call.require(fits, "an exception", call[0])?;
    Err(call.runtime.raise(call[0], None))
}

fn raise_with_message(call: &mut Call, name: &str) -> ValueResult {
    call.string(call[0])?;
    let exception = construct(call, name, Some(call[0]));
    Err(call.runtime.raise(exception, None))
}

/// As in OCaml, a constant is not delayed.
fn delay(call: &mut Call) -> ValueResult {
    let body = call.runtime.source_of(call[0]).and_then(Expr::only_body);
    let Some(Kind::Literal(datum)) = body.map(|body| &body.kind) else {
        return Ok(call.runtime.heap.new_promise(call[0]));
    };
    let value = call.runtime.literal(datum);
    Ok(call.runtime.heap.new_forced_promise(value))
}

fn force(call: &mut Call) -> ReplyResult {
    let Value::Promise(promise) = call[0] else { return Err(call.wrong("a lazy value", call[0])) };
    match call.runtime.heap.promise(promise) {
        Promise::Forced(value) => Ok(Reply::Done(value)),
        Promise::Failed(exception) => Err(call.runtime.raise(exception, None)),
        Promise::Running(_) => Err(raise(call, "Lazy.Undefined", None)),
        Promise::Waiting(code) => {
            call.runtime.heap.may_be_cyclic = true;
            *call.runtime.heap.promise_mut(promise) = Promise::Running(code);
            // The code of `lazy e` has no parameter, and that of `Lazy.from_fun` takes `()`.
            let is_thunk = matches!(code, Value::Closure(_)) && !call.runtime.has_parameters(code);
            Ok(run_promise(call, promise, &[code, Value::Void][..if is_thunk { 1 } else { 2 }]))
        }
    }
}

/// The arguments are the test and the body.
fn while_loop(call: &Call) -> Reply {
    call.pause(&[call[0]], call.args, |call, holds| match holds.is_true() {
        true => Ok(call.pause(&[call[1]], call.args, |call, _| Ok(while_loop(call)))),
        false => Ok(Reply::Done(Value::Void)),
    })
}

fn for_loop(call: &mut Call, step: i128) -> ReplyResult {
    fn from(call: &Call, body: Value, next: i128, last: i128, step: i128) -> Reply {
        if (last - next) * step < 0 {
            return Reply::Done(Value::Void);
        }
        let go_on = move |call: &mut Call, _| Ok(from(call, call[0], next + step, last, step));
        call.pause(&[body, Value::Int(next as i64)], &[body], go_on)
    }
    let [first, last] = [call.int(call[0])?, call.int(call[1])?].map(i128::from);
    Ok(from(call, call[2], first, last, step))
}
