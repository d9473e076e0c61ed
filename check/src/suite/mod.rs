//! The tests, in the order in which they run. Each stage narrows the standard for the next: what is
//! lacking or broken is used no further, so that one bug fails few tests.

mod baseline;
mod beliefs;
mod bugs;
mod choices;
mod depth;
mod generated;
mod identify;
mod leniency;
mod mistakes;
mod probing;
pub mod renaming;
mod repetition;
mod shrink;
mod survey;
mod ties;
mod undecided;

use std::sync::Mutex;

pub use beliefs::Belief;
pub use depth::DepthTest;
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Choice, Choices, Mutation};
pub use generated::{MOST_SKIPPED, ProgramClass};
pub use identify::{FittingSettings, Identification, InferredSetting, PROBES as CHOICE_PROBES};
pub use leniency::{ANY_ARITY, wrong_calls};
pub use mistakes::Mistake;
use rayon::prelude::*;
pub use survey::{FeatureSupport, LACKING, UNWRITABLE};
pub use ties::Distinction;

use crate::answer::{Answer, Interpreter};
use crate::clock::{CheckClock, Interruption};
use crate::grade::Rubric;
use crate::language::{Part, Parts};
use crate::report::{Report, SetupFailure, Status, TestId};
use crate::standard::{AnswerJudge, Banner, Freedom, Leniencies, Mismatch, Strictness, TestRules};
use crate::subject::{TestedInterpreter, locked};
use crate::{Options, SchemeStandard};

/// `progress` hears how many generated programs have been compared.
pub fn check(
    interpreter: &dyn Interpreter,
    options: &Options,
    rubric: Option<&Rubric<'_>>,
    clock: CheckClock,
    progress: &(dyn Fn(u64) + Sync),
) -> Report {
    let subject = TestedInterpreter::new(interpreter, &options.syntax, options.timeout, clock);
    let leniencies = Mutex::default();
    let mut examination = SuiteRun::new(&subject, &leniencies, options, rubric);
    let mut report = match examination.run(progress) {
        Ok(()) => examination.report,
        Err(trouble @ SetupFailure::Unusable(_)) => Report {
            grade: examination.report.grade,
            ..Report::of_trouble(trouble, options, rubric)
        },
        Err(trouble) => Report::of_trouble(trouble, options, rubric),
    };
    report.leniencies = std::mem::take(&mut locked(&leniencies));
    if options.leeway == SchemeStandard::None {
        report.leniencies.freedoms.clear();
    }
    Report {
        is_batch: interpreter.is_batch(),
        spelling: *locked(&subject.spelling),
        retried: subject.retried(),
        elapsed: clock.elapsed(),
        ..report
    }
}

struct SuiteRun<'a> {
    options: &'a Options,
    rubric: Option<&'a Rubric<'a>>,
    standard: AnswerJudge<'a>,
    report: Report,
    /// The generated programs that failed, by class.
    suspects: Vec<(ProgramClass, Vec<Mismatch>)>,
}

impl<'a> SuiteRun<'a> {
    fn new(
        subject: &'a TestedInterpreter<'a>,
        leniencies: &'a Mutex<Leniencies>,
        options: &'a Options,
        rubric: Option<&'a Rubric<'a>>,
    ) -> Self {
        let rules = TestRules {
            syntax: &options.syntax,
            usable: Parts::default(),
            broken: Parts::default(),
            candidates: with_mutation(Model::of_scheme().into_iter().map(Model::choices)),
            // The parts' own programs need no other excuse.
            freedoms: options.leeway.freedoms_of_literals_and_bodies(),
        };
        let banner = Banner::Numbers(0);
        let standard = AnswerJudge { subject, leniencies, banner, rules, strictness: Vec::new() };
        let report = Report::new(options, rubric);
        SuiteRun { options, rubric, standard, report, suspects: Vec::new() }
    }

    fn run(&mut self, progress: &(dyn Fn(u64) + Sync)) -> Result<(), SetupFailure> {
        let tested = match self.grade_and_establish(progress) {
            Ok(Some(failure)) => return Err(SetupFailure::Unusable(Box::new(failure))),
            Ok(None) => self.run_tests(progress),
            Err(stop) => Err(stop),
        };
        self.report.is_out_of_time |= is_out_of_time(tested)?;
        for feature in Part::features() {
            self.report.set(TestId::Feature(feature), self.report.survey.status_of(feature));
        }
        is_out_of_time(bugs::gather(
            &self.standard,
            &mut self.report,
            std::mem::take(&mut self.suspects),
        ))?;
        Ok(())
    }

    /// The grade comes first, so that the search for bugs takes none of its time.
    fn grade_and_establish(
        &mut self,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Option<Mismatch>, Interruption> {
        if let Some(failure) = baseline::learn_to_talk(&mut self.standard)? {
            return Ok(Some(failure));
        }
        if let Some(rubric) = self.rubric {
            self.report.set_grade(rubric.grade(
                self.standard.subject,
                self.standard.banner,
                progress,
            )?);
        }
        baseline::establish(&mut self.standard)
    }

    fn run_tests(&mut self, progress: &(dyn Fn(u64) + Sync)) -> Result<(), Interruption> {
        self.report.set(TestId::Runs, Status::Passed(String::new()));
        let unbound = Mistake::UnboundName.test(&self.standard, &self.report.survey)?;
        if let Status::Failed(failure) = &unbound
            && matches!(failure.mismatch.actual, Answer::Crash(_) | Answer::Hang)
        {
            // Whatever it lacks is an unbound name to it, and would seem to be another bug.
            self.standard.subject.usual_breakdown.get_or_init(|| failure.mismatch.actual.clone());
        }
        self.report.set(TestId::Mistake(Mistake::UnboundName), unbound);
        self.report.survey.explore(&mut self.standard, self.options)?;
        self.find_choices()?;
        self.report.survey.probe_further(&mut self.standard)?;
        self.run_each(&Strictness::ALL, TestId::Strictness, Self::test_strictness)?;
        self.run_each(&Mistake::ALL, TestId::Mistake, |this, mistake| {
            match this.report.status(TestId::Mistake(mistake)) {
                failed @ Status::Failed(_) => Ok(failed.clone()),
                _ => mistake.test(&this.standard, &this.report.survey),
            }
        })?;
        if matches!(self.report.status(TestId::Mistake(Mistake::Order)), Status::Failed(_)) {
            self.standard.rules.freedoms.push(Freedom::OperandOrder);
        }
        for depth in DepthTest::ALL {
            let (status, is_lacking) =
                depth.test(self.options.requires(depth), &self.standard, &self.report.survey)?;
            self.report.set(TestId::Depth(depth), status);
            self.report.lacking_depths.extend(is_lacking.then_some(depth));
        }
        // In the assignment's language, they are mostly the programs that the grade has asked already.
        let mut standard = self.standard.clone();
        standard.rules.usable =
            standard.rules.usable & self.rubric.map_or(Parts::ALL, Rubric::language);
        self.suspects = generated::test(&standard, self.options, &mut self.report, progress)?;
        // The generated programs may have shown more looseness.
        self.run_each(&Strictness::ALL, TestId::Strictness, Self::test_strictness)
    }

    /// From here on, the standard is a model.
    fn find_choices(&mut self) -> Result<(), Interruption> {
        let against = self.options.against.map(Model::choices);
        if self.options.leeway != SchemeStandard::None {
            leniency::look_for_freedoms(&mut self.standard)?;
            self.standard.rules.freedoms.extend(Freedom::of_r7rs(against));
        }
        let evidence = identify::Evidence::gather(&self.standard, self.options)?;
        let identification = evidence.identification(&self.standard.rules);
        self.run_each(Choice::OF_SCHEME, TestId::Choice, |this, choice| {
            // An assignment without `set!` may still name a model that has it.
            let is_outside =
                |it: &Rubric<'_>| choice == Choice::Mutation && !it.language().has(Part::Set);
            let against = against.filter(|_| !this.rubric.is_some_and(is_outside));
            choices::test(choice, against, &evidence, &this.standard, &this.report.survey)
        })?;
        self.report.beliefs = beliefs::find(&self.standard, evidence.best[0])?;
        // A program that only shows a choice to differ would report the same thing again.
        self.standard.rules.candidates = match against {
            Some(wanted) => with_mutation([wanted, evidence.nearest_to(wanted)]),
            None => with_mutation(evidence.best),
        };
        self.report.identification = Some(identification);
        Ok(())
    }

    fn test_strictness(&self, strictness: Strictness) -> Result<Status, Interruption> {
        let mut standard = self.standard.clone();
        if self.options.requires_strictness(strictness) {
            standard.strictness.push(strictness);
        }
        leniency::test_strictness(strictness, &standard, &self.report.survey)
    }

    /// Runs tests side by side, and keeps the results of those that finish.
    fn run_each<T: Copy + Sync>(
        &mut self,
        tests: &[T],
        id: fn(T) -> TestId,
        test: impl Fn(&Self, T) -> Result<Status, Interruption> + Sync,
    ) -> Result<(), Interruption> {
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

fn is_out_of_time(result: Result<(), Interruption>) -> Result<bool, SetupFailure> {
    match result {
        Ok(()) => Ok(false),
        Err(Interruption::OutOfTime) => Ok(true),
        Err(Interruption::Interrupted) => Err(SetupFailure::Interrupted),
        Err(Interruption::Failed(error)) => Err(SetupFailure::CannotRun(error.to_string())),
    }
}
