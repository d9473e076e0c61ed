//! What the checks of OCaml and of a dialect share: each runs programs on a model and on a real system.

use std::fmt::Display;
use std::io;

use evaldiff_oracle::Model;
use evaldiff_prose::counted;
use evaldiff_prose::terminal::{bold, paragraph, table};

use crate::{Interruptible, Interruption, Verdict};

pub const MAX_SHOWN: usize = 5;

/// A program, with the behaviour of the model and that of the real system.
pub struct ComparedProgram<P, B> {
    pub program: P,
    pub expected: B,
    pub actual: B,
}

/// The results so far.
pub struct ComparisonResults<P, B> {
    pub against: Model,
    pub compared: u64,
    /// Of those, on how many the two differ.
    pub failed: u64,
    /// Programs about which the model claims nothing, and which the system is not given.
    pub skipped: u64,
    /// The first few.
    pub mismatches: Vec<ComparedProgram<P, B>>,
    pub is_out_of_time: bool,
}

impl<P: Display, B: Display> ComparisonResults<P, B> {
    pub fn new(against: Model) -> Self {
        let mismatches = Vec::new();
        ComparisonResults {
            against,
            compared: 0,
            failed: 0,
            skipped: 0,
            mismatches,
            is_out_of_time: false,
        }
    }

    /// Running out of time is no error, since what was compared by then can be reported.
    pub fn finish(&mut self, result: Interruptible<()>) -> io::Result<()> {
        match result {
            Ok(()) => {}
            Err(Interruption::OutOfTime) => self.is_out_of_time = true,
            Err(Interruption::Interrupted) => return Err(io::Error::other("interrupted")),
            Err(Interruption::Failed(error)) => return Err(error),
        }
        Ok(())
    }

    pub fn verdict(&self) -> Verdict {
        match (self.failed, self.compared) {
            (1.., _) => Verdict::Mismatch,
            (_, 0) => Verdict::Inconclusive,
            _ => Verdict::Pass,
        }
    }

    /// The summary, the first mismatches, and the verdict.
    pub fn text(&self, mut summary: String, system: &str) -> String {
        if self.is_out_of_time {
            summary += " Testing stopped early, to keep within --time.";
        }
        let mut text = paragraph(summary, 0);
        for (number, mismatch) in (1..=MAX_SHOWN).zip(&self.mismatches) {
            let model = [self.against.to_string(), mismatch.expected.to_string()];
            let real = [format!("real {system}"), mismatch.actual.to_string()];
            let body = format!("{}\n\n{}", mismatch.program, table(&[], [model, real]));
            let heading = bold(format!("Mismatch {number}"));
            text += &format!("\n{heading}\n{}", textwrap::indent(&body, "  "));
        }
        let verdict = match self.verdict() {
            Verdict::Pass => "No mismatch.",
            Verdict::Inconclusive => "Inconclusive: no program was compared.",
            Verdict::Mismatch => {
                &format!("They differ on {}.", counted(self.failed as usize, "program"))
            }
        };
        format!("{text}\n{verdict}\n")
    }
}
