//! Ctrl-C, and the temporary files that must not outlast it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once, PoisonError};
use std::{fs, io};

use tempfile::NamedTempFile;

use super::console::note;

pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

static WINDS_DOWN: AtomicBool = AtomicBool::new(false);

/// Every temporary file that was made. Ending the process runs no destructors, so they are removed by name.
static TEMPORARY_FILES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

static UNINTERRUPTIBLE: Mutex<()> = Mutex::new(());

/// From now on the first Ctrl-C, or request to terminate, only sets [`INTERRUPTED`]. A second ends the process.
pub fn wind_down_when_interrupted() {
    WINDS_DOWN.store(true, Ordering::Relaxed);
    handle_interrupts();
}

/// A hidden file in this folder, which Ctrl-C does not leave behind.
pub fn temporary_file(
    mut builder: tempfile::Builder<'_, '_>,
    folder: &Path,
) -> io::Result<NamedTempFile> {
    handle_interrupts();
    let mut known = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let file = builder.prefix(".evaldiff-").tempfile_in(folder)?;
    known.insert(file.path().to_owned());
    Ok(file)
}

/// Ctrl-C waits for this work, so that it never leaves half of a set of files replaced.
pub fn uninterrupted<R>(work: impl FnOnce() -> R) -> R {
    let _running = UNINTERRUPTIBLE.lock();
    work()
}

fn handle_interrupts() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        if let Err(error) = ctrlc::set_handler(on_interrupt) {
            note(format!("Ctrl-C will end this command at once: {error}"));
        }
    });
}

fn on_interrupt() {
    if WINDS_DOWN.load(Ordering::Relaxed) && !INTERRUPTED.swap(true, Ordering::Relaxed) {
        return note("stopping; a second Ctrl-C ends this at once, and loses the results");
    }
    // Both locks are held to the end, so that nothing more is begun.
    let _ending = UNINTERRUPTIBLE.lock();
    let files = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    for file in files.iter() {
        _ = fs::remove_file(file);
    }
    std::process::exit(130);
}
