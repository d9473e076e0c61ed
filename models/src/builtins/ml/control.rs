//! Application, exceptions, laziness and loops.

use evaldiff_syntax::{Expr, Family, Kind, Special, Tag};

use super::{Answer, Work, construct, matching, raise, raise_placed};
use crate::Fault;
use crate::builtins::{Args, Builtin, Reply, calling, direct};
use crate::runtime::{Handle, Promise, Roots, Runtime, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    calling("|>", "x f", "`f x`", |_, args| Ok(Reply::Call { parts: vec![args[1], args[0]], then: None })),
    calling("@@", "f x", "`f x`", |_, args| Ok(Reply::Call { parts: args.to_vec(), then: None })),
    direct("Fun.id", "x", "its argument", |_, args| Ok(args[0])),
    direct("ignore", "x", "`()`", |_, _| Ok(Value::Void)),
    direct("raise", "exception", "raises it", raise_given),
    direct("failwith", "string", "raises `Failure`, or `Invalid_argument`", |rt, args| raise_with_message(rt, args, "Failure")),
    direct("invalid_arg", "string", "raises `Failure`, or `Invalid_argument`", |rt, args| raise_with_message(rt, args, "Invalid_argument")),
    calling("Lazy.force", "lazy", "its value, computed once; raises `Lazy.Undefined` if it needs itself", force),
    direct("Lazy.from_val", "x", "a lazy value that is already computed", |rt, args| Ok(computed(rt, args[0]))),
    direct("Lazy.from_fun", "f", "`lazy (f ())`", |rt, args| Ok(rt.heap.new_promise(args[0]))),
    direct(Special::Lazy.name(), "thunk", "", delay),
    direct(Special::Assert.name(), "test", "", |rt, args| if args.truth(rt, args[0])? { Ok(Value::Void) } else { Err(raise_placed(rt, "Assert_failure")) }),
    calling(Special::Match.name(), "cases subject arm ...", "", matching::of_value),
    calling(Special::Let.name(), "cases subject ... arm", "", matching::of_right_sides),
    calling(Special::Try.name(), "cases thunk arm ...", "", |_, args| Ok(matching::under_handlers(args))),
    calling(Special::While.name(), "test body", "", |_, args| Ok(Loop::Body { test: args[0], body: args[1] }.receive(Value::Void))),
    calling(Special::Up.name(), "first last body", "", |rt, args| count(rt, args, 1)),
    calling(Special::Down.name(), "first last body", "", |rt, args| count(rt, args, -1)),
];

fn raise_given(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    match runtime.heap.tag(args[0]).and_then(Tag::constructor) {
        // A later type may have taken an exception's name, and here OCaml knows that the exception is meant.
        Some(constructor)
            if constructor.family == Family::Exception || constructor.is_ambiguous =>
        {
            Err(runtime.raise(args[0], None))
        }
        _ => Err(args.wrong(runtime, "an exception", args[0])),
    }
}

fn raise_with_message(runtime: &mut Runtime<'_>, args: Args<'_>, name: &str) -> Answer {
    args.string(runtime, args[0])?;
    let exception = construct(runtime, name, Some(args[0]));
    Err(runtime.raise(exception, None))
}

fn computed(runtime: &mut Runtime<'_>, value: Value) -> Value {
    let lazy = runtime.heap.new_promise(value);
    if let Value::Promise(promise) = lazy {
        *runtime.heap.promise_mut(promise) = Promise::Forced(value);
    }
    lazy
}

/// As in OCaml, a constant is not delayed.
fn delay(runtime: &mut Runtime<'_>, args: Args<'_>) -> Answer {
    let body = runtime.source_of(args[0]).and_then(Expr::only_body);
    let Some(Kind::Literal(datum)) = body.map(|body| &body.kind) else {
        return Ok(runtime.heap.new_promise(args[0]));
    };
    let value = runtime.literal(datum);
    Ok(computed(runtime, value))
}

fn force(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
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
            let parts = if is_thunk { vec![code] } else { vec![code, Value::Void] };
            Ok(Work::Force(promise).call(parts))
        }
    }
}

pub(super) fn forced(runtime: &mut Runtime<'_>, promise: Handle, value: Value) -> Reply {
    *runtime.heap.promise_mut(promise) = Promise::Forced(value);
    Reply::Done(value)
}

pub(super) fn failed(runtime: &mut Runtime<'_>, promise: Handle, exception: Value) {
    *runtime.heap.promise_mut(promise) = Promise::Failed(exception);
}

/// A loop, by the part of it that is running.
#[derive(Clone, Copy)]
pub(super) enum Loop {
    Test { test: Value, body: Value },
    Body { test: Value, body: Value },
    Counting { body: Value, next: i128, last: i128, step: i128 },
}

fn count(runtime: &mut Runtime<'_>, args: Args<'_>, step: i128) -> Result<Reply, Fault> {
    let [next, last] = [args.int(runtime, args[0])?, args.int(runtime, args[1])?].map(i128::from);
    Ok(Loop::Counting { body: args[2], next, last, step }.receive(Value::Void))
}

impl Loop {
    pub fn receive(self, result: Value) -> Reply {
        match self {
            Loop::Body { test, body } => Work::Loop(Loop::Test { test, body }).call(vec![test]),
            Loop::Test { test, body } if result.is_true() => {
                Work::Loop(Loop::Body { test, body }).call(vec![body])
            }
            Loop::Counting { body, next, last, step } if (last - next) * step >= 0 => {
                let later = Loop::Counting { body, next: next + step, last, step };
                Work::Loop(later).call(vec![body, Value::Int(next as i64)])
            }
            _ => Reply::Done(Value::Void),
        }
    }

    pub fn trace(self, roots: &mut Roots) {
        match self {
            Loop::Test { test, body } | Loop::Body { test, body } => roots.values(&[test, body]),
            Loop::Counting { body, .. } => roots.value(body),
        }
    }
}
