//! Real Scheme systems, which answer many programs in one process.
//!
//! Each has a driver in `drivers/`. It reads a list of forms, evaluates them in a fresh top level,
//! prints the last value, and ends its answer with a status line.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use evaldiff_syntax::Program;
use tempfile::NamedTempFile;

use super::process::{Group, MAX_OUTPUT};
use super::{Answer, Interpreter, Patience};

const STATUS_PREFIX: &str = "#evaldiff ";
const START_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    Guile,
    Racket,
    Chez,
    Chicken,
}

impl EngineKind {
    pub const ALL: [EngineKind; 4] =
        [EngineKind::Guile, EngineKind::Racket, EngineKind::Chez, EngineKind::Chicken];

    pub fn name(self) -> &'static str {
        match self {
            EngineKind::Guile => "guile",
            EngineKind::Racket => "racket",
            EngineKind::Chez => "chez",
            EngineKind::Chicken => "chicken",
        }
    }

    /// The names that its program goes by, the arguments before the driver, and the driver.
    fn invocation(self) -> (&'static [&'static str], &'static [&'static str], &'static str) {
        match self {
            EngineKind::Guile => (
                &["guile", "guile-3.0", "guile3"],
                &["--no-auto-compile", "-s"],
                include_str!("drivers/guile.scm"),
            ),
            EngineKind::Racket => (&["racket"], &["-f"], include_str!("drivers/racket.scm")),
            EngineKind::Chez => (
                &["chezscheme", "chez", "chez-scheme"],
                &["-q", "--script"],
                include_str!("drivers/chez.scm"),
            ),
            EngineKind::Chicken => {
                (&["chicken-csi", "csi"], &["-q", "-w", "-s"], include_str!("drivers/chicken.scm"))
            }
        }
    }
}

pub struct Engine {
    pub version: String,
    kind: EngineKind,
    driver: NamedTempFile,
    patience: Patience,
    /// Processes that wait for a program. One that has broken down is never put back.
    idle: Mutex<Vec<Server>>,
}

struct Server {
    process: Group,
    lines: Receiver<String>,
}

impl Engine {
    pub fn start(kind: EngineKind, patience: Patience) -> io::Result<Engine> {
        let mut driver = tempfile::Builder::new().prefix("evaldiff-").suffix(".scm").tempfile()?;
        driver.write_all(kind.invocation().2.as_bytes())?;
        let mut engine =
            Engine { version: String::new(), kind, driver, patience, idle: Mutex::default() };
        let (server, version) = engine.launch()?;
        (engine.version, engine.idle) = (version, Mutex::new(vec![server]));
        Ok(engine)
    }

    fn launch(&self) -> io::Result<(Server, String)> {
        let (names, arguments, _) = self.kind.invocation();
        let spawn = |name: &&str| {
            Group::spawn(
                Command::new(name)
                    .args(arguments)
                    .arg(self.driver.path())
                    .stdin(Stdio::piped())
                    .stdout(Stdio::piped())
                    .stderr(Stdio::null()),
            )
            .ok()
        };
        let missing = || {
            io::Error::new(
                io::ErrorKind::NotFound,
                format!(
                    "cannot run {}: none of these is on the PATH: {}",
                    self.kind.name(),
                    names.join(", ")
                ),
            )
        };
        let mut process = names.iter().find_map(spawn).ok_or_else(missing)?;
        let mut stdout = BufReader::new(process.0.stdout.take().ok_or_else(missing)?);
        let (sender, lines) = sync_channel(16);
        std::thread::spawn(move || {
            let mut line = Vec::new();
            while stdout
                .by_ref()
                .take(MAX_OUTPUT)
                .read_until(b'\n', &mut line)
                .is_ok_and(|length| length > 0)
                && sender.send(String::from_utf8_lossy(&line).into_owned()).is_ok()
            {
                line.clear();
            }
        });
        let server = Server { process, lines };
        match server.answer(Patience { timeout: START_TIMEOUT, ..self.patience })? {
            Answer::Printed(version) => Ok((server, version.trim().to_owned())),
            other => Err(io::Error::other(format!(
                "{} did not start; it gave {other}",
                self.kind.name()
            ))),
        }
    }
}

impl Server {
    fn answer(&self, patience: Patience) -> io::Result<Answer> {
        let (start, mut printed) = (Instant::now(), String::new());
        while !patience.has_run_out(start)? {
            match self.lines.recv_timeout(Duration::from_millis(20)) {
                Ok(line) => match line.trim_end().strip_prefix(STATUS_PREFIX) {
                    Some("ok") => return Ok(Answer::Printed(printed)),
                    Some("error") => return Ok(Answer::Error(String::new())),
                    Some(_) => return Ok(Answer::Crash("ended by a signal".to_owned())),
                    None if (printed.len() + line.len()) as u64 > MAX_OUTPUT => {
                        return Ok(Answer::Flood);
                    }
                    None => printed += &line,
                },
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Ok(Answer::Crash("the engine's process ended".to_owned()));
                }
            }
        }
        Ok(Answer::Hang)
    }
}

impl Interpreter for Engine {
    fn ask(&self, program: &Program) -> io::Result<Answer> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().pop();
        let mut server = waiting.map_or_else(|| self.launch().map(|(server, _)| server), Ok)?;
        // If the process has died, the write fails, and the missing answer reports it as a crash.
        let _ = server
            .process
            .0
            .stdin
            .as_mut()
            .map(|stdin| stdin.write_all(format!("({program})\n").as_bytes()));
        let answer = server.answer(self.patience)?;
        idle().extend((!answer.is_breakdown()).then_some(server));
        Ok(answer)
    }
}
