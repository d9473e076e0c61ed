//! A script of ours, with which one process of a real system runs many programs.

use std::fs::File;
use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::run_on_file;
use crate::{Interruptible, WaitLimit};

/// What a process gets for starting, beyond the time for its programs.
const START: Duration = Duration::from_secs(60);

/// This ends each program, and each answer.
const RECORD: char = '\x1e';

/// This stands between an answer's parts.
pub const FIELD: char = '\x1f';

const SCRIPT: &str = "driver";

pub struct BatchDriver {
    program: String,
    arguments: &'static [&'static str],
    folder: TempDir,
}

impl BatchDriver {
    pub fn new(
        program: String,
        arguments: &'static [&'static str],
        script: &str,
    ) -> io::Result<BatchDriver> {
        let folder = tempfile::Builder::new().prefix("evaldiff-").tempdir()?;
        std::fs::write(folder.path().join(SCRIPT), script)?;
        Ok(BatchDriver { program, arguments, folder })
    }

    /// An answer for each program, unless it breaks the process down. A new process then takes the others.
    pub fn run_all<A>(
        &self,
        programs: &[String],
        wait: WaitLimit,
        read: &impl Fn(&str) -> Option<A>,
    ) -> Interruptible<Vec<Option<A>>> {
        if programs.is_empty() {
            return Ok(Vec::new());
        }
        let command = |file: &Path| {
            let mut command = Command::new(&self.program);
            command
                .args(self.arguments)
                .arg(self.folder.path().join(SCRIPT))
                .stdin(File::open(file)?);
            Ok(command)
        };
        let text: String = programs.iter().map(|program| format!("{program}{RECORD}")).collect();
        let limit = START + wait.limit.saturating_mul(1 + programs.len() as u32 / 20);
        let exit = run_on_file("programs", &text, command, WaitLimit { limit, ..wait })?;
        let printed = exit.map(|exit| exit.stdout).unwrap_or_default();
        let mut answers: Vec<Option<A>> = printed.split_terminator(RECORD).map(read).collect();
        if answers.len() == programs.len() && answers.iter().all(Option::is_some) {
            return Ok(answers);
        }
        let (first, second) = programs.split_at(programs.len() / 2);
        if first.is_empty() {
            return Ok(vec![None]);
        }
        answers = self.run_all(first, wait, read)?;
        answers.extend(self.run_all(second, wait, read)?);
        Ok(answers)
    }
}
