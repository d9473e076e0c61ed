//! An interpreter that is run once for each program.

use std::fs::{self, File};
use std::process::Stdio;
use std::time::Instant;

use evaldiff_syntax::Program;

use super::invocation::Invocation;
use super::process::{Group, MAX_OUTPUT, pause, read_text};
use crate::answer::{Answer, Interpreter};
use crate::clock::{Stop, Wait};

pub struct ProcessEach(pub Invocation);

impl Interpreter for ProcessEach {
    fn ask(&self, program: &Program, wait: Wait) -> Result<Answer, Stop> {
        let invocation = &self.0;
        // Files, unlike pipes, need no reader, and cannot be held open by a stray descendant.
        let folder = tempfile::Builder::new().prefix("evaldiff-").tempdir()?;
        let [input, stdout, stderr] =
            ["program.scm", "stdout", "stderr"].map(|name| folder.path().join(name));
        fs::write(&input, invocation.text(program) + "\n")?;
        let stdin =
            if invocation.takes_a_file() { Stdio::null() } else { File::open(&input)?.into() };
        let mut child = Group::spawn(
            invocation
                .command(&input)
                .stdin(stdin)
                .stdout(File::create(&stdout)?)
                .stderr(File::create(&stderr)?),
        )?;
        let start = Instant::now();
        let status = loop {
            let status = child.0.try_wait()?;
            if fs::metadata(&stdout)?.len() + fs::metadata(&stderr)?.len() > MAX_OUTPUT {
                return Ok(Answer::Flood);
            }
            // Ctrl-C may be what ended the child, so the clock is asked first.
            match (wait.is_over(start)?, status) {
                (_, Some(status)) => break status,
                (true, None) => return Ok(Answer::Hang),
                (false, None) => pause(start),
            }
        };
        drop(child);
        // The folder's name is new at each run, and of no use to the reader.
        let passing = folder.path().join("").to_string_lossy().into_owned();
        let (stdout, stderr) = (read_text(&stdout)?, read_text(&stderr)?);
        let (stdout, stderr) = (stdout.replace(&passing, ""), stderr.replace(&passing, ""));
        let answer = invocation.reading.after_exit(status, &stdout, &stderr);
        Ok(invocation.vet(answer, &(stdout + &stderr))?)
    }
}
