//! The terminal: results on standard output, and all else on standard error.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use evaldiff_prose::visible;
use indicatif::{ProgressBar, ProgressStyle};

use super::inputs::UnreadableProgram;

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Colour is kept only on a terminal, and never with `NO_COLOR`.
pub fn print(text: &str) -> io::Result<()> {
    print_to(anstream::stdout().lock(), text)
}

pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    print_unstyled(&(serde_json::to_string(value)? + "\n"))
}

/// For data, in which nothing may be taken for a colour code.
pub fn print_unstyled(line: &str) -> io::Result<()> {
    print_to(io::stdout().lock(), line)
}

/// A reader that has seen enough, as `head` does, is no error. The command goes on to its true status.
fn print_to(mut stdout: impl Write, text: &str) -> io::Result<()> {
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            IS_CLOSED.store(true, Ordering::Relaxed);
            Ok(())
        }
        result => result,
    }
}

/// Whether nobody reads standard output any more.
pub fn is_closed() -> bool {
    IS_CLOSED.load(Ordering::Relaxed)
}

pub fn note(text: impl AsRef<str>) {
    let _ = writeln!(anstream::stderr(), "note: {}", visible(text.as_ref()));
}

pub fn complain(error: &anyhow::Error) {
    let _ = match error.downcast_ref::<UnreadableProgram>() {
        Some(unreadable) => write!(anstream::stderr(), "{}", unreadable.rendered),
        None => writeln!(anstream::stderr(), "error: {}", visible(&format!("{error:#}"))),
    };
}

/// A bar that shows only on a terminal. Without a length, it only counts.
pub fn progress(length: Option<u64>) -> ProgressBar {
    let template = if length.is_some() {
        "{bar:30} {human_pos}/{human_len} {msg} ({eta} left)"
    } else {
        "{spinner} {human_pos} {msg} ({elapsed})"
    };
    let style = ProgressStyle::with_template(template).expect("both templates are well formed");
    length.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style)
}
