use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evaldiff_oracle::check::{
    self, Answer, Checked, CommandLine, CommandOptions, Engine, EngineKind, Expected, Interpreter,
    Mismatch, Patience, Report,
};
use evaldiff_oracle::{Feature, Model};
use evaldiff_render::terminal;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Map, Value, json};

use crate::cli::json::FORMAT;
use crate::cli::options::{Jobs, parse_count, parse_time};
use crate::cli::outputs::Draft;
use crate::cli::{Status, console};

/// Find which model an outside interpreter implements, and where it is wrong
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("interpreter").required(true), after_help = "\
Examples:
  evaldiff check --command 'python3 interp.py {}'
  evaldiff check --command 'node l4.js' --template '(L4 {})' --against box-env
  evaldiff check --engine guile --against scheme

The command runs with your rights, and is not sandboxed.
Exit status: 0 no mismatch, 1 a mismatch, 2 the command cannot be run, 3 inconclusive.")]
pub struct Args {
    /// Your interpreter. `{}` is a file that holds the program; without it, the program is on standard input
    #[arg(long, value_name = "CMD", group = "interpreter")]
    command: Option<String>,
    /// A real Scheme system
    #[arg(long, group = "interpreter", value_parser = engine_parser())]
    engine: Option<EngineKind>,
    /// Text to put around the program, which goes in place of `{}`
    #[arg(long, value_name = "TEXT", conflicts_with = "engine")]
    template: Option<String>,
    /// Output that matches this regular expression is an error, even with exit status 0
    #[arg(long, value_name = "REGEX", conflicts_with = "engine")]
    error_pattern: Option<String>,
    /// Allow what R7RS leaves open, such as the order of operands; engines always get this
    #[arg(long)]
    allow_freedoms: bool,
    /// Hold the interpreter to this model, instead of to the settings that it shows
    #[arg(long, value_name = "MODEL")]
    against: Option<Model>,
    /// How many programs to compare
    #[arg(long, value_name = "N", default_value_t = check::DEFAULT_PROGRAMS, value_parser = parse_count)]
    programs: u64,
    /// The seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How long one program may take: seconds, or as in 500ms
    #[arg(long, value_name = "TIME", default_value = "5", value_parser = parse_time)]
    timeout: Duration,
    #[command(flatten)]
    jobs: Jobs,
    /// Write the result as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

fn engine_parser() -> impl TypedValueParser<Value = EngineKind> {
    PossibleValuesParser::new(EngineKind::ALL.map(EngineKind::name)).try_map(|name| {
        EngineKind::ALL.into_iter().find(|kind| kind.name() == name).ok_or("no such engine")
    })
}

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    args.jobs.start_threads()?;
    console::catch_interrupts();
    let junit = args.junit.as_deref().map(Draft::start).transpose()?;
    let checked = examine(&args);
    if let Some(draft) = junit {
        draft.finish_xml(&to_junit(checked.as_ref().map(|(checked, _)| checked))?)?;
    }
    let (checked, version) = checked?;
    let status = match &checked {
        Checked::Tested(report) if !report.mismatches.is_empty() => Status::Difference,
        Checked::Tested(report) if !report.is_inconclusive() => Status::Fine,
        _ => Status::Inconclusive,
    };
    if args.json {
        console::print_json(&to_json(&checked, status, version, args.against))?;
        return Ok(status);
    }
    let heading = args
        .engine
        .zip(version)
        .map(|(kind, version)| format!("{} {version}\n\n", kind.name()))
        .unwrap_or_default();
    console::print(&match &checked {
        Checked::Tested(report) => heading + &terminal::check(report, args.against),
        Checked::Unusable(failure) => format!(
            "Inconclusive: the interpreter fails on one of the simplest programs.\n\n{}\n{}",
            terminal::mismatch(failure),
            terminal::paragraph(advice(failure), 0)
        ),
    })?;
    Ok(status)
}

/// The result, with the engine's version if it is one.
fn examine(args: &Args) -> Result<(Checked, Option<String>)> {
    let patience = Patience { timeout: args.timeout, interrupted: &console::INTERRUPTED };
    let (interpreter, version): (Box<dyn Interpreter>, _) = match args.engine {
        Some(kind) => {
            let engine = Engine::start(kind, patience)?;
            let version = engine.version.clone();
            (Box::new(engine), Some(version))
        }
        None => {
            let (template, error_pattern) =
                (args.template.as_deref(), args.error_pattern.as_deref());
            let options = CommandOptions {
                command: args.command.as_deref().unwrap_or_default(),
                template,
                error_pattern,
                patience,
            };
            (Box::new(CommandLine::new(&options).map_err(|message| anyhow!(message))?), None)
        }
    };
    let options = check::Options {
        programs: args.programs,
        seed: args.seed,
        against: args.against,
        allows_freedoms: args.allow_freedoms || args.engine.is_some(),
    };
    let bar = console::progress(Some(args.programs)).with_message("programs compared");
    let checked =
        check::check(interpreter.as_ref(), options, |compared| bar.set_position(compared));
    bar.finish_and_clear();
    Ok((checked?, version))
}

fn advice(failure: &Mismatch) -> &'static str {
    match (&failure.expected, &failure.actual) {
        (_, Answer::Hang) => {
            "If it reads standard input, leave `{}` out of --command. If it is only slow to start, raise --timeout."
        }
        (Expected::Error(_), _) => {
            "An error must give a non-zero exit status. If it only prints a message, name that with --error-pattern."
        }
        (_, Answer::Printed(_)) => {
            "The last line of standard output must be the value of the program's last expression."
        }
        _ => {
            "Run the command by hand on this program. If programs need something around them, give that with --template."
        }
    }
}

fn mismatch_json(mismatch: &Mismatch) -> Value {
    let kind = match mismatch.actual {
        Answer::Printed(_) => "value",
        Answer::Error(_) => "error",
        Answer::Hang => "hang",
        Answer::Crash(_) => "crash",
        Answer::Flood => "flood",
    };
    let Mismatch { program, expected, actual } = mismatch;
    json!({"program": program.to_string(), "size": program.size(), "expected": expected.to_string(), "actual": actual.to_string(), "kind": kind})
}

fn to_json(
    checked: &Checked,
    status: Status,
    version: Option<String>,
    against: Option<Model>,
) -> Value {
    let verdict = match status {
        Status::Fine => "pass",
        Status::Difference => "mismatch",
        Status::Inconclusive | Status::BadInput => "inconclusive",
    };
    let report: &Report = match checked {
        Checked::Tested(report) => report,
        Checked::Unusable(failure) => {
            return json!({"format": FORMAT, "verdict": verdict, "nearest": null, "choices": {}, "programs": 0, "mismatches": [], "unusable": mismatch_json(failure)});
        }
    };
    let settings = &report.identification.settings;
    let choices: Map<_, _> = settings
        .iter()
        .map(|setting| {
            (
                setting.choice.name().to_owned(),
                json!(setting.possible.first().filter(|_| setting.possible.len() == 1)),
            )
        })
        .collect();
    let evidence = settings.iter().map(|setting| {
        let shown = setting.evidence.iter().map(|(program, answer)| json!({"program": program.to_string(), "actual": answer.to_string()}));
        (setting.choice.name().to_owned(), shown.collect::<Value>())
    });
    json!({
        "format": FORMAT,
        "verdict": verdict,
        "nearest": report.identification.nearest.to_string(),
        "composed": report.identification.composed.to_string(),
        "against": against.map(|model| model.to_string()),
        "version": version,
        "choices": choices,
        "evidence": evidence.collect::<Map<_, _>>(),
        "lacks": Feature::ALL.iter().filter(|&&feature| !report.survey.features.has(feature)).map(|feature| feature.name()).collect::<Vec<_>>(),
        "loose": report.survey.loose.iter().map(|loose| loose.description).collect::<Vec<_>>(),
        "freedoms": report.survey.freedoms.iter().map(|freedom| freedom.description()).collect::<Vec<_>>(),
        "programs": report.compared,
        "skipped": report.skipped,
        "excused": report.excused,
        "mismatches": report.mismatches.iter().map(mismatch_json).collect::<Vec<_>>(),
    })
}

fn to_junit(checked: Result<&Checked, &anyhow::Error>) -> Result<String> {
    let problem = |name: &str, kind: NonSuccessKind, message: &str, description: String| {
        let mut status = TestCaseStatus::non_success(kind);
        status.set_message(message).set_description(description);
        TestCase::new(name, status)
    };
    let mut suite = TestSuite::new("evaldiff check");
    match checked {
        Err(error) => suite.add_test_case(problem(
            "the interpreter runs",
            NonSuccessKind::Error,
            "the command could not be run",
            format!("{error:#}"),
        )),
        Ok(Checked::Unusable(failure)) => suite.add_test_case(problem(
            "the interpreter runs",
            NonSuccessKind::Error,
            advice(failure),
            terminal::mismatch(failure),
        )),
        Ok(Checked::Tested(report)) => {
            suite.add_property(("nearest", report.identification.nearest.to_string().as_str()));
            suite.add_test_case(TestCase::new("the interpreter runs", TestCaseStatus::success()));
            let failed = |(number, found): (usize, &Mismatch)| {
                problem(
                    &format!("mismatch {number}"),
                    NonSuccessKind::Failure,
                    "the answer is not the model's",
                    terminal::mismatch(found),
                )
            };
            match report.mismatches.as_slice() {
                [] if report.is_inconclusive() => suite.add_test_case(problem(
                    "generated programs",
                    NonSuccessKind::Error,
                    "inconclusive",
                    "too few programs could be compared".to_owned(),
                )),
                [] => suite
                    .add_test_case(TestCase::new("generated programs", TestCaseStatus::success())),
                mismatches => suite.add_test_cases((1..).zip(mismatches).map(failed)),
            }
        }
    };
    Ok(quick_junit::Report::new("evaldiff").add_test_suite(suite).to_string()?)
}
