//! An interpreter that is run once for each program.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use super::invocation::Invocation;
use super::process::{MAX_OUTPUT, ProcessGroup, pause, read_text};
use crate::{Answer, Interpreter, Interruptible, Notation, ProgramText, WaitLimit};

pub struct ProcessPerProgram(pub Invocation);

impl Interpreter for ProcessPerProgram {
    fn ask(&self, program: &ProgramText, wait: WaitLimit) -> Interruptible<Answer> {
        let invocation = &self.0;
        let command = |input: &Path| {
            let mut command = invocation.command(input);
            let takes_a_file = invocation.takes_a_file();
            command.stdin(if takes_a_file { Stdio::null() } else { File::open(input)?.into() });
            Ok(command)
        };
        let name = if program.notation == Notation::Ml { "program.ml" } else { "program.scm" };
        Ok(match run_on_file(name, &invocation.text(program), command, wait)? {
            Ok(ProcessOutput { status, stdout, stderr }) => {
                let answer = invocation.parser.after_exit(status, &stdout, &stderr);
                invocation.unless_file_is_missing(answer, &(stdout + &stderr))?
            }
            Err(breakdown) => breakdown,
        })
    }
}

pub struct ProcessOutput {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

/// Writes the text to a new file, and runs the command for that file. A hang or a flood is its answer.
pub fn run_on_file(
    name: &str,
    text: &str,
    command: impl FnOnce(&Path) -> io::Result<Command>,
    wait: WaitLimit,
) -> Interruptible<Result<ProcessOutput, Answer>> {
    // Files, unlike pipes, need no reader, and cannot be held open by a stray descendant.
    let folder = tempfile::Builder::new().prefix("evaldiff-").tempdir()?;
    let [input, stdout, stderr] = [name, "stdout", "stderr"].map(|name| folder.path().join(name));
    fs::write(&input, format!("{text}\n"))?;
    let mut command = command(&input)?;
    command.stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
    let mut child = ProcessGroup::spawn(command)?;
    let start = Instant::now();
    let status = loop {
        let status = child.leader().try_wait()?;
        if fs::metadata(&stdout)?.len() + fs::metadata(&stderr)?.len() > MAX_OUTPUT {
            return Ok(Err(Answer::Flood));
        }
        // Ctrl-C may be what ended the child, so the clock is asked first.
        match (wait.is_over(start)?, status) {
            (_, Some(status)) => break status,
            (true, None) => return Ok(Err(Answer::Hang)),
            (false, None) => pause(start),
        }
    };
    drop(child);
    // The folder's name is new at each run, and of no use to the reader.
    let prefix = folder.path().join("").to_string_lossy().into_owned();
    let read = |path: &Path| read_text(path).map(|text| text.replace(&prefix, ""));
    Ok(Ok(ProcessOutput { status, stdout: read(&stdout)?, stderr: read(&stderr)? }))
}
