use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use evaldiff_check::{
    Answer, CheckClock, CommandOptions, DEFAULT_PROGRAMS, Interpreter, Interruption, Options,
    ProgramText, WaitLimit, check, formats,
};
use evaldiff_faults::{FAULTS, MAX_SIZE, page};
use evaldiff_oracle::Model;
use evaldiff_runtime::{End, Limits, Run};
use evaldiff_syntax::{Document, Notation, Program};
use rayon::prelude::*;
use serde_json::Value;

// Shrinking allocates as much as a hunt does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[test]
fn generated_programs_catch_every_fault_and_the_manual_says_how_soon() {
    let results: Vec<_> = FAULTS.iter().map(|fault| (fault, fault.catches())).collect();
    assert_eq!(results.len(), include_str!("../faults.toml").matches("[[fault]]").count());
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

static NEVER: AtomicBool = AtomicBool::new(false);

fn checked(interpreter: &dyn Interpreter, programs: u64, against: Option<Model>) -> Value {
    checked_by(CheckClock::start(None, &NEVER), interpreter, programs, against)
}

fn checked_by(
    clock: CheckClock,
    interpreter: &dyn Interpreter,
    programs: u64,
    against: Option<Model>,
) -> Value {
    let options = Options {
        programs,
        against,
        required: vec!["arity".parse().unwrap()],
        timeout: Duration::from_secs(60),
        ..Options::default()
    };
    let report = check(interpreter, &options, None, clock, &|_| {});
    serde_json::to_value(formats::json(&report, 1)).unwrap()
}

#[test]
fn check_names_a_model_behind_a_command() {
    assert_named_behind_a_command(&Model::of_scheme()[..1]);
}

#[test]
#[ignore = "is about scale: it starts thousands of processes"]
fn check_names_each_other_model_behind_a_command() {
    assert_named_behind_a_command(&Model::of_scheme()[1..]);
}

fn assert_named_behind_a_command(models: &[Model]) {
    for model in models {
        let command = format!("\"{}\" run {model} {{}}", env!("CARGO_BIN_EXE_evaldiff-faults"));
        let options = CommandOptions { command: &command, ..CommandOptions::default() };
        let result = checked(options.interpreter().unwrap().as_ref(), 100, None);
        let nearest: Model = result["nearest"].as_str().unwrap().parse().unwrap();
        assert_eq!(nearest.choices(), model.choices(), "{model}");
        assert_eq!(result["verdict"], "pass", "{model}: {}", result["mismatches"]);
    }
}

/// An evaluator as `check` would see it behind a command, without the cost of a process for each program.
struct InProcess<R>(R);

impl<R: Fn(&Program, Limits) -> Run + Sync> Interpreter for InProcess<R> {
    fn ask(&self, question: &ProgramText, _: WaitLimit) -> Result<Answer, Interruption> {
        let program =
            &Document::parse("program", &question.to_string(), Notation::Scheme).unwrap().program;
        let outcome = self.0(program, Limits::HUNT.with_steps(10_000)).outcome;
        Ok(if outcome.end == End::Ok {
            Answer::printed(&format!("{}\n{}", outcome.output, outcome.values.join("\n")))
        } else {
            Answer::Error(String::new())
        })
    }
}

#[test]
#[ignore = "is about scale: it is a whole check of every model"]
fn each_model_passes_against_its_own_row_and_fails_a_choice_against_the_next() {
    let models = Model::of_scheme();
    for (position, &model) in models.iter().enumerate() {
        let interpreter = InProcess(|program: &Program, limits| model.run(program, limits, None));
        let own = checked(&interpreter, DEFAULT_PROGRAMS, Some(model));
        assert_eq!(own["verdict"], "pass", "{model}: {}", own["mismatches"]);
        let other = checked(&interpreter, 50, Some(models[(position + 1) % models.len()]));
        let is_failed_choice =
            |test: &Value| test["group"] == "choices" && test["status"] == "failed";
        assert!(other["tests"].as_array().unwrap().iter().any(is_failed_choice), "{model}");
    }
}

#[test]
fn check_reports_every_fifth_fault_once_and_small() {
    assert_reported_once_and_small(|position| position % 5 == 0);
}

#[test]
#[ignore = "is about scale: it is a whole check of each"]
fn check_reports_each_other_fault_once_and_small() {
    assert_reported_once_and_small(|position| position % 5 != 0);
}

fn assert_reported_once_and_small(is_chosen: fn(usize) -> bool) {
    // `check` generates no programs with continuations.
    FAULTS
        .par_iter()
        .enumerate()
        .filter(|it| is_chosen(it.0) && !it.1.needs_continuations)
        .for_each(|(_, fault)| {
            let interpreter = InProcess(|program: &Program, limits| fault.run(program, limits));
            let result =
                checked(&interpreter, DEFAULT_PROGRAMS, Some(fault.model.parse().unwrap()));
            assert_eq!(result["verdict"], "mismatch", "{}", fault.name);
            let [only] = result["mismatches"].as_array().unwrap().as_slice() else {
                panic!("{}: {}", fault.name, result["mismatches"])
            };
            assert!(only["size"].as_u64().unwrap() <= MAX_SIZE as u64, "{}", fault.name);
        });
}

#[test]
fn a_budget_ends_an_endless_check_and_never_passes_what_was_not_tested() {
    static QUESTIONS: AtomicU64 = AtomicU64::new(0);
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    // Each answer takes a millisecond by this clock.
    let now = || *START + Duration::from_millis(QUESTIONS.load(Ordering::Relaxed));
    let interpreter = InProcess(|program: &Program, limits| {
        QUESTIONS.fetch_add(1, Ordering::Relaxed);
        Model::standard().run(program, limits, None)
    });
    let within = |milliseconds| {
        let clock = CheckClock::reading(now, Some(Duration::from_millis(milliseconds)), &NEVER);
        checked_by(clock, &interpreter, 1_000_000_000, None)
    };
    for (milliseconds, verdict) in [(2_000, "pass"), (20, "inconclusive")] {
        let result = within(milliseconds);
        assert!(result["verdict"] == verdict && result["out_of_time"] == true, "{result}");
    }
}
