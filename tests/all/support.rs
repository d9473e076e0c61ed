//! What the tests share: running the binary, running a program, and outside tools.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use evaldiff_oracle::Model;
use evaldiff_runtime::{End, Limits, Outcome};
use evaldiff_syntax::{Document, Notation, Program};
use serde_json::Value;

pub const EVALDIFF: &str = env!("CARGO_BIN_EXE_evaldiff");

pub const DIVERGING: &str = "(define x 1) (define (f) x) (define x 2) (f)";

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Ran {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    /// Line breaks, padding and the system's own separator of folders do not count.
    #[track_caller]
    pub fn says(self, text: &str) -> Ran {
        let all = format!("{} {}", self.stdout, self.stderr)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let [all, text] = [&all, text].map(|it| it.replace(std::path::MAIN_SEPARATOR, "/"));
        assert!(all.contains(&text), "no {text:?} in:\n{}{}", self.stdout, self.stderr);
        self
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let spawned =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child =
        spawned.unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program()));
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        status: output.status.code().expect("it ended by a signal"),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

pub fn evaldiff(arguments: &[&str]) -> Ran {
    finish(Command::new(EVALDIFF).args(arguments).current_dir(root()), b"")
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn corpus_files() -> Vec<PathBuf> {
    let entries =
        walkdir::WalkDir::new(root().join("corpus")).min_depth(2).sort_by_file_name().into_iter();
    let files: Vec<PathBuf> =
        entries.map(|it| it.unwrap().into_path()).filter(|it| it.is_file()).collect();
    for cause in evaldiff_oracle::Cause::ALL {
        assert!(
            files.iter().any(|file| file.parent().unwrap().ends_with(cause.name())),
            "{cause:?}"
        );
    }
    files
}

/// A folder to work in, which is removed afterwards.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Scratch {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, in order.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Ran {
        finish(Command::new(program).args(arguments).current_dir(self.0.path()), b"")
    }

    pub fn evaldiff(&self, arguments: &[&str]) -> Ran {
        self.run(EVALDIFF, arguments)
    }
}

/// A command that starts Python quickly: the real program behind `python3`, which may be a slow wrapper,
/// without its installed packages or any setting that forbids caching bytecode.
#[cfg(unix)]
pub static PYTHON: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
    let ask = ["-c", "import sys; print(sys.executable, end='')"];
    format!("'{}' -S -E", Scratch::new().run("python3", &ask).exits(0).stdout)
});

/// The example interpreter, after some Python has changed it.
#[cfg(unix)]
pub struct Variant(pub Scratch);

#[cfg(unix)]
impl Variant {
    const TOOLS: &str = "
import interpreter as it
from interpreter import *

def wrap(name, new):
    table = FORMS if name in FORMS else BUILTINS
    old = table[name]
    table[name] = lambda *parts: new(old, *parts)

def respell(old, new):
    it.read = lambda text: read(text.replace(old, new))

# The loop that probes tail calls would take most of a test's time.
refuses_long_loops = True
def run(text, run=run):
    return 1 / 0 if refuses_long_loops and '00000' in text else run(text)
it.run = run
";

    pub fn new(patch: &str) -> Variant {
        let scratch = Scratch::new();
        scratch.write("interpreter.py", include_str!("../../examples/interpreter.py"));
        scratch
            .write("rest_of_scheme.py", include_str!("../fixtures/interpreters/rest_of_scheme.py"));
        scratch.write("notations.py", include_str!("../fixtures/interpreters/notations.py"));
        scratch.write("variant.py", format!("{}\n{patch}\nit.main()\n", Variant::TOOLS));
        Variant(scratch)
    }

    /// One that starts with every form and built-in that `check` probes.
    pub fn of_all_scheme(patch: &str) -> Variant {
        Variant::new(&format!("from rest_of_scheme import *\n{patch}"))
    }

    pub fn batch(&self, arguments: &[&str]) -> Ran {
        let python = format!("{} variant.py --batch", *PYTHON);
        let command = ["check", "--batch", "--command", &python];
        self.0.evaldiff(&[&command, arguments].concat())
    }
}

/// What is left of a page once a browser has run its scripts.
pub fn in_chromium(page: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("page.html", page);
    let (profile, page) = (
        format!("--user-data-dir={}", scratch.path("profile").display()),
        format!("file://{}", scratch.path("page.html").display()),
    );
    let mut arguments = vec![
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--dump-dom",
        "--virtual-time-budget=60000",
        &profile,
        &page,
    ];
    // Chromium's sandbox does not start for root.
    arguments.extend((scratch.run("id", &["-u"]).stdout.trim() == "0").then_some("--no-sandbox"));
    scratch.run("chromium", &arguments).exits(0)
}

/// Compares a checked-in file with what it should hold. With `EVALDIFF_BLESS` set, writes it.
#[track_caller]
pub fn assert_fresh(name: &str, expected: &str) {
    let actual = std::fs::read_to_string(root().join(name)).unwrap_or_default();
    // A crate includes one of these files, so writing it unchanged would have everything rebuilt.
    if actual != expected && std::env::var_os("EVALDIFF_BLESS").is_some() {
        return std::fs::write(root().join(name), expected).unwrap();
    }
    let diff = || similar::TextDiff::from_lines(&actual, expected).unified_diff().to_string();
    assert!(actual == expected, "{name} is stale; EVALDIFF_BLESS=1 rewrites it:\n{:.3000}", diff());
}

#[track_caller]
pub fn parse(source: &str, notation: Notation) -> Program {
    Document::parse("test", source, notation)
        .unwrap_or_else(|error| panic!("{source}: {error:?}"))
        .program
}

/// The output, the values and any error's kind, with spaces between them.
pub fn summary(outcome: &Outcome) -> String {
    let end = (outcome.end != End::Ok).then(|| format!("!{}", outcome.end.name()));
    let output = Some(outcome.output.clone()).filter(|output| !output.is_empty());
    output
        .into_iter()
        .chain(outcome.values.iter().cloned())
        .chain(end)
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn under(model: &str, program: &Program) -> String {
    summary(&model.parse::<Model>().unwrap().run(program, Limits::RUN, None).outcome)
}

/// A [`summary`] as another system can give it, with just `!` for any error.
pub fn without_error_kind(summary: &str) -> &str {
    let kind = End::ALL.iter().find_map(|end| summary.strip_suffix(end.name()));
    kind.filter(|rest| rest.ends_with('!')).unwrap_or(summary)
}

pub fn answers_of_guile<'s>(imports: &str, programs: impl Iterator<Item = &'s str>) -> Vec<String> {
    let programs: Vec<String> = programs.map(|program| format!("({program})\n")).collect();
    let mut guile = Command::new("guile");
    guile
        .args(["--no-auto-compile", "-s"])
        .arg(root().join("tests/all/systems/guile.scm"))
        .arg(imports);
    let ran = finish(&mut guile, programs.concat().as_bytes()).exits(0);
    let answers: Vec<String> = ran.stdout.split_terminator('\x1e').map(str::to_owned).collect();
    assert_eq!(answers.len(), programs.len());
    answers
}
