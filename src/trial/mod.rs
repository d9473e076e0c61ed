//! Holding an interpreter to a model.

mod answer;
mod departure;
mod panics;

use std::cell::{OnceCell, RefCell};
use std::io::Write;

pub use answer::Answer;
pub use departure::Departure;
use itertools::Itertools;
use panics::Panics;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

use crate::{Feature, Limits, Model, Program, Programs};

const USUAL_CASES: u32 = 3_000;

/// This many programs are drawn to find the nearest model.
const SAMPLE: usize = 1_000;

/// A fuzzer's instrumentation makes each run many times slower, and its user is waiting for the report.
const SAMPLE_WHEN_FUZZING: usize = 60;

/// Asserts that an interpreter gives what the model gives, on 3,000 generated programs, and then on
/// the written ones of `evaldiff check`.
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
    // The sample may yet overflow the interpreter's stack, and then what a test has captured is lost.
    let tell = |program: &Program| {
        _ = writeln!(std::io::stderr(), "The interpreter departs from {model} on:\n{program:?}");
    };
    if let Err(departure) = trial.run_and_tell(interpreter, tell) {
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
        self.run_and_tell(interpreter, |_| {})
    }

    /// Tries the one program that a fuzzer's bytes stand for, and shrinks it if the interpreter departs from the model.
    ///
    /// Bytes that give no program of this trial, such as one that never ends, count as a pass.
    pub fn fuzz<A: Into<Answer>>(
        &self,
        bytes: &[u8],
        interpreter: impl FnMut(&str) -> A,
    ) -> Result<(), Box<Departure>> {
        let interpreter = RefCell::new(interpreter);
        let ask = |program: &Program, panics: Panics| {
            Answer::of(panics, || interpreter.borrow_mut()(&program.to_string()).into())
        };
        let wrong_answer = |program: &Program, panics: Panics| {
            let answer = self.programs.allows(&program.tree).then(|| ask(program, panics));
            answer.filter(|it| !it.fits(&self.model.run_within(program, Limits::HUNT)))
        };
        let program = self.programs.of_bytes(bytes);
        let Some(answer) = wrong_answer(&program, Panics::Shown) else { return Ok(()) };
        let small = program.shrink(|it| wrong_answer(it, Panics::Hidden).is_some());
        let (found, is_repeatable) = match wrong_answer(&small, Panics::Hidden) {
            Some(answer) => ((small, answer), true),
            None => ((program, answer), false),
        };
        Err(self.departure(found, is_repeatable, SAMPLE_WHEN_FUZZING, |it| ask(it, Panics::Hidden)))
    }

    /// `tell` hears of the shrunk program before the nearest model is looked for.
    fn run_and_tell<A: Into<Answer>>(
        &self,
        interpreter: impl FnMut(&str) -> A,
        tell: impl FnOnce(&Program),
    ) -> Result<(), Box<Departure>> {
        let interpreter = RefCell::new(interpreter);
        let interpret = |source: &str, panics: Panics| {
            Answer::of(panics, || interpreter.borrow_mut()(source).into())
        };
        let ask = |program: &Program, panics: Panics| interpret(&program.to_string(), panics);
        let is_right = |program: &Program, answer: &Answer| {
            answer.fits(&self.model.run_within(program, Limits::HUNT))
        };
        // An interpreter that keeps state may not answer so again, so what was seen is kept.
        let (first, smallest) = (OnceCell::new(), RefCell::new(None));
        let result = self.runner().run(&self.programs, |program| {
            let panics = if smallest.borrow().is_none() { Panics::Shown } else { Panics::Hidden };
            let answer = ask(&program, panics);
            first.get_or_init(|| (program.clone(), answer.clone()));
            if is_right(&program, &answer) {
                return Ok(());
            }
            smallest.replace(Some((program, answer)));
            Err(TestCaseError::fail("a departure"))
        });
        if let Err(TestError::Abort(why)) = result {
            panic!("the trial could not be finished: {why}");
        }
        let written = || {
            let programs = self.written(|source| interpret(source, Panics::Hidden));
            let mut answers = programs.map(|it| (it.clone(), ask(&it, Panics::Shown)));
            answers.find(|(program, answer)| !is_right(program, answer))
        };
        let Some(found) = smallest.into_inner().or_else(written) else { return Ok(()) };
        tell(&found.0);
        let repeats =
            |(program, answer): &(Program, Answer)| ask(program, Panics::Hidden) == *answer;
        let is_repeatable = repeats(&found) && first.get().is_none_or(repeats);
        Err(self.departure(found, is_repeatable, SAMPLE, |it| ask(it, Panics::Hidden)))
    }

    fn departure(
        &self,
        found: (Program, Answer),
        is_repeatable: bool,
        sample_size: usize,
        ask: impl Fn(&Program) -> Answer,
    ) -> Box<Departure> {
        let rivals = departure::rivals(&self.model, &found);
        let sample = self
            .sample(&rivals, sample_size)
            .map(|program| (program.clone(), ask(&program)))
            .collect();
        Box::new(Departure::new(&self.model, found, is_repeatable, &rivals, sample))
    }

    /// `ask` finds out which further uses of its features the interpreter has, such as `(and)` and `=>`.
    fn written(&self, mut ask: impl FnMut(&str) -> Answer) -> impl Iterator<Item = Program> {
        let (has, lacks): (Vec<Feature>, Vec<Feature>) =
            Feature::ALL.iter().partition(|it| self.programs.declared.contains(it));
        let [has, lacks] = [has, lacks].map(|all| all.into_iter().map(Feature::name).collect_vec());
        let texts = evaldiff_check::written::programs(self.model.0, &has, &lacks, |it| ask(it).0);
        texts.into_iter().map(|text| Program::written(&text))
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

    /// Programs on which the interpreter ends, if it follows any of the rivals.
    fn sample(&self, rivals: &[Model], size: usize) -> impl Iterator<Item = Program> {
        let mut runner = self.runner();
        let drawn = (0..size).filter_map(move |_| self.programs.new_tree(&mut runner).ok());
        drawn
            .map(|tree| tree.current())
            .filter(|program| rivals.iter().all(|it| self.programs.ends(&program.tree, it)))
    }
}
