//! Holding a real OCaml and a model to each other, on well-typed programs of ML.
//!
//! There is one language, so unlike a Scheme it is allowed no freedoms. The question is whether the model has it right.

mod report;
mod toplevel;

use std::io;
use std::path::Path;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_runtime::{End, Limits};
use evaldiff_search::typed::TypedProgram;
use evaldiff_syntax::{Document, Notation, Program};
use rayon::prelude::*;
pub use report::OcamlReport;
use toplevel::OcamlEnding;
pub use toplevel::{OcamlBehaviour, Toplevel};

use crate::comparison::{ComparedProgram, ComparisonResults, MAX_SHOWN};
use crate::judge::has_a_recursive_value;
use crate::{CheckClock, Interruptible, Options, Progress, WaitLimit};

pub const ENGINE: &str = "ocaml";

const BATCH: u64 = 64;

type BothRuns = ComparedProgram<Program, OcamlBehaviour>;

/// For each of OCaml's choices, a program on which its settings differ.
const PROBES: [(Choice, &str); 6] = [
    (Choice::LetrecCheck, "let id f = f\nlet rec f = id (fun n -> if n = 0 then 0 else f 0)"),
    (Choice::LetrecOrder, "let rec a = (print_int 1; ref 0) and b = print_int 2"),
    (Choice::LetrecBlocks, "let rec ones = 1 :: ones\nlet () = print_int (List.nth ones 2)"),
    (Choice::OperandOrder, "let _ = (print_int 1, print_int 2)"),
    (Choice::Integers, "let () = print_int (max_int + 1)"),
    (Choice::FunctionEquality, "let _ = succ = succ"),
];

pub fn check(
    path: Option<&Path>,
    options: &Options,
    clock: CheckClock,
    progress: Progress,
) -> io::Result<OcamlReport> {
    let toplevel = Toplevel::find(path)?;
    let against = options.against.unwrap_or_else(Model::ocaml);
    let mut report = OcamlReport {
        version: toplevel.version.clone(),
        settings: Vec::new(),
        comparison: ComparisonResults::new(against),
        counts: Default::default(),
    };
    let wait = WaitLimit { limit: options.timeout, clock };
    let check = OcamlCheck { toplevel, options, against, wait };
    let result = check.probe(&mut report).and_then(|()| check.compare(&mut report, progress));
    report.comparison.finish(result)?;
    Ok(report)
}

struct OcamlCheck<'a> {
    toplevel: Toplevel,
    options: &'a Options,
    against: Model,
    wait: WaitLimit,
}

/// `None` if the model does not finish.
fn expected_of(model: Model, program: &Program) -> Option<OcamlBehaviour> {
    let run = model.run(program, Limits::HUNT, None);
    (run.outcome.end != End::Limit).then(|| OcamlBehaviour::of(run))
}

impl OcamlCheck<'_> {
    fn probe(&self, report: &mut OcamlReport) -> Interruptible<()> {
        for (choice, text) in PROBES {
            let probe = Document::parse("probe", text, Notation::Ml).expect("a probe reads");
            let actual = self.toplevel.run_within(text, self.wait)?;
            let ocaml = Model::ocaml();
            let fits = |&setting: &usize| {
                let model = ocaml.with_choices(ocaml.choices().with(choice, setting));
                expected_of(model, &probe.program).is_some_and(|expected| expected == actual)
            };
            report.settings.push((choice, (0..choice.settings().len()).find(fits)));
        }
        Ok(())
    }

    /// `None` if the model does not finish.
    fn run_both(&self, program: Program) -> Interruptible<Option<BothRuns>> {
        let Some(expected) = expected_of(self.against, &program) else { return Ok(None) };
        let actual = self.toplevel.run_within(&program.to_string(), self.wait)?;
        Ok(Some(BothRuns { program, expected, actual }))
    }

    fn mismatch(&self, program: Program) -> Interruptible<Option<BothRuns>> {
        Ok(self.run_both(program)?.filter(|it| it.actual != it.expected))
    }

    fn compare(&self, report: &mut OcamlReport, progress: Progress) -> Interruptible<()> {
        let OcamlReport { comparison, counts, .. } = report;
        let generated = |index| TypedProgram::from_seed(self.options.seed, index);
        let (mut next, mut failed_indices) = (0, Vec::new());
        while comparison.compared < self.options.programs {
            let batch = next..next + BATCH.min(self.options.programs - comparison.compared);
            next = batch.end;
            let runs =
                batch.clone().into_par_iter().map(|it| self.run_both(generated(it).program()));
            for (index, both) in batch.zip(runs.collect::<Interruptible<Vec<_>>>()?) {
                match both {
                    None => comparison.skipped += 1,
                    Some(both) if both.actual.end == OcamlEnding::CompilerCrashes => {
                        counts.compiler_crashes += 1
                    }
                    Some(both) => {
                        let BothRuns { program, expected, actual } = &both;
                        comparison.compared += 1;
                        comparison.failed += u64::from(actual != expected);
                        counts.rejected += u64::from(actual.is_rejected());
                        counts.recursive_values +=
                            u64::from(actual.is_accepted() && has_a_recursive_value(program));
                        if actual != expected && failed_indices.len() < MAX_SHOWN {
                            failed_indices.push(index);
                            comparison.mismatches.push(both);
                        }
                    }
                }
            }
            progress(comparison.compared);
        }
        for (index, first) in failed_indices.into_iter().zip(&mut comparison.mismatches) {
            let ends_alike = |it: BothRuns| {
                it.expected.end == first.expected.end && it.actual.end == first.actual.end
            };
            let holds =
                |it: &Program| self.mismatch(it.clone()).ok().flatten().is_some_and(ends_alike);
            if let Some(smaller) = self.mismatch(generated(index).shrunk(holds))? {
                *first = smaller;
            }
        }
        comparison.mismatches.dedup_by(|a, b| a.program == b.program);
        Ok(())
    }
}
