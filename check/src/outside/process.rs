//! Child processes that cannot outlive their use, nor leave descendants behind.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

pub const MAX_OUTPUT: u64 = 1 << 20;

/// A child in a new process group. Dropping it ends the whole group.
pub struct Group(pub Child);

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<Group> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let named = |error: io::Error, name: &str| {
            io::Error::new(error.kind(), format!("cannot run `{name}`: {error}"))
        };
        command
            .spawn()
            .map(Group)
            .map_err(|error| named(error, &command.get_program().to_string_lossy()))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// An abort is how C's `assert` and an uncaught C++ exception report an error, so it is no crash.
pub fn has_crashed(status: ExitStatus) -> bool {
    #[cfg(unix)]
    if std::os::unix::process::ExitStatusExt::signal(&status)
        == Some(rustix::process::Signal::ABORT.as_raw())
    {
        return false;
    }
    status.code().is_none()
}

/// Sleeps between two looks at a process, and longer as the wait grows.
pub fn pause(start: Instant) {
    std::thread::sleep(
        (start.elapsed() / 16).clamp(Duration::from_micros(100), Duration::from_millis(5)),
    );
}

pub fn read_text(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_OUTPUT).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
