//! Whether long loops and deep recursions finish.
//!
//! Only running out of stack can be seen from outside. An interpreter whose stack grows without bound
//! passes for one with tail calls.

use std::time::Duration;

use evaldiff_prose::{named_enum, thousands};

use super::probing::probe;
use super::{FeatureSupport, LACKING};
use crate::judge::{AnswerJudge, ExpectedAnswer, Mismatch, TestRules};
use crate::language::Parts;
use crate::report::{FailureReason, Status};
use crate::{Answer, Interruptible};

/// A loop that took less than this is run again, ten times as long, in case its frames are only small.
const QUICK: Duration = Duration::from_millis(50);

/// Unless it is required, a test gets only this long, or it would be most of a quick check.
const OPTIONAL_TIME: Duration = Duration::from_millis(500);

/// Ways to count `COUNT` calls, for interpreters with different parts. `STEP` is what makes the next
/// call, which is `AGAIN`.
const COUNTERS: [(&str, &str); 5] = [
    ("(define f (lambda (n) (if (= n 0) 7 STEP))) (f COUNT)", "(f (- n 1))"),
    ("(define f (lambda (n) (if (< n COUNT) STEP 7))) (f 0)", "(f (+ n 1))"),
    (
        "((lambda (f) ((f f) COUNT)) (lambda (f) (lambda (n) (if (= n 0) 7 STEP))))",
        "((f f) (- n 1))",
    ),
    (
        "((lambda (f) ((f f) 0)) (lambda (f) (lambda (n) (if (< n COUNT) STEP 7))))",
        "((f f) (+ n 1))",
    ),
    ("(letrec ((f (lambda (n) (if (= n 0) 7 STEP)))) (f COUNT))", "(f (- n 1))"),
];

/// The first is always tried, and the others if tail calls are required.
const TAIL_POSITIONS: &[&str] = &[
    "AGAIN",
    "((lambda (x) (if #t AGAIN 0)) 0)",
    "((lambda (x) 0 AGAIN) 0)",
    "(begin 0 AGAIN)",
    "(let ((x 0)) AGAIN)",
    "(let* ((x 0)) AGAIN)",
    "(letrec ((g (lambda (x) AGAIN))) (g 0))",
    "(let g ((x 0)) AGAIN)",
    "(cond (#f 0) (else AGAIN))",
    "(cond (#t AGAIN) (else 0))",
    "(and #t AGAIN)",
    "(or #f AGAIN)",
    "(when #t AGAIN)",
];

const NON_TAIL_CALL: &str = "(+ 0 AGAIN)";

named_enum! {
    pub enum DepthTest {
        TailCalls = "tail-calls",
        DeepRecursion = "deep-recursion",
    }
}

/// How one long program ended.
enum LongRun {
    Finished(Duration),
    /// An error or a crash, where the same program with a small count is fine.
    Overflowed(Mismatch),
    Wrong(Mismatch),
    TimedOut,
    /// No way of counting has all its parts.
    Untestable(Vec<Parts>),
}

impl DepthTest {
    /// What the first way of counting that these rules allow needs.
    pub fn needs(self, rules: &TestRules) -> Option<Parts> {
        let step = if self == DepthTest::TailCalls { TAIL_POSITIONS[0] } else { NON_TAIL_CALL };
        let case = |counter| rules.probe_case(&counting(counter, step, 2)).ok();
        COUNTERS.into_iter().filter_map(case).find(|it| it.expected.is_value()).map(|it| it.needs)
    }

    /// Also gives whether it is lacking.
    pub fn test(
        self,
        is_required: bool,
        judge: &AnswerJudge,
        features: &FeatureSupport,
    ) -> Interruptible<(Status, bool)> {
        let (steps, mut calls) = match self {
            DepthTest::TailCalls if is_required => (TAIL_POSITIONS, 100_000),
            DepthTest::TailCalls => (&TAIL_POSITIONS[..1], 100_000),
            DepthTest::DeepRecursion => (&[NON_TAIL_CALL][..], 10_000),
        };
        let extra = if is_required { Duration::MAX } else { OPTIONAL_TIME };
        let run = |step: &str, calls: u64| run(judge, step, calls, extra);
        let mut ending = run(steps[0], calls)?;
        let was_quick = matches!(ending, LongRun::Finished(taken) if taken < QUICK);
        if self == DepthTest::TailCalls && was_quick {
            match run(steps[0], 10 * calls)? {
                LongRun::TimedOut => {}
                longer => (ending, calls) = (longer, 10 * calls),
            }
        }
        for step in &steps[1..] {
            if matches!(ending, LongRun::Finished(_)) {
                match run(step, calls)? {
                    LongRun::Untestable(_) => {}
                    other => ending = other,
                }
            }
        }
        let is_lacking = matches!(ending, LongRun::Overflowed(_));
        let too_slow = |limit: &str| format!("{} calls take longer than {limit}", thousands(calls));
        let status = match ending {
            LongRun::Finished(_) => Status::Passed(format!("{} calls", thousands(calls))),
            LongRun::Overflowed(mismatch) if is_required => {
                Status::failed(FailureReason::Lacking(self.name()), mismatch)
            }
            LongRun::Overflowed(_) => Status::Skipped(LACKING.to_owned()),
            LongRun::Wrong(mismatch) => Status::failed(FailureReason::WrongAnswer, mismatch),
            LongRun::TimedOut if is_required => Status::Blocked(too_slow("the time-out")),
            LongRun::TimedOut => Status::Skipped(too_slow("is spent on it unless it is required")),
            LongRun::Untestable(_) if is_required => {
                Status::Blocked("it needs a loop, which the interpreter cannot run".to_owned())
            }
            LongRun::Untestable(missing) => features.status_without(&missing),
        };
        Ok((status, is_lacking))
    }
}

fn counting((counter, again): (&str, &str), step: &str, count: u64) -> String {
    counter.replace("STEP", &step.replace("AGAIN", again)).replace("COUNT", &count.to_string())
}

fn run(judge: &AnswerJudge, step: &str, calls: u64, extra: Duration) -> Interruptible<LongRun> {
    let mut missing = Vec::new();
    for counter in COUNTERS {
        let text = |count: u64| counting(counter, step, count);
        // In a model whose `define` is not recursive, the right answer is an error.
        if judge.rules.probe_case(&text(2)).is_ok_and(|it| !it.expected.is_value()) {
            continue;
        }
        let small = probe(judge, [text(2)])?;
        missing.extend(small.missing);
        if let Some(failure) = small.failure {
            return Ok(LongRun::Wrong(failure));
        }
        if small.passed > 0 {
            return run_long(judge, &text(calls), extra);
        }
    }
    Ok(LongRun::Untestable(missing))
}

fn run_long(judge: &AnswerJudge, text: &str, extra: Duration) -> Interruptible<LongRun> {
    let (program, expected) = (judge.rules.probe(text), ExpectedAnswer::value(7, ""));
    let mut answered = judge.tested.ask_long(&program, extra)?;
    let was_cut_short = answered.0 == Answer::Hang && extra == OPTIONAL_TIME;
    if !expected.is_met_by(&answered.0, judge.banner) && !was_cut_short {
        answered = judge.tested.ask_long(&program, extra)?;
    }
    let (actual, taken) = answered;
    let is_right = expected.is_met_by(&actual, judge.banner);
    let mismatch = Mismatch::new(program, expected, actual);
    Ok(match mismatch.actual {
        _ if is_right => LongRun::Finished(taken),
        Answer::Hang => LongRun::TimedOut,
        Answer::Printed { .. } if mismatch.actual.integer().is_some() => LongRun::Wrong(mismatch),
        _ => LongRun::Overflowed(mismatch),
    })
}
