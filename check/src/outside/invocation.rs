//! What the user said about starting the interpreter and handing it a program.

use std::io;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use itertools::Itertools;

use super::batch::BatchInterpreter;
use super::command::ProcessPerProgram;
use super::output::OutputParser;
use crate::{Answer, Interpreter, Notation, ProgramText};

pub const HOLE: &str = "{}";
const DEFINITIONS: &str = "{definitions}";
const EXPRESSION: &str = "{expression}";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ProcessReuse {
    /// A process for each program.
    #[default]
    ProcessEach,
    /// One process answers a program on each line. It gets this long to start.
    Batch(Duration),
}

#[derive(Default)]
pub struct CommandOptions<'a> {
    /// Split into words as a shell would. `{}` stands for the program's file.
    pub command: &'a str,
    /// `{}` stands for the program's text, and `{definitions}` and `{expression}` for its two parts.
    pub template: Option<&'a str>,
    pub value_pattern: Option<&'a str>,
    pub error_pattern: Option<&'a str>,
    pub protocol: ProcessReuse,
    pub notation: Notation,
}

impl CommandOptions<'_> {
    /// An error says what is wrong with the options. Nothing is run yet.
    pub fn interpreter(&self) -> io::Result<Box<dyn Interpreter>> {
        let words = words_of(self.command)?;
        let template = self.template.unwrap_or(HOLE);
        let is_batch = self.protocol != ProcessReuse::ProcessEach;
        let has_place = template.contains(HOLE)
            || (template.contains(DEFINITIONS) && template.contains(EXPRESSION));
        let mistake = if words.is_empty() {
            "--command is empty"
        } else if !has_place {
            "--template needs `{}` where the program goes, or both `{definitions}` and `{expression}`"
        } else if is_batch && self.command.contains(HOLE) {
            "with --batch, programs come on standard input, so leave `{}` out of --command"
        } else if is_batch && template.contains('\n') {
            "with --batch, a program is one line, so --template must be one too"
        } else {
            let usual_pattern = match self.notation {
                Notation::Scheme => None,
                Notation::Eopl => Some(r"^(?:.*num-val )?([^)\n]+).*$"),
                Notation::Ml => Some(r"^(?:.*- : [^=\n]* = )?(.+)$"),
            };
            let parser =
                OutputParser::new(self.value_pattern.or(usual_pattern), self.error_pattern)?;
            let invocation = Invocation::new(words, template, parser);
            return Ok(match self.protocol {
                ProcessReuse::ProcessEach => Box::new(ProcessPerProgram(invocation)),
                ProcessReuse::Batch(start_limit) => {
                    Box::new(BatchInterpreter::new(invocation, start_limit))
                }
            });
        };
        Err(io::Error::other(mistake))
    }
}

#[cfg(not(windows))]
fn words_of(command: &str) -> io::Result<Vec<String>> {
    shell_words::split(command)
        .map_err(|error| io::Error::other(format!("cannot split --command into words: {error}")))
}

/// There a backslash separates folders, and only double quotes join words.
#[cfg(windows)]
fn words_of(command: &str) -> io::Result<Vec<String>> {
    Ok(winsplit::split(command))
}

pub struct Invocation {
    words: Vec<String>,
    template: String,
    pub parser: OutputParser,
    has_answered: AtomicBool,
}

impl Invocation {
    pub fn new(words: Vec<String>, template: &str, parser: OutputParser) -> Invocation {
        Invocation { words, template: template.to_owned(), parser, has_answered: false.into() }
    }

    pub fn takes_a_file(&self) -> bool {
        self.words.iter().any(|word| word.contains(HOLE))
    }

    pub fn command(&self, file: &Path) -> Command {
        let fill = |word: &String| word.replace(HOLE, &file.to_string_lossy());
        let mut command = Command::new(fill(&self.words[0]));
        command.args(self.words[1..].iter().map(fill));
        command
    }

    pub fn text(&self, program: &ProgramText) -> String {
        let definitions = program.definitions.join(program.separator);
        let with_expression = |piece: &str| piece.replace(EXPRESSION, &program.expression);
        let filled = |piece: &str| piece.split(DEFINITIONS).map(with_expression).join(&definitions);
        // A string in the program may look like a hole, so only the template's own are filled.
        self.template.split(HOLE).map(filled).join(&program.to_string())
    }

    /// Passes an answer on, unless it shows that the command names a file that is not there. Only the
    /// interpreter knows which of its words are files, so the sign is that its complaint names one.
    pub fn unless_file_is_missing(&self, answer: Answer, complaint: &str) -> io::Result<Answer> {
        let has_answered = self.has_answered.fetch_or(answer.is_printed(), Ordering::Relaxed);
        if has_answered || !answer.is_error() {
            return Ok(answer);
        }
        let is_missing = |word: &&str| {
            let path = Path::new(word);
            let name = path.file_name().and_then(|name| name.to_str()).unwrap_or(word);
            !word.starts_with('-')
                && !word.contains(['{', '$', '('])
                && (word.contains(std::path::is_separator) || path.extension().is_some())
                && !path.exists()
                && complaint.contains(name)
        };
        // A word with spaces is a file's name, or else a script for `sh -c`.
        let mut named = self.words[1..].iter().filter(|word| !Path::new(word).exists());
        match named.find_map(|word| word.split_whitespace().find(is_missing)) {
            Some(missing) => Err(io::Error::new(
                io::ErrorKind::NotFound,
                format!("--command names `{missing}`, and there is no such file"),
            )),
            None => Ok(answer),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_keeps_the_paths_of_its_own_system() {
        let [folder, file] = [["my tools", "python"], ["work", "eval.py"]]
            .map(|parts| parts.join(std::path::MAIN_SEPARATOR_STR));
        let words = words_of(&format!("\"{folder}\" {file} {{}}")).unwrap();
        assert_eq!(words, [&folder, &file, HOLE]);
    }
}
