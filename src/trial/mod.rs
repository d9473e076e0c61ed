//! Holding an interpreter to a model.

mod answer;
mod departure;

use std::cell::RefCell;

pub use answer::Answer;
pub use departure::Departure;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

use crate::{Model, Program, Programs};

const USUAL_CASES: u32 = 3_000;

/// This many programs are drawn to find the nearest model.
const SAMPLE: usize = 1_000;

/// Asserts that an interpreter gives what the model gives, on 3,000 generated programs.
///
/// Under the model, each program ends, and computes no integer beyond those of `i32`.
/// The interpreter gets a program's text, and gives an [`Answer`]. It runs in this process, so a
/// hang or a stack overflow in it takes the test with it. The programs are the same on every run,
/// unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` asks for others.
///
/// # Panics
///
/// With a [`Departure`], or if there is no such model.
#[track_caller]
pub fn assert_follows<A: Into<Answer>>(
    model: &str,
    programs: Programs,
    interpreter: impl FnMut(&str) -> A,
) {
    let mut trial = match model.parse() {
        Ok(model) => Trial::new(&model, programs),
        Err(error) => panic!("{error}"),
    };
    let asked = Config::default();
    if std::env::var_os("PROPTEST_CASES").is_some() {
        trial = trial.with_cases(asked.cases);
    }
    if let RngSeed::Fixed(seed) = asked.rng_seed {
        trial = trial.with_seed(seed);
    }
    if let Err(departure) = trial.run(interpreter) {
        panic!("{departure}");
    }
}

/// [`assert_follows`], with its settings in your hands and a result in place of a panic.
///
/// ```
/// use evaldiff::{Trial, programs};
///
/// let always_one = |_: &str| Some(vec!["1".to_owned()]);
/// let trial = Trial::new(&"subst".parse()?, programs()).with_cases(100).with_seed(7);
/// assert_eq!(trial.run(always_one).unwrap_err().program.size(), 1);
/// # Ok::<(), evaldiff::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trial {
    model: Model,
    programs: Programs,
    cases: u32,
    seed: u64,
}

impl Trial {
    /// A trial on 3,000 of these programs.
    pub fn new(model: &Model, programs: Programs) -> Trial {
        let programs = programs.fair_under(model);
        Trial { model: model.clone(), programs, cases: USUAL_CASES, seed: 1 }
    }

    /// With another number of programs. At least one is always tried.
    #[must_use]
    pub fn with_cases(self, cases: u32) -> Trial {
        Trial { cases: cases.max(1), ..self }
    }

    /// With other programs.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Trial {
        Trial { seed, ..self }
    }

    /// Stops at the first program on which the interpreter departs from the model, and shrinks it.
    pub fn run<A: Into<Answer>>(
        &self,
        interpreter: impl FnMut(&str) -> A,
    ) -> Result<(), Box<Departure>> {
        let interpreter = RefCell::new(interpreter);
        let ask = |program: &Program| Answer::of(&mut *interpreter.borrow_mut(), program);
        // An interpreter that keeps state may not fail again, so the answer that was seen is kept.
        let smallest = RefCell::new(None);
        let result = self.runner().run(&self.programs, |program| {
            let answer = ask(&program);
            if answer.fits(&self.model.run(&program)) {
                return Ok(());
            }
            smallest.replace(Some((program, answer)));
            Err(TestCaseError::fail("a departure"))
        });
        if let Err(TestError::Abort(why)) = result {
            panic!("the trial could not be finished: {why}");
        }
        let Some((program, answer)) = smallest.into_inner() else { return Ok(()) };
        let is_repeatable = ask(&program) == answer;
        let sample: Vec<(Program, Answer)> =
            self.sample().map(|program| (program.clone(), ask(&program))).collect();
        Err(Box::new(Departure::new(&self.model, (program, answer), is_repeatable, sample)))
    }

    fn runner(&self) -> TestRunner {
        TestRunner::new(Config {
            cases: self.cases,
            rng_seed: RngSeed::Fixed(self.seed),
            failure_persistence: None,
            max_local_rejects: u32::MAX,
            max_shrink_iters: 100_000,
            ..Config::default()
        })
    }

    /// Whichever model the interpreter follows, it ends on these.
    fn sample(&self) -> impl Iterator<Item = Program> {
        let (mut runner, rows) = (self.runner(), departure::rows());
        let drawn = (0..SAMPLE).filter_map(move |_| self.programs.new_tree(&mut runner).ok());
        drawn
            .map(|tree| tree.current())
            .filter(move |program| rows.iter().all(|row| self.programs.ends(&program.tree, row)))
    }
}
