//! Child processes that cannot outlive their use, nor leave descendants behind.

use std::io;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub(super) const MAX_OUTPUT: u64 = 1 << 20;

/// How long to wait for one answer.
#[derive(Clone, Copy)]
pub struct Patience {
    pub timeout: Duration,
    /// Set on Ctrl-C. The children are in groups of their own, and so never hear it themselves.
    pub interrupted: &'static AtomicBool,
}

impl Patience {
    /// Whether a wait that began at `start` is over. An interruption is an error.
    pub(super) fn has_run_out(self, start: Instant) -> io::Result<bool> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(io::Error::new(io::ErrorKind::Interrupted, "interrupted"));
        }
        Ok(start.elapsed() > self.timeout)
    }
}

/// A child in a new process group. Dropping it ends the whole group.
pub(super) struct Group(pub Child);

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
