//! Holding a real OCaml and a model to each other, on well-typed programs of ML.
//!
//! There is one language, so unlike a Scheme it gets no leeway. The question is whether the model has it right.

mod report;
mod toplevel;

use std::io;
use std::path::Path;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_runtime::{End, Limits};
use evaldiff_search::typed::TypedProgram;
use evaldiff_syntax::{Document, Kind, Notation, Program};
use rayon::prelude::*;
pub use report::OcamlReport;
use report::{Mismatch, ProgramCounts};
use toplevel::Ending;
pub use toplevel::{OcamlBehaviour, Toplevel};

use crate::Options;
use crate::clock::{CheckClock, Interruption, WaitLimit};

pub const ENGINE: &str = "ocaml";

const BATCH: u64 = 64;
const MAX_MISMATCHES: usize = 5;

/// For each of OCaml's choices, a program on which its settings differ.
const PROBES: [(Choice, &str); 6] = [
    (Choice::LetrecCheck, "let id f = f\nlet rec f = id (fun n -> if n = 0 then 0 else f 0)"),
    (Choice::LetrecOrder, "let rec a = (print_int 1; ref 0) and b = print_int 2"),
    (Choice::LetrecBlocks, "let rec ones = 1 :: ones\nlet () = print_int (List.nth ones 2)"),
    (Choice::OperandOrder, "let _ = (print_int 1, print_int 2)"),
    (Choice::Integers, "let () = print_int (max_int + 1)"),
    (Choice::FunctionEquality, "let _ = succ = succ"),
];

/// `progress` hears how many programs have been compared.
pub fn check(
    path: Option<&Path>,
    options: &Options,
    clock: CheckClock,
    progress: &(dyn Fn(u64) + Sync),
) -> io::Result<OcamlReport> {
    let toplevel = Toplevel::find(path)?;
    let against = options.against.unwrap_or_else(Model::ocaml);
    let judge = OcamlCheck {
        toplevel: &toplevel,
        against,
        wait: WaitLimit { limit: options.timeout, clock },
    };
    let mut findings = OcamlReport::new(toplevel.version.clone(), against);
    match judge.probe(&mut findings).and_then(|()| judge.compare(options, &mut findings, progress))
    {
        Ok(()) => Ok(findings),
        Err(Interruption::OutOfTime) => Ok(OcamlReport { is_out_of_time: true, ..findings }),
        Err(Interruption::Interrupted) => Err(io::Error::other("interrupted")),
        Err(Interruption::Failed(error)) => Err(error),
    }
}

struct OcamlCheck<'a> {
    toplevel: &'a Toplevel,
    against: Model,
    wait: WaitLimit,
}

/// `None` if the model does not finish.
fn expected_of(model: Model, program: &Program) -> Option<OcamlBehaviour> {
    let run = model.run(program, Limits::HUNT, None);
    (run.outcome.end != End::Limit).then(|| OcamlBehaviour::of(run))
}

/// Whether some `let rec` binds what is not written as a function.
fn has_a_recursive_value(program: &Program) -> bool {
    program.nodes().any(|node| {
        matches!(&node.kind, Kind::Letrec(_, block) if block.bindings.iter().any(|it| it.init.as_lambda().is_none()))
    })
}

impl OcamlCheck<'_> {
    fn probe(&self, findings: &mut OcamlReport) -> Result<(), Interruption> {
        for (choice, text) in PROBES {
            let program =
                Document::parse("probe", text, Notation::Ml).expect("a probe reads").program;
            let actual = self.toplevel.run_within(text, self.wait)?;
            let ocaml = Model::ocaml();
            let fits = |&setting: &usize| {
                let model = ocaml.with_choices(ocaml.choices().with(choice, setting));
                expected_of(model, &program).is_some_and(|expected| expected == actual)
            };
            findings.settings.push((choice, (0..choice.settings().len()).find(fits)));
        }
        Ok(())
    }

    fn mismatch(&self, program: &Program) -> Result<Option<Mismatch>, Interruption> {
        let Some(expected) = expected_of(self.against, program) else { return Ok(None) };
        let actual = self.toplevel.run_within(&program.to_string(), self.wait)?;
        Ok((actual != expected).then(|| Mismatch { program: program.clone(), expected, actual }))
    }

    fn compare(
        &self,
        options: &Options,
        findings: &mut OcamlReport,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<(), Interruption> {
        let (mut next, mut suspects) = (0, Vec::new());
        while findings.tally.compared < options.programs {
            let batch = next..next + BATCH.min(options.programs - findings.tally.compared);
            next = batch.end;
            let trials = batch.into_par_iter().map(|index| self.try_one(options.seed, index));
            for trial in trials.collect::<Result<Vec<_>, Interruption>>()? {
                findings.tally.add(trial.tally);
                if let Some((index, mismatch)) =
                    trial.failure.filter(|_| suspects.len() < MAX_MISMATCHES)
                {
                    suspects.push(index);
                    findings.mismatches.push(mismatch);
                }
            }
            progress(findings.tally.compared);
        }
        let shrink = |index: u64, first: &Mismatch| {
            let is_alike = |it: Mismatch| {
                (it.expected.end == first.expected.end) && it.actual.end == first.actual.end
            };
            let holds =
                |program: &Program| self.mismatch(program).is_ok_and(|it| it.is_some_and(is_alike));
            self.mismatch(&TypedProgram::from_seed(options.seed, index).shrunk(holds))
        };
        for (index, mismatch) in suspects.into_iter().zip(&mut findings.mismatches) {
            if let Some(smaller) = shrink(index, mismatch)? {
                *mismatch = smaller;
            }
        }
        findings.mismatches.dedup_by(|a, b| a.program == b.program);
        Ok(())
    }

    fn try_one(&self, seed: u64, index: u64) -> Result<ProgramVerdict, Interruption> {
        let program = TypedProgram::from_seed(seed, index).program();
        let Some(expected) = expected_of(self.against, &program) else {
            return Ok(ProgramVerdict {
                tally: ProgramCounts { skipped: 1, ..ProgramCounts::default() },
                failure: None,
            });
        };
        let actual = self.toplevel.run_within(&program.to_string(), self.wait)?;
        if actual.end == Ending::CompilerCrashes {
            let tally = ProgramCounts { compiler_crashes: 1, ..ProgramCounts::default() };
            return Ok(ProgramVerdict { tally, failure: None });
        }
        let tally = ProgramCounts {
            compared: 1,
            rejected: actual.is_rejected().into(),
            recursive_values: (actual.is_accepted() && has_a_recursive_value(&program)).into(),
            failed: (actual != expected).into(),
            ..ProgramCounts::default()
        };
        let failure =
            (actual != expected).then_some((index, Mismatch { program, expected, actual }));
        Ok(ProgramVerdict { tally, failure })
    }
}

struct ProgramVerdict {
    tally: ProgramCounts,
    failure: Option<(u64, Mismatch)>,
}
