//! OCaml's top level, run on a file as `ocaml FILE` runs it: one phrase at a time, in bytecode.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use std::{fmt, io};

use evaldiff_prose::visible;
use evaldiff_runtime::{End, Problem, Run};
use evaldiff_syntax::ml_string;
use itertools::Itertools;

use super::ENGINE;
use crate::outside::{ProcessOutput, run_on_file};
use crate::{Answer, CheckClock, Interruptible, Interruption, WaitLimit};

/// OCaml has compiled `let rec` as the model does since this version.
const OLDEST: [u32; 2] = [5, 2];

const TIME_LIMIT: Duration = Duration::from_secs(60);

pub struct Toplevel {
    program: String,
    pub version: String,
}

/// What a run of a whole file comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OcamlBehaviour {
    pub output: String,
    pub(super) end: OcamlEnding,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum OcamlEnding {
    Finishes,
    Rejects,
    /// The compiler itself gives up, as 5.2 and 5.3 do when a right-hand side ends in a name of an inner
    /// `let rec` of data, or stores a recursive name and ends in `lazy` of an outer float or lazy value.
    /// That says nothing of what the program means.
    CompilerCrashes,
    /// The exception's name, without its module.
    Raises(String),
    /// Whatever else, in words.
    Other(String),
}

impl Toplevel {
    /// Finds `ocaml` on the `PATH`, unless `path` gives the program.
    pub fn find(path: Option<&Path>) -> io::Result<Toplevel> {
        let program = path.map_or(ENGINE.into(), Path::to_string_lossy).into_owned();
        let mut toplevel = Toplevel { program, version: String::new() };
        let advice = if path.is_none() { ". Name its program with --engine-path" } else { "" };
        let advised = |error: io::Error| io::Error::new(error.kind(), format!("{error}{advice}"));
        let answer =
            toplevel.run("print_string (\"OCaml \" ^ Sys.ocaml_version)").map_err(advised)?;
        let program = &toplevel.program;
        let Some(version) = answer.output.strip_prefix("OCaml ") else {
            return Err(io::Error::other(format!(
                "`{program}` does not answer as {ENGINE} does. If it is from conda or opam, activate its environment first"
            )));
        };
        if version.split('.').map(|part| part.parse().unwrap_or(0)).lt(OLDEST) {
            let [major, minor] = OLDEST;
            return Err(io::Error::other(format!(
                "`{program}` is OCaml {}, and the model follows OCaml {major}.{minor} and later. Name a newer one with --engine-path",
                visible(version)
            )));
        }
        toplevel.version = version.to_owned();
        Ok(toplevel)
    }

    pub fn run(&self, text: &str) -> io::Result<OcamlBehaviour> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let wait = WaitLimit { limit: TIME_LIMIT, clock: CheckClock::start(None, &NEVER) };
        self.run_within(text, wait).map_err(|stop| match stop {
            Interruption::Failed(error) => error,
            _ => io::Error::other("it was stopped"),
        })
    }

    pub(super) fn run_within(&self, text: &str, wait: WaitLimit) -> Interruptible<OcamlBehaviour> {
        let command = |file: &Path| {
            let mut command = Command::new(&self.program);
            command.args(["-noinit", "-w", "-a", "-color", "never"]).arg(file).stdin(Stdio::null());
            Ok(command)
        };
        Ok(match run_on_file("program.ml", text, command, wait)? {
            Ok(exit) => OcamlBehaviour { end: ending(&exit), output: exit.stdout },
            Err(breakdown) => OcamlBehaviour {
                output: String::new(),
                end: OcamlEnding::Other(breakdown.to_string()),
            },
        })
    }
}

fn ending(ProcessOutput { status, stderr, .. }: &ProcessOutput) -> OcamlEnding {
    let words = stderr.split_whitespace().join(" ");
    if status.success() {
        OcamlEnding::Finishes
    } else if words.contains("is not allowed as right-hand side")
        || words.contains("Integer literal exceeds")
        || words.contains("Error: Unbound value")
    {
        OcamlEnding::Rejects
    } else if words.starts_with(">> Fatal error: letrec: No size found") {
        OcamlEnding::CompilerCrashes
    } else if let Some(exception) = words.strip_prefix("Exception: ") {
        OcamlEnding::raising(exception)
    } else if status.code().is_none() {
        OcamlEnding::Other(Answer::Crash(status.to_string()).to_string())
    } else {
        let message = &words[words.find("Error").unwrap_or(0)..];
        OcamlEnding::Other(Answer::Error(message.to_owned()).to_string())
    }
}

impl OcamlEnding {
    fn raising(exception: &str) -> OcamlEnding {
        let path = exception.split(' ').next().unwrap_or_default().trim_end_matches('.');
        OcamlEnding::Raises(path.rsplit('.').next().unwrap_or_default().to_owned())
    }
}

impl OcamlBehaviour {
    pub fn of(run: Run) -> OcamlBehaviour {
        let end = match (run.outcome.end, run.failure.map(|failure| failure.problem)) {
            (End::Ok, _) => OcamlEnding::Finishes,
            (End::Rejected, _) => OcamlEnding::Rejects,
            (End::DivisionByZero, _) => OcamlEnding::raising("Division_by_zero"),
            (_, Some(Problem::Unhandled(exception))) => OcamlEnding::raising(&exception),
            (end, _) => OcamlEnding::Other(format!("an error ({})", end.name())),
        };
        OcamlBehaviour { output: run.outcome.output, end }
    }

    pub fn is_rejected(&self) -> bool {
        self.end == OcamlEnding::Rejects
    }

    /// Whether every phrase that it came to was compiled, and ran.
    pub fn is_accepted(&self) -> bool {
        matches!(self.end, OcamlEnding::Finishes | OcamlEnding::Raises(_))
    }
}

impl fmt::Display for OcamlBehaviour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.output.is_empty() {
            let start = &self.output[..self.output.floor_char_boundary(300)];
            write!(out, "prints {}, then ", visible(&ml_string(start)))?;
        }
        match &self.end {
            OcamlEnding::Finishes => out.write_str("finishes"),
            OcamlEnding::Rejects => out.write_str("rejects a phrase"),
            OcamlEnding::CompilerCrashes => out.write_str("crashes the compiler"),
            OcamlEnding::Raises(name) => write!(out, "raises {}", visible(name)),
            OcamlEnding::Other(words) => out.write_str(&visible(words)),
        }
    }
}
