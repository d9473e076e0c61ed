//! The interpreter under test, with a cache of its answers. A run that is slow is tried again before it counts as a hang.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::language::Listing;
use crate::notation::{CourseSyntax, ProgramText, SpellingQuirks};
use crate::{Answer, CheckClock, Interpreter, Interruptible, WaitLimit};

/// A short try lasts this many times the usual run, and never less than the floor.
const SHORT_TRY_FACTOR: u32 = 10;
const SHORT_TRY_FLOOR: Duration = Duration::from_millis(250);

/// With the full try that follows, one slow run in fifty passes for a hang once in six million programs.
const SHORT_TRIES: usize = 3;

/// The usual run is the median of the first ones.
const TIMED_RUNS: usize = 100;

/// How sure a hang must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RetryPolicy {
    /// Short tries, and then the whole time-out.
    Full,
    /// Two short tries, which is enough to guide a shrinker.
    Brief,
}

pub struct TestedInterpreter<'a> {
    interpreter: &'a dyn Interpreter,
    syntax: &'a CourseSyntax,
    pub spelling: Mutex<SpellingQuirks>,
    timeout: Duration,
    pub clock: CheckClock,
    answers: Mutex<FxHashMap<String, Answer>>,
    long_answers: Mutex<FxHashMap<String, (Answer, Duration)>>,
    /// A crash or a hang that is its way to report an error. Once that is known, it is no new bug.
    pub usual_breakdown: OnceLock<Answer>,
    times: Mutex<RunTimes>,
}

#[derive(Default)]
struct RunTimes {
    /// In rising order.
    runs: Vec<Duration>,
    /// The longest run that was slow every time, and yet did end.
    slowest: Duration,
    retried: u64,
}

impl<'a> TestedInterpreter<'a> {
    pub fn new(
        interpreter: &'a dyn Interpreter,
        syntax: &'a CourseSyntax,
        timeout: Duration,
        clock: CheckClock,
    ) -> Self {
        TestedInterpreter {
            interpreter,
            syntax,
            spelling: Mutex::default(),
            timeout,
            clock,
            answers: Mutex::default(),
            long_answers: Mutex::default(),
            usual_breakdown: OnceLock::new(),
            times: Mutex::default(),
        }
    }

    pub fn ask(&self, program: &Listing, retry: RetryPolicy) -> Interruptible<Answer> {
        self.ask_through(program, |question| {
            let text = question.to_string();
            if let Some(known) = locked(&self.answers).get(&text) {
                return Ok(known.clone());
            }
            self.clock.ensure_running()?;
            let is_expected = self.usual_breakdown.get() == Some(&Answer::Hang);
            let retry = if is_expected { RetryPolicy::Brief } else { retry };
            let ask = |wait| self.interpreter.ask(question, wait);
            let answer = self.with_retries(retry, self.clock, ask)?;
            if retry == RetryPolicy::Full || is_expected || answer != Answer::Hang {
                locked(&self.answers).insert(text, answer.clone());
            }
            Ok(answer)
        })
    }

    /// A second opinion. It may overrun the budget, or else a failure found late could not be reported.
    pub fn ask_again(&self, program: &Listing) -> Interruptible<Answer> {
        let clock = self.clock.without_budget();
        self.ask_through(program, |question| {
            let ask = |wait| self.interpreter.ask_afresh(question, wait);
            self.with_retries(RetryPolicy::Full, clock, ask)
        })
    }

    /// For a program that is meant to take long, but at most `extra` longer than usual. Also gives how
    /// much longer it took.
    pub fn ask_long(
        &self,
        program: &Listing,
        extra: Duration,
    ) -> Interruptible<(Answer, Duration)> {
        let Some(question) = self.question(program) else { return Ok((unwritable(), extra)) };
        if let Some(known) = locked(&self.long_answers).get(&question.to_string()) {
            return Ok(known.clone());
        }
        let (start, usual) = (Instant::now(), self.usual().unwrap_or_default());
        let limit = self.timeout.min(usual.saturating_add(extra));
        let answer = self.interpreter.ask(&question, WaitLimit { limit, clock: self.clock })?;
        let answered = (answer, start.elapsed().saturating_sub(usual));
        if answered.0.integer().is_some() {
            locked(&self.long_answers).insert(question.to_string(), answered.clone());
        }
        Ok(answered)
    }

    fn question(&self, program: &Listing) -> Option<ProgramText> {
        let spelling = *locked(&self.spelling);
        self.syntax.question(program, spelling)
    }

    /// Spells the program for `ask`. If the answer is the crash or hang by which it reports errors, that becomes an error.
    fn ask_through(
        &self,
        program: &Listing,
        ask: impl FnOnce(&ProgramText) -> Interruptible<Answer>,
    ) -> Interruptible<Answer> {
        let answer = self.question(program).as_ref().map_or_else(|| Ok(unwritable()), ask)?;
        let is_an_error = self.usual_breakdown.get() == Some(&answer);
        Ok(if is_an_error { Answer::Error(answer.to_string()) } else { answer })
    }

    /// How many programs were answered only at a later try.
    pub fn retried(&self) -> u64 {
        locked(&self.times).retried
    }

    fn with_retries(
        &self,
        retry: RetryPolicy,
        clock: CheckClock,
        ask: impl Fn(WaitLimit) -> Interruptible<Answer>,
    ) -> Interruptible<Answer> {
        let limits = match self.short_limit() {
            None => vec![self.timeout; 2],
            Some(short) if retry == RetryPolicy::Brief => vec![short; 2],
            Some(short) => [vec![short; SHORT_TRIES], vec![self.timeout]].concat(),
        };
        for (overruns, limit) in limits.into_iter().enumerate() {
            let start = Instant::now();
            // What looks like a hang is settled even past the budget, so that it cannot pass.
            let clock = if overruns > 1 { clock.without_budget() } else { clock };
            let answer = ask(WaitLimit { limit, clock })?;
            if answer != Answer::Hang {
                locked(&self.times).note(start.elapsed(), overruns);
                return Ok(answer);
            }
        }
        Ok(Answer::Hang)
    }

    fn usual(&self) -> Option<Duration> {
        let times = locked(&self.times);
        times.runs.get(times.runs.len() / 2).copied()
    }

    fn short_limit(&self) -> Option<Duration> {
        let fitted = (self.usual()? * SHORT_TRY_FACTOR).max(SHORT_TRY_FLOOR);
        Some(fitted.max(locked(&self.times).slowest * 2).min(self.timeout))
    }
}

impl RunTimes {
    fn note(&mut self, taken: Duration, overruns: usize) {
        if self.runs.len() < TIMED_RUNS {
            self.runs.insert(self.runs.partition_point(|&run| run < taken), taken);
        }
        if overruns == SHORT_TRIES {
            self.slowest = self.slowest.max(taken);
        }
        self.retried += u64::from(overruns > 0);
    }
}

fn unwritable() -> Answer {
    Answer::Error("the notation cannot express this program".to_owned())
}

/// Nothing that is kept behind a lock here can be left half changed.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
