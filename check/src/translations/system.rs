//! Node or CPython, and what a translation comes to there.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{fmt, io};

use evaldiff_prose::{clip, visible};
use evaldiff_runtime::End;
use evaldiff_translate::{Language, Prediction};
use itertools::Itertools;
use regex_lite::Regex;

use crate::outside::{BatchDriver, FIELD, run_on_file};
use crate::{Interruptible, Interruption, WaitLimit};

pub struct Engine {
    pub name: &'static str,
    pub languages: &'static [Language],
    /// The usual names of its program.
    programs: &'static [&'static str],
    arguments: &'static [&'static str],
    script: &'static str,
    /// What its `--version` begins with.
    version_prefix: &'static str,
}

pub const ENGINES: [Engine; 2] = [
    Engine {
        name: "node",
        languages: &[Language::JavaScript, Language::JavaScriptVar],
        programs: &["node", "nodejs"],
        arguments: &[],
        script: include_str!("driver.js"),
        version_prefix: "v",
    },
    Engine {
        name: "python",
        languages: &[Language::Python],
        programs: &["python3", "python"],
        arguments: &["-I"],
        script: include_str!("driver.py"),
        version_prefix: "Python 3",
    },
];

pub(super) struct RealSystem {
    pub version: String,
    driver: BatchDriver,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ScriptBehaviour {
    output: String,
    /// The class of the error that stops it, and the kind of failure that its message tells of.
    pub error: Option<(String, Option<End>)>,
}

impl RealSystem {
    pub fn find(
        engine: &Engine,
        path: Option<&Path>,
        wait: WaitLimit,
    ) -> Interruptible<RealSystem> {
        let usual = || engine.programs.iter().map(ToString::to_string).collect();
        let candidates: Vec<String> =
            path.map_or_else(usual, |it| vec![it.to_string_lossy().into_owned()]);
        for program in &candidates {
            let command = |_: &Path| {
                let mut command = Command::new(program);
                command.arg("--version").stdin(Stdio::null());
                Ok(command)
            };
            match run_on_file("nothing", "", command, wait) {
                Ok(Ok(exit)) if exit.stdout.starts_with(engine.version_prefix) => {
                    let version = visible(
                        exit.stdout.trim().trim_start_matches(|it: char| !it.is_ascii_digit()),
                    );
                    let driver =
                        BatchDriver::new(program.clone(), engine.arguments, engine.script)?;
                    return Ok(RealSystem { version, driver });
                }
                Ok(_) | Err(Interruption::Failed(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        let message = format!(
            "`{}` does not answer as {} does. Name its program with --engine-path",
            candidates[0], engine.name
        );
        Err(io::Error::other(message).into())
    }

    pub fn run_all(
        &self,
        scripts: &[String],
        wait: WaitLimit,
    ) -> Interruptible<Vec<ScriptBehaviour>> {
        let answers = self.driver.run_all(scripts, wait, &ScriptBehaviour::read)?;
        let no_answer = || ScriptBehaviour {
            output: String::new(),
            error: Some(("no answer".to_owned(), None)),
        };
        Ok(answers.into_iter().map(|it| it.unwrap_or_else(no_answer)).collect())
    }
}

impl ScriptBehaviour {
    /// `None` if the model claims nothing.
    pub fn predicted(prediction: Prediction) -> Option<ScriptBehaviour> {
        let error = prediction.exception.map(|it| (it.class.to_owned(), Some(it.kind)));
        Some(ScriptBehaviour { output: on_one_line(&prediction.output?), error })
    }

    fn read(record: &str) -> Option<ScriptBehaviour> {
        static FUNCTION: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"\[Function[^\]]*\]|<function \S+ at \w+>").expect("it is well formed")
        });
        let (output, class, message) = record.split(FIELD).collect_tuple()?;
        let kind = match class {
            "ReferenceError" if message.contains("before initialization") => {
                Some(End::Uninitialized)
            }
            "NameError" if message.contains("free variable") => Some(End::Uninitialized),
            "UnboundLocalError" => Some(End::Uninitialized),
            "ReferenceError" | "NameError" => Some(End::Unbound),
            "TypeError" if message.contains("positional argument") => Some(End::Arity),
            "TypeError" | "IndexError" => Some(End::Type),
            "SyntaxError" if message.contains("already been declared") => Some(End::Rejected),
            "ZeroDivisionError" => Some(End::DivisionByZero),
            "Error" | "Exception" => Some(End::Raised),
            _ => None,
        };
        let output = on_one_line(&FUNCTION.replace_all(output, "[Function]"));
        Some(ScriptBehaviour {
            output,
            error: (!class.is_empty()).then(|| (class.to_owned(), kind)),
        })
    }
}

/// Node lays a long array out over several lines.
fn on_one_line(output: &str) -> String {
    static BREAK: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"([\[,])\s+|\s+(\])").expect("it is well formed"));
    BREAK.replace_all(output, "$1 $2").into_owned()
}

impl fmt::Display for ScriptBehaviour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.output.is_empty() {
            write!(out, "prints {:?}, then ", clip(&self.output, 300))?;
        }
        match &self.error {
            None => out.write_str("finishes"),
            Some((class, None)) => write!(out, "stops with {}", visible(class)),
            Some((class, Some(kind))) => {
                write!(out, "stops with {} ({})", visible(class), kind.name())
            }
        }
    }
}
