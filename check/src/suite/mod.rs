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
mod renaming;
mod shrink;
mod survey;

use std::sync::Mutex;

pub use beliefs::Belief;
pub use depth::Depth;
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Choice, Choices, EarlyUse, Mutation};
pub use generated::Class;
pub use identify::{Identification, Seen, Setting};
pub use mistakes::Mistake;
use rayon::prelude::*;
pub use survey::Survey;

use crate::answer::Interpreter;
use crate::clock::{Clock, Stop};
use crate::language::{Part, Parts};
use crate::report::{Report, Status, TestId, Trouble};
use crate::standard::{Banner, Freedom, Leniencies, Mismatch, Standard, Strictness};
use crate::subject::{Subject, locked};
use crate::{Leeway, Options};

/// `progress` hears how many generated programs have been compared.
pub fn check(
    interpreter: &dyn Interpreter,
    options: &Options,
    clock: Clock,
    progress: &(dyn Fn(u64) + Sync),
) -> Report {
    let (subject, leniencies) =
        (Subject::new(interpreter, options.timeout, clock), Mutex::default());
    let mut examination = Examination::new(&subject, &leniencies, options);
    let mut report = match examination.run(progress) {
        Ok(()) => examination.report,
        Err(trouble) => Report::of_trouble(trouble),
    };
    report.leniencies = std::mem::take(&mut locked(&leniencies));
    if options.leeway == Leeway::None {
        report.leniencies.freedoms.clear();
    }
    Report {
        is_batch: interpreter.is_batch(),
        retried: subject.retried(),
        elapsed: clock.elapsed(),
        ..report
    }
}

struct Examination<'a> {
    options: &'a Options,
    standard: Standard<'a>,
    report: Report,
    /// The generated programs that failed, by class.
    suspects: Vec<(Class, Vec<Mismatch>)>,
}

impl<'a> Examination<'a> {
    fn new(
        subject: &'a Subject<'a>,
        leniencies: &'a Mutex<Leniencies>,
        options: &'a Options,
    ) -> Self {
        let standard = Standard {
            subject,
            leniencies,
            banner: Banner::Numbers(0),
            usable: Parts::default(),
            broken: Parts::default(),
            candidates: with_mutation(Model::of_scheme().into_iter().map(Model::choices)),
            // The parts' own programs need no other excuse.
            freedoms: match options.leeway {
                Leeway::None => Vec::new(),
                Leeway::R7rs => vec![Freedom::GuardsLiterals],
                Leeway::R5rs => vec![Freedom::GuardsLiterals, Freedom::UnorderedBodies],
            },
            strictness: Vec::new(),
        };
        Examination {
            options,
            standard,
            report: Report::new(options.against),
            suspects: Vec::new(),
        }
    }

    fn run(&mut self, progress: &(dyn Fn(u64) + Sync)) -> Result<(), Trouble> {
        let tested = match baseline::establish(&mut self.standard) {
            Ok(Some(failure)) => return Err(Trouble::Unusable(Box::new(failure))),
            Ok(None) => self.run_tests(progress),
            Err(stop) => Err(stop),
        };
        self.report.is_out_of_time |= is_out_of_time(tested)?;
        for feature in Part::features() {
            self.report.set(TestId::Feature(feature), self.report.survey.status_of(feature));
            if !self.report.survey.requires(feature) {
                self.report.optional.push(TestId::Feature(feature));
            }
        }
        for depth in Depth::ALL.into_iter().filter(|&depth| !self.options.requires(depth)) {
            self.report.optional.push(TestId::Depth(depth));
        }
        is_out_of_time(bugs::gather(
            &self.standard,
            &mut self.report,
            std::mem::take(&mut self.suspects),
        ))?;
        Ok(())
    }

    fn run_tests(&mut self, progress: &(dyn Fn(u64) + Sync)) -> Result<(), Stop> {
        self.report.set(TestId::Runs, Status::Passed(String::new()));
        self.report.survey.explore(&mut self.standard, &self.options.required)?;
        self.find_choices()?;
        self.report.survey.probe_further(&mut self.standard)?;
        self.run_each(&Strictness::ALL, TestId::Strictness, Self::test_strictness)?;
        self.run_each(&Mistake::ALL, TestId::Mistake, |this, mistake| {
            mistake.test(&this.standard, &this.report.survey)
        })?;
        if matches!(self.report.status(TestId::Mistake(Mistake::Order)), Status::Failed(_)) {
            self.standard.freedoms.push(Freedom::OperandOrder);
        }
        for depth in Depth::ALL {
            depth.test(self.options.requires(depth), &self.standard, &mut self.report)?;
        }
        self.suspects = generated::test(&self.standard, self.options, &mut self.report, progress)?;
        // The generated programs may have shown more looseness.
        self.run_each(&Strictness::ALL, TestId::Strictness, Self::test_strictness)
    }

    /// From here on, the standard is a model.
    fn find_choices(&mut self) -> Result<(), Stop> {
        let against = self.options.against.map(Model::choices);
        if self.options.leeway != Leeway::None {
            leniency::look_for_freedoms(&mut self.standard)?;
            let Standard { freedoms, .. } = &mut self.standard;
            freedoms.extend([
                Freedom::OperandOrder,
                Freedom::SharedClosures,
                Freedom::AssignsUnbound,
            ]);
            // To these models an early read is no error, so it is part of what was asked for.
            if against.is_none_or(|it| !matches!(it.early_use(), EarlyUse::Unroll | EarlyUse::Lazy))
            {
                freedoms.push(Freedom::ReadsEarly);
            }
        }
        let evidence = identify::Evidence::gather(&self.standard)?;
        let identification = evidence.identification();
        self.run_each(Choice::OF_SCHEME, TestId::Choice, |this, choice| {
            choices::test(choice, against, &evidence, &this.standard, &this.report.survey)
        })?;
        self.report.beliefs = beliefs::find(&self.standard, evidence.best[0])?;
        // A program that only shows a choice to differ would report the same thing again.
        self.standard.candidates = match against {
            Some(wanted) => with_mutation([wanted, evidence.nearest_to(wanted)]),
            None => with_mutation(evidence.best),
        };
        self.report.identification = Some(identification);
        Ok(())
    }

    fn test_strictness(&self, strictness: Strictness) -> Result<Status, Stop> {
        let mut standard = self.standard.clone();
        if self.options.required.iter().any(|required| required.includes_strictness(strictness)) {
            standard.strictness.push(strictness);
        }
        leniency::test_strictness(strictness, &standard, &self.report.survey)
    }

    /// Runs tests side by side, and keeps the results of those that finish.
    fn run_each<T: Copy + Sync>(
        &mut self,
        tests: &[T],
        id: fn(T) -> TestId,
        test: impl Fn(&Self, T) -> Result<Status, Stop> + Sync,
    ) -> Result<(), Stop> {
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
fn with_mutation(all: impl IntoIterator<Item = Choices>) -> Vec<Choices> {
    all.into_iter().map(|choices| choices.with(Choice::Mutation, Mutation::Yes as usize)).collect()
}

fn is_out_of_time(result: Result<(), Stop>) -> Result<bool, Trouble> {
    match result {
        Ok(()) => Ok(false),
        Err(Stop::OutOfTime) => Ok(true),
        Err(Stop::Interrupted) => Err(Trouble::Interrupted),
        Err(Stop::Failed(error)) => Err(Trouble::CannotRun(error.to_string())),
    }
}
