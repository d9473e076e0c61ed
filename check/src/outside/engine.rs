//! Real Scheme systems. Each is given programs at its top level, and not in a module.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use regex_lite::Regex;
use tempfile::TempDir;

use super::batch::BatchInterpreter;
use super::command::ProcessPerProgram;
use super::invocation::{HOLE, Invocation};
use super::output::OutputParser;
use super::process::{ProcessGroup, pause, read_text};
use crate::{Answer, Interpreter, Interruptible, ProgramText, SchemeStandard, WaitLimit};

const START_LIMIT: Duration = Duration::from_secs(60);
const VERSION_LIMIT: Duration = Duration::from_secs(10);

/// Makes any Scheme print a program's value.
const PRINTING: &str =
    "{definitions}\n(let ((value {expression})) (newline) (write value) (newline))";

/// MIT Scheme says this, and then exits as if all were well.
const STACK_OVERFLOW: &str = ";Aborting!";

struct KnownScheme {
    name: &'static str,
    standard: SchemeStandard,
    /// The names that its program goes by.
    programs: &'static [&'static str],
    /// The arguments before the file to run.
    arguments: &'static [&'static str],
    /// The batch protocol in Scheme, for a system that can make a fresh top level. Any other gets a
    /// process for each program.
    driver: Option<&'static str>,
    /// The arguments that make it introduce itself, and a pattern for that, whose group is the version.
    version_query: (&'static [&'static str], &'static str),
}

#[rustfmt::skip]
const SYSTEMS: [KnownScheme; 11] = [
    KnownScheme {
        name: "guile", standard: SchemeStandard::R7rs, programs: &["guile", "guile-3.0", "guile3"], arguments: &["--no-auto-compile", "-s"],
        driver: Some(include_str!("drivers/guile.scm")), version_query: (&["--version"], r"Guile\) (\S+)"),
    },
    KnownScheme {
        name: "racket", standard: SchemeStandard::R7rs, programs: &["racket"], arguments: &["-f"],
        driver: Some(include_str!("drivers/racket.scm")), version_query: (&["--version"], r"Racket v([\d.]*\d)"),
    },
    KnownScheme {
        name: "chez", standard: SchemeStandard::R7rs, programs: &["chezscheme", "chez", "chez-scheme", "scheme"], arguments: &["-q", "--script"],
        driver: Some(include_str!("drivers/chez.scm")), version_query: (&["--version"], r"^(\d+\.\d\S*)"),
    },
    KnownScheme {
        name: "chicken", standard: SchemeStandard::R7rs, programs: &["chicken-csi", "csi"], arguments: &["-q", "-w", "-s"],
        driver: None, version_query: (&["-version"], r"(?s)CHICKEN.*Version (\S+)"),
    },
    KnownScheme {
        name: "gambit", standard: SchemeStandard::R7rs, programs: &["gsi", "gsi-gambit"], arguments: &["-:d-"],
        driver: None, version_query: (&["-v"], r"^v(\d\S+)"),
    },
    KnownScheme {
        name: "mit", standard: SchemeStandard::R7rs, programs: &["mit-scheme", "scheme"], arguments: &["--quiet", "--no-init-file", "--load"],
        driver: None, version_query: (&["--version"], r"(?s)MIT/GNU Scheme.*Release (\S+)"),
    },
    KnownScheme {
        name: "scm", standard: SchemeStandard::R5rs, programs: &["scm"], arguments: &["-no-init-file", "-f"],
        driver: None, version_query: (&["--version"], r"scm (\d\S+)"),
    },
    KnownScheme {
        name: "elk", standard: SchemeStandard::R5rs, programs: &["elk"], arguments: &["-l"],
        driver: None, version_query: (&["-l", "-"], "()"),
    },
    KnownScheme {
        name: "scheme9", standard: SchemeStandard::R5rs, programs: &["s9"], arguments: &["-f"],
        driver: None, version_query: (&["-v"], r"Scheme 9 .*, (\d\S+)"),
    },
    KnownScheme {
        name: "sigscheme", standard: SchemeStandard::R5rs, programs: &["sscm"], arguments: &[],
        driver: None, version_query: (&[], "sscm>()"),
    },
    KnownScheme {
        name: "tinyscheme", standard: SchemeStandard::R5rs, programs: &["tinyscheme"], arguments: &[],
        driver: None, version_query: (&[], r"TinyScheme (\S+)"),
    },
];

pub struct InstalledScheme {
    pub name: &'static str,
    pub standard: SchemeStandard,
    /// Not every system can be asked for it.
    pub version: Option<String>,
    pub(crate) program: String,
    interpreter: Box<dyn Interpreter>,
    /// It holds the driver.
    _folder: TempDir,
}

impl InstalledScheme {
    pub fn names() -> impl Iterator<Item = &'static str> {
        SYSTEMS.iter().map(|system| system.name)
    }

    /// Finds the system of this name on the `PATH`, unless `path` gives its program.
    pub fn find(name: &str, path: Option<&Path>) -> io::Result<InstalledScheme> {
        let system = SYSTEMS.iter().find(|system| system.name == name);
        let system = system.ok_or_else(|| io::Error::other(format!("`{name}` is no engine")))?;
        let folder = tempfile::Builder::new().prefix("evaldiff-").tempdir()?;
        let (program, version) = system.locate(path, folder.path())?;
        let mut words = vec![program.clone()];
        words.extend(system.arguments.iter().map(|&argument| argument.to_owned()));
        let interpreter: Box<dyn Interpreter> = match system.driver {
            Some(driver) => {
                let file = folder.path().join("driver.scm");
                fs::write(&file, driver)?;
                words.push(file.to_string_lossy().into_owned());
                let invocation = Invocation::new(words, "({})", OutputParser::default());
                Box::new(BatchInterpreter::new(invocation, START_LIMIT))
            }
            None => {
                words.push(HOLE.to_owned());
                let parser = OutputParser::new(None, Some(STACK_OVERFLOW))?;
                Box::new(ProcessPerProgram(Invocation::new(words, PRINTING, parser)))
            }
        };
        let version = Some(version).filter(|version| !version.is_empty());
        let KnownScheme { name, standard, .. } = *system;
        Ok(InstalledScheme { name, standard, version, program, interpreter, _folder: folder })
    }
}

impl KnownScheme {
    /// Its program and version. A name such as `scheme` may belong to another system.
    fn locate(&self, path: Option<&Path>, folder: &Path) -> io::Result<(String, String)> {
        let name = self.name;
        if let Some(path) = path {
            let program = path.to_string_lossy().into_owned();
            return match self.version_of(&program, folder)? {
                Some(version) => Ok((program, version)),
                None => {
                    Err(io::Error::other(format!("`{program}` does not answer as {name} does")))
                }
            };
        }
        for &program in self.programs {
            if let Ok(Some(version)) = self.version_of(program, folder) {
                return Ok((program.to_owned(), version));
            }
        }
        let tried = self.programs.join(", ");
        let message = format!(
            "cannot run {name}: it is not on the PATH as any of: {tried}. Name its program with --engine-path"
        );
        Err(io::Error::new(io::ErrorKind::NotFound, message))
    }

    fn version_of(&self, program: &str, folder: &Path) -> io::Result<Option<String>> {
        let (arguments, pattern) = self.version_query;
        let (path, start) = (folder.join("introduction"), Instant::now());
        let file = File::create(&path)?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::null()).stdout(file.try_clone()?).stderr(file);
        let mut child = ProcessGroup::spawn(command)?;
        while child.leader().try_wait()?.is_none() && start.elapsed() < VERSION_LIMIT {
            pause(start);
        }
        let pattern = Regex::new(pattern).expect("the table's patterns are well formed");
        Ok(pattern.captures(&read_text(&path)?).map(|found| found[1].to_owned()))
    }
}

impl Interpreter for InstalledScheme {
    fn ask(&self, program: &ProgramText, wait: WaitLimit) -> Interruptible<Answer> {
        self.interpreter.ask(program, wait)
    }

    fn ask_afresh(&self, program: &ProgramText, wait: WaitLimit) -> Interruptible<Answer> {
        self.interpreter.ask_afresh(program, wait)
    }
}
