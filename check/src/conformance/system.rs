//! Racket or Guile, running each of many programs as it would run a file.

use std::path::Path;
use std::sync::LazyLock;
use std::{fmt, io};

use evaldiff_prose::visible;
use evaldiff_runtime::{End, Outcome};
use evaldiff_syntax::Dialect;
use itertools::Itertools;
use regex_lite::{Captures, Regex};

use crate::outside::{BatchDriver, FIELD};
use crate::{InstalledScheme, Interruptible, WaitLimit};

/// The drivers put this after each value.
const VALUE: char = '\x1d';

/// Before a program, it asks for a module of its own. One that does not compile would spoil a shared one.
pub(super) const ALONE: char = '\x1c';

pub(super) struct RealSystem {
    pub name: &'static str,
    pub version: Option<String>,
    driver: BatchDriver,
}

/// What a run of a whole file comes to.
#[derive(Clone, Debug)]
pub(super) struct FileBehaviour {
    pub ending: FileEnding,
    output: String,
    values: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileEnding {
    Finishes,
    Fails,
    Rejects,
    /// It hangs, crashes or prints too much.
    NoAnswer,
}

impl RealSystem {
    pub fn find(name: &str, path: Option<&Path>, dialect: &Dialect) -> io::Result<RealSystem> {
        let (wanted, arguments, source): (_, &[&str], _) = match dialect.is_of_racket() {
            true => ("racket", &[], include_str!("driver.rkt")),
            false => ("guile", &["--no-auto-compile", "-s"], include_str!("driver.scm")),
        };
        if name != wanted {
            let message = format!("the dialect {} is checked with --engine {wanted}", dialect.name);
            return Err(io::Error::other(message));
        }
        let InstalledScheme { name, version, program, .. } = InstalledScheme::find(name, path)?;
        Ok(RealSystem { name, version, driver: BatchDriver::new(program, arguments, source)? })
    }

    pub fn run_all(
        &self,
        programs: &[String],
        wait: WaitLimit,
    ) -> Interruptible<Vec<FileBehaviour>> {
        let answers = self.driver.run_all(programs, wait, &FileBehaviour::read)?;
        let no_answer = || FileBehaviour::silent(FileEnding::NoAnswer);
        Ok(answers.into_iter().map(|it| it.unwrap_or_else(no_answer)).collect())
    }
}

impl FileBehaviour {
    pub fn silent(ending: FileEnding) -> FileBehaviour {
        FileBehaviour { ending, output: String::new(), values: Vec::new() }
    }

    pub fn of(Outcome { values, output, end }: Outcome) -> FileBehaviour {
        let ending = match end {
            End::Ok => FileEnding::Finishes,
            End::Rejected => FileEnding::Rejects,
            _ => FileEnding::Fails,
        };
        FileBehaviour { ending, output, values }
    }

    fn read(record: &str) -> Option<FileBehaviour> {
        let (ending, output, values) = record.split(FIELD).collect_tuple()?;
        let ending = match ending {
            "finishes" => FileEnding::Finishes,
            "fails" => FileEnding::Fails,
            "rejects" => FileEnding::Rejects,
            _ => return None,
        };
        let values = values.split_terminator(VALUE).map(str::to_owned).collect();
        Some(FileBehaviour { ending, output: output.to_owned(), values })
    }

    pub fn is_like(&self, other: &FileBehaviour, dialect: &Dialect) -> bool {
        self.ending == other.ending && self.shown(dialect) == other.shown(dialect)
    }

    /// Whether this is what `other` shows, up to where it stops.
    pub fn is_start_of(&self, other: &FileBehaviour, dialect: &Dialect) -> bool {
        let (output, values) = self.shown(dialect);
        let (more_output, more_values) = other.shown(dialect);
        more_output.starts_with(&output) && more_values.starts_with(&values)
    }

    fn shown(&self, dialect: &Dialect) -> (String, Vec<String>) {
        let values = self.values.iter().filter(|_| dialect.shows_values());
        let respelt = |text: &String| in_one_spelling(text, dialect);
        (respelt(&self.output), values.map(respelt).collect())
    }
}

/// Systems spell a few values in ways of their own. What they say of a procedure or a promise has no
/// clear end, so the rest of its line goes too.
fn in_one_spelling(text: &str, dialect: &Dialect) -> String {
    static PATTERNS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        ["#<(procedure|promise).*", r"-?\d+(\.\d+(e-?\d+)?|e-?\d+)", r"#\d+=|(#)-?\d+#"]
            .map(|it| Regex::new(it).expect("it is well formed"))
    });
    let [opaque, float, label] = &*PATTERNS;
    let text = opaque.replace_all(text, "#<$1>");
    if dialect.is_of_racket() {
        // Racket writes a line break in a symbol as it is.
        return if text.contains('|') { text.replace("\\n", "\n") } else { text.into_owned() };
    }
    // Guile numbers a cycle's labels in its own way, and has a complex number that is not one.
    let text = label.replace_all(&text, "$1").replace("+nan.0+nan.0i", "+nan.0");
    // R7RS leaves open a float's last digits, when it has an exponent, whether zero has a sign, and when a symbol has bars.
    let respelt = |found: &Captures<'_>| {
        format!("{:.11e}", found[0].parse::<f64>().unwrap_or(f64::NAN) + 0.0)
    };
    float.replace_all(&text, respelt).replace("#<unspecified>", "#<void>").replace('|', "")
}

impl fmt::Display for FileBehaviour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.output.is_empty() {
            write!(out, "prints {:?}, ", self.output)?;
        }
        if !self.values.is_empty() {
            write!(out, "gives {}, ", visible(&self.values.join(" ")))?;
        }
        out.write_str(match self.ending {
            FileEnding::Finishes => "finishes",
            FileEnding::Fails => "fails",
            FileEnding::Rejects => "rejects it",
            FileEnding::NoAnswer => "gives no answer",
        })
    }
}
