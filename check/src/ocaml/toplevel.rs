//! OCaml's top level, run on a file as `ocaml FILE` runs it: one phrase at a time, in bytecode.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use std::{fmt, io};

use evaldiff_prose::visible;
use evaldiff_runtime::{End, Problem, Run};
use evaldiff_syntax::ml_string;

use super::ENGINE;
use crate::answer::Answer;
use crate::clock::{CheckClock, Interruption, WaitLimit};
use crate::outside::{ProcessOutput, run_on_file};

/// OCaml has compiled `let rec` as the model does since this version.
const OLDEST: [u32; 2] = [5, 2];

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Toplevel {
    program: String,
    pub version: String,
}

/// What a run of a whole file comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OcamlBehaviour {
    pub output: String,
    pub(super) end: Ending,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Finishes,
    Rejects,
    /// The compiler itself gives up, as 5.2 and 5.3 do when a right side ends in a name of an inner
    /// `let rec` of data. That says nothing of what the program means.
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
        let answer =
            toplevel.run("print_string (\"OCaml \" ^ Sys.ocaml_version)").map_err(|error| {
                let advice =
                    if path.is_none() { ". Name its program with --engine-path" } else { "" };
                io::Error::new(error.kind(), format!("{error}{advice}"))
            })?;
        let program = &toplevel.program;
        let Some(version) = answer.output.strip_prefix("OCaml ") else {
            let message = format!(
                "`{program}` does not answer as {ENGINE} does. If it is from conda or opam, activate its environment first"
            );
            return Err(io::Error::other(message));
        };
        if version.split('.').map(|part| part.parse().unwrap_or(0)).lt(OLDEST) {
            let [major, minor] = OLDEST;
            let message = format!(
                "`{program}` is OCaml {}, and the model follows OCaml {major}.{minor} and later. Name a newer one with --engine-path",
                visible(version)
            );
            return Err(io::Error::other(message));
        }
        toplevel.version = version.to_owned();
        Ok(toplevel)
    }

    pub fn run(&self, text: &str) -> io::Result<OcamlBehaviour> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let wait = WaitLimit { limit: PATIENCE, clock: CheckClock::start(None, &NEVER) };
        self.run_within(text, wait).map_err(|stop| match stop {
            Interruption::Failed(error) => error,
            _ => io::Error::other("it was stopped"),
        })
    }

    pub(super) fn run_within(
        &self,
        text: &str,
        wait: WaitLimit,
    ) -> Result<OcamlBehaviour, Interruption> {
        let command = |file: &Path| {
            let mut command = Command::new(&self.program);
            command.args(["-noinit", "-w", "-a", "-color", "never"]).arg(file).stdin(Stdio::null());
            Ok(command)
        };
        Ok(match run_on_file("program.ml", text, command, wait)? {
            Ok(exit) => OcamlBehaviour { end: ending(&exit), output: exit.stdout },
            Err(breakdown) => {
                OcamlBehaviour { output: String::new(), end: Ending::Other(breakdown.to_string()) }
            }
        })
    }
}

fn ending(ProcessOutput { status, stderr, .. }: &ProcessOutput) -> Ending {
    let words = stderr.split_whitespace().collect::<Vec<_>>().join(" ");
    if status.success() {
        Ending::Finishes
    } else if words.contains("is not allowed as right-hand side")
        || words.contains("Integer literal exceeds")
        || words.contains("Error: Unbound value")
    {
        Ending::Rejects
    } else if words.starts_with(">> Fatal error: letrec: No size found") {
        Ending::CompilerCrashes
    } else if let Some(exception) = words.strip_prefix("Exception: ") {
        Ending::raising(exception)
    } else if status.code().is_none() {
        Ending::Other(Answer::Crash(status.to_string()).to_string())
    } else {
        Ending::Other(
            Answer::Error(words[words.find("Error").unwrap_or(0)..].to_owned()).to_string(),
        )
    }
}

impl Ending {
    fn raising(exception: &str) -> Ending {
        let path = exception.split(' ').next().unwrap_or_default().trim_end_matches('.');
        Ending::Raises(path.rsplit('.').next().unwrap_or_default().to_owned())
    }
}

impl OcamlBehaviour {
    pub fn of(run: Run) -> OcamlBehaviour {
        let end = match (run.outcome.end, run.failure.map(|failure| failure.problem)) {
            (End::Ok, _) => Ending::Finishes,
            (End::Rejected, _) => Ending::Rejects,
            (End::DivisionByZero, _) => Ending::raising("Division_by_zero"),
            (_, Some(Problem::Unhandled(exception))) => Ending::raising(&exception),
            (end, _) => Ending::Other(format!("an error ({})", end.name())),
        };
        OcamlBehaviour { output: run.outcome.output, end }
    }

    pub fn is_rejected(&self) -> bool {
        self.end == Ending::Rejects
    }

    /// Whether every phrase that it came to was compiled, and ran.
    pub fn is_accepted(&self) -> bool {
        matches!(self.end, Ending::Finishes | Ending::Raises(_))
    }
}

impl fmt::Display for OcamlBehaviour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.output.is_empty() {
            write!(
                out,
                "prints {}, then ",
                visible(&ml_string(&self.output[..self.output.floor_char_boundary(300)]))
            )?;
        }
        match &self.end {
            Ending::Finishes => out.write_str("finishes"),
            Ending::Rejects => out.write_str("rejects a phrase"),
            Ending::CompilerCrashes => out.write_str("crashes the compiler"),
            Ending::Raises(name) => write!(out, "raises {}", visible(name)),
            Ending::Other(words) => out.write_str(&visible(words)),
        }
    }
}
