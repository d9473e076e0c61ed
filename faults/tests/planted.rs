use std::io;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use evaldiff_faults::{FAULTS, MAX_SIZE, Planted, page};
use evaldiff_models::{End, Limits};
use evaldiff_oracle::Model;
use evaldiff_oracle::check::{
    self, Answer, Checked, CommandLine, CommandOptions, Interpreter, Patience, Report,
};
use evaldiff_syntax::Program;

#[test]
fn generated_programs_catch_every_fault_and_the_manual_says_how_soon() {
    let results: Vec<_> = FAULTS.iter().map(|fault| (fault, fault.catches())).collect();
    assert!(results.len() >= 20);
    for (fault, catches) in &results {
        for catch in catches {
            let catch = catch.as_ref().unwrap_or_else(|| panic!("{} survives", fault.name));
            assert!(
                catch.shrunk.size() <= MAX_SIZE,
                "{} shrinks only to:\n{}",
                fault.name,
                catch.shrunk
            );
        }
    }
    assert!(
        page(&results) == include_str!("../../docs/planted-faults.md"),
        "docs/planted-faults.md is stale; it says how to regenerate it"
    );
}

fn report(interpreter: &dyn Interpreter, programs: u64) -> Box<Report> {
    match check::check(
        interpreter,
        check::Options { programs, seed: 1, against: None, allows_freedoms: false },
        |_| {},
    )
    .unwrap()
    {
        Checked::Tested(report) => report,
        Checked::Unusable(failure) => panic!("{} gives {}", failure.program, failure.actual),
    }
}

#[test]
fn check_names_each_model_behind_a_command() {
    static NEVER: AtomicBool = AtomicBool::new(false);
    for model in Model::all() {
        let command = format!("'{}' run {model} {{}}", env!("CARGO_BIN_EXE_evaldiff-faults"));
        let patience = Patience { timeout: Duration::from_secs(60), interrupted: &NEVER };
        let interpreter = CommandLine::new(&CommandOptions {
            command: &command,
            template: None,
            error_pattern: None,
            patience,
        })
        .unwrap();
        let report = report(&interpreter, 100);
        assert_eq!(report.identification.nearest.choices(), model.choices(), "{model}");
        assert!(report.mismatches.is_empty() && !report.is_inconclusive(), "{model}");
    }
}

/// A fault as `check` would see it behind a command, without the cost of a process for each program.
struct InProcess(&'static Planted);

impl Interpreter for InProcess {
    fn ask(&self, program: &Program) -> io::Result<Answer> {
        let outcome = self.0.run(program, Limits::HUNT.with_steps(10_000)).outcome;
        Ok(if outcome.end == End::Ok {
            Answer::Printed(format!("{}\n{}", outcome.output, outcome.values.join("\n")))
        } else {
            Answer::Error(String::new())
        })
    }
}

#[test]
fn check_catches_every_fault_that_is_not_a_setting_or_a_looseness() {
    for fault in FAULTS {
        let report = report(&InProcess(fault), check::DEFAULT_PROGRAMS);
        match fault.name {
            "extends-caller" => assert_eq!(
                report
                    .identification
                    .composed
                    .choices()
                    .setting(evaldiff_oracle::choices::Choice::Scope),
                "dynamic"
            ),
            "arity-unchecked" => assert!(!report.survey.loose.is_empty()),
            name => assert!(
                report
                    .mismatches
                    .first()
                    .is_some_and(|smallest| smallest.program.size() <= MAX_SIZE),
                "{name}"
            ),
        }
    }
}
