//! Child processes that cannot outlive their use, nor leave descendants behind.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

pub const MAX_OUTPUT: u64 = 1 << 20;

/// A child in a new process group, or on Windows a new job. Dropping it ends all that are in it.
pub struct ProcessGroup(Box<dyn ChildWrapper>);

impl ProcessGroup {
    pub fn spawn(command: Command) -> io::Result<ProcessGroup> {
        let name = command.get_program().to_string_lossy().into_owned();
        #[cfg(unix)]
        let group = process_wrap::std::ProcessGroup::leader();
        #[cfg(windows)]
        let group = process_wrap::std::JobObject;
        let spawned = CommandWrap::from(command).wrap(group).spawn();
        spawned
            .map(ProcessGroup)
            .map_err(|error| io::Error::new(error.kind(), format!("cannot run `{name}`: {error}")))
    }

    /// The process that was started. To wait for it is not to wait for its descendants.
    pub fn leader(&mut self) -> &mut dyn ChildWrapper {
        self.0.inner_mut()
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        let _ = self.0.start_kill();
        // It may have left its group.
        let _ = self.leader().kill();
    }
}

/// An abort is how C's `assert` and an uncaught C++ exception report an error, so it is no crash.
#[cfg(unix)]
pub fn has_crashed(status: ExitStatus) -> bool {
    const ABORT: i32 = 6;
    std::os::unix::process::ExitStatusExt::signal(&status).is_some_and(|signal| signal != ABORT)
}

/// Windows has no signals: a crash ends a process with the code of the exception that it did not handle.
#[cfg(windows)]
pub fn has_crashed(status: ExitStatus) -> bool {
    const BREAKPOINT: u32 = 0x8000_0003;
    const ABORT: u32 = 0xC000_0409;
    match status.code().map(i32::cast_unsigned) {
        Some(ABORT) => false,
        Some(BREAKPOINT | 0xC000_0000..=0xC000_FFFF) | None => true,
        Some(_) => false,
    }
}

/// Sleeps between two looks at a process, and longer as the wait grows.
pub fn pause(start: Instant) {
    let (shortest, longest) = (Duration::from_micros(100), Duration::from_millis(5));
    std::thread::sleep((start.elapsed() / 16).clamp(shortest, longest));
}

pub fn read_text(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_OUTPUT).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_signal_other_than_abort_is_a_crash() {
        use std::os::unix::process::ExitStatusExt;
        let [segmentation_fault, abort, success, failure] = [11, 6, 0, 255 << 8];
        let statuses = [segmentation_fault, abort, success, failure].map(ExitStatus::from_raw);
        assert_eq!(statuses.map(has_crashed), [true, false, false, false]);
    }

    #[cfg(windows)]
    #[test]
    fn an_exception_other_than_abort_is_a_crash() {
        use std::os::windows::process::ExitStatusExt;
        let [access_violation, stack_overflow, abort] = [0xC000_0005, 0xC000_00FD, 0xC000_0409];
        let statuses =
            [access_violation, stack_overflow, abort, 1, u32::MAX].map(ExitStatus::from_raw);
        assert_eq!(statuses.map(has_crashed), [true, true, false, false, false]);
    }
}
