//! An interpreter that answers many programs in one process.
//!
//! It reads a program from each line, and ends each answer with `#value` or `#error`, and the rest of a line.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{ChildStdout, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::invocation::Invocation;
use super::output::without_colour;
use super::process::{MAX_OUTPUT, ProcessGroup, pause, read_text};
use crate::tested::locked;
use crate::{Answer, Interpreter, Interruptible, ProgramText, WaitLimit};

const VALUE: &str = "#value";
const ERROR: &str = "#error";

pub struct BatchInterpreter {
    invocation: Invocation,
    start_limit: Duration,
    /// Processes that wait for a program.
    idle: Mutex<Vec<RunningProcess>>,
}

struct RunningProcess {
    process: ProcessGroup,
    lines: Receiver<String>,
    stderr: NamedTempFile,
    /// Whether it has answered all that it was asked, and so can be asked more.
    is_ready: bool,
}

impl BatchInterpreter {
    pub fn new(invocation: Invocation, start_limit: Duration) -> BatchInterpreter {
        BatchInterpreter { invocation, start_limit, idle: Mutex::default() }
    }

    /// A new process first answers a trivial program. That takes its start-up, and any banner, out of
    /// the answers that count. If it cannot, how it failed is the answer.
    fn ask_of(
        &self,
        running: Option<RunningProcess>,
        program: &ProgramText,
        wait: WaitLimit,
    ) -> Interruptible<(Answer, Option<RunningProcess>)> {
        let trivial = program.trivial();
        let mut running = match running {
            Some(running) => running,
            None => {
                let mut running = self.launch()?;
                let start = WaitLimit { limit: self.start_limit, ..wait };
                let first = self.exchange(&mut running, &trivial, start)?;
                if !running.is_ready {
                    return Ok((first, None));
                }
                running
            }
        };
        let answer = self.exchange(&mut running, program, wait)?;
        // More lines of a message may follow, or the process may exit. Neither is the next program's doing.
        if answer.is_error() && running.is_ready {
            running.is_ready = self.exchange(&mut running, &trivial, wait)?.integer() == Some(0);
        }
        Ok((answer, running.is_ready.then_some(running)))
    }

    fn launch(&self) -> io::Result<RunningProcess> {
        let stderr = tempfile::Builder::new().prefix("evaldiff-").tempfile()?;
        let mut command = self.invocation.command(Path::new(""));
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        // Appending lets the file be emptied between two programs.
        command.stderr(File::options().append(true).open(stderr.path())?);
        let mut process = ProcessGroup::spawn(command)?;
        let stdout = process.leader().stdout().take().expect("it is piped");
        Ok(RunningProcess { process, lines: lines_of(stdout), stderr, is_ready: true })
    }

    fn exchange(
        &self,
        running: &mut RunningProcess,
        program: &ProgramText,
        wait: WaitLimit,
    ) -> Interruptible<Answer> {
        let parser = &self.invocation.parser;
        running.is_ready = false;
        running.stderr.as_file().set_len(0)?;
        let line = self.invocation.text(program).replace('\n', " ") + "\n";
        if let Some(stdin) = running.process.leader().stdin() {
            // If the process has ended, the write fails, and its status says why.
            let _ = stdin.write_all(line.as_bytes());
        }
        let (start, mut printed) = (Instant::now(), String::new());
        while !wait.is_over(start)? {
            match running.lines.recv_timeout(Duration::from_millis(10)) {
                Ok(line) => {
                    // The rest of a line that was cut short must not pass for the next answer.
                    let (is_whole, line) = (line.ends_with('\n'), without_colour(&line));
                    if let Some((marker, before, rest)) = split_at_marker(&line) {
                        running.is_ready = is_whole;
                        let stderr = read_text(running.stderr.path())?;
                        let answer = match marker {
                            VALUE => parser.marked_value(printed + before, rest, &stderr),
                            _ => Answer::Error(rest.to_owned()),
                        };
                        return Ok(self.invocation.unless_file_is_missing(answer, "")?);
                    }
                    printed += &line;
                }
                Err(silence) => match running.process.leader().try_wait()? {
                    // Its last lines may still be on their way.
                    Some(status) if silence == RecvTimeoutError::Disconnected => {
                        let stderr = read_text(running.stderr.path())?;
                        let answer = match parser.after_exit(status, &printed, &stderr) {
                            Answer::Printed { .. } => Answer::Crash(format!(
                                "the process ended without printing `{VALUE}` or `{ERROR}`"
                            )),
                            other => other,
                        };
                        return Ok(self
                            .invocation
                            .unless_file_is_missing(answer, &(printed + &stderr))?);
                    }
                    _ if silence == RecvTimeoutError::Disconnected => pause(start),
                    _ => {}
                },
            }
            if printed.len() as u64 + running.stderr.as_file().metadata()?.len() > MAX_OUTPUT {
                return Ok(Answer::Flood);
            }
        }
        Ok(Answer::Hang)
    }
}

impl Interpreter for BatchInterpreter {
    fn ask(&self, program: &ProgramText, wait: WaitLimit) -> Interruptible<Answer> {
        let waiting = locked(&self.idle).pop();
        let (answer, running) = self.ask_of(waiting, program, wait)?;
        locked(&self.idle).extend(running);
        Ok(answer)
    }

    fn ask_afresh(&self, program: &ProgramText, wait: WaitLimit) -> Interruptible<Answer> {
        Ok(self.ask_of(None, program, wait)?.0)
    }

    fn is_batch(&self) -> bool {
        true
    }
}

/// The first marker, what stands before it, and what follows it. One that is part of a word is none,
/// nor is one in quotes, as when a stack trace shows the line that prints it.
fn split_at_marker(line: &str) -> Option<(&'static str, &str, &str)> {
    line.match_indices('#').find_map(|(position, _)| {
        let (before, from) = line.split_at(position);
        let marker = [VALUE, ERROR].into_iter().find(|marker| from.starts_with(marker))?;
        let rest = &from[marker.len()..];
        let stands_alone =
            !before.ends_with(['"', '\'', '`']) && !rest.starts_with(char::is_alphabetic);
        stands_alone.then(|| (marker, before, rest.trim()))
    })
}

/// A thread does the reading, because a read cannot be given a time-out.
fn lines_of(stdout: ChildStdout) -> Receiver<String> {
    let (sender, lines) = sync_channel(16);
    std::thread::spawn(move || {
        let mut stdout = BufReader::new(stdout);
        loop {
            let mut line = Vec::new();
            let Ok(1..) = stdout.by_ref().take(MAX_OUTPUT + 1).read_until(b'\n', &mut line) else {
                break;
            };
            let Ok(()) = sender.send(String::from_utf8_lossy(&line).into_owned()) else { break };
        }
    });
    lines
}
