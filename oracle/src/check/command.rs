//! An interpreter that is run once for each program. No text reaches a shell.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use evaldiff_syntax::Program;
use regex_lite::Regex;

use super::answer::last_line;
use super::process::{Group, MAX_OUTPUT};
use super::{Answer, Interpreter, Patience};

const HOLE: &str = "{}";

pub struct CommandOptions<'a> {
    /// Split into words as a shell would. `{}` stands for the program's file.
    pub command: &'a str,
    /// `{}` stands for the program's text.
    pub template: Option<&'a str>,
    /// A regular expression. Output that matches it is an error, whatever the exit status.
    pub error_pattern: Option<&'a str>,
    pub patience: Patience,
}

pub struct CommandLine {
    words: Vec<String>,
    template: String,
    error_pattern: Option<Regex>,
    patience: Patience,
}

impl CommandLine {
    pub fn new(options: &CommandOptions<'_>) -> Result<CommandLine, String> {
        let words = shell_words::split(options.command)
            .map_err(|error| format!("cannot split --command into words: {error}"))?;
        let template = options.template.unwrap_or(HOLE).to_owned();
        if words.is_empty() {
            return Err("--command is empty".to_owned());
        }
        if !template.contains(HOLE) {
            return Err("--template needs `{}` where the program goes".to_owned());
        }
        let compile = |pattern| regex_lite::RegexBuilder::new(pattern).multi_line(true).build();
        let error_pattern = options
            .error_pattern
            .map(compile)
            .transpose()
            .map_err(|error| format!("--error-pattern is not a regular expression: {error}"))?;
        Ok(CommandLine { words, template, error_pattern, patience: options.patience })
    }

    fn judge(&self, status: ExitStatus, stdout: String, stderr: &str) -> Answer {
        let is_flagged =
            |text: &&str| self.error_pattern.as_ref().is_some_and(|pattern| pattern.is_match(text));
        let flagged = [stdout.as_str(), stderr].into_iter().find(is_flagged);
        match status.code() {
            None => Answer::Crash(status.to_string()),
            Some(0) if flagged.is_none() => Answer::Printed(stdout),
            Some(_) => Answer::Error(
                last_line(flagged.unwrap_or(if stderr.trim().is_empty() {
                    &stdout
                } else {
                    stderr
                }))
                .to_owned(),
            ),
        }
    }
}

impl Interpreter for CommandLine {
    fn ask(&self, program: &Program) -> io::Result<Answer> {
        // Files, unlike pipes, need no reader, and cannot be held open by a stray descendant.
        let folder = tempfile::Builder::new().prefix("evaldiff-").tempdir()?;
        let [input, stdout, stderr] =
            ["program.scm", "stdout", "stderr"].map(|name| folder.path().join(name));
        fs::write(&input, self.template.replace(HOLE, &program.to_string()) + "\n")?;
        let words: Vec<String> =
            self.words.iter().map(|word| word.replace(HOLE, &input.to_string_lossy())).collect();
        let stdin =
            if words == self.words { Stdio::from(File::open(&input)?) } else { Stdio::null() };
        let mut child = Group::spawn(
            Command::new(&words[0])
                .args(&words[1..])
                .stdin(stdin)
                .stdout(File::create(&stdout)?)
                .stderr(File::create(&stderr)?),
        )?;
        let start = Instant::now();
        loop {
            let status = child.0.try_wait()?;
            if fs::metadata(&stdout)?.len() + fs::metadata(&stderr)?.len() > MAX_OUTPUT {
                return Ok(Answer::Flood);
            }
            let has_run_out = self.patience.has_run_out(start)?;
            match status {
                Some(status) => {
                    drop(child);
                    return Ok(self.judge(status, read_text(&stdout)?, &read_text(&stderr)?));
                }
                None if has_run_out => return Ok(Answer::Hang),
                None => std::thread::sleep(
                    (start.elapsed() / 16)
                        .clamp(Duration::from_micros(100), Duration::from_millis(5)),
                ),
            }
        }
    }
}

fn read_text(path: &Path) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&fs::read(path)?).into_owned())
}
