//! The checks of rackunit and of the student languages. The first that fails ends the run as `raised`.

use evaldiff_prose::prose;
use evaldiff_syntax::Tag;
use evaldiff_syntax::descriptor::OperationKind;

use crate::builtin_interface::structures::{is_instance, perform};
use crate::builtin_interface::{
    Call, Handler, OnException, ReplyResult, ValueResult, calling, direct,
};
use crate::exceptions::ErrorKind;
use crate::{Builtin, Fault, ITEM_WORK, Problem, Reply, Style, Value};

#[rustfmt::skip]
pub static TABLE: &[Builtin] = &[
    direct("check-eq? check-eqv?", "actual expected [message]", "fails unless they are `eqv?`", |call| { let passes = call.runtime.eqv(call[0], call[1]); verdict(call, passes, "the very object") }),
    direct("check-not-eq? check-not-eqv?", "actual other [message]", "fails if they are `eqv?`", |call| { let passes = !call.runtime.eqv(call[0], call[1]); verdict(call, passes, "anything but") }),
    direct("check-not-equal?", "actual other [message]", "fails if they are `equal?`", |call| call.runtime.equal(call[0], call[1]).and_then(|same| verdict(call, !same, "anything but"))),
    direct("check-not-false", "x [message]", "fails if it is `#f`", |call| { let passes = call[0].is_true(); verdict(&mut call.with(&[call[0], Value::False]), passes, "anything but") }),
    direct("check-within check-=", "actual expected tolerance [message]", "fails unless they are `equal?`, but for numbers that are so near", |call| is_near(call).and_then(|passes| verdict(call, passes, "something near"))),
    direct("check-range", "actual low high", "fails unless it lies between them, or is one of them", |call| call.like("<=", &[call[1], call[0], call[2]]).and_then(|it| among(call, it.is_true(), "a number in the range"))),
    direct("check-member-of", "actual x x ...", "fails unless it is `equal?` to some `x`; an error if that compares a float or a procedure", member_of),
    calling("check-satisfied", "actual f", "fails unless `f` gives `#t` for it", |call| Ok(call.pause(&[call[1], call[0]], &call.args[..1], satisfied).needing_booleans())),
    calling("check-pred", "f actual [message]", "fails unless `f` accepts it", |call| Ok(call.pause(&call.args[..2], &call.args[1..2], satisfied))),
    calling("check", "f actual expected [message]", "fails unless `f` accepts the two", |call| Ok(call.pause(&call.args[..3], &call.args[1..2], satisfied))),
    calling("check-exn", "f thunk [message]", "fails unless `thunk` has an error that `f` accepts", of_exception),
    calling("check-not-exn", "thunk [message]", "calls `thunk`, whose error is the failure", |call| Ok(call.pause(&call.args[..1], &[], |call, _| Ok(Reply::Done(call.runtime.checks.pass()))))),
    direct("test-equal?", "name actual expected", "that check, with a name", |call| call.like("check-equal?", &call.args[1..])),
    direct("test-eq? test-eqv?", "name actual expected", "that check, with a name", |call| call.like("check-eqv?", &call.args[1..])),
    direct("test-true", "name x", "that check, with a name", |call| call.like("check-true", &call.args[1..])),
    direct("test-false", "name x", "that check, with a name", |call| call.like("check-false", &call.args[1..])),
    calling("run-tests", "suite [verbosity]", "runs a `test-suite`, prints the count, and gives 0", run_tests),
    direct("exn-message", "error", "its message; `unsupported` unless that is worded as in Racket", message),
    direct("exn? exn:fail?", "x", "whether it is an error of that kind", |call| Ok(is_instance(call.runtime, call[0], ErrorKind::Any.tag()).into())),
    direct("exn:fail:contract?", "x", "whether it is an error of that kind", |call| Ok(is_instance(call.runtime, call[0], ErrorKind::Contract.tag()).into())),
    direct("exn:fail:contract:divide-by-zero?", "x", "whether it is an error of that kind", |call| Ok(is_instance(call.runtime, call[0], ErrorKind::DivisionByZero.tag()).into())),
];

/// The arguments are what was found, and what it is held against.
fn verdict(call: &mut Call, passes: bool, relation: &str) -> ValueResult {
    if passes {
        return Ok(call.runtime.checks.pass());
    }
    let [actual, expected] = [call[0], call[1]].map(|value| call.runtime.brief(value));
    Err(failure(format!("{relation} `{expected}`, but finds `{actual}`")))
}

pub fn failure(expected: String) -> Fault {
    Problem::Raised(prose!("a check expects {expected}")).into()
}

fn among(call: &mut Call, passes: bool, relation: &str) -> ValueResult {
    let others = call.list_of(&call.args[1..])?;
    verdict(&mut call.with(&[call[0], others]), passes, relation)
}

fn member_of(call: &mut Call) -> ValueResult {
    let mut passes = false;
    for &expected in &call.args[1..] {
        let is_data = !call.runtime.heap.is_procedure(expected);
        call.require(is_data, "expected values that are no procedures", expected)?;
        passes = passes || call.runtime.equal_for_a_check(call[0], expected)?;
    }
    among(call, passes, "one of")
}

/// The student languages' `check-expect`.
pub fn expect(call: &mut Call) -> ValueResult {
    call.runtime.equal_for_a_check(call[0], call[1])?;
    call.like("check-equal?", call.args)
}

/// Whether the first two arguments are the same, but for numbers that the third allows to differ.
pub fn is_near(call: &mut Call) -> Result<bool, Fault> {
    call.number(call[2])?;
    let mut pending = vec![(call[0], call[1])];
    while let Some((a, b)) = pending.pop() {
        call.spend(4 * ITEM_WORK)?;
        call.make_room(size_of_val(pending.as_slice()))?;
        if call.runtime.heap.are_alike(a, b) {
            let [left, right] = [a, b].map(|it| call.runtime.heap.contents(it).iter().copied());
            pending.extend(left.zip(right));
        } else if !call.runtime.equal(a, b)? {
            if call.runtime.heap.number(a).and(call.runtime.heap.number(b)).is_none() {
                return Ok(false);
            }
            let difference = call.like("-", &[a, b])?;
            let distance = call.like("abs", &[difference])?;
            if !call.like("<=", &[distance, call[2]])?.is_true() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn satisfied(call: &mut Call, answer: Value) -> ReplyResult {
    if answer.is_true() {
        return Ok(Reply::Done(call.runtime.checks.pass()));
    }
    Err(failure(format!("what its predicate accepts, but finds `{}`", call.runtime.brief(call[0]))))
}

/// Calls `thunk`, and fails unless it has an error, which goes to `handler`.
pub fn expect_error(call: &mut Call, thunk: Value, handler: Handler) -> Reply {
    call.runtime.checks.expect_errors = true;
    let reply = call.pause(&[thunk], call.args, |call, result| {
        Err(failure(format!("an error, but finds `{}`", call.runtime.brief(result))))
    });
    reply.on_exception(OnException::Handle(handler))
}

fn of_exception(call: &mut Call) -> ReplyResult {
    call.procedure(call[0])?;
    let thunk = call.procedure(call[1])?;
    Ok(expect_error(call, thunk, |call, exception, _| {
        Ok(call.pause(&[call[0], exception], &[exception], satisfied))
    }))
}

fn message(call: &mut Call) -> ValueResult {
    let message = perform(call, ErrorKind::Any.tag(), &OperationKind::Get(0))?;
    let is_known = call.runtime.has_rackets_message(call[0]);
    if is_known { Ok(message) } else { Err(unknown_wording("exn-message")) }
}

pub fn unknown_wording(asker: &str) -> Fault {
    let why = prose!(
        "`{asker}` asks for Racket's own wording of this error, which evaldiff does not have"
    );
    Problem::Lacking(why).into()
}

/// A message can be compared only if it is the one that Racket would give.
pub fn of_error(call: &mut Call) -> ReplyResult {
    Ok(expect_error(call, call[0], |call, exception, _| {
        if call.args.len() > 1 && !call.runtime.has_rackets_message(exception) {
            return Err(unknown_wording("check-error"));
        }
        if let Some(&expected) = call.args.get(1)
            && let &[message] = call.runtime.heap.contents(exception)
            && !call.runtime.equal(message, expected)?
        {
            let [expected, message] =
                [expected, message].map(|it| call.runtime.excerpt(it, Style::Write, 200));
            return Err(failure(format!("the error {expected}, but finds the error {message}")));
        }
        Ok(Reply::Done(call.runtime.checks.pass()))
    }))
}

/// Both sides draw the same numbers.
pub fn of_random(call: &mut Call) -> ReplyResult {
    let state = call.runtime.random_state;
    Ok(call.pause(&call.args[..1], &[call[1]], move |call, actual| {
        call.runtime.random_state = state;
        Ok(call.pause(&call.args[..1], &[actual], |call, expected| {
            expect(&mut call.with(&[call[0], expected])).map(Reply::Done)
        }))
    }))
}

/// A case counts as one test, however many checks it has.
pub fn run_case(call: &mut Call, body: Value) -> Reply {
    let before = call.runtime.checks.passed;
    call.pause(&[body], &[], move |call, _| {
        call.runtime.checks.passed = before + 1;
        Ok(Reply::Done(Value::Void))
    })
}

/// A suite inside one that is running runs at once.
pub fn suite(call: &mut Call, body: Value) -> Reply {
    if call.runtime.checks.is_in_a_suite {
        return Reply::tail_call([body]);
    }
    Reply::Done(call.runtime.heap.new_block(Tag::SUITE, &[body]))
}

fn run_tests(call: &mut Call) -> ReplyResult {
    call.require(call.runtime.heap.tag(call[0]) == Some(Tag::SUITE), "a test suite", call[0])?;
    (call.runtime.checks.is_in_a_suite, call.runtime.checks.passed) = (true, 0);
    let is_quiet =
        matches!(call.args.get(1), Some(Value::Symbol(verbosity)) if verbosity.as_str() == "quiet");
    Ok(call.pause(call.runtime.heap.contents(call[0]), &[], move |call, _| {
        call.runtime.checks.is_in_a_suite = false;
        let count = call.runtime.checks.passed;
        if !is_quiet {
            let line = format!("{count} success(es) 0 failure(s) 0 error(s) {count} test(s) run\n");
            call.runtime.emit_text(&line)?;
        }
        Ok(Reply::Done(Value::Int(0)))
    }))
}
