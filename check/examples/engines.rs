//! Prints reports/engines.md, by checking every real Scheme. All must be installed.

use std::error::Error;
use std::sync::atomic::AtomicBool;

use evaldiff_check::{
    CheckClock, InstalledScheme, Options, SchemeStandard, SetupFailure, check, formats,
};
use itertools::Itertools;
use serde::Deserialize;

const INTRODUCTION: &str = "# Which model real Scheme systems follow

Each row is the result of `evaldiff check --engine NAME`, which compares 3,000 generated programs from seed 1.
Programs run at the system's top level, and not in a module or a library, where the rules may differ. The systems are
Debian 12's. This regenerates the page, in about ten minutes:

```sh
sudo apt-get install guile-3.0 racket chezscheme chicken-bin gambc mit-scheme scm elk scheme9 sigscheme tinyscheme
cargo run --release -p evaldiff-check --example engines > engines.md && mv engines.md reports/
```

A *fault* is an answer that the system's standard does not allow, and that a second run in a new process gave again.
[Checking an interpreter](../docs/checking.md#freedoms) says what is allowed. A model may rest on behaviour that the
standard leaves open, such as an early read. A *lack* is an error on the least use of a feature: TinyScheme 1.42 has
`vector-ref`, but refuses even the index 0. Its `equal?` on strings fails for that reason too. Racket's fault with `,@` is its
optimiser's, for which `(car (cdr (list* 0 (list 7))))` is `(7)`. Elk and SigScheme cannot be asked for their versions.

The column *re-entry* has each system's answer to this program. It is 10 if `letrec` assigns all its variables at the end,
as R5RS and R7RS describe it, and 99 if it assigns each in turn. It is empty for a system whose continuations cannot come back.

```scheme
(letrec ((level 10) (again (call/cc (lambda (k) k))))
  (if (procedure? again) (begin (set! level 99) (again 0)) level))
```

| engine | version | standard | model | re-entry | faults |
|---|---|---|---|--:|--:|";

/// The fields of `check --json` that the page shows.
#[derive(Deserialize)]
struct EngineReport {
    version: Option<String>,
    composed: Option<String>,
    ties: Vec<String>,
    unfit: Vec<String>,
    lacks: Vec<String>,
    loose: Vec<String>,
    freedoms: Vec<String>,
    reentry: Vec<Reentry>,
    mismatches: Vec<Fault>,
}

#[derive(Deserialize)]
struct Reentry {
    cause: String,
    choice: String,
    setting: Option<String>,
    actual: String,
}

#[derive(Deserialize)]
struct Fault {
    program: String,
    expected: String,
    actual: String,
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut rows, mut sections) = (String::new(), String::new());
    for name in InstalledScheme::names() {
        eprintln!("checking {name}");
        let engine = InstalledScheme::find(name, None)?;
        let standard = if engine.standard == SchemeStandard::R5rs { "R5RS" } else { "R7RS" };
        let report = check_engine(engine)?;
        let version = report.version.as_deref().unwrap_or("");
        let model = report.composed.as_ref().map_or(String::new(), |model| format!("`{model}`"));
        let faults = report.mismatches.len();
        let reentry = report
            .reentry
            .iter()
            .find(|it| it.cause == "letrec-re-entry")
            .map_or("", |it| &it.actual);
        rows += &format!(
            "| [{name}](#{name}) | {version} | {standard} | {model} | {reentry} | {faults} |\n"
        );
        sections += &section(name, &report);
    }
    print!("{INTRODUCTION}\n{rows}{sections}");
    Ok(())
}

fn check_engine(engine: InstalledScheme) -> Result<EngineReport, Box<dyn Error>> {
    static NEVER: AtomicBool = AtomicBool::new(false);
    let options = Options { standard: engine.standard, ..Options::default() };
    let mut report = check(&engine, &options, None, CheckClock::start(None, &NEVER), &|_| {});
    match report.setup_failure {
        Some(SetupFailure::CannotRun(why)) => return Err(why.into()),
        Some(_) => return Err(format!("{} is unusable", engine.name).into()),
        None => report.engine = Some((engine.name, engine.version)),
    }
    Ok(serde_json::from_value(formats::json(&report, 1))?)
}

fn section(name: &str, report: &EngineReport) -> String {
    let as_code = |names: &[String]| names.iter().map(|name| format!("`{name}`")).join(", ");
    let wrapping = evaldiff_prose::wrapping(120).subsequent_indent("  ");
    let as_setting = |it: &Reentry| {
        format!("{}={}", it.choice, it.setting.as_deref().unwrap_or("none that fits"))
    };
    let mut text = format!("\n## {name}\n\n");
    for (label, list) in [
        ("Equally near rows", as_code(&report.ties)),
        ("No one setting fits", as_code(&report.unfit)),
        ("Re-enters as under", as_code(&report.reentry.iter().map(as_setting).collect_vec())),
        ("Lacks", as_code(&report.lacks)),
        ("Loose", report.loose.join("; ")),
        ("Freedoms", report.freedoms.join("; ")),
    ] {
        if !list.is_empty() {
            text += &format!("{}\n", textwrap::fill(&format!("- {label}: {list}."), &wrapping));
        }
    }
    if report.mismatches.is_empty() {
        text += "- No fault was found.\n";
    }
    for Fault { program, expected, actual } in &report.mismatches {
        let actual = actual.lines().next().unwrap_or_default();
        text +=
            &format!("\n```scheme\n{program}\n; expected: {expected}\n; actual:   {actual}\n```\n");
    }
    text
}
