//! The tests, in the order in which they run. Each stage narrows the rules for the next: what is
//! lacking or broken is used no further, so that one bug fails few tests.

mod baseline;
mod beliefs;
mod bugs;
mod choices;
mod depth;
mod features;
mod generated;
mod identify;
mod leniency;
mod mistakes;
mod probe_search;
mod probing;
mod reentry;
pub mod renaming;
mod repetition;
mod shrink;
mod ties;

use std::sync::Mutex;

pub use beliefs::Belief;
pub use depth::DepthTest;
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Choice, Choices, Mutation};
pub use features::{FeatureSupport, LACKING, UNWRITABLE};
pub use generated::{MOST_SKIPPED, ProgramClass};
pub use identify::{FittingSettings, Identification, InferredSetting, PROBES as CHOICE_PROBES};
pub use leniency::{ANY_ARITY, wrong_calls};
pub use mistakes::Mistake;
use rayon::prelude::*;
pub use reentry::ReentryAnswer;
pub use ties::TieBreakingFeatures;

use crate::judge::{AnswerJudge, Banner, Freedom, Mismatch, TestRules, WrongCallKind};
use crate::language::{Part, Parts, Requirement};
use crate::report::{Report, SetupFailure, Status, TestId};
use crate::tested::{TestedInterpreter, locked};
use crate::{
    Answer, CheckClock, Interpreter, Interruptible, Interruption, Notation, Options, Progress,
    Rubric, SchemeStandard,
};

pub fn check(
    interpreter: &dyn Interpreter,
    options: &Options,
    rubric: Option<&Rubric>,
    clock: CheckClock,
    progress: Progress,
) -> Report {
    let tested = TestedInterpreter::new(interpreter, &options.syntax, options.timeout, clock);
    let leniencies = Mutex::default();
    let rules = TestRules {
        syntax: &options.syntax,
        usable: Parts::default(),
        broken: Parts::default(),
        candidates: with_mutation(Model::of_scheme().into_iter().map(Model::choices)),
        // The parts' own programs need no other excuse.
        freedoms: options.standard.freedoms_of_literals_and_bodies(),
    };
    let judge = AnswerJudge {
        tested: &tested,
        leniencies: &leniencies,
        banner: Banner::Numbers(0),
        rules,
        strictness: Vec::new(),
    };
    let report = Report::new(options, rubric);
    let mut suite = SuiteRun { options, rubric, judge, report, progress, unconfirmed: Vec::new() };
    let mut report = match suite.run() {
        Ok(()) => suite.report,
        Err(setup_failure @ SetupFailure::Unusable(_)) => Report {
            grade: suite.report.grade,
            ..Report::of_setup_failure(setup_failure, options, rubric)
        },
        Err(setup_failure) => Report::of_setup_failure(setup_failure, options, rubric),
    };
    report.leniencies = std::mem::take(&mut locked(&leniencies));
    if options.standard == SchemeStandard::None {
        report.leniencies.freedoms.clear();
    }
    Report {
        is_batch: interpreter.is_batch(),
        spelling: *locked(&tested.spelling),
        retried: tested.retried(),
        elapsed: clock.elapsed(),
        ..report
    }
}

struct SuiteRun<'a> {
    options: &'a Options,
    rubric: Option<&'a Rubric<'a>>,
    judge: AnswerJudge<'a>,
    report: Report,
    progress: Progress<'a>,
    unconfirmed: generated::ClassFailures,
}

impl SuiteRun<'_> {
    fn run(&mut self) -> Result<(), SetupFailure> {
        let outcome = match self.grade_and_try_basics() {
            Ok(Some(failure)) => return Err(SetupFailure::Unusable(Box::new(failure))),
            Ok(None) => self.run_tests(),
            Err(stop) => Err(stop),
        };
        self.report.is_out_of_time |= is_out_of_time(outcome)?;
        for feature in Part::features() {
            self.report.set(TestId::Feature(feature), self.report.features.status_of(feature));
        }
        let unconfirmed = std::mem::take(&mut self.unconfirmed);
        is_out_of_time(bugs::gather(&self.judge, &mut self.report, unconfirmed))?;
        Ok(())
    }

    /// The grade comes first, so that the search for bugs takes none of its time.
    fn grade_and_try_basics(&mut self) -> Interruptible<Option<Mismatch>> {
        if let Some(failure) = baseline::learn_spelling(&mut self.judge)? {
            return Ok(Some(failure));
        }
        if let Some(rubric) = self.rubric {
            let grade = rubric.grade(self.judge.tested, self.judge.banner, self.progress)?;
            self.report.set_grade(grade);
        }
        baseline::find_fatal_failure(&mut self.judge)
    }

    fn run_tests(&mut self) -> Interruptible<()> {
        self.report.set(TestId::Runs, Status::Passed(String::new()));
        let unbound = Mistake::UnboundName.test(&self.judge, &self.report.features)?;
        if let Status::Failed(failure) = &unbound
            && matches!(failure.mismatch.actual, Answer::Crash(_) | Answer::Hang)
        {
            // Whatever it lacks is an unbound name to it, and would seem to be another bug.
            self.judge.tested.usual_breakdown.get_or_init(|| failure.mismatch.actual.clone());
        }
        self.report.set(TestId::Mistake(Mistake::UnboundName), unbound);
        self.report.features.explore(&mut self.judge, self.options)?;
        self.find_choices()?;
        self.report.features.probe_further(&mut self.judge)?;
        self.run_each(&WrongCallKind::ALL, TestId::Strictness, Self::test_strictness)?;
        self.run_each(&Mistake::ALL, TestId::Mistake, |this, mistake| {
            match this.report.status(TestId::Mistake(mistake)) {
                failed @ Status::Failed(_) => Ok(failed.clone()),
                _ => mistake.test(&this.judge, &this.report.features),
            }
        })?;
        if matches!(self.report.status(TestId::Mistake(Mistake::Order)), Status::Failed(_)) {
            self.judge.rules.freedoms.push(Freedom::OperandOrder);
        }
        for depth in DepthTest::ALL {
            let is_required = self.options.requires(Requirement::Depth(depth));
            let (status, is_lacking) =
                depth.test(is_required, &self.judge, &self.report.features)?;
            self.report.set(TestId::Depth(depth), status);
            self.report.lacking_depths.extend(is_lacking.then_some(depth));
        }
        // In the assignment's language, they are mostly the programs that the grade has asked already.
        let mut judge = self.judge.clone();
        judge.rules.usable = judge.rules.usable & self.rubric.map_or(Parts::ALL, Rubric::language);
        self.unconfirmed = generated::test(&judge, self.options, &mut self.report, self.progress)?;
        // The generated programs may have shown more looseness.
        self.run_each(&WrongCallKind::ALL, TestId::Strictness, Self::test_strictness)
    }

    /// From here on, the interpreter is held to a model.
    fn find_choices(&mut self) -> Interruptible<()> {
        let against = self.options.against.map(Model::choices);
        if self.options.standard != SchemeStandard::None {
            leniency::look_for_freedoms(&mut self.judge)?;
            self.judge.rules.freedoms.extend(Freedom::of_r7rs(against));
        }
        let evidence = identify::Evidence::gather(&self.judge, self.options)?;
        let identification = evidence.identification(&self.judge.rules);
        self.run_each(Choice::OF_SCHEME, TestId::Choice, |this, choice| {
            // An assignment without `set!` may still name a model that has it.
            let is_outside =
                |it: &Rubric| choice == Choice::Mutation && !it.language().has(Part::Set);
            let against = against.filter(|_| !this.rubric.is_some_and(is_outside));
            choices::test(choice, against, &evidence, &this.judge, &this.report.features)
        })?;
        self.report.beliefs = beliefs::find(&self.judge, evidence.best[0])?;
        if self.judge.rules.usable.has(Part::Letrec)
            && self.options.syntax.notation == Notation::Scheme
        {
            self.report.reentries = reentry::ask(&self.judge)?;
        }
        // A program that only shows a choice to differ would report the same thing again.
        self.judge.rules.candidates = match against {
            Some(wanted) => with_mutation([wanted, evidence.nearest_to(wanted)]),
            None => with_mutation(evidence.best),
        };
        // Without a working macro, a prelude's answers are those of the Scheme underneath.
        let is_telling =
            self.options.syntax.withheld.is_empty() || self.judge.rules.usable.has(Part::Letrec);
        self.report.identification = is_telling.then_some(identification);
        Ok(())
    }

    fn test_strictness(&self, strictness: WrongCallKind) -> Interruptible<Status> {
        let mut judge = self.judge.clone();
        if self.options.requires(Requirement::Strictness(strictness)) {
            judge.strictness.push(strictness);
        }
        leniency::test_strictness(strictness, &judge, &self.report.features)
    }

    /// Runs tests side by side, and keeps the results of those that finish.
    fn run_each<T: Copy + Sync>(
        &mut self,
        tests: &[T],
        id: fn(T) -> TestId,
        test: impl Fn(&Self, T) -> Interruptible<Status> + Sync,
    ) -> Interruptible<()> {
        let results: Vec<_> = tests.par_iter().map(|&each| test(self, each)).collect();
        let mut outcome = Ok(());
        for (&each, result) in tests.iter().zip(results) {
            match result {
                Ok(status) => self.report.set(id(each), status),
                Err(stop) => outcome = Err(stop),
            }
        }
        outcome
    }
}

/// No program uses a mutator that the interpreter lacks, so those that it has can be held to their meaning.
pub fn with_mutation(all: impl IntoIterator<Item = Choices>) -> Vec<Choices> {
    all.into_iter().map(|choices| choices.set(Mutation::Yes)).collect()
}

fn is_out_of_time(result: Interruptible<()>) -> Result<bool, SetupFailure> {
    match result {
        Ok(()) => Ok(false),
        Err(Interruption::OutOfTime) => Ok(true),
        Err(Interruption::Interrupted) => Err(SetupFailure::Interrupted),
        Err(Interruption::Failed(error)) => Err(SetupFailure::CannotRun(error.to_string())),
    }
}
