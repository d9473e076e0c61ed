//! Whether long loops and deep recursions finish.
//!
//! Only running out of stack can be seen from outside. An interpreter whose stack grows without bound
//! passes for one with tail calls.

use std::time::Duration;

use evaldiff_prose::thousands;

use super::probing::probe;
use super::{FeatureSupport, LACKING};
use crate::answer::Answer;
use crate::clock::Interruption;
use crate::language::Parts;
use crate::report::{FailureReason, Status};
use crate::standard::{AnswerJudge, Expected, Mismatch, TestRules};

/// A loop that took less than this is run again, ten times as long, in case its frames are only small.
const QUICK: Duration = Duration::from_millis(50);

/// Unless it is required, a test gets only this long, or it would be most of a quick check.
const SPARE: Duration = Duration::from_millis(500);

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

const PENDING: &str = "(+ 0 AGAIN)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DepthTest {
    TailCalls,
    DeepRecursion,
}

/// How one long program ended.
enum Ending {
    Finished(Duration),
    /// An error or a crash, where the same program with a small count is fine.
    Overflowed(Mismatch),
    Wrong(Mismatch),
    TimedOut,
    /// No way of counting has all its parts.
    Unfit(Vec<Parts>),
}

impl DepthTest {
    pub const ALL: [DepthTest; 2] = [DepthTest::TailCalls, DepthTest::DeepRecursion];

    pub fn name(self) -> &'static str {
        match self {
            DepthTest::TailCalls => "tail-calls",
            DepthTest::DeepRecursion => "deep-recursion",
        }
    }

    /// What the first way of counting that these rules allow needs.
    pub fn needs(self, rules: &TestRules<'_>) -> Option<Parts> {
        let step = if self == DepthTest::TailCalls { TAIL_POSITIONS[0] } else { PENDING };
        let demand = |counter| rules.demand(&rules.probe(&counting(counter, step, 2))).ok();
        COUNTERS.into_iter().filter_map(demand).find(|it| it.expected.is_value()).map(|it| it.needs)
    }

    /// Also gives whether it is lacking.
    pub fn test(
        self,
        is_required: bool,
        standard: &AnswerJudge<'_>,
        survey: &FeatureSupport,
    ) -> Result<(Status, bool), Interruption> {
        let (steps, mut calls) = match self {
            DepthTest::TailCalls if is_required => (TAIL_POSITIONS, 100_000),
            DepthTest::TailCalls => (&TAIL_POSITIONS[..1], 100_000),
            DepthTest::DeepRecursion => (&[PENDING][..], 10_000),
        };
        let extra = if is_required { Duration::MAX } else { SPARE };
        let run = |step: &str, calls: u64| run(standard, step, calls, extra);
        let mut ending = run(steps[0], calls)?;
        if self == DepthTest::TailCalls
            && matches!(ending, Ending::Finished(taken) if taken < QUICK)
        {
            match run(steps[0], 10 * calls)? {
                Ending::TimedOut => {}
                longer => (ending, calls) = (longer, 10 * calls),
            }
        }
        for step in &steps[1..] {
            if matches!(ending, Ending::Finished(_)) {
                match run(step, calls)? {
                    Ending::Unfit(_) => {}
                    other => ending = other,
                }
            }
        }
        let is_lacking = matches!(ending, Ending::Overflowed(_));
        let too_slow = |limit: &str| format!("{} calls take longer than {limit}", thousands(calls));
        let status = match ending {
            Ending::Finished(_) => Status::Passed(format!("{} calls", thousands(calls))),
            Ending::Overflowed(mismatch) if is_required => {
                Status::failed(FailureReason::Lacking(self.name()), mismatch)
            }
            Ending::Overflowed(_) => Status::Skipped(LACKING.to_owned()),
            Ending::Wrong(mismatch) => Status::failed(FailureReason::WrongAnswer, mismatch),
            Ending::TimedOut if is_required => Status::Blocked(too_slow("the time-out")),
            Ending::TimedOut => Status::Skipped(too_slow("is spent on it unless it is required")),
            Ending::Unfit(_) if is_required => {
                Status::Blocked("it needs a loop, which the interpreter cannot run".to_owned())
            }
            Ending::Unfit(missing) => survey.for_want_of(&missing),
        };
        Ok((status, is_lacking))
    }
}

fn counting((counter, again): (&str, &str), step: &str, count: u64) -> String {
    counter.replace("STEP", &step.replace("AGAIN", again)).replace("COUNT", &count.to_string())
}

fn run(
    standard: &AnswerJudge<'_>,
    step: &str,
    calls: u64,
    extra: Duration,
) -> Result<Ending, Interruption> {
    let mut missing = Vec::new();
    for counter in COUNTERS {
        let text = |count: u64| counting(counter, step, count);
        // In a model whose `define` is not recursive, the right answer is an error.
        if standard
            .rules
            .demand(&standard.rules.probe(&text(2)))
            .is_ok_and(|it| !it.expected.is_value())
        {
            continue;
        }
        let small = probe(standard, [text(2)])?;
        missing.extend(small.missing);
        if let Some(failure) = small.failure {
            return Ok(Ending::Wrong(failure));
        }
        if small.passed > 0 {
            return run_long(standard, &text(calls), extra);
        }
    }
    Ok(Ending::Unfit(missing))
}

fn run_long(
    standard: &AnswerJudge<'_>,
    text: &str,
    extra: Duration,
) -> Result<Ending, Interruption> {
    let (program, expected) = (standard.rules.probe(text), Expected::value(7, ""));
    let mut answered = standard.subject.ask_long(&program, extra)?;
    let was_cut_short = answered.0 == Answer::Hang && extra == SPARE;
    if !expected.is_met_by(&answered.0, standard.banner) && !was_cut_short {
        answered = standard.subject.ask_long(&program, extra)?;
    }
    let (actual, taken) = answered;
    let is_right = expected.is_met_by(&actual, standard.banner);
    let mismatch = Mismatch { program, expected, actual, then: None };
    Ok(match mismatch.actual {
        _ if is_right => Ending::Finished(taken),
        Answer::Hang => Ending::TimedOut,
        Answer::Printed { .. } if mismatch.actual.integer().is_some() => Ending::Wrong(mismatch),
        _ => Ending::Overflowed(mismatch),
    })
}
