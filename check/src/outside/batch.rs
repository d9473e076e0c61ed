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
use super::process::{MAX_OUTPUT, ProcessGroup, pause, read_text};
use super::reading::without_colour;
use crate::answer::{Answer, Interpreter};
use crate::clock::{Interruption, WaitLimit};
use crate::notation::ProgramText;
use crate::subject::locked;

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
        server: Option<RunningProcess>,
        program: &ProgramText,
        wait: WaitLimit,
    ) -> Result<(Answer, Option<RunningProcess>), Interruption> {
        let trivial = program.trivial();
        let mut server = match server {
            Some(server) => server,
            None => {
                let mut server = self.launch()?;
                let first = self.exchange(
                    &mut server,
                    &trivial,
                    WaitLimit { limit: self.start_limit, ..wait },
                )?;
                if !server.is_ready {
                    return Ok((first, None));
                }
                server
            }
        };
        let answer = self.exchange(&mut server, program, wait)?;
        // More lines of a message may follow, or the process may exit. Neither is the next program's doing.
        if answer.is_error() && server.is_ready {
            server.is_ready = self.exchange(&mut server, &trivial, wait)?.integer() == Some(0);
        }
        Ok((answer, server.is_ready.then_some(server)))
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
        server: &mut RunningProcess,
        program: &ProgramText,
        wait: WaitLimit,
    ) -> Result<Answer, Interruption> {
        let Invocation { reading, .. } = &self.invocation;
        server.is_ready = false;
        server.stderr.as_file().set_len(0)?;
        let line = self.invocation.text(program).replace('\n', " ") + "\n";
        if let Some(stdin) = server.process.leader().stdin() {
            // If the process has ended, the write fails, and its status says why.
            let _ = stdin.write_all(line.as_bytes());
        }
        let (start, mut printed) = (Instant::now(), String::new());
        while !wait.is_over(start)? {
            match server.lines.recv_timeout(Duration::from_millis(10)) {
                Ok(line) => {
                    // The rest of a line that was cut short must not pass for the next answer.
                    let (is_whole, line) = (line.ends_with('\n'), without_colour(&line));
                    if let Some((marker, before, rest)) = split_at_marker(&line) {
                        server.is_ready = is_whole;
                        let stderr = read_text(server.stderr.path())?;
                        let answer = match marker {
                            VALUE => reading.marked_value(printed + before, rest, &stderr),
                            _ => Answer::Error(rest.to_owned()),
                        };
                        return Ok(self.invocation.vet(answer, "")?);
                    }
                    printed += &line;
                }
                Err(silence) => match server.process.leader().try_wait()? {
                    // Its last lines may still be on their way.
                    Some(status) if silence == RecvTimeoutError::Disconnected => {
                        let stderr = read_text(server.stderr.path())?;
                        let answer = match reading.after_exit(status, &printed, &stderr) {
                            Answer::Printed { .. } => Answer::Crash(format!(
                                "the process ended without printing `{VALUE}` or `{ERROR}`"
                            )),
                            other => other,
                        };
                        return Ok(self.invocation.vet(answer, &(printed + &stderr))?);
                    }
                    _ if silence == RecvTimeoutError::Disconnected => pause(start),
                    _ => {}
                },
            }
            if printed.len() as u64 + server.stderr.as_file().metadata()?.len() > MAX_OUTPUT {
                return Ok(Answer::Flood);
            }
        }
        Ok(Answer::Hang)
    }
}

impl Interpreter for BatchInterpreter {
    fn ask(&self, program: &ProgramText, wait: WaitLimit) -> Result<Answer, Interruption> {
        let waiting = locked(&self.idle).pop();
        let (answer, server) = self.ask_of(waiting, program, wait)?;
        locked(&self.idle).extend(server);
        Ok(answer)
    }

    fn ask_afresh(&self, program: &ProgramText, wait: WaitLimit) -> Result<Answer, Interruption> {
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
        let (mut stdout, mut line) = (BufReader::new(stdout), Vec::new());
        while stdout
            .by_ref()
            .take(MAX_OUTPUT + 1)
            .read_until(b'\n', &mut line)
            .is_ok_and(|length| length > 0)
            && sender.send(String::from_utf8_lossy(&line).into_owned()).is_ok()
        {
            line.clear();
        }
    });
    lines
}
