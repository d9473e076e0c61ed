//! The checks of rackunit and of the student languages. The first that fails ends the run as `raised`.

use evaldiff_prose::prose;
use evaldiff_syntax::Tag;
use evaldiff_syntax::descriptor::OperationKind;

use crate::builtin_interface::structures::{is_instance, perform};
use crate::builtin_interface::{
    Args, Handler, OnException, ReplyResult, ValueResult, calling, direct, list_of,
};
use crate::exceptions::ErrorKind;
use crate::{Builtin, Fault, ITEM_WORK, Problem, Reply, Runtime, Style, Value};

#[rustfmt::skip]
pub(super) static TABLE: &[Builtin] = &[
    direct("check-eq? check-eqv?", "actual expected [message]", "fails unless they are `eqv?`", |rt, args| { let passes = rt.eqv(args[0], args[1]); verdict(rt, passes, "the very object", args) }),
    direct("check-not-eq? check-not-eqv?", "actual other [message]", "fails if they are `eqv?`", |rt, args| { let passes = !rt.eqv(args[0], args[1]); verdict(rt, passes, "anything but", args) }),
    direct("check-not-equal?", "actual other [message]", "fails if they are `equal?`", |rt, args| rt.equal(args[0], args[1]).and_then(|same| verdict(rt, !same, "anything but", args))),
    direct("check-not-false", "x [message]", "fails if it is `#f`", |rt, args| verdict(rt, args[0].is_true(), "anything but", Args { values: &[args[0], Value::False], ..args })),
    direct("check-within check-=", "actual expected tolerance [message]", "fails unless they are `equal?`, but for numbers that are so near", |rt, args| is_near(rt, args).and_then(|passes| verdict(rt, passes, "something near", args))),
    direct("check-range", "actual low high", "fails unless it lies between them, or is one of them", |rt, args| args.like(rt, "<=", &[args[1], args[0], args[2]]).and_then(|it| among(rt, it.is_true(), "a number in the range", args))),
    direct("check-member-of", "actual x x ...", "fails unless it is `equal?` to some `x`; an error if that compares a float or a procedure", member_of),
    calling("check-satisfied", "actual f", "fails unless `f` gives `#t` for it", |_, args| Ok(args.call_then(&[args[1], args[0]], &args[..1], satisfied).needing_booleans())),
    calling("check-pred", "f actual [message]", "fails unless `f` accepts it", |_, args| Ok(args.call_then(&args[..2], &args[1..2], satisfied))),
    calling("check", "f actual expected [message]", "fails unless `f` accepts the two", |_, args| Ok(args.call_then(&args[..3], &args[1..2], satisfied))),
    calling("check-exn", "f thunk [message]", "fails unless `thunk` has an error that `f` accepts", of_exception),
    calling("check-not-exn", "thunk [message]", "calls `thunk`, whose error is the failure", |_, args| Ok(args.call_then(&args[..1], &[], |rt, _, _| Ok(Reply::Done(rt.checks.pass()))))),
    direct("test-equal?", "name actual expected", "that check, with a name", |rt, args| args.like(rt, "check-equal?", &args[1..])),
    direct("test-eq? test-eqv?", "name actual expected", "that check, with a name", |rt, args| args.like(rt, "check-eqv?", &args[1..])),
    direct("test-true", "name x", "that check, with a name", |rt, args| args.like(rt, "check-true", &args[1..])),
    direct("test-false", "name x", "that check, with a name", |rt, args| args.like(rt, "check-false", &args[1..])),
    calling("run-tests", "suite [verbosity]", "runs a `test-suite`, prints the count, and gives 0", run_tests),
    direct("exn-message", "error", "its message; `unsupported` unless that is worded as in Racket", message),
    direct("exn? exn:fail?", "x", "whether it is an error of that kind", |rt, args| Ok(is_instance(rt, args[0], ErrorKind::Any.tag()).into())),
    direct("exn:fail:contract?", "x", "whether it is an error of that kind", |rt, args| Ok(is_instance(rt, args[0], ErrorKind::Contract.tag()).into())),
    direct("exn:fail:contract:divide-by-zero?", "x", "whether it is an error of that kind", |rt, args| Ok(is_instance(rt, args[0], ErrorKind::DivisionByZero.tag()).into())),
];

/// `args` are what was found, and what it is held against.
fn verdict(runtime: &mut Runtime<'_>, passes: bool, relation: &str, args: Args<'_>) -> ValueResult {
    if passes {
        return Ok(runtime.checks.pass());
    }
    let [actual, expected] = args.first_few().map(|value| runtime.brief(value));
    Err(failure(format!("{relation} `{expected}`, but finds `{actual}`")))
}

fn failure(expected: String) -> Fault {
    Problem::Raised(prose!("a check expects {expected}")).into()
}

fn among(runtime: &mut Runtime<'_>, passes: bool, relation: &str, args: Args<'_>) -> ValueResult {
    let others = list_of(runtime, &args[1..])?;
    verdict(runtime, passes, relation, Args { values: &[args[0], others], ..args })
}

fn member_of(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let mut passes = false;
    for &expected in &args[1..] {
        if runtime.heap.is_procedure(expected) {
            return Err(args.wrong(runtime, "expected values that are no procedures", expected));
        }
        passes = passes || runtime.equal_for_a_check(args[0], expected)?;
    }
    among(runtime, passes, "one of", args)
}

/// The student languages' `check-expect`.
pub(in crate::builtins) fn expect(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    runtime.equal_for_a_check(args[0], args[1])?;
    args.like(runtime, "check-equal?", &args)
}

/// Whether the first two arguments are the same, but for numbers that the third allows to differ.
pub(in crate::builtins) fn is_near(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
) -> Result<bool, Fault> {
    args.number(runtime, args[2])?;
    let mut pending = vec![(args[0], args[1])];
    while let Some((a, b)) = pending.pop() {
        runtime.spend(4 * ITEM_WORK)?;
        runtime.make_room(size_of_val(pending.as_slice()))?;
        if runtime.heap.are_alike(a, b) {
            pending.extend(
                runtime
                    .heap
                    .contents(a)
                    .iter()
                    .copied()
                    .zip(runtime.heap.contents(b).iter().copied()),
            );
        } else if !runtime.equal(a, b)? {
            if runtime.heap.number(a).and(runtime.heap.number(b)).is_none() {
                return Ok(false);
            }
            let difference = args.like(runtime, "-", &[a, b])?;
            let distance = args.like(runtime, "abs", &[difference])?;
            if !args.like(runtime, "<=", &[distance, args[2]])?.is_true() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn satisfied(runtime: &mut Runtime<'_>, held: Args<'_>, answer: Value) -> ReplyResult {
    if answer.is_true() {
        return Ok(Reply::Done(runtime.checks.pass()));
    }
    Err(failure(format!("what its predicate accepts, but finds `{}`", runtime.brief(held[0]))))
}

/// Calls `thunk`, and fails unless it has an error, which goes to `handler`.
fn expect_error(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    thunk: Value,
    handler: Handler,
) -> Reply {
    runtime.checks.expect_errors = true;
    let reply = args.call_then(&[thunk], &args, |runtime, _, result| {
        Err(failure(format!("an error, but finds `{}`", runtime.brief(result))))
    });
    reply.on_exception(OnException::Handle(handler))
}

fn of_exception(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    args.procedure(runtime, args[0])?;
    let thunk = args.procedure(runtime, args[1])?;
    Ok(expect_error(runtime, args, thunk, |_, args, exception, _| {
        Ok(args.call_then(&[args[0], exception], &[exception], satisfied))
    }))
}

fn message(runtime: &mut Runtime<'_>, args: Args<'_>) -> ValueResult {
    let message = perform(runtime, args, ErrorKind::Any.tag(), &OperationKind::Get(0))?;
    if runtime.has_rackets_message(args[0]) {
        Ok(message)
    } else {
        Err(unknown_wording("exn-message"))
    }
}

fn unknown_wording(asker: &str) -> Fault {
    let why = prose!(
        "`{asker}` asks for Racket's own wording of this error, which evaldiff does not have"
    );
    Problem::Lacking(why).into()
}

/// A message can be compared only if it is the one that Racket would give.
pub(in crate::builtins) fn of_error(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    Ok(expect_error(runtime, args, args[0], |runtime, args, exception, _| {
        if args.len() > 1 && !runtime.has_rackets_message(exception) {
            return Err(unknown_wording("check-error"));
        }
        if let Some(&expected) = args.get(1)
            && let &[message] = runtime.heap.contents(exception)
            && !runtime.equal(message, expected)?
        {
            let [expected, message] =
                [expected, message].map(|it| runtime.excerpt(it, Style::Write, 200));
            return Err(failure(format!("the error {expected}, but finds the error {message}")));
        }
        Ok(Reply::Done(runtime.checks.pass()))
    }))
}

/// Both sides draw the same numbers.
pub(in crate::builtins) fn of_random(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let state = runtime.random_state;
    Ok(args.call_then(&args[..1], &[args[1]], move |runtime, held, actual| {
        runtime.random_state = state;
        Ok(held.call_then(&held[..1], &[actual], |runtime, held, expected| {
            expect(runtime, Args { values: &[held[0], expected], ..held }).map(Reply::Done)
        }))
    }))
}

/// A case counts as one test, however many checks it has.
pub(in crate::builtins) fn run_case(
    runtime: &mut Runtime<'_>,
    args: Args<'_>,
    body: Value,
) -> Reply {
    let before = runtime.checks.passed;
    args.call_then(&[body], &[], move |runtime, _, _| {
        runtime.checks.passed = before + 1;
        Ok(Reply::Done(Value::Void))
    })
}

/// A suite inside one that is running runs at once.
pub(in crate::builtins) fn suite(runtime: &mut Runtime<'_>, body: Value) -> Reply {
    if runtime.checks.is_in_a_suite {
        return Reply::tail_call([body]);
    }
    Reply::Done(runtime.heap.new_block(Tag::SUITE, &[body]))
}

fn run_tests(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    if runtime.heap.tag(args[0]) != Some(Tag::SUITE) {
        return Err(args.wrong(runtime, "a test suite", args[0]));
    }
    (runtime.checks.is_in_a_suite, runtime.checks.passed) = (true, 0);
    let is_quiet =
        matches!(args.get(1), Some(Value::Symbol(verbosity)) if verbosity.as_str() == "quiet");
    Ok(args.call_then(runtime.heap.contents(args[0]), &[], move |runtime, _, _| {
        runtime.checks.is_in_a_suite = false;
        let count = runtime.checks.passed;
        if !is_quiet {
            runtime.emit_text(&format!(
                "{count} success(es) 0 failure(s) 0 error(s) {count} test(s) run\n"
            ))?;
        }
        Ok(Reply::Done(Value::Int(0)))
    }))
}
