//! Reaching an interpreter that is another program. No text reaches a shell.

mod batch;
mod command;
mod driver;
mod engine;
mod invocation;
mod output;
mod process;

pub(crate) use command::{ProcessOutput, run_on_file};
pub(crate) use driver::{BatchDriver, FIELD};
pub use engine::InstalledScheme;
pub use invocation::{CommandOptions, ProcessReuse};
